"""An .xlsx or .xlsm file. Its XML is searched and not parsed, which would take longer than calamine does."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from functools import cached_property
from typing import Any

from xlfish.cells import MOST_COLUMNS, UNCALCULATED, Area, Cell, CellError, column_letters, column_number
from xlfish.formats.spreadsheets.outline import MOST_CELLS, Outline, linked_parts, plain, tags
from xlfish.formats.spreadsheets.raised import has_raised_runs

_CELL = re.compile(rb'<c r="([A-Z]{1,3})([1-9]\d{0,6})"([^>]*)>')
_VALUE = re.compile(rb"<v[^>]*>([^<]+)")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_FORMULA = rb"<f[ >/][^<]*+(?:</f>\s*)?+"
_NO_RESULT = re.compile(_FORMULA + rb"(?!<v[^>/]*>[^<]|<is)")
_ZERO = re.compile(_FORMULA + rb"<v>0</v>")
_NOT_ZERO = re.compile(_FORMULA + rb"<v>(?!0?<)")


def outlines(archive: zipfile.ZipFile) -> list[Outline]:
    workbook, parts = archive.read("xl/workbook.xml"), linked_parts(archive, "workbook.xml")
    sheets = [(sheet["name"], parts.get(sheet.get("id", ""))) for sheet in tags(workbook, "sheet")]
    # XlsxWriter stores 0 for every formula that it is given no result for, and asks Excel to calculate.
    has_no_results = any(tag.get("fullCalcOnLoad") in ("1", "true") for tag in tags(workbook, "calcPr"))
    shared = (archive.read(part) for part in parts.values() if part.lower().endswith("sharedstrings.xml"))
    has_superscripts = any(map(has_raised_runs, shared))
    found, zeros = [], []
    for name, part in sheets:
        xml = archive.read(part) if part else b""
        found.append(outline := _outline(name, xml))
        outline.has_superscripts = has_superscripts or has_raised_runs(xml)
        if has_no_results and not outline.needs_care and _has_formulas(xml):
            has_no_results = not _NOT_ZERO.search(xml)
            if has_no_results:
                zeros += [(outline, _cell_at(xml, match.start())[0]) for match in _ZERO.finditer(xml)]
    for outline, area in zeros if has_no_results else ():
        outline.errors.append((area, UNCALCULATED))
    return found


def _has_formulas(xml: bytes) -> bool:
    """A single letter is found twenty times faster than a word."""
    return xml.find(b"f", xml.find(b"<sheetData"), xml.rfind(b"sheetData")) >= 0 and b"</f>" in xml


def _outline(name: str, xml: bytes) -> Outline:
    outline, end = Outline(name), max(xml.rfind(b"sheetData"), 0)
    outline.merged = [area for ref in _MERGED.findall(xml, end) if (area := Area.parse(f"x!{ref.decode()}"))]
    outline.needs_care = b"<sheetData" not in xml or not _is_usual(xml, end)
    if outline.needs_care:
        return outline
    for match in re.finditer(rb"""t=["']e["']""", xml) if b"#" in xml else ():
        if xml.startswith(b"<c ", xml.rfind(b"<", 0, match.start())):
            area, cell = _cell_at(xml, match.start())
            if not cell[3].endswith(b"/") and (value := _VALUE.search(xml, cell.end(), xml.find(b"</c>", cell.end()))):
                outline.errors.append((area, CellError(value[1].decode())))
    for match in _NO_RESULT.finditer(xml, 0, end) if _has_formulas(xml) else ():
        area, cell = _cell_at(xml, match.start())
        if b't="str"' not in cell[3]:  # whose result is empty text
            outline.errors.append((area, UNCALCULATED))
    return outline


def _cell_at(xml: bytes, position: int) -> tuple[Area, re.Match[bytes]]:
    if not (cell := _CELL.match(xml, xml.rfind(b"<c ", 0, position))):
        raise ValueError("A cell has no address.")
    return Area("", int(cell[2]), column_number(cell[1].decode())), cell


def _is_usual(xml: bytes, end: int) -> bool:
    """Whether every filled cell starts with its address, and they lie close enough together to be held as a block."""
    if (last := xml.rfind(b"</c>", 0, end)) < 0:
        return True
    if not (cell := _CELL.match(xml, xml.rfind(b"<c ", 0, last))):
        return False
    width = min(max(len(xml), 2**20), MOST_CELLS) // int(cell[2])
    near = rf' r="(?:{_columns_upto(width)})\d{{1,{len(cell[2])}}}"'
    return not re.compile(rf"<c(?!{near})(?:\s[^>]*)?(?<!/)>".encode()).search(xml, 0, end)


def _columns_upto(width: int) -> str:
    """A pattern for the letters of the first columns: no more of them than this, and at least half as many."""
    if width >= MOST_COLUMNS:
        return "[A-Z]{1,3}"
    if width < 2 * 26:
        return f"[A-{column_letters(min(width, 26))}]"
    if width < 26 + 2 * 26**2:
        return f"[A-Z]|[A-{column_letters(min(width // 26 - 1, 26))}][A-Z]"
    return f"[A-Z]{{1,2}}|[A-{column_letters((width - 26) // 26**2 - 1)}][A-Z][A-Z]"


class CarefulReader:
    """With openpyxl, which is twenty times slower. Each row is only as long as it needs to be."""

    def __init__(self, data: bytes) -> None:
        self._data = data

    @cached_property
    def _books(self) -> list[Any]:
        import openpyxl

        return [
            openpyxl.load_workbook(io.BytesIO(self._data), read_only=True, data_only=stored) for stored in (True, False)
        ]

    def rows(self, name: str) -> Iterator[list[Cell]]:
        def cell(stored: Any, entered: Any) -> Cell:
            if stored.value is None and entered.data_type == "f" and stored.data_type != "str":
                return UNCALCULATED
            if isinstance(stored.value, datetime) and stored.value.time() == time():
                return str(stored.value.date())  # as calamine has it
            return CellError(str(stored.value)) if stored.data_type == "e" else plain(stored.value)

        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on parts that it does not read
            values, formulas = (book[name] for book in self._books)
            values.reset_dimensions()
            formulas.reset_dimensions()
            for pair in zip(values.rows, formulas.rows, strict=True):
                yield list(map(cell, *pair))
