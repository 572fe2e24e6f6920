"""The joint density of states and observations, and its mode in the states.

The objective is Laplace's approximation: minus the log density at the mode, plus half the log determinant of its
Hessian there. Vectors of states and of parameters end with a 0, which stands for none.
"""

from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.statespace.band import Factor
from xlfish.methods.statespace.model import Model
from xlfish.methods.statespace.parameters import NONE
from xlfish.methods.statespace.precision import Precision, precision, weighted
from xlfish.methods.statespace.sums import Summed, add_up

LONGEST_STEP = 3.0  # in ln N or ln F


class Joint(NamedTuple):
    parameters: Floats
    weights: Precision
    states: Floats
    sums: Summed
    response: Floats  # it and three derivatives in l; then the first three of those, differentiated in the shape
    residuals: Floats
    pull: Floats  # W r
    value: float  # minus the log density


class Curved(NamedTuple):
    """A joint density with its derivatives in the states. See pattern.py for the factors and the weights."""

    joint: Joint
    gradient: Floats
    factor: Factor
    is_exact: bool  # or else the Hessian is not positive definite, and Gauss and Newton's stands in
    factors: Floats
    term_pull: Floats  # b: the derivative of the value in each term's exponent
    one: Floats  # these three by product
    other: Floats
    weight: Floats
    step: Floats  # Newton's, to the mode

    @property
    def mode(self) -> Floats:
        return self.joint.states + self.step


def joint(model: Model, parameters: Floats, weights: Precision, states: Floats) -> Joint:
    sums = model.sums.at(states)
    response = _response(model, parameters, sums.value)
    residuals = model.known - model.sign * parameters[model.offset] + states[model.own] - response[0]
    pull = weighted(model, weights, residuals)
    value = float(residuals @ pull) / 2 + weights.constant
    return Joint(parameters, weights, states, sums, response, residuals, pull, value)


def _response(model: Model, parameters: Floats, ln_sum: Floats) -> Floats:
    response = np.zeros((7, model.size))
    response[0], response[1] = ln_sum, 1.0
    if len(rows := model.powered):
        response[:2, rows] = response[4:6, rows] = response[:2, rows] * np.exp(parameters[model.shape[rows]])
    if model.parameters.beta != NONE:
        rows = model.recruit_rows
        crowding = np.exp(parameters[model.parameters.beta] + ln_sum[rows])
        if model.settings.recruitment == "ricker":  # ln S - beta S
            loss = np.tile(crowding, (4, 1))
        else:  # ln S - ln(1 + beta S)
            part = crowding / (1 + crowding)
            loss = np.array((np.log1p(crowding), part, part * (1 - part), part * (1 - part) * (1 - 2 * part)))
        response[:4, rows] -= loss
        response[4:, rows] = -loss[1:]
    return response


def curved(model: Model, point: Joint) -> Curved | None:
    pattern, terms, size, sums = model.pattern, model.sums, model.states.size, point.sums
    factors = np.empty((6, len(terms)))
    factors[0], factors[2], factors[4] = -point.response[1][terms.row] * sums.share, sums.share, 1.0
    np.multiply(factors[::2], sums.phi1, out=factors[1::2])
    term_pull, flat = point.pull[terms.row] * factors[0], factors.ravel()
    gradient = add_up(pattern.state, flat[pattern.factor] * point.pull[pattern.row], size)
    one, other = flat[pattern.one], flat[pattern.other]
    weights = np.concatenate((point.weights.slots, point.pull * (point.response[1] - point.response[2]), term_pull))
    for is_exact in (True, False):
        weight = weights[pattern.weight]
        band = add_up(pattern.place, weight * one * other, size * (pattern.width + 1)).reshape(size, -1)
        band[:, 0] += add_up(terms.f, term_pull * sums.phi2, size + 1)[:size] if is_exact else 1e-6 + 1e-12 * band[:, 0]
        if (factor := Factor.of(band)) is not None:
            step = np.zeros(size + 1)
            step[:size] = factor.solve(-gradient)
            return Curved(point, gradient, factor, is_exact, factors, term_pull, one, other, weight, step)
        weights[len(pattern.left) :] = 0
    return None


def find_mode(model: Model, parameters: Floats, states: Floats, tolerance: float, steps: int = 100) -> Curved | None:
    """Newton's method, until it expects to gain less than the tolerance. None if it does not get there."""
    weights = precision(model, parameters)
    point = joint(model, parameters, weights, states)
    for _ in range(steps):
        if not np.isfinite(point.value) or (here := curved(model, point)) is None:
            return None
        gain = -here.gradient @ here.step[:-1]
        if gain < tolerance and here.is_exact:
            return here
        length, start = min(1.0, LONGEST_STEP / np.abs(here.step).max()), point
        while True:
            point = joint(model, parameters, weights, start.states + length * here.step)
            if point.value <= start.value - 1e-4 * length * gain + 1e-9:
                break
            if (length := length / 2) < 1e-8:
                return None
    return None
