"""How a forecast did on past years, and the verdict on it."""

from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.forecast import averaging, scores
from xlfish.methods.forecast.design import INTERCEPT, is_missing
from xlfish.methods.forecast.procedure import NAIVE, Forecast, Year
from xlfish.methods.forecast.regression import Regression
from xlfish.methods.forecast.series import Settings
from xlfish.methods.verdict import Check, check
from xlfish.report import count, listing

TRIED = (*averaging.METHODS, "best_model", *NAIVE)
INFLUENTIAL = 1.0  # Cook's distance
FEWEST_DEGREES = 10


class Score(NamedTuple):
    years: int
    mape: float
    mae: float
    rmse: float
    held: float  # the share of years in which the interval held the outcome


def hindcasts(year: Year) -> Floats:
    """TRIED by fit, median, lower and upper."""
    best = np.full(4, np.nan) if year.best is None else np.array(year.models)[:, year.best]
    naive = np.column_stack([year.naive, np.full((len(NAIVE), 3), np.nan)])
    return np.vstack([np.transpose(year.averages), best, naive])


def backtest_scores(result: Forecast) -> dict[str, Score]:
    found = {}
    for at, name in enumerate(TRIED):
        rows = np.array([[year.observed, *hindcasts(year)[at]] for year in result.backtest]).reshape(-1, 5)
        observed, fit, _, lower, upper = rows[~np.isnan(rows[:, 1])].T
        found[name] = Score(0, np.nan, np.nan, np.nan, np.nan)
        if len(observed):
            errors = scores.error_measures(observed, fit)
            held = np.nan if name in NAIVE else float(np.mean((lower <= observed) & (observed <= upper)))
            found[name] = Score(
                len(observed), float(scores.mape(observed, fit)), float(errors["mae"]), float(errors["rmse"]), held
            )
    return found


def beyond_the_data(fit: Regression, row: int) -> str:
    """How a row to forecast lies outside those that were fitted to, if it does."""
    known, new = fit.design.matrix[fit.rows], fit.design.matrix[row]
    outside = (new < known.min(axis=0)) | (new > known.max(axis=0))
    if names := [
        label for label, is_outside in zip(fit.design.labels, outside, strict=True) if is_outside and label != INTERCEPT
    ]:
        return f"{listing(names)} is outside the range of the data"
    if np.isnan(new).any():
        return ""
    lengths = np.linalg.norm(known, axis=0)
    leverage = np.sum(np.linalg.lstsq((known / lengths).T, new / lengths)[0] ** 2)
    if leverage > np.nanmax(fit.leverage) + 1e-9:
        return "the predictors are in a combination unlike any in the data"
    return ""


def unpredicted(result: Forecast, fit: Regression) -> dict[str, list[int]]:
    """The years of the window that a model cannot predict from the years before them, by cause."""
    centres = fit.outlook.centre[: len(fit.outlook.centre) - len(result.ahead)][-len(result.window) :]
    found: dict[str, list[int]] = {}
    for year in result.window[np.isnan(centres)].tolist():
        found.setdefault(_cause(fit, int(np.searchsorted(result.years, year))), []).append(year)
    return found


def _cause(fit: Regression, row: int) -> str:
    design, earlier = fit.design, np.flatnonzero(fit.rows[:row])
    for factor, values in design.factors.items():
        if is_missing(values)[row]:
            return f"it has no {factor}"
    if len(earlier) <= 1:
        return "too few earlier years have all of the terms"
    for factor, values in design.factors.items():
        if values.dtype.kind == "U" and values[row] not in values[earlier]:
            return f'its {factor} is "{values[row]}", which no earlier year has'
    for label, values in zip(design.labels, design.matrix.T, strict=True):
        if not np.ptp(values[earlier]) and values[row] != values[earlier[0]]:
            return f"its {label} is {values[row]:g}, and was {values[earlier[0]]:g} in every earlier year"
    if len(earlier) <= len(design.labels):
        return "too few earlier years have all of the terms"
    return "the terms are collinear in the earlier years"


def _influential(result: Forecast) -> list[str]:
    models: dict[int, list[str]] = {}
    for name, fit in result.models.items():
        for year in result.years[fit.cooks_distance > INFLUENTIAL].tolist():
            models.setdefault(year, []).append(name)
    return [f"{year} (in {listing(names, 4)})" for year, names in sorted(models.items())]


def amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def verdict(result: Forecast, settings: Settings, beyond: dict[str, str]) -> tuple[Check, ...]:
    """`beyond` has what `beyond_the_data` found, by model."""
    fits, tried = result.models, backtest_scores(result)
    unforecast = (
        [name for name, fit in zip(fits, result.ahead[0].models.fit, strict=True) if np.isnan(fit)]
        if result.ahead
        else []
    )
    short = [name for name, fit in fits.items() if fit.rows.sum() - len(fit.coefficients) < FEWEST_DEGREES]
    rival = min(NAIVE, key=lambda name: np.nan_to_num(tried[name].mae, nan=np.inf))
    skill = Check(
        "Backtest", False, "There are too few years to try the procedure on the past. Add years, or shorten the window."
    )
    if tried["equal"].years:
        ours, better = tried["equal"], not tried[rival].mae <= tried["equal"].mae
        finding = (
            f"Over {count(ours.years, 'year')}, the equal-weight forecast was off by {amount(ours.mae)} on average, "
            "and the best "
            f"naive one ({rival.replace('_', ' ')}) by {amount(tried[rival].mae)}. "
            f"Its {settings.level:.0%} interval held in "
            f"{ours.held:.0%} of them."
        )
        if not better:
            finding += " The predictors add nothing: look for others."
        skill = Check("Backtest", better, finding)
    return (
        check(
            "Models",
            [*result.failures, *unforecast],
            f"All {len(fits):,} could be used.",
            "Left out of the averages: {}. Their notes on Results say why.",
        ),
        check(
            "Range",
            list(beyond),
            "The year to forecast lies within the data.",
            "The year to forecast lies outside the data of {}. Treat their forecasts with care.",
        ),
        check(
            "Influence",
            _influential(result),
            "No single year decides a model.",
            "Cook's distance is over 1 for {}. Check the data there, and see Diagnostics.",
        ),
        check(
            "Years",
            short,
            "There are enough for the intervals.",
            f"Under {FEWEST_DEGREES} degrees of freedom in {{}}. The averages' intervals are then too narrow: go by "
            "the models' own.",
        ),
        skill,
    )
