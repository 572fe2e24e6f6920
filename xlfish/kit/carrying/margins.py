"""Finding room on the new sheets for what the user had beside our tables: on the same rows, and over nothing."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import pairwise

from xlfish.book.xlsx.drawings import drawn_on
from xlfish.cells import MOST_ROWS, Area
from xlfish.kit.carrying.moves import Moves
from xlfish.kit.carrying.regions import NamedPair, Pair

FARTHEST = 400  # columns that are tried


def clusters(cells: Collection[Area]) -> Iterator[list[Area]]:
    """Cells that touch stay together, so that the user's own ranges hold."""
    left = set(cells)
    for first in sorted(cells):
        if first in left:
            left.remove(first)
            found = [first]
            for cell in found:
                near = left.intersection(cell.part(down, right) for down in (-1, 0, 1) for right in (-1, 0, 1))
                left -= near
                found += near
            yield sorted(found)


def _distance(at: int, span: range) -> int:
    return max(span.start - at, at - span[-1], 0)


class Margins:
    def __init__(self, moves: Moves) -> None:
        self._moves, self._new, self._used = moves, moves.new, set[Area]()
        self._taken = cache(self._taken_on)

    def _taken_on(self, sheet: str) -> list[Area]:
        """Tables that grow keep all the rows under them."""
        tables = [
            one.area._replace(height=MOST_ROWS) if one.grows or (one.table and one.table.is_open) else one.area
            for one in self._new.regions_on(sheet)
        ]
        return [*tables, *self._new.book.sheet(sheet).merged, *(one.area for one in drawn_on(self._new.book, sheet))]

    def _is_free(self, area: Area) -> bool:
        is_taken = area in self._used or any(area.overlaps(other) for other in self._taken(area.sheet))
        return not is_taken and next(self._new.book.filled(area), None) is None

    def _anchor(self, cell: Area) -> Pair | None:
        """The nearest table on its row; or else above it; or else below."""

        def remoteness(pair: Pair) -> tuple[int, int]:
            area = pair.old.area
            down = _distance(cell.row, area.rows) * (1 if cell.row > area.row else 2)
            return down, _distance(cell.column, area.columns) * (1 if cell.column > area.column else 4)

        pairs = self._moves.pairs_on(cell.sheet)
        usable = [one for one in pairs if one.new.area.sheet not in self._new.machinery and one.rows and one.columns]
        return min(usable, key=remoteness, default=None)

    def beside(self, cell: Area) -> Area | None:
        """Where it would be, if that is free. None if its sheet is gone."""
        if not (pair := self._anchor(cell)):
            sheet = self._new.book.title_of(cell.sheet)
            return cell._replace(sheet=sheet) if sheet in self._new.sheets else None
        old, new = pair.old.area, pair.new.area
        if cell.row > old.rows[-1] and new.height > 1:
            row = new.rows[-1] + cell.row - old.rows[-1]
        else:
            near = cell.row if cell.row in pair.rows else min(pair.rows, key=lambda row: abs(row - cell.row))
            row = pair.rows[near] + cell.row - near
        edge = -1 if cell.column > old.columns[-1] else 0
        return Area(new.sheet, max(row, 1), max(new.columns[edge] + cell.column - old.columns[edge], 1))

    def unsettled_row(self, cell: Area) -> str:
        """What the row beside it is called, if the next run may put another there."""
        pair = self._anchor(cell)
        if not (isinstance(pair, NamedPair) and pair.is_unsettled(cell.row)):
            return ""
        level = [one for one in self._moves.old.regions_on(cell.sheet) if one.key_columns and cell.row in one.area.rows]
        return (pair.old if pair.old.key_columns or not level else level[0]).called(cell.row) or str(cell.row)

    def shown(self, cell: Area) -> Area:
        """A table's own headings may be hidden, under a row that has them in words."""
        is_hidden = cell.row > 1 and self._new.book.sheet(cell.sheet).is_hidden(cell.row)
        return cell.part(-1, 0) if is_hidden else cell

    def place(self, cells: Sequence[Area], is_rigid: bool = False) -> dict[Area, Area]:
        """One cluster. Each row follows its own year, if they can all do so in order."""
        if not (corner := self.beside(cells[0])):
            return {}
        rows = {row: corner.row + row - cells[0].row for row in sorted({cell.row for cell in cells})}
        if not is_rigid and (pair := self._anchor(cells[len(cells) // 2])) and pair.new.area.sheet == corner.sheet:
            own = dict(rows)
            for before, row in pairwise([0, *rows]):
                own[row] = pair.rows.get(row) or (own[before] + row - before if before else rows[row])
            own[cells[0].row] = self.shown(corner._replace(row=own[cells[0].row])).row
            rows = own if all(a < b for a, b in pairwise(own.values())) else rows
        for right in range(FARTHEST):
            shift = max(corner.column - cells[0].column, 1 - min(cell.column for cell in cells)) + right
            found = {cell: Area(corner.sheet, rows[cell.row], cell.column + shift) for cell in cells}
            if all(map(self._is_free, found.values())):
                self._used.update(found.values())
                return found
        return {}

    def room_for(self, area: Area) -> Area | None:
        """For a chart or a picture. One that lay over our cells, such as an arrow, stays over them."""
        corner = area.part(0, 0)
        is_over = any(one.area.overlaps(area) for one in self._moves.old.regions_on(area.sheet))
        if not (to := self._moves.counterpart(corner) or self.beside(corner)):
            return None
        if is_over or next(self._moves.old.book.filled(area), None):
            return to
        tried = (to.part(0, right, area.height, area.width) for right in range(FARTHEST))
        return next((one.part(0, 0) for one in tried if self._is_free(one)), to)
