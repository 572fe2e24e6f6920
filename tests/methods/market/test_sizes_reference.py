"""The model with unaged fish against JAGS (tests/benchmarks/market_sizes_peer.py), and against ageing every fish."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import kurtosis

from tests.support.market_sizes import small_sets
from tests.support.stocks import ROOT
from xlfish.methods import market
from xlfish.methods.market.sampler.diagnostics import diagnose_cells
from xlfish.methods.market.simulate import aged_by_class, cod_like

JAGS = json.loads((ROOT / "tests" / "data" / "market_sizes_jags.json").read_text())


@pytest.mark.slow
@pytest.mark.parametrize("name", ["weight", "length"])
def test_it_agrees_with_jags(name, draws=2000):
    fishery, settings = small_sets()[name]
    settings = market.Settings(settings.ages, chains=2, sweeps=1, target_ess=draws, most_draws=draws)
    fit = market.fit(fishery, settings, workers=1)
    catch, sigmas = fit.catch, np.ascontiguousarray(fit.posterior.sigmas.T)
    ours = {
        "number": (catch.number.mean[0], catch.number.sd[0], catch.ess[0]),
        "mean_weight": (catch.mean_weight.mean[0], catch.mean_weight.sd[0], catch.ess[0].min()),
        "sigmas": (sigmas.mean(axis=1), sigmas.std(axis=1), diagnose_cells(sigmas, 2)[0]),
    }
    for quantity, (mean, sd, ess) in ours.items():
        theirs = {key: np.array(values) for key, values in JAGS[f"{name} {quantity}"].items()}
        error = np.sqrt(1 / ess + 1 / theirs["ess"])  # of the means, in SDs
        # The totals of rare ages are skewed, and the error of an SD grows with the kurtosis.
        of_sd = np.sqrt((kurtosis(catch.totals[0], axis=1) + 2) / 4) if quantity == "number" else 0
        gaps = (mean - theirs["mean"]) / (sd * error), np.log(sd / theirs["sd"]) / (error * np.maximum(of_sd, 1))
        print(name, quantity, np.round(gaps, 1), np.round(mean / theirs["mean"], 3))
        assert_allclose(gaps, 0, atol=3.5)


@pytest.mark.slow
def test_two_fish_aged_in_each_half_kilo_give_what_ageing_all_does():
    whole, _ = cod_like(1, boats=60, fish=80, years=1)
    by_class = aged_by_class(whole, 2, 0.5, "weight")
    dropped = market.Market(by_class.samples[~np.isnan(by_class.samples.age)], whole.landings, whole.neighbours)
    settings = market.Settings(chains=2, sweeps=1, most_draws=300)
    all_aged, found, wrong = (market.fit(one, settings, workers=1) for one in (whole, by_class, dropped))
    expected, number = all_aged.catch.number, found.catch.number
    assert np.abs(np.log(wrong.catch.number.mean[0] / expected.mean[0])).max() > 0.5  # or the test would be blind
    assert_allclose((number.mean[0] - expected.mean[0]) / number.sd[0], 0, atol=1.5)
    assert number.mean[0].sum() == pytest.approx(expected.mean[0].sum(), rel=0.02)
    assert [(check.name, check.passed) for check in found.checks[5:]] == [("Sizes aged", True), ("Size at age", True)]
    assert np.abs(found.observed.proportion.mean(axis=0) - all_aged.observed.proportion.mean(axis=0)).max() < 0.03
