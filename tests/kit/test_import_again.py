"""The Import sheet, and importing again from it."""

import os
import random
import shutil
from pathlib import Path

import pandas as pd
import pytest

import xlfish as library
from tests.support.import_sheet import edit, readings, weights, write_sheets
from tests.support.workbooks import FORMAT_1, Opened, cells, on_sheet, type_in
from tests.test_validity import assert_valid
from xlfish import running
from xlfish.book.file import FileBook
from xlfish.cells import CellError
from xlfish.kit.importing import addresses
from xlfish.kit.importing.addresses import Finder, Surroundings
from xlfish.report import Report, XlfishError
from xlfish.sheets.weights import new as new_weights

STOCK = Path(__file__).parents[1] / "data" / "import" / "f-table-read-as-m" / "in.xlsx"


def sheets(years=range(2001, 2013)):
    return {"catch weights": weights(1, years), "survey weights": weights(0.8, years), "spare": weights(0.9, years)}


@pytest.fixture
def data(tmp_path):
    (tmp_path / "data").mkdir()
    return write_sheets(tmp_path / "data" / "own.xlsx", sheets())


@pytest.fixture
def book(xlfish, data, tmp_path):
    xlfish("new", "weights", path := tmp_path / "book.xlsx", "--from", data)
    return path


@pytest.fixture
def again(xlfish, tmp_path):
    """Gives the new workbook and what was noted and warned of."""

    def run(path, *options):
        before = path.read_bytes()
        result = xlfish("run", path, "import_again", *options)
        assert path.read_bytes() == before
        return Path(result.out.splitlines()[-1].removeprefix("Saved ").rstrip(".")), result.err

    return run


def first(path, name):
    return cells(path, name)[1][1]


def test_the_sheet_has_what_look_prints_and_drop_downs(xlfish, book, data):
    assert xlfish("show", book, "import_tables").out == xlfish("look", "weights", data).out
    assert cells(book, "import_files")[1] == [str(data)]
    opened = Opened(book).book
    lists = {
        str(rule.sqref)[0]: [cell.value for (cell,) in opened["Import record"][rule.formula1.partition("!")[2]]]
        for rule in opened["Import"].data_validations.dataValidation
    }
    assert lists["C"] == ["weights_catch", "weights_survey", "weights_numbers", "nothing"]
    assert {"g", "kg", "millions"} < set(lists["D"])


def test_untouched_rows_stay_guesses_so_a_table_that_has_grown_is_found_whole(book, data, again):
    write_sheets(data, sheets(range(2001, 2015)))
    new, said = again(book)
    assert new.name == "book-reimported.xlsx"
    assert cells(new, "weights_survey")[14] == weights(0.8, [2014])[1]
    assert "chose" not in str(readings(new))
    assert "edited" not in said


@pytest.mark.slow
def test_choices_last_through_further_imports_and_a_rebuild(xlfish, book, again):
    edit(book, "survey weights", taken_for="nothing")
    edit(book, "spare", taken_for="weights_survey", unit="lb")
    second, _ = again(book)
    xlfish("run", second, "rebuild", "--out", rebuilt := book.with_name("rebuilt.xlsx"))
    third, _ = again(rebuilt)
    for path in (second, third):
        assert first(path, "weights_survey") == pytest.approx(weights(0.9)[1][1] * 453.59237)
        assert [*map(readings(path)["survey weights"].__getitem__, (2, 4))] == ["nothing", "You chose to pass it over."]
        assert "chose" not in readings(path)["catch weights"].why


def test_a_chosen_place_that_has_grown_is_warned_of(book, data, again):
    edit(book, "catch weights", why=None)
    write_sheets(data, sheets(range(2001, 2015)))
    assert "Only own.xlsx#catch weights!A1:E13 was read" in again(book)[1]


@pytest.mark.slow
def test_an_added_row_for_a_whole_sheet_follows_its_table(book, data, again):
    edit(book, "survey weights", taken_for=None)
    edit(book, "", taken_for="survey")
    edit(book, "", place="own.xlsx#spare")
    second, _ = again(book)
    write_sheets(data, sheets() | {"spare": weights(0.9, range(2001, 2014))})
    assert cells(again(second)[0], "weights_survey")[13] == weights(0.9, [2013])[1]


@pytest.mark.slow
def test_the_sheet_overrules_a_file_of_choices(xlfish, data, tmp_path, again):
    (choices := tmp_path / "choices.csv").write_text("place,taken_for,unit\nown.xlsx#catch weights!A1:E13,catch,lb\n")
    xlfish("new", "weights", book := tmp_path / "b.xlsx", "--from", data, "--from", choices)
    assert first(again(book)[0], "weights_catch") == first(book, "weights_catch") != weights(1)[1][1]
    edit(book, "catch weights", unit="g")
    assert first(again(book)[0], "weights_catch") == weights(1)[1][1]


