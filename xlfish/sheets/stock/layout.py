"""The named ranges of a stock's data, under a model's prefix; and the quantities that every model estimates."""

from collections.abc import Iterable

from xlfish.book.layout import Prefix, Table
from xlfish.kinds import AGE, AMOUNT, PROPORTION, YEAR, YEAR_KEY, YES_NO, Field, Number, Text, numbers
from xlfish.kit.running.fixed_tables import shape_table
from xlfish.methods.percentiles import LEVELS

SURVEY_KEY = Field("survey", Text())
PLUS_AGE = Field("plus_age", AGE, "0")
QUANTITIES = (
    *numbers("#,##0", "recruits", unit="thousands"),
    *numbers("#,##0", "biomass", "ssb", unit="tonnes"),
    *numbers("0.000", "fbar"),
    *numbers("#,##0", "yield", unit="tonnes"),
)
RECRUITS, BIOMASS, SSB, FBAR, YIELD = QUANTITIES
ANY_SIZE = "[<10]0.000;#,##0"
LIMITS = numbers(ANY_SIZE, *LEVELS)
BAND_PARTS = ("base", "low", "middle", "high", "median")
BAND_FIELDS = tuple(Field(f"{quantity.heading}_{part}") for quantity in QUANTITIES for part in BAND_PARTS)


def band_heights(limits: Iterable[float]) -> list[float]:
    """The five percentiles as a fan chart stacks them."""
    lower95, lower50, median, upper50, upper95 = limits
    return [lower95, lower50 - lower95, upper50 - lower50, upper95 - upper50, median]


def landed_tables(own: Prefix) -> tuple[Table, Table]:
    """Only advice uses them, and older workbooks lack them."""
    about = "If some fish are discarded: the share of the numbers caught that is landed."
    return (
        own.at_age("landed_fraction", about, Field("landed_fraction", PROPORTION, "0.000"), label="Share landed"),
        own.at_age(
            "landed_weight",
            "If so, the mean weight of those landed, in kg. Blank: that of the catch.",
            Field("landed_weight", AMOUNT, "0.000"),
        ),
    )


class StockNames:
    def __init__(self, prefix: str, model: str, surveys: Table) -> None:
        """`surveys` has each one's time, first_age, last_age and measures, and any columns of the model's own."""
        own, self.prefix, self.model, self.surveys = Prefix(prefix), prefix, model, surveys
        self.plus_group = own.setting(
            "plus_group",
            "Plus group",
            YES_NO,
            "no",
            "yes: the oldest age includes all older fish. no: they are gone after that age.",
        )
        self.fbar_confirmed = own.setting(
            "fbar_confirmed",
            "Accept them, if guessed",
            YES_NO,
            None,
            "yes confirms ages for mean F that xlfish has guessed.",
        )
        self.fbar_ages = own.span(
            "fbar_ages", "Ages for mean F", "Mean F is the plain mean of F over these ages.", optional=False
        )._replace(confirmed_by=self.fbar_confirmed)
        self.fbar_guess = own.span("fbar_guess", "", "The ages for mean F that xlfish guessed.")._replace(
            role="internal"
        )
        self.fbar_flag = (self.fbar_confirmed, self.fbar_guess)  # older workbooks lack these
        self.biomass_age = own.setting(
            "biomass_age", "Youngest age in biomass", AGE, 0, "Biomass is numbers times catch weight, from this age up."
        )
        self.years = own.span(
            "years",
            "Catch years",
            "For the next year, press Add a year. For other years, change these and press Rebuild.",
            YEAR,
            optional=False,
        )
        self.extra_year = own.setting(
            "extra_year",
            "One more year of survey",
            YES_NO,
            "yes",
            "yes: the stock runs one year past the last catch, as the survey does. Needs Rebuild.",
        )
        self.ages = own.span("ages", "Ages", "The ages of the model. Needs Rebuild.", optional=False)
        self.keep_data = own.keep_data()
        self.source = own.source()
        self.name = own.name("North Sea cod")._replace(formerly=(None,))
        self.catch = own.at_age(
            "catch", "Catch at age, in thousands.", Field("catch", AMOUNT, "[<10]0.0#;#,##0"), label="Catch at age"
        )
        self.catch_weight = own.at_age(
            "catch_weight", "Mean weight in the catch, in kg.", Field("catch_weight", AMOUNT, "0.000")
        )
        self.stock_weight = own.at_age(
            "stock_weight", "Mean weight in the stock, in kg.", Field("stock_weight", AMOUNT, "0.000")
        )
        self.maturity = own.at_age("maturity", "Proportion mature.", Field("maturity", PROPORTION, "0.000"))
        self.m = own.at_age(
            "m",
            "Natural mortality M, a year.",
            Field("m", Number(0, 10, above=True), "0.000"),
            label="Natural mortality",
        )
        self.biology = (self.catch_weight, self.stock_weight, self.maturity, self.m)
        self.f_before, self.m_before = self.spawning = tuple(
            own.at_age(
                f"{name.lower()}_before_spawning",
                f"Share of the year's {name} before spawning.",
                Field("share", PROPORTION, "0.00"),
            )
            for name in "FM"
        )
        self.landings = Table(
            f"{prefix}_landings", "input", "Landings, in tonnes.", (YEAR_KEY,), (Field("landings", AMOUNT, "#,##0"),)
        )
        self.survey = Table(
            f"{prefix}_survey",
            "input",
            "Survey indices at age, in any unit.",
            (SURVEY_KEY, YEAR_KEY),
            by_age=Field("index", AMOUNT, "[<1000]0.00#;#,##0"),
            label="Surveys at age",
        )
        self.biomass_index = Table(
            f"{prefix}_biomass_index",
            "input",
            "Survey indices of biomass, SSB or abundance, if any, in any unit.",
            (SURVEY_KEY, YEAR_KEY),
            (Field("index", AMOUNT, "[<1000]0.00#;#,##0"),),
            label="Biomass indices",
        )
        self.catch_plus_age = Table(
            f"{prefix}_catch_plus_age",
            "input",
            "For a year whose catch ends early, the age that includes all older fish.",
            (YEAR_KEY,),
            (PLUS_AGE,),
        )
        self.survey_plus_age = Table(
            f"{prefix}_survey_plus_age",
            "input",
            "For a survey that ends in a plus group of its own, the age that includes all older fish.",
            (SURVEY_KEY,),
            (PLUS_AGE,),
            label="Surveys' plus groups",
        )
        self.plus_ages = (self.catch_plus_age, self.survey_plus_age)  # older workbooks lack these
        self.landed_fraction, self.landed_weight = self.landed = landed_tables(own)
        observations = (self.catch, self.landings, self.survey, self.biomass_index)
        self.data = (*observations, *self.biology, *self.spawning, self.catch_plus_age, *self.landed)
        self.shape = shape_table(prefix)
