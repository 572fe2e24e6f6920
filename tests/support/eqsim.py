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
