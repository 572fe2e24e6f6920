"""Which of a workbook's sheets, names and cells are ours, and which the user's."""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import cache, cached_property
from pathlib import Path

from xlfish.book import styles
from xlfish.book.file import FileBook
from xlfish.book.layout import Column, Name
from xlfish.book.marks import WRITTEN, mark, marks_in, sketches
from xlfish.book.xlsx.editing import Editable, style_in
from xlfish.book.xlsx.formulas import outlines
from xlfish.book.xlsx.looks import Look
from xlfish.book.xlsx.watches import recognised
from xlfish.cells import Area, as_text
from xlfish.kit.carrying.regions import NamedRegion
from xlfish.kit.running.workspace import Workspace
from xlfish.report import Report

RELEASED = Path(__file__).with_name("released.txt")
"""The marks of the workbooks that were made before each had its own. `tests/released/marks.py` writes it."""
LONG_TEXT, LONG_FORMULA = 4, 3  # words and functions, at which a user is unlikely to have written the same
KEY_FILL, INPUT_FILL = (styles.STYLES[style]["bg_color"] for style in ("key", "input"))
_MACHINERY = re.compile(r"xlfish_(format|awaits_data|new_year)|import_record|[a-z]+_(last_expected|shape|guards)")
_LONG_TABLE = 200  # rows
Spot = tuple[int, int]


def is_header(look: Look) -> bool:
    return look.fill == styles.NAVY


def is_title(look: Look) -> bool:
    return look.colour == styles.NAVY and "b" in look.marks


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
        return is_known or mark("name", name) in self.marks or bool(re.fullmatch(r"[a-z]+_(copy_\w+|ledger)", name))

    @cached_property
    def _guarded(self) -> dict[str, list[tuple[Area, str]]]:
        """By sheet, where each block of our formulas now is, and their outlines."""
        found: dict[str, list[tuple[Area, str]]] = {}
        for guards in (area for name, area in self.names.items() if name.endswith("_guards") and self.has_name(name)):
            sheet = self.book.sheet(guards.sheet)
            for row in guards.rows:
                watch = (formula := sheet.formulas.get((row, guards.column))) and recognised(formula.text)
                if watch and (block := Area.parse(watch.cells)):
                    found.setdefault(block.sheet, []).append((block, as_text(sheet.value(row, guards.column + 2))))
        return found

    def _title(self, sheet: str) -> str:
        """Ours, if the sheet starts with one."""
        for cell in self.book.filled(Area(sheet, 1, 1, 8, 8)):
            text, look = as_text(self.book.sheet(sheet).value(cell.row, cell.column)), self.book.look(cell)
            if (is_title(look) or look.colour == styles.GREY) and self.wrote(text):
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
        sure |= self._guarded.keys() - (named - sure)
        taken = {titles[sheet] for sheet in sure if sheet in titles} | {""}
        return [sheet for sheet in titles if sheet in sure or (titles[sheet] not in taken and not self._guarded)]

    @cached_property
    def machinery(self) -> set[str]:
        """Sheets that nobody is meant to read or to write on."""
        named = {area.sheet for name, area in self.names.items() if _MACHINERY.fullmatch(name) and self.has_name(name)}
        hidden = [sheet for sheet in self.book.worksheets if self.book.is_hidden(sheet)]
        return named | {sheet for sheet in hidden if sheet.endswith(" data") and mark("sheet", sheet) in self.marks}

    def regions_on(self, sheet: str) -> list[NamedRegion]:
        return [region for region in self.regions.values() if region.area.sheet == sheet]

    def is_restyled(self, look: Look) -> bool:
        """Whether the user has surely changed it."""
        is_marked_input = look.fill == INPUT_FILL and look.marks
        colours = {look.colour, look.fill, *look.borders} - {"theme 0"}
        return bool(is_marked_input or "strike" in look.marks or not colours <= self.colours)

    def _cells_on(self, sheet: str) -> "Cells":
        return Cells(self, sheet, self._guarded.get(sheet, []), is_all_ours=not self._new)


