"""A stock's tables as people lay them out, and the refusal of those that cannot be read."""

import random

import pytest

from tests.support.kept import (
    AGES,
    BOTH,
    CATCH,
    INDEX,
    LANDINGS,
    MATURITY,
    WEIGHT,
    YEARS,
    C,
    W,
    beside,
    block,
    by_year,
    gathered,
    long,
    scaled,
    turned,
)
from xlfish.formats.text import to_csv
from xlfish.report import XlfishError

BY_YEAR_CLASS = [
    ["Year class", *AGES],
    *([born, *(CATCH.get((born + age,), {}).get(age) for age in AGES)] for born in range(2003, 2013)),
]
WITH_SUMS = [[*C[0], "1+", "2+", "3+"], *([*row, *(sum(row[age:]) for age in (1, 2, 3))] for row in C[1:])]
NESTED = [["Row Labels", *AGES]]
for line in C[1:]:
    NESTED += [line, *([gear, *(share * n for n in line[1:])] for gear, share in (("Trawl", 0.75), ("Net", 0.25)))]
ICES_TABLE = [
    ["Table 4.2. Cod. Catch numbers at age"], ["Numbers*10**-3"], ["YEAR", *YEARS[:3]], ["AGE"],
    *(row[:4] for row in turned(block(CATCH, age=lambda age: age if age < 5 else "+gp"))[1:]),
    ["TOTALNUM", *(sum(CATCH[year,].values()) for year in YEARS[:3])], ["SOPCOF %", 100, 101, 99], [],
    ["YEAR", *YEARS[3:]], ["AGE"], *([row[0], *row[4:]] for row in turned(C)[1:]),
]  # fmt: skip


@pytest.mark.parametrize(
    "rows",
    [
        [["Cod"], [], *turned(C), ["Source: us"]],
        turned(block(CATCH, None, year=lambda year: f"X{year}")),
        [*C[:3], [], ["Continued"], C[0], *C[3:]],
        [[None, "Age"], *block(CATCH, age=lambda age: f"{age} wr")],
        [["Age", *AGES], ["Year"], *C[1:]],
        [[*row, "Total" if row is C[0] else sum(row[1:])] for row in C],
        [*C, [None, *map(sum, turned(C[1:])[1:])]],
        [[at or None, *row] for at, row in enumerate(long(CATCH, "number"))],
        [["year", "age", "n"], *([year if age == 1 else None, age, n] for year, age, n in long(CATCH, "")[1:])],
        BY_YEAR_CLASS,
        [["Catch by year class"], [None, *AGES], *BY_YEAR_CLASS[1:]],
        block(CATCH, year=lambda year: year + 0.5),
        block(CATCH, year=lambda year: f"{year}-01-01 00:00:00"),
        [C[0], *([row[0], *(f"{value:,.0f}" for value in row[1:])] for row in C[1:])],
        [*C, ["The 2010 year class is put at 120 million. Source: the old report, originally in millions."]],
        [["Catch (M fish)"], *block(scaled(CATCH, 0.001))],
        [["Catch (0000s)"], *block(scaled(CATCH, 0.1))],
        [*([None, *row] for row in turned(C)), [0, "TOTALNUM", *(sum(row[1:]) for row in C[1:])]],
        NESTED,
        block(CATCH, age=lambda age: ["I", "II", "III", "IV", "V+"][age - 1]),
        WITH_SUMS,
        turned(WITH_SUMS),
        [["species", *C[0]], *(["cod", *row] for row in C[1:])],
        [["Catch (millions)"], *block(scaled(CATCH, 0.001))],
        [*block(scaled(CATCH, 1000)), ["Note: numbers are individuals."]],
        long(scaled(CATCH, 0.001), "N (10^6)"),
        ICES_TABLE,
    ],
)  # fmt: skip
def test_arrangements_of_the_catch(read, rows):
    assert read({"catch": rows}) == ({"catch": CATCH}, "")


