"""The sampler of the model for proportions at age."""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.market.model.structure import ALPHA_SD, Model
from xlfish.methods.market.sampler.effects import draw_sigma_area, draw_unseen
from xlfish.methods.market.sampler.interweaving import Interweaving
from xlfish.methods.market.sampler.logits import draw_logits, draw_rates
from xlfish.methods.market.sampler.steps import draw_normal, draw_sd, relaxed, standardised

RELAXATION = -0.7  # the correlation between one draw's deviates and the next's


@dataclass
class Proportions:
    """One chain's state. Tables are groups by boats, and the effects groups by the design's columns."""

    design: Floats  # boats by columns
    columns: Floats  # its transpose
    gram: Floats
    fixed: int
    precision: Floats  # of the effects' priors
    sigma_boat: float
    sigma_area: float
    logits: Floats
    effects: Floats
    mean: Floats  # of the logits, given the effects
    interweaving: Interweaving

    @classmethod
    def start(cls, model: Model, counts: Floats, random: np.random.Generator) -> "Proportions":
        """Chains start apart, so that R-hat can tell whether they have met."""
        design = model.design[model.fish.boat_cell]
        columns = np.ascontiguousarray(design.T)
        gram, precision = columns @ design, np.ones(len(columns))
        precision[: model.fixed] = model.prior_precision(ALPHA_SD)
        boat, area = random.uniform(0.3, 1.2, 2).tolist()
        logits = np.log(counts + 0.5) + random.normal(0, 0.3, counts.shape)
        logits -= logits.mean(axis=0)
        effects = draw_normal(gram + np.diag(precision), (logits @ design).T, random).T
        moves = Interweaving(design, counts, boat, precision, model.fixed)
        return cls(design, columns, gram, model.fixed, precision, boat, area, logits, effects, effects @ columns, moves)

    @np.errstate(over="ignore", invalid="ignore", divide="ignore")  # a wild proposal is simply refused
    def step(self, counts: Floats, learning: bool, random: np.random.Generator, sweeps: int = 3) -> None:
        """A lone sweep is overrelaxed, which leaves the draws about as independent as three plain ones."""
        for sweep in range(sweeps):
            self.logits = draw_logits(self.logits, self.mean, self.sigma_boat, counts, random)
            # sigma_area is dear to draw, and mixes well.
            self._given_logits(sweep == 0, RELAXATION if sweeps == 1 else 0, random)
            self._interweave(counts, learning, sweeps == 1, random)

    def shift(self, fixed_effects: Floats, logits: Floats) -> None:
        """Take up a move that was made elsewhere."""
        self.effects[:, : self.fixed], self.logits = fixed_effects, logits
        self.mean = self.effects @ self.columns

    def _given_logits(self, with_sigma_area: bool, relaxation: float, random: np.random.Generator) -> None:
        """Only contrasts between groups enter; what the groups share is integrated out, then drawn afresh."""
        groups, boats = self.logits.shape
        deviation = self.logits - self.mean
        deviation -= deviation.mean(axis=0)
        self.sigma_boat = draw_sd(self.sigma_boat, float(np.vdot(deviation, deviation)), boats * (groups - 1), random)
        information, score = self.gram / self.sigma_boat**2, self.logits @ self.design / self.sigma_boat**2
        score -= score.mean(axis=0)
        noise = None
        if relaxation:  # the deviates are independent of sigma_area, so they can be kept while it is drawn
            noise = relaxed(
                standardised(self.effects.T, information + np.diag(self.precision), score.T), relaxation, random
            )
        if with_sigma_area and self.fixed < len(self.gram):
            fixed = self.precision[: self.fixed]
            self.sigma_area = draw_sigma_area(self.sigma_area, information, score, fixed, random)
            self.precision[self.fixed :] = self.sigma_area**-2
        effects = draw_normal(information + np.diag(self.precision), score.T, random, noise).T
        self.effects = draw_unseen(effects, self.precision**-0.5, random)

    def _interweave(self, counts: Floats, learning: bool, gentle: bool, random: np.random.Generator) -> None:
        mean, sigma, moves = self.effects @ self.columns, self.sigma_boat, self.interweaving
        deviation = draw_unseen(self.logits - mean, sigma, random)
        expected = np.exp(mean + deviation)
        expected *= draw_rates(expected, counts, random)
        if learning:
            moves.learn(expected, sigma, self.precision)
        moves.move_effects(self.effects, deviation, expected, counts, sigma, self.precision, learning, gentle, random)
        self.sigma_boat, deviation = moves.move_sigma(deviation, expected, counts, sigma, learning, random)
        self.mean = self.effects @ self.columns
        self.logits = self.mean + deviation
