"""Named ranges on any Book, and the rules for writing to them.

Writes are checked as they are queued and applied together, so a refusal changes nothing.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from types import EllipsisType

from xlfish.book.protocol import Book, overlaid
from xlfish.cells import MOST_COLUMNS, MOST_ROWS, Area, Cell, Grid, Rows
from xlfish.report import Report, XlfishError

Edits = Sequence[Sequence[Cell | EllipsisType]]
"""Rows of new values, with `...` for a cell to leave alone."""

MOST_CELLS = 5_000_000


class NamedRanges:
    def __init__(self, book: Book) -> None:
        self.book = book
        self._writes: list[tuple[Area, Rows]] = []
        self._moves: dict[str, Area] = {}

    def require(self, names: Sequence[str]) -> None:
        """Refuse, naming them all, if any of these names is gone or no longer refers to cells."""
        report, known = Report(), self.book.names()
        for name in names:
            if name not in known:
                report.problem(
                    f"The named range {name} has been deleted. Undo that, or define it again under "
                    "Formulas > Name Manager. If it held no input, Rebuild makes a whole workbook again."
                )
            elif (area := known[name]) is None:
                report.problem(
                    f"The named range {name} no longer refers to a block of cells: its cells or their sheet "
                    "were deleted, or it now stands for a formula or an Excel table. Undo that, or give it the "
                    "cells' address again under Formulas > Name Manager."
                )
            elif area.height * area.width > MOST_CELLS:
                report.problem(f"The named range {name} is over the limit of {MOST_CELLS:,} cells.", str(area))
        report.raise_problems()

    def area(self, name: str) -> Area:
        area = self.book.names().get(name)
        if area is None or area.height * area.width > MOST_CELLS:
            self.require([name])
        assert area is not None
        return area

    def grid(self, name: str) -> Grid:
        area = self.area(name)
        return Grid.on_sheet(self.book.read(area), area)

    def has(self, name: str) -> bool:
        return bool(self._moves.get(name) or self.book.names().get(name))

    def queued_area(self, name: str) -> Area:
        """Where the name will be after `commit`."""
        return self._moves.get(name) or self.area(name)

    def is_queued(self, area: Area) -> bool:
        return any(area.overlaps(written) for written, _ in self._writes)

    def queued_rows(self, area: Area) -> list[list[Cell]]:
        """What the area will hold after `commit`. Rows that are wholly replaced are not read."""
        writes = [(written, rows) for written, rows in self._writes if area.overlaps(written)]
        replaced = {row for written, _ in writes if written.columns == area.columns for row in written.rows}
        height = max((down + 1 for down, row in enumerate(area.rows) if row not in replaced), default=0)
        cells = self.book.read(area._replace(height=height)) if height else []
        cells += [[None] * area.width for _ in range(area.height - height)]
        return overlaid(area, cells, writes)

    def edit(self, corner: Area, edits: Edits) -> None:
        """Queue values for the cells from `corner` on. NaN and infinity become empty cells."""
        for area, rows in _rectangles(corner, edits):
            if formulas := self.book.formulas(area):
                raise XlfishError(
                    "This cell holds a formula, and xlfish would have to write over it. Clear the cell, or move "
                    "the formula elsewhere.",
                    str(formulas[0]),
                )
            self._writes.append((area, rows))

    def resize(self, name: str, height: int, columns: Sequence[int]) -> None:
        """Queue a table's change of height. `columns`, counted from 0, are ours to clear or to fill."""
        old = self.area(name)
        if old.row + height - 1 > MOST_ROWS:
            raise XlfishError(f"{name} would need {height:,} rows, more than its sheet has.", str(old))
        if height > old.height:
            self._check_free(name, old.part(old.height, 0, height - old.height, old.width), columns)
        elif height < old.height:
            cleared = [None if column in columns else ... for column in range(old.width)]
            self.edit(old.part(height, 0), [cleared] * (old.height - height))
        if height != old.height:
            self._moves[name] = old._replace(height=height)

    def move(self, name: str, area: Area) -> None:
        if area != self.area(name):
            self._moves[name] = area

    def _check_free(self, name: str, area: Area, columns: Sequence[int]) -> None:
        taken = [cell for cell in self.book.formulas(area) if cell.column - area.column in columns] or [
            area.part(down, right)
            for down, row in enumerate(self.book.read(area))
            if row.count(None) < len(row)
            for right in columns
            if row[right] is not None
        ]
        if taken:
            raise XlfishError(
                f"The table {name} has to grow over this cell, which is not empty. Move what it holds away "
                "from under the table.",
                str(taken[0]),
            )

    def replace_anywhere(self, name: str, rows: Rows, beside: str = "") -> None:
        """Queue new contents for one of our own side-by-side blocks, moving it along if it has widened.

        One that the workbook lacks is added to the sheet of the name `beside`.
        """
        old = self.queued_area(name) if self.has(name) or not beside else self.area(beside)._replace(width=0)
        new = old._replace(height=len(rows), width=len(rows[0]))
        if new == old and self.queued_rows(old) == rows:
            return
        if new.width > old.width:
            others = [*self.book.names().values(), *self._moves.values()]
            edge = max(other.columns[-1] for other in others if other and other.sheet == old.sheet)
            if edge + new.width > MOST_COLUMNS:
                raise XlfishError(f"The sheet {old.sheet} is full. Rebuild the workbook.")
            new = new._replace(column=edge + 1)
        if new != old:
            self.edit(old, [[None] * old.width] * old.height)
            self._moves[name] = new
        self.edit(new, rows)

    def check_unprotected(self, sheets: Sequence[str]) -> None:
        for sheet in dict.fromkeys(sheets):
            if self.book.is_protected(sheet):
                raise XlfishError(
                    f"The sheet {sheet} is protected, so xlfish cannot write to it. "
                    "Choose Review > Unprotect Sheet there, and run again."
                )

    def _check_unfiltered(self, sheets: Sequence[str]) -> None:
        for sheet in dict.fromkeys(sheets):
            if self.book.is_filtered(sheet):
                raise XlfishError(
                    f"A filter hides rows of the sheet {sheet}, so xlfish cannot write to it safely. "
                    "Choose Data > Clear there, and run again."
                )

    def commit(self) -> None:
        writes, moves = self._writes, self._moves
        self._writes, self._moves = [], {}
        self.check_unprotected([area.sheet for area, _ in writes])
        self._check_unfiltered([area.sheet for area, _ in writes if area.height > 1])
        self.book.apply(writes, moves)


