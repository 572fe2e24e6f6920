"""The Book that is open in Excel, through xlwings. Every call to Excel is slow, so it makes few."""

import math
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from urllib.parse import unquote

from xlfish import ADDIN_NAME
from xlfish.book import disk, synced
from xlfish.book.excel.sheet_copy import SheetCopy
from xlfish.book.excel.shortcuts import Outline, Shortcuts
from xlfish.book.excel.systems import Mac, Windows, as_rows
from xlfish.book.protocol import OnlyAsSaved, Writes
from xlfish.bridge import xlwings
from xlfish.cells import Area, Cell, CellError, Rows
from xlfish.report import Progress, Report, XlfishError

PAUSE = 3.0  # seconds between two writes in which the user could have inserted a row
IS_MAC = sys.platform == "darwin"
BUSY_ATTEMPTS = 20_000  # some seconds' worth; xlwings would otherwise wait for ever on a cell being edited


class SheetValues(NamedTuple):
    name: str
    rows: Sequence[Sequence[Cell | datetime]]
    merged: Sequence[Area]
    is_hidden: bool


class LiveBook:
    def __init__(self, book: "xlwings.Book", has_addin: bool = True) -> None:
        self.book, self._app, self._has_addin = book, book.app, has_addin
        self._system = (Mac if IS_MAC else Windows)(book, self._app)
        self._sheets: dict[str, SheetCopy] = {}
        self._written_at = -math.inf
        self._unmoved: set[str] = set()  # sheets whose names have been checked since the last pause
        self._is_current = False  # Excel may be in manual calculation mode

    @contextmanager
    def working(self) -> Iterator[None]:
        """Keep Excel from redrawing and recalculating after each write, and put it back on any exit."""
        app = self._app
        redrawing, calculation = app.screen_updating, app.calculation
        try:
            app.screen_updating, app.calculation = False, "manual"
            self._calculate()  # now, so that all that is read before the first write is of one moment
            yield
        finally:
            try:
                self._calculate()
            finally:
                app.calculation, app.screen_updating = calculation, redrawing

    def _calculate(self) -> None:
        if not self._is_current:
            self._system.calculate()
            for sheet in self._sheets.values():
                sheet.recalculated()
            self._is_current = True

    @cached_property
    def _shortcuts(self) -> Shortcuts:
        return Shortcuts(self._app, self.book.name)

    @cached_property
    def _outline(self) -> Outline | None:
        return self._shortcuts.outline() if self._has_addin else None

    @cached_property
    def _names(self) -> dict[str, Area | None]:
        return _areas(self._outline.names if self._outline else self._system.names())

    @property
    def has_shortcuts(self) -> bool:
        return self._outline is not None

    def names(self) -> Mapping[str, Area | None]:
        return self._names

    def _sheet(self, name: str) -> SheetCopy:
        if name not in self._sheets:
            extent = self._outline and self._outline.extents.get(name)
            self._sheets[name] = SheetCopy(name, extent or self._system.extent(name), self._system, self._fetch)
        return self._sheets[name]

    def _fetch(self, area: Area, are_formulas: bool) -> list[list[Any]]:
        if self._outline and not IS_MAC and (rows := self._shortcuts.cells(area, are_formulas)):
            return rows
        return as_rows(self._system.formulas(area) if are_formulas else self._system.values(area), area)

    def read(self, area: Area) -> list[list[Cell]]:
        if not self._is_current and self.formulas(area):
            self._calculate()
        return self._sheet(area.sheet).read(area)

    def formulas(self, area: Area) -> list[Area]:
        return list(self._sheet(area.sheet).formulas(area))

    def formula(self, cell: Area) -> str:
        return self._sheet(cell.sheet).formulas(cell).get(cell, "")[1:]

    def is_protected(self, sheet: str) -> bool:
        return sheet in self._outline.protected if self._outline else self._system.is_protected(sheet)

    def is_filtered(self, sheet: str) -> bool:
        """Given a block of values for filtered rows, Excel puts them in the wrong ones."""
        return sheet in self._outline.filtered if self._outline else self._system.is_filtered(sheet)

    def is_hidden(self, sheet: str) -> bool:
        extent = self._outline and self._outline.extents.get(sheet)
        return extent.is_hidden if extent else not self.book.sheets[sheet].visible

    def set_hidden(self, sheets: Sequence[str], is_hidden: bool) -> None:
        for sheet in sheets:
            self.book.sheets[sheet].visible = not is_hidden
            if self._outline:
                self._outline.extents[sheet] = self._outline.extents[sheet]._replace(is_hidden=is_hidden)

    def to_bytes(self) -> bytes:
        """With its unsaved changes. The workbook itself is not saved."""
        self._calculate()
        name, place = str(self.book.name), Path(place_of(self.book))
        if Path(name).suffix.lower() not in (".xlsx", ".xlsm"):
            raise XlfishError(f"Save {name} as an Excel workbook (.xlsx), and try again.")
        with suppress(Exception), TemporaryDirectory(prefix="xlfish-", dir=_spare_folder()) as spare:
            path = Path(spare) / f"copy{Path(name).suffix}"
            if not IS_MAC:
                self.book.api.SaveCopyAs(str(path))
            elif self._has_addin:  # AppleScript has no word for it
                self._shortcuts.save_copy(str(path))
            return path.read_bytes()
        if not (place.is_absolute() and place.is_file()):
            raise XlfishError(
                f"Excel did not give a copy of {name}, from which what is yours in it is carried over. Save it in a "
                "folder on this computer, and try again."
            )
        if not self._was_saved:
            raise OnlyAsSaved(name, disk.load(place))
        return disk.load(place)

    @property
    def _was_saved(self) -> bool:
        return self._written_at == -math.inf and self.is_saved

    def apply(self, writes: Writes, moves: Mapping[str, Area]) -> None:
        blocks = [
            (area, rows)
            for name in dict.fromkeys(area.sheet for area, _ in writes)
            for area, rows in self._sheet(name).fewest([write for write in writes if write[0].sheet == name])
        ]
        if not (blocks or moves):
            return
        self._check_unmoved()
        self._is_current = False
        last = [  # blank blocks that no other block overlaps, so that their turn does not matter
            area
            for area, rows in blocks
            if all(row.count(None) == area.width for row in rows) and sum(area.overlaps(one) for one, _ in blocks) == 1
        ]
        for area, rows in blocks:
            if area not in last:
                self._write(area, rows)
        if (last or moves) and not (self._outline and self._shortcuts.change(last, moves)):
            for area in last:
                self._write(area, [[None] * area.width] * area.height)
            for name, area in moves.items():
                self._system.define(name, f"={area.absolute}")
        for area, rows in blocks:
            self._sheet(area.sheet).written(area, rows)
        self._names.update(moves)
        self._written_at = time.monotonic()

    def _write(self, area: Area, rows: Rows) -> None:
        # Excel reads what it is given as if typed; the apostrophe keeps `=x`, `03` and `5-10` as text.
        typed = [
            [f"'{cell}" if isinstance(cell, str | CellError) else "" if cell is None else cell for cell in row]
            for row in rows
        ]
        height = max(self._system.most_cells // area.width, 1)
        for down in range(0, area.height, height):
            part = typed[down : down + height]
            self._system.put(area.part(down, 0, len(part), area.width), part)

    def _check_unmoved(self) -> None:
        """On a Mac, and from a terminal, the user can go on working while Python does."""
        if time.monotonic() - self._written_at > PAUSE:
            self._unmoved.clear()
        if not (sheets := self._sheets.keys() - self._unmoved):  # of those that the run has looked at
            return
        names = {name: area for name, area in self._names.items() if area and area.sheet in sheets}
        then, now = self._outline, self._outline and self._shortcuts.outline()
        if then and now and sheets & ((now.protected - then.protected) | (now.filtered - then.filtered)):
            raise XlfishError("A sheet was protected or filtered during the run. Undo that, and run it again.")
        found = _areas(now.names if now else self._system.names(names))
        if any(found.get(name) != area for name, area in names.items()):
            raise XlfishError("Cells were moved during the run, so nothing was written. Run it again.")
        self._unmoved |= sheets

    @property
    def is_saved(self) -> bool:
        return bool(self.book.api.saved.get() if IS_MAC else self.book.api.Saved)

    @property
    def is_manual(self) -> bool:
        return bool(self._app.calculation == "manual")

    def all_values(self, most_cells: int, progress: Progress) -> list[SheetValues] | None:
        """As they are on show: nothing is calculated. None without the add-in's help."""
        if not self._outline or (merged := self._shortcuts.merged()) is None:
            return None
        areas = [Area(name, 1, 1, extent.height, extent.width) for name, extent in self._outline.extents.items()]
        if sum(area.height * area.width for area in areas) > most_cells:
            largest = max(areas, key=lambda area: area.height * area.width)
            raise XlfishError(
                f"{self.book.name} uses over {most_cells:,} cells ({largest}), which is too many to read from Excel. "
                "Save it, close it, and import it as a file."
            )
        sheets = []
        for number, area in enumerate(areas):
            rows: list[list[Cell | datetime]] = []
            height = max(self._system.most_cells // area.width, 1)
            for down in range(0, area.height, height):
                progress("Reading sheets", number, len(areas))
                rows += self._with_dates(area.part(down, 0, min(height, area.height - down), area.width))
            on_sheet = [one for one in merged if one.sheet == area.sheet]
            sheets.append(SheetValues(area.sheet, rows, on_sheet, self._outline.extents[area.sheet].is_hidden))
        return sheets

    def _with_dates(self, area: Area) -> list[list[Cell | datetime]]:
        rows: list[list[Cell | datetime]] = [[*row] for row in self._sheet(area.sheet).read(area)]
        with suppress(Exception):  # Excel fails here on a number that is formatted as a date, but is too large for one
            for row, others in zip(rows, as_rows(self._system.dated(area), area), strict=True):
                row[:] = [other if isinstance(other, datetime) else own for own, other in zip(row, others, strict=True)]
        return rows

    def selected(self) -> Area | None:
        """The first cell of the selection; None if that is a chart or a shape."""
        cells = self._app.selection
        return None if cells is None else Area(cells.sheet.name, cells.row, cells.column)

    def select(self, area: Area) -> None:
        self._system.select(area)


def _spare_folder() -> Path | None:
    """A Mac's Excel writes unasked only in its own."""
    own = Path.home() / "Library/Containers/com.microsoft.Excel/Data"
    return own if IS_MAC and own.is_dir() else None


def _areas(names: Mapping[str, str]) -> dict[str, Area | None]:
    return {name: Area.parse(target) for name, target in names.items() if "!" not in name}


def calling_excel(arguments: Sequence[str]) -> "xlwings.App":
    """The Excel whose ribbon started this Python. Unlike `Book.caller`, this needs no workbook's name."""
    if IS_MAC:
        return xlwings.apps.active
    (window,) = (int(argument.removeprefix("--hwnd=")) for argument in arguments if argument.startswith("--hwnd="))
    return xlwings.App(impl=xlwings._xlwindows.App(xl=window))


def find_open(path: Path, report: Report) -> LiveBook | None:
    """The workbook at this path, if Excel has it open."""
    if not IS_MAC:
        xlwings._xlwindows.N_COM_ATTEMPTS = BUSY_ATTEMPTS
    namesakes, silence = [], None
    for app in xlwings.apps:
        try:
            namesakes += [(book, place_of(book)) for book in app.books if book.name.lower() == path.name.lower()]
        except Exception as error:
            silence = error
    found = [(book, place) for book, place in namesakes if is_at(place, path)]
    if len(found) > 1:
        raise XlfishError(f"{path.name} is open in more than one Excel. Close all but one.")
    if found:
        book, place = found[0]
        if "://" in place:
            report.warn(f"The workbook used is the one that Excel has open from {place}.")
        return LiveBook(book, _has_addin(book.app))
    if doubtful := [place for _, place in namesakes if is_at(place, path) is None]:
        raise XlfishError(
            f"Excel has {doubtful[0]} open, and xlfish cannot tell whether that is {path}. "
            "Close it and run this again, or use the ribbon."
        )
    if silence and disk.is_locked(path):
        text = f"An Excel did not answer, and {path.name} is locked. Close it there, and try again."
        raise explained(silence) or XlfishError(text) from silence
    if silence:
        report.warn(f"An Excel did not answer, so {path.name} is taken to be closed, and its file is used.")
    return None


def books_called(name: str, app: "xlwings.App | None" = None) -> list[LiveBook]:
    """In the Excel whose add-in is calling, or else in any."""
    if not (app or IS_MAC):
        xlwings._xlwindows.N_COM_ATTEMPTS = BUSY_ATTEMPTS
    titles = {name.lower(), unquote(name).lower()}
    return [
        LiveBook(book, bool(app) or _has_addin(one))
        for one in ([app] if app else xlwings.apps)
        for book in one.books
        if book.name.lower() in titles
    ]


def place_of(book: "xlwings.Book") -> str:
    # Not `fullname`: for a synced workbook that guesses at a local path, from settings in the workbook.
    return str(book.api.full_name.get() if IS_MAC else book.api.FullName)


def is_at(place: str, path: Path) -> bool | None:
    return synced.is_at(place, path) if "://" in place else Path(place).exists() and Path(place).samefile(path)


def _has_addin(app: "xlwings.App") -> bool:
    """Asked for a macro of an add-in that is not open, Excel would look for a file of that name."""
    with suppress(KeyError):
        return not IS_MAC and app.books[ADDIN_NAME] is not None
    return False


def explained(error: BaseException) -> XlfishError | None:
    """A failure to reach Excel, in plain words, if it is one of the known ones."""
    if getattr(error, "errornumber", None) == -1743:
        return XlfishError(
            "macOS has not allowed xlfish to control Excel. Under System Settings > Privacy & Security > Automation, "
            "turn on Microsoft Excel for the program that you started it from, and try again."
        )
    if getattr(error, "errornumber", None) == -1712:
        return XlfishError(
            "Excel did not answer in time. If a cell is being edited or a dialog is open, finish that. If Excel is "
            "calculating, close other large workbooks. Then try again."
        )
    if type(error).__name__ == "ExcelBusyError" or getattr(error, "hresult", None) == -2147418111:
        return XlfishError("Excel is busy. Finish editing the cell, or close the open dialog, and try again.")
    if isinstance(error, AttributeError) and "win32com.gen_py" in str(error):
        return XlfishError(
            "Python's stored description of Excel is damaged. In File Explorer, go to %TEMP% and delete the folder "
            "gen_py, which is made again. Then try again."
        )
    return None
