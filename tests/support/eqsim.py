"""The runs of EqSim itself, and the stocks that they were made on."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.support.stocks import DATA
from xlfish.methods.advice.resampling import YearClasses
from xlfish.methods.advice.variability import RecentYears

STOCKS = ("faroe_cod", "north_sea_cod")


def path(name):
    if not (found := DATA / "advice" / "reference" / name).is_file():
        pytest.skip(f"no data at {found}; set XLFISH_DATA")
    return found


def table(stock, what):
    return pd.read_csv(path(f"{stock}_{what}.csv"))


def reference(stock):
    return json.loads(path(f"{stock}_eqsim.json").read_text())


def inputs(stock):
    """The last ten years, and the year classes."""
    rows, (first, last) = pd.read_csv(path(f"{stock}.csv")), reference(stock)["settings"]["fbar_ages"]
    wide, lag = rows.pivot(index="age", columns="year"), int(rows.age.min())
    spawning = wide.stock_weight * wide.maturity
    tables = (wide.f / wide.f.loc[first:last].mean(), wide.m, wide.catch_weight, spawning)
    none, ssb = np.zeros((len(wide), 1)), (wide.n * spawning).sum()[:-lag]
    recent = RecentYears(*(np.array(one.to_numpy()[:, -10:], order="C") for one in tables), none, none, lag)
    return recent, YearClasses(ssb.index.to_numpy(), ssb.to_numpy(), wide.n.loc[lag].to_numpy()[lag:])


def assert_near_eqsim(points, stock, curves="three_curves"):
    """Within the tolerances that its Monte Carlo error allows."""
    found = reference(stock)
    expected = found[curves]["eqsim_mean"]
    assert points["fmsy_free"] == pytest.approx(expected["fmsy"], abs=0.03)
    assert points["fmsy"] == points["fmsy_free"]
    assert points["fmsy_lower"] == pytest.approx(expected["fmsy_lower"], abs=0.02)
    assert points["fmsy_upper"] == pytest.approx(expected["fmsy_upper"], abs=0.02)
    assert points["fp05"] == pytest.approx(expected["fp05_rule"], abs=0.02)
    assert points["flim"] == pytest.approx(found["segmented_at_blim"]["eqsim_mean"]["flim"], abs=0.02)


def invented(lag=1, spawns_late=False, selectivity_changes=False, plus_group=True, pace=1.0, sigma=0.4, corner=0.6):
    """A stock whose recruits follow a hockey stick. A higher `pace` needs a higher mean F for the same fishing.

    The break is at `corner` times the SSB that a mean F of 0.4 `pace` leaves.
    """
    random, age = np.random.default_rng(5), np.arange(1.0, 9)[:, None]

    def varied(table, years=6):
        return table * random.uniform(0.85, 1.15, (len(age), years))

    middle = random.uniform(1.5, 4, 4) if selectivity_changes else np.full(4, 1.5)
    selectivity, m, weight = 1 / (1 + np.exp(2 * (middle - age))), varied(0.25), 6 * (1 - np.exp(-0.3 * age)) ** 3
    shares = random.uniform(0.2, 0.7, (2, len(age), 1)) * spawns_late
    spawning = varied(weight * np.minimum(age / 4, 1))
    recent = RecentYears(selectivity / pace, m, varied(weight), spawning, *shares, lag, plus_group)
    z = 0.4 * selectivity.mean(axis=1) + 0.25
    usual = 1000 * np.exp(z - z.cumsum()) @ spawning.mean(axis=1)
    ssb = usual * random.uniform(0.25, 1.6, 40)
    recruits = 1000 * np.minimum(ssb / (corner * usual), 1) * np.exp(sigma * random.normal(size=40))
    return recent, YearClasses(np.arange(1980, 2020), ssb, recruits)
