"""Whether a survey's last age is a plus group that nobody has said to be one.

Two signs must agree. Its catchability jumps at that age, and no longer does when the older fish are counted. And
the model fits better with them, because the index then follows several year classes and not one.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.stam.cohort import with_matching_alphas
from xlfish.methods.stam.fitting import Fit
from xlfish.methods.stam.model import Model
from xlfish.methods.stam.optimise import evaluate, minimise

LIKELY, DECISIVE = 2.0, 10.0  # gains in log likelihood
MOST_ITERATIONS = 15  # from the fit's own optimum, these give all but a trifle of the gain


class Suspect(NamedTuple):
    survey: str
    age: int
    is_beyond_doubt: bool  # the gain is decisive, and that age's own misfit is at least halved


@np.errstate(all="ignore")
def unset_plus_groups(fit: Fit) -> list[Suspect]:
    model, free = fit.model, np.flatnonzero(fit.estimated)
    stock, series, found = model.stock, model.series, []
    spare = np.count_nonzero(model.weight) - len(free)
    for number, survey in enumerate(stock.surveys):
        rows = np.flatnonzero((series.survey == number) & (series.weight > 0))
        if survey.plus_age is not None or len(rows) < 2 or not fit.converged or spare < 1:
            continue
        age, before, last = int(stock.ages[series.age[rows[-1]]]), rows[-2], rows[-1]
        if age == stock.ages[-1] or np.any(survey.index[:, stock.ages > age] > 0):
            continue
        if _jump(fit, before, last) <= 0:
            continue
        surveys = (*stock.surveys[:number], replace(survey, plus_age=age), *stock.surveys[number + 1 :])
        other = Model(replace(stock, surveys=surveys), model.settings)
        start = np.where(fit.estimated, with_matching_alphas(other, fit.parameters), fit.parameters)
        optimum = minimise(other, start, free, other.observed, MOST_ITERATIONS)
        # With the scale of sigma and rho taken from the residuals, since both may still be defaults.
        if (gain := spare / 2 * np.log(np.divide(fit.objective, optimum.objective))) > LIKELY:
            is_halved = _misfit(other, optimum.parameters, last) < _misfit(model, fit.parameters, last) / 2
            found.append(Suspect(survey.name, age, bool(gain > DECISIVE and is_halved)))
    return found


def _misfit(model: Model, parameters: Floats, row: int) -> float:
    return float((model.split(evaluate(model, parameters, model.observed)[2])[1][row] ** 2).sum())


def _jump(fit: Fit, before: int, last: int) -> float:
    """The rise in ln(index / N) at the last age, less half of what a plus group would add."""
    model = fit.model
    state = model.run(fit.parameters[:, None])
    ln_index = model.split(state.predicted)[1]
    catchability = (ln_index - state.ln_seen).mean(axis=(1, 2))
    catchability[[before, last]] += np.nanmean(model.split(fit.residuals())[1][[before, last]], axis=1)  # if shared
    older = fit.numbers[:, model.series.age[last] :]
    return float(catchability[last] - catchability[before] - np.log(older.sum(axis=1) / older[:, 0]).mean() / 2)
