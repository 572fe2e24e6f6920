"""The user's formulas, rewritten to point at the same data. What cannot be followed never points at other data."""

import re
from collections.abc import Mapping

from xlfish.book.xlsx.grafting import Use
from xlfish.book.xlsx.references import Named, Reference, rewritten
from xlfish.cells import Area, as_text
from xlfish.kit.carrying.excel_tables import ExcelTable
from xlfish.kit.carrying.lookups import lookup
from xlfish.kit.carrying.losses import Losses
from xlfish.kit.carrying.moves import Moved, Moves
from xlfish.kit.carrying.regions import NamedPair
from xlfish.kit.carrying.years import is_of_the_year, leaving_year, moves_on

NOTHING = "NA()"
MOVES_ON = "which goes with the current year. It now gives the new year's figure, and no longer the old one."
_ADDRESS_IN_TEXT = re.compile(r'((?:INDIRECT\(\s*"|HYPERLINK\(\s*"#))([^"]+)("\s*[,)])', re.I)
_COUNTING = re.compile(r"\b(?:INDEX|HLOOKUP|VLOOKUP)\(", re.I)


class Follower:
    def __init__(
        self, moves: Moves, losses: Losses, titles: Mapping[str, str], tables: Mapping[str, ExcelTable]
    ) -> None:
        """`titles` are the new ones of the user's sheets, and `tables` the Excel tables that are not carried."""
        self._moves, self._old, self._losses, self._titles, self._tables = moves, moves.old, losses, titles, tables
        self.formulas = 0

    def __call__(self, formula: str, use: Use) -> str:
        self.formulas += use.is_cell
        is_on_ours = False

        def tell(text: str) -> None:
            place = use.cells if use.is_cell or use.cells[1:] != (1, 1, 1, 1) else use.cells.sheet
            self._losses.add(place or "workbook", f"Your {use.what} {text}", f"={formula}")

        def change(one: Reference | Named) -> object:
            nonlocal is_on_ours
            found, doubt = self._name(one, use, formula) if isinstance(one, Named) else self._reference(one, use)
            is_on_ours |= isinstance(one, Reference) and (one.area.sheet or use.cells.sheet) in self._old.sheets
            if doubt:
                tell(doubt)
            return found

        text = _ADDRESS_IN_TEXT.sub(lambda match: match[1] + rewritten(match[2], change) + match[3], formula)
        if "INDIRECT(" in _ADDRESS_IN_TEXT.sub("", formula).upper():
            tell(
                "builds an address with INDIRECT, which cannot be followed. Check that it still reads the right cells."
            )
        text = rewritten(text, change)
        if is_on_ours and "OFFSET(" in formula.upper():
            tell("counts cells with OFFSET, and our tables may have moved. Check that it still reads the right ones.")
        return text

    def _name(self, one: Named, use: Use, formula: str) -> tuple[object, str]:
        name, moves = one.name.lower(), self._moves
        if table := self._tables.get(name):
            area = table.cells(one.part, use.cells.row)
            lost = NOTHING, f"refers to the Excel table {one.name}, which is gone. It now gives #N/A."
            return self._reference(Reference(area, (True,) * 4), use) if area else lost
        sheet = self._old.book.title_of(one.sheet)
        if name not in self._old.names or not self._old.has_name(name) or sheet in self._titles:
            return one._replace(sheet=self._titles.get(sheet, "")) if sheet else None, ""
        if not (twin := moves.name(name)):
            return self._frozen(Reference(self._old.names[name], (True,) * 4), self._old.names[name], one.name)
        pair, doubt = moves.named.get(name), ""
        if pair and _COUNTING.search(formula) and "MATCH(" not in formula.upper() and _has_shifted(pair, formula):
            doubt = (
                f"counts the rows or columns of {name}, which have moved within it. Check that it reads the right ones."
            )
        elif pair and moves.has_other_years:
            if is_of_the_year(moves, pair.old):
                doubt = f"refers to {name}, {MOVES_ON}"
            elif (year := leaving_year(moves, pair.old)) and as_text(year) in formula:
                doubt = f"looks for {as_text(year)} in {name}, which may no longer have that year."
        return one._replace(sheet="" if sheet else one.sheet, name=twin), doubt

    def _reference(self, one: Reference, use: Use) -> tuple[object, str]:
        written, is_link = one.area.sheet or use.cells.sheet, use.what == "link"
        if not written:
            return None, ""
        if not (sheet := self._old.book.title_of(written)):
            found, doubt = self._across_sheets(one)
            return (self._top(""), f"leads to {one.area}, which is not there.") if doubt and is_link else (found, doubt)
        # A rule's formula is written for its first cell, and reaches further for the others.
        area = one.area._replace(sheet=sheet)
        reach = area.around([one._replace(area=area).shifted(use.cells.height - 1, use.cells.width - 1).area])
        if sheet in self._titles and not self._moves.named_pair(reach):
            return one._replace(area=area._replace(sheet=self._titles[sheet])) if one.area.sheet else None, ""
        if sheet in self._old.lists and not is_link:
            return self._frozen(one._replace(area=area), reach, str(reach))
        is_later = not is_link and moves_on(self._moves, reach)
        later = f"refers to {reach}, {MOVES_ON}" if is_later else ""
        if use.is_cell and (found_by_row := lookup(self._moves, reach)):
            return found_by_row, later
        moved = self._moves.area(reach) or self._in_results(reach, use)
        if moved and (reach == area or moved.area[3:] == reach[3:]):
            to = moved.area if reach == area else moved.area.part(0, 0, area.height, area.width)
            doubt = f"refers to {reach}, which is now {moved.area} and has other rows among its own."
            is_bare = not one.area.sheet and to.sheet == use.sheet
            return one._replace(area=to._replace(sheet="") if is_bare else to), doubt if moved.takes_in_more else later
        if is_link:
            return self._top(sheet), "" if area.row == 1 else f"led to {area}, and now leads only to a sheet."
        return self._frozen(one._replace(area=area), reach, str(reach))

    def _top(self, sheet: str) -> Area:
        """Of the sheet that has taken this one's place."""
        new = self._moves.new.book
        pairs = self._moves.pairs_on(sheet) if sheet else ()
        return Area(new.title_of(sheet) or (pairs[0].new.area.sheet if pairs else next(iter(new.tabs))), 1, 1)

    def _across_sheets(self, one: Reference) -> tuple[object, str]:
        tabs = list(self._old.book.tabs)
        ends = [self._old.book.title_of(end) for end in one.area.sheet.split(":")]
        if all(ends) and all(sheet in self._titles for sheet in tabs[tabs.index(ends[0]) : tabs.index(ends[-1]) + 1]):
            return one._replace(area=one.area._replace(sheet=":".join(self._titles[end] for end in ends))), ""
        return NOTHING, f"refers to {one.area}, which cannot be followed. It now gives #N/A."

    def _frozen(self, one: Reference, reach: Area, called: str) -> tuple[object, str]:
        if not (kept := self._losses.kept(reach)):
            return NOTHING, f"refers to {called}, which cannot be followed. It now gives #N/A."
        to = kept if reach == one.area else kept.part(0, 0, one.area.height, one.area.width)
        text = (
            f"refers to {called}, which has no one place in the new workbook. It now reads the old values, at {kept}."
        )
        if reach.sheet in self._old.lists:
            text = f"still reads the values of an earlier workbook, now at {kept}."
        return one._replace(area=to), text

    def _in_results(self, area: Area, use: Use) -> Moved | None:
        """Whole columns of a table that the next run will make longer, with room for that."""
        for pair in (pair for pair in self._moves.named.values() if pair.awaits_run and pair.old.area.overlaps(area)):
            old, new = pair.old.area, pair.new.area
            is_whole = area.row <= old.row + 1 and area.rows[-1] >= old.rows[-1] and area.height > 1
            if is_whole and all(column in pair.columns for column in area.columns):
                top = max(area.row - old.row, 0)
                return Moved(Area(new.sheet, new.row + top, pair.columns[area.column], 2 * old.height, area.width))
        return None


def _has_shifted(pair: NamedPair, formula: str) -> bool:
    old, new = pair.old.area, pair.new.area
    if any(to - new.column != at - old.column for at, to in pair.columns.items()):
        return True
    has_lost_rows = pair.awaits_run and len(pair.rows) < old.height
    has_moved = has_lost_rows or any(to - new.row != at - old.row for at, to in pair.rows.items())
    counts_rows = _COUNTING.search(re.sub(r"INDEX\(\w+,\s*0,", "", formula, flags=re.I))
    return has_moved and bool(counts_rows) and "VLOOKUP(" not in formula.upper()
