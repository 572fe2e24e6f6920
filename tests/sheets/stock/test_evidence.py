"""Units, proportions, effort and tonnes: what the sizes and the notes say."""

import pytest

from tests.support.kept import (
    AGES,
    BOTH,
    CATCH,
    INDEX,
    LANDINGS,
    WEIGHT,
    C,
    W,
    block,
    by_year,
    scaled,
    turned,
)
from xlfish.report import XlfishError


@pytest.mark.parametrize(
    ("catch", "weight", "landed", "words"),
    [
        (1, 1000, 1, "read as g"),
        (0.001, 1, 1, "read as millions"),
        (1, 1, 0.001, "read as thousand tonnes"),
        (1000, 1, 1, None),
    ],
)
def test_with_no_unit_the_sizes_decide_or_both_readings_are_named(read, catch, weight, landed, words):
    sheets = {"catch": block(scaled(CATCH, catch)), "catch weights": block(scaled(WEIGHT, weight))}
    sheets["landings"] = by_year(scaled(LANDINGS, landed), "Landings")
    if words:
        data, warned = read(sheets)
        assert (data, words in warned) == (BOTH | {"landings": LANDINGS}, True)
    else:
        with pytest.raises(XlfishError, match=r"Either .* is in g, or .* is in fish"):
            read(sheets)


def test_a_herring_in_grams_is_not_taken_for_a_tuna(read):
    herring = block(scaled(WEIGHT, 50))
    with pytest.raises(XlfishError, match="may be kg, as of a tuna, or grams"):
        read({"catch": C, "Mean weight in catch": herring})
    data, _ = read({"catch": C, "Mean weight in catch": herring, "landings": by_year(scaled(LANDINGS, 0.05), "t")})
    assert data["catch_weight"] == scaled(WEIGHT, 0.05)


@pytest.mark.parametrize("whole", [1, 100])
def test_proportions_are_raised_to_the_landings_or_refused(read, whole):
    shares = {key: {age: whole * n / sum(row.values()) for age, n in row.items()} for key, row in CATCH.items()}
    sheets = {"catch": block(shares), "catch weights": W, "survey": block(shares)}
    with pytest.raises(XlfishError, match="proportions at age, and not numbers"):
        read(sheets)
    data, warned = read(sheets | {"landings": by_year(LANDINGS, "Landings (t)")})
    assert data["catch"] == {key: pytest.approx(row, rel=1e-4) for key, row in CATCH.items()}
    assert ("survey" in data, "raised to numbers" in warned, "and no index" in warned) == (False, True, True)


def test_the_tonnes_are_those_of_the_catch_at_age(read):
    def table(**columns):
        return [
            ["Year", *columns],
            *([year, *(row["landings"] * share for share in columns.values())] for (year,), row in LANDINGS.items()),
        ]

    for columns in (
        {"Landings": 1, "Discards": 0.5},
        {"Landings": 0.75, "Discards": 0.25},
        {"Landings": 0.75, "Catch": 1},
    ):
        assert read({"catch": C, "cw": W, "Summary": table(SSB=3, **columns)})[0]["landings"] == LANDINGS
    for columns in (
        {"Trawl": 0.6, "Gillnet": 0.3, "Other": 0.1},
        {"Catch corresponding to advice": 0.9, "Agreed TAC": 1.1, "ICES estimate": 1},
        {"Norway": 0.5, "UK": 0.25, "Total": 0.75, "Unallocated": 0.25, "Used by WG": 1},
        {"Official landings": 0.75, "ICES landings": 1},
        {"USA landings": 0.75, "Canada landings": 0.25},
    ):
        for rows in (table(**columns), turned([["Country", *columns], *table(**columns)[1:]])):
            data, warned = read({"catch": C, "cw": W, "Sheet1": [["Landings (t)"], *rows]})
            assert (data["landings"], warned) == ({key: pytest.approx(row) for key, row in LANDINGS.items()}, ""), rows[
                0
            ]
    both = {"Landings": table(Landings=1), "Catch by nation": table(Norway=0.5, UK=0.25)}
    assert read({"catch": C, "cw": W, **both})[0]["landings"] == LANDINGS
    assert "about 11% off" in read({"catch": C, "cw": W, "Summary": table(Yield=0.9)})[1]
    assert read({"catch": C, "Landings by country": table(Norway=0.5, UK=0.5, Total=1)})[0]["landings"] == LANDINGS


def test_a_changing_effort_has_two_readings(read):
    rows = [["Year", "Effort", *AGES], *([row[0], row[0] - 2000, *row[1:]] for row in block(INDEX)[1:])]
    with pytest.raises(XlfishError, match="may be catches, to be divided by the effort, or rates already"):
        read({"catch": C, "survey": rows})


def test_what_a_sheet_of_notes_says_is_evidence(read):
    notes = [["Notes"], ["Catch numbers are in millions. Weights are in grams."], [], ["Natural mortality", 0.35]]
    data, warned = read({"catch": block(scaled(CATCH, 0.001)), "cw": block(scaled(WEIGHT, 1000)), "Read me": notes})
    assert data == BOTH | {"m": {key: dict.fromkeys(AGES, 0.35) for key in CATCH}}
    assert "'Read me'!A2 says" in warned