def test_a_mistake_on_the_sheet_names_its_cell(refused, book):
    edit(book, "spare", taken_for="weights_cach")
    place = Opened(book).place("import_tables", 3)
    assert f"{place}: A table cannot be taken for weights_cach" in refused("run", book, "import_again")
    assert "must be the first" in refused("run", book, "fit", "import_again")
    assert "has no Import sheet" in refused("run", FORMAT_1 / "weights.xlsx", "import_again")


def test_editing_the_sheet_leaves_results_done(xlfish, book):
    xlfish("run", book)
    edit(book, "spare", taken_for="weights_numbers")
    edit(book, "", "import_settings", name="weights_ages", value="3,4")
    assert on_sheet(book, "weights_status").startswith("Done")
    assert not xlfish("show", book, "weights_status").err


@pytest.mark.slow
def test_the_latest_word_on_a_setting_holds(xlfish, data, tmp_path, again):
    xlfish("new", "weights", book := tmp_path / "b.xlsx", "--from", data, "--set", "weights_ages=3,4")
    assert cells(again(book)[0], "weights_ages") == [[3, 4]]
    type_in(book, "weights_ages", 0, 0, [[4.0, 5.0]])
    assert cells(again(again(book)[0])[0], "weights_ages") == [[4, 5]]
    edit(book, "weights_ages", "import_settings", value="3,5")
    assert cells(again(book)[0], "weights_ages") == [[3, 5]]
    assert cells(again(book, "--set", "weights_ages=3,3")[0], "weights_ages") == [[3, 3]]


@pytest.mark.slow
def test_small_tables_of_settings_are_kept_and_edits_to_data_are_told_even_after_a_rebuild(xlfish, tmp_path, again):
    xlfish("new", "stam", book := tmp_path / "b.xlsx", "--from", STOCK)
    xlfish("run", book)
    assert "edited" not in again(book)[1]
    edits = ("stam_survey_time=0.25", "stam_sigma[3]=0.45", "stam_catch[2010,2]=1", "stam_hold[a50]=yes")
    xlfish("run", book, "rebuild", *(f"--set={one}" for one in edits), "--out", rebuilt := tmp_path / "r.xlsx")
    new, said = again(rebuilt)
    assert (on_sheet(new, "stam_survey_time"), cells(new, "stam_sigma")[2]) == (0.25, [0.45])
    assert cells(new, "stam_catch") == cells(book, "stam_catch")
    assert "warning: You have edited stam_catch, stam_hold since" in said


def test_a_rebuild_without_the_data_has_no_files_to_read(xlfish, refused, book):
    xlfish("run", book, "rebuild", "--set", "weights_keep_data=no", "--out", empty := book.with_name("empty.xlsx"))
    assert "has no Import sheet" in refused("run", empty, "import_again")


@pytest.mark.slow
def test_a_file_that_has_moved_is_found_beside_the_workbook_or_by_its_new_path(refused, book, data, again, tmp_path):
    (moved := tmp_path / "moved").mkdir()
    shutil.move(data.parent, moved)
    assert f"{Opened(book).place('import_files', 1)}: {data} is not there" in refused("run", book, "import_again")
    new, said = again(Path(shutil.copy(book, moved)))
    assert f"so {moved / 'data' / 'own.xlsx'} was read instead" in said
    assert cells(new, "import_files")[1] == [str(moved / "data" / "own.xlsx")]
    edit(book, "own.xlsx", "import_files", path=f'"{moved / "data" / "own.xlsx"}"')
    assert "instead" not in again(book)[1]


def test_a_copy_of_the_folder_is_told_that_it_reads_the_original(book, data, again, tmp_path):
    shutil.copytree(data.parent, next_year := tmp_path / "next year")
    assert f"{data} was read, and not {next_year / 'own.xlsx'}" in again(Path(shutil.copy(book, next_year)))[1]


def test_named_sheets_are_read_again_alone(xlfish, data, tmp_path, again):
    picks = (f"--from={data}#{sheet} weights" for sheet in ("catch", "survey"))
    xlfish("new", "weights", book := tmp_path / "b.xlsx", *picks)
    assert [*readings(again(book)[0])] == ["catch weights", "survey weights"]


