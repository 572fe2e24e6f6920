"""Whether the model of size at age gives the aged fish the ages that they were read as.

Age given size is compared, not size given age: picking fish by size distorts only the latter.
"""

from collections.abc import Sequence

import numpy as np

from xlfish.methods.market.data.keys import totals
from xlfish.methods.market.data.measures import FEW
from xlfish.methods.market.model.sizes import Sizes
from xlfish.methods.market.model.structure import Model
from xlfish.methods.market.sampler.allotting import SizeAtAge
from xlfish.methods.verdict import Check

NAME = "Size at age"
FEWEST_VARIANCE = 3.0  # of a count, for it to be near normal
BEYOND_CHANCE = 3.5  # standard errors
LARGEST_SHIFT = 0.05  # of an age group's fish
LARGEST_MISFIT = 0.03  # chi-squared beyond its expectation, for each aged fish
ADVICE = (
    "The size classes may be too wide to tell the ages apart, above all the old ones. Or sizes at one age may be "
    "skewed or have two peaks, as where sexes, stocks or size grades are mixed. Give finer classes, look for wrong "
    "ages and sizes, fit such parts apart, and compare with ratio raising."
)


def size_at_age(model: Model, sizes: Sizes, states: Sequence[SizeAtAge], labels: Sequence[str]) -> Check:
    """`states` are posterior draws. Fish are compared in classes half an SD of size at age wide."""
    fish, classes, known = model.fish, sizes.classes, ~np.isnan(model.fish.size)
    odds = np.array([state.odds(fish.boat[known], fish.size[known]) for state in states])
    chance = (odds / odds.sum(axis=1, keepdims=True)).mean(axis=0).T.astype(float)  # fish by true ages
    members = model.ages.group[:, None] == np.arange(len(labels))
    chance = (chance if model.misreading is None else chance @ model.misreading) @ members

    levels, level = np.unique(np.append(fish.size[known], classes.size) // (sizes.spread / 2), return_inverse=True)
    of_aged, of_unaged = np.split(level, [known.sum()])
    read = members[fish.age[known]]
    excess, variance = (totals(each, of_aged, len(levels)) for each in (read - chance, chance * (1 - chance)))
    # What a key would do otherwise with the unaged fish.
    raising = np.bincount(of_unaged, classes.count, len(levels)) / np.maximum(
        np.bincount(of_aged, None, len(levels)), 1
    )
    shift, error = raising @ excess, np.sqrt(raising**2 @ variance)
    number = np.maximum((1 + raising) @ totals(chance, of_aged, len(levels)), 1)
    shifted = (np.abs(shift) > np.maximum(BEYOND_CHANCE * error, LARGEST_SHIFT * number)) & (
        variance.sum(axis=0) > FEWEST_VARIANCE
    )
    if shifted.any():
        worst = int(np.argmax(np.abs(shift / number) * shifted))
        return Check(
            NAME,
            False,
            f"By the aged fish of each size, the samples hold {abs(shift[worst] / number[worst]):.0%} "
            f"{'more' if shift[worst] > 0 else 'fewer'} fish of age {labels[worst]} than the model finds. {ADVICE}",
        )
    full = variance > FEWEST_VARIANCE
    misfit, cells = (excess[full] ** 2 / variance[full]).sum() - full.sum(), full.sum()
    matters = classes.count.sum() + len(sizes.singles.age) > (1 + FEW) * len(fish.age)
    if matters and misfit > max(BEYOND_CHANCE * np.sqrt(2 * cells), LARGEST_MISFIT * known.sum()):
        worst = int(np.argmax((excess**2 / np.maximum(variance, FEWEST_VARIANCE) * full).sum(axis=0)))
        text = f"The ages read at each size differ from the model's by more than chance, most at age {labels[worst]}."
        return Check(NAME, False, f"{text} {ADVICE}")
    return Check(NAME, True, "The ages read at each size agree with the model of size at age.")
