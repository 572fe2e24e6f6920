"""Workbooks of format 1, which have no digests and one status line a method.

A run adds a ledger to them and keeps their status line's cells up to date. All else that is new takes a Rebuild.
"""

import math

from xlfish.book.layout import Name, Table, Value
from xlfish.cells import Rows, as_text, is_blank
from xlfish.kit.record import Record, Result
from xlfish.kit.running.workspace import Workspace

UNKNOWN_AGE = "Of unknown age"


def _last(record: Record, what: str) -> Value:
    return Value(f"{record.prefix}_last_{what}", "internal", "")


def is_format_1(workspace: Workspace, record: Record) -> bool:
    return workspace.has(_last(record, "outcome"))


def has_run(workspace: Workspace, result: Result) -> bool:
    if result.is_check:
        return False
    if result.has_formulas or not (result.holds or result.shows):
        return is_format_1(workspace, result.record) and bool(workspace.cell(_last(result.record, "outcome")))
    return any(
        workspace.cell(name) is not None if isinstance(name, Value) else workspace.area(name).height > 1
        for name in (*result.holds, *result.shows)
        if workspace.has(name) and not (isinstance(name, Table) and name.keys)
    )


def failure(workspace: Workspace, result: Result) -> str:
    cell = _last(result.record, "failure")
    return as_text(workspace.cell(cell)) if result is result.record.main and workspace.has(cell) else ""


def has_changed(workspace: Workspace, record: Record, name: Name) -> bool:
    """Whether the copy or the sums of an input show a change. That they do not proves nothing."""
    ranges = workspace.ranges
    pairs = ((name.name, record.copy_of(name)), (f"{name.name}_sums", f"{name.name}_last_sums"))
    if not workspace.has(name):  # lost, unless the workbook never had it
        return any(ranges.has(then) for _, then in pairs)
    return workspace.area(name) != ranges.area(name.name) or not all(
        _same(ranges.grid(now).rows, ranges.grid(then).rows) for now, then in pairs if ranges.has(then)
    )


def _same(one: Rows, other: Rows) -> bool:
    """Empty rows aside, and allowing for programs that save only 15 digits."""
    cells, others = ([cell for row in rows if not all(map(is_blank, row)) for cell in row] for rows in (one, other))
    return len(cells) == len(others) and all(
        math.isclose(a, b, rel_tol=1e-10) if isinstance(a, float) and isinstance(b, float) else a == b
        for a, b in zip(cells, others, strict=True)
    )


def show_status(workspace: Workspace, record: Record, outcome: str, cause: str) -> None:
    if is_format_1(workspace, record):
        workspace.put(_last(record, "failure"), cause)
        if outcome != UNKNOWN_AGE:
            workspace.put(_last(record, "outcome"), outcome)
