"""Carrying the inputs of a workbook into a new one."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from xlfish.book.layout import Name, Table, Value
from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.pasting import awaits_data, cells_so_far
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Contents, Outcome, Workspace
from xlfish.report import Report, XlfishError

_Shape = TypeVar("_Shape")
OWN_DATA = "Your own data. Say here where they came from."


def carried(workspace: Workspace, names: Sequence[Name], inputs: Sequence[Name], source: Value) -> Draft:
    """A draft with a workbook's settings in it. Only the inputs need be whole."""
    inputs = [name for name in inputs if workspace.has(name) or not (isinstance(name, Value) and name.formerly)]
    workspace.ranges.require([name.name for name in inputs])
    draft = Draft(names)
    draft.awaits_data = awaits_data(workspace)
    for value in names:
        if isinstance(value, Value) and value.formerly and not workspace.has(value):
            draft[value] = value.formerly
    for value in (*inputs, source):
        if isinstance(value, Value) and workspace.has(value):
            draft[value] = cells_so_far(workspace, value)
    for value in (one for one in names if isinstance(one, Value) and one.name in workspace.amended):
        draft[value] = workspace.amended[value.name][0]  # which an older workbook may lack
    return draft


def contents_of(reader: Reader, table: Table) -> Contents:
    return {key: dict(row) for key, row in reader.table(table).values.items()}


def rebuilt(workbook: bytes, is_kept: bool = True) -> Outcome:
    what = (
        "All inputs and settings were carried over"
        if is_kept
        else "The settings were carried over, and the data left empty"
    )
    return Outcome([f"{what}. The results stay in the old workbook."], workbook)


def built_shape(workspace: Workspace, read: Callable[[Reader], _Shape]) -> _Shape | None:
    """None if the record of it is damaged, since a rebuild is also the cure for that."""
    try:
        return read(Reader(workspace, Report()))
    except XlfishError:
        return None
