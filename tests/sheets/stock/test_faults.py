"""Spreadsheets of one invented stock, each of a kind that is easy to read wrongly."""

import pytest

from tests.support.kept import FAULTS, gathered, warnings_of
from tests.support.workbooks import cells
from xlfish.report import XlfishError

FIRST_CATCH = {1: 236, 2: 737, 3: 1321, 4: 843, 5: 500, 6: 704}


def read(case):
    return gathered(FAULTS / (case if "/" in case else f"{case}/in.xlsx"))


@pytest.mark.parametrize(
    ("case", "told"),
    [
        ("catch-by-fleet", "stam_catch is the sum of trawl, net"),
        ("flr-data-frame/stock.csv", "Read as stam_maturity"),
        ("flr-data-frame/in", "Read as stam_survey"),
        ("icelandic-file-names/in", "wstock.csv: Read as stam_stock_weight"),
        ("mean-row", "1 row of Mean"),
        ("split-years", "the first year of the pair"),
        ("tables-stacked", "Read as stam_catch_weight"),
        ("title-says-millions", "multiplied by 1000"),
        ("value-column-unnamed", "catch_at_age: Read as stam_catch"),
        ("winter-ring-headings", "Age 6+"),
    ],
)
def test_the_stock_is_read_as_it_is_meant(case, told):
    data, sources = read(case)
    assert data["catch"][2008,] == FIRST_CATCH
    assert (len(data["catch"]), data["maturity"][2008,][2], data["catch_weight"][2008,][6]) == (14, 0.2, 3.704)
    assert told in " ".join(map(str, sources.report.messages))


def test_biology_by_age_alone_fills_every_year():
    assert [row[1] for row in read("biology-by-age-only")[0]["m"].values()] == [0.5] * 14


def test_proportions_are_not_numbers():
    with pytest.raises(XlfishError, match="they are proportions at age"):
        read("catch-proportions-read-as-numbers")


def test_marks_are_missing_and_a_starred_year_is_read():
    data, sources = read("dash-star-and-minus-999")
    told = " ".join(map(str, sources.report.messages))
    assert (1 in data["catch"][2008,], data["catch"][2021,][1]) == (False, 313)
    assert sum(map(len, data["survey"].values())) == 14 * 6 - 6
    assert '1 cell of "-" counted as missing' in told
    assert '6 cells of "-999" counted as missing' in told


def test_a_column_before_the_ages_does_not_hide_a_survey():
    data, sources = read("survey-with-effort-column")
    assert {key[0] for key in data["survey"]} == {"survey", "survey autumn"}
    assert "not used: Hauls" in warnings_of(sources)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "ssb", "fbar", "told"),
    [
        ("f-table-read-as-m", 23_218, 0.369, "warning: in.xlsx#Old run!A2:G16: This was passed over"),
        ("plus-heading-ignored", 23_218, 0.369, "makes stam_plus_group yes"),
        ("title-says-millions", 23_218, 0.369, "is in millions"),
        ("stacked-surveys-merged", 19_928, 0.445, 'warning: The survey "Autumn survey, new vessel" has no time'),
    ],
)
def test_the_fit_is_that_of_the_clean_stock(xlfish, tmp_path, case, ssb, fbar, told):
    assert told in xlfish("new", "stam", book := tmp_path / "b.xlsx", "--from", FAULTS / case / "in.xlsx").err
    assert f"SSB {ssb:,} t in 2021; Fbar {fbar} in 2021" in xlfish("run", book).out
    assert cells(book, "stam_m")[1][4] == 0.2
