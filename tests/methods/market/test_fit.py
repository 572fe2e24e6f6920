"""What a fit must satisfy on any market, and the model's options."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.market import BRIEF, changed, monte_carlo_error, put, small_market, to_frames
from xlfish.methods import market
from xlfish.methods.market.data.domains import SUBTOTALS
from xlfish.methods.market.data.tables import FACTORS
from xlfish.methods.market.simulate import cod_like

SHORT = market.Settings(chains=2, most_draws=300)


@pytest.fixture(scope="module")
def fit():
    return market.fit(small_market(), workers=1)


@st.composite
def markets(draw):
    seed, sizes = draw(st.integers(0, 10**6)), [draw(st.integers(1, most)) for most in (2, 2, 3, 5)]
    fishery, _ = cod_like(
        seed, draw(st.integers(2, 12)), draw(st.integers(2, 15)), *sizes, draw(st.sampled_from([0, 0.2]))
    )
    random, younger = np.random.default_rng(seed), draw(st.sampled_from([0, 2]))

    def gaps(fish):
        spared = ~fish.boat.duplicated()
        fish["age"] = (fish.age - younger).where(spared | (random.random(len(fish)) > 0.1))
        fish["weight_kg"] = fish.weight_kg.where(spared | (random.random(len(fish)) > 0.3))
        return fish

    error = fishery.age_error and replace(fishery.age_error, ages=fishery.age_error.ages - younger)
    pairs = tuple(pair for pair in fishery.neighbours if random.random() < 0.4)
    minus = draw(st.integers(0, 6))
    chosen = replace(
        BRIEF,
        ages=(minus, minus + draw(st.integers(1, 10))),
        factors=tuple(draw(st.sets(st.sampled_from(FACTORS)))),
        convention=draw(st.sampled_from(["paper", "recommended"])),
    )
    return changed(fishery, gaps, neighbours=pairs, age_error=error), chosen


@pytest.mark.slow
@settings(max_examples=15)
@given(markets())
def test_any_market_gives_a_catch_that_adds_up(case):
    catch = market.fit(*case, workers=1).catch
    domains, number = catch.domains, catch.number
    for table in (number, catch.proportion, catch.mean_weight):
        assert np.all((table.lower > 0) & (table.lower < table.upper) & np.isfinite(table.sd))
    assert_allclose(catch.proportion.mean.sum(axis=1), 1)
    for at, year in enumerate(catch.years):
        assert_allclose(catch.totals[at].mean(axis=1), number.mean[domains.row(year)])
        for by in (*SUBTOTALS, "cell"):
            parts = number.mean[(domains.year == year) & (domains.by == by)]
            assert_allclose(parts.sum(axis=0), number.mean[domains.row(year)])


@pytest.mark.slow
@pytest.mark.parametrize("convention", ["paper", "recommended"])
def test_numbers_times_weights_give_the_landings_in_every_draw(fit, convention):
    for draw in (0, 500):
        catch = replace(fit, posterior=fit.posterior[np.full(40, draw)]).raised(convention)
        assert_allclose(catch.sum_of_products, catch.landed, 1e-12)
    assert catch.landed[catch.domains.by == "total"].sum() == small_market().landings.weight.sum()


def test_the_order_of_rows_changes_nothing():
    def shuffle(frame):
        return frame.sample(frac=1, random_state=1)

    shuffled = changed(small_market(), shuffle, shuffle, neighbours=small_market().neighbours[::-1])
    one, other = (market.fit(each, BRIEF, workers=1).catch for each in (small_market(), shuffled))
    assert_allclose(one.number.mean, other.number.mean, 1e-6)


@pytest.mark.slow
def test_the_order_of_levels_changes_nothing_beyond_monte_carlo_error(fit):
    names = {"Q1": "Z", "gillnet": "net", "A01": "C", "A02": "B", 1996: 1999}

    def rename(frame):
        return frame.replace(dict.fromkeys(FACTORS, names))

    pairs = tuple(tuple(names.get(area, area) for area in pair) for pair in small_market().neighbours)
    one, other = fit.catch, market.fit(changed(small_market(), rename, rename, neighbours=pairs), workers=1).catch
    here = one.domains.by != "cell"
    keys = zip(one.domains.year[here], one.domains.by[here], one.domains.level[here], strict=True)
    there = [other.domains.row(*(names.get(part, part) for part in key)) for key in keys]
    error = np.hypot(monte_carlo_error(one)[here], monte_carlo_error(other)[there])
    assert np.abs((one.number.mean[here] - other.number.mean[there]) / error).max() < 4.5


@pytest.mark.parametrize("factor", FACTORS)
def test_a_factor_that_is_off_makes_no_difference_between_cells(factor):
    others = tuple(each for each in FACTORS if each != factor)
    fit = market.fit(small_market(), replace(BRIEF, factors=others), workers=1)
    cells, proportion = fit.catch.domains.cells, fit.catch.proportion.mean[fit.catch.domains.by == "cell"]
    first, alike = cells.classes(others)
    assert_allclose(proportion, proportion[first][alike], 1e-5)
    assert len(np.unique(proportion[first].round(5), axis=0)) == len(first)
    assert ("sigma_area" in fit.sigmas) == (factor != "area")


@pytest.mark.slow
def test_observed_proportions_are_those_of_each_boat(fit):
    fish, _ = to_frames(small_market())
    assert_allclose(fit.observed.proportion, pd.crosstab(fish.boat, fish.age.clip(3, 11), normalize="index"))
    boats = fish.drop_duplicates("boat").set_index("boat").loc[fit.observed.boat]
    assert_array_equal(
        fit.catch.domains.level[fit.observed.row], boats.season + " / " + boats.gear + " / " + boats.area
    )
    assert_array_equal(fit.catch.domains.year[fit.observed.row], boats.year)


def test_correlations_give_the_sd_of_all_ages_together(fit):
    sd = fit.catch.number.sd[fit.catch.domains.row(1997)]
    assert sd @ fit.catch.correlation[1] @ sd == pytest.approx(fit.catch.totals[1].sum(axis=0).var(ddof=1))


def test_no_row_of_landings_is_unknown_and_a_zero_is_zero():
    spoilt = changed(small_market(), landings=lambda rows: put(0, "landed_kg", 0)(rows[rows.year == 1996]))
    fit = market.fit(spoilt, BRIEF, workers=1)
    catch, domains = fit.catch, fit.catch.domains
    assert np.isnan(catch.number.mean[domains.year == 1997]).all()
    assert np.isnan(catch.totals[1]).all()
    assert not catch.number.upper[domains.row(1996, "cell", "Q1 / gillnet / A01")].any()
    assert np.isfinite(catch.proportion.mean[domains.by == "cell"]).all()
    assert np.isfinite(fit.sampling.rhat)


def test_an_age_group_with_no_fish_is_small_and_fails_the_verdict():
    fit = market.fit(small_market(), replace(SHORT, ages=(1, 11)), workers=1)
    assert fit.catch.proportion.mean[0, 0] < 0.005
    assert "age 1-" in next(check.finding for check in fit.checks if check.name == "Ages" and not check.passed)


def test_age_0_gets_its_own_weight():
    def younger(fish):
        age = (fish.age - 4).clip(0)
        return fish.assign(age=age, weight_kg=0.2 * (age + 0.5) ** 2 * np.exp(0.05 * np.sin(fish.index)))

    fit = market.fit(changed(small_market(), younger), replace(BRIEF, ages=(0, 3)), workers=1)
    assert_allclose(fit.catch.mean_weight.mean[0, :3], [0.05, 0.45, 1.25], 0.03)
    assert any("ln(age + 0.5)" in message.text for message in fit.messages)


def test_weights_without_scatter_do_not_break_the_sampler():
    fit = market.fit(changed(small_market(), put(slice(None), "weight_kg", 2.0)), SHORT, workers=1)
    assert fit.catch.number.mean[0].sum() == pytest.approx(fit.catch.landed[0] / 2, 1e-3)


@pytest.mark.slow
def test_an_error_matrix_undoes_misreading():
    fishery, truth = cod_like(5, boats=150, fish=60, years=1, seasons=1, gears=1, areas=1, misread=0.4)
    corrected, naive = (market.fit(each, SHORT, workers=1) for each in (fishery, replace(fishery, age_error=None)))

    def misses(fit):
        pairs = (fit.catch.number, truth.number), (fit.catch.mean_weight, truth.mean_weight)
        sigmas = [(sigma.mean - truth.sigmas[name]) / sigma.sd for name, sigma in fit.sigmas.items()]
        return np.abs(np.r_[*((found.mean - true["recommended"])[0] / found.sd[0] for found, true in pairs), sigmas])

    assert misses(corrected).max() < 3.5
    assert misses(naive).max() > 8


@pytest.mark.slow
def test_misreading_one_way_is_undone_the_right_way_round():
    ages = np.arange(2, 16)
    always_older = market.AgeError(ages, np.eye(len(ages), k=1) + np.diag(ages == 15))
    misread = changed(small_market(), lambda fish: fish.assign(age=fish.age + 1), age_error=always_older)
    one, other = (market.fit(each, SHORT, workers=1).catch for each in (small_market(), misread))
    error = np.hypot(monte_carlo_error(one), monte_carlo_error(other))
    assert np.abs((one.number.mean - other.number.mean) / error)[one.domains.by == "total"].max() < 4.5


def test_the_simulator_is_seeded_and_its_truth_is_what_it_samples():
    fishery, truth = cod_like(2, boats=4000, fish=10, years=1, seasons=1, gears=1, areas=1)
    assert_allclose(market.ratio_catch(fishery).number[0], truth.number["recommended"][0], 0.1)
    fish, _ = to_frames(fishery)
    assert_allclose(fish.groupby(fish.age.clip(3, 11)).weight_kg.mean(), truth.mean_weight["recommended"][0], 0.04)
    assert_array_equal(cod_like(2)[0].samples.weight, cod_like(2)[0].samples.weight)


def test_the_draws_do_not_depend_on_the_signs_that_a_machine_gives_eigenvectors(monkeypatch):
    def other_signs(matrix, eigh=np.linalg.eigh):
        values, vectors = eigh(matrix)
        return values, vectors * (-1) ** np.arange(values.shape[-1])

    here = market.fit(small_market(), BRIEF, workers=1)
    monkeypatch.setattr(np.linalg, "eigh", other_signs)
    assert_allclose(market.fit(small_market(), BRIEF, workers=1).catch.totals, here.catch.totals, 1e-5)
