"""Standard errors from the curvature of SSR_T, and what the data cannot determine."""

from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.stam.derivatives import jacobian, prediction_jacobian, sensitivities
from xlfish.methods.stam.model import Model, State
from xlfish.methods.stam.optimise import natural_steps

FLAT = 1e-4  # curvature under this is a standard error over 100 log units: no information at all
LEANS_ON_FLAT = 0.05  # a quantity that moves this much with a unit step along a flat direction is unknown


class Directions(NamedTuple):
    """Directions in the space of all parameters, a column each."""

    informed: Floats  # scaled so that the Gauss-Newton curvature along them is the identity
    flat: Floats  # unit steps that change no prediction


def directions(model: Model, state: State, free: Integers) -> Directions:
    basis = np.zeros((len(model.parameters), len(free)))
    basis[free] = np.linalg.inv(natural_steps(model, state, free))
    slopes = jacobian(model, state) @ basis
    curvature, axes = np.linalg.eigh(slopes.T @ slopes)
    informed = curvature > FLAT
    return Directions(basis @ axes[:, informed] / np.sqrt(curvature[informed]), basis @ axes[:, ~informed])


def covariance_root(hessian: Floats, free: Integers, informed: Floats) -> Floats | None:
    """R with R R' the inverse Hessian in the informed directions; None if this is no minimum."""
    try:
        factor = np.linalg.cholesky(informed[free].T @ hessian @ informed[free])
    except np.linalg.LinAlgError:
        return None
    return np.asarray(np.linalg.solve(factor, informed.T).T, dtype=np.float64)


def standard_errors(slopes: Floats, root: Floats | None, flat: Floats) -> Floats:
    """By the delta method, for quantities with these derivatives (last axis). NaN where there is none."""
    if root is None:
        return np.full(slopes.shape[:-1], np.nan)
    unknown = np.linalg.norm(slopes @ flat, axis=-1) > LEANS_ON_FLAT
    return np.where(unknown, np.nan, np.linalg.norm(slopes @ root, axis=-1))


@np.errstate(invalid="ignore")  # a year with no mature fish has no ln SSB
def summary_slopes(model: Model, state: State) -> dict[str, Floats]:
    """d ln(quantity) / d parameters for each of the summary's quantities: years by parameters."""
    ln_fishing, total, ln_numbers = sensitivities(model, state)
    biomass, fbar = model.summary_weights()
    numbers = np.exp(state.ln_numbers[:, :, 0])

    spawners = model.spawning_biomass(state, numbers[:, :, None])[:, :, 0]
    ln_spawners = ln_numbers.copy()
    ln_spawners[model.fished] -= model.f_before_spawning * total[model.fished]

    def of_sum(terms: Floats, slopes: Floats) -> Floats:
        return np.asarray(np.einsum("ay,ayp->yp", terms / terms.sum(axis=0), slopes))

    is_open = ~model.closed[:, None]  # in a closed year, F and yield are known exactly
    ln_fbar = of_sum(fbar[:, None] * state.fishing_mortality[:, :, 0], ln_fishing)[: model.catch_years]
    return {
        "recruits": ln_numbers[0],
        "biomass": of_sum(biomass * numbers, ln_numbers),
        "ssb": of_sum(spawners, ln_spawners),
        "fbar": np.where(is_open, ln_fbar, 0),
        "yield": prediction_jacobian(model, state)[model.yield_rows] * is_open,
    }
