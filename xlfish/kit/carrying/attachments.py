"""What the user has hung on our sheets: comments, charts, shapes, rules and links."""

import re
from collections.abc import Iterator

from xlfish.book import styles
from xlfish.book.xlsx.comments import Comment, add_comments, comments_on
from xlfish.book.xlsx.drawings import Drawn, add_drawn, drawn_on
from xlfish.book.xlsx.editing import linking
from xlfish.book.xlsx.grafting import Graft, Use, cells_of_rule, with_formulas
from xlfish.book.xlsx.looks import colours_in
from xlfish.book.xlsx.references import areas_in, shifted
from xlfish.book.xlsx.text import own_attributes, tag_of, unescape, whole_elements, with_attributes
from xlfish.cells import Area
from xlfish.kit.carrying.losses import Losses
from xlfish.kit.carrying.margins import Margins
from xlfish.kit.carrying.moves import Moves

_FIRST_BLOCK = 500  # of shapes' numbers, past those of the user's own sheets
_NEWER_RULES = ("x14:conditionalFormatting", "x14:dataValidation", "x14:sparkline")
_SPACES = {
    "xmlns:x14": "http://schemas.microsoft.com/office/spreadsheetml/2009/9/main",
    "xmlns:xm": "http://schemas.microsoft.com/office/excel/2006/main",
}
_OTHERS = {"ctrlProp": "control", "control": "control", "oleObject": "embedded object", "pivotTable": "pivot table",
           "slicer": "slicer", "package": "embedded object", "queryTable": "query"}  # fmt: skip


