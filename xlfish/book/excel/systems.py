"""What we ask of Excel, in each system's own words. Every line here that names a member of Excel's is a slow call."""

import re
from collections import Counter
from collections.abc import Collection
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from xlfish.cells import Area, Cell, CellError, from_windows
from xlfish.report import XlfishError

PATIENCE = 180  # seconds that a Mac is given for a block of cells or a recalculation; its own limit is 60
_OF_EVERY_SHEET = re.compile(r"print_|_xlnm|_filter|excel_builtin", re.I)  # Excel's own names, such as Print_Area
_DAY_ZERO = datetime(1899, 12, 30)


class Extent(NamedTuple):
    height: int  # from A1 to the last cell in use
    width: int
    formula_height: int  # no formula is below this row
    is_hidden: bool = False


class Windows:
    band = 30_000  # cells fetched at the least, since a call costs as much as thousands of cells
    most_cells = 1_000_000  # in one call
    hides_errors = False

    def __init__(self, book: Any, app: Any) -> None:
        self._book, self._app = book.api, app.api
        self._sheets: dict[str, Any] = {}

    @cached_property
    def _worksheets(self) -> Any:
        return self._book.Worksheets

    def _sheet(self, name: str) -> Any:
        if name not in self._sheets:
            self._sheets[name] = self._worksheets(name)
        return self._sheets[name]

    @cached_property
    def _names(self) -> dict[str, Any]:
        # Iterating is the one way to tell a workbook's name from a sheet's own copy, which Excel
        # would hand over instead if that sheet were active.
        return {name.Name.lower(): name for name in self._book.Names}

    def names(self, only: Collection[str] | None = None) -> dict[str, str]:
        return {title: name.RefersTo for title, name in self._names.items() if only is None or title in only}

    def define(self, name: str, target: str) -> None:
        if name in self._names:
            self._names[name].RefersTo = target
        else:
            self._names[name] = self._book.Names.Add(name, target)

    def extent(self, sheet: str) -> Extent:
        return _extent(self._sheet(sheet).UsedRange.Address)

    def is_protected(self, sheet: str) -> bool:
        return bool(self._sheet(sheet).ProtectContents)

    def is_filtered(self, sheet: str) -> bool:
        # The sheet does not answer for a table's filter unless the active cell is in that table.
        return bool(self._sheet(sheet).FilterMode) or any(
            table.ShowAutoFilter and table.AutoFilter.FilterMode for table in self._sheet(sheet).ListObjects
        )

    def values(self, area: Area) -> Any:
        return self._sheet(area.sheet).Range(area.a1()).Value2  # Value would round currency to four decimals

    def dated(self, area: Area) -> Any:
        """Values in which dates are dates. The others are not to be used."""
        return self._sheet(area.sheet).Range(area.a1()).Value

    def formulas(self, area: Area) -> Any:
        return self._sheet(area.sheet).Range(area.a1()).Formula

    def texts(self, area: Area) -> Any:
        raise NotImplementedError("the values show the errors")

    def put(self, area: Area, rows: list[list[Any]]) -> None:
        self._sheet(area.sheet).Range(area.a1()).Value2 = rows

    def calculate(self) -> None:
        self._app.Calculate()

    def select(self, area: Area) -> None:
        self._sheet(area.sheet).Activate()
        self._sheet(area.sheet).Range(area.a1()).Select()

    @staticmethod
    def cell(value: Any) -> Cell:
        return from_windows(value)


