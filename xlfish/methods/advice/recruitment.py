"""Recruits from spawners, fitted by least squares on logs. Arrays are years by replicates.

beverton-holt:  R = a S / (1 + S / b)
ricker:         R = a S exp(-S / b)
hockey-stick:   R = a min(S, b)
"""

from dataclasses import dataclass, replace

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.report import XlfishError

MODELS = ("beverton-holt", "ricker", "hockey-stick")
FEWEST_PAIRS = 5
REACH = 100.0  # b is kept within this factor of the SSBs that were seen
# A curve is straight over the data if its b is this many times the highest SSB: it bends by a tenth at most.
STRAIGHT_FROM = (10, 10, 0.999)


@dataclass(frozen=True)
class Recruitment:
    model: str
    a: Floats
    b: Floats
    sigma: Floats  # of ln R about the curve
    autocorrelation: Floats
    last_residual: Floats
    aic: Floats
    is_at_limit: Flags  # the data show no bend, or no slope

    def median(self, ssb: Floats, replicates: slice = slice(None)) -> Floats:
        return self.a[replicates] * _shape(self.model, ssb, self.b[replicates])

    def is_straight(self, highest_ssb: Floats | float) -> Flags:
        return self.b >= STRAIGHT_FROM[MODELS.index(self.model)] * highest_ssb


def _shape(model: str, ssb: Floats, b: Floats) -> Floats:
    if model == "beverton-holt":
        return ssb / (1 + ssb / b)
    return ssb * np.exp(-ssb / b) if model == "ricker" else np.minimum(ssb, b)


def pairs(ssb: Floats, recruits: Floats, is_estimated: Flags, age: int) -> tuple[Floats, Floats]:
    """Each year class with the SSB that spawned it, `age` years before it recruited."""
    spawners = ssb[: max(len(ssb) - age, 0)]
    used = is_estimated[age:] & (spawners > 0).all(axis=1)
    return spawners[used], recruits[age:][used]


def require_enough(year_classes: int) -> None:
    if year_classes < FEWEST_PAIRS:
        raise XlfishError(
            f"A recruitment curve needs {FEWEST_PAIRS} year classes with their parents' SSB; there are {year_classes}."
        )


def at_level_of(curve: Recruitment, ssb: Floats, recruits: Floats) -> Recruitment:
    """The same shape, raised or lowered to go through the middle of these year classes."""
    shift = np.log(recruits / curve.median(ssb)).mean(axis=0)
    return replace(curve, a=curve.a * np.exp(shift), last_residual=curve.last_residual - shift)


def fit_recruitment(model: str, ssb: Floats, recruits: Floats, ricker_reach: float = REACH) -> Recruitment:
    """A Ricker curve's top, which is at b, may lie up to `ricker_reach` times under the lowest SSB."""
    require_enough(len(ssb))
    logs = np.log(recruits)
    lowest, highest = ssb.min(axis=0), ssb.max(axis=0)
    if model == "hockey-stick":
        b = _break_point(ssb, logs)
    else:
        lowest, highest = lowest / (ricker_reach if model == "ricker" else REACH), highest * REACH
        b = (_ricker_scale if model == "ricker" else _half_saturation)(ssb, logs, lowest, highest)
    residuals = logs - np.log(_shape(model, ssb, b))
    ln_a = residuals.mean(axis=0)
    residuals -= ln_a
    squares = (residuals**2).sum(axis=0)
    autocorrelation = (residuals[1:] * residuals[:-1]).sum(axis=0) / np.maximum(squares, 1e-300)
    aic = len(ssb) * (np.log(2 * np.pi * np.maximum(squares, 1e-300) / len(ssb)) + 1) + 6
    at_limit = (b < lowest * 1.001) | (b > highest / 1.001)
    return Recruitment(
        model, np.exp(ln_a), b, np.sqrt(squares / (len(ssb) - 2)), autocorrelation, residuals[-1], aic, at_limit
    )


def _ricker_scale(ssb: Floats, logs: Floats, lowest: Floats, highest: Floats) -> Floats:
    """ln(R / S) is a straight line in S. One that rose would make the stock grow without end."""
    centred = ssb - ssb.mean(axis=0)
    slope = (centred * (logs - np.log(ssb))).sum(axis=0) / np.maximum((centred**2).sum(axis=0), 1e-300)
    return np.asarray(1 / np.clip(-slope, 1 / highest, 1 / lowest))


def _half_saturation(ssb: Floats, logs: Floats, lowest: Floats, highest: Floats) -> Floats:
    """A coarse look along ln b for the best valley, then golden sections within it."""
    per_spawner = logs - np.log(ssb)

    def misfit(ln_b: Floats) -> Floats:
        return np.asarray((per_spawner + np.log1p(ssb * np.exp(-ln_b))).var(axis=0))

    grid = np.linspace(np.log(lowest), np.log(highest), 13)
    best, columns = np.argmin([misfit(row) for row in grid], axis=0), np.arange(ssb.shape[1])
    low, high = grid[np.maximum(best - 1, 0), columns], grid[np.minimum(best + 1, len(grid) - 1), columns]
    for _ in range(30):
        left, right = high - 0.618 * (high - low), low + 0.618 * (high - low)
        is_left = misfit(left) < misfit(right)
        low, high = np.where(is_left, low, left), np.where(is_left, right, high)
    return np.asarray(np.exp((low + high) / 2))


def _break_point(ssb: Floats, logs: Floats) -> Floats:
    """Exactly: between two neighbouring SSBs, the points on each side fix their own line."""
    order = np.argsort(ssb, axis=0)
    x, y = np.log(np.take_along_axis(ssb, order, axis=0)), np.take_along_axis(logs, order, axis=0)
    below = np.arange(1.0, len(x))[:, None]
    above = len(x) - below
    sloped, flat = np.cumsum(y - x, axis=0)[:-1], (y.sum(axis=0) - np.cumsum(y, axis=0))[:-1]
    ln_b = np.clip(flat / above - sloped / below, x[:-1], x[1:])
    squares = np.cumsum((y - x) ** 2 - y**2, axis=0)[:-1] + (y**2).sum(axis=0) - 2 * ln_b * flat + above * ln_b**2
    misfit = squares - (sloped + flat - above * ln_b) ** 2 / len(x)
    return np.asarray(np.exp(np.take_along_axis(ln_b, np.argmin(misfit, axis=0)[None], axis=0)[0]))
