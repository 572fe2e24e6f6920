"""`xlfish look`, its table passed back as the user's choices, and places picked with #."""

import csv
import io

import pytest

from tests.support.kept import (
    AGES,
    CATCH,
    FAULTS,
    INDEX,
    LANDINGS,
    WEIGHT,
    C,
    W,
    block,
    gathered,
    long,
    scaled,
    warnings_of,
    write_book,
)
from tests.support.workbooks import cells
from xlfish.formats.text import to_csv
from xlfish.report import XlfishError


@pytest.fixture
def look(xlfish):
    return lambda *paths, method="stam": list(csv.DictReader(io.StringIO(xlfish("look", method, *paths).out)))


@pytest.fixture
def chosen(tmp_path):
    """Imports a workbook of these sheets, with these rows of choices."""

    def read(sheets, *rows):
        headings = [*dict.fromkeys(["place", "taken_for", *(heading for row in rows for heading in row)])]
        (choices := tmp_path / "choices.csv").write_text(
            to_csv([headings, *([*map(row.get, headings)] for row in rows)])
        )
        return gathered(write_book(tmp_path / "in.xlsx", sheets), choices)

    return read


def test_look_lists_each_table(look, tmp_path):
    rows = [["Catch (millions)"], *C, [], ["Old F"], *W]
    first, second = look(write_book(tmp_path / "in.xlsx", {"My data": rows}))
    assert list(first)[:5] == ["place", "title", "taken_for", "unit", "why"]
    assert [*first.values()][:4] == ["in.xlsx#My data!A2:F8", "Catch (millions)", "stam_catch", "millions"]
    assert (second["place"], second["taken_for"], bool(second["why"])) == ("in.xlsx#My data!A11:F17", "", True)


def test_look_shows_an_import_that_would_stop(xlfish, tmp_path):
    result = xlfish("look", "stam", write_book(tmp_path / "in.xlsx", {"Data": C}))
    assert "in.xlsx#Data!A1:F7,,,,Nothing says what it holds." in result.out
    assert "An import would stop. No table was taken for the catch at age" in result.err


@pytest.mark.parametrize(
    "case", ["tables-stacked", "stacked-surveys-merged", "catch-by-fleet", "title-says-millions", "f-table-read-as-m"]
)
def test_unedited_choices_change_nothing(xlfish, tmp_path, case):
    xlfish("look", "stam", book := FAULTS / case / "in.xlsx", "--out", tmp_path / "look.csv")
    assert gathered(book, tmp_path / "look.csv")[0] == gathered(book)[0]


@pytest.mark.parametrize("headings", [("Landings", "Discards"), ("Trawl", "Gillnet")])
def test_a_sum_of_columns_survives_being_chosen(xlfish, tmp_path, headings):
    tonnes = [
        ["Year", *headings],
        *([key[0], row["landings"] * 0.75, row["landings"] / 4] for key, row in LANDINGS.items()),
    ]
    xlfish(
        "look",
        "stam",
        book := write_book(tmp_path / "in.xlsx", {"catch": C, "cw": W, "Landings": tonnes}),
        "--out",
        tmp_path / "l.csv",
    )
    assert gathered(book, tmp_path / "l.csv")[0]["landings"] == LANDINGS


def test_unedited_choices_do_not_settle_a_doubt(xlfish, tmp_path):
    for sheets in ({"Catch A": C, "Catch B": block(INDEX)}, {"catch": C, "Weight in catch": block(scaled(WEIGHT, 50))}):
        xlfish("look", "stam", book := write_book(tmp_path / "in.xlsx", sheets), "--force", "--out", tmp_path / "l.csv")
        with pytest.raises(XlfishError, match=r"Both tables|may be kg"):
            gathered(book, tmp_path / "l.csv")


def test_choices_override_the_guesses(chosen):
    sheets = {
        "catch": block(INDEX),
        "A": block(scaled(CATCH, 0.001)),
        "B": [["Maturity (kg)"], *block(scaled(WEIGHT, 1000))],
    }
    data, sources = chosen(
        sheets,
        {"place": "in.xlsx#catch", "taken_for": "stam_survey", "title": "Autumn"},
        {"place": "IN.xlsx#A!A1:F7", "taken_for": "Catch", "unit": "millions"},
        {"place": "data/in.xlsx#B!A2:F8", "taken_for": "stam_catch_weight", "unit": "g"},
    )
    assert data == {
        "catch": CATCH,
        "catch_weight": WEIGHT,
        "survey": {("Autumn", *key): row for key, row in INDEX.items()},
    }
    assert not warnings_of(sources)


@pytest.mark.parametrize("word", ["", "nothing", "Ignore"])
def test_a_table_can_be_passed_over(chosen, word):
    assert chosen({"catch": C, "cw": W}, {"place": "in.xlsx#cw!A1:F7", "taken_for": word})[0] == {"catch": CATCH}


def test_columns_are_mapped_and_rows_picked(chosen):
    rows = [["Art", "Kvartal", "Aar", "Ald", "Antall", "Vekt"]]
    for species, quarter, share in (("torsk", 1, 0.25), ("torsk", 2, 0.75), ("hyse", 1, 3)):
        rows += [[species, quarter, y, a, n * share, 1000 * WEIGHT[y,][a]] for y, a, n in long(CATCH, "")[1:]]
    choice = {"place": "in.xlsx", "taken_for": "stam_catch; stam_catch_weight", "unit": "catch_weight = g"}
    choice["columns"] = "Aar = year; Ald = age; Antall = catch; Vekt = catch_weight; Kvartal = quarter"
    data, _ = chosen({"Data": rows}, choice | {"rows": "Art = Torsk; Kvartal = all"})
    assert data == {"catch": CATCH, "catch_weight": WEIGHT}
    assert chosen({"Data": rows}, choice | {"rows": "art = torsk; quarter = 1"})[0]["catch"] == scaled(CATCH, 0.25)
    with pytest.raises(XlfishError, match=r"has sei under Art. It has hyse, torsk"):
        chosen({"Data": rows}, choice | {"rows": "Art = sei"})


