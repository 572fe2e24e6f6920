"""CPU time beside the prototype's, its growth with the years, and the memory that a large stock takes.

Set OPENBLAS_NUM_THREADS=1. The prototype is looked for beside the data.
"""

import sys

from tests.benchmarks.timing import cpu, in_turns, process
from tests.support import sam
from tests.support.stocks import DATA
from xlfish.methods import statespace
from xlfish.methods.statespace.simulate import drifting

LARGE = """
from xlfish.methods import statespace
from xlfish.methods.advice.outlook import Assumptions
from xlfish.methods.statespace.simulate import drifting
made = drifting(1, years=100, ages=25, surveys=6)
fit = statespace.fit(made.stock, made.settings)
assert fit.converged
statespace.one_step_ahead(fit), statespace.retrospective(fit), statespace.outlook_of(fit, Assumptions(), 1000)
"""


def beside_prototype(case):
    import diagnostics
    from check_reference import read_cfg
    from statespace import Model, fit

    stock = sam.stock_of(case)
    settings, data, keys = sam.settings_of(case, stock), sam.data_of(case), read_cfg(sam.path(f"{case}_model.cfg"))
    ours, model = statespace.fit(stock, settings), Model(data, keys)
    theirs = fit(model)
    times = in_turns(
        7,
        fit=lambda: cpu(lambda: statespace.fit(stock, settings)),
        prototype=lambda: cpu(lambda: fit(Model(data, keys))),
    )
    line = f"{case:30} fit {times['fit'] * 1000:4.0f} ms, {times['fit'] / times['prototype']:.2f} of the prototype's"
    if "variants" not in case:
        times = in_turns(
            3,
            retro=lambda: cpu(lambda: statespace.retrospective(ours, 5, "paper")),
            prototype=lambda: cpu(lambda: diagnostics.retro(model, theirs)),
        )
        line += f"; retro {times['retro'] * 1000:4.0f} ms, {times['retro'] / times['prototype']:.2f}"
    print(line)


def of_years(years):
    stocks = [drifting(seed, years, ages=10) for seed in range(5)]
    return in_turns(3, fit=lambda: cpu(lambda: [statespace.fit(one.stock, one.settings) for one in stocks]))["fit"] / 5


# First, as a child's peak memory counts that of its parent.
print(
    "100 years, 25 ages, 6 surveys: fit, residuals, retro, draws: {:.1f} s, {:.0f} MB".format(
        *process(sys.executable, "-c", "import os; os.environ['OPENBLAS_NUM_THREADS'] = '1'" + LARGE)
    )
)
sys.path.append(str(DATA.parent / "prototypes" / "statespace"))
for case in sam.CASES:
    beside_prototype(case)
for years in (25, 50, 100, 150):
    print(f"{years} years: {of_years(years) * 1000:.0f} ms")
