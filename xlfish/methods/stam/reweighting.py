"""Estimate sigma and rho from the residuals, by fitting and re-weighting in turns."""

from dataclasses import replace

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.stam.fitting import Fit, fit
from xlfish.report import Progress, XlfishError, no_progress

LOWEST = 0.05  # without a floor, one age can draw the fit onto itself and then seem exact
FEWEST_DEGREES = 2.0
MOST_ROUNDS, SETTLED = 100, 1e-4


def _estimate(squares: Floats, freedom: Floats, old: Floats) -> Floats:
    """variance = sum of weighted squares / sum of (1 - leverage). Too few residuals leave the old value."""
    return np.where(freedom >= FEWEST_DEGREES, np.maximum(np.sqrt(squares / np.maximum(freedom, 1e-9)), LOWEST), old)


def reweight(first: Fit, progress: Progress = no_progress) -> Fit:
    """The fit at which sigma and rho, which its stock carries, are what its own residuals show."""
    current = first
    for round_ in range(MOST_ROUNDS):
        progress("Re-weighting", round_, MOST_ROUNDS)
        current.require_converged("re-weighting")
        model, stock, residuals = current.model, current.model.stock, current.residuals()
        used = ~np.isnan(residuals)
        squares = np.where(used, residuals * model.weight[:, 0] * np.where(used, model.spread, 0), 0) ** 2
        freedom = used * (1 - current.leverage())
        catch_squares, survey_squares = (part.sum(axis=1) for part in model.split(squares)[:2])
        catch_freedom, survey_freedom = (part.sum(axis=1) for part in model.split(freedom)[:2])
        sigma = stock.sigma.copy()
        sigma[model.fished] = _estimate(catch_squares, catch_freedom, sigma[model.fished])
        by_age = ~np.isin(np.arange(len(model.series.age)), model.series.totals)
        age_squares, age_freedom = (
            np.bincount(model.series.age[by_age], sums[by_age], len(stock.ages)).astype(float)
            for sums in (survey_squares, survey_freedom)
        )
        rho = _estimate(age_squares, age_freedom, stock.rho)
        own = _estimate(survey_squares, survey_freedom, model.series.rho)
        surveys = list(stock.surveys)
        for row in model.series.totals:
            surveys[model.series.survey[row]] = replace(surveys[model.series.survey[row]], rho=float(own[row]))
        changes = np.concatenate([sigma / stock.sigma, rho / stock.rho, (own / model.series.rho)[~by_age]])
        if np.nanmax(np.abs(changes - 1)) < SETTLED:
            return current
        current = fit(
            replace(stock, sigma=sigma, rho=rho, surveys=tuple(surveys)), model.settings, current.parameters, first.held
        )
    raise XlfishError(f"sigma and rho did not settle in {MOST_ROUNDS} rounds, so they are left as they were.")
