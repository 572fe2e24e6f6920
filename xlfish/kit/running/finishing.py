"""How every action ends: the verdict, the notes, the log, and the record of what the results were made from."""

from __future__ import annotations

import time
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from xlfish import __version__
from xlfish.book.layout import Name, Table
from xlfish.book.words import brief_label, in_words
from xlfish.cells import Cell, Rows
from xlfish.kit.record import RUNS, TYPED_OVER, Record, Result, finding_of
from xlfish.kit.running import format_1, freshness
from xlfish.kit.running.formula_faults import changed_formula
from xlfish.kit.running.ledger import Entry, entry_for, read_ledger, write_ledger
from xlfish.kit.running.new_year import warn_of_empty
from xlfish.kit.running.stretching import stretch
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.report import Message, Report, count

if TYPE_CHECKING:  # numpy must not be imported before the command line has set it up
    from xlfish.methods.verdict import Check

MOST_NOTES = 200
FAILED_CHECKS = "Failed checks:"
SEE_CHECKS = "See the Checks sheet."


class Finding(NamedTuple):
    """A result that is a sentence and some tables."""

    result: Result
    text: str
    tables: Mapping[Table, Rows]
    outcome: str = "Done."  # for its status line

    def write(self, workspace: Workspace) -> None:
        workspace.put(finding_of(self.result), self.text)
        workspace.write(self.tables)


def finish(
    workspace: Workspace,
    outcomes: Mapping[Result, str],
    checks: Sequence[Check],
    expected: Sequence[float],
    without: Collection[Result] = (),
    judged: Mapping[Result, Check] = {},
) -> list[Check]:
    """Commit the queued results, each with how it ended, and clear the method's others if they are out of date.

    `expected` is what the cross-checks among the formulas should give. `without` is as for `entry_for`.
    `judged` are checks that outlast this run. Returns all of that kind that the verdict now has.
    """
    record, report = next(iter(outcomes)).record, workspace.report
    warn_of_empty(workspace, record.prefix)
    workspace.retype()
    ledger = {one: _settled(workspace, one) for one in record.results if one not in (*outcomes, *judged)}
    ledger |= {one: entry_for(workspace, one, _as_outcome(check)) for one, check in judged.items()}
    later = [_as_check(ledger[one].outcome) for one in record.results if one.is_check and ledger[one].outcome]
    checks = [*checks, *later]
    if judged:  # results that were made earlier, and are kept, share the new doubts
        ledger |= {one: _doubted(entry, checks) for one, entry in ledger.items() if one.holds and not one.has_formulas}
    if unknown := [one for one, entry in ledger.items() if entry.outcome == format_1.UNKNOWN_AGE and not entry.changed]:
        report.warn(freshness.unknown_age(unknown))
    fault = TYPED_OVER.format(cell=cell) if (cell := changed_formula(workspace, record)) else ""
    if fault:
        report.warn(fault)
    workspace.replace(record.verdict, worded(verdict_rows(checks), workspace.names))
    workspace.replace(record.notes, worded(note_rows(report), workspace.names))
    for result, outcome in outcomes.items():
        told = _with_doubts(outcome, checks, report if result.has_formulas else Report())
        ledger[result] = entry_for(workspace, result, fault if fault and result.has_formulas else told, without)
    write_ledger(workspace, record, {result: ledger[result] for result in record.results})
    for other in dict.fromkeys(feed.record for feed in workspace.feeds.values() if feed.record is not record):
        write_ledger(workspace, other, {one: _marked(workspace, one) for one in other.results})
    workspace.change(record.expected, {(0, at): expected[at] for at in range(workspace.area(record.expected).width)})
    for name in record.watched:
        if isinstance(name, Table) and name.is_open and workspace.has(name):
            stretch(workspace, name)
    _copy_inputs(workspace, record)
    workspace.commit()
    _copy_sums(workspace, record)
    return later


def _as_outcome(check: Check) -> str:
    return ": ".join(map(str, ["Done", *verdict_rows([check])[0]]))


def _as_check(outcome: str) -> Check:
    from xlfish.methods.verdict import Check

    _, name, result, finding = [*outcome.split(": ", 3), "", "", ""][:4]
    return Check(name, result == "passed", finding)


def _doubted(entry: Entry, checks: Sequence[Check]) -> Entry:
    if not entry.outcome.startswith("Done"):
        return entry
    return entry._replace(outcome=_with_doubts(entry.outcome.partition(f" {FAILED_CHECKS}")[0], checks, Report()))


def _marked(workspace: Workspace, result: Result) -> Entry:
    """Once the inputs have been copied again, the live status can know of an earlier change only by this mark."""
    changed = freshness.changed_inputs(workspace, result)
    return read_ledger(workspace, result.record)[result]._replace(changed=brief_label(changed[0]) if changed else "")


