"""Standard errors, as SAM has them. With C the inverse of the objective's Hessian in the parameters, H the Hessian
in the states and D the derivatives of their mode in the parameters, the states have the covariance inv(H) + D C D'.
"""

from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.statespace.band import Factor
from xlfish.methods.statespace.density import Curved, curved, find_mode, joint
from xlfish.methods.statespace.gradient import slope
from xlfish.methods.statespace.optimise import Optimum
from xlfish.methods.statespace.precision import precision

EXTREME = 5.0  # a variance or correlation beyond this may have no curvature but rounding, and is then at its limit
STIFF = 3e6  # the weight of a residual whose variance has all but vanished
DIFFERENCE = 3e-5  # of a parameter's standard error


class Spread(NamedTuple):
    """Of the estimates. Where the optimum is no minimum, the roots are NaN."""

    factor: Factor  # of H
    root: Floats  # R R' = C. A parameter that is held or at a limit has a row of zeros
    moves: Floats  # D R
    weakest: Floats  # if it is no minimum: the direction, in scaled parameters, in which it curves least
    step: Floats  # Newton's, from the optimum as it was found
    mode: Floats  # after that step

    @property
    def is_minimum(self) -> bool:
        return not np.isnan(self.root).any()

    def by_year(self, years: int) -> Floats:
        """The covariance of each year's states."""
        size = (len(self.moves) - 1) // years
        one, other = np.arange(size)[:, None], np.arange(size)
        places = np.minimum(one, other) * len(self.factor.lower) + abs(one - other)
        given = self.factor.inverse().reshape(years, -1).take(places, axis=1)
        moves = self.moves[:-1].reshape(years, size, -1)
        return np.asarray(given + moves @ moves.transpose(0, 2, 1))


def spread_of(optimum: Optimum) -> Spread:
    model, free, count = optimum.model, np.flatnonzero(optimum.free), len(optimum.free)
    # The weights of a variance near zero magnify rounding, so the mode cannot be had as closely.
    here = find_mode(model, *optimum.start, 1e-16 * optimum.here.joint.weights.slots.max(), 10) or optimum.here
    gradient, local = slope(model, here).gradient, optimum.sensitivities.at(here)
    moves = local.moved(np.eye(count)[:, free])
    scale = np.maximum(local.information.diagonal()[free], 1e-4) ** -0.5
    hessian = np.zeros((len(free), len(free)))
    for row, (place, length) in enumerate(zip(free.tolist(), DIFFERENCE * scale, strict=True)):
        hessian[row] = (_gradient_nearby(optimum, here, place, length, moves[:, row]) - gradient)[free] / length
    scaled = np.nan_to_num((hessian + hessian.T) / 2 * scale * scale[:, None])
    root, weakest = np.zeros((count, len(free))), np.zeros(count)
    is_extreme = (optimum.sensitivities.is_spread & (np.abs(here.joint.parameters[:-1]) > EXTREME))[free]
    for kept in (np.ones(len(free), dtype=bool), ~is_extreme):
        sizes, axes = np.linalg.eigh(scaled[kept][:, kept])
        if np.all(sizes > 1e-7):
            root[free[kept], : kept.sum()] = scale[kept, None] * axes / np.sqrt(sizes)
            break
    else:
        root[:], weakest[free[kept]] = np.nan, axes[:, 0]
    step = np.nan_to_num(-root @ (root.T @ gradient))
    return Spread(here.factor, root, moves @ root[free], weakest, step, here.mode + moves @ step[free])


def _gradient_nearby(optimum: Optimum, here: Curved, place: int, length: float, move: Floats) -> Floats:
    """The mode's derivatives say where it has gone, so it need not be searched for."""
    model, values = optimum.model, here.joint.parameters.copy()
    values[place] += length
    weights = precision(model, values) if optimum.sensitivities.is_spread[place] else here.joint.weights
    there = curved(model, joint(model, values, weights, here.joint.states + length * move))
    if weights.slots.max() > STIFF:  # what little that misses by is magnified
        for _ in range(2):
            there = there and curved(model, joint(model, values, weights, there.mode))
    return slope(model, there).gradient if there and there.is_exact else np.full(len(values) - 1, np.nan)
