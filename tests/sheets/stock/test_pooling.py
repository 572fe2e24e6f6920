"""What is added together, and what stays apart: fleets, surveys and columns that split the rows."""

import random

import pytest

from tests.support.kept import (
    AGES,
    BOTH,
    CATCH,
    INDEX,
    WEIGHT,
    C,
    beside,
    block,
    long,
    scaled,
)
from xlfish.report import XlfishError


def test_fleets_are_summed_and_their_weights_averaged_by_numbers(read):
    parts = {"Landings": (0.75, 1.2), "Discards": (0.25, 0.4)}
    sheets = {f"{name} numbers": block(scaled(CATCH, share)) for name, (share, _) in parts.items()}
    sheets |= {f"{name} weights": block(scaled(WEIGHT, size)) for name, (_, size) in parts.items()}
    data, warned = read(sheets)
    assert {value for row in data.pop("landed_fraction").values() for value in row.values()} == {0.75}
    assert data.pop("landed_weight")[2010,] == pytest.approx(scaled(WEIGHT, 1.2)[2010,])
    assert (data, warned) == (BOTH, "")
    with pytest.raises(XlfishError, match="discards has only one of the two"):
        read({name: rows for name, rows in sheets.items() if name != "Discards weights"})
    rows = [["gear", "year", "age", "catch", "catch_weight"]]
    for gear, (share, size) in zip(("OTB", "GNS"), parts.values(), strict=True):
        rows += [[gear, year, age, n * share, WEIGHT[year,][age] * size] for year, age, n in long(CATCH, "")[1:]]
    assert read({"Cod": rows}) == (BOTH, "")


def test_the_whole_catch_is_not_added_to_its_parts(read):
    parts = {"Landings": block(scaled(CATCH, 0.75)), "Discards": block(scaled(CATCH, 0.25))}
    assert read({**parts, "Total catch": C}) == ({"catch": CATCH}, "")
    rows = [*long(scaled(CATCH, 0.5), "catch", fleet="A"), *long(scaled(CATCH, 0.5), "", fleet="B")[1:]]
    for whole in ("All", "Total"):
        assert read({"Cod": [*rows, *long(CATCH, "", fleet=whole)[1:]]}) == ({"catch": CATCH}, "")


@pytest.mark.parametrize("column", ["species", "quarter", "area", "sex", "iter", "origin"])
def test_a_column_that_splits_the_rows_is_never_pooled_unasked(read, column):
    rows = [*long(CATCH, "catch", **{column: "x1"}), *long(CATCH, "catch", **{column: "x2"})[1:]]
    with pytest.raises(XlfishError, match=f"its column {column} splits the rows: x1, x2") as refusal:
        read({"Cod": rows})
    assert len(refusal.value.problems) == 1


def test_surveys_stay_apart(read):
    early, late = dict([*INDEX.items()][:3]), dict([*INDEX.items()][3:])
    rows = [*long(early, "index", fleet="early"), *long(late, "", fleet="new")[1:]]
    for sheets in ({"Tuning": rows}, {"survey": beside([["early"], *block(early)], [["new"], *block(late)])}):
        assert read({"catch": C, **sheets})[0]["survey"] == {
            (name, *key): row for name, table in (("early", early), ("new", late)) for key, row in table.items()
        }
    data, _ = read({"catch": C, "Spring survey": long(early, "value"), "Autumn survey": long(late, "value")})
    assert {key[0] for key in data["survey"]} == {"Spring survey", "Autumn survey"}


def test_labels_that_look_like_our_codes_are_only_labels(read):
    for labels in (("sex", "M", "F"), ("group", "M", "F"), ("area", "West", "SW")):
        rows = [[labels[0], *C[0]], *([label, *row] for label in labels[1:] for row in C[1:])]
        with pytest.raises(XlfishError, match=f"its column {labels[0]} splits the rows"):
            read({"catch": rows})


