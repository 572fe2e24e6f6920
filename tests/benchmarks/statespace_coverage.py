"""How often the 95% intervals hold the truth, in 1,000 simulated stocks whose selectivity drifts.

The fits have the default settings. The truth is not quite their model: F has a trend, and recruits return to a mean.
"""

import numpy as np

from xlfish.methods import statespace
from xlfish.methods.statespace.simulate import drifting

SIMULATIONS, QUANTITIES = 1000, ("ssb", "fbar", "recruits")

held, failed, warned = [], 0, 0
for seed in range(SIMULATIONS):
    made = drifting(seed)
    fit = statespace.fit(made.stock, made.settings)
    failed, warned = failed + (not fit.converged), warned + (not all(check.passed for check in fit.checks))
    pairs = [(fit.intervals[name], made.summary[name]) for name in QUANTITIES]
    held.append([(limits[:, 0] <= true) & (true <= limits[:, -1]) for limits, true in pairs])
print(f"{', '.join(QUANTITIES)}; {failed} fits did not converge, and count as misses; {warned} failed some check")
for title, years in (("last year", slice(-1, None)), ("last catch year", slice(-2, -1)), ("all years", slice(None))):
    print(f"{title}:", *(f"{share:.1%}" for share in np.array(held)[:, :, years].mean(axis=(0, 2))))
