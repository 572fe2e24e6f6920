"""The table finder: on known layouts, on random ones with known truth, and on noise."""

import random
from dataclasses import replace

import pytest

from tests.support.kept import CATCH, INDEX, WEIGHT, beside, block, long, turned
from xlfish.cells import Area, CellError, Grid
from xlfish.formats.finding import find_tables, tidied
from xlfish.formats.places import Place
from xlfish.formats.text import split, to_csv
from xlfish.report import Report, XlfishError


def sheet(rows, merged=()):
    cells = [[float(cell) if type(cell) is int else cell for cell in row] for row in rows]
    areas = [Area.parse(f"S!{text}") for text in merged]
    return Grid(cells, "a.xlsx, sheet S", lambda row, at: str(Area("S", row + 1, at + 1)), sheet="S", merged=areas)


def found(rows, **options):
    return {str(table.place).rpartition("!")[2]: table.title for table in find_tables(sheet(rows, **options))}


C, W = block(CATCH), block(WEIGHT)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([["Catch"], *C, ["Weights"], *W], {"A2:F8": "Catch", "A10:F16": "Weights"}),
        (
            [["Cod"], ["Catch"], [], *C, ["* so far"], [], ["Weights"], [], *W],
            {"A4:F10": "Cod / Catch", "A15:F21": "Weights"},
        ),
        (beside([["Catch"], *C], [["Weights"], *W]), {"A2:F8": "Catch", "H2:M8": "Weights"}),
        (beside([["Catch"], *C], [["Weights"], *W], gap=0), {"A2:F8": "Catch", "G2:L8": "Weights"}),
        (beside([["Catch"], *C], [[], [], [], ["Weights"], *W[:4]]), {"A2:F8": "Catch", "H5:M8": "Weights"}),
        (
            beside([[None, "Catch"], *C], [["Weights"], *(row[1:] for row in W)], gap=0),
            {"A1:F8": "Catch", "G1:K8": "Weights"},
        ),
        ([["Stock:", "Cod"], ["Year:", 2021], [], *block(CATCH, None)], {"A4:F10": "Stock: Cod / Year: 2021"}),
        ([*C[:4], [], ["Table 1 (continued)"], C[0], *C[4:]], {"A1:F10": ""}),
        ([row for line in C for row in (line, [])], {"A1:F13": ""}),
        ([[row[0], None, *row[1:]] for row in C], {"A1:G7": ""}),
        ([C[0], ["Males"], *C[1:], ["Females"], *W[1:]], {"A1:F8": "Males", "A10:F15": "Females"}),
        (beside(C, [["age", "m"], [1, 0.4], [2, 0.3], [3, 0.2]]), {"A1:F7": "", "H1:I4": ""}),
        ([*C, *[[]] * 5000, [1]], {"A1:F7": ""}),
        (beside(C, [[], [], ["checked by the group"]]), {"A1:F7": ""}),
    ],
)
def test_known_layouts(rows, expected):
    assert found(rows) == expected


def test_lists_side_by_side_that_share_a_column():
    lengths = [["length", "haul", "number"], *([20 + at, 7, 30] for at in range(5))]
    assert found(beside(lengths, [["weight", "haul"], [85, 7], [90, 7]])) == {"A1:C6": "", "E1:F3": ""}


def test_headings_on_several_rows():
    rows = [
        ["Year", "June", None, "July", None],
        [None, "CPUE", "SST", "CPUE", "SST"],
        [None, "(n)", "°C", "(n)", "°C"],
    ]
    rows += [[2000 + at, 1.5, 7.5, 2.5, 9.5] for at in range(4)]
    for merged in ((), ("B1:C1", "D1:E1", "A1:A3")):
        (table,) = find_tables(sheet(rows, merged))
        assert table.headings == ["Year", "June CPUE (n)", "June SST °C", "July CPUE (n)", "July SST °C"]
        assert len(table.rows) == 4


def test_tidying_tells_what_it_changes():
    rows = [["Year", "gear", "t"], ["2008/09", "net", "-"], ["2008/09", "trawl", "12*"], [None, "Total", 12]]
    rows += [["2009/10", "Total", 7], ["2010/11", "net", -999], ["Mean", None, 9]]
    (table,) = find_tables(sheet(rows))
    grid = tidied(table, report := Report())
    assert [list(row) for row in grid.rows[1:]] == [
        [2008, "net", None], [2008, "trawl", "12"], [2009, "Total", 7], [2010, "net", None],
    ]  # fmt: skip
    assert grid.place(3, 2) == "'S'!C5"
    told = " ".join(map(str, report.messages))
    assert all(words in told for words in ("2 rows of Total, Mean", '"-", "-999"', '"2008/09"', '"12*"'))


def test_a_code_for_missing_among_like_values_is_a_value():
    (table,) = find_tables(sheet([["Year", "anomaly"], [2000, -99], [2001, -140], [2002, 80]]))
    assert tidied(table, Report()).rows[1][1] == -99


def test_a_label_merged_down_belongs_to_each_row():
    rows = [["survey", "year", "index"], ["A", 2000, 1.5], [None, 2001, 2.5], ["B", 2000, 3.5], [None, 2001, 4.5]]
    (table,) = find_tables(sheet(rows, ["A2:A3", "A4:A5"]))
    assert [row[0] for row in tidied(table, Report()).rows[1:]] == ["A", "A", "B", "B"]


@pytest.mark.parametrize("text", ["a b.xlsx", "a.xlsx#North #2", "a.xlsx#It's!A1:K30", "a.csv#B2:C9", "#1.xls#Q1"])
def test_places_read_back(text):
    assert str(Place.parse(text)) == text


