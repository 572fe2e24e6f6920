"""The buttons that put a fit to the test, whichever model it is of."""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Rows
from xlfish.kit.running.finishing import Finding, verdict_rows
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods.population.diagnostics import SIGNIFICANT, judge_rho, judge_runs, usual_rho
from xlfish.methods.verdict import Check
from xlfish.report import XlfishError, count, listing
from xlfish.sheets.fitted.layout import COMPARED, MOST_KEPT, MOST_PEELS
from xlfish.sheets.fitted.results import ages_in_use, by_year, kept_tables, read_kept, run_names
from xlfish.sheets.fitted.run import Run

SAME_OBJECTIVE = 1e-4
Found = TypeVar("Found")


def succeeded(workspace: Workspace, refits: Mapping[str, Found | XlfishError], what: str) -> dict[str, Found]:
    for name, refit in refits.items():
        if isinstance(refit, XlfishError):
            workspace.report.warn(f"{what} {name} is left out. {refit}")
    if not (fits := {name: refit for name, refit in refits.items() if not isinstance(refit, XlfishError)}):
        raise XlfishError(f"None of the refits succeeded. {next(iter(refits.values()))}")
    return fits


def written(run: Run, finding: Finding) -> Outcome:
    return run.write(finding.result.action, finding.text, [finding])


def _with_room(run: Run, tables: Mapping[Table, Rows]) -> dict[Table, Rows]:
    """An older workbook has no place for some."""
    return {one: rows for one, rows in tables.items() if one not in run.names.optional or run.workspace.has(one)}


class Peeled(NamedTuple):
    finding: Finding
    check: Check


def find_retro(run: Run, most: int = MOST_PEELS) -> Peeled:
    names, asked = run.names, run.workspace.reader.whole(run.names.peels) or 1
    if (peels := min(asked, most)) < asked:
        text = f"There are years enough for only {count(peels, 'peel')}, so the retrospective has no more."
        run.workspace.report.warn(text, run.workspace.reader.place(names.peels))
    refits, rho = run.retrospective(peels)
    fits = succeeded(run.workspace, refits, "Peel")
    shown = [f"{name} {'none' if np.isnan(value) else f'{value:.3f}'}" for name, value in rho.items()]
    text = f"Mohn's rho on {count(len(fits), 'peel')}: {', '.join(shown)}."
    low, high = usual_rho(run.fit.stock)
    if not low <= rho["ssb"] <= high:
        text += f" That of SSB is outside the usual {low} to {high}."
    rows = [row for peel in range(1, peels + 1) for row in by_year(peel, refits[str(peel)], run.shape, peel)]
    check = judge_rho(run.fit.stock, rho, count(len(fits), "peel"))
    tables: dict[Table, Rows] = {
        names.mohn: list(rho.items()),
        names.peeled: rows,
        names.judged: [verdict_rows([check])[0][1:]],
    }
    return Peeled(Finding(names.retro, text, _with_room(run, tables)), check)


def retro(run: Run) -> Outcome:
    return written(run, find_retro(run).finding)


def leave_out(run: Run) -> Outcome:
    refits, shape = run.leave_out(), run.shape
    changes = {
        name: fit.summary["biomass"][-1] / run.fit.summary["biomass"][-1] - 1
        for name, fit in succeeded(run.workspace, refits, "The fit without").items()
    }
    listed = listing([f"{change:+.1%} without {name}" for name, change in changes.items()])
    rows = [row for name in shape.survey_names for row in by_year(name, refits.get(name), shape)]
    text = f"Biomass in {shape.years[-1]} changes by {listed}."
    return written(run, Finding(run.names.leave_out, text, {run.names.without: rows}))


def jitter(run: Run) -> Outcome:
    names, reader = run.names, run.workspace.reader
    starts, spread = reader.whole(names.starts) or 1, reader.number(names.spread) or 0
    found = run.jitter(starts, spread)
    same = int((np.abs(run.fit.objective - found.objective) <= SAME_OBJECTIVE).sum())
    text = f"{same} of {count(starts, 'start')} reached the fit's {names.objective}; "
    if found.better:
        gain = run.fit.objective - found.better.fit.objective
        text += f"one was better by {gain:.4g}, and the workbook now holds that fit."
        reader.report.warn("The model has more than one optimum. Jitter again, or simplify it.")
    else:
        text += "none was better."
    objective = found.objective.round(6)  # or the chart spreads out the last bits of a single optimum
    rows = np.column_stack([np.arange(1, starts + 1), objective, found.converged, found.biomass]).tolist()
    return written(found.better or run, Finding(names.jitter, text, {names.jittered: rows}))


def find_runs(run: Run) -> Finding:
    """Its verdict goes to Checks; in an older workbook, which has no row for it there, as a warning."""
    run.fit.require_converged("a runs test")
    tests = run.runs_tests()
    failed = [name if age is None else f"{name} age {age}" for name, age, runs in tests if runs.p_value < SIGNIFICANT]
    text = (
        f"{len(failed)} of {len(tests)} series have too few runs{': ' if failed else ''}{listing(failed)}. "
        f"By chance, up to {SIGNIFICANT * len(tests):.1f} would."
    )
    check = judge_runs(failed, len(tests))
    if run.workspace.has(run.names.judged):
        run.judged[run.names.runs_check] = check
    elif not check.passed:
        run.workspace.report.warn(check.finding)
    rows = [[name, age, *runs, "too few" if runs.p_value < SIGNIFICANT else "passed"] for name, age, runs in tests]
    return Finding(run.names.runs_test, text, {run.names.sign_runs: rows})


def runs_test(run: Run) -> Outcome:
    return written(run, find_runs(run))


def keep(run: Run) -> Outcome:
    names, reader, kept = run.names, run.workspace.reader, read_kept(run.workspace, run.names)
    run.fit.require_converged("comparison")
    unused = (name for number in range(1, len(kept) + 2) if (name := f"Run {number}") not in run_names(kept))
    name = reader.text(names.run_name) or next(unused)
    verb = "replaces the earlier run of that name" if name in run_names(kept) else "is kept"
    ages, headings = ages_in_use(reader, run.shape), [field.heading for field in COMPARED]
    for _, year, *values in by_year(name, run.fit, run.shape):
        kept[name, int(str(year))] = ages | dict(zip(headings, values, strict=True))
    if len(held := run_names(kept)) > MOST_KEPT:
        text = f"There is room for {MOST_KEPT} runs. Use the name of an old one, or clear its rows."
        raise XlfishError(text, reader.place(names.kept))
    text = f"{name} {verb}. The Compare sheet has {listing(held)}."
    return written(run, Finding(names.keep, text, _with_room(run, kept_tables(kept, names, run.shape))))
