"""New > Empty: nothing of the example is in it, and pasted data give what the same data give when imported."""

import shutil

import pytest

from tests.support.import_sheet import weights, write_sheets
from tests.support.workbooks import FORMAT_1, STATUS_DATA, alike, cells, on_sheet, type_in
from tests.test_validity import assert_valid
from xlfish import actions
from xlfish.book.file import FileBook
from xlfish.book.layout import Table, Value
from xlfish.formats.text import to_csv
from xlfish.sheets.stam import layout as stam

STOCK = STATUS_DATA.parent / "import" / "f-table-read-as-m" / "in.xlsx"
SIZES = ("--set", "stam_years=2008,2021", "--set", "stam_ages=1,6+", "--set", "stam_survey_names=survey")
PASTED = ("stam_catch", "stam_catch_weight", "stam_maturity", "stam_survey")


def paste(source, target, names):
    given, book = FileBook.open(source), FileBook.open(target)
    for name in names:
        rows = given.read(given.names()[name])
        book.write(book.names()[name].part(0, 0, len(rows), len(rows[0])), rows)
    target.write_bytes(book.to_bytes())


@pytest.fixture
def imported(made_once):
    return made_once("stam", "--from", STOCK, run=("fit",))


def test_sizes_alone_leave_nothing_of_the_example(made_once):
    path = made_once("stam", *SIZES)
    given = {"stam_years": [2008, 2021], "stam_ages": [1, 6], "stam_plus_group": ["yes"], "stam_extra_year": ["no"]}
    for value in (name for name in stam.INPUTS if isinstance(name, Value)):
        assert cells(path, value.name) == [given.get(value.name, [*value.default])], value.name
    for table in (*stam.STOCK.data, stam.AGE_WEIGHTING):
        assert {cell for row in cells(path, table.name)[1:] for cell in row[len(table.keys) :]} <= {None}, table.name
    assert [row[0] for row in cells(path, "stam_surveys")[1:]] == ["survey"]
    assert ["tac", None] in [row[1:3] for row in cells(path, "stam_options")]
    assert "stam_truth" not in FileBook.open(path).names()
    assert on_sheet(path, "stam_source").startswith("Your own data")
    assert not FileBook.open(path).uncalculated()


@pytest.mark.slow
def test_pasted_stock_gives_the_fit_of_the_imported_one(xlfish, refused, imported, made_once, tmp_path):
    path = shutil.copy(made_once("stam", *SIZES), tmp_path / "pasted.xlsx")
    assert "Too few years: stam_catch has a catch in 0 years" in refused("run", path)
    paste(imported, path, PASTED)
    type_in(path, "stam_plus_group", 0, 0, [["no"]])
    type_in(path, "stam_catch", 0, 6, [["6+"]])
    xlfish("run", path, "check")
    assert cells(path, "stam_fbar_ages") == [[None, None]]
    assert "No natural mortality was given" in xlfish("run", path).err
    for name in (*stam.INPUTS, stam.SUMMARY):
        top = isinstance(name, Table)
        assert alike(cells(path, name.name)[top:], cells(imported, name.name)[top:], 1e-7), name.name
    assert on_sheet(path, "stam_status").startswith("Done")
    xlfish("run", path, "check", "--set", "stam_landings=none")
    assert "Landings: 0 observations used" in xlfish("run", path).err


@pytest.mark.slow
def test_a_surveys_plus_group_and_a_spare_year_after_a_rebuild(xlfish, imported, made_once, tmp_path):
    for name in PASTED:
        rows = [row[:-2] if name == "stam_survey" else row for row in cells(imported, name)]
        rows[0][-1] = f"{rows[0][-1]:g}+"
        (tmp_path / f"{name}.csv").write_text(to_csv(rows))
    own = ("--set", "stam_m=0.3", "--set", "stam_fbar_ages=3,4")
    xlfish("new", "stam", files := tmp_path / "files.xlsx", "--from", tmp_path, *own)
    xlfish(
        "run", made_once("stam", *SIZES), "rebuild", "--set=stam_extra_year=yes", "--out", path := tmp_path / "p.xlsx"
    )
    paste(files, path, PASTED)
    type_in(path, "stam_survey", 0, 5, [["4+"]])
    xlfish("run", files)
    assert "No survey has a value in 2022" in xlfish("run", path, *own).err
    assert cells(path, "stam_survey_plus_age")[1] == ["survey", 4]
    assert alike(cells(path, "stam_summary")[:-1], cells(files, "stam_summary"), 1e-6)


@pytest.mark.slow
def test_a_mistake_in_pasted_data_names_its_cell(refused, made_once, tmp_path):
    path = shutil.copy(made_once("stam", *SIZES), tmp_path / "pasted.xlsx")
    place = type_in(path, "stam_catch", 2, 2, [["many"]])
    assert refused("run", path).startswith(f"xlfish: {place}: catch must be")
    type_in(path, "stam_catch", 2, 2, [[1.0]])
    place = type_in(path, "stam_catch", 0, 5, [["5+"]])
    assert refused("run", path).startswith(f"xlfish: {place}: The catch ends at 5+")


@pytest.mark.slow
def test_pasted_weights_give_the_prediction_of_the_imported_ones(xlfish, tmp_path):
    survey = [row[:-1] for row in weights(0.8, range(2001, 2014))]
    data = write_sheets(tmp_path / "own.xlsx", {"catch weights": weights(1), "survey weights": survey})
    xlfish("new", "weights", imported := tmp_path / "imported.xlsx", "--from", data)
    sizes = ("--set=weights_years=2001,2013", "--set=weights_table_ages=2,5", "--set=weights_keep_data=no")
    xlfish("new", "weights", path := tmp_path / "pasted.xlsx", *sizes)
    assert not FileBook.open(path).uncalculated()
    assert_valid(path)
    paste(imported, path, ["weights_catch", "weights_survey"])
    for book in (path, imported):
        xlfish("run", book)
    assert cells(path, "weights_ages") == [[3, 4]]
    assert cells(path, "weights_current") == cells(imported, "weights_current")
    assert on_sheet(path, "weights_status").startswith("Done")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "tables", "settings", "result"),
    [
        ("survey", ("all_hauls", "lengths", "fish"), ("ages=1,3", "key=length", "class_width=40"), "survey_index"),
        ("market", ("samples", "landings"), ("ages=1,6", "chains=2", "most_draws=200", "workers=1"), "market_totals"),
    ],
)
def test_pasted_lists_give_the_results_of_imported_ones(xlfish, tmp_path, method, tables, settings, result):
    names, settings = [f"{method}_{table}" for table in tables], [f"--set={method}_{one}" for one in settings]
    for name in names:
        (tmp_path / f"{name}.csv").write_text(to_csv(cells(FORMAT_1 / f"{method}.xlsx", name)))
    xlfish("new", method, imported := tmp_path / "imported.xlsx", "--from", tmp_path, *settings)
    xlfish("new", method, path := tmp_path / "pasted.xlsx", f"--set={method}_keep_data=no", *settings)
    lists = [one for one in actions.METHODS[method].names if isinstance(one, Table) and one.is_open and not one.keys]
    assert {cell for one in lists for row in cells(path, one.name)[1:] for cell in row} <= {None}
    paste(imported, path, names)
    for book in (path, imported):
        xlfish("run", book)
    assert cells(path, result) == cells(imported, result) != cells(path, result)[:1]
