"""What the shared buttons need of a model that has just been fitted."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from xlfish.kit.record import Result
from xlfish.kit.running.finishing import Finding
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods import Floats
from xlfish.methods.advice.outlook import Outlook
from xlfish.methods.population.diagnostics import Runs
from xlfish.methods.population.stock import Stock
from xlfish.methods.verdict import Check
from xlfish.report import XlfishError
from xlfish.sheets.advice.results.adviser import Adviser
from xlfish.sheets.fitted.layout import RefitNames
from xlfish.sheets.stock.shape import StockShape


class Estimates(Protocol):
    @property
    def summary(self) -> Mapping[str, Floats]:
        """By year, from the stock's first."""


class Fit(Estimates, Protocol):
    @property
    def stock(self) -> Stock: ...

    @property
    def numbers(self) -> Floats: ...

    @property
    def fishing_mortality(self) -> Floats: ...

    @property
    def converged(self) -> bool: ...

    @property
    def objective(self) -> float: ...

    def require_converged(self, work: str) -> None: ...


Refits = Mapping[str, Estimates | XlfishError]
"""Each refit by name, or why there is none."""


class Jittered(NamedTuple):
    objective: Floats  # by start, as are the next two
    converged: Floats
    biomass: Floats  # in the last year
    better: "Run | None"  # at a lower optimum, if one was found


class Run(Protocol):
    """Nothing reaches the workbook before `write`."""

    workspace: Workspace
    names: RefitNames
    shape: StockShape
    adviser: Adviser
    judged: dict[Result, Check]  # further rows for the verdict

    @property
    def fit(self) -> Fit: ...

    def draws(self) -> Outlook:
        """Made at most once. `write` then writes all that came with them."""

    def retrospective(self, peels: int) -> tuple[Refits, Mapping[str, float]]:
        """The peels by their number, and Mohn's rho of each quantity."""

    def leave_out(self) -> Refits: ...

    def jitter(self, starts: int, spread: float) -> Jittered: ...

    def runs_tests(self) -> Sequence[tuple[str, int | None, Runs]]: ...

    def write(self, action: str, said: str, findings: Sequence[Finding]) -> Outcome:
        """The fit, and what the action did with it and has to say."""
