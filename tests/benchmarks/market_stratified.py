"""Bias, and how often 90% intervals hold the true totals, over simulated fisheries that are aged by size class.

Usage: python -m tests.benchmarks.market_stratified CASE [FISHERIES]. Each has 120 boats of 80 fish, and 400 draws.

lengths      one fish aged and weighed in each 5 cm of a boat, the rest counted at each cm
weights      no lengths; two fish aged in each half kilo of a boat
misread      as `lengths`, with a fifth of the ages read a year out
wide         as `lengths`, but all in classes of 5 cm, with no fish weighed and the relation given
bertalanffy  as `lengths`, from a simulator with other growth than the model's
"""

import sys
from collections import Counter

import numpy as np

from tests.support.market_sizes import bertalanffy, with_samples
from xlfish.methods import market
from xlfish.methods.market.simulate import WEIGHT_AT_LENGTH, aged_by_class, cod_like, counted_at_length


def simulated(case, seed):
    if case == "bertalanffy":
        fishery, truth = bertalanffy(seed)
    else:
        width = {"weights": None, "wide": 5}.get(case, 1)
        fishery, true = cod_like(seed, 120, 80, 2, 2, 3, 6, 0.2 * (case == "misread"), width)
        truth = true.number["recommended"][true.domains.by == "total"]
    if case == "weights":
        return aged_by_class(fishery, 2, 0.5, "weight", seed), truth
    if case == "wide":
        fishery = with_samples(fishery, weight=fishery.samples.weight * np.nan)
    return counted_at_length(aged_by_class(fishery, 1, 5, seed=seed)), truth


case, fisheries = sys.argv[1], int(sys.argv[2]) if sys.argv[2:] else 150
errors, keyed, held, failed = [], [], [], Counter()
for seed in range(fisheries):
    fishery, truth = simulated(case, seed)
    given = WEIGHT_AT_LENGTH if case == "wide" else None
    settings = market.Settings(seed=seed, chains=2, most_draws=400, sweeps=1, weight_at_length=given)
    fit = market.fit(fishery, settings, workers=1)
    number, totals = fit.catch.number, fit.catch.domains.by == "total"
    errors.append((number.mean[totals] / truth - 1).mean(axis=0))
    keyed.append((market.ratio_catch(fishery, settings).number / truth - 1).mean(axis=0))
    held.append(((number.lower[totals] <= truth) & (truth <= number.upper[totals])).mean(axis=0))
    failed.update(check.name for check in fit.checks[2:] if not check.passed)


def row(name, values):
    print(f"{name:14}", *(f"{value:7.1%}" for value in values))


print(f"{case:14}", *(f"{label:>7}" for label in fit.catch.groups))
row("bias", np.mean(errors, axis=0))
row("its SE", np.std(errors, axis=0, ddof=1) / np.sqrt(fisheries))
row("ratio's bias", np.nanmean(keyed, axis=0))
row("covered", np.mean(held, axis=0))
error = np.mean(held, axis=1).std(ddof=1) / np.sqrt(fisheries)
print(f"{fisheries} fisheries: {np.mean(held):.1%} covered (SE {error:.1%}); failed checks: {dict(failed)}")
