"""Checked values out of named ranges, whether of a workbook or of the draft for one."""

from typing import Protocol

from xlfish.book.layout import Name, Table, Value
from xlfish.cells import Cell, Grid
from xlfish.formats.records import Parsed, Records, read_records
from xlfish.formats.values import Unreadable, parse
from xlfish.report import Report, listing


class Source(Protocol):
    def has(self, name: Name) -> bool: ...

    def grid(self, name: Name) -> Grid: ...


class Reader:
    """Problems go to the report and reading goes on, so that the user hears of them all at once."""

    def __init__(self, source: Source, report: Report) -> None:
        self.source, self.report = source, report
        self.retyped: dict[Name, dict[tuple[int, int], Cell]] = {}

    def place(self, name: Name) -> str:
        return self.source.grid(name).place(0, 0)

    def cells(self, value: Value) -> list[Parsed]:
        """One item for each of the Value's cells: all None if it is empty or wrong."""
        if value.formerly and not self.source.has(value):
            return [parse(cell, value.kind) for cell in value.formerly]
        grid, nothing = self.source.grid(value), [None] * len(value.default)
        spots = [(down, right) for down, row in enumerate(grid.rows) for right in range(len(row))]
        if len(spots) > len(nothing) > 1:
            spots = [spots[0], spots[-1]]  # a column has been inserted between the two
        if len(spots) != len(nothing):
            self.report.problem(f"{value.name} must cover {len(nothing)} cell(s). Define it again.", grid.source)
            return list(nothing)
        parsed, readable = [], True
        for down, right in spots:
            cell = grid.rows[down][right]
            try:
                parsed.append(parse(cell, value.kind))
            except Unreadable as error:
                self.report.problem(
                    f"{value.name} must be {value.kind}, but {error}. Correct it.", grid.place(down, right)
                )
                readable = False
            else:
                if isinstance(cell, str | bool) and cell != parsed[-1]:
                    self.retyped.setdefault(value, {})[down, right] = parsed[-1]
        if readable and None in parsed and not (value.optional and parsed == nothing):
            place = grid.place(*spots[parsed.index(None)])
            self.report.problem(f"{value.name} is empty here. Enter {value.kind}.", place)
        return parsed if readable and None not in parsed else list(nothing)

    def number(self, value: Value) -> float | None:
        (cell,) = self.cells(value)
        return None if cell is None else float(cell)

    def whole(self, value: Value) -> int | None:
        number = self.number(value)
        return None if number is None else int(number)

    def text(self, value: Value) -> str:
        return str(self.cells(value)[0] or "")

    def is_yes(self, value: Value) -> bool:
        return self.text(value) == "yes"

    def span(self, value: Value) -> tuple[int, int] | None:
        """First and last."""
        first, last = self.cells(value)
        if first is None or last is None:
            return None
        if int(first) > int(last):
            self.report.problem(
                f"{value.name} runs from {int(first)} down to {int(last)}. Swap them.", self.place(value)
            )
            return None
        return int(first), int(last)

    def table(self, table: Table) -> Records:
        records = read_records(self.source.grid(table), table.keys, table.fields, self.report, table.by_age)
        if records.ignored:
            self.report.note(
                f"Columns of {table.name} that are not used: {listing(records.ignored)}.", records.grid.source
            )
        if records.retyped:
            self.retyped[table] = records.retyped
        return records
