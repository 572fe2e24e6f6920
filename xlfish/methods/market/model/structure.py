"""The market model's design and data, in the form that the sampler takes.

counts_j ~ Multinomial(softmax(gamma_j)),  gamma_jk ~ N(mu_ck, sigma_boat^2)
mu_ck = alpha_k + year + season + gear + area
ln weight ~ N(a_j + b_j x, sigma_fish^2),  a_j ~ N(A_c, sigma_intercept^2),  b_j ~ N(B_c, sigma_slope^2)
A_c, B_c = constant + year + season + gear

`sizes` adds what unaged fish and lengths need.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.market.data.domains import Placed
from xlfish.methods.market.data.groups import AgeGroups
from xlfish.methods.market.data.measures import Measures, given_line, measures_of
from xlfish.methods.market.data.settings import Settings
from xlfish.methods.market.data.tables import FACTORS, AgeError, Cells, Market
from xlfish.methods.market.model import bases
from xlfish.methods.market.model.fish import UNAGED, Fish
from xlfish.methods.market.model.population import SIGMAS, Ages, AtLength, Population
from xlfish.methods.market.model.sizes import Relation, Rows, Sizes, sized

ALPHA_SD, LINE_SD, EFFECT_SD = 5.0, 10.0, 2.0  # of the normal priors
AGE_0_OFFSET = 0.5
DECONVOLUTION_STEPS = 100


@dataclass(frozen=True)
class Posterior:
    """Every array has a row a draw."""

    age_effects: Floats  # by groups by the design's columns
    weight_effects: Floats  # by intercept and slope, by the fixed columns
    sigmas: Floats  # by SIGMAS
    rule: Integers  # the quadrature rule that raises it
    curves: Floats | None = None  # by bend, spread and q(a | k), by ages
    condition: Floats | None = None  # the effects on weight at length, whose three sigmas follow the others

    def __len__(self) -> int:
        return len(self.sigmas)

    def __getitem__(self, draws: slice | Integers) -> "Posterior":
        columns: list[Any] = [None if column is None else column[draws] for column in vars(self).values()]
        return Posterior(*columns)

    @classmethod
    def joined(cls, parts: list["Posterior"]) -> "Posterior":
        of_parts = zip(*(vars(part).values() for part in parts), strict=True)
        columns: list[Any] = [None if column[0] is None else np.concatenate(column) for column in of_parts]
        return cls(*columns)


@dataclass(frozen=True)
class Model:
    cells: Cells
    landed: Floats  # kg a cell
    listed: Flags  # the cells that the landings have a row for
    design: Floats  # cells by columns: the constant, year, season and gear, then area
    fixed: int  # the columns before those of area
    ages: Ages
    fish: Fish  # those with an age
    misreading: Floats | None  # true ages by read ages
    sizes: Sizes | None = None
    warm_up: int = 50  # steps of a chain

    @property
    def relation(self) -> Relation | None:
        return self.sizes.relation if self.sizes else None

    def prior_precision(self, constant_sd: float, effect_sd: float = EFFECT_SD) -> Floats:
        """Of the fixed columns."""
        return np.array([constant_sd**-2] + [effect_sd**-2] * (self.fixed - 1))

    def population(self, posterior: Posterior, cells: Integers, design: Floats | None = None) -> Population:
        """In those cells. `design` is their rows of the design as columns, if that is at hand."""
        design = self.design[cells].T if design is None else design
        lines, at_length = posterior.weight_effects @ design[: self.fixed], None
        if relation := self.relation:
            given, sigmas = relation.given[cells], np.zeros((len(posterior), 3))
            weight_lines = np.broadcast_to(relation.line[:, None], lines.shape)
            if posterior.condition is not None:
                weight_lines = np.where(given, weight_lines, posterior.condition @ design[: self.fixed])
                sigmas = posterior.sigmas[:, len(SIGMAS) :]
            at_length = AtLength(weight_lines, sigmas, ~given)
        logits = posterior.age_effects @ design
        return Population(self.ages, logits, lines, posterior.sigmas[:, : len(SIGMAS)], posterior.curves, at_length)

    @property
    def sized_cells(self) -> Integers:
        """Those with a fish that has both age and size."""
        return np.unique(self.fish.boat_cell[self.fish.boat[~np.isnan(self.fish.size)]])

    @property
    def on_prior(self) -> Flags:
        """Cells with landings whose year, season and gear effects no combination of sampled cells determines."""
        return undetermined(self.design[:, : self.fixed], self.sized_cells) & (self.landed > 0)


def undetermined(design: Floats, sampled: Integers) -> Flags:
    """The rows that are no combination of the `sampled` rows."""
    rows = design[np.unique(sampled)]
    return np.asarray(np.abs(design - design @ np.linalg.pinv(rows, rcond=1e-9) @ rows).max(axis=1) > 1e-6)


def build(market: Market, placed: Placed, settings: Settings, measures: Measures | None = None) -> Model:
    """From a market that has passed screening."""
    measures = measures or measures_of(market.samples, settings)
    used = measures.count > 0
    boats, boat = np.unique(placed.fish_boat[used], return_inverse=True)
    age, count, boat_cell = market.samples.age[used], measures.count[used], placed.boat_cell[boats]
    aged = ~np.isnan(age)
    read = np.repeat(age[aged].astype(np.int64), count[aged].astype(np.int64))
    ages, misreading = _ages(read, settings.groups, market.age_error, settings.age_offset)

    fixed, area = [np.ones((len(placed.cells), 1))], []
    for factor in (factor for factor in FACTORS if factor in settings.factors):
        levels, level = np.unique(getattr(placed.cells, factor), return_inverse=True)
        if factor == "area":
            area.append(bases.spatial(bases.adjacency(levels.tolist(), market.neighbours))[level])
        else:
            fixed.append(bases.zero_sum(len(levels))[level])
    columns = sum(block.shape[1] for block in fixed)
    design = np.hstack(fixed + area)

    log_length, log_weight, relation = np.log(measures.length[used]), np.log(market.samples.weight[used]), None
    if measures.by == "length":
        centre, line, given = (
            float(np.nansum(count * log_length) / count[~np.isnan(log_length)].sum()),
            np.zeros(2),
            np.zeros(len(design), dtype=bool),
        )
        if settings.weight_at_length:
            line, weighed = given_line(settings.weight_at_length), np.unique(boat[~np.isnan(log_length + log_weight)])
            line[0] += line[1] * centre
            given = undetermined(design[:, :columns], boat_cell[weighed]) if len(weighed) > 1 else ~given
        log_length, relation = log_length - centre, Relation(float(np.exp(centre)), line, given)
    rows = Rows(boat, np.where(aged, np.searchsorted(ages.values, age), UNAGED), log_length, log_weight, count)
    fish, sizes = sized(rows, boat_cell, ages, measures.stratified, relation)
    return Model(placed.cells, placed.landed, placed.listed, design, columns, ages, fish, misreading, sizes)


def _ages(
    read: Integers, groups: AgeGroups, error: AgeError | None, offset: float | None
) -> tuple[Ages, Floats | None]:
    """The ages that fish may truly have, and the chance that each is read as each."""
    values = np.unique(read)
    if error is not None:
        values = np.union1d(values, error.ages[error.probability[:, np.isin(error.ages, values)].any(axis=1)])
    values = np.union1d(values, np.delete(groups.nominal_ages, groups.of(values))).astype(np.int64)
    number, misreading = np.bincount(np.searchsorted(values, read), minlength=len(values)).astype(float), None
    if error is not None:
        misreading = np.eye(len(values))  # an age that only stands for an empty group is not in the matrix
        _, here, there = np.intersect1d(values, error.ages, return_indices=True)
        chances = error.probability / error.probability.sum(axis=1, keepdims=True)
        misreading[np.ix_(here, here)] = chances[np.ix_(there, there)]
        number = _deconvolved(number, misreading)
    group = groups.of(values)
    number = np.maximum(number, 1e-9)  # so that the ages of a group with no fish share it equally
    if offset is None:
        offset = AGE_0_OFFSET if values[0] == 0 else 0.0
    return Ages(values, group, number / np.bincount(group, number)[group], offset), misreading


def _deconvolved(read: Floats, misreading: Floats) -> Floats:
    """The numbers at true age that best explain the numbers at read age, by EM."""
    seen, true = read > 0, np.ones(len(read))
    for _ in range(DECONVOLUTION_STEPS):
        true = true * (misreading[:, seen] @ (read[seen] / (true @ misreading[:, seen])))
    return true
