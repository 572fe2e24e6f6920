"""Against SAM's own results."""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest

from tests.support import sam
from tests.support.stocks import lowestoft_stock
from xlfish.formats import model_cfg
from xlfish.methods import statespace
from xlfish.report import Report

COLUMNS = {"ssb": "ssb", "fbar": "fbar", "recruits": "rec", "yield": "catch"}
ON_A_BOUNDARY = {"variants/faroe_cod_free": "Variances", "variants/north_sea_cod_ricker": "Parameters"}


@cache
def fitted(case):
    stock = sam.stock_of(case)
    return statespace.fit(stock, sam.settings_of(case, stock))


def expected(case):
    return json.loads(sam.path(f"{case}_fit.json").read_text())


@pytest.mark.parametrize("case", sam.CASES)
def test_the_fit_is_sams(case):
    fit, by_year = fitted(case), pd.read_csv(sam.path(f"{case}_by_year.csv"))
    assert fit.converged
    assert fit.objective == pytest.approx(expected(case)["objective"], abs=1e-4)
    assert fit.aic == pytest.approx(2 * expected(case)["objective"] + 2 * expected(case)["n_parameters"], abs=2e-4)
    for name, column in COLUMNS.items():
        values, errors = by_year[column].dropna().to_numpy(), by_year[f"se_log_{column}"].dropna().to_numpy()
        np.testing.assert_allclose(fit.summary[name], values, rtol=1e-4)
        np.testing.assert_allclose(fit.summary_se_log[name], errors, rtol=1e-3)
        np.testing.assert_allclose(fit.intervals[name][:, -1], values * np.exp(2 * errors), rtol=1e-4)
    failed = [check.name for check in fit.checks if not check.passed]
    if case in ON_A_BOUNDARY:
        assert ON_A_BOUNDARY[case] in failed
        assert fit.at_limit.any()
    else:
        parameters = pd.read_csv(sam.path(f"{case}_parameters.csv"))
        np.testing.assert_allclose(fit.parameters, parameters.estimate, atol=1e-4)
        np.testing.assert_allclose(fit.standard_errors, parameters.se, rtol=1e-3)
        assert failed == []


@pytest.mark.slow
@pytest.mark.parametrize("case", [case for case in sam.CASES if "variants" not in case])
def test_the_papers_retrospective_is_sams(case):
    found, wanted = statespace.retrospective(fitted(case), 5, "paper"), expected(case)
    for name in ("recruits", "ssb", "fbar"):
        assert found.mohn[name] == pytest.approx(wanted["mohn_rho"][COLUMNS[name]], abs=1e-4)
    objectives = [peel["objective"] for peel in wanted["peels"]]
    assert [peel.objective for peel in found.peels.values()] == pytest.approx(objectives, abs=1e-4)


@pytest.mark.parametrize(("case", "correlation"), [("north_sea_cod_rich", 0.999), ("faroe_cod_default", 0.99)])
def test_one_step_ahead_residuals_are_near_sams(case, correlation):
    fit, wanted = fitted(case), pd.read_csv(sam.path(f"{case}_osa.csv")).dropna()
    tables, first_year = list(statespace.one_step_ahead(fit).values()), fit.stock.years[0]
    wanted = wanted[wanted.year >= first_year + 3]
    found = [tables[row.fleet][row.year - first_year, row.age - fit.stock.ages[0]] for row in wanted.itertuples()]
    found, wanted = np.array(found), wanted.residual.to_numpy()
    is_observed = ~np.isnan(found)
    assert is_observed.sum() == sum(np.count_nonzero(~np.isnan(table)) for table in tables)
    assert np.corrcoef(found[is_observed], wanted[is_observed])[0, 1] > correlation
    assert found[is_observed].std() == pytest.approx(wanted[is_observed].std(), rel=0.02)


@pytest.mark.parametrize("case", sam.CASES)
def test_the_configuration_that_we_write_is_sams(case):
    stock = sam.stock_of(case)
    theirs = model_cfg.read(sam.path(f"{case}_model.cfg").read_bytes(), "theirs", Report()).values
    text = model_cfg.write(statespace.sam_from_settings(sam.settings_of(case, stock), stock, report := Report()))
    ours = model_cfg.read(text.encode(), "ours", Report()).values
    assert set(ours) - set(theirs) == {"xlfishClosedYears"}
    assert report.messages == []
    for key in set(ours) & set(theirs):
        assert ours[key] == [[value if value == value else -1 for value in row] for row in theirs[key]], key


@pytest.mark.parametrize("case", [case for case in sam.CASES if "default" in case])
def test_the_defaults_are_sams(case):
    stock = sam.stock_of(case)
    assert statespace.fit(stock).objective == pytest.approx(expected(case)["objective"], abs=1e-4)


@pytest.mark.slow
def test_north_sea_cod_from_its_files_needs_no_setting():
    assert statespace.fit(lowestoft_stock("north_sea_cod")[0]).objective == pytest.approx(279.76527, abs=1e-5)
