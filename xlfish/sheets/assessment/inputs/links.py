"""What one method's results give to another's inputs."""

import math
import re
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from xlfish.book.layout import Table
from xlfish.formats.records import Heading, Key, Parsed, read_records
from xlfish.kinds import AGE_KEY, YEAR_KEY, Field, Text
from xlfish.kit.running.fixed_tables import read_fixed
from xlfish.kit.running.workspace import Contents, Workspace
from xlfish.report import XlfishError
from xlfish.sheets.assessment import layout
from xlfish.sheets.assessment.layout import Chain
from xlfish.sheets.forecast import layout as forecast
from xlfish.sheets.market import layout as market
from xlfish.sheets.stock.layout import StockNames
from xlfish.sheets.survey import layout as survey
from xlfish.sheets.survey.inputs.reading import has_ages as survey_has_ages
from xlfish.sheets.weights import layout as weights

Values = dict[tuple[Key, Heading], float]
"""By the row and the column of the table that takes them."""


def _rows(workspace: Workspace, table: Table, keys: tuple[Field, ...], heading: str) -> dict[Key, float]:
    records = read_records(workspace.grid(table), keys, [Field(heading)], workspace.report)
    workspace.report.raise_problems()
    return {key: float(value) for key, _, value in records.filled([heading])}


def _market(heading: str) -> Callable[[Workspace], Values]:
    def read(workspace: Workspace) -> Values:
        values: Values = {}
        for (year, group), value in _rows(
            workspace, market.TOTALS, (YEAR_KEY, Field("age_group", Text())), heading
        ).items():
            if not (age := re.fullmatch(r"(\d+)[+-]?", str(group))):
                text = (
                    f"Ages {group} are pooled, and the other methods need each age apart. Clear {market.POOLED.name}."
                )
                raise XlfishError(text, workspace.grid(market.POOLED).source)
            values[(year,), int(age[1])] = value
        return values

    return read


def _landings(workspace: Workspace) -> Values:
    rows = _rows(workspace, market.BALANCE, market.BALANCE.fields[:3], "landed_kg")
    return {((year,), "landings"): value for (year, by, _), value in rows.items() if by == "total"}


def _index(heading: str) -> Callable[[Workspace], Values]:
    def read(workspace: Workspace) -> Values:
        """An index without ages is under the heading index, as the stock's table of those has it."""
        rows = _rows(workspace, survey.INDEX, survey.INDEX_KEYS, heading)
        return {
            ((year,), "index" if age == survey.ALL_AGES else int(age)): value
            for (area, year, age), value in rows.items()
            if area == "all"
        }

    return read


def _survey_weights(heading: str) -> Callable[[Workspace], Values]:
    return lambda workspace: {
        ((year,), age): value
        for (year, age), value in _rows(workspace, survey.WEIGHTS, (YEAR_KEY, AGE_KEY), heading).items()
    }


def _spread(
    read: Callable[[Workspace], Values], heading: str, variance: Callable[[float], float]
) -> Callable[[Workspace], Values]:
    """For each age, the root of the mean over years of the variance of the log."""

    def by_age(workspace: Workspace) -> Values:
        variances: dict[Heading, list[float]] = {}
        for (_, age), value in read(workspace).items():
            variances.setdefault(age, []).append(variance(value))
        return {((age,), heading): math.sqrt(sum(some) / len(some)) for age, some in variances.items()}

    return by_age


def _current_weights(workspace: Workspace) -> Values:
    year: Parsed = workspace.reader.cells(weights.YEARS)[1]
    return {
        ((int(year or 0),), age): value
        for (age,), value in _rows(workspace, weights.CURRENT, (AGE_KEY,), "weight").items()
    }


def _recruits(summary: Table, workspace: Workspace) -> Values:
    """Not those of a last year with no catch: they are what the forecast is for."""
    caught = _rows(workspace, summary, (YEAR_KEY,), "yield")
    return {
        (key, "recruits"): value
        for key, value in _rows(workspace, summary, (YEAR_KEY,), "recruits").items()
        if key in caught
    }


