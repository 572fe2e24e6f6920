"""Keeping a workbook's present fit as a run, when another workbook is made in its place."""

from collections.abc import Callable

from xlfish.book.file import FileBook
from xlfish.book.layout import Table
from xlfish.formats.records import read_records
from xlfish.kit.importing.next_year import is_same
from xlfish.kit.record import Result
from xlfish.kit.running.format_1 import UNKNOWN_AGE
from xlfish.kit.running.formula_faults import changed_formula
from xlfish.kit.running.freshness import changed_inputs
from xlfish.kit.running.ledger import read_ledger
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Contents, Workspace
from xlfish.report import Report, XlfishError, listing
from xlfish.sheets.fitted.last_year import yearly_name
from xlfish.sheets.fitted.layout import COMPARED, MOST_KEPT, RefitNames
from xlfish.sheets.fitted.results import ages_in_use, read_kept, run_names
from xlfish.sheets.stock.shape import StockShape


def with_present_fit(
    workspace: Workspace, names: RefitNames, fit: Result, summary: Table, read_shape: Callable[[Reader], StockShape]
) -> Contents:
    """The kept runs and this fit. To make room, the oldest that was kept in this way gives way."""
    kept, report = read_kept(workspace, names) if workspace.has(names.kept) else {}, workspace.report
    try:
        fitted = _as_fitted(Workspace(workspace.ranges.book, report), fit)
        if not fitted:
            return kept
        shape, faults = read_shape(Reader(fitted, Report())), Report()
        rows = read_records(fitted.grid(summary), summary.keys, COMPARED, faults).values
        ages = ages_in_use(Reader(fitted, faults), shape)
        faults.raise_problems()
    except XlfishError as error:  # Rebuild is also the cure for a damaged workbook
        report.warn(f"The old fit could not be kept as a run. {error}")
        return kept
    present: Contents = {key: {**row, **ages} for key, row in rows.items()}
    name, others = yearly_name(shape.catch_years[-1]), run_names(kept)
    if others and all(
        is_same(cell, kept.get((others[-1], *key), {}).get(at)) for key, row in rows.items() for at, cell in row.items()
    ):
        return kept | {(others[-1], *key): row for key, row in present.items()}  # the user has just kept it
    yearly = sorted(run for run in others if run.startswith(yearly_name(0)[:-1]) and run != name)
    dropped = [name, *(yearly[:1] if name not in others and len(others) >= MOST_KEPT else ())]
    if dropped[1:]:
        report.warn(f"There is room for {MOST_KEPT} kept runs, so {dropped[1]} stays in the old workbook alone.")
    elif name not in others and len(others) >= MOST_KEPT:
        report.warn(f"The charts have room for {MOST_KEPT} kept runs. To see {name} on them, clear another's rows.")
    report.note(f"The old fit is kept as the run {name}.")
    kept = {key: row for key, row in kept.items() if key[0] not in dropped}
    return kept | {(name, *key): row for key, row in present.items()}


def _as_fitted(workspace: Workspace, fit: Result) -> Workspace | None:
    """The summary is live, so inputs that have been edited since are first put back, in a copy of the workbook."""
    outcome = read_ledger(workspace, fit.record)[fit].outcome
    if not outcome.startswith(("Done", UNKNOWN_AGE)):
        return None
    if cell := changed_formula(workspace, fit.record):
        raise XlfishError(f"A formula has been changed at {cell}.")
    if changed := changed_inputs(workspace, fit):
        book, stuck = FileBook(workspace.ranges.book.to_bytes()), []
        for name in changed:
            area, copy = book.names().get(name.name), book.names().get(fit.record.copy_of(name))
            if not (area and copy and area[3:] == copy[3:]):
                stuck.append(name.name)
            elif book.read(area) != (rows := book.read(copy)):
                book.write(area, rows)
                stuck += [name.name] * (book.read(area) != rows and bool(book.formulas(area)))
        if stuck:
            workspace.report.warn(f"The old fit is kept with {listing(stuck)} as it is now, which was edited since.")
        workspace = Workspace(book, workspace.report)
    return workspace
