"""The user's workbooks as they stand in Excel, copied to files for the readers. They are not changed or saved."""

import csv
import io
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import xlsxwriter

from xlfish.book import live
from xlfish.book.layout import FORMAT_VERSION
from xlfish.book.live import LiveBook, SheetValues
from xlfish.cells import ERROR_CODES, CellError, as_text
from xlfish.report import Progress, Report, XlfishError

MOST_CELLS = 5_000_000
TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat", ".prn")
_STORED_ERRORS = [code for number, code in ERROR_CODES.items() if number <= 2042]  # a file has no newer ones


class OpenBook:
    def __init__(self, book: LiveBook, report: Report, progress: Progress) -> None:
        self._book, self._report, self._progress = book, report, progress
        self.name, self.address = str(book.book.name), live.place_of(book.book)

    def is_at(self, path: Path) -> bool | None:
        return live.is_at(self.address, path)

    def copy_to(self, folder: Path) -> Path | None:
        """None if only its file will do."""
        book, is_text = self._book, self.name.lower().endswith(TEXT_SUFFIXES)
        if is_text and book.is_saved and "://" not in self.address:  # Excel changes codes such as 44E3 as it opens one
            return None
        sheets = None if FORMAT_VERSION.name in book.names() else book.all_values(MOST_CELLS, self._progress)
        if sheets is None:
            if not book.is_saved:
                self._report.warn("This workbook was read as last saved, without its changes in Excel.", self.name)
            return None
        self._report.note("This workbook was read as it stood in Excel, saved or not.", self.name)
        if book.is_manual:
            self._report.warn("Excel is set to calculate manually. If results are stale, press F9 and import again.")
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / (self.name if self.address != self.name else f"{self.name}.xlsx")
        path.write_bytes(_as_text(sheets[0]) if is_text and len(sheets) == 1 else _as_workbook(sheets))
        return path

    def copied_to(self, folder: Path) -> Path:
        """A copy, or else the file."""
        if FORMAT_VERSION.name in self._book.names():
            raise XlfishError(
                f"{self.name} is an xlfish workbook. Bring the workbook that has your data to the front. To take "
                "this one's results, save it and import it as a file."
            )
        if not (path := self.copy_to(folder) or Path(self.address)).is_absolute():
            raise XlfishError(f"Excel did not give the cells of {self.name}. Save it, and import it as a file.")
        return path


def called(name: str, report: Report, progress: Progress, app: Any = None) -> list[OpenBook]:
    """Those of this name in the Excel that was clicked, or else in any."""
    try:
        return [OpenBook(book, report, progress) for book in live.books_called(name, app)]
    except Exception:
        if app:
            raise
        report.warn("Excel did not answer, so this was read as last saved.", name)
        return []


def _as_text(sheet: SheetValues) -> bytes:
    """CSV; or if Excel has not split the lines into columns, those lines."""
    rows = ([str(cell) if isinstance(cell, datetime) else cell for cell in row] for row in sheet.rows)
    lines = [[as_text(cell) for cell in row] for row in rows]
    if len(lines[0]) == 1:
        return "\n".join(cell for (cell,) in lines).encode()
    csv.writer(output := io.StringIO(), lineterminator="\n").writerows(lines)
    return output.getvalue().encode()


def _as_workbook(sheets: Sequence[SheetValues]) -> bytes:
    with xlsxwriter.Workbook(output := io.BytesIO(), {"in_memory": True, "remove_timezone": True}) as book:
        dated = book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        for name, rows, merged, is_hidden in sheets:
            sheet = book.add_worksheet(name)
            if is_hidden:
                sheet.hide()
            else:
                sheet.activate()  # or the first would be shown, hidden or not
            for area in merged:
                sheet.merge_range(area.a1(), "")
            for down, row in enumerate(rows):
                for right, cell in enumerate(row):
                    if isinstance(cell, CellError):
                        code = cell.code if cell.code in _STORED_ERRORS else "#VALUE!"
                        sheet.write_formula(down, right, "=NA()", None, code)
                    elif isinstance(cell, str):
                        sheet.write_string(down, right, cell)
                    elif isinstance(cell, datetime):
                        sheet.write_datetime(down, right, cell if cell.year >= 1900 else cell.time(), dated)
                    elif cell is not None:
                        sheet.write(down, right, cell)
    return output.getvalue()
