"""Years that are written as dates, or with no century."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from xlfish.cells import Cell, as_text, column_of
from xlfish.formats.finding import FoundTable
from xlfish.formats.finding.labels import year_in, year_of_time
from xlfish.report import Report

YEARS_AHEAD = 10  # of today; two digits that would lie further are of the last century


def year_of(cell: Cell) -> int | None:
    """Also of a date, and of `'99`."""
    if not isinstance(cell, str):
        return year_in(cell)
    if short := re.fullmatch(r"['’‘`](\d\d)", cell.strip()):
        return _with_century(int(short[1]))
    if written := re.fullmatch(r"\d\d?[-/. ](?:\d\d?|[A-Za-z]{3,9})[-/. ](\d{4})", cell.strip()):
        return year_in(written[1])
    return year_in(cell) or (year_of_time(cell) if "-" in cell else None)


def _with_century(year: int) -> int:
    latest = date.today().year + YEARS_AHEAD
    return latest - (latest - year) % 100


def with_full_years(table: FoundTable, at: int, report: Report) -> FoundTable:
    """Bare numbers get a century only where they pass from 99 to 00, since a simulation's may count from 1."""
    cells = dict(enumerate(column_of(table.grid.rows[1:], at), 1))
    years = {row: year for row, cell in cells.items() if not year_in(cell) and (year := year_of(cell))}
    bare = {row: int(text) for row, cell in cells.items() if re.fullmatch(r"\d\d?", text := as_text(cell).strip())}
    if {99, 0} <= set(bare.values()) and 50 not in bare.values():
        years |= {row: _with_century(year) for row, year in bare.items()}
    if not years:
        return table
    row = min(years)
    text = f'The years are written out, so "{as_text(cells[row])}" is {years[row]}.'
    report.note(text, table.grid.place(row, at))
    return with_years(table, at, years)


def with_years(table: FoundTable, at: int, years: Mapping[int, int]) -> FoundTable:
    """`years` go by the rows of the table's grid."""
    rows, column = list(table.sheet.rows), table.columns[at]
    for row, year in years.items():
        cells = rows[table.rows[row - 1]]
        rows[table.rows[row - 1]] = [*cells[:column], float(year), *cells[column + 1 :]]
    return replace(table, sheet=replace(table.sheet, rows=rows))
