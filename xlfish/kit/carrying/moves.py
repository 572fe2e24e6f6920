"""Where each cell and range of our old sheets is in the new workbook."""

from collections.abc import Callable, Collection, Sequence
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

from xlfish.book.xlsx.formulas import outlines
from xlfish.book.xlsx.references import Reference, rewritten, shifted
from xlfish.book.xlsx.worksheet import Formula
from xlfish.cells import MOST_COLUMNS, MOST_ROWS, Area
from xlfish.kit.carrying.blocks import Block, BlockPair, blocks_on, paired
from xlfish.kit.carrying.owners import Side
from xlfish.kit.carrying.regions import NamedPair, Pair

MODELS = ("stam", "statespace")  # whose names differ only in their prefix


class Moved(NamedTuple):
    area: Area
    takes_in_more: bool = False  # new rows or columns have come between its own


class Moves:
    def __init__(self, old: Side, new: Side, awaits_year: bool, yearly: Collection[str] = ()) -> None:
        """`awaits_year` says that the new workbook is for more years, even if it does not have them yet.

        `yearly` are the settings that hold for one year alone.
        """
        self.old, self.new, self.yearly = old, new, yearly
        self.placed: dict[Area, Area] = {}  # the user's own cells on our sheets
        twins = {name: twin for name in old.regions if (twin := self.name(name)) in new.regions}
        inputs = [(old.regions[name], new.regions[twin]) for name, twin in twins.items() if old.regions[name].table]
        self.is_resized = awaits_year or any(
            one.name.role == "input" and one.area[3:] != other.area[3:] for one, other in inputs
        )
        spans = [(old.regions[name], new.regions[twin]) for name, twin in twins.items() if name.endswith("_years")]
        self.has_other_years = awaits_year or any(
            one.name.role == "input" and one.cells[0][-1] != other.cells[0][-1] for one, other in spans if not one.table
        )
        self.is_resized |= self.has_other_years
        self.named = {name: NamedPair(old.regions[name], new.regions[twins[name]], self.is_resized) for name in twins}
        self.pairs_on, self.area = cache(self._pairs_on), cache(self._area)
        self._new_formulas = cache(self._formulas_like)

    def name(self, name: str) -> str:
        """One of ours, as the new workbook has it; empty if it does not."""
        prefix, _, rest = name.lower().partition("_")
        twins = [f"{model}_{rest}" for model in MODELS if prefix in MODELS]
        return next((one for one in (name.lower(), *twins) if one in self.new.names), "")

    @cached_property
    def is_same_model(self) -> bool:
        return all(pair.new.name.name == name for name, pair in self.named.items())

    @cached_property
    def blocks(self) -> list[BlockPair]:
        return paired(_blocks(self.old), _blocks(self.new), self.is_same_model, self.has_other_years)

    def _pairs_on(self, sheet: str) -> Sequence[Pair]:
        named = [pair for pair in self.named.values() if pair.old.area.sheet == sheet]
        has_blocks = sheet in self.old.sheets and not self.old.cells_on(sheet).ours.isdisjoint(self._formulas(sheet))
        return [*named, *(pair for pair in (self.blocks if has_blocks else ()) if pair.old.sheet == sheet)]

    def _formulas(self, sheet: str) -> Sequence[tuple[int, int]]:
        return list(self.old.book.sheet(sheet).formulas)

    def named_pair(self, area: Area) -> NamedPair | None:
        """The one that holds all of it."""
        found = (pair for pair in self.named.values() if pair.old.area.overlaps(area))
        return next((pair for pair in found if pair.old.area.around([area]) == pair.old.area), None)

    def counterpart(self, cell: Area) -> Area | None:
        """Of a cell in one of our tables or blocks."""
        if (named := self.named_pair(cell)) and cell.column in named.old.columns.values():
            return named.cell(cell)
        blocks = [pair for pair in self.pairs_on(cell.sheet) if isinstance(pair, BlockPair)]
        own = [pair for pair in blocks if cell[1:3] in pair.old.formulas] or blocks
        return next((found for pair in own if (found := pair.cell(cell))), None)

    def cell(self, cell: Area) -> Area | None:
        return self.placed.get(cell) or self.counterpart(cell) or self._same_formula(cell) or self._same_words(cell)

    def _same_formula(self, cell: Area) -> Area | None:
        """For a block that has been laid out anew: the one formula of ours that does the same with the same data."""
        formula = self.old.book.sheet(cell.sheet).formulas.get((cell.row, cell.column))
        if not (formula and cell.sheet in self.old.sheets and cell[1:3] in self.old.cells_on(cell.sheet).ours):
            return None
        text = _spelt(formula, lambda area: self.counterpart(area) if area[3:] == (1, 1) else None)
        found = self._new_formulas(*outlines([formula.text])).get(text, [])
        return found[0] if len(found) == 1 and "!" in text and self.is_same_model else None

    def _formulas_like(self, outline: str) -> dict[str, list[Area]]:
        found: dict[str, list[Area]] = {}
        for sheet in (sheet for sheet in self.new.sheets if sheet not in self.new.machinery):
            formulas = list(self.new.book.sheet(sheet).formulas.values())
            for formula, code in zip(formulas, outlines([one.text for one in formulas]), strict=False):
                if code == outline:
                    found.setdefault(_spelt(formula, lambda area: area), []).append(formula.area)
        return found

    @cached_property
    def _words(self) -> dict[object, list[Area]]:
        found: dict[object, list[Area]] = {}
        for name in self.new.sheets:
            sheet = self.new.book.sheet(name)
            for spot in () if name in self.new.machinery else self.new.cells_on(name).loose:
                if spot not in sheet.formulas and isinstance(value := sheet.value(*spot), str):
                    found.setdefault(value, []).append(Area(name, *spot))
        return found

    def _same_words(self, cell: Area) -> Area | None:
        """For a title or a label."""
        if cell.sheet not in self.old.sheets or cell[1:3] not in self.old.cells_on(cell.sheet).ours:
            return None
        found = self._words.get(self.old.book.sheet(cell.sheet).value(cell.row, cell.column), [])
        found = [one for one in found if one.sheet == cell.sheet] or found
        return found[0] if len(found) == 1 else None

    def _area(self, area: Area) -> Moved | None:
        """None unless its data are still one range, in the same order and among no others."""
        if area.height == area.width == 1:
            return Moved(found) if (found := self.cell(area)) else None
        if (pair := self.named_pair(area)) and pair.old.is_all_ours and all(row in pair.rows for row in area.rows):
            if not all(column in pair.columns for column in area.columns):
                return None
            rows, columns = (
                {at: axis[at] for at in span} for axis, span in ((pair.rows, area.rows), (pair.columns, area.columns))
            )
            return _spanned(area, pair.new.area.sheet, rows, columns)
        return self._cell_by_cell(area)

    def _cell_by_cell(self, area: Area) -> Moved | None:
        rows, columns, targets = dict[int, int](), dict[int, int](), set[Area]()
        sheet, ours = self.old.book.sheet(area.sheet), self.old.cells_on(area.sheet).ours
        for cell in self.old.book.filled(area):
            to = self.placed.get(cell) or self.counterpart(cell) or self._same_formula(cell)
            is_text = cell[1:3] not in sheet.formulas and isinstance(sheet.value(cell.row, cell.column), str)
            if to is None and ((is_text and cell[1:3] in ours) or (area.height == MOST_ROWS and self._lost_row(cell))):
                continue
            if to is None or (rows.setdefault(cell.row, to.row), columns.setdefault(cell.column, to.column)) != to[1:3]:
                return None
            targets.add(to)
        if len({to.sheet for to in targets}) != 1 or not (tight := _spanned(area, min(targets).sheet, rows, columns)):
            return None
        homes = [pair.new.area for pair in self.pairs_on(area.sheet) if pair.old.area.overlaps(area)]
        for found in (_with_margins(area, tight.area, rows, columns), tight.area):
            others = [cell for cell in self.new.book.filled(found) if cell not in targets and self._is_number(cell)]
            if all(any(cell.overlaps(home) for home in homes) for cell in others):
                is_whole = found.height == MOST_ROWS or found.width == MOST_COLUMNS
                is_aligned = (
                    found is not tight.area or (min(rows), min(columns)) == area[1:3] or area.height == MOST_ROWS
                )
                return Moved(found, tight.takes_in_more and not is_whole) if is_aligned else None
        return None

    def _lost_row(self, cell: Area) -> bool:
        """Its column is still there."""
        pairs = [pair for pair in self.pairs_on(cell.sheet) if pair.old.area.overlaps(cell)]
        return any(cell.column in pair.columns and cell.row not in pair.rows for pair in pairs)

    def _is_number(self, cell: Area) -> bool:
        sheet = self.new.book.sheet(cell.sheet)
        return isinstance(sheet.value(cell.row, cell.column), float)


