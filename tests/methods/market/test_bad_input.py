"""Each fault is reported with its table, row and column."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.support.market import BRIEF, changed, put, small_market
from xlfish.methods import market
from xlfish.methods.market.data.tables import by_index
from xlfish.methods.market.screening import samples as screening
from xlfish.methods.market.screening.support import supported_model
from xlfish.report import InputError, Report, XlfishError

GOOD = small_market()
PAIRS = GOOD.neighbours
AGES = np.arange(2, 15)


def messages(spoilt, settings=BRIEF):
    report = Report()
    try:
        supported_model(spoilt, screening.screen(spoilt, report, by_index), settings, report, by_index)
    except InputError as error:
        assert list(error.problems) == report.problems
    else:
        assert not report.problems
    return report.messages


def samples(change):
    return changed(GOOD, samples=change)


def landings(change):
    return changed(GOOD, landings=change)


def scaled(column, factor, rows=slice(None)):
    return lambda frame: put(rows, column, frame.loc[rows, column] * factor)(frame)


def one_more(**codes):
    return lambda frame: pd.concat([frame, frame.head(1).assign(**codes)])


def matrix(row=0, values=None, ages=AGES):
    probability = np.eye(len(ages))
    if values:
        probability[row, : len(values)] = values
    return replace(GOOD, age_error=market.AgeError(ages, probability))


def numbered(frame):
    return frame.assign(area=frame.area.str[1:])


FAULTS = {
    "unsampled gear": (landings(one_more(gear="trap")), "warning", "landings[32].gear", "rests on the prior"),
    "unsampled year": (landings(one_more(year=1998)), "warning", "landings[32].year", "rests on the prior"),
    "unsampled season": (landings(one_more(season="Q9")), "warning", "landings[32].season", "rests on the prior"),
    "unweighed gear": (
        samples(put(lambda fish: fish.gear == "longline", "weight_kg", np.nan)),
        "warning",
        "landings[4].gear",
        "no weighed fish",
    ),
    "gear confounded with season": (
        samples(lambda fish: fish[(fish.gear == "gillnet") == (fish.season == "Q1")]),
        "warning",
        "landings[4].year",
        "cannot separate",
    ),
    "no landings": (samples(put(slice(20, 39), "gear", "trap")), "warning", "samples[20].boat", "but no landings"),
    "03 and 3": (
        changed(GOOD, lambda fish: put(slice(40, 59), "area", "3")(numbered(fish)), numbered, neighbours=()),
        "problem",
        "samples[40].area",
        '"3" here but "03" at landings[2].area',
    ),
    "03 and 3 on the map": (
        changed(GOOD, numbered, numbered, neighbours=(("01", "02"), ("02", "3"))),
        "problem",
        "neighbours[1].neighbour",
        '"3" here but "03"',
    ),
    "letter case": (landings(put(5, "gear", "Longline ")), "problem", "landings[5].gear", 'but "longline"'),
    "blank code": (landings(put(7, "season", "")), "problem", "landings[7].season", "missing"),
    "blank boat": (samples(put(7, "boat", " ")), "problem", "samples[7].boat", "missing"),
    "boat in two cells": (samples(put(25, "area", "A04")), "problem", "samples[25].area", "at samples[20].area"),
    "boat in two years": (samples(put(599, "boat", "B0001")), "problem", "samples[599].year", "its own code"),
    "one-sided pair": (replace(GOOD, neighbours=PAIRS[1:]), "warning", "neighbours[1].neighbour", "does not have"),
    "pairs one way": (
        replace(GOOD, neighbours=tuple(pair for pair in PAIRS if pair[0] < pair[1])),
        "note",
        "neighbours[0].area",
        "both ways",
    ),
    "pair twice": (replace(GOOD, neighbours=(*PAIRS, PAIRS[2])), "problem", "neighbours[8].area", "neighbours[2]"),
    "own neighbour": (replace(GOOD, neighbours=(*PAIRS, ("A01", "A01"))), "warning", "neighbours[8].neighbour", "own"),
    "unknown area": (replace(GOOD, neighbours=(*PAIRS, ("Z", "A01"))), "warning", "neighbours[8].area", "left out"),
    "map in pieces": (replace(GOOD, neighbours=(("A01", "A02"),)), "warning", "neighbours[0].area", "3 pieces"),
    "all in grams": (samples(scaled("weight_kg", 1000)), "problem", "samples[", "in grams, divide"),
    "small fish in grams": (samples(scaled("weight_kg", 60)), "warning", "samples[", "in grams, divide"),
    "a boat in grams": (samples(scaled("weight_kg", 1000, slice(60, 79))), "problem", "samples[60].weight", "grams"),
    "a wild weight": (samples(scaled("weight_kg", 20, [9])), "warning", "samples[9].weight", "typing error"),
    "all in tonnes": (landings(scaled("landed_kg", 1e-4)), "problem", "landings[", "not grams or tonnes"),
    "a year in tonnes": (landings(scaled("landed_kg", 1e-3, slice(16, 31))), "problem", "landings[16].weight", "unit"),
    "a single boat": (samples(lambda fish: fish.head(20)), "problem", "samples[0].boat", "Only one boat"),
    "few boats": (samples(lambda fish: fish.head(100)), "warning", "samples[0].boat", "only 5 boats"),
    "no fish": (samples(lambda fish: fish.head(0)), "problem", "samples[0].boat", "No boat"),
    "no weights": (samples(scaled("weight_kg", np.nan)), "problem", "samples[0].boat", "No boat"),
    "no landings at all": (landings(lambda rows: rows.head(0)), "problem", "landings[0].weight", "no landings"),
    "missing code for age": (samples(put(3, "age", -9)), "problem", "samples[3].age", "not -9"),
    "half a year": (samples(put(3, "age", 4.5)), "problem", "samples[3].age", "whole number"),
    "infinite age": (samples(put(3, "age", np.inf)), "problem", "samples[3].age", "whole number"),
    "zero weight": (samples(put(4, "weight_kg", 0)), "problem", "samples[4].weight", "cannot weigh 0"),
    "no age": (samples(put([5, 8], "age", np.nan)), "note", "samples[5].age", "2 fish"),
    "no weight": (samples(put([6, 8, 9], "weight_kg", np.nan)), "note", "samples[6].weight", "3 fish"),
    "blank landings": (landings(put(2, "landed_kg", np.nan)), "problem", "landings[2].weight", "missing"),
    "negative landings": (landings(put(2, "landed_kg", -5)), "problem", "landings[2].weight", "-5"),
    "cell twice": (landings(one_more()), "problem", "landings[32].year", "also at landings[0].year"),
    "matrix row sum": (matrix(1, [0.2, 0.7]), "problem", "age_error[1].probability", "sum to 0.9"),
    "matrix rounded": (matrix(1, [0.2, 0.799]), "note", "age_error[1].probability", "scaled to 1"),
    "matrix blank": (matrix(1, [np.nan, 1]), "problem", "age_error[1].probability", "from 0 to 1"),
    "matrix age twice": (matrix(ages=np.r_[AGES, 5]), "problem", "age_error[13].age", "repeated"),
    "matrix too small": (
        changed(matrix(), put(11, "age", 16)),
        "problem",
        "samples[11].age",
        "ever read as 16",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_fault(fault):
    spoilt, level, place, words = FAULTS[fault]
    told = messages(spoilt)
    assert any(each.level == level and each.place.startswith(place) and words in each.text for each in told), told
    assert level == "problem" or not any(each.level == "problem" for each in told)


def test_good_input_gets_only_a_note_on_its_unsampled_area():
    (note,) = messages(GOOD)
    assert (note.level, note.place) == ("note", "landings[3].area")


def test_problems_are_raised_together_in_the_callers_places():
    spoilt = changed(GOOD, put(3, "age", -1), put(2, "landed_kg", -5))
    with pytest.raises(InputError) as raised:
        market.fit(spoilt, locate=lambda table, row, column: f"{table}!{column}{row + 2}")
    assert [problem.place for problem in raised.value.problems] == ["samples!age5", "landings!weight4"]


def test_many_faults_of_a_kind_are_counted():
    told = [each for each in messages(samples(put(slice(0, 99), "age", -1))) if each.level == "problem"]
    assert len(told) == 6
    assert "94 more cases" in told[-1].text


def test_an_unsampled_gear_fails_the_verdict_unless_gear_is_off():
    spoilt = FAULTS["unsampled gear"][0]
    fit = market.fit(spoilt, BRIEF, workers=1)
    domains = fit.catch.domains
    assert "rests on the prior" in next(check.finding for check in fit.checks if check.name == "Coverage")
    assert fit.on_prior[[domains.row(1996), domains.row(1996, "gear", "trap")]].all()
    assert not fit.on_prior[[domains.row(1997), domains.row(1996, "gear", "gillnet")]].any()
    assert not market.fit(spoilt, replace(BRIEF, factors=("year", "season", "area")), workers=1).on_prior.any()


def test_age_0_needs_an_offset():
    told = messages(samples(put(4, "age", 0)), replace(BRIEF, age_offset=0))
    assert [each.place for each in told if each.level == "problem"] == ["samples[4].age"]


def test_size_is_limited(monkeypatch):
    monkeypatch.setattr(screening, "MOST_BOATS", 29)
    with pytest.raises(XlfishError, match="30 boats; the limit is 29"):
        market.coverage(GOOD)


def test_codes_must_be_text():
    with pytest.raises(XlfishError, match="area codes must be"):
        replace(GOOD.landings.cells, area=np.arange(32))


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ({"ages": (11, 3)}, "younger first"),
        ({"ages": (0, 99)}, "at most"),
        ({"pooled_ages": ((5, 7), (7, 8))}, "overlap"),
        ({"factors": ("gears",)}, "Did you mean gear"),
        ({"convention": "boat_mean"}, "recommended or paper"),
        ({"chains": 1}, "chains"),
        ({"most_draws": 10}, "cap"),
        ({"interval": 90}, "between 0 and 1"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_settings(setting, words):
    with pytest.raises(XlfishError, match=words):
        market.Settings(**setting)