def test_a_place_may_be_spelt_as_excel_does():
    assert Place.parse("a.xlsx#'It''s'!$a$1:$K$30") == Place.parse("a.xlsx#It's!A1:K30")


def random_table(chance, number):
    """Its rows, the count of those that are headings, and its title."""
    table = chance.choice([CATCH, WEIGHT, INDEX])
    age = chance.choice([lambda age: age, lambda age: f"Age {age}", lambda age: age if age < 5 else "5+"])
    rows = chance.choice([
        block(table, chance.choice(["Year", None]), age),
        turned(block(table, chance.choice(["Age", None]), age)),
        long(table, "value"),
    ])  # fmt: skip
    for _ in range(chance.randrange(3)):
        rows[chance.randrange(1, len(rows))][-1] = chance.choice([None, "-", "NA"])
    return rows, f"Table {number}. Something"


@pytest.mark.parametrize("seed", range(8))
def test_random_sheets_give_back_their_tables(seed):
    chance = random.Random(seed)
    for _ in range(25):
        columns, expected, number = [], {}, 0
        for _ in range(chance.randint(1, 3)):
            rows = [[] for _ in range(chance.randrange(3))]
            for _ in range(chance.randint(1, 3)):
                table, title = random_table(chance, number := number + 1)
                rows += [[title], *[[]] * chance.randrange(2), *table, *[["* a note"]] * chance.randrange(2)]
                rows += [[]] * chance.randrange(3)
                expected[title] = table[1:]
            columns.append(rows)
        rows = beside(*columns, gap=chance.randint(1, 2))
        for grid in (sheet(rows), split(to_csv(sheet(rows).rows), "a.csv")):
            tables = {table.title: table.grid.rows[1:] for table in find_tables(grid)}
            assert {title: to_csv(body) for title, body in tables.items()} == {
                title: to_csv(sheet(body).rows) for title, body in expected.items()
            }, (seed, {str(table.place): table.title for table in find_tables(grid)})


@pytest.mark.slow
def test_noise_never_breaks_the_finder():
    chance = random.Random(1)
    words = [None] * 8 + [1.0, 2.0, 3.0, 2008.0, 2009.0, -999.0, 0.5, "Year", "age", "Total", "-", "6+", "+gp", "a b"]
    words += ["(kg)", "Note:", True, CellError("#REF!"), " ", "2008/09"]
    for _ in range(600):
        rows = [[chance.choice(words) for _ in range(chance.randrange(9))] for _ in range(chance.randrange(14))]
        for grid in (sheet(rows, ["A2:A3", "B1:D1"]), split(to_csv(rows), "a.csv")):
            for table in find_tables(grid) + find_tables(grid, Area("", 2, 2, 30, 4)):
                assert all(row in table.box.rows for row in table.rows)
                assert len(tidied(table, Report()).rows) <= len(table.rows) + 1


def test_too_many_tables_are_refused():
    with pytest.raises(XlfishError, match="over 1,000 tables"):
        find_tables(sheet([["Year", "n"], [2000, 1.5], []] * 1001))


@pytest.mark.parametrize("ages", [[1.1, 0.3, 1.2, 2.2], [32, 42, 52, 53], [3, 5]])
def test_the_ages_of_salmon_are_headings_though_they_make_no_run(ages):
    broods = [[year, 5000, *(100 * at + year for at in range(len(ages)))] for year in range(2001, 2008)]
    (table,) = find_tables(sheet([["Brood", "Total"], ["Year", "Escapement", *ages], *broods]))
    assert table.headings == ["Brood Year", "Total Escapement", *map(str, ages)]
    (table,) = find_tables(sheet([["Brood year", "Escapement", *ages], *broods]))
    assert (table.headings, len(table.rows)) == (["Brood year", "Escapement", *map(str, ages)], 7)


def test_a_brood_table_with_spacers_a_row_of_total_ages_and_a_second_page():
    broods = [[year, 5000, None, 70, 800, 9000, None, 9870, 1.9] for year in range(2001, 2009)]
    header = [["Brood", None, None, 3, 4, 5, None, "Total", "R/S"], ["Year", "Spawners", None, 1.1, 1.2, 1.3]]
    (table,) = find_tables(sheet([["Brood", *[None] * 6, "Total", "R/S"], header[1], *broods]))
    assert [*filter(None, table.short_headings)] == ["Year", "Spawners", 1.1, 1.2, 1.3, "Total", "R/S"]
    (table,) = find_tables(sheet([[None, "Total age", *header[0][2:]], header[1], *broods]))
    assert (table.short_headings[3:6], len(table.rows)) == ([1.1, 1.2, 1.3], 8)
    pages = [
        ["Table 1"],
        header[1],
        *broods[:4],
        ["-continued-"],
        [],
        ["Table 1.-Page 2 of 2."],
        header[1],
        *broods[4:],
    ]
    (table,) = find_tables(sheet([row[:6] for row in pages]))
    assert len(table.rows) == 8


def test_a_superscript_that_an_old_format_loses_is_warned_of():
    rows = [
        ["Year", "Run"],
        [2000, 31_000],
        [2001, "319591"],
        [2002, 28_500],
        [2003, 30_100],
        ["1 With the test fishery"],
    ]
    (table,) = find_tables(replace(sheet(rows), source="a.xls, sheet S"))
    tidied(table, report := Report())
    assert [str(one) for one in report.warnings] == [
        "'S'!B3: The last digit of 319591 may be the mark of footnote 1. If so, remove it."
    ]
