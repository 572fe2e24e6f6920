"""The market model's time against the number of boats, and its memory and wall time with worker processes."""

import sys
from functools import partial

from tests.benchmarks.market_peer import PAPER_SIZE
from tests.benchmarks.timing import cpu, with_children
from xlfish.methods import market
from xlfish.methods.market.simulate import aged_by_class, cod_like, counted_at_length

CLICK = (
    "from xlfish.methods import market; from xlfish.methods.market.simulate import cod_like; "
    "market.fit(cod_like(1, **{size})[0], workers={workers})"
)


for workers in (1, 2, 4):
    seconds, peak = with_children(sys.executable, "-c", CLICK.format(size=PAPER_SIZE, workers=workers))
    print(f"{workers} workers: {seconds:.1f} s on the clock, peak {peak:.0f} MB in all processes")

market.fit(cod_like(1)[0], workers=1)  # pays for the imports
for boats in (375, 750, 1500, 3000, 6000):
    fishery, _ = cod_like(1, **PAPER_SIZE | {"boats": boats})
    seconds = cpu(partial(market.fit, fishery, market.Settings(most_draws=1000), workers=1))
    print(f"{boats} boats, 1,000 draws: {seconds:.1f} CPU s")

by_class = counted_at_length(aged_by_class(cod_like(1, **PAPER_SIZE, length_class=1)[0], 1, 2.5))
print(f"20 of each 100 fish aged: {cpu(partial(market.fit, by_class, workers=1)):.1f} CPU s")
