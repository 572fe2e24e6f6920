"""Rewriting the references in a formula, and leaving all else in it as it is."""

import re
from collections.abc import Callable
from typing import NamedTuple

from xlfish.cells import MOST_COLUMNS, MOST_ROWS, Area, column_letters, column_number, quoted

_SHEET = r"'(?:[^']|'')+'|(?:\[\d+\])?[\w.]+(?::[\w.]+)?|\[\d+\]"
_CELL, _COLUMN, _ROW = r"\$?[A-Za-z]{1,3}\$?\d+", r"\$?[A-Za-z]{1,3}", r"\$?\d+"
_TOKEN = re.compile(
    r'(?P<text>"(?:[^"]|"")*")|#[A-Z/0]+[!?]?'
    rf"|(?<![\w.$])(?!{_CELL}:[\w.]+!)(?:(?P<sheet>{_SHEET})!)?"
    rf"(?:(?P<cells>{_CELL}(?::(?:(?P=sheet)!)?{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(\[!])"
    r"|(?P<name>(?:[^\W\d]|\\)[\w.\\]*+)(?![(!])(?P<part>\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\])?)"
)
_END = re.compile(r"(\$?)([A-Za-z]*)(\$?)(\d*)")


class Reference(NamedTuple):
    area: Area  # its sheet is empty if the formula names none
    fixed: tuple[bool, bool, bool, bool]  # whether there is a $ on the first column and row, and on the last

    @classmethod
    def parse(cls, sheet: str, cells: str) -> "Reference | None":
        ends = [match.groups() for end in cells.split(":") if (match := _END.fullmatch(end.rpartition("!")[2]))]
        (on_left, left, on_top, top), (on_right, right, on_bottom, bottom) = ends[0], ends[-1]
        columns = sorted(map(column_number, (left, right))) if left else [1, MOST_COLUMNS]
        rows = sorted(map(int, (top, bottom))) if top else [1, MOST_ROWS]
        if columns[1] > MOST_COLUMNS or rows[1] > MOST_ROWS or not rows[0]:
            return None  # a name, such as year2024
        if not left:
            on_left, on_top, on_right, on_bottom = "$", on_left, "$", on_right
        area = Area(sheet, rows[0], columns[0], rows[1] - rows[0] + 1, columns[1] - columns[0] + 1)
        return cls(area, (bool(on_left), bool(on_top or not top), bool(on_right), bool(on_bottom or not top)))

    def shifted(self, down: int, right: int) -> "Reference":
        area = self.area
        ends = (area.column, area.row, area.columns[-1], area.rows[-1])
        left, top, last, bottom = (
            end + (0 if is_fixed else move)
            for end, is_fixed, move in zip(ends, self.fixed, (right, down) * 2, strict=True)
        )
        corner = Area(area.sheet, max(top, 1), max(left, 1))
        return self._replace(area=corner.around([Area(area.sheet, max(bottom, 1), max(last, 1))]))

    def __str__(self) -> str:
        area, signs = self.area, ["$" if is_fixed else "" for is_fixed in self.fixed]
        columns = [signs[at] + column_letters(column) for at, column in ((0, area.column), (2, area.columns[-1]))]
        rows = [signs[at] + str(row) for at, row in ((1, area.row), (3, area.rows[-1]))]
        if area.height == MOST_ROWS or area.width == MOST_COLUMNS:
            ends = rows if area.width == MOST_COLUMNS else columns
        else:
            ends = list(dict.fromkeys(map(str.__add__, columns, rows)))
        return (f"{quoted(area.sheet)}!" if area.sheet else "") + ":".join(ends)


class Named(NamedTuple):
    sheet: str
    name: str
    part: str  # of an Excel table, with its brackets

    def __str__(self) -> str:
        sheet = self.sheet if self.sheet in ("", "[0]") else quoted(self.sheet)
        return f"{sheet}{'!' if sheet else ''}{self.name}{self.part}"


def rewritten(formula: str, change: Callable[[Reference | Named], object]) -> str:
    """`change` gives what is to stand in each one's place, or None to leave it. Other workbooks' are left."""

    def replaced(match: re.Match[str]) -> str:
        sheet = match["sheet"] or ""
        sheet = sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet
        if not (match["cells"] or match["name"]) or ("[" in sheet and sheet != "[0]"):
            return match[0]
        found = Reference.parse(sheet, match["cells"]) if match["cells"] else None
        new = change(found or Named(sheet, match["name"] or match["cells"], match["part"] or ""))
        return match[0] if new is None else str(new)

    return _TOKEN.sub(replaced, formula)


def shifted(formula: str, down: int, right: int) -> str:
    """As it is when copied so many cells on."""
    if not (down or right):
        return formula
    return rewritten(formula, lambda one: one.shifted(down, right) if isinstance(one, Reference) else None)


def areas_in(addresses: str, sheet: str) -> list[Area]:
    """Of a list such as `A1:B2 D:D`, which says where a rule holds."""
    return [found.area for address in addresses.split() if (found := Reference.parse(sheet, address))]