def _spelt(formula: Formula, follow: Callable[[Area], Area | None]) -> str:
    """With each reference followed, and in full."""

    def change(one: object) -> str | None:
        if not isinstance(one, Reference):
            return None
        return str(follow(one.area._replace(sheet=one.area.sheet or formula.area.sheet)))

    return rewritten(shifted(formula.text, *formula.shift), change)


def _blocks(side: Side) -> list[Block]:
    return [block for sheet in side.sheets if sheet not in side.machinery for block in blocks_on(side, sheet)]


def _spanned(area: Area, sheet: str, rows: dict[int, int], columns: dict[int, int]) -> Moved | None:
    """Columns must keep their distances, since lookups count them."""
    down, across = sorted(rows.items()), sorted(columns.items())
    if any(a[1] >= b[1] for a, b in pairwise(down)) or len({to - at for at, to in across}) > 1:
        return None
    found = Area(sheet, down[0][1], across[0][1]).around([Area(sheet, down[-1][1], across[-1][1])])
    return Moved(found, found.height != down[-1][0] - down[0][0] + 1)


def _with_margins(area: Area, tight: Area, rows: dict[int, int], columns: dict[int, int]) -> Area:
    """With as many empty cells around it as the old range had."""
    top, left = tight.row - (min(rows) - area.row), tight.column - (min(columns) - area.column)
    bottom, right = tight.rows[-1] + area.rows[-1] - max(rows), tight.columns[-1] + area.columns[-1] - max(columns)
    top, bottom = (1, MOST_ROWS) if area.height == MOST_ROWS else (max(top, 1), min(bottom, MOST_ROWS))
    left, right = (1, MOST_COLUMNS) if area.width == MOST_COLUMNS else (max(left, 1), min(right, MOST_COLUMNS))
    return Area(tight.sheet, top, left, bottom - top + 1, right - left + 1)
