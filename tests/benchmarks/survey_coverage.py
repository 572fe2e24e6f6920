"""How often the 95% intervals hold the truth, over simulated surveys, as each source of error is taken in.

Arguments: the number of surveys, the design (plain or patchy), then the families. With `known` for a family, the Gamma
model is given each haul's true numbers at age.
"""

import sys
from collections import defaultdict
from dataclasses import replace

import numpy as np

from tests.support.survey_simulated import SETTINGS, patchy, simulate
from xlfish.methods import survey
from xlfish.methods.survey.indexing.indices import NORMAL_975, on_grid


def held(error, se_log, covariance=None):
    """By age, the share of the years, and of the ratios of two years: as if independent, and with their covariance."""
    first, second = np.triu_indices(len(error), 1)
    ratio, apart = error[first] - error[second], se_log[first] ** 2 + se_log[second] ** 2
    cases = [(error, se_log**2), (ratio, apart)]
    if covariance is not None:
        cases.append((ratio, apart - 2 * covariance[:, 0, first, second].T))
    return [np.mean(np.abs(miss) < NORMAL_975 * np.sqrt(variance), axis=0) for miss, variance in cases]


surveys, design, *families = sys.argv[1:] or ["300", "plain", "gamma"]
found = defaultdict(list)
for seed in range(int(surveys)):
    simulation = {"plain": simulate, "patchy": patchy}[design](seed)
    catches = simulation.select()
    at_age = survey.numbers_at_age(catches, SETTINGS, workers=1)
    for family in families:
        numbers, name = (simulation.numbers, "gamma") if family == "known" else (at_age, family)
        index = survey.fit_index(catches.hauls, numbers, replace(SETTINGS, family=name), workers=1)
        error = np.log(index.index[0] / simulation.true_index(index.grid))
        found[family, "se_log"].append(held(error, index.se_log[0]))
        steps = {"and the smoothness": on_grid(replace(index, at_age=None), index.grid), "and the keys": index}
        for step, one in steps.items():
            found[family, step].append(held(error, one.se_log_total[0], one.covariance))

print(f"{surveys} {design} surveys. Percent held at each age; then in all, with its Monte Carlo error.")
for (family, step), shares in found.items():
    kinds = zip(("a year", "a ratio, as if independent", "a ratio"), 100 * np.swapaxes(shares, 0, 1), strict=False)
    for kind, percent in kinds:
        ages, spread = " ".join(f"{one:.1f}" for one in percent.mean(axis=0)), percent.mean(axis=1).std()
        print(f"{family:10}{step:20}{kind:28}{ages}   {percent.mean():.1f} ± {spread / len(percent) ** 0.5:.1f}")
