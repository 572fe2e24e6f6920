"""One model: its fit to all years, its leave-one-out predictions, and what it would have said each year."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.forecast.design import Design
from xlfish.methods.forecast.scores import aicc
from xlfish.report import XlfishError

SINGULAR = 1e-8  # relative to the largest singular value, once the columns are of one length


class Outlook(NamedTuple):
    """Predictions on the scale of the regression, each from the rows before it. NaN where there is none."""

    centre: Floats
    variance_of_centre: Floats
    residual_variance: Floats
    degrees_of_freedom: Floats
    aicc: Floats  # of the fit behind it


@dataclass(frozen=True)
class Regression:
    design: Design
    rows: Flags  # the years fitted to
    coefficients: Floats
    standard_errors: Floats
    p_values: Floats
    adjusted_r_squared: float
    aicc: float
    fitted: Floats  # by year, as are the next three; NaN outside `rows`
    leverage: Floats
    cooks_distance: Floats
    left_out_prediction: Floats
    outlook: Outlook  # for the rows asked for


def regress(design: Design, response: Floats, targets: Integers) -> Regression:
    """`response` is NaN in the rows not to be fitted to; `targets` are the rows to predict from their past."""
    rows = ~np.isnan(response) & ~np.isnan(design.matrix).any(axis=1)
    matrix, values = design.matrix[rows], response[rows]
    years, size = matrix.shape
    if years < size + 3:  # AICc needs that many
        raise XlfishError(
            f"Too few years: it has {years} with all of its terms, and its {size} coefficients need {size + 3}."
        )
    lengths = np.linalg.norm(matrix, axis=0)
    lengths[lengths == 0] = 1
    scaled = matrix / lengths  # so that the predictors' units cannot make the sums inexact
    if (repeats := np.abs(np.diag(np.linalg.qr(scaled, mode="r"))) < SINGULAR).any():
        raise XlfishError(
            f"Its terms are collinear: {design.labels[np.argmax(repeats)]} adds nothing to those before it. Remove one."
        )
    from statsmodels.regression.linear_model import OLS  # it takes a second, which an import of data is spared

    fit = OLS(values, scaled, hasconst=design.has_intercept).fit()
    residuals, variance = fit.resid, fit.scale
    if variance <= 1e-24 * np.mean(values**2):
        raise XlfishError("It fits every year exactly, so a predictor must be the response in another form.")
    errors = np.sqrt(variance * np.diag(fit.normalized_cov_params))
    leverage = ((scaled @ fit.normalized_cov_params) * scaled).sum(axis=1)
    spare = np.where(leverage < 1 - 1e-9, 1 - leverage, np.nan)  # a year alone in its category cannot be left out

    def by_year(found: Floats) -> Floats:
        spread = np.full(len(rows), np.nan)
        spread[rows] = found
        return spread

    return Regression(
        design,
        rows,
        fit.params / lengths,
        errors / lengths,
        2 * stdtr(years - size, -np.abs(fit.params / errors)),
        float(fit.rsquared_adj),
        float(aicc(np.asarray(fit.ssr), years, size)),
        by_year(values - residuals),
        by_year(leverage),
        by_year(residuals**2 * leverage / (size * variance * spare**2)),
        by_year(values - residuals / spare),
        _outlook(design.matrix[targets] / lengths, scaled, values, np.flatnonzero(rows) < targets[:, None]),
    )


def _outlook(predictors: Floats, matrix: Floats, values: Floats, is_earlier: Flags) -> Outlook:
    """All the refits at once: for each target, the rows that are not earlier are set to zero."""
    left, singular, right = np.linalg.svd(matrix * is_earlier[:, :, None], full_matrices=False)
    kept = singular > SINGULAR * singular[:, :1]
    along = np.einsum("tkp,tp->tk", right, predictors)
    reach = np.divide(along, singular, out=np.zeros_like(along), where=kept)
    seen = values * is_earlier
    projected = np.einsum("tnk,tn->tk", left, seen) * kept
    squares = ((seen - np.einsum("tnk,tk->tn", left, projected)) ** 2).sum(axis=1)
    years, size = is_earlier.sum(axis=1), kept.sum(axis=1)
    # A predictor with a part that no earlier year has, such as a new category, cannot be predicted from.
    is_known = (np.abs(along * ~kept).max(axis=1) <= 1e-6 * np.abs(along).max(axis=1)) & (years > size)
    freedom = np.where(is_known, years - size, np.nan)
    variance = squares / freedom
    centre = np.where(is_known, (reach * projected).sum(axis=1), np.nan)
    return Outlook(centre, variance * (reach**2).sum(axis=1), variance, freedom, aicc(squares, years, size))
