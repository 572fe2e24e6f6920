"""Properties that hold for any stock."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import least_squares

from tests.support.simulated import elaborate_stock, irregular_stock, plain_objective, random_stock
from xlfish.methods import stam
from xlfish.methods.stam import derivatives
from xlfish.methods.stam.cohort import cohort_analysis
from xlfish.methods.stam.model import Model
from xlfish.methods.stam.optimise import evaluate
from xlfish.methods.stam.simulate import PAPER_SETTINGS, cod_like
from xlfish.report import XlfishError

SEEDS = range(12)


def failed(fit):
    return {check.name: check.finding for check in fit.checks if not check.passed}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("make", [random_stock, elaborate_stock, irregular_stock])
def test_arrays_equal_plain_loops(seed, make):
    stock, settings, truth = make(seed)
    model = Model(stock, settings)
    expected = plain_objective(stock, settings, dict(zip(model.parameters.labels, truth, strict=True)))
    assert evaluate(model, truth, model.observed)[0] == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("make", [random_stock, elaborate_stock, irregular_stock])
def test_derivatives_equal_differences(seed, make):
    stock, settings, truth = make(seed)
    model, steps = Model(stock, settings), 1e-5 * np.eye(len(truth))
    above, below = (model.residuals(model.run(truth[:, None] + s), model.observed) for s in (steps, -steps))
    _, state, residuals = evaluate(model, truth, model.observed)
    jacobian = derivatives.jacobian(model, state)
    assert_allclose(jacobian, (above - below) / 2e-5, atol=1e-6)
    assert_allclose(derivatives.gradient(model, state, residuals[:, None])[:, 0], residuals @ jacobian, atol=1e-8)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("make", [random_stock, elaborate_stock, irregular_stock])
def test_nearly_exact_data_give_back_the_truth(seed, make):
    stock, settings, truth = make(seed, noise=1e-3)
    fit = stam.fit(stock, settings)
    known = fit.estimated & ~np.isnan(fit.standard_errors)
    assert fit.converged
    assert known.sum() >= fit.estimated.sum() - 2
    assert np.all(np.abs(fit.parameters - truth)[known] < 4.5 * fit.standard_errors[known])
    assert np.nanmedian(fit.standard_errors) < 1e-3


@pytest.mark.parametrize("seed", SEEDS)
def test_scipy_from_the_truth_finds_nothing_better(seed):
    stock, settings, truth = random_stock(seed)
    fit = stam.fit(stock, settings)
    other = least_squares(lambda x: evaluate(fit.model, x, fit.model.observed)[2], truth, ftol=1e-13, xtol=1e-13)
    assert fit.objective == pytest.approx(other.cost, abs=1e-6)


def test_a_held_parameter_stays_and_costs_what_its_standard_error_predicts():
    stock, _ = cod_like(1)
    free = stam.fit(stock, PAPER_SETTINGS)
    for label in ("a50", "ln F 2001", "ln alpha Spring age 2", "beta Spring age 1"):
        at = free.labels.index(label)
        value = free.parameters[at] + 0.2 * free.standard_errors[at]
        held = stam.fit(stock, PAPER_SETTINGS, hold={label: value})
        assert held.converged
        assert held.parameters[at] == value
        assert np.isnan(held.standard_errors[at])
        assert held.objective - free.objective == pytest.approx(0.2**2 / 2, rel=0.05)


def test_a_cohort_never_observed_is_named_and_gets_the_average_and_no_interval():
    stock, _ = cod_like(1)
    stock.surveys[0].index[-1, 0] = np.nan
    fit = stam.fit(stock, PAPER_SETTINGS)
    assert fit.converged
    assert not failed(fit)
    assert "The recruits of 2002 are not yet seen" in fit.checks[2].finding
    recruits = np.log(fit.summary["recruits"])
    assert recruits[-1] == pytest.approx(recruits[:-1].mean(), abs=1e-4)
    assert np.isnan(fit.standard_errors[fit.labels.index("ln N 2002 age 1")])
    intervals = stam.bootstrap(fit, 50).intervals
    assert np.isnan(intervals["recruits"][-1]).all()
    assert np.isfinite(intervals["recruits"][:-1]).all()
    assert np.isfinite(intervals["biomass"]).all()


def test_only_recruits_too_young_to_be_caught_may_be_unseen():
    stock, _ = cod_like(1)
    index = stock.surveys[0].index
    index[:, :2] = np.nan
    fit = stam.fit(stock, PAPER_SETTINGS)
    assert not failed(fit)
    assert "The recruits of 2001, 2002 are not" in fit.checks[2].finding
    index[-2, 2] = index[-1, 3] = stock.catch[-1, 2] = stock.landings[-1] = np.nan
    assert "cannot determine ln N 1999 age 1." in failed(stam.fit(stock, PAPER_SETTINGS))["Parameters"]


def test_two_parameters_known_only_together_are_named():
    stock, _ = cod_like(1)
    stock.surveys[0].index[1:, 4] = np.nan  # one observation for an alpha and a beta
    fit = stam.fit(stock, PAPER_SETTINGS)
    assert "beta Spring age 5" in failed(fit)["Parameters"]
    assert np.isnan(fit.standard_errors[[fit.labels.index(f"{p} Spring age 5") for p in ("ln alpha", "beta")]]).all()


def test_an_unfinished_fit_fails_its_verdict_and_cannot_be_bootstrapped(monkeypatch):
    finish = stam.fitting.minimise
    monkeypatch.setattr(stam.fitting, "minimise", lambda *arguments: finish(*arguments, most_iterations=1))
    fit = stam.fit(cod_like(1)[0], PAPER_SETTINGS)
    assert not fit.converged
    assert "not the optimum" in failed(fit)["Gradient"]
    with pytest.raises(XlfishError, match="not converged"):
        stam.bootstrap(fit)


def test_the_verdict_doubts_wrong_spreads_and_wild_mortality():
    stock, _ = cod_like(1)
    assert "times as large" in failed(stam.fit(replace(stock, sigma=stock.sigma / 5), PAPER_SETTINGS))["Residuals"]
    assert (
        "F is over 3 in 1990"
        in failed(stam.fit(stock, PAPER_SETTINGS, hold={"ln F 1990": 1.5, "a50": 5, "a95": 7}))["Estimates"]
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: {"surveys": ()}, "no survey index"),
        (lambda s: {"catch": -s.catch}, "negative"),
        (lambda s: {"sigma": 0 * s.sigma}, "above zero"),
        (lambda s: {"maturity": s.maturity * np.nan}, "missing"),
        (lambda s: {"years": s.years * 2}, "steps of one"),
        (lambda s: {"landings": s.landings[1:]}, "shape"),
    ],
)
def test_bad_arrays_are_refused(change, message):
    stock, _ = cod_like(1)
    with pytest.raises(XlfishError, match=message):
        stam.fit(replace(stock, **change(stock)), PAPER_SETTINGS)


def test_cohort_analysis_is_popes():
    numbers = cohort_analysis(np.array([[100.0, 1], [1, 50]]), np.full((2, 2), 0.2), np.array([0.5, 0.5]))
    last = 50 * 0.7 / (0.5 * (1 - np.exp(-0.7)))
    assert_allclose(np.diag(numbers), [last * np.exp(0.2) + 100 * np.exp(0.1), last])
