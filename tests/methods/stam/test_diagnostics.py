"""Refits and tests of a fit, against the reference, known truth and counting."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.simulated import elaborate_stock, random_stock
from tests.support.stocks import real_stock, reference
from xlfish.methods import stam
from xlfish.methods.stam import diagnostics
from xlfish.methods.stam.model import Model
from xlfish.methods.stam.reweighting import reweight, survey_spreads
from xlfish.methods.stam.simulate import PAPER_SETTINGS, cod_like, observe
from xlfish.report import XlfishError

NAMES = {"biomass": "b4plus", "ssb": "ssb", "fbar": "f5_10", "recruits": "n1"}


def test_the_retrospective_of_cod_is_the_reference():
    fit, table = stam.fit(real_stock("cod"), PAPER_SETTINGS), reference("cod_retrospective.csv")
    peels, rho = diagnostics.retrospective(fit, 5), reference("cod_mohn_rho.csv").set_index("quantity").mohn_rho
    for ours, theirs in NAMES.items():
        assert diagnostics.mohn(fit, peels)[ours] == pytest.approx(rho[theirs], abs=1e-6)
        for peel, refit in peels.items():
            assert_allclose(refit.summary[ours], table[table.peel == int(peel)][theirs].dropna(), rtol=1e-6)


def test_a_peel_takes_calendar_years_and_not_the_last_of_each_series():
    stock, settings, _ = random_stock(2)
    early = stock.surveys[0].index.copy()
    early[-1] = np.nan
    stock = replace(stock, surveys=(replace(stock.surveys[0], index=early), stock.surveys[1]))
    shorter, _ = diagnostics.peeled(stock, settings, 1)
    assert shorter.years[-1] == stock.years[-2]
    assert np.nansum(shorter.surveys[0].index) == pytest.approx(np.nansum(early))
    assert np.nansum(shorter.surveys[1].index) < np.nansum(stock.surveys[1].index)


@pytest.mark.parametrize("seed", [1, 2])
def test_leaving_a_survey_out_is_giving_it_no_weight(seed):
    stock, settings, _ = elaborate_stock(seed)
    refits = diagnostics.leave_out(stam.fit(stock, settings))
    assert list(refits) == [survey.name for survey in stock.surveys]
    for name, refit in refits.items():
        surveys = tuple(replace(one, weight=one.weight * (one.name != name)) for one in stock.surveys)
        assert refit.objective == pytest.approx(stam.fit(replace(stock, surveys=surveys), settings).objective, rel=1e-8)


def test_one_survey_cannot_be_left_out():
    with pytest.raises(XlfishError, match="two surveys"):
        diagnostics.leave_out(stam.fit(cod_like(1)[0], PAPER_SETTINGS))


def test_the_profile_of_nearly_exact_data_is_lowest_at_the_true_m():
    stock, settings, _ = random_stock(4, noise=1e-2)
    refits = diagnostics.profile(stam.fit(stock, settings), np.array([0.8, 1, 1.2]))
    assert min(refits, key=lambda multiplier: refits[multiplier].objective) == "1.0"


def test_jitter_finds_what_a_poor_fit_missed():
    fit = stam.fit(*elaborate_stock(1)[:2])
    poor = replace(fit, parameters=fit.parameters + 0.2 * fit.estimated * (np.arange(len(fit.labels)) < 9))
    found = diagnostics.jitter(poor, 5, 0.3, seed=1)
    assert_allclose(found.objective, fit.objective, rtol=1e-7)
    assert_allclose(found.biomass, fit.summary["biomass"][-1], rtol=1e-3)


@pytest.mark.parametrize("signs", ["+++---", "+-+-+-+-", "++-++--+-", "+------+"])
def test_the_runs_test_equals_a_count_of_all_orders(signs):
    found = diagnostics.runs_test(np.array([1.0 if sign == "+" else -1 for sign in signs]))
    orders = [np.isin(range(len(signs)), above) for above in combinations(range(len(signs)), signs.count("+"))]
    runs = np.array([1 + np.count_nonzero(np.diff(order)) for order in orders])
    assert found.runs == 1 + signs.count("+-") + signs.count("-+")
    assert (found.expected, found.p_value) == pytest.approx((runs.mean(), np.mean(runs <= found.runs)))


@pytest.mark.slow
def test_reweighting_finds_the_true_spreads_without_bias():
    stock, settings, truth = elaborate_stock(6)
    ratios = []
    for seed in range(12):
        seen = observe(Model(stock, settings), truth, np.random.RandomState(seed))
        found = reweight(stam.fit(replace(seen, sigma=0 * stock.sigma + 0.6, rho=0 * stock.rho + 0.6), settings)).model
        now, true = (np.concatenate([*survey_spreads(one).values()]) for one in (found, Model(stock, settings)))
        ratios.append([*(found.stock.sigma / stock.sigma)[found.fished], *now / true])
    variances = np.array(ratios) ** 2
    assert variances.mean() == pytest.approx(1, abs=3 * variances.std() / np.sqrt(variances.size))
    assert np.all(np.abs(np.sqrt(variances.mean(axis=0)) - 1) < 0.25)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_replicates_of_an_elaborate_model_spread_as_its_standard_errors_say(seed):
    fit = stam.fit(*elaborate_stock(seed)[:2])
    result = stam.bootstrap(fit, 300)
    assert result.failed == 0
    assert 0.7 < np.log(result.summary["ssb"][:, -1]).std() / fit.summary_se_log["ssb"][-1] < 1.4
