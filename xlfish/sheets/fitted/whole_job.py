"""Run all: a stock's whole job, from one fit and one set of draws."""

from xlfish.kit.running.workspace import Outcome
from xlfish.sheets.advice.steps import WHOLE_JOB
from xlfish.sheets.fitted.advising import find_advice
from xlfish.sheets.fitted.diagnostics import find_retro, find_runs
from xlfish.sheets.fitted.run import Run


def run_all(run: Run) -> Outcome:
    findings = [find_retro(run), find_runs(run)]
    lines = [finding.text for finding in findings]
    for action in WHOLE_JOB:
        advised = find_advice(run, action)
        findings += advised.findings
        lines += [advised.said, *advised.lines]
    return Outcome([*run.write("all", "All steps are done.", findings).lines, *lines])
