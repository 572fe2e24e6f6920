"""Every named range of the market workbook."""

from xlfish.book.layout import Name, Prefix, Table, Value, flattened
from xlfish.kinds import (
    AGE,
    AMOUNT,
    POSITIVE,
    PROPORTION,
    YEAR,
    YEAR_KEY,
    YES_NO,
    Choice,
    Field,
    Number,
    Text,
    numbers,
    texts,
)
from xlfish.kit.record import VERDICT, Record, Result

market = Prefix("market")
FACTORS = ("year", "season", "gear", "area")
STRATA = {
    "gear": ("gear",),
    "season": ("season",),
    "area": ("area",),
    "gear and season": ("gear", "season"),
    "cell": ("season", "gear", "area"),
    "year": (),
}
WHOLE = "#,##0"


NAME = market.name("Northeast Arctic saithe")
AGES = market.span(
    "ages",
    "Ages",
    "The minus and the plus group: younger fish count in the first, and older fish in the last.",
    optional=False,
)
POOLED = market.setting(
    "pooled_ages", "Pooled ages", Text(), None, "Ages between those two that form one group, such as 7-8, 9-10."
)
AGE_OFFSET = market.setting(
    "age_offset", "Age offset", Number(0, 5), None, "Added to age before its log is taken. Blank: 0, or 0.5 with age 0."
)
EFFECTS = {
    factor: market.setting(
        f"{factor}_effect",
        f"{factor.capitalize()} effect",
        YES_NO,
        "yes",
        f"no: the model takes all {factor}s to be alike. Their landings are still raised.",
    )
    for factor in FACTORS
}
CONVENTION = market.convention("recommended raises the mean over boats; paper, a boat whose effects are all zero.")
LEVEL = market.setting(
    "level", "Interval level", Number(0.5, 0.999), 0.9, "Between the lower and the upper limit, as a fraction."
)
SIZE = market.setting(
    "size",
    "Size that tells age",
    Choice(("auto", "length", "weight")),
    "auto",
    "What the age of an unaged fish is judged by. Checks says which auto took.",
)._replace(formerly=("auto",))
LENGTH_CLASS = market.setting(
    "length_class",
    "Length class, cm",
    Number(0, 50),
    None,
    "The width to which lengths were rounded down. 0: exact. Blank: judged from them.",
)._replace(formerly=(None,))
WEIGHT_A = market.setting(
    "weight_a",
    "Weight at length: a",
    POSITIVE,
    None,
    "Of grams = a × cm^b, about 0.01. Used where no fish was weighed.",
)._replace(formerly=(None,))
WEIGHT_B = market.setting(
    "weight_b", "Weight at length: b", Number(1, 5), None, "Its power, about 3. Leave both blank if fish were weighed."
)._replace(formerly=(None,))
AGED_AMONG = market.setting(
    "aged_among_measured",
    "Aged among measured",
    YES_NO,
    None,
    "For Import alone. yes: the table of measured fish counts the aged ones too.",
)._replace(formerly=(None,))
OF_SIZES = (SIZE, LENGTH_CLASS, WEIGHT_A, WEIGHT_B, AGED_AMONG)
RATIO_BY = market.setting(
    "ratio_by", "Ratio raising by", Choice(tuple(STRATA)), "gear", "The strata of ratio raising, within each year."
)
TARGET_ESS = market.setting(
    "target_ess", "Target ESS", POSITIVE, 400, "Sampling goes on until every total has this many effective draws."
)
TARGET_RHAT = market.setting(
    "target_rhat", "Target R-hat", Number(1, 2, above=True), 1.01, "And until every total has an R-hat under this."
)
MOST_DRAWS = market.setting(
    "most_draws", "Cap on draws", Number(100, 100_000, whole=True), 20_000, "Or until this many, over all chains."
)
CHAINS = market.setting("chains", "Chains", Number(2, 16, whole=True), 4, "Each starts from a place of its own.")
SWEEPS = market.setting(
    "sweeps", "Sweeps between draws", Number(1, 20, whole=True), None, "Blank: 3, or 1 for many boats of many fish."
)._replace(formerly=(3,))
SEED = market.setting(
    "seed", "Seed", Number(0, 2**32 - 1, whole=True), 19962000, "The same seed gives the same result."
)
WORKERS = market.setting(
    "workers",
    "Processes",
    Number(1, 32, whole=True),
    None,
    "Changes only time and memory. Blank: one for each core, but two at most for over 100,000 rows of Samples.",
)
REPLICATES = market.setting(
    "replicates", "Replicates", Number(2, 1000, whole=True), 20, "How often Design simulates and refits each plan."
)
KEEP_DATA = market.keep_data()
SETTINGS = {
    "The fishery": (NAME, AGES, POOLED, AGE_OFFSET),
    "Lengths and unaged fish": OF_SIZES,
    "Model": (*EFFECTS.values(),),
    "Raising": (CONVENTION, LEVEL, RATIO_BY),
    "Sampling": (TARGET_ESS, TARGET_RHAT, MOST_DRAWS, CHAINS, SWEEPS, SEED, WORKERS),
    "Design and Rebuild": (REPLICATES, KEEP_DATA),
}
SOURCE = market.source()

