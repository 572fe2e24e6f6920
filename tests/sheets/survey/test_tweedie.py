"""The Tweedie family through the workbook."""

import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.workbooks import long_table
from xlfish.methods.survey.simulate import cod_like
from xlfish.sheets.survey import example


@pytest.mark.slow
def test_every_action_works_with_it(xlfish, made_once, tmp_path):
    path = shutil.copy(made_once("survey", run=("fit",)), tmp_path / "survey.xlsx")
    assert long_table(path, "survey_criteria").power.isna().all()
    chosen = {"family": "tweedie", "key": "length", "use_space": "no", "use_ship": "no", "replicates": 25, "peels": 2}
    xlfish(
        "run", path, "bootstrap", "retro", "compare", *(f"--set=survey_{name}={one}" for name, one in chosen.items())
    )
    assert set(long_table(path, "survey_verdict").result) == {"passed"}

    index, criteria = long_table(path, "survey_index"), long_table(path, "survey_criteria")
    errors = np.log(index["index"].to_numpy().reshape(8, 4) / cod_like(example.SEED).strength)
    assert 0.5 < ((errors - errors.mean(axis=0)).ravel() / index.se_log_total).std() < 1.3
    assert_allclose(np.log(index.upper / index["index"]), 1.959964 * index.se_log_total, 1e-6)
    assert 0.8 < (long_table(path, "survey_bootstrap").se_log / index.se_log_total).median() < 1.2
    assert long_table(path, "survey_rho").rho.abs().max() < 0.1

    compared = long_table(path, "survey_comparison")
    assert len(compared) == 6 * 4 and compared.power.notna().equals(compared.family == "tweedie")
    own = compared.query("model == 'static' and family == 'tweedie'")
    assert_allclose(own[["aic", "bic", "power"]], criteria[["aic", "bic", "power"]])
    assert criteria.power.between(1.2, 1.7).all()
    assert long_table(path, "survey_chart_residuals")["residual 2"].std() == pytest.approx(1, abs=0.25)
    assert long_table(path, "survey_chart_effects")["depth positive fit 2"].notna().any()
