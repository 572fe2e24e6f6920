"""An imitation of Excel's object model, with COM's names for its members, over the documents of `documents.py`.

It is meant to be no kinder than Excel:
- text is read as if typed, so `=x` becomes a formula and `03` a number, unless it starts with an apostrophe;
- infinity is refused (Excel would store 65535), and so is a write to a protected sheet or through a filter;
- an error cell is an int, and `Value` rounds every number as it would currency;
- the formula of a text cell is that text;
- a cell can be selected only on the active sheet;
- looking a name up gives a sheet's own copy before the workbook's;
- nothing is calculated in manual mode until Calculate.
`com_calls.py` and `apple_events.py` put xlwings' own code for each system on top of it, and count the calls.
"""

import math
import re
from datetime import UTC, datetime, timedelta
from functools import cached_property
from itertools import repeat
from pathlib import Path

import openpyxl

from tests.support.book_macros import BookMacros
from xlfish import ADDIN_NAME
from xlfish.cells import ERROR_CODES, Area, CellError

MODES = {-4105: "automatic", -4135: "manual"}
ERRORS = {code: 0x800A0000 + number - 2**32 for number, code in ERROR_CODES.items()}


class ExcelRefuses(Exception):
    pass


class Model:
    """Members whose names start with a capital are Excel's. The others are for tests."""


class Collection(Model):
    def __init__(self, items):
        self.items = list(items)

    Count = property(lambda self: len(self.items))

    def __iter__(self):
        return iter(self.items)

    def __call__(self, key):
        found = self.items[key - 1 : key] if isinstance(key, int) else [one for one in self if self.is_called(one, key)]
        if not found:
            raise ExcelRefuses(f"there is no {key}")
        return found[-1]

    def is_called(self, item, name):
        return item.Name.lower() == name.lower()


class Application(Model):
    Version, Hwnd = "16.0", 4242

    def __init__(self, opener):
        """`opener` gives the document for a path."""
        self.opener, self.opened, self.calls, self.cells_sent = opener, [], 0, []
        self.status_history, self.selected, self.active_sheet = [], None, None
        self.screen_updating, self._calculation = True, "automatic"
        self.has_addin, self.book_macros = True, BookMacros(self)
        self.macros = None  # called with the name and the arguments of any other macro of the add-in

    Application = property(lambda self: self)
    Workbooks = property(lambda self: Workbooks(self))
    ActiveWorkbook = property(lambda self: self.opened[-1])
    ScreenUpdating = property(lambda self: self.screen_updating, lambda self, on: setattr(self, "screen_updating", on))
    StatusBar = property(lambda self: self.status_history[-1], lambda self, text: self.status_history.append(text))

    @property
    def calculation(self):
        return self._calculation

    @calculation.setter
    def calculation(self, mode):
        self._calculation = mode
        for book in self.opened:
            book.cells.automatic(mode == "automatic")

    Calculation = property(
        lambda self: next(number for number, mode in MODES.items() if mode == self.calculation),
        lambda self, number: setattr(self, "calculation", MODES[number]),
    )

    @property
    def Selection(self):
        if not self.selected:
            raise ExcelRefuses("a chart is selected")
        return Range(Worksheet(self.ActiveWorkbook, self.selected.sheet), self.selected)

    def Calculate(self):
        for book in self.opened:
            book.cells.calculate()

    def Run(self, macro, *arguments):
        if not self.has_addin:
            raise ExcelRefuses(f"the macro {macro} is not available")
        name = macro.removeprefix(f"{ADDIN_NAME}!")
        return self.book_macros(name, *arguments) if name in self.book_macros else self.macros(macro, *arguments)

    def open(self, path):
        self.opened.append(Workbook(self, self.opener(Path(path))))
        return self.opened[-1]


class Workbooks(Collection):
    def __init__(self, app):
        self.app, self.items = app, list(app.opened)

    def __call__(self, key):
        """An add-in is not listed, but is found by its name."""
        return Model() if key == ADDIN_NAME and self.app.has_addin else super().__call__(key)

    def Open(self, path, *options):
        return self.app.open(path)


class Workbook(Model):
    def __init__(self, app, cells):
        self.app, self.cells, self.document, self.place = app, cells, cells.document, str(cells.path)
        self.title, self.is_saved = cells.path.name, True

    @cached_property
    def formats(self):
        """For merged cells and dates, which are as they were when the file was opened."""
        return openpyxl.load_workbook(self.cells.path)

    Application = property(lambda self: self.app)
    Name = property(lambda self: self.title)
    Saved = property(lambda self: self.is_saved)
    FullName = property(lambda self: self.place)
    Names = property(lambda self: Names(self))
    Worksheets = property(lambda self: Collection(Worksheet(self, name) for name in self.cells.sheets()))
    ActiveSheet = property(lambda self: Worksheet(self, self.app.selected.sheet) if self.app.selected else self.first)
    first = property(lambda self: self.Worksheets(1))

    def Activate(self):
        pass

    def SaveCopyAs(self, path):
        self.cells.save(path)

    def Close(self, SaveChanges=None):
        if SaveChanges is not False:
            raise ExcelRefuses("Excel would ask whether to save")
        self.close()

    def close(self):
        self.app.opened.remove(self)
        self.cells.close()


class Names(Collection):
    def __init__(self, book):
        self.book, self.items = book, [Name(book, title) for title in book.cells.names()]

    def is_called(self, item, name):
        return item.Name.rpartition("!")[2].lower() == name.lower()

    def Add(self, name, target):
        (added := Name(self.book, name)).RefersTo = target
        return added


