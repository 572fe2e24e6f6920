"""Columns, headings and captions that change what the survey's numbers stand for."""

import numpy as np
import pandas as pd
import pytest

from tests.support.lists import chosen, gather, rows_of, write
from xlfish.methods import survey
from xlfish.methods.survey.selecting.selection import select
from xlfish.report import Report, XlfishError

HAULS = pd.DataFrame(
    {"haul": [*"abcdef"], "year": [2020] * 3 + [2021] * 3, "lon": -np.arange(1.0, 7), "lat": 55.5, "duration": 30}
)
LENGTHS = pd.DataFrame(
    {
        "haul": np.repeat(HAULS.haul, 8),
        "length_mm": np.tile(np.arange(200, 600, 50), 6),
        "number": np.arange(48) % 7 + 1,
    }
).reset_index(drop=True)
FISH = LENGTHS.drop(columns="number").assign(age=2, weight=(LENGTHS.length_mm**3 / 1e5).round())
N, FIRST_YEAR = LENGTHS.number, LENGTHS.haul < "d"


@pytest.fixture
def read(tmp_path):
    def run(lengths=LENGTHS, hauls=HAULS, fish=FISH):
        files = {"hauls.csv": hauls, "fish.csv": fish, "b.xlsx" if isinstance(lengths, dict) else "b.csv": lengths}
        return gather("survey", write(tmp_path / "in", files))

    return run


def lengths(columns):
    return LENGTHS.drop(columns="number").assign(**columns)


def caught(found):
    assert not found.refusal, found.refusal
    return found.tables["lengths"]["number"] * np.nan_to_num(found.tables["lengths"]["raising"], nan=1)


@pytest.mark.parametrize(
    "columns",
    [
        {"number": N, "Sampling factor": 4},
        {"number": N, "Sub-sampling ratio": 0.25},
        {"number": N, "subsample": 0.25},
        {"number": N, "Sampled (%)": 25},
        {"No measured": N, "Raising factor": "1/4"},
        {"number": N, "Sample weight (g)": 500, "Catch weight (kg)": 2},
        {"number": N, "Raised": 4 * N, "SubFactor": 4},
        {"Count": N, "Total": 4 * N},
        {"Count": N, "TotalNo": 4 * N.groupby(LENGTHS.haul).transform("sum")},
        {"EXPNUMLEN": 4 * N, "SubFactor": 4},
        {"Raised number": 4 * N, "Raising factor": 4},
    ],
)
def test_a_subsample_is_raised_once(read, columns):
    found = read(lengths(columns))
    assert caught(found).tolist() == caught(chosen(found)).tolist() == (4 * N).tolist()


@pytest.mark.parametrize(
    ("columns", "cure", "factor"),
    [
        ({"number": N, "RF": 0.25}, "RF = fraction", 4),
        ({"number": N, "RF": 0.25}, "RF = times", 0.25),
        ({"number": N, "Sample ratio": 4}, "Sample ratio = raising", 4),
        ({"TotalNo": N, "RF": 4}, "RF = nothing", 1),
        ({"number": N, "No counted": 3 * N}, "No counted = raised", 3),
        ({"number": N, "Total": N.cumsum()}, "Total = nothing", 1),
    ],
)
def test_two_readings_are_refused_and_the_cure_works(read, columns, cure, factor):
    found = read(lengths(columns))
    assert cure in found.refusal and cure in chosen(found).refusal
    assert caught(chosen(found, {"b.csv": {"columns": cure}})).tolist() == (factor * N).tolist()


def test_an_unknown_column_of_numbers_is_warned_of(read):
    assert "Faktor holds numbers, and was not used" in read(LENGTHS.assign(Faktor=4)).told("warning")


def test_a_category_that_is_the_sum(read):
    parts = {"small": N, "large": N[::-1].to_numpy(), "K": N + N[::-1].to_numpy()}
    found = read(pd.concat([LENGTHS.assign(category=name, number=number) for name, number in parts.items()]))
    assert caught(found).sum() == 2 * N.sum()


def test_the_sum_of_the_sexes_is_suggested(read):
    assert "sex = M+F. " in read(pd.concat([LENGTHS.assign(sex=sex) for sex in ("M", "F", "M+F")])).refusal


