"""The names of the catch options."""

from xlfish.book.layout import Name, Prefix, Table
from xlfish.kinds import AMOUNT, Choice, Field, Number, Text, numbers
from xlfish.kit.record import Result, with_finding
from xlfish.methods.advice.options import KINDS
from xlfish.sheets.advice.layout.assumptions import AssumptionNames
from xlfish.sheets.advice.layout.long_term import LongTermNames
from xlfish.sheets.stock.layout import BIOMASS, FBAR, LIMITS, SSB, YIELD

MOST_OPTIONS = 10
OPTION, QUANTITY = Field("option", Number(1, MOST_OPTIONS, whole=True), "0"), Field("quantity", Text())
OPTION_KEYS = [(number + 1,) for number in range(MOST_OPTIONS)]
CONSEQUENCES = (
    FBAR,
    YIELD._replace(heading="catch"),
    BIOMASS,
    SSB,
    *numbers("+0%;-0%;0%", "catch_change", "biomass_change", "ssb_change"),
)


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
        self.prediction = Result(
            f"{own.method}_prediction", "Fit", "the catch options", (fit, *assumed.settings),
            shows=(self.catch_options,), follows=(self.options,),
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
        self.optional: tuple[Name, ...] = ()  # older workbooks lack these
