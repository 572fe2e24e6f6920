"""A move of the effects that carries every boat along, with the ages of the size classes summed out.

Ages allotted to unaged fish repeat the parameters that they were drawn from, and then hold those in place. This move
does not see them. It takes all that boats share at once, since more fish of an age and a bend in growth look alike.
"""

import math
from dataclasses import dataclass

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.market.model.fish import ROUNDING_VARIANCE, UNAGED
from xlfish.methods.market.model.sizes import Sizes
from xlfish.methods.market.model.structure import ALPHA_SD, LINE_SD, Model
from xlfish.methods.market.sampler.allotting import Odds, SizeAtAge
from xlfish.methods.market.sampler.steps import accepted

MOST_PARAMETERS = 1500  # beyond which their curvature costs more than the move gains
ACCEPTED, LEARNING_RATE = 0.5, 0.2
TRIES = 2
RETUNE_AT = (0, 4, 12, 30)  # lessons


@dataclass(frozen=True)
class Shared:
    """What is moved, and with it the boats' logits and lines."""

    age_effects: Floats  # groups by the fixed columns
    size_effects: Floats  # intercept and slope, by the same
    bends: Floats
    trends: Floats
    log_sigma: Floats  # of sigma_fish: one value
    logits: Floats
    lines: Floats

    @property
    def parts(self) -> tuple[Floats, ...]:
        return self.age_effects, self.size_effects, self.bends, self.trends, self.log_sigma

    def moved(self, change: Floats, columns: Floats) -> "Shared":
        pieces = np.split(change, np.cumsum([part.size for part in self.parts[:-1]]))
        changes = [piece.reshape(part.shape) for piece, part in zip(pieces, self.parts, strict=True)]
        age, size, bends, trends, sigma = (part + piece for part, piece in zip(self.parts, changes, strict=True))
        boats = self.logits + changes[0] @ columns, self.lines + changes[1] @ columns
        return Shared(age, size, bends, trends, sigma, *boats)


