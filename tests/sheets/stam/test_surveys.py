"""Reweight with several surveys, and shared catchability, on the sheets."""

import shutil
from dataclasses import replace

import pytest
from numpy.testing import assert_allclose

from tests.sheets.stam.test_formulas import check_sheet_against_python, solver
from tests.sheets.stam.test_irregular_catches import DATA
from tests.support.simulated import random_stock, write_tidy
from tests.support.workbooks import FORMAT_1, cells, on_sheet, stored
from xlfish.methods import stam
from xlfish_udfs.registry import FUNCTIONS


@pytest.mark.slow
def test_reweight_gives_each_survey_its_own_variance(xlfish, tmp_path):
    xlfish("new", "stam", path := tmp_path / "x.xlsx", "--from", DATA / "stocks" / "two-surveys-one-rho" / "in")
    assert "0.11 for Good, 0.79 for Poor" in xlfish("run", path, "reweight").out  # the errors drawn for Poor have 0.80
    shown, ssb = dict(cells(path, "stam_survey_sd")[1:]), [row[3] for row in cells(path, "stam_summary")[1:]]
    assert shown == pytest.approx({row[0]: row[3] for row in cells(path, "stam_reweighting") if row[0] in shown})
    assert (ssb[-1], cells(path, "stam_f")[-1][5]) == pytest.approx((3250, 0.40), rel=0.1)
    assert on_sheet(path, "stam_status").startswith("Done")
    sheet = stored(path).book["Diagnostics"]
    top = next(cell.row for cell in sheet["A"] if cell.value == "Survey Poor") + 2
    assert 0.8 < sum(cell.value**2 for row in sheet[f"B{top}:M{top + 4}"] for cell in row) / 60 < 1.1

    xlfish("run", path, "reweight", "--set", "stam_catchability_age=5")  # which the oldest age shares with none
    assert_allclose([row[3] for row in cells(path, "stam_summary")[1:]], ssb, 1e-3)

    xlfish("run", path, "--set", "stam_catchability_age=3")
    names = "catch survey catch_weight stock_weight maturity m age_weighting landings surveys"
    settings = [["plus_group", "yes"], ["catchability_age", 3]]
    found = FUNCTIONS["XF_STAM_FIT"].cells(*(cells(path, f"stam_{name}") for name in names.split()), settings)
    assert_allclose([row[3] for row in found[1:]], [row[3] for row in cells(path, "stam_summary")[1:]], 1e-7)


@pytest.mark.slow
def test_shared_catchability_in_the_formulas_for_solver_and_in_explain(xlfish, office, tmp_path):
    stock, settings, _ = random_stock(5)
    age = int(stock.ages[2])
    stock.surveys[1].index[:, 2] = float("nan")  # so that this survey's shared alpha is the next age's
    settings = replace(settings, catchability_age=age)
    xlfish("new", "stam", path := tmp_path / "x.xlsx", "--from", write_tidy(stock, settings, tmp_path / "data"))
    xlfish("run", path)
    fit = stam.fit(stock, settings)
    _, given, estimated, _ = solver(path)
    assert given == estimated == [10 + at for at, is_free in enumerate(fit.estimated) if is_free]
    row = 10 + fit.labels.index(f"ln alpha Q1 age {age + 1}")
    assert "share the ln alpha" in xlfish("run", path, "explain", "--cell", f"Model!B{row}").out
    check_sheet_against_python(office, path, fit)


@pytest.mark.parametrize("name", ["stam_catchability_age", "stam_survey_plus_age"])
def test_an_older_workbook_is_told_to_rebuild_for_a_newer_input(xlfish, tmp_path, name):
    path = shutil.copy(FORMAT_1 / "stam.xlsx", tmp_path)
    for arguments in (("run", path, "--set", f"{name}=5"), ("show", path, name)):
        assert f"has no {name}, perhaps because an earlier xlfish made it" in xlfish(*arguments, code=1).err
