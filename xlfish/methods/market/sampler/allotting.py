"""Ages for the unaged fish, drawn a size class at a time.

P(age a | size) is proportional to p_j,k(a) q(a | k) N(size; a_j + b_j x_a + bend_a, sd_a^2).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlfish.methods import Floats, Integers
from xlfish.methods.market.model.fish import Classes

Odds = NDArray[np.float32]

MOST_LAYERS = 30  # a fuller class is quicker drawn as one multinomial
FAINTEST = -50  # of ln odds; lower ones would slow single precision down


@dataclass(frozen=True)
class SizeAtAge:
    """What the chances of a fish's ages follow from."""

    log_prior: Floats  # ages by boats
    lines: Floats  # intercept and slope, by boats
    x: Floats  # this and the rest have a value an age
    bend: Floats
    sd: Floats

    def scaled(self, boat: Integers, size: Floats) -> Odds:
        """Ages by fish: the residual over its SD and the root of 2."""
        of_age = np.column_stack([np.ones_like(self.x), -self.x, -self.bend]) / (np.sqrt(2) * self.sd[:, None])
        of_fish = np.ones((3, len(boat)), dtype=np.float32)
        of_fish[0], of_fish[1] = size - self.lines[0].take(boat), self.lines[1].take(boat)
        return np.asarray(of_age.astype(np.float32) @ of_fish)

    def odds(self, boat: Integers, size: Floats, log_reading: Odds | None = None) -> Odds:
        """Ages by fish, the largest of each being 1. `log_reading` is ln P(its age as read | age), of that shape."""
        squares = self.scaled(boat, size) ** 2
        squares[:, np.isnan(size)] = -np.log(self.sd)[:, None]
        return self.odds_of(boat, squares if log_reading is None else squares - log_reading)[0]

    def odds_of(self, boat: Integers, squares: Odds) -> tuple[Odds, Odds]:
        """From the squares of the scaled residuals; and the log of what each fish's odds were divided by."""
        log_odds = (self.log_prior - np.log(self.sd)[:, None]).astype(np.float32).take(boat, axis=1, mode="clip")
        log_odds -= squares
        log_odds -= (peak := log_odds.max(axis=0))
        return np.exp(np.maximum(log_odds, FAINTEST, out=log_odds), out=log_odds), peak


def tally(age: Integers, boat: Integers, size: Floats, shape: tuple[int, int], count: Floats | None = None) -> Floats:
    """The number of fish, and the sums of their sizes and of the squares: each ages by boats."""
    at, total = age * shape[1] + boat, size if count is None else count * size
    sums = [np.bincount(at, term, shape[0] * shape[1]) for term in (count, total, total * size)]
    return np.array(sums, dtype=float).reshape(3, *shape)


class Allotting:
    """Layer n holds the nth fish of every class. As the fullest classes come first, a layer's are side by side."""

    def __init__(self, classes: Classes) -> None:
        self._classes = classes
        self._full = int((classes.count > MOST_LAYERS).sum())
        rest = classes.count[self._full :]
        self._layers = [int((rest > layer).sum()) for layer in range(rest.max(initial=0))]
        row = self._full + np.concatenate([np.arange(length) for length in (0, *self._layers)])
        self._boat, self._size = classes.boat[row], classes.size[row]

    def draw(self, odds: Odds, boats: int, random: np.random.Generator) -> Floats:
        """The tally of the classes' fish, from the odds of their ages, which are used up."""
        classes, full, ages = self._classes, self._full, len(odds)
        below = odds[:, full:]
        for at in range(1, ages):
            below[at] += below[at - 1]
        age, first = np.empty(len(self._boat), dtype=np.uint8), 0
        points = 1 - random.random(len(age), dtype=np.float32)
        for length in self._layers:
            passed = below[:-1, :length] < points[first : first + length] * below[-1, :length]
            np.add.reduce(passed.view(np.uint8), axis=0, out=age[first : first + length])
            first += length
        sums = tally(age.astype(np.int64), self._boat, self._size, (ages, boats))
        if full:
            chances = odds[:, :full].T.astype(float)
            counts = random.multinomial(classes.count[:full], chances / chances.sum(axis=1, keepdims=True))
            row, drawn = np.nonzero(counts)
            sums += tally(drawn, classes.boat[row], classes.size[row], (ages, boats), counts[row, drawn].astype(float))
        return sums
