"""One-step-ahead residuals (Thygesen and others 2017): each observation against what all before it predict.

If the model is right they are independent and standard normal, which plain residuals are not. They come from a
Kalman filter on the model linearised at the estimates. SAM refits for each observation, and gets much the same.
"""

import numpy as np
from scipy.linalg import solve_triangular  # type: ignore[import-untyped, unused-ignore]
from scipy.sparse import csr_array  # type: ignore[import-untyped, unused-ignore]

from xlfish.methods import Floats
from xlfish.methods.statespace.fitting import Fit, by_fleet
from xlfish.methods.statespace.parameters import NONE

FIRST_SD = 10.0  # of the first year's states, as in SAM
SETTLING_YEARS = 3  # in which the residuals show little but that choice


def one_step_ahead(fit: Fit) -> dict[str, Floats]:
    """By fleet, in the shape of its data. The order is year, fleet, age. NaN in the first three years."""
    fit.require_converged("one-step-ahead residuals")
    model, here = fit.optimum.model, fit.optimum.here
    pattern, size, residuals = model.pattern, model.states.each_year, here.joint.residuals
    slopes = csr_array((here.factors.ravel()[pattern.factor], (pattern.row, pattern.state)))
    weights = csr_array((here.joint.weights.slots, (pattern.left, pattern.right)))
    remembered = size * (1 if model.parameters.beta == NONE else max(int(model.stock.ages[0]), 1))
    is_observation, found = np.arange(model.size) >= model.process_rows, np.full(model.size, np.nan)

    # Of the latest years' states, less their estimates.
    mean, covariance = -here.joint.states[:size], FIRST_SD**2 * np.eye(size)
    for year in range(len(model.stock.years)):
        end = (year + 1) * size
        if year:
            rows = np.flatnonzero((model.year == year) & ~is_observation)
            mean, covariance = mean[-remembered:], covariance[-remembered:, -remembered:]
            block = slopes[rows][:, end - size - len(mean) : end].toarray()
            own = np.linalg.inv(block[:, -size:])
            carried = np.vstack([np.eye(len(mean)), -own @ block[:, :-size]])
            mean, covariance = carried @ mean, carried @ covariance @ carried.T
            mean[-size:] -= own @ residuals[rows]
            covariance[-size:, -size:] += own @ np.linalg.solve(weights[rows][:, rows].toarray(), own.T)
        if len(rows := np.flatnonzero((model.year == year) & is_observation)):
            block = slopes[rows][:, end - len(mean) : end].toarray()
            spread = block @ covariance @ block.T + np.linalg.inv(weights[rows][:, rows].toarray())
            root = np.linalg.cholesky(spread + 1e-10 * np.eye(len(rows)))  # a variance may have run to zero
            found[rows] = solve_triangular(root, residuals[rows] + block @ mean, lower=True)
            gain = solve_triangular(root, block @ covariance, lower=True)
            mean, covariance = mean - gain.T @ found[rows], covariance - gain.T @ gain
    return by_fleet(model, np.where(model.year < SETTLING_YEARS, np.nan, found))
