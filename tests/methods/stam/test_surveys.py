"""Each survey's own variance, and one catchability over its oldest ages."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.simulated import irregular_stock, plain_objective, random_stock
from xlfish.methods import stam
from xlfish.methods.stam.derivatives import gradient, jacobian
from xlfish.methods.stam.model import Model
from xlfish.methods.stam.optimise import evaluate
from xlfish.methods.stam.reweighting import LOWEST, reweight, survey_spreads, too_short
from xlfish.methods.stam.simulate import small_stock
from xlfish.report import XlfishError


def with_surveys(**noises):
    """Surveys of these standard deviations, by age and if need be by year, all given a rho of 0.2."""
    stock, settings, truth = small_stock(1, range(1995, 2021))
    model, random = Model(stock, settings), np.random.RandomState(1)
    exact = np.exp(model.split(model.run(truth[:, None]).predicted[:, 0])[1].T)
    surveys = tuple(
        replace(stock.surveys[0], name=name, index=exact * np.exp(np.multiply(noise, random.randn(*exact.shape))))
        for name, noise in noises.items()
    )
    return replace(stock, surveys=surveys), settings


def test_reweighted_surveys_have_their_own_variances_and_honest_errors():
    first = stam.fit(*with_surveys(good=0.1, fair=0.3, poor=1.0))
    fit = reweight(first)
    assert_allclose([one.mean() for one in survey_spreads(fit.model).values()], [0.1, 0.3, 1.0], 0.15)
    assert fit.model.stock.surveys[0].weight == 1
    assert (first.checks[-1].passed, all(check.passed for check in fit.checks)) == (False, True)
    drawn = np.log(stam.bootstrap(fit, 300).summary["ssb"][:, -1])
    assert drawn.std() == pytest.approx(fit.summary_se_log["ssb"][-1], rel=0.2)
    assert reweight(fit) is fit


def test_an_exact_survey_stops_at_the_floor_and_leaves_the_others_right():
    spreads = survey_spreads(reweight(stam.fit(*with_surveys(exact=0, other=0.4))).model)
    assert_allclose(spreads["exact"], LOWEST, 1e-3)
    assert spreads["other"].mean() == pytest.approx(0.4, rel=0.15)


def test_a_short_survey_is_not_trusted_for_being_lucky():
    short = np.full((26, 6), np.nan)
    short[-2:, :3] = 0
    model = reweight(stam.fit(*with_surveys(good=0.1, poor=0.5, short=short))).model
    assert too_short(model) == ["short"]
    assert model.stock.surveys[2].weight == model.stock.surveys[1].weight < 0.1


def test_a_weight_stays_if_it_is_0_or_the_survey_shares_no_age():
    stock, settings = with_surveys(young=[0.5, *[np.nan] * 5], old=[np.nan, *[0.2] * 5], out=0.1)
    surveys = tuple(replace(one, weight=weight) for one, weight in zip(stock.surveys, (0.5, 2, 0), strict=True))
    model = reweight(stam.fit(replace(stock, surveys=surveys), settings)).model
    assert [one.weight for one in model.stock.surveys] == [0.5, 2, 0]
    assert_allclose([one.mean() for one in survey_spreads(model).values()], [0.5, 0.2], 0.25)


@pytest.mark.parametrize("seed", range(6))
def test_shared_catchability_is_the_plain_sum_with_its_derivatives(seed):
    stock, settings, truth = irregular_stock(seed)
    settings = replace(settings, catchability_age=int(stock.ages[2]))
    model, random = Model(stock, settings), np.random.RandomState(seed)
    point, along = truth + 0.05 * random.randn(len(truth)), 1e-6 * random.randn(len(truth))
    objective, state, residuals = evaluate(model, point, model.observed)
    named = dict(zip(model.parameters.labels, point, strict=True))
    assert objective == pytest.approx(plain_objective(stock, settings, named), rel=1e-10)
    slope = gradient(model, state, residuals[:, None])[:, 0]
    assert_allclose(slope, residuals @ jacobian(model, state), atol=1e-7)
    above, below = (evaluate(model, point + sign * along, model.observed)[0] for sign in (1, -1))
    assert slope @ along == pytest.approx((above - below) / 2, rel=1e-5)


def test_shared_catchability_is_one_parameter_in_the_fit_and_the_bootstrap():
    stock, settings, _ = small_stock(2, range(2000, 2021))
    apart, fit = stam.fit(stock, settings), stam.fit(stock, replace(settings, catchability_age=4))
    assert apart.estimated.sum() - fit.estimated.sum() == 2
    assert 0 < fit.objective - apart.objective < 3  # the truth has one catchability
    first, *older = (fit.labels.index(f"ln alpha Spring age {age}") for age in (4, 5, 6))
    assert list(fit.parameters[older]) == [fit.parameters[first]] * 2
    drawn = stam.bootstrap(fit, 300)
    assert drawn.failed == 0
    assert drawn.parameters[:, first].std() == pytest.approx(fit.standard_errors[first], rel=0.25)


def test_a_power_age_cannot_share():
    stock, settings, _ = random_stock(0)
    with pytest.raises(XlfishError, match="a power age needs its own"):
        Model(stock, replace(settings, catchability_age=settings.power_ages[1]))
