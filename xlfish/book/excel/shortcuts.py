"""Many answers in one call, from the add-in's XlfishBook.bas.

An answer that does not arrive whole is not used, and the caller then asks Excel piece by piece.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from xlfish import ADDIN_NAME
from xlfish.book.excel.systems import Extent, as_rows
from xlfish.cells import Area
from xlfish.report import XlfishError

MORE, END = "\n>", "\n."  # how a page of text ends


class Outline(NamedTuple):
    names: dict[str, str]
    extents: dict[str, Extent]
    protected: set[str]
    filtered: set[str]


class Shortcuts:
    def __init__(self, app: Any, book: str) -> None:
        self._app, self._book = app, book

    def _ask(self, macro: str, *arguments: Any) -> Any:
        try:
            return self._app.macro(f"{ADDIN_NAME}!{macro}")(self._book, *arguments)
        except Exception:  # an older add-in, or macros that are blocked; any other cause will show again
            return None

    def _lines(self, macro: str) -> list[list[str]] | None:
        text, page = "", MORE
        while page.endswith(MORE):
            page = self._ask(macro, bool(text))
            if not (isinstance(page, str) and page.endswith((MORE, END))):
                return None
            text += page[:-2]
        return [line.split("\t") for line in text.split("\n") if line]

    def merged(self) -> list[Area] | None:
        if (lines := self._lines("XlfishMerged")) is None:
            return None
        return [area._replace(sheet=sheet) for sheet, address in lines if (area := Area.parse(f"x!{address}"))]

    def outline(self) -> Outline | None:
        if (lines := self._lines("XlfishOutline")) is None:
            return None
        outline = Outline({}, {}, set(), set())
        for kind, name, *rest in lines:
            if kind == "name":
                outline.names[name.lower()] = rest[0]
                continue
            height, width, formula_height, is_hidden, is_protected, is_filtered = map(int, rest)
            outline.extents[name] = Extent(height, width, formula_height, bool(is_hidden))
            if is_protected:
                outline.protected.add(name)
            if is_filtered:
                outline.filtered.add(name)
        return outline

    def cells(self, area: Area, are_formulas: bool) -> list[list[Any]] | None:
        """Only on Windows. The block comes inside an array of one, which a conversion for cells would refuse."""
        answer = self._ask("XlfishCells", area.sheet, area.a1(), are_formulas)
        with suppress(XlfishError):
            return as_rows(answer[0], area) if isinstance(answer, list | tuple) and len(answer) == 1 else None
        return None

    def save_copy(self, path: str) -> None:
        self._ask("XlfishSaveCopy", path)

    def change(self, cleared: Sequence[Area], moves: Mapping[str, Area]) -> bool:
        """Clear these cells, and then move these names."""
        changes = [*(("", area) for area in cleared), *moves.items()]
        lines = "".join(f"{area.sheet}\t{area.a1()}\t{name}\n" for name, area in changes)
        return bool(self._ask("XlfishChange", f"{lines}.") == len(changes))
