"""Which F to simulate: a grid that suits the stock, and few runs beyond it to find where a risk is reached."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.advice.eqsim import Simulation
from xlfish.methods.advice.fishery import HIGHEST_F
from xlfish.methods.advice.yield_curve import RANGE, OverF

GRID_POINTS = 41
ROUND_STEPS = np.outer([1e-4, 1e-3, 1e-2], [1, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5]).ravel()
ROUGH_SIMULATIONS, ROUGH_F = 100, np.geomspace(0.003, HIGHEST_F, 32)
CELLS_AT_ONCE = 100_000  # so that a step's arithmetic stays in the CPU's cache
WIDENING = 1.04  # from one F to the next, past the grid


@dataclass(frozen=True)
class Search:
    simulation: Simulation
    blim: float
    count: Callable[[int], None]  # is told of each so many F that are done
    trigger: float = 0.0

    def over(self, f: Floats) -> OverF:
        cells, parts = len(self.simulation.recent.selectivity) * len(self.simulation.curves.a), []
        for some in np.array_split(f, min(-(-len(f) * cells // CELLS_AT_ONCE), len(f))):
            catch, ssb = (one.reshape(len(some), -1) for one in self.simulation.run(some, self.trigger))
            quantiles = [_quantile(catch, 0.5), _quantile(ssb, 0.5), _quantile(ssb, 0.05)]
            parts.append([some, *quantiles, (ssb <= self.blim).mean(axis=1)])
            self.count(len(some))
        return OverF(*np.hstack(parts))

    def grid(self) -> Floats:
        """Round steps from 0 to four times Fmsy, or past its range, as a rough run finds them."""
        rough = replace(self, simulation=self.simulation.first(ROUGH_SIMULATIONS), count=lambda _: None).over(ROUGH_F)
        best = ROUGH_F[np.argmax(rough.catch)]
        upper = ROUGH_F[rough.catch >= RANGE * rough.catch.max()][-1]
        step = min(max(4 * best, 1.6 * upper), HIGHEST_F) / (GRID_POINTS - 1)
        return np.arange(GRID_POINTS, dtype=np.float64) * float(ROUND_STEPS[np.searchsorted(ROUND_STEPS, 0.999 * step)])

    def around(self, level: float, grid: Floats, first: Floats) -> OverF:
        """The F in `first`, and more by halving, until two neighbours have the level of risk between them."""
        further = np.geomspace(grid[-1], HIGHEST_F, 1 + int(np.ceil(np.log(HIGHEST_F / grid[-1]) / np.log(WIDENING))))
        rungs, found = np.union1d(grid, further[1:]), self.over(first)
        while True:
            low = found.f[found.risk < level].max(initial=-np.inf)
            between = rungs[(rungs > low) & (rungs < found.f[found.f > low].min(initial=np.inf))]
            if not len(between):
                return found
            found = found.joined(self.over(between[[len(between) // 2]]))


def _quantile(values: Floats, share: float) -> Floats:
    """Of each row, interpolated as by np.quantile, which takes several times as long. It reorders the rows."""
    below, part = divmod(share * (values.shape[1] - 1), 1)
    values.partition(at := int(below))
    return np.asarray((1 - part) * values[:, at] + part * values[:, at + 1 :].min(axis=1))
