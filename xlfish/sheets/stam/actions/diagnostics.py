"""The actions that put a STAM fit to the test."""

from collections.abc import Mapping

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Cell, Rows
from xlfish.kit.record import Result
from xlfish.kit.running.finishing import Finding
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods.stam import Fit, diagnostics
from xlfish.methods.stam.diagnostics import Refits
from xlfish.report import XlfishError, count, listing
from xlfish.sheets.stam import layout, results
from xlfish.sheets.stam.actions.fitting import checked, compute
from xlfish.sheets.stam.results import Fitted, kept_rows, read_kept, run_names

USUAL_RHO = (-0.15, 0.20)  # a rule of thumb for long-lived fish
SAME_OBJECTIVE = 1e-4
SIGNIFICANT = 0.05
WORTH_NOTICE = 1.92  # in the objective: half the 95% point of chi-squared


def _by_year(label: Cell, fit: Fit | XlfishError | None, years: range) -> list[list[Cell]]:
    """A row for each year, blank where there is no estimate."""
    values = np.full((len(years), len(layout.COMPARED)), np.nan)
    if isinstance(fit, Fit):
        for column, name in enumerate(diagnostics.COMPARED):
            values[: len(fit.summary[name]), column] = fit.summary[name]
    return [[label, year, *row] for year, row in zip(years, values.tolist(), strict=True)]


def _succeeded(workspace: Workspace, refits: Refits, what: str) -> dict[str, Fit]:
    for name, refit in refits.items():
        if isinstance(refit, XlfishError):
            workspace.report.warn(f"{what} {name} is left out. {refit}")
    if not (fits := {name: refit for name, refit in refits.items() if isinstance(refit, Fit)}):
        raise XlfishError(f"None of the refits succeeded. {next(iter(refits.values()))}")
    return fits


def _write(workspace: Workspace, run: Fitted, result: Result, finding: str, tables: Mapping[Table, Rows]) -> Outcome:
    return results.write(workspace, run, result.action, finding, [Finding(result, finding, tables)])


def retro(workspace: Workspace) -> Outcome:
    run = compute(workspace, checked(workspace))
    peels, years = workspace.reader.whole(layout.PEELS) or 1, run.inputs.shape.years
    refits = diagnostics.retrospective(run.fit, peels, workspace.progress)
    fits, rho = _succeeded(workspace, refits, "Peel"), diagnostics.mohn(run.fit, refits)
    shown = [f"{name} {'none' if np.isnan(value) else f'{value:.3f}'}" for name, value in rho.items()]
    finding = f"Mohn's rho on {count(len(fits), 'peel')}: {', '.join(shown)}."
    if not USUAL_RHO[0] <= rho["ssb"] <= USUAL_RHO[1]:
        finding += f" That of SSB is outside the usual {USUAL_RHO[0]} to {USUAL_RHO[1]}."
    rows = [row for peel in range(1, peels + 1) for row in _by_year(peel, refits[str(peel)], years[:-peel])]
    return _write(workspace, run, layout.RETRO, finding, {layout.MOHN: list(rho.items()), layout.PEELED: rows})


def leave_out(workspace: Workspace) -> Outcome:
    run = compute(workspace, checked(workspace))
    refits, shape = diagnostics.leave_out(run.fit, workspace.progress), run.inputs.shape
    changes = {
        name: fit.summary["biomass"][-1] / run.fit.summary["biomass"][-1] - 1
        for name, fit in _succeeded(workspace, refits, "The fit without").items()
    }
    listed = listing([f"{change:+.1%} without {name}" for name, change in changes.items()])
    rows = [row for name in shape.survey_names for row in _by_year(name, refits.get(name), shape.years)]
    finding = f"Biomass in {shape.years[-1]} changes by {listed}."
    return _write(workspace, run, layout.LEAVE_OUT, finding, {layout.WITHOUT: rows})


