"""A state-space fit, as the buttons that all models share need it."""

from collections.abc import Sequence

from xlfish.kit.record import Result
from xlfish.kit.running.finishing import Finding
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods import statespace
from xlfish.methods.advice.outlook import Outlook
from xlfish.methods.population.diagnostics import Runs
from xlfish.methods.verdict import Check
from xlfish.sheets.fitted.run import Jittered, Refits
from xlfish.sheets.statespace import layout, results
from xlfish.sheets.statespace.actions.fitting import compute, draw, with_advice
from xlfish.sheets.statespace.results import Fitted
from xlfish.sheets.stock.shape import StockShape


class StateSpaceRun:
    names = layout.REFITS

    def __init__(self, workspace: Workspace, fitted: Fitted) -> None:
        self.workspace, self.fitted = workspace, fitted
        self.inputs, self.fit, self.adviser = fitted
        self.shape: StockShape = self.inputs.shape
        self.drawn: Outlook | None = None
        self.judged: dict[Result, Check] = {}  # further rows for the verdict

    def draws(self) -> Outlook:
        self.drawn = self.drawn or draw(self.fitted)
        return self.drawn

    def retrospective(self, peels: int) -> tuple[Refits, dict[str, float]]:
        return statespace.retrospective(self.fit, peels, self.inputs.convention, self.workspace.progress)

    def leave_out(self) -> Refits:
        return statespace.leave_out(self.fit, self.workspace.progress)

    def jitter(self, starts: int, spread: float) -> Jittered:
        found = statespace.jitter(self.fit, starts, spread, self.inputs.seed, self.workspace.progress)
        better = None
        if found.better:
            better = StateSpaceRun(self.workspace, with_advice(self.workspace, self.inputs, found.better))
        return Jittered(found.objective, found.converged, found.biomass, better)

    def runs_tests(self) -> list[tuple[str, int | None, Runs]]:
        return statespace.runs_tests(self.fit)

    def write(self, action: str, said: str, findings: Sequence[Finding]) -> Outcome:
        is_random = bool(self.drawn) or action in ("jitter", "msy")
        return results.write(self.workspace, self.fitted, action, said, findings, is_random, self.judged)


def start(workspace: Workspace) -> StateSpaceRun:
    return StateSpaceRun(workspace, compute(workspace))
