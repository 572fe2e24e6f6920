"""Each haul's whole catch against plain loops, the index against simulated truth, and the trimming of the grid."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal

from tests.support.survey import failed
from tests.support.survey_simulated import LENGTH_SD, MEAN_LENGTH, simulate
from xlfish.methods import survey
from xlfish.report import Report, XlfishError

NUMBERS, BIOMASS = survey.Settings(index_of="numbers"), survey.Settings(index_of="biomass")
HAULS = {"haul": [*"abcd"], "year": [2001, 2001, 2002, 2002], "longitude": [1] * 4, "latitude": [55] * 4}
HAULS["duration"] = [30] * 4
NO_LENGTHS, NO_FISH = {"haul": [], "length_mm": [], "number": []}, {"haul": [], "length_mm": [], "age": []}


def caught(settings, lengths=NO_LENGTHS, recorded=None, hauls=HAULS, fish=NO_FISH):
    """Each haul's catch, the failed checks and the warnings."""
    tables = survey.Hauls.from_columns(hauls), survey.Lengths.from_columns(lengths), survey.Fish.from_columns(fish)
    recorded, report = recorded and survey.Recorded.from_columns(recorded), Report()
    found = survey.numbers_at_age(survey.select(*tables, settings, report, recorded=recorded), settings)
    return found.numbers[:, 0], failed(found), " ".join(one.text for one in report.warnings)


@pytest.mark.parametrize("seed", range(3))
def test_a_range_of_lengths_by_weight_is_that_of_a_plain_loop(seed):
    random = np.random.default_rng(seed)
    lengths = {
        "haul": random.choice([*"abc"], 40), "length_mm": 20.0 * random.integers(5, 30, 40), "width_mm": [20] * 40,
        "number": random.uniform(1, 9, 40), "raising": random.choice([1, 2.5], 40),
    }  # fmt: skip
    expected = dict.fromkeys("abcd", 0.0)
    for haul, length, _, number, raising in zip(*lengths.values(), strict=True):
        low, high = max(length, 205), min(length + 20, 440)
        if high > low:
            hourly = 0.5 if haul == "b" else 1
            expected[haul] += number * raising * hourly * (high - low) / 20 * 0.01 * ((low + high) / 20) ** 3.1 / 1000
    settings = replace(BIOMASS, from_mm=205, below_mm=440, weight_length=(0.01, 3.1))
    assert_allclose(caught(settings, lengths, hauls=HAULS | {"data_type": [*"RCRR"]})[0], [*expected.values()])


def test_fish_with_no_length_count_in_numbers_and_are_like_the_others_by_weight():
    lengths = {"haul": [*"aac"], "length_mm": [195, None, None], "number": [2, 4, 5]}
    assert_equal(caught(NUMBERS, lengths)[0], [6, 0, 5, 0])
    amounts, checks, _ = caught(replace(BIOMASS, weight_length=(0.01, 3)), lengths)
    assert_allclose(amounts, [6 * 0.08, 0, np.nan, np.nan])  # the empty haul alone would make 2002 a year of no fish
    assert "2002 (100%)" in checks["Catch known"]


@pytest.mark.parametrize(
    ("hauls", "weights", "not_given", "expected"),
    [
        ("abc", [1, 2, 3], "", [1, 2, 3, 0]),
        ("abcd", [1, 0, 3, None], "", [1, 0, 3, np.nan]),
        ("aac", [1, 2, 3], "unknown", [3, np.nan, 3, np.nan]),
        ("abc", [1, None, 3], "zero", [1, 0, 3, 0]),
        ("abc", [1, 0, 3], "", "other hauls have a zero"),
        ("abcd", [1, None, 3, 4], "", "a blank is not a zero"),
        ("ab", [1, 2], "", "no haul of 2002 has one"),
        ("acx", [1, 2, 3], "", "some catches name no haul"),
        ("aacc", [1, 1, 3, 3], "zero", "count its catch more than once"),
    ],
)
def test_a_haul_with_no_catch_given_is_zero_only_if_that_is_sure(hauls, weights, not_given, expected):
    given = replace(BIOMASS, not_given=not_given), NO_LENGTHS, {"haul": [*hauls], "weight": weights}
    if isinstance(expected, str):
        with pytest.raises(XlfishError, match=expected):
            caught(*given)
    else:
        assert_equal(caught(*given)[0], expected)


