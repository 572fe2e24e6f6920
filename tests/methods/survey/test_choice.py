"""Consistency, the comparison of models, the retrospective and the bootstrap."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.survey_simulated import SETTINGS, simulate
from xlfish.methods import survey
from xlfish.methods.survey.uncertainty.replicates import replicate
from xlfish.report import XlfishError, no_progress

SURVEY = simulate(years=5, hauls_a_year=50)
PLAIN = replace(SETTINGS, key="length", without=frozenset({"space", "depth", "hour", "ship"}))


def analyse(settings=SETTINGS, source=SURVEY, **tables):
    catches = source.select(settings, **tables)
    at_age = survey.numbers_at_age(catches, settings)
    return catches, at_age, survey.fit_index(catches.hauls, at_age.numbers, settings)


@pytest.fixture(scope="module")
def analysis():
    return analyse()


def test_cohorts_are_paired_by_calendar_year_and_zeros_are_named():
    years = np.array([2000, 2001, 2002, 2003, 2004, 2006, 2007])
    index = np.array([[1, 99], [4, 2], [0, 8], [9, 5], [50, 18], [7, 99], [99, np.nan]])
    (pair,) = survey.internal_consistency(years, np.array([1, 2]), index).values()
    assert (pair.years.tolist(), pair.first_zeros.tolist()) == ([2000, 2001, 2003], [2002])
    assert pair.correlation == pytest.approx(1)
    assert np.isnan(survey.consistency(years[:2], index[:2, 0], index[:2, 1]).correlation)


def test_external_consistency_matches_years_and_ages():
    years, index = np.arange(2000, 2006), np.random.default_rng(1).lognormal(size=(6, 3))
    found = survey.external_consistency(
        years, np.arange(3), index, years[:1:-1], np.array([2, 7]), 1 / index[:1:-1, :0:-1]
    )
    assert list(found) == [2] and found[2].correlation == pytest.approx(-1)
    with pytest.raises(XlfishError, match="one row for each year"):
        survey.external_consistency(years, np.arange(3), index, years // 2, np.arange(3), index)


def test_information_criteria_find_the_true_terms(analysis):
    candidates = {"true": SETTINGS, "no depth": replace(SETTINGS, without=frozenset({"depth"}))}
    found = survey.compare_models(analysis[2], candidates)
    assert found.aic[0].sum() < found.aic[1].sum() and found.bic[0].sum() < found.bic[1].sum()
    assert found.consistency[0, :2].min() > 0.7
    assert len(survey.compare_models(analyse(PLAIN)[2]).names) == 6


def test_retrospective(analysis):
    (catches, at_age, index), told = analysis, []
    found = survey.retrospective(index, 2, lambda *step: told.append(step))
    assert found.last_years.tolist() == [2004, 2003] and found.converged and told[-1] == ("Retrospective", 6, 6)
    rows = catches.hauls.year <= 2003
    short = survey.fit_index(catches.hauls.take(rows), at_age.numbers[rows], SETTINGS, index.grid).index[0]
    assert_allclose(found.index[1, :3] / found.index[1, 0], short / short[0])
    assert_allclose(found.index[1, :3].prod(axis=0), index.index[0, :3].prod(axis=0))
    assert np.isnan(found.index[1, 3:]).all()
    assert_allclose(
        found.mohn_rho, (found.index[0, 3] / index.index[0, 3] + found.index[1, 2] / index.index[0, 2]) / 2 - 1
    )
    with pytest.raises(XlfishError, match="leave 2"):
        survey.retrospective(index, 4)


@pytest.mark.parametrize("family", survey.FAMILIES)
def test_a_replicate_with_every_haul_once_is_the_fit(family):
    analysis = analyse(replace(SETTINGS, family=family))
    values, converged = replicate(*analysis, np.ones((1, 250)), no_progress, 1)
    assert converged.all()
    assert_allclose(values[0], analysis[2].index, 1e-5)


def test_a_replicate_is_the_analysis_of_the_hauls_drawn():
    catches, at_age, index = analyse(PLAIN)
    times = np.arange(250) % 3

    def drawn(table):
        its_times = times[np.searchsorted(SURVEY.hauls.haul, table.haul)]
        rows = np.r_[np.flatnonzero(its_times > 0), np.flatnonzero(its_times > 1)]
        copies = np.where(np.arange(len(rows)) < np.count_nonzero(its_times), "", " again")
        return replace(table.take(rows), haul=np.strings.add(table.haul[rows], copies))

    expected = analyse(PLAIN, **{name: drawn(getattr(SURVEY, name)) for name in ("hauls", "lengths", "fish")})[2]
    values, _ = replicate(catches, at_age, index, times[None].astype(float), no_progress, 1)
    assert_allclose(values[0] / len(index.grid), expected.index / len(expected.grid), 1e-3)


@pytest.mark.slow
def test_bootstrap_is_seeded_and_agrees_with_the_standard_errors(analysis):
    told = []
    found = survey.bootstrap(*analysis, 60, progress=lambda *step: told.append(step[1] / step[2]))
    assert not found.failed and told == sorted(told) and told[-1] == 1
    assert 0.8 < np.median(found.se_log / analysis[2].se_log) < 1.3
    assert np.all((found.lower < analysis[2].index) & (analysis[2].index < found.upper))
    assert_allclose(found.correlation[0, 2], np.corrcoef(np.log(found.index[:, 0, 2].T)))
    assert_allclose(survey.bootstrap(*analysis, 10, workers=1).index, found.index[:10])
    assert not np.allclose(survey.bootstrap(*analysis, 10, seed=5).index, found.index[:10])


@pytest.mark.slow
def test_bootstrap_sees_ages_that_are_caught_together():
    lengths = SURVEY.lengths
    luck = np.random.default_rng(4).lognormal(0, 1.2, 250)[np.searchsorted(SURVEY.hauls.haul, lengths.haul)]
    apart, together = (
        survey.bootstrap(*analyse(PLAIN, lengths=each), 50).correlation[0, :, 0, 2].mean()
        for each in (lengths, replace(lengths, raising=luck))
    )
    assert together > apart + 0.2


def test_bootstrap_makes_up_no_fish_of_absent_or_rare_ages():
    fish = SURVEY.fish
    age = fish.age.copy()
    age[fish.length_mm.argmax()] = 4
    found = survey.bootstrap(*(analysis := analyse(replace(PLAIN, ages=(0, 4)), fish=replace(fish, age=age))), 20)
    assert_array_equal(found.index.any(axis=0), analysis[2].index > 0)
    assert np.isfinite(found.index).all() and np.isnan(found.se_log[..., 0]).all()
