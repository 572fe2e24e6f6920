"""The true ages of fish whose ages may have been misread.

P(true age a) is proportional to p_j,k(a) q(a | k) P(read age | a) N(ln weight; a_j + b_j x_a, sigma_fish^2).
The weight enters because a line fitted to misread ages is too flat.
"""

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.market.model.population import choose
from xlfish.methods.market.model.structure import Model


def draw_true_ages(
    model: Model, misreading: Floats, logits: Floats, lines: Floats, sigma_fish: float, random: np.random.Generator
) -> Integers:
    """An index in the model's ages for each fish."""
    ages, fish = model.ages, model.fish
    prior = logits[ages.group] + np.log(ages.share)[:, None]  # ages by boats
    expected = lines[0] + lines[1] * ages.centred_log[:, None]
    true = fish.age.copy()
    for read in np.flatnonzero(np.bincount(fish.age)):
        rows, candidates = np.flatnonzero(fish.age == read), np.flatnonzero(misreading[:, read])
        boat = fish.boat[rows]
        residual = (fish.size[rows] - expected[candidates].take(boat, axis=1)) / sigma_fish
        chance = prior[candidates] + np.log(misreading[candidates, read])[:, None]
        log_odds = chance.take(boat, axis=1) - np.where(np.isnan(residual), 0, residual**2 / 2)
        true[rows] = candidates[choose(np.exp(log_odds - log_odds.max(axis=0)), random)]
    return true
