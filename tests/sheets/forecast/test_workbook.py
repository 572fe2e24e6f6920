import shutil

import pytest

from tests.support.workbooks import Opened, assert_libreoffice_agrees, stored, type_in


@pytest.fixture
def path(made_once, tmp_path):
    return shutil.copy(made_once("forecast"), tmp_path / "forecast.xlsx")


def add_models(path, terms, columns=None):
    """Type models under the list, and columns beside the data."""
    with Opened(path) as book:
        for down, text in enumerate(terms, 6):
            book.cell("forecast_models", down, 0).value, book.cell("forecast_models", down, 1).value = (
                f"x{down - 5}",
                text,
            )
        for right, (heading, values) in enumerate((columns or {}).items(), 7):
            for down, value in enumerate([heading, *values]):
                book.cell("forecast_data", down, right).value = value


def test_one_bad_model_does_not_stop_the_others(xlfish, made_once, path):
    columns = {
        "Twice": [2 * row[2] for row in stored(path).rows("forecast_data")[1:26]],
        "Regime": [*["cold"] * 12, *["warm"] * 12, "hot"],
        "Smolts": [1, 0, *range(2, 25)],
        "Broken": [1, "lost", *range(23)],
        "Short": [*[None] * 21, 1, 5, 2, 3],
    }
    expected = {
        "CPUE + Twice": "collinear: Twice adds nothing",
        "CPUE + Regime": 'its Regime is "hot", which no earlier year has',
        "CPUE + SST_Mya": "Did you mean SST_May?",
        "log(Smolts)": "cannot be worked out for 1999",
        "Broken": 'found the text "lost"',
        "Short": "Too few years: it has 3",
        "Harvest": "only as lag(Harvest, 1)",
        "__import__('os')": "There is no function __import__",
    }
    add_models(path, expected, columns)
    told = xlfish("run", path).err
    book = stored(path)
    results = book.table("forecast_results").set_index("terms")
    for terms, words in expected.items():
        assert words in results.note[terms]
        assert words in told
    assert f"{book.place('forecast_data', 2, 9)}: Model x4" in told
    assert results.fit[list(expected)].isna().all()
    assert book.rows("forecast_averages") == stored(made_once("forecast", run=("fit",))).rows("forecast_averages")
    assert "Failed checks: Models" in book.value("forecast_status")
    assert len(book.rows("forecast_models")) == 14  # the name has grown over what was typed


def test_models_on_different_years_show_n_and_their_aicc_is_not_compared(xlfish, office, path):
    add_models(path, ["CPUE + Temp_20m + log(lag(Harvest, 2))"])
    assert "its AICc is not compared" in xlfish("run", path).err
    book = stored(path)
    assert list(book.table("forecast_results").n) == [24] * 5 + [22]
    weights = book.table("forecast_weights").iloc[-1]
    assert (weights.akaike, weights.aicc_cutoff, weights.equal) == (0, 0, 1 / 6)
    assert_libreoffice_agrees(office, path)


def test_no_model_passes_a_cut_off(xlfish, path):
    assert "no model passes the cut-off of 1.0%" in xlfish("run", path, "--set", "forecast_mape_cutoff=0.01").err
    assert list(stored(path).table("forecast_averages").fit.isna()) == [False, False, True, False, False]


def test_several_years_ahead_and_one_outside_the_data(xlfish, path):
    with Opened(path) as book:
        book.cell("forecast_data", 25, 2).value = 12
        for right, value in enumerate([2023, None, 2, 9, 7, 10, 8]):
            book.cell("forecast_data", 26, right).value = value
    assert "In 2022, CPUE is outside the range of the data" in xlfish("run", path).err
    ahead = stored(path).table("forecast_ahead").set_index(["year", "forecast"])
    assert ahead.fit[2022, "equal"] == pytest.approx(stored(path).table("forecast_averages").fit[0])
    assert ahead.fit[2023, "equal"] < ahead.fit[2022, "equal"] / 10


