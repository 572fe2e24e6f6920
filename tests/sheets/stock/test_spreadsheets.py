"""A stock's tables, as people name and arrange them."""

import random

import pytest

from tests.support.kept import (
    AGES,
    CATCH,
    INDEX,
    LANDINGS,
    MATURITY,
    WEIGHT,
    YEARS,
    beside,
    block,
    by_year,
    gathered,
    long,
    scaled,
    turned,
    warnings_of,
    write_book,
)
from xlfish.formats.text import to_csv
from xlfish.report import XlfishError

C, W = block(CATCH), block(WEIGHT)
BOTH = {"catch": CATCH, "catch_weight": WEIGHT}


@pytest.fixture
def read(tmp_path):
    def from_sheets(sheets, **options):
        data, sources = gathered(write_book(tmp_path / "in.xlsx", sheets, **options))
        return data, warnings_of(sources)

    return from_sheets


@pytest.mark.parametrize(
    ("table", "titles"),
    [
        ("catch", "Catch numbers, with discards|CANUM|Table 4.2a. Cod in 4. Landings numbers at age|Commercial CAA"),
        ("catch", "Estimated total catch-at-age (from length samples)|Numbers caught|West of Scotland cod: catch"),
        ("catch_weight", "Mean weight in the catch|WECA|North Sea stock. Mean weights at age in the landings (kg)"),
        ("catch_weight", "Catch mean weights, weighted by numbers|Fishery WAA|catch.wt|Average weight of fish caught"),
        (
            "stock_weight",
            "weight at age in stock|Stock weights (from the spring survey)|SSB weights|WEST|Jan 1 weights",
        ),
        ("maturity", "Proportion mature|Maturity ogive used for SSB|Survey maturity at age|Prop. mat."),
        ("m", "Natural mortality M|M|M at age|Table 5. M|Natural mortality from the multispecies model|natmort"),
        ("f_before_spawning", "Proportion of F before spawning|harvest.spwn|Fishing mortality before spawning"),
        ("m_before_spawning", "Proportion of natural mortality before spawning|m.spwn"),
        ("survey", "IBTS Q1|Stratified mean catch per tow at age|NEFSC spring|Tuning fleet 1|Abundance indices|CPUE"),
        ("survey", "Survey numbers per hour (CV in brackets)|Acoustic estimates|Catch numbers in the autumn survey"),
        (
            None,
            "Fishing mortality (M = 0.2)|F|survey weights|survey CV|Catch (CV)|catch residuals|Stock numbers at age",
        ),
        (None, "Mean length in the catch|Numbers aged in the catch|Predicted catch|Log catch ratios|Catch at age (t)"),
        (
            None,
            "Survey mean size at age (cm)|Survey otoliths read|Liver index|Proportion immature|Discard ogive|exp(-M)",
        ),
        (None, "Natural mortality per quarter|M/2|ln(catch)|Discards at age (% of catch)"),
        (None, "Numbers at age|Selectivity|Total mortality|Catch and survey|Biomass at age|Sex ratio|Sex M"),
    ],
)
def test_a_block_is_known_by_its_title(tmp_path, table, titles):
    shares = scaled(INDEX, 0.005)
    for title in titles.split("|"):
        tables = {"other.csv": [[title], *block(shares)], **({} if table == "catch" else {"catch.csv": C})}
        for name, rows in tables.items():
            (tmp_path / name).write_text(to_csv(rows))
        data, sources = gathered(tmp_path)
        assert {one.place: one.taken_for for one in sources.readings}["other.csv"] == (
            f"stam_{table}" if table else ""
        ), title
        assert list(data[table].values()) == list(shares.values()) if table else "other.csv" in warnings_of(sources)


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


def test_fleets_are_summed_and_their_weights_averaged_by_numbers(read):
    parts = {"Landings": (0.75, 1.2), "Discards": (0.25, 0.4)}
    sheets = {f"{name} numbers": block(scaled(CATCH, share)) for name, (share, _) in parts.items()}
    sheets |= {f"{name} weights": block(scaled(WEIGHT, size)) for name, (_, size) in parts.items()}
    assert read(sheets) == (BOTH, "")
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


def test_rivals(read):
    other = block(scaled(CATCH, 2))
    for name, options in (("Catch (old)", {}), ("Catch numbers 2", {"hidden": ["Catch numbers 2"]})):
        data, warned = read({"Cod catch": C, name: other}, **options)
        assert (data, "passed over for those of in.xlsx, sheet Cod catch" in warned) == ({"catch": CATCH}, True)
    with pytest.raises(XlfishError, match="Both tables were taken for stam_catch"):
        read({"Catch north": C, "Catch south": other})
    with pytest.raises(XlfishError, match=r'"maturity", this is stam_maturity; but by its title, .* stam_catch_weight'):
        read({"catch": C, "maturity": [["Catch weights"], *W]})
    assert "speaks of haddock" in read({"Cod catch": C, "Haddock catch weights": W})[1]