def test_lengths_stand_in_for_a_missing_record_only_if_they_agree_elsewhere():
    lengths = {"haul": [*"abc"], "length_mm": [200] * 3, "number": [10, 20, 30]}
    assert_equal(caught(NUMBERS, lengths, {"haul": [*"ac"], "number": [11, 29]})[0], [11, 20, 29, 0])
    amounts, _, warned = caught(NUMBERS, lengths, sampled := {"haul": [*"ac"], "number": [100, 300]})
    assert_equal(amounts, [100, np.nan, 300, 0])
    assert "the median is 10 times it" in warned
    assert "if they are only a sample, give their raising" in caught(replace(NUMBERS, from_mm=100), lengths, sampled)[2]


def test_what_cannot_be_done_is_refused():
    lengths = {"haul": [*"ac"], "length_mm": [200, 300], "number": [1, 2]}
    with pytest.raises(XlfishError, match="needs the weight at length"):
        caught(BIOMASS, lengths)
    with pytest.raises(XlfishError, match="Give the range in millimetres"):
        caught(replace(NUMBERS, below_mm=25), lengths)
    with pytest.raises(XlfishError, match="needs the catch at length"):
        caught(replace(BIOMASS, from_mm=100), recorded={"haul": ["a"], "weight": [1]})
    assert "Length-weight" in caught(replace(BIOMASS, weight_length=(1e-5, 3)), lengths)[1]


def test_the_biomass_of_a_simulated_survey_follows_its_truth():
    made = simulate(years=8, hauls_a_year=50)
    truth = made.strength @ (MEAN_LENGTH**3 + 3 * MEAN_LENGTH * LENGTH_SD**2)
    catches = made.select(BIOMASS, fish=replace(made.fish, age=made.fish.age * np.nan))
    assert_allclose(catches.amounts.relations.b, 3, atol=0.05)
    at_age = survey.numbers_at_age(catches, BIOMASS)
    index = survey.fit_index(catches.hauls, at_age, BIOMASS)
    errors = np.log(index.index[0, :, 0] / truth)
    assert np.abs(errors - errors.mean()).max() < 2.5 * index.se_log.mean() < np.ptp(np.log(truth)) / 2
    resampled = survey.bootstrap(catches, at_age, index, 25)
    assert 0.6 < resampled.se_log.mean() / index.se_log.mean() < 1.4


def test_trimming_leaves_out_the_points_far_from_the_hauls_and_keeps_the_models():
    made = simulate()
    points = {
        "longitude": [2, 2, 2, 9, 1],
        "latitude": [56] * 5,
        "depth": [70, 5, 400, 70, 50],
        "area": [9, 1, 1, 1, 9],
    }
    grid, settings = survey.Grid.from_columns(points), replace(NUMBERS, without=frozenset({"hour", "ship"}))
    index = survey.fit_index(made.hauls, made.numbers[:, :1], settings, grid)
    assert "survey_trim_grid" in failed(index)["Grid"]
    support = survey.within_support(index)
    assert [reason.partition(" ")[0] for reason in support.reasons] == ["", "Shallower", "Deeper", "Under", ""]
    assert_allclose(support.index.index[0], 9 * index.abundance[:, :, [0, 4]].sum(axis=2))
    assert_allclose(support.change, support.index.index[0] / index.index[0] - 1)
    assert support.check.passed and not failed(support.index)
    assert not survey.within_support(replace(index, grid=replace(grid, area=np.ones(5)))).check.passed
