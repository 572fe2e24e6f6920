"""How an error in a year's key would move the numbers at age, and what each haul's aged fish do to the key."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats, Integers, gam
from xlfish.methods.survey.ageing.at_age import in_year
from xlfish.methods.survey.ageing.keys import Key, contests, from_chances
from xlfish.methods.survey.selecting.selection import Catches

LARGEST_DEVIATION = 0.5  # that a chance can have


class SplitError(NamedTuple):
    """Rows are those of the year's catch at length."""

    fit: gam.Fit
    haul: Integers  # of each row, among the kept hauls
    matrix: Floats  # rows by coefficients
    moved: Floats  # rows by ages: the slope of the number at age by the split's logit
    scores: Floats  # the year's hauls by coefficients: of their aged fish, with the leverage undone


def split_errors(catches: Catches, key: Key, year: int) -> Iterator[SplitError]:
    """Of the splits that have a model. Each has a likelihood of its own."""
    fish, at_length, hauls = catches.sampled, catches.at_length, np.flatnonzero(catches.hauls.year == year)
    (sampled, data), (caught, at) = in_year(catches, fish, year), in_year(catches, at_length, year)
    if not len(caught):
        return
    matrices = [split.fit.design.matrix(at) if split.fit else np.empty(0) for split in key.splits]
    chances = [
        gam.expit(matrix @ split.fit.coefficients) if split.fit else split.chance(at)
        for split, matrix in zip(key.splits, matrices, strict=True)
    ]
    found = contests(fish.age[sampled], fish.plus[sampled], fish.number[sampled] > 0, key.ages, key.plus_group)
    for number, (split, (_, bearing, younger)) in enumerate(zip(key.splits, found, strict=True)):
        if not (fit := split.fit):
            continue
        # The shares at age are a straight line in this split's chance, so its two ends give their slope.
        none, whole = (
            from_chances([*chances[:number], np.full(len(caught), end), *chances[number + 1 :]], key.plus_group)
            for end in (0.0, 1.0)
        )
        # In a gap between two ages' lengths the logit is all but unknown, and the tangent would leave 0 to 1.
        matrix, chance = matrices[number], chances[number]
        steepness = np.minimum(chance * (1 - chance), LARGEST_DEVIATION / fit.standard_errors(matrix))
        moved = np.nan_to_num(whole - none) * (steepness * at_length.number[caught])[:, None]

        rows, of_fish = sampled[bearing], fit.design.matrix({name: values[bearing] for name, values in data.items()})
        slopes = fit.family.slopes(younger[bearing].astype(float), fish.number[rows], fit.predictor)
        scores = gam.group_scores(fit, of_fish, slopes, np.searchsorted(hauls, fish.haul[rows]), len(hauls))
        yield SplitError(fit, at_length.haul[caught], matrix, moved, scores)
