"""Every named range of the state-space workbook."""

from xlfish.book.layout import Column, Name, Prefix, Table, Value, flattened
from xlfish.kinds import AGE, AGE_KEY, POSITIVE, PROPORTION, YEAR, YEAR_KEY, Choice, Field, Number, Text, numbers, texts
from xlfish.kit.record import Record, Result, later_check
from xlfish.methods.statespace.fleets import FEWEST_YEARS
from xlfish.methods.statespace.settings import F_CORRELATIONS, INDEX_MEASURES, RECRUITMENTS
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.advice.steps import WHOLE_JOB
from xlfish.sheets.fitted.layout import QUANTITY, RefitNames, SummaryNames
from xlfish.sheets.stock.layout import QUANTITIES, SURVEY_KEY, StockNames

own = Prefix("statespace")
FLEET_KEY, PARAMETER_KEY = texts("fleet", "parameter")
_LABEL = Field("label", Text(), "@")

F_CORRELATION = own.setting(
    "f_correlation",
    "Correlation of F's steps",
    Choice(F_CORRELATIONS),
    "by distance",
    "How the ages' yearly changes in F go together. by distance: most for neighbours. equal: alike for all.",
)
RECRUITMENT = own.setting(
    "recruitment_process",
    "Recruitment",
    Choice(RECRUITMENTS),
    "random walk",
    "What each year's recruits vary about: last year's, a curve of SSB, or a constant.",
)
BREAKS = own.setting(
    "recruitment_breaks",
    "A constant lasts until",
    Text(),
    None,
    "Years, such as 1987, 1997, after which constant recruitment has a new level. Blank: one throughout.",
)
NO_FISHING, MISSING = "no fishing", "missing"
CLOSED_YEARS = own.setting(
    "closed_years",
    "A year of zero catches is",
    Choice((NO_FISHING, MISSING)),
    NO_FISHING,
    "no fishing: its F is 0. missing: its F is estimated, as SAM does.",
)
REPLICATES = own.setting(
    "replicates", "Draws", Number(10, 10_000, whole=True), 1000, "How many draws of N and F the advice is tried on."
)
SEED = own.setting("seed", "Seed", Number(0, 2**31 - 2, whole=True), 1, "The same seed gives the same draws.")
CONVENTION = own.convention(
    "recommended: Retro drops calendar years. paper: it drops each fleet's own last years, as SAM does."
)

SURVEYS = Table(
    "statespace_surveys",
    "input",
    "Each survey's time (0 is 1 January, 0.5 midyear), its ages in use, and what it measures. "
    "To add one, type it in the next row and Rebuild.",
    (SURVEY_KEY,),
    (
        Field("time", PROPORTION, "0.00", label="Time of year"),
        Field("first_age", AGE, "0"),
        Field("last_age", AGE, "0"),
        Field("measures", Choice(("numbers", *INDEX_MEASURES)), words=QUANTITY.words),
    ),
)
STOCK = StockNames("statespace", "the state-space model", SURVEYS)
SURVEY_TIME = Column(
    "statespace_survey_time", "input", "The time column of statespace_surveys.", SURVEYS, SURVEYS.fields[0]
)
LABELS = Table(
    "statespace_labels",
    "input",
    "Cells of one parameter that have the same label share its value, across fleets too. Any word is a label.",
    (PARAMETER_KEY, FLEET_KEY),
    by_age=_LABEL,
)
SCALING = own.at_age(
    "catch_scaling",
    "Catches with a label are taken as misreported, by one estimated multiplier for each label.",
    _LABEL,
)
HELD = Table(
    "statespace_held",
    "input",
    "Parameters to keep at a value, each named and scaled as at the foot of the Model sheet.",
    (PARAMETER_KEY,),
    (Field("held_at", Number(-100, 100), "0.0###"),),
    is_open=True,
    label="Held parameters",
)
WEIGHTS = Table(
    "statespace_observation_weights",
    "input",
    "A weight divides an observation's variance; none counts as 1. For an index without ages, give any age.",
    (FLEET_KEY, YEAR_KEY, AGE_KEY),
    (Field("observation_weight", POSITIVE, label="Weight"),),
    is_open=True,
    label="Weights of observations",
)
VARIANCES = "variances"
FLEETS = Table(
    "statespace_fleets",
    "input",
    "Seldom needed: whether a fleet's weights are its variances, and the last year of one that ends in missing years.",
    (FLEET_KEY,),
    (Field("weights_are", Choice(("relative", VARIANCES))), Field("last_year", YEAR, "0")),
    label="Fleets' weights and last years",
)

