"""Run all, and the two rows that it adds to the verdict."""

import shutil
from dataclasses import replace

import pytest

from tests.support.operating_model import World, simulate
from tests.support.simulated import write_tidy
from tests.support.stocks import folder
from tests.support.workbooks import FORMAT_1, alike, cells, long_table, on_sheet
from xlfish.methods import stam, statespace
from xlfish.report import XlfishError
from xlfish.sheets.advice.steps import STEPS
from xlfish.sheets.stam import layout

ADDED = ["Retrospective", "Second opinion"]


def verdict(path):
    return long_table(path, "stam_verdict").set_index("check")


def refuse(*_):
    raise XlfishError("Too few observations.")


@pytest.fixture
def book(made_once, tmp_path):
    return shutil.copy(made_once(FORMAT_1 / "stam.xlsx"), tmp_path / "book.xlsx")


@pytest.fixture
def unconfirmed(xlfish, book, monkeypatch):
    """A workbook whose jitter was made before a Run all in which the state-space model failed."""
    monkeypatch.setattr(statespace, "fit", refuse)
    xlfish("run", book, "jitter", "all")
    return book


@pytest.mark.slow
def test_it_gives_what_the_buttons_give_from_one_bootstrap(xlfish, book, tmp_path, monkeypatch):
    by_hand, calls, bootstrap = shutil.copy(book, tmp_path / "by_hand.xlsx"), [], stam.bootstrap
    xlfish("run", by_hand, "bootstrap", "retro", "runs_test", "reference", "advice")
    monkeypatch.setattr(stam, "bootstrap", lambda *given: calls.append(1) or bootstrap(*given))
    xlfish("run", book, "all")
    assert len(calls) == 1
    for name in ("intervals", "mohn", "runs_test", "option_intervals"):
        ours, theirs = (cells(path, f"stam_{name}") for path in (book, by_hand))
        assert len(ours) > 1
        assert alike(ours, theirs, 1e-5)
    assert all(on_sheet(book, one.status.name).startswith("Done") for one in layout.JOB if not one.is_check)
    assert verdict(book).result.tail(2).to_dict() == dict.fromkeys(ADDED, "passed")
    both = long_table(book, "stam_second_opinion").query("quantity == 'ssb'")
    assert both.stam.tolist() == pytest.approx(long_table(book, "stam_summary").ssb.tolist())
    assert ((both.lower95 < both.stam) & (both.stam < both.upper95)).all()


@pytest.mark.slow
def test_a_missing_opinion_fails_in_every_status_for_as_long_as_its_fit_stands(xlfish, unconfirmed):
    result, finding = verdict(unconfirmed).loc["Second opinion"]
    assert (result, "Too few observations." in finding) == ("FAILED", True)
    for name in ("", "_prediction", "_advice", "_bootstrap", "_jitter"):
        assert "Failed checks: Second opinion." in on_sheet(unconfirmed, f"stam{name}_status")

    before = verdict(unconfirmed)
    assert "FAILED  Second opinion" in xlfish("run", unconfirmed, "fit", "--set", "stam_seed=7").out
    assert verdict(unconfirmed).equals(before)
    assert "Second opinion" in on_sheet(unconfirmed, "stam_prediction_status")
    xlfish("run", unconfirmed, "fit", "--set", "stam_peels=1")
    assert verdict(unconfirmed).index.intersection(ADDED).tolist() == ["Second opinion"]
    assert "Press Run all again" in xlfish("run", unconfirmed, "fit", "--set", "stam_m=0.3").err
    assert verdict(unconfirmed).index.intersection(ADDED).empty
    assert "Second opinion" not in on_sheet(unconfirmed, "stam_status")


@pytest.mark.slow
def test_a_released_workbook_gets_the_rows(xlfish, tmp_path):
    path = shutil.copy(FORMAT_1 / "stam.xlsx", tmp_path / "old.xlsx")
    assert "Rebuild gives it one" in xlfish("run", path, "all").err
    xlfish("run", path, "runs_test")
    assert verdict(path).result.tail(2).to_dict() == dict.fromkeys(ADDED, "passed")
    xlfish("run", path, "fit", "--set", "stam_m=0.3")
    assert verdict(path).index.intersection(ADDED).empty


@pytest.mark.parametrize(("years", "said"), [(4, "Not judged"), pytest.param(6, "on 2 peels", marks=pytest.mark.slow)])
def test_steps_that_cannot_be_done_lose_nothing_else(xlfish, tmp_path, monkeypatch, years, said):
    tidy, path = write_tidy(*simulate(World(years, 6, noise=0.5), 1)[:2], tmp_path / "tidy"), tmp_path / "x.xlsx"
    xlfish("new", "stam", path, "--from", tidy, "--set", "stam_replicates=50")
    monkeypatch.setitem(STEPS, "reference", refuse)
    assert "Run all left out Reference points. Too few" in xlfish("run", path, "all").err
    assert said in verdict(path).finding["Retrospective"]
    assert long_table(path, "stam_intervals")["median"].notna().all()
    assert on_sheet(path, "stam_runs_test_status").startswith("Done")


def test_an_unconverged_fit_is_written_and_confirmed_by_nothing(xlfish, book, monkeypatch):
    fit = stam.fit
    monkeypatch.setattr(stam, "fit", lambda *given: replace(fit(*given), converged=False))
    xlfish("run", book, "all")
    assert on_sheet(book, "stam_status").startswith("NOT CONVERGED")
    assert verdict(book).result[ADDED].tolist() == ["FAILED", "FAILED"]
    assert on_sheet(book, "stam_advice_status").startswith("Not run")


@pytest.mark.slow
def test_the_second_opinion_fails_on_the_herring(xlfish, tmp_path):
    xlfish("new", "stam", path := tmp_path / "x.xlsx", "--from", folder("us_herring"), "--set", "stam_replicates=20")
    xlfish("run", path, "reweight", "all")
    assert verdict(path).result[ADDED].tolist() == ["FAILED", "FAILED"]
    assert "State-space" in verdict(path).finding["Second opinion"]
    last = long_table(path, "stam_second_opinion").query("quantity == 'ssb'").iloc[-1]
    assert last.statespace == pytest.approx(1_175_544, rel=1e-4)  # SAM's, with its defaults
