"""W, the inverse covariance of the residuals. Its correlations have inverses in closed form."""

from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.statespace.model import Model
from xlfish.methods.statespace.sums import add_up


class Precision(NamedTuple):
    slots: Floats  # W at the pattern's left and right
    scale: Floats  # by slot: 1 / (sd sd)
    constant: float  # of minus the log density, with that of Laplace's approximation
    off: Floats  # by link: the entry of the inverse correlation matrix
    off_slope: Floats  # its derivative in the link's correlation
    diagonal_slope: Floats  # that of the diagonal at either end
    f_slope: float  # the derivative of F's correlation in its parameter
    distance_slopes: Floats  # those of the other links' correlations: links by distances


def precision(model: Model, padded: Floats) -> Precision:
    """`padded` is the parameters and a last 0. Observations a distance d apart have the correlation 0.5^d."""
    ln_sd, decay = padded[model.sd] + model.ln_spread, np.exp(padded[model.distances]) * np.log(2)
    f_correlation = float(np.tanh(padded[model.parameters.f_correlation]))
    rho, partners = np.full(len(model.first), f_correlation), np.ones(len(model.first))
    rho[model.f_links :], partners[: model.f_links] = np.exp(-(model.gaps @ decay)), model.f_partners
    divisor = (1 - rho) * (1 + partners * rho)
    off, off_slope = -rho / divisor, -(1 + partners * rho * rho) / divisor**2
    diagonal = 1 - add_up(model.first, rho * off, model.size) - add_up(model.second, rho * off, model.size)
    inverse_sd = np.exp(-ln_sd)
    scale = inverse_sd[model.pattern.left] * inverse_sd[model.pattern.right]
    half_ln_determinant = ((partners * np.log1p(-rho) + np.log1p(partners * rho)) / (partners * (partners + 1))).sum()
    return Precision(
        np.concatenate((diagonal, off, off)) * scale,
        scale,
        float(ln_sd.sum() + half_ln_determinant + (model.size - model.states.size) / 2 * np.log(2 * np.pi)),
        off,
        off_slope,
        -off - rho * off_slope,
        1 - f_correlation**2,
        -rho[model.f_links :, None] * model.gaps * decay,
    )


def weighted(model: Model, weights: Precision, values: Floats) -> Floats:
    """W times the values."""
    return add_up(model.pattern.left, weights.slots * values[model.pattern.right], model.size)
