"""Age-length and age-weight keys: the ages of unaged fish, shared out as those of the aged in their size class."""

from collections.abc import Sequence

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.market.data.groups import AgeGroups
from xlfish.methods.market.data.measures import Measures

WEIGHT_CLASS = 0.1  # of ln weight
NARROWEST_CM = 0.5


def size_classes(measures: Measures, size: Floats) -> Floats:
    """For sizes in cm or kg: the widest of the recorded classes of length, or classes of weight 10% wide."""
    if measures.by == "weight":
        return np.floor(np.log(size) / WEIGHT_CLASS)
    return np.asarray(np.floor(size / np.nanmax(measures.width, initial=NARROWEST_CM) + 1e-9))


def keyed(
    age: Floats, size_class: Floats, count: Floats, groups: AgeGroups, boat: Integers, pools: Sequence[Integers]
) -> tuple[Floats, Floats]:
    """The fish of each row by age group, and how many of them were aged by another key than the first.

    `pools` number each row's stratum, then ever wider ones. A class with no aged fish takes the next pool's key, and
    at last that of its nearest class. Fish that are still without an age are left at zero.
    """
    aged, sized = ~np.isnan(age), ~np.isnan(size_class) & (count > 0)
    shares, borrowed = np.zeros((len(age), len(groups))), np.zeros(len(age))
    shares[aged, groups.of(age[aged])] = 1
    known, waiting = np.flatnonzero(aged & sized), np.flatnonzero(~aged & sized)
    if len(known) and len(waiting):
        span = 2 * np.ptp(size_class[sized]) + 2  # so that the nearest key is never another pool's
        weight = count[known] * _standing_for(boat * span + size_class, count, known, waiting, span / 2 - 1)
        for at, (pool, reach) in enumerate([*((pool, 0) for pool in pools), (pools[-1], span / 2 - 1)]):
            place = pool * span + size_class
            places, row = np.unique(place[known], return_inverse=True)
            key = np.zeros((len(places), len(groups)))
            np.add.at(key, (row, groups.of(age[known])), weight)
            nearest, found = _nearest(places, place[waiting], reach)
            shares[waiting[found]] = (key / key.sum(axis=1, keepdims=True))[nearest[found]]
            borrowed[waiting[found]] = at > 0
            waiting = waiting[~found]
    return shares * count[:, None], borrowed * count


def _standing_for(place: Floats, count: Floats, known: Integers, waiting: Integers, reach: float) -> Floats:
    """The fish of its boat that each aged fish stands for: itself, and its share of the unaged nearest in size.

    With a quota for each class of each boat, a plain key would give a boat with one such fish the say of a boat with
    fifty, and so overstate the youngest and oldest ages.
    """
    places, row = np.unique(place[known], return_inverse=True)
    nearest, found = _nearest(places, place[waiting], reach)
    return np.asarray(1 + np.bincount(nearest, count[waiting] * found, len(places)) / np.bincount(row, count[known]))[
        row
    ]


def _nearest(places: Floats, place: Floats, reach: float) -> tuple[Integers, Flags]:
    nearest = np.searchsorted((places[1:] + places[:-1]) / 2, place)
    return nearest, np.abs(places[nearest] - place) <= reach


def totals(by_row: Floats, stratum: Integers, strata: int) -> Floats:
    """From rows by groups to strata by groups."""
    return np.array([np.bincount(stratum, column, strata) for column in by_row.T], dtype=float).T
