"""SAM's own results, from the files and the model.cfg, through the command line."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.support import sam
from tests.support.statespace_book import imported
from tests.support.stocks import folder
from tests.support.workbooks import long_table, on_sheet
from xlfish.methods import statespace

COLUMNS = {"ssb": "ssb", "fbar": "fbar", "recruits": "rec", "yield": "catch"}


def files_of(case):
    return folder(f"lowestoft/{case.split('/')[-1].rsplit('_', 1)[0]}")


def expected(case):
    return json.loads(sam.path(f"{case}_fit.json").read_text())


@pytest.mark.slow
@pytest.mark.parametrize("case", sam.CASES)
def test_each_reference_is_imported_as_sam_read_it(case):
    inputs, _ = imported(files_of(case), sam.path(f"{case}_model.cfg"))
    fit = statespace.fit(inputs.stock, inputs.settings)
    assert fit.objective == pytest.approx(expected(case)["objective"], abs=1e-4)
    by_year = pd.read_csv(sam.path(f"{case}_by_year.csv"))
    for name, column in COLUMNS.items():
        np.testing.assert_allclose(fit.summary[name], by_year[column].dropna(), rtol=1e-4)


@pytest.mark.slow
def test_the_workbook_has_sams_numbers(xlfish, tmp_path):
    case = "north_sea_cod_rich"
    sources = ("--from", files_of(case), "--from", sam.path(f"{case}_model.cfg"))
    path = tmp_path / "book.xlsx"
    assert "guess" not in xlfish("new", "statespace", path, *sources).err
    told = xlfish("run", path, "retro", "--set=statespace_convention=paper").err
    assert "formula" not in told
    assert on_sheet(path, "statespace_status").startswith("Done")
    assert on_sheet(path, "statespace_objective") == pytest.approx(expected(case)["objective"], abs=1e-4)
    by_year = pd.read_csv(sam.path(f"{case}_by_year.csv"))
    summary, errors, intervals = (long_table(path, f"statespace_{one}") for one in ("summary", "errors", "intervals"))
    for name, column in COLUMNS.items():
        np.testing.assert_allclose(summary[name].astype(float), by_year[column], rtol=1e-4)
        np.testing.assert_allclose(errors[name].astype(float), by_year[f"se_log_{column}"], rtol=1e-3)
        upper = (by_year[column] * np.exp(2 * by_year[f"se_log_{column}"])).dropna()
        np.testing.assert_allclose(intervals.upper95[intervals.quantity == name], upper, rtol=1e-4)
    rho = long_table(path, "statespace_mohn").set_index("quantity").rho
    for name in ("recruits", "ssb", "fbar"):
        assert rho[name] == pytest.approx(expected(case)["mohn_rho"][COLUMNS[name]], abs=1e-4)
    parameters, wanted = long_table(path, "statespace_parameters"), pd.read_csv(sam.path(f"{case}_parameters.csv"))
    np.testing.assert_allclose(parameters.value, wanted.estimate, atol=1e-4)
    np.testing.assert_allclose(parameters.se, wanted.se, rtol=1e-3)


@pytest.mark.parametrize("case", [case for case in sam.CASES if case.endswith("default")])
def test_with_no_setting_the_model_is_sams_default(case):
    inputs, told = imported(files_of(case))
    assert "are a guess" in told
    fit = statespace.fit(inputs.stock, inputs.settings)
    assert fit.objective == pytest.approx(expected(case)["objective"], abs=1e-5)