def jitter(workspace: Workspace) -> Outcome:
    run = compute(workspace, checked(workspace))
    starts, spread = workspace.reader.whole(layout.STARTS) or 1, workspace.reader.number(layout.SPREAD) or 0
    found = diagnostics.jitter(run.fit, starts, spread, run.inputs.seed, workspace.progress)
    gain = run.fit.objective - found.objective
    finding = f"{int((np.abs(gain) <= SAME_OBJECTIVE).sum())} of {count(starts, 'start')} reached the fit's SSR_T; "
    if (best := gain.max()) > SAME_OBJECTIVE:
        run = compute(workspace, run.inputs, found.best)
        finding += f"one was better by {best:.4g}, and the workbook now holds that fit."
        workspace.report.warn("The model has more than one optimum. Jitter again, or simplify it.")
    else:
        finding += "none was better."
    rows = np.column_stack([np.arange(1, starts + 1), found.objective, found.converged, found.biomass]).tolist()
    return _write(workspace, run, layout.JITTER, finding, {layout.JITTERED: rows})


def profile(workspace: Workspace) -> Outcome:
    run = compute(workspace, checked(workspace))
    low, high = (workspace.reader.number(setting) or 1 for setting in (layout.LOWEST_M, layout.HIGHEST_M))
    if low >= high:
        raise XlfishError("The profile must run from a lower M to a higher.", workspace.reader.place(layout.LOWEST_M))
    multipliers = np.linspace(low, high, layout.PROFILE_POINTS).round(6)
    fits = _succeeded(workspace, diagnostics.profile(run.fit, multipliers, workspace.progress), "M times")
    rows = [
        [float(k), fit.model.stock.natural_mortality.mean(), fit.objective, fit.ssr_catch, fit.ssr_survey]
        + [fit.summary[name][-1] for name in ("biomass", "fbar")]
        for k, fit in fits.items()
    ]
    best = min(rows, key=lambda row: row[2])
    close = [row[0] for row in rows if row[2] <= best[2] + WORTH_NOTICE]
    where = " (an end of the range)" if best in (rows[0], rows[-1]) else ""
    finding = (
        f"SSR_T is lowest at {best[0]:g} times M{where}, and within "
        f"{WORTH_NOTICE} of that from {close[0]:g} to {close[-1]:g} times. Catches and surveys seldom determine M well."
    )
    return _write(workspace, run, layout.PROFILE, finding, {layout.PROFILED: rows})


def runs_test(workspace: Workspace) -> Outcome:
    run = compute(workspace, checked(workspace))
    run.fit.require_converged("a runs test")
    tests = diagnostics.runs_tests(run.fit)
    failed = [name if age is None else f"{name} age {age}" for name, age, runs in tests if runs.p_value < SIGNIFICANT]
    finding = (
        f"{len(failed)} of {len(tests)} series have too few runs{': ' if failed else ''}{listing(failed)}. "
        f"By chance, up to {SIGNIFICANT * len(tests):.1f} would."
    )
    rows = [[name, age, *runs, "too few" if runs.p_value < SIGNIFICANT else "passed"] for name, age, runs in tests]
    return _write(workspace, run, layout.RUNS_TEST, finding, {layout.SIGN_RUNS: rows})


def keep(workspace: Workspace) -> Outcome:
    inputs, kept = checked(workspace), read_kept(workspace)
    run = compute(workspace, inputs)
    run.fit.require_converged("comparison")
    unused = (name for number in range(1, len(kept) + 2) if (name := f"Run {number}") not in run_names(kept))
    name, years = workspace.reader.text(layout.RUN_NAME) or next(unused), run.inputs.shape.years
    verb = "replaces the earlier run of that name" if name in run_names(kept) else "is kept"
    for _, year, *values in _by_year(name, run.fit, years):
        kept[name, int(str(year))] = dict(zip(diagnostics.COMPARED, values, strict=True))
    if len(names := run_names(kept)) > layout.MOST_KEPT:
        text = f"There is room for {layout.MOST_KEPT} runs. Use the name of an old one, or clear its rows."
        raise XlfishError(text, workspace.reader.place(layout.KEPT))
    finding = f"{name} {verb}. The Compare sheet has {listing(names)}."
    return _write(workspace, run, layout.KEEP, finding, {layout.KEPT: kept_rows(kept, run.inputs.shape)})