def test_a_changing_effort_has_two_readings(read):
    rows = [["Year", "Effort", *AGES], *([row[0], row[0] - 2000, *row[1:]] for row in block(INDEX)[1:])]
    with pytest.raises(XlfishError, match="may be catches, to be divided by the effort, or rates already"):
        read({"catch": C, "survey": rows})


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


def test_labels_that_look_like_our_codes_are_only_labels(read):
    for labels in (("sex", "M", "F"), ("group", "M", "F"), ("area", "West", "SW")):
        rows = [[labels[0], *C[0]], *([label, *row] for label in labels[1:] for row in C[1:])]
        with pytest.raises(XlfishError, match=f"its column {labels[0]} splits the rows"):
            read({"catch": rows})


def test_a_table_that_is_only_doubtfully_wanted_does_not_stop_the_import(read):
    fish = [["trip", "year", "age", "weight"], *([f"T{at}", 2008, 3, 1.5 + at] for at in range(5))]
    data, warned = read({"catch": C, "Samples": fish})
    assert (data, "in.xlsx#Samples!A1:D6: This was passed over" in warned) == ({"catch": CATCH}, True)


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


def test_what_a_sheet_of_notes_says_is_evidence(read):
    notes = [["Notes"], ["Catch numbers are in millions. Weights are in grams."], [], ["Natural mortality", 0.35]]
    data, warned = read({"catch": block(scaled(CATCH, 0.001)), "cw": block(scaled(WEIGHT, 1000)), "Read me": notes})
    assert data == BOTH | {"m": {key: dict.fromkeys(AGES, 0.35) for key in CATCH}}
    assert "'Read me'!A2 says" in warned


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


def test_earlier_versions_give_way(read):
    m = [["Age", *AGES], ["M", *[0.3] * 5], ["M (old)", *[0.2] * 5]]
    data, _ = read({"catch": C, "Biology": m, "IBTS": block(INDEX), "S": [["Survey, 2019 assessment"], *C]})
    assert (data["m"][2008,][1], len(data["survey"])) == (0.3, 6)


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


def test_working_sheets_give_way_to_the_data(read):
    working = {
        "YPR": [["Yield per recruit"], ["Age", "M", "Catch weight"], *([age, 0.2, age] for age in AGES)],
        "Results": by_year(scaled(LANDINGS, 0.85), "Landings"),
        "STF": [["Catch at status quo"], C[0], [2014, *C[1][1:]], [2015, *C[2][1:]]],
        "Chart": [["IBTS index, mean standardised"], *block(scaled(INDEX, 0.1))],
    }
    sheets = {
        "catch": C,
        "Weight at age": W,
        "IBTS": block(INDEX),
        "Biology": [["Age", "M (Lorenzen)"], *([age, 0.5] for age in AGES)],
    }
    sheets["Nominal"] = [["Landings (t)"], *by_year(LANDINGS, "Total")]
    data, _ = read(working | sheets)
    assert data == read(sheets)[0]
    assert (data["catch"], data["catch_weight"], data["landings"], data["m"][2008,][1]) == (
        CATCH,
        WEIGHT,
        LANDINGS,
        0.5,
    )


def test_each_fleet_has_its_own_discards(read):
    shares = {
        "Commercial landings": 0.5,
        "Commercial discards": 0.125,
        "Recreational harvest": 0.25,
        "Recreational discards": 0.125,
    }
    assert read({name: block(scaled(CATCH, share)) for name, share in shares.items()}) == ({"catch": CATCH}, "")


def test_remarks_beside_rows_name_no_survey_and_are_heeded(read):
    survey = [[*row, "New vessel" if row[0] == 2010 else None] for row in block(INDEX)]
    data, warned = read(
        {"catch": [["M", 0.35], ["Catch at age"], *C[:-1], [*C[-1], "Q1 only so far"]], "Spring survey": survey}
    )
    assert (data["catch"], {key[0] for key in data["survey"]}) == (CATCH, {"Spring survey"})
    assert 'though it says "Q1 only so far"' in warned


def test_a_sheet_of_stock_weights_may_be_a_surveys(read):
    sheets = {"catch": C, "stock weights": [["Mean weights from the spring survey"], *W]}
    assert read(sheets | {"Notes": [["Weights in the 2010 report were in grams."]]}) == (
        {"catch": CATCH, "stock_weight": WEIGHT},
        "",
    )
