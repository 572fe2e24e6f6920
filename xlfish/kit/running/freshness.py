"""What is out of date. Runs, Run all, show, export and import all ask here, and the digests decide."""

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

from xlfish.book.layout import Name, Table
from xlfish.kit import record as words
from xlfish.kit.record import Result
from xlfish.kit.running.format_1 import UNKNOWN_AGE
from xlfish.kit.running.formula_faults import changed_formula, formulas_differ
from xlfish.kit.running.ledger import digest, read_ledger
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Workspace
from xlfish.report import Report, listing

RUN_ALL = "Run all"


class State(NamedTuple):
    kind: Literal["not run", "done", "failed", "out of date", "unknown age"]
    text: str

    @property
    def is_done(self) -> bool:
        return self.kind == "done"

    @property
    def is_usable(self) -> bool:
        """What is only of unknown age may be passed on, with its text as a warning."""
        return self.kind in ("done", "unknown age")


def changed_inputs(workspace: Workspace, result: Result) -> list[Name]:
    """Those that are not what the result was made from."""
    digests = read_ledger(workspace, result.record)[result].digests
    return [one for one in result.inputs if one.name in digests and digests[one.name] != digest(workspace, one)]


def changed_at_source(workspace: Workspace, result: Result) -> list[Name]:
    """Inputs of other methods that have changed since those methods fed this one, or fed what it rests on."""
    digests = read_ledger(workspace, result.record)[result].digests
    sources = [one for one in result.upstream if one.name in digests and one.record is not result.record]
    changed = [name for one in sources for name in changed_at_source(workspace, one)]
    if (feed := workspace.feeds.get(result.record)) and result.inputs:
        changed += [*changed_inputs(workspace, feed), *changed_at_source(workspace, feed)]
    return list(dict.fromkeys(changed))


def typed_over(workspace: Workspace, result: Result, asked: Collection[Name] = ()) -> list[Name]:
    """Its own ranges that no longer hold what was written. A wide one is read only if it is asked for."""
    digests = read_ledger(workspace, result.record)[result].digests
    names = [one for one in result.holds if one in asked or not (isinstance(one, Table) and one.more_headings)]
    return [one for one in names if one.name in digests and digests[one.name] != digest(workspace, one)]


def state_of(workspace: Workspace, result: Result, asked: Collection[Name] = ()) -> State:
    """`asked` are those of its ranges that are about to be used."""
    entry, button = read_ledger(workspace, result.record)[result], result.button
    if entry.failure:
        return State("failed", words.FAILED.format(cause=entry.failure))
    if not entry.outcome:
        return State("not run", words.NOT_RUN.format(button=button))
    own, fed = changed_inputs(workspace, result), changed_at_source(workspace, result)
    if waiting := next(filter(None, (_waiting(workspace, name) for name in own)), None):
        return State("out of date", words.WAITING.format(what=waiting))
    if changed := fed or own or [table for table in result.follows if not _is_clean(workspace, table)]:
        names = listing([name.name for name in changed])
        return State("out of date", words.CHANGED.format(inputs=names, button=RUN_ALL if fed else button))
    if edited := typed_over(workspace, result, asked):
        return State("out of date", f"{edited[0].name} has been changed since this run: press {button}.")
    if result.has_formulas and (fault := formula_fault(workspace, result)):
        return State("failed", fault)
    if entry.outcome == UNKNOWN_AGE:
        return State("unknown age", unknown_age([result]))
    return State("done" if entry.outcome.startswith("Done") else "failed", entry.outcome)


def formula_fault(workspace: Workspace, result: Result) -> str:
    """Of its own method, and of those that it rests on."""
    for record in dict.fromkeys(one.record for one in (result, *result.upstream)):
        if cell := changed_formula(workspace, record):
            return words.TYPED_OVER.format(cell=cell)
        if formulas_differ(workspace, record):
            return words.FORMULAS_DIFFER
    return ""


def unknown_age(results: Sequence[Result]) -> str:
    return (
        f"Of unknown age, and perhaps out of date: {listing([one.what for one in results], 12)}. An earlier xlfish "
        f"kept no record of the inputs. Press {listing(list(dict.fromkeys(one.button for one in results)), 12)}."
    )


def _waiting(workspace: Workspace, name: Name) -> str:
    if not (isinstance(name, Table) and not name.is_open and workspace.has(name)):
        return ""
    named, now = workspace.ranges.area(name.name), workspace.area(name)
    return "" if now == named else words.awaited(name, now.height == named.height, name.name)


def _is_clean(workspace: Workspace, table: Table) -> bool:
    """Whether formulas read the table as a run would."""
    reader = Reader(workspace, Report())
    return workspace.has(table) and not (reader.table(table).retyped or reader.report.problems)
