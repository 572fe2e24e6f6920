"""Read a stock's weights, maturity and mortality, and fill their gaps."""

import numpy as np

from xlfish.book.layout import Table
from xlfish.kit.running.fixed_tables import Numbers
from xlfish.kit.running.reader import Reader
from xlfish.methods import Flags, Floats
from xlfish.methods.population.biology import with_gaps_filled
from xlfish.methods.population.catches import above_plus_age, closed_years
from xlfish.report import Message, Report, count, listing
from xlfish.sheets.stock.layout import StockNames
from xlfish.sheets.stock.shape import StockShape


def read_biology(
    reader: Reader, shape: StockShape, tables: dict[Table, Numbers], plus_ages: Floats
) -> dict[str, Floats]:
    ages, names = np.array(shape.ages), shape.names
    caught = (tables[names.catch].values > 0).any(axis=0)
    has_maturity = ~np.isnan(tables[names.maturity].values).all(axis=0)
    # Fish too young to be caught have no catch weight, and need none.
    in_biomass = (ages >= (reader.whole(names.biomass_age) or 0)) & (np.cumsum(caught) > 0)
    needed = {
        "catch_weight": (names.catch_weight, caught | in_biomass),
        "stock_weight": (names.stock_weight, (tables[names.maturity].values > 0).any(axis=0)),
        "maturity": (names.maturity, (np.cumsum(has_maturity) > 0) | ~has_maturity.any()),
        "natural_mortality": (names.m, np.True_),
        "f_before_spawning": (names.f_before, np.False_),
        "m_before_spawning": (names.m_before, np.False_),
    }
    pooled = above_plus_age(ages, np.append(plus_ages, np.nan)[: len(shape.years)])
    _check_unweighed_years(reader.report, names, tables)
    return {part: _filled(reader.report, names, table, tables, at, pooled) for part, (table, at) in needed.items()}


def _check_unweighed_years(report: Report, names: StockNames, tables: dict[Table, Numbers]) -> None:
    """Biomass and the advice need catch weights even for a year in which nothing was caught."""
    weights = tables[names.catch_weight]
    values = weights.values[: len(tables[names.catch].values)]
    if (zeros := (values == 0).all(axis=1, where=~np.isnan(values), keepdims=True) & (values == 0)).any():
        years = [weights.keys[row][0] for row in np.flatnonzero(zeros.any(axis=1)).tolist()]
        text = (
            f"{names.catch_weight.name} is zero throughout {listing(years)}. Clear it there, to take the year before."
        )
        report.problem(text, weights.first_place(zeros))


def _filled(
    report: Report,
    names: StockNames,
    table: Table,
    tables: dict[Table, Numbers],
    needed: Flags | np.bool,
    pooled: Flags,
) -> Floats:
    """As on the Prepared sheet."""
    numbers = tables[table]
    values, gaps = numbers.values, np.isnan(numbers.values)
    empty, ages = gaps.all(axis=0) & ~pooled[0], np.array(numbers.headings)
    if (lacking := empty & needed).any():
        text = f"{table.name} has no value in any year at age {listing(ages[lacking].tolist())}. Fill it in."
        report.problem(text, numbers.first_place(gaps & lacking))
    elif empty.any() and table not in names.spawning:
        text = (
            f"{table.name} is blank at age {listing(ages[empty].tolist())}, so those ages add nothing to the totals "
            "that use it."
        )
        report.note(text, numbers.first_place(gaps & empty))
    if (grouped := gaps & pooled).any():
        text = f"{count(int(grouped.sum()), 'blank')} in {table.name} took the value of that year's plus group."
        report.note(text, numbers.first_place(grouped))
    if (inner := gaps & ~empty & ~pooled).any():
        text = (
            f"{count(int(inner.sum()), 'blank')} in {table.name} took the value of the year before "
            "(in the first year, the mean at that age). Prepared, among the workings, shows them."
        )
        is_open = ~closed_years(tables[names.catch].values, tables[names.landings].values[:, 0])
        is_expected = table in names.spawning or not inner[: len(is_open)][is_open].any()
        report.add(Message("note" if is_expected else "warning", text, numbers.first_place(inner)))
    return with_gaps_filled(values, pooled)
