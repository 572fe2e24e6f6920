"""Which of a workbook's sheets and names are ours, and which the user's."""

import re
from collections.abc import Iterable, Mapping
from functools import cache, cached_property
from pathlib import Path

from xlfish.book import styles
from xlfish.book.file import FileBook
from xlfish.book.layout import Column, Name
from xlfish.book.marks import WRITTEN, exact_mark, mark, marks_in
from xlfish.book.xlsx.editing import Editable
from xlfish.book.xlsx.looks import Look
from xlfish.book.xlsx.watches import recognised
from xlfish.cells import Area, as_text
from xlfish.kit.carrying.losses import earlier_lists, rows_from
from xlfish.kit.carrying.regions import NamedRegion
from xlfish.kit.carrying.sorting import INPUT_FILL, Cells, is_title
from xlfish.kit.record import WORKING
from xlfish.kit.running.new_year import LIST
from xlfish.kit.running.workspace import Workspace
from xlfish.report import Report

RELEASED = Path(__file__).with_name("released.txt")
"""The marks of the workbooks that were made before each had its own. `tests/released/marks.py` writes it."""
_MACHINERY = re.compile(r"xlfish_(format|awaits_data|new_year)|import_record|[a-z]+_(last_expected|shape|guards)")
_WATCHING = re.compile(r"_(edge|(column|working)_\d+)$")  # names that reach over cells which are not theirs


