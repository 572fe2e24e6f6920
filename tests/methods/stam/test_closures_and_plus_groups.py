"""Closed years, missing catches and younger plus groups, against simulated truth."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.simulated import irregular_stock
from xlfish.methods import stam
from xlfish.methods.advice.options import predict
from xlfish.methods.advice.outlook import Assumptions
from xlfish.methods.population import catches
from xlfish.methods.stam import diagnostics
from xlfish.methods.stam.advising import outlook_of
from xlfish.methods.stam.batch import refit
from xlfish.methods.stam.model import Model
from xlfish.methods.stam.optimise import minimise
from xlfish.methods.stam.plus_groups import unset_plus_groups
from xlfish.methods.stam.simulate import observe, small_stock
from xlfish.methods.stam.uncertainty import directions
from xlfish.report import XlfishError

NAN = np.nan
YEARS = range(2000, 2021)


def closed_in(rows, seed=1, **settings):
    stock, usual, truth = small_stock(seed, YEARS)
    stock.catch[rows], stock.landings[rows] = 0, 0
    return observe(Model(stock, usual), truth, np.random.RandomState(seed)), replace(usual, **settings), truth


@pytest.mark.parametrize(
    ("catch", "landings", "expected"),
    [
        ([0, 0, 0], 0, True),
        ([NAN, 0, 0], NAN, True),
        ([NAN, NAN, NAN], 0, True),
        ([NAN, NAN, NAN], NAN, False),
        ([0, NAN, NAN], NAN, False),
        ([0, 0, 0], 50, False),
        ([0, 0, 1], 0, False),
    ],
)
def test_what_counts_as_closed(catch, landings, expected):
    assert catches.closed_years(np.array([catch], float), np.array([landings], float)).tolist() == [expected]


@pytest.mark.parametrize("rows", [[0, 1], [8, 9, 10], [17, 18, 19]])
def test_a_closure_has_no_f_and_fails_no_check(rows):
    stock, settings, truth = closed_in(rows)
    fit = stam.fit(stock, settings)
    assert [check.name for check in fit.checks if not check.passed] == []
    assert not fit.fishing_mortality[rows].any()
    true_ssb = fit.model.summarise(fit.model.run(truth[:, None]))["ssb"][:, 0]
    assert np.all(np.abs(np.log(fit.summary["ssb"] / true_ssb)) < 3.5 * fit.summary_se_log["ssb"])
    drawn = stam.bootstrap(fit, 40)
    assert drawn.failed == 0
    for name in ("fbar", "yield"):
        assert np.flatnonzero(fit.summary[name] == 0).tolist() == rows
        assert not drawn.intervals[name][rows].any()
        assert np.all(np.delete(drawn.intervals[name], rows, axis=0) > 0)


def test_a_selectivity_for_closed_years_alone_is_not_estimated():
    stock, settings, _ = closed_in([18, 19], period_starts=(2018,))
    fit = stam.fit(stock, settings)
    assert all(check.passed for check in fit.checks)
    assert not fit.estimated[fit.labels.index("a50 from 2018")]


def test_mohns_rho_of_f_passes_over_closed_years():
    fit = stam.fit(*closed_in([17, 18, 19])[:2])
    peels = diagnostics.retrospective(fit, 4)
    ratios = [peels[peel].summary["fbar"][-1] / fit.summary["fbar"][19 - int(peel)] - 1 for peel in "34"]
    assert diagnostics.mohn(fit, peels)["fbar"] == pytest.approx(np.mean(ratios))


def test_advice_after_a_closure_selects_as_before_it():
    fit = stam.fit(*closed_in([18, 19])[:2])
    outlook = outlook_of(fit, Assumptions())
    assert_allclose(outlook.future.selectivity[:, 0], fit.fishing_mortality[17] / fit.summary["fbar"][17])
    assert outlook.current_catch[0] == 0
    same, reopened = predict(outlook, [("multiplier", 1), ("tac", 3000)])
    assert (same.catch[0], reopened.catch[0]) == (0, pytest.approx(3000))
    assert np.isnan(reopened.catch_change[0])


@pytest.mark.parametrize("seed", range(1, 5))
def test_the_batch_finds_the_optimum_that_a_single_fit_does(seed):
    stock, settings, truth = irregular_stock(seed, noise=0.3)
    fit, random = stam.fit(stock, settings), np.random.RandomState(seed)
    model, free = fit.model, np.flatnonzero(fit.estimated)
    observed = np.hstack([Model(observe(model, truth, random), settings).observed for _ in range(3)])
    axes = directions(model, model.run(fit.parameters[:, None]), free).informed
    _, objectives, converged = refit(model, fit.parameters, free, axes, observed)
    assert converged.all()
    assert_allclose(objectives, [minimise(model, truth, free, one[:, None]).objective for one in observed.T], 1e-6)


def test_fish_above_a_plus_age_are_refused():
    stock, _, _ = small_stock(1, YEARS)
    with pytest.raises(XlfishError, match="2000 has fish above"):
        replace(stock, catch_plus_age=np.full(20, 4.0))
    with pytest.raises(XlfishError, match="no older index"):
        replace(stock, surveys=(replace(stock.surveys[0], plus_age=4),))


def test_tonnes_are_unknown_where_the_sum_would_fall_short():
    catch = np.array([[0.1, 10, 10], [NAN, 10, 10], [0.1, NAN, 10], [0.1, 10, 10], [0, 0, 0], [0, 20, NAN]])
    weight = np.tile([1.0, 2, 4], (6, 1))
    weight[3, 2] = NAN
    tonnes = catches.tonnes_caught(catch, weight, np.arange(1, 4), np.array([NAN] * 5 + [2]))
    assert_allclose(tonnes, [60.1, 60, NAN, NAN, NAN, 20 * (30 * 2 + 40 * 4) / 70])


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("filler", [NAN, 0])
def test_a_catch_that_ends_in_a_plus_group_is_told_from_one_that_is_cut_off(seed, filler):
    catch = small_stock(seed, YEARS)[0].catch
    older, catch[:8, 4:] = catch[:8, 4:].sum(axis=1), filler
    assert [era.is_plus_group for era in catches.short_eras(catch)] == ([] if filler == 0 else [False])
    catch[:8, 3] += older
    ((years, last, is_plus_group),) = catches.short_eras(catch)
    assert (years.tolist(), last, is_plus_group) == (list(range(8)), 3, True)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("plus_age", [3, None])
def test_a_surveys_plus_group_is_told_from_a_rising_catchability(seed, plus_age):
    stock, settings, truth = small_stock(seed, YEARS)
    stock.surveys[0].index[:, 3:] = NAN
    model = Model(replace(stock, surveys=(replace(stock.surveys[0], plus_age=plus_age),)), settings)
    truth[model.parameters.ln_alpha] += 0 if plus_age else np.arange(6)
    seen = observe(model, truth, np.random.RandomState(seed))
    fit = stam.fit(replace(seen, surveys=(replace(seen.surveys[0], plus_age=None),)), settings)
    assert [one.age for one in unset_plus_groups(fit)] == ([3] if plus_age else [])
