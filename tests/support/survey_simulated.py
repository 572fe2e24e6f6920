"""Trawl surveys whose true index is known."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from xlfish.methods import survey
from xlfish.report import Report

SETTINGS = survey.Settings(ages=(1, 3))
MEAN_LENGTH, LENGTH_SD = np.array([20.0, 32.0, 44.0]), 4.0  # cm


@dataclass(frozen=True)
class Simulation:
    hauls: survey.Hauls
    lengths: survey.Lengths
    fish: survey.Fish
    numbers: np.ndarray  # the true ones: hauls by ages
    strength: np.ndarray  # years by ages; the true index is proportional to it
    habitat: Callable  # of a grid: points by ages, the mean catch of a reference haul at a strength of 1

    def true_index(self, grid):
        return self.strength * self.habitat(grid).sum(axis=0)

    def select(self, settings=SETTINGS, report=None, **tables):
        own = replace(self, **tables)
        return survey.select(own.hauls, own.lengths, own.fish, settings, report or Report())


def simulate(seed=1, years=6, hauls_a_year=60, aged_share=0.25):
    random, size = np.random.default_rng(seed), years * hauls_a_year
    year = np.repeat(np.arange(years), hauls_a_year)
    longitude, latitude = random.uniform(0, 4, size), random.uniform(55, 57, size)
    depth, duration = random.uniform(20, 120, size).round(), random.choice([20.0, 30.0, 40.0], size)
    recruits = random.normal(0, 0.6, years + 2)
    strength = np.exp(np.column_stack([recruits[2 - age : years + 2 - age] - 0.4 * age for age in range(3)]))
    local = _local(longitude, depth) * duration / 30
    present = random.random((size, 3)) < 0.75
    numbers = random.poisson(present * 20 * strength[year] * local[:, None] * random.gamma(4, 1 / 4, (size, 3)))
    names = np.array([f"haul {row:05}" for row in range(size)])
    haul, age = np.divmod(np.repeat(np.arange(numbers.size), numbers.ravel()), 3)
    length = np.maximum(random.normal(MEAN_LENGTH[age], LENGTH_SD), 3)
    aged = random.random(len(age)) < aged_share * length / 40  # stratified: long fish are favoured
    hauls = {
        "haul": names, "year": 2001 + year, "ship": random.choice(["A", "B", "C"], size), "longitude": longitude,
        "latitude": latitude, "depth": depth, "hour": random.uniform(0, 24, size), "duration": duration,
    }  # fmt: skip
    lengths = {"haul": names[haul], "length_mm": 10 * np.floor(length), "number": np.ones(len(haul))}
    fish = {name: lengths[name][aged] for name in ("haul", "length_mm")} | {
        "age": age[aged] + 1,
        "weight": 0.01 * length[aged] ** 3 * random.lognormal(0, 0.05, aged.sum()),
    }
    tables = survey.Hauls.from_columns(hauls), survey.Lengths.from_columns(lengths), survey.Fish.from_columns(fish)
    return Simulation(
        *tables, numbers.astype(float), strength, lambda grid: 0.75 * 20 * _local(grid.longitude, grid.depth)[:, None]
    )


def _local(longitude, depth):
    return np.exp(0.6 * np.sin(1.5 * longitude) - ((depth - 70) / 50) ** 2)


def patchy(seed=1, years=6, hauls_a_year=60):
    """A harder survey. Ages live apart and overlap more in length, a haul's luck is shared by its ages, ships and
    hours differ, and one fish is aged in each 5 cm of a haul."""
    random, size = np.random.default_rng(seed), years * hauls_a_year
    year = np.repeat(np.arange(years), hauls_a_year)
    longitude, latitude = random.uniform(0, 4, size), random.uniform(55, 57, size)
    depth, duration = (30 * (latitude - 54) + random.uniform(0, 40, size)).round(), random.choice([20.0, 30, 30], size)
    hour, ship = random.uniform(0, 24, size), random.integers(0, 5, size)
    recruits = random.normal(0, 0.6, years + 2)
    strength = np.exp(np.column_stack([recruits[2 - age : years + 2 - age] - 0.6 * age for age in range(3)]))
    effort = duration / 30 * np.exp(-0.2 * (1 + np.cos(hour * np.pi / 12)) + random.normal(0, 0.1, 5)[ship])
    chance, mean = _living(longitude, depth)
    present = random.random((size, 1)) < chance
    luck = random.gamma(2, 1 / 2, (size, 1)) * random.gamma(4, 1 / 4, (size, 3))
    numbers = random.poisson(present * mean * strength[year] * effort[:, None] * luck)
    names = np.array([f"haul {row:05}" for row in range(size)])
    haul, age = np.divmod(np.repeat(np.arange(numbers.size), numbers.ravel()), 3)
    length = np.maximum(random.normal(np.array([22.0, 32, 40])[age], 4.5), 3).astype(int)
    order = random.permutation(len(length))
    aged = order[np.unique((100 * haul + length // 5)[order], return_index=True)[1]]
    cells, counts = np.unique(1000 * haul + length, return_counts=True)
    hauls = {
        "haul": names, "year": 2001 + year, "ship": np.array(list("ABCDE"))[ship], "longitude": longitude,
        "latitude": latitude, "depth": depth, "hour": hour, "duration": duration,
    }  # fmt: skip
    lengths = {"haul": names[cells // 1000], "length_mm": 10 * (cells % 1000), "number": counts}
    fish = {"haul": names[haul[aged]], "length_mm": 10 * length[aged], "age": age[aged] + 1}
    tables = survey.Hauls.from_columns(hauls), survey.Lengths.from_columns(lengths), survey.Fish.from_columns(fish)
    return Simulation(
        *tables, numbers.astype(float), strength, lambda grid: np.multiply(*_living(grid.longitude, grid.depth))
    )


def _living(longitude, depth):
    """By age: the chance of presence, and the mean where present."""
    age = np.arange(3)
    suits = np.exp(-(((longitude[:, None] - 1 - age) / 1.2) ** 2)) - ((depth[:, None] - 55 - 15 * age) / 50) ** 2
    return 1 / (1 + np.exp(-1 - 1.5 * suits)), 25 * np.exp(suits)


def catches_in_grams():
    """Hauls and their Tweedie catches, with the power 1.6. The generator is the one that numpy never changes."""
    random, size = np.random.RandomState(1), 900
    year, ship = np.repeat(np.arange(6), size // 6), random.randint(0, 4, size)
    longitude, latitude, hour = (random.uniform(*span, size).round(3) for span in ((0, 10), (55, 57.5), (0, 24)))
    depth, duration = random.uniform(20, 120, size).round(), random.choice([20.0, 30.0], size)
    bobbins = random.random_sample(size) < 0.3
    effects = random.normal(0, 0.5, 6)[year] + 0.3 * ship - 0.4 * bobbins + 0.4 * np.cos(hour * np.pi / 12)
    mean = 2e4 * duration / 30 * _local(longitude / 2 + year / 5, depth) * np.exp(effects + np.sin(2 * latitude))
    grams = random.gamma(random.poisson(mean**0.4 / (80 * 0.4)) * 0.4 / 0.6, 80 * 0.6 * mean**0.6)
    hauls = {
        "haul": np.arange(1000, 1000 + size), "year": 2001 + year, "ship": np.array(list("ABCD"))[ship],
        "gear": np.where(bobbins, "GOV-B", "GOV"), "longitude": longitude, "latitude": latitude, "depth": depth,
        "hour": hour, "duration": duration,
    }  # fmt: skip
    return survey.Hauls.from_columns(hauls), grams
