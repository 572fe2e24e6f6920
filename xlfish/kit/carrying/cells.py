"""The user's cells and formats on our sheets."""

from collections.abc import Iterator

from xlfish.book.xlsx.editing import with_style
from xlfish.book.xlsx.grafting import Graft
from xlfish.book.xlsx.references import shifted
from xlfish.book.xlsx.text import tag_of
from xlfish.cells import MOST_COLUMNS, MOST_ROWS, UNCALCULATED, Area, Cell, as_text
from xlfish.kit.carrying.earlier_notes import noted_cells
from xlfish.kit.carrying.excel_tables import ExcelTable
from xlfish.kit.carrying.losses import Losses
from xlfish.kit.carrying.margins import Margins, clusters
from xlfish.kit.carrying.moves import Moves
from xlfish.kit.carrying.regions import NamedPair, spelt
from xlfish.kit.importing import next_year


def is_same(one: Cell, other: Cell) -> bool:
    """As a reader of inputs takes them."""
    return next_year.is_same(one, other) or spelt(one) == spelt(other) or {spelt(one), spelt(other)} == {"", "na"}


class OwnCells:
    """First `place` them all, so that formulas can follow them, and then `write`."""

    def __init__(self, moves: Moves, margins: Margins, losses: Losses) -> None:
        self._moves, self._margins, self._losses = moves, margins, losses
        self._old, self._new = moves.old, moves.new
        self.in_inputs: dict[Area, Area] = {}  # formulas

    def _content(self, cell: Area) -> Cell:
        sheet = self._old.book.sheet(cell.sheet)
        formula = sheet.formulas.get((cell.row, cell.column))
        return f"={shifted(formula.text, *formula.shift)}" if formula else sheet.value(cell.row, cell.column)

    def _has_formula(self, cell: Area | None) -> bool:
        return cell is not None and cell[1:3] in self._new.book.sheet(cell.sheet).formulas

    def _typed_over(self, cell: Area) -> None:
        self._losses.add(cell, "This was typed over a formula of ours, which is now back.", self._content(cell))

    def place(self, sheet: str, tables: list[ExcelTable]) -> None:
        cells, noted, loose = self._old.cells_on(sheet), noted_cells(self._old.book, sheet), set[Area]()
        for cell in (Area(sheet, *spot) for spot in cells.theirs if spot not in noted):
            if self._has_formula(self._moves.counterpart(cell)):
                self._typed_over(cell)
            else:
                loose.add(cell)
        whole = [*(table.area for table in tables), *self._old.book.sheet(sheet).merged]
        whole += [one.area for one in self._old.book.sheet(sheet).formulas.values() if one.is_array]
        whole = [area for area in whole if area.part(0, 0) in loose and not self._moves.named_pair(area.part(1, 0))]
        loose |= {
            area.part(down, right) for area in whole for down in range(area.height) for right in range(area.width)
        }
        blank = [Area(sheet, *spot) for spot in cells.restyled if spot not in cells.named and spot not in cells.ours]
        loose |= {cell for cell in blank if self._old.book.look(cell).fill and self._content(cell) is None}
        for cluster in clusters(loose):
            is_rigid = any(area.part(0, 0) in cluster for area in whole if area.height > 1)
            self._moves.placed |= (placed := self._margins.place(cluster, is_rigid))
            for cell in (cell for cell in cluster if not placed and self._content(cell) is not None):
                self._losses.add(cell, "The new workbook has no such sheet.", self._content(cell))
            for cell, to in placed.items():
                if self._content(cell) is not None and (row := self._margins.unsettled_row(cell)):
                    text = f'This was beside the row "{row}". It is at {to}, where the next run may put another row.'
                    self._losses.add(cell, text, self._content(cell))

    def list_remarks(self, sheet: str) -> None:
        """On a sheet that has no successor."""
        page, ours = self._old.book.sheet(sheet), self._old.lists.get(sheet)
        for cell in self._old.book.filled(Area(sheet, 1, 1, MOST_ROWS, MOST_COLUMNS)):
            value, is_formula = page.value(cell.row, cell.column), cell[1:3] in page.formulas
            if (
                not any(cell.overlaps(area) for area in ours)
                if ours
                else isinstance(value, str) and not is_formula and not self._old.wrote(value)
            ):
                self._losses.add(cell, "The new workbook has no such sheet.", self._content(cell))

    def place_in_names(self) -> None:
        for name, region in self._old.regions.items():
            pair, book = self._moves.named.get(name), self._old.workspace.ranges.book
            formulas = [cell for cell in book.formulas(region.area) if cell.column in region.columns_in(cell.row)]
            if region.name.role == "input" or (region.name.role == "result" and name.endswith("_parameter_table")):
                for cell in formulas:
                    self._place_input(cell, pair.cell(cell) if pair else None)
            elif region.name.role == "formula" and pair:
                for cell in sorted({*self._old.book.filled(region.area)} - {*formulas}):
                    is_key = cell.column - region.area.column in region.key_columns
                    if (
                        not is_key
                        and cell.row > region.area.row - (not region.table)
                        and self._has_formula(pair.cell(cell))
                    ):
                        self._typed_over(cell)

    def _place_input(self, cell: Area, to: Area | None) -> None:
        was = self._old.book.sheet(cell.sheet).value(cell.row, cell.column)
        now = self._new.book.sheet(to.sheet).value(to.row, to.column) if to else None
        formula = self._old.book.sheet(cell.sheet).formulas.get(cell[1:3])
        if not to:
            self._losses.add(cell, "This input has no place in the new workbook.", self._content(cell))
        elif formula is None or formula.area != cell:
            self._losses.add(cell, f"An array formula filled this input. {to} has its value.", self._content(cell))
        elif was != UNCALCULATED and not is_same(was, now):
            text = f"This input's formula gave {as_text(was)}, but {to} now has {as_text(now) or 'nothing'}."
            self._losses.add(cell, text, self._content(cell))
        else:
            self.in_inputs[cell] = to

    def write(self, graft: Graft) -> None:
        new = self._new.book
        for cell, to in self._moves.placed.items():
            new.sheet(to.sheet).put(to.row, to.column, graft.cell(cell, to))
        for cell, to in self.in_inputs.items():
            tag, inner = graft.cell(cell, to)
            style = new.sheet(to.sheet).style(to.row, to.column)
            new.sheet(to.sheet).put(to.row, to.column, (with_style(tag, style), inner))
        for sheet in dict.fromkeys(cell.sheet for cell in self._moves.placed):
            for area in self._old.book.sheet(sheet).merged:
                if corner := self._moves.placed.get(area.part(0, 0)):
                    merged = tag_of("mergeCell", ref=corner.part(0, 0, area.height, area.width).a1())
                    new.sheet(corner.sheet).add(merged, within="mergeCells")

    def restyle(self, sheet: str) -> None:
        """Our cells that the user has coloured or marked, and inputs with another number format."""
        cells, old, new = self._old.cells_on(sheet), self._old.book, self._new.book
        restyled = [Area(sheet, *spot) for spot in cells.restyled if spot in cells.named or spot in cells.ours]
        inputs = [pair for pair in self._moves.named.values() if pair.old.area.sheet == sheet]
        changed = {cell for pair in inputs if pair.old.name.role == "input" for cell in self._reformatted(pair)}
        for cell in sorted({*restyled, *changed}):
            if to := self._moves.cell(cell):
                page = new.sheet(to.sheet)
                style = new.looks.adopt(
                    old.looks, old.sheet(sheet).style(*cell[1:3]), page.style(*to[1:3]), cell in changed
                )
                tag, inner = page.raw(to.row).get(to.column, ("", ""))
                page.put(to.row, to.column, (with_style(tag, style), inner))

    def _reformatted(self, pair: NamedPair) -> Iterator[Area]:
        cells, area = self._old.cells_on(pair.old.area.sheet), pair.old.area
        for spot in (spot for spot, region in cells.named.items() if region is pair.old):
            if (not pair.old.table or spot[0] > area.row) and (to := pair.cell(Area(area.sheet, *spot))):
                was, now = cells.look(spot).number_format, self._new.book.look(to).number_format
                if was not in (now, "General", "@"):
                    yield Area(area.sheet, *spot)
