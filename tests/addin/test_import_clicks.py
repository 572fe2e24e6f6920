"""Import, Import again and New > Empty, through the real VBA and xlwings' code for each system."""

from datetime import datetime
from pathlib import Path

import pytest
import xlsxwriter

from tests.addin.conftest import Desktop
from tests.support import engine
from tests.support.exchange import EXCHANGE
from tests.support.import_sheet import readings, row_of, weights, write_sheets
from tests.support.workbooks import Opened, cells, slow_for
from tests.test_validity import assert_valid
from xlfish import commands
from xlfish.actions import METHODS
from xlfish.book.open_books import OpenBook
from xlfish.cells import Area
from xlfish.formats.spreadsheets import read_spreadsheet
from xlfish.report import Report, no_progress

SHEETS = {"catch weights": weights(1.000001), "survey weights": weights(0.8)}
ONEDRIVE = "https://example.sharepoint.invalid/personal/zoe/Documents"


class Clicks(Desktop):
    def press(self, tag):
        """The message. A workbook that Python has opened is then in front, for the VBA too."""
        before = len(self.app.opened)
        message = self.click(tag)
        for book in self.app.opened[before:]:
            self.excel.open(book.Name, book.cells.path.parent)
        return message

    @property
    def path(self):
        return self.app.opened[-1].cells.path

    def type_in(self, name, text, heading, value):
        book = self.app.opened[-1].document
        rows = book.read(area := book.names()[name])
        book.write(area.part(row_of(rows, text), rows[0].index(heading)), [[value]])


