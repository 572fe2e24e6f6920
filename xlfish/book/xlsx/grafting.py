"""Copying whole sheets, and the parts that hang on them, from one workbook into another."""

import re
from collections.abc import Callable
from typing import NamedTuple

from xlfish.book.xlsx.editing import Editable, Sheet, style_in, with_style
from xlfish.book.xlsx.parts import Link
from xlfish.book.xlsx.references import areas_in, shifted
from xlfish.book.xlsx.shared_strings import SharedStrings
from xlfish.book.xlsx.text import (
    attributes,
    escape,
    in_quotes,
    own_attributes,
    plain_xml,
    unescape,
    unselected,
    whole_elements,
    with_attributes,
)
from xlfish.book.xlsx.worksheet import RawCell
from xlfish.cells import Area

_FORMULA = re.compile(
    r"(<((?:\w+:)?(?:f|formula[12]?|\w+Formula|Fmla(?:Link|Range)))(?:\s[^>]*)?(?<!/)>)([^<]+)(</\2>)"
)
_IN_ATTRIBUTE = re.compile(r'(\s(?:location|textlink|fmlaLink|fmlaRange)=)"([^"]+)"')
_IN_CELL = re.compile(r"<f\b([^>]*?)(?:/>|>[^<]*</f>)")
_RULE = re.compile(r"<((?:x14:)?(?:conditionalFormatting|dataValidation))[\s>].*?(?:</\1>|(?=<\1\s))", re.S)
_OWN_TO_EACH = ("worksheet", "chartsheet", "dialogsheet", "styles", "theme", "sharedStrings", "calcChain")
MACROS = ("vbaProject", "xlMacrosheet", "xlIntlMacrosheet")


class Use(NamedTuple):
    """Where a formula stands."""

    what: str  # as a message calls it
    cells: Area  # in the old workbook; for a rule, all the cells that it holds in
    sheet: str  # in the new one
    is_cell: bool = False  # anything else takes only plain references


Rewrite = Callable[[str, Use], str]


def with_formulas(xml: str, change: Callable[[str], str]) -> str:
    """Any XML but that of cells, with each formula in it changed."""
    xml = _FORMULA.sub(lambda match: match[1] + escape(change(unescape(match[3]))) + match[4], xml)
    return _IN_ATTRIBUTE.sub(lambda match: match[1] + in_quotes(change(unescape(match[2]))), xml)


def cells_of_rule(rule: str, sheet: str) -> list[Area]:
    found = re.search(r"<xm:sqref>([^<]*)", rule)
    return areas_in(found[1] if found else own_attributes(rule).get("sqref", ""), sheet)