class Name(Model):
    def __init__(self, book, title):
        self.book, self.title = book, title

    Name = property(lambda self: self.title)
    RefersTo = property(
        lambda self: self.book.cells.target(self.title),
        lambda self, text: self.book.cells.define(self.title, Area.parse(text)),
    )


class Worksheet(Model):
    def __init__(self, book, title):
        self.book, self.title = book, title

    Name = property(lambda self: self.title)
    Parent = property(lambda self: self.book)
    Visible = property(
        lambda self: 0 if self.book.cells.is_hidden(self.title) else -1,
        lambda self, is_shown: self.book.cells.hide(self.title, not is_shown),
    )
    ProtectContents = property(lambda self: self.book.cells.is_protected(self.title))
    FilterMode = property(lambda self: self.book.cells.is_filtered(self.title))
    ListObjects = property(lambda self: Collection([]))
    UsedRange = property(lambda self: Range(self, self.book.cells.used(self.title)))

    @cached_property
    def formula_rows(self):
        return self.book.cells.formula_rows(self.title)

    def Activate(self):
        self.book.app.active_sheet = self.title

    @cached_property
    def merged(self):
        blocks = self.book.formats[self.title].merged_cells.ranges
        return [Area.parse(f"x!{block.coord}")._replace(sheet=self.title) for block in blocks]

    def Cells(self, row, column):
        return Range(self, Area(self.title, row, column))

    def Range(self, address, last=None):
        if last:
            return Range(self, address.area.around([last.area]))
        whole_rows = re.sub(r"^(\d+):(\d+)$", r"A\1:XFD\2", address)
        return Range(self, Area.parse(f"x!{whole_rows}")._replace(sheet=self.title))


class Range(Model):
    def __init__(self, sheet, area):
        self.sheet, self.area, self.app, self.cells = sheet, area, sheet.book.app, sheet.book.cells

    Worksheet = property(lambda self: self.sheet)
    Address = property(lambda self: self.area.a1(True, True))
    Row = property(lambda self: self.area.row)
    Column = property(lambda self: self.area.column)
    Rows = property(lambda self: Collection(self.area.rows))
    Columns = property(lambda self: Collection(self.area.columns))
    Count = property(lambda self: self.area.height * self.area.width)
    Formula = property(lambda self: self.shaped(self.cells.formulas(self.area)))

    @property
    def HasFormula(self):
        """Of whole rows, which are never all formulas."""
        return None if any(row in self.area.rows for row in self.sheet.formula_rows) else False

    @property
    def MergeCells(self):
        met = [block for block in self.sheet.merged if block.overlaps(self.area)]
        return (met[0].around([self.area]) == met[0] or None) if met else False

    @property
    def MergeArea(self):
        return Range(self.sheet, next((one for one in self.sheet.merged if one.overlaps(self.area)), self.area))

    def Select(self):
        if self.app.active_sheet != self.area.sheet:
            raise ExcelRefuses("only the active sheet's cells can be selected")
        self.app.selected = self.area

    def shaped(self, rows):
        self.app.cells_sent.append(self.area)
        return rows[0][0] if self.Count == 1 else tuple(map(tuple, rows))

    def _get(self):
        rows = self.cells.values(self.area)
        return self.shaped([[_coded(cell) if isinstance(cell, CellError) else cell for cell in row] for row in rows])

    def _get_dated(self):
        def dated(cell, row, column):
            if not isinstance(cell, float):
                return _coded(cell) if isinstance(cell, CellError) else cell
            is_date = self.sheet.book.formats[self.area.sheet].cell(row, column).is_date
            return datetime(1899, 12, 30, tzinfo=UTC) + timedelta(cell) if is_date else round(cell, 4)

        rows = zip(self.area.rows, self.cells.values(self.area), strict=True)
        return self.shaped([list(map(dated, cells, repeat(row), self.area.columns)) for row, cells in rows])

    def _put(self, rows):
        area = self.area
        rows = [[rows] * area.width] * area.height if isinstance(rows, str) else rows
        if self.sheet.ProtectContents or (area.height > 1 and self.sheet.FilterMode):
            raise ExcelRefuses("the sheet is protected or filtered")
        if (len(rows), {len(row) for row in rows}) != (area.height, {area.width}):
            raise ExcelRefuses("Excel would pad this with #N/A, or cut it")
        self.app.cells_sent.append(area)
        self.sheet.book.is_saved = False
        self.cells.put(area, [[as_typed(value) for value in row] for row in rows])
        for down, row in enumerate(rows):
            for right, value in enumerate(row):
                if isinstance(value, str) and value.startswith("="):
                    self.cells.put_formula(area.part(down, right), value)

    Value2 = property(_get, _put)
    Value = property(_get_dated, _put)


def _coded(error):
    return ERRORS.get(error.code, ERRORS["#NAME?"])


def as_typed(value):
    if type(value) not in (float, str, bool) or (isinstance(value, float) and not math.isfinite(value)):
        raise ExcelRefuses(f"{value!r} would not arrive as it is")
    if not isinstance(value, str):
        return value
    if re.fullmatch(r"\s*[+-]?\d+\.?\d*(E\d+)?\s*", value, re.I):
        return float(value)
    if re.match(r"\d+-\d+", value):
        return 45422.0  # a date
    return value.removeprefix("'") or None
