"""Whose each cell on one of our sheets is."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from xlfish.book import styles
from xlfish.book.marks import mark, plain_mark, sketches
from xlfish.book.xlsx.editing import Sheet, style_in
from xlfish.book.xlsx.formulas import outlines
from xlfish.book.xlsx.looks import Look
from xlfish.cells import as_text
from xlfish.kit.building.import_page import SHEET as IMPORT
from xlfish.kit.carrying.regions import NamedRegion

if TYPE_CHECKING:
    from xlfish.kit.carrying.owners import Side

LONG_TEXT, LONG_FORMULA = 4, 3  # words and functions, at which a user is unlikely to have written the same
KEY_FILL, INPUT_FILL = (styles.STYLES[style]["bg_color"] for style in ("key", "input"))
_LONG_TABLE = 200  # rows
Spot = tuple[int, int]


def is_header(look: Look) -> bool:
    return look.fill == styles.NAVY


def is_title(look: Look) -> bool:
    return look.colour == styles.NAVY and "b" in look.marks


def kinds_of_formula(sheet: Sheet) -> list[str]:
    """Format 1's are marked by their sheet's name, and by its title."""
    return [f"formula on {words}" for words in (sheet.name, as_text(sheet.first_value))]


class Cells:
    """Those of one of our sheets, sorted by whose they are."""

    def __init__(self, side: Side, sheet: str, is_all_ours: bool) -> None:
        self._side, self._sheet = side, side.book.sheet(sheet)
        self.named: dict[Spot, NamedRegion] = {}  # in a long table, only where there is something of the user's
        self.undeclared: set[Spot] = set()
        self.restyled: list[Spot] = []
        self.loose = list(self._outside_names())  # all others that hold something
        self.ours = set(self.loose) if is_all_ours else set()
        if not is_all_ours:
            self._sort_formulas()
            self._sort_constants()
        self.theirs = [spot for spot in self.loose if spot not in self.ours]

    def look(self, spot: Spot) -> Look:
        return self._side.book.looks.look(self._sheet.style(*spot))

    def _outside_names(self) -> Iterator[Spot]:
        side, sheet, regions = self._side, self._sheet, self._side.regions_on(self._sheet.name)
        usual = {style for style in range(len(side.book.looks)) if not side.is_restyled(side.book.looks.look(style))}
        undeclared = [area for area in side.undeclared if area.sheet == sheet.name]
        for row in sheet.row_numbers:
            here = [region for region in regions if row in region.area.rows]
            long = [one for one in here if row > one.area.row + _LONG_TABLE and one.is_all_ours]
            if any(sheet.is_plain(row, region.area.columns, usual) for region in long):
                continue
            for area in (area for area in undeclared if row in area.rows):
                self.undeclared.update((row, column) for column in area.columns)
            for region in here:
                self.named |= {(row, column): region for column in region.columns_in(row)}
            for column, (tag, inner) in sheet.raw(row).items():
                if style_in(tag) not in usual:
                    self.restyled.append((row, column))
                if (
                    inner
                    and (row, column) not in self.named
                    and (row, column) not in self.undeclared
                    and sheet.is_filled(row, column)
                ):
                    yield row, column

    def _is_decorated(self, spot: Spot) -> bool:
        look = self.look(spot)
        is_ours = not self._side.is_restyled(look) and look.fill != INPUT_FILL
        return is_ours and bool(
            look.fill
            or look.number_format == ";;;"
            or look.colour in (styles.NAVY, styles.GREY, styles.BLUE, "#FFFFFF")
        )

    def _is_known_text(self, spot: Spot) -> bool:
        value = self._sheet.value(*spot)
        return spot not in self._sheet.formulas and isinstance(value, str) and self._side.wrote(value)

    def _sort_formulas(self) -> None:
        side, formulas = self._side, self._sheet.formulas
        spots = [spot for spot in self.loose if spot in formulas]
        texts = [formulas[spot].text for spot in spots]
        guarded = side.guarded_on(self._sheet.name)
        codes = {(row, column): known for block, known in guarded for row in block.rows for column in block.columns}
        kinds = ["unguarded"] if side.guarded else kinds_of_formula(self._sheet)
        for spot, text, sketch, outline in zip(spots, texts, sketches(texts), outlines(texts), strict=False):
            if outline in codes.get(spot, "") or (spot not in codes and mark("formula", text) in side.marks):
                self.ours.add(spot)
            elif spot not in codes and any(mark(kind, sketch) in side.marks for kind in kinds):
                is_wording = self._is_decorated(spot) and ('"' in text or "_status" in text or not side.guarded)
                is_wording |= any(sheet in text for sheet in side.machinery - side.lists.keys())
                if is_wording or sketch.count("(") >= LONG_FORMULA or (not side.guarded and self._is_in_block(spot)):
                    self.ours.add(spot)

    def _is_in_block(self, spot: Spot) -> bool:
        """For format 1, which has no guards: under a heading, after a label, or a copy of ours above or before it."""
        (row, column), formulas = spot, self._sheet.formulas
        above, left = (
            next((one for one in line if min(one) and self._sheet.is_filled(*one)), spot)
            for line in ([(row - up, column) for up in (1, 2, 3)], [(row, column - back) for back in (1, 2)])
        )
        models = [one for one in (above, left) if one in formulas and (one in self.ours or one in self.named)]
        is_copy = any(len({*outlines([formulas[one].text, formulas[spot].text])}) == 1 for one in models)
        is_heading = is_header(self.look(above)) and (self._is_known_text(above) or self._is_number(above))
        is_label = self._is_known_text(left) or self.look(left).fill == KEY_FILL or self.look(left).fill == INPUT_FILL
        return is_copy or is_heading or is_label or above in self.ours

    def _is_number(self, spot: Spot) -> bool:
        return spot not in self._sheet.formulas and isinstance(self._sheet.value(*spot), float)

    def _touches_ours(self, spot: Spot) -> bool:
        row, column = spot
        near = [(row + down, column + right) for down in (-1, 0, 1) for right in (-1, 0, 1) if not (down and right)]
        near += [(row, column + right) for right in (2, 3) if "b" in self.look(spot).marks]  # a label that runs on
        return any(one in self.ours or one in self.named for one in near)

    def _sort_constants(self) -> None:
        sheet, doubtful, is_import = self._sheet, [], self._sheet.first_value == IMPORT
        for spot in (spot for spot in self.loose if spot not in sheet.formulas):
            look, below = self.look(spot), (spot[0] + 1, spot[1])
            if plain_mark(sheet.first_value, spot[1], sheet.value(*spot)) in self._side.marks:
                self.ours.add(spot)
            elif self._is_number(spot):
                if look.fill in (KEY_FILL, styles.NAVY) or look.colour == styles.GREY:
                    doubtful.append(spot)
            elif is_import and look.fill in (styles.CAUTION["bg_color"], styles.GOOD["bg_color"]):
                self.ours.add(spot)  # its warnings, which no release can list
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
        is_plain_number = self._is_number(spot) and not self._is_decorated(spot) and self.look(spot).fill != INPUT_FILL
        return spot in self._sheet.formulas or is_plain_number

    def _labels_theirs(self, spot: Spot) -> bool:
        """A year or an age that was copied, with our format, for a table of the user's."""
        row, column = spot
        return (
            is_header(self.look(spot))
            and (row + 1, column) not in self.ours
            and self._is_users_value((row + 1, column))
        )
