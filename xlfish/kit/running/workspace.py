"""A workbook as an action sees it: declared names to read and write, a report, and progress."""

import re
from collections.abc import Mapping, Sequence
from copy import copy
from types import EllipsisType
from typing import NamedTuple

from xlfish.book.layout import Name, Table, Value
from xlfish.book.protocol import Book
from xlfish.book.ranges import MOST_CELLS, NamedRanges
from xlfish.book.words import in_words
from xlfish.cells import MOST_COLUMNS, MOST_ROWS, Area, Cell, Grid, Rows, as_text, is_blank
from xlfish.formats.records import Heading, Key, age_of, heading_of, read_records
from xlfish.kinds import Number
from xlfish.kit.record import Record, Result
from xlfish.kit.running import digests
from xlfish.kit.running.reader import Reader
from xlfish.report import Progress, Report, XlfishError, count, listing, no_progress

Contents = dict[Key, dict[Heading, Cell]]
"""A table's values by key and heading."""

LOOK_AHEAD = 8  # rows or columns first read when looking past a table's edge


class Outcome(NamedTuple):
    """What an action has to say, and the workbook or the files that it made, if any."""

    lines: Sequence[str]
    new_workbook: bytes | None = None
    files: Mapping[str, str | None] | None = None  # by path within one folder: the text, or None for one to remove