CELL_PICKS = {
    factor: market.setting(
        f"cell_{factor}", factor.capitalize(), YEAR if factor == "year" else Text(), None, f"The {factor} on Explore."
    )
    for factor in FACTORS
}
AREA_PICK = market.setting("figure_area", "Area", Text(), None, "The area whose catch Explore draws.")
YEAR_PICK = market.setting(
    "figure_year", "Last year", YEAR, None, "The last year that Explore draws. Blank: the latest."
)

_CELL, _GROUP = (YEAR_KEY, *texts(*FACTORS[1:])), Field("age_group", Text(), label="Age")
_DOMAIN = (YEAR_KEY, Field("by", Text(), label="Given by"), Field("level", Text(), label="Area, gear, season or cell"))
_RESTS_ON = Field("rests_on", Text())
_SUMMARY = ("mean", "sd", "lower", "upper")
SAMPLES = Table(
    "market_samples",
    "input",
    "A row for each sampled fish, or for a count of like fish. A boat is one sampled landing.",
    fields=(
        Field("boat", Text()),
        *_CELL,
        Field("age", AGE, "0"),
        Field("weight_kg", POSITIVE, "0.000", "of one fish", "Weight (kg)"),
        Field("length_cm", POSITIVE, "0.0", label="Length (cm)"),
        Field("count", AMOUNT, "0", "blank: 1"),
    ),
    is_open=True,
)
LANDINGS = Table(
    "market_landings",
    "input",
    "The weight landed in each cell.",
    fields=(*_CELL, Field("landed_kg", AMOUNT, WHOLE, label="Landed (kg)")),
    is_open=True,
)
NEIGHBOURS = Table(
    "market_neighbours",
    "input",
    "Pairs of areas that touch. It may be empty.",
    fields=texts("area", "neighbour"),
    is_open=True,
)
AGE_ERROR = Table(
    "market_age_error",
    "input",
    "The chance that a fish of each true age is read as each age. Empty: ages are read rightly.",
    (Field("true_age", AGE, "0"),),
    by_age=Field("probability", PROPORTION, "0.000"),
    is_open=True,
)
PLANS = Table(
    "market_plans",
    "input",
    "Sampling plans: boats by cell, and a boat's fish that are aged and that are only measured.",
    fields=(
        Field("plan", Text()),
        *_CELL,
        Field("boats", Number(0, whole=True), "0"),
        Field("fish", Number(1, whole=True), "0", "on each boat", "Fish aged"),
        Field("measured_only", Number(0, whole=True), "0", "on each boat"),
    ),
    is_open=True,
)
LISTS = (SAMPLES, LANDINGS, NEIGHBOURS, PLANS)