class Side:
    """One of the two workbooks. In the new one, all is ours."""

    def __init__(self, data: bytes, declared: Mapping[str, Name], new: "Side | None" = None) -> None:
        self.book, self.workspace, self._new = Editable(data), Workspace(FileBook(data).as_stored(), Report()), new
        self.names = {name: area for name, area in self.workspace.ranges.book.names().items() if area}
        self.regions = {
            name: NamedRegion(self.workspace, declared[name])
            for name in self.names
            if name in declared and not isinstance(declared[name], Column)
        }
        self._declared, self.cells_on = declared, cache(self._cells_on)

    @cached_property
    def marks(self) -> set[str]:
        if area := self.names.get(WRITTEN.name):
            return marks_in(" ".join(map(as_text, self.book.sheet(area.sheet).values(area)[0])))
        return marks_in(RELEASED.read_text(encoding="ascii")) | (self._new.marks if self._new else set())

    @cached_property
    def colours(self) -> set[str]:
        """All that we use."""
        used = re.findall(r"#[0-9A-F]{6}", repr(vars(styles)))
        return self._new.colours if self._new else {"", *used, *self.book.looks.colours}

    @cached_property
    def surveys(self) -> list[str]:
        """Their names are in our titles."""
        lists = [region for name, region in self.regions.items() if name.endswith("_surveys")]
        found = {as_text(row[0]) for region in lists for row in region.cells[1:]}
        return sorted(found - {""}, key=len, reverse=True)

    def without_surveys(self, text: str) -> list[str]:
        """With each mention of one in turn, and with all, put as * ."""
        spots = [found.span() for name in self.surveys for found in re.finditer(re.escape(name), text)]
        every = re.sub("|".join(map(re.escape, self.surveys)), "*", text) if spots else text
        return [*(f"{text[:start]}*{text[end:]}" for start, end in spots), every]

    def wrote(self, text: str) -> bool:
        return any(mark("text", one) in self.marks for one in (text, *self.without_surveys(text)))

    def has_name(self, name: str) -> bool:
        name = name.lower()
        is_known = not self._new or name in self._declared or name in self._new.names or name == WRITTEN.name
        is_known |= name in (LIST.name, f"{WORKING}0")  # which come after the marks are made
        return is_known or mark("name", name) in self.marks or bool(re.fullmatch(r"[a-z]+_(copy_\w+|ledger)", name))

    @cached_property
    def guarded(self) -> dict[str, list[tuple[Area, str]]]:
        """By sheet, where each block of our formulas now is, and their outlines."""
        found: dict[str, list[tuple[Area, str]]] = {}
        for guards in (area for name, area in self.names.items() if name.endswith("_guards") and self.has_name(name)):
            sheet = self.book.sheet(guards.sheet)
            for row in guards.rows:
                watch = (formula := sheet.formulas.get((row, guards.column))) and recognised(formula.text)
                if watch and (block := Area.parse(watch.cells)):
                    found.setdefault(block.sheet, []).append((block, as_text(sheet.value(row, guards.column + 2))))
        return found

    def guarded_on(self, sheet: str) -> list[tuple[Area, str]]:
        """Some programs rename a sheet, and leave the formulas that refer to it."""
        adrift = [block for name, some in self.guarded.items() if name not in self.book.tabs for block in some]
        return self.guarded.get(sheet) or ([] if mark("sheet", sheet) in self.marks else adrift)

    def _title(self, sheet: str) -> str:
        """Ours, if the sheet starts with one."""
        for cell in self.book.filled(Area(sheet, 1, 1, 8, 8)):
            text, look = as_text(self.book.sheet(sheet).value(cell.row, cell.column)), self.book.look(cell)
            if (is_title(look) or look.colour in (styles.GREY, styles.BLUE)) and self.wrote(text):
                return text
        return ""

    @cached_property
    def sheets(self) -> list[str]:
        """Ours. A user's own may hold a table that was moved there, or be a copy of one of ours."""
        if not self._new:
            return self.book.worksheets
        named = {area.sheet for name, area in self.names.items() if self.has_name(name)}
        titles = {sheet: self._title(sheet) for sheet in self.book.worksheets}
        called = {sheet for sheet in titles if mark("sheet", sheet) in self.marks}
        sure = self.machinery | (called & named) | {sheet for sheet in named | called if titles[sheet]}
        sure |= self.guarded.keys() - (named - sure)
        taken = {titles[sheet] for sheet in sure if sheet in titles} | {""}
        return [sheet for sheet in titles if sheet in sure or (titles[sheet] not in taken and not self.guarded)]

    @cached_property
    def lists(self) -> dict[str, list[Area]]:
        """New year, Not carried and Old values, which each remaking writes afresh; and where we wrote on them."""
        found = earlier_lists(self.book) if self._new else {}
        if table := self.names.get(LIST.name):
            page, sheet = self.book.sheet(table.sheet), table.sheet
            found[sheet] = [Area(sheet, 1, 1, 3), Area(sheet, 1, 2), table]
            for row in (row for row in page.row_numbers if row > table.rows[-1]):
                if as_text(page.value(row, 1)).endswith("that the files have revised"):
                    found[sheet].append(rows_from(self.book, Area(sheet, row, 1, 1, 5)))
        return found

    @cached_property
    def machinery(self) -> set[str]:
        """Sheets whose cells have no successors: the hidden ones, the lists, and the lessons."""
        named = {area.sheet for name, area in self.names.items() if _MACHINERY.fullmatch(name) and self.has_name(name)}
        called = [sheet for sheet in self.book.worksheets if mark("sheet", sheet) in self.marks]
        hidden = {sheet for sheet in called if self.book.is_hidden(sheet) and sheet.endswith(" data")}
        return named | hidden | self.lists.keys() | {sheet for sheet in called if sheet[0].isdigit()}

    def are_our_colours(self, colours: Iterable[str]) -> bool:
        return all(one in self.colours or exact_mark(one) in self.marks for one in colours)

    @cached_property
    def undeclared(self) -> list[Area]:
        """The cells of names that an earlier release had."""
        gone = [name for name in self.names if self._new and name not in self._declared and name not in self._new.names]
        return [self.names[name] for name in gone if self.has_name(name) and not _WATCHING.search(name)]

    def regions_on(self, sheet: str) -> list[NamedRegion]:
        return [region for region in self.regions.values() if region.area.sheet == sheet]

    def is_restyled(self, look: Look) -> bool:
        """Whether the user has surely changed it."""
        is_marked_input = look.fill == INPUT_FILL and look.marks
        colours = {look.colour, look.fill, *look.borders} - {"theme 0"}
        return bool(is_marked_input or "strike" in look.marks or not self.are_our_colours(colours))

    def _cells_on(self, sheet: str) -> Cells:
        return Cells(self, sheet, is_all_ours=not self._new)
