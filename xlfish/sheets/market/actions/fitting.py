"""Check, fit and design."""

from typing import NamedTuple

from xlfish.kit.running import finishing
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods import market
from xlfish.methods.threads import cores
from xlfish.methods.verdict import Check
from xlfish.report import Report, XlfishError
from xlfish.sheets.market import layout
from xlfish.sheets.market.inputs import reading
from xlfish.sheets.market.inputs.reading import Inputs
from xlfish.sheets.market.results import figures, tables

FEW_REPLICATES, LONG_SAMPLES = 10, 100_000
EARLIER_CHECKS = 7  # rows on the Checks sheet of a workbook with no Overview


class Fitted(NamedTuple):
    fit: market.Fit
    coverage: market.Coverage
    ratio: market.Ratio


def check(workspace: Workspace) -> Outcome:
    report, of_plans = workspace.report, Report()
    inputs = reading.read(workspace, of_plans)
    coverage, model = inputs.coverage(report), inputs.model(report)
    _ratio(workspace, inputs)
    if inputs.data.lists[layout.PLANS].height:
        try:
            inputs.plans(model, of_plans)
        except XlfishError as error:
            if not of_plans.problems:
                of_plans.warn(error.text, error.place)
    tables.as_warnings(of_plans, report)
    tables.write(workspace, {layout.COVERAGE: tables.coverage_rows(coverage, reading.on_prior(model))})
    return finishing.finish_check(workspace, layout.RECORD)


def fit(workspace: Workspace) -> Outcome:
    return _write(workspace, _compute(workspace, reading.read(workspace, Report())))


def design(workspace: Workspace) -> Outcome:
    inputs, report, reader = reading.read(workspace), workspace.report, workspace.reader
    plans, locate = inputs.plans(inputs.model(report), report)  # before the wait for a fit
    fitted = _compute(workspace, inputs)
    found = market.design(
        fitted.fit,
        plans,
        reader.whole(layout.REPLICATES) or 0,
        report=report,
        locate=locate,
        workers=_workers(workspace, inputs),
        progress=workspace.progress,
    )
    return _write(workspace, fitted, found)


def _workers(workspace: Workspace, inputs: Inputs) -> int | None:
    """Each takes 80 MB, on top of a long table's 300."""
    is_long = len(inputs.fishery.samples.age) > LONG_SAMPLES
    return workspace.reader.whole(layout.WORKERS) or (min(cores(), 2) if is_long else None)


def _ratio(workspace: Workspace, inputs: Inputs) -> market.Ratio:
    by = layout.STRATA[workspace.reader.text(layout.RATIO_BY)]
    return market.ratio_catch(inputs.fishery, inputs.settings, by, report=workspace.report, locate=inputs.data.locate)


def _compute(workspace: Workspace, inputs: Inputs) -> Fitted:
    coverage, ratio = inputs.coverage(workspace.report), _ratio(workspace, inputs)
    found = market.fit(
        inputs.fishery,
        inputs.settings,
        report=workspace.report,
        locate=inputs.data.locate,
        workers=_workers(workspace, inputs),
        progress=workspace.progress,
    )
    return Fitted(found, coverage, ratio)


def _write(workspace: Workspace, fitted: Fitted, designed: market.Design | None = None) -> Outcome:
    found, coverage, ratio = fitted
    tables.write(workspace, {layout.COVERAGE: tables.coverage_rows(coverage, found.on_prior)})
    tables.write(workspace, tables.fit_tables(found, ratio))
    workspace.put(layout.LANDED, float(found.model.landed.sum()))
    figures.write(workspace, found, coverage, ratio)
    lines, checks = [tables.headline(found)], list(found.checks)
    done = "Done, raised as in the paper." if found.settings.convention == "paper" else "Done."
    outcomes = {layout.FIT: done if workspace.has(layout.RECORD.headline) else f"{done} {lines[0]}"}
    if designed:
        tables.write(workspace, tables.design_tables(designed))
        lines.append(tables.design_line(designed))
        checks += designed.checks
        replicates = workspace.reader.whole(layout.REPLICATES) or 0
        rough = f" The CVs are rough: they are from {replicates} replicates, and 20 are usual (see Settings)."
        outcomes[layout.DESIGNED] = f"Done.{rough if replicates < FEW_REPLICATES else ''}"
    finishing.log(workspace, ("design" if designed else "fit", " ".join(lines), found.settings.seed))
    finishing.finish(workspace, outcomes, _with_room(workspace, checks), tables.sums(found.catch))
    return Outcome([*lines, *finishing.verdict_lines(checks)])


def _with_room(workspace: Workspace, checks: list[Check]) -> list[Check]:
    """Where they are too many, the failed ones go first."""
    if len(checks) <= EARLIER_CHECKS or workspace.has(layout.RECORD.headline):
        return checks
    return sorted(checks, key=lambda check: check.passed)[:EARLIER_CHECKS]
