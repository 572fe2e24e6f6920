"""Where an assessment leaves the stock: the start of every prediction."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.methods.advice.fishery import Fishery
from xlfish.methods.population.stock import AgeRange, Stock, within

RECENT_YEARS = 20


@dataclass(frozen=True)
class Assessment:
    """What advice needs to know of a model besides its numbers and F."""

    stock: Stock
    plus_group: bool
    fbar_ages: AgeRange
    biomass_age: int
    has_recruits: Flags  # by year: the data determine that year's recruits
    ssb_error: float  # the standard error of the last ln SSB


class Population(NamedTuple):
    """Each is ages by years by draws."""

    numbers: Floats  # on 1 January
    fishing_mortality: Floats

    def ssb(self, stock: Stock) -> Floats:
        weight = stock.stock_weight * stock.maturity * np.exp(-stock.m_before_spawning * stock.natural_mortality)
        spawners = self.numbers
        if np.any(stock.f_before_spawning):
            share = np.broadcast_to(stock.f_before_spawning, weight.shape).T[:, :, None]
            spawners = spawners * np.exp(-share * self.fishing_mortality)
        return np.asarray(np.einsum("ya,ayr->yr", weight, spawners))


@dataclass(frozen=True)
class Assumptions:
    mean_years: int = 3  # the latest years, whose weights, maturity and M stand for the future
    recruit_years: int | None = None  # the latest year classes, whose geometric mean stands for unseen ones
    current_f: float | None = None  # in the assessment year. With no catch either, the last year's F
    current_catch: float | None = None


@dataclass(frozen=True)
class Outlook:
    """The assessment year is the one after the last catch. Arrays by year start at `first_year`."""

    first_year: int
    year: int
    numbers: Floats  # on 1 January of that year
    current: Fishery  # of that year
    future: Fishery
    current_f: Floats
    last_f: Floats
    recruitment_age: int
    recruits: Floats  # years by replicates
    is_estimated: Flags  # by year: the data determine that year's recruits
    ssb: Floats
    usual_recruits: Floats  # the year classes that stand for unseen ones
    ssb_error: float
    assessment: Assessment
    recent_fishing: Floats  # F at age in the last RECENT_YEARS with a fishery: ages by years by replicates

    @property
    def mean_recruits(self) -> Floats:
        return np.asarray(np.exp(np.log(self.usual_recruits).mean(axis=0)))

    @property
    def current_catch(self) -> Floats:
        return self.current.catch(self.numbers, self.current_f)


def outlook(assessment: Assessment, batches: Iterable[Population], assumptions: Assumptions) -> Outlook:
    """From a model's estimates, or from draws of them. They come in batches, so that few are held at once."""
    stock = assessment.stock
    last, has_own_year = len(stock.catch) - 1, len(stock.years) > len(stock.catch)
    recent = np.flatnonzero(~stock.closed)[-RECENT_YEARS:]
    parts = [
        (one.numbers[:, -1].copy(), one.fishing_mortality[:, recent], one.numbers[0].copy(), one.ssb(stock))
        for one in batches
    ]
    numbers, recent_fishing, recruits, ssb = (np.concatenate(part, axis=-1) for part in zip(*parts, strict=True))
    fishing = recent_fishing[:, -1]  # a fishery that opens again selects as it did before it closed
    mean_f = fishing[within(stock.ages, assessment.fbar_ages)].mean(axis=0)
    last_f = mean_f if recent[-1] == last else np.zeros_like(mean_f)
    selectivity, in_biomass = fishing / mean_f, stock.ages >= assessment.biomass_age

    def fishery(years: slice) -> Fishery:
        def mean(table: Floats | float) -> Floats:
            return np.asarray(np.broadcast_to(table, stock.maturity.shape)[years].mean(axis=0)[:, None])

        weights = (stock.natural_mortality, stock.catch_weight, stock.catch_weight * in_biomass)
        natural_mortality, catch_weight, biomass_weight = map(mean, weights)
        spawning = (
            mean(stock.stock_weight) * mean(stock.maturity),
            mean(stock.f_before_spawning),
            mean(stock.m_before_spawning),
        )
        return Fishery(selectivity, natural_mortality, catch_weight, biomass_weight, *spawning, assessment.plus_group)

    future, latest = fishery(slice(-assumptions.mean_years, None)), fishery(slice(-1, None))
    usual = recruits[-(assumptions.recruit_years or len(recruits)) :]
    if not has_own_year:
        numbers = latest.next_year(numbers, last_f, np.exp(np.log(usual).mean(axis=0)))
    current = latest if has_own_year else future
    current_f = last_f if assumptions.current_f is None else np.full_like(last_f, assumptions.current_f)
    if assumptions.current_catch is not None:
        current_f = current.f_for(numbers, assumptions.current_catch)
    return Outlook(
        int(stock.years[0]),
        int(stock.years[last]) + 1,
        numbers,
        current,
        future,
        current_f,
        last_f,
        int(stock.ages[0]),
        recruits,
        assessment.has_recruits,
        ssb,
        usual,
        assessment.ssb_error,
        assessment,
        recent_fishing,
    )
