"""Icelandic saithe, against the paper and against R's lm."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.stocks import folder, reference
from tests.support.workbooks import stored

AGES = list(range(4, 10))


@pytest.fixture
def book(made_once):
    return lambda convention: stored(
        made_once("weights", "--from", folder("saithe"), "--set", f"weights_convention={convention}", run=("fit",))
    )


def test_table_1_and_its_intervals(book):
    ours, expected = book("recommended"), reference("saithe_fit.json")
    current, printed = ours.table("weights_current"), pd.read_csv(folder("saithe") / "paper_table1.csv")
    assert list(current) == ["age", "numbers", "weight", "biomass", "source"]
    assert_allclose(current.weight, printed.weight, atol=2, rtol=0)
    assert_array_equal(current.numbers, printed.n)
    assert list(current.source) == ["3-year mean", *["Model 8"] * 6, *["3-year mean"] * 5]
    intervals, weights = ours.table("weights_intervals"), expected["weights_2012"]
    for found, name in (
        (current.weight, "model8"),
        (intervals.model5, "model5"),
        (intervals.lower, "model8_lower95"),
        (intervals.upper, "model8_upper95"),
    ):
        assert_allclose(found.dropna(), list(weights[name].values()), 1e-8)
    assert ours.value("weights_total") == pytest.approx(expected["b4plus_2012_tonnes"]["model8"], rel=1e-9)
    assert ours.value("weights_status") == "Done: the weights of 2012 are predicted."
    change = (current.weight / ours.rows("weights_catch")[-1][1:] - 1)[current.source == "Model 8"].mean()
    assert ours.value("weights_headline") == (
        f"In 2012, fish of ages 4 to 9 are predicted to weigh {-change:.1%} less on average than in 2011. "
        f"Biomass of age 4 and up is then {ours.value('weights_total'):,.0f} t."
    )
    shown = [[cell.value for cell in row] for row in ours.book["Overview"]["A7:D12"]]
    assert_allclose(shown, pd.concat([current[["age", "weight"]], intervals[["lower", "upper"]]], axis=1).dropna())
    assert not ours.errors()


def test_the_regressions_and_the_year_effects(book):
    ours, expected = book("paper"), reference("saithe_fit.json")
    for model in ("model5", "model8"):
        coefficients, fit = (
            ours.table("weights_coefficients").query("model == @model"),
            ours.table("weights_fits").set_index("model").loc[model],
        )
        assert_allclose(coefficients[["estimate", "se"]].T, [expected[model]["estimate"], expected[model]["se"]], 1e-8)
        assert_allclose(
            fit[["sigma", "df", "r_squared"]], [expected[model][name] for name in ("sigma", "df", "r_squared")], 1e-8
        )
    assert_allclose(
        ours.table("weights_year_effects").effect.dropna(), list(expected["model5"]["year_effects"].values()), 1e-8
    )
    assert_allclose(
        ours.table("weights_autocorrelation").correlation.dropna(),
        expected["acf_without_reference_year"][1:],
        atol=1e-9,
    )
    assert ours.value("weights_box_pierce") == pytest.approx(
        expected["box_pierce_p"]["without_reference_year"], rel=1e-8
    )
    rows = reference("saithe_predictions.csv").iloc[:, :5]
    assert_allclose(ours.table("weights_regression").dropna().astype(float), rows)
    assert ours.table("weights_regression").dropna(subset="year").fillna(0).iloc[-1].tolist() == [
        2012,
        9,
        0,
        5367,
        6769,
    ]


@pytest.mark.parametrize(("convention", "suffix"), [("paper", ""), ("recommended", "_ahead")])
def test_tables_4_5_and_6(book, convention, suffix):
    ours, expected = book(convention), reference("saithe_fit.json")
    expected = expected["one_step_ahead_1990_2011"] if suffix else expected
    for model in ("model5", "model8"):
        for name, table in (("weights_errors", "table4"), ("weights_log_errors", "table5")):
            assert_allclose(
                ours.table(name).set_index("model").loc[model, AGES].astype(float),
                list(expected[table][model].values()),
                1e-8,
            )
        assert_allclose(
            ours.table("weights_predictions")[model],
            reference("saithe_predictions.csv").dropna(subset="cW")[model + suffix],
            1e-9,
        )
        assert_allclose(
            ours.table("weights_biomass")[model].dropna() / 1000,
            reference("saithe_b4plus.csv")[model + suffix].dropna(),
            1e-9,
        )


def test_the_printed_tables_4_and_5(book):
    ours = book("paper")
    assert ours.table("weights_errors")[AGES].round().to_numpy()[:2].tolist() == [
        [171, 194, 220, 267, 250, 294],
        [137, 175, 234, 248, 193, 300],
    ]
    assert ours.table("weights_log_errors")[AGES].round(3).to_numpy()[1].tolist() == [
        0.072,
        0.069,
        0.069,
        0.055,
        0.035,
        0.047,
    ]


def test_model_8s_lead_comes_from_the_1980s_and_both_beat_the_mean(book):
    ours, expected = book("recommended"), reference("saithe_fit.json")
    skill, later = ours.table("weights_skill").set_index(["evaluation", "model"]), expected["one_step_ahead_1990_2011"]
    for evaluation, wanted in (
        ("in sample", expected["table6_sd"]),
        ("in sample, same years", later["table6_sd_paper_method_same_years"]),
        ("ahead", later["table6_sd"]),
    ):
        for model in ("model5", "model8"):
            assert_allclose(
                skill.loc[(evaluation, model), ["sd", "sd_log"]],
                [1000 * wanted[f"{model}_kt"], wanted[f"{model}_log"]],
                1e-8,
            )
    catch = ours.table("weights_catch").set_index("year")
    errors = (catch.rolling(3).mean().shift() - catch).loc[1990:, AGES]
    assert_allclose(ours.table("weights_errors").set_index("model").loc["mean", AGES].astype(float), errors.std())
    numbers = ours.table("weights_numbers").set_index("year").loc[errors.index, AGES]
    assert skill.sd["ahead", "mean"] == pytest.approx(np.std((errors * numbers).sum(axis=1) / 1000, ddof=1))