class Mac:
    band = most_cells = 10_000  # much larger events are reported to time out
    hides_errors = True  # an error cell comes as empty, and only the text on show tells

    def __init__(self, book: Any, app: Any) -> None:
        self._book, self._app = book, app.api
        self._titles: list[str] = []  # in Excel's order, as last listed

    def _sheet(self, name: str) -> Any:
        return self._book.api.worksheets[name]

    def _listing(self) -> list[tuple[str, str]]:
        """Asked for together, a name and a sheet's own copy of it cannot be told apart."""
        items = self._book.api.named_items
        titles, targets = (_listed(one.get(timeout=PATIENCE)) for one in (items.name, items.references))
        counts = Counter(title for title in titles if not _OF_EVERY_SHEET.match(title))
        return [
            (items[at].name.get(), items[at].references.get()) if counts[title] > 1 else (title, target)
            for at, (title, target) in enumerate(zip(titles, targets, strict=True), 1)
        ]

    def names(self, only: Collection[str] | None = None) -> dict[str, str]:
        listing = [(title.lower(), str(target)) for title, target in self._listing()]
        self._titles = [title for title, _ in listing]
        return dict(listing)

    def define(self, name: str, target: str) -> None:
        items, at = self._book.api.named_items, self._titles.index(name) + 1 if name in self._titles else 0
        if not (at and items[at].name.get().lower() == name):  # a name that has been added moves those after it
            self.names()
            at = self._titles.index(name) + 1 if name in self._titles else 0
        if at:
            items[at].references.set(target)
        else:
            self._book.names.add(name, target)

    def extent(self, sheet: str) -> Extent:
        return _extent(self._sheet(sheet).used_range.get_address())

    def is_protected(self, sheet: str) -> bool:
        return bool(self._sheet(sheet).protect_contents.get())

    def is_filtered(self, sheet: str) -> bool:
        return self._sheet(sheet).filter_mode.get() is True

    def values(self, area: Area) -> Any:
        return self._sheet(area.sheet).cells[area.a1()].value2.get(timeout=PATIENCE)

    def dated(self, area: Area) -> Any:
        return self._sheet(area.sheet).cells[area.a1()].value.get(timeout=PATIENCE)

    def formulas(self, area: Area) -> Any:
        return self._sheet(area.sheet).cells[area.a1()].formula.get(timeout=PATIENCE)

    def texts(self, area: Area) -> Any:
        return self._sheet(area.sheet).cells[area.a1()].string_value.get(timeout=PATIENCE)

    def put(self, area: Area, rows: list[list[Any]]) -> None:
        self._sheet(area.sheet).cells[area.a1()].value.set(rows, timeout=PATIENCE)

    def calculate(self) -> None:
        self._app.calculate(timeout=PATIENCE)

    def select(self, area: Area) -> None:
        """xlwings' own way brings Excel to the front, for which a Mac asks leave to control System Events."""
        self._sheet(area.sheet).activate_object()
        self._sheet(area.sheet).cells[area.a1()].select()

    @staticmethod
    def cell(value: Any) -> Cell:
        if isinstance(value, bool):
            return value
        if isinstance(value, float | int | Decimal):
            return float(value)
        if isinstance(value, datetime):
            return (value - _DAY_ZERO) / timedelta(days=1)
        return value if isinstance(value, str) and value else None


def shown_error(text: Any) -> CellError | None:
    """What an empty cell's text stands for."""
    return CellError(text) if isinstance(text, str) and text.startswith("#") else None


def _listed(answer: Any) -> list[Any]:
    """A Mac gives a missing value for an empty list."""
    return answer if isinstance(answer, list) else []


def _extent(address: str) -> Extent:
    if not (used := Area.parse(f"x!{address}")):
        raise XlfishError(f"Excel gives a sheet's cells as {address}. Turn off the R1C1 style, and try again.")
    return Extent(used.rows[-1], used.columns[-1], used.rows[-1])


def as_rows(raw: Any, area: Area) -> list[list[Any]]:
    """Excel gives one cell bare, and a Mac may give one row or column flat."""
    if not isinstance(raw, list | tuple):
        rows = [[raw]]
    elif isinstance(raw[0], list | tuple):
        rows = [list(row) for row in raw]
    else:
        rows = [list(raw)] if area.height == 1 else [[value] for value in raw]
    if (len(rows), len(rows[0])) != (area.height, area.width):
        raise XlfishError("Excel did not give all of these cells. Try again.", str(area))
    return rows