class Cells:
    """Those of one of our sheets, sorted by whose they are."""

    def __init__(self, side: Side, sheet: str, guarded: Collection[tuple[Area, str]], is_all_ours: bool) -> None:
        self._side, self._sheet = side, side.book.sheet(sheet)
        self.named: dict[Spot, NamedRegion] = {}  # in a long table, only where there is something of the user's
        self.restyled: list[Spot] = []
        self.loose = list(self._outside_names())  # all others that hold something
        self.ours = set(self.loose) if is_all_ours else set()
        if not is_all_ours:
            self._sort_formulas(guarded)
            self._sort_constants()
        self.theirs = [spot for spot in self.loose if spot not in self.ours]

    def look(self, spot: Spot) -> Look:
        return self._side.book.looks.look(self._sheet.style(*spot))

    def _outside_names(self) -> Iterator[Spot]:
        side, sheet, regions = self._side, self._sheet, self._side.regions_on(self._sheet.name)
        usual = {style for style in range(len(side.book.looks)) if not side.is_restyled(side.book.looks.look(style))}
        for row in sheet.row_numbers:
            here = [region for region in regions if row in region.area.rows]
            long = [one for one in here if row > one.area.row + _LONG_TABLE and one.is_all_ours]
            if any(sheet.is_plain(row, region.area.columns, usual) for region in long):
                continue
            for region in here:
                self.named |= {(row, column): region for column in region.columns_in(row)}
            for column, (tag, inner) in sheet.raw(row).items():
                if style_in(tag) not in usual:
                    self.restyled.append((row, column))
                if inner and (row, column) not in self.named and sheet.is_filled(row, column):
                    yield row, column

    def _is_decorated(self, spot: Spot) -> bool:
        look = self.look(spot)
        is_ours = not self._side.is_restyled(look) and look.fill != INPUT_FILL
        return is_ours and bool(look.fill or look.colour in (styles.NAVY, styles.GREY, styles.BLUE))

    def _is_known_text(self, spot: Spot) -> bool:
        value = self._sheet.value(*spot)
        return spot not in self._sheet.formulas and isinstance(value, str) and self._side.wrote(value)

    def _sort_formulas(self, guarded: Collection[tuple[Area, str]]) -> None:
        formulas = self._sheet.formulas
        spots = [spot for spot in self.loose if spot in formulas]
        texts = [formulas[spot].text for spot in spots]
        codes = {(row, column): known for block, known in guarded for row in block.rows for column in block.columns}
        drawn = dict(zip(spots, sketches(texts), strict=False))
        for spot, text, outline in zip(spots, texts, outlines(texts), strict=False):
            if spot in codes:
                is_ours = outline in codes[spot]
            elif mark("formula", drawn[spot]) not in self._side.marks:
                is_ours = False
            elif guarded:  # only the status lines and a few headings have no guard
                is_ours = self._is_decorated(spot) and self._is_like_a_heading(spot, text)
            else:
                is_ours = self._is_decorated(spot) or drawn[spot].count("(") >= LONG_FORMULA or self._is_in_block(spot)
            if is_ours:
                self.ours.add(spot)

    def _is_like_a_heading(self, spot: Spot, formula: str) -> bool:
        return '"' in formula or formula.endswith("_status") or self.look(spot).colour == styles.GREY

    def _is_in_block(self, spot: Spot) -> bool:
        """Under a heading or a formula of ours, or after a label."""
        row, column = spot
        above = next(
            ((row - up, column) for up in range(1, min(row, 4)) if self._sheet.is_filled(row - up, column)), spot
        )
        is_heading = is_header(self.look(above)) and (self._is_known_text(above) or self._is_number(above))
        return above in self.ours or is_heading or self._is_known_text((row, column - 1)) or self._goes_on(spot)

    def _goes_on(self, spot: Spot) -> bool:
        """Whether it is a copy of our formula to its left, on a line with no headings."""
        formulas, left = self._sheet.formulas, (spot[0], spot[1] - 1)
        return (
            left in self.ours and left in formulas and len({*outlines([formulas[left].text, formulas[spot].text])}) == 1
        )

    def _is_number(self, spot: Spot) -> bool:
        return spot not in self._sheet.formulas and isinstance(self._sheet.value(*spot), float)

    def _touches_ours(self, spot: Spot) -> bool:
        row, column = spot
        near = [(row + down, column + right) for down in (-1, 0, 1) for right in (-1, 0, 1) if not (down and right)]
        return any(one in self.ours or one in self.named for one in near)

    def _sort_constants(self) -> None:
        sheet, doubtful = self._sheet, []
        for spot in (spot for spot in self.loose if spot not in sheet.formulas):
            look, below = self.look(spot), (spot[0] + 1, spot[1])
            if self._is_number(spot):
                if look.fill in (KEY_FILL, styles.NAVY) or look.colour == styles.GREY:
                    doubtful.append(spot)
            elif not self._is_known_text(spot):
                continue
            elif len(as_text(sheet.value(*spot)).split()) >= LONG_TEXT:
                self.ours.add(spot)
            elif not (below in self.ours or below in self.named) and self._is_users_value(below):
                continue  # it heads a column of theirs
            elif self._is_decorated(spot) or look.fill == INPUT_FILL:
                self.ours.add(spot)
            else:
                doubtful.append(spot)
        for spot in (*doubtful, *reversed(doubtful)):
            if self._touches_ours(spot) and not (self._is_number(spot) and self._labels_theirs(spot)):
                self.ours.add(spot)

    def _is_users_value(self, spot: Spot) -> bool:
        return spot in self._sheet.formulas or (self._is_number(spot) and not self._is_decorated(spot))

    def _labels_theirs(self, spot: Spot) -> bool:
        """A year or an age that was copied, with our format, for a table of the user's."""
        row, column = spot
        return (
            is_header(self.look(spot))
            and (row + 1, column) not in self.ours
            and self._is_users_value((row + 1, column))
        )
