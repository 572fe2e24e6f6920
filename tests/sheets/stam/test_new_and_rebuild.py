import shutil

import pandas as pd
import pytest

from tests.support.simulated import random_stock, write_tidy
from tests.support.workbooks import Opened, stored
from xlfish.sheets.stam import layout


@pytest.fixture
def files(tmp_path):
    return write_tidy(*random_stock(1)[:2], tmp_path / "data")


def inputs(path, names=layout.INPUTS):
    book = stored(path)
    return {name.name: book.rows(name.name) for name in names}


@pytest.mark.slow
def test_a_rebuild_of_the_same_size_carries_every_input_and_leaves_the_old_file(xlfish, fitted):
    xlfish("run", fitted, "--set", "stam_hold[a50]=yes", "--set", "stam_m=0.25", "--set", "stam_convention=paper")
    before = fitted.read_bytes()
    xlfish("run", fitted, "rebuild")
    xlfish("run", fitted, "rebuild", "fit")
    assert fitted.read_bytes() == before
    assert inputs(fitted.with_name("fitted-rebuilt.xlsx")) == inputs(fitted)
    new, old = stored(fitted.with_name("fitted-rebuilt-2.xlsx")), stored(fitted)
    assert new.value("stam_objective") == pytest.approx(old.value("stam_objective"), rel=1e-12)
    assert new.rows("stam_hold") == old.rows("stam_hold")
    assert new.value("stam_source") == old.value("stam_source")


@pytest.mark.slow
def test_other_years_and_ages(xlfish, example, tmp_path):
    sizes = ("--set", "stam_years=1987,2002", "--set", "stam_ages=1,15")
    told = xlfish("run", example, "rebuild", *sizes, "--out", path := tmp_path / "next.xlsx").err
    assert "warning: 24 values of stam_catch lie outside the new workbook and were left out: 1985, 1986" in told
    new, old = (stored(book).table("stam_catch").set_index("year") for book in (path, example))
    assert (list(new.index), list(new)) == (list(range(1987, 2003)), list(range(1, 16)))
    assert new.loc[:2001, 3:14].equals(old.loc[1987:, 3:14])
    assert new.loc[2002].isna().all()
    assert not stored(path).errors()


@pytest.mark.slow
def test_a_year_and_a_survey_typed_under_their_tables(xlfish, example, tmp_path):
    with Opened(example) as book:
        added = {
            ("stam_catch", 18): [2002, *book.rows("stam_catch")[17][1:]],
            ("stam_survey", 19): ["Spring", 2003, *book.rows("stam_survey")[18][2:]],
            ("stam_survey", 20): ["=Autumn", 2000, None, 7.5],
            ("stam_surveys", 2): ["=Autumn", 0.8, 2, 4],
        }
        for (name, down), row in added.items():
            for right, value in enumerate(row):
                book.cell(name, down, right).value = value
                book.cell(name, down, right).data_type = "s" if isinstance(value, str) else "n"
    xlfish("run", example, "rebuild", "fit", "--out", path := tmp_path / "next.xlsx")
    book = stored(path)
    assert book.rows("stam_surveys")[1:] == [
        ["Spring", 0, 1, 10, 1, "numbers", None],
        ["=Autumn", 0.8, 2, 4, 1, "numbers", None],
    ]
    assert book.column("stam_summary")[-1] == 2003
    assert book.value("stam_status").startswith("Done")
    assert "\n'=Autumn,2000,,7.5," in xlfish("show", path, "stam_survey").out


@pytest.mark.slow
def test_an_empty_workbook_to_paste_into(xlfish, refused, example, fitted, tmp_path):
    xlfish("run", example, "rebuild", "--set", "stam_keep_data=no", "--out", path := tmp_path / "empty.xlsx")
    book = stored(path)
    assert book.table("stam_catch").drop(columns="year").isna().all(axis=None)
    assert "SIMULATED" not in book.value("stam_source")
    assert not book.errors()
    assert "Too few years" in refused("run", path)
    with Opened(path) as book:
        for name, rows in inputs(example, layout.STOCK.data).items():
            for down, row in enumerate(rows):
                for right, value in enumerate(row):
                    book.cell(name, down, right).value = value
    xlfish("run", path)
    assert stored(path).value("stam_objective") == pytest.approx(stored(fitted).value("stam_objective"), rel=1e-12)