def test_what_may_be_counted_twice_or_not_at_all_is_warned_of(read):
    data, warned = read({"catch": C, "IBTS": block(INDEX), "Survey for the report": block(INDEX)})
    assert (len(data["survey"]), "It is a copy" in warned) == (6, True)
    assert "now counts twice" in read({"catch": C, "IBTS": block(INDEX), "Survey": block(scaled(INDEX, 9))})[1]
    assert "This was not added" in read({"catch": C, "Recreational catch": block(INDEX)})[1]
    assert '"stomachs" in its caption' in read({"catch": C, "A": [["Survey: stomachs by age"], *block(INDEX)]})[1]
    steady = {key: {age: 10.0 * age + key[0] % 3 for age in AGES} for key in INDEX}
    assert "rise with age" in read({"catch": C, "IBTS": block(INDEX), "Survey L": block(steady)})[1]
    assert read({"catch": C, **{f"Run {at}": C for at in range(9)}})[1].startswith("9 tables were passed over")


@pytest.mark.parametrize(
    "fleets",
    [
        {"Otter": 0.5, "Beam": 0.125, "All trawls": 0.625, "Gillnet": 0.375},
        {"Pots": 0.5, "Lines": 0.375, "Seines": 0.125},
        {"OTB": 0.75, "GNS": 0.25, "OTB+GNS": 1},
        {"Trawl": 0.75, "of which pair trawl": 0.125, "Net": 0.25},
    ],
)
def test_no_fish_is_counted_twice(read, fleets):
    chance, rows = random.Random(3), [["fleet", "year", "age", "catch"]]
    for year, age, number in long(CATCH, "")[1:]:
        shift = chance.choice([-1, 0, 1]) / 16  # so that no part is just a multiple of another
        shifts = {"Otter": shift, "Beam": -shift, "OTB": shift, "GNS": -shift, "Trawl": shift, "Net": -shift}
        rows += [[name, year, age, number * (share + shifts.get(name, 0))] for name, share in fleets.items()]
    assert read({"Cod": rows}) == ({"catch": CATCH}, "")


def test_a_part_that_is_greater_than_the_whole_is_refused(read):
    with pytest.raises(XlfishError, match="Both tables were taken"):
        read({"Trawl": [["Catch at age"], *C], "Jiggers": [["Catch at age"], *block(INDEX)]})


def test_a_year_written_once_for_its_quarters_is_not_their_total(read):
    rows = [
        ["Year", "Quarter", *AGES],
        *([row[0] if q == 1 else None, q, *row[1:]] for row in C[1:] for q in (1, 2, 3, 4)),
    ]
    with pytest.raises(XlfishError, match="its column Quarter splits the rows"):
        read({"catch": rows})


def test_a_line_within_a_survey_may_start_another(read):
    rows = block(INDEX)
    for line, names in (("New vessel", {"Old vessel", "New vessel"}), ("Note: no survey in June", {"survey"})):
        data, _ = read({"catch": C, "survey": [["Old vessel"], *rows[:4], [line], *rows[4:]]})
        assert {key[0] for key in data["survey"]} == names


def test_each_fleet_has_its_own_discards(read):
    shares = {
        "Commercial landings": 0.5,
        "Commercial discards": 0.125,
        "Recreational harvest": 0.25,
        "Recreational discards": 0.125,
    }
    landed = {key: dict.fromkeys(row, 0.75) for key, row in CATCH.items()}
    found = read({name: block(scaled(CATCH, share)) for name, share in shares.items()})
    assert found == ({"catch": CATCH, "landed_fraction": landed}, "")


def test_remarks_beside_rows_name_no_survey_and_are_heeded(read):
    survey = [[*row, "New vessel" if row[0] == 2010 else None] for row in block(INDEX)]
    data, warned = read(
        {"catch": [["M", 0.35], ["Catch at age"], *C[:-1], [*C[-1], "Q1 only so far"]], "Spring survey": survey}
    )
    assert (data["catch"], {key[0] for key in data["survey"]}) == (CATCH, {"Spring survey"})
    assert 'though it says "Q1 only so far"' in warned
