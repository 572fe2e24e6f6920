"""Which columns can be predictors, and the usual list of models."""

import re
from collections.abc import Mapping

import numpy as np

from xlfish.formats.salmon_ages import ages_of
from xlfish.formats.year_tables import Yearly
from xlfish.kit.running.workspace import Contents
from xlfish.methods.forecast.containing import containing, parts_of
from xlfish.methods.forecast.series import FEWEST_YEARS
from xlfish.methods.forecast.terms import Parser
from xlfish.report import Report, XlfishError, listing
from xlfish.sheets.forecast import layout
from xlfish.sheets.forecast.inputs.unfinished import final_zeros, last_value

_OF_ALL_AGES = re.compile(
    r"(?:brood\W*(?:year\W*)?)?(?:r ?/ ?s|rps|sar|(?:returns?|recruits?)(?:\W|_)*(?:per|/)(?:\W|_)*spawners?"
    r"|recruits|t?rtrn|total(?:[ _](?:returns?|recruits|run))?|(?:marine|ocean)[ _]survival)\W*",
    re.I,
)

_OF_ERRORS = re.compile(
    r"(?:abs(?:olute)?|rel(?:ative)?|percent|pct|squared|forecast|[\W_])*(?:err(?:or)?|resid(?:ual)?|diff(?:erence)?|ape)"
    r"[\W_]*",
    re.I,
)
_OF_FORECASTS = re.compile(r"forecast|predict|pre-?season|hindcast")


def _target(table: Yearly, response: str) -> int:
    """The row to forecast, which may be past the last."""
    return int(max(np.flatnonzero(~np.isnan(table.columns[response])), default=-1)) + 1


def misleading(table: Yearly, response: str) -> dict[str, str]:
    """The columns that would spoil a model, and why."""
    columns, target = table.numeric | {response: table.columns[response]}, _target(table, response)
    if target < FEWEST_YEARS:
        return {}
    found = {
        name: f"contains the response: it {one.how}" for name, one in containing(table.years, columns, response).items()
    }
    for part in parts_of(table.years, columns, response) if found else ():
        found.pop(part, None)
    if response in ages_of(list(columns)):
        named = [name for name in columns if name not in found and name != response and _OF_ALL_AGES.fullmatch(name)]
        found |= dict.fromkeys(named, "contains the response, by its heading")
    if any(_OF_FORECASTS.search(name.lower()) for name in columns):
        named = [name for name in columns if name not in found and name != response and _OF_ERRORS.fullmatch(name)]
        found |= dict.fromkeys(named, "is a forecast's error, by its heading")
    for name, values in columns.items():
        if name not in found and final_zeros(values)[target : target + 1].any() and last_value(values) > target - 5:
            found[name] = f"is 0 in {table.years[target]} and was never near that, so may be not yet known"
    return found


def warn_of_models(table: Yearly, found: Mapping[str, str], models: Mapping[str, str], report: Report) -> None:
    """`found` is what `misleading` gave. A column of an earlier year is fair to use."""
    parser, users = Parser([*table.columns, *table.unreadable]), {name: list[str]() for name in found}
    for model, terms in models.items() if found else ():
        for name in {factor.column for factor in parser.factors(terms) if not factor.lag} & set(found):
            users[name].append(model)
    for name, using in users.items():
        if using:
            text = f"{name}, in model {listing(using)}, {found[name]}."
            report.warn(f"{text} Such a model's scores and forecast cannot be trusted.", table.place(name))


def _unfit(table: Yearly, response: str) -> dict[str, str]:
    """The columns of numbers whose models could not be fitted, or could not forecast."""
    values, target, found = table.columns[response], _target(table, response), {}
    columns = {name: one for name, one in table.numeric.items() if name != response}
    lacking = [name for name, one in columns.items() if np.isnan(one[target : target + 1]).all()]
    parts = parts_of(table.years, table.numeric | {response: values}, response) if target >= FEWEST_YEARS else ()
    is_row_empty = len(lacking) == len(columns)  # its predictors are yet to be typed
    ages = ages_of([response, *columns])
    for name, one in columns.items():
        both = one[~np.isnan(one + values)]
        is_known_earlier = name in ages and response in ages and ages[name] < ages[response]
        if len(both) < min(FEWEST_YEARS, target):
            found[name] = f"too few years beside {response}"
        elif len(set(both)) == 1:
            found[name] = "the same in every year"
        elif name in lacking and name in parts:
            found[name] = f"parts of {response}, known only when it is"
        elif name in lacking and target < len(values) and not (is_row_empty and not np.isnan(one[target - 1])):
            found[name] = f"no value for {table.years[target]}, the year to forecast"
        elif name in lacking and name in ages and response in ages and not is_known_earlier:
            found[name] = f"known no earlier than {response}"
    return found


def usual_models(table: Yearly, response: str, base: str, found: Mapping[str, str], report: Report) -> Contents:
    """The base alone, then the base with each other column of numbers that can be used. The rest are named."""
    try:
        in_base = {factor.column for term in Parser(list(table.columns)).parse(base or "1") for factor in term}
    except XlfishError as error:
        raise XlfishError(error.text, layout.BASE.name) from None
    others = [name for name in table.columns if name not in (table.year, response, *in_base)]
    unfit, numeric = _unfit(table, response), table.numeric
    left_out: dict[str, list[str]] = {}
    for name in others:
        if name in found:
            report.warn(f"{name} is in no model, as it {found[name]}.", table.place(name))
        elif name in unfit:
            left_out.setdefault(unfit[name], []).append(name)
        elif name not in numeric:
            why = (
                "text, which a model of yours can use as categories"
                if table.columns[name].dtype.kind == "U"
                else "years"
            )
            left_out.setdefault(why, []).append(name)
    for why, names in left_out.items():
        tell = report.warn if why.startswith("no value") and set(names) - set(ages_of(list(numeric))) else report.note
        tell(f"In no model ({why}): {listing(names, 40)}.", table.place(names[0]))
    used = [name for name in others if name in numeric and name not in found and name not in unfit]
    terms = [base or "1", *(f"{base} + {name}" if base else name for name in map(_spelt, used))]
    return {(f"m{number}",): {"terms": text} for number, text in enumerate(terms, 1)}


def _spelt(name: str) -> str:
    return name if re.fullmatch(r"[^\W\d][\w.]*", name) else f"[{name}]" if "`" in name else f"`{name}`"
