"""From a state-space fit, and what was done with it, to the cells of the workbook."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Cell, Rows
from xlfish.formats.records import Key
from xlfish.kit.record import Result
from xlfish.kit.running import finishing
from xlfish.kit.running.finishing import Finding
from xlfish.kit.running.fixed_tables import contents
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods import Floats, statespace
from xlfish.methods.verdict import Check
from xlfish.sheets.advice.results.adviser import Adviser
from xlfish.sheets.fitted.results import write_intervals
from xlfish.sheets.fitted.revisions import write_revisions
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs.reading import Inputs
from xlfish.sheets.statespace.inputs.review import review_residuals
from xlfish.sheets.statespace.inputs.shape import Shape
from xlfish.sheets.stock.layout import QUANTITIES

ERRORS_AWAY = 2  # SAM's 95% limits
SAME_FIT = 1e-9  # in the objective


class Fitted(NamedTuple):
    inputs: Inputs
    fit: statespace.Fit
    adviser: Adviser

    @property
    def headline(self) -> str:
        fit, shape = self.fit, self.inputs.shape
        low, *_, high = fit.intervals["ssb"][-1]
        interval = f" (95%: {low:,.0f} to {high:,.0f})" if np.isfinite(high) else ""
        return (
            f"{'Converged' if fit.converged else 'NOT converged'}: objective {fit.objective:.5f}, "
            f"{fit.estimated.sum()} parameters, AIC {fit.aic:.2f}. SSB {fit.summary['ssb'][-1]:,.0f} t{interval} in "
            f"{shape.years[-1]}; Fbar {fit.summary['fbar'][len(shape.catch_years) - 1]:.3f} in {shape.catch_years[-1]}."
        )

    @property
    def cross_checks(self) -> list[float]:
        """As the pages have them."""
        summary = self.fit.summary
        sums = [float(summary[quantity.heading].sum()) for quantity in QUANTITIES]
        by_year = float(summary["biomass"] @ np.arange(len(self.inputs.shape.years)))
        squares = sum(float(np.nansum(table**2)) for table in self.fit.residuals.values())
        return [*sums, by_year, squares, *self.adviser.cross_checks]


def write(
    workspace: Workspace,
    fitted: Fitted,
    action: str = "",
    said: str = "",
    findings: Sequence[Finding] = (),
    is_random: bool = False,
    judged: Mapping[Result, Check] = {},
) -> Outcome:
    """Write the fit, and what the action did with it and has to say."""
    inputs, fit, adviser = fitted
    ahead = statespace.one_step_ahead(fit) if fit.converged else {}
    review_residuals(inputs, ahead, workspace.report)
    adviser.write(workspace)
    before = workspace.cell(layout.OBJECTIVE)
    is_news = not (action and isinstance(before, float) and abs(before - fit.objective) < SAME_FIT)
    _write_estimates(workspace, inputs.shape, fit, ahead)
    for finding in findings:
        finding.write(workspace)
    revised = write_revisions(workspace, layout.ESTIMATES, layout.REFITS, inputs.shape, fit)
    done = "Done: the fit converged." if fit.converged else "NOT CONVERGED: do not use these results."
    outcomes = {one.result: one.outcome for one in findings} | {layout.FIT: done, layout.ADVICE.prediction: done}
    runs: list[tuple[str, str, int | None]] = [("fit", fitted.headline, None)] if is_news else []
    if action:
        runs.append((action, said, inputs.seed if is_random else None))
    finishing.log(workspace, *runs)
    later = finishing.finish(workspace, outcomes, fit.checks, fitted.cross_checks, judged=judged)
    if not fit.converged:
        workspace.report.warn("The fit did NOT converge. Do not use its results; the verdict says what to try.")
    checks = [check for check in (*fit.checks, *later) if is_news or judged or not check.passed]
    lines = [fitted.headline, *finishing.verdict_lines(checks)] if checks else []
    lines += revised if is_news else []
    return Outcome([*lines, said] if action else lines)


def _write_estimates(workspace: Workspace, shape: Shape, fit: statespace.Fit, ahead: Mapping[str, Floats]) -> None:
    def by_age(table: Table, rows: Mapping[Key, Floats]) -> None:
        values = np.full((len(keys := shape.keys(table)), len(shape.ages)), np.nan)
        for key, line in zip(keys, values, strict=True):
            found = rows.get(key, line)
            line[: len(found)] = found
        workspace.update(table, contents(keys, shape.ages, values))

    workspace.put(layout.OBJECTIVE, fit.objective)
    workspace.put(layout.AIC, fit.aic)
    workspace.replace(layout.PARAMETERS, _parameter_rows(fit))
    for table, values in (
        (layout.NUMBERS, fit.numbers),
        (layout.FISHING_MORTALITY, fit.fishing_mortality),
        (layout.MULTIPLIERS, fit.catch_multiplier),
    ):
        by_age(table, dict(zip(shape.keys(table), values, strict=True)))
    kinds = {layout.CATCHABILITY: fit.catchability, layout.POWER: fit.power, layout.SD: fit.observation_sd}
    unseen = {fleet: np.isnan(table).all(axis=0) for fleet, table in fit.residuals.items()}
    by_age(
        layout.AT_AGE,
        {(fleet, kind): np.where(unseen[fleet], np.nan, row) for kind in kinds for fleet, row in kinds[kind].items()},
    )
    by_age(
        layout.AHEAD,
        {(fleet, year): row for fleet, table in ahead.items() for year, row in zip(shape.years, table, strict=False)},
    )
    write_intervals(workspace, layout.ESTIMATES, shape, fit.summary, fit.intervals)
    errors = np.full((len(shape.years), len(QUANTITIES)), np.nan)
    for column, quantity in zip(errors.T, QUANTITIES, strict=True):
        column[: len(shape.years_of(quantity.heading))] = fit.summary_se_log[quantity.heading]
    workspace.update(layout.ERRORS, contents(shape.keys(layout.ERRORS), layout.ERRORS.headings[1:], errors))


@np.errstate(all="ignore")
def _parameter_rows(fit: statespace.Fit) -> Rows:
    natural = fit.optimum.model.parameters.natural
    limits = np.sort(
        [natural(fit.parameters + away * fit.standard_errors) for away in (-ERRORS_AWAY, ERRORS_AWAY)], axis=0
    )
    states = np.select([~fit.estimated, fit.at_limit], ["held", "at its limit"], "estimated").tolist()
    numbers: list[list[Cell]] = np.column_stack([fit.parameters, fit.standard_errors, fit.natural, *limits]).tolist()
    return [[label, *row, state] for label, row, state in zip(fit.labels, numbers, states, strict=True)]
