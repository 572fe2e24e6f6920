"""Other people's spreadsheets, as a grid a sheet."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from xlfish.cells import UNCALCULATED, Area, Cell, CellError, Grid
from xlfish.formats import ods
from xlfish.report import XlfishError

MOST_UNPACKED_BYTES = 2**30
MOST_CELLS = 20_000_000
SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


def read_spreadsheet(data: bytes, label: str) -> list[Grid]:
    try:
        parts = []
        if zipfile.is_zipfile(io.BytesIO(data)):
            parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
        if sum(part.file_size for part in parts) > MOST_UNPACKED_BYTES:
            raise XlfishError(f"{label} unpacks to over {MOST_UNPACKED_BYTES >> 20:,} MB, which is the limit.")
        is_xlsx = any(part.filename == "xl/workbook.xml" for part in parts)
        errors: ods.Errors = {}
        if any(part.filename == "content.xml" for part in parts):
            with zipfile.ZipFile(io.BytesIO(data)).open("content.xml") as content:
                cells, errors = ods.outline(content)
            if cells > MOST_CELLS:
                raise XlfishError(f"{label} is over the limit of {MOST_CELLS:,} cells. Look for a stray value far out.")
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on parts that it does not read
            return [_grid(label, name, rows) for name, rows in (_xlsx(data) if is_xlsx else _other(data, errors))]
    except XlfishError:
        raise
    except Exception as error:  # the two libraries raise many kinds for a damaged file
        raise XlfishError(f"{label} cannot be read as a spreadsheet: it is damaged or has a password.") from error


def _grid(label: str, sheet: str, rows: Iterable[list[Cell]]) -> Grid:
    kept, cells = [], 0
    for row in rows:
        kept.append(row)
        if (cells := cells + len(row) + 1) > MOST_CELLS:
            raise XlfishError(f"{label}, sheet {sheet}, is over the limit of {MOST_CELLS:,} cells.")
    source = f"{label}, sheet {sheet}"
    return Grid(kept, source, lambda row, column: f"{label}, {Area(sheet, row + 1, column + 1)}", sheet=sheet)


def _xlsx(data: bytes) -> Iterator[tuple[str, Iterable[list[Cell]]]]:
    """With openpyxl, which tells an error, or a formula with no stored result, from a blank."""
    import openpyxl

    def cell(stored: Any, entered: Any) -> Cell:
        if stored.value is None and entered.data_type == "f" and stored.data_type != "str":
            return UNCALCULATED
        return CellError(str(stored.value)) if stored.data_type == "e" else _plain(stored.value)

    books = [openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=stored) for stored in (True, False)]
    for values, formulas in zip(books[0].worksheets, books[1].worksheets, strict=True):
        values.reset_dimensions()
        formulas.reset_dimensions()
        yield values.title, (list(map(cell, *pair)) for pair in zip(values.rows, formulas.rows, strict=True))


def _other(data: bytes, errors: ods.Errors) -> Iterator[tuple[str, Iterable[list[Cell]]]]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for name in book.sheet_names:
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        cells = [[_plain(value) for value in row] for row in rows]
        for down, across, code in errors.get(name, ()):
            cells += [[] for _ in range(down.stop - len(cells))]
            for row in cells[down.start : down.stop]:
                row += [None] * (across.stop - len(row))
                row[across.start : across.stop] = [CellError(code)] * len(across)
        yield name, cells


def _plain(value: object) -> Cell:
    if value is None or isinstance(value, bool):
        return value
    return float(value) if isinstance(value, int | float) else str(value) or None
