"""Each piece of numerics against a slow and plain way to the same figure."""

import numpy as np
import pytest
from arviz_stats.base import array_stats
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from scipy.sparse.csgraph import connected_components

from tests.support.market import BRIEF, small_market
from xlfish.methods.market.data.domains import place
from xlfish.methods.market.data.groups import AgeGroups
from xlfish.methods.market.model import bases
from xlfish.methods.market.model.quadrature import RULES, boat_mean, node_counts, rules
from xlfish.methods.market.model.structure import LINE_SD, build
from xlfish.methods.market.results.estimates import Estimates
from xlfish.methods.market.sampler.diagnostics import diagnose, diagnose_cells
from xlfish.methods.market.sampler.weights import Weights

SEEDS = st.integers(0, 2**32 - 1)


@given(SEEDS, st.integers(1, 9), st.floats(0, 1))
def test_area_effects_are_car_within_pieces_and_exchangeable_between(seed, areas, density):
    upper = np.triu(np.random.default_rng(seed).random((areas, areas)) < density, 1)
    neighbours = (upper | upper.T).astype(float)
    count, piece = connected_components(neighbours)
    within = np.linalg.pinv(np.diag(neighbours.sum(axis=1)) - neighbours, rcond=1e-9)
    basis = bases.spatial(neighbours)
    assert_allclose(basis @ basis.T, within + (piece[:, None] == piece) - 1 / count, atol=1e-9)


def test_age_groups():
    groups = AgeGroups.between((0, 12), ((4, 6), (9, 11)))
    assert groups.labels == ("0", "1", "2", "3", "4 to 6", "7", "8", "9 to 11", "12+")
    assert groups.of(np.array([0, 3, 4, 6, 7, 11, 12, 40])).tolist() == [0, 3, 4, 4, 5, 7, 8, 8]
    assert groups.of(groups.nominal_ages).tolist() == list(range(9))
    assert AgeGroups.between((3, 4)).labels == ("3-", "4+")


@pytest.mark.parametrize("sigma", [0.3, 1.0, 1.5, 2.5])
def test_the_mean_over_boats_matches_the_gumbel_integral(sigma):
    """The chance that a group has the largest mu + sigma u + Gumbel noise."""
    odds, (u, weights) = np.array([0.5, 2, 10, 30, 30, 20, 5, 2, 0.5]) / 30, np.polynomial.hermite_e.hermegauss(80)
    shifted = np.arange(-15, 30, 0.1)[:, None, None] - np.log(odds)[:, None] - sigma * u
    below, density = (each(shifted) @ weights / weights.sum() for each in (stats.gumbel_r.cdf, stats.gumbel_r.pdf))
    exact = [0.1 * density[:, group] @ np.delete(below, group, axis=1).prod(axis=1) for group in range(9)]
    nodes = rules(9, int(node_counts(9, np.array([sigma]))[0]))
    errors = boat_mean(np.tile(odds[:, None], (RULES, 1, 1)), np.full(RULES, sigma), nodes)[..., 0] / exact - 1
    assert np.abs(errors.mean(axis=0)).max() < 0.006
    assert errors.std(axis=0).max() < 0.035


@settings(max_examples=30)
@given(SEEDS, st.integers(2, 4), st.integers(25, 300), st.floats(-0.5, 1))
def test_diagnostics_are_those_of_arviz(seed, chains, draws, memory):
    series = np.random.default_rng(seed).standard_normal((4, chains, draws))
    for draw in range(1, draws):
        series[..., draw] += memory * series[..., draw - 1]
    series[0, 0] += 1
    series[1, 0] *= 3
    for judge in (diagnose, diagnose_cells):
        ess, rhat = judge(series.reshape(4, -1), chains)
        assert_allclose(ess, array_stats.ess(series), 1e-9)
        # The two middle draws are equally far from the median, and that tie may be broken either way.
        assert_allclose(rhat, array_stats.rhat(series), 0.5 / draws)


def test_summaries():
    draws = np.random.default_rng(0).lognormal(size=(3, 101))
    found = Estimates.of(draws, 0.85)
    assert_allclose([found.mean, found.sd], [draws.mean(axis=1), draws.std(axis=1, ddof=1)])
    assert_allclose([found.lower, found.upper], np.quantile(draws, [0.075, 0.925], axis=1))


def test_the_weights_marginal_is_the_density_of_all_fish_together():
    model = build(small_market(), place(small_market()), BRIEF)
    fish, x = model.fish, model.ages.centred_log[model.fish.age]
    design = model.design[fish.boat_cell[fish.boat], : model.fixed]
    shared, same_boat = design / model.prior_precision(LINE_SD) @ design.T, fish.boat[:, None] == fish.boat

    def gap(sigmas):
        covariance = sigmas[0] ** 2 * np.eye(len(x)) + shared + sigmas[1] ** 2 * same_boat
        covariance += np.outer(x, x) * (shared + sigmas[2] ** 2 * same_boat)
        squares = fish.size @ np.linalg.solve(covariance, fish.size) + sigmas @ sigmas
        dense = np.log(sigmas).sum() - (squares + np.linalg.slogdet(covariance)[1]) / 2
        return (
            Weights(model, fish.boat_cell, 2, sigmas)._marginal(
                fish.sums(model.ages, fish.age), sigmas, len(fish.size)
            )[0]
            - dense
        )

    assert gap(np.array([0.25, 0.1, 0.3])) == pytest.approx(gap(np.array([0.4, 0.5, 0.02])), abs=0.01)
