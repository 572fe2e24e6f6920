"""Workbooks as people treat them give the clean result, and keep what was added."""

import zipfile

import pytest
from openpyxl.chart import LineChart, Reference
from openpyxl.comments import Comment
from openpyxl.styles import Font

from tests.support.workbooks import Opened, stored

QUICK = ("fit", "bootstrap", "--set", "stam_replicates=200")


@pytest.fixture
def same_results(xlfish, fitted):
    def check(path):
        assert "warning" not in xlfish("run", path, *QUICK).err
        for name in ("stam_summary", "stam_intervals"):
            ours, clean = (xlfish("show", book, name).table for book in (path, fitted))
            ours, clean = (table.sort_values(list(clean)[:2]) for table in (ours, clean))
            assert ours[list(clean)].select_dtypes("number").to_numpy() == pytest.approx(
                clean.select_dtypes("number").to_numpy(), rel=1e-6, nan_ok=True
            )
        assert stored(path).value("stam_status") == stored(fitted).value("stam_status")

    return check


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.slow
def test_own_sheets_charts_comments_and_formats_survive(example, same_results):
    with Opened(example) as book:
        mine = book.book.create_sheet("Mine")
        mine["A1"], mine["A2"] = "=stam_objective*2", "=SUM(Replicates!A5:A900)"
        chart = LineChart()
        chart.add_data(Reference(mine, 1, 1, 1, 2))
        mine.add_chart(chart, "C3")
        book.cell("stam_parameters").comment = Comment("Check this", "Me")
        book.cell("stam_parameters").font = Font(italic=True)
        book.book["Runs"]["G5"] = "beside the log"
    before = parts(example)
    same_results(example)
    after, book = parts(example), stored(example)
    assert after.keys() == before.keys()
    assert all(
        after[name] == before[name] for name in before if not name.startswith(("xl/worksheets/sheet", "xl/workbook"))
    )
    assert (book.book["Mine"]["A1"].value, book.book["Mine"]["A2"].value) == (2 * book.value("stam_objective"), 20100)
    assert (book.cell("stam_parameters").comment.text, book.cell("stam_parameters").font.italic) == ("Check this", True)
    assert book.book["Runs"]["G5"].value == "beside the log"


@pytest.mark.slow
def test_resaved_by_libreoffice_with_inserted_rows_and_columns_and_renamed_sheets(
    office, example, same_results, tmp_path
):
    with office.open(example) as document:
        for name in (
            "stam_catch",
            "stam_survey",
            "stam_parameter_table",
            "stam_age_weighting",
            "stam_intervals",
            "stam_summary",
        ):
            area = document.area(name)
            document.insert(area.sheet, "Rows", area.row + 4, 2)
            document.insert(area.sheet, "Rows", 1, 1)
        for name in ("stam_catch", "stam_parameter_table", "stam_intervals", "stam_bootstrap", "xlfish_runs"):
            area = document.area(name)
            document.insert(area.sheet, "Columns", area.column + 3, 1)
            document.type_in(name, [["my remarks"]], right=3)
        document.type_in("stam_parameter_table", [["my own line"]], down=4)
        document.type_in("stam_intervals", [["keep me"]], down=2, right=3)
        document.rename("Data", "Gögn '02")
        document.rename("Model", "R1C1")
        document.rename("Replicates", "Do Boot")
        document.save(str(path := tmp_path / "resaved.xlsx"))
    same_results(path)
    book = stored(path)
    assert book.cell("stam_parameter_table", 4).value == "my own line"
    assert book.cell("stam_intervals", 2, 3).value == "keep me"
    charts = [sum(name.startswith("xl/charts/chart") for name in parts(one)) for one in (example, path)]
    assert charts[0] == charts[1] > 40


@pytest.mark.slow
def test_a_resave_alone_changes_nothing(xlfish, office, fitted, tmp_path):
    with office.open(fitted) as document:
        document.save(str(path := tmp_path / "resaved.xlsx"))
    assert not xlfish("show", path, "stam_intervals").err
    xlfish("run", path, "fit")
    assert stored(path).value("stam_status") == stored(fitted).value("stam_status")
    xlfish("run", path, "bootstrap", "--set", "stam_replicates=300")
    assert len(stored(path).table("stam_bootstrap").dropna()) == 300


@pytest.mark.slow
def test_sorted_rows(example, same_results):
    with Opened(example) as book:
        for name in (
            "stam_catch",
            "stam_survey",
            "stam_catch_weight",
            "stam_landings",
            "stam_age_weighting",
            "stam_intervals",
        ):
            for down, row in enumerate(reversed(book.rows(name)[1:]), 1):
                for right, value in enumerate(row):
                    book.cell(name, down, right).value = value
    same_results(example)


@pytest.mark.slow
def test_numbers_pasted_as_text_and_inputs_that_are_formulas(example, same_results):
    with Opened(example) as book:
        for name in ("stam_catch", "stam_survey", "stam_age_weighting"):
            for down, row in enumerate(book.rows(name)):
                for right, value in enumerate(row):
                    book.cell(name, down, right).value = "n/a" if value is None else f" {value}".replace(".", ",")
        book.cell("stam_plus_group").value = " NO"
        book.cell("stam_m", 3, 3).value = "=0.1*2"
    same_results(example)
    assert '"Catch at age" held text' in " ".join(stored(example).table("stam_notes").message)
    assert Opened(example).cell("stam_m", 3, 3).value == "=0.1*2"


@pytest.mark.slow
def test_a_note_under_a_growing_table_is_not_overwritten(refused, example):
    with Opened(example) as book:
        book.book["Replicates"]["C500"] = "mine"
    assert "Replicates!C500: The table stam_bootstrap has to grow" in refused("run", example, "bootstrap")


@pytest.mark.slow
def test_a_formula_that_only_excel_knows_does_not_stop_a_run(xlfish, example):
    with Opened(example) as book:
        book.book.create_sheet("Mine")["A1"] = "=MYMACRO(stam_objective)"
    assert "Mine!A1: 1 formula can be calculated only by Excel" in xlfish("run", example).err
    assert stored(example).value("stam_status").startswith("Done")


@pytest.mark.slow
def test_sheets_with_no_inputs_or_results_may_be_deleted(example, same_results):
    with Opened(example) as book:
        for sheet in ("Guide", "Truth"):
            del book.book[sheet]
    same_results(example)
