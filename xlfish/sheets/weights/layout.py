"""Every named range of the weights workbook."""

from xlfish.book.layout import Name, Prefix, Table, Value, flattened
from xlfish.kinds import AGE, AGE_KEY, AMOUNT, P_VALUE, YEAR, YEAR_KEY, Field, Number, Text, numbers
from xlfish.kit.record import Record, Result
from xlfish.kit.running.fixed_tables import shape_table

weights = Prefix("weights")
GRAMS, TONNES, DECIMAL = "[<100]0.000;#,##0", "#,##0", "0.0000"
MODELS = {"model5": "Model 5", "model8": "Model 8", "mean": "Recent mean"}
TERM_WORDS = {"intercept": "Intercept", "last_year": "Last year", "survey": "Survey"}
TERMS = tuple(TERM_WORDS)

NAME = weights.name("Icelandic saithe")
AGES = weights.span(
    "ages", "Regression ages", "Model 8 predicts these ages. The others get the mean of recent years.", optional=False
)
MEAN_YEARS = weights.setting(
    "mean_years",
    "Years in the mean",
    Number(1, 20, whole=True),
    3,
    "How many of the latest years are averaged for the other ages.",
)
LEVEL = weights.setting(
    "level", "Interval level", Number(0.5, 0.999), 0.95, "Of the prediction intervals, as a fraction."
)
BIOMASS_AGE = weights.setting(
    "biomass_age",
    "Youngest age in biomass",
    AGE,
    None,
    "For the total and the retrospective. Blank: the first regression age.",
)
TRAINING_YEARS = weights.setting(
    "training_years",
    "Years before the first test",
    Number(2, 100, whole=True),
    5,
    "A year is predicted from earlier ones alone once there are this many.",
)
CONVENTION = weights.convention(
    "recommended: past years are predicted from earlier years only. paper: from one fit to all years."
)
YEARS = weights.span(
    "years", "Years", "The last is the current year, whose weights are predicted. Needs Rebuild.", YEAR, optional=False
)
TABLE_AGES = weights.span("table_ages", "Ages in the tables", "Needs Rebuild.", optional=False)
KEEP_DATA = weights.keep_data()
_FITTED = {
    "Prediction": (AGES, MEAN_YEARS, LEVEL, BIOMASS_AGE),
    "Retrospective": (CONVENTION, TRAINING_YEARS),
    "Size of the workbook": (YEARS, TABLE_AGES, KEEP_DATA),
}
SETTINGS = {"Title": (NAME,)} | _FITTED
SOURCE = weights.source()

CATCH = weights.at_age(
    "catch", "Mean weight in the catch, in grams.", Field("catch_weight", AMOUNT, GRAMS), label="Catch weights"
)
SURVEY = weights.at_age(
    "survey", "Mean weight in the survey, in grams.", Field("survey_weight", AMOUNT, GRAMS), label="Survey weights"
)
NUMBERS = weights.at_age(
    "numbers", "Numbers at age, in thousands (optional).", Field("numbers", AMOUNT, "#,##0"), label="Numbers at age"
)
TABLES = (CATCH, SURVEY, NUMBERS)

CURRENT = Table(
    "weights_current",
    "formula",
    "The current year's numbers (thousands), weights (grams) and biomass (tonnes), and where each weight comes from.",
    (AGE_KEY,),
    (
        Field("numbers", Number(), "#,##0", "thousands"),
        Field("weight", Number(), GRAMS, "grams"),
        Field("biomass", Number(), TONNES, "tonnes"),
        Field("source", Text()),
    ),
)
INTERVALS = Table(
    "weights_intervals",
    "formula",
    "Model 8's prediction intervals for the current year, and the weights by Model 5, in grams.",
    (AGE_KEY,),
    (*numbers(GRAMS, "lower", "upper", unit="grams"), Field("model5", Number(), GRAMS, "grams", "Model 5")),
)
TOTAL = Value(
    "weights_total", "formula", "The current year's biomass from weights_biomass_age up, in tonnes.", "Biomass, tonnes"
)
REGRESSION = Table(
    "weights_regression",
    "formula",
    "The regression data: each catch weight beside its cohort's of the year before, and the survey's.",
    (YEAR_KEY, AGE_KEY),
    (
        Field("catch_weight", Number(), GRAMS, "grams"),
        Field("last_year", Number(), GRAMS, "grams", "The cohort a year before"),
        Field("survey_weight", Number(), GRAMS, "grams"),
    ),
)

