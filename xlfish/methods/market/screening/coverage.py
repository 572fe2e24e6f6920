"""The coverage table: samples set against landings, before anything is fitted."""

from dataclasses import dataclass, field

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.market.data.domains import Domains, domains_of
from xlfish.methods.market.data.tables import Locate, Market, by_index
from xlfish.methods.market.screening.samples import screen
from xlfish.report import Report


@dataclass(frozen=True)
class Coverage:
    """A value a domain, in the order of a fit's catch."""

    domains: Domains
    landed: Floats  # kg; NaN where the landings have no row
    unsampled: Floats  # kg, of that, landed in cells with no aged fish
    boats: Integers
    fish: Integers
    aged: Integers
    weighed: Integers  # of the aged
    landed_share: Floats  # of the year's; NaN if it has none
    boat_share: Floats
    measured: Integers = field(default_factory=lambda: np.zeros(0, dtype=np.int64))  # fish with a length


@np.errstate(invalid="ignore")
def coverage(market: Market, *, report: Report | None = None, locate: Locate = by_index) -> Coverage:
    placed = screen(market, report or Report(), locate)
    domains, members = domains_of(placed.cells)

    def tally(cell: Integers, counts: Floats | None = None) -> Integers:
        return members.total(np.bincount(cell, counts, len(placed.cells)).astype(float)).astype(np.int64)

    samples, cell = market.samples, placed.boat_cell[placed.fish_boat]
    with_age = samples.counts * ~np.isnan(samples.age)
    boats, aged = tally(placed.boat_cell), tally(cell, with_age)
    landed = np.where(tally(placed.landings_cell) > 0, members.total(placed.landed), np.nan)
    totals = np.flatnonzero(domains.by == "total")
    year = totals[np.searchsorted(domains.year[totals], domains.year)]
    return Coverage(
        domains,
        landed,
        unsampled=members.total(placed.landed * (aged[-len(placed.cells) :] == 0)),
        boats=boats,
        fish=tally(cell, samples.counts),
        aged=aged,
        weighed=tally(cell, with_age * ~np.isnan(samples.weight)),
        measured=tally(cell, samples.counts * ~np.isnan(samples.lengths)),
        landed_share=landed / landed[year],
        boat_share=boats / boats[year],
    )
