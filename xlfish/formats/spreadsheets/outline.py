"""What calamine does not tell of a sheet, and what the scans of the four formats share."""

import posixpath
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

from xlfish.cells import ERROR_CODES, Area, Cell, CellError

MOST_CELLS = 20_000_000


@dataclass
class Outline:
    name: str
    height: int = 0  # from A1 to the farthest value. An .xlsx is read sheet by sheet, and leaves both at 0
    width: int = 0
    errors: list[tuple[Area, CellError]] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)
    needs_care: bool = False  # too sparse for calamine, or written in a way that the scan does not follow
    has_superscripts: bool = False  # within the text of a cell, here or among the strings that the sheets share

    @property
    def cells(self) -> int:
        return self.height * self.width

    def add_binary_error(self, row: int, column: int, code: int) -> None:
        """As .xls and .xlsb have it: counted from 0, and with a code that is VBA's less 2000."""
        error = CellError(ERROR_CODES.get(2000 + code, "#ERROR"))
        self.errors.append((Area(self.name, row + 1, column + 1), error))

    def add_binary_merge(self, top: int, bottom: int, left: int, right: int) -> None:
        self.merged.append(Area(self.name, top + 1, left + 1, bottom - top + 1, right - left + 1))

    def mark_errors(self, rows: list[list[Cell]]) -> None:
        for area, error in self.errors:
            rows += [[] for _ in range(area.rows.stop - 1 - len(rows))]
            for row in rows[area.row - 1 : area.rows.stop - 1]:
                row += [None] * (area.columns.stop - 1 - len(row))
                row[area.column - 1 : area.columns.stop - 1] = [error] * area.width


def plain(value: object) -> Cell:
    """A date becomes ISO text."""
    if value is None or isinstance(value, bool):
        return value
    return float(value) if isinstance(value, int | float) else str(value) or None


def tags(xml: bytes, name: str) -> Iterator[dict[str, str]]:
    """The attributes of each element of this name in a small part, without their namespaces."""
    for element in ElementTree.fromstring(xml).iter():
        if element.tag.rpartition("}")[2] == name:
            yield {key.rpartition("}")[2]: value for key, value in element.attrib.items()}


def linked_parts(archive: zipfile.ZipFile, workbook: str) -> dict[str, str]:
    """The parts that `xl/workbook.xml` or `.bin` links to, by the link's id. Letter case does not count in a path."""
    spelling = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    paths = {
        link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/").lower()
        for link in tags(archive.read(spelling[f"xl/_rels/{workbook}.rels"]), "Relationship")
    }
    return {link: spelling[path] for link, path in paths.items() if path in spelling}
