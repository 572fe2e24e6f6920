"""`--set NAME=VALUE`, and the settings file that does the same."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from xlfish.book.layout import Column, Name, Table, Value
from xlfish.cells import Cell, Grid, as_text, is_blank
from xlfish.formats.records import find_header, heading_of, normal_heading, read_records
from xlfish.formats.values import Unreadable, parse
from xlfish.kinds import Kind, Number, Text
from xlfish.kit.building.draft import Draft
from xlfish.report import Report, XlfishError, suggestion


class Target(Protocol):
    def has(self, name: Name) -> bool: ...

    def grid(self, name: Name) -> Grid: ...

    def change(self, name: Name, cells: Mapping[tuple[int, int], Cell]) -> None: ...


class Assignment(NamedTuple):
    name: str
    text: str
    origin: str
    key: str = ""  # the part in brackets of `stam_catch[1990,5]`
    from_file: bool = False

    @classmethod
    def parse(cls, option: str) -> "Assignment":
        match = re.fullmatch(r"\s*(\w+)(?:\[(.+?)\])?\s*=(.*)", option, re.S)
        if not match:
            raise XlfishError(f"--set takes NAME=VALUE, such as stam_replicates=500, not {option}.")
        return cls(match[1].lower(), match[3], "--set", match[2] or "")


def settings_in(grid: Grid) -> list[Assignment] | None:
    """The rows of a table headed name, value; None if this grid is no such table."""
    header = find_header(grid, ["name", "value"])
    if header is None:
        return None
    headings = [heading_of(cell) for cell in grid.rows[header]]
    name_at, value_at = headings.index("name"), headings.index("value")
    # A list typed without quotes, or across cells, runs on past the value's own column.
    stop = next((at for at in range(value_at + 1, len(headings)) if headings[at]), None)
    found = []
    for number, row in enumerate(grid.rows[header + 1 :], header + 1):
        if name_at < len(row) and re.fullmatch(r"[a-z]+_\w+", name := heading_of(row[name_at])):
            cells = list(row[value_at:stop])
            while cells and is_blank(cells[-1]):
                cells.pop()
            text = ";".join(map(as_text, cells))
            found.append(Assignment(name, text, grid.place(number, value_at), from_file=True))
    return found or None


def declared(assignment: Assignment, names: Sequence[Name]) -> Name:
    """The input that an assignment is for."""
    by_name = {name.name: name for name in names}
    inputs = [name.name for name in names if name.role == "input"]
    if assignment.name not in by_name:
        hint = suggestion(assignment.name, inputs) or " `xlfish show BOOK.xlsx` lists the names."
        raise XlfishError(f"This workbook has no input called {assignment.name}.{hint}", assignment.origin)
    if assignment.name not in inputs:
        raise XlfishError(f"{assignment.name} is not an input, so it cannot be set.", assignment.origin)
    return by_name[assignment.name]


def assign(target: Target, assignment: Assignment, name: Name, report: Report) -> None:
    """One value fills the range; a list fills it cell by cell, or else each of its rows."""
    holder = name.table if isinstance(name, Column) else name
    grid = target.grid(holder)
    rows = _value_cells(grid, name, assignment, report)
    cells = [cell for row in rows for cell in row]
    if not cells:
        report.problem(
            f"{name.name} has no cell at [{assignment.key}]."
            if assignment.key
            else f"{name.name} can be changed only on its sheet.",
            assignment.origin,
        )
        return
    sizes = sorted({1, len(rows[0]), len(cells)})
    items = _items(assignment, cells[0][2], sizes)
    if len(items) not in sizes:
        takes = " or ".join(map(str, sizes))
        report.problem(f"{name.name} takes {takes} value(s), but {len(items)} were given.", assignment.origin)
        return
    changes: dict[tuple[int, int], Cell] = {}
    for (row, column, kind), item in zip(cells, items * (len(cells) // len(items)), strict=True):
        try:
            changes[row, column] = parse(None if item.strip().lower() == "none" else item, kind)
        except Unreadable as error:
            report.problem(f"{name.name} must be {kind}, but {error} in {assignment.origin}.", grid.place(row, column))
            return
    target.change(holder, changes)
    if isinstance(name, Value) and name.confirmed_by and target.has(name.confirmed_by):
        target.change(name.confirmed_by, {(0, 0): "yes"})


def _items(assignment: Assignment, kind: Kind, sizes: Sequence[int]) -> list[str]:
    text = assignment.text.strip()
    if sizes == [1] and isinstance(kind, Text):
        return [text]
    if ";" in text:
        return text.split(";")
    if 2 in sizes and (span := re.fullmatch(r"(\d+)\s*[-:–]\s*(\d+)", text)):
        return list(span.groups())
    items = text.split(",")
    is_one_number = assignment.from_file and isinstance(kind, Number) and len(items) not in sizes
    return [text] if is_one_number and len(items) == 2 else items  # with a decimal comma or in thousands


def _value_cells(grid: Grid, name: Name, assignment: Assignment, report: Report) -> list[list[tuple[int, int, Kind]]]:
    """The cells to fill, row by row, leaving out headings, keys and the user's own rows and columns."""
    if isinstance(name, Value):
        cells = [(down, right, name.kind) for down, row in enumerate(grid.rows) for right in range(len(row))]
        return [] if assignment.key else [list(dict.fromkeys([cells[0], cells[-1]]))]
    table: Table = name.table if isinstance(name, Column) else name
    old_faults = Report()  # a wrong value may be just what is being replaced
    records = read_records(grid, table.keys, table.fields, old_faults, table.by_age)
    if not records.rows:
        report.extend(old_faults)
        report.raise_problems()
    kinds: dict[str | int, Kind] = {
        f.heading: f.kind for f in ([name.field] if isinstance(name, Column) else table.fields)
    }
    if table.by_age and name is table:
        kinds |= dict.fromkeys(records.ages, table.by_age.kind)
    wanted = [normal_heading(part) for part in assignment.key.split(",") if assignment.key]
    rows = [
        [
            (row, records.columns[heading], kind)
            for heading, kind in kinds.items()
            if [normal_heading(str(part)) for part in (*key, heading)][: len(wanted)] == wanted
        ]
        for key, row in records.rows.items()
    ]
    return [row for row in rows if row]


