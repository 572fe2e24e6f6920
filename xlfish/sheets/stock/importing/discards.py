"""Landed fractions and weights, worked out where landings and discards come apart and are added to make the catch."""

from collections.abc import Mapping

from xlfish.book.layout import Table
from xlfish.formats.records import Heading, Key
from xlfish.kit.importing.by_year import joining
from xlfish.kit.importing.by_year.series import Source, Values
from xlfish.kit.importing.finding import Finder
from xlfish.report import Report
from xlfish.sheets.stock.layout import StockNames

ByCell = Mapping[tuple[Key, Heading], float]


def add_split(finder: Finder, names: StockNames, label: str, landed: ByCell, caught: ByCell, weights: ByCell) -> None:
    """From the numbers landed and caught, and the weights of the landed. A table that is given outright goes first."""
    fractions = {at: min(max(landed.get(at, 0) / all_, 0), 1) for at, all_ in caught.items() if all_ > 0}
    if all(fraction == 1 for fraction in fractions.values()):
        return
    add_worked_out(finder, names.landed_fraction, label, fractions)
    add_worked_out(finder, names.landed_weight, label, {at: weights[at] for at in fractions if weights.get(at, 0) > 0})


def add_worked_out(finder: Finder, table: Table, label: str, numbers: ByCell) -> None:
    given = {at for source in joining.used(finder.sources[table]) for at in source.values}
    values: Values = {
        at: (float(f"{value:.12g}"), label) for at, value in numbers.items() if value >= 0 and at not in given
    }
    if values:
        finder.add(table, Source(label, True, values, is_exact=True))


def split_parts(finder: Finder, names: StockNames) -> None:
    """Of the tables that were found with titles such as Landings and Discards."""
    numbers, weights = (joining.used(finder.sources[table]) for table in (names.catch, names.catch_weight))
    landed = [source for source in numbers if "discards" not in source.part]
    if not landed or len(landed) == len(numbers):
        return
    weighed = [source for source in weights if source.part and "discards" not in source.part]
    years = {key for source in numbers if source.part for key, _ in source.values}

    def pooled(values: Values) -> ByCell:
        return {at: value for at, (value, _) in values.items() if isinstance(value, float | int) and at[0] in years}

    means = joining.averaged(names.catch_weight, weighed, [one for one in landed if one.part], Report())
    totals = (pooled(joining.summed(names.catch, some, Report())) for some in (landed, numbers))
    add_split(
        finder, names, landed[0].label, next(totals), next(totals),
        pooled(joining.in_every_year(names.catch_weight, means, [int(key[-1]) for key in years if key], Report())),
    )  # fmt: skip
