"""Cells of a found table that can be taken in two ways: merged numbers, lost superscripts, 1.028 among hundreds."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from statistics import median

from xlfish.cells import Cell, Grid, as_text, column_of
from xlfish.formats.finding.found import FoundTable
from xlfish.formats.finding.labels import age_in, is_key_word, year_in
from xlfish.formats.values import choose_mark, decimal_marks
from xlfish.report import Report, count

_OF_YEARS = re.compile(r"year|yr|brood|season|^$", re.I)
_UNDER_1000 = re.compile(r"(0|[1-9]\d{0,2})(?:([.,])(\d{1,3}))?")


def with_merged_labels(table: FoundTable, report: Report, only: Collection[int] | None) -> Grid:
    """A label that is merged down several rows belongs to each. A value does not. Only `only` can hold values."""
    tall = [area for area in table.sheet.merged if area.height > 1 and area.column - 1 in table.columns]
    if not (tall := [area for area in tall if area.row - 1 > table.header and area.row - 1 in table.box.rows]):
        return table.grid
    rows = [[*row, *[None] * (len(table.columns) - len(row))] for row in table.grid.rows]
    down = {row + 1: at for at, row in enumerate(table.rows, 1)}
    spans: dict[int, list[list[int]]] = {}
    for area in tall:
        if len(span := [down[row] for row in area.rows if row in down]) > 1:
            spans.setdefault(table.columns.index(area.column - 1), []).append(span)
    for at, some in sorted(spans.items()):
        is_grouping, values = 2 * sum(map(len, some)) > len(rows), []
        for span in some:
            if (only is None or at in only) and _is_value(table, [rows[row] for row in span], at, is_grouping):
                values.append(span)
                continue
            for row in span:
                rows[row][at] = rows[span[0]][at]
        if values:
            first = min(values)
            more = f" So is that of {count(len(values) - 1, 'more merged cell')}." if len(values) > 1 else ""
            report.warn(
                f"The value {as_text(rows[first[0]][at])} is merged over {len(first)} rows, and is read in the first "
                f"alone.{more} Unmerge it, and give each row its own value.",
                table.grid.place(first[0], at),
            )
    return replace(table.grid, rows=rows)


def _is_value(table: FoundTable, rows: Sequence[Sequence[Cell]], at: int, is_grouping: bool) -> bool:
    """A number over several years or ages. A column of groups that stands before those holds codes."""
    cell, headings = rows[0][at], table.headings
    is_key = is_key_word(headings[at]) or (year_in(cell) and _OF_YEARS.search(headings[at]))
    if is_key or not re.match(r"[-+.,]?\d[^A-Za-z]*$", as_text(cell).strip()):
        return False
    for other in range(at if is_grouping else len(headings)):
        keys = {row[other] for row in rows} - {None}
        is_of_years = (other == 0 or _OF_YEARS.search(headings[other])) and all(map(year_in, keys))
        is_of_ages = other < at and is_key_word(headings[other]) and all(map(age_in, keys))
        if len(keys) > 1 and (is_of_years or is_of_ages):
            return True
    return False


def warn_of_footnotes(table: FoundTable, grid: Grid, columns: Sequence[Collection[Cell]], report: Report) -> None:
    """In .xls and .xlsb a superscript cannot be told from a digit. But only a cell of text can have one."""
    marks = {line[0] for line in table.footnotes if re.match(r"\d(?!\d)", line)}
    if not marks or not table.file.lower().endswith((".xls", ".xlsb")):
        return
    for at, cells in enumerate(columns):
        typed = {cell for cell in cells if isinstance(cell, str) and re.fullmatch(r"[\d,. ]+\d", cell)}
        if 2 * len(typed) < len(cells):
            for row, cell in enumerate(column_of(grid.rows[1:], at), 1):
                if cell in typed and (digit := as_text(cell)[-1]) in marks:
                    text = f"The last digit of {cell} may be the mark of footnote {digit}. If so, remove it."
                    report.warn(text, grid.place(row, at))


def warn_of_thousands(grid: Grid, columns: Sequence[Collection[Cell]], report: Report) -> None:
    """Where other cells prove the decimal point, 1.028 is read with it, though it stands among 950 and 987."""
    doubts = {at: found for at, cells in enumerate(columns) if (found := _like_thousands(cells))}
    mark = choose_mark(decimal_marks(cell for cells in columns for cell in cells), grid.delimiter) if doubts else ""
    for at, cells in doubts.items():
        for row, cell in enumerate(column_of(grid.rows[1:], at), 1):
            if cell in cells and (not isinstance(cell, str) or mark[-1] in cell):
                text = as_text(cell).strip()
                report.warn(
                    f"{text} is read as a decimal, but it stands among whole hundreds and may mean "
                    f"{re.sub('[.,]', '', text)}. If so, write the table's numbers with no thousands separator.",
                    grid.place(row, at),
                )
                return


def _like_thousands(cells: Collection[Cell]) -> set[Cell]:
    """Those with three decimals, if they are far smaller than the column's whole numbers. 2.920 may have lost its 0."""
    whole: list[int] = []
    broken: dict[Cell, re.Match[str]] = {}
    for cell in cells:
        if match := _UNDER_1000.fullmatch(text := as_text(cell).strip()):
            if not match[2]:
                whole.append(int(text))
            elif match[1] == "0":
                return set()
            else:
                broken[cell] = match
        elif text[:1].isdigit():
            return set()
    found = {cell for cell, match in broken.items() if len(match[3]) == 3}
    if not whole or max(whole) < 100 or 2 * len(found) < max(1, len(broken)):
        return set()
    return found if median(whole) > 5 * median(int(match[1]) for match in broken.values()) else set()
