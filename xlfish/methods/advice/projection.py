"""Stochastic projections under a harvest rule, and the long-term yield at each constant F."""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.advice.fishery import NEWTON_STEPS, Fishery
from xlfish.methods.advice.outlook import Outlook
from xlfish.methods.advice.recruitment import Recruitment
from xlfish.methods.advice.variability import STEADY, Variation
from xlfish.methods.draws import Draws
from xlfish.report import Progress, no_progress

RULES = ("constant f", "constant catch", "harvest rate", "ices")
YEARS, SETTLING_YEARS = 100, 50
ACCEPTED_RISK = 0.05
CELLS_AT_ONCE = 100_000  # so that a year's arithmetic stays in the CPU's cache


@dataclass(frozen=True)
class Rule:
    kind: str
    target: float  # an F, a catch or a harvest rate
    trigger: float = 0.0  # the SSB under which the last two rules cut back in proportion
    stabiliser: float = 0.5  # the weight of last year's catch in the harvest rate rule
    at_spawning: bool = False  # the ices rule sees the SSB that its own F leaves, as in the advice

    def f(self, fishery: Fishery, numbers: Floats, last_catch: Floats) -> Floats:
        if self.kind == "constant f":
            return np.full(numbers.shape[1], self.target)
        if self.kind == "constant catch":
            return fishery.f_for(numbers, self.target)
        if self.kind == "ices" and self.at_spawning and self.trigger and fishery.f_before_spawning.any():
            return self._f_at_spawning(fishery, numbers)
        # The rule sees the SSB before the year's fishing.
        share = np.minimum(fishery.ssb(numbers, 0) / self.trigger, 1) if self.trigger else np.ones(numbers.shape[1])
        if self.kind == "ices":
            return np.asarray(self.target * share)
        wanted = self.target * share * fishery.biomass(numbers)
        return fishery.f_for(numbers, np.where(share < 1, wanted, wanted + self.stabiliser * (last_catch - wanted)))

    def _f_at_spawning(self, fishery: Fishery, numbers: Floats) -> Floats:
        """F = target SSB(F) / trigger. SSB is convex in F, so Newton's steps rise to it from zero."""
        f, rate = np.zeros(numbers.shape[1]), self.target / self.trigger
        for _ in range(NEWTON_STEPS):
            spawners = numbers * fishery.spawning_per_fish(f)
            slope = 1 + rate * (spawners * fishery.f_before_spawning * fishery.selectivity).sum(axis=0)
            f, before = np.minimum(f + (rate * spawners.sum(axis=0) - f) / slope, self.target), f
            if np.all(f - before < 1e-8):
                break
        return f


def deviations(recruitment: Recruitment, years: int, seed: int) -> Floats:
    """Multipliers of the recruits, exp(e): e(y) = r e(y-1) + sigma sqrt(1 - r^2) z, from the last residual on."""
    draws, r = Draws(seed), recruitment.autocorrelation
    logs, latest = np.empty((years, len(r))), recruitment.last_residual
    for year in range(years):
        logs[year] = latest = r * latest + recruitment.sigma * np.sqrt(1 - r**2) * draws.normal(len(r))
    return np.exp(logs)


def _start(outlook: Outlook) -> tuple[Floats, list[Floats]]:
    """The numbers after the assessment year, less their recruits, and every SSB up to that year's."""
    modelled = outlook.ssb[: outlook.year - outlook.first_year]
    older = outlook.current.next_year(outlook.numbers, outlook.current_f, 0)
    return older, [*modelled, outlook.current.ssb(outlook.numbers, outlook.current_f)]


