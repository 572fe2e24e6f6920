"""A STAM fit, as the buttons that all models share need it."""

from collections.abc import Sequence

from xlfish.kit.record import Result
from xlfish.kit.running.finishing import Finding
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods import stam
from xlfish.methods.advice.outlook import Outlook
from xlfish.methods.population.diagnostics import Runs
from xlfish.methods.stam import diagnostics
from xlfish.methods.verdict import Check
from xlfish.report import XlfishError
from xlfish.sheets.fitted.diagnostics import SAME_OBJECTIVE
from xlfish.sheets.fitted.run import Jittered, Refits
from xlfish.sheets.stam import layout, results
from xlfish.sheets.stam.actions.fitting import checked, compute, draw
from xlfish.sheets.stam.results import Fitted
from xlfish.sheets.stock.shape import StockShape


class StamRun:
    names = layout.REFITS

    def __init__(self, workspace: Workspace, fitted: Fitted) -> None:
        self.workspace, self.fitted = workspace, fitted
        self.inputs, self.fit, self.adviser = fitted
        self.shape: StockShape = self.inputs.shape
        self.drawn: tuple[stam.Bootstrap, Outlook] | XlfishError | None = None
        self.judged: dict[Result, Check] = {}  # further rows for the verdict

    def draws(self) -> Outlook:
        try:
            self.drawn = self.drawn or draw(self.workspace, self.fitted)
        except XlfishError as error:  # Run all goes on, and must not wait for the same failure again
            self.drawn = error
        if isinstance(self.drawn, XlfishError):
            raise self.drawn
        return self.drawn[1]

    def retrospective(self, peels: int) -> tuple[Refits, dict[str, float]]:
        refits = diagnostics.retrospective(self.fit, peels, self.workspace.progress)
        return refits, diagnostics.mohn(self.fit, refits)

    def leave_out(self) -> Refits:
        return diagnostics.leave_out(self.fit, self.workspace.progress)

    def jitter(self, starts: int, spread: float) -> Jittered:
        found, better = diagnostics.jitter(self.fit, starts, spread, self.inputs.seed, self.workspace.progress), None
        if self.fit.objective - found.objective.min() > SAME_OBJECTIVE:
            better = StamRun(self.workspace, compute(self.workspace, self.inputs, found.best))
        return Jittered(found.objective, found.converged, found.biomass, better)

    def runs_tests(self) -> list[tuple[str, int | None, Runs]]:
        return diagnostics.runs_tests(self.fit)

    def write(self, action: str, said: str, findings: Sequence[Finding]) -> Outcome:
        bootstrap = self.drawn[0] if isinstance(self.drawn, tuple) else None
        return results.write(self.workspace, self.fitted, action, said, findings, bootstrap, self.judged)


def start(workspace: Workspace) -> StamRun:
    return StamRun(workspace, compute(workspace, checked(workspace)))
