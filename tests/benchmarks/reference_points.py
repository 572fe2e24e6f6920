"""CPU time beside the prototype's, the memory of a large stock, and the distance from EqSim over many seeds.

Set OPENBLAS_NUM_THREADS=1. The prototype is looked for beside the data.
"""

import runpy
import sys

import numpy as np

from tests.benchmarks.timing import cpu, in_turns, process
from tests.support import eqsim
from tests.support.stocks import DATA
from xlfish.methods.advice.ices_points import Settings, ices_points

LARGE = """
from dataclasses import replace
import numpy as np
from tests.support.eqsim import invented
from xlfish.methods.advice.ices_points import Settings, ices_points
recent, classes = invented(spawns_late=True)
rows = np.minimum(np.arange(60), 7)
recent = replace(recent, **{name: table[rows] for name, table in vars(recent).items() if np.ndim(table)})
ices_points(recent, classes, {"blim": classes.ssb.min()}, Settings(simulations=%d))
"""
THEIRS = {"fmsy": "fmsy", "fmsy_lower": "fmsy_lower", "fmsy_upper": "fmsy_upper", "fp05": "fp05_rule"}


def beside_prototype(stock, prototype):
    settings, (recent, classes) = eqsim.reference(stock)["settings"], eqsim.inputs(stock)
    data, count = prototype["load"](eqsim.path(f"{stock}.csv"), *settings["fbar_ages"]), len(classes.ssb)

    def theirs():
        random = np.random.default_rng(1)
        curves = prototype["fit"](data, random.multinomial(count, np.ones(count) / count, 1000))
        grid = settings["f_grid"]["step"] * np.arange(41)
        prototype["points"](data, curves, prototype["draw"](random, 1000), grid, settings["blim"])

    times = in_turns(
        3,
        ours=lambda: cpu(lambda: ices_points(recent, classes, {"blim": settings["blim"]})),
        theirs=lambda: cpu(theirs),
    )
    print(f"{stock}: {times['ours']:.2f} s, {times['ours'] / times['theirs']:.2f} of the prototype's")


def over_seeds(stock, seeds=10):
    found = eqsim.reference(stock)
    expected = {name: found["three_curves"]["eqsim_mean"][theirs] for name, theirs in THEIRS.items()}
    expected["flim"] = found["segmented_at_blim"]["eqsim_mean"]["flim"]
    given = {"blim": found["settings"]["blim"]}
    runs = [ices_points(*eqsim.inputs(stock), given, Settings(seed=seed + 1)).points for seed in range(seeds)]
    worst = {name: max(abs(run[name].value - value) for run in runs) for name, value in expected.items()}
    print(f"{stock}, furthest from EqSim in {seeds} seeds:", *(f"{name} {gap:.3f}" for name, gap in worst.items()))


# First, as a child's peak memory counts that of its parent.
for simulations in (1000, 5000):
    seconds, peak = process(sys.executable, "-c", LARGE % simulations)
    print(f"60 ages, {simulations:,} simulations: {seconds:.1f} s, {peak:.0f} MB")
for stock in eqsim.STOCKS:
    beside_prototype(stock, runpy.run_path(str(DATA.parent / "prototypes" / "eqsim.py")))
    over_seeds(stock)
