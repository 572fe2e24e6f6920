"""What Compare says of last year's run, the table for reports, and the runs test's verdict."""

import shutil

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import binom

from tests.support.workbooks import STATUS_DATA, cells, long_table, on_sheet, type_in
from xlfish.methods.population.diagnostics import judge_runs
from xlfish.sheets.stam.actions.learning import _unguarded

STOCK = STATUS_DATA / "stock"


def updated(xlfish, made_once, tmp_path, model):
    """Last year's workbook, fitted with mean F over ages 2 to 4, and this year's before its fit."""
    old = made_once(
        model, "--from", STOCK, f"--set={model}_years=2010,2018", f"--set={model}_fbar_ages=2,4", run=("fit",)
    )
    xlfish("run", shutil.copy(old, tmp_path), "add_year", "--from", STOCK, "--out", new := tmp_path / "new.xlsx")
    return old, new


@pytest.mark.parametrize("model", ["stam", pytest.param("statespace", marks=pytest.mark.slow)])
def test_a_fit_is_compared_with_last_years_over_that_runs_ages(xlfish, made_once, tmp_path, model):
    old, new = updated(xlfish, made_once, tmp_path, model)
    said = xlfish("run", new, "fit", f"--set={model}_fbar_ages=4,5", f"--set={model}_biomass_age=3").out
    before, now, f, table = (
        long_table(path, f"{model}_{name}").set_index("year")
        for path, name in ((old, "summary"), (new, "summary"), (new, "f"), (new, "revisions"))
    )
    mean_f = f.iloc[:, 1:4].mean(axis=1)
    sentence = on_sheet(new, f"{model}_revision_finding")
    assert sentence.startswith(
        f"SSB in 2019 is revised by {now.ssb[2019] / before.ssb[2019] - 1:+.1%}, "
        f"mean F in 2018 by {mean_f[2018] / before.fbar[2018] - 1:+.1%} and "
    )
    assert "(Catch to 2018)" in sentence
    assert "mean F (ages 2-4) and biomass (ages 1+)" in sentence
    assert sentence in said
    years = table.index[table.index <= 2018]
    assert_allclose(table.fbar_now[years], mean_f[years])
    assert_allclose(table.ssb_change[years], (now.ssb / before.ssb - 1)[years])
    assert (table.biomass_now > now.biomass[table.index]).all()


@pytest.mark.slow
def test_recruits_of_an_age_that_the_model_has_dropped_are_not_compared(xlfish, made_once, tmp_path):
    _, new = updated(xlfish, made_once, tmp_path, "stam")
    type_in(new, "stam_ages", 0, 0, [[2]])
    xlfish("run", new, "rebuild", "fit", "--out", older := tmp_path / "older.xlsx")
    sentence = on_sheet(older, "stam_revision_finding")
    assert "recruitment in" not in sentence
    assert "lacks the ages to match its recruits (age 1)" in sentence
    assert long_table(older, "stam_revisions").recruits_change.isna().all()

    type_in(older, "stam_kept", 1, 2, [["lots"]])
    xlfish("run", older, "fit")
    assert on_sheet(older, "stam_revision_finding").startswith("The kept runs cannot be read.")


@pytest.mark.slow
def test_the_table_for_reports_has_the_intervals_and_a_result_made_again_is_not_said_to_be_cleared(xlfish, tmp_path):
    xlfish("new", "stam", path := tmp_path / "x.xlsx", "--from", STOCK, "--set=stam_replicates=20")
    xlfish("run", path, "bootstrap", "retro", "runs_test")
    report, long = long_table(path, "stam_report").set_index("year"), long_table(path, "stam_intervals")
    for quantity, rows in long.groupby("quantity"):
        found = report.loc[rows.year, [f"{quantity}_{part}" for part in ("low", "estimate", "high")]]
        assert_allclose(found, rows[["lower95", "estimate", "upper95"]])
    assert "Runs test" in [row[0] for row in cells(path, "stam_verdict")]

    told = xlfish("run", path, "runs_test", "retro", "--set=stam_m=0.3").err
    assert "The bootstrap was of other inputs" in told
    assert "The retrospective was of other inputs" not in told
    assert pd.isna(long_table(path, "stam_report").ssb_low).all()


@pytest.mark.parametrize("series", [1, 6, 15, 22, 80])
def test_the_runs_test_fails_a_fit_when_chance_would_seldom_flag_so_many(series):
    for flagged in range(min(series, 10) + 1):
        assert judge_runs(["catch"] * flagged, series).passed == (binom.sf(flagged - 1, series, 0.05) >= 0.05)


@pytest.mark.parametrize(
    ("formula", "shown"),
    [
        ('IF(A1="","",IFERROR(SUM(B1,B2),""))', "SUM(B1,B2)"),
        ("IF(A1=0,0,B1/A1)", "IF(A1=0,0,B1/A1)"),
        ('IF(A1,"",B1)+IF(A2,"",B2)', 'IF(A1,"",B1)+IF(A2,"",B2)'),
    ],
)
def test_explain_leaves_out_only_the_tests_for_a_blank(formula, shown):
    assert _unguarded(formula) == shown
