"""A Book whose writes can be taken back, since Python's writes clear Excel's own undo."""

from collections.abc import Mapping, Sequence

from xlfish.book.protocol import Book, Writes
from xlfish.cells import Area, Cell, Rows


class Undoable:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._overwritten: list[tuple[Area, Rows]] = []

    def names(self) -> Mapping[str, Area | None]:
        return self._book.names()

    def read(self, area: Area) -> list[list[Cell]]:
        return self._book.read(area)

    def formulas(self, area: Area) -> list[Area]:
        return self._book.formulas(area)

    def formula(self, cell: Area) -> str:
        return self._book.formula(cell)

    def is_protected(self, sheet: str) -> bool:
        return self._book.is_protected(sheet)

    def is_filtered(self, sheet: str) -> bool:
        return self._book.is_filtered(sheet)

    def is_hidden(self, sheet: str) -> bool:
        return self._book.is_hidden(sheet)

    def set_hidden(self, sheets: Sequence[str], is_hidden: bool) -> None:
        raise NotImplementedError("only values can be taken back")

    def to_bytes(self) -> bytes:
        return self._book.to_bytes()

    def apply(self, writes: Writes, moves: Mapping[str, Area]) -> None:
        if moves:
            raise NotImplementedError("only values can be taken back")
        self._overwritten += [(area, self._book.read(area)) for area, _ in writes]
        self._book.apply(writes, {})

    def undo(self) -> None:
        self._book.apply(self._overwritten[::-1], {})
        self._overwritten = []
