"""The arithmetic of the formulas in `watches`, for a workbook that is a file."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlfish.book.xlsx.package import Package
from xlfish.book.xlsx.watches import FILLED, LENGTHS, LONGEST, NUMBERS, ROW_STEP, TYPED_OVER, Watch, recognised
from xlfish.book.xlsx.worksheet import Formula
from xlfish.cells import Area, Cell, CellError, as_text, column_of


class _Column:
    def __init__(self, cells: Sequence[Cell]) -> None:
        self.cells = cells
        self.weights = ((np.arange(len(cells)) + 5000) ** 2 % 32749 + 1).astype(float)

    @cached_property
    def _distinct(self) -> tuple[list[Cell], NDArray[np.float64]]:
        """Each distinct cell, and the weight of all its rows."""
        number = {cell: at for at, cell in enumerate(dict.fromkeys(self.cells))}
        which = np.fromiter(map(number.__getitem__, self.cells), np.int64, len(self.cells))
        return list(number), np.bincount(which, self.weights).astype(float)

    def weighed(self, worth: Callable[[Cell], float]) -> float:
        cells, weights = self._distinct
        return float(weights @ np.array(list(map(worth, cells)), dtype=float))

    def result(self, template: str, n: int) -> float:
        if CellError in map(type, self._distinct[0]):
            return -1
        if template == NUMBERS:
            return self.weighed(lambda cell: cell if isinstance(cell, float) else 0)
        if template == LENGTHS:
            return self.weighed(lambda cell: 1 + len(cell) if isinstance(cell, str) else cell is not None)
        if template == LONGEST:
            return max(len(as_text(cell)) for cell in self._distinct[0])
        return self.weighed(lambda cell: ord(cell[n - 1]) - 32 if isinstance(cell, str) and len(cell) >= n else 0)


class Watches:
    """Those of one workbook."""

    def __init__(self, package: Package) -> None:
        self._package = package
        self._sums: dict[Area, dict[Watch, float]] = defaultdict(dict)

    @cached_property
    def formulas(self) -> dict[Formula, Watch]:
        """Column by column, as they are built: so a cell comes after the one that it reads, and a table's together."""
        sheets = (self._package.sheet(name) for name in self._package.sheet_names)
        found = ((formula, recognised(formula.text)) for sheet in sheets for formula in sheet.formulas.values())
        watches = {formula: watch for formula, watch in found if watch}
        return dict(sorted(watches.items(), key=lambda pair: (pair[0].area.sheet, pair[0].area.column)))

    def store(self, changed: Sequence[Area]) -> list[Area]:
        """Store each one's result. Returns those whose result is new."""
        package, new = self._package, []
        names = {name: text for name, text, is_local in package.definitions if not is_local}
        areas = {
            cells: package.area(names.get(cells.lower(), cells)) for cells in {w.cells for w in self.formulas.values()}
        }
        columns = [area for cells, area in areas.items() if area and cells.lower() in names]
        for area in columns:  # the sums of the others are kept, since reading a long table takes a second
            if package.sheet(area.sheet).formula_cells(area) or any(map(area.overlaps, changed)):
                self._sums.pop(area, None)
        read: dict[Area, _Column] = {}
        for formula, watch in self.formulas.items():
            sheet, block = package.sheet(formula.area.sheet), areas[watch.cells]
            since = sheet.value(*watch.since) if watch.since else None
            if watch.template == TYPED_OVER:
                result = self._typed_over(block, watch.n) if block else 0.0
            elif since is None or (isinstance(since, float) and since < watch.n):
                result = 0.0
            elif block is None:
                result = -1.0
            else:
                if watch not in self._sums[block]:
                    read = read if block in read else self._read(block, columns)
                    self._sums[block][watch] = float(read[block].result(watch.template, watch.n))
                result = self._sums[block][watch]
            if sheet.value(formula.area.row, formula.area.column) != result:
                sheet.set(formula.area.row, formula.area.column, result)
                new.append(formula.area)
        return new

    def _read(self, area: Area, columns: Sequence[Area]) -> dict[Area, _Column]:
        """This column and those beside it, since a row is parsed whole."""
        beside = [area, *(one for one in columns if (one.sheet, one.rows) == (area.sheet, area.rows))]
        block = area.around(beside)
        rows = self._package.sheet(area.sheet).values(block)
        return {one: _Column(column_of(rows, one.column - block.column)) for one in beside}

    def _typed_over(self, area: Area, formulas: int) -> float:
        sheet = self._package.sheet(area.sheet)
        if len(found := sheet.formula_cells(area)) >= formulas:
            return 0.0
        others = {(row, column) for row in area.rows for column in area.columns} - {cell[1:3] for cell in found}
        places = (
            (0 if sheet.value(row, column) is None else FILLED) + row * ROW_STEP + column for row, column in others
        )
        return float(max(places, default=0))
