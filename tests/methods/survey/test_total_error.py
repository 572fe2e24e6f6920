"""The error of the index with the keys and the smoothness."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.survey_simulated import SETTINGS, patchy, simulate
from xlfish.methods import gam, survey
from xlfish.methods.gam.coefficients import Problem
from xlfish.methods.gam.reml import Criterion
from xlfish.methods.survey.indexing import from_keys
from xlfish.methods.survey.indexing.indices import on_grid
from xlfish.methods.survey.uncertainty.replicates import replicate
from xlfish.report import XlfishError, no_progress

SURVEY = patchy(years=2, hauls_a_year=80)
PLAIN = replace(SETTINGS, key="length", without=frozenset({"space", "depth", "hour", "ship"}))


def analyse(settings=PLAIN, source=SURVEY, **tables):
    catches = source.select(settings, **tables)
    at_age = survey.numbers_at_age(catches, settings, workers=1)
    return catches, at_age, survey.fit_index(catches.hauls, at_age, settings, workers=1)


def added(index):
    return (index.se_log_total**2 - index.se_log**2)[0]


@pytest.mark.parametrize("family", ["gamma", "tweedie"])
def test_the_keys_add_what_refitting_them_adds_to_a_jackknife(family):
    catches, at_age, index = analyse(replace(PLAIN, family=family))
    times = 1 + 0.1 * np.r_[np.eye(80, 160), -np.eye(80, 160)]  # each haul of the first year, more and less

    def variance(at_age):
        logs = np.log(replicate(catches, at_age, index, times, no_progress, 1)[0][:, 0, 0])
        return (((logs[:80] - logs[80:]) / 0.2) ** 2).sum(axis=0)

    held = survey.fit_index(catches.hauls, at_age.numbers, index.model.settings)
    assert_array_equal([held.index, held.se_log], [index.index, index.se_log])
    # Ours also undoes the leverage, which is a few percent with 80 hauls.
    assert_allclose(
        (added(index) - added(held))[0], 1.05 * (variance(at_age) - variance(replace(at_age, keys={}))), 0.1
    )


def test_the_smoothness_adds_the_variance_of_the_estimate_over_its_posterior():
    random = np.random.default_rng(1)
    data = {"group": np.repeat(np.arange(60), 3)}
    response = random.normal(0, 1, 60)[data["group"]] + random.normal(0, 1, 180)
    fit = gam.fit({"group": gam.random_effect("group", np.arange(60))}, data, response, gam.GAUSSIAN)
    matrix = fit.design.matrix(data)
    criterion = Criterion(Problem(matrix, response, np.ones(180), np.zeros(180), gam.GAUSSIAN), fit.design.penalties, 0)
    points = [criterion.at(np.array([log]), fit.coefficients, matrix.T @ matrix) for log in np.linspace(-2, 2, 41)]
    posterior = np.exp([fit.criterion - point.criterion for point in points])
    spread = np.cov([point.solution.coefficients for point in points], rowvar=False, aweights=posterior, ddof=0)
    assert_allclose(fit.shifts @ fit.shifts.T, spread, 0.15)


def test_the_lognormal_mean_has_the_error_of_its_variance():
    catches = np.random.default_rng(1).lognormal(9, 2, (160, 1))
    index = survey.fit_index(SURVEY.hauls, catches, replace(PLAIN, ages=(1, 1), family="lognormal"))
    variance = index.deltas[0].positive.scale
    assert_allclose(index.covariance[0, 0], np.eye(2) * variance / 80 + variance**2 / (2 * 158))


def test_aged_fish_from_one_haul_still_give_the_key_an_error():
    fish = SURVEY.fish
    few = fish.take(np.arange(len(fish)) % 8 == 0)
    one_haul = replace(few, haul=np.where(few.haul < "haul 00080", "haul 00003", "haul 00090"))
    spread, together = (added(analyse(fish=each)[2]) for each in (few, one_haul))
    assert np.all(together > 0.3 * spread) and np.all(together > 0)


def test_a_gap_between_two_ages_adds_no_more_than_the_fish_in_it():
    fish = SURVEY.fish
    apart = replace(fish, age=np.where(fish.length_mm < 280, 1.0, 2.0)).take(np.abs(fish.length_mm - 280) > 40)
    catches, at_age, index = analyse(replace(PLAIN, ages=(1, 2)), fish=apart)
    assert all(key.splits[1].fit.separated for key in at_age.keys.values())
    rows = catches.at_length
    in_gap = np.bincount(rows.haul // 80, rows.number * (np.abs(rows.length - 28.5) < 4.5))
    assert np.all((added(index) > 0) & (np.sqrt(added(index)) < 0.5 * in_gap[:, None] / at_age.totals))


def test_every_area_has_its_own_however_many_are_taken_at_once(monkeypatch):
    index = analyse(replace(PLAIN, without=frozenset({"depth", "hour", "ship"})))[2]
    grid = replace(index.grid, subarea=np.where(index.grid.longitude < 2, "west", "east"))
    together, west = on_grid(index, grid), on_grid(index, index.grid.take(grid.longitude < 2))
    assert_allclose(together.se_log_total[[0, 2]], [index.se_log_total[0], west.se_log_total[0]])
    monkeypatch.setattr(from_keys, "VALUES_AT_ONCE", 1)
    assert_allclose(on_grid(index, grid).covariance, together.covariance)


def test_the_convention_chooses_the_error_of_the_limits():
    catches, at_age, index = analyse()
    paper = survey.compare_models(index, {"paper": replace(PLAIN, convention="paper")}).indices[0]
    assert_array_equal(paper.se_log_total, index.se_log_total)
    for found, error in ((index, index.se_log_total), (paper, index.se_log)):
        assert_allclose(np.log([found.upper / found.index, found.index / found.lower]), [1.959964 * error] * 2, 1e-6)
    with pytest.raises(XlfishError, match="another order"):
        survey.fit_index(catches.hauls.take(slice(None, None, -1)), at_age, PLAIN)


def test_years_and_ages_with_no_fish_or_no_key_have_no_error():
    source = simulate(years=3, hauls_a_year=40)
    fish = source.fish
    age = np.where((fish.haul < "haul 00040") & (fish.age == 3), 2, fish.age)
    age[fish.length_mm.argmax()] = 4
    fish = replace(fish, age=age).take(fish.haul < "haul 00080")
    for family in survey.FAMILIES:
        index = analyse(replace(PLAIN, ages=(0, 4), family=family), source, fish=fish)[2]
        assert (index.index == 0).any() and np.isnan(index.index).any()
        assert_array_equal(np.isfinite(index.se_log_total), index.index > 0)
        assert np.all(added(index)[index.index[0] > 0] > -1e-12)


@pytest.mark.slow
def test_the_errors_of_ratios_of_years_are_of_the_size_stated():
    """The middle age depends most on the key. tests/benchmarks/survey_coverage.py does this in full."""
    found, settings = [], replace(PLAIN, without=frozenset({"space", "hour", "ship"}))
    for source in (simulate(seed, years=20, hauls_a_year=40, aged_share=0.15) for seed in range(12)):
        index = analyse(settings, source)[2]
        errors = np.log(index.index[0] / source.strength)
        found.append((errors - errors.mean(axis=0)) / [index.se_log[0], index.se_log_total[0]])
    without, total = np.std(found, axis=(0, 2))
    assert without[1] > 1.2 and np.all((total > 0.85) & (total < 1.12))
