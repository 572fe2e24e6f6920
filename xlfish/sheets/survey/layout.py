"""Every named range of the survey workbook."""

from xlfish.book.layout import Name, Prefix, Table, Value, flattened
from xlfish.cells import Cell
from xlfish.kinds import (
    AGE,
    AGE_KEY,
    AMOUNT,
    POSITIVE,
    PROPORTION,
    YEAR,
    YEAR_KEY,
    YES_NO,
    Choice,
    Field,
    Kind,
    Number,
    Text,
    numbers,
    texts,
)
from xlfish.kit.record import Record, Result

survey = Prefix("survey")
AMOUNTS, SCORE = "[>=100]#,##0;[>=1]0.00;0.0000", "0.000"
ALL_AGES = "all"  # the age of an index without ages
MOST_PEELS, MOST_RESIDUALS = 10, 1000


def _amounts(*headings: str, unit: str = "") -> tuple[Field, ...]:
    return numbers(AMOUNTS, *headings, unit=unit)


def _scores(*headings: str, number_format: str = SCORE) -> tuple[Field, ...]:
    return numbers(number_format, *headings)


def _plot(name: str, *parts: str) -> Table:
    return survey.internal(f"chart_{name}", "A column for each part at each age.", *_scores(*parts))._replace(
        more_headings=r".+_\d+"
    )


def _given(name: str, label: str, about: str, *fields: Field) -> Table:
    return Table(f"survey_{name}", "input", about, fields=fields, is_open=True, label=label)


def _newer(name: str, label: str, kind: Kind, default: Cell, about: str) -> Value:
    """A setting that an older workbook lacks, and then has at its default."""
    return survey.setting(name, label, kind, default, about)._replace(formerly=(default,))


