"""The names of the catch options."""

from xlfish.book.layout import Name, Prefix, Table
from xlfish.kinds import AMOUNT, YEAR_KEY, YES_NO, Choice, Field, Number, Text, numbers, texts
from xlfish.kit.record import Result, with_finding
from xlfish.methods.advice.options import KINDS
from xlfish.sheets.advice.layout.assumptions import AssumptionNames
from xlfish.sheets.advice.layout.long_term import LongTermNames
from xlfish.sheets.stock.layout import ANY_SIZE, BIOMASS, FBAR, LIMITS, SSB, YIELD, landed_tables
from xlfish.sheets.stock.shape import StockShape

MOST_OPTIONS = 10
OPTION, QUANTITY = Field("option", Number(1, MOST_OPTIONS, whole=True), "0"), Field("quantity", Text())
OPTION_KEYS = [(number + 1,) for number in range(MOST_OPTIONS)]
CHANGE = "+0%;-0%;0%"  # `pages/rounding.py` refines this and the next
ROUNDED_F, CATCH = FBAR._replace(number_format="[<0.2]0.000;[<2]0.00;0.0"), YIELD._replace(heading="catch")
CONSEQUENCES = (
    ROUNDED_F,
    CATCH,
    BIOMASS,
    SSB,
    *numbers(CHANGE, "catch_change", "biomass_change", "ssb_change"),
)


def latest_classes(shape: StockShape) -> range:
    """The years whose recruits have not reached the oldest age."""
    return shape.years[1 - len(shape.ages) :]


class ShortTermNames:
    def __init__(
        self, own: Prefix, fit: Result, draws: tuple[Name, ...], assumed: AssumptionNames, long: LongTermNames
    ) -> None:
        self.options = Table(
            f"{own.method}_options",
            "input",
            "Each option: a multiplier of the last F, a mean F, a harvest rate (catch over biomass) or a TAC in "
            "tonnes.",
            (OPTION,),
            (Field("kind", Choice(KINDS)), Field("value", AMOUNT, "[<100]0.00#;#,##0")),
            label="Your options",
        )
        self.catch_options = Table(
            f"{own.method}_catch_options",
            "formula",
            "Each option's F and catch in the advice year, and the biomass and SSB of the year after. Changes are "
            "fractions.",
            (OPTION,),
            CONSEQUENCES,
        )
        self.option_intervals = own.result(
            "option_intervals", f"Bootstrap percentiles of {self.catch_options.name}.", OPTION, QUANTITY, *LIMITS
        )
        self.option_names = Table(
            f"{own.method}_option_names",
            "formula",
            f"Row for row beside {self.options.name}: each in words.",
            (),
            texts("name"),
        )
        self.recruit_errors = own.result(
            "recruit_errors",
            "The last year classes: whether the data determine each, and the standard error of its ln recruits.",
            Field("seen", YES_NO), *numbers("0.000", "error"), keys=(YEAR_KEY,),
        )  # fmt: skip
        self.intermediate = own.result(
            "intermediate_year", "What the prediction assumes of the year before the advice year, and of recruits.",
            *texts("variable"), *numbers(ANY_SIZE, "value"), *texts("notes"),
        )  # fmt: skip
        self.landed = landed_tables(own)
        self.prediction = Result(
            f"{own.method}_prediction", "Fit", "the catch options", (fit, *assumed.settings),
            holds=(self.recruit_errors, self.intermediate),
            shows=(self.catch_options, self.option_names), follows=(self.options,),
        )  # fmt: skip
        rests_on = (self.prediction, self.options, *draws)
        self.intervals = with_finding(
            f"{own.method}_advice",
            "Catch options",
            "the table of intervals",
            rests_on,
            self.option_intervals,
        )
        self.results = (self.prediction, self.intervals)
        # Older workbooks lack these.
        self.optional: tuple[Name, ...] = (self.option_names, *self.prediction.holds, *self.landed)
