"""Every named range of the forecast workbook."""

from xlfish.book.layout import Name, Prefix, Table, Value, flattened
from xlfish.kinds import AMOUNT, P_VALUE, POSITIVE, YEAR_KEY, YES_NO, Field, Number, Text, numbers
from xlfish.kit.record import Record, Result

forecast = Prefix("forecast")
AMOUNTS, SCORE, PERCENT = "[>=1000]#,##0;[<=-1000]-#,##0;0.000", "0.000", "0.0%"
WORDS = {
    "equal": "Equal weights",
    "inverse_mape": "Weights of 1 / MAPE",
    "mape_cutoff": "Under the MAPE cut-off",
    "aicc_cutoff": "Within the AICc cut-off",
    "akaike": "Akaike weights",
    "best_model": "The best model alone",
    "last_year": "The year before",
    "two_years_ago": "Two years before",
    "five_year_mean": "The mean of five years",
}
METHODS = tuple(WORDS)[:5]  # the averages; the backtest has the rest too

NAME = forecast.name("Southeast Alaska pink salmon")
UNIT = forecast.setting("unit", "Unit", Text(), None, "Of the response, such as million fish. Nothing is converted.")
RESPONSE = forecast.setting(
    "response", "Response", Text(), None, "The column to forecast. Its empty rows at the end are the years to forecast."
)
YEAR = forecast.setting("year", "Year column", Text(), None, "The column of calendar years.")
BASE = forecast.setting(
    "base",
    "Base terms",
    Text(),
    None,
    "In every model of the list that New makes, or that Rebuild makes if the list is empty.",
)
LOGGED = forecast.setting(
    "log", "Log the response", YES_NO, "yes", "yes: errors are in proportion to the response, which must be above zero."
)
LEFT_OUT = forecast.setting(
    "left_out", "Years left out", Text(), None, "Years not to fit to or score on, such as 2006, 2010-2012."
)
LEVEL = forecast.setting(
    "level", "Interval level", Number(0.5, 0.999), 0.8, "Of the prediction intervals, as a fraction."
)
WINDOW = forecast.setting(
    "window",
    "Hindcast window",
    Number(1, 100, whole=True),
    5,
    "One-step errors are taken over this many of the latest years.",
)
MAPE_CUTOFF = forecast.setting(
    "mape_cutoff",
    "MAPE cut-off",
    POSITIVE,
    None,
    "One average is of the models whose one-step MAPE is under this fraction. Blank: 1.3 times the lowest, or for "
    "paper 0.14.",
)
AICC_CUTOFF = forecast.setting(
    "aicc_cutoff", "AICc cut-off", AMOUNT, 4, "One average is of the models within this much of the lowest AICc."
)
AVERAGE_NULL = forecast.setting(
    "average_null",
    "Average the model with no predictor",
    YES_NO,
    "yes",
    "no: the intercept alone is scored, but is in no average. The usual list with no base terms sets no.",
)._replace(formerly=("yes",))
BACKTEST_YEARS = forecast.setting(
    "backtest_years",
    "Years to backtest",
    Number(1, 100, whole=True),
    10,
    "The whole procedure is run again for each of this many past years.",
)
SHOWN = forecast.setting(
    "shown",
    "Model on Diagnostics",
    Text(),
    None,
    "The model whose residuals are shown. Blank: the one with the lowest one-step MAPE.",
)
CONVENTION = forecast.convention(
    "recommended: errors out of sample and in the response's unit, and true prediction intervals. paper: as printed."
)
KEEP_DATA = forecast.keep_data()
SOURCE = forecast.source()
OF_THE_DATA = (NAME, UNIT, RESPONSE, YEAR, BASE, LEFT_OUT, SHOWN, SOURCE)
_FITTED = {
    "Data": (RESPONSE, YEAR, BASE, LOGGED, LEFT_OUT),
    "Scores and averages": (CONVENTION, LEVEL, WINDOW, MAPE_CUTOFF, AICC_CUTOFF, AVERAGE_NULL),
    "Checking": (BACKTEST_YEARS, SHOWN),
}
SETTINGS = {"Title": (NAME, UNIT)} | _FITTED | {"Rebuild": (KEEP_DATA,)}

_MODEL, _METHOD = Field("model", Text()), Field("method", Text(), words=tuple(WORDS.items()))
_FIT = Field("fit", Number(), AMOUNTS, label="Forecast")
_OBSERVED = Field("observed", Number(), AMOUNTS, label="Outcome")
_MEAN_ERRORS = (
    Field("mae", Number(), AMOUNTS, label="Mean absolute error"),
    Field("rmse", Number(), AMOUNTS, label="Root mean square error"),
)
DATA = Table(
    "forecast_data",
    "input",
    "A row a year: the year, the response and the predictors, under headings of your own.",
    is_open=True,
)
MODELS = Table(
    "forecast_models", "input", "Each model's name and terms.", (_MODEL,), (Field("terms", Text()),), is_open=True
)

