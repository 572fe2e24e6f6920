"""Every named range of the STAM workbook."""

from xlfish.book.layout import Column, Name, Prefix, Table, Value, flattened
from xlfish.kinds import (
    AGE,
    AGE_KEY,
    AMOUNT,
    POSITIVE,
    PROPORTION,
    YEAR_KEY,
    YES_NO,
    Choice,
    Field,
    Number,
    Text,
    numbers,
    texts,
)
from xlfish.kit.record import Record, Result, later_check, with_finding
from xlfish.methods.population.stock import MEASURES
from xlfish.methods.stam import bootstrapping
from xlfish.methods.stam.selectivity import FORMS
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.advice.steps import WHOLE_JOB
from xlfish.sheets.fitted import layout as fitted
from xlfish.sheets.fitted.layout import RefitNames, SummaryNames
from xlfish.sheets.stock.layout import ANY_SIZE, BIOMASS, FBAR, SURVEY_KEY, StockNames

stam = Prefix("stam")

FIRST_FISHED_AGE = stam.setting(
    "first_fished_age",
    "First fished age",
    AGE,
    None,
    "Younger fish have no fishing mortality. Blank: the youngest age with a catch.",
)
SURVEY_AGES = stam.span("survey_ages", "Survey ages", "The survey ages to fit. Blank: all.")
POWER_AGES = stam.span(
    "power_ages", "Power ages", "Survey ages whose index is a power of N, with beta estimated. Blank: none."
)
CATCHABILITY_AGE = stam.setting(
    "catchability_age",
    "One catchability from age",
    AGE,
    None,
    "From this age up, a survey has one alpha. Blank: one an age.",
)
SELECTIVITY = stam.setting(
    "selectivity",
    "Selectivity",
    Choice(FORMS),
    "logistic",
    "logistic: the paper's curve. free: a value at each age, which allows a dome. Needs Rebuild.",
)
PERIODS = stam.setting(
    "periods", "New selectivity from", Text(), None, "Years, such as 1995, 2005. Blank: one throughout. Needs Rebuild."
)
FLAT_AGE = stam.setting(
    "flat_age", "Flat from age", AGE, None, "A free selectivity is 1 from this age up. Blank: the oldest age but one."
)
CATCH_FACTOR = stam.setting(
    "catch_factor", "Weight of the catch, a_C", AMOUNT, 1, "Multiplies SSR_C in the total. The paper has 1."
)
SURVEY_FACTOR = stam.setting(
    "survey_factor", "Weight of the surveys, a_I", AMOUNT, 1, "Multiplies SSR_I in the total. The paper has 1."
)
YIELD_WEIGHT = stam.setting(
    "yield_weight",
    "Weight of the yield, a_Y",
    AMOUNT,
    1000,
    "Multiplies SSR_Y. The paper's 1000 ties yield to the landings within about 3%; 0 turns it off.",
)
REPLICATES = stam.setting(
    "replicates",
    "Replicates",
    Number(bootstrapping.FEWEST_REPLICATES, bootstrapping.MOST_REPLICATES, whole=True),
    1000,
    "How many times Do Boot resamples and refits. 95% limits need about 1,000.",
)
SEED = stam.setting(
    "seed",
    "Seed",
    Number(0, 2**31 - 2, whole=True),
    bootstrapping.DEFAULT_SEED,
    "The same seed gives the same replicates.",
)
CONVENTION = stam.convention(
    "recommended: intervals that hold the truth 95% of the time. paper: the paper's, which are too narrow."
)

SURVEYS = Table(
    "stam_surveys",
    "input",
    "Each survey's time (0 is 1 January, 0.5 midyear), ages and weight in SSR_I; rho is for an index without "
    "ages alone. To add one, type it in the next row and Rebuild.",
    (SURVEY_KEY,),
    (
        Field("time", PROPORTION, "0.00", label="Time of year"),
        Field("first_age", AGE, "0"),
        Field("last_age", AGE, "0"),
        Field("weight", AMOUNT, "0.0###"),
        Field("measures", Choice(MEASURES), words=(("ssb", "SSB"),)),
        Field("rho", POSITIVE, "0.00#"),
    ),
)
STOCK = StockNames("stam", "STAM", SURVEYS)
SURVEY_TIME = Column("stam_survey_time", "input", "The time column of stam_surveys.", SURVEYS, SURVEYS.fields[0])
SURVEY_WEIGHT = Column("stam_survey_weight", "input", "The weight column of stam_surveys.", SURVEYS, SURVEYS.fields[3])
AGE_WEIGHTING = Table(
    "stam_age_weighting",
    "input",
    "The standard deviation of ln catch (sigma) and of ln index (rho). The smaller it is, the more that age counts.",
    (AGE_KEY,),
    (Field("sigma", POSITIVE, "0.00#", label="Sigma (catch)"), Field("rho", POSITIVE, "0.00#", label="Rho (surveys)")),
    label="Weighting by age",
)
SIGMA = Column("stam_sigma", "input", "Standard deviation of ln catch, by age.", AGE_WEIGHTING, AGE_WEIGHTING.fields[0])
RHO = Column("stam_rho", "input", "Standard deviation of ln index, by age.", AGE_WEIGHTING, AGE_WEIGHTING.fields[1])
SURVEY_SD = Table(
    "stam_survey_sd",
    "formula",
    "Each survey's standard deviation of ln index: rho / sqrt(weight × a_I), as a root mean square over its ages.",
    (SURVEY_KEY,),
    numbers("0.000", "sd"),
    label="Surveys' errors",
)