NAME = survey.name("North Sea cod, quarter 1")
INDEX_OF = _newer(
    "index_of",
    "Index of",
    Choice(("ages", "numbers", "biomass")),
    "ages",
    "ages: numbers at age. numbers, biomass: all ages together. A change to or from ages needs Rebuild.",
)
SPECIES = survey.setting(
    "species", "Species", Text(), None, "The one to import: a common name such as cod, an AphiaID, a TSN, or your code."
)
QUARTER = survey.setting("quarter", "Quarter", Number(1, 4, whole=True), None, "Of the cruises to import.")
AGES = survey.span("ages", "Ages", "Press Rebuild after a change.", optional=False)._replace(default=(1, 6))
PLUS_GROUP = survey.setting("plus_group", "Plus group", YES_NO, "yes", "yes: the last age includes all older fish.")
VALID_HAULS = survey.setting(
    "valid_hauls", "Haul validities to keep", Text(), "V", "HaulVal codes. V, N also keeps hauls with no oxygen."
)
RECORDING_CODES = survey.setting(
    "recording_codes", "Recording codes to keep", Text(), "1", "StdSpecRecCode. 1: all standard species were recorded."
)
VALID_LENGTHS = survey.setting(
    "valid_lengths", "Length validities to keep", Text(), "1, 10", "SpecVal codes. A haul with any other is left out."
)
KEY = survey.setting(
    "key", "Age-length key", Choice(("spatial", "length")), "spatial", "spatial: it also varies with position."
)
CLASS_WIDTH = survey.setting(
    "class_width", "Length class (mm)", Number(1, 1000), 10, "Of the keys. Use 5 for herring and sprat."
)
MODEL = survey.setting(
    "model",
    "Model",
    Choice(("static", "maximal")),
    "static",
    "static: one spatial pattern for all years. maximal: it changes with time, and gears differ.",
)
FAMILY = survey.setting(
    "family",
    "Family",
    Choice(("gamma", "lognormal", "tweedie")),
    "gamma",
    "gamma, lognormal: presence, and then the catch where present. tweedie: one model of all hauls.",
)
CONVENTION = survey.convention(
    "recommended: the intervals allow for the keys and the smoothness. paper: they do not, and are too narrow."
)._replace(formerly=("recommended",))
CUTOFF = survey.setting("cutoff", "Cutoff (fish)", POSITIVE, 0.1, "An age is present in a haul with more than this.")
FROM_MM = _newer("from_length_mm", "From length (mm)", AMOUNT, None, "Only fish of this length or more. Blank: all.")
BELOW_MM = _newer("below_length_mm", "Below length (mm)", POSITIVE, None, "Only fish shorter than this. Blank: all.")
WEIGHT_LENGTH = (
    _newer("weight_a", "Weight at length: a", POSITIVE, None, "Grams = a × cm ^ b. Blank: fitted to the weighed fish."),
    _newer("weight_b", "Weight at length: b", Number(1, 5), None, "About 3."),
)
CATCH_FROM = _newer(
    "catch_from",
    "Take the catch from",
    Choice(("lengths", "catches")),
    None,
    "Blank: the recorded catches if there are any, unless a range of lengths or a weight at length is given.",
)
NOT_GIVEN = _newer(
    "not_given",
    "A haul with no catch given",
    Choice(("zero", "unknown")),
    None,
    "Among the recorded catches. Blank: zero if only catches above zero are listed, and you are asked if in doubt.",
)
TERMS = {
    term: survey.setting(f"use_{term}", f"Allow for {label}", YES_NO, "yes", about)
    for term, label, about in (
        ("year", "the year", "A level for each year. Without it the static index is flat."),
        ("space", "position", "A smooth surface over longitude and latitude."),
        ("depth", "depth", "A smooth curve."),
        ("hour", "the time of day", "A smooth curve round the clock."),
        ("ship", "the ship", "A random effect."),
        ("gear", "the gear", "A level for each gear, in the maximal model only."),
        ("duration", "duration", "The catch is in proportion to the haul's duration."),
    )
}
DURATION = survey.setting(
    "reference_duration", "Reference duration (minutes)", POSITIVE, 30, "Of the haul that is predicted."
)
HOUR = survey.setting("reference_hour", "Reference hour", Number(0, 24), 12, "Of the haul that is predicted.")
GEAR = survey.setting(
    "reference_gear", "Reference gear", Text(), None, "Of the haul that is predicted. Blank: the most used."
)
CELL = tuple(
    survey.setting(
        f"cell_{axis}", f"Cell (degrees of {axis})", Number(0.001, 90), size, "Of the map, and a grid from the hauls."
    )
    for axis, size in (("longitude", 0.5), ("latitude", 0.25))
)
TRIM_GRID = _newer(
    "trim_grid",
    "Trim the grid",
    YES_NO,
    "no",
    "yes: leave out the points beyond the depths and places where hauls support the model. Map shows which.",
)
REPLICATES = survey.setting(
    "replicates",
    "Bootstrap replicates",
    Number(10, 10_000, whole=True),
    200,
    "Each fits the keys and the index again: 200 cost about 15 times the first fitting.",
)
SEED = survey.setting(
    "seed", "Seed", Number(0, 2**31 - 2, whole=True), 20150127, "The same seed gives the same replicates."
)
PEELS = survey.setting(
    "peels", "Retrospective peels", Number(1, MOST_PEELS, whole=True), 5, "Each fits the index with a year less."
)
EXPORT_AREA = survey.setting("export_area", "Area to export", Text(), "all", "all, or a subarea of your grid.")
SEASON = survey.span(
    "season", "Season", "As fractions of the year, for the tuning file. Blank: the whole quarter.", PROPORTION
)
KEEP_DATA = survey.keep_data()
_FITTED: dict[str, tuple[Value, ...]] = {
    "Data": (SPECIES, QUARTER, INDEX_OF, AGES, PLUS_GROUP, VALID_HAULS, RECORDING_CODES, VALID_LENGTHS),
    "Without ages": (FROM_MM, BELOW_MM, *WEIGHT_LENGTH, CATCH_FROM, NOT_GIVEN),
    "Model": (KEY, CLASS_WIDTH, MODEL, FAMILY, CUTOFF, CONVENTION, *TERMS.values()),
    "Prediction": (DURATION, HOUR, GEAR, *CELL, TRIM_GRID),
}
SETTINGS = _FITTED | {
    "Data": (NAME, *_FITTED["Data"]),
    "Other actions": (REPLICATES, SEED, PEELS, EXPORT_AREA, SEASON, KEEP_DATA),
}
SOURCE = survey.source()
MAP_YEAR = survey.setting("map_year", "Year", YEAR, None, "The year on Map. Blank: the last.")
MAP_AGE = survey.setting("map_age", "Age", AGE, None, "The age on Map. Blank: the first.")
KEY_YEAR = survey.setting("key_year", "Year", YEAR, None, "The year of the key on Diagnostics. Blank: the last.")

