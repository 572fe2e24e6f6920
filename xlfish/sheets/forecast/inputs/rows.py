"""Which rows of a found table are its years, and which are summaries, remarks or the analyst's own forecasts."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from xlfish.cells import Cell, Grid, as_text, is_blank
from xlfish.formats.finding import FoundTable
from xlfish.formats.finding.labels import FOOTNOTE, is_mark, is_summary, period_in, speaks_of_summary, year_in
from xlfish.formats.finding.tidying import is_number
from xlfish.formats.spreading import cell_at, label_at
from xlfish.formats.values import is_missing
from xlfish.formats.year_tables import number_in
from xlfish.report import Report, count, listing

_FORECAST = re.compile(
    r"forecast|predict|project(?:ed|ion)|pre-?season|outlook|expected|\bfcst?\b|^\W*\d{4}\W*f\W*$", re.I
)
_FOUR_DIGITS = re.compile(r"(?<![\d/-])(?:19|20)\d\d(?![\d/]|-\d)")
MOST_FORECASTS = 6  # rows


class Dated(NamedTuple):
    table: FoundTable  # with no other rows than its years', and each of those years plain
    forecasts: dict[int, str]  # the years whose rows are marked as forecasts, and the words that say so


def _year(cell: Cell) -> int | None:
    """Also of `2023 forecast`."""
    if isinstance(cell, str) and _FORECAST.search(cell) and len(found := _FOUR_DIGITS.findall(cell)) == 1:
        return int(found[0])
    return year_in(cell)


def _years(grid: Grid, at: int) -> dict[int, int]:
    """By row. A simulation's years may count from 1."""
    cells = {row: cell_at(grid, row, at) for row in range(1, len(grid.rows))}
    years = {row: year for row, cell in cells.items() if (year := _year(cell))}
    years = years or {row: int(number) for row, cell in cells.items() if (number := number_in(cell))}
    summaries = [row for row in years if any(map(is_summary, grid.rows[row][:at]))]
    others = {year for row, year in years.items() if row not in summaries}  # Min has the first year beside it
    return {row: year for row, year in years.items() if row not in summaries or year not in others}


def dated(table: FoundTable, at: int, report: Report) -> Dated:
    grid = table.grid
    years = _years(grid, at)
    filled = [row for row in range(1, len(grid.rows)) if not all(map(is_missing, grid.rows[row]))]
    if not years:
        return Dated(table, {})
    if len(set(years.values())) < 0.7 * len(years) or len(years) < 0.6 * len(filled) - 10:
        return Dated(table, {})  # it has several rows for each year
    if repeats := _repeats(grid, years, at):
        text = (
            f"Passed over, as they stand under the table and repeat its years: {count(len(repeats), 'row')} from here."
        )
        report.warn(text, grid.place(repeats[0], at))
    years = {row: year for row, year in years.items() if row not in repeats}
    first, last = min(years), max(years)
    others = [row for row in filled if row not in years and row not in repeats]
    others = [row for row in others if not first < row < last or _is_no_year(grid, row, at)]
    _tell_of(grid, others, at, report)
    rows = [row for row in filled if row not in others and row not in repeats]
    plain = list(table.sheet.rows)
    forecasts = _forecasts(table, years, at, report)
    for row in (row for row, year in years.items() if year in forecasts):
        cells, column = plain[table.rows[row - 1]], table.columns[at]
        plain[table.rows[row - 1]] = [*cells[:column], float(years[row]), *cells[column + 1 :]]
    kept = replace(table, sheet=replace(table.sheet, rows=plain), rows=[table.rows[row - 1] for row in rows])
    return Dated(kept, forecasts)


def _repeats(grid: Grid, years: dict[int, int], at: int) -> list[int]:
    """The rows from where a year comes again, if they are set apart. Any other duplicate is a fault."""
    seen: set[int] = set()
    for row, year in years.items():
        is_apart = (row - 1 not in years and len(seen) > 0.7 * len(years)) or bool(_says_forecast(grid.rows[row]))
        if year in seen and is_apart:
            rest = [later for later in years if later >= row]
            return rest if len({years[later] for later in rest} - seen) < 2 else []
        seen.add(year)
    return []


def _is_no_year(grid: Grid, row: int, at: int) -> bool:
    cells = [cell for cell in grid.rows[row] if not (is_blank(cell) or is_mark(cell))]
    return (
        not any(map(is_number, cells)) or any(map(speaks_of_summary, cells)) or bool(period_in(cell_at(grid, row, at)))
    )


def _tell_of(grid: Grid, rows: Sequence[int], at: int, report: Report) -> None:
    """A row with numbers and no word may be a year that is mistyped."""
    labels = {row: next((cell for cell in grid.rows[row] if _is_label(cell)), None) for row in rows}
    if named := [row for row in rows if labels[row]]:
        words = listing([*dict.fromkeys(f'"{as_text(labels[row]).strip()[:30]}"' for row in named)])
        report.note(
            f"Passed over, as they are no years: {count(len(named), 'row')} of {words}.", grid.place(named[0], at)
        )
    if bare := [row for row in rows if not labels[row]]:
        found = f' ("{label}")' if (label := label_at(grid, bare[0], at)) else ""
        text = f"Passed over, as they have no year{found}: {count(len(bare), 'row')} from here."
        report.warn(f"{text} If they are data, enter their years.", grid.place(bare[0], at))


def _is_label(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_mark(cell) and bool(re.search(r"[^\W\d]{2}", cell) or period_in(cell))


def _says_forecast(cells: Sequence[Cell], footnotes: Sequence[str] = ()) -> str:
    """The words, in a row or in the footnote that it points to."""
    for cell in (cell.strip() for cell in cells if isinstance(cell, str)):
        if _FORECAST.search(cell):
            return cell
        if marked := re.fullmatch(rf"[\d.,]+({FOOTNOTE}|\s?[a-e])", cell):
            mark = re.escape(marked[1].strip(" ()[]"))
            for note in footnotes:
                if re.match(rf"[(\[]?{mark}(?![a-z*])", note) and _FORECAST.search(note):
                    return note
    return ""


def _forecasts(table: FoundTable, years: dict[int, int], at: int, report: Report) -> dict[int, str]:
    """Only the latest years can be, since a remark on an old one is about an old forecast."""
    grid, found, heading = table.grid, {}, ""
    latest = [*years][-MOST_FORECASTS - 1 :]
    over = {}
    for before, row in pairwise(latest):
        between = [cell for one in range(before + 1, row) for cell in grid.rows[one]]
        over[row] = heading = _says_forecast(between) or heading
        if (
            not heading
            and any(map(speaks_of_summary, between))
            and row in latest[-2:]
            and not _says_forecast(grid.rows[row])
        ):
            text = f"{years[row]} stands under a row of means or totals, and is read as one of the table's years."
            report.warn(f"{text} If it is your own forecast, clear it.", grid.place(row, at))
    for row in sorted(years, key=years.__getitem__, reverse=True):
        if words := _says_forecast(grid.rows[row], table.footnotes) or over.get(row):
            found[years[row]] = words
        elif found or sum(cell_at(grid, row, index) is not None for index in range(len(table.columns))) > 1:
            break
    return found if len(found) <= MOST_FORECASTS else {}