def _rectangles(corner: Area, edits: Edits) -> Iterator[tuple[Area, Rows]]:
    """Cover the cells to be written with few blocks, since each is a call to Excel."""

    def pattern(row: Sequence[Cell | EllipsisType]) -> tuple[bool, ...]:
        return tuple(cell is not ... for cell in row) if ... in row else (True,) * len(row)

    down = 0
    for written, group in groupby(edits, pattern):
        rows, right = list(group), 0
        for is_written, run in groupby(written):
            width = len(list(run))
            if is_written:
                block = [_finite(row[right : right + width]) for row in rows]
                yield corner.part(down, right, len(rows), width), block
            right += width
        down += len(rows)


def _finite(row: Sequence[Cell | EllipsisType]) -> list[Cell]:
    """The row as plain floats, text and blanks."""
    if set(map(type, row)) == {float} and math.isfinite(sum(row)):  # type: ignore[arg-type]
        return list(row)  # type: ignore[arg-type]
    return [
        cell if (type(cell) is float and math.isfinite(cell)) or (type(cell) is str and cell) else _plain(cell)
        for cell in row
    ]


def _plain(cell: Cell | EllipsisType) -> Cell:
    if isinstance(cell, (float, int)) and not isinstance(cell, bool):
        return float(cell) if math.isfinite(cell) else None
    return None if cell is ... or cell == "" else cell
