"""Estimate sigma, rho and the surveys' weights from the residuals, by fitting and re-weighting in turns.

The variance of a survey at an age is rho(age)^2 / weight(survey).
"""

from dataclasses import replace

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.methods.stam.fitting import Fit, fit
from xlfish.methods.stam.model import Model
from xlfish.methods.stam.stock import Stock
from xlfish.report import Progress, XlfishError, no_progress

LOWEST = 0.05  # without a floor, one age or survey can draw the fit onto itself and then seem exact
FEWEST_DEGREES = 2.0
FEWEST_REPEATS = 5  # observations past the first at each age; with fewer, a survey may seem precise by luck
MOST_ROUNDS, SETTLED = 100, 1e-4
SWEEPS = 30  # between rho and the weights, on one fit's residuals


def _estimate(squares: Floats, freedom: Floats, old: Floats, lowest: Floats | float = LOWEST) -> Floats:
    """variance = sum of weighted squares / sum of (1 - leverage). Too few residuals leave the old value."""
    return np.where(freedom >= FEWEST_DEGREES, np.maximum(np.sqrt(squares / np.maximum(freedom, 1e-9)), lowest), old)


def _by_survey_and_age(model: Model, by_series: Floats) -> Floats:
    """The indices of biomass are left out."""
    series, table = model.series, np.zeros((len(model.stock.surveys), len(model.stock.ages)))
    table[series.survey, series.age] = by_series
    table[series.survey[series.totals]] = 0
    return table


def _observations(model: Model) -> Floats:
    return _by_survey_and_age(model, (model.split(model.weight[:, 0])[1] > 0).sum(axis=1))


def _is_short(observations: Floats) -> Flags:
    return np.asarray(np.maximum(observations - 1, 0).sum(axis=1) < FEWEST_REPEATS)


def _rivals(observations: Floats) -> list[Flags]:
    """Groups of surveys that ages in common link. One that shares no age needs no weight: rho there is its own."""
    linked = np.linalg.matrix_power(observations @ observations.T > 0, len(observations))
    groups = np.unique(linked, axis=0)
    return [group for group in groups if group.sum() > 1 and not _is_short(observations)[group].all()]


def too_short(model: Model) -> list[str]:
    """The surveys that get the lowest weight of their rivals, for want of one of their own."""
    observations = _observations(model)
    is_short = _is_short(observations) & np.any(_rivals(observations), axis=0)
    return [model.stock.surveys[number].name for number in np.flatnonzero(is_short)]


def survey_spreads(model: Model) -> dict[str, Floats]:
    """For each survey that counts, the standard deviation of ln index at each of its ages in use."""
    series, spreads = model.series, {}
    for number in dict.fromkeys(series.survey[series.weight > 0].tolist()):
        own = series.survey == number
        spreads[model.stock.surveys[number].name] = series.rho[own] / np.sqrt(series.weight[own])
    return spreads


def _rho_and_weights(model: Model, squares: Floats, freedom: Floats) -> tuple[Floats, Floats]:
    """From each series' sums. The best of some rivals gets a weight of 1, so that rho is its standard deviation."""
    stock, observations = model.stock, _observations(model)
    weights = np.array([survey.weight for survey in stock.surveys], dtype=float)
    squares = _by_survey_and_age(model, squares) / np.where(weights > 0, weights, 1)[:, None]
    freedom, groups, is_short = _by_survey_and_age(model, freedom), _rivals(observations), _is_short(observations)
    counted = (observations > 0) & (freedom.sum(axis=0) >= FEWEST_DEGREES)
    has_rivals = np.any(groups, axis=0)

    def best_rho() -> Floats:
        heaviest = (counted * np.where(has_rivals, weights, 1)[:, None]).max(axis=0)
        return _estimate(weights @ squares, freedom.sum(axis=0), stock.rho, LOWEST * np.sqrt(heaviest))

    for _ in range(SWEEPS if groups else 0):
        rho = np.where(counted, best_rho(), np.inf)
        scale = _estimate(
            (squares / rho**2).sum(axis=1),
            (freedom * counted).sum(axis=1),
            1 / np.sqrt(np.where(weights > 0, weights, 1)),
            LOWEST / rho.min(axis=1),
        )
        for group in groups:
            own = scale[group & ~is_short]
            weights[group] = (own.min() / np.where(is_short, own.max(), scale)[group]) ** 2
    return best_rho(), weights


def _reweighted(current: Fit) -> Stock:
    model, stock, residuals = current.model, current.model.stock, current.residuals()
    used = ~np.isnan(residuals)
    squares = np.where(used, residuals * model.weight[:, 0] * np.where(used, model.spread, 0), 0) ** 2
    freedom = used * (1 - current.leverage())
    catch_squares, survey_squares = (part.sum(axis=1) for part in model.split(squares)[:2])
    catch_freedom, survey_freedom = (part.sum(axis=1) for part in model.split(freedom)[:2])
    sigma = stock.sigma.copy()
    sigma[model.fished] = _estimate(catch_squares, catch_freedom, sigma[model.fished])
    rho, weights = _rho_and_weights(model, survey_squares, survey_freedom)
    surveys = [replace(survey, weight=weight) for survey, weight in zip(stock.surveys, weights.tolist(), strict=True)]
    own = _estimate(survey_squares, survey_freedom, model.series.rho)
    for row in model.series.totals:
        surveys[model.series.survey[row]] = replace(surveys[model.series.survey[row]], rho=float(own[row]))
    return replace(stock, sigma=sigma, rho=rho, surveys=tuple(surveys))


def _spreads(stock: Stock) -> Floats:
    by_survey = [(survey.rho, np.sqrt(survey.weight) or np.nan) for survey in stock.surveys]
    return np.concatenate([stock.sigma, stock.rho, np.ravel(by_survey)])


def reweight(first: Fit, progress: Progress = no_progress) -> Fit:
    """The fit at which sigma, rho and the weights, which its stock carries, are what its own residuals show."""
    current = first
    for round_ in range(MOST_ROUNDS):
        progress("Re-weighting", round_, MOST_ROUNDS)
        current.require_converged("re-weighting")
        stock = _reweighted(current)
        if np.nanmax(np.abs(_spreads(stock) / _spreads(current.model.stock) - 1)) < SETTLED:
            return current
        current = fit(stock, first.model.settings, current.parameters, first.held)
    raise XlfishError(f"sigma and rho did not settle in {MOST_ROUNDS} rounds, so they are left as they were.")
