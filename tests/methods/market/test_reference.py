"""Against JAGS, on the Norwegian saithe and on a simulated set."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.market import ESTIMANDS, changed, monte_carlo_error, real_market, table
from xlfish.methods import market
from xlfish.methods.market.model.population import SIGMAS
from xlfish.methods.market.sampler.diagnostics import diagnose

ERRORS_ALLOWED = 4.5


@pytest.fixture(scope="module", params=["saithe_2021", "simulated_small"])
def fitted(request):
    """JAGS was not given the saithe's two unaged fish, one of which adds 5% to the long lines' plus group."""
    aged = changed(real_market(request.param), lambda fish: fish.dropna(subset="age"))
    return request.param, market.fit(aged, market.Settings(target_ess=1200), workers=1)


@pytest.mark.slow
@pytest.mark.parametrize("convention", ESTIMANDS)
def test_catch_at_age(fitted, convention):
    name, fit = fitted
    catch = fit.catch if convention == "recommended" else fit.raised(convention)
    reference = table(name, "reference_catch_at_age").query(f"estimand == '{ESTIMANDS[convention]}'")
    rows = np.array([catch.domains.row(*key) for key in reference[["year", "by", "level"]].to_numpy()])
    groups = np.array([catch.groups.index(group) for group in reference.age_group])
    is_number, is_total = (reference.quantity == "number").to_numpy(), (reference.by == "total").to_numpy()
    assert is_number.sum() == catch.number.mean[catch.domains.by != "cell"].size

    def ours(number, weight):
        return np.where(is_number, number[rows, groups], weight[rows, groups])

    # Mean weights mix at least as well as the numbers that weight them.
    error = ours(monte_carlo_error(catch), catch.mean_weight.sd / np.sqrt(catch.ess))
    misses = (ours(catch.number.mean, catch.mean_weight.mean) - reference["mean"]) / np.hypot(
        error, reference.mcse_mean
    )
    sd = ours(catch.number.sd, catch.mean_weight.sd) / reference.sd
    print(f"{name} {convention}: {misses.abs().max():.1f} errors, SDs within {(sd[is_total] - 1).abs().max():.1%}")
    assert misses.abs().max(skipna=False) < ERRORS_ALLOWED
    assert_allclose(sd[is_total], 1, atol=0.1)
    for limit, column in (("lower", "q05"), ("upper", "q95")):
        limits = ours(getattr(catch.number, limit), getattr(catch.mean_weight, limit))
        assert_allclose(((limits - reference[column]) / reference.sd)[is_total], 0, atol=0.3)


@pytest.mark.slow
def test_sigmas(fitted):
    name, fit = fitted
    reference = table(name, "reference_parameters").set_index("parameter").loc[list(SIGMAS)]
    mean, sd = np.array([(fit.sigmas[sigma].mean, fit.sigmas[sigma].sd) for sigma in SIGMAS]).T
    error = sd / np.sqrt(diagnose(fit.posterior.sigmas.T, fit.sampling.chains)[0])
    assert_allclose((mean - reference["mean"]) / np.hypot(error, reference.mcse_mean), 0, atol=ERRORS_ALLOWED)
    assert_allclose(sd, reference.sd, 0.1)


@pytest.mark.slow
def test_the_verdict_is_clean(fitted):
    _, fit = fitted
    assert [check.finding for check in fit.checks if not check.passed] == []


@pytest.mark.parametrize(("column", "by"), [("pooled", ()), ("by_gear", ("gear",))])
def test_ratio_raising(column, by):
    ratio = market.ratio_catch(real_market("saithe_2021"), by=by)
    assert_allclose(ratio.number[0], table("saithe_2021", "ratio_estimate")[column], rtol=0, atol=0.5)
