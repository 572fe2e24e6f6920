"""The catch and the surveys in one form, and whether they are enough for the model and not too much."""

from typing import NamedTuple

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.methods.population.stock import FEWEST_AGES, MOST_SURVEYS, MOST_YEARS, Stock, within
from xlfish.methods.statespace.settings import CATCH, Settings
from xlfish.report import XlfishError

FEWEST_YEARS, MOST_AGES, MOST_OBSERVATIONS = 5, 40, 40_000


class Fleet(NamedTuple):
    """Tables have the shape of its data: years by ages, or by one column for an index."""

    name: str
    measures: str  # catch, numbers, or one of INDEX_MEASURES
    observed: Floats
    used: Flags
    ln_spread: Floats  # what the weights add to ln sd
    has_variance: Flags  # it is given, and not estimated
    ages: Flags  # those that it sees
    pools: Flags  # the cells that include all older fish
    time: float

    @property
    def is_by_age(self) -> bool:
        return self.measures in (CATCH, "numbers")


def fleets_of(stock: Stock, settings: Settings) -> list[Fleet]:
    """Zero is missing, as it has no logarithm. So is a catch at an age with no F, and what has no weight."""

    def fleet(name: str, measures: str, table: Floats, ages: Flags, pools: Flags, time: float, weight: float) -> Fleet:
        weights = settings.weights.get(name, np.full(table.shape, np.nan))
        has_variance = ~np.isnan(weights) & (name in settings.weights_as_variances)
        used = (table > 0) & (weight > 0) & (ages if measures in (CATCH, "numbers") else True)
        if np.any(used & has_variance & (weights == 0)):
            raise XlfishError(f"{name} has an observation whose variance is given as 0. Give one above 0.")
        ln_weights = np.log(np.where(weights > 0, weights, 1))
        ln_spread = (np.where(has_variance, ln_weights, -ln_weights) - np.log(weight or 1)) / 2
        return Fleet(name, measures, table, used & (weights != 0), ln_spread, has_variance, ages, pools, time)

    fished = np.array([bool(label) for label in settings.f_states or ()])
    fleets = [fleet(CATCH, CATCH, stock.catch, fished, stock.ages == stock.plus_ages[:, None], 0, 1)]
    for one in stock.surveys:
        plus_age = one.ages[1] if one.plus_age is None and one.name in settings.plus_surveys else one.plus_age
        pools = np.broadcast_to(stock.ages == plus_age, stock.maturity.shape)
        measures = settings.index_measures.get(one.name, one.measures)
        fleets.append(fleet(one.name, measures, one.index, within(stock.ages, one.ages), pools, one.time, one.weight))
    _check_amount(stock, fleets)
    return fleets


def _check_amount(stock: Stock, fleets: list[Fleet]) -> None:
    for what, found, fewest, most in (
        ("years", len(stock.years), FEWEST_YEARS, MOST_YEARS),
        ("ages", len(stock.ages), FEWEST_AGES, MOST_AGES),
        ("surveys", len(stock.surveys), 0, MOST_SURVEYS),
        ("observations", sum(int(fleet.used.sum()) for fleet in fleets), 0, MOST_OBSERVATIONS),
    ):
        if not fewest <= found <= most:
            limit = f"needs at least {fewest}" if found < fewest else f"takes at most {most:,}"
            raise XlfishError(f"The state-space model {limit} {what}, and this stock has {found:,}.")
    if not fleets[0].used.any():
        raise XlfishError("There is no catch above zero at any age that has an F state. Enter the catch at age.")
    if not any(fleet.used.any() for fleet in fleets[1:]):
        raise XlfishError(
            "There is no survey index in use. Catches alone cannot tell a large, lightly fished stock from a "
            "small, heavily fished one: add a survey."
        )


def cohorts_seen(stock: Stock, fleets: list[Fleet], has_plus_group: bool) -> Flags:
    """By cohort, from the oldest of the first year to the last recruits: it is observed apart from all others."""
    years, ages = stock.maturity.shape
    seen = np.zeros(years + ages - 1, dtype=bool)
    for fleet in fleets:
        if fleet.is_by_age:
            year, age = np.nonzero(fleet.used)
            is_alone = np.where(age < ages - 1, ~fleet.pools[year, age], (year == 0) | (not has_plus_group))
            seen[(year - age + ages - 1)[is_alone]] = True
    return seen
