"""The index with the Tweedie family."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from tests.support.survey import failed, reference_hauls
from tests.support.survey_simulated import catches_in_grams
from xlfish.methods import survey

HAULS, GRAMS = catches_in_grams()
BY_MGCV = pd.read_csv(Path(__file__).parents[2] / "data" / "tweedie_by_mgcv.csv")  # by benchmarks/survey_tweedie.py
SMOOTHS = frozenset({"space", "depth", "hour", "ship"})
# Of mgcv 1.8-41: model, age, power, and the index and se_log of 2010.
COD = [
    ("static", 1, 1.49232, 1462.52, 0.10720),
    ("static", 2, 1.53459, 1376.49, 0.12028),
    ("static", 3, 1.51025, 906.095, 0.10400),
    ("static", 4, 1.44611, 276.693, 0.17204),
    ("static", 5, 1.38807, 202.393, 0.22333),
    ("static", 6, 1.40165, 103.754, 0.23452),
    ("maximal", 1, 1.48786, 2101.05, 0.22252),
    ("maximal", 2, 1.55052, 1707.05, 0.15365),
    ("maximal", 3, 1.50709, 774.675, 0.16150),
    ("maximal", 4, 1.45642, 204.540, 0.11859),
    ("maximal", 5, 1.39260, 160.554, 0.20552),
    ("maximal", 6, 1.40164, 79.9120, 0.20032),
]


def fit(catches=GRAMS, hauls=HAULS, **chosen):
    return survey.fit_index(hauls, catches[:, None], survey.Settings(ages=(1, 1), family="tweedie", **chosen))


@pytest.fixture(scope="module")
def index():
    return fit()


@pytest.mark.parametrize("model", survey.MODELS)
def test_it_is_mgcv_on_catches_in_grams(index, model):
    found, expected = index if model == "static" else fit(model=model), BY_MGCV[BY_MGCV.model == model]
    assert_allclose([found.index[0, :, 0], found.se_log[0, :, 0]], expected[["index", "se_log"]].T, 3e-3)
    power, edf, log_likelihood = expected[["power", "edf", "log_likelihood"]].iloc[0]
    # mgcv's criterion counts the maximal model's redundant column, so its power moves by 0.001 with the unit.
    assert found.power[0] == pytest.approx(power, abs=1e-4 if model == "static" else 1e-3) and not failed(found)
    assert_allclose([found.aic[0], found.bic[0]], np.array([2, np.log(900)]) * (edf + 2) - 2 * log_likelihood, atol=0.3)
    assert f"The Tweedie power is {found.power[0]:.3f} for age 1." in found.notes


@pytest.mark.slow
@pytest.mark.parametrize(("model", "age", "power", "index", "se_log"), COD)
def test_it_is_mgcv_on_cod(model, age, power, index, se_log):
    hauls, numbers = reference_hauls()
    found = fit(numbers[:, age - 1], hauls, model=model)
    assert found.power[0] == pytest.approx(power, abs=5e-4) and not failed(found)
    assert_allclose([found.index[0, 6, 0], found.se_log[0, 6, 0]], [index, se_log], 3e-3)


def test_aic_finds_the_true_family_in_any_unit():
    def above_gamma(catches):
        own = fit(catches, index_of="biomass")
        found = survey.compare_models(own, {"gamma": replace(own.model.settings, family="gamma")})
        return own.aic[0] - found.aic[0, 0]

    random = np.random.default_rng(1)
    assert above_gamma(GRAMS) == pytest.approx(above_gamma(GRAMS / 1e6), abs=0.01) and above_gamma(GRAMS) < -10
    assert above_gamma(random.gamma(0.5, 1, 900) * (random.random(900) < HAULS.depth / 120)) > 10


def test_numbers_up_to_the_cutoff_are_zeros_and_a_year_of_them_is_left_out():
    catches = np.where(HAULS.year == 2003, 0, GRAMS)
    found, traces = fit(catches, without=SMOOTHS), fit(np.maximum(catches, 0.05), without=SMOOTHS)
    assert_array_equal(traces.index, found.index)
    assert (
        found.index[0, 2, 0] == 0 and np.isnan(found.se_log_total[0, 2, 0]) and list(failed(found)) == ["Ages present"]
    )
    others = fit(GRAMS[HAULS.year != 2003], HAULS.take(HAULS.year != 2003), without=SMOOTHS)
    assert_allclose(np.delete(found.index, 2) / len(found.grid), others.index.ravel() / len(others.grid))
    assert_allclose([found.aic, found.bic], [others.aic, others.bic])


def test_a_gear_that_never_has_the_age_is_told():
    found = fit(GRAMS * (HAULS.gear == "GOV"), model="maximal", without=SMOOTHS)
    alone = fit(GRAMS[HAULS.gear == "GOV"], HAULS.take(HAULS.gear == "GOV"), without=SMOOTHS)
    assert list(failed(found)) == ["Separation"]
    assert_allclose(found.index / len(found.grid), alone.index / len(alone.grid), 1e-3)


def test_a_power_at_either_end_of_its_range_is_told():
    random = np.random.default_rng(2)
    for catches, power in ((random.poisson(0.4, 900) * 1.0, 1.01), (1 + random.lognormal(3, 1, 900), 1.99)):
        found = fit(catches, without=SMOOTHS | {"duration"})
        assert found.power[0] == pytest.approx(power, abs=1e-3) and list(failed(found)) == ["Power"]
        compared = survey.compare_models(found, {"tweedie": found.model.settings})
        assert np.isfinite(found.aic[0]) == bool(compared.ranked.names) == (power > 1.5)
        assert_allclose(found.index[0, :, 0] / len(found.grid), catches.reshape(6, -1).mean(axis=1), 1e-4)


def test_residuals_are_normal_and_effects_are_of_all_hauls(index):
    found = survey.residuals(index, 1, "positive")
    assert_array_equal(found.hauls, np.flatnonzero(GRAMS > 0.1))
    assert stats.kstest(found.residual, "norm").pvalue > 0.05
    assert found.observed.sum() == pytest.approx(found.expected.sum(), 0.05)
    hour = survey.effect(index, 1, "positive", "hour")
    assert_allclose(hour.value, 0.4 * np.cos(hour.at * np.pi / 12), atol=0.15)
    assert survey.effect(index, 1, "presence", "hour") is survey.residuals(index, 1, "presence") is None