def project(
    outlook: Outlook, recruitment: Recruitment, rule: Rule, noise: Floats, variation: Variation = STEADY
) -> dict[str, Floats]:
    """Recruits, biomass, ssb, fbar and yield, from the year after the assessment year: years by replicates."""
    (numbers, ssb), lag = _start(outlook), outlook.recruitment_age
    catch, rows = outlook.current_catch, []
    for year, factor in enumerate(noise):
        fishery = variation.fishery(outlook, year)
        if lag:
            numbers[0] = factor * recruitment.median(ssb[-lag])
        f = variation.realised(rule.f(fishery, numbers, catch), year)
        ssb.append(fishery.ssb(numbers, f))
        if not lag:  # fish of age 0 are spawned after the year's F is set
            numbers[0] = factor * recruitment.median(ssb[-1])
        catch = fishery.catch(numbers, f)
        rows.append((numbers[0], fishery.biomass(numbers), ssb[-1], f, catch))
        numbers = fishery.next_year(numbers, f, 0)
    return dict(zip(("recruits", "biomass", "ssb", "fbar", "yield"), np.swapaxes(rows, 0, 1), strict=True))


class LongTerm(NamedTuple):
    """Over the years after the stock has settled."""

    f: Floats
    catch: Floats  # the mean, F by replicates
    ssb: Floats
    risk: Floats  # by F: the share of years and replicates with SSB under the limit

    @property
    def fmsy(self) -> float:
        """Where the median yield is highest, by a parabola through the best three. NaN if that is at an end."""
        curve = np.median(self.catch, axis=1)
        best = int(np.argmax(curve))
        if not 0 < best < len(curve) - 1:  # as it is if the yields are NaN
            return np.nan
        before, top, after = curve[best - 1 : best + 2]
        return float(self.f[best] + (self.f[1] - self.f[0]) * (before - after) / (2 * (before - 2 * top + after)))

    @property
    def precautionary_f(self) -> float:
        """The F at which the risk first reaches ACCEPTED_RISK. NaN if it always or never does."""
        first = int(np.argmax(self.risk > ACCEPTED_RISK))
        return (
            float(np.interp(ACCEPTED_RISK, self.risk[first - 1 : first + 1], self.f[first - 1 : first + 1]))
            if first
            else np.nan
        )


def _for_every_f(fishery: Fishery) -> Fishery:
    """With an axis for F between those of the ages and the replicates."""
    parts = {one.name: getattr(fishery, one.name) for one in fields(fishery)}
    return replace(fishery, **{name: part[:, None] for name, part in parts.items() if np.ndim(part) == 2})


def long_term(
    outlook: Outlook,
    recruitment: Recruitment,
    f: Floats,
    noise: Floats,
    limit: float,
    progress: Progress = no_progress,
    variation: Variation = STEADY,
) -> LongTerm:
    """The same projection for every F at once. With nothing varying, a year is three multiplications."""
    (start, history), lag, count = _start(outlook), outlook.recruitment_age, noise.shape[1]
    catch, mean_ssb, under = np.zeros((3, len(f), count))
    size = max(1, CELLS_AT_ONCE // (len(start) * len(f)))
    for first in range(0, count, size):
        progress("Long-term yield", first, count)
        part = slice(first, first + size)
        numbers, ssb = np.repeat(start[:, None, part], len(f), axis=1), [row[part] for row in history]
        older = np.empty_like(numbers)
        for year, factor in enumerate(noise[:, part]):
            if not year or variation is not STEADY:
                fishery = _for_every_f(variation.fishery(outlook, year, part))
                rates = variation.realised(f[:, None], year, part)
                surviving, spawning = fishery.surviving(rates), fishery.spawning_per_fish(rates)
            if year == SETTLING_YEARS or (year > SETTLING_YEARS and variation is not STEADY):
                landed = fishery.yield_per_fish(rates)
            numbers[0] = factor * recruitment.median(ssb[-lag], part) if lag else 0
            ssb.append(np.einsum("afr,afr->fr", numbers, spawning))
            if not lag:
                numbers[0] = factor * recruitment.median(ssb[-1], part)
            if year >= SETTLING_YEARS:
                catch[:, part] += np.einsum("afr,afr->fr", numbers, landed)
                mean_ssb[:, part] += ssb[-1]
                under[:, part] += ssb[-1] < limit
            np.multiply(numbers[:-1], surviving[:-1], out=older[1:])
            if fishery.plus_group:
                older[-1] += numbers[-1] * surviving[-1]
            numbers, older = older, numbers
    years = len(noise) - SETTLING_YEARS
    return LongTerm(f, catch / years, mean_ssb / years, under.mean(axis=1) / years)
