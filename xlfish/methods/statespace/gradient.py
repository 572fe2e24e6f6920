"""The objective's exact gradient in the parameters, by running density.py backwards.

A name that starts with `by_` is the derivative, in that thing, of what has been run back so far.
"""

from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.statespace.density import Curved
from xlfish.methods.statespace.model import Model
from xlfish.methods.statespace.precision import Precision, weighted
from xlfish.methods.statespace.sums import add_up


class Slope(NamedTuple):
    objective: float
    gradient: Floats


class _Determinant(NamedTuple):
    """The derivatives of half the log determinant of the Hessian."""

    by_states: Floats
    by_slots: Floats
    by_pull: Floats
    by_response1: Floats
    by_response2: Floats


def slope(model: Model, here: Curved) -> Slope:
    """The states need not be quite at their mode: both results are corrected for the step that remains."""
    point, terms, pattern, places = here.joint, model.sums, model.pattern, len(here.joint.parameters)
    by_states, by_slots, by_pull, by_response1, by_response2 = _determinant(model, here)

    # The mode moves with the parameters. One solve gives the effect of that for all of them.
    shift = np.zeros(model.states.size + 1)
    shift[:-1] = here.factor.solve(by_states + here.gradient)
    objective = point.value + here.factor.half_ln_determinant() - (shift + here.step / 2)[:-1] @ here.gradient
    sum_shift = terms.by_row(point.sums.share * (shift[terms.n] + point.sums.phi1 * shift[terms.f]))
    by_pull -= shift[model.own] - point.response[1] * sum_shift

    by_residuals = point.pull + weighted(model, point.weights, by_pull)
    by_slots += (by_pull + point.residuals / 2)[pattern.left] * point.residuals[pattern.right]
    gradient = _through_precision(model, point.weights, by_slots, places)
    gradient -= add_up(model.offset, model.sign * by_residuals, places)
    if len(model.shaped):
        by_response1 += point.pull * sum_shift
        shaped = point.response[4:]
        gradient += add_up(
            model.shape, by_response1 * shaped[1] + by_response2 * shaped[2] - by_residuals * shaped[0], places
        )
    return Slope(float(objective), gradient[:-1])


def _determinant(model: Model, here: Curved) -> _Determinant:
    point, terms, pattern, size = here.joint, model.sums, model.pattern, model.states.size
    (_, share, phi1, phi2, phi3), response, slots = point.sums, point.response, len(pattern.left)
    by_band = here.factor.inverse()
    by_band[:, 0] /= 2
    by_diagonal = np.zeros(size + 1)
    by_diagonal[:size] = by_band[:, 0]
    by_product, by_diagonal = by_band.ravel()[pattern.place], by_diagonal[terms.f]

    by_weights = add_up(pattern.weight, by_product * here.one * here.other, slots + model.size + len(terms))
    by_product *= here.weight
    by_factors = add_up(pattern.one, by_product * here.other, here.factors.size).reshape(6, -1)
    by_factors += add_up(pattern.other, by_product * here.one, here.factors.size).reshape(6, -1)
    by_row_weight = by_weights[slots : slots + model.size]
    by_term_pull = by_weights[slots + model.size :] + by_diagonal * phi2

    by_term = by_factors[0] + by_factors[1] * phi1 + by_term_pull * point.pull[terms.row]  # in dr/dx
    by_share = by_factors[2] + by_factors[3] * phi1 - by_term * response[1][terms.row]
    by_pull = terms.by_row(by_term_pull * here.factors[0]) + by_row_weight * (response[1] - response[2])
    by_response2 = -by_row_weight * point.pull
    by_response1 = -by_response2 - terms.by_row(by_term * share)
    by_residuals = weighted(model, point.weights, by_pull)
    by_sum = by_response1 * response[2] + by_response2 * response[3] - by_residuals * response[1]
    by_exponent = share * (by_share + (by_sum - terms.by_row(share * by_share))[terms.row])
    by_phi1 = by_factors[1] * here.factors[0] + by_factors[3] * share + by_factors[5]
    by_f = by_exponent * phi1 + by_phi1 * phi2 + by_diagonal * here.term_pull * phi3
    by_states = add_up(terms.n, by_exponent, size + 1) + add_up(terms.f, by_f, size + 1)
    by_states += add_up(model.own, by_residuals, size + 1)
    return _Determinant(by_states[:size], by_weights[:slots], by_pull, by_response1, by_response2)


def _through_precision(model: Model, weights: Precision, by_slots: Floats, places: int) -> Floats:
    """With the derivative of the density's constant."""
    pattern, by_ln_slots, by_inverse = model.pattern, by_slots * weights.slots, by_slots * weights.scale
    by_ln_sd = 1 - add_up(pattern.left, by_ln_slots, model.size) - add_up(pattern.right, by_ln_slots, model.size)
    gradient = add_up(model.sd, by_ln_sd, places)
    both_ways = by_inverse[model.size :].reshape(2, -1)
    by_rho = (by_inverse[model.first] + by_inverse[model.second]) * weights.diagonal_slope
    by_rho += (both_ways[0] + both_ways[1]) * weights.off_slope + weights.off
    gradient[model.parameters.f_correlation] += by_rho[: model.f_links].sum() * weights.f_slope
    gradient[model.distances] += by_rho[model.f_links :] @ weights.distance_slopes
    return gradient