COVERAGE = market.result(
    "coverage",
    "Samples against landings. Written by New, Check and Fit.",
    *_DOMAIN,
    *numbers(WHOLE, "landed_kg", "unsampled_kg", "boats", "fish", "aged", "weighed"),
    *numbers("0.0%", "landed_share", "boat_share"),
    _RESTS_ON,
    *numbers(WHOLE, "measured"),
)
CATCH = market.result(
    "catch",
    "Fish landed at age: in total, by area, gear and season, and by cell. Blank where the landings have no row.",
    *_DOMAIN,
    _GROUP,
    *numbers(WHOLE, *_SUMMARY, unit="fish"),
    *numbers(WHOLE, "ess"),
    *numbers("0.000", "rhat"),
)
MEAN_WEIGHT = market.result(
    "mean_weight",
    "Mean weight at age in kg, with the rows of market_catch.",
    *_DOMAIN,
    _GROUP,
    *numbers("0.000", *_SUMMARY, unit="kg"),
)
MEAN_LENGTH = market.result(
    "mean_length",
    "Mean length at age in cm, with the rows of market_catch. Empty unless lengths are modelled.",
    *_DOMAIN,
    _GROUP,
    *numbers("0.0", *_SUMMARY, unit="cm"),
)
TOTALS = market.result(
    "totals",
    "Each year's totals beside ratio raising, which leaves out the year's unraised_kg. ratio is in fish.",
    YEAR_KEY,
    _GROUP,
    *numbers(WHOLE, *_SUMMARY, unit="fish"),
    *numbers("0.0%", "cv"),
    *numbers("0.000", "mean_weight", unit="kg"),
    Field("ratio", Number(), WHOLE, "fish", "By ratio raising"),
    Field("unraised_kg", Number(), WHOLE, "kg", "It leaves out"),
    *numbers("0.0", "mean_length", unit="cm"),
)
LANDED = Value("market_landed", "result", "The kg landed in all years.", "Landed, kg")
PRODUCTS = Value(
    "market_sum_of_products", "formula", "Numbers times mean weights in all years, in kg.", "Numbers × weights, kg"
)
BALANCE = market.result(
    "balance",
    "Mean numbers times mean weights, against the landings.",
    *_DOMAIN,
    *numbers(WHOLE, "landed_kg", "sum_of_products_kg"),
    *numbers("0.00%", "ratio"),
)
CORRELATION = market.result(
    "correlation",
    "The correlation between each two ages of a year's total.",
    YEAR_KEY,
    _GROUP,
    Field("other_group", Text()),
    *numbers("0.00", "correlation"),
)
DEVIATIONS = {
    "sigma_boat": ("Ages, by boat", "Between boats, in the logit of an age"),
    "sigma_area": ("Ages, by area", "Between neighbouring areas, likewise"),
    "sigma_fish": ("Weight, by fish", "Between a boat's fish, in ln weight"),
    "sigma_intercept": ("Weight, by boat", "Between boats, in ln weight at age 7.4"),
    "sigma_slope": ("Growth, by boat", "Between boats, in the slope on ln age"),
    "sigma_length": ("Length, by fish", "Between a boat's fish of one age, in ln length"),
    "sigma_length_intercept": ("Length, by boat", "Between boats, in ln length at age 7.4"),
    "sigma_length_slope": ("Growth, by boat", "Between boats, in the slope on ln age"),
    "sigma_weight": ("Condition, by fish", "Between a boat's fish of one length, in ln weight"),
    "sigma_weight_intercept": ("Condition, by boat", "Between boats, in ln weight at length"),
    "sigma_weight_slope": ("Shape, by boat", "Between boats, in the slope on ln length"),
}
SIGMAS = market.result(
    "sigmas",
    "The model's standard deviations.",
    Field("parameter", Text(), words=tuple((name, label) for name, (label, _) in DEVIATIONS.items())),
    *numbers("0.000", *_SUMMARY),
    Field("meaning", Text()),
)
CELL = Table(
    "market_cell",
    "formula",
    "The proportions at age in the cell that Explore draws.",
    fields=(_GROUP, *numbers("0.000", "proportion", "sd")),
)

