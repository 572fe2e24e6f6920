"""Simulated stocks: their truth, their irregular data, and what cannot be fitted."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from tests.support import sam
from tests.support.stocks import real_stock
from xlfish.methods import statespace
from xlfish.methods.advice.outlook import Assumptions
from xlfish.methods.population.diagnostics import without_last_years
from xlfish.methods.population.equations import harvested
from xlfish.methods.stam.simulate import small_stock
from xlfish.methods.statespace import Settings, Survey
from xlfish.methods.statespace.advising import populations
from xlfish.methods.statespace.diagnostics import peeled
from xlfish.methods.statespace.simulate import drifting
from xlfish.report import XlfishError

MADE = drifting(1)
STOCK, SETTINGS = MADE.stock, MADE.settings


@pytest.fixture(scope="module")
def fit():
    return statespace.fit(STOCK, SETTINGS)


def failures(fit):
    return {check.name: check.finding for check in fit.checks if not check.passed}


def with_catch(rows, value, stock=STOCK):
    catch, landings = stock.catch.copy(), stock.landings.copy()
    catch[rows], landings[rows[0] if isinstance(rows, tuple) else rows] = value, np.nan
    return replace(stock, catch=catch, landings=landings)


def test_the_truth_is_found_and_the_drift_with_it(fit):
    assert failures(fit) == {}
    for name, true in MADE.summary.items():
        assert np.abs(np.log(fit.summary[name] / true) / fit.summary_se_log[name]).max() < 3.5
    true = MADE.fishing_mortality / MADE.fishing_mortality.max(axis=1, keepdims=True)
    assert np.corrcoef(fit.selectivity[:, 1], true[:, 1])[0, 1] > 0.9
    assert fit.observation_sd["Spring"][0] == pytest.approx(0.3, rel=0.2)
    assert "ln catchability, Spring ages 6-7" in fit.labels


def test_all_results_follow_from_n_and_f_by_plain_arithmetic():
    settings = replace(SETTINGS, biomass_age=3, power={"Spring": ["p"] + [""] * 7}, catch_scaling={2000: ["s"] * 8})
    fit = statespace.fit(STOCK, settings)
    numbers, fishing = fit.numbers, fit.fishing_mortality
    caught = (numbers * harvested(fishing, STOCK.natural_mortality))[:-1]
    index = fit.catchability["Spring"] * (numbers * np.exp(-0.25 * (fishing + 0.2))) ** fit.power["Spring"]
    np.testing.assert_allclose(fit.predicted["catch"], caught / fit.catch_multiplier)
    np.testing.assert_allclose(fit.predicted["Spring"][:, :7], index[:, :7])
    np.testing.assert_allclose(fit.residuals["catch"], np.log(STOCK.catch / fit.predicted["catch"]), atol=1e-12)
    np.testing.assert_allclose(fit.summary["yield"], (caught * STOCK.catch_weight[:-1]).sum(axis=1))
    np.testing.assert_allclose(fit.summary["biomass"], (numbers * STOCK.catch_weight)[:, 2:].sum(axis=1))
    np.testing.assert_allclose(fit.summary["tsb"], (numbers * STOCK.stock_weight).sum(axis=1))
    np.testing.assert_allclose(fit.numbers_se_log[:, 0], fit.summary_se_log["recruits"])


def test_units_change_nothing_but_the_scale(fit):
    surveys = tuple(replace(one, index=one.index * 1e-7) for one in STOCK.surveys)
    other = statespace.fit(replace(STOCK, catch=STOCK.catch * 1e6, surveys=surveys), SETTINGS)
    assert other.objective == pytest.approx(fit.objective, abs=1e-6)
    np.testing.assert_allclose(other.numbers, fit.numbers * 1e6, rtol=1e-5)


def test_equal_labels_share_across_fleets_and_never_with_a_default(fit):
    shared = statespace.fit(STOCK, Settings(observation_variances={"Spring": ["Both"] * 8, "Autumn": [" both"] * 8}))
    assert len(shared.labels) == len(fit.labels) - 1
    apart = statespace.fit(STOCK, Settings(observation_variances={"Autumn": ["sd1"] * 8}))
    assert apart.objective == pytest.approx(fit.objective, abs=1e-6)


def test_a_held_parameter_stays_and_does_not_count(fit):
    label = "ln sd of N, ages 2-8"
    held = statespace.fit(STOCK, SETTINGS, {label: -4.0})
    assert held.held == {label: -4.0}
    assert held.converged
    assert held.objective > fit.objective
    assert held.aic == pytest.approx(2 * held.objective + 2 * (len(fit.labels) - 1))
    with pytest.raises(XlfishError, match="Did you mean ln sd of N, ages 2-8"):
        statespace.fit(STOCK, SETTINGS, {"ln sd of N, ages 2-9": -4.0})


def test_a_closed_fishery_has_no_f_unless_it_counts_as_missing():
    stock = with_catch(slice(-2, None), 0)
    closed = statespace.fit(stock, SETTINGS)
    assert closed.summary["fbar"][-3:-1].tolist() == closed.summary["yield"][-2:].tolist() == [0, 0]
    assert closed.summary["fbar"][-1] == 0  # the year after, as in the advice
    assert closed.intervals["fbar"][-2].tolist() == [0] * 5
    assert "Data" not in failures(closed)
    assert statespace.outlook_of(closed, Assumptions()).last_f == 0
    missing = statespace.fit(stock, replace(SETTINGS, closed_as_missing=True))
    assert missing.objective == pytest.approx(statespace.fit(with_catch(slice(-2, None), np.nan)).objective)
    assert missing.summary["fbar"][-2:].min() > 0.1
    assert "F in 2022-2023 rests on no catch data" in failures(missing)["Data"]


def test_a_last_year_with_no_data_changes_nothing_before_it():
    surveys = tuple(replace(one, index=np.vstack([one.index[:-1], np.full(8, np.nan)])) for one in STOCK.surveys)
    longer = statespace.fit(replace(STOCK, surveys=surveys))
    tables = ("years", "catch_weight", "stock_weight", "maturity", "natural_mortality")
    surveys = tuple(replace(one, index=one.index[:-1]) for one in STOCK.surveys)
    shorter = statespace.fit(replace(STOCK, surveys=surveys, **{name: getattr(STOCK, name)[:-1] for name in tables}))
    assert longer.objective == pytest.approx(shorter.objective, abs=1e-6)
    assert statespace.retrospective(longer, 2).mohn == pytest.approx(
        statespace.retrospective(shorter, 2).mohn, abs=1e-4
    )
    assert statespace.outlook_of(longer, Assumptions()).is_estimated[-2:].tolist() == [True, False]


def test_a_catch_plus_group_that_changes_is_fitted_as_such():
    catch, plus_ages = STOCK.catch.copy(), np.full(len(STOCK.catch), np.nan)
    catch[:15, 4], catch[:15, 5:], plus_ages[:15] = catch[:15, 4:].sum(axis=1), np.nan, 5
    fit = statespace.fit(replace(STOCK, catch=catch, catch_plus_age=plus_ages, surveys=STOCK.surveys[1:]), SETTINGS)
    assert fit.converged
    assert np.abs(np.log(fit.summary["ssb"] / MADE.summary["ssb"]) / fit.summary_se_log["ssb"]).max() < 3.5
    assert abs(fit.residuals["catch"][:15, 4].mean()) < 0.05
    assert "ages 5-8 in 1990 are never observed alone" in fit.checks[-1].finding


def test_an_index_of_ssb_alone_will_do():
    noise = np.exp(0.15 * np.random.RandomState(2).standard_normal(35))
    index = Survey("Eggs", (0.01 * MADE.summary["ssb"] * noise)[:, None], (1, 8), measures="ssb")
    fit = statespace.fit(replace(STOCK, surveys=(index,)), SETTINGS)
    assert fit.converged
    assert fit.catchability["Eggs"] == pytest.approx([0.01], rel=0.15)
    assert [(name, age) for name, age, _ in statespace.runs_tests(fit)][-2:] == [("catch", 8), ("Eggs", None)]


def test_a_stock_with_no_process_error_converges_and_its_vanished_variance_is_named():
    fits = [statespace.fit(small_stock(seed, range(2000, 2021))[0]) for seed in range(4)]
    assert all(fit.converged and np.isfinite(fit.summary_se_log["ssb"]).all() for fit in fits)
    fit = min(fits, key=lambda fit: fit.natural[fit.labels.index("ln sd of N, ages 2-6")])
    assert 'ran to zero: "ln sd of N, ages 2-6"' in failures(fit)["Variances"]
    assert np.isfinite(statespace.one_step_ahead(fit)["catch"][3:]).all()


@pytest.mark.slow
def test_a_variance_that_vanishes_among_correlated_ones_has_the_objective_of_its_limit():
    settings, label = Settings(f_variances=[*"aaabbbcccdefgg"]), "ln sd of F steps, age 12"
    fit = statespace.fit(without_last_years(real_stock("cod"), 3), settings)
    assert fit.converged
    assert label in failures(fit)["Variances"]
    near, nearer = (statespace.fit(fit.stock, fit.settings, {label: np.log(sd)}).objective for sd in (2e-4, 1e-4))
    assert fit.objective == pytest.approx(2 * nearer - near, abs=2e-5)


@pytest.mark.slow
def test_errors_at_a_vanished_variance_are_those_near_it():
    stock, label = real_stock("cod"), "ln sd of observations, catch ages 1-14"
    settings = Settings(f_variances=[str(age) for age in stock.ages])
    fit, near = statespace.fit(stock, settings), statespace.fit(stock, settings, {label: -6.0})
    assert label in failures(fit)["Variances"]
    np.testing.assert_allclose(fit.summary_se_log["ssb"][-2:], near.summary_se_log["ssb"][-2:], rtol=0.005)


def test_a_beverton_holt_curve_that_is_flat_gives_the_results_of_constant_recruitment():
    stock = drifting(24, years=20).stock
    curve, level = (statespace.fit(stock, Settings(recruitment=kind)) for kind in ("beverton-holt", "constant"))
    assert curve.converged
    assert "density dependence" in failures(curve)["Parameters"]
    assert curve.objective == pytest.approx(level.objective, abs=1e-4)
    np.testing.assert_allclose(curve.summary_se_log["ssb"], level.summary_se_log["ssb"], rtol=1e-3)
    bent = statespace.fit(*peeled(stock, curve.settings, 3, "recommended"))
    assert not bent.at_limit.any()
    assert statespace.retrospective(curve, 3).peels["3"].objective == pytest.approx(bent.objective, abs=1e-5)


def test_a_first_plus_group_that_is_never_observed_does_not_run_away():
    stock = sam.stock_of("faroe_cod_default")
    whole, fit = statespace.fit(stock), statespace.fit(with_catch((0, -1), np.nan, stock))
    np.testing.assert_allclose(fit.summary["ssb"], whole.summary["ssb"], rtol=0.1)


@pytest.mark.parametrize(
    ("stock", "changes", "message"),
    [
        (replace(STOCK, surveys=()), {}, "add a survey"),
        (with_catch(slice(None), np.nan), {}, "no catch above zero"),
        (with_catch((slice(None), 0), 0), {"f_states": [*"abcdefgg"]}, "no catch at age 1 .* label of the next age"),
        (drifting(1, years=4).stock, {}, "at least 5 years"),
        (drifting(1, years=6, ages=41).stock, {}, "at most 40 ages"),
        (drifting(1, years=151, ages=3).stock, {}, "at most 150 years"),
        (STOCK, {"catchability": {"Sprung": ["a"] * 8}}, "Did you mean Spring"),
        (STOCK, {"catchability": {"Spring": ["a"] * 7}}, "each of the 8 ages"),
        (STOCK, {"catchability": {"Spring": [""] + ["a"] * 7}}, "catchability, Spring age 1"),
        (STOCK, {"observation_correlation": {"Spring": ["a"] + [""] * 7}}, "Spring age 2. Label all"),
        (STOCK, {"catch_scaling": {year: ["a"] * 8 for year in range(1990, 2024)}}, "Every catch is scaled"),
        (STOCK, {"recruitment": "hockey stick"}, "one of random walk, ricker"),
        (STOCK, {"recruitment_breaks": [2000]}, "only if it is constant"),
        (STOCK, {"fbar_ages": (5, 9)}, "within 1 to 8"),
        (replace(STOCK, maturity=0 * STOCK.maturity), {"recruitment": "ricker"}, "SSB is zero"),
        (replace(STOCK, surveys=STOCK.surveys[:1] * 2), {}, "Two fleets are called Spring"),
    ],
)
def test_what_cannot_be_fitted_gets_its_reason(stock, changes, message):
    with pytest.raises(XlfishError, match=message):
        statespace.fit(stock, Settings(**changes))


def spoilt(seed):
    random = np.random.RandomState(seed)
    stock = drifting(seed, random.randint(5, 16), random.randint(3, 7), random.randint(1, 3)).stock
    for table in (stock.catch, *(one.index for one in stock.surveys)):
        table[random.rand(*table.shape) < random.choice([0, 0.1, 0.5])] = random.choice([0, np.nan])
        if random.rand() < 0.3:
            table[: random.randint(1, 4)] = np.nan
        if random.rand() < 0.2:
            table[random.randint(len(table))] *= 1000
    choices = {"f_correlation": ["equal", "by distance"], "recruitment": ["random walk", "ricker", "beverton-holt"]}
    return stock, Settings(**{name: random.choice(options) for name, options in choices.items()})


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_poor_data_get_a_verdict_or_a_reason_and_no_other_error(seed):
    with suppress(XlfishError):
        fit = statespace.fit(*spoilt(seed))
        assert np.isfinite(fit.numbers).all()
        assert fit.converged == (not {"Gradient", "Hessian"} & failures(fit).keys())
        statespace.one_step_ahead(fit)
        assert np.isfinite(fit.summary_se_log["ssb"]).all()


def test_one_step_ahead_residuals_are_white_and_plain_ones_are_smaller(fit):
    ahead = statespace.one_step_ahead(fit)
    values = np.concatenate([table[~np.isnan(table)] for table in ahead.values()])
    assert (values.mean(), values.std()) == pytest.approx((0, 1), abs=0.12)
    assert np.isnan(ahead["catch"][:3]).all()
    assert np.std(fit.residuals["catch"] / fit.observation_sd["catch"]) < 0.85
    assert np.mean([test.p_value < 0.05 for *_, test in statespace.runs_tests(fit)]) < 0.2


def test_the_conventions_peel_a_survey_that_ended_early_differently():
    index = STOCK.surveys[0].index.copy()
    index[25:] = np.nan
    stock = replace(STOCK, surveys=(replace(STOCK.surveys[0], index=index), STOCK.surveys[1]))
    for convention, years in (("recommended", 25), ("paper", 22)):
        shorter, _ = peeled(stock, SETTINGS, 3, convention)
        assert [np.isfinite(one.index[:, 0]).sum() for one in shorter.surveys] == [years, 32 - 7]


def test_mohns_rho_is_that_of_fits_from_nothing(fit):
    fits = [statespace.fit(*peeled(STOCK, SETTINGS, peel, "recommended")) for peel in (1, 2)]
    found = statespace.retrospective(fit, 2).mohn
    for name, last in (("ssb", -1), ("fbar", -2)):  # mean F in the last year with a catch
        ratios = [one.summary[name][last] / fit.summary[name][last - peel] for peel, one in enumerate(fits, 1)]
        assert found[name] == pytest.approx(np.mean(ratios) - 1, abs=1e-4)
    with pytest.raises(XlfishError, match="enough for 29 peels"):
        statespace.retrospective(fit, 30)


def test_leaving_a_survey_out_is_fitting_without_it(fit):
    alone = statespace.fit(replace(STOCK, surveys=STOCK.surveys[1:]), SETTINGS)
    without = statespace.leave_out(fit)["Spring"]
    assert without.objective == pytest.approx(alone.objective, abs=1e-6)
    np.testing.assert_allclose(without.summary["ssb"], alone.summary["ssb"], rtol=1e-4)


def test_jitter_returns_to_the_optimum_and_offers_a_lower_one(fit):
    found = statespace.jitter(fit, starts=4, seed=5)
    assert found.objective == pytest.approx([fit.objective] * 4, abs=1e-6)
    assert found.converged.all()
    assert found.better is None
    worse = replace(fit, objective=fit.objective + 1)
    assert statespace.jitter(worse, starts=1).better.objective == pytest.approx(fit.objective, abs=1e-6)


def test_draws_have_the_spread_of_the_estimates(fit):
    outlook = statespace.outlook_of(fit, Assumptions(), replicates=2000, seed=7)
    np.testing.assert_allclose(np.log(outlook.ssb).std(axis=1), fit.summary_se_log["ssb"], rtol=0.07)
    np.testing.assert_allclose(np.log(outlook.numbers).std(axis=1), fit.numbers_se_log[-1], rtol=0.07)
    assert np.log(outlook.last_f).std() == pytest.approx(fit.summary_se_log["fbar"][-2], rel=0.07)
    assert np.corrcoef(outlook.ssb[-1], outlook.last_f)[0, 1] < -0.3
    np.testing.assert_allclose(statespace.outlook_of(fit, Assumptions()).ssb[:, 0], fit.summary["ssb"])
    first, again = (next(populations(fit, 3, seed=7)).numbers for _ in range(2))
    assert np.array_equal(first, again)
