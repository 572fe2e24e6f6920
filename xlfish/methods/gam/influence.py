"""How far each row, or group of rows, pulls a fit: a jackknife to first order, with no refitting."""

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.gam.families import Slopes
from xlfish.methods.gam.fitting import Fit

MOST_LEVERAGE = 0.99


def inflation(fit: Fit, matrix: Floats, weight: Floats) -> Floats:
    """A row draws the fit towards itself, which shrinks its residual. This undoes that (HC2 of MacKinnon and White)."""
    leverage = weight * fit.standard_errors(matrix) ** 2 / fit.scale
    return np.asarray(1 / np.sqrt(1 - np.minimum(leverage, MOST_LEVERAGE)))


def group_scores(fit: Fit, matrix: Floats, slopes: Slopes, groups: Integers, size: int) -> Floats:
    """Groups by coefficients. Their products add up to the score's covariance, however a group's rows are related.

    A group's leverage is that of one row at its centre with all its weight.
    """
    width = matrix.shape[1]
    cells = (groups[:, None] * width + np.arange(width)).ravel()
    scores, moments = (
        np.bincount(cells, (matrix * values[:, None]).ravel(), size * width).reshape(size, width)
        for values in (slopes.score, slopes.weight)
    )
    weight = np.bincount(groups, slopes.weight, size).astype(float)
    return scores * inflation(fit, moments / np.where(weight > 0, weight, 1)[:, None], weight)[:, None]