def test_tables_that_share_their_years(read):
    rows = [["Year", "Catch numbers", *[None] * 4, "Catch weights (g)"], [None, *AGES, *AGES]]
    rows += [[*one, *other[1:]] for one, other in zip(C[1:], block(scaled(WEIGHT, 1000))[1:], strict=True)]
    assert read({"Cod": rows}, merged={"Cod": ["A1:A2", "B1:F1", "G1:K1"]}) == (BOTH, "")


def test_a_column_may_say_what_each_row_holds(read):
    rows = [
        ["Variable", *C[0]],
        *(["catch numbers", *row] for row in C[1:]),
        *(["catch weight", *row] for row in W[1:]),
    ]
    assert read({"Cod": rows}) == (BOTH, "")


def test_biology_by_age_or_by_period_fills_the_years(read):
    ogive = list(MATURITY[2008,].values())
    rows = [["Age", *AGES], ["Maturity (%)", *(100 * share for share in ogive)], ["M", *[0.3] * 5]]
    weights = [W[0], ["2008-2010", *W[1][1:]], *W[4:]]
    data, warned = read({"catch": C, "Biology": rows, "catch weights": weights})
    assert (data["maturity"], data["m"], warned) == (MATURITY, {key: dict.fromkeys(AGES, 0.3) for key in CATCH}, "")
    assert data["catch_weight"] == WEIGHT | {(2009,): WEIGHT[2008,], (2010,): WEIGHT[2008,]}


def test_flr_frames(read):
    rows = [["slot", "age", "year", "unit", "season", "area", "iter", "data", "units"]]
    slots = {"catch.n": (CATCH, "1000"), "landings.n": (scaled(CATCH, 0.9), "1000"), "stock.n": (INDEX, "1000")}
    slots |= {"catch.wt": (scaled(WEIGHT, 1000), "g"), "harvest": (MATURITY, "f"), "mat": (MATURITY, None)}
    for slot, (table, unit) in slots.items():
        rows += [
            [slot, age, year, "unique", "all", "unique", 1, value, unit] for year, age, value in long(table, "")[1:]
        ]
    rows += [
        ["catch", "all", year, "unique", "all", "unique", 1, row["landings"], "t"] for (year,), row in LANDINGS.items()
    ]
    index = [["slot", "age", "year", "data", "cname"]]
    for slot, table in {"index": INDEX, "catch.n": CATCH, "index.var": WEIGHT}.items():
        index += [[slot, age, year, value, "BTS"] for year, age, value in long(table, "")[1:]]
    data, _ = read({"ple4": rows, "idx": index})
    assert data == BOTH | {
        "maturity": MATURITY,
        "landings": LANDINGS,
        "survey": {("BTS", *key): row for key, row in INDEX.items()},
    }


def test_faults_lead_with_their_cause(read):
    with pytest.raises(XlfishError, match=r"^in.xlsx, catch!C3: catch must be .* found the text"):
        read({"catch": [*C[:2], [2009, 5, "x", 7, 8, 9], *C[3:]]})
    with pytest.raises(XlfishError, match=r'^in.xlsx, catch!A3: "2OO9" cannot be read as a year'):
        read({"catch": [*C[:2], ["2OO9", *C[2][1:]], *C[3:]]})
    with pytest.raises(XlfishError, match=r'^in.xlsx, catch!F1: The heading "5-9" cannot be read as an age'):
        read({"catch": [[*C[0][:-1], "5-9"], *C[1:]]})
    with pytest.raises(XlfishError, match="which no stock yields"):
        read({"catch": [["(billions)"], *C], "cw": [["(kg)"], *W]})
    with pytest.raises(XlfishError, match="could mean"):
        read({"catch": [C[0], *([row[0], *(f"{n:,.0f}".replace(",", ".") for n in row[1:])] for row in C[1:])]})
    with pytest.raises(XlfishError, match=r"^in.xlsx, maturity!B2: .* taken for stam_maturity, .* 30 are not"):
        read({"catch": C, "maturity": C})
    with pytest.raises(XlfishError, match=r"in.xlsx#catch!A1:F6: It has no headings"):
        read({"catch": C[1:]})


