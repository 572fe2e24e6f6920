"""Cells, their addresses, and rectangles of them: what sheets and files have in common."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from operator import itemgetter
from typing import NamedTuple

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384  # of an Excel sheet


class CellError(NamedTuple):
    """An error value, such as `#DIV/0!`."""

    code: str

    def __str__(self) -> str:
        return self.code


UNCALCULATED = CellError("#UNCALCULATED")
"""Stands for the result of a formula that could not be brought up to date."""

ERROR_CODES = {
    2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?", 2036: "#NUM!",
    2042: "#N/A", 2043: "#GETTING_DATA", 2045: "#SPILL!", 2046: "#CONNECT!", 2047: "#BLOCKED!",
    2048: "#UNKNOWN!", 2049: "#FIELD!", 2050: "#CALC!", 2051: "#BUSY!",
}  # fmt: skip

Cell = float | str | bool | CellError | None
Rows = Sequence[Sequence[Cell]]


@cache
def column_letters(column: int) -> str:
    above, letter = divmod(column - 1, 26)
    return (column_letters(above) if above else "") + chr(ord("A") + letter)


@cache
def column_number(letters: str) -> int:
    return (26 * column_number(letters[:-1]) if letters[:-1] else 0) + ord(letters[-1].upper()) - ord("A") + 1


@cache
def quoted(sheet: str) -> str:
    """A sheet's name as a formula must spell it."""
    plain = re.fullmatch(r"[A-Za-z]{4,}", sheet) and sheet.upper() not in ("TRUE", "FALSE")
    return sheet if plain else "'" + sheet.replace("'", "''") + "'"


_ADDRESS = re.compile(r"=?(?:'((?:[^']|'')+)'|([^'!\[\](),#]+))!\$?([A-Z]{1,3})\$?(\d+)(?::\$?([A-Z]{1,3})\$?(\d+))?")


class Area(NamedTuple):
    """A rectangle on a sheet. Rows and columns count from 1, as in Excel."""

    sheet: str
    row: int
    column: int
    height: int = 1
    width: int = 1

    @classmethod
    def parse(cls, address: str) -> "Area | None":
        """The area of `Data!$A$1:$B$2`; None for anything else, such as `#REF!` or a formula."""
        match = _ADDRESS.fullmatch(address.strip())
        if not match:
            return None
        in_quotes, bare, left, top, right, bottom = match.groups()
        rows = sorted((int(top), int(bottom or top)))
        columns = sorted((column_number(left), column_number(right or left)))
        sheet = bare or in_quotes.replace("''", "'")
        return cls(sheet, rows[0], columns[0], rows[1] - rows[0] + 1, columns[1] - columns[0] + 1)

    @property
    def rows(self) -> range:
        return range(self.row, self.row + self.height)

    @property
    def columns(self) -> range:
        return range(self.column, self.column + self.width)

    def part(self, down: int, right: int, height: int = 1, width: int = 1) -> "Area":
        """The area that starts so many cells from this one's corner."""
        return Area(self.sheet, self.row + down, self.column + right, height, width)

    def overlaps(self, other: "Area") -> bool:
        return (
            self.sheet == other.sheet
            and self.row < other.row + other.height
            and other.row < self.row + self.height
            and self.column < other.column + other.width
            and other.column < self.column + self.width
        )

    def around(self, others: "Sequence[Area]") -> "Area":
        """The smallest area that holds this and the others, which are on its sheet."""
        areas = [self, *others]
        top, left = min(one.row for one in areas), min(one.column for one in areas)
        bottom, right = max(one.rows.stop for one in areas), max(one.columns.stop for one in areas)
        return Area(self.sheet, top, left, bottom - top, right - left)

    def a1(self, fix_column: bool = False, fix_row: bool = False) -> str:
        """`A1:B2`, without the sheet."""
        first = (self.column, self.row)
        last = (self.column + self.width - 1, self.row + self.height - 1)
        before_column, before_row = "$" if fix_column else "", "$" if fix_row else ""
        corners = dict.fromkeys((first, last))
        return ":".join(f"{before_column}{column_letters(column)}{before_row}{row}" for column, row in corners)

    @property
    def absolute(self) -> str:
        return f"{quoted(self.sheet)}!{self.a1(True, True)}"

    def __str__(self) -> str:
        return f"{quoted(self.sheet)}!{self.a1()}"


@dataclass(frozen=True)
class Grid:
    """Cells from a sheet or a file, each of which can name its place."""

    rows: Rows
    source: str
    place: Callable[[int, int], str]  # from row and column, counted from 0
    delimiter: str = ""  # of a text file; it hints at the decimal mark
    sheet: str = ""  # of a spreadsheet that is imported
    merged: Sequence[Area] = ()  # that sheet's merged cells
    is_hidden: bool = False  # whether that sheet is hidden

    @classmethod
    def on_sheet(cls, rows: Rows, area: Area) -> "Grid":
        return cls(rows, str(area), lambda row, column: str(area.part(row, column)))


def from_windows(value: object) -> Cell:
    """A value as Excel for Windows hands it over: an error is a large negative int."""
    if isinstance(value, bool | CellError):
        return value
    if isinstance(value, int) and value >> 16 == -0x7FF6:
        return CellError(ERROR_CODES.get(value & 0xFFFF, "#ERROR"))
    if isinstance(value, float | int):
        return float(value)
    return str(value) if value else None


def column_of(rows: Rows, at: int) -> list[Cell]:
    """A short row has a blank there."""
    try:
        return list(map(itemgetter(at), rows))
    except IndexError:
        return [row[at] if at < len(row) else None for row in rows]


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def as_text(cell: Cell) -> str:
    """A cell at full precision, whole numbers without a decimal point."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else repr(float(cell))
    return "" if cell is None else str(cell)
