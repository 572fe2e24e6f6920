"""The charts, pictures and shapes on a sheet, one by one."""

import re
from typing import NamedTuple
from xml.dom import minidom

from xlfish.book.xlsx.editing import Editable, linking
from xlfish.book.xlsx.grafting import Graft, Use, with_formulas
from xlfish.book.xlsx.parts import OFFICE, Link
from xlfish.book.xlsx.text import DECLARATION
from xlfish.cells import Area

_SPACE = "http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"
_TYPE = "application/vnd.openxmlformats-officedocument.drawing+xml"
_PLACE = re.compile(r"(<(?:\w+:)?(col|row)>)(\d+)")
_LINKED = re.compile(r'(\s\w+:(?:id|embed|link|dm|lo|qs|cs)=)"([^"]*)"')
_USUAL_SIZE = 15, 8  # rows and columns, of one that is anchored by a corner alone


class Drawn(NamedTuple):
    xml: str  # with all its namespaces declared
    area: Area
    links: dict[str, Link]


def drawn_on(book: Editable, sheet: str) -> list[Drawn]:
    found = []
    for drawing in book.parts.links(book.part(sheet), "drawing"):
        if "<!DOCTYPE" in (text := book.parts.text(drawing.target)):
            raise ValueError("a part declares its own document type")
        root, links = minidom.parseString(text).documentElement, book.parts.links(drawing.target)
        assert root is not None
        for node in (node for node in root.childNodes if isinstance(node, minidom.Element)):
            for key, value in root.attributes.items():
                if key.startswith("xmlns") and not node.hasAttribute(key):
                    node.setAttribute(key, value)
            xml = node.toxml()
            left, top, *end = [int(number) + 1 for _, _, number in _PLACE.findall(xml)[:4]] or [1, 1]
            size = (max(end[1] - top, 1), max(end[0] - left, 0) + 1) if end else _USUAL_SIZE
            used = {id_ for _, id_ in _LINKED.findall(xml)}
            found.append(Drawn(xml, Area(sheet, top, left, *size), {one.id: one for one in links if one.id in used}))
    return found


def add_drawn(graft: Graft, drawn: Drawn, to: Area) -> None:
    """It keeps its size, whatever the new columns' widths."""
    parts, sheet = graft.target.parts, graft.target.part(to.sheet)
    if not parts.links(sheet, "drawing"):
        part = parts.add("xl/drawings/drawing1.xml", f'{DECLARATION}<xdr:wsDr xmlns:xdr="{_SPACE}"></xdr:wsDr>', _TYPE)
        graft.target.sheet(to.sheet).add(linking("<drawing/>", parts.link(sheet, Link("", f"{OFFICE}/drawing", part))))
    part, corner = parts.links(sheet, "drawing")[0].target, drawn.area.part(0, 0)
    ids = {
        id_: parts.link(part, graft.link(link, corner, to.sheet)._replace(id="")) for id_, link in drawn.links.items()
    }
    moves = {"row": to.row - corner.row, "col": to.column - corner.column}
    xml = _PLACE.sub(lambda match: f"{match[1]}{int(match[3]) + moves[match[2]]}", drawn.xml)
    xml = _LINKED.sub(lambda match: f'{match[1]}"{ids.get(match[2], match[2])}"', xml)
    xml = with_formulas(xml, lambda text: graft.rewrite(text, Use("shape", corner, to.sheet)))
    if "twoCellAnchor" in xml:
        width, height = _size(graft.source, drawn)
        xml = re.sub(r"<((?:\w+:)?)to>.*?</\1to>", rf'<\1ext cx="{width}" cy="{height}"/>', xml, flags=re.S)
        xml = re.sub(r'\seditAs="\w+"', "", xml).replace("twoCellAnchor", "oneCellAnchor")
    whole = parts.text(part)
    last = max(map(int, re.findall(r'cNvPr id="(\d+)"', whole)), default=0)
    xml = re.sub(r'((?:cNvPr|Cxn)\b[^>]*?\sid=")(\d+)', lambda match: f"{match[1]}{int(match[2]) + last + 1}", xml)
    start, _, end = whole.rpartition("</")
    parts.put(part, f"{start}{xml}</{end}")


def _size(book: Editable, drawn: Drawn) -> tuple[int, int]:
    """In EMU, from the cells that it covers."""
    left, top, right, bottom = (int(number) + 1 for _, _, number in _PLACE.findall(drawn.xml)[:4])
    offsets = [*map(int, re.findall(r"(?:col|row)Off>(-?\d+)", drawn.xml)[:4])]
    width, height = book.sheet(drawn.area.sheet).size(range(top, bottom), range(left, right))
    return max(width + offsets[2] - offsets[0], 0), max(height + offsets[3] - offsets[1], 0)
