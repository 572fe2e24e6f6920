"""Fit, bootstrap and restore, and what the status line says of them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import engine
from tests.support.workbooks import Opened, stored
from xlfish import actions, running
from xlfish.report import Report


def status(xlfish, path):
    return xlfish("show", path, "stam_status").out.strip('"\n')


def test_a_new_workbook_shows_numbers_and_says_that_it_is_not_run(xlfish, example):
    book = stored(example)
    assert book.value("stam_status").startswith("Not run yet")
    assert book.value("stam_objective") > 0
    assert not book.errors()
    assert "Not run yet" in xlfish("show", example, "stam_summary").err


def test_the_example_recovers_its_truth(fitted):
    book = stored(fitted)
    truth = book.table("stam_truth").melt("year", var_name="quantity", value_name="truth").dropna()
    both = book.table("stam_intervals").merge(truth)
    assert len(both) == 3 * 18 + 2 * 17
    assert ((both.lower95 < both.truth) & (both.truth < both.upper95)).mean() > 0.85
    assert "SIMULATED" in book.value("stam_source")


def test_intervals_are_the_percentiles_of_the_replicates_on_the_sheet(fitted):
    book = stored(fitted)
    replicates = book.table("stam_bootstrap")
    assert (len(replicates), book.value("stam_drawn"), book.value("stam_failed")) == (200, 200, 0)
    for quantity, year, estimate, *limits in book.rows("stam_intervals")[1:]:
        assert_allclose(limits, np.percentile(replicates[f"{quantity}_{year}"], [2.5, 25, 50, 75, 97.5]), 1e-12)
        assert estimate == pytest.approx(book.table("stam_summary").set_index("year")[quantity][year], rel=1e-10)
    bands = book.table("stam_bands").filter(like="ssb_").to_numpy()
    ssb = book.table("stam_intervals").query("quantity == 'ssb'")
    assert_allclose(bands[:, :4].cumsum(axis=1), ssb[["lower95", "lower50", "upper50", "upper95"]])


@pytest.mark.slow
def test_bootstrap_fits_first_only_if_needed_and_runs_are_logged(xlfish, example):
    xlfish("run", example, "bootstrap", "--set", "stam_replicates=30")
    first = xlfish("show", example, "stam_intervals").out
    xlfish("run", example, "bootstrap")
    assert xlfish("show", example, "stam_intervals").out == first
    runs = xlfish("show", example, "xlfish_runs").table
    assert list(runs.action) == ["fit", "bootstrap", "bootstrap"]
    assert list(runs.seed.dropna()) == [20020422] * 2
    xlfish("run", example, "bootstrap", "--set", "stam_seed=0", "--set", "stam_replicates=10")
    assert xlfish("show", example, "stam_intervals").out != first
    assert stored(example).book["Replicates"]["A16"].value is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "down", "right", "value"),
    [
        ("stam_catch", 3, 14, 5),
        ("stam_maturity", 1, 1, None),
        ("stam_plus_group", 0, 0, "yes"),
        ("stam_fbar_ages", 0, 1, 9),
        ("stam_age_weighting", 5, 1, 0.1601),
        ("stam_hold", 4, 0, "yes"),
    ],
)
def test_any_changed_input_shows_and_a_fit_then_clears_the_old_bootstrap(xlfish, fitted, name, down, right, value):
    with Opened(fitted) as book:
        book.cell(name, down, right).value = value
    assert status(xlfish, fitted).startswith(f"Inputs changed since this run ({name})")
    assert "out of date" in xlfish("show", fitted, "stam_intervals").err
    assert "has been cleared" in xlfish("run", fitted, "fit").err
    book = stored(fitted)
    assert book.table("stam_intervals").lower95.isna().all()
    assert book.table("stam_bootstrap").empty
    assert "No bootstrap yet" in book.value("stam_status")


def test_a_fit_of_the_same_inputs_keeps_the_bootstrap(xlfish, fitted):
    intervals = xlfish("show", fitted, "stam_intervals").out
    xlfish("run", fitted, "fit", "--set", "stam_parameters[a50]=4")
    assert xlfish("show", fitted, "stam_intervals").out == intervals
    assert "200 replicates, 0 failed" in status(xlfish, fitted)


@pytest.mark.slow
def test_a_changed_formula_is_noticed(xlfish, example):
    with Opened(example) as book:
        book.cell("stam_f", 5, 6).value = 0.5
    assert "A formula has been changed" in xlfish("run", example).err
    assert "A formula has been changed" in xlfish("show", example, "stam_summary").err


@pytest.mark.slow
def test_hold_and_restore(xlfish, refused, example):
    assert "nothing to restore" in refused("run", example, "restore")
    xlfish(
        "run",
        example,
        "fit",
        "--set",
        "stam_hold[a50]=yes",
        "--set",
        "stam_parameters[a50]=5.25",
        "--set",
        "stam_parameters[a95]=9",
    )
    table = stored(example).table("stam_parameter_table").set_index("parameter")
    assert table.value["a50"] == 5.25
    assert np.isnan(table.se["a50"])
    assert stored(example).book["Model"]["B6"].value == 65
    xlfish("run", example, "fit")  # changes nothing, so there is still something to restore
    xlfish("run", example, "restore")
    assert stored(example).column("stam_parameters")[-1] == 9
    assert status(xlfish, example).startswith("Inputs changed")
    xlfish("run", example, "restore")
    assert stored(example).column("stam_parameters") == list(table.value)
    assert status(xlfish, example).startswith("Done")


@pytest.mark.slow
def test_wild_or_blank_starting_values_do_no_harm(xlfish, fitted):
    optimum = stored(fitted).value("stam_objective")
    for values in ("0", "700", "none"):
        xlfish("run", fitted, "--set", f"stam_parameters={values}")
        assert stored(fitted).value("stam_objective") == pytest.approx(optimum, rel=1e-12)


@pytest.mark.slow
def test_a_failed_check_reaches_the_status_line(xlfish, example):
    blanks = [word for year in range(1986, 2003) for word in ("--set", f"stam_survey[Spring,{year},5]=none")]
    assert "FAILED  Parameters" in xlfish("run", example, *blanks).out
    assert "Failed checks: Parameters" in status(xlfish, example)
    assert "beta Spring age 5" in stored(example).table("stam_verdict").set_index("check").finding["Parameters"]


@pytest.mark.slow
@pytest.mark.parametrize("is_mac", [False, True])
def test_the_live_adapter_gives_what_the_file_does(office, example, fitted, is_mac, monkeypatch):
    app = engine.start(monkeypatch, office, is_mac)
    with app.open(example).document as document:
        document.type_in("stam_replicates", [[200]])
        book = engine.live_book(app)
        with book.working():
            assert list(running.perform(book, actions.ACTIONS["bootstrap"], Report()))
        expected = stored(fitted)
        assert document.named("stam_status")[0][0] == expected.value("stam_status")
        assert_allclose(document.named("stam_bootstrap")[1:], expected.rows("stam_bootstrap")[1:], 1e-12)
        assert document.named("stam_objective")[0][0] == pytest.approx(expected.value("stam_objective"), rel=1e-9)
