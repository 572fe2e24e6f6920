"""The command line on the shared data, against JAGS."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.market import ESTIMANDS, table
from tests.support.market_book import frame, settings, status
from tests.support.stocks import DATA

KEYS = ["year", "by", "level", "age_group"]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "convention"), [("saithe_2021", "recommended"), ("simulated_small", "paper")])
def test_new_and_run(xlfish, tmp_path, name, convention):
    reference = table(name, "reference_catch_at_age").query(f"estimand == '{ESTIMANDS[convention]}'")
    xlfish("new", "market", path := tmp_path / "x.xlsx", "--from", DATA / "market" / name, *settings(ages="3,11"))
    told = xlfish("run", path, *settings(convention=convention, workers=1))
    assert "The target of ESS 400 and R-hat under 1.01 was met" in told.out
    assert "Sampling: 0 of" in told.err
    assert status(path) == ("Done, raised as in the paper." if convention == "paper" else "Done.")

    catch = frame(path, "market_catch")
    assert list(catch) == [*KEYS, "mean", "sd", "lower", "upper", "ess", "rhat"]
    assert (catch.by == "cell").sum() == 9 * len(table(name, "landings"))
    weights = frame(path, "market_mean_weight").assign(ess=catch.ess)
    for quantity, ours in (("number", catch), ("mean_weight_kg", weights)):
        both = reference[reference.quantity == quantity].merge(ours, "left", KEYS, suffixes=("_jags", ""))
        error = np.hypot(both.sd / np.sqrt(both.ess), both.mcse_mean)
        assert ((both["mean"] - both.mean_jags) / error).abs().max(skipna=False) < 4.5
        assert_allclose((both.sd / both.sd_jags)[both.by == "total"], 1, atol=0.1)
    if name == "saithe_2021":
        assert_allclose(frame(path, "market_totals").ratio, table(name, "ratio_estimate").by_gear, rtol=0, atol=0.5)
