"""The market model at the paper's size beside JAGS: effective samples a CPU second, one thread each.

Usage: python -m tests.benchmarks.market_speed [ITERATIONS [FORM ...]], with FORM direct, contrast or poisson.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks import market_peer
from xlfish.methods import market
from xlfish.methods.market.sampler.diagnostics import diagnose
from xlfish.methods.market.simulate import cod_like

WARM_UP = 150

diagnose(np.random.default_rng(1).random(100), 1)  # pays for the imports, as JAGS is not charged for its own
iterations, forms = int(sys.argv[1]) if sys.argv[1:] else 1000, sys.argv[2:] or ["direct", "contrast"]
fishery, _ = cod_like(1, **market_peer.PAPER_SIZE)
runs = []


def ours():
    """All of a fit: screening, warm-up, sampling, and every cell's summaries and diagnostics."""
    start = time.process_time()
    fit = market.fit(fishery, market.Settings(seed=len(runs)), workers=1)
    seconds, ess = time.process_time() - start, fit.catch.ess[fit.catch.domains.by == "total"]
    print(
        f"xlfish: {seconds:.1f} s, {fit.sampling.draws} draws, ESS lowest {ess.min():.0f}, median {np.median(ess):.0f}"
    )
    runs.append((seconds, ess.min(), np.median(ess)))
    return fit.catch.totals


peers = {}
with tempfile.TemporaryDirectory() as scratch:
    market_peer.write(fishery, Path(scratch))
    totals = ours()
    for form in forms:
        stages, draws = market_peer.run(Path(scratch), form, WARM_UP, iterations)
        ess = diagnose(draws, 1)[0]
        gap = np.abs(draws.mean(axis=-1) - totals.mean(axis=-1)) / totals.std(axis=-1)
        if gap.max() > 0.5:
            raise RuntimeError(f"{form}: the peer's totals are {gap.max():.1f} SDs from ours")
        peers[form] = stages, ess.min(), np.median(ess)
        spent = ", ".join(f"{stage} {seconds:.0f} s" for stage, seconds in stages.items())
        print(f"JAGS {form}: {spent}; ESS lowest {ess.min():.0f}, median {np.median(ess):.0f}; gap {gap.max():.2f} SD")
        ours()

# JAGS is charged for sampling and raising only, as if its compiling and warm-up were free.
seconds, *effective = np.sum(runs, axis=0)
for at, which in enumerate(("lowest", "median")):
    rate = effective[at] / seconds
    theirs = max(ess[at] / (stages["sampling"] + stages["raising"]) for stages, *ess in peers.values())
    print(f"{which} ESS of the totals a second: {rate:.0f}, JAGS {theirs:.2f}, {rate / theirs:.0f} times as many")
