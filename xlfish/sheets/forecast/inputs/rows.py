"""Which rows of a found table are its years, and which are summaries, remarks or the analyst's own forecasts."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from xlfish.cells import Cell, Grid, as_text, column_of, is_blank
from xlfish.formats.finding import FoundTable
from xlfish.formats.finding.labels import (
    FOOTNOTE,
    codes_among,
    is_mark,
    is_summary,
    period_in,
    speaks_of_summary,
    year_in,
)
from xlfish.formats.finding.tidying import is_number
from xlfish.formats.spreading import cell_at, label_at
from xlfish.formats.units import is_only_a_unit
from xlfish.formats.values import is_missing
from xlfish.formats.year_tables import number_in
from xlfish.report import Report, count, listing
from xlfish.sheets.forecast.inputs.years import with_years

_FORECAST = re.compile(
    r"forecast|predict|project(?:ed|ion)|pre-?season|outlook|expect(?:ed|ation)|\b(?:fcst?|proj|pred)\b|^\W*\d{4}\W*f\W*$",
    re.I,
)
_INCOMPLETE = r"incomplete|not (?:yet )?complete|in[- ]?season|partial|in progress|(?:year )?to date|ytd\b|so far"
_UNFINISHED = re.compile(rf"{_FORECAST.pattern}|\b(?:{_INCOMPLETE})", re.I)
_AVERAGED = re.compile(r"\d+[- ]y(?:ea)?r\.? (?:mean|av)", re.I)
_OF_THE_ROW = re.compile(rf"(?:\W*\w\b)?[\W\d]*(?:(?:brood|returns?|run|year|data|is|are) )*(?:{_INCOMPLETE})", re.I)
_FOUR_DIGITS = re.compile(r"(?<![\d/-])(?:19|20)\d\d(?![\d/]|-\d)")
MOST_FORECASTS = 6  # rows


class Mark(NamedTuple):
    """Words by which a year's response may be no outcome."""

    words: str

    @property
    def is_forecast(self) -> bool:
        return bool(_FORECAST.search(self.words))

    @property
    def is_sure(self) -> bool:
        """`Survey incomplete` may be about another column."""
        return self.is_forecast or bool(_OF_THE_ROW.match(self.words))


class Dated(NamedTuple):
    table: FoundTable  # with no other rows than its years', and each of those years plain
    marks: dict[int, Mark]  # by year


def _year(cell: Cell) -> int | None:
    """Also of `2023 forecast`."""
    if isinstance(cell, str) and _UNFINISHED.search(cell) and len(found := _FOUR_DIGITS.findall(cell)) == 1:
        return int(found[0])
    return year_in(cell)


def _years(grid: Grid, at: int) -> dict[int, int]:
    """By row. A simulation's years may count from 1."""
    cells = {row: cell_at(grid, row, at) for row in range(1, len(grid.rows))}
    years = {row: year for row, cell in cells.items() if (year := _year(cell))}
    years = years or {row: int(number) for row, cell in cells.items() if (number := number_in(cell))}
    columns = [set(column_of(grid.rows[1:], left)) for left in range(at)]
    labels = [{*filter(is_summary, column)} - codes_among(column) for column in columns]
    summaries = {row: left for row in years for left in range(at) if grid.rows[row][left] in labels[left]}
    others = {row: year for row, year in years.items() if row not in summaries}
    known, last = set(others.values()), max(others, default=len(grid.rows))

    def is_year(row: int, left: int) -> bool:
        """Min has the first year beside it. Under the table, only a column of categories makes Average one."""
        is_category = as_text(grid.rows[row][left]).isalpha() and any(cell_at(grid, one, left) for one in others)
        return years[row] not in known and (row < last or is_category or not others)

    return {row: year for row, year in years.items() if row in others or is_year(row, summaries[row])}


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
    worded = {row: year for row, year in years.items() if _year(cell := cell_at(grid, row, at)) and not year_in(cell)}
    kept = replace(with_years(table, at, worded), rows=[table.rows[row - 1] for row in rows])
    return Dated(kept, _marks(table, years, at, report))


def _repeats(grid: Grid, years: dict[int, int], at: int) -> list[int]:
    """The rows from where a year comes again, if they are set apart. Any other duplicate is a fault."""
    seen: set[int] = set()
    for row, year in years.items():
        is_apart = (row - 1 not in years and len(seen) > 0.7 * len(years)) or Mark(_remark(grid.rows[row])).is_forecast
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
    for row in (row for row in named if is_only_a_unit(as_text(labels[row]))):
        text = f'"{labels[row]}" stands among the years, and was passed over. If the unit changes there, convert it.'
        report.warn(text, grid.place(row, at))
    if bare := [row for row in rows if not labels[row]]:
        found = f' ("{label}")' if (label := label_at(grid, bare[0], at)) else ""
        text = f"Passed over, as they have no year{found}: {count(len(bare), 'row')} from here."
        report.warn(f"{text} If they are data, enter their years.", grid.place(bare[0], at))


def _is_label(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_mark(cell) and bool(re.search(r"[^\W\d]{2}", cell) or period_in(cell))


def _remark(cells: Sequence[Cell], footnotes: Sequence[str] = ()) -> str:
    """The words, in a row or in the footnote that it points to."""
    for cell in (cell.strip() for cell in cells if isinstance(cell, str)):
        if _UNFINISHED.search(cell):
            return cell
        if marked := re.fullmatch(rf"[\d.,]+({FOOTNOTE}|\s?[a-e])", cell):
            mark = re.escape(unicodedata.normalize("NFKC", marked[1]).strip(" ()[]"))
            for note in (unicodedata.normalize("NFKC", note) for note in footnotes):
                if re.match(rf"[(\[]?{mark}(?![a-z*\d])", note) and _UNFINISHED.search(note):
                    return note
    return ""


def _marks(table: FoundTable, years: dict[int, int], at: int, report: Report) -> dict[int, Mark]:
    """From a row's own cells, its footnote, or a line over the last rows."""
    grid, heading = table.grid, ""
    latest = [*years][-MOST_FORECASTS - 1 :]
    over = {}
    for before, row in pairwise(latest):
        between = [cell for one in range(before + 1, row) for cell in grid.rows[one]]
        over[row] = heading = _remark(between) or heading
        if not heading and any(map(speaks_of_summary, between)) and row in latest[-2:] and not _remark(grid.rows[row]):
            text = f"{years[row]} stands under a row of means or totals, and is read as one of the table's years."
            report.warn(f"{text} If it is your own forecast, clear it.", grid.place(row, at))
    asking = [at for at, name in enumerate(table.headings) if re.fullmatch(r"(?:\w+ )?completed?\W*", name, re.I)]
    found = {}
    for row, year in years.items():
        is_denied = any(label_at(grid, row, one).lower() in ("n", "no", "false") for one in asking)
        other = "not complete" if is_denied else next(filter(_AVERAGED.search, map(as_text, grid.rows[row])), "")
        if words := _remark(grid.rows[row], table.footnotes) or over.get(row) or other:
            found[year] = Mark(words)
    return found
