"""What the keys add to the covariance of an age's coefficients.

A haul moves the coefficients twice: by its own catch (D), and by its aged fish, which move the year's key and so
the numbers in every haul (K). The fit's covariance stands for Σ DD'. This is the rest of Σ (D + K)(D + K)'.
The cross terms matter: a haul rich in one age shows it both in its lengths and in its aged fish.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlfish.methods import Flags, Floats, gam
from xlfish.methods.survey.ageing.at_age import AtAge
from xlfish.methods.survey.ageing.key_errors import split_errors
from xlfish.methods.survey.indexing.delta import Delta, FromKeys, observations
from xlfish.methods.survey.indexing.model import Model


@np.errstate(all="ignore")
def with_keys(model: Model, at_age: AtAge, deltas: Sequence[Delta]) -> tuple[Delta, ...]:
    added = {
        column: FromKeys(*np.zeros((2, size, size)))
        for column, delta in enumerate(deltas)
        if (size := sum(len(fit.coefficients) for fit in delta.parts.values()))
    }
    for year, key in at_age.keys.items():
        of_year = model.hauls.year == year
        by_age = {
            column: _of_hauls(model, deltas[column], at_age.numbers[:, column], of_year)
            for column in added
            if deltas[column].present[of_year].any()
        }
        through_keys = {column: np.zeros(moves.shape) for column, (_, moves) in by_age.items()}
        for fit, slopes, influence in split_errors(at_age.catches, key, year) if by_age else ():
            smoothing = fit.shifts @ fit.shifts.T
            smoothed_away = fit.covariance * fit.penalty @ fit.covariance  # which the residuals do not show
            for column, (_, moves) in by_age.items():
                slope, last = moves.T @ slopes[column], slice(-moves.shape[1], None)
                through_keys[column] += influence @ slope.T
                added[column].by_haul[last, last] += slope @ (smoothed_away + smoothing) @ slope.T
                added[column].by_fish[last, last] += slope @ (fit.covariance + smoothing) @ slope.T
        for column, (own, moves) in by_age.items():
            through, last = through_keys[column], slice(-moves.shape[1], None)
            across = own.T @ through
            added[column].by_haul[:, last] += across
            added[column].by_haul[last] += across.T
            added[column].by_haul[last, last] += through.T @ through
    return tuple(replace(delta, from_keys=added.get(column)) for column, delta in enumerate(deltas))


def _of_hauls(model: Model, delta: Delta, numbers: Floats, chosen: Flags) -> tuple[Floats, Floats]:
    """For these hauls: D, and the slopes of the positive part's coefficients by each haul's number.

    A number that crosses the cutoff is too small to matter: presence gains what the mean where present loses.
    """
    own, size = [], int(chosen.sum())
    for name, fit in delta.parts.items():
        fitted, response = observations(model, name, numbers, delta.fitted, delta.present)
        rows, predictor, ones = fitted & chosen, fit.predictor[chosen[fitted]], np.ones(np.sum(fitted & chosen))
        slopes = fit.family.slopes(response[chosen[fitted]], ones, predictor)
        weight = fit.family.expected_weight(ones, predictor)
        weight = slopes.weight if weight is None else weight
        matrix, groups = fit.design.matrix(model.hauls.take(rows).columns), np.flatnonzero(rows[chosen])
        own.append(gam.influence(fit, matrix, slopes.score, weight, groups, size))
    # The last part is the positive one. This is its score's slope by the number.
    slope = 1 / numbers[rows] if fit.family is gam.GAUSSIAN else weight * np.exp(-predictor) * delta.present[rows]
    return np.hstack(own), gam.sums(matrix, slope, groups, size) @ fit.covariance / fit.scale
