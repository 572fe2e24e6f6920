"""The Tweedie distribution with a power between 1 and 2: the sum of a Poisson number of Gamma amounts.

Its variance is scale × mean^power, and it is exactly zero where that number is. The density is a series
over the number (Dunn and Smyth 2005, Statistics and Computing 15:267-280).
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import gammaincc, gammaln  # type: ignore[import-untyped, unused-ignore]

from xlfish.methods import Floats
from xlfish.methods.gam.families import Family, Slopes

LOWEST_POWER, HIGHEST_POWER = 1.01, 1.99  # as in mgcv's tw()
# Rows whose expected numbers lie in one band share the terms of the series. Beyond the last none is needed.
BANDS = (0, 4, 16, 64, 256, 1024)
REACH, TERMS_A_DEVIATION = 8, 1.5  # of the terms, which rise and fall like a normal curve
NEGLIGIBLE = 25  # the log of the largest term over one that is left out
TAIL_TERMS = 128


@dataclass(frozen=True)
class Tweedie(Family):
    """Log link. A fit estimates the power, starting from this one.

    The deviance and the scale are those of response / unit. A fit takes the mean response for the unit, so
    that grams and tonnes give the same search.
    """

    power: float = 1.5
    unit: float = 1.0

    def start(self, response: Floats, weights: Floats) -> Floats:
        return np.full(len(response), np.log(np.average(response, weights=weights)))

    def mean(self, predictor: Floats) -> Floats:
        return np.exp(predictor)

    def slopes(self, response: Floats, weights: Floats, predictor: Floats) -> Slopes:
        below, above = self.power - 1, 2 - self.power
        expected, observed = self._sides(response, predictor)
        return Slopes(
            float(weights @ self._deviances(response, expected, observed)),
            weights * (observed - expected),
            weights * (above * expected + below * observed),
            weights * (above**2 * expected - below**2 * observed),
        )

    def deviances(self, response: Floats, predictor: Floats) -> Floats:
        return self._deviances(response, *self._sides(response, predictor))

    def expected_weight(self, weights: Floats, predictor: Floats) -> Floats:
        return weights * np.exp((2 - self.power) * (predictor - math.log(self.unit)))

    def likeliest_scale(self, response: Floats, weights: Floats, loss: float, unpenalised: int) -> float:
        """Newton's method on its log, kept within the interval that is known to hold the answer."""
        at, low, high = math.log(loss / weights[response > 0].sum()), -math.inf, math.inf
        for _ in range(100):
            _, slope, curvature = self.saturated_slopes(response, weights, math.exp(at))
            misfit = loss / (2 * math.exp(at))
            uphill = misfit + slope + unpenalised / 2
            low, high = (at, high) if uphill > 0 else (low, at)
            step = min(max(uphill / max(misfit - curvature, 1e-8), -1), 1)
            if abs(step) < 2e-4:  # the next would be about its square
                return math.exp(at + step)
            at = at + step if low < at + step < high else (low + high) / 2
        return math.exp(at)

    def saturated(self, response: Floats, weights: Floats, scale: float) -> float:
        return float(self.saturated_slopes(response, weights, scale)[0])

    def saturated_slopes(self, response: Floats, weights: Floats, scale: float) -> Floats:
        """The saturated log likelihood, and its first two derivatives by the log of the scale. A zero adds nothing."""
        response, weights = response[response > 0], weights[response > 0]
        value, slope, curvature = _series(self._number(response, scale), self.power) @ weights
        return np.array([value - weights @ np.log(response), -slope, curvature])

    def scale(self, response: Floats, weights: Floats, predictor: Floats, spare: float, likeliest: float) -> float:
        return likeliest

    def chance_above(self, level: Floats, mean: Floats, scale: float) -> Floats:
        """P(response > level), from evenly spaced terms that span the numbers likely at the level and at the mean."""
        number, at_level = self._number(mean, scale), self._number(level, scale)
        most = np.maximum(number, at_level)
        first = np.maximum(np.floor(number - REACH * np.sqrt(number)), 1)
        gap = np.ceil((most + REACH * (np.sqrt(most) + 1) - first) / TAIL_TERMS)
        terms = first + gap * np.arange(TAIL_TERMS)[:, None]
        poisson = np.exp(terms * np.log(number) - number - gammaln(terms + 1))
        shape = (2 - self.power) / (self.power - 1)
        beyond = gammaincc(terms * shape, level / mean * number * shape)
        return np.asarray(-np.expm1(-number) * (poisson * beyond).sum(axis=0) / poisson.sum(axis=0))

    def _number(self, mean: Floats, scale: float) -> Floats:
        """The Poisson number that is expected at this mean."""
        return np.asarray((mean / self.unit) ** (2 - self.power) / (scale * (2 - self.power)))

    def _sides(self, response: Floats, predictor: Floats) -> tuple[Floats, Floats]:
        """μ^(2 − power) and y μ^(1 − power), whose difference is the score."""
        log_mean = predictor - math.log(self.unit)
        observed = np.where(response > 0, response / self.unit * np.exp((1 - self.power) * log_mean), 0)
        return np.exp((2 - self.power) * log_mean), observed

    def _deviances(self, response: Floats, expected: Floats, observed: Floats) -> Floats:
        best = (response / self.unit) ** (2 - self.power)
        return np.asarray(2 * ((observed - best) / (self.power - 1) + (expected - best) / (2 - self.power)))


def _series(number: Floats, power: float) -> Floats:
    """log(y × density) where the mean is y, and its first two derivatives by the log of the expected number m.

        y × density = Σ_j exp(−m (1 + α)) m^(j (1 + α)) α^(jα) / (j! Γ(jα)),   α = (2 − power) / (power − 1)

    Where the terms change slowly, every few stand for those between.
    """
    shape = (2 - power) / (power - 1)
    variance = 1 / (number * (2 - power))  # of y / mean
    correction = variance * power * (power - 3) / 24  # to the saddlepoint approximation, which serves beyond the bands
    found = np.array([correction - np.log(2 * np.pi * variance) / 2, 0.5 - correction, correction])
    for low, high in pairwise(BANDS):
        rows = (low <= number) & (number < high)
        if not rows.any():
            continue
        narrowest, widest = math.sqrt(low * (power - 1)), math.sqrt(high * (power - 1))
        gap = max(1, int(narrowest / TERMS_A_DEVIATION))
        terms = np.arange(max(1, int(low - REACH * narrowest) - 1), high + REACH * (widest + 1), gap, dtype=float)
        rise = (1 + shape) * np.log(number[rows]) + shape * math.log(shape)
        fall = gammaln(terms + 1) + gammaln(terms * shape)
        longest = terms * rise.max() - fall
        needed = np.flatnonzero(longest > longest.max() - NEGLIGIBLE)[-1] + 1
        terms, logs = terms[:needed], np.outer(terms[:needed], rise)
        logs -= fall[:needed, None]
        logs -= (largest := logs.max(axis=0))
        total, first, second = np.vander(terms, 3, increasing=True).T @ np.exp(
            np.maximum(logs, -50, out=logs), out=logs
        )
        mean, expected = first / total, (1 + shape) * number[rows]
        found[:, rows] = (
            largest + np.log(gap * total) - expected,
            (1 + shape) * mean - expected,
            (1 + shape) ** 2 * (second / total - mean**2) - expected,
        )
    return found


TWEEDIE = Tweedie()