_MODEL_KEY = Field("model", Text(), words=tuple(MODELS.items()))
_TERM_KEY = Field("term", Text(), words=tuple(TERM_WORDS.items()))
COEFFICIENTS = Table(
    "weights_coefficients",
    "result",
    "The coefficients of Model 8 (on logs) and Model 5.",
    (_MODEL_KEY, _TERM_KEY),
    (Field("estimate", Number(), DECIMAL), Field("se", Number(), DECIMAL), P_VALUE),
)
FITS = Table(
    "weights_fits",
    "result",
    "Each regression's size and residual standard deviation, and Model 5's latest year effect.",
    (_MODEL_KEY,),
    (
        Field("n", Number(), "0", label="Weights fitted"),
        Field("df", Number(), "0", label="Degrees of freedom"),
        Field("sigma", Number(), DECIMAL, label="Residual SD"),
        Field("r_squared", Number(), "0.000", label="R²"),
        Field("year_effect", Number(), "0.0", label="Latest year effect"),
    ),
)
COVARIANCE = Table(
    "weights_covariance",
    "result",
    "The covariance of Model 8's coefficients.",
    (_TERM_KEY,),
    tuple(Field(term, Number(), "0.000000") for term in TERMS),
)
YEAR_EFFECTS = Table(
    "weights_year_effects",
    "result",
    "Model 5's year effects in grams, from its first year.",
    (YEAR_KEY,),
    (Field("effect", Number(), "0", "grams", "Model 5's year effect"),),
)
AUTOCORRELATION = Table(
    "weights_autocorrelation",
    "result",
    "Of the year effects after the first, with the 95% limits of chance.",
    (Field("lag", Number(whole=True), "0"),),
    numbers("0.00", "correlation", "lower", "upper"),
)
BOX_PIERCE = Value(
    "weights_box_pierce", "result", "The p-value of the Box-Pierce test of the year effects, at lag 1.", "Box-Pierce p"
)

ERRORS = Table(
    "weights_errors",
    "result",
    "Standard deviation of predicted minus observed weight, in grams (the paper's Table 4).",
    (_MODEL_KEY,),
    by_age=Field("sd", Number(), "[<10]0.000;#,##0"),
)
LOG_ERRORS = Table(
    "weights_log_errors",
    "result",
    "Standard deviation of ln(predicted / observed) (the paper's Table 5).",
    (_MODEL_KEY,),
    by_age=Field("sd", Number(), "0.000"),
)
BIOMASS = Table(
    "weights_biomass",
    "result",
    "Biomass in tonnes with the observed and the predicted weights (the paper's Table 6).",
    (YEAR_KEY,),
    (
        Field("historical", Number(), TONNES, "tonnes", "With observed weights"),
        *(Field(name, Number(), TONNES, "tonnes", words) for name, words in MODELS.items()),
        *(Field(f"{name}_error", Number(), TONNES, "tonnes", f"{words}: error") for name, words in MODELS.items()),
    ),
)
EVALUATIONS = {
    "in sample": "In sample",
    "in sample, same years": "In sample, same years",
    "ahead": "From earlier years",
}
SKILL = Table(
    "weights_skill",
    "result",
    "Standard deviation of the error in biomass, in sample and from earlier years only.",
    (Field("evaluation", Text(), label="Predicted", words=tuple(EVALUATIONS.items())), _MODEL_KEY),
    (
        Field("from", Number(), "0"),
        Field("to", Number(), "0"),
        Field("sd", Number(), TONNES, "tonnes", "SD of the error"),
        Field("sd_log", Number(), "0.000", label="SD of the log ratio"),
    ),
)
PREDICTIONS = weights.result(
    "predictions",
    "Each weight in the regression, with what each model predicted for it, in grams.",
    YEAR_KEY,
    AGE_KEY,
    *REGRESSION.fields,
    *(Field(name, Number(), GRAMS, "grams", words) for name, words in MODELS.items()),
)
ERROR_CHARTS = {
    (model, scale): weights.at_age(f"chart_{model}_{scale}", "Errors for a chart.", Field("error"), "internal")
    for scale in ("grams", "relative")
    for model in ("model5", "model8")
}
SHAPE = shape_table("weights")

INPUTS: tuple[Name, ...] = (*flattened(_FITTED), *TABLES)
FIT = Result(
    "weights", "Fit", "the fit", tuple(name for name in INPUTS if name != KEEP_DATA),
    holds=(
        COEFFICIENTS, FITS, COVARIANCE, YEAR_EFFECTS, AUTOCORRELATION, BOX_PIERCE, ERRORS, LOG_ERRORS, BIOMASS, SKILL,
        PREDICTIONS, *ERROR_CHARTS.values(),
    ),
    shows=(CURRENT, INTERVALS, TOTAL, REGRESSION),
)  # fmt: skip
RECORD = Record([FIT])
NAMES = (NAME, *INPUTS, SOURCE, SHAPE, RECORD.headline, *RECORD.names)
OPTIONAL = (NAME, SOURCE, RECORD.headline, *RECORD.block_statuses)
