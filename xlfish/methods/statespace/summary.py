"""The quantities by which a stock is judged, year by year."""

from statistics import NormalDist

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.percentiles import LEVELS
from xlfish.methods.statespace.model import Model
from xlfish.methods.statespace.sums import Sums, add_up

QUANTITIES = ("recruits", "biomass", "ssb", "fbar", "yield", "tsb")
# SAM's 95% limits are 2 standard errors away, not 1.96.
ERRORS_AWAY = np.array([2 * NormalDist().inv_cdf(level) / NormalDist().inv_cdf(0.975) for level in LEVELS.values()])


@np.errstate(divide="ignore")
def summarise(model: Model, mode: Floats, covariance: Floats | None = None) -> tuple[dict[str, Floats], ...]:
    """The values and, given each year's covariance of the states, the standard errors of their logarithms.

    As in STAM, biomass is by the catch weights, and yield covers the catch years only. TSB is by the stock weights.
    """
    states, ages, year = model.states, model.stock.ages, np.arange(len(model.stock.years))
    measures = {
        "recruits": ("abundance", ages == ages[0]),
        "biomass": ("catch biomass", ages >= (model.settings.biomass_age or 0)),
        "tsb": ("biomass", True),
    }
    rows = np.arange(len(QUANTITIES) * len(year)).reshape(-1, len(year))
    parts = []
    for row, name in zip(rows, QUANTITIES, strict=True):
        measure, counted = measures.get(name, (name, True))
        parts.append(states.total(measure, row, year, counted))
    sums = Sums(parts, rows.size, states.size)
    summed = sums.at(mode)
    tables = [np.exp(summed.value).reshape(rows.shape)]
    if covariance is not None:
        first, size = sums.row // len(year) * (states.size + 1), len(rows) * (states.size + 1)
        slopes = add_up(first + sums.n, summed.share, size) + add_up(first + sums.f, summed.share * summed.phi1, size)
        slopes = slopes.reshape(len(rows), -1)[:, :-1].reshape(*rows.shape, -1).transpose(1, 0, 2)
        tables.append(np.sqrt((slopes @ covariance * slopes).sum(axis=2)).T)
    ends = {"yield": len(model.stock.catch)}
    return tuple({name: row[: ends.get(name)] for name, row in zip(QUANTITIES, one, strict=True)} for one in tables)


def limits(values: Floats, errors: Floats) -> Floats:
    """Years by LEVELS."""
    return np.asarray(values[:, None] * np.exp(errors[:, None] * ERRORS_AWAY))
