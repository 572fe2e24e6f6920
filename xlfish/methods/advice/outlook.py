"""Where an assessment leaves the stock: the start of every prediction."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.methods.advice.fishery import Fishery
from xlfish.methods.advice.year_classes import YearClasses, count_unseen, drawn
from xlfish.methods.draws import Draws
from xlfish.methods.population.stock import AgeRange, Stock, within

RECENT_YEARS = 20
OWN_STREAM = 7_654_321  # added to the seed, which would else repeat the numbers that made the replicates


@dataclass(frozen=True)
class Assessment:
    """What advice needs to know of a model besides its numbers and F."""

    stock: Stock
    plus_group: bool
    fbar_ages: AgeRange
    biomass_age: int
    has_recruits: Flags  # by year: the data determine that year's recruits
    ssb_error: float  # the standard error of the last ln SSB
    recruit_errors: Floats  # those of ln recruits, by year. NaN for an unseen class, unless the model predicts it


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
    shrink_recruits: bool = False  # the last, towards that mean
    keep_unseen: bool = False  # as the model has them, which is what the formulas of older workbooks do


@dataclass(frozen=True)
class Outlook:
    """The assessment year is the one after the last catch. Arrays by year start at `first_year`."""

    first_year: int
    year: int
    numbers: Floats  # on 1 January of that year, with the latest year classes as `year_classes` has them
    current: Fishery  # of that year
    future: Fishery
    current_f: Floats
    last_f: Floats
    recruitment_age: int
    recruits: Floats  # the model's own: years by replicates
    is_estimated: Flags  # by year: the data determine that year's recruits
    ssb: Floats
    usual_recruits: Floats  # the year classes that stand for unseen ones
    ssb_error: float
    assessment: Assessment
    recent_fishing: Floats  # F at age in the last RECENT_YEARS with a fishery: ages by years by replicates
    year_classes: YearClasses

    @property
    def mean_recruits(self) -> Floats:
        return np.asarray(np.exp(np.log(self.usual_recruits).mean(axis=0)))

    @property
    def current_catch(self) -> Floats:
        return self.current.catch(self.numbers, self.current_f)


def outlook(
    assessment: Assessment, batches: Iterable[Population], assumptions: Assumptions, seed: int | None = None
) -> Outlook:
    """From a model's estimates; or with a seed from draws of them, whose unseen year classes are then drawn too.

    They come in batches, so that few are held at once.
    """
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
    unseen = 0 if assumptions.keep_unseen and seed is None else count_unseen(assessment.has_recruits, len(stock.ages))
    classes = YearClasses(
        recruits, assessment.recruit_errors, unseen, assumptions.recruit_years, assumptions.shrink_recruits
    )
    usual = np.tile(np.exp(np.log(classes.usual).mean(axis=0)), (unseen + 2, 1))
    if seed is not None:
        usual = drawn(classes.possible, Draws(seed + OWN_STREAM), len(usual))
    numbers[: unseen + 1] *= classes.factors(usual[:-1])[::-1]
    if not has_own_year:
        numbers = latest.next_year(numbers, last_f, usual[-1])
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
        classes.usual,
        assessment.ssb_error,
        assessment,
        recent_fishing,
        classes,
    )
