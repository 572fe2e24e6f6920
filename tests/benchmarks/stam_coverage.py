"""How often the bootstrap's intervals hold the truth.

With no argument: in 1,000 stocks simulated from the cod fit. With `misspecified`: in stocks that break STAM's
assumptions, and how often Run all's verdict then warns.
"""

import sys

import numpy as np

from tests.support.operating_model import World, simulate
from tests.support.stocks import real_stock
from xlfish.methods import stam
from xlfish.methods.population.diagnostics import judge_rho
from xlfish.methods.stam import diagnostics
from xlfish.methods.stam.bootstrapping import CONVENTIONS
from xlfish.methods.stam.second_opinion import judge, second_fit
from xlfish.methods.stam.simulate import PAPER_SETTINGS, observe
from xlfish.report import XlfishError

SIMULATIONS, QUANTITIES = 1000, ("biomass", "fbar", "recruits")
STOCKS, REPLICATES = 100, 300
WORLDS = {
    "STAM's own assumptions": World(),
    "a50 rises by 1 year": World(drift=1),
    "a50 rises by 2 years": World(drift=2),
    "a50 falls by 2 years": World(drift=-2),
    "survey year effects": World(shared=0.5),
    "year effects that persist": World(shared=0.5, persistence=0.5),
}


def well_specified():
    truth, random = stam.fit(real_stock("cod"), PAPER_SETTINGS), np.random.RandomState(2026)
    true = np.array([truth.summary[name][-1] for name in QUANTITIES])
    limits, failed = {convention: [] for convention in CONVENTIONS}, 0
    for _ in range(SIMULATIONS):
        fit = stam.fit(observe(truth.model, truth.parameters, random), PAPER_SETTINGS)
        for convention in CONVENTIONS:
            result = stam.bootstrap(fit, 1000, random.randint(2**31 - 1), convention)
            limits[convention].append([result.intervals[name][-1] for name in QUANTITIES])
            failed += result.failed
    print(f"last year's {', '.join(QUANTITIES)}; {failed} replicates failed")
    for convention, rows in limits.items():
        lower95, lower50, _, upper50, upper95 = np.transpose(rows, (2, 0, 1))
        for level, lower, upper in ((95, lower95, upper95), (50, lower50, upper50)):
            print(
                convention,
                f"{level}%:",
                *(f"{share:.1%}" for share in ((lower <= true) & (true <= upper)).mean(axis=0)),
            )


def trial(world, seed):
    """Whether the last SSB and mean F are covered; then whether the fit's checks, and each of Run all's, fail."""
    stock, settings, truth = simulate(world, seed)
    fit = stam.fit(stock, settings)
    limits = stam.bootstrap(fit, REPLICATES, seed + 1).intervals
    rho = diagnostics.mohn(fit, diagnostics.retrospective(fit, 5))
    try:
        agrees = judge(fit, second_fit(fit)).passed
    except XlfishError:
        agrees = False
    passed = [all(check.passed for check in fit.checks), judge_rho(stock, rho, "").passed, agrees]
    covered = [limits[name][-1, 0] <= value <= limits[name][-1, -1] for name, value in truth.items()]
    return [*covered, *np.logical_not(passed)], fit.summary["ssb"][-1] / truth["ssb"]


def misspecified():
    for title, world in WORLDS.items():
        rows, ratios = zip(*(trial(world, seed) for seed in range(STOCKS)), strict=True)
        ssb, fbar, *failed = np.transpose(rows)
        warned, missed = np.any(failed, axis=0), ~(ssb & fbar)
        print(
            f"{title}: SSB is covered in {ssb.mean():.0%}, mean F in {fbar.mean():.0%}. The verdict warns in "
            f"{warned.mean():.0%} (the fit, Retrospective, Second opinion: {np.mean(failed, axis=1)}), and in "
            f"{warned[missed].sum()} of the {missed.sum()} that miss either. The largest error of SSB with no "
            f"warning is a factor of {np.exp(np.abs(np.log(ratios))[~warned].max(initial=0)):.2f}.",
            flush=True,
        )


if sys.argv[1:] == ["misspecified"]:
    misspecified()
else:
    well_specified()
