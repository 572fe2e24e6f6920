"""How the points follow from the simulation: the grid, the cap, what is given, and what does not exist."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.eqsim import invented
from tests.support.simulated import elaborate_stock
from xlfish.methods import stam
from xlfish.methods.advice import limits, projection
from xlfish.methods.advice.ices_points import Lately, Settings, ices_points
from xlfish.methods.advice.outlook import Assumptions
from xlfish.methods.advice.recruitment import at_level_of, fit_recruitment, pairs
from xlfish.methods.advice.resampling import YearClasses, year_classes
from xlfish.methods.advice.variability import recent_years, variation
from xlfish.methods.stam.advising import outlook_of
from xlfish.report import XlfishError

FEW = Settings(simulations=100)
LOWEST = invented()[1].ssb.min()


@cache
def found(pace=1.0, corner=0.6, sigma=0.4, lately=None, settings=FEW, **given):
    return ices_points(*invented(pace=pace, corner=corner, sigma=sigma), {"blim": LOWEST} | given, settings, lately)


def values(**changes):
    return {name: point.value for name, point in found(**changes).points.items()}


@pytest.mark.parametrize("pace", [0.17, 4])
def test_the_grid_suits_a_slow_stock_and_a_fast_one(pace):
    usual, scaled = values(), values(pace=pace)
    assert not 0.06 < scaled["fmsy"] < 1.1
    over = found().without_rule  # on a flat top the smoothing moves Fmsy with the grid, so it is judged by its yield
    assert np.interp(scaled["fmsy"] / pace, over.f, over.catch) > 0.995 * over.catch.max()
    for name in ("fmsy_lower", "fmsy_upper", "fp05", "flim"):
        expected = pace * usual[name] if pace * usual[name] < 3 else np.nan
        assert scaled[name] == pytest.approx(expected, rel=0.05, nan_ok=True), name


def test_without_noise_the_points_are_those_of_the_equilibrium():
    recent, classes = invented(sigma=0, corner=0.3)
    recent = replace(
        recent,
        **{name: getattr(recent, name)[:, :1] for name in ("natural_mortality", "catch_weight", "spawning_weight")},
    )
    f = np.linspace(0, 3, 3001)
    fishing = recent.selectivity[:, :1] * f
    z = fishing + recent.natural_mortality
    alive = 1000 * np.exp(z - z.cumsum(axis=0))
    alive[-1] /= 1 - np.exp(-z[-1])
    landed = (alive * fishing / z * (1 - np.exp(-z)) * recent.catch_weight).sum(axis=0)
    classes, ssb = classes._replace(recruits=np.full(40, 1000.0)), (alive * recent.spawning_weight).sum(axis=0)
    blim = classes.ssb.min()
    points = ices_points(recent, classes, {"blim": blim}, Settings("break at blim", 0, 0, 100)).points
    assert points["fmsy_free"].value == pytest.approx(f[landed.argmax()], abs=0.01)
    assert points["fmsy_lower"].value == pytest.approx(f[landed >= 0.95 * landed.max()][0], abs=0.005)
    assert points["flim"].value == pytest.approx(f[np.argmax(ssb < blim)], rel=0.04)


def test_fp05_caps_fmsy_and_moves_its_range():
    free, cap = values(), 0.5 * values()["fmsy"]
    capped, over = values(fp05=cap), found().without_rule
    assert (capped["fmsy_free"], capped["fmsy"], capped["fmsy_upper"]) == (free["fmsy_free"], cap, cap)
    lower, top = np.interp([capped["fmsy_lower"], cap], over.f, over.catch)
    assert lower / top == pytest.approx(0.95, abs=0.01)


def test_a_given_trigger_is_the_rules_and_a_given_fmsy_leaves_no_range_that_misses_it():
    assert values(btrigger=4 * LOWEST)["fp05"] > 1.2 * values()["fp05"]
    points = found(fmsy=0.01).points
    assert (points["fmsy"].value, points["fmsy_free"]) == (0.01, found().points["fmsy_free"])
    assert np.isnan(points["fmsy_lower"].value)
    assert "wrong side" in points["fmsy_lower"].basis


def test_btrigger_rises_only_after_five_years_at_fmsy_and_no_further_than_the_stock_has():
    bpa, fmsy, over = values()["bpa"], values()["fmsy_free"], found().without_rule
    assert values(lately=Lately(1.1 * fmsy, 1e9))["btrigger"] == bpa
    assert values(lately=Lately(0.9 * fmsy, 1.1 * bpa))["btrigger"] == 1.1 * bpa
    with_error = np.interp(fmsy, over.f, over.ssb_p05)
    assert with_error < values(lately=Lately(0.9 * fmsy, 1e9))["btrigger"] < np.interp(fmsy, over.f, over.ssb)


@pytest.mark.parametrize(
    ("changes", "blank", "reason"),
    [
        ({"blim": 50 * LOWEST}, ("fp05", "fmsy", "fmsy_lower", "fmsy_upper"), "even with no fishing"),
        ({"pace": 40}, ("fmsy_free", "fmsy", "fp05", "flim"), "up to an F of 3"),
        ({"corner": 4, "sigma": 0.0}, ("fmsy_free", "fmsy", "fmsy_lower", "fmsy_upper"), "straight lines"),
    ],
)
def test_a_point_that_does_not_exist_says_why(changes, blank, reason):
    for name in blank:
        assert np.isnan(found(**changes).points[name].value)
        assert reason in found(**changes).points[name].basis


def test_curves_that_bend_only_above_the_data_are_counted():
    assert found(corner=4).unseen_share > 0.5 > 10 * found().unseen_share


def test_few_year_classes_over_a_narrow_range_of_ssb_give_finite_yields():
    ssb = np.array([24754.0, 24771, 23169, 24313, 23675, 22676]) / 20
    classes = YearClasses(np.arange(6), ssb, np.array([19949.0, 7186, 11736, 9669, 19737, 3662]) / 10)
    over = ices_points(invented()[0], classes, {"blim": ssb.min()}, FEW).without_rule
    assert np.isfinite(over).all()
    assert 0 < over.ssb.max() < 100 * ssb.max()


def test_the_seed_decides_and_progress_runs_to_its_end():
    told = []
    again = ices_points(*invented(), {"blim": LOWEST}, FEW, progress=lambda _, done, total: told.append(done / total))
    assert again.points == found().points != found(settings=replace(FEW, seed=2)).points
    assert told == sorted(told)
    assert (told[0], told[-1]) == (0, 1)


@pytest.mark.parametrize(
    ("given", "settings"), [({}, FEW), ({"blim": 1}, Settings(simulations=10**6)), ({"blim": 1}, Settings(f_phi=1))]
)
def test_refusals(given, settings):
    with pytest.raises(XlfishError):
        ices_points(*invented(), given, settings)


def test_each_type_of_stock_has_its_blim():
    ssb = np.arange(100.0, 1101, 50)
    classes = YearClasses(np.arange(21), ssb, 2 * np.minimum(ssb, 425))
    found = {one: limits.blim_of(one, classes, 90, 0.3) for one in (2, 3, 4, 5, 6)}
    assert found == pytest.approx({2: 425, 3: 1100, 4: 90 / np.exp(0.4935), 5: 90, 6: 90 / np.exp(0.4935)})
    spasmodic = classes._replace(recruits=np.where(np.isin(ssb, [300, 700, 900]), 50.0, 1.0))
    assert limits.blim_of(1, spasmodic, 90, 0.3) == 300


@pytest.mark.parametrize("seed", [0, 1])
def test_a_fit_gives_its_last_catch_years_and_the_year_classes_that_it_determines(seed):
    stock, settings, _ = elaborate_stock(seed)
    fit = stam.fit(stock, settings)
    start, years, lag = outlook_of(fit, Assumptions()), len(stock.catch), stock.ages[0]
    recent = recent_years(start, 4, 6)
    assert_allclose(recent.catch_weight.T, stock.catch_weight[years - 4 : years])
    assert_allclose(recent.spawning_weight.T, (stock.stock_weight * stock.maturity)[years - 4 : years])
    assert_allclose(recent.selectivity.T, (fit.fishing_mortality / fit.summary["fbar"][:, None])[-6:])
    classes = year_classes(replace(start, is_estimated=np.arange(len(stock.years)) != lag + 2))
    kept = np.delete(np.arange(years - lag), 2)
    assert_allclose(classes, [stock.years[kept], fit.summary["ssb"][kept], fit.summary["recruits"][kept + lag]])


@pytest.mark.parametrize("seed", [0, 1])
def test_a_varying_projection_draws_recent_years_and_misses_its_f_as_asked(seed):
    fit = stam.fit(*elaborate_stock(seed)[:2])
    start, recent = (
        outlook_of(fit, Assumptions(), stam.bootstrap(fit, 60).parameters),
        recent_years(outlook_of(fit, Assumptions())),
    )
    curve = fit_recruitment(
        "hockey-stick", *pairs(start.ssb, start.recruits, start.is_estimated, start.recruitment_age)
    )
    noise, varying = projection.deviations(curve, 100, 2), variation(start, 100, 3, (0.2, 0.5), recent)
    paths = projection.project(start, curve, projection.Rule("constant f", 0.2), noise, varying)
    missed = np.log(paths["fbar"] / 0.2)
    assert missed.std() == pytest.approx(0.2 / np.sqrt(0.75), rel=0.05)
    assert np.corrcoef(missed[1:].ravel(), missed[:-1].ravel())[0, 1] == pytest.approx(0.5, abs=0.05)
    weights = {tuple(varying.fishery(start, year).catch_weight[:, 7]) for year in range(100)}
    assert weights == set(map(tuple, recent.catch_weight.T))
    long_term = projection.long_term(
        start, curve, np.array([0, 0.2]), noise, limit := np.median(paths["ssb"]), variation=varying
    )
    assert_allclose(long_term.catch[1], paths["yield"][50:].mean(axis=0), rtol=1e-10)
    assert long_term.risk[1] == pytest.approx(np.mean(paths["ssb"][50:] < limit), abs=1e-3)


def test_a_curve_takes_the_level_of_the_last_year_classes():
    ssb, recruits = (one[:, None] for one in invented()[1][1:])
    curve = at_level_of(fit_recruitment("ricker", ssb, recruits), ssb[-3:], recruits[-3:])
    residuals = np.log(recruits / curve.median(ssb))
    assert residuals[-3:].mean() == pytest.approx(0, abs=1e-12)
    assert curve.last_residual == pytest.approx(residuals[-1])