OBJECTIVE = Value("statespace_objective", "result", "Minus the log of the marginal likelihood, as SAM's.", "Objective")
AIC = Value("statespace_aic", "result", "Twice the objective plus twice the parameters. Lower is better.", "AIC")
_PLAIN = "[<0.01]0.00E+00;[<1000]0.0000;#,##0"
PARAMETERS = own.result(
    "parameters",
    "Each parameter on SAM's scale with its standard error; and as a plain number, with 95% limits.",
    PARAMETER_KEY,
    *numbers("0.0000", "value", "se"),
    Field("plain", Number(), _PLAIN, label="As a plain number"),
    *numbers(_PLAIN, "lower95", "upper95"),
    *texts("state"),
)
NUMBERS = own.at_age(
    "numbers", "Numbers at age on 1 January, in thousands.", Field("N", Number(), "[<10]0.00;#,##0"), "result"
)
FISHING_MORTALITY = own.at_age("f", "Fishing mortality at age.", Field("F", Number(), "0.000"), "result")
MULTIPLIERS = own.at_age(
    "catch_multipliers", "The true catch over the reported.", Field("multiplier", Number(), "0.000"), "result"
)
CATCHABILITY, POWER, SD = "catchability", "power", "sd"
AT_AGE = own.result(
    "fleets_at_age",
    "Each fleet's catchability, power and standard deviation of logs. An index without ages has the first column.",
    keys=(FLEET_KEY, PARAMETER_KEY),
    by_age=Field("estimate", Number(), "[<0.01]0.00E+00;0.0000"),
)
AHEAD = own.result(
    "one_step_ahead",
    "Each observation against what all before it predict, in standard deviations. The first three years have none.",
    keys=(FLEET_KEY, YEAR_KEY),
    by_age=Field("residual", Number(), "0.00"),
)
SELECTIVITY = own.at_age("selectivity", "F at age over the year's highest F.", Field("selectivity"), "formula")
ESTIMATES = SummaryNames("statespace", "Percentiles")
SUMMARY, INTERVALS, TRUTH = ESTIMATES.summary, ESTIMATES.intervals, ESTIMATES.truth
ERRORS = own.result(
    "errors",
    "The standard error of the logarithm of each quantity in statespace_summary.",
    *numbers("0.000", *(quantity.heading for quantity in QUANTITIES)),
    keys=(YEAR_KEY,),
)

# The results, and what each rests on

_MODEL = (STOCK.plus_group, F_CORRELATION, RECRUITMENT, BREAKS, CLOSED_YEARS)
_SIZE, _DRAWING = (STOCK.years, STOCK.extra_year, STOCK.ages), (REPLICATES, SEED)
FIXED = (*STOCK.data, SURVEYS, STOCK.survey_plus_age, LABELS, SCALING, FLEETS)
OPEN = (HELD, WEIGHTS)
FIT = Result(
    "statespace",
    "Fit",
    "the fit",
    (*_MODEL, STOCK.fbar_ages, STOCK.biomass_age, *_SIZE, *FIXED, *OPEN),
    holds=(
        OBJECTIVE, AIC, PARAMETERS, NUMBERS, FISHING_MORTALITY, MULTIPLIERS, AT_AGE, AHEAD,
        INTERVALS, ERRORS, ESTIMATES.report, ESTIMATES.bands, ESTIMATES.revisions, ESTIMATES.revised,
    ),
    shows=(SUMMARY, SELECTIVITY),
)  # fmt: skip
REFITS = RefitNames(FIT, SEED, "objective", (CONVENTION,), FEWEST_YEARS)
ADVICE = AdviceNames(FIT, _DRAWING)
RETRO_CHECK = later_check("statespace", "Retrospective", "Run all", REFITS.retro.rests_on)
RECORD = Record((FIT, *ADVICE.results, *REFITS.results, RETRO_CHECK), most_checks=10)
JOB = (FIT, REFITS.retro, REFITS.runs_test, *map(RECORD.result_of, WHOLE_JOB), ADVICE.scenarios.result, RETRO_CHECK)
"""What Run all brings up to date."""

SETTINGS = {
    "Stock": (STOCK.name,),
    "Model": _MODEL,
    "Summary": (STOCK.fbar_ages, STOCK.fbar_confirmed, STOCK.biomass_age),  # confirming leaves the fit as it is
    "Size of the workbook": (*_SIZE, STOCK.keep_data),
    "Diagnostics": (CONVENTION, *REFITS.settings),
    "Draws": _DRAWING,
    **ADVICE.settings,
}
TABLES = (*FIXED, *OPEN, ADVICE.options)
INPUTS: tuple[Name, ...] = (*flattened(SETTINGS), *TABLES)
SOURCE = STOCK.source
NAMES = (*INPUTS, SOURCE, SURVEY_TIME, STOCK.shape, STOCK.fbar_guess, RECORD.headline, *RECORD.names)
OPTIONAL = (
    SOURCE,
    *ESTIMATES.optional,
    *REFITS.optional,
    STOCK.name,
    RECORD.headline,
    *ADVICE.optional,
    *RECORD.block_statuses,
)
"""A run does without these: their sheets may be deleted."""
