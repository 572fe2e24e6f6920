"""A workbook's inputs in brief, so that a later look can tell which of them the user has changed."""

import re
from collections.abc import Iterable, Iterator

from xlfish.book.layout import Column, Name, Table, Value
from xlfish.cells import Cell, as_text
from xlfish.formats.records import read_records
from xlfish.kinds import YEAR_KEY, Number
from xlfish.kit.running.digests import to_15_digits
from xlfish.kit.running.workspace import Workspace
from xlfish.report import Report

DIGEST = "digest "  # before the name of an input that is too large to spell out


def input_texts(workspace: Workspace, names: Iterable[Name]) -> dict[str, str]:
    """Each setting as `--set` would give it, and a digest of each table of data."""
    inputs = (name for name in names if name.role == "input" and workspace.has(name))
    return dict(pair for name in inputs for pair in _texts(workspace, name))


def _texts(workspace: Workspace, name: Name) -> Iterator[tuple[str, str]]:
    if isinstance(name, Value):
        cells = [cell for row in workspace.grid(name).rows for cell in row]
        yield name.name, ",".join(map(_text, cells if len(cells) == 1 else (cells[0], cells[-1])))
    elif isinstance(name, Column):
        if name.table.role != "input" and not isinstance(name.field.kind, Number):  # each fit changes the numbers
            yield DIGEST + name.name, workspace.digest(name)
    elif settings := _settings_in(workspace, name):
        yield from settings.items()
    else:
        yield DIGEST + name.name, workspace.digest(name)


def _settings_in(workspace: Workspace, table: Table) -> dict[str, str]:
    if not table.keys or table.by_age or YEAR_KEY in table.keys:
        return {}
    records = read_records(workspace.grid(table), table.keys, table.fields, faults := Report())
    if faults.problems or any(re.search(r"[,\]]", str(part)) for key in records.rows for part in key):
        return {}
    return {
        f"{table.name}[{','.join(map(str, (*key, heading)))}]": _text(cell)
        for key, row in records.values.items()
        for heading, cell in row.items()
    }


def _text(cell: Cell) -> str:
    return as_text(to_15_digits(cell) if isinstance(cell, float) else cell).strip() or "none"
