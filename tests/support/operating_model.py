"""Stocks simulated with none of the product's code, which keep STAM's assumptions or break them."""

from typing import NamedTuple

import numpy as np

from xlfish.methods.stam import Settings, Stock, Survey


class World(NamedTuple):
    years: int = 20  # of catch; the survey has one more
    ages: int = 8
    f: float = 0.5
    noise: float = 1.0  # times the usual standard deviations
    drift: float = 0.0  # the change in a50 over all the years
    shared: float = 0.0  # the part of a survey's variance that all ages of a year share
    persistence: float = 0.0  # the correlation of that part with the year before's


def simulate(world, seed):
    """Returns the stock with its true sigma and rho, its settings, and the true last SSB and mean F."""
    random, ages, m = np.random.RandomState(seed), np.arange(1, world.ages + 1), 0.2
    ones = np.ones((world.years + 1, world.ages))
    weight, maturity = ones * 0.25 * ages**1.5, ones * np.clip((ages - 1.5) / 4, 0, 1)
    a50 = 3 + world.drift * np.linspace(-0.5, 0.5, world.years)[:, None]
    effort = world.f * np.exp(0.3 * np.cos(np.arange(world.years) / 3) + random.normal(0, 0.1, world.years))
    fishing = effort[:, None] / (1 + 19 ** ((a50 - ages) / 2))
    surviving = np.exp(-fishing - m)

    numbers = [50_000 * np.append(1, np.cumprod(surviving[0, :-1])) * random.lognormal(0, 0.4, world.ages)]
    numbers[0][-1] /= 1 - surviving[0, -1]
    for share in surviving:
        left = numbers[-1] * share
        numbers.append(np.array([50_000 * random.lognormal(0, 0.5), *left[:-2], left[-2:].sum()]))
    numbers = np.array(numbers)
    catch = numbers[:-1] * (1 - surviving) * fishing / (fishing + m)

    edge = np.linspace(-1, 1, world.ages) ** 2
    sigma, rho = world.noise * (0.15 + 0.2 * edge), world.noise * (0.25 + 0.15 * edge)
    effects = [random.normal()]
    for _ in range(world.years):
        effects.append(random.normal(world.persistence * effects[-1], np.sqrt(1 - world.persistence**2)))
    errors = random.normal(np.sqrt(world.shared) * np.array(effects)[:, None] * ones, np.sqrt(1 - world.shared))
    stock = Stock(
        2000 + np.arange(world.years + 1),
        ages,
        catch * random.lognormal(0, sigma, catch.shape),
        (catch * weight[:-1]).sum(axis=1) * random.lognormal(0, 1000**-0.5, world.years),
        weight,
        weight,
        maturity,
        m * ones,
        (Survey("Trawl", 0.002 * numbers * np.exp(rho * errors), (1, world.ages)),),
        sigma,
        rho,
    )
    truth = {"ssb": (numbers * weight * maturity)[-1].sum(), "fbar": fishing[-1, 2:-1].mean()}
    return stock, Settings(plus_group=True, fbar_ages=(3, world.ages - 1)), truth