@pytest.mark.slow
def test_rebuild_mends_a_damaged_workbook(xlfish, example, tmp_path):
    with Opened(example) as book:
        for sheet in ("Model", "Chart data", "Last run"):
            del book.book[sheet]
    xlfish("run", example, "rebuild", "fit", "--out", path := tmp_path / "mended.xlsx")
    assert stored(path).value("stam_status").startswith("Done")


def test_rebuild_replaces_nothing_unasked(refused, example, fitted):
    assert "already exists" in refused("run", example, "rebuild", "--out", fitted)
    assert "leaves the old workbook" in refused("run", example, "rebuild", "--out", example, "--force")


@pytest.mark.slow
def test_the_same_tables_in_one_spreadsheet_in_any_order(xlfish, files, tmp_path):
    with pd.ExcelWriter(sheets := tmp_path / "all.xlsx") as writer:
        for file in files.iterdir():
            table = pd.read_csv(file)
            table = table.iloc[:: 1 if file.stem == "surveys" else -1, ::-1].rename(
                columns=lambda name: f" {name.title()}"
            )
            table.to_excel(writer, sheet_name=file.stem, index=False, startrow=2, startcol=1)
    for name, source in (("one", files), ("other", sheets)):
        xlfish("new", "stam", tmp_path / f"{name}.xlsx", "--from", source)
    one, other = inputs(tmp_path / "one.xlsx"), inputs(tmp_path / "other.xlsx")
    del one["stam_name"]  # which is taken from the file's
    for name, rows in one.items():
        pd.testing.assert_frame_equal(pd.DataFrame(other[name]), pd.DataFrame(rows), rtol=1e-12)


@pytest.mark.slow
def test_absent_tables_get_stated_defaults(xlfish, files, tmp_path):
    pd.read_csv(files / "at_age.csv").drop(columns=["m", "stock_weight"]).to_csv(files / "at_age.csv", index=False)
    sources = ("--from", files / "at_age.csv", "--from", files / "survey.csv")
    told = xlfish("new", "stam", path := tmp_path / "x.xlsx", *sources).err
    for words in (
        "stam_m is 0.2",
        "catch weights stand in",
        "No total in tonnes",
        "No stam_sigma",
        "1 January",
        "are a guess",
    ):
        assert words in told
    assert xlfish("run", path).out.startswith("Converged")


def test_a_stock_with_no_survey_imports_and_its_fit_is_refused(xlfish, refused, files, tmp_path):
    xlfish("new", "stam", path := tmp_path / "x.xlsx", "--from", files / "at_age.csv")
    assert "add a survey" in refused("run", path)


@pytest.mark.slow
def test_faults_in_files_name_file_and_line(xlfish, refused, files, tmp_path):
    command = ("new", "stam", tmp_path / "x.xlsx", "--from", files)
    copy = shutil.copy(files / "landings.csv", files / "landings (old).csv")
    assert "passed over for those of landings.csv" in xlfish("new", "stam", tmp_path / "y.xlsx", "--from", files).err
    (files / "landings.csv").rename(files / "new.csv")
    copy = copy.rename(files / "more.csv")
    copy.write_text("\n".join(f"{line}1" if line[0].isdigit() else line for line in copy.read_text().splitlines()))
    assert "This value of stam_landings is also given at more.csv, line" in refused(*command)
    copy.write_text("year,landings\n1980,-5\n1981,x\n")
    told = refused(*command)
    assert "more.csv, line 2: landings must be" in told
    assert "more.csv, line 3: " in told
    copy.write_text("name,value\nstam_replicate,5\n")
    assert "Did you mean stam_replicates?" in refused(*command)
    assert "No table was taken for the catch at age" in refused(*command[:-1], files / "survey.csv")


def test_sizes_past_the_limits_are_refused(refused, tmp_path):
    assert "Too many years" in refused("new", "stam", tmp_path / "x.xlsx", "--set", "stam_years=1,9999")
    assert "Too many ages" in refused("new", "stam", tmp_path / "x.xlsx", "--set", "stam_ages=0,200")
