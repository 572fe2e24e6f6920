"""A simulated stock whose selectivity drifts, and whose truth is known."""

from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.population.equations import harvested, one_year_older, selectivity
from xlfish.methods.population.stock import Stock, Survey, within
from xlfish.methods.statespace.settings import Settings

SURVEYS = ("Spring", "Autumn", "Winter", "Summer", "Acoustic", "Inshore")
TIMES = (0.25, 0.8, 0.1, 0.55, 0.4, 0.65)
F_SD, F_CORRELATION, RECRUITMENT_SD, SURVIVAL_SD, CATCH_SD, SURVEY_SD = 0.12, 0.85, 0.35, 0.08, 0.15, 0.3


class Simulated(NamedTuple):
    stock: Stock
    settings: Settings
    numbers: Floats  # the truth
    fishing_mortality: Floats
    summary: dict[str, Floats]  # recruits, ssb and fbar


def drifting(seed: int, years: int = 35, ages: int = 8, surveys: int = 2, drift: float = 1.0) -> Simulated:
    """The last year has surveys, and no catch yet.

    The age at half selection rises by `drift` years from first to last, and F at each age wanders about that.
    """
    random = np.random.RandomState(seed)  # numpy promises that this generator's stream never changes
    age, by_year = np.arange(1, ages + 1), np.ones((years, 1))
    fishing, natural = _fishing(random, years, ages, drift), np.full((years, ages), 0.2)
    total = fishing + natural
    numbers = _numbers(random, total)

    def observed(values: Floats, sd: float) -> Floats:
        noisy = values * np.exp(sd * random.standard_normal(values.shape))
        return np.array([[float(f"{value:.5g}") for value in row] for row in noisy])

    condition = np.exp(0.04 * random.standard_normal((years, 1)))
    weight = np.round(9 * (1 - np.exp(-0.22 * (age + 0.3))) ** 3 * condition, 3)
    catch_weight, maturity = np.round(weight + 0.2, 3), np.round(by_year / (1 + np.exp(1.6 * (3.5 - age))), 2)
    catch = observed(numbers * harvested(fishing, natural), CATCH_SD)[:-1]
    fleets = []
    for number, (name, time) in enumerate(zip(SURVEYS[:surveys], TIMES, strict=False)):
        catchability = 0.002 * (number + 1) / (1 + np.exp(1.5 - np.minimum(age, ages - 2)))
        index = observed(catchability * numbers * np.exp(-time * total), SURVEY_SD)
        index[: years // 5 * (number % 2)], index[:, -1] = np.nan, np.nan
        fleets.append(Survey(name, index, (1, ages - 1), time))
    landings = np.round((catch * catch_weight[:-1]).sum(axis=1))
    calendar = np.arange(2025 - years, 2025)
    stock = Stock(calendar, age, catch, landings, catch_weight, weight, maturity, natural, tuple(fleets))
    fbar_ages = (min(4, ages - 1), min(6, ages))
    summary = {
        "recruits": numbers[:, 0],
        "ssb": (numbers * weight * maturity).sum(axis=1),
        "fbar": fishing[:, within(age, fbar_ages)].mean(axis=1),
    }
    return Simulated(stock, Settings(fbar_ages=fbar_ages), numbers, fishing, summary)


def _wandering(steps: Floats, memory: float) -> Floats:
    """A walk that is drawn back a little each year, so that a long one stays within reason."""
    walk = steps.copy()
    for year in range(1, len(walk)):
        walk[year] += memory * walk[year - 1]
    return walk


def _fishing(random: np.random.RandomState, years: int, ages: int, drift: float) -> Floats:
    """The two oldest ages have one F."""
    states = np.arange(ages - 1)
    root = np.linalg.cholesky(F_CORRELATION ** np.abs(states - states[:, None]))
    walk = _wandering(F_SD * random.standard_normal((years, ages - 1)) @ root.T, 0.95)
    half = 2.2 + drift * np.linspace(0, 1, years)[:, None]
    fishing = 0.45 * selectivity(np.arange(1, ages, dtype=np.float64), half, half + 2.2) * np.exp(walk)
    return np.column_stack([fishing, fishing[:, -1]])


def _numbers(random: np.random.RandomState, total: Floats) -> Floats:
    recruits = 50_000 * np.exp(_wandering(RECRUITMENT_SD * random.standard_normal(len(total)), 0.8))
    numbers = np.empty(total.shape)
    numbers[0] = 50_000 * np.exp(total[0] - np.cumsum(total[0]) + 0.3 * random.standard_normal(total.shape[1]))
    numbers[0, -1] /= -np.expm1(-total[0, -1])
    for year in range(1, len(total)):
        survivors = one_year_older(numbers[year - 1] * np.exp(-total[year - 1]), plus_group=True)
        numbers[year] = survivors * np.exp(SURVIVAL_SD * random.standard_normal(len(survivors)))
        numbers[year, 0] = recruits[year]
    return numbers
