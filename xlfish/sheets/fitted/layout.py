"""The named ranges of a model's estimates and of its diagnostics, under the model's prefix."""

from xlfish.book.layout import Prefix, Table, Value
from xlfish.formats.records import Key
from xlfish.kinds import AGE_KEY, YEAR_KEY, Field, Number, Text, numbers, texts
from xlfish.kit.record import Result, finding_of, with_finding
from xlfish.methods.population.stock import FEWEST_YEARS
from xlfish.sheets.stock.layout import ANY_SIZE, BAND_FIELDS, BIOMASS, LIMITS, QUANTITIES
from xlfish.sheets.stock.shape import StockShape

MOST_PEELS, MOST_STARTS, MOST_KEPT = 10, 200, 6
COMPARED, OBJECTIVE = QUANTITIES[:4], Field("objective", Number(), "0.0000")


class SummaryNames:
    def __init__(self, prefix: str, limits: str) -> None:
        """`limits` says what the intervals are, as in "Bootstrap percentiles"."""
        self.summary = Table(
            f"{prefix}_summary",
            "formula",
            "Recruits (thousands), biomass, SSB, mean F and fitted yield (tonnes), by year.",
            (YEAR_KEY,),
            QUANTITIES,
        )
        self.intervals = Table(
            f"{prefix}_intervals",
            "result",
            f"{limits} of each quantity in {self.summary.name}, in its unit.",
            (Field("quantity", Text()), YEAR_KEY),
            (*numbers(ANY_SIZE, "estimate"), *LIMITS),
        )
        self.bands = Table(
            f"{prefix}_bands", "internal", "The intervals as the charts stack them.", (YEAR_KEY,), BAND_FIELDS
        )
        self.truth = Table(
            f"{prefix}_truth",
            "result",
            "In the example alone: the true values behind its simulated data.",
            (YEAR_KEY,),
            QUANTITIES,
        )


def interval_keys(shape: StockShape) -> list[Key]:
    return [(one.heading, year) for one in QUANTITIES for year in shape.years_of(one.heading)]


class RefitNames:
    def __init__(
        self,
        fit: Result,
        seed: Value,
        objective: str,
        peeling: tuple[Value, ...] = (),
        fewest_years: int = FEWEST_YEARS,
    ) -> None:
        """`objective` is what the model calls it, and `peeling` are its own settings that bear on a retrospective."""
        own, self.objective = Prefix(prefix := fit.name), objective
        self.fewest_years = fewest_years  # of catch, that a peel needs
        self.peels = own.setting(
            "peels", "Peels", Number(1, MOST_PEELS, whole=True), 5, "Retro drops up to this many last years."
        )
        self.starts = own.setting(
            "starts", "Jittered starts", Number(1, MOST_STARTS, whole=True), 20, "How many Jitter tries."
        )
        self.spread = own.setting(
            "jitter_spread",
            "Size of the jitter",
            Number(0, 3, above=True),
            0.3,
            "Its standard deviation, in log units.",
        )
        self.run_name = own.setting(
            "run_name",
            "Name of this run",
            Text(),
            None,
            "Keep stores the estimates under it. Blank: Run 1, Run 2 and so on.",
        )
        self.mohn = own.result(
            "mohn",
            "Mohn's rho: the mean of peel / full - 1 in each peel's last year.",
            *texts("quantity"),
            *numbers("0.0000", "rho"),
        )
        self.peeled = own.result("retro", "Each peel's estimates.", *numbers("0", "peel"), YEAR_KEY, *COMPARED)
        self.without = own.result(
            "leave_out", "The estimates without each survey.", *texts("without"), YEAR_KEY, *COMPARED
        )
        self.jittered = own.result(
            "jitter", "Where each start ended.", *numbers("0", "start"), OBJECTIVE, *numbers("0", "converged"), BIOMASS
        )
        self.sign_runs = own.result(
            "runs_test", "Runs of residuals of one sign. A small p_value means too few.",
            *texts("source"), AGE_KEY, *numbers("0", "residuals", "runs"), *numbers("0.0", "expected"),
            *numbers("0.000", "p_value"), *texts("result"),
        )  # fmt: skip
        self.kept = own.result(
            "kept", "The runs that were kept. To drop one, clear its rows.", *texts("run"), YEAR_KEY, *COMPARED
        )

        self.retro = with_finding(
            f"{prefix}_retro", "Retro", "the retrospective", (fit, self.peels, *peeling), self.mohn, self.peeled
        )
        self.leave_out = with_finding(
            f"{prefix}_leave_out", "Leave out", "the leaving out of surveys", (fit,), self.without
        )
        self.jitter = with_finding(
            f"{prefix}_jitter", "Jitter", "the jitter", (fit, self.starts, self.spread, seed), self.jittered
        )
        self.runs_test = with_finding(f"{prefix}_runs_test", "Runs test", "the runs test", (fit,), self.sign_runs)
        self.keep = Result(f"{prefix}_keep", "Keep run", "the kept runs", ())  # they are of earlier inputs on purpose
        self.keep.shows = (finding_of(self.keep), self.kept)
        self.settings = (self.peels, self.starts, self.spread, self.run_name)
        self.results = (self.retro, self.leave_out, self.jitter, self.runs_test, self.keep)
