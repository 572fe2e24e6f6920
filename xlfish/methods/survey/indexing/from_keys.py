"""What the keys add to the covariance of the log index.

A haul moves the index twice: by its own catch (D), and by its aged fish, which move the year's key and so the
numbers in every haul (K). The fit's covariance stands for Σ DD'. This is the rest of Σ (D + K)(D + K)'.
The cross terms matter: a haul rich in one age shows it both in its lengths and in its aged fish.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats, gam
from xlfish.methods.survey.ageing.at_age import AtAge
from xlfish.methods.survey.ageing.key_errors import split_errors
from xlfish.methods.survey.indexing.delta import Delta, observations
from xlfish.methods.survey.indexing.model import Model
from xlfish.methods.survey.indexing.prediction import Prediction
from xlfish.methods.survey.selecting.selection import Catches
from xlfish.methods.threads import in_parallel

VALUES_AT_ONCE = 1_000_000  # of one age


class OfHauls(NamedTuple):
    """Of one age's log index: areas by years by hauls."""

    own: Floats  # D
    slopes: Floats  # by the haul's number


def key_covariance(
    model: Model,
    catches: Catches,
    at_age: AtAge,
    deltas: Sequence[Delta],
    predictions: Sequence[Prediction],
    workers: int | None,
) -> Floats:
    """Ages by areas by years by years. An age that is too rare for a model has none."""
    areas, years = predictions[0].index.shape
    added, step = np.zeros((2, len(deltas), areas, years, years)), max(1, VALUES_AT_ONCE // (years * len(model.hauls)))
    for first in range(0, areas, step):
        some = slice(first, first + step)
        of_hauls = {
            column: _of_hauls(model, delta, at_age.numbers[:, column], prediction, some)
            for column, (delta, prediction) in enumerate(zip(deltas, predictions, strict=True))
            if delta.positive
        }
        for of_year in in_parallel(partial(_of_key, catches, at_age, of_hauls), list(at_age.keys), workers=workers):
            for column, both in of_year.items():
                added[:, column, some] += both
    # How the hauls differ says little if few have aged fish. It is then at least as if those were independent.
    by_haul, by_fish = added
    return np.asarray(by_haul + np.eye(years) * np.maximum(by_fish - by_haul, 0))


@np.errstate(all="ignore")
def _of_hauls(model: Model, delta: Delta, numbers: Floats, prediction: Prediction, areas: slice) -> OfHauls:
    """A number that crosses the cutoff is left out: presence gains what the mean where present loses."""
    own, by_number = np.zeros((2, *prediction.index[areas].shape, len(numbers)))
    for name, fit in delta.parts.items():
        rows, response = observations(model, name, numbers, delta.fitted, delta.present)
        matrix, ones = fit.design.matrix(model.hauls.take(rows).columns), np.ones(len(response))
        found, expected = (
            fit.family.slopes(response, ones, fit.predictor),
            fit.family.expected_weight(ones, fit.predictor),
        )
        weight = found.weight if expected is None else expected
        by_score = prediction.slopes[name][areas] @ fit.covariance @ matrix.T / fit.scale
        own[..., rows] += by_score * found.score * gam.inflation(fit, matrix, weight)
        if name == "positive":
            score_slope = 1 / numbers[rows] if fit.family is gam.GAUSSIAN else weight * np.exp(-fit.predictor)
            by_number[..., rows] = by_score * np.where(delta.present[rows], score_slope, 0)
    return OfHauls(own, by_number)


@np.errstate(all="ignore")
def _of_key(catches: Catches, at_age: AtAge, of_hauls: dict[int, OfHauls], year: int) -> dict[int, Floats]:
    """By age, what one year's key adds: from how its hauls differ, and if its aged fish were independent."""
    hauls, errors = catches.hauls.year == year, list(split_errors(catches, at_age.keys[year], year))
    found = {}
    for column, (own, by_number) in of_hauls.items():
        own = own[..., hauls]
        through_key, (by_haul, by_fish) = np.zeros(own.shape), np.zeros((2, *own.shape[:2], own.shape[1]))
        for error in errors:
            slopes, fit = by_number[..., error.haul] * error.moved[:, column] @ error.matrix, error.fit
            spread, smoothing = slopes @ fit.covariance, _square(slopes @ fit.shifts)
            through_key += spread @ error.scores.T
            by_haul += _square(spread * np.sqrt(fit.penalty)) + smoothing  # what is smoothed away is in no residual
            by_fish += spread @ slopes.mT + smoothing
        found[column] = np.array([by_haul + _square(own + through_key) - _square(own), by_fish])
    return found


def _square(root: Floats) -> Floats:
    return root @ root.mT
