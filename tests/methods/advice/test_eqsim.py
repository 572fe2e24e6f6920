"""The simulation against EqSim's own runs, and against the same steps in plain loops."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import eqsim
from xlfish.methods.advice.eqsim import Simulation
from xlfish.methods.advice.f_search import Search
from xlfish.methods.advice.ices_points import Settings, ices_points
from xlfish.methods.advice.resampling import Curves, best_of_three
from xlfish.methods.advice.variability import Chance, draw_chance
from xlfish.methods.advice.yield_curve import OverF
from xlfish.methods.draws import Draws

CURVES = (
    lambda a, b, s: a * s / (1 + s / b),
    lambda a, b, s: a * s * math.exp(-s / b),
    lambda a, b, s: a * min(s, b),
)


def curves_of(rows):
    """EqSim's b is the reciprocal of ours, except for the break."""
    model = rows.model.map({"Bevholt": 0, "Ricker": 1}).fillna(2).to_numpy(int)
    return Curves(model, rows.a.to_numpy(), np.where(model == 2, rows.b, 1 / rows.b), rows.sigma.to_numpy())


@pytest.mark.parametrize("stock", eqsim.STOCKS)
def test_eqsims_own_draws_give_its_results(stock):
    (recent, classes), draws = (
        eqsim.inputs(stock),
        eqsim.table(stock, "replay_draws").pivot(index="step", columns="sim"),
    )
    first = eqsim.reference(stock)["settings"]["biology_and_selectivity_years"][0]
    years = (draws[name].to_numpy() - first for name in ("biology_year", "selectivity_year"))
    chance = Chance(draws.z_f.to_numpy(), draws.z_recruit.to_numpy(), *years)
    runs = eqsim.table(stock, "replay_results").groupby(["f_target", "btrigger"])
    assert len(runs) > 2
    for (f, trigger), rows in runs:
        curves = curves_of(rows)
        catch, ssb = Simulation.of(recent, classes, curves, chance, 0.212, 0.423).run(np.array([f]), trigger)
        found = [curves.autocorrelation(classes), catch[0].mean(axis=0), ssb[0].mean(axis=0), catch[0, -1], ssb[0, -1]]
        assert_allclose(found, rows[["rho", "mean_catch", "mean_ssb", "last_catch", "last_ssb"]].T, rtol=1e-8)


@pytest.mark.parametrize("stock", eqsim.STOCKS)
@pytest.mark.parametrize("curves", ["three_curves", "segmented_at_blim"])
def test_eqsims_tables_give_its_points(stock, curves):
    runs = eqsim.table(stock, "by_f").query(f"recruitment == '{curves}' and run == 'no_rule'").groupby("seed")
    assert runs.ngroups
    for seed, rows in runs:
        over = OverF(*rows[["f", "median_catch", "median_ssb", "ssb_p05", "risk"]].to_numpy().T)
        theirs = eqsim.reference(stock)[curves]["eqsim_by_seed"][str(seed)]
        expected = [theirs[name] for name in ("fmsy", "fmsy_lower", "fmsy_upper", "fp05_no_rule")]
        assert_allclose([*over.msy(), over.crossing(0.05)], expected, atol=6e-5)


