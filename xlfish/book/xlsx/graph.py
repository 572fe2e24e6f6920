"""Which formulas read which cells."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache, cached_property

from xlfish.book.xlsx.formulas import Inspector
from xlfish.book.xlsx.worksheet import Formula
from xlfish.cells import Area


def _cells(area: Area) -> Iterator[tuple[str, int, int]]:
    return ((area.sheet, row, column) for row in area.rows for column in area.columns)


class Graph:
    """It is only worked out for a workbook with doubtful formulas."""

    def __init__(self, inspector: Inspector, formulas: Sequence[Formula]) -> None:
        self._inspector, self._formulas, self._precedents = inspector, formulas, cache(inspector.precedents)

    @cached_property
    def _by_sheet(self) -> dict[str, list[Formula]]:
        found = defaultdict(list)
        for formula in self._formulas:
            found[formula.area.sheet].append(formula)
        return found

    @cached_property
    def _sheets_read(self) -> dict[str, set[str] | None]:
        """By the formulas of each sheet; None if they may read any."""
        inspector = self._inspector
        return {
            sheet: None if inspector.doubtful(own) else {sheet, *inspector.sheets_read(own)}
            for sheet, own in self._by_sheet.items()
        }

    def behind(self, formulas: Collection[Formula]) -> "Graph":
        """The part that these rest on, sheet by sheet. It is often small."""
        sheets = list({formula.area.sheet for formula in formulas})
        for sheet in sheets:
            if (read := self._sheets_read.get(sheet, set())) is None:
                areas = [self._precedents(formula) for formula in self._by_sheet[sheet]]
                if any(some is None for some in areas):
                    return self
                read = {area.sheet for some in areas for area in some or ()}
            sheets += read.difference(sheets)
        part = Graph(self._inspector, [formula for formula in self._formulas if formula.area.sheet in sheets])
        part._precedents = self._precedents
        return part

    def _reads(self, formula: Formula, blocks: Mapping[str, Sequence[Area]], cells: set[tuple[str, int, int]]) -> bool:
        areas = self._precedents(formula)
        if areas is None:
            return bool(blocks or cells)
        for area in areas:
            if any(area.overlaps(block) for block in blocks.get(area.sheet, ())):
                return True
            if area.height * area.width <= len(cells):
                if not cells.isdisjoint(_cells(area)):
                    return True
            elif any(area.overlaps(Area(*cell)) for cell in cells):
                return True
        return False

    def dependents(self, changed: Sequence[Area]) -> set[Formula]:
        """The formulas that read these cells, directly or through other formulas."""
        blocks: dict[str, list[Area]] = {}
        for area in (area for area in changed if area.height * area.width > 1):
            blocks.setdefault(area.sheet, []).append(area)
        touched = {area.sheet for area in changed}
        cells = {area[:3] for area in changed if area.height * area.width == 1}
        found: set[Formula] = set()
        while blocks or cells:
            before = len(found)
            for sheet, read in self._sheets_read.items():
                for formula in self._by_sheet[sheet] if read is None or read & touched else ():
                    if formula not in found and self._reads(formula, blocks, cells):
                        found.add(formula)
                        touched.add(sheet)
                        cells.update(_cells(formula.area))
            if len(found) == before:
                break
            blocks = {}
        return found

    def sources(self, formulas: Sequence[Formula]) -> set[Formula]:
        """Those that read none of the others; all of them if they form a circle."""
        cells = {cell for formula in formulas for cell in _cells(formula.area)}
        if len(formulas) == len(self._formulas):
            return set(formulas)
        return {formula for formula in formulas if not self._reads(formula, {}, cells)} or set(formulas)
