"""Every named range of the forecast workbook."""

from xlfish.book.layout import Name, Prefix, Table, Value, flattened
from xlfish.kinds import AMOUNT, POSITIVE, YEAR_KEY, YES_NO, Field, Number, Text, numbers
from xlfish.kit.record import Record, Result

forecast = Prefix("forecast")
AMOUNTS, SCORE = "[>=1000]#,##0;[<=-1000]-#,##0;0.000", "0.000"
METHODS = ("equal", "inverse_mape", "mape_cutoff", "aicc_cutoff", "akaike")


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
    "mape_cutoff averages the models under it. Blank: 1.3 times the lowest, or for paper 0.14.",
)
AICC_CUTOFF = forecast.setting(
    "aicc_cutoff", "AICc cut-off", AMOUNT, 4, "aicc_cutoff averages the models within this much of the lowest AICc."
)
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
OF_THE_DATA = (RESPONSE, YEAR, BASE, LEFT_OUT, SHOWN, SOURCE)
_FITTED = {
    "Data": (RESPONSE, YEAR, BASE, LOGGED, LEFT_OUT),
    "Scores and averages": (CONVENTION, LEVEL, WINDOW, MAPE_CUTOFF, AICC_CUTOFF),
    "Checking": (BACKTEST_YEARS, SHOWN),
}
SETTINGS = _FITTED | {"Rebuild": (KEEP_DATA,)}

_MODEL, _METHOD = Field("model", Text()), Field("method", Text())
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
    Field("n", Number(), "0"),
    *numbers(SCORE, "adj_r2"),
    Field("aicc", Number(), "0.00"),
    *numbers(SCORE, "mase", "wmape", "mape_loocv", "mape_one_step"),
    *numbers(AMOUNTS, "fit", "lower", "upper", "me"),
    *numbers(SCORE, "mpe"),
    *numbers(AMOUNTS, "mae", "rmse", "median"),
    Field("note", Text()),
)
COEFFICIENTS = forecast.result(
    "coefficients",
    "Each model's coefficients.",
    _MODEL,
    Field("term", Text()),
    Field("estimate", Number(), "0.0000000"),
    *numbers(SCORE, "se", "statistic", "p_value"),
)
WEIGHTS = forecast.result(
    "weights",
    "Each model's weight in each average, and what is averaged, on the scale of the regression.",
    _MODEL,
    *numbers(SCORE, *METHODS),
    *numbers("0.0000", "median", "mean", "centre", "variance"),
)
QUANTILE = Value("forecast_quantile", "result", "The normal quantile of the averages' intervals.", "z")
TARGET = Value("forecast_target", "result", "The first year to come.", "Year forecast")
AVERAGES = Table(
    "forecast_averages",
    "formula",
    "The model-averaged forecasts of the first year to come: the paper's four, then Akaike weights.",
    (_METHOD,),
    numbers(AMOUNTS, "fit", "lower", "upper", "median"),
)
CROSS_CHECKED = ("fit", "upper", "lower", "median")
AHEAD = forecast.result(
    "ahead",
    "The averages and the models for every year to come.",
    YEAR_KEY,
    Field("forecast", Text()),
    *numbers(AMOUNTS, "fit", "median", "lower", "upper"),
)
BACKTEST = forecast.result(
    "backtest",
    "How each average, the best model and three naive forecasts did, and how often the interval held.",
    _METHOD,
    Field("years", Number(), "0"),
    *numbers(SCORE, "mape"),
    *numbers(AMOUNTS, "mae", "rmse"),
    Field("held", Number(), "0%"),
)
HINDCASTS = forecast.result(
    "hindcasts",
    "Each past year's forecasts, made from the years before it alone.",
    YEAR_KEY,
    _METHOD,
    *numbers(AMOUNTS, "observed", "fit", "median", "lower", "upper"),
    Field("held", Number(), "0"),
    _MODEL,
)
SHOWN_MODEL = Value("forecast_residuals_of", "result", "The model that forecast_residuals is of.", "Model")
RESIDUALS = forecast.result(
    "residuals",
    "One model's fit by year. The residual is on the scale of the regression.",
    YEAR_KEY,
    *numbers(AMOUNTS, "observed", "fitted", "residual"),
    *numbers(SCORE, "leverage", "cooks_distance"),
)
MODEL_CHART = forecast.internal(
    "chart_models", "Figure 1.", *numbers(AMOUNTS, "number", "fit", "below", "above", "upper")
)
LINE_CHART = forecast.internal("chart_lines", "The averages in Figure 1.", *numbers(AMOUNTS, "number", *METHODS))
PAST_CHART = forecast.internal(
    "chart_past", "Hindcasts and outcomes.", *numbers(AMOUNTS, "year", "observed", "fit", "below", "above", "upper")
)

INPUTS: tuple[Name, ...] = (*flattened(_FITTED), DATA, MODELS)
FIT = Result(
    "forecast", "Fit", "the fit", INPUTS,
    holds=(
        TARGET, RESULTS, COEFFICIENTS, WEIGHTS, QUANTILE, AHEAD, BACKTEST, HINDCASTS, RESIDUALS, SHOWN_MODEL,
        MODEL_CHART, LINE_CHART, PAST_CHART,
    ),
    shows=(AVERAGES,),
)  # fmt: skip
RECORD = Record([FIT])
NAMES = (*INPUTS, KEEP_DATA, SOURCE, *RECORD.names)
OPTIONAL = (KEEP_DATA, SOURCE, *RECORD.block_statuses)
