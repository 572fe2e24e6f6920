"""The sampler of size at age, of weight at length, and of the ages and lengths that are not known."""

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.market.model.fish import ROUNDING_VARIANCE, UNAGED, line_sums
from xlfish.methods.market.model.population import choose
from xlfish.methods.market.model.sizes import CONDITION_EFFECT_SD, SCALES, Sizes
from xlfish.methods.market.model.structure import EFFECT_SD, Model
from xlfish.methods.market.sampler.allotting import Allotting, Odds, SizeAtAge, tally
from xlfish.methods.market.sampler.proportions import Proportions
from xlfish.methods.market.sampler.shifting import Shared, Shifting
from xlfish.methods.market.sampler.steps import draw_normal, slice_step
from xlfish.methods.market.sampler.weights import Weights

SHARE_PRIOR = 0.5  # of the Dirichlet on q(a | k)
FIRST_STEPS = 5  # on the aged fish alone


class Growth:
    """One chain's state."""

    def __init__(self, model: Model, sizes: Sizes, weights: Weights, condition: Weights | None) -> None:
        self.weights, self.condition = weights, condition
        ages, singles = model.ages, sizes.singles
        self._sizes, self._x, self._group = sizes, ages.centred_log, ages.group
        self._members = ages.members
        self._shape = len(ages.values), len(singles.boat_cell)
        self._allotting, self._shifting = Allotting(sizes.classes), Shifting(model, sizes)
        self._bends, self._trends = np.zeros(sizes.bends.shape[1]), np.zeros(sizes.trends.shape[1])
        self._share, self._age, self._size = ages.share, singles.age.copy(), singles.size.copy()

        self._latent = np.flatnonzero(~np.isnan(sizes.log_weight))
        self._weighed_boats = _weighed_boats(sizes)
        is_open = np.full(len(singles.age), model.misreading is not None) | ~np.isnan(sizes.log_weight)
        self._open, self._settled = np.flatnonzero(is_open), self._tally(np.flatnonzero(~is_open))
        misreading = np.eye(self._shape[0]) if model.misreading is None else model.misreading
        reading = np.column_stack([misreading, np.ones(len(misreading))])  # the last is for UNAGED
        self._log_reading = np.log(np.maximum(reading, 1e-300)).astype(np.float32)[:, singles.age[is_open]]
        self._log_reading[self._log_reading < -600] = -np.inf
        self._sums = self._of_singles = self._tally(np.flatnonzero(singles.age != UNAGED))

    @classmethod
    def start(cls, model: Model, sizes: Sizes, random: np.random.Generator) -> "Growth":
        boat_cell, scale, condition = model.fish.boat_cell, SCALES[sizes.by], None
        effect_sd = sizes.effect_sd if sizes.stratified else EFFECT_SD
        weights = Weights(model, boat_cell, effect_sd, scale * random.uniform(0.1, 0.5, 3))
        if sizes.weighed is not None:
            cells = boat_cell[_weighed_boats(sizes)]
            condition = Weights(model, cells, CONDITION_EFFECT_SD, random.uniform(0.05, 0.2, 3))
        growth = cls(model, sizes, weights, condition)
        for _ in range(FIRST_STEPS):
            growth.step(random)
        pooled = growth.counts.sum(axis=1, keepdims=True) + 0.5
        growth.allot(np.log(growth.counts + 10 * pooled / pooled.sum()), random)
        return growth

    @property
    def counts(self) -> Floats:
        """Groups by boats."""
        return np.asarray(self._members @ self._sums[0])

    @property
    def curves(self) -> Floats:
        """The bend, the spread and q(a | k), by ages."""
        return np.array([self._sizes.bends @ self._bends, np.exp(self._sizes.trends @ self._trends), self._share])

    def at_age(self, logits: Floats) -> SizeAtAge:
        return self._shifting.at_age(self._shared(np.empty(0), logits), self._share)

    def _shared(self, age_effects: Floats, logits: Floats) -> Shared:
        weights = self.weights
        log_sigma = np.log(weights.sigmas[:1])
        return Shared(age_effects, weights.effects, self._bends, self._trends, log_sigma, logits, weights.lines)

    def shift(self, proportions: Proportions, learning: bool, random: np.random.Generator) -> Odds | None:
        """The classes must be allotted straight after, and this returns the odds for that."""
        if not (self._sizes.stratified and self._shifting.pays):
            return None
        shared, weights = self._shared(proportions.effects[:, : proportions.fixed], proportions.logits), self.weights
        if learning:
            self._shifting.learn(shared, self._share, self._age, self._size)
        shared, odds = self._shifting.move(shared, self._share, self._of_singles, learning, random)
        proportions.shift(shared.age_effects, shared.logits)
        weights.effects, weights.lines, self._bends, self._trends = (
            shared.size_effects,
            shared.lines,
            shared.bends,
            shared.trends,
        )
        weights.sigmas = np.append(np.exp(shared.log_sigma), weights.sigmas[1:])
        return odds

    def allot(self, logits: Floats, random: np.random.Generator, odds: Odds | None = None) -> None:
        """The unknown ages and lengths, given the parameters."""
        at_age, boat, classes = self.at_age(logits), self._sizes.singles.boat, self._sizes.classes
        if len(rows := self._open):
            self._age[rows] = choose(at_age.odds(boat[rows], self._size[rows], self._log_reading), random)
            if self.condition is not None and len(self._latent):
                self._draw_lengths(at_age, self.condition, random)
            self._of_singles = self._settled + self._tally(rows)
        self._sums = self._of_singles.copy()
        if len(classes.boat):
            odds = at_age.odds(classes.boat, classes.size) if odds is None else odds
            drawn = self._allotting.draw(odds, self._shape[1], random)
            self._sums[0] += drawn[0]
            self._sums[1:] += drawn

    def step(self, random: np.random.Generator, thorough: bool = True) -> None:
        """The parameters, given every fish's age and size. The steps that are seldom needed are `thorough`."""
        sizes, x, (bend, spread, _) = self._sizes, self._x, self.curves
        _, fish, y, yy = self._sums
        weight = spread**-2 * x ** np.arange(3)[:, None]  # each fish counts by its precision
        straight = y - bend[:, None] * fish
        squares = yy - bend[:, None] * (y + straight) + ROUNDING_VARIANCE * fish
        self.weights.step(
            np.vstack([weight @ fish, weight[:2] @ straight, weight[0] @ squares]), random, fish.sum(), thorough
        )
        if sizes.stratified:
            self._draw_curves(spread, random)
        if self.condition is not None and sizes.weighed is not None and (thorough or len(self._latent)):
            rows, sums = self._latent, sizes.weighed
            if len(rows):
                sums = sums + line_sums(sizes.singles.boat[rows], self._size[rows], sizes.log_weight[rows], len(sums.T))
            self.condition.step(sums[:, self._weighed_boats], random, thorough=thorough)

    def _draw_curves(self, spread: Floats, random: np.random.Generator) -> None:
        sizes, (counted, fish, y, yy), variance = self._sizes, self._sums, self.weights.sigmas[0] ** 2
        line = self.weights.lines[0] + self._x[:, None] * self.weights.lines[1]
        residual, number = y - line * fish, fish.sum(axis=1)
        total, squares = residual.sum(axis=1), yy.sum(axis=1) - np.vecdot(line, y + residual)
        if len(self._bends):
            weighted = sizes.bends.T / (variance * spread**2)
            precision, shift = (weighted * number) @ sizes.bends + np.eye(len(weighted)), (weighted @ total)[:, None]
            self._bends = draw_normal(precision, shift, random)[:, 0]
        bend = sizes.bends @ self._bends
        squares = (squares - bend * (2 * total - bend * number) + ROUNDING_VARIANCE * number) / (2 * variance)
        for at, column in enumerate(sizes.trends.T):
            others = squares * np.exp(-2 * (sizes.trends @ self._trends - column * self._trends[at]))

            def log_density(value: float, column: Floats = column, others: Floats = others) -> float:
                return float(-value * (number @ column + value / 2) - others @ np.exp(-2 * value * column))

            self._trends[at] = slice_step(log_density, self._trends[at], random)
        share = random.standard_gamma(counted.sum(axis=1) + SHARE_PRIOR)
        self._share = share / (self._members @ share)[self._group]

    def _draw_lengths(self, at_age: SizeAtAge, condition: Weights, random: np.random.Generator) -> None:
        rows = self._latent
        age, boat = self._age[rows], self._sizes.singles.boat[rows]
        intercept, slope = condition.lines[:, np.searchsorted(self._weighed_boats, boat)]
        by_age, by_weight = at_age.sd[age] ** -2, slope / condition.sigmas[0] ** 2
        expected = at_age.lines[0, boat] + at_age.lines[1, boat] * self._x[age] + at_age.bend[age]
        precision = by_age + by_weight * slope
        shift = by_age * expected + by_weight * (self._sizes.log_weight[rows] - intercept)
        self._size[rows] = (shift + np.sqrt(precision) * random.standard_normal(len(rows))) / precision

    def _tally(self, rows: Integers) -> Floats:
        """Of some singles: their number, then the tally of those with a size."""
        boat, sized = self._sizes.singles.boat, rows[~np.isnan(self._size[rows])]
        counted = np.bincount(self._age[rows] * self._shape[1] + boat[rows], minlength=np.prod(self._shape))
        of_sized = tally(self._age[sized], boat[sized], self._size[sized], self._shape)
        return np.concatenate([counted.reshape(1, *self._shape), of_sized])


def _weighed_boats(sizes: Sizes) -> Integers:
    with_lengths = np.flatnonzero([] if sizes.weighed is None else sizes.weighed[0])
    return np.union1d(with_lengths, sizes.singles.boat[~np.isnan(sizes.log_weight)])
