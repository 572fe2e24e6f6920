"""Diagnostics and advice through the workbook."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.simulated import elaborate_stock, write_tidy
from tests.support.workbooks import assert_libreoffice_agrees, stored
from xlfish.methods import stam
from xlfish.methods.advice.options import predict
from xlfish.methods.advice.outlook import Assumptions
from xlfish.methods.stam.advising import outlook_of


def sets(**settings):
    return [part for name, value in settings.items() for part in ("--set", f"stam_{name}={value}")]


def test_mohns_rho_of_cod(xlfish, cod):
    xlfish("run", cod, "retro")
    rho = xlfish("show", cod, "stam_mohn").table.set_index("quantity").rho
    assert rho[["biomass", "fbar"]].round(4).tolist() == [0.0635, -0.0867]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 4, 7])
def test_the_formulas_of_an_elaborate_model_and_its_options_equal_python(xlfish, office, tmp_path, seed):
    (stock, settings, _), path = elaborate_stock(seed), tmp_path / "x.xlsx"
    fit = stam.fit(stock, settings := stam.Settings(**vars(settings) | {"yield_weight": 1000}))
    catch = round(fit.summary["yield"][-1] / 2)
    current = {"current_catch": catch} if seed < 3 else {"current_f": 0.1} if seed == 4 else {}
    changes = [*sets(mean_years=4, recruit_years=5, **current), "--set", "stam_options[6]=tac,1e12"]
    changes += ["--set", "stam_options[7]=harvest rate,0.5", "--set", "stam_options[2,value]=none"]
    xlfish("new", "stam", path, "--from", write_tidy(stock, settings, tmp_path / "tidy"), *changes)
    xlfish("run", path)
    book = stored(path)
    assert book.value("stam_status").startswith("Done")
    assert book.value("stam_objective") == pytest.approx(fit.objective, rel=1e-9)
    assert_allclose(book.table("stam_summary").ssb, fit.summary["ssb"], rtol=1e-7)
    options = book.table("stam_options").dropna()
    expected = predict(
        outlook_of(fit, Assumptions(4, 5, **current, shrink_recruits=True)),
        list(zip(options.kind, options.value, strict=True)),
    )
    found = book.table("stam_catch_options").loc[options.index].to_numpy(float)[:, 1:]
    assert_allclose(found, np.squeeze(expected), rtol=1e-6, atol=1e-9)
    assert not book.errors()
    if seed < 3:
        assert_libreoffice_agrees(office, path)


def test_the_bootstrap_gives_the_options_their_intervals(fitted):
    book = stored(fitted)
    intervals, options = (
        book.table("stam_option_intervals").set_index(["quantity", "option"]),
        book.table("stam_catch_options"),
    )
    for name in ("biomass", "ssb"):
        assert np.all(
            (intervals.loc[name].lower95.to_numpy() < options[name])
            & (options[name] < intervals.loc[name].upper95.to_numpy())
        )
    tac = book.table("stam_options").value.iloc[-1]
    assert_allclose(intervals.loc["catch", 10], tac)


@pytest.mark.slow
def test_results_last_until_their_own_inputs_change(xlfish, fitted):
    def kept():
        book = stored(fitted)
        return [name for name in names if book.value(f"stam_{name}_finding") and len(book.rows(f"stam_{name}")) > 1]

    names = ["retro", "jitter", "profile", "runs_test"]
    xlfish("run", fitted, *names, *sets(starts=3))
    assert kept() == names
    xlfish("run", fitted, *sets(peels=2))
    assert kept() == names[1:]
    xlfish("run", fitted, *sets(seed=5))
    assert kept() == names[2:]
    assert len(stored(fitted).rows("stam_option_intervals")) == 1
    xlfish("run", fitted, "runs_test", *sets(m=0.25))
    assert kept() == ["runs_test"]


@pytest.mark.slow
def test_kept_runs_outlast_changes_and_a_rebuild(xlfish, example):
    xlfish("run", example, "keep")
    first = stored(example).table("stam_summary").ssb
    xlfish("run", example, "reweight", "keep", *sets(run_name="Reweighted"))
    spreads = stored(example).table("stam_reweighting").query("of == 'sigma'").dropna()
    assert_allclose(spreads.after, stored(example).table("stam_age_weighting").sigma.dropna())
    assert not np.allclose(spreads.before, spreads.after)
    xlfish(
        "run",
        example,
        "rebuild",
        "fit",
        *sets(selectivity="free", periods=1994),
        "--out",
        new := example.with_name("n.xlsx"),
    )
    runs = stored(new).table("stam_kept").pivot(index="year", columns="run", values="ssb")
    assert_allclose(runs["Run 1"], first)
    assert_allclose(runs["Reweighted"], stored(example).table("stam_summary").ssb)
    assert "ln S from 1994 age 5" in stored(new).column("stam_parameter_table")


@pytest.mark.slow
def test_reference_points_and_projections_agree_with_each_other(xlfish, fitted):
    xlfish("run", fitted, "reference", "project", *sets(rule="constant f", rule_target=0))
    book = stored(fitted)
    points, curve = book.table("stam_reference_points").set_index("point").value, book.table("stam_per_recruit")
    assert np.interp(points["f_spr"], curve.fbar, curve.spr) == pytest.approx(0.35, abs=0.005)
    assert points["blim"] == pytest.approx(book.table("stam_summary").ssb.min())
    assert book.rows("stam_stock_recruit")[1] == pytest.approx(
        [1985, *book.table("stam_summary").ssb[:1], book.rows("stam_summary")[2][1]]
    )
    paths = book.table("stam_projection").set_index("quantity")
    assert (paths.loc["yield", "upper95"] == 0).all()
    assert paths.loc["ssb", "median"][50:].mean() == pytest.approx(book.table("stam_long_term").ssb[0], rel=0.05)
    assert book.table("stam_risk").risk[10:].max() == 0
    xlfish("run", fitted, "project", *sets(rule="constant catch", rule_target=1e9))
    assert stored(fitted).table("stam_risk").risk.iloc[-1] > 0.95


@pytest.mark.parametrize(
    ("action", "settings", "expected"),
    [
        ("fit", {"selectivity": "free"}, "Press Rebuild"),
        ("fit", {"periods": "1990 and on"}, "must be years"),
        ("rebuild", {"periods": "1985"}, "can start from 1986"),
        ("fit", {"current_f": 0.3, "current_catch": 1000}, "both an F and a catch"),
        ("leave_out", {}, "two surveys"),
        ("profile", {"profile_from": 3}, "lower M"),
        ("reference", {"bpa": 1}, "under Blim"),
        ("project", {"rule_target": 200000, "replicates": 20}, "Is that a catch or a percentage?"),
    ],
)
def test_refusals(refused, example, action, settings, expected):
    assert expected in refused("run", example, action, *sets(**settings))
