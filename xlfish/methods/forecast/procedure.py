"""The whole procedure: fit each model, score it, weigh the models, forecast, and try all that on past years."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.forecast import averaging, scores
from xlfish.methods.forecast.averaging import Interval, Parts
from xlfish.methods.forecast.design import Designer
from xlfish.methods.forecast.regression import Outlook, Regression, regress
from xlfish.methods.forecast.series import MOST_MODELS, Series, Settings, observed_and_ahead
from xlfish.report import Progress, XlfishError, no_progress

NAIVE = ("last_year", "two_years_ago", "five_year_mean")


class Year(NamedTuple):
    """The procedure's forecast of one year, from the years before it. Arrays are by model or by method."""

    year: int
    observed: float  # NaN for a year to come
    models: Interval
    parts: Parts
    mape: Floats  # one step ahead, over the window before this year
    comparable: Flags  # by AICc
    weights: Floats
    averages: Interval
    naive: Floats
    set_aside: Flags  # the models with no predictor, if they are only there for comparison

    @property
    def best(self) -> int | None:
        """The model with the lowest one-step error, of those that have a forecast."""
        errors = np.where(np.isnan(self.models.fit), np.nan, self.mape)
        return None if np.isnan(errors).all() else int(np.nanargmin(errors))


@dataclass(frozen=True)
class Forecast:
    models: Mapping[str, Regression]  # those that could be fitted, in the order of every array by model
    failures: Mapping[str, XlfishError]
    measures: Mapping[str, Floats]  # mase, wmape, mape_loocv, mape_one_step, me, mpe, mae and rmse, by model
    ahead: tuple[Year, ...]  # the years after the last response
    backtest: tuple[Year, ...]
    window: Integers  # the years of the one-step errors
    years: Integers = field(default_factory=lambda: np.array([], int))  # of the table's rows


@np.errstate(over="ignore")
def forecast(
    series: Series, models: Mapping[str, str], settings: Settings, progress: Progress = no_progress
) -> Forecast:
    """`models` gives each model's terms. One that cannot be fitted is set aside with the reason."""
    if not 0 < len(models) <= MOST_MODELS:
        raise XlfishError(f"There must be from 1 to {MOST_MODELS:,} models, not {len(models):,}.")
    observed, ahead = observed_and_ahead(series, settings)
    actual = np.where(observed, series.columns[settings.response], np.nan)
    response = np.log(actual) if settings.logged else actual
    past = np.flatnonzero(observed)[-(settings.window + settings.backtest_years) :]
    targets = np.concatenate([past, np.flatnonzero(ahead)])

    designer, fits, failures = Designer(series, settings.response, observed, ahead), {}, {}
    for number, (name, terms) in enumerate(models.items()):
        if number % 100 == 0 and len(models) > 100:
            progress("Models", number, len(models))
        try:
            fits[name] = regress(designer.design(terms), response, targets)
        except XlfishError as error:
            failures[name] = error
    if not fits:
        return Forecast(fits, failures, {}, (), (), series.years[past[:0]], series.years)

    outlooks = Outlook(*np.transpose([fit.outlook for fit in fits.values()], (1, 0, 2)))  # models by targets
    rows = np.array([fit.rows for fit in fits.values()])
    # The paper takes its errors on the scale of the regression, logs and all.
    scored = response if settings.is_paper else actual
    hindcasts = outlooks.centre if settings.is_paper else averaging.unlogged(outlooks.centre, settings)

    is_null = np.array([fit.design.is_null for fit in fits.values()])

    def window_before(at: int) -> slice:
        return slice(max(0, min(at, len(past)) - settings.window), min(at, len(past)))

    def year(at: int) -> Year:
        outlook, window = Outlook(*(values[:, at] for values in outlooks)), window_before(at)
        usable = ~np.isnan(outlook.centre)
        mape = scores.mape(scored[past[window]], hindcasts[:, window]) if at else np.full(len(fits), np.nan)
        set_aside = is_null & (not settings.averages_null and bool((usable & ~is_null).any()))
        usable, mape = usable & ~set_aside, np.where(set_aside, np.nan, mape)
        comparable = averaging.comparable(
            [used[: targets[at]].tobytes() for used in rows], usable & ~np.isnan(outlook.aicc)
        )
        weights = averaging.weights(
            usable, np.where(usable, mape, np.nan), np.where(comparable, outlook.aicc, np.nan), settings
        )
        parts, when = averaging.parts(outlook, settings), int(series.years[targets[at]])
        averages, naive = averaging.average(parts, weights, settings), _naive(series, settings, when)
        return Year(
            when,
            float(actual[targets[at]]),
            averaging.single(outlook, settings),
            parts,
            mape,
            comparable,
            weights,
            averages,
            naive,
            set_aside,
        )

    window = window_before(len(past))
    measures = [
        _measures(fit, series.years, scored, past[window], one_step[window], settings)
        for fit, one_step in zip(fits.values(), hindcasts, strict=True)
    ]
    tried = map(year, range(max(0, len(past) - settings.backtest_years), len(past)))
    return Forecast(
        fits,
        failures,
        {name: np.array([one[name] for one in measures]) for name in measures[0]},
        tuple(map(year, range(len(past), len(targets)))),
        # The earliest years have too little past for an AICc, and would try nothing but noise.
        tuple(one for one in tried if not np.isnan(one.averages.fit[[0, -1]]).any()),
        series.years[past[window]],
        series.years,
    )


def _measures(
    fit: Regression, years: Integers, scored: Floats, window: Integers, one_step: Floats, settings: Settings
) -> dict[str, Floats]:
    observed, recent = scored[fit.rows], np.flatnonzero(fit.rows) >= window[0]
    weights = np.where(recent, 1, scores.OLD_YEARS_WEIGHT)
    left_out = fit.left_out_prediction[fit.rows]
    if settings.is_paper:  # whose MASE and wMAPE are in sample
        fitted = fit.fitted[fit.rows]
        mase = scores.mase(observed, fitted, scores.naive_error(observed, years[fit.rows]))
    else:
        fitted = left_out = averaging.unlogged(left_out, settings)
        before = ~np.isnan(scored) & (np.arange(len(years)) < window[0])
        mase = scores.mase(scored[window], one_step, scores.naive_error(scored[before], years[before]))
    return {
        "mase": mase,
        "wmape": scores.mape(observed, fitted, weights),
        "mape_loocv": scores.mape(observed, left_out),
        "mape_one_step": scores.mape(scored[window], one_step),
        **scores.error_measures(scored[window], one_step),
    }


def _naive(series: Series, settings: Settings, year: int) -> Floats:
    """The forecasts of NAIVE, by calendar year."""
    known = {
        when: value
        for when, value in zip(series.years.tolist(), series.columns[settings.response], strict=True)
        if when not in settings.left_out
    }
    earlier = np.array([known.get(year - back, np.nan) for back in range(1, 6)])
    recent = earlier[~np.isnan(earlier)]
    return np.array([*earlier[:2], recent.mean() if recent.size else np.nan])
