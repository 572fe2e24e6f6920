"""What Add a year changes in a workbook's inputs, before they are carried into a new one as Rebuild does."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

from xlfish.book.layout import Name, Table, Value
from xlfish.cells import Cell, as_text, is_blank
from xlfish.formats.columns import Arrays
from xlfish.formats.records import Heading
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.running.long_tables import read_long
from xlfish.kit.running.new_year import SEPARATOR, Awaited, Need, Revision, open_rows
from xlfish.kit.running.workspace import Contents, Workspace
from xlfish.report import XlfishError

Gather = Callable[[Sequence[Assignment]], Any]
"""The method's own `new.gather`, on the files that were given."""

SAME = 1e-9  # relative, since programs save 15 digits


class NothingNew(XlfishError):
    """The files do not have the new year."""


def is_same(old: Cell, new: Cell) -> bool:
    if isinstance(old, float | int) and isinstance(new, float | int):
        return math.isclose(old, new, rel_tol=SAME)
    return as_text(old) == as_text(new)


def has_values(row: Mapping[Heading, Cell]) -> bool:
    return any(cell is not None for cell in row.values())


class NextYear:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.year = workspace, 0
        self.awaited: list[Awaited] = []
        self.yearly: set[str] = set()  # the settings that hold for one year alone
        self.revisions: list[Revision] = []
        self._linked = {table for feed in workspace.feeds.values() for table in feed.fills}

    def set(self, value: Value, *cells: Cell) -> None:
        self.workspace.amended[value.name] = [list(cells)]

    def set_table(self, table: Table, contents: Contents) -> None:
        ages = sorted({int(age) for row in contents.values() for age in row}) if table.by_age else []
        headings: list[Heading] = [*(field.heading for field in table.fields), *ages]
        header: list[Cell] = [*table.headings, *map(float, ages)]
        self.workspace.amended[table.name] = [
            header,
            *([*map(_as_cell, key), *(row.get(one) for one in headings)] for key, row in contents.items()),
        ]

    def wait_for(self, awaited: Awaited) -> None:
        if awaited.name not in self._linked:  # which Run all fills
            self.awaited.append(awaited)

    def clear_yearly(self, names: Iterable[Name], also: Collection[Value] = ()) -> None:
        """Settings that hold for one year are not used again."""
        for value in (one for one in names if isinstance(one, Value) and (one.is_yearly or one in also)):
            self.yearly.add(value.name)
            cells = self.workspace.grid(value).rows[0] if self.workspace.has(value) else []
            if was := " to ".join(as_text(cell) for cell in cells if not is_blank(cell)):
                self.set(value, *[None] * len(value.default))
                self.workspace.report.warn(
                    f"{value.name} was {was} last year, and has been cleared. Enter this year's."
                )
                self.wait_for(Awaited(value, advice=f"Last year's was {was}. Enter this year's, or leave it."))

    def flag(self, name: Name, advice: str, key: tuple[int | str, ...] = ()) -> None:
        self.workspace.report.warn(f"{name.name}: {advice}")
        self.wait_for(Awaited(name, key, "check", advice))

    def wait_for_rows(
        self, table: Table, contents: Contents, old_last: int, new_last: int, most: int, need: Need = "wanted"
    ) -> None:
        """Each series is to reach `new_last`, or to run as far ahead of it as it did of `old_last`, up to `most`.

        One that lacks `old_last` and the year before is over. A year that is still awaited counts as reached.
        """
        unfilled = {row["key"] for row in open_rows(self.workspace) if row["name"] == table.name}
        ends = {key[:-1]: int(key[-1]) for key in sorted(contents) if has_values(contents[key])}
        for series, end in ends.items():
            asked = [year for year in range(end, most) if SEPARATOR.join(map(str, (*series, year))) in unfilled]
            if (reached := max([end, *asked])) >= old_last - 1:
                for year in range(end + 1, min(new_last + max(reached - old_last, 0), most) + 1):
                    self.wait_for(Awaited(table, (*series, year), need))

    def note_revisions(self, table: Table, old: Contents, new: Contents) -> None:
        for key, row in old.items():
            for heading, was in row.items() if has_values(row) else ():
                if not is_same(was, now := new.get(key, row).get(heading)):
                    column = [f"age {heading}"] if table.by_age else [heading] * (len(row) > 1)
                    self.revisions.append(Revision(table, ", ".join(map(str, [*key, *column])), was, now))

    def take_lists(self, tables: Sequence[Table], given: Mapping[Table, Arrays] | None) -> None:
        """Long tables: the files' years take the place of ours. Rows with no year have that of their haul."""
        old = {table: _rows(table, read_long(self.workspace, table, ()).values) for table in tables}
        self.workspace.report.raise_problems()
        hauls = _years_of_hauls(old)
        if not (years := {_year(row, hauls) for row in old[tables[0]]} - {None}):
            raise XlfishError(f"{tables[0].name} is empty, so there is no year to add one to.")
        self.year = max(year or 0 for year in years) + 1
        if given is None:
            for table in (table for table in tables if any(_year(row, hauls) == self.year - 1 for row in old[table])):
                self.wait_for(
                    Awaited(table, (self.year,), advice=f"Paste the rows of {self.year} from this cell down.")
                )
            return
        new = {table: _rows(table, given[table]) if table in given else [] for table in tables}
        theirs = _years_of_hauls(new)
        brought = {_year(row, theirs) for row in new[tables[0]]} - {None}
        if max((year or 0 for year in brought), default=0) < self.year:
            raise NothingNew(f"These files have nothing after {self.year - 1}, which is the workbook's last year.")
        if twice := [haul for haul in theirs if hauls.get(haul, theirs[haul]) not in brought]:
            raise XlfishError(
                f"The haul {twice[0]} of the files has the name of one in another year. Give each its own."
            )
        self.year = max(year or 0 for year in brought)
        for table in tables:
            before, now = _by_year(old[table], hauls), _by_year(new[table], theirs)
            for year in sorted(year for year in before.keys() & now.keys() if year):
                if gone := (_counted(before[year]) - _counted(now[year])).total() or len(now[year]) - len(before[year]):
                    where = f"{year}: {gone:,} of its rows"
                    self.revisions.append(
                        Revision(table, where, f"{len(before[year]):,} rows", f"{len(now[year]):,} rows")
                    )
            if not now and self.year - 1 in before:
                self.wait_for(
                    Awaited(table, (self.year,), advice=f"Paste the rows of {self.year} from this cell down.")
                )
            kept = [row for row in old[table] if _year(row, hauls) not in now]
            rows = [*kept, *new[table]]
            self.workspace.amended[table.name] = [[*table.headings], *([*row.values()] for row in rows)]


