"""Run all, which for STAM also judges the retrospective and asks the state-space model for a second opinion."""

from dataclasses import replace

from xlfish.cells import Cell
from xlfish.kit.running.finishing import Finding
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods import stam, statespace
from xlfish.methods.stam.second_opinion import SECOND_OPINION, judge, second_fit
from xlfish.methods.verdict import Check
from xlfish.sheets.fitted.layout import COMPARED
from xlfish.sheets.fitted.whole_job import Job, do_steps
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.actions.run import start

OTHER_WORKBOOK = "choose Workbook > State-space for a workbook of that model"
IF_AT_ODDS = (
    "Do not base a quota on this fit alone. STAM holds selectivity fixed and the other model lets it drift: "
    f"{OTHER_WORKBOOK}, and compare their residuals and retrospectives. Here, try a free selectivity or periods."
)


def run_all(workspace: Workspace) -> Outcome:
    run = start(workspace)
    job = do_steps(run)
    run.judged |= {layout.RETRO_CHECK: job.retrospective, layout.OPINION_CHECK: _second_opinion(job, run.fit)}
    return job.write()


def _second_opinion(job: Job, first: stam.Fit) -> Check:
    if not first.converged:
        return Check(SECOND_OPINION, False, "There is none: the fit has not converged.")
    workspace = job.run.workspace
    with job.step(layout.OPINION.what):
        workspace.progress("Fitting the state-space model", 0, 1)
        second = second_fit(first)
    if why := job.undone.get(layout.OPINION.what):
        text = f"There is none, so nothing confirms this fit. {why} To try other settings, {OTHER_WORKBOOK}."
        return Check(SECOND_OPINION, False, text)
    check = judge(first, second)
    job.add(Finding(layout.OPINION, check.finding, {layout.OPINIONS: _side_by_side(first, second)}))
    if not workspace.has(layout.OPINIONS):
        workspace.report.note("This workbook has no sheet for the charts of the second opinion. Rebuild gives it one.")
    return check if check.passed else replace(check, finding=f"{check.finding} {IF_AT_ODDS}")


def _side_by_side(first: stam.Fit, second: statespace.Fit) -> list[list[Cell]]:
    return [
        [name, year, value, second.summary[name][at], *second.intervals[name][at, [0, -1]]]
        for name in (field.heading for field in COMPARED)
        for at, (year, value) in enumerate(zip(first.stock.years.tolist(), first.summary[name], strict=False))
    ]
