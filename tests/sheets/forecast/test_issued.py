"""Each year's forecast is kept beside its outcome, and a model with no predictor is not averaged unasked."""

import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.workbooks import FORMAT_1, cells, long_table, on_sheet, type_in

LIMITS = ["fit", "lower", "upper"]
NEXT_YEAR = [2023.0, None, 2.0, 9.0, 7.0, 10.0, 8.0]


@pytest.fixture
def path(made_once, tmp_path):
    return shutil.copy(made_once("forecast", run=("fit",)), tmp_path / "forecast.xlsx")


def issued(path):
    return long_table(path, "forecast_issued").set_index("year")


def headline_forecast(path):
    return list(long_table(path, "forecast_averages").loc[0, LIMITS])


def test_the_last_forecast_before_the_outcome_is_kept_and_hindsight_changes_nothing(xlfish, path):
    assert on_sheet(path, "forecast_headline").startswith("The forecast of Harvest in 2022 is 39.96 million fish (")
    assert "replaces the forecast of 2022" in xlfish("run", path, "--set=forecast_level=0.9").err
    made = headline_forecast(path)

    type_in(path, "forecast_data", 25, 1, [[100.0]])
    type_in(path, "forecast_data", 26, 0, [NEXT_YEAR])
    xlfish("run", path, "rebuild", "fit", "--set=forecast_level=0.8", "--out", new := path.with_name("new.xlsx"))
    table = issued(new)
    assert_allclose(table[LIMITS].astype(float), [made, headline_forecast(new)])
    assert (list(table.level), table.held[2022]) == ([0.9, 0.8], "no")
    assert list(table.loc[2022, ["error", "relative_error"]]) == pytest.approx([100 - made[0], 1 - made[0] / 100])
    assert "The outcome was 100, outside its interval" in on_sheet(new, "forecast_track_record")

    before = cells(new, "forecast_issued")
    type_in(new, "forecast_data", 25, 1, [[None]])
    assert "2022 is not kept as issued" in xlfish("run", new, "--set=forecast_log=no").err
    assert cells(new, "forecast_issued") == before


def test_a_typed_forecast_gets_its_outcome_and_another_response_has_its_own_rows(xlfish, path):
    type_in(path, "forecast_issued", 2, 0, [[2021.0, None, 50.0, 40.0, 70.0]])
    xlfish("run", path)
    outcome = long_table(path, "forecast_data").Harvest[23]
    assert list(issued(path).loc[2021, ["response", "observed", "held"]]) == ["Harvest", outcome, "yes"]
    type_in(path, "forecast_data", 0, 1, [["Run"]])
    xlfish("run", path, "--set=forecast_response=Run")
    assert list(issued(path).response) == ["Harvest", "Harvest", "Run"]


@pytest.mark.slow
def test_a_released_workbook_gains_the_forecast_that_it_had_made(xlfish, tmp_path):
    made = headline_forecast(old := shutil.copy(FORMAT_1 / "forecast.xlsx", tmp_path / "old.xlsx"))
    type_in(old, "forecast_data", 25, 1, [[30.0]])
    xlfish("run", old, "rebuild", "fit", "--out", new := tmp_path / "new.xlsx")
    assert list(issued(new).loc[2022, [*LIMITS, "observed"]]) == pytest.approx([*made, 30], 1e-9)
    assert on_sheet(new, "forecast_average_null") == "yes"


@pytest.mark.slow
def test_add_a_year_and_import_again_keep_it(xlfish, path, tmp_path):
    data = long_table(path, "forecast_data").dropna(how="all")
    data.to_csv(file := tmp_path / "runs.csv", index=False)
    xlfish("new", "forecast", book := tmp_path / "x.xlsx", "--from", file)
    xlfish("run", book)
    made = headline_forecast(book)
    data.loc[24, "Harvest"], data.loc[25] = 30.0, np.array(NEXT_YEAR, float)
    data.to_csv(file, index=False)
    for action in ("add_year", "import_again"):
        xlfish("run", book, action, "fit", "--out", new := tmp_path / f"{action}.xlsx")
        assert list(issued(new).index) == [2022, 2023]
        assert list(issued(new).loc[2022, [*LIMITS, "observed"]]) == pytest.approx([*made, 30])


def test_with_no_base_the_intercept_alone_is_averaged_only_if_asked(xlfish, tmp_path):
    xlfish("new", "forecast", path := tmp_path / "x.xlsx", "--set=forecast_base=none")
    for settings, first, words in (([], 1, "is in no average"), (["--set=forecast_average_null=yes"], 0, "pulls")):
        xlfish("run", path, *settings)
        results = long_table(path, "forecast_results")
        assert results.terms[0] == "1" and results.note.isna().all()
        assert headline_forecast(path)[0] == pytest.approx(np.exp(np.log(results.fit[first:]).mean()))
        assert words in on_sheet(path, "forecast_basis")