_Row = dict[str, Cell]


def _as_cell(part: int | str) -> Cell:
    return part if isinstance(part, str) else float(part)


def _rows(table: Table, arrays: Arrays) -> list[_Row]:
    height = len(next(iter(arrays.values())))
    columns = [arrays[heading].tolist() if heading in arrays else [None] * height for heading in table.headings]
    columns = [[None if cell != cell or cell == "" else cell for cell in column] for column in columns]
    return [dict(zip(table.headings, row, strict=True)) for row in zip(*columns, strict=True)]


def _years_of_hauls(tables: Mapping[Table, Sequence[_Row]]) -> dict[Cell, int | None]:
    listed = (rows for table, rows in tables.items() if {"haul", "year"} <= {*table.headings})
    return {row["haul"]: _year(row, {}) for rows in listed for row in rows}


def _year(row: _Row, hauls: Mapping[Cell, int | None]) -> int | None:
    year = row.get("year")
    return int(year) if isinstance(year, float | int) else hauls.get(row.get("haul"))


def _by_year(rows: Sequence[_Row], hauls: Mapping[Cell, int | None]) -> dict[int | None, list[_Row]]:
    found: dict[int | None, list[_Row]] = {}
    for row in rows:
        found.setdefault(_year(row, hauls), []).append(row)
    return found


def _counted(rows: Sequence[_Row]) -> Counter[tuple[Cell, ...]]:
    return Counter(
        tuple(f"{cell:.12g}" if isinstance(cell, float | int) else cell for cell in row.values()) for row in rows
    )
