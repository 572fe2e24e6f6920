"""The buttons of advice, for any fitted model."""

from xlfish.kit.running.workspace import Outcome
from xlfish.sheets.advice.steps import STEPS, Advised
from xlfish.sheets.fitted.run import Run


def find_advice(run: Run, action: str) -> Advised:
    run.fit.require_converged("advice")
    return STEPS[action](run.adviser, run.draws, run.workspace.progress)


def _advise(run: Run, action: str) -> Outcome:
    said, findings, lines = find_advice(run, action)
    return Outcome([*run.write(action, said, findings).lines, *lines])


def advice(run: Run) -> Outcome:
    return _advise(run, "advice")


def reference(run: Run) -> Outcome:
    return _advise(run, "reference")


def msy(run: Run) -> Outcome:
    return _advise(run, "msy")


def project(run: Run) -> Outcome:
    return _advise(run, "project")