def test_a_dataframe_cannot_be_read_again(refused, tmp_path):
    header, *rows = weights(1)
    frame = pd.DataFrame(rows, columns=header)
    library.new("weights", book := tmp_path / "b.xlsx", weights_catch=frame, weights_survey=frame)
    assert "weights_catch.DataFrame was a table in a script" in refused("run", book, "import_again")


def test_a_failed_new_writes_no_file(refused, tmp_path):
    data = write_sheets(tmp_path / "own.xlsx", {"spare": weights(1)})
    assert "No table was taken" in refused("new", "weights", tmp_path / "b.xlsx", "--from", data)
    assert [path.name for path in tmp_path.iterdir()] == ["own.xlsx"]


class TestFarPlaces:
    """The system is replaced by a list of what it was asked about."""

    @pytest.fixture
    def find(self, monkeypatch, tmp_path):
        def run(address):
            asked = []
            with monkeypatch.context() as patch, pytest.raises(XlfishError) as refusal:
                for question in ("is_file", "is_dir", "exists"):
                    patch.setattr(Path, question, lambda path: asked.append(str(path)) and False)
                Finder(Surroundings(tmp_path), Report()).find(address, "A1", tmp_path)
            return str(refusal.value), [one for one in asked if not one.startswith(f"{tmp_path}{os.sep}")]

        return run

    @pytest.mark.parametrize(
        "address",
        [
            r"\\files.invalid\fish\own.xlsx",
            "//files.invalid/fish/own.xlsx#catch",
            r"/\files.invalid\fish\own.xlsx",
            r"\\?\UNC\files.invalid\fish\own.xlsx",
            r"\??\UNC\files.invalid\fish\own.xlsx",
            "/tmp/../NET/files.invalid/own.xlsx",
            "../" * 30 + "net/files.invalid/own.xlsx",
            "https://files.invalid/own.xlsx",
            "file://files.invalid/fish/own.xlsx",
        ],
    )
    def test_none_is_touched_unasked(self, find, address):
        assert find(address)[1] == []

    def test_a_share_that_the_user_has_imported_from_is_read(self, find):
        assert "not imported from" in find("//files.invalid/fish/own.xlsx")[0]
        addresses.remember_shares([Path("//FILES.invalid/fish/cod/other.csv")])
        assert "//files.invalid/fish/own.xlsx" in find("//files.invalid/fish/own.xlsx")[1]
        assert find("//files.invalid/other/own.xlsx")[1] == find("//files.invalid.invalid/fish/own.xlsx")[1] == []


@pytest.mark.slow
def test_the_sheet_is_valid(book):
    assert_valid(book)


@pytest.mark.slow
def test_an_edited_list_of_models_is_kept_whole(xlfish, tmp_path, again):
    rows = "".join(f"{2000 + at},{at % 7 + 3},{at % 3},{at % 5}\n" for at in range(20))
    (file := tmp_path / "run.csv").write_text(f"year,run,wind,rain\n{rows}2020,,1,2\n")
    xlfish("new", "forecast", book := tmp_path / "b.xlsx", "--from", file)
    type_in(book, "forecast_models", 2, 0, [[None, None], ["m3", "log(rain + 1)"], ["Both", "wind + rain"]])
    expected = [["model", "terms"], ["m1", "1"], ["m3", "log(rain + 1)"], ["Both", "wind + rain"]]
    assert [row for row in cells(again(again(book)[0])[0], "forecast_models") if any(row)] == expected


def test_any_edit_of_the_sheet_is_read_or_refused_plainly(book, data, tmp_path):
    chance, names = random.Random(13), ("import_tables", "import_settings", "import_files", "import_record")
    typed = [
        None,
        3.0,
        True,
        CellError("#REF!"),
        "nothing",
        "kg",
        "a = b",
        "=",
        "#",
        "own.xlsx",
        "own.xlsx#spare!A1:B2",
    ]
    typed += ["weights_numbers", "weights_ages", "weights_catch[", "x[1]", "method", "inputs", "choices", " ", "a\0b"]
    sheet, ends = FileBook.open(book), set()
    for _ in range(150):
        area = sheet.names()[chance.choice(names)]
        cell = area.part(chance.randrange(area.height), chance.randrange(area.width))
        before = sheet.read(cell)
        sheet.write(cell, [[chance.choice(typed)]])
        try:
            attempt = running.next_attempt(sheet, Surroundings(data.parent), tmp_path, [], Report())
            new_weights.gather(attempt.sources, attempt.assignments)
            ends.add("read")
        except XlfishError:
            ends.add("refused")
        sheet.write(cell, before)
    assert ends == {"read", "refused"}