def test_with_no_year_to_forecast_the_models_are_still_scored(xlfish, path):
    with Opened(path) as book:
        book.cell("forecast_data", 25, 1).value = 30
    assert "There is no year to forecast" in xlfish("run", path).err
    book = stored(path)
    assert book.table("forecast_results").aicc.notna().all()
    assert book.table("forecast_averages").fit.isna().all()
    assert not book.errors()


def test_zero_in_a_logged_response_and_the_ways_round_it(xlfish, refused, path):
    with Opened(path) as book:
        book.cell("forecast_data", 4, 1).value = 0
    assert f"{book.place('forecast_data', 4, 1)}: Harvest is zero or negative in 2001" in refused("run", path)
    assert "2 left out by the setting" in xlfish("run", path, "--set", "forecast_left_out=2001 - 2002").err
    assert set(stored(path).table("forecast_results").n) == {22}
    xlfish("run", path, "--set", "forecast_left_out=", "--set", "forecast_log=no")
    averages = stored(path).table("forecast_averages").iloc[0]
    assert averages.fit == pytest.approx(averages["median"]) == pytest.approx((averages.lower + averages.upper) / 2)
    assert stored(path).value("forecast_status").startswith("Done")


def test_a_zero_in_the_year_to_forecast_is_to_be_cleared(refused, path):
    place = type_in(path, "forecast_data", 25, 1, [[0.0]])
    assert f"{place}: Harvest is 0 in 2022, where the table ends. If that means not yet known" in refused("run", path)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("forecast_response=Harvst", "Did you mean Harvest?"),
        ("forecast_left_out=1998-2018", "Too few years: Harvest has 3"),
        ("forecast_left_out=the 90s", "is not a year"),
        ("forecast_shown=m55", "Did you mean m5?"),
        ("forecast_models=CPUE +", "5 problems"),
    ],
)
def test_bad_settings(refused, path, setting, words):
    assert words in refused("run", path, "--set", setting)


def test_a_duplicated_year_and_an_error_cell_are_refused(refused, path):
    with Opened(path) as book:
        book.cell("forecast_data", 4, 0).value = 1998
        book.cell("forecast_data", 7, 5).value = "#REF!"
    assert f"{book.place('forecast_data', 7, 5)}: SST_summer must be" in refused("run", path)
    assert f"{book.place('forecast_data', 4, 0)}: A second row for Year 1998" in refused("run", path)


def test_a_file_as_people_save_it_and_a_rebuild(xlfish, made_once, tmp_path):
    source = made_once("forecast", run=("fit",))
    data = (
        xlfish("show", source, "forecast_data")
        .table.iloc[::-1]
        .rename(columns={"Year": "Return yr", "SST_May": "SST (May), °C"})
    )
    data.insert(1, "Brood", data["Return yr"] - 2)
    (file := tmp_path / "run.csv").write_text(
        "Pink salmon\n\n" + data.to_csv(sep=";", decimal=",", index=False), "cp1252"
    )
    xlfish("new", "forecast", path := tmp_path / "x.xlsx", "--from", file, "--set", "forecast_base=cpue")
    xlfish("run", path, "rebuild", "fit", "--out", new := tmp_path / "y.xlsx")
    assert stored(new).table("forecast_results").terms[2] == "cpue + `SST (May), °C`"
    assert stored(new).rows("forecast_averages") == stored(source).rows("forecast_averages")


@pytest.mark.parametrize(("name", "row"), [("forecast_data", [2030.0, 20.0]), ("forecast_models", ["m9", "CPUE"])])
def test_a_row_that_an_empty_one_cuts_off_is_warned_of(xlfish, path, name, row):
    place = type_in(path, name, Opened(path).area(name).height + 1, 0, [row])
    assert f"warning: {place}: An empty row parts this from {name}" in xlfish("run", path).err