_HAUL, _AREA = texts("haul", "area")
_POSITION = (Field("longitude", Number(), "0.0000", "° east"), Field("latitude", Number(), "0.0000", "° north"))
_DEPTH, _NUMBER = Field("depth", AMOUNT, unit="m"), Field("number", AMOUNT, unit="fish")
_CLASS = (
    Field("length_mm", AMOUNT, unit="lower bound", label="Length (mm)"),
    Field("width_mm", POSITIVE, label="Width (mm)"),
)
_SHOT = (
    *(_HAUL, YEAR_KEY, *texts("ship", "gear", "rectangle"), *_POSITION, _DEPTH),
    *(Field("hour", Number(0, 24), "0.00", "0 to 24"), Field("duration", AMOUNT, unit="minutes")),
)
_POINT = (*_POSITION, _DEPTH, Field("area", POSITIVE, unit="any unit"), *texts("subarea"))
ALL_HAULS = _given(
    "all_hauls",
    "Hauls",
    "Every haul, with or without the species.",
    *_SHOT,
    *texts("validity", "recording", "data_type"),
)
LENGTHS = _given(
    "lengths",
    "Lengths",
    "The catch by haul and length.",
    _HAUL,
    *_CLASS,
    _NUMBER,
    Field("raising", POSITIVE),
    *texts("validity"),
)
FISH = _given(
    "fish",
    "Fish",
    "Fish that were aged, weighed or both.",
    *(_HAUL, *_CLASS, AGE_KEY, Field("plus", YES_NO), _NUMBER, Field("weight", AMOUNT, unit="g a fish")),
)
CATCHES = _given(
    "catches",
    "Catches",
    "For an index without ages: each haul's whole catch, if it was recorded.",
    *(_HAUL, _NUMBER, Field("weight", AMOUNT, unit="kg")),
)
GRID = _given("grid", "Grid", "Your own grid. If it is empty, one is made from the hauls.", *_POINT)
OTHER = _given(
    "other_index", "Other index", "Another index to compare with, if any.", YEAR_KEY, AGE_KEY, Field("index", AMOUNT)
)
_AGE_OR_ALL = Field("age", Text())
OTHER_WITHOUT_AGES = OTHER._replace(fields=(YEAR_KEY, _AGE_OR_ALL, OTHER.fields[-1]))
REQUIRED = {  # the columns that a table cannot do without
    ALL_HAULS: ("haul", "year", "longitude", "latitude", "duration"),
    FISH: ("haul", "length_mm", "age"),
    LENGTHS: ("haul", "length_mm", "number"),
    CATCHES: ("haul",),
    GRID: ("longitude", "latitude"),
    OTHER: ("year", "age", "index"),
}

_ESTIMATE = (
    *(_AREA, YEAR_KEY, AGE_KEY, *_amounts("index"), Field("se_log", Number(), SCORE, label="SE of log")),
    *(Field(end, Number(), AMOUNTS, label=f"{end.title()} 95%") for end in ("lower", "upper")),
)
_AMOUNT_AT_AGE = Field("age", Number(), AMOUNTS)
_CRITERIA = (*_scores("parameters", number_format="0.0"), *_scores("aic", "bic", number_format="#,##0.0"))
_AGREEMENT = (AGE_KEY, *_scores("correlation"), *_scores("pairs", "zeros", number_format="0"))
_POWER = Field("power", Number(), SCORE, label="Tweedie power", is_newer=True)
INDEX = survey.result(
    "index",
    "The index and its 95% interval. The whole area is all, and so is the age of an index without ages. se_log_total "
    "adds the keys and the smoothness to se_log.",
    *_ESTIMATE,
    Field("se_log_total", Number(), SCORE, label="Total SE of log", is_newer=True),
)
INDEX_KEYS = (_AREA, YEAR_KEY, _AGE_OR_ALL)  # to read either kind
INDEX_BY_AGE = survey.result("index_by_age", "The whole area's index, a row a year.", YEAR_KEY, by_age=_AMOUNT_AT_AGE)
STRATIFIED = survey.result(
    "stratified",
    "The mean over rectangles of their mean catch in a haul of the reference duration.",
    *(YEAR_KEY, AGE_KEY, *_amounts("mean"), *_scores("rectangles", number_format="0")),
)
HAULS = survey.result(
    "hauls",
    "Each kept haul: the fish caught, those with no length, and the numbers at age.",
    *(*_SHOT, *_scores("total", "unassigned", number_format="#,##0.00")),
    by_age=Field("age", Number(), "#,##0.00"),
)
LEFT_OUT = survey.result(
    "left_out",
    "What was left out, by reason, with the first cell of each.",
    *(*texts("table", "reason"), *_scores("rows", number_format="#,##0")),
    *(*_scores("fish", number_format="#,##0.00"), *texts("first")),
)
HAULS_LEFT_OUT = survey.result("hauls_left_out", "Each haul that was left out.", _HAUL, *texts("reason", "place"))
GRID_USED = survey.result("grid_used", "The points that the index is summed over.", *_POINT)
GRID_LEFT_OUT = survey.result("grid_left_out", "The points that trimming left out, and why.", *_POINT, *texts("reason"))
TRIM_CHANGE = survey.result(
    "trim_change",
    "How much trimming the grid changed the whole area's index, as a share of the untrimmed.",
    YEAR_KEY,
    by_age=Field("age", Number(), "+0.0%;-0.0%;0.0%"),
)
FINDING = Value("survey_finding", "result", "The latest index in a sentence.")
ABOUT_GRID = Value("survey_grid_finding", "result", "What trimming left out of the grid, and its effect on the index.")
KEYS = survey.result(
    "keys",
    "The proportion of each age at length, at the mean position of the year's aged fish.",
    *(YEAR_KEY, Field("length", Number(), "0.0#", "cm")),
    by_age=Field("age", Number(), SCORE),
)
WEIGHTS = survey.result(
    "weights",
    "Mean weight at age in grams, and the same smoothed over years.",
    *(YEAR_KEY, AGE_KEY, *(Field(heading, Number(), "#,##0.0", "g") for heading in ("weight", "smoothed"))),
)
LENGTH_WEIGHT = survey.result(
    "length_weight",
    "Each year's W = a L^b, for grams from centimetres, and the share of the catch in classes with aged fish.",
    *(YEAR_KEY, *_scores("a", number_format="0.00000"), *_scores("b"), *_scores("covered", number_format="0.0%")),
)
CONSISTENCY = survey.result(
    "consistency",
    "Each age's log index against the next age's a year later, and the same for the stratified mean.",
    *(*_AGREEMENT, Field("stratified", Number(), SCORE, label="Stratified mean's")),
)
EXTERNAL = survey.result("external_consistency", "Each age's log index against the other index's.", *_AGREEMENT)
CRITERIA = survey.result(
    "criteria", "Each age's effective parameters, AIC, BIC and Tweedie power.", AGE_KEY, *_CRITERIA, _POWER
)

