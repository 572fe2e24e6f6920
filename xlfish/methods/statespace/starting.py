"""Where the search begins: a rough cohort analysis, and catchabilities to match it."""

from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.statespace import parameters as kinds
from xlfish.methods.statespace.density import joint
from xlfish.methods.statespace.model import Model
from xlfish.methods.statespace.precision import precision
from xlfish.methods.statespace.sums import add_up


class Start(NamedTuple):
    """Both end with a 0."""

    parameters: Floats
    states: Floats


class Guess(NamedTuple):
    harvest: float  # the share caught of the oldest ages, and in the last year
    f_sd: float  # these three are logarithms
    survival_sd: float
    observation_sd: float


GUESSES = (Guess(0.3, -1.3, -1.5, -0.7), Guess(0.1, -0.7, -0.35, -0.35), Guess(0.5, -2.0, -2.0, -0.3))


def cold_start(model: Model, guess: Guess) -> Start:
    at, states = model.parameters, _cohort_analysis(model, guess.harvest)
    values = np.zeros(len(at.labels) + 1)
    usual = {kinds.F_SD: guess.f_sd, kinds.N_SD: guess.survival_sd, kinds.OBSERVATION_SD: guess.observation_sd}
    values[:-1] = [{**usual, kinds.F_CORRELATION: 0.8}.get(kind, 0.0) for kind in at.kinds]
    values[at.n_sd[0]] = -0.4
    if at.beta != kinds.NONE:  # density dependence sets in at the mean SSB
        values[at.beta] = -model.sums.at(states).value[model.recruit_rows].mean()
    return matched(model, Start(values, states))


def rough_estimates(model: Model) -> tuple[Floats, Floats]:
    """N and F, years by ages, as the search first guesses them."""
    values = np.exp(_cohort_analysis(model, GUESSES[0].harvest))
    values[-1] = 0
    return values[model.states.n], values[model.states.f]


def matched(model: Model, start: Start) -> Start:
    """With each catchability and level of recruitment at the value that makes its residuals average zero."""
    values, places = start.parameters.copy(), len(start.parameters)
    residuals = joint(model, values, precision(model, values), start.states).residuals * (model.sign > 0)
    rows = np.maximum(np.bincount(model.offset, minlength=places), 1)
    values[:-1] += (add_up(model.offset, residuals, places) / rows)[:-1]
    return Start(values, start.states)


def _cohort_analysis(model: Model, harvest: float) -> Floats:
    """Pope's, with the catches raised to the start of the year."""
    natural, places = model.stock.natural_mortality, model.states
    catch = _filled_catch(model) * np.exp(natural / 2)
    removed, surviving = catch * (places.f < places.size), np.exp(-natural)
    numbers = catch / harvest
    for _ in range(2):  # the second pass has a last year that is fished as those before it
        for age in range(numbers.shape[1] - 3, -1, -1):
            numbers[:-1, age] = numbers[1:, age + 1] / surviving[:-1, age] + removed[:-1, age]
        numbers[-1] = catch[-1] / np.exp(np.log(catch / numbers)[-8:-2].mean(axis=0))
    states = np.zeros(places.size + 1)
    states[places.n] = np.log(numbers)
    states[places.walks] = np.log(-np.log1p(-np.minimum(catch / numbers, 0.9)))[:, places.first_of_state]
    return states


def _filled_catch(model: Model) -> Floats:
    """A gap gets its age's geometric mean, and an age with no catch that of the nearest."""
    fleet, ages = model.fleets[0], np.arange(len(model.stock.ages))
    logs, counts = np.log(np.where(fleet.used, fleet.observed, 1)), fleet.used.sum(axis=0)
    usual = np.interp(ages, ages[counts > 0], logs.sum(axis=0)[counts > 0] / counts[counts > 0])
    filled = np.tile(usual, (len(model.stock.years), 1))
    filled[: len(logs)][fleet.used] = logs[fleet.used]
    return np.asarray(np.exp(filled))
