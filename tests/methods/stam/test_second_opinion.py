"""The two checks of Run all: Mohn's rho, and the state-space model's second opinion."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.operating_model import World, simulate
from tests.support.simulated import elaborate_stock, irregular_stock
from xlfish.methods import stam
from xlfish.methods.population.diagnostics import judge_rho
from xlfish.methods.stam.second_opinion import judge, second_fit


@pytest.fixture(scope="module")
def both():
    first = stam.fit(*simulate(World(), 1)[:2])
    return first, second_fit(first)


@pytest.mark.parametrize(
    ("m", "ssb", "fbar", "passed"),
    [
        (0.2, 0.19, -0.14, True),
        (0.2, 0.21, 0, False),
        (0.2, -0.16, 0, False),
        (0.2, 0, -0.16, False),
        (0.2, 0.1, np.nan, True),
        (0.2, np.nan, 0, False),
        (0.4, 0.29, -0.21, True),
        (0.4, 0.31, 0, False),
        ([1.5, *[0.25] * 7], 0.25, 0, False),  # the young are no guide to the length of life
    ],
)
def test_the_limits_of_rho_follow_the_length_of_life(both, m, ssb, fbar, passed):
    stock = replace(both[0].stock, natural_mortality=m * np.ones_like(both[0].numbers))
    assert judge_rho(stock, {"ssb": ssb, "fbar": fbar}, "5 peels").passed is passed


@pytest.mark.parametrize("name", ["ssb", "fbar"])
@pytest.mark.parametrize(
    ("ratio", "error", "said"),
    [
        (1.45, 0.5, "models agree"),
        (1.55, 0.5, "by more than half"),
        (1 / 1.55, 0.5, "by more than half"),
        (1.14, 0.05, "models agree"),
        (1.16, 0.05, "beyond their uncertainty"),
    ],
)
def test_how_far_apart_the_models_may_be(both, name, ratio, error, said):
    summary = {key: both[1].summary[key][: len(values)] for key, values in both[0].summary.items()}
    errors = {key: np.full(len(values), error) for key, values in summary.items()}
    first = replace(both[0], summary=summary | {name: ratio * summary[name]}, summary_se_log=errors)
    check = judge(first, replace(both[1], summary_se_log=errors))
    assert said in check.finding
    assert check.passed == (said == "models agree")


@pytest.mark.parametrize(("make", "seed"), [(elaborate_stock, 1), (irregular_stock, 2), (irregular_stock, 3)])
def test_both_models_see_the_same_observations_and_report_the_same_quantities(make, seed):
    stock, settings, _ = make(seed, noise=0.2)
    first_survey, *others = stock.surveys
    stock = replace(stock, surveys=(first_survey, replace(others[0], weight=0), *others[1:]))
    first = stam.fit(stock, replace(settings, survey_ages=(stock.ages[1], stock.ages[-1])))
    second = second_fit(first)
    catch, surveys, _ = first.model.split(first.residuals())
    counts = [np.isfinite(table).sum() for table in second.residuals.values()]
    assert (counts[0], sum(counts[1:])) == (np.isfinite(catch).sum(), np.isfinite(surveys).sum())
    for name in ("biomass", "ssb", "fbar"):
        assert second.summary[name][5] == pytest.approx(first.summary[name][5], rel=0.1)
    assert judge(first, second).passed


def test_a_selectivity_that_still_rises_at_the_oldest_age_is_no_disagreement():
    first = stam.fit(*simulate(World(15, 4, noise=0.3), 0)[:2])
    check = judge(first, second_fit(first))
    assert check.passed
    assert "an F state of its own" in check.finding


@pytest.mark.slow
def test_few_stocks_that_keep_the_assumptions_fail():
    worlds = [World(), World(noise=2), World(f=0.2), World(12, 6)]
    fits = [stam.fit(*simulate(world, seed)[:2]) for world in worlds for seed in range(100, 110)]
    assert np.mean([not judge(fit, second_fit(fit)).passed for fit in fits]) <= 0.1
