"""The latest year classes, of which the data say little or nothing.

Each starts a prediction at  ln R = w ln(estimate) + (1 - w) ln(usual),  where the usual one is the geometric mean.
A class with no estimate has w = 0. One that is shrunk has w = t^2 / (t^2 + s^2), where s is the standard error of its
ln R, and t the spread of ln R among year classes. In a replicate the usual one is drawn, which leaves ln R with the
variance w s^2 that the two sources have together.
"""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.methods.draws import Draws

FEWEST_FOR_SPREAD = 10  # year classes


def count_unseen(has_recruits: Flags, ages: int) -> int:
    """The last year classes that no data determine. The one before them has not reached the oldest age."""
    return min(int(np.argmax(has_recruits[::-1])), ages - 2)


def drawn(usual: Floats, draws: Draws, classes: int) -> Floats:
    """So many year classes for each replicate, from among its own usual ones."""
    picks = (draws.take(classes * usual.shape[1]).reshape(classes, -1) * len(usual)).astype(int)
    return np.take_along_axis(usual, picks, axis=0)


@dataclass(frozen=True)
class YearClasses:
    estimates: Floats  # years by replicates
    errors: Floats  # of ln R, by year; NaN where there is none
    unseen: int
    in_mean: int | None  # how many of the last seen ones; None for all
    is_shrunk: bool  # the last that was seen, and any that the model predicts after it

    def last_seen(self, number: int | None) -> Floats:
        seen = self.estimates[: len(self.estimates) - self.unseen]
        return seen[-(number or len(seen)) :]

    @property
    def usual(self) -> Floats:
        return self.last_seen(self.in_mean)

    @property
    def _for_spread(self) -> Floats:
        return self.last_seen(self.in_mean and max(self.in_mean, FEWEST_FOR_SPREAD))

    @property
    def possible(self) -> Floats:
        """What an unseen class is drawn from. A few usual ones give its mean, but would hide most of its spread."""
        wider = self._for_spread
        return np.asarray(wider * np.exp(np.log(self.usual).mean(axis=0) - np.log(wider).mean(axis=0)))

    @property
    def weights(self) -> Floats:
        """w of the last class that was seen and of each after it, by replicate."""
        errors = self.errors[-self.unseen - 1 :, None]
        weights = np.ones((len(errors), self.estimates.shape[1]))
        if self.is_shrunk:
            logs = np.log(self._for_spread)
            variance = ((logs - logs.mean(axis=0)) ** 2).sum(axis=0) / max(len(logs) - 1, 1)
            weights = np.where(errors > 0, variance / np.maximum(variance + errors**2, 1e-100), 1)
        weights[1:][np.isnan(errors[1:, 0])] = 0
        return weights

    def factors(self, usual: Floats) -> Floats:
        """What each of those classes is multiplied by."""
        return np.asarray((usual / self.estimates[-self.unseen - 1 :]) ** (1 - self.weights))
