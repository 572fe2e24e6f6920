"""How far each group of rows moves a fit's coefficients: a jackknife to first order, with no refitting."""

import numpy as np
from scipy.sparse import csc_array  # type: ignore[import-untyped, unused-ignore]

from xlfish.methods import Floats, Integers
from xlfish.methods.gam.fitting import Fit

MOST_LEVERAGE = 0.99


def sums(matrix: Floats, weights: Floats, groups: Integers, size: int) -> Floats:
    """A row for each group: the weighted sum of its rows of the matrix."""
    return np.asarray(csc_array((weights, groups, np.arange(len(groups) + 1)), (size, len(groups))) @ matrix)


def influence(fit: Fit, matrix: Floats, score: Floats, weight: Floats, groups: Integers, size: int) -> Floats:
    """Groups by coefficients. The sum of their products estimates the covariance, however a group's rows are related.

    A group draws the fit towards itself, which shrinks its residuals' variance by 1 − leverage. That is undone,
    as in the HC2 of MacKinnon and White (1985), with the leverage of a shift in all its rows alike.
    """
    inverse, mass = fit.covariance / fit.scale, np.bincount(groups, weight, size)
    centres = sums(matrix, weight, groups, size)
    leverage = ((centres @ inverse) * centres).sum(axis=1) / np.maximum(mass, np.finfo(float).tiny)
    shrinkage = np.sqrt(1 - np.minimum(leverage, MOST_LEVERAGE))
    return np.asarray(sums(matrix, score, groups, size) @ inverse / shrinkage[:, None])
