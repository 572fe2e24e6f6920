"""Simulated fisheries, whose truth is known."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.market.data.domains import Domains, domains_of
from xlfish.methods.market.data.settings import CONVENTIONS, Settings
from xlfish.methods.market.data.tables import AgeError, Cells, Landings, Market, Samples
from xlfish.methods.market.model.bases import adjacency, car_root
from xlfish.methods.market.model.population import SIGMAS, Ages, Population, choose
from xlfish.methods.market.model.quadrature import rules
from xlfish.methods.market.model.resampling import places_in_class
from xlfish.report import XlfishError

GEARS = ("gillnet", "longline", "trawl", "seine", "handline")
FIRST_YEAR = 1996
TRUE_SIGMAS = (0.7, 0.5, 0.25, 0.12, 0.2)
USUAL_PROPORTIONS = (0.02, 0.08, 0.19, 0.25, 0.2, 0.12, 0.07, 0.04, 0.03)
AGE_SHARES = (0.2, 0.8, 1, 1, 1, 1, 1, 1, 1, 0.5, 0.25, 0.15, 0.1)  # ages 2 to 14, each of its group
USUAL_LINE = (1.25, 1.7)  # ln kg at age 7.4, and the slope on ln age
TRUE_NODES = 8192
WEIGHT_AT_LENGTH = (0.01, 3.0)  # grams = a cm^b, on average
CONDITION_SIGMAS = (0.04, 0.09)  # of ln weight at length: between boats, and between a boat's fish


@dataclass(frozen=True)
class Truth:
    """For the default age groups. The tables are by convention, and domains by groups as in a fit's catch."""

    domains: Domains
    number: Mapping[str, Floats]  # fish
    mean_weight: Mapping[str, Floats]  # kg
    sigmas: Mapping[str, float]


def cod_like(
    seed: int,
    boats: int = 120,
    fish: int = 50,
    years: int = 2,
    seasons: int = 4,
    gears: int = 3,
    areas: int = 8,
    misread: float = 0.0,
    length_class: float | None = None,
) -> tuple[Market, Truth]:
    """An invented fishery. Its areas lie in two rows, and the last of several is never sampled.

    Boats fall in the other cells in proportion to landings. A share `misread` of ages is read a year out.
    With a `length_class` the fish also have lengths, floored to that many cm.
    """
    if min(boats, fish, years, seasons, gears, areas) < 1 or gears > len(GEARS) or not 0 <= misread < 1:
        raise XlfishError(f"Simulate one or more of everything, up to {len(GEARS)} gears, and misread under 1.")
    random = np.random.RandomState(seed)  # numpy promises that this generator's stream never changes
    names = [f"A{area + 1:02}" for area in range(areas)]
    quarters = [f"Q{at + 1}" for at in range(seasons)]
    levels = [np.array(level) for level in (range(FIRST_YEAR, FIRST_YEAR + years), quarters, GEARS[:gears], names)]
    at = np.array(list(product(*(range(len(level)) for level in levels)))).T
    cells = Cells(*(level[index] for level, index in zip(levels, at, strict=True)))
    pairs = tuple(
        (names[one], names[other])
        for one, other in product(range(areas), repeat=2)
        if abs(one // 2 - other // 2) + abs(one % 2 - other % 2) == 1
    )

    def effects(sd: float, rows: int, factors: int = 3) -> Floats:
        drawn = [sd * random.standard_normal((rows, len(level))) for level in levels[:factors]]
        return np.asarray(sum((each - each.mean(axis=1)[:, None])[:, at[factor]] for factor, each in enumerate(drawn)))

    groups = Settings().groups
    area = TRUE_SIGMAS[1] * random.standard_normal((len(groups), areas)) @ car_root(adjacency(names, pairs), 1)
    logits = np.log(USUAL_PROPORTIONS)[:, None] + effects(0.35, len(groups)) + area[:, at[3]]
    lines = np.array(USUAL_LINE)[:, None] + effects(0.08, 2)
    ages = Ages(np.arange(2, 15), groups.of(np.arange(2, 15)), np.array(AGE_SHARES), 0.0)
    population = Population(ages, logits[None], lines[None], np.array([TRUE_SIGMAS]))
    landed = np.round(4e5 * np.exp(effects(0.4, 1, 4)[0] + 0.5 * random.standard_normal(len(cells))))

    visited = landed * (at[3] < max(areas - 1, 1))
    cell = np.sort(random.choice(len(cells), boats, p=visited / visited.sum()))
    boat, age, weight = population.sample(cell, np.full(boats, fish), random)
    error = _a_year_out(ages, misread) if misread else None
    read = ages.values[age if error is None else choose(error.probability[age].T, random)]
    codes = np.array([f"B{number + 1:04}" for number in range(boats)])
    length = None
    if length_class:
        a, b = WEIGHT_AT_LENGTH
        length = (1000 * weight / a) ** (1 / b) // length_class * length_class
        of_boat, of_fish = (sd * random.standard_normal(len(boat)) - sd**2 / 2 for sd in CONDITION_SIGMAS)
        weight = weight * np.exp(of_boat[boat] + of_fish)
    samples = Samples(codes[boat], cells[cell[boat]], read.astype(float), np.round(weight, 3), length)
    return Market(samples, Landings(cells, landed), pairs, error), _truth(population, cells, landed)


def aged_by_class(market: Market, most: int, width: float, by: str = "length", seed: int = 0) -> Market:
    """With ages kept for at most `most` fish, taken at random, in each class of `width` cm or kg of each boat."""
    samples = market.samples
    size_class = np.nan_to_num((samples.lengths if by == "length" else samples.weight) // width, nan=-1)
    boat = np.unique(samples.boat, return_inverse=True)[1]
    kept = places_in_class(boat, size_class, np.random.RandomState(seed)) < most
    return replace(market, samples=replace(samples, age=np.where(kept, samples.age, np.nan)))


def counted_at_length(market: Market) -> Market:
    """With the unaged fish not weighed, and given as a count at each length of each boat."""
    samples = market.samples
    unaged, boat = np.isnan(samples.age), np.unique(samples.boat, return_inverse=True)[1]
    keys = np.column_stack([boat, np.where(unaged, -1, np.arange(len(boat))), np.nan_to_num(samples.lengths)])
    _, first, row = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    rows = replace(samples, weight=np.where(unaged, np.nan, samples.weight))[first]
    return replace(market, samples=replace(rows, count=np.bincount(row.ravel(), samples.counts).astype(float)))


def _a_year_out(ages: Ages, share: float) -> AgeError:
    wrong = share / 2 * (np.abs(ages.values[:, None] - ages.values) == 1)
    return AgeError(ages.values, wrong + np.diag(1 - wrong.sum(axis=1)))


def _truth(population: Population, cells: Cells, landed: Floats) -> Truth:
    order, _ = cells.classes()
    domains, members = domains_of(cells[order])
    numbers, weights = {}, {}
    for convention in CONVENTIONS:
        per_kg, weight = population.raised(convention, rules(len(USUAL_PROPORTIONS), TRUE_NODES, 1))
        number = (per_kg[0] * landed).T[order]
        numbers[convention] = members.total(number)
        weights[convention] = members.total(number * weight[0].T[order]) / numbers[convention]
    return Truth(domains, numbers, weights, dict(zip(SIGMAS, TRUE_SIGMAS, strict=True)))