_PLAN = (Field("plan", Text()), YEAR_KEY, *numbers(WHOLE, "boats"), Field("fish", Number(), WHOLE, label="Fish aged"))
(_MEASURED_ONLY,) = numbers(WHOLE, "measured_only")
DESIGN = market.result(
    "design",
    "Each plan's expected CV at age, its standard error, and the error against the simulated truth.",
    *_PLAN,
    _GROUP,
    *numbers("0.0%", "cv", "cv_se", "error"),
    _RESTS_ON,
    _MEASURED_ONLY,
)
EFFORT = market.result(
    "design_summary",
    "Each plan's effort, and its CVs over the age groups.",
    *_PLAN,
    *numbers("0.0%", "mean_cv", "lowest_cv", "highest_cv"),
    _RESTS_ON,
    _MEASURED_ONLY,
)
DESIGN_VERDICT = market.result("design_verdict", "The checklist that ends Design.", *VERDICT)


# The figures look up copies, so that the results may be sorted and filtered.
CHART_GROUPS = market.internal("chart_groups", "The age groups, and where each is drawn.", _GROUP, Field("age"))
CHART_KEYS = market.internal("chart_keys", "Each year, area and cell that can be drawn.", Field("key", Text()))
CHART_NUMBERS = market.internal("chart_numbers", "The keys, numbered.", Field("number"))
CHART_ABOUT = market.internal(
    "chart_about", "A row a key.", Field("boats"), Field("boats_before"), Field("top"), _RESTS_ON
)
CHART_ESTIMATES = market.internal(
    "chart_estimates", "By key and group: a cell's proportion, or fish.", Field("mean"), Field("sd")
)
CHART_BOATS = market.internal("chart_boats", "By boat and group.", Field("proportion"))
CHART_LATEST = market.internal(
    "chart_latest",
    "The last year with landings, by group.",
    *numbers("General", "mean", "lower", "upper", "cv", "weight", "length", "ratio", "before"),
)
CHART_SUMMARY = market.internal(
    "chart_summary",
    "That year over all ages.",
    *numbers("General", "year", "year_before", "level", "mean", "lower", "upper", "cv", "weight"),
    Field("sentence", Text()),
)
CHART_CORRELATIONS = market.internal("chart_correlations", "By year and two groups.", Field("correlation"))
LATER_CHARTS = (CHART_LATEST, CHART_SUMMARY, CHART_CORRELATIONS)
CHARTS = (*LATER_CHARTS, CHART_GROUPS, CHART_KEYS, CHART_NUMBERS, CHART_ABOUT, CHART_ESTIMATES, CHART_BOATS)
CHOICES = {factor: Value(f"market_{factor}_choices", "internal", "A drop-down's list.") for factor in FACTORS}

INPUTS: tuple[Name, ...] = (*flattened(SETTINGS), *LISTS, AGE_ERROR, *CELL_PICKS.values(), AREA_PICK, YEAR_PICK)
_OF_THE_FIT = tuple(
    value for value in flattened(SETTINGS) if value not in (NAME, WORKERS, REPLICATES, KEEP_DATA, AGED_AMONG)
)
FIT = Result(
    "market",
    "Fit",
    "the fit",
    (*_OF_THE_FIT, SAMPLES, LANDINGS, NEIGHBOURS, AGE_ERROR),
    holds=(
        COVERAGE,
        TOTALS,
        CATCH,
        MEAN_WEIGHT,
        MEAN_LENGTH,
        CORRELATION,
        BALANCE,
        LANDED,
        SIGMAS,
        *CHARTS,
        *CHOICES.values(),
    ),
    shows=(PRODUCTS, CELL),
)
DESIGNED = Result("market_design", "Design", "the design", (FIT, PLANS, REPLICATES), (DESIGN, EFFORT, DESIGN_VERDICT))
RECORD = Record((FIT, DESIGNED), long=LISTS, most_checks=9)
NAMES = (*INPUTS, SOURCE, *RECORD.names, RECORD.headline)
LATER_COLUMNS = ("length_cm", "count", "measured_only", "measured", "mean_length")  # earlier workbooks lack them
OPTIONAL = (SOURCE, NAME, RECORD.headline, *LATER_CHARTS, *OF_SIZES, SWEEPS, MEAN_LENGTH, *RECORD.block_statuses)
