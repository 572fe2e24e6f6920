"""The simulation of ICES' EqSim (the R package msy, 0.1.19): a stock fished at one F until it has settled.

Two of its quirks are kept, so that the points are those that a working group gets. The SSB of a step is thinned by the
F and M of the step before, and the catch of a step is weighed with the weights of the step after.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.advice.resampling import Curves, YearClasses
from xlfish.methods.advice.variability import Chance, RecentYears, autoregressive, f_error

STEPS, KEPT_STEPS = 200, 50
TRIM = 3.0  # the recruits' deviations are kept within this many sigmas
OLDEST_CLASS = 50  # the plus group starts as a sum up to this


class Settled(NamedTuple):
    """Each is F by the kept steps by simulations."""

    catch: Floats
    ssb: Floats


@dataclass(frozen=True)
class Simulation:
    """Every F meets the same draws."""

    recent: RecentYears
    curves: Curves
    chance: Chance
    luck: Floats  # multipliers of the recruits: steps by simulations
    error: Floats  # and of F
    first_recruits: float

    @classmethod
    def of(
        cls,
        recent: RecentYears,
        classes: YearClasses,
        curves: Curves,
        chance: Chance,
        f_cv: float,
        f_phi: float,
        has_memory: bool = True,
    ) -> "Simulation":
        deviations = autoregressive(chance.recruits, curves.autocorrelation(classes) if has_memory else 0)
        luck = np.exp(curves.sigma * np.clip(deviations, -TRIM, TRIM))
        return cls(recent, curves, chance, luck, f_error(chance.f, f_cv, f_phi), float(classes.recruits.mean()))

    def first(self, count: int) -> "Simulation":
        """With fewer simulations, for a rough look."""
        drawn = (self.curves.first(count), self.chance.first(count), self.luck[:, :count], self.error[:, :count])
        return Simulation(self.recent, *drawn, self.first_recruits)

    def run(self, targets: Floats, trigger: float = 0.0) -> Settled:
        """Under a trigger, F falls in proportion to SSB. The stock's arrays are ages by F by simulations."""
        recent, chance, lag, target = self.recent, self.chance, self.recent.recruitment_age, targets[:, None]
        f_share, m_share = recent.f_before_spawning[:, None], recent.m_before_spawning[:, None]
        thins_f, thins_m, first_kept = f_share.any(), m_share.any(), STEPS - KEPT_STEPS
        numbers, ssb = self._start(target)
        catch = np.empty((len(targets), KEPT_STEPS, numbers.shape[2]))
        lost, left = np.empty_like(numbers), np.empty_like(numbers)  # reused, as new arrays take longer than the sums
        for step in range(lag + 1, STEPS):
            f = target * self.error[step]
            if trigger:
                f *= np.minimum(ssb[-1] / trigger, 1)
            selectivity = _drawn(recent.selectivity, chance.selectivity[step - 1])
            m = _drawn(recent.natural_mortality, chance.biology[step - 1])
            np.multiply(selectivity, -f, out=lost)
            np.exp(np.subtract(lost, m, out=left), out=left)
            left *= numbers
            if step >= first_kept:
                numbers -= left
                numbers *= lost
                numbers /= lost - m
                catch[:, step - first_kept] = _weighed(numbers, _drawn(recent.catch_weight, chance.biology[step]))
            numbers[1:] = left[:-1]
            if recent.plus_group:
                numbers[-1] += left[-1]

            weight = _drawn(recent.spawning_weight, chance.biology[step])
            if thins_m:
                weight *= np.exp(-m_share * m)
            if thins_f:
                weight = np.multiply(weight, np.exp(np.multiply(lost, f_share, out=lost), out=lost), out=lost)
            older = _weighed(numbers[1:], weight[1:])
            np.multiply(self.luck[step], self.curves.median(ssb[-lag] if lag else older), out=numbers[0])
            ssb.append(older + numbers[0] * weight[0])
            del ssb[: -max(lag, 1 if step < first_kept else KEPT_STEPS)]
        return Settled(catch, np.stack(ssb[-KEPT_STEPS:], axis=1))

    def _start(self, target: Floats) -> tuple[Floats, list[Floats]]:
        """The equilibrium with the mean recruits, and its SSB in each step until the first new year class."""
        recent, biology = self.recent, self.chance.biology
        f = target * _drawn(recent.selectivity, self.chance.selectivity[0])
        m = _drawn(recent.natural_mortality, biology[0])
        z = f + m
        numbers = self.first_recruits * np.exp(z - z.cumsum(axis=0))
        if recent.plus_group:
            numbers[-1] *= np.expm1(-z[-1] * max(OLDEST_CLASS + 1 - len(z), 1)) / np.expm1(-z[-1])
        spawners = numbers * np.exp(-recent.f_before_spawning[:, None] * f - recent.m_before_spawning[:, None] * m)
        steps = range(recent.recruitment_age + 1)
        return numbers, [_weighed(spawners, _drawn(recent.spawning_weight, biology[max(y - 1, 0)])) for y in steps]


def _drawn(table: Floats, years: Integers) -> Floats:
    return table.take(years, axis=1, mode="clip")[:, None]


def _weighed(numbers: Floats, weight: Floats) -> Floats:
    return np.asarray(np.einsum("afs,afs->fs", numbers, weight))