def is_kept(workspace: Workspace, result: Result) -> bool:
    """Whether a run that does not write this result leaves it as it is."""
    return result.is_lasting or not (
        freshness.changed_inputs(workspace, result) or freshness.typed_over(workspace, result)
    )


def _settled(workspace: Workspace, result: Result) -> Entry:
    """What becomes of a result that this run did not write."""
    entry = _marked(workspace, result)._replace(failure="")
    if is_kept(workspace, result):
        return entry
    workspace.report.add(_cleared(result, bool(entry.changed)))
    for name in filter(workspace.has, result.holds):
        workspace.clear(name)
    return Entry()


def _cleared(result: Result, has_changed: bool) -> Message:
    why = "was of other inputs" if has_changed else "had been typed over"
    what = result.what[0].upper() + result.what[1:]
    return Message("note", f"{what} {why}, and has been cleared. Press {result.button} again.", "")


def withdraw_cleared(workspace: Workspace, record: Record, report: Report) -> None:
    """Take back what earlier actions of one command said of results that have now been made again."""
    notes = {_cleared(one, has_changed): one for one in record.results for has_changed in (True, False)}
    for note in notes.keys() & report.messages:
        if read_ledger(workspace, record)[notes[note]].outcome:
            report.withdraw(note)


def _with_doubts(outcome: str, checks: Sequence[Check], report: Report) -> str:
    doubts = []
    if failed := [check.name for check in checks if not check.passed]:
        doubts.append(f"{FAILED_CHECKS} {', '.join(failed)}.")
    if report.warnings:
        doubts.append(f"{count(len(report.warnings), 'warning')}.")
    return " ".join([outcome, *doubts, SEE_CHECKS]) if doubts else outcome


def _copy_inputs(workspace: Workspace, record: Record) -> None:
    """For the live status. They are copied as the run saw them: a formula among them may follow its results."""
    ranges, start = workspace.ranges, f"{record.prefix}_copy_"
    for kept in [name for name in ranges.book.names() if name.startswith(start)]:
        short = kept.removeprefix(start)
        name = f"{record.prefix}_{short}" if ranges.has(f"{record.prefix}_{short}") else short
        ranges.replace_anywhere(kept, ranges.queued_rows(ranges.queued_area(name)))


def _copy_sums(workspace: Workspace, record: Record) -> None:
    """The sums of the long tables start to work only once a run is on record."""
    ranges = workspace.ranges
    for kept in [name for name in ranges.book.names() if name.startswith(f"{record.prefix}_")]:
        if kept.endswith("_last_sums"):
            ranges.replace_anywhere(kept, ranges.grid(kept.replace("_last_sums", "_sums")).rows)
    workspace.commit()


def finish_check(workspace: Workspace, record: Record) -> Outcome:
    """End a check of the data that found no problem."""
    warn_of_empty(workspace, record.prefix)
    workspace.replace(record.notes, worded(note_rows(workspace.report), workspace.names))
    ledger = read_ledger(workspace, record)
    write_ledger(workspace, record, {result: entry._replace(failure="") for result, entry in ledger.items()})
    workspace.commit()
    warnings = count(len(workspace.report.warnings), "warning")
    return Outcome([f"The inputs can be used, with {warnings}. The Checks sheet has the details."])


def note_failure(workspace: Workspace, result: Result, cause: str) -> None:
    ledger = read_ledger(workspace, result.record)
    write_ledger(
        workspace, result.record, ledger | {result: ledger[result]._replace(failure=workspace.in_words(cause))}
    )


def log(workspace: Workspace, *runs: tuple[str, str, int | None]) -> None:
    """Each run's action, headline and seed."""
    now = time.strftime("%Y-%m-%d %H:%M:%S")
    workspace.append(
        RUNS, [[now, action, seed, __version__, workspace.in_words(headline)] for action, headline, seed in runs]
    )


def note_rows(report: Report) -> list[list[Cell]]:
    messages = sorted(report.messages, key=lambda message: ("problem", "warning", "note").index(message.level))
    rows: list[list[Cell]] = [[message.level, message.place, message.text] for message in messages[:MOST_NOTES]]
    if len(messages) > MOST_NOTES:
        rows.append(["note", None, f"... and {len(messages) - MOST_NOTES:,} more."])
    return rows


def worded(rows: Rows, names: Sequence[Name]) -> Rows:
    """For a sheet, whose reader knows the ranges by their labels."""
    return [[in_words(cell, names) if isinstance(cell, str) else cell for cell in row] for row in rows]


def verdict_rows(checks: Sequence[Check]) -> Rows:
    return [[check.name, "passed" if check.passed else "FAILED", check.finding] for check in checks]


def verdict_lines(checks: Sequence[Check]) -> list[str]:
    return [f"  {result}  {name}: {finding}" for name, result, finding in verdict_rows(checks)]
