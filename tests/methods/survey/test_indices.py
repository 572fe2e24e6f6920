"""The index on a simulated survey, and where the data are thin."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from tests.support.survey import failed
from tests.support.survey_simulated import SETTINGS, simulate
from xlfish.methods import survey
from xlfish.report import XlfishError

SURVEY = simulate()
HAULS, NUMBERS = SURVEY.select().hauls, SURVEY.numbers[:, 0]
ONLY_YEAR = frozenset(survey.TERMS) - {"year"}


def fit(numbers=NUMBERS, hauls=HAULS, grid=None, **chosen):
    return survey.fit_index(hauls, numbers[:, None], survey.Settings(ages=(1, 1), **chosen), grid)


@pytest.fixture(scope="module")
def index():
    return survey.fit_index(HAULS, SURVEY.numbers, SETTINGS, workers=2)


def test_the_true_trend_is_recovered_whatever_the_workers(index):
    errors = np.log(index.index[0] / SURVEY.strength)
    assert np.abs((errors - errors.mean(axis=0)) / index.se_log[0]).max() < 3 and index.se_log.max() < 0.2
    assert_allclose(np.log(index.upper / index.lower), 2 * 1.96 * index.se_log_total, 1e-4)
    assert not failed(index)
    assert_array_equal(survey.fit_index(HAULS, SURVEY.numbers, SETTINGS, workers=1).index, index.index)


def test_with_year_alone_it_is_the_mean_catch():
    found = fit(without=ONLY_YEAR)
    assert_allclose(found.index[0, :, 0], NUMBERS.reshape(6, -1).mean(axis=1) * len(found.grid), 1e-5)


def test_aic_and_bic_are_of_the_numbers_and_not_their_logs():
    found, present = fit(without=frozenset(survey.TERMS), family="lognormal"), NUMBERS > 0
    logs = np.log(NUMBERS[present])
    likelihood = stats.bernoulli.logpmf(present, present.mean()).sum()
    likelihood += stats.lognorm.logpdf(NUMBERS[present], logs.std(ddof=1), scale=np.exp(logs.mean())).sum()
    assert_allclose([found.aic[0], found.bic[0]], np.array([2, np.log(360)]) * 3 - 2 * likelihood)


@pytest.mark.parametrize("term", ["ship", "space", "depth", "hour", "gear"])
def test_each_term_can_be_switched_off(term):
    hauls = replace(HAULS, gear=np.array(["x", "y"] * 180))
    for part in fit(hauls=hauls, model="maximal", without=frozenset({term})).deltas[0].parts.values():
        assert set(part.design.terms) == set(survey.TERMS) - {term, "duration"}


def test_terms_that_one_year_gear_and_ship_cannot_support_drop_out():
    hauls = replace(HAULS, year=np.full(360, 2001.0), ship=np.full(360, "A"), depth=np.full(360, np.nan))
    found = fit(hauls=hauls, model="maximal")
    assert set(found.deltas[0].positive.design.terms) == {"year", "space", "hour"} and np.isfinite(found.se_log).all()
    assert all(words in " ".join(found.notes) for words in ("one gear", "one year", "one ship", "no depth effect"))


def test_gear_is_corrected_for_unless_it_is_confounded_with_year():
    other = np.arange(360) % 6 < HAULS.year - 2001
    hauls = replace(HAULS, gear=np.where(other, "new", "old"))
    plain, tripled = (fit(NUMBERS * factor, hauls, model="maximal") for factor in (1, np.where(other, 3, 1)))
    assert_allclose(tripled.index, plain.index, 1e-3)
    assert "Gear" not in failed(tripled)
    assert "Gear" in failed(fit(hauls=replace(HAULS, gear=np.where(HAULS.year > 2004, "new", "old")), model="maximal"))
    with pytest.raises(XlfishError, match="Choose from new, old"):
        fit(hauls=hauls, model="maximal", reference_gear="GOV")


@pytest.mark.parametrize("model", survey.MODELS)
def test_an_age_absent_in_a_year_is_zero_there(model):
    found = fit(np.where(HAULS.year == 2003, 0, NUMBERS), model=model)
    assert found.index[0, 2, 0] == 0 and np.isnan(found.se_log[0, 2, 0]) and not found.abundance[2].any()
    assert list(failed(found)) == ["Ages present"] and "age 1 (2003)" in failed(found)["Ages present"]
    assert_allclose(np.delete(found.index, 2), np.delete(fit(model=model).index, 2), 0.1)


def test_an_age_in_every_haul_of_a_year_or_of_all_years():
    found = fit(np.where(HAULS.year == 2003, NUMBERS + 1, NUMBERS), without=ONLY_YEAR)
    assert list(failed(found)) == ["Separation"] and found.se_log.max() < 0.3
    assert found.index[0, 2, 0] / len(found.grid) == pytest.approx(NUMBERS[120:180].mean() + 1, 1e-3)
    assert fit(NUMBERS + 1).deltas[0].presence is None


def test_an_age_too_rare_for_a_model_gets_the_mean_catch():
    numbers = np.zeros(360)
    assert not fit(numbers).index.any()
    numbers[7] = 6
    found = fit(numbers)
    assert_allclose(found.index[0, :, 0], [6 * 30 / HAULS.duration[7] / 60 * len(found.grid), 0, 0, 0, 0, 0])
    assert found.se_log[0, 0, 0] == pytest.approx(1) and "Enough hauls" in failed(found)
    assert survey.effect(found, 1, "positive", "depth") is survey.residuals(found, 1, "presence") is None


def test_own_grid_with_areas_and_subareas(index):
    grid, area = index.grid, np.linspace(1, 3, len(index.grid))
    found = fit(grid=replace(grid, area=area, subarea=np.where(grid.longitude < 2, "west", "east")))
    assert found.areas == ("all", "east", "west")
    assert_allclose(found.index[0, :, 0], index.abundance[:, 0] @ area)
    assert_allclose(found.index[1:].sum(axis=0), found.index[0])
    west = fit(grid=replace(grid, area=area).take(grid.longitude < 2))
    assert_allclose([west.index[0], west.se_log[0]], [found.index[2], found.se_log[2]])


def test_a_large_grid_is_summed_in_pieces(index):
    many = index.grid.take(np.repeat(np.arange(len(index.grid)), 30))
    found = fit(grid=replace(many, longitude=many.longitude + 1e-10 * np.arange(len(many))))
    assert_allclose(
        [found.index[0, :, 0] / 30, found.se_log[0, :, 0]], [index.index[0, :, 0], index.se_log[0, :, 0]], 1e-5
    )


def test_bad_grids():
    columns = {"longitude": [1, 1, 2], "latitude": [56] * 3, "depth": [50, 50, None], "subarea": ["", "", "All"]}
    with pytest.raises(XlfishError) as raised:
        fit(grid=survey.Grid.from_columns(columns | {"area": [1, None, 0]}))
    places = {problem.place.removeprefix("grid, row ") for problem in raised.value.problems}
    assert places == {"2, longitude", "2, area", "3, depth", "3, area", "3, subarea"}
    far = survey.Grid.from_columns({"longitude": [1], "latitude": [56], "depth": [400]})
    assert {"Grid", "Extrapolation", "Level"} <= failed(fit(NUMBERS * np.exp(HAULS.depth / 10), grid=far)).keys()


@pytest.mark.slow
def test_the_band_of_the_depth_effect_holds_the_truth_as_often_as_it_should():
    inside = []
    for simulation in map(simulate, range(20)):
        hauls, numbers = simulation.hauls, simulation.numbers[:, 0]
        depth = survey.effect(fit(numbers, hauls, without=frozenset({"hour", "ship"})), 1, "positive", "depth")
        true = np.mean(((hauls.depth[numbers > 0] - 70) / 50) ** 2) - ((depth.at - 70) / 50) ** 2
        inside.append((depth.lower < true) & (true < depth.upper))
    assert 0.9 < np.mean(inside) < 0.99


def test_effects_and_residuals(index):
    hour = survey.effect(index, 1, "positive", "hour")
    assert hour.value[0] == pytest.approx(hour.value[-1]) and np.abs(hour.value).max() < 0.15
    found = survey.residuals(index, 2, "positive")
    assert_array_equal(found.hauls, np.flatnonzero(SURVEY.numbers[:, 1]))
    assert_array_equal(found.residual > 0, found.observed > found.expected)
    presence = survey.residuals(index, 2, "presence")
    assert presence.expected.mean() == pytest.approx(presence.observed.mean(), 1e-6)


@pytest.mark.parametrize("wrong", [{"ages": (3, 1)}, {"family": "poisson"}, {"without": {"wind"}}, {"cutoff": 0}])
def test_bad_settings(wrong):
    with pytest.raises(XlfishError, match="must"):
        survey.Settings(**wrong)


@settings(max_examples=60)
@given(
    st.integers(0, 10**6),
    st.sampled_from([1, 3, 12, 40, 90, 200]),
    st.sampled_from([0.05, 0.3, 1]),
    st.sampled_from([None, 0, -2]),
    st.sampled_from(survey.MODELS),
    st.sampled_from(survey.FAMILIES),
)
def test_thin_data_give_a_sensible_index_or_a_failed_check(seed, size, share, digits, model, family):
    random = np.random.default_rng(seed)
    rows = random.choice(360, size, replace=False)
    hauls, numbers = HAULS.take(rows), NUMBERS[rows] * (random.random(size) < share)
    if digits is not None:  # fixed stations, or a single transect
        hauls = replace(hauls, longitude=hauls.longitude.round(digits), latitude=hauls.latitude.round(1))
    found = fit(numbers, hauls, model=model, family=family)
    assert np.isfinite(found.index).all()
    assert_array_equal(found.index[0, :, 0] > 0, np.isin(found.years, hauls.year[numbers > 0]))
    assert failed(found) or found.index.max() / len(found.grid) < 1.5 * numbers.max()