@pytest.mark.parametrize("stock", eqsim.STOCKS)
def test_the_curves_fit_all_year_classes_as_well_as_eqsims(stock):
    classes, fits = eqsim.inputs(stock)[1], eqsim.reference(stock)["three_curves"]["fits_to_all_pairs"]
    ours, theirs = best_of_three(classes.ssb[:, None], classes.recruits[:, None]), min(fits, key=lambda f: f["sigma"])
    assert_allclose([ours.a[0], ours.b[0], ours.sigma[0]], [theirs["a"], theirs["b"], theirs["sigma"]], rtol=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("stock", eqsim.STOCKS)
def test_with_the_break_at_blim_the_points_and_the_table_are_eqsims(stock):
    blim = eqsim.reference(stock)["settings"]["blim"]
    found = ices_points(*eqsim.inputs(stock), {"blim": blim}, Settings("break at blim"))
    eqsim.assert_near_eqsim({name: one.value for name, one in found.points.items()}, stock, "segmented_at_blim")
    theirs = eqsim.table(stock, "by_f").query("recruitment == 'segmented_at_blim' and run == 'no_rule' and seed == 1")
    ours = found.without_rule
    shared, here, there = np.intersect1d(ours.f.round(6), theirs.f.round(6), return_indices=True)
    safe = theirs.risk.to_numpy()[there] < 0.05
    assert len(shared[safe]) >= 3
    assert_allclose(ours.risk[here], theirs.risk.iloc[there], atol=0.04)
    for mine, name, within in (
        (ours.catch, "median_catch", 0.03),
        (ours.ssb, "median_ssb", 0.03),
        (ours.ssb_p05, "ssb_p05", 0.04),
    ):
        assert_allclose(mine[here[safe]], theirs[name].iloc[there[safe]], rtol=within)


def plain_run(recent, classes, curve, sigma, draws, target, trigger, cv, phi):
    """One simulation, a step and an age at a time. Returns the last 50 catches and SSBs."""
    z_f, z_r, biology, selected = draws
    ages, lag = range(len(recent.selectivity)), recent.recruitment_age
    pf, pm = recent.f_before_spawning[:, 0], recent.m_before_spawning[:, 0]
    residuals = [math.log(r / curve(s)) for s, r in zip(classes.ssb, classes.recruits, strict=True)]
    rho = np.corrcoef(residuals[:-1], residuals[1:])[0, 1]
    e, u = [sigma * z_r[0]], [cv * z_f[0] / math.sqrt(1 - phi**2)]
    for y in range(1, 200):
        e.append(rho * e[-1] + math.sqrt(1 - rho**2) * sigma * z_r[y])
        u.append(phi * u[-1] + cv * z_f[y])

    def spawning(n, f, m, year, among):
        return sum(n[a] * recent.spawning_weight[a, year] * math.exp(-pf[a] * f[a] - pm[a] * m[a]) for a in among)

    f, m = target * recent.selectivity[:, selected[0]], recent.natural_mortality[:, biology[0]]
    n = [classes.recruits.mean() * math.exp(-sum(f[:a] + m[:a])) for a in ages]
    if recent.plus_group:
        n[-1] *= sum(math.exp(-k * (f[-1] + m[-1])) for k in range(51 - len(ages)))
    catches, ssb = [], [spawning(n, f, m, biology[max(y - 1, 0)], ages) for y in range(lag + 1)]
    for y in range(lag + 1, 200):
        rule = min(1, ssb[y - 1] / trigger) if trigger else 1
        f = target * rule * math.exp(u[y]) * recent.selectivity[:, selected[y - 1]]
        m = recent.natural_mortality[:, biology[y - 1]]
        left = [n[a] * math.exp(-f[a] - m[a]) for a in ages]
        catches.append(sum((n[a] - left[a]) * f[a] / (f[a] + m[a]) * recent.catch_weight[a, biology[y]] for a in ages))
        n = [0, *left[:-2], left[-2] + (left[-1] if recent.plus_group else 0)]
        parents = ssb[y - lag] if lag else spawning(n, f, m, biology[y], ages[1:])
        n[0] = curve(parents) * math.exp(max(-3 * sigma, min(3 * sigma, e[y])))
        ssb.append(spawning(n, f, m, biology[y], ages))
    return catches[-50:], ssb[-50:]


@pytest.mark.parametrize(
    "oddities",
    [
        {"lag": 0},
        {"spawns_late": True},
        {"selectivity_changes": True},
        {"plus_group": False, "lag": 3},
        {"lag": 0, "spawns_late": True, "selectivity_changes": True},
    ],
    ids=str,
)
def test_an_odd_stock_equals_plain_loops(oddities):
    recent, classes = eqsim.invented(**oddities)
    scale = classes.ssb.mean()
    curves = Curves(
        np.arange(3), np.full(3, 2.5 * classes.recruits.mean() / scale), scale * np.array([1, 3, 0.5]), np.full(3, 0.5)
    )
    chance, targets = draw_chance(recent, 200, 3, Draws(4)), np.array([0, 0.15, 0.4])
    for trigger in (0, 2 * scale):
        ours = Simulation.of(recent, classes, curves, chance, 0.3, 0.5).run(targets, trigger)
        for at, sim in np.ndindex(3, 3):

            def curve(ssb, sim=sim):
                return CURVES[sim](curves.a[sim], curves.b[sim], ssb)

            draws = [one[:, sim] for one in chance]
            expected = plain_run(recent, classes, curve, 0.5, draws, targets[at], trigger, 0.3, 0.5)
            assert_allclose([one[at, :, sim] for one in ours], expected, rtol=1e-9)


def test_the_search_by_halving_finds_what_the_whole_grid_does():
    recent, classes = eqsim.invented()
    curves = best_of_three(*(np.tile(one[:, None], 40) for one in classes[1:]))
    simulation = Simulation.of(recent, classes, curves, draw_chance(recent, 200, 40, Draws(1)), 0.2, 0.4)
    search, grid = Search(simulation, classes.ssb.min(), lambda _: None), np.linspace(0, 2, 41)
    whole = search.over(grid)
    for level in (0.05, 0.5):
        assert search.around(level, grid, grid[-1:]).crossing(level) == pytest.approx(whole.crossing(level), rel=1e-12)
        beyond = search.around(level, grid / 40, grid[:1]).crossing(level)
        assert beyond == pytest.approx(whole.crossing(level), abs=0.02)
    settled = simulation.run(grid[5:6])
    expected = [np.median(settled.catch), *np.quantile(settled.ssb, [0.5, 0.05])]
    assert_allclose(np.array(whole)[1:4, 5], expected)
    assert replace(search, trigger=1e9).over(grid[-1:]).risk[0] < whole.risk[-1]


def test_year_classes_with_a_gap_between_them_are_not_neighbours():
    classes = eqsim.invented()[1]
    curves = best_of_three(classes.ssb[:, None], classes.recruits[:, None])
    residuals = np.log(classes.recruits / curves.median(classes.ssb[:, None])[:, 0])
    pairs = [residuals[at : at + 2] for at in range(len(residuals) - 1) if at not in (9, 10)]
    found = curves.autocorrelation(classes.of(classes.years != classes.years[10]))
    assert found[0] == pytest.approx(np.corrcoef(np.transpose(pairs))[0, 1])
