"""How an error in a year's key would move its hauls' numbers at age, and how large that error may be."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats, gam
from xlfish.methods.survey.ageing.at_age import in_year
from xlfish.methods.survey.ageing.keys import Key, contests, from_chances
from xlfish.methods.survey.selecting.selection import Catches

LARGEST_DEVIATION = 0.5  # that a chance can have


class SplitError(NamedTuple):
    """The hauls are those of the year, and the coefficients those of one split."""

    fit: gam.Fit
    slopes: Floats  # of the numbers: ages by hauls by coefficients
    influence: Floats  # of each haul's aged fish: hauls by coefficients


def split_errors(catches: Catches, key: Key, year: int) -> Iterator[SplitError]:
    """Of the splits that have a model. Each has a likelihood of its own."""
    fish, at_length, hauls = catches.sampled, catches.at_length, np.flatnonzero(catches.hauls.year == year)
    (sampled, data), (caught, at) = in_year(catches, fish, year), in_year(catches, at_length, year)
    both = {name: np.append(data[name], at[name]) for name in data}
    matrices = [np.split(split.fit.design.matrix(both), [len(sampled)]) if split.fit else [] for split in key.splits]
    chances = [
        gam.expit(matrix[1] @ split.fit.coefficients) if split.fit else split.chance(at)
        for split, matrix in zip(key.splits, matrices, strict=True)
    ]
    found = contests(fish.age[sampled], fish.plus[sampled], fish.number[sampled] > 0, key.ages, key.plus_group)
    for number, (split, (_, bearing, younger)) in enumerate(zip(key.splits, found, strict=True)):
        if not (fit := split.fit):
            continue
        (of_fish, of_catch), chance, rows = matrices[number], chances[number], sampled[bearing]
        # The shares at age are a straight line in this split's chance, so its two ends give their slope.
        none, whole = (
            from_chances([*chances[:number], np.full(len(caught), end), *chances[number + 1 :]], key.plus_group)
            for end in (0.0, 1.0)
        )
        # In a gap between two ages' lengths the logit is all but unknown, and the tangent would leave 0 to 1.
        steepness = np.minimum(chance * (1 - chance), LARGEST_DEVIATION / fit.standard_errors(of_catch))
        moved = np.nan_to_num(whole - none).T * steepness * at_length.number[caught]
        its_haul = np.searchsorted(hauls, at_length.haul[caught])
        slopes = np.array([gam.sums(of_catch, of_age, its_haul, len(hauls)) for of_age in moved])
        groups = np.searchsorted(hauls, fish.haul[rows])
        outcome = fit.family.slopes(younger[bearing].astype(float), fish.number[rows], fit.predictor)
        influence = gam.influence(fit, of_fish[bearing], outcome.score, outcome.weight, groups, len(hauls))
        yield SplitError(fit, slopes, influence)
