"""Fisheries aged by size class: two small ones for JAGS, and one that keeps none of the model's assumptions on size."""

from dataclasses import replace
from itertools import product

import numpy as np

from xlfish.methods.market import Cells, Landings, Market, Samples, Settings
from xlfish.methods.market.simulate import aged_by_class, cod_like, counted_at_length

SMALL = {"boats": 18, "fish": 30, "years": 1, "seasons": 1, "gears": 2, "areas": 3}


def with_samples(market, **columns):
    return replace(market, samples=replace(market.samples, **columns))


def small_sets():
    """By length: misread ages, counts, boats with no ages, no weights or no lengths, and aged fish with no size."""
    by_weight = aged_by_class(cod_like(11, **SMALL)[0], 2, 1.5, "weight")
    whole = cod_like(12, **SMALL, misread=0.15, length_class=2)[0]
    by_length = counted_at_length(aged_by_class(whole, 2, 10))
    rows = by_length.samples
    rows = replace(
        rows,
        age=np.where(rows.boat == "B0002", np.nan, rows.age),
        weight=np.where(np.isin(rows.boat, ["B0003", "B0012", "B0017"]), np.nan, rows.weight),
    )
    other = whole.samples[np.isin(whole.samples.boat, ["B0005", "B0014"])]
    is_first, turn = other.boat == "B0005", np.arange(len(other.boat))
    other = replace(
        other,
        age=np.where(is_first & (turn % 3 > 0), np.nan, other.age),
        weight=np.where(is_first, other.weight, np.nan),
        length=other.length * np.nan,
    )
    rows = rows[~np.isin(rows.boat, other.boat)]
    both = [
        np.concatenate([getattr(one, name) for one in (rows, other)]) for name in ("age", "weight", "lengths", "counts")
    ]
    samples = Samples(np.append(rows.boat, other.boat), rows.cells + other.cells, *both)
    settings = Settings(ages=(4, 8))
    return {"weight": (by_weight, settings), "length": (replace(whole, samples=samples), settings)}


def bertalanffy(seed, boats=120, fish=80, sexes=0.0):
    """Every fish aged, measured and weighed; and the true totals, years by the default groups.

    Ages run from 1 to 22. Length is normal about a curve that levels off, with an SD that is not in proportion. Fish
    grow through the year, year classes differ in growth, and old fish are fat for their length. The two sexes'
    lengths lie a share `sexes` above and below the curve.
    """
    random, ages, groups = np.random.default_rng(seed), np.arange(1, 23), Settings().groups
    year, season, gear = np.array(list(product(range(2), range(2), range(2)))).T
    strength, growth = random.normal(0, 0.4, 24), random.normal(0, 0.015, 24)
    cohort = ages - year[:, None] + 1
    logits = -0.42 * ages - np.log1p(np.exp(-1.5 * (ages - 4.5 - gear[:, None]))) + strength[cohort]

    def catch(cell, number):
        boat = np.repeat(np.arange(len(cell)), number)
        odds = np.exp(logits[cell] + random.normal(0, 0.6, (len(cell), len(groups)))[:, groups.of(ages)])
        counts = random.multinomial(number, odds / odds.sum(axis=1, keepdims=True))
        age, at = np.repeat(np.tile(ages, len(cell)), counts.ravel()), cell[boat]
        mean = 120 * (1 - np.exp(-0.14 * (age + 0.25 + season[at] / 2)))
        mean *= np.exp(random.normal(0, 0.03, len(cell))[boat] + growth[cohort[at, age - 1]])
        length = mean * (1 + sexes * random.choice([-1, 1], len(age))) + (2 + 0.04 * mean) * random.normal(
            size=len(age)
        )
        condition = random.normal(0, 0.04, len(cell))[boat] + 0.005 * age + random.normal(0, 0.09, len(age))
        return boat, age, length, 6.5e-6 * length**3.08 * np.exp(condition - 0.05 * season[at])

    landed, truth = random.uniform(1e6, 3e6, len(year)), np.zeros((2, len(groups)))
    for cell in range(len(year)):
        _, age, _, weight = catch(np.full(2500, cell), 16)
        truth[year[cell]] += np.bincount(groups.of(age), minlength=len(groups)) * landed[cell] / weight.sum()
    cell = np.arange(boats) % len(year)
    boat, age, length, weight = catch(cell, fish)
    cells = Cells(2020 + year, np.array(["H1", "H2"])[season], np.array(["trawl", "net"])[gear], np.full(8, "all"))
    samples = Samples(np.char.add("B", boat.astype(str)), cells[cell[boat]], age.astype(float), weight, length // 1)
    return Market(samples, Landings(cells, landed)), truth
