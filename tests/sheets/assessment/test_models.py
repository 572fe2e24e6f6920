"""An assessment under the state-space model, and Rebuild from one model to the other."""

import pytest
from numpy.testing import assert_allclose

from tests.support import looks
from tests.support.workbooks import cells, long_table, on_sheet, type_in
from xlfish.book.file import FileBook

pytestmark = pytest.mark.slow
SHARED = ("catch", "survey", "catch_weight", "stock_weight", "maturity", "m", "fbar_ages", "plus_group", "options")


def flag(path):
    book = FileBook.open(path)
    return book.read(book.names()["assessment_model"].part(1, -1))[0][0]


def test_a_changed_model_waits_for_rebuild_which_carries_the_data_both_ways(xlfish, refused, small, tmp_path):
    first, second, third = small("assessment"), tmp_path / "statespace.xlsx", tmp_path / "stam.xlsx"
    assert not flag(first)
    type_in(first, "assessment_model", 0, 0, [["statespace"]])
    assert "Press Rebuild" in flag(first)
    assert "(Stock model)" in on_sheet(first, "assessment_status")
    assert "built for stam. Press Rebuild" in refused("run", first, "retro")

    xlfish("run", first, "rebuild", "all", "--set=stam_msy_curves=break at blim", "--out", second)
    assert not flag(second)
    assert looks.faults(second, ["Chain"]) == []  # which counts the tabs too
    assert not any(name.startswith("stam_") for name in FileBook.open(second).names())
    assert {"sigma", "rho"}.isdisjoint(long_table(second, "assessment_links").link)
    summary = long_table(second, "statespace_summary")
    assert_allclose(summary.ssb, long_table(first, "stam_summary").ssb, rtol=0.15)
    assert_allclose(long_table(second, "forecast_data").recruits.dropna(), summary.recruits[:-1], rtol=1e-9)
    for name in ("assessment", "statespace_retro", "statespace_msy", "statespace_scenarios"):
        assert on_sheet(second, f"{name}_status").startswith("Done")
    assert xlfish("run", second).out.count("is up to date") == 5
    type_in(second, "market_landings", 1, 4, [[1.0]])
    for name in ("assessment", "statespace", "statespace_scenarios", "forecast"):
        assert "(Landings). The results are out of date: press Run all" in on_sheet(second, f"{name}_status")
    assert "(market_landings)" in xlfish("show", second, "statespace_catch").err

    xlfish("run", second, "rebuild", "--set=assessment_model=stam", "--out", third)
    for name in SHARED:
        assert cells(third, f"stam_{name}") == cells(second, f"statespace_{name}") == cells(first, f"stam_{name}")
    assert cells(third, "assessment_links") == cells(first, "assessment_links")


def test_the_example_is_made_for_either_model(xlfish, refused, tmp_path):
    new = ("new", "assessment", path := tmp_path / "all.xlsx", "--set=assessment_model=statespace")
    assert "assessment_model is statespace" in refused(*new, "--set=stam_seed=2")
    xlfish(*new, "--set=statespace_seed=2")
    assert on_sheet(path, "statespace_seed") == 2
    assert long_table(path, "statespace_catch").drop(columns="year").isna().all().all()
    assert long_table(path, "statespace_truth").ssb.notna().all()
