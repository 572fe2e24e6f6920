"""The split of the catch into landings and discards, for a stock whose data have it. No fit uses it."""

from typing import NamedTuple

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Rows
from xlfish.kit.running.fixed_tables import Numbers
from xlfish.kit.running.reader import Reader
from xlfish.methods import Floats
from xlfish.methods.population.stock import Stock
from xlfish.report import listing

TOO_HEAVY = 1.05  # times the catch's weight, which rounding cannot explain


def has_discards(fractions: Rows) -> bool:
    """From the rows of the table of landed fractions."""
    return any(isinstance(cell, float | int) and cell < 1 for row in fractions[1:] for cell in row[1:])


def landed_mass(fraction: Floats, weight: Floats, catch_weight: Floats) -> Floats:
    """The kg landed for each fish caught. Landed fish with no weight of their own have that of the catch."""
    return np.asarray(fraction * np.where(weight > 0, weight, catch_weight))


class Split(NamedTuple):
    """Catch years by ages."""

    landed: Floats  # kg for each fish caught; NaN where the fraction is not given
    caught: Floats

    def recent_share(self, years: int) -> Floats:
        """Of the catch's weight at each age, over the last years that give it. With none, all is landed."""
        is_known = ~np.isnan(self.landed)
        counts = is_known & (np.cumsum(is_known[::-1], axis=0)[::-1] <= years)
        landed, caught = (np.where(counts, one, 0).sum(axis=0) for one in self)
        return np.asarray(np.minimum(np.divide(landed, caught, out=np.ones_like(caught), where=caught > 0), 1))


def read_split(reader: Reader, tables: tuple[Table, Table], stock: Stock) -> Split | None:
    """None if no fish was discarded. What is odd in the last catch year, on which advice rests, is warned of."""
    if not reader.source.has(tables[0]) or not has_discards(reader.source.grid(tables[0]).rows):
        return None
    keys, ages = [(year,) for year in stock.years[: len(stock.catch)].tolist()], stock.ages.tolist()
    fraction, weight = (Numbers.of(reader.table(table), keys, ages) for table in tables)
    caught = stock.catch_weight[: len(keys)]
    split, last = (
        Split(landed_mass(fraction.values, weight.values, caught), caught),
        int(np.flatnonzero(~stock.closed)[-1]),
    )
    if (lacking := np.isnan(split.landed[last]) & (stock.catch[last] > 0)).any():
        text = (
            f"{tables[0].name} is blank in {keys[last][0]} at age {listing(stock.ages[lacking].tolist())}. The advice "
            "takes the last years that have it; with none, all of that age counts as landed."
        )
        reader.report.warn(text, fraction.place(last, int(np.argmax(lacking))))
    if (heavy := (split.landed[last] > TOO_HEAVY * caught[last]) & (stock.catch[last] > 0)).any():
        text = "By this weight more was landed than was caught, so the advice has no discards at this age. Is it in kg?"
        reader.report.warn(text, weight.place(last, int(np.argmax(heavy))))
    return split
