from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.market import BRIEF, small_market
from xlfish.methods import market
from xlfish.methods.market.simulate import cod_like
from xlfish.report import Report, XlfishError

FISHERY, _ = cod_like(4, boats=40, fish=30, years=1, seasons=1, gears=2, areas=1)
SETTINGS = market.Settings(ages=(4, 8))


@pytest.fixture(scope="module")
def fit():
    return market.fit(FISHERY, SETTINGS, workers=1)


def plans(*efforts):
    return market.proportional_plans(FISHERY.landings, 1996, efforts)


@pytest.mark.slow
def test_precision_follows_effort(fit):
    found = market.design(fit, plans((40, 30), (160, 30), (40, 120)), 4, workers=1)
    assert (found.boats.tolist(), found.fish.tolist()) == ([40, 160, 40], [1200, 4800, 4800])
    same, more_boats, more_fish = found.cv.mean(axis=1)
    assert same == pytest.approx((fit.catch.number.sd / fit.catch.number.mean)[0].mean(), 0.15)
    assert more_boats == pytest.approx(same / 2, 0.15)
    assert more_boats < more_fish < same
    assert 0.6 < (found.error / found.cv).mean() < 1.4
    assert all(check.passed for check in found.checks)


@pytest.mark.slow
def test_a_plan_that_misses_a_gear_is_flagged_and_workers_change_nothing(fit):
    report, lopsided = Report(), replace(plans((10, 10)), boats=np.array([10, 0]))
    found = market.design(fit, lopsided, 2, report=report, workers=1)
    assert found.on_prior.tolist() == [True]
    assert not found.checks[1].passed
    assert [message.place for message in report.messages] == ["plans[0].name"]
    assert_array_equal(market.design(fit, lopsided, 2, workers=2).cv, found.cv)


@pytest.mark.slow
def test_each_year_of_a_plan_has_a_row_and_ages_are_misread_as_in_the_fit():
    fishery, _ = cod_like(1, boats=30, fish=30, seasons=1, gears=1, areas=1, misread=0.2)
    fit = market.fit(fishery, market.Settings(ages=(5, 7), target_ess=100, target_rhat=1.05), workers=1)
    uneven = market.Plans(np.array(["uneven"] * 2), fishery.landings.cells, np.array([8, 72]), np.array([30, 30]))
    found = market.design(fit, uneven, 2, workers=1)
    assert (found.year.tolist(), found.boats.tolist()) == ([1996, 1997], [8, 72])
    assert_allclose(found.cv[0].mean() / found.cv[1].mean(), 3, 0.25)


@given(st.integers(2, 500))
def test_proportional_plans_use_every_boat_and_follow_the_landings(boats):
    landings = small_market().landings
    found = market.proportional_plans(landings, 1997, [(boats, 10)])
    weight = landings.weight * (landings.cells.year == 1997)
    assert found.boats.sum() == boats
    fair = boats * weight[landings.cells.gear == "gillnet"].sum() / weight.sum()
    assert abs(found.boats[found.cells.gear == "gillnet"].sum() - fair) <= 0.5


@pytest.mark.parametrize(
    ("change", "place", "words"),
    [
        ({"boats": np.array([5, 2.5])}, "plans[1].boats", "whole number"),
        ({"fish": np.array([np.nan, 5])}, "plans[0].fish", "whole number"),
        ({"boats": np.array([1, 0])}, "plans[0].boats", "from 2 to"),
        ({"name": np.array(["a", ""])}, "plans[1].name", "no name"),
        ({"cells": FISHERY.landings.cells[np.array([1, 1])]}, "plans[1].name", "Keep one row"),
        (
            {"cells": replace(FISHERY.landings.cells, gear=np.array(["gillnet", "longlin"]))},
            "plans[1].gear",
            "longline?",
        ),
    ],
)
def test_bad_plans(fit, change, place, words):
    with pytest.raises(XlfishError) as raised:
        market.design(fit, replace(plans((10, 10)), **change))
    assert raised.value.place == place
    assert words in str(raised.value)


def test_a_fit_that_reached_its_cap_is_refused():
    with pytest.raises(XlfishError, match="has not converged"):
        market.design(market.fit(FISHERY, BRIEF, workers=1), plans((10, 10)))
