"""Weight at length, W = a L^b, for grams from centimetres."""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.report import XlfishError

FEWEST_WEIGHED = 3
FEWEST_FOR_A_YEAR = 30  # weighed fish, for a relation that is to weigh the whole of a year's catch
PLAUSIBLE_POWER = (2.3, 3.7)


@dataclass(frozen=True)
class Relations:
    years: Integers
    a: Floats
    b: Floats
    pooled: Integers  # the years that have the relation of all years together

    def grams(self, year: Floats, length: Floats) -> Floats:
        at = np.searchsorted(self.years, year)
        return np.asarray(self.a[at] * length ** self.b[at])


def length_weight(length: Floats, weight: Floats, number: Floats | None = None) -> tuple[float, float]:
    """a and b by least squares on the logarithms, with no correction for the way back."""
    number = np.ones(len(length)) if number is None else number
    if not len(length) == len(weight) == len(number):
        raise XlfishError("The lengths, weights and numbers must be equally many.")
    if not all(np.all((values > 0) & np.isfinite(values)) for values in (length, weight, number)):
        raise XlfishError("Every length, weight and number must be above zero.")
    if not can_be_fitted(length, number):
        raise XlfishError(f"A length-weight fit needs {FEWEST_WEIGHED} fish or more, of at least two lengths.")
    b, log_a = np.polyfit(np.log(length), np.log(weight), 1, w=np.sqrt(number))
    return float(np.exp(log_a)), float(b)


def can_be_fitted(length: Floats, number: Floats) -> bool:
    return bool(number.sum() >= FEWEST_WEIGHED and len(np.unique(length)) > 1)


def given_relations(years: Integers, a: float, b: float) -> Relations:
    return Relations(years, np.full(len(years), a), np.full(len(years), b), years[:0])


def fit_relations(years: Integers, year: Floats, length: Floats, weight: Floats, number: Floats) -> Relations | None:
    """From sampled fish: each year's own if it has enough of them, else that of all. None with too few for that."""
    weighed = weight > 0
    if not can_be_fitted(length[weighed], number[weighed]):
        return None
    fits, pooled = [], []
    for one in years.tolist():
        rows = weighed & (year == one)
        if number[rows].sum() < FEWEST_FOR_A_YEAR or not can_be_fitted(length[rows], number[rows]):
            rows = weighed
            pooled.append(one)
        fits.append(length_weight(length[rows], weight[rows], number[rows]))
    a, b = np.array(fits).T
    return Relations(years, a, b, np.array(pooled, dtype=np.int64))
