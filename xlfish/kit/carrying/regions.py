"""Tables whose rows and columns are known by what they hold, and the pairing of an old one with its successor."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Protocol

from xlfish.book.layout import Name, Table
from xlfish.cells import Area, Cell, Rows, as_text, is_blank
from xlfish.formats.records import age_of, heading_of
from xlfish.kinds import Text
from xlfish.kit.running.workspace import Workspace, our_columns

HEADER = "header"  # the key of that row
YEAR = re.compile(r"(?<!\d)(?:1[89]|2[01])\d\d(?!\d)")
Places = dict[Hashable, int]
"""The number on the sheet of each row or column, by its key."""


class Region(Protocol):
    @property
    def area(self) -> Area: ...

    @property
    def rows(self) -> Places: ...

    @property
    def columns(self) -> Places: ...


def spelt(cell: Cell) -> str:
    """The same whichever program has saved it."""
    return f"{cell:.12g}" if isinstance(cell, float) else " ".join(as_text(cell).casefold().split())


def counted(keys: Iterable[tuple[Hashable, int]]) -> Places:
    """Keys that repeat are told apart by their turn, so long as there are as many of them."""
    listed = list(keys)
    totals, seen, places = Counter(key for key, _ in listed), Counter[Hashable](), Places()
    for key, place in listed:
        seen[key] += 1
        places[key if totals[key] == 1 else (key, seen[key], totals[key])] = place
    return places


class NamedRegion:
    def __init__(self, workspace: Workspace, name: Name) -> None:
        self._workspace, self.name, self.area = workspace, name, workspace.area(name)
        self.table = name if isinstance(name, Table) else None

    @cached_property
    def cells(self) -> Rows:
        return self._workspace.ranges.book.read(self.area)

    @cached_property
    def header(self) -> list[Cell]:
        return self._workspace.ranges.book.read(self.area._replace(height=1))[0]

    @property
    def grows(self) -> bool:
        """Runs decide its rows."""
        return bool(self.table and not self.table.keys and self.table.role in ("result", "internal"))

    @property
    def is_by_size(self) -> bool:
        return not {"year", "age"}.isdisjoint(self.columns)

    def called(self, row: int) -> str:
        """What a row starts with."""
        return ", ".join(as_text(self.cells[row - self.area.row][at]) for at in self.key_columns[:3] or [0])

    @cached_property
    def columns(self) -> Places:
        if not self.table:  # a column may have been inserted between two cells
            return {"last": self.area.columns[-1], "first": self.area.column}
        ours = our_columns(self.table, self.header) if self.table.headings else range(self.area.width)
        keys = [
            age_of(cell) if self.table.by_age and age_of(cell) is not None else heading_of(cell) for cell in self.header
        ]
        return counted((keys[at], self.area.column + at) for at in sorted(ours))

    @property
    def is_all_ours(self) -> bool:
        return len(self.columns) == self.area.width

    @cached_property
    def key_columns(self) -> list[int]:
        """Counted from 0. For a table that declares none, the years and names that its rows start with."""
        table, headings = self.table, list[str]()
        if table and table.keys:
            headings = [key.heading for key in table.keys]
        elif table and self.grows:
            for field in table.fields:
                if not (isinstance(field.kind, Text) or field.number_format == "0"):
                    break
                headings.append(field.heading)
        elif table and not table.fields:
            columns = enumerate(zip(*self.cells[1:], strict=True))
            return [at for at, cells in columns if _are_years([cell for cell in cells if cell is not None])][:1]
        return [self.columns[heading] - self.area.column for heading in headings if heading in self.columns]

    @cached_property
    def rows(self) -> Places:
        if not self.table:
            return dict(enumerate(self.area.rows))
        body = list(zip(self.area.rows[1:], self.cells[1:], strict=True))
        if self.key_columns or self.table.role == "input":
            columns = self.key_columns or [at - self.area.column for at in self.columns.values()]
            keyed = [(tuple(spelt(row[at]) for at in columns if self.key_columns or row[at]), at) for at, row in body]
            return {HEADER: self.area.row} | counted((key, at) for key, at in keyed if any(key))
        return {HEADER: self.area.row} | dict(enumerate(self.area.rows[1:]))

    def columns_in(self, row: int) -> list[int]:
        """Those of a row that are ours. A row that the user has inserted among fixed ones has none."""
        if self.table and self.table.keys and not self.table.is_open and row > self.area.row:
            keys = [self.cells[row - self.area.row][at] for at in self.key_columns]
            if keys and all(map(is_blank, keys)) and self.table.role != "formula":
                return []
        return list(self.columns.values())


def _are_years(cells: list[Cell]) -> bool:
    are_years = all(isinstance(cell, float) and cell.is_integer() and 1000 < cell < 3000 for cell in cells)
    return are_years and 0 < len(cells) == len(set(cells))


def joined(old: Mapping[Hashable, int], new: Mapping[Hashable, int]) -> dict[int, int]:
    return {at: new[key] for key, at in old.items() if key in new}


class Pair:
    """`rows` and `columns` lead from the old sheet's numbers to the new one's."""

    def __init__(self, old: Region, new: Region) -> None:
        self.old, self.new = old, new

    @cached_property
    def rows(self) -> dict[int, int]:
        return joined(self.old.rows, self.new.rows)

    @cached_property
    def columns(self) -> dict[int, int]:
        return joined(self.old.columns, self.new.columns)

    def cell(self, cell: Area) -> Area | None:
        if cell.row in self.rows and cell.column in self.columns:
            return Area(self.new.area.sheet, self.rows[cell.row], self.columns[cell.column])
        return None


class NamedPair(Pair):
    old: NamedRegion
    new: NamedRegion

    def __init__(self, old: NamedRegion, new: NamedRegion, is_resized: bool) -> None:
        super().__init__(old, new)
        self._is_resized = is_resized

    @property
    def awaits_run(self) -> bool:
        return self.old.grows and self.new.area.height == 1

    def is_unsettled(self, row: int) -> bool:
        """Only the next run will show where this row is."""
        return self.awaits_run and row in self.old.area.rows and row not in self.rows

    @cached_property
    def rows(self) -> dict[int, int]:
        old, new = self.old, self.new
        in_place = dict(zip(old.area.rows, range(new.area.row, new.area.row + old.area.height), strict=True))
        if old.name.name == "xlfish_runs":
            return in_place
        if self.awaits_run:
            is_anew = self._is_resized or (old.name.name != new.name.name and not old.is_by_size)
            return {old.area.row: new.area.row} if is_anew else in_place
        found = joined(old.rows, new.rows)
        if (
            not old.key_columns
            and all(in_place[at] == to for at, to in found.items())
            and 2 * len(found) > len(old.rows)
        ):
            return {at: to for at, to in in_place.items() if to in new.area.rows}  # the others were only respelt
        return found
