"""The sampled fish as the sampler takes them: one by one, or as counts by size class."""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.market.model.population import Ages

ROUNDING_VARIANCE = 1e-6  # of ln size; keeps sigma_fish above zero where a boat's fish all have one size
UNAGED = -1


@dataclass(frozen=True)
class Fish:
    """Single fish, and their boats."""

    boat_cell: Integers
    boat: Integers
    age: Integers  # as read: an index in the model's ages
    size: Floats  # ln kg, or ln of length over the usual length; NaN where missing

    def counts(self, ages: Ages, age: Integers) -> Floats:
        """Groups by boats, were the ages `age`."""
        groups, boats = ages.group[-1] + 1, len(self.boat_cell)
        counts = np.bincount(ages.group[age] * boats + self.boat, minlength=groups * boats)
        return counts.reshape(groups, boats).astype(float)

    def sums(self, ages: Ages, age: Integers) -> Floats:
        """For the regression of size on age."""
        sized = ~np.isnan(self.size)
        return line_sums(self.boat[sized], ages.centred_log[age[sized]], self.size[sized], len(self.boat_cell))


def line_sums(boat: Integers, x: Floats, y: Floats, boats: int, count: Floats | float = 1.0) -> Floats:
    """Each boat's sums of 1, x, x^2, y, xy and y^2."""
    terms = (np.ones_like(x), x, x * x, y, x * y, y * y + ROUNDING_VARIANCE)
    return np.array([np.bincount(boat, term * count, boats) for term in terms], dtype=float)


@dataclass(frozen=True)
class Classes:
    """Unaged fish: a row for each size class of each boat, the fullest first."""

    boat: Integers
    size: Floats  # one value, to stand for all its fish
    count: Integers

    @classmethod
    def of(cls, boat: Integers, size: Floats, count: Floats, width: float) -> "Classes":
        """The means alone would lose the variance within classes, so they go up and down in turn by their SDs."""
        level = np.unique(np.floor(size / width), return_inverse=True)[1]
        _, first, row = np.unique(boat * (level.max(initial=0) + 1) + level, return_index=True, return_inverse=True)
        counts = np.bincount(row, count)
        mean = np.bincount(row, count * size) / counts
        sd = np.sqrt(np.bincount(row, count * (size - mean[row]) ** 2) / counts)
        order = np.argsort(-counts, kind="stable")
        return cls(
            boat[first][order], (mean + sd * (-1.0) ** (boat + level)[first])[order], counts[order].astype(np.int64)
        )