COMPARISON = survey.result(
    "comparison",
    "From Compare: each model with each family. delta_aic is above the lowest at that age.",
    *(
        *texts("model", "family"),
        AGE_KEY,
        *_CRITERIA,
        Field("delta_aic", Number(), "#,##0.0", label="AIC above the lowest"),
    ),
    *(*_scores("consistency"), *texts("failed_checks"), _POWER),
)
RETRO = survey.result(
    "retro",
    "From the retrospective: the whole area's index with the data to last_year, rescaled.",
    *(YEAR_KEY._replace(heading="last_year"), YEAR_KEY, AGE_KEY, *_amounts("index")),
)
RHO = survey.result(
    "rho", "From the retrospective: Mohn's rho.", AGE_KEY, Field("rho", Number(), SCORE, label="Mohn's rho")
)
BOOTSTRAP = survey.result("bootstrap", "From the bootstrap: the index with percentile limits.", *_ESTIMATE)
CORRELATIONS = survey.result(
    "correlations",
    "From the bootstrap: the correlation of two ages' log indices in a year.",
    *(_AREA, YEAR_KEY, AGE_KEY, AGE_KEY._replace(heading="other_age"), *_scores("correlation")),
)
DRAWS = survey.result(
    "draws",
    "From the bootstrap: the whole area's index in each replicate that converged.",
    *(*_scores("replicate", number_format="0"), YEAR_KEY),
    by_age=_AMOUNT_AT_AGE,
)
ABOUT_COMPARISON, ABOUT_RETRO, ABOUT_BOOTSTRAP = (
    Value(f"survey_{action}_outcome", "result", f"How {what} ended. Empty if not run on the inputs of the last fit.")
    for action, what in (("compare", "Compare"), ("retro", "the retrospective"), ("bootstrap", "the bootstrap"))
)

