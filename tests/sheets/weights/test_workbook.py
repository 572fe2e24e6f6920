import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.workbooks import Opened, assert_libreoffice_agrees, on_sheet, stored
from xlfish.methods import weights
from xlfish.methods.weights.simulate import saithe_like

SETTINGS = weights.Settings((4, 9))


@pytest.fixture
def path(made_once, tmp_path):
    return shutil.copy(made_once("weights"), tmp_path / "weights.xlsx")


def test_before_a_fit_there_is_no_error_and_no_made_up_weight(path):
    book = stored(path)
    assert not book.errors()
    assert book.table("weights_current").set_index("age").loc[4:9].weight.isna().all()
    assert book.value("weights_total") is None


def test_a_missing_predictor_gets_the_mean_and_a_flag(xlfish, office, path):
    settings = [
        "weights_survey[2020,6]=",
        "weights_catch[2019,7]=",
        "weights_catch[2018,12]=0",
        "weights_mean_years=2",
        "weights_ages=5,9",
        "weights_level=0.8",
    ]
    assert "FAILED  Predictors: Age 6, 8 lacks" in xlfish("run", path, *(f"--set={one}" for one in settings)).out
    book = stored(path)
    current, catch = book.table("weights_current").set_index("age"), book.table("weights_catch").set_index("year")
    assert list(current.source.loc[4:8]) == [
        "2-year mean",
        "Model 8",
        "2-year mean: predictor missing",
        "Model 8",
        "2-year mean: predictor missing",
    ]
    assert (current.weight[6], current.weight[12]) == (catch.loc[2018:, 6].mean(), catch.loc[2019, 12])
    assert book.value("weights_status").startswith("Done")
    assert book.table("weights_regression").age.dropna().unique().tolist() == [5, 6, 7, 8, 9]
    assert_libreoffice_agrees(office, path)


def test_the_current_weights_follow_the_coefficients(xlfish, path):
    xlfish("run", path)
    before = stored(path).table("weights_current").weight
    with Opened(path) as book:
        book.cell("weights_coefficients", 1, 2).value += np.log(2)
    shown = xlfish("show", path, "weights_current")
    assert_allclose(shown.table.weight / before, [1, *[2] * 6, *[1] * 5])
    assert "weights_coefficients has been changed" in shown.err
    assert "no longer give what Python found" in on_sheet(path, "weights_status")


def test_without_numbers_there_are_weights_but_no_biomass(xlfish, path):
    xlfish("run", path, "--set", "weights_numbers=")
    book = stored(path)
    assert book.table("weights_current").weight.notna().all()
    assert book.table("weights_current").biomass.isna().all()
    assert book.table("weights_biomass").model8.isna().all()


def test_one_regression_age_leaves_model_5_out(xlfish, path):
    assert "only Model 8 is given" in xlfish("run", path, "--set", "weights_ages=5,5").err
    assert not stored(path).errors()


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("weights_survey[2001,5]=0", r"Data!E\d+: The weight of 2001 at age 5 is zero"),
        ("weights_catch[2001,3]=0", "2001 at age 3 is zero"),
        ("weights_ages=3,9", r"Settings!B\d+: .*within 4 to 14"),
        ("weights_ages=11,12", "only 0 weights"),
        ("weights_survey=1000", "constant"),
        ("weights_years=1990,2021", "Press Rebuild"),
    ],
)
def test_bad_input(refused, path, setting, words):
    assert re.search(words, refused("run", path, "--set", setting))


def test_a_year_in_kg_is_noticed(xlfish, path):
    assert "Has the unit changed?" in xlfish("run", path, "check", "--set", "weights_survey[2020]=2.5").err


@pytest.mark.slow
def test_a_new_year_is_a_rebuild(xlfish, path, tmp_path):
    with Opened(path) as book:
        for name, year in (("weights_catch", 2020), ("weights_survey", 2021)):
            rows = book.rows(name)
            for right, value in enumerate([year, *rows[-1][1:]]):
                book.cell(name, len(rows), right).value = value
    xlfish("run", path, "rebuild", "fit", "--out", new := tmp_path / "next.xlsx")
    assert stored(new).value("weights_status").startswith("Done: the weights of 2021")
    assert stored(new).value("weights_name") == "Simulated saithe"
    assert stored(new).rows("weights_numbers")[:-1] == stored(path).rows("weights_numbers")


@pytest.mark.slow
def test_year_by_age_blocks_import(xlfish, made_once, tmp_path):
    source = made_once("weights", run=("fit",))
    (tmp_path / "in").mkdir()
    for file, title, name in (
        ("a.csv", "Catch weights (g)\n", "catch"),
        ("Survey weights.csv", "", "survey"),
        ("N.txt", "", "numbers"),
    ):
        (tmp_path / "in" / file).write_text(title + xlfish("show", source, f"weights_{name}").out.removeprefix("year"))
    xlfish("new", "weights", path := tmp_path / "x.xlsx", "--from", tmp_path / "in")
    xlfish("run", path)
    assert stored(path).rows("weights_current") == stored(source).rows("weights_current")


def test_ahead_predictions_do_not_see_the_future():
    data, _ = saithe_like(1)
    catch = data.catch.copy()
    catch[20:] *= 1.5
    one, other = (weights.predict(each, SETTINGS).hindcasts for each in (data, replace(data, catch=catch)))
    for model in ("model5", "model8", "mean"):
        assert_allclose(one["ahead"].predicted[model][:21], other["ahead"].predicted[model][:21])
    assert not np.allclose(
        one["in sample"].predicted["model8"][10, 1:7], other["in sample"].predicted["model8"][10, 1:7]
    )


def test_the_intervals_hold_simulated_truths():
    held = []
    for seed in range(60):
        data, truth = saithe_like(seed)
        found = weights.predict(data, replace(SETTINGS, training_years=100))
        held += list(((found.lower < truth) & (truth < found.upper))[found.from_model])
    assert np.mean(held) == pytest.approx(0.95, abs=0.04)