def _youngest_index(workspace: Workspace) -> Values:
    index = _index("index")(workspace)
    youngest = min(age for _, age in index)
    return {(key, "index"): value for (key, age), value in index.items() if age == youngest}


class Link(NamedTuple):
    name: str
    source: Table
    column: str
    read: Callable[[Workspace], Values]
    target: Table
    factor: float = 1.0
    units: str = ""

    @property
    def giver(self) -> str:
        return self.source.name.partition("_")[0]

    @property
    def taker(self) -> str:
        return self.target.name.partition("_")[0]


@cache
def links_of(chain: Chain, by_age: bool = True) -> tuple[Link, ...]:
    """sigma and rho are only for a model that is given its observations' variances. `by_age` is of the index."""
    stock, totals, index = chain.stock, market.TOTALS, survey.INDEX
    mean_weight, smoothed = _market("mean_weight"), _survey_weights("smoothed")
    sigma: list[Link] = []
    rho: list[Link] = []
    if table := chain.weighting:
        of_catch = _spread(_market("cv"), "sigma", lambda cv: math.log1p(cv**2))
        of_index = _spread(_index("se_log"), "rho", lambda error: error**2)
        sigma = [Link("sigma", totals, "cv", of_catch, table, 1, "√ of the mean over years of ln(1 + CV²)")]
        rho = [
            Link(
                "rho",
                index,
                "se_log",
                of_index,
                table if by_age else stock.surveys,
                1,
                "root mean square of the log's errors",
            )
        ]
    recruits = partial(_recruits, chain.summary)
    return (
        Link("past catch weights", totals, "mean_weight", mean_weight, weights.CATCH, 1000, "kg to grams"),
        Link("survey weights", survey.WEIGHTS, "weight", _survey_weights("weight"), weights.SURVEY, 1, "grams"),
        Link("catch", totals, "mean", _market("mean"), stock.catch, 0.001, "fish to thousands"),
        Link("catch weights", totals, "mean_weight", mean_weight, stock.catch_weight, 1, "kg"),
        Link("landings", market.BALANCE, "landed_kg", _landings, stock.landings, 0.001, "kg to tonnes"),
        *sigma,
        Link(
            "index",
            index,
            "index",
            _index("index"),
            stock.survey if by_age else stock.biomass_index,
            1,
            "the whole area's, in its own unit",
        ),
        *rho,
        Link("stock weights", survey.WEIGHTS, "smoothed", smoothed, stock.stock_weight, 0.001, "grams to kg"),
        Link("current weights", weights.CURRENT, "weight", _current_weights, stock.catch_weight, 0.001, "grams to kg"),
        Link("recruits", chain.summary, "recruits", recruits, forecast.DATA, 1, "thousands, to the column recruits"),
        Link("youngest index", index, "index", _youngest_index, forecast.DATA, 1, "to the column index"),
    )


NEED_AGES = ("survey weights", "stock weights")
OFF_WITHOUT_AGES = (*NEED_AGES, "past catch weights", "current weights", "recruits", "youngest index")
"""With no weights or youngest age from the survey, the weights and the forecast have nothing to go by."""


def has_ages(workspace: Workspace) -> bool:
    """Whether its survey index has, if it holds one."""
    return survey_has_ages(workspace.reader)


def measure_of(workspace: Workspace) -> str:
    """What its index without ages is of, as a stock's table of surveys calls it."""
    return "biomass" if workspace.reader.text(survey.INDEX_OF) == "biomass" else "abundance"


def check_listed(workspace: Workspace, stock: StockNames, name: str, listed: Contents) -> None:
    """The stock model must take the index for what it is. An index of biomass may be said to be of SSB."""
    wanted = "numbers" if has_ages(workspace) else measure_of(workspace)
    taken_for = listed.get((name,), {}).get("measures")
    if taken_for and taken_for != wanted and (wanted, taken_for) != ("biomass", "ssb"):
        what = "by age" if wanted == "numbers" else f"of {wanted}, with no ages"
        cure = f"Change that to {wanted}."
        if "numbers" in (wanted, taken_for):
            cure = (
                f"Add a survey there that measures {wanted}, enter its name as {layout.SURVEY_NAME.name}, and Rebuild."
            )
        text = f"The index is {what}, but in {stock.surveys.name} {name} measures {taken_for}. {cure}"
        raise XlfishError(text, workspace.reader.place(stock.surveys))