def set_values(draft: Draft, assignments: Sequence[Assignment], names: Sequence[Name], report: Report) -> None:
    """Apply the settings. They come first, because some decide the size of the tables."""
    _apply(draft, assignments, names, report, to_values=True)


def set_tables(draft: Draft, assignments: Sequence[Assignment], names: Sequence[Name], report: Report) -> None:
    _apply(draft, assignments, names, report, to_values=False)


def _apply(
    draft: Draft, assignments: Sequence[Assignment], names: Sequence[Name], report: Report, to_values: bool
) -> None:
    for assignment in assignments:
        if isinstance(name := declared(assignment, names), Value) == to_values:
            if isinstance(name, Table) and is_list(name) and _change_rows(draft, assignment, name):
                continue
            assign(draft, assignment, name, report)
    report.raise_problems()


def is_list(table: Table) -> bool:
    """Of named rows that the user adds, such as a forecast's models."""
    return table.is_open and len(table.keys) == 1


def _change_rows(draft: Draft, assignment: Assignment, table: Table) -> bool:
    """Add the row that the assignment is for. Returns True if it has instead emptied the list."""
    rows, key = draft.rows[table.name], assignment.key.partition(",")[0].strip()
    if not key and assignment.text.strip().lower() == "none":
        del rows[1:]
        return True
    if key and all(heading_of(row[0]) != normal_heading(key) for row in rows[1:]):
        rows.append([key, *[None] * len(table.fields)])
    return False