PARAMETER_TABLE = Table(
    "stam_parameter_table",
    "result",
    "Each parameter with its value, standard error, whether it is held, and its value before the last fit.",
    (Field("parameter", Text()),),
    (
        Field("value", Number(), "0.0000", label="Parameter value"),
        Field("se", Number(), "0.0000"),
        Field("hold", YES_NO),
        Field("before", Number(), "0.0000", label="Before Fit"),
    ),
    label="Parameters",
)
PARAMETERS = Column(
    "stam_parameters",
    "input",
    "The parameters: the cells that Fit, or Solver, changes.",
    PARAMETER_TABLE,
    PARAMETER_TABLE.fields[0],
)
SHARED = "shared"  # the use, beside that table, of an alpha that is a younger age's
HOLD = Column(
    "stam_hold",
    "input",
    "yes for a parameter that Fit must leave at its value.",
    PARAMETER_TABLE,
    PARAMETER_TABLE.fields[2],
)

SSR_CATCH = Value("stam_ssr_catch", "formula", "SSR_C, the catch's weighted sum of squares.", "SSR_C (catch)")
SSR_SURVEY = Value("stam_ssr_survey", "formula", "SSR_I, the surveys' weighted sum of squares.", "SSR_I (surveys)")
SSR_YIELD = Value("stam_ssr_yield", "formula", "SSR_Y, the yield penalty before its weight.", "SSR_Y (yield)")
OBJECTIVE = Value("stam_objective", "formula", "SSR_T, the total that Fit, or Solver, minimises.", "SSR_T (total)")
NUMBERS = Table("stam_numbers", "formula", "Numbers at age on 1 January, in thousands.", (YEAR_KEY,), by_age=Field("N"))
FISHING_MORTALITY = Table("stam_f", "formula", "Fishing mortality at age.", (YEAR_KEY,), by_age=Field("F"))

ESTIMATES = SummaryNames("stam", "Bootstrap percentiles")
SUMMARY, INTERVALS, BANDS, TRUTH = ESTIMATES.summary, ESTIMATES.intervals, ESTIMATES.bands, ESTIMATES.truth
FAILED = Value(
    "stam_failed", "result", "Replicates that did not converge; the intervals leave them out.", "Failed to converge"
)
DRAWN = Value("stam_drawn", "result", "Replicates in the last bootstrap.", "Replicates drawn")
DRAWS = stam.result(
    "bootstrap",
    "Every replicate: whether it converged (1 or 0), SSR_T, the selectivity, then each quantity in each year.",
    *numbers("0", "replicate", "converged"),
    *numbers("0.00", "objective"),
)._replace(more_headings=r"a50.*|a95.*|ln_s_.*|(recruits|biomass|ssb|fbar|yield)_\d+")

# Diagnostics

PROFILE_POINTS = 15
_FACTOR = Number(0, 10, above=True)
LOWEST_M = stam.setting("profile_from", "Profile M from", _FACTOR, 0.25, "Times the M on Data, in every year and age.")
HIGHEST_M = stam.setting("profile_to", "Profile M to", _FACTOR, 2, "Times that M.")
PROFILED = stam.result(
    "profile", "The fit at each multiple of M, with its last year's estimates.",
    *numbers("0.000", "multiplier", "mean_m"), fitted.OBJECTIVE._replace(label=OBJECTIVE.label),
    Field("ssr_catch", Number(), "0.00", label=SSR_CATCH.label),
    Field("ssr_survey", Number(), "0.00", label=SSR_SURVEY.label), BIOMASS, FBAR,
)  # fmt: skip
SPREADS = stam.result(
    "reweighting", "Each standard deviation, and the weights of several surveys, before and after the last Reweight.",
    Field("of", Text(), words=(("sigma", "the catch"), ("rho", "surveys at age"))),
    AGE_KEY, *numbers("0.000", "before", "after"),
)  # fmt: skip
OPINIONS = stam.result(
    "second_opinion", "STAM's estimates, and the state-space model's with their 95% limits.",
    *texts("quantity"), YEAR_KEY, *numbers(ANY_SIZE, "stam", "statespace", "lower95", "upper95"),
)  # fmt: skip