RESULTS = forecast.result(
    "results",
    "Each model's scores, and its forecast of the first year to come.",
    _MODEL,
    Field("terms", Text()),
    Field("n", Number(), "0", label="Years"),
    Field("adj_r2", Number(), SCORE, label="Adjusted R²"),
    Field("aicc", Number(), "0.00"),
    Field("mase", Number(), SCORE, label="Error over naive error"),
    Field("wmape", Number(), PERCENT, label="MAPE, recent years"),
    Field("mape_loocv", Number(), PERCENT, label="MAPE, leaving one out"),
    Field("mape_one_step", Number(), PERCENT, label="MAPE, one step ahead"),
    _FIT,
    *numbers(AMOUNTS, "lower", "upper"),
    Field("me", Number(), AMOUNTS, label="Mean error"),
    Field("mpe", Number(), PERCENT, label="Mean per cent error"),
    *_MEAN_ERRORS,
    *numbers(AMOUNTS, "median"),
    Field("note", Text()),
)
COEFFICIENTS = forecast.result(
    "coefficients",
    "Each model's coefficients.",
    _MODEL,
    Field("term", Text()),
    Field("estimate", Number(), "0.0000000"),
    *numbers(SCORE, "se"),
    Field("statistic", Number(), SCORE, label="t statistic"),
    P_VALUE,
)
WEIGHTS = forecast.result(
    "weights",
    "Each model's weight in each average, and what is averaged, on the scale of the regression.",
    _MODEL,
    *(Field(method, Number(), PERCENT, label=WORDS[method]) for method in METHODS),
    *(Field(part, Number(), "0.0000", "regression scale") for part in ("median", "mean", "centre", "variance")),
)
QUANTILE = Value("forecast_quantile", "result", "The normal quantile of the averages' intervals.", "Normal quantile")
TARGET = Value("forecast_target", "result", "The first year to come.", "Year forecast")
BASIS = Value("forecast_basis", "result", "Which models the forecast with equal weights is made from.")
AVERAGES = Table(
    "forecast_averages",
    "formula",
    "The model-averaged forecasts of the first year to come: the paper's four, then Akaike weights.",
    (_METHOD._replace(label="Average"),),
    (_FIT, *numbers(AMOUNTS, "lower", "upper", "median")),
)
CROSS_CHECKED = ("fit", "upper", "lower", "median")
AHEAD = forecast.result(
    "ahead",
    "The averages and the models for every year to come.",
    YEAR_KEY,
    _METHOD._replace(heading="forecast", label="Average or model"),
    _FIT,
    *numbers(AMOUNTS, "median", "lower", "upper"),
)
BACKTEST = forecast.result(
    "backtest",
    "How each average, the best model and three naive forecasts did, and how often the interval held.",
    _METHOD,
    Field("years", Number(), "0"),
    *numbers(PERCENT, "mape"),
    *_MEAN_ERRORS,
    Field("held", Number(), "0%", label="Interval held"),
)
HINDCASTS = forecast.result(
    "hindcasts",
    "Each past year's forecasts, made from the years before it alone.",
    YEAR_KEY,
    _METHOD,
    _OBSERVED,
    _FIT,
    *numbers(AMOUNTS, "median", "lower", "upper"),
    Field("held", Number(), '[=1]"yes";"no"', label="Interval held"),
    _MODEL,
)
SHOWN_MODEL = Value("forecast_residuals_of", "result", "The model that forecast_residuals is of.", "Model")
RESIDUALS = forecast.result(
    "residuals",
    "One model's fit by year. The residual is on the scale of the regression.",
    YEAR_KEY,
    *numbers(AMOUNTS, "observed", "fitted", "residual"),
    *numbers(SCORE, "leverage"),
    Field("cooks_distance", Number(), SCORE, label="Cook's distance"),
)
ISSUED = forecast.result(
    "issued",
    "Each year's forecast as it was last made before the outcome was known, beside that outcome.",
    YEAR_KEY,
    Field("response", Text()),
    _FIT,
    *numbers(AMOUNTS, "lower", "upper"),
    Field("level", Number(), "0%", label="Interval level"),
    _OBSERVED,
    Field("error", Number(), AMOUNTS, label="Outcome − forecast"),
    Field("relative_error", Number(), "+0%;-0%;0%", label="As a share of the outcome"),
    Field("held", Text(), label="Interval held"),
    Field("date", Text(), label="Made on"),
)._replace(label="Issued forecasts")
TRACK_RECORD = Value("forecast_track_record", "result", "How the issued forecasts have done, in a sentence.")
MODEL_CHART = forecast.internal(
    "chart_models", "Figure 1.", *numbers(AMOUNTS, "number", "fit", "below", "above", "upper")
)
LINE_CHART = forecast.internal(
    "chart_lines", "The averages in Figure 1, in earlier workbooks alone.", *numbers(AMOUNTS, "number", *METHODS)
)
PAST_CHART = forecast.internal(
    "chart_past", "Hindcasts and outcomes.", *numbers(AMOUNTS, "year", "observed", "fit", "below", "above", "upper")
)

INPUTS: tuple[Name, ...] = (*flattened(_FITTED), DATA, MODELS)
FIT = Result(
    "forecast", "Fit", "the fit", INPUTS,
    holds=(
        TARGET, RESULTS, COEFFICIENTS, WEIGHTS, QUANTILE, AHEAD, BACKTEST, HINDCASTS, RESIDUALS, SHOWN_MODEL,
        BASIS, MODEL_CHART, PAST_CHART,
    ),
    shows=(AVERAGES,),
)  # fmt: skip
RECORD = Record([FIT])
HISTORY = (ISSUED, TRACK_RECORD)  # of all the fits so far, so never out of date
NAMES = (NAME, UNIT, *INPUTS, KEEP_DATA, SOURCE, *HISTORY, RECORD.headline, *RECORD.names)
OPTIONAL = (NAME, UNIT, AVERAGE_NULL, KEEP_DATA, SOURCE, BASIS, *HISTORY, RECORD.headline, *RECORD.block_statuses)
