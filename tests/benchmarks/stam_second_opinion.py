"""How often Second opinion fails on stocks that keep STAM's assumptions, and what the verdict says of real ones."""

import sys
from contextlib import suppress
from functools import partial

import numpy as np

from tests.support.operating_model import World, simulate
from tests.support.simulated import elaborate_stock, irregular_stock, random_stock
from tests.support.stocks import imported_stock, real_stock
from xlfish.methods import stam
from xlfish.methods.population.diagnostics import judge_rho
from xlfish.methods.stam import diagnostics
from xlfish.methods.stam.reweighting import reweight
from xlfish.methods.stam.second_opinion import judge, second_fit
from xlfish.methods.stam.simulate import PAPER_SETTINGS, observe
from xlfish.report import XlfishError

SIMULATIONS = int(sys.argv[1]) if len(sys.argv) > 1 else 25
LOWESTOFT = ("lowestoft/faroe_cod", "lowestoft/north_sea_cod", "lowestoft/north_sea_plaice")
REAL = ("cod", "cod_1955_2013", *LOWESTOFT, "asap", "us_herring")
cod = stam.fit(real_stock("cod"), PAPER_SETTINGS)
DESIGNS = {
    "the cod fit": lambda seed: (observe(cod.model, cod.parameters, np.random.RandomState(seed)), PAPER_SETTINGS),
    "random shapes": random_stock,
    "random shapes, twice the noise": partial(random_stock, noise=2),
    "periods and indices of biomass": elaborate_stock,
    "closures and plus groups": irregular_stock,
    "20 years, 8 ages": partial(simulate, World()),
    "the same, twice the noise": partial(simulate, World(noise=2)),
    "the same, F 0.15": partial(simulate, World(f=0.15)),
    "40 years, 10 ages": partial(simulate, World(40, 10)),
    "15 years, 4 ages": partial(simulate, World(15, 4)),
    "10 years, 6 ages": partial(simulate, World(10, 6)),
    "the last, twice the noise": partial(simulate, World(10, 6, noise=2)),
}


def fails(fit):
    try:
        return not judge(fit, second_fit(fit)).passed
    except XlfishError:
        return True


for name in REAL:
    first = stam.fit(*imported_stock(name))
    for title, fit in (("as imported", first), ("after Reweight", reweight(first))):
        second, rho = second_fit(fit), diagnostics.mohn(fit, diagnostics.retrospective(fit, 5))
        failed = [
            one.name for one in (*fit.checks, judge_rho(fit.stock, rho, ""), judge(fit, second)) if not one.passed
        ]
        ssb = (f"{one.summary['ssb'][-1]:,.0f}" for one in (fit, second))
        print(
            f"{name} {title}: SSB {' against '.join(ssb)}; rho {rho['ssb']:+.2f}, {rho['fbar']:+.2f}; failed {failed}"
        )

for title, design in DESIGNS.items():
    fits = [fit for seed in range(SIMULATIONS) if (fit := stam.fit(*design(seed)[:2])).converged]
    before, after = [fails(fit) for fit in fits], []
    for fit in fits:
        with suppress(XlfishError):  # Reweight may refuse
            after.append(fails(reweight(fit)))
    print(f"{title}: {sum(before)} of {len(before)} fail; after Reweight, {sum(after)} of {len(after)}", flush=True)
