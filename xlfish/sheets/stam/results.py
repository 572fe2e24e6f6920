"""From a STAM fit, and what was done with it, to the cells of the workbook."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from xlfish.kit.record import Result
from xlfish.kit.running import finishing
from xlfish.kit.running.digests import to_15_digits
from xlfish.kit.running.finishing import Finding
from xlfish.kit.running.ledger import carry_over
from xlfish.kit.running.workspace import Contents, Outcome, Workspace
from xlfish.methods import stam
from xlfish.methods.verdict import Check
from xlfish.sheets.advice.results.adviser import Adviser
from xlfish.sheets.fitted.results import write_intervals
from xlfish.sheets.fitted.revisions import write_revisions
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.reading import Inputs
from xlfish.sheets.stam.inputs.review import review_plus_groups, review_residuals
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stock.layout import QUANTITIES

UNMOVED = 1e-9
MANY_FAILURES = 0.05
FEW_REPLICATES = 200
SEEDED = ("jitter", "msy")  # actions that use the seed with no bootstrap


class Fitted(NamedTuple):
    inputs: Inputs
    fit: stam.Fit
    adviser: Adviser

    @property
    def headline(self) -> str:
        fit, shape = self.fit, self.inputs.shape
        return (
            f"{'Converged' if fit.converged else 'NOT converged'}: SSR_T {fit.objective:.6f}, "
            f"{fit.estimated.sum()} parameters. Biomass {fit.summary['biomass'][-1]:,.0f} t and SSB "
            f"{fit.summary['ssb'][-1]:,.0f} t in {shape.years[-1]}; Fbar {fit.summary['fbar'][-1]:.3f} in "
            f"{shape.catch_years[-1]}."
        )

    @property
    def cross_checks(self) -> list[float]:
        """As the pages have them. The first are the objective and the sum of each quantity."""
        summary = self.fit.summary
        by_year = float(summary["biomass"] @ np.arange(len(self.inputs.shape.years)))
        sums = [self.fit.objective, *(float(values.sum()) for values in summary.values())]
        return [*sums, *self.adviser.cross_checks, by_year]


def write(
    workspace: Workspace,
    fitted: Fitted,
    action: str = "",
    said: str = "",
    findings: Sequence[Finding] = (),
    bootstrap: stam.Bootstrap | None = None,
    judged: Mapping[Result, Check] = {},
) -> Outcome:
    """Write the fit, and what the action did with it and has to say."""
    inputs, fit, adviser = fitted
    review_residuals(inputs, fit, workspace.report)
    review_plus_groups(inputs, fit, workspace.report)
    adviser.write(workspace)
    workspace.retype()
    is_news = _write_parameters(workspace, fitted) or not action
    outcomes = {one.result: one.outcome for one in findings}
    for finding in findings:
        finding.write(workspace)
    revised = write_revisions(workspace, layout.ESTIMATES, layout.REFITS, inputs.shape, fit)
    if bootstrap:
        _write_bootstrap(workspace, inputs.shape, fit, bootstrap)
    drawn = _bootstrap_status(workspace, inputs, bootstrap)
    done = "Done: the fit converged." if fit.converged else "NOT CONVERGED: do not use these results."
    outcomes |= {layout.FIT: f"{done} {drawn}", layout.ADVICE.prediction: done}
    if bootstrap:
        outcomes[layout.BOOTSTRAP] = f"Done. {drawn}"
    runs: list[tuple[str, str, int | None]] = [("fit", fitted.headline, None)] if is_news else []
    if action:
        runs.append((action, said, inputs.seed if bootstrap or action in SEEDED else None))
    finishing.log(workspace, *runs)
    later = finishing.finish(workspace, outcomes, fit.checks, fitted.cross_checks, judged=judged)
    if not fit.converged:
        workspace.report.warn("The fit did NOT converge. Do not use its results; the verdict says what to try.")
    checks = [check for check in (*fit.checks, *later) if is_news or judged or not check.passed]
    lines = [fitted.headline, *finishing.verdict_lines(checks)] if checks else []
    lines += revised if is_news else []
    return Outcome([*lines, said] if action else lines)


def _write_parameters(workspace: Workspace, fitted: Fitted) -> bool:
    """Returns whether this is another fit than the workbook had."""
    inputs, fit, _ = fitted
    start, hold = inputs.start, inputs.hold
    stays = np.isclose(start, fit.parameters, 0, UNMOVED)
    has_moved = not stays[fit.estimated].all()
    contents: Contents = {}
    for at, label in enumerate(fit.labels):
        row = contents[(label,)] = {"se": fit.standard_errors[at]}
        if label not in hold and (has_moved or not stays[at]):
            row["value"] = to_15_digits(fit.parameters[at])  # which any program then saves as it is
        if has_moved:  # a fit that changes nothing must not wipe out what there is to restore
            row["before"] = start[at]
    workspace.update(layout.PARAMETER_TABLE, contents)

    found = fitted.cross_checks[: 1 + len(QUANTITIES)]
    before = workspace.grid(layout.RECORD.expected).rows[0][: len(found)]
    is_same = all(
        isinstance(a, float) and math.isclose(a, b, rel_tol=1e-9) for a, b in zip(before, found, strict=False)
    )
    if is_same:
        carry_over(workspace, layout.FIT, layout.PARAMETERS)
    return has_moved or not is_same


def bootstrap_line(drawn: int, failed: int, convention: str) -> str:
    how = " as in the paper" if convention == "paper" else ""
    return f"Bootstrap{how}: {drawn:,} replicates, {failed:,} failed."


def _bootstrap_status(workspace: Workspace, inputs: Inputs, new: stam.Bootstrap | None) -> str:
    """Of the new bootstrap, or else of the one that the workbook keeps."""
    drawn, failed = workspace.cell(layout.DRAWN), workspace.cell(layout.FAILED)
    if new:
        drawn, failed = len(new.converged), new.failed
    elif not finishing.is_kept(workspace, layout.BOOTSTRAP):
        drawn = None
    if not (isinstance(drawn, float | int) and isinstance(failed, float | int)):
        return "No bootstrap yet."
    if failed > MANY_FAILURES * drawn:
        text = f"{failed:,.0f} of {drawn:,.0f} replicates failed. Leaving them out probably narrows the intervals."
        workspace.report.warn(text)
    if drawn < FEW_REPLICATES:
        workspace.report.warn(f"{drawn:.0f} replicates give only rough 95% limits. Use 1,000 for results that matter.")
    return bootstrap_line(int(drawn), int(failed), inputs.convention)


def _write_bootstrap(workspace: Workspace, shape: Shape, fit: stam.Fit, result: stam.Bootstrap) -> None:
    """The intervals, the charts' bands and the replicates."""
    write_intervals(workspace, layout.ESTIMATES, shape, fit.summary, result.intervals)
    workspace.put(layout.DRAWN, len(result.converged))
    workspace.put(layout.FAILED, result.failed)
    numbers, curve = np.arange(1, len(result.converged) + 1), result.parameters[:, fit.model.parameters.selectivity]
    rows = np.column_stack([numbers, result.converged, result.objective, curve, *result.summary.values()]).tolist()
    workspace.replace(layout.DRAWS, rows, shape.replicate_headings)
