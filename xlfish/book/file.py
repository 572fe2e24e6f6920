"""The Book that is a file. Changes stay in memory until it is saved."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from xlfish.book import disk
from xlfish.book.protocol import Writes
from xlfish.book.xlsx import row_heights
from xlfish.book.xlsx.formulas import spelt_out
from xlfish.book.xlsx.package import Package
from xlfish.cells import UNCALCULATED, Area, Cell, Rows

if TYPE_CHECKING:  # numpy must not be imported before the command line has set it up
    from xlfish.book.xlsx.watch_results import Watches

FunctionLoader = Callable[[], Mapping[str, Callable[..., list[list[Cell]]]]]
"""Gives the add-in's worksheet functions. It is called only for a workbook that uses them."""


class FileBook:
    def __init__(self, data: bytes, label: str = "The workbook", functions: FunctionLoader = dict) -> None:
        self.original, self._functions = data, functions
        self._package = Package(data, label)
        self._names = {name: self._package.area(text) for name, text, local in self._package.definitions if not local}
        self._changed: list[Area] = []
        self._is_current = False  # whoever saved the file may not have calculated it
        self._uncalculated: list[Area] = []

    @classmethod
    def open(cls, path: Path, functions: FunctionLoader = dict) -> "FileBook":
        return cls(disk.load(path), path.name, functions)

    def as_stored(self) -> "FileBook":
        """To be read with the results that its formulas have stored, whether or not they are up to date."""
        self._is_current = True
        return self

    def note_changes(self, areas: Sequence[Area]) -> None:
        """These cells no longer hold what the stored results were made from."""
        self._changed += areas
        self._is_current = False

    def names(self) -> Mapping[str, Area | None]:
        return self._names

    def read(self, area: Area) -> list[list[Cell]]:
        if not self.formulas(area):
            return self._package.sheet(area.sheet).values(area)
        lost = [block for block in self.uncalculated() if block.overlaps(area)]
        rows = self._package.sheet(area.sheet).values(area)
        for cell in self.formulas(area) if lost else ():
            if any(cell.overlaps(block) for block in lost):
                rows[cell.row - area.row][cell.column - area.column] = UNCALCULATED
        return rows

    def formulas(self, area: Area) -> list[Area]:
        return self._package.sheet(area.sheet).formula_cells(area)

    def formula(self, cell: Area) -> str:
        found = self._package.sheet(cell.sheet).formulas.get((cell.row, cell.column))
        return spelt_out(found)[1:] if found else ""

    def is_protected(self, sheet: str) -> bool:
        return self._package.sheet(sheet).is_protected

    def is_filtered(self, sheet: str) -> bool:
        return False  # in a file, a hidden row is written like any other

    def is_hidden(self, sheet: str) -> bool:
        return self._package.is_hidden(sheet)

    def set_hidden(self, sheets: Sequence[str], is_hidden: bool) -> None:
        self._package.set_hidden(sheets, is_hidden)

    def write(self, area: Area, rows: Rows) -> None:
        self._package.sheet(area.sheet).write(area, rows)
        if area.height * area.width <= row_heights.MOST_CELLS and float not in map(type, rows[-1][-1:]):
            self._package.sheet(area.sheet).fit_rows(area, self._package.wrapping_styles)
        self._changed.append(area)
        self._is_current = False

    def apply(self, writes: Writes, moves: Mapping[str, Area]) -> None:
        for area, rows in writes:
            self.write(area, rows)
        for name, area in moves.items():
            self._package.redefine(name, area)
            self._names[name] = area
            self._changed.append(area)
            self._is_current = False

    @cached_property
    def _watches(self) -> "Watches":
        from xlfish.book.xlsx.watch_results import Watches

        return Watches(self._package)

    def uncalculated(self) -> list[Area]:
        """Recalculate if need be, and list the formulas that only Excel can bring up to date."""
        if not self._is_current:
            from xlfish.book.xlsx.recalculate import recalculate

            self._uncalculated = recalculate(self._package, self._watches, self._changed, self._functions)
            self._changed, self._is_current = [], True
        return self._uncalculated

    def to_bytes(self) -> bytes:
        self.uncalculated()
        return self._package.to_bytes()
