"""Lay a stock's data out for a workbook of the size asked for, or else the size that the data call for."""

import re
from collections.abc import Sequence
from dataclasses import replace

from xlfish.book.layout import Table
from xlfish.cells import Cell
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.building.sizing import covering, lay_out, positive, size, write_shape
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Contents
from xlfish.report import Report, XlfishError, listing
from xlfish.sheets.stock.importing.closures import catch_years_in
from xlfish.sheets.stock.importing.plus_group import fold_older_ages, keep_plus_group
from xlfish.sheets.stock.layout import StockNames
from xlfish.sheets.stock.naming import EXAMPLE_NAME
from xlfish.sheets.stock.shape import StockShape

_OF_NUMBERS = (None, "numbers")  # what a survey at age measures


def squeezed(name: str) -> str:
    """Surveys whose names are alike in this form would be mistaken for one another."""
    return re.sub(r"[\s._-]", "", name.casefold())


def choose_shape(names: StockNames, data: Data, reader: Reader, built: StockShape | None) -> StockShape:
    draft = reader.source
    catch, survey = positive(data[names.catch]), positive(data[names.survey])

    told = Report() if any(draft.grid(names.years).rows[0]) else reader.report  # only a guess needs telling
    in_data = catch_years_in(names, data, built is not None, told)
    catch_years = size(reader, names.years, built.catch_years if built else range(0), in_data)
    oldest = max((age for _, age in catch), default=0)
    is_plus_group = reader.is_yes(names.plus_group)  # which then takes in a survey's older ages
    seen_ages = [min(age, oldest) if is_plus_group and catch else age for _, age in catch + survey]
    ages = size(reader, names.ages, built.ages if built else range(0), seen_ages)
    if built and is_plus_group and ages[-1] > built.ages[-1]:
        keep_plus_group(names, data, built.ages[-1])
    totalled = [key for key, row in data[names.biomass_index].items() if row.get("index")]
    extra_year = any(key[1] == catch_years.stop for key in [*(key for key, _ in survey), *totalled])
    if draft.grid(names.extra_year).rows[0][0] is not None:
        extra_year = reader.is_yes(names.extra_year)
    reader.report.raise_problems()
    if not catch_years:
        raise XlfishError("There is no catch above zero, so the years and ages are unknown.")

    if built:
        _follow_ends(data, built, ages, reader.report)
    listed = {str(name): row for (name,), row in data[names.surveys].items()}
    unlisted = [str(key[0]) for key, _ in survey if not (built and key[0] in built.surveys)]
    by_age, by_total = ({str(key[0]): None for key in keys} for keys in ([key for key, _ in survey], totalled))
    if both := [name for name in by_age if name in by_total]:
        raise XlfishError(
            f"{listing(both)} is both in {names.survey.name} and in {names.biomass_index.name}. Give each its own name."
        )
    totals = [
        name
        for name in listed
        if name in by_total or (name not in by_age and listed[name].get("measures") not in _OF_NUMBERS)
    ] + [name for name in by_total if name not in listed and not (built and name in built.totals)]
    surveys = {}
    for name in dict.fromkeys(name for name in [*listed, *unlisted] if name not in totals):
        seen = covering(age for key, age in survey if key[0] == name) or ages
        first, last = (listed.get(name, {}).get(end) for end in ("first_age", "last_age"))
        first, last = seen[0] if first is None else first, seen[-1] if last is None else last
        surveys[name] = covering(age for age in ages if float(str(first)) <= age <= float(str(last)))
        if not surveys[name]:
            raise XlfishError(f"Survey {name} has no age within the stock's {ages[0]} to {ages[-1]}. Correct its ages.")
    if len({squeezed(name) for name in [*surveys, *totals]}) < len(surveys) + len(totals):
        raise XlfishError(
            f"Two surveys differ only in letter case or punctuation: {listing([*surveys, *totals])}. Spell "
            "each one way."
        )
    years = range(catch_years.start, catch_years.stop + extra_year)
    found = {name: {age for key, age in survey if key[0] == name and age in ages} for name in surveys}
    for name in (name for name in surveys if built and name in built.surveys):
        if built and (new := sorted(found[name] - {*surveys[name], *built.known_ages(name)})):
            reader.report.warn(
                f"Survey {name} has new data at age {listing(new)}, which are not in use. To use them, change its "
                f"ages in {names.surveys.name} and Rebuild."
            )
    found[""] = {age for _, age in catch if age in ages}
    observed = {name: covering(some) for name, some in found.items() if some}
    observed = {name: span for name, span in observed.items() if span != surveys.get(name, ages)}
    surveys = surveys if surveys or totals else {"Survey": ages}
    return StockShape(names, catch_years, years, ages, surveys, tuple(totals), observed=observed)


