"""What a table of catches says besides its numbers. Tables are years by ages, NaN where missing."""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

import numpy as np

from xlfish.methods import Flags, Floats, Integers

NEGLIGIBLE = 0.01  # of a year's tonnes
SHORTEST_ERA = 3  # years
WORTH_POOLING = np.log(1.2)  # older ages that add less than this to an age cannot be told from its noise
WHOLES = {1: 0.025, 100: 2.5, 1000: 4}  # what proportions sum to, and by how much rounding may miss it
PLAIN_EXCESS = np.log(1.4)  # of the oldest age's catch, over what the decline before it allows
FEWEST_DECLINES = 5


def common_whole(row_sums: Iterable[float]) -> int | None:
    """What nearly all rows sum to, if they are proportions at age and not numbers."""
    sums = [total for total in row_sums if total]
    for whole, slack in WHOLES.items():
        if len(sums) > 2 and sum(abs(total - whole) < slack for total in sums) >= 0.9 * len(sums):
            return whole
    return None


def whole_of(table: Floats) -> int | None:
    """The same for a table. One age alone has no proportions."""
    return common_whole(np.nansum(table, axis=1).tolist()) if (table > 0).any(axis=0).sum() > 1 else None


def reported_as_none(catch: Floats) -> Flags:
    """By year: zero at most ages, and above zero at none. A few zeros among blanks are ages that are never caught."""
    return np.asarray((2 * (catch == 0).sum(axis=1) > catch.shape[1]) & ~(catch > 0).any(axis=1))


def closed_years(catch: Floats, landings: Floats) -> Flags:
    """The catch or the landings say that nothing was caught, and the other does not deny it."""
    has_some = (catch > 0).any(axis=1) | (landings > 0)
    return np.asarray((reported_as_none(catch) | (landings == 0)) & ~has_some)


def above_plus_age(ages: Integers, plus_ages: Floats) -> Flags:
    """The cells whose fish are counted at a younger age. `plus_ages` has one a year, NaN where there is none."""
    return ages > plus_ages[:, None]


def tonnes_caught(catch: Floats, weight: Floats, ages: Integers, plus_ages: Floats) -> Floats:
    """Catch times weight, summed by year. NaN where there is none, or where the sum would fall short of the catch.

    It would if a cell is missing, unless such ages are a negligible part of every year's catch.
    """
    pooled = above_plus_age(ages, plus_ages)
    weight = _with_group_weights(catch, weight, pooled)
    tonnes = np.where(pooled | (catch == 0), 0, catch * weight)
    total = np.nansum(tonnes, axis=1)
    known = np.where(total > 0, total, np.nan)
    largest_share = np.nan_to_num(tonnes / known[:, None]).max(axis=0)
    is_short = np.isnan(tonnes) @ largest_share > NEGLIGIBLE
    is_short |= (np.isnan(weight) & (catch > 0) & (largest_share == 0)).any(axis=1)
    return np.where(is_short, np.nan, known)


def _with_group_weights(catch: Floats, weight: Floats, pooled: Flags) -> Floats:
    """Where a plus group's ages each have a weight, it gets their mean by the numbers caught in the other years."""
    weight, numbers = weight.copy(), np.nansum(catch[~pooled.any(axis=1)], axis=0)
    for year in np.flatnonzero((pooled[:, 1:] & (np.abs(np.diff(weight)) > 0)).any(axis=1) & ~pooled[:, 0]):
        plus = int(np.argmax(pooled[year])) - 1
        counted = numbers[plus:] * ~np.isnan(weight[year, plus:])
        weight[year, plus] = np.nansum(counted * weight[year, plus:]) / (counted.sum() or np.nan)
    return weight


class Era(NamedTuple):
    """Years on end in which the catch stops at one age, though older fish matter in other years."""

    years: Integers  # their rows
    last: int  # that age's column
    is_plus_group: bool  # the catch there is too large for one age


def short_eras(catch: Floats) -> list[Era]:
    """Years with no catch at all neither count nor end an era."""
    caught = catch > 0
    ends = catch.shape[1] - 1 - np.argmax(caught[:, ::-1], axis=1)
    eras = []
    for last, rows in groupby(np.flatnonzero(caught.any(axis=1)).tolist(), ends.tolist().__getitem__):
        years, longer = np.array(list(rows)), np.flatnonzero(caught[:, last] & (ends > last))
        if len(years) < SHORTEST_ERA or not len(longer) or not last:
            continue
        older = float(np.log(np.nansum(catch[longer, last:], axis=1) / catch[longer, last]).mean())
        is_plus_group = _is_too_large(catch, years, longer, last, older)
        # Zeros after an age of the usual size are just that: no older fish were caught.
        if older > WORTH_POOLING and (is_plus_group or np.isnan(catch[years, last + 1 :]).all()):
            eras.append(Era(years, last, is_plus_group))
    return eras


def excess_at_last_age(catch: Floats) -> float | None:
    """How many times too large the last column is to be one age, if it plainly is.

    A cohort's catch falls into its last age about as it fell into the age before, or faster while selectivity still
    rises. With a yearly survival s, a plus group is 1 / (1 - s) times as large as that.
    """
    logs = np.log(np.where(catch > 0, catch, np.nan))[:, -3:]
    declines = logs[1:, 1:] - logs[:-1, :-1]
    declines = declines[~np.isnan(declines).any(axis=1)]
    # Where the last age is often missed, the years that do have it are those in which it is large.
    if catch.shape[1] < 3 or len(declines) < max(FEWEST_DECLINES, 0.6 * (catch > 0).any(axis=1).sum()):
        return None
    excess, survival = declines[:, 1] - declines[:, 0], np.exp(declines[:, 0].mean())
    error = excess.std(ddof=1) / np.sqrt(len(excess))
    as_sum = -np.log(1 - min(survival, 0.7))
    return float(np.exp(excess.mean())) if excess.mean() > max(PLAIN_EXCESS, as_sum / 2, 2.5 * error) else None


def _is_too_large(catch: Floats, years: Integers, longer: Integers, last: int, older: float) -> bool:
    """By the catch at that age over its cohort's a year before, which a strong year class leaves as it is."""
    logs = np.log(np.where(catch > 0, catch, np.nan))
    ratios = np.append(np.nan, logs[1:, last] - logs[:-1, last - 1])
    own, usual = (some[~np.isnan(some)] for some in (ratios[years], ratios[longer]))
    if min(len(own), len(usual)) < 2:
        return False
    variance = (own.var() * len(own) + usual.var() * len(usual)) / (len(own) + len(usual) - 2)
    error = np.sqrt(variance * (1 / len(own) + 1 / len(usual)))
    return bool(own.mean() - usual.mean() > max(older / 2, 2 * error))
