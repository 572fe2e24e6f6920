"""One Markov chain of the whole model. It can be pickled, so any process can carry it on."""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.market.model.quadrature import RULES
from xlfish.methods.market.model.structure import EFFECT_SD, Model, Posterior
from xlfish.methods.market.sampler.growth import Growth
from xlfish.methods.market.sampler.misreading import draw_true_ages
from xlfish.methods.market.sampler.proportions import Proportions
from xlfish.methods.market.sampler.weights import Weights
from xlfish.methods.memory import reuse_freed_memory

SWEEPS = 3  # between draws, which are then nearly independent
MANY_BOATS, MANY_FISH = 500, 40  # with as many, and fish a boat, one overrelaxed sweep does as well


@dataclass
class Chain:
    random: np.random.Generator
    sweeps: int
    counts: Floats  # of the fish at their true ages, as are the sums
    sums: Floats
    proportions: Proportions
    weights: Weights
    growth: Growth | None
    steps: int = 0

    @classmethod
    def start(cls, model: Model, seed: np.random.SeedSequence, sweeps: int | None = None) -> "Chain":
        random, fish = np.random.default_rng(seed), model.fish
        growth = Growth.start(model, model.sizes, random) if model.sizes else None
        counts = growth.counts if growth else fish.counts(model.ages, fish.age)
        proportions = Proportions.start(model, counts, random)
        weights = growth.weights if growth else Weights(model, fish.boat_cell, EFFECT_SD, random.uniform(0.1, 0.5, 3))
        is_large = counts.shape[1] >= MANY_BOATS and counts.sum() >= MANY_FISH * counts.shape[1]
        sweeps = sweeps or (1 if is_large else SWEEPS)
        return cls(random, sweeps, counts, fish.sums(model.ages, fish.age), proportions, weights, growth)

    def advance(self, model: Model, steps: int) -> Posterior:
        """Take `steps` steps, and return the draws of those that came after the warm-up."""
        reuse_freed_memory()
        draws = [self._state(0)[:0]]
        for _ in range(steps):
            self._step(model)
            if self.steps > model.warm_up:
                draws.append(self._state(int(self.random.integers(RULES))))
        return Posterior.joined(draws)

    def _state(self, rule: int) -> Posterior:
        proportions, weights, growth = self.proportions, self.weights, self.growth
        condition = growth.condition if growth else None
        sigmas = (
            proportions.sigma_boat,
            proportions.sigma_area,
            *weights.sigmas,
            *(condition.sigmas if condition else ()),
        )
        return Posterior(
            np.array([proportions.effects]),
            np.array([weights.effects]),
            np.array([sigmas]),
            np.array([rule]),
            np.array([growth.curves]) if growth else None,
            np.array([condition.effects]) if condition else None,
        )

    def _step(self, model: Model) -> None:
        proportions, weights, random = self.proportions, self.weights, self.random
        learning = self.steps < model.warm_up
        self.steps += 1
        if self.growth and model.sizes:
            # A few unaged fish hold nothing back, so they are allotted only once.
            for at, sweeps in enumerate([1] * self.sweeps if model.sizes.stratified else [self.sweeps]):
                proportions.step(self.counts, learning, random, sweeps)
                self.growth.step(random, thorough=at == 0 and (self.sweeps > 1 or self.steps % 2 == 1))
                self.growth.allot(proportions.logits, random, self.growth.shift(proportions, learning, random))
                self.counts = self.growth.counts
            return
        proportions.step(self.counts, learning, random, self.sweeps)
        weights.step(self.sums, random)
        if model.misreading is not None:
            age = draw_true_ages(model, model.misreading, proportions.logits, weights.lines, weights.sigmas[0], random)
            self.counts, self.sums = model.fish.counts(model.ages, age), model.fish.sums(model.ages, age)