class Shifting:
    """The curvature and the step size are learnt in the warm-up and then held."""

    def __init__(self, model: Model, sizes: Sizes) -> None:
        self._sizes, self._x, self._group = sizes, model.ages.centred_log, model.ages.group
        self._members = model.ages.members
        self._design = model.design[model.fish.boat_cell, : model.fixed]
        self._columns = np.ascontiguousarray(self._design.T)
        self._of_classes = (self._design[sizes.classes.boat] * sizes.classes.count[:, None]).astype(np.float32)
        self._count = sizes.classes.count.astype(np.float32)
        self._unaged = np.bincount(sizes.classes.boat, sizes.classes.count, len(self._design))
        priors = model.prior_precision(ALPHA_SD), model.prior_precision(LINE_SD, sizes.effect_sd)
        curves = np.ones(sizes.bends.shape[1] + sizes.trends.shape[1])
        self._precision = np.concatenate([*[priors[0]] * len(self._members), priors[1], priors[1], curves, [0]])
        self._whiten, self._step, self._lessons = np.empty(0), 0.5, 0

    @property
    def pays(self) -> bool:
        return len(self._precision) <= MOST_PARAMETERS and len(self._sizes.classes.boat) > 0

    def at_age(self, shared: Shared, share: Floats) -> SizeAtAge:
        sd = np.exp(shared.log_sigma + self._sizes.trends @ shared.trends)
        log_prior = shared.logits[self._group] + np.log(np.maximum(share, 1e-300))[:, None]
        return SizeAtAge(log_prior, shared.lines, self._x, self._sizes.bends @ shared.bends, sd)

    @np.errstate(over="ignore", invalid="ignore", divide="ignore")  # a wild proposal is simply refused
    def move(
        self, shared: Shared, share: Floats, singles: Floats, learning: bool, random: np.random.Generator
    ) -> tuple[Shared, Odds]:
        """Newton-Langevin steps, given the tally of the singles. Also returns the chances of the classes' ages."""
        density, slope, chances = self._log_density(shared, share, singles)
        for _ in range(TRIES):
            step = min(1.0, self._step * (0.5 + random.random()))
            spread, forward = math.sqrt(step * (2 - step)), random.standard_normal(len(self._precision))
            move = step * (self._whiten @ slope) + spread * forward
            proposed = shared.moved(move @ self._whiten, self._columns)
            there = self._log_density(proposed, share, singles)
            backward = (move + step * (self._whiten @ there[1])) / spread
            if taken := accepted(there[0] - density + float(forward @ forward - backward @ backward) / 2, random):
                shared, (density, slope, chances) = proposed, there
            if learning:
                self._step = min(2.0, self._step * math.exp(LEARNING_RATE * (taken - ACCEPTED)))
        return shared, chances

    def _log_density(self, shared: Shared, share: Floats, singles: Floats) -> tuple[float, Floats, Odds]:
        """With its gradient, which is that of the complete data at the expected ages; and the chances of those."""
        classes, at_age, (counted, fish, y, yy) = self._sizes.classes, self.at_age(shared, share), singles
        scaled = at_age.scaled(classes.boat, classes.size)
        chances, peak = at_age.odds_of(classes.boat, scaled * scaled)
        total = chances.sum(axis=0)
        chances *= 1 / total
        pull, sd = chances * scaled, at_age.sd[:, None]
        scaled *= pull
        number = chances @ self._of_classes

        mean = at_age.lines[0] + self._x[:, None] * at_age.lines[1] + at_age.bend[:, None]
        residual, sized = y - mean * fish, fish.sum(axis=1)
        squares = (yy.sum(axis=1) - np.vecdot(mean, y + residual) + ROUNDING_VARIANCE * sized) / at_age.sd**2
        odds, everyone = np.exp(shared.logits), counted.sum(axis=0) + self._unaged
        summed = odds.sum(axis=0)
        values, sigma = np.concatenate([part.ravel() for part in shared.parts]), float(np.exp(shared.log_sigma[0]))
        density = (
            (np.log(total) + peak).astype(float) @ classes.count
            + np.vdot(counted, at_age.log_prior)
            - everyone @ np.log(summed)
            - sized @ np.log(at_age.sd)
            - (squares.sum() + self._precision @ values**2 + sigma**2) / 2
            + shared.log_sigma[0]
        )
        by_group = self._members @ (number + counted @ self._design) - odds * (everyone / summed) @ self._design
        by_mean = np.sqrt(2) * (pull @ self._of_classes) / sd + residual @ self._design / sd**2
        by_sd = 2 * (scaled @ self._count) - number[:, 0] + squares - sized
        slopes = (
            by_group.ravel(),
            by_mean.sum(axis=0),
            self._x @ by_mean,
            by_mean[:, 0] @ self._sizes.bends,
            by_sd @ self._sizes.trends,
            [by_sd.sum() + 1 - sigma**2],
        )
        return float(density), np.concatenate(slopes) - self._precision * values, chances

    def learn(self, shared: Shared, share: Floats, age: Integers, size: Floats) -> None:
        """The curvature as the sum of the squares of the fish's scores. `age` and `size` are the singles'."""
        self._lessons += 1
        if self._lessons - 1 not in RETUNE_AT:
            return
        singles, classes, at_age = self._sizes.singles, self._sizes.classes, self.at_age(shared, share)
        boat, size = np.append(singles.boat, classes.boat), np.append(size, classes.size)
        age, count = np.append(age, np.full(len(classes.boat), UNAGED)), np.append(np.ones(len(age)), classes.count)
        odds = np.exp(shared.logits - shared.logits.max(axis=0))
        proportions = odds / odds.sum(axis=0)

        # The 1 keeps steps short for an age that is absent somewhere, where the scores miss the curvature.
        curvature, by_cell = np.diag(self._precision + 1), len(self._members) + 2
        rest = np.ones(len(curvature) - by_cell * len(self._columns))
        score_of = np.repeat(np.arange(by_cell + len(rest)), [len(self._columns)] * by_cell + [1] * len(rest))
        rows, row = np.unique(self._design, axis=0, return_inverse=True)
        order = np.argsort(of_fish := row.ravel()[boat], kind="stable")
        for values, at in zip(rows, np.split(order, np.cumsum(np.bincount(of_fish))[:-1]), strict=True):
            scores = self._scores(at_age, proportions, boat[at], age[at], size[at])
            times = np.append(np.tile(values, by_cell), rest)
            curvature += ((scores * count[at]) @ scores.T)[score_of][:, score_of] * np.outer(times, times)
        self._whiten = np.linalg.inv(np.linalg.cholesky(curvature))

    def _scores(self, at_age: SizeAtAge, proportions: Floats, boat: Integers, age: Integers, size: Floats) -> Floats:
        """A column a fish: for its boat's logits and line, the bends, the trends and ln sigma_fish."""
        odds, z, ones = at_age.odds(boat, size), np.sqrt(2) * at_age.scaled(boat, size), np.ones_like(self._x)
        chances = np.where(age == UNAGED, odds / odds.sum(axis=0), np.arange(len(ones))[:, None] == age)
        of_mean = np.vstack([ones, self._x, self._sizes.bends.T]) / at_age.sd
        of_sd = np.vstack([self._sizes.trends.T, ones])
        by_group = self._members @ chances - proportions[:, boat]
        scores: Floats = np.vstack([by_group, of_mean @ (chances * z), of_sd @ (chances * (z * z - 1))])
        return np.nan_to_num(scores)