@pytest.mark.slow
def test_noise_is_read_or_refused(tmp_path):
    chance = random.Random(2)
    words = [None, "x", "Total", "-", "age", "year", "fleet", "effort", "6+", "(g)", -1, 0, 3, 2009, "2008-2011", "M"]
    tables = [C, turned(C), long(CATCH, "catch", fleet="A"), by_year(LANDINGS, "t"), ICES_TABLE]
    outcomes = set()
    for _ in range(250):
        for name in ("catch", chance.choice(["cw", "survey", "landings", "mat"])):
            rows = [list(row) for row in chance.choice(tables)]
            for _ in range(chance.randrange(5)):
                row = rows[min(chance.randrange(len(rows)), chance.randrange(len(rows)))]
                row[(at := chance.randrange(len(row) + 1)) : at + chance.randrange(2)] = [chance.choice(words)]
            (last := tmp_path / f"{name}.csv").write_text(to_csv(rows))
        try:
            outcomes.add(bool(gathered(tmp_path / "catch.csv", last)[0]["catch"]))
        except XlfishError:
            outcomes.add(False)
    assert outcomes == {True, False}


def test_open_periods_a_plus_age_and_short_years(read):
    m = [["Years", 1, 2, "3+"], ["2008-10", 0.5, 0.4, 0.3], ["2011+", 0.7, 0.6, 0.5]]
    data, warned = read({"catch": C, "M": m, "cw": block(WEIGHT, year=lambda year: year % 100)})
    assert [row[5] for row in data["m"].values()] == [0.3] * 3 + [0.5] * 3
    assert (data["catch_weight"], "13 was read as 2013" in warned) == (WEIGHT, True)


def test_captions_under_their_tables(read):
    assert read({"Cod": [*C, ["Table 1. Catch numbers"], [], *W, ["Table 2. Catch weights"]]}) == (BOTH, "")


def test_the_rows_under_an_old_printout_are_read_by_their_own_words(read):
    tonnes = ["TONSLAND", *(row["landings"] for row in LANDINGS.values())]
    rows = [
        ["Catch numbers at age (thousands)"],
        *turned(C),
        tonnes,
        [],
        ["Catch weights (kg)"],
        *turned(W),
        ["SOPCOFAC", *[1] * 6],
    ]
    assert read({"XSA": rows}) == (BOTH | {"landings": LANDINGS}, "")


def pairs(one, other):
    return [
        [row[0], *(value for both in zip(row[1:], more[1:], strict=True) for value in both)]
        for row, more in zip(one[1:], other[1:], strict=True)
    ]


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Year", *(f"{prefix}{age}" for prefix in ("N", "wt_") for age in AGES)],
            *([*n, *w[1:]] for n, w in zip(C[1:], W[1:], strict=True)),
        ],
        [["Year", *(cell for age in AGES for cell in (age, None))], [None, *["Number", "Weight"] * 5], *pairs(C, W)],
        [
            ["Year", "Age", "Catch", "Catch weight"],
            [None, "years", "millions", "g"],
            *([y, a, n / 1000, round(1000 * WEIGHT[y,][a])] for y, a, n in long(CATCH, "")[1:]),
        ],
        [C[0], [None, "Catch in numbers"], *C[1:], [], [None, "Mean weight (kg)"], *W[1:]],
        [*block(CATCH, "Catch numbers"), *block(WEIGHT, "Catch weights")],
        [*turned(block(CATCH, "canum")), [], *turned(block(WEIGHT, "weca"))],
        [*beside([["Numbers"]], C, gap=0), [], *beside([["Weights"]], W, gap=0)],
    ],
)
def test_arrangements_of_numbers_and_weights_together(read, rows):
    assert read({"Cod catch": rows}) == (BOTH, "")
