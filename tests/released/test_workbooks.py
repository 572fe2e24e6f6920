"""Workbooks saved by a release open, run and rebuild, and give what they gave."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.workbooks import FORMAT_1, alike, long_table, slow_for
from xlfish.book.file import FileBook

ROLES = {name: one["role"] for name, one in json.loads((FORMAT_1 / "surface.json").read_text("utf-8"))["names"].items()}
RUN_WITH = {
    "stam": ["retro", "jitter", "profile", "runs_test", "reference", "project"],
    "weights": ["fit"],
    "forecast": ["fit"],
    "survey": ["bootstrap", "retro"],
    "market": ["design"],
    "assessment": ["all"],
    "tutorial": ["fit"],
}
# These tell the story of a run, which a second run tells differently.
STORIES = ("_status", "_notes", "_verdict", "_parameter_table", "stam_reweight_finding", "stam_keep_finding")


def contents(path, roles):
    book = FileBook.open(path)
    names = [name for name, role in ROLES.items() if role in roles and name in book.names()]
    return {name: book.read(book.names()[name]) for name in names if not name.endswith(STORIES)}


def is_empty(rows):
    """A blank cell, or a table with only its headings."""
    return rows == [[None]] or len(rows) == 1 < len(rows[0])


def assert_same(found, released):
    assert found.keys() == released.keys()
    if "market_catch" in released:
        # R-hat ranks the draws by their distance from the median, in which the middle two tie. So the last bit
        # decides their order, and moves R-hat by up to 0.5 / draws, as in methods/market/test_parts.py.
        rhats = [[[row.pop()] for row in one["market_catch"]] for one in (found, released)]
        assert alike(*rhats, 0.5 / 100)
    if "survey_index" in released:
        # The release's limits left out the keys and the smoothness, and were too narrow. The last test has the rest.
        now, then = (np.array([row[3:7] for row in one["survey_index"][1:]]).T for one in (found, released))
        assert_allclose(now[2] * now[3], then[0] ** 2, 2e-3)
        assert np.all(now[3] > then[3])
        found, released = (
            one | {"survey_index": [row[:5] for row in one["survey_index"]]} for one in (found, released)
        )
    if "assessment_links" in released:  # its Run all now fills results that the release left empty
        released = {name: rows for name, rows in released.items() if ROLES[name] != "result" or not is_empty(rows)}
    # Another processor rounds differently, and optimisers then stop a little elsewhere.
    assert [name for name, rows in released.items() if not alike(found[name], rows, 1e-3, 1e-6)] == []


@pytest.fixture(params=slow_for(["assessment"], RUN_WITH))
def released(request, tmp_path):
    return Path(shutil.copy(FORMAT_1 / f"{request.param}.xlsx", tmp_path))


@pytest.mark.slow
def test_it_opens_and_runs(xlfish, released):
    before, method = contents(released, ("input", "result", "formula")), released.stem.replace("tutorial", "stam")
    assert before.keys() <= set(xlfish("show", released).table.name)
    xlfish("run", released, "check", *RUN_WITH[released.stem])
    assert_same(contents(released, ("input", "result", "formula")), before)
    book = FileBook.open(released)
    assert book.read(book.names()[f"{method}_status"])[0][0].startswith("Done")


@pytest.mark.slow
def test_it_rebuilds_and_then_runs(xlfish, released):
    before = contents(released, ("input", "result", "formula"))
    xlfish("run", released, "rebuild", *RUN_WITH[released.stem], "--out", new := released.with_name("new.xlsx"))
    found = contents(new, ("input", "result", "formula"))
    for name in ("stam_truth", "stam_reweighting"):  # Rebuild carries no results
        before.pop(name, None), found.pop(name, None)
    if released.stem == "tutorial":  # which had kept no run, so Rebuild keeps its fit
        kept, fit = [row[1:] for row in found.pop("stam_kept")], [row[:5] for row in before["stam_summary"]]
        assert is_empty(before.pop("stam_kept"))
        assert alike(kept, fit, 1e-9, 0)
    # A table may have gained columns after its released ones.
    assert_same({name: [row[: len(before[name][0])] for row in rows] for name, rows in found.items()}, before)
    assert released.read_bytes() == (FORMAT_1 / released.name).read_bytes()


@pytest.mark.slow
def test_the_survey_has_limits_from_the_total_error_and_its_released_ones_by_the_paper(xlfish, tmp_path):
    old, new = Path(shutil.copy(FORMAT_1 / "survey.xlsx", tmp_path)), tmp_path / "new.xlsx"
    released, limits = long_table(old, "survey_index"), ["lower", "upper"]
    xlfish("run", old, "fit")
    assert "Press Rebuild to add it" in xlfish("show", old, "survey_notes").out
    xlfish("run", old, "rebuild", "--out", new)
    xlfish("run", new, "fit", "--set", "survey_convention=paper")
    rebuilt = long_table(new, "survey_index")
    assert_allclose(rebuilt[limits], released[limits], 1e-3)
    expected = rebuilt[["index"]].to_numpy() * np.exp(np.outer(rebuilt.se_log_total, [-1.959964, 1.959964]))
    assert_allclose(long_table(old, "survey_index")[limits], expected, 1e-6)
    xlfish("run", old, "retro", "--set", "survey_family=tweedie")  # its verdict has room for no further row
    assert "The Tweedie power is 1." in xlfish("show", old, "survey_notes").out