def test_a_table_with_no_headings_can_be_given_some(chosen):
    columns = "A = year; B = 1; C = 2; D = 3; E = 4; F = 5+"
    assert chosen({"Data": C[1:]}, {"place": "in.xlsx", "taken_for": "catch", "columns": columns})[0]["catch"] == CATCH


def test_a_chosen_fleet_neither_replaces_the_catch_nor_is_lost(chosen):
    sheets = {"catch": block(scaled(CATCH, 0.75)), "Anglers": block(scaled(CATCH, 0.25))}
    anglers = {"place": "in.xlsx#Anglers", "taken_for": "catch", "title": "Fleet B"}
    with pytest.raises(XlfishError, match="give each a title such as Fleet A"):
        chosen(sheets, anglers)
    assert chosen(sheets, anglers, anglers | {"place": "in.xlsx#catch", "title": "Fleet A"})[0] == {"catch": CATCH}


def test_effort_is_divided_by_or_left(chosen):
    rows = [["Year", "Effort", *AGES], *([row[0], 2 ** (row[0] % 2), *row[1:]] for row in block(INDEX)[1:])]
    for word, divisor in (("effort", 2), ("nothing", 1)):
        choice = {"place": "in.xlsx#survey", "taken_for": "survey", "columns": f"Effort = {word}"}
        assert chosen({"catch": C, "survey": rows}, choice)[0]["survey"]["survey", 2009][1] == INDEX[2009,][1] / divisor


def test_a_table_that_has_outgrown_its_place_is_warned_of(chosen):
    data, sources = chosen({"Data": C}, {"place": "in.xlsx#Data!A1:F6", "taken_for": "stam_catch"})
    assert len(data["catch"]) == 5
    assert "the table there is in.xlsx#Data!A1:F7" in warnings_of(sources)


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"taken_for": "stam_cach"}, "Did you mean stam_catch"),
        ({"unit": "kg"}, '"kg" is no unit of catch'),
        ({"place": "other.xlsx"}, "other.xlsx is not among the files"),
        ({"place": "in.xlsx#Nord"}, "no sheet called Nord. It has Data"),
        ({"place": "in.xlsx#Data!K1:M9"}, "No table was found at"),
        ({"columns": "Year"}, "Write columns in this way"),
        ({"columns": "Yeer = year"}, "no column headed yeer"),
        ({"taken_for": "landings"}, "cannot be stam_landings"),
    ],
)
def test_a_mistaken_choice_is_named(chosen, choice, words):
    with pytest.raises(XlfishError, match=words):
        chosen({"Data": C}, {"place": "in.xlsx#Data!A1:F7", "taken_for": "stam_catch"} | choice)


def test_a_sheet_or_a_range_is_picked(xlfish, tmp_path):
    north = [["Catch (millions)"], *block(scaled(CATCH, 0.001)), [], ["Catch"], *block(INDEX)]
    book = write_book(tmp_path / "my #1.xlsx", {"North sea": north, "Catch south": C, "cw": W})
    assert gathered(f"{book}#catch south")[0] == {"catch": CATCH}
    assert gathered(f"{book}#'North sea'!A2:F8", f"{book}#cw")[0] == {"catch": CATCH, "catch_weight": WEIGHT}
    xlfish("new", "stam", made := tmp_path / "b.xlsx", "--from", f"{book}#North sea!A1:E7")
    assert cells(made, "stam_catch")[1:] == [row[:5] for row in C[1:6]]


def test_files_of_one_name_are_told_apart(look, tmp_path):
    for folder in ("spring", "autumn"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "survey.csv").write_text(to_csv(block(scaled(INDEX, len(folder) + (folder < "b")))))
    (tmp_path / "catch.csv").write_text(to_csv(C))
    paths = (tmp_path / "spring", tmp_path / "autumn", tmp_path / "catch.csv")
    assert [row["place"] for row in look(*paths)] == ["spring/survey.csv", "autumn/survey.csv", "catch.csv"]
    (choices := tmp_path / "look.csv").write_text("place,title,taken_for\nautumn/survey.csv,Autumn,survey")
    assert {key[0] for key in gathered(*paths, choices)[0]["survey"]} == {"survey", "Autumn"}


def test_weights_are_converted_to_grams(xlfish, tmp_path):
    rows = [["Mean weight in the catch (kg)"], *W, [], ["Survey weights, g"], *block(scaled(WEIGHT, 900))]
    xlfish("new", "weights", made := tmp_path / "w.xlsx", "--from", write_book(tmp_path / "in.xlsx", {"Sheet1": rows}))
    assert (cells(made, "weights_catch")[1][:2], cells(made, "weights_survey")[1][:2]) == ([2008, 400], [2008, 360])


def test_a_source_that_gives_nothing_is_warned_of(tmp_path):
    (tmp_path / "notes.csv").write_text("who,hours\nA,1\nB,2\n")
    _, sources = gathered(write_book(tmp_path / "in.xlsx", {"catch": C}), tmp_path / "notes.csv")
    assert warnings_of(sources).startswith("notes.csv: Nothing was taken from this")
