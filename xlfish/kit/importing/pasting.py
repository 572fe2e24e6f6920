"""An empty workbook, and the data that are pasted into it.

What an import works out from the data is left blank in it, and worked out in the same way by its first run.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple, Protocol

from xlfish.book.layout import Name, Table, Value
from xlfish.cells import Cell, Grid, is_blank
from xlfish.formats.records import Key
from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.assignments import Assignment, set_values
from xlfish.kit.record import AWAITS_DATA
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Contents, Workspace
from xlfish.report import Report


class Shape(Protocol):
    @property
    def ages(self) -> range: ...

    def keys(self, table: Table) -> list[Key]: ...


def is_empty_asked(assignments: Sequence[Assignment], keep_data: Value, sizes: Collection[Value] = ()) -> bool:
    """Of a new workbook with no files. A size asks for an empty one, unless the example's data are to be kept."""
    draft, given = Draft([keep_data]), {one.name for one in assignments}
    draft[keep_data] = ["no" if any(size.name in given for size in sizes) else "yes"]
    set_values(draft, [one for one in assignments if one.name == keep_data.name], [keep_data], Report())
    return draft[keep_data] == ["no"]


def assume_sizes(
    draft: Draft, usual: Mapping[Value, tuple[int, int]], assignments: Sequence[Assignment], report: Report
) -> None:
    for size, (first, last) in usual.items():
        if all(one.name != size.name for one in assignments):
            draft[size] = first, last
            report.warn(f"{size.name} was not given, so it is {first} to {last}. Change it and Rebuild, if need be.")


def awaits_data(workspace: Workspace) -> bool:
    return workspace.has(AWAITS_DATA) and workspace.cell(AWAITS_DATA) == "yes"


def cells_so_far(workspace: Workspace, value: Value) -> Sequence[Cell]:
    """A setting that the first run fills in may be blank until then."""
    is_unfilled = awaits_data(workspace) and value.default[0] is None
    if is_unfilled and all(is_blank(cell) for row in workspace.grid(value).rows for cell in row):
        return [None] * len(value.default)
    return workspace.reader.cells(value)


class _Queued(NamedTuple):
    """A workbook as it will be once the queue is committed."""

    workspace: Workspace

    def has(self, name: Name) -> bool:
        return self.workspace.has(name)

    def grid(self, name: Name) -> Grid:
        area = self.workspace.area(name)
        return Grid.on_sheet(self.workspace.ranges.queued_rows(area), area)


def complete(workspace: Workspace, names: Sequence[Name], shape: Shape, fill: Callable[[Draft], None]) -> None:
    """Queue what `fill` adds to a draft of these names, and have the workspace's reader see it."""
    draft, reader = Draft(names), workspace.reader
    for name in names:
        if isinstance(name, Value):
            draft[name] = cells_so_far(workspace, name)
        elif isinstance(name, Table) and name.role == "internal":
            draft.rows[name.name] = [list(row) for row in workspace.grid(name).rows]
        elif isinstance(name, Table):
            draft.set_table(name, shape.keys(name), reader.table(name).values, shape.ages)
    workspace.report.raise_problems()
    before = {name: [[*row] for row in rows] for name, rows in draft.rows.items()}
    fill(draft)
    for name in (name for name in names if draft.rows[name.name] != before[name.name]):
        if isinstance(name, Value):
            last = workspace.area(name).width - 1  # a column may have been inserted between two cells
            workspace.change(name, {(0, 0): draft[name][0], (0, last): draft[name][-1]})
        elif isinstance(name, Table):
            headings = [*name.headings, *(shape.ages if name.by_age else ())]
            changes: Contents = {}
            for key, old, new in zip(shape.keys(name), before[name.name][1:], draft.rows[name.name][1:], strict=True):
                changes[key] = {at: now for at, was, now in zip(headings, old, new, strict=True) if now != was}
            workspace.update(name, changes)
    workspace.put(AWAITS_DATA, "no")
    workspace.reader = Reader(_Queued(workspace), workspace.report)
    workspace.reader.retyped = reader.retyped


def on_trial(workspace: Workspace) -> Workspace:
    """For a check, which must leave the blanks for more to be pasted: its queue is never committed."""
    return Workspace(workspace.ranges.book, workspace.report) if awaits_data(workspace) else workspace
