"""Other people's spreadsheets, as a grid a sheet.

calamine reads the values. It shows an error as a blank, and sets memory aside for every cell up to the farthest
value, so each format is first scanned for an `Outline`.
"""

import io
import zipfile
from collections.abc import Iterator
from typing import Any

from xlfish.cells import Area, Cell, Grid
from xlfish.formats.spreadsheets import ods, xls, xlsb, xlsx
from xlfish.formats.spreadsheets.outline import MOST_CELLS, Outline, plain
from xlfish.formats.spreadsheets.raised import with_superscripts
from xlfish.report import XlfishError

MOST_UNPACKED_BYTES = 2**30
SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


def read_spreadsheet(data: bytes, label: str) -> list[Grid]:
    try:
        return list(_grids(data, label))
    except (XlfishError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged file raises many kinds, and a panic in calamine is no Exception
        raise XlfishError(f"{label} cannot be read as a spreadsheet: it is damaged or has a password.") from error


def _outlines(data: bytes, label: str) -> list[Outline]:
    """One for each sheet, charts included, in the workbook's order."""
    if not data.startswith(b"PK"):
        return xls.outlines(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise XlfishError(f"{label} unpacks to over {MOST_UNPACKED_BYTES >> 20:,} MB, which is the limit.")
    if "content.xml" in archive.namelist():
        return ods.outlines(archive)
    return xlsb.outlines(archive) if "xl/workbook.bin" in archive.namelist() else xlsx.outlines(archive)


def _grids(data: bytes, label: str) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    outlines = _outlines(data, label)
    if sum(outline.cells for outline in outlines) > MOST_CELLS:
        largest = max(outlines, key=lambda outline: outline.cells)
        raise XlfishError(
            f"{label} is over the limit of {MOST_CELLS:,} cells: its values reach to "
            f"{Area(largest.name, largest.height, largest.width)}. Look for a stray value far out."
        )
    if any(outline.has_superscripts for outline in outlines):
        data = with_superscripts(zipfile.ZipFile(io.BytesIO(data)))
    book, careful = CalamineWorkbook.from_filelike(io.BytesIO(data)), xlsx.CarefulReader(data)
    room = MOST_CELLS
    for number, (sheet, outline) in enumerate(zip(book.sheets_metadata, outlines, strict=True)):
        if sheet.typ != SheetTypeEnum.WorkSheet:
            continue
        rows = []
        for row in (None if outline.needs_care else _quick_rows(book, number)) or careful.rows(sheet.name):
            rows.append(row)
            if (room := room - len(row) - 1) < 0:
                raise XlfishError(f"{label} is over the limit of {MOST_CELLS:,} cells. Save the data on their own.")
        outline.mark_errors(rows)
        merged = [area._replace(sheet=sheet.name) for area in outline.merged]
        yield _grid(rows, label, sheet.name, merged, sheet.visible != SheetVisibleEnum.Visible)


def _grid(rows: list[list[Cell]], label: str, sheet: str, merged: list[Area], is_hidden: bool) -> Grid:
    def place(row: int, column: int) -> str:
        return f"{label}, {Area(sheet, row + 1, column + 1)}"

    return Grid(rows, f"{label}, sheet {sheet}", place, sheet=sheet, merged=merged, is_hidden=is_hidden)


def _quick_rows(book: Any, number: int) -> Iterator[list[Cell]] | None:
    """None if calamine fails, as it does on an error that it does not know, or a huge number shown as a date."""
    try:
        return _rows(book.get_sheet_by_index(number).to_python(skip_empty_area=False))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:
        return None


def _rows(values: list[list[Any]]) -> Iterator[list[Cell]]:
    """An empty row has no cells. Most rows hold only numbers and text, and need no call for each cell."""
    for row in values:
        kinds = set(map(type, row))
        if not kinds <= {float, str}:
            yield [value if type(value) is float else plain(value) for value in row]
        elif str not in kinds:
            yield row
        else:
            yield [] if row.count("") == len(row) else [None if value == "" else value for value in row]
