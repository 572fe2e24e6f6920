"""Run all: a stock's whole job, from one fit and one set of draws. A step that cannot be done is a warning."""

from collections.abc import Iterator
from contextlib import contextmanager

from xlfish.kit.record import Result, finding_of
from xlfish.kit.running.finishing import Finding
from xlfish.kit.running.workspace import Outcome
from xlfish.methods.population.diagnostics import RETROSPECTIVE
from xlfish.methods.verdict import Check
from xlfish.report import InputError, XlfishError, listing
from xlfish.sheets.advice.steps import WHOLE_JOB
from xlfish.sheets.fitted.advising import find_advice
from xlfish.sheets.fitted.diagnostics import find_retro, find_runs
from xlfish.sheets.fitted.run import Run


class Job:
    """What the steps have found so far. A model may add steps of its own before it is written."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.findings: dict[Result, Finding] = {}
        self.lines: list[str] = []
        self.undone: dict[str, str] = {}  # why, by the step's name
        self.retrospective = Check(RETROSPECTIVE, False, "Not judged: the fit has not converged.")

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        try:
            yield
        except InputError:  # a mistake in the inputs stops any run
            raise
        except XlfishError as error:
            self.undone[name] = str(error)
            self.run.workspace.report.warn(f"Run all left out {name}. {error}")

    def add(self, *findings: Finding) -> None:
        """An older workbook has no place for some."""
        self.findings |= {one.result: one for one in findings if self.run.workspace.has(finding_of(one.result))}

    def write(self) -> Outcome:
        said = f"Run all is done, but for {listing(list(self.undone), 9)}." if self.undone else "Run all is done."
        *verdict, last = self.run.write("all", said, list(self.findings.values())).lines
        return Outcome([*verdict, *self.lines, last])


def do_steps(run: Run) -> Job:
    job, names, advice = Job(run), run.names, run.adviser.names
    with job.step("every step after the fit"):
        run.fit.require_converged("anything else")
    if job.undone:
        return job
    with job.step("the intervals"):
        run.draws()
    with job.step(names.retro.button):
        peeled = find_retro(run, max(len(run.shape.catch_years) - names.fewest_years, 1))
        job.add(peeled.finding)
        job.retrospective = peeled.check
        job.lines.append(peeled.finding.text)
    if why := job.undone.get(names.retro.button):
        job.retrospective = Check(RETROSPECTIVE, False, f"Not judged. {why}")
    with job.step(names.runs_test.button):
        job.add(found := find_runs(run))
        job.lines.append(f"Runs test: {found.text}")
    for action in WHOLE_JOB:
        with job.step(advice.prediction.record.result_of(action).button):
            advised = find_advice(run, action)
            job.add(*advised.findings)
            job.lines += [advised.said, *advised.lines]
    return job


def run_all(run: Run) -> Outcome:
    return do_steps(run).write()
