"""Excel tables that the user has made on our sheets."""

import re
from typing import NamedTuple

from xlfish.book.xlsx.editing import Editable, linking
from xlfish.book.xlsx.grafting import Graft
from xlfish.book.xlsx.parts import Link
from xlfish.book.xlsx.references import areas_in, shifted
from xlfish.book.xlsx.text import elements
from xlfish.cells import Area


class ExcelTable(NamedTuple):
    name: str
    area: Area
    body: Area
    headings: list[str]
    link: Link

    def cells(self, part: str, row: int) -> Area | None:
        """Of a reference such as `[[#This Row],[age]]`, made from that row."""
        words = [re.sub("'(.)", r"\1", word).lower() for word in re.findall(r"\[((?:'.|[^\[\]'])+)\]", part)]
        rows = {
            "#all": self.area.rows,
            "#data": self.body.rows,
            "#headers": self.area.rows[:1],
            "#totals": self.area.rows[-1:],
            "#this row": range(row, row + 1),
        }
        if not all(word in rows or word in self.headings for word in words):
            return None
        down = [at for word in words for at in rows.get(word, ())] or self.body.rows
        across = [
            self.area.column + self.headings.index(word) for word in words if word not in rows
        ] or self.area.columns
        return Area(self.area.sheet, min(down), min(across)).around([Area(self.area.sheet, max(down), max(across))])


def tables_on(book: Editable, sheet: str) -> list[ExcelTable]:
    found = []
    for link in book.parts.links(book.part(sheet), "table"):
        for tag, inner in elements("table", book.parts.xml(link.target)):
            (area,), above = areas_in(tag["ref"], sheet), int(tag.get("headerRowCount", 1))
            body = area.part(above, 0, area.height - above - int(tag.get("totalsRowCount", 0)), area.width)
            headings = [column["name"].lower() for column, _ in elements("tableColumn", inner)]
            found.append(ExcelTable(tag["displayName"], area, body, headings, link))
    return found


def add_table(graft: Graft, table: ExcelTable, to: Area) -> None:
    parts, down, right = graft.target.parts, to.row - table.area.row, to.column - table.area.column
    link = graft.link(table.link, table.body.part(0, 0), to.sheet)
    xml = re.sub(r'(?<=\sref=")[^"]+', lambda cells: shifted(cells[0], down, right), parts.text(link.target))
    parts.put(link.target, xml)
    id_ = parts.link(graft.target.part(to.sheet), link._replace(id=""))
    graft.target.sheet(to.sheet).add(linking("<tablePart/>", id_), within="tableParts")