class Attachments:
    def __init__(self, moves: Moves, margins: Margins, losses: Losses, graft: Graft) -> None:
        self._moves, self._margins, self._losses, self._graft = moves, margins, losses, graft
        self._old, self._new = moves.old.book, moves.new.book
        self._comments: dict[Area, Comment] = {}
        self.drawings = 0

    def carry_comments(self, sheet: str) -> None:
        for cell, comment in comments_on(self._old, sheet).items():
            self._comment(cell, comment)

    def list_drawn(self, sheet: str) -> None:
        """On a sheet that has no successor."""
        for drawn in drawn_on(self._old, sheet):
            self._gone(drawn)

    def carry(self, sheet: str) -> None:
        self.carry_comments(sheet)
        for drawn in drawn_on(self._old, sheet):
            if not self._is_our_chart(drawn):
                self._drawn(drawn)
        page = self._old.sheet(sheet)
        for block in whole_elements("conditionalFormatting", page.tail):
            for rule in (rule for rule in whole_elements("cfRule", block) if not self._is_our_highlight(rule)):
                self._highlight(rule, cells_of_rule(block, sheet))
        for rule in whole_elements("dataValidation", page.tail):
            if not self._is_our_validation(rule):
                self._validation(rule, cells_of_rule(rule, sheet))
        for extension in whole_elements("ext", "".join(page.tail.rpartition("<extLst>")[1:])):
            self._extension(extension, sheet)
        for link in whole_elements("hyperlink", page.tail):
            self._hyperlink(link, sheet)
        for other in (one for one in self._old.parts.links(self._old.part(sheet)) if one.kind in _OTHERS):
            self._losses.add(sheet, f"Your {_OTHERS[other.kind]} cannot be carried on a sheet of ours. Make it again.")

    def finish(self) -> int:
        """Returns the number of comments."""
        block = _FIRST_BLOCK
        for sheet in dict.fromkeys(cell.sheet for cell in self._comments):
            own = {cell: comment for cell, comment in self._comments.items() if cell.sheet == sheet}
            block = add_comments(self._new, sheet, own, block)
        return len(self._comments)

    def _comment(self, cell: Area, comment: Comment) -> None:
        """One on data that are gone is listed, and not put on other data."""
        is_on_data = self._moves.named_pair(cell) or isinstance(self._old.sheet(cell.sheet).value(*cell[1:3]), float)
        if cell not in self._moves.placed and not self._moves.cell(cell) and (row := self._margins.unsettled_row(cell)):
            text = f'Your comment was on the row "{row}", which the next run sets out anew. Put it back then.'
            self._losses.add(cell, text, comment.text)
            return
        to = self._moves.cell(cell) or (None if is_on_data else self._margins.beside(cell))
        if not to or to.sheet in self._moves.new.machinery:
            self._losses.add(cell, "Your comment is on a cell that the new workbook does not have.", comment.text)
            return
        to = self._margins.shown(to)
        while to in self._comments:
            to = to.part(0, 1)
        self._comments[to] = comment

    def _is_our_chart(self, drawn: Drawn) -> bool:
        """Ours are in our colours, still have their title, and plot nothing of the user's."""
        for chart in (self._old.parts.text(link.target) for link in drawn.links.values() if link.kind == "chart"):
            heading = re.split(r"<(?:\w+:)?plotArea", chart)[0]
            title = unescape("".join(re.findall(r"<a:t(?:\s[^>]*)?>([^<]*)", heading)))
            described = re.search(r'\sdescr="([^"]+)"', drawn.xml)
            is_in_our_colours = styles.NAVY[1:] in heading.upper() or styles.RULE[1:] in chart.upper()
            if is_in_our_colours and (not described or unescape(described[1]) == title):
                plotted = map(Area.parse, map(unescape, re.findall(r"<(?:\w+:)?f>([^<]*)", chart)))
                return not any(self._is_users(area) for area in plotted if area)
        return False

    def _is_users(self, area: Area) -> bool:
        is_own_sheet = area.sheet in self._old.tabs and area.sheet not in self._moves.old.sheets
        return (is_own_sheet and not self._moves.named_pair(area)) or area.part(0, 0) in self._moves.placed

    def _drawn(self, drawn: Drawn) -> None:
        if any(link.kind in _OTHERS for link in drawn.links.values()) or "compatExt" in drawn.xml:
            return  # a control's stand-in, which is listed with the control
        if to := self._margins.room_for(drawn.area):
            add_drawn(self._graft, drawn, to)
            self.drawings += 1
        else:
            self._gone(drawn)

    def _gone(self, drawn: Drawn) -> None:
        words = unescape(" ".join(re.findall(r"<a:t(?:\s[^>]*)?>([^<]*)", drawn.xml)))
        self._losses.add(drawn.area.part(0, 0), "Your chart or shape is on a sheet that is gone.", words or None)

    def _is_our_highlight(self, rule: str) -> bool:
        tag = own_attributes(rule)
        look = self._old.looks.highlight(int(tag["dxfId"])) if "dxfId" in tag else rule
        colours = set(colours_in(look)) - {"", "#FFFFFF"}
        if tag.get("type") not in ("expression", "colorScale", "cellIs"):
            return False
        return self._moves.old.are_our_colours(colours) if colours else "numFmt" in look or "FFFFFF" in look.upper()

    def _is_our_validation(self, rule: str) -> bool:
        """The others of ours are drop-downs from a hidden list."""
        source = unescape("".join(re.findall(r">([^<]+)<", rule)))
        is_listed = any(sheet in source for sheet in self._moves.old.machinery - self._moves.old.lists.keys())
        is_named = any(self._moves.old.has_name(word) for word in re.findall(r"[a-z]+_\w+", source))
        return 'errorTitle="xlfish"' in rule or is_listed or (is_named and 'type="list"' in rule)

    def _moved_rule(self, rule: str, areas: list[Area], what: str) -> Iterator[tuple[str, Area]]:
        """For each of its ranges in turn, with its formulas as they are for that one."""
        for area in areas:
            moved, placed = self._moves.area(area), self._moves.placed
            is_empty = not (moved or next(self._old.filled(area), None) or self._moves.named_pair(area))
            corner = (placed.get(area.part(0, 0)) or self._margins.beside(area)) if is_empty else None
            if not (to := moved.area if moved else corner and corner.part(0, 0, area.height, area.width)):
                formulas = " ".join(map(unescape, re.findall(r">([^<]+)</(?:formula|xm:f)", rule)))
                self._losses.add(area, f"Your {what} is on cells that are no longer one range.", formulas or None)
                continue
            down, right, use = area.row - areas[0].row, area.column - areas[0].column, Use(what, area, to.sheet)
            if to[3:] != area[3:]:
                use = use._replace(cells=area.part(0, 0))
            yield with_formulas(rule, lambda text: self._graft.rewrite(shifted(text, down, right), use)), to  # noqa: B023

    def _highlight(self, rule: str, areas: list[Area]) -> None:
        rule = self._new.looks.with_highlights(self._old.looks, rule)
        for moved, to in self._moved_rule(rule, areas, "conditional format"):
            if re.search(r"<formula>[^<\"]*!", moved):  # which Excel takes only in another form
                text = "Your conditional format would now have to read another sheet. Make it again."
                self._losses.add(areas[0], text, unescape(" ".join(re.findall(r"<formula>([^<]*)", moved))))
                continue
            page = self._new.sheet(to.sheet)
            last = max(map(int, re.findall(r'priority="(\d+)"', page.tail)), default=0)
            page.add(tag_of("conditionalFormatting", with_attributes(moved, priority=last + 1), sqref=to.a1()))

    def _validation(self, rule: str, areas: list[Area]) -> None:
        for moved, to in self._moved_rule(rule, areas, "validation"):
            self._free_of_validations(to)
            bare = with_attributes(moved, sqref=to.a1(), **{"xr:uid": None})
            self._new.sheet(to.sheet).add(bare, within="dataValidations")

    def _free_of_validations(self, area: Area) -> None:
        """A cell can have only one."""
        page = self._new.sheet(area.sheet)
        for rule in whole_elements("dataValidation", page.tail):
            rest = [piece.a1() for one in cells_of_rule(rule, area.sheet) for piece in _without(one, area)]
            page.tail = page.tail.replace(rule, with_attributes(rule, sqref=" ".join(rest)) if rest else "")
        page.tail = re.sub(r"<dataValidations\b[^>]*></dataValidations>", "", page.tail)
        page.tail = re.sub(r'(<dataValidations\b[^>]*?)\scount="\d+"', r"\1", page.tail)

    def _extension(self, extension: str, sheet: str) -> None:
        """Rules of Excel 2010 and later, and sparklines."""
        for name in _NEWER_RULES:
            rules, by_sheet = whole_elements(name, extension), dict[str, dict[str, str]]()
            for rule in rules:
                if self._is_our_validation(rule) or (colours_in(rule) and self._is_our_highlight(_first_rule(rule))):
                    continue
                what = "sparkline" if name.endswith("line") else "rule"
                for moved, to in self._moved_rule(rule, cells_of_rule(rule, sheet), what):
                    if name.endswith("Validation"):
                        self._free_of_validations(to)
                    moved = re.sub(r"(?<=<xm:sqref>)[^<]*", to.a1(), moved)
                    by_sheet.setdefault(to.sheet, {})[rule] = by_sheet.get(to.sheet, {}).get(rule, "") + moved
            for title, kept in by_sheet.items():
                xml = extension
                for rule in rules:
                    xml = xml.replace(rule, kept.get(rule, ""))
                xml = re.sub(r'\s(?:xr2?:uid|count)="[^"]*"', "", xml)
                for group in whole_elements("x14:sparklineGroup", xml):
                    xml = xml if "<x14:sparkline>" in group else xml.replace(group, "")
                self._new.sheet(title).add(with_attributes(xml, **_SPACES), within="extLst")

    def _hyperlink(self, link: str, sheet: str) -> None:
        tag = own_attributes(link)
        cell, outside = areas_in(tag["ref"], sheet)[0].part(0, 0), tag.get("r:id")
        region = self._moves.old.cells_on(sheet).named.get(cell[1:3])
        if not (outside or cell in self._moves.placed or (region and region.name.role == "input")):
            return
        links = [one for one in self._old.parts.links(self._old.part(sheet)) if one.id == outside]
        if not (to := self._moves.cell(cell)):
            address = links[0].target if links else tag.get("location")
            self._losses.add(cell, "Your link is on a cell that the new workbook does not have.", address)
            return
        link = with_attributes(link, ref=to.a1(), **{"xr:uid": None, "r:id": None})
        if links:
            link = linking(link, self._new.parts.link(self._new.part(to.sheet), links[0]._replace(id="")))
        else:
            link = with_formulas(link, lambda text: self._graft.rewrite(text, Use("link", cell, "")))
        self._new.sheet(to.sheet).add(link, within="hyperlinks")


def _first_rule(block: str) -> str:
    return "".join(whole_elements("x14:cfRule", block)[:1])


def _without(area: Area, hole: Area) -> list[Area]:
    if not area.overlaps(hole):
        return [area]
    top, bottom = max(area.row, hole.row), min(area.rows.stop, hole.rows.stop)
    pieces = [
        area._replace(height=top - area.row),
        area._replace(row=bottom, height=area.rows.stop - bottom),
        area._replace(row=top, height=bottom - top, width=hole.column - area.column),
        Area(area.sheet, top, hole.columns.stop, bottom - top, area.columns.stop - hole.columns.stop),
    ]
    return [piece for piece in pieces if piece.height > 0 and piece.width > 0]