# The results, and what each rests on

_OF_THE_FIT = {
    "Model": (
        STOCK.plus_group, FIRST_FISHED_AGE, SURVEY_AGES, POWER_AGES, CATCHABILITY_AGE,
        CATCH_FACTOR, SURVEY_FACTOR, YIELD_WEIGHT,
    ),
    "Selectivity": (SELECTIVITY, PERIODS, FLAT_AGE),
    "Summary": (STOCK.fbar_ages, STOCK.biomass_age),
}  # fmt: skip
_SIZE, _DRAWING = (STOCK.years, STOCK.extra_year, STOCK.ages), (REPLICATES, SEED, CONVENTION)
FIT = Result(
    "stam",
    "Fit",
    "the fit",
    (*flattened(_OF_THE_FIT), *_SIZE, *STOCK.data, SURVEYS, STOCK.survey_plus_age, AGE_WEIGHTING, HOLD, PARAMETERS),
    holds=(PARAMETER_TABLE, ESTIMATES.revisions, ESTIMATES.revised),
    shows=(OBJECTIVE, SSR_CATCH, SSR_SURVEY, SSR_YIELD, NUMBERS, FISHING_MORTALITY, SUMMARY),
)
BOOTSTRAP = Result(
    "stam_bootstrap",
    "Do Boot",
    "the bootstrap",
    (FIT, *_DRAWING),
    (INTERVALS, ESTIMATES.report, DRAWN, FAILED, DRAWS, BANDS),
)
REFITS = RefitNames(FIT, SEED, "SSR_T")
PROFILE = with_finding("stam_profile", "Profile M", "the profile", (FIT, LOWEST_M, HIGHEST_M), PROFILED)
REWEIGHT = with_finding("stam_reweight", "Reweight", "the reweighting", (FIT,), SPREADS, is_lasting=True)
ADVICE = AdviceNames(FIT, _DRAWING, shrinks=True)
OPINION = with_finding("stam_second_opinion", "Run all", "the second opinion", (FIT,), OPINIONS)
RETRO_CHECK = later_check("stam", "Retrospective", "Run all", REFITS.retro.rests_on)
OPINION_CHECK = later_check("stam", "Second opinion", "Run all", (FIT,))
RECORD = Record(
    (FIT, BOOTSTRAP, *ADVICE.results, *REFITS.results, PROFILE, REWEIGHT, OPINION, RETRO_CHECK, OPINION_CHECK),
    most_checks=10,
)
JOB = (
    FIT,
    BOOTSTRAP,
    REFITS.retro,
    REFITS.runs_test,
    *map(RECORD.result_of, WHOLE_JOB),
    ADVICE.scenarios.result,
    RETRO_CHECK,
    OPINION_CHECK,
)
"""What Run all brings up to date."""

SETTINGS = {
    "Stock": (STOCK.name,),
    **_OF_THE_FIT,
    "Summary": (STOCK.fbar_ages, STOCK.fbar_confirmed, STOCK.biomass_age),  # confirming leaves the fit as it is
    "Bootstrap": _DRAWING,
    "Size of the workbook": (*_SIZE, STOCK.keep_data),
    "Diagnostics": (REFITS.peels, REFITS.starts, REFITS.spread, LOWEST_M, HIGHEST_M, REFITS.run_name),
    **ADVICE.settings,
}
TABLES = (*STOCK.data, SURVEYS, STOCK.survey_plus_age, AGE_WEIGHTING, ADVICE.options)
INPUTS: tuple[Name, ...] = (*flattened(SETTINGS), *TABLES)
SOURCE = STOCK.source
_COLUMNS = (SURVEY_TIME, SURVEY_WEIGHT, SIGMA, RHO, PARAMETERS, HOLD)
NAMES = (*INPUTS, SOURCE, *_COLUMNS, SURVEY_SD, STOCK.shape, STOCK.fbar_guess, RECORD.headline, *RECORD.names)
OPTIONAL = (
    SOURCE,
    *ESTIMATES.optional,
    *REFITS.optional,
    *STOCK.plus_ages,
    *STOCK.fbar_flag,
    CATCHABILITY_AGE,
    SURVEY_SD,
    *OPINION.holds,
    STOCK.name,
    RECORD.headline,
    *ADVICE.optional,
    *RECORD.block_statuses,
)
"""A run does without these: their sheets may be deleted, and an older workbook lacks some."""
