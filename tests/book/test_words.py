"""Words for readers, where programs have codes."""

import io

import openpyxl
import pytest

from tests.support.workbooks import Opened, stored
from xlfish import cli
from xlfish.book.builder import Builder
from xlfish.book.file import FileBook
from xlfish.book.layout import Column, Prefix
from xlfish.book.words import in_words
from xlfish.cells import Area
from xlfish.kinds import YEAR_KEY, Field, Text, numbers

OWN = Prefix("demo")
AGES, CATCH = OWN.span("fbar_ages", "Ages of mean F", ""), OWN.at_age("catch_weight", "", Field(""))
TIME = Column("demo_survey_time", "input", "", CATCH, Field("time", label="Time of year"))
RESULT = OWN.result("summary", "", *numbers("0", "ssb_change", "lower95", unit="t"), keys=(YEAR_KEY,))


@pytest.mark.parametrize(
    ("text", "on_a_sheet", "in_a_terminal"),
    [
        ("Set demo_fbar_ages.", 'Set "Ages of mean F".', 'Set "Ages of mean F" (demo_fbar_ages).'),
        ("demo_survey_time, too", '"Time of year", too', '"Time of year" (demo_survey_time), too'),
        ("demo_catch_weight[1990,3]", "Catch weight: 1990, 3", '"Catch weight" (demo_catch_weight[1990,3])'),
    ],
)
def test_a_message_has_labels(text, on_a_sheet, in_a_terminal):
    assert in_words(text, [AGES, CATCH, TIME]) == on_a_sheet
    assert in_words(text, [AGES, CATCH, TIME], with_names=True) == in_a_terminal


@pytest.mark.parametrize(
    "text",
    ["--set demo_fbar_ages", "demo_fbar_ages=2,4", "demo_catch_weight.csv", "in/demo_catch_weight", "demo_fbar_ages_2",
     'the sheet "demo_catch_weight"', "The named range demo_fbar_ages has been deleted"],
)  # fmt: skip
def test_what_is_typed_or_is_the_users_own_stays(text):
    assert in_words(text, [AGES, CATCH, TIME]) == text


def test_words_stand_over_headings_whose_row_is_hidden_unless_it_has_more():
    page = (builder := Builder("Words")).page("Results")
    page.keys_only(RESULT, 3, 1, [[2020]], labels={"lower95": '="Low in "&A4'})
    page.keys_only(RESULT._replace(name="demo_other"), 7, 1, [[2020]])
    page.put(7, 9, 12.5)
    sheet = openpyxl.load_workbook(io.BytesIO(data := builder.finish([])), data_only=True).active
    assert [cell.value for cell in sheet[2][:3]] == ["Year", "SSB change (t)", "Low in 2020"]
    assert FileBook(data).read(builder.areas[RESULT.name])[0] == ["year", "ssb_change", "lower95"]
    assert (sheet.row_dimensions[3].hidden, sheet.row_dimensions[7].hidden) == (True, False)


def test_a_row_grows_and_shrinks_with_its_wrapped_text_unless_its_height_was_set():
    page = (builder := Builder("Rows")).page("Notes")
    page.growing_columns(1, [Field("message", Text())], [50])
    page.height(2, 24)
    book = FileBook(builder.finish([]))

    def heights(text):
        book.write(Area("Notes", 1, 1, 2), [[text], [text]])
        rows = openpyxl.load_workbook(io.BytesIO(book.to_bytes())).active.row_dimensions
        return rows[1].ht, rows[2].ht

    assert heights("word " * 25) == (45, 18)
    assert heights("word") == (15, 18)


def test_the_terminal_has_label_and_name_and_the_sheets_have_the_label(made_once, tmp_path, capsys):
    made, path = made_once("weights"), tmp_path / "book.xlsx"
    assert cli.main(["run", str(made), "--set", "weights_level=7", "--out", str(path)]) == 1
    assert '"Interval level" (weights_level)' in capsys.readouterr().err
    assert cli.main(["run", str(made), "--out", str(path)]) == 0
    book = FileBook.open(path)
    book.write(Opened(path).area("weights_level"), [[0.8]])
    path.write_bytes(book.to_bytes())
    assert "(Interval level)" in stored(path).value("weights_status")
