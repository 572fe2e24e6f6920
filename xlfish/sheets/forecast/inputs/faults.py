"""Cells that are no numbers, in the columns of a table that is imported."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from xlfish.cells import UNCALCULATED, Cell, CellError, Grid, as_text
from xlfish.formats.finding.labels import is_mark
from xlfish.formats.spreading import cell_at
from xlfish.formats.values import Unreadable, choose_mark, decimal_marks, to_number
from xlfish.formats.year_tables import is_meant_as_numbers, number_in
from xlfish.report import Report, count, listing

_OF_EMPTY_CELLS = ("#DIV/0!", "#NUM!", "#VALUE!")  # what a sound formula gives for want of a number
_WAITING = re.compile(r"#N/A|tb[ad]|x+|.*(?:incomplete|pending|not yet|to come|forecast|in progress).*", re.I)


def mended(grid: Grid, year: int, report: Report) -> Grid:
    """Percentages become numbers. What a sheet shows in a year that is not yet known becomes missing."""
    rows = [list(row) for row in grid.rows]
    order = sorted(range(1, len(rows)), key=lambda row: number_in(cell_at(grid, row, year)) or 0)
    columns = {at: [cell_at(grid, row, at) for row in order] for at, name in enumerate(rows[0]) if name and at != year}
    columns = {
        at: cells for at, cells in columns.items() if is_meant_as_numbers([one for one in cells if one is not None])
    }
    has_gap = [
        sum(not number_in(cell) and not _is_error(cell) for cell in row) > 0
        for row in zip(*columns.values(), strict=True)
    ]
    for at, cells in columns.items():
        if unknown := [order[index] for index in _unknown(cells, has_gap)]:
            texts = listing([*dict.fromkeys(as_text(rows[row][at]).strip() for row in unknown)])
            years = listing([as_text(cell_at(grid, row, year)) for row in unknown])
            text = f"{rows[0][at]} has {texts} in {years}, which are not complete. That is counted as missing."
            report.warn(text, grid.place(unknown[0], at))
        for row in unknown:
            rows[row][at] = None
        if shares := _shares([cell_at(grid, row, at) for row in order if row not in unknown], grid.delimiter):
            text = f"{count(len(shares), 'percentage')} of {rows[0][at]} read as fractions, as Excel holds them."
            report.note(text, grid.place(0, at))
            for cells_of_row in (row for row in rows[1:] if at < len(row) and row[at] in shares):
                cells_of_row[at] = shares[cells_of_row[at]]
        if negatives := _in_brackets(cells):
            row = next(row for row in order if cell_at(grid, row, at) in negatives)
            text = f"{rows[0][at]} has {count(len(negatives), 'number')} in brackets, such as {rows[row][at]}."
            report.warn(f"{text} They are read as negative. If they are not, remove the brackets.", grid.place(row, at))
            for cells_of_row in (row for row in rows[1:] if at < len(row) and row[at] in negatives):
                cells_of_row[at] = negatives[cells_of_row[at]]
    return replace(grid, rows=rows)


def _in_brackets(cells: Sequence[Cell]) -> dict[Cell, Cell]:
    """As accounts write negatives. Brackets on a few values, on one stretch or beside minus signs mark estimates."""
    said = [cell for cell in cells if cell is not None]
    inside = [re.fullmatch(r"\(\s*(\.?\d[\d.,]*)\s*\)", as_text(cell).strip()) for cell in said]
    changes = sum(bool(one) != bool(other) for one, other in pairwise(inside))
    if changes < 3 or sum(map(bool, inside)) < len(said) / 6 or any((number_in(cell) or 0) < 0 for cell in said):
        return {}
    return {cell: f"-{match[1]}" for cell, match in zip(said, inside, strict=True) if match}


def _is_error(cell: Cell) -> bool:
    return isinstance(cell, CellError) or (isinstance(cell, str) and cell.lstrip().startswith("#"))


def _unknown(cells: Sequence[Cell], has_gap: Sequence[bool]) -> list[int]:
    """An error is explained by an empty or zero cell in its row, or by coming after the column's last number."""
    last = max((at for at, cell in enumerate(cells) if number_in(as_text(cell).strip(" %"))), default=len(cells))
    texts = {at: as_text(cell).strip() for at, cell in enumerate(cells) if cell != UNCALCULATED}
    return [
        at
        for at, text in texts.items()
        if (text in _OF_EMPTY_CELLS and has_gap[at])
        or (at > last and (text in _OF_EMPTY_CELLS or _WAITING.fullmatch(text)))
    ]


def _shares(cells: Sequence[Cell], delimiter: str) -> dict[Cell, Cell]:
    """Only if all are percentages: a bare 5 among them could mean either."""
    said = [cell for cell in cells if cell is not None and not is_mark(cell) and number_in(cell) != 0]
    texts = {cell: cell.strip().removesuffix("%") for cell in said if isinstance(cell, str) and "%" in cell}
    if not texts or any(cell not in texts for cell in said):
        return {}
    mark = choose_mark(decimal_marks(texts.values()), delimiter)
    try:
        return {cell: float(f"{to_number(text, mark) / 100:.15g}") for cell, text in texts.items()}
    except Unreadable:
        return {}
