"""The Tweedie family against its definition, summed term by term, and against statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special, stats

from xlfish.methods import gam
from xlfish.methods.gam.coefficients import Problem
from xlfish.methods.gam.design import build
from xlfish.methods.gam.power import PowerCriterion
from xlfish.report import XlfishError


def mixture(mean, power, scale):
    """The Poisson number, and the Gamma sum of so many amounts."""
    number = mean ** (2 - power) / (scale * (2 - power))
    terms = np.arange(1, 2 * number + 300)
    amount = stats.gamma(terms * (2 - power) / (power - 1), scale=scale * (power - 1) * mean ** (power - 1))
    return stats.poisson.logpmf(terms, number), amount


def sample(size=400, seed=3, power=1.4):
    random = np.random.default_rng(seed)
    data = {"x": random.random(size), "group": random.integers(0, 8, size)}
    mean = np.exp(np.sin(5 * data["x"]) + random.normal(0, 0.5, 8)[data["group"]])
    number = random.poisson(mean ** (2 - power) / (1.5 * (2 - power)))
    return data, random.gamma(number * (2 - power) / (power - 1), 1.5 * (power - 1) * mean ** (power - 1))


def smooth_terms(data):
    return {"x": gam.thin_plate(data, ["x"], 8), "group": gam.random_effect("group", np.arange(8))}


@pytest.mark.parametrize("power", [1.01, 1.2, 1.5, 1.8, 1.99])
def test_the_density_and_the_tail_are_those_of_the_mixture(power):
    for number in (0.01, 0.9, 3.9, 4.1, 15, 17, 63, 250, 260, 1000, 1100, 20_000):
        mean, family = 7.0, gam.Tweedie(power, unit=3.0)
        scale = mean ** (2 - power) / (number * (2 - power))
        own_scale, (poisson, amount) = scale / 3.0 ** (2 - power), mixture(mean, power, scale)
        response, one = np.array([mean * (1 + 0.5 / np.sqrt(1 + number))]), np.ones(1)
        loss = family.slopes(response, one, np.log([mean])).loss
        found = family.saturated(response, one, own_scale) - loss / (2 * own_scale)
        assert found == pytest.approx(special.logsumexp(poisson + amount.logpdf(response)), abs=1e-5)
        assert family.deviances(np.zeros(1), np.log([mean])) / (2 * own_scale) == pytest.approx(number)
        tail = np.exp(poisson) @ amount.sf(response)
        assert family.chance_above(response, np.array([mean]), own_scale) == pytest.approx(tail, abs=2e-3)


def test_with_no_penalty_it_is_a_glm_at_the_likeliest_power():
    data, response = sample(3000)
    fit = gam.fit({"one": gam.intercept(), "x": gam.linear("x")}, data, response, gam.TWEEDIE)
    expected = sm.GLM(response, sm.add_constant(data["x"]), sm.families.Tweedie(var_power=fit.power)).fit(tol=1e-12)
    scale = fit.scale * fit.family.unit ** (2 - fit.power)
    assert_allclose(fit.coefficients, expected.params, 1e-6)
    assert_allclose(fit.covariance, expected.normalized_cov_params * scale, 1e-5)

    def likelihood(power):
        return sm.families.Tweedie(var_power=power).loglike(response, expected.mu, scale=scale)

    assert fit.log_likelihood == pytest.approx(likelihood(fit.power), abs=1e-4) and fit.parameters == pytest.approx(4)
    assert likelihood(fit.power - 0.002) < likelihood(fit.power) > likelihood(fit.power + 0.002)


def test_the_derivatives_are_those_of_the_criterion_and_the_coefficients():
    data, response = sample()
    design, matrix = build(smooth_terms(data), data)
    problem = Problem(matrix, response, np.ones(400), np.zeros(400), gam.TWEEDIE)
    criterion, here = PowerCriterion(problem, design.penalties, 0), np.array([3.0, 1.0, -0.5])

    def at(parameters):
        return criterion.at(parameters, np.zeros(matrix.shape[1]), matrix.T @ matrix)

    gradient, hessian, movement = criterion.derivatives(at(here))
    sides = [(at(here + step), at(here - step)) for step in 0.003 * np.eye(3)]
    assert_allclose(gradient, [(up.criterion - down.criterion) / 0.006 for up, down in sides], atol=1e-3)
    moves = [(up.solution.coefficients - down.solution.coefficients) / 0.006 for up, down in sides]
    assert_allclose(movement.T, moves, atol=1e-3)
    bends = [(criterion.derivatives(up)[0] - criterion.derivatives(down)[0]) / 0.006 for up, down in sides]
    assert_allclose(hessian, bends, rtol=0.03, atol=0.2)  # it leaves out how the weights move


@settings(max_examples=12)
@given(st.integers(0, 1000), st.floats(1.15, 1.85), st.floats(-9, 9))
def test_the_power_is_found_in_any_unit(seed, power, digits):
    data, response = sample(500, seed, power)
    one, other = (gam.fit(smooth_terms(data), data, response * unit, gam.TWEEDIE) for unit in (1, 10**digits))
    assert one.converged and other.converged and not other.separated and abs(one.power - power) < 0.08
    assert other.power == pytest.approx(one.power, abs=1e-5)
    assert_allclose(other.predictor - digits * np.log(10), one.predictor, atol=1e-3)
    assert_allclose(other.covariance.diagonal(), one.covariance.diagonal(), 1e-2)
    change = np.count_nonzero(response) * digits * np.log(10)
    assert other.log_likelihood + change == pytest.approx(one.log_likelihood, abs=0.01)


def test_a_level_with_only_zeros_is_held_finite():
    data, response = sample()
    empty = data["group"] == 2
    fit = gam.fit({"group": gam.factor("group", np.arange(8))}, data, response * ~empty, gam.TWEEDIE)
    assert fit.separated and fit.converged
    assert_allclose(
        np.exp(fit.coefficients), np.bincount(data["group"], response * ~empty) / np.bincount(data["group"]), atol=1e-3
    )


@pytest.mark.parametrize("response", [[1.0, -1, 2], [0.0, 0, 0]])
def test_refusals(response):
    with pytest.raises(XlfishError, match="zero or more, and not all zero"):
        gam.fit({"one": gam.intercept()}, {"x": np.zeros(3)}, np.array(response), gam.TWEEDIE)
