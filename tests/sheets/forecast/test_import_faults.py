"""The forecast's cases in tests/data/import, each done as a user would."""

import shutil
from pathlib import Path

import pytest

from tests.support.import_sheet import edit
from tests.support.salmon import imported, runs, write
from tests.support.workbooks import stored, type_in
from xlfish.report import XlfishError

CASES = Path(__file__).parents[2] / "data" / "import"
PINK = {"response": "Harvest", "base": "CPUE"}


def case(name):
    return next((CASES / name).glob("in.*"))


@pytest.fixture
def fitted(xlfish, tmp_path):
    """What new says, and what run then does."""

    def fit(source, **settings):
        options = [f"--set=forecast_{name}={text}" for name, text in settings.items()]
        return xlfish("new", "forecast", tmp_path / "b.xlsx", "--from", source, *options).err, xlfish(
            "run", tmp_path / "b.xlsx"
        )

    return fit


def test_minus_9999(fitted):
    told, run = fitted(case("forecast-minus-9999"), **PINK)
    assert 'warning: in.csv, line 6: CPUE has "-9999" here' in told
    assert "Harvest in 2022: 33.62 (80% interval 25.54 to 42.67), from 2 models" in run.out


def test_nd_in_most_of_a_column(fitted):
    told, run = fitted(case("forecast-nd-column-dropped"), **PINK)
    assert 'warning: in.csv, line 2: SST has "ND" here, and in 10 more cells' in told
    assert "Harvest in 2022: 34.59 (80% interval 25.90 to 44.70), from 2 models" in run.out


def test_a_new_level_is_named(fitted):
    _, run = fitted(case("forecast-new-level-not-named"), response="Harvest", base="CPUE + Vessel")
    assert '2019 cannot be predicted, as its Vessel is "Beta", which no earlier year has' in run.err


def test_total_is_no_predictor_and_influence_names_its_year(fitted):
    told, run = fitted(case("brood-total-as-predictor"), response="Age5", base="log(Age4)")
    assert "Total is in no model, as it contains the response: it is the sum of Age3, Age4, Age5" in told
    assert "Age5 in 2022: 32,238 (80% interval 20,751 to 45,802), from 2 models" in run.out
    assert "2022 is the brood year." in run.out
    assert "Cook's distance is over 1 for 2018 (in m2)" in run.out


def test_the_users_own_model_with_total_is_warned_of(fitted):
    told, run = fitted(case("brood-total-as-predictor"), response="Age5", base="log(Total) + lag(Age5)")
    for text in (told, run.err):
        assert "Total, in model m1, m2, m3, contains the response" in text
    assert not imported(case("brood-total-as-predictor"), response="Age5", base="lag(Total)").told()


def test_a_sheet_is_named_as_the_refusal_spells_it(fitted):
    with pytest.raises(XlfishError, match=r"(?s)in\.xlsx#South.*--from 'in\.xlsx#North'"):
        imported(path := case("forecast-no-way-to-name-a-sheet"), **PINK)
    assert "Harvest in 2022: 33.70 " in fitted(f"{path}#North", **PINK)[1].out


def test_no_headings():
    found = imported(case("forecast-no-header"))
    assert found[found.response][2003] == 21_100_000
    assert "no headings" in found.told()


def test_repeated_subheadings():
    found = imported(case("forecast-repeated-subheadings"), response="Harvest")
    assert found.rows[0] == ["Year", "Harvest", "June CPUE", "June SST", "July CPUE", "July SST"]
    assert (len(found["July SST"]), found["July CPUE"][2003]) == (20, 1.96)


def test_headings_on_three_rows():
    found = imported(case("forecast-two-row-headings"))
    assert (found.year, list(found["Age 3"]), found["Age 4"][2003]) == ("Brood Year", [*range(2003, 2023)], 44467)


def test_forecastr_with_ages():
    found = imported(case("forecastr-long-table"), response="Average_Escapement", year="Run_Year")
    assert found.rows[:2] == [["Brood_Year", "Age 3", "Age 4", "Age 5"], [2003, 7149, 44467, 18504]]
    assert "guessed to be Age 4, but could be Age 3, Age 5" in found.told()
    assert found.sources.questions[0].options == ["Age 3", "Age 4", "Age 5"]


def test_forecastr_without_ages(fitted):
    _, run = fitted(case("forecastr-response-guess"))
    assert run.out.startswith("Average_Escapement in 2023: ")
    assert "20 years used" in run.err


@pytest.mark.parametrize("label", ["Mean", "Total", "Average", "5-yr avg (2017-21)", "2007-2021", "Std Dev"])
def test_a_row_of_means(tmp_path, label):
    found = imported(write(tmp_path / "a.xlsx", [*runs(), [label, 30.5, 3.1, 8.2]]))
    assert found.rows == runs()
    assert label in found.told("note")
    assert not found.told()


@pytest.mark.slow
def test_codes_that_are_typed_into_the_workbook(xlfish, made_once, tmp_path):
    coded, blank = (shutil.copy(made_once("forecast"), tmp_path / name) for name in ("a.xlsx", "b.xlsx"))
    spots = {(3, 2): -9999.0, (5, 3): "ND", (7, 1): -999.0, (9, 4): 9999.0}
    places = [type_in(coded, "forecast_data", *spot, [[code]]) for spot, code in spots.items()]
    for spot in spots:
        type_in(blank, "forecast_data", *spot, [[None]])
    run = xlfish("run", coded)
    assert all(f"warning: {place}: " in run.err for place in places)
    assert run.out.splitlines()[:-1] == xlfish("run", blank).out.splitlines()[:-1]
    assert stored(coded).rows("forecast_data")[3][2] == -9999
    assert stored(coded).value("forecast_status").startswith("Done")


@pytest.mark.slow
def test_an_empty_workbook_to_paste_into(xlfish, refused, tmp_path):
    xlfish("new", "forecast", path := tmp_path / "a.xlsx", "--set", "forecast_keep_data=no")
    book = stored(path)
    assert {cell for name in ("data", "models") for row in book.rows(f"forecast_{name}") for cell in row} == {
        *("Year", "model", "terms", None)
    }
    assert not any(book.value(f"forecast_{name}") for name in ("response", "base", "year"))
    assert "SIMULATED" not in book.value("forecast_source")
    assert "There are no data yet" in refused("run", path)
    type_in(path, "forecast_data", 0, 0, runs())
    run = xlfish("run", path, "rebuild", "fit", "--out", new := tmp_path / "b.xlsx")
    assert "Harvest in 2022" in run.out
    assert list(stored(new).table("forecast_results").terms) == ["1", "CPUE", "SST"]
    xlfish("run", new, "rebuild", "--set", "forecast_keep_data=no", "--out", again := tmp_path / "c.xlsx")
    assert (stored(again).rows("forecast_data"), stored(again).value("forecast_response")) == (
        book.rows("forecast_data"),
        None,
    )


@pytest.mark.slow
def test_import_again_with_another_response_and_year(xlfish, tmp_path):
    rows = [[*runs()[0], "Brood"], *([*row, row[0] - 2] for row in runs()[1:])]
    xlfish("new", "forecast", path := tmp_path / "a.xlsx", "--from", write(tmp_path / "a.csv", rows))
    edit(path, "a.csv", columns="Brood = year; CPUE = response")
    xlfish("run", path, "import_again", "--out", new := tmp_path / "b.xlsx")
    assert (stored(new).value("forecast_year"), stored(new).value("forecast_response")) == ("Brood", "CPUE")