@pytest.mark.parametrize(
    ("caption", "footnote", "factor", "data_type"),
    [
        ("Lengths, numbers per hour", None, 1, "C"),
        ("Lengths", "Numbers are standardised to a 30 minute tow.", 2, "C"),
        ("Lengths", "Numbers are not standardised to 60 minutes.", 1, ""),
    ],
)
def test_rates_in_captions(read, caption, footnote, factor, data_type):
    found = read({"LF": [[caption], [], *rows_of(LENGTHS), [], [footnote]]})
    assert caught(found).tolist() == (factor * N).tolist()
    assert set(found.tables["all_hauls"]["data_type"]) == {data_type}


def test_quarters_that_only_sheets_name_are_not_pooled(read):
    assert "not pooled unasked" in read({"Q1": LENGTHS[FIRST_YEAR], "Q3": LENGTHS[~FIRST_YEAR]}).refusal


@pytest.mark.parametrize(
    ("heading", "good", "foul"),
    [
        ("Valid", "Y", "N"),
        ("haul_quality", "good", "foul"),
        ("PERFORMANCE", 1.1, -1.1),
        ("Aborted", 0, 1),
        ("Foul", "", "x"),
    ],
)
def test_foul_hauls(read, heading, good, foul):
    found = read(hauls=HAULS.assign(**{heading: [good, foul, *[good] * 4]}))
    assert "".join(found.tables["all_hauls"]["validity"]) == "VIVVVV"


def test_unknown_grades_of_hauls_need_a_pick(read):
    found = read(hauls=HAULS.assign(Quality=[1, 3, 1, 1, 1, 1]))
    assert "Quality = 1" in found.refusal
    assert "".join(chosen(found, {"hauls": {"rows": "Quality = 1"}}).tables["all_hauls"]["haul"]) == "acdef"


@pytest.mark.parametrize(
    ("columns", "latitude"),
    [
        ({"Longitude (W)": -HAULS.lon, "Lat (°S)": 55.5}, -55.5),
        ({"Longitude (W)": HAULS.lon, "Latitude (N)": 55.5}, 55.5),
        ({"lon": -HAULS.lon, "EW": "W", "lat": 55.5}, 55.5),
    ],
)
def test_west_and_south(read, columns, latitude):
    hauls = read(hauls=HAULS.drop(columns=["lon", "lat"]).assign(**columns)).tables["all_hauls"]
    assert hauls["longitude"].tolist() == HAULS.lon.tolist() and set(hauls["latitude"]) == {latitude}


def test_units_that_change_between_years(read):
    found = read(
        LENGTHS.assign(length_mm=LENGTHS.length_mm / np.where(FIRST_YEAR, 10, 1)),
        HAULS.assign(duration=[0.5] * 3 + [30] * 3),
        FISH.assign(weight=FISH.weight / np.where(FIRST_YEAR, 1000, 1)),
    )
    assert found.refusal.count("its unit seems to change") == 3


def test_a_run_refuses_a_unit_that_changes(read):
    hauls, at_length, fish = map(read().tables.get, ("all_hauls", "lengths", "fish"))
    hauls["duration"][:3] /= 60
    tables = survey.Hauls(**hauls), survey.Lengths(**at_length), survey.Fish(**fish | {"plus": fish["plus"] == "yes"})
    with pytest.raises(XlfishError, match=r"0\.5 in 2020, but 30 in 2021"):
        select(*tables, survey.Settings(ages=(1, 3)), Report())


def test_9999_is_no_weight_but_999_may_be(read):
    weight = read(fish=FISH.assign(weight=[9999, 999, *FISH.weight[2:]])).tables["fish"]["weight"]
    assert np.isnan(weight[0]) and weight[1] == 999


def test_a_haul_on_its_first_row_only(read):
    found = read(LENGTHS.assign(haul=LENGTHS.haul.mask(LENGTHS.haul.duplicated())))
    assert found.tables["lengths"]["haul"].tolist() == LENGTHS.haul.tolist()


@pytest.mark.parametrize("in_sheet", [False, True])
def test_a_column_for_each_length(read, in_sheet):
    wide = LENGTHS.pivot(index="haul", columns="length_mm", values="number").reset_index()
    found = read({"LF": [["Numbers at length"], [], *rows_of(wide)]} if in_sheet else wide)
    assert caught(found).tolist() == caught(chosen(found)).tolist() == N.tolist()
    assert found.tables["lengths"]["length_mm"].tolist() == LENGTHS.length_mm.tolist()


def test_a_heading_that_is_no_length_is_refused(read):
    wide = LENGTHS.pivot(index="haul", columns="length_mm", values="number").reset_index()
    assert '"550+" is not' in read(wide.rename(columns={550: "550+"})).refusal