class Oldest(NamedTuple):
    age: int
    is_plus_group: bool

    def __str__(self) -> str:
        return f"age {self.age}{'+' if self.is_plus_group else ''}"


def oldest_of(method: str, workspace: Workspace) -> Oldest:
    reader = workspace.reader
    ages, plus = {
        "market": (market.AGES, None),
        "survey": (survey.AGES, survey.PLUS_GROUP),
        **{model: (chain.stock.ages, chain.stock.plus_group) for model, chain in layout.CHAINS.items()},
    }[method]
    return Oldest((reader.span(ages) or (0, 0))[1], plus is None or reader.is_yes(plus))


def given(
    link: Link, workspace: Workspace, factor: float, oldest: Oldest | None, name: str, plus_ages: Contents
) -> Values:
    """The link's values, converted. `oldest`, the surveys' `plus_ages` and this survey's `name` are the stock's."""
    if link.name in NEED_AGES and not has_ages(workspace):
        raise XlfishError(f"An index without ages has no weights at age. Choose typed for the link {link.name}.")
    values = {cell: float(f"{value * factor:.10g}") for cell, value in link.read(workspace).items()}
    if oldest is None:
        return values
    chain = layout.CHAINS[link.taker]
    stock = chain.stock
    if link.target == stock.biomass_index:
        return {((name, *key), heading): value for (key, heading), value in values.items() if value > 0}
    if link.target == stock.surveys:
        return {((name,), heading): value for (_, heading), value in values.items()}
    own = oldest_of(link.giver, workspace) if link.giver in ("market", "survey") else oldest
    if own != oldest and link.target != stock.landings:
        if link.giver == "market":
            raise XlfishError(
                f"The market's oldest group is {own}, and {stock.model}'s is {oldest}. Make {market.AGES.name} end "
                f"where {stock.ages.name} does, with {stock.plus_group.name} yes."
            )
        # An age is usable only if it means the same fish on both sides.
        last = min(one.age - one.is_plus_group for one in (own, oldest))
        if link.target == stock.survey:
            is_own_group = own.is_plus_group and own.age < oldest.age
            if oldest.is_plus_group and own.age > oldest.age:
                values, last = _folded(values, oldest.age), oldest.age
            elif is_own_group and plus_ages.get((name,), {}).get("plus_age") == own.age:
                last = own.age
            elif own.age > last:
                cure = f" To use {own} too, enter {own.age} in {stock.survey_plus_age.name}." if is_own_group else ""
                workspace.report.warn(
                    f"The survey ends with {own} and {stock.model} with {oldest}, so it is used up to age {last} "
                    f"only.{cure}"
                )
        by_row = link.target == chain.weighting
        values = {
            (key, column): value for (key, column), value in values.items() if int(key[0] if by_row else column) <= last
        }
    return (
        {((name, *key), age): value for (key, age), value in values.items()} if link.target == stock.survey else values
    )


def _folded(values: Values, oldest: int) -> Values:
    sums: Values = {}
    for (key, age), value in values.items():
        cell = (key, min(int(age), oldest))
        sums[cell] = sums.get(cell, 0) + value
    return sums


def in_use(workspace: Workspace, chain: Chain) -> dict[Link, float]:
    """The links in use, with their factors."""
    records = read_fixed(workspace.reader, layout.LINKS, [(link.name,) for link in links_of(chain)], range(0))
    for key, row in records.values.items():
        for heading in (heading for heading, value in row.items() if value is None):
            workspace.report.problem(f"The link {key[0]} needs its {heading}. Enter it.", records.place(key, heading))
    workspace.report.raise_problems()
    rows = {link: records.values[(link.name,)] for link in links_of(chain, has_ages(workspace))}
    return {link: float(row["factor"] or 1) for link, row in rows.items() if row["use"] == "linked"}