class Graft:
    def __init__(self, source: Editable, target: Editable, rewrite: Rewrite = lambda text, _: text) -> None:
        self.source, self.target, self.rewrite = source, target, rewrite

    def cell(self, cell: Area, to: Area) -> RawCell:
        """As the target is to hold it."""
        sheet = self.source.sheet(cell.sheet)
        tag, inner = sheet.raw(cell.row).get(cell.column, ("", ""))
        tag = with_style(tag, self.target.looks.adopt(self.source.looks, style_in(tag)))
        if attributes(tag).get("t") == "s" and (number := re.search(r">(\d+)<", inner)):
            text = re.sub(r"<phoneticPr\b[^>]*>|<rPh\b.*?</rPh>", "", self.source.strings[int(number[1])])
            return re.sub(r"""\st=["']s["']""", ' t="inlineStr"', tag), f"<is>{text}</is>"
        formula = sheet.formulas.get((cell.row, cell.column))
        if formula and (old := _IN_CELL.search(inner)) and "dataTable" not in old[1]:
            text = self.rewrite(shifted(formula.text, *formula.shift), Use("formula", cell, to.sheet, True))
            spread = to.part(0, 0, formula.area.height, formula.area.width).a1()
            start = f'<f t="array" ref="{spread}">' if formula.is_array else "<f>"
            inner = inner.replace(old[0], f"{start}{escape(text)}</f>")
        return tag, inner

    def link(self, link: Link, cells: Area, title: str) -> Link:
        """Copy the parts behind a link of a sheet. `cells` says where they are, and `title` where they go."""

        def edit(inner: Link, xml: str) -> str:
            if inner.target == link.target and inner.kind in ("worksheet", "chartsheet"):
                return self._sheet_xml(cells.sheet, title) if inner.kind == "worksheet" else unselected(xml)
            if inner.kind in ("pivotTable", "pivotCacheDefinition"):
                xml = self._pivot(xml)
            if inner.kind in ("externalLink", "customXml", "pivotCacheRecords"):
                return xml
            what = "chart" if inner.kind.startswith("chart") else "table" if inner.kind == "table" else "shape"
            xml = self.target.looks.with_highlights(self.source.looks, xml)
            xml = re.sub(r'\s\w+CellStyle="[^"]*"', "", xml)
            return with_formulas(xml, lambda text: self.rewrite(text, Use(what, cells, title)))

        return self.target.parts.copy(self.source.parts, link, edit)

    def _pivot(self, xml: str) -> str:
        def number_format(match: re.Match[str]) -> str:
            return f' numFmtId="{self.target.looks.adopt_number_format(self.source.looks, int(match[1]))}"'

        for element in whole_elements("worksheetSource", xml):
            tag = own_attributes(element)
            if "r:id" not in tag and (cells := areas_in(tag.get("ref", ""), tag.get("sheet", ""))):
                moved = Area.parse(self.rewrite(cells[0].absolute, Use("pivot table", cells[0].part(0, 0), "")))
                xml = (
                    xml.replace(element, with_attributes(element, ref=moved.a1(), sheet=moved.sheet)) if moved else xml
                )
        return re.sub(r'\snumFmtId="(\d+)"', number_format, xml)

    def sheet(self, name: str, title: str, position: int | None = None) -> None:
        link, details = self.source.tabs[name]
        self.target.add_tab(title, self.link(link, Area(name, 1, 1), title), dict(details), position)

    def _sheet_xml(self, name: str, title: str) -> str:
        old, looks = self.source.sheet(name), self.target.looks
        new = Sheet(title, self.source.parts.xml(self.source.part(name)), SharedStrings)
        for row in old.row_numbers:
            for column in old.raw(row):
                new.put(row, column, self.cell(Area(name, row, column), Area(title, row, column)))

        def changed(xml: str, what: str, cells: Area) -> str:
            return with_formulas(xml, lambda text: self.rewrite(text, Use(what, cells, title)))

        pieces, end = [], 0
        for rule in _RULE.finditer(new.tail):
            first, *others = cells_of_rule(rule[0], name) or [Area(name, 1, 1)]
            pieces.append(changed(new.tail[end : rule.start()], "link", Area(name, 1, 1)))
            pieces.append(changed(rule[0], "rule", first.around(others)))
            end = rule.end()
        tail = "".join([*pieces, changed(new.tail[end:], "link", Area(name, 1, 1))])
        new.tail = looks.with_highlights(self.source.looks, re.sub(r"<phoneticPr\b[^>]*>", "", tail))

        def restyled(match: re.Match[str]) -> str:
            return f'{match[1]}"{looks.adopt(self.source.looks, int(match[2]))}"'

        return unselected(re.sub(r'(<col\b[^>]*?\sstyle=|<row\b[^>]*?\ss=)"(\d+)"', restyled, new.xml()))

    def shared_parts(self) -> None:
        """What sheets rely on: the theme, links to other workbooks, pivot caches, the authors of comments."""
        source, target, ids = self.source.parts, self.target.parts, {}
        for link in source.links(source.main):
            if link.kind == "theme" and not source.links(link.target):
                for ours in target.links(target.main, "theme"):
                    target.put(ours.target, source.data(link.target))
            elif link.kind not in (*_OWN_TO_EACH, *MACROS):
                copied = self.link(link, Area("", 1, 1), "")
                ids[link.id] = target.link(target.main, copied._replace(id=""))
        root = own_attributes(whole_elements("workbook", plain_xml(source.data(source.main)))[0])
        spaces = {key: value for key, value in root.items() if key.startswith("xmlns:")}
        for name in ("externalReferences", "pivotCaches", "extLst"):
            for element in whole_elements(name, self.source.xml)[-1:]:
                relinked = re.sub(r'(\s\w+:id=)"([^"]*)"', lambda id_: f'{id_[1]}"{ids.get(id_[2], id_[2])}"', element)
                if relinked != element:
                    self.target.add(with_attributes(relinked, **spaces))
        self.target.looks.adopt_table_styles(self.source.looks)
