"""The model of size at age, by which unaged fish inform the ages, and of weight at length.

size = a_j + b_j x + bend(x) + sigma_fish spread(x) e,  the size being ln length or ln weight
ln weight = c_j + d_j ln length + sigma_weight e,  with c_j and d_j varying as a_j and b_j do

A straight line would do for raising. But here it sets the ages of most fish, so it may bend and its spread may change.
"""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.market.data.measures import fitted_line
from xlfish.methods.market.model.fish import UNAGED, Classes, Fish, line_sums
from xlfish.methods.market.model.population import Ages

SCALES = {"weight": 1.0, "length": 1 / 3}  # of the next two priors
BEND_SD = 1.0  # of the change in slope over a unit of ln age
GROWTH_EFFECT_SD = 0.5
TREND_SD = 0.5  # of ln spread, on x and on x^2
RARE = 0.025  # of the aged fish, at each end of the ages
CONDITION_EFFECT_SD = 0.15
CLASSES = ((16, 2000), (4, 2000), (2, 10_000), (1.5, 0))  # in an SD of size at age; and the most, or the next are tried


@dataclass(frozen=True)
class Rows:
    """Rows of like fish."""

    boat: Integers
    age: Integers  # as read: an index in the model's ages, or UNAGED
    log_length: Floats  # over the usual length; NaN where missing
    log_weight: Floats
    count: Floats


@dataclass(frozen=True)
class Relation:
    """Where weight at length comes from."""

    usual_length: float  # cm
    line: Floats  # the given ln kg at the usual length, and slope; zeros if there is none
    given: Flags  # the cells that the line serves


@dataclass(frozen=True)
class Sizes:
    by: str  # length or weight
    stratified: bool  # if not, the few unaged fish join the paper's model, with no bends, trends or unknown q(a | k)
    singles: Fish  # the aged fish, and those whose length is known only by their weight
    log_weight: Floats  # of the latter; NaN for the other singles
    classes: Classes
    spread: float  # the SD of the aged fish's sizes about their ages' means
    bends: Floats  # ages by columns, whose effects have standard normal priors
    trends: Floats  # the same, of ln spread
    relation: Relation | None  # if by length
    weighed: Floats | None  # each boat's sums for weight on length, if that is fitted

    @property
    def effect_sd(self) -> float:
        return GROWTH_EFFECT_SD * SCALES[self.by]


def sized(
    rows: Rows, boat_cell: Integers, ages: Ages, stratified: bool, relation: Relation | None
) -> tuple[Fish, Sizes | None]:
    """The aged fish; and the model of sizes, unless they are all the fish and go by weight."""
    size, latent, weighed = rows.log_weight, np.zeros(len(rows.boat), dtype=bool), None
    if relation is not None:
        size, latent, weighed = _lengths(rows, boat_cell, relation)

    def one_by_one(chosen: Flags) -> tuple[Fish, Integers]:
        row = np.repeat(np.flatnonzero(chosen), rows.count[chosen].astype(np.int64))
        return Fish(boat_cell, rows.boat[row], rows.age[row], size[row]), row

    aged = rows.age != UNAGED
    fish, _ = one_by_one(aged)
    if relation is None and aged.all():
        return fish, None
    singles, row = one_by_one(aged | latent)
    by, rest, spread = "weight" if relation is None else "length", ~aged & ~latent, _spread(fish)
    for in_an_sd, most in CLASSES:
        classes = Classes.of(rows.boat[rest], size[rest], rows.count[rest], spread / in_an_sd)
        if len(classes.count) <= most:
            break
    bends, trends = _bases(ages, np.bincount(fish.age, minlength=len(ages.values)) / len(fish.age))
    if not stratified:
        bends, trends = bends[:, :0], trends[:, :0]
    log_weight = np.where(latent, rows.log_weight, np.nan)[row]
    return fish, Sizes(
        by, stratified, singles, log_weight, classes, spread, SCALES[by] * bends, trends, relation, weighed
    )


def _lengths(rows: Rows, boat_cell: Integers, relation: Relation) -> tuple[Floats, Flags, Floats | None]:
    """A fish that was only weighed gets the length of its weight: for good by a given line, else as a start."""
    given, only_weighed = relation.given[boat_cell[rows.boat]], np.isnan(rows.log_length) & ~np.isnan(rows.log_weight)
    fitted, sums = fitted_line(rows.log_length, rows.log_weight, rows.count), None
    if fitted is None or relation.given.all():
        fitted = relation.line
    else:
        both = ~np.isnan(rows.log_length + rows.log_weight)
        x, y = rows.log_length[both], rows.log_weight[both]
        sums = line_sums(rows.boat[both], x, y, len(boat_cell), rows.count[both])
    intercept, slope = np.where(given, relation.line[:, None], fitted[:, None])
    return np.where(only_weighed, (rows.log_weight - intercept) / slope, rows.log_length), only_weighed & ~given, sums


def _spread(fish: Fish) -> float:
    known = ~np.isnan(fish.size)
    age, size = np.unique(fish.age[known], return_inverse=True)[1], fish.size[known]
    means = np.bincount(age, size) / np.bincount(age)
    return max(0.01, float(np.sqrt(((size - means[age]) ** 2).sum() / max(1, len(size) - len(means)))))


def _bases(ages: Ages, share: Floats) -> tuple[Floats, Floats]:
    """The slope takes a random walk over the ages. Its part that a line would fit is taken out, as is a constant."""
    x = ages.centred_log
    hinges = BEND_SD * np.maximum(x[:, None] - x[1:-1], 0) * np.sqrt((x[2:] - x[:-2]) / 2)
    line, root = np.column_stack([np.ones_like(x), x]), np.sqrt(share + 1e-6)[:, None]
    bends = hinges - line @ np.linalg.pinv(root * line) @ (root * hinges)
    # Beyond the common ages the spread stays level: carried on, it would now and then give a rare age any weight.
    common = np.clip(x, *x[np.searchsorted(np.cumsum(share), [RARE, 1 - RARE])])
    powers = TREND_SD * (common - share @ common)[:, None] ** np.array([1, 2])
    return bends, powers - share @ powers