@pytest.fixture(params=["windows", "mac"])
def desktop(request, tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")
    return Clicks(None, tmp_path, monkeypatch, request.param == "mac")


def open_own(desktop, tmp_path, kind):
    """The user's workbook, with a change that has not been saved."""
    path = write_sheets(tmp_path / "own.xlsx", SHEETS)
    book = desktop.app.open(path)
    if kind == "never saved":
        book.title = book.place = "Book1"
    elif kind == "OneDrive":
        book.place = f"{ONEDRIVE}/own.xlsx"
    desktop.excel.open(book.Name, {"local": tmp_path, "OneDrive": ONEDRIVE}.get(kind, ""))
    book.document.write(Area("catch weights", 2, 2), [[212.3456789]])
    book.is_saved = False
    return book


@pytest.mark.slow
@pytest.mark.parametrize("kind", slow_for(["local", "never saved"], ["local", "never saved", "OneDrive"]))
def test_the_active_workbook_is_read_as_it_stands_both_times(desktop, tmp_path, kind):
    own = open_own(desktop, tmp_path, kind)
    before = own.cells.path.read_bytes(), own.document.to_bytes()
    assert "The new workbook is" in desktop.press("active_weights")
    assert cells(desktop.path, "weights_catch")[1:3] == [
        [2001, 212.3456789, *weights(1.000001)[1][2:]],
        weights(1.000001)[2],
    ]
    assert cells(desktop.path, "import_files")[1] == [own.place]
    assert desktop.app.selected == Area("Import", 1, 1)
    assert desktop.app.calls <= 80
    assert (own.cells.path.read_bytes(), own.document.to_bytes()) == before
    own.document.write(Area("catch weights", 2, 2), [[225.0]])
    assert "The new workbook is" in desktop.press("import_again")
    assert cells(desktop.path, "weights_catch")[1][1] == 225.0
    made = desktop.path
    own.close()
    message = desktop.press("import_again")
    if kind == "local":
        assert cells(desktop.path, "weights_catch")[1] == weights(1.000001)[1]
    else:
        assert "open in excel" in message.lower().replace(" it", "")
        assert (desktop.path, desktop.app.selected) == (made, Opened(made).area("import_files").part(1, 0))


@pytest.mark.slow
def test_a_terminal_reads_an_open_workbook_if_it_can_and_else_says_so(desktop, xlfish, tmp_path, monkeypatch):
    own = open_own(desktop, tmp_path, "local")
    xlfish("new", "weights", book := tmp_path / "b.xlsx", "--from", own.cells.path)
    monkeypatch.setattr(commands, "HAS_EXCEL", True)
    said = xlfish("run", book, "import_again", "--out", new := tmp_path / "new.xlsx").err
    assert (cells(new, "weights_catch")[1][1] == 212.3456789) != desktop.excel.is_mac
    assert ("read as last saved" in said) == desktop.excel.is_mac


def test_the_copy_reads_as_the_file_does(desktop, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "own.xlsx") as book:
        hidden, sheet = book.add_worksheet("old"), book.add_worksheet("Zoë's hauls")
        hidden.write("B2", 1)
        sheet.activate()
        hidden.hide()
        sheet.merge_range("B2:D2", "weight")
        sheet.merge_range("A3:A6", "cod")
        sheet.merge_range("C5:D6", "note")
        sheet.write_row("B3", [0.1 + 0.2, "44E3", True])
        sheet.write_string("E3", "=1+1")
        sheet.write_formula("B4", "=1/0", None, "#DIV/0!")
        sheet.write_datetime("C4", datetime(2020, 2, 3, 6), book.add_format({"num_format": "yyyy-mm-dd hh:mm"}))
        sheet.write("D4", 0.25, book.add_format({"num_format": "hh:mm"}))
    desktop.open(path)
    desktop.app.calculation, report = "manual", Report()
    copy = OpenBook(engine.live_book(desktop.app), report, no_progress).copied_to(tmp_path / "copy")
    ours, files = (
        [
            (grid.sheet, grid.rows, sorted(grid.merged), grid.is_hidden)
            for grid in read_spreadsheet(one.read_bytes(), "")
        ]
        for one in (copy, path)
    )
    assert ours == files
    assert len(files[1][2]) == 3
    assert "calculate manually" in report.warnings[0].text


def test_one_of_our_own_is_no_source(desktop, made_once):
    desktop.open(made_once("weights"))
    assert "is an xlfish workbook" in desktop.press("active_weights")


def test_an_import_that_cannot_finish_opens_its_sheet_and_goes_on_from_there(desktop, tmp_path):
    desktop.excel.picked = [str(write_sheets(tmp_path / "own.xlsx", {"catch weights": weights(1), "x": weights(0.8)}))]
    assert desktop.press("import_weights").startswith("The import did not finish. Its Import sheet is open")
    stopped = desktop.path
    assert (
        Opened(stopped)
        .book["Import"]["A2"]
        .value.startswith("The import did not finish. No table was taken for the survey weights. The sheet lists")
    )
    assert [row.taken_for for row in readings(stopped).values()] == ["weights_catch", ""]
    assert "import did not finish. Correct its Import sheet" in desktop.press("fit")
    assert desktop.press("import_again").startswith("No table was taken for the survey weights")
    assert desktop.path == stopped
    desktop.type_in("import_tables", "#x!", "taken_for", "weights_survey")
    assert "The new workbook is" in desktop.press("import_again")
    assert desktop.path.name == stopped.name.replace("-unfinished", "")
    assert cells(desktop.path, "weights_survey")[1] == weights(0.8)[1]


@pytest.mark.slow
@pytest.mark.parametrize("desktop", ["windows"], indirect=True)
def test_a_damaged_file_gives_a_valid_sheet_too(desktop, tmp_path):
    (file := tmp_path / "own.xlsx").write_bytes(b"PK\x03\x04 cut short")
    desktop.excel.picked = [str(file)]
    assert "damaged" in desktop.press("import_stam")
    assert_valid(desktop.path)


@pytest.mark.slow
@pytest.mark.parametrize("desktop", ["windows"], indirect=True)
def test_a_stam_workbook_becomes_a_state_space_one_and_is_fitted(desktop, small):
    desktop.open(small("stam"))
    assert "Press Fit there" in desktop.press("statespace")
    assert desktop.path.name == "stam-statespace.xlsx"
    assert desktop.press("fit").startswith("Converged: objective")


@pytest.mark.slow
def test_new_empty_asks_for_the_sizes(desktop):
    desktop.excel.vba.answer_dialogs("1990-1999", "")
    desktop.excel.click("empty_stam")
    assert not desktop.excel.commands
    desktop.excel.vba.answer_dialogs("1990-1999", "2-5+", "2", "No")
    assert desktop.press("empty_stam").startswith("Paste your data")
    found = [cells(desktop.path, f"stam_{name}")[0] for name in ("years", "ages", "plus_group", "extra_year")]
    assert found == [[1990, 1999], [2, 5], ["yes"], ["no"]]
    assert [row[0] for row in cells(desktop.path, "stam_surveys")[1:]] == ["Survey 1", "Survey 2"]
    desktop.excel.vba.answer_dialogs("1990-1999", "2-5", "2.5", "no")
    assert desktop.press("empty_stam") == "your answer: Give from 1 to 20 surveys, or their names, not 2.5."


@pytest.mark.slow
@pytest.mark.parametrize("desktop", ["windows"], indirect=True)
@pytest.mark.parametrize("method", [one for one in METHODS.values() if one.sizes is not None][2:], ids=lambda m: m.name)
def test_each_other_method_has_an_empty_workbook(desktop, method):
    desktop.excel.vba.answer_dialogs(*("2001-2012" if "years" in one.setting else "2-5" for one in method.sizes))
    assert desktop.press(f"empty_{method.name}").startswith("Paste your data")
    assert cells(desktop.path, f"{method.name}_source")[0][0].startswith("Your own data")
    assert all(cells(desktop.path, one.setting)[0] in ([2001, 2012], [2, 5]) for one in method.sizes)


@pytest.mark.slow
def test_import_asks_for_the_species_and_borrows_none(desktop, made_once, tmp_path):
    (file := tmp_path / "exchange.csv").write_text(EXCHANGE)
    desktop.excel.picked = [str(file)]
    desktop.open(made_once("survey", "--set", "survey_keep_data=no", "--set", "survey_species=cod"))
    assert desktop.press("import_survey").startswith("The import did not finish")
    opened = Opened(desktop.path)
    assert opened.rows("import_settings")[1] == ["survey_species", None]
    cell = opened.cell("import_settings", 1, 1)
    (rule,) = [one for one in cell.parent.data_validations.dataValidation if cell.coordinate in one.sqref]
    options = [one.value for (one,) in opened.book["Import record"][rule.formula1.partition("!")[2]]]
    (cod,) = [option for option in options if "cod" in option]
    desktop.type_in("import_settings", "survey_species", "value", cod)
    assert desktop.press("import_again").startswith("Choose a quarter")
    desktop.type_in("import_settings", "survey_quarter", "value", "1")
    assert "The new workbook is" in desktop.press("import_again")
    assert [row[3] for row in cells(desktop.path, "survey_lengths")] == ["number", 9.85, 4]


@pytest.mark.parametrize("desktop", ["windows"], indirect=True)
def test_edits_are_still_told_of_after_an_import_that_did_not_finish(desktop, xlfish, tmp_path):
    data = write_sheets(tmp_path / "own.xlsx", SHEETS)
    xlfish("new", "weights", path := tmp_path / "b.xlsx", "--from", data, "--set", "weights_level=0.8")
    book = desktop.open(path)
    book.write(book.names()["weights_catch"].part(1, 1), [[300.0]])
    book.write(book.names()["weights_mean_years"], [[2.0]])
    write_sheets(data, {"catch weights": weights(1), "x": weights(0.8)})
    assert desktop.press("import_again").startswith("The import did not finish")
    desktop.type_in("import_tables", "#x!", "taken_for", "weights_survey")
    assert 'You have edited "Catch weights"' in desktop.press("import_again")
    assert [cells(desktop.path, f"weights_{name}") for name in ("level", "mean_years")] == [[[0.8]], [[2]]]