def _follow_ends(data: Data, built: StockShape, ages: range, report: Report) -> None:
    """A survey that reached an end of the ages still does. One at age grows older only as far as it has data."""
    names = built.names
    indexed = positive(data[names.survey])
    for (name,), row in data[names.surveys].items():
        if name not in built.survey_names or not ages:
            continue
        oldest = ages[-1] if name in built.totals else max((age for key, age in indexed if key[0] == name), default=0)
        for end, old, new in (
            ("first_age", built.ages[0], min(ages[0], built.ages[0])),
            ("last_age", built.ages[-1], max(min(oldest, ages[-1]), built.ages[-1])),
        ):
            if row.get(end) == old != new:
                row[end] = new
                report.note(
                    f"The {end} of survey {name} went from {old} to {new}, with the stock's ages. If it should not, "
                    f"change {names.surveys.name}."
                )


def lay_out_stock(draft: Draft, data: Data, shape: StockShape, tables: Sequence[Table], report: Report) -> None:
    """Put the data into these tables of the draft, the model's own among them, and say what does not fit."""
    names = shape.names
    draft[names.years] = shape.catch_years[0], shape.catch_years[-1]
    draft[names.ages] = shape.ages[0], shape.ages[-1]
    draft[names.extra_year] = ["no" if shape.years == shape.catch_years else "yes"]
    draft[names.keep_data] = ["yes"]
    if draft.awaits_data and draft[names.name] == [EXAMPLE_NAME]:
        draft[names.name] = [None]
    fold_older_ages(names, data, shape, draft[names.plus_group] == ["yes"], report)
    for name in shape.survey_names:
        row: dict[str | int, Cell] = data[names.surveys].setdefault((name,), {})
        if ages := shape.surveys.get(name):
            row |= {"first_age": ages[0], "last_age": ages[-1], "measures": "numbers"}
        else:
            _complete_total(name, row, shape, report)
    for table in tables:
        is_observed = table in (names.catch, names.landings, names.survey, names.biomass_index)
        contents = _without_padding(data[table], shape) if table in (names.catch, names.landings) else data[table]
        lay_out(draft, table, shape.keys(table), shape.ages, contents, report.warn if is_observed else report.note)
    if draft.awaits_data:  # the first run records the ages that were pasted
        shape = replace(shape, observed={"": shape.ages, **shape.surveys})
    write_shape(draft, names.shape, shape.parts)


def _without_padding(contents: Contents, shape: StockShape) -> Contents:
    """Rows of zeros outside the workbook's years are no loss to warn of."""
    return {key: row for key, row in contents.items() if key[0] in shape.catch_years or any(row.values())}


def _complete_total(name: str, row: dict[str | int, Cell], shape: StockShape, report: Report) -> None:
    ages = shape.ages
    first, last = (row.get(end) for end in ("first_age", "last_age"))
    row["first_age"] = max(ages[0], float(str(first or 0)))
    row["last_age"] = ages[-1] if last is None else min(ages[-1], float(str(last)))
    if row.get("measures") in _OF_NUMBERS:
        row["measures"] = "ssb" if re.search(r"ssb|spawn|egg|larv", name, re.I) else "biomass"
        report.warn(f"{name} is taken to measure {row['measures']}. If not, change {shape.names.surveys.name}.")
