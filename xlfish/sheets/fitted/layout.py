"""The named ranges of a model's estimates and of its diagnostics, under the model's prefix."""

from xlfish.book.layout import Prefix, Table, Value
from xlfish.formats.records import Key
from xlfish.kinds import AGE, AGE_KEY, P_VALUE, YEAR_KEY, Field, Number, Text, numbers, texts
from xlfish.kit.record import Result, finding_of, later_check, with_finding
from xlfish.methods.population.stock import FEWEST_YEARS
from xlfish.sheets.stock.layout import ANY_SIZE, BAND_FIELDS, BIOMASS, FBAR, LIMITS, QUANTITIES, RECRUITS, SSB
from xlfish.sheets.stock.shape import StockShape

MOST_PEELS, MOST_STARTS, MOST_KEPT = 10, 200, 6
COMPARED, OBJECTIVE = QUANTITIES[:4], Field("objective", Number(), "0.0000")

IN_ORDER = (SSB, FBAR, RECRUITS, BIOMASS)  # as the sheets show them
QUANTITY = Field("quantity", Text(), words=(("ssb", "SSB"), ("fbar", "mean F")))
REVISED_YEARS = 8
_BRIEF = {"tonnes": "t", "thousands": "000s"}
KEPT_AGES = (
    Field("recruit_age", AGE, "0", label="Age of recruits"),
    Field("fbar_first", AGE, "0", label="Mean F from age"),
    Field("fbar_last", AGE, "0", label="Mean F to age"),
    Field("biomass_age", AGE, "0", label="Biomass from age"),
)


def _three(quantity: Field, **labels: str) -> list[Field]:
    """A column of the quantity for each ending."""
    return [
        quantity._replace(heading=f"{quantity.heading}_{ending}", unit="", label=label)
        for ending, label in labels.items()
    ]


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
            (QUANTITY, YEAR_KEY),
            (*numbers(ANY_SIZE, "estimate"), *LIMITS),
        )
        columns = {"low": "Lower 95%", "estimate": "Estimate", "high": "Upper 95%"}
        self.report = Table(
            f"{prefix}_report",
            "result",
            "The table for reports: by year, each quantity between its 95% limits.",
            (YEAR_KEY,),
            tuple(field for quantity in QUANTITIES for field in _three(quantity, **columns)),
        )
        self.bands = Table(
            f"{prefix}_bands", "internal", "The intervals as the charts stack them.", (YEAR_KEY,), BAND_FIELDS
        )
        columns = {"before": "Before", "now": "Now", "change": "Change"}
        self.revisions = Table(
            f"{prefix}_revisions",
            "result",
            "The last years as last year's run had them, and as they are now over that run's ages.",
            (YEAR_KEY,),
            tuple(
                field._replace(number_format="+0.0%;-0.0%;0.0%")
                if field.label == "Change"
                else field._replace(unit=_BRIEF.get(quantity.unit, ""))
                for quantity in IN_ORDER
                for field in _three(quantity, **columns)
            ),
        )
        self.revised = Value(f"{prefix}_revision_finding", "result", "The revisions since last year, in a sentence.")
        self.truth = Table(
            f"{prefix}_truth",
            "result",
            "In the example alone: the true values behind its simulated data.",
            (YEAR_KEY,),
            QUANTITIES,
        )
        self.optional = (self.report, self.revisions, self.revised, self.truth)


def revised_years(shape: StockShape) -> range:
    return shape.years[-REVISED_YEARS:]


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
            "Keep run stores the estimates under it. Blank: Run 1, Run 2 and so on.",
        )
        self.mohn = own.result(
            "mohn",
            "Mohn's rho: the mean of peel / full - 1 in each peel's last year.",
            QUANTITY,
            Field("rho", Number(), "+0.000;-0.000;0.000", label="Mohn's rho"),
        )
        self.judged = own.result("mohn_judged", "Whether Mohn's rho is within its limits.", *texts("result", "finding"))
        self.peeled = own.result("retro", "Each peel's estimates.", *numbers("0", "peel"), YEAR_KEY, *COMPARED)
        self.without = own.result(
            "leave_out", "The estimates without each survey.", *texts("without"), YEAR_KEY, *COMPARED
        )
        self.jittered = own.result(
            "jitter", "Where each start ended.", *numbers("0", "start"), OBJECTIVE, *numbers("0", "converged"), BIOMASS
        )
        self.sign_runs = own.result(
            "runs_test", "Runs of residuals of one sign. A small p-value means too few.",
            *texts("source"), AGE_KEY, *numbers("0", "residuals", "runs"), *numbers("0.0", "expected"),
            P_VALUE, *texts("result"),
        )  # fmt: skip
        self.kept = own.result(
            "kept", "The runs that were kept. To drop one, clear its rows.", *texts("run"), YEAR_KEY, *COMPARED
        )
        self.kept_ages = own.result(
            "kept_ages", "The ages that each kept run's estimates cover.", *texts("run"), *KEPT_AGES
        )

        tables = (self.mohn, self.judged, self.peeled)
        self.retro = with_finding(f"{prefix}_retro", "Retro", "the retrospective", (fit, self.peels, *peeling), *tables)
        self.leave_out = with_finding(
            f"{prefix}_leave_out", "Leave out", "the leaving out of surveys", (fit,), self.without
        )
        self.jitter = with_finding(
            f"{prefix}_jitter", "Jitter", "the jitter", (fit, self.starts, self.spread, seed), self.jittered
        )
        self.runs_test = with_finding(f"{prefix}_runs_test", "Runs test", "the runs test", (fit,), self.sign_runs)
        self.keep = Result(f"{prefix}_keep", "Keep run", "the kept runs", ())  # they are of earlier inputs on purpose
        self.keep.shows = (finding_of(self.keep), self.kept, self.kept_ages)
        self.runs_check = later_check(prefix, "Runs test", "Runs test", (fit,))
        self.optional = (self.judged, self.kept_ages)  # older workbooks lack these
        self.settings = (self.peels, self.starts, self.spread, self.run_name)
        self.results = (self.retro, self.leave_out, self.jitter, self.runs_test, self.keep, self.runs_check)
