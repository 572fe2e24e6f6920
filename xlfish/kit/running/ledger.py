"""The hidden table in which a workbook keeps how each result was last left, and what it was made from."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from xlfish.book.layout import Name
from xlfish.cells import Cell, as_text
from xlfish.kit.record import Record, Result
from xlfish.kit.running import format_1
from xlfish.kit.running.workspace import Workspace
from xlfish.report import XlfishError


class Entry(NamedTuple):
    outcome: str = ""  # how its last run ended; empty if there has been none
    failure: str = ""  # why a later one failed
    changed: str = ""  # for the live status: an input that had changed before the inputs were last copied
    digests: Mapping[str, str] = {}  # by name, of what it rested on and what it held


Ledger = dict[Result, Entry]


def digest(workspace: Workspace, name: Name) -> str:
    try:
        return workspace.digest(name)
    except XlfishError:
        return "lost"


def entry_for(workspace: Workspace, result: Result, outcome: str, without: Collection[Result] = ()) -> Entry:
    """For a result as it now stands. `without` are results that it might have rested on, and did not."""
    digests = {}
    for one in result.rests_on:
        if not isinstance(one, Result):
            digests[one.name] = digest(workspace, one)
        elif one not in without:
            digests |= {one.name: "used"} | {name.name: digest(workspace, name) for name in one.inputs}
    digests |= {name.name: digest(workspace, name) for name in result.holds if name.role == "result"}
    return Entry(outcome, digests=digests)


def read_ledger(workspace: Workspace, record: Record) -> Ledger:
    """A workbook of format 1 has none, so one is queued for it."""
    if not workspace.has(record.ledger):
        write_ledger(workspace, record, {result: _unrecorded(workspace, result) for result in record.results})
    rows = workspace.ranges.queued_rows(workspace.ranges.queued_area(record.ledger.name))
    entries = {}
    for name, outcome, failure, changed, digests in (map(as_text, row) for row in rows if len(row) == 5):
        entries[name] = Entry(outcome, failure, changed, dict(re.findall(r"(\w+)=(\w+)", digests)))
    return {result: entries.get(result.name, Entry()) for result in record.results}


def _unrecorded(workspace: Workspace, result: Result) -> Entry:
    """Its inputs are taken as they are, unless the workbook's copies show them to have changed."""
    failure = format_1.failure(workspace, result)
    if not format_1.has_run(workspace, result):
        return Entry(failure=failure)
    if not result.inputs:
        return Entry("Done.")
    digests = dict(entry_for(workspace, result, "").digests)
    for record in dict.fromkeys(one.record for one in (result, *result.upstream)):
        watched = [name for name in record.watched if name in result.inputs]
        digests |= {name.name: "changed" for name in watched if format_1.has_changed(workspace, record, name)}
    return Entry(format_1.UNKNOWN_AGE, failure, digests=digests)


def write_ledger(workspace: Workspace, record: Record, ledger: Ledger) -> None:
    rows: list[list[Cell]] = [list(record.ledger.headings)]
    for result, (*words, digests) in ledger.items():
        spelt = "".join(f" {name}={code}" for name, code in digests.items()).strip()
        rows.append([str(text) or None for text in (result.name, *words, spelt)])
    if workspace.has(record.ledger):
        # The live statuses find their rows by position, so results that are newer than the workbook go last.
        held = workspace.ranges.queued_rows(workspace.ranges.queued_area(record.ledger.name))
        places = {row[0]: at for at, row in enumerate(held)}
        rows[1:] = sorted(rows[1:], key=lambda row: places.get(row[0], len(held)))
        failure = next((entry.failure for entry in ledger.values() if entry.failure), "")
        format_1.show_status(workspace, record, ledger[record.main].outcome, failure)
    workspace.ranges.replace_anywhere(record.ledger.name, rows, beside=record.expected.name)


def carry_over(workspace: Workspace, result: Result, name: Name) -> None:
    """A run has changed this input and found the same result. So what was made from the old value still holds."""
    ledger = read_ledger(workspace, result.record)
    old, new = ledger[result].digests.get(name.name), digest(workspace, name)
    for one, entry in ledger.items():
        if old and entry.digests.get(name.name) == old:
            ledger[one] = entry._replace(digests={**entry.digests, name.name: new})
    write_ledger(workspace, result.record, ledger)
