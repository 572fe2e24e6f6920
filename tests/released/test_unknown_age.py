"""A workbook of format 1 has no digests, so each of its results is of unknown age until it is run."""

import shutil

import pytest

from tests.support import engine
from tests.support.workbooks import FORMAT_1, Opened, cells, on_sheet, type_in
from xlfish import actions, commands, running
from xlfish.report import Report


@pytest.fixture
def old(tmp_path):
    return lambda method: shutil.copy(FORMAT_1 / f"{method}.xlsx", tmp_path / f"{method}.xlsx")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "name"),
    [
        ("stam", "stam_summary"),
        ("weights", "weights_current"),
        ("forecast", "forecast_averages"),
        ("survey", "survey_index"),
        ("market", "market_totals"),
    ],
)
def test_a_result_is_of_unknown_age_until_it_is_run(xlfish, old, method, name):
    path = old(method)
    assert "unknown age" in xlfish("show", path, name).err
    xlfish("run", path, "check")
    assert "unknown age" in xlfish("show", path, name).err
    xlfish("run", path)
    assert not xlfish("show", path, name).err


def test_a_fit_keeps_the_others_as_of_unknown_age_and_clears_them_once_an_input_changes(xlfish, old):
    intervals = cells(path := old("stam"), "stam_intervals")
    assert "Of unknown age, and perhaps out of date: the bootstrap" in xlfish("run", path, "retro").err
    assert cells(path, "stam_intervals") == intervals
    assert "See the Checks sheet" in on_sheet(path, "stam_status")
    assert "unknown age" in xlfish("show", path, "stam_intervals").err
    assert xlfish("show", path, "stam_retro_status").out == "Done.\n"
    assert xlfish("show", path, "stam_leave_out_status").out == "Not run yet: press Leave out.\n"
    assert "The bootstrap was of other inputs" in xlfish("run", path, "--set", "stam_m=0.3").err
    assert len(cells(path, "stam_bootstrap")) == 1


@pytest.mark.slow
def test_a_change_that_its_own_copies_show_is_out_of_date(xlfish, refused, old):
    type_in(path := old("survey"), "survey_cutoff", 0, 0, [[0.5]])
    assert "Inputs changed since this run (survey_cutoff)" in xlfish("show", path, "survey_bootstrap").err
    assert "out of date" in refused("run", path, "export")
    assert "The bootstrap was of other inputs" in xlfish("run", path).err


def test_export_and_import_pass_it_on_with_a_warning(xlfish, old, tmp_path):
    assert "unknown age" in xlfish("run", old("stam"), "export", "--out", tmp_path / "out").err
    assert (tmp_path / "out" / "results" / "intervals.csv").exists()
    sources = ["--from", old("market"), "--from", old("survey")]
    assert "unknown age" in xlfish("new", "weights", tmp_path / "new.xlsx", *sources).err


@pytest.mark.slow
def test_a_typed_over_formula_and_sorted_options_are_told(xlfish, old):
    with Opened(path := old("stam")) as book:
        book.cell("stam_catch_options", 3, 1).value = 0.5
        for right in range(3):
            one, other = book.cell("stam_options", 1, right), book.cell("stam_options", 10, right)
            one.value, other.value = other.value, one.value
    told = xlfish("run", path).err
    assert f"A formula has been changed at {book.place('stam_catch_options', 3, 1)}" in told
    assert "The options have been sorted" in told
    assert on_sheet(path, "stam_status").startswith("A formula has been changed at")


@pytest.mark.slow
@pytest.mark.slow
def test_run_all_runs_every_part_once_and_then_the_digests_decide(xlfish, old):
    path = old("assessment")
    assert "is up to date" not in xlfish("run", path).out
    assert xlfish("run", path).out.count("is up to date") == 5
    type_in(path, "market_samples", 2, 3, [["gillnet"]])
    assert "(market_samples)" in xlfish("show", path, "stam_catch_options").err


@pytest.mark.slow
def test_it_gains_its_ledger_in_excel_too(office, old, tmp_path, monkeypatch):
    app = engine.start(monkeypatch, office)
    with app.open(old("weights")).document as document:
        with (book := engine.live_book(app)).working():
            list(running.perform(book, actions.ACTIONS["fit"], Report()))
        assert document.named("weights_status")[0][0].startswith("Done")
        document.save(str(saved := tmp_path / "saved.xlsx"))
    commands.show(saved, "weights_current", report := Report())
    assert report.messages == []
