"""Each mistake, typed into a workbook, is told with its cell."""

import pytest

from tests.support.market_book import frame, rows, settings, status, type_in
from xlfish.cells import CellError

BOAT, YEAR, SEASON, GEAR, AREA, AGE, WEIGHT = range(7)


@pytest.mark.slow
def test_landings_in_a_gear_and_a_year_never_sampled_rest_on_the_prior(xlfish, path):
    added = [[1997.0, "Q1", "pots", "A01", 5e5], [1998.0, "Q1", "gillnet", "A01", 7e5]]
    type_in(path, "market_landings", 33, 0, added)
    told = xlfish("run", path)
    assert "Landings!C37: Gear pots has 500,000 kg of landings in 1 cell, but no aged fish. Its catch rests" in told.err
    assert "Landings!A38: Year 1998 has 700,000 kg" in told.err
    assert "rests on the prior, and so do the totals of 1997, 1998" in told.out
    assert "Coverage" in status(path)
    totals = frame(path, "market_totals").groupby("year")
    assert list(totals.unraised_kg.first()) == [0, 5e5, 7e5]
    assert list(totals.ratio.count()) == [9, 9, 0]


@pytest.mark.slow
def test_a_sample_from_a_cell_with_no_landings_leaves_blanks(xlfish, path):
    type_in(path, "market_samples", 1, SEASON, [["Q3"]] * 20)
    assert "Samples!A5: 1996 / Q3 / gillnet / A02 has 1 sampled boat but no landings" in xlfish("run", path).err
    catch = frame(path, "market_catch")
    assert list(catch["mean"].isna()) == list(catch.level.str.startswith("Q3"))
    assert catch["mean"].isna().sum() == 18


def test_a_pasted_total_is_named_and_not_advised_on(refused, path):
    total = frame(path, "market_landings").query("year == 1996 and season == 'Q1'").landed_kg.sum()
    place = type_in(path, "market_landings", 33, 0, [[1996.0, "Q1", "Total", None, total]])
    assert (
        refused("run", path)
        .splitlines()[-1]
        .endswith(
            f"{place}: 1996 / Q1 / Total /  is a total of other rows, whose landings would count twice. Delete it."
        )
    )


def test_area_03_against_3(refused, path):
    type_in(path, "market_landings", 1, 3, [["03"]])
    place = type_in(path, "market_samples", 1, AREA, [[3.0]] * 20)
    assert f'{place}: The area is "3" here but "03" at Landings!D5' in refused("run", path)


def test_one_sided_neighbours(xlfish, path):
    place = type_in(path, "market_neighbours", 9, 0, [["A01", "A04"]]).replace("!A", "!B")
    assert f"{place}: Area A01 has A04 as a neighbour, but A04 does not" in xlfish("run", path, "check").err


def test_grams_for_kilograms(refused, path):
    type_in(path, "market_samples", 1, WEIGHT, [[1000 * row[WEIGHT]] for row in rows(path, "market_samples")[1:]])
    assert "If the weights are in grams, divide them by 1,000" in refused("run", path)


def test_a_single_boat(xlfish, refused, path, tmp_path):
    type_in(path, "market_samples", 21, 0, [[None] * 7] * 580)
    assert "Samples!A5: Only one boat has fish with both age and weight" in refused("run", path)
    assert "warning: Samples!A5: Only one boat" in xlfish("run", path, "rebuild", "--out", tmp_path / "new.xlsx").err


@pytest.mark.parametrize(
    ("name", "down", "right", "cell", "words"),
    [
        ("market_samples", 3, GEAR, "longline", "Boat B0001 is in 1996 / Q1 / longline / A02 here"),
        ("market_samples", 3, YEAR, None, "This row has no year"),
        ("market_samples", 3, AREA, None, "The area is missing"),
        ("market_samples", 3, AGE, "11+", "age must be a whole number from 0 to 200, but found the text"),
        ("market_samples", 3, WEIGHT, CellError("#N/A"), "weight_kg must be a number above 0, but found the error"),
        ("market_samples", 3, AGE, 99.0, "Age 99 is far above all others, and is taken for a code"),
        (
            "market_samples",
            3,
            AGE,
            -9.0,
            "age must be a whole number from 0 to 200, but found the negative value -9. If",
        ),
        ("market_landings", 3, 4, None, "The landed weight is missing"),
        ("market_age_error", 1, 2, 1.0, "Fish are read as 3, so fill in a row for that age too"),
        ("market_pooled_ages", 0, 0, "9-11", "Ages 9 to 11 cannot be pooled"),
        ("market_pooled_ages", 0, 0, 46210.0, '"46210" is not a range of ages'),
        ("market_ages", 0, 0, 11.0, "The minus and the plus group must be"),
    ],
)
def test_a_wrong_cell_is_named(refused, path, name, down, right, cell, words):
    assert f"{type_in(path, name, down, right, [[cell]])}: {words}" in refused("run", path)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["x", 1990.0, "all", "all", "all", 9.0, 9.0], "Plans!B9: There are no landings in 1990 / all / all / all"),
        (["x", 1997.0, "Q1", "gilnet", "A01", 9.0, 9.0], "Plans!D9: 1997 / Q1 / gilnet / A01 is not a cell"),
        (["x", 1997.0, "Q1", None, "A01", 9.0, 9.0], "Plans!D9: This row has no gear"),
        (["base", 1997.0, "Q1", "gillnet", "A01", 9.0, 9.0], "Plans!A9: This plan has this cell at Plans!A6 too"),
    ],
)
def test_a_wrong_plan_stops_design_alone(xlfish, refused, path, row, words):
    type_in(path, "market_plans", 5, 0, [row])
    assert words in refused("run", path, "design")
    assert f"warning: {words}" in xlfish("run", path, "check").err


def test_a_table_is_not_a_setting_of_new(refused, tmp_path):
    assert "comes from a file" in refused("new", "market", tmp_path / "x.xlsx", *settings(plans=1))