class Workspace:
    """Writes are queued; nothing reaches the book until `commit`."""

    def __init__(self, book: Book, report: Report, progress: Progress = no_progress) -> None:
        self.ranges, self.report, self.progress = NamedRanges(book), report, progress
        self.reader = Reader(self, report)
        self.selected: Area | None = None  # the cell that the user points at
        self.feeds: Mapping[Record, Result] = {}  # for each method that takes inputs from others, that taking
        self.names: Sequence[Name] = ()  # those that the messages on its sheets may speak of
        self.amended: dict[str, Rows] = {}  # what Add a year has these inputs hold, for the new workbook alone
        self._digests: dict[Area, str] = {}  # of inputs

    def reporting_to(self, report: Report) -> "Workspace":
        """The same workbook and queue of writes, with another report."""
        other = copy(self)
        other.report, other.reader = report, Reader(other, report)
        return other

    def in_words(self, text: str) -> str:
        return in_words(text, self.names)

    def has(self, name: Name) -> bool:
        return self.ranges.has(name.name)

    def cell(self, value: Value) -> Cell:
        return self.grid(value).rows[0][0]

    def area(self, name: Name) -> Area:
        """The name's cells. An input table includes what was typed right under it or beside it."""
        area = self.ranges.area(name.name)
        if isinstance(name, Table) and name.role == "input":
            if name.by_age or (name.is_open and not name.fields):
                area = self._with_added_columns(area, name)
            area = self._with_added_rows(area, name)
        return area

    def _with_added_columns(self, area: Area, table: Table) -> Area:
        while width := min(LOOK_AHEAD, MOST_COLUMNS - area.columns[-1]):
            (headings,) = self.ranges.book.read(area.part(0, area.width, 1, width))
            added = next(
                (at for at, cell in enumerate(headings) if (age_of(cell) if table.by_age else cell) is None), width
            )
            area = area._replace(width=area.width + added)
            if added < width:
                break
        return area

    def _with_added_rows(self, area: Area, table: Table) -> Area:
        (header,) = self.ranges.book.read(area.part(0, 0, 1, area.width))
        keys = [(at, key) for at, cell in enumerate(header) for key in table.keys if heading_of(cell) == key.heading]

        def is_data(row: Sequence[Cell]) -> bool:
            if table.is_open:
                return not all(map(is_blank, row))
            return any(as_text(cell).strip().isdigit() or isinstance(cell, float) for cell in row) and all(
                as_text(row[at]).strip().isdigit() if isinstance(key.kind, Number) else not is_blank(row[at])
                for at, key in keys
            )

        named = area.height  # each read is as long as all before it, so that a long paste takes few
        while (keys or table.is_open) and (height := min(LOOK_AHEAD + area.height - named, MOST_ROWS - area.rows[-1])):
            if not is_data(self.ranges.book.read(area.part(area.height, 0, 1, area.width))[0]):
                break
            rows = self.ranges.book.read(area.part(area.height, 0, height, area.width))
            area = area._replace(
                height=area.height + next((at for at, row in enumerate(rows) if not is_data(row)), height)
            )
        return area

    def grid(self, name: Name) -> Grid:
        area = self.area(name)
        return Grid.on_sheet(self.amended.get(name.name) or self.ranges.book.read(area), area)

    def digest(self, name: Name, grid: Grid | None = None) -> str:
        """Of what the name holds once the queue is committed. Its grid, if at hand, saves reading it again."""
        if name.role != "input":
            rows = self.ranges.queued_rows(self.ranges.queued_area(name.name))
            columns = list(zip(*rows, strict=True))
            ours = our_columns(name, rows[0]) if isinstance(name, Table) else range(len(columns))
            return digests.of_result([columns[at][1:] if isinstance(name, Table) else columns[at] for at in ours])
        area = self.area(name)
        if self.ranges.is_queued(area):
            self._digests.pop(area, None)
            return digests.of_input(self.ranges.queued_rows(area), isinstance(name, Table))
        if grid or area not in self._digests:
            self._digests[area] = digests.of_input((grid or self.grid(name)).rows, isinstance(name, Table))
        return self._digests[area]

    def change(self, name: Name, cells: Mapping[tuple[int, int], Cell]) -> None:
        """Set cells by their row and column within the name, counted from 0."""
        if cells:
            rows, columns = (range(min(axis), max(axis) + 1) for axis in zip(*cells, strict=True))
            edits = [[cells.get((row, column), ...) for column in columns] for row in rows]
            self.ranges.edit(self.ranges.area(name.name).part(rows[0], columns[0]), edits)

    def put(self, value: Name, cell: Cell) -> None:
        self.change(value, {(0, 0): cell})

    def update(self, table: Table, contents: Mapping[Key, Mapping[Heading, Cell]]) -> None:
        """Set values by key and heading, in a table whose rows are fixed by the workbook's shape.

        Formulas and charts read results by position, so results that are given whole go back into the order given.
        """
        faults, grid = Report(), self.grid(table)
        records = read_records(grid, table.keys, table.fields, faults, table.by_age)
        if lost := [", ".join(map(str, key)) for key in contents if key not in records.rows]:
            if not records.rows:
                faults.raise_problems()
            raise XlfishError(f"{table.name} has lost its row for {listing(lost)}. Undo that, or Rebuild.", grid.source)
        rows = records.rows
        if table.role == "result" and len(contents) == len(rows) and list(contents) != list(rows):
            rows = dict(zip(contents, rows.values(), strict=True))
            old = {
                key: {heading: grid.rows[records.rows[key]][at] for heading, at in records.columns.items()}
                for key in contents
            }
            contents = {key: {**old[key], **row} for key, row in contents.items()}
        self.change(
            table,
            {
                (rows[key], records.columns[heading]): cell
                for key, row in contents.items()
                for heading, cell in row.items()
            },
        )

    def replace(self, table: Table, rows: Rows, headings: Sequence[str] = ()) -> None:
        """Make these the table's rows; it grows or shrinks to suit. Columns that the user added stay."""
        if rows and (len(rows) + 1) * len(rows[0]) > MOST_CELLS:
            raise XlfishError(
                f"{table.name} would have {len(rows):,} rows, which is over the limit of {MOST_CELLS:,} cells."
            )
        self._write_rows(table, 1, rows, headings or table.headings)

    def write(self, results: Mapping[Table, Rows]) -> None:
        for table, rows in results.items():
            self.replace(table, rows)

    def clear(self, name: Name) -> None:
        """Empty a result. Its headings, its keys and the user's own columns stay."""
        area = self.ranges.area(name.name)
        if not isinstance(name, Table):
            self.ranges.edit(area, [[None] * area.width] * area.height)
            return
        columns = our_columns(name, self.ranges.book.read(area._replace(height=1))[0])
        if name.keys:
            cleared = columns[len(name.keys) :]
            self.change(name, {(row, column): None for row in range(1, area.height) for column in cleared})
        else:
            self.ranges.resize(name.name, 1, columns)

    def append(self, table: Table, rows: Rows) -> None:
        self._write_rows(table, self.ranges.area(table.name).height, rows, table.headings)

    def _write_rows(self, table: Table, down: int, rows: Rows, headings: Sequence[str]) -> None:
        area = self.ranges.area(table.name)
        (header,) = self.ranges.book.read(area.part(0, 0, 1, area.width))
        found = {heading_of(cell): at for at, cell in enumerate(header)}
        for newer in (one.heading for one in table.fields if one.is_newer and heading_of(one.heading) not in found):
            at = headings.index(newer)
            if any(not is_blank(row[at]) and row[at] == row[at] for row in rows):
                self.report.note(f"{table.name} has no column for {newer}. Press Rebuild to add it.", str(area))
            headings, rows = [*headings[:at], *headings[at + 1 :]], [[*row[:at], *row[at + 1 :]] for row in rows]
        if lost := [heading for heading in headings if heading_of(heading) not in found]:
            raise XlfishError(f"{table.name} has lost its column {listing(lost)}. Undo that, or Rebuild.", str(area))
        columns = [found[heading_of(heading)] for heading in headings]
        self.ranges.resize(table.name, down + len(rows), columns)
        if columns == list(range(len(columns))):
            self.ranges.edit(area.part(down, 0), rows)
            return
        spread: list[list[Cell | EllipsisType]] = [[...] * area.width for _ in rows]
        for target, row in zip(spread, rows, strict=True):
            for column, cell in zip(columns, row, strict=True):
                target[column] = cell
        self.ranges.edit(area.part(down, 0), spread)

    def retype(self) -> None:
        """Store as numbers what was read from text, so that the formulas see what Python saw."""
        for name, cells in self.reader.retyped.items():
            area = self.area(name)
            formulas = set(self.ranges.book.formulas(area))
            spots = {at: area.part(*at) for at in cells}
            typed = {
                at: cells[at] for at, spot in spots.items() if not (spot in formulas or self.ranges.is_queued(spot))
            }
            if typed and not self.ranges.book.is_protected(area.sheet):
                self.change(name, typed)
                what = (
                    f"{count(len(typed), 'cell')} of {name.name} held text that is now stored as the value "
                    "it stands for."
                )
                self.report.note(what, str(area.part(*next(iter(typed)))))

    def commit(self) -> None:
        for area in list(self._digests):
            if self.ranges.is_queued(area) or self.ranges.book.formulas(area):
                del self._digests[area]
        self.ranges.commit()


def our_columns(table: Table, header: Sequence[Cell]) -> list[int]:
    """Those that are declared, in that order, and then those that the workbook's size has added."""
    found = {heading_of(cell): at for at, cell in enumerate(header)}
    columns = [found[heading] for heading in map(heading_of, table.headings) if heading in found]
    for heading, at in found.items():
        is_age = table.by_age and (age_of(heading) is not None or heading == "all")
        if is_age or (table.more_headings and re.fullmatch(table.more_headings, heading)):
            columns.append(at)
    return columns