_LINES = [f"{part} {line}" for part in ("presence", "positive") for line in ("fit", "low", "high")]
INDEX_PLOT = _plot("index", "year", "index", "below", "above", "upper", "stratified")
COHORT_PLOT = _plot("cohorts", "first", "second")
EFFECT_PLOT = _plot("effects", *(f"{term} {part}" for term in ("depth", "hour") for part in ("at", *_LINES)))
RESIDUAL_PLOT = _plot("residuals", "expected", "residual", "normal")
WEIGHT_PLOT = _plot("weights", "year", "weight", "smoothed")
RETRO_PLOT = _plot("retro", "year", "index", *(f"peel {peel}" for peel in range(1, MOST_PEELS + 1)))
BOOTSTRAP_PLOT = _plot("bootstrap", "year", "index", "lower", "upper")
POSITIVE_PLOT = _plot("positive", "index")  # with no zeros, for a log scale
_FIT_PLOTS = (INDEX_PLOT, COHORT_PLOT, EFFECT_PLOT, RESIDUAL_PLOT, WEIGHT_PLOT, POSITIVE_PLOT)
PLOTS = (*_FIT_PLOTS, RETRO_PLOT, BOOTSTRAP_PLOT)
MAP_HEIGHT, MAP_WIDTH, KEY_POINTS = 52, 44, 60
YEARS = Table("survey_years", "internal", "For the drop-downs.", fields=(YEAR_KEY,))
KEY_LENGTHS = Table("survey_key_lengths", "internal", "Those of survey_keys.", fields=_scores("length"))
MAP_CELLS = Table("survey_map_cells", "internal", "A row for each year and cell.", fields=_scores("age"))
MAP_PIXELS = Value("survey_map_pixels", "internal", "The number of the cell that each pixel of the map shows.")
MAP_LONGITUDES = Value("survey_map_longitudes", "internal", "The map's labels.")
MAP_LATITUDES = Value("survey_map_latitudes", "internal", "The map's labels.")
BUILT_AGES = Value("survey_built_ages", "internal", "What the charts were built for.", kind=AGE, default=(None, None))
BUILT_WITHOUT_AGES = Value(
    "survey_built_without_ages", "internal", "Likewise.", kind=YES_NO, default=("no",), formerly=("no",)
)
LEFT_OUT_CELL = -1.0  # among the map's cells
IMPORTED = Value(
    "survey_imported", "internal", "The species and quarter that were imported.", default=(None, None), optional=True
)

LONG = (ALL_HAULS, LENGTHS, FISH, CATCHES, GRID, OTHER)
INPUTS: tuple[Name, ...] = (*flattened(SETTINGS), *LONG)
_OF_THE_INDEX: tuple[Name, ...] = (*flattened(_FITTED), ALL_HAULS, LENGTHS, FISH, CATCHES, GRID)
FIT = Result(
    "survey", "Fit", "the fit", (*_OF_THE_INDEX, OTHER),
    holds=(
        INDEX, INDEX_BY_AGE, WEIGHTS, LENGTH_WEIGHT, HAULS, LEFT_OUT, HAULS_LEFT_OUT, GRID_USED, KEYS, STRATIFIED,
        CONSISTENCY, EXTERNAL, CRITERIA, *_FIT_PLOTS, YEARS, KEY_LENGTHS, MAP_CELLS, MAP_PIXELS, MAP_LONGITUDES,
        MAP_LATITUDES, FINDING, ABOUT_GRID, GRID_LEFT_OUT, TRIM_CHANGE,
    ),
)  # fmt: skip
COMPARED = Result(
    "survey_compare", "Compare", "the comparison of models", _OF_THE_INDEX, (ABOUT_COMPARISON, COMPARISON)
)
PEELED = Result(
    "survey_retro", "Retro", "the retrospective", (*_OF_THE_INDEX, PEELS), (ABOUT_RETRO, RETRO, RHO, RETRO_PLOT)
)
RESAMPLED = Result(
    "survey_bootstrap",
    "Do Boot",
    "the bootstrap",
    (*_OF_THE_INDEX, REPLICATES, SEED),
    (ABOUT_BOOTSTRAP, BOOTSTRAP, CORRELATIONS, DRAWS, BOOTSTRAP_PLOT),
)
RECORD = Record((FIT, COMPARED, PEELED, RESAMPLED), LONG, most_checks=21)
NAMES = (
    *INPUTS,
    SOURCE,
    MAP_YEAR,
    MAP_AGE,
    KEY_YEAR,
    BUILT_AGES,
    BUILT_WITHOUT_AGES,
    IMPORTED,
    RECORD.headline,
    *RECORD.names,
)
OPTIONAL = (
    *(name for name in NAMES if isinstance(name, Value) and name.formerly),
    *(SOURCE, NAME, CATCHES, FINDING, ABOUT_GRID, GRID_LEFT_OUT, TRIM_CHANGE, POSITIVE_PLOT, BOOTSTRAP_PLOT),
    *(RECORD.headline, *RECORD.block_statuses),
)


def plot_headings(table: Table, ages: range) -> list[str]:
    return [f"{part} {age}" for age in ages for part in table.headings]
