"""A recruitment curve for each simulation: the best fit to one resample of the year classes (Buckland's weights)."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.advice.outlook import Outlook
from xlfish.methods.advice.recruitment import MODELS, STRAIGHT_FROM, fit_recruitment, pairs, require_enough
from xlfish.methods.draws import Draws

HOCKEY_STICK = MODELS.index("hockey-stick")
RICKER_REACH = 5.0  # over a narrow range of SSB a steep fall can fit best, whose unseen top would flood the stock


class YearClasses(NamedTuple):
    """In order of time."""

    years: Integers  # of their spawning
    ssb: Floats
    recruits: Floats

    def of(self, chosen: Flags) -> "YearClasses":
        return YearClasses(self.years[chosen], self.ssb[chosen], self.recruits[chosen])


def year_classes(outlook: Outlook) -> YearClasses:
    """Those that the data determine, and that had recruited by the last catch year."""
    years, lag = np.arange(outlook.first_year, outlook.year), outlook.recruitment_age
    ssb, is_estimated = outlook.ssb[: len(years), :1], outlook.is_estimated[: len(years)]
    spawners, both = pairs(ssb, np.column_stack([years - lag, outlook.recruits[: len(years), 0]]), is_estimated, lag)
    return YearClasses(both[:, 0].astype(np.int64), spawners[:, 0], both[:, 1])


@dataclass(frozen=True)
class Curves:
    """Each has a value a simulation. The equations are those of recruitment.py."""

    model: Integers  # its place in MODELS
    a: Floats
    b: Floats
    sigma: Floats  # the root mean square of the log residuals

    @cached_property
    def _bends(self) -> tuple[Floats, Floats, Floats]:
        """With b infinite in all but its own part, one equation serves the three curves."""
        half, scale, corner = (np.where(self.model == one, self.b, np.inf) for one in range(len(MODELS)))
        return 1 / half, -1 / scale, corner

    def median(self, ssb: Floats) -> Floats:
        """The last axis is the simulations."""
        crowding, decline, corner = self._bends
        recruits = self.a * np.minimum(ssb, corner)
        if decline.any():
            recruits *= np.exp(decline * ssb)
        if crowding.any():
            recruits /= 1 + crowding * ssb
        return np.asarray(recruits)

    def autocorrelation(self, classes: YearClasses) -> Floats:
        """Pearson's, of the residuals of consecutive year classes about each curve."""
        residuals = np.log(classes.recruits[:, None] / np.maximum(self.median(classes.ssb[:, None]), 1e-300))
        before = np.flatnonzero(np.diff(classes.years) == 1)
        if len(before) < 3:
            return np.zeros_like(self.a)
        one, other = (residuals[rows] - residuals[rows].mean(axis=0) for rows in (before, before + 1))
        spread = np.sqrt((one**2).sum(axis=0) * (other**2).sum(axis=0))
        return np.asarray(np.clip((one * other).sum(axis=0) / np.maximum(spread, 1e-300), -1, 1))

    def is_straight(self, highest_ssb: Floats | float) -> Flags:
        return np.asarray(self.b >= np.take(STRAIGHT_FROM, self.model) * highest_ssb)

    def first(self, count: int) -> "Curves":
        return Curves(self.model[:count], self.a[:count], self.b[:count], self.sigma[:count])


def resample(classes: YearClasses, simulations: int, draws: Draws) -> tuple[Floats, Floats]:
    """SSB and recruits: year classes by simulations.

    Every second resample mirrors the one before, with good classes for bad. Each is still a fair one, and together
    they leave less Monte Carlo error.
    """
    require_enough(count := len(classes.years))
    order = np.argsort(classes.recruits / np.sqrt(classes.ssb), kind="stable")
    ranks = draws.whole(count, count * simulations).reshape(simulations, count).T
    ranks[:, 1::2] = count - 1 - ranks[:, :-1:2]
    # To six digits. Where the curves all but tie, the last bits of a refit would otherwise choose among them.
    ssb, recruits = (np.array([float(f"{value:.6g}") for value in one[order]]) for one in classes[1:])
    return ssb[ranks], recruits[ranks]


def best_of_three(ssb: Floats, recruits: Floats) -> Curves:
    fits = [fit_recruitment(model, ssb, recruits, RICKER_REACH) for model in MODELS]
    best = np.argmin([fit.sigma for fit in fits], axis=0)
    a, b, sigma = np.choose(best, [np.array([fit.a, fit.b, fit.sigma]) for fit in fits])
    return Curves(best, a, b, sigma * np.sqrt(1 - 2 / len(ssb)))


def broken_at(limit: float, ssb: Floats, recruits: Floats) -> Curves:
    """Hockey sticks whose break is given."""
    logs, count = np.log(recruits / np.minimum(ssb, limit)), ssb.shape[1]
    return Curves(np.full(count, HOCKEY_STICK), np.exp(logs.mean(axis=0)), np.full(count, limit), logs.std(axis=0))
