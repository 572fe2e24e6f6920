"""The last year classes, and ICES' rounding."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.simulated import random_stock
from xlfish.methods import stam, statespace
from xlfish.methods.advice.outlook import Assumptions
from xlfish.methods.advice.rounding import ices_round
from xlfish.methods.advice.year_classes import YearClasses, drawn
from xlfish.methods.draws import Draws
from xlfish.methods.stam.advising import outlook_of
from xlfish.methods.statespace.simulate import drifting


@pytest.mark.parametrize(
    ("value", "shown"),
    [(0.35776, "0.36"), (0.202, "0.20"), (0.12665, "0.127"), (584, "580"), (-9.54, "-9.5"), (0.1, "0.100"), (0, "0")],
)
def test_rounding_is_that_of_icesadvice(value, shown):
    assert ices_round(value) == shown


def test_shrunk_replicates_have_the_mean_and_variance_of_both_sources_together():
    random, error = np.random.default_rng(1), 0.6
    past = np.tile(random.normal(5, 0.5, (400, 1)), 20_000)
    logs = np.vstack([past, random.normal(6, error, 20_000)])
    classes = YearClasses(np.exp(logs), np.full(len(logs), error), 0, None, True)
    shrunk = logs[-1] + np.log(classes.factors(drawn(classes.usual, Draws(3), 1)))[0]
    precision = 1 / error**2 + 1 / past.var()
    assert shrunk.mean() == pytest.approx((6 / error**2 + past.mean() / past.var()) / precision, abs=0.01)
    assert shrunk.var() == pytest.approx(1 / precision, rel=0.04)


@pytest.mark.parametrize("few", [1, 3, 10, 14])
def test_a_few_year_classes_give_the_draws_their_mean_and_ten_their_spread(few):
    logs = np.random.default_rng(few).normal(5, 0.8, (20, 1))
    classes = YearClasses(np.tile(np.exp(logs), 20_000), np.full(20, 0.1), 0, few, False)
    found = np.log(drawn(classes.possible, Draws(3), 1))
    assert [found.mean(), found.std()] == pytest.approx([logs[-few:].mean(), logs[-max(few, 10) :].std()], abs=0.02)


def test_the_shrinking_does_not_depend_on_the_scale_of_sigma_and_rho():
    stock, settings, _ = random_stock(1)
    wide = (
        replace(stock, sigma=3 * stock.sigma, rho=3 * stock.rho),
        replace(settings, yield_weight=settings.yield_weight / 9),
    )
    one, other = (
        outlook_of(stam.fit(*given), Assumptions(shrink_recruits=True)) for given in ((stock, settings), wide)
    )
    assert 0 < one.year_classes.weights[0, 0] < 1
    assert_allclose(one.numbers, other.numbers, rtol=1e-5)


@pytest.mark.parametrize("seed", [0, 1])
def test_each_class_that_no_data_have_seen_is_drawn_from_those_that_were(seed):
    """Nothing sees the two youngest ages. One stock has a survey after its last catch, and the other does not."""
    stock, settings, _ = random_stock(seed)
    hidden = np.where(np.arange(len(stock.ages)) < 2, np.nan, 1)
    surveys = tuple(replace(one, index=one.index * hidden) for one in stock.surveys)
    fit = stam.fit(replace(stock, catch=stock.catch * hidden, surveys=surveys), settings)
    start = outlook_of(fit, Assumptions(recruit_years=5), np.tile(fit.parameters, (200, 1)))
    seen, unseen = fit.summary["recruits"][:-2][-10:], 2 + (len(stock.years) == len(stock.catch))
    seen = seen * np.exp(np.log(seen[-5:]).mean() - np.log(seen).mean())
    surviving = np.exp(-stock.natural_mortality[-1 if unseen == 3 else -2, 0])
    assert_allclose(np.unique(start.numbers[0].round(6)), np.sort(seen))
    assert_allclose(np.unique(start.numbers[1].round(6)), np.sort(seen) * surviving)
    assert (np.ptp(start.numbers, axis=1) > 1e-6).tolist() == [age < unseen for age in range(len(stock.ages))]


def test_the_state_space_models_own_draws_of_an_unseen_class_stand():
    stock, settings, *_ = drifting(1, years=20, ages=5)
    is_hidden = (stock.years[:, None] == stock.years[-1]) & (stock.ages == stock.ages[0])
    surveys = tuple(replace(one, index=np.where(is_hidden, np.nan, one.index)) for one in stock.surveys)
    fit = statespace.fit(replace(stock, surveys=surveys), settings)
    start = statespace.outlook_of(fit, Assumptions(), 1000)
    assert len(start.usual_recruits) == len(stock.years) - 1
    assert np.log(start.numbers[0]).std() == pytest.approx(fit.summary_se_log["recruits"][-1], rel=0.08)
    assert np.median(start.numbers[0]) == pytest.approx(fit.summary["recruits"][-1], rel=0.08)
