"""Moves of the effects and of sigma_boat that drag the boats' logits along (Yu and Meng 2011).

Where a group is rare, a boat's counts say little and its logit sits near its prior mean. Effects and logits
then pin each other, and drawing them in turn gets nowhere. Here each logit follows a move by the share
that its prior determines, 1 / (1 + sigma_boat^2 x expected count).
"""

import math

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.market.sampler.steps import accepted

EFFECTS_ACCEPTED, SIGMA_ACCEPTED = 0.6, 0.44  # the rates that the warm-up aims for
LEARNING_RATE = 0.15
RETUNE_EVERY = 10
NEED = 3  # times the square of the prior's share: the longest gentle step


class Interweaving:
    """The shares and step sizes are learnt in the warm-up and then held, as a valid chain needs."""

    def __init__(self, design: Floats, counts: Floats, sigma: float, precision: Floats, fixed: int) -> None:
        self._design = design  # boats by columns
        self._columns = np.ascontiguousarray(design.T)
        self._fixed = fixed
        self._usual = counts + 0.5
        self._lessons = 0
        self._effect_step = np.full((len(counts), 1), 0.7)
        self._sigma_step = 2 / math.sqrt(counts.size)
        self._retune(sigma, precision)

    def learn(self, expected: Floats, sigma: float, precision: Floats) -> None:
        self._lessons += 1
        self._usual += (expected - self._usual) * max(0.03, 1 / (self._lessons + 1))
        if self._lessons % RETUNE_EVERY == 0:
            self._retune(sigma, precision)

    def _retune(self, sigma: float, precision: Floats) -> None:
        """Find axes on which each group's curvature is diagonal whatever sigma_area is, to save factorising it."""
        self._share = 1 / (1 + sigma**2 * self._usual)
        self._needed = np.minimum(NEED * self._share.mean(axis=1, keepdims=True) ** 2, 1)
        information = np.array([(self._columns * row) @ self._design for row in self._usual * self._share])
        whiten = np.linalg.inv(np.linalg.cholesky(information + np.diag(precision)))
        area = whiten[:, :, self._fixed :]
        area_part, turn = np.linalg.eigh(area @ area.mT * precision[-1])
        self._turn, self._axes, self._area_part = turn, turn.mT @ whiten, np.clip(area_part, 0, 1)
        self._tuned_precision = precision[-1]

    def move_effects(
        self,
        effects: Floats,
        deviation: Floats,
        expected: Floats,
        counts: Floats,
        sigma: float,
        precision: Floats,
        learning: bool,
        gentle: bool,
        random: np.random.Generator,
    ) -> None:
        """A Newton-Langevin step for each group. It updates the effects, `deviation` (gamma - mu) and `expected`.

        A `gentle` step is short for the common groups, which do not need it, so as not to undo their overrelaxation.
        """
        share, variance = self._share, sigma**2
        curvature = 1 + self._area_part * (precision[-1] / self._tuned_precision - 1)
        whiten = self._axes / np.sqrt(curvature)[:, :, None]

        def gradient(effects: Floats, deviation: Floats, expected: Floats) -> Floats:
            pull = deviation / variance
            slope = (share * (counts - expected - pull) + pull) @ self._design - precision * effects
            return np.asarray((whiten @ slope[:, :, None])[:, :, 0])

        step = np.minimum(self._effect_step * (0.5 + random.random()), self._needed if gentle else 1)
        spread = np.sqrt(step * (2 - step))
        # Rounding picks the axes where curvatures are equal. Noise that turns with them makes the move the same.
        forward = (random.standard_normal(effects.shape)[:, None] @ self._turn)[:, 0]
        move = step * gradient(effects, deviation, expected) + spread * forward
        change = (move[:, None] @ whiten)[:, 0]
        mean_change = change @ self._columns
        drag = share * mean_change
        moved, deviated, grown = effects + change, deviation + drag - mean_change, expected * np.exp(drag)
        backward = (move + step * gradient(moved, deviated, grown)) / spread
        log_ratio = (
            np.vecdot(counts, drag)
            - (grown - expected).sum(axis=1)
            - (np.vecdot(deviated, deviated) - np.vecdot(deviation, deviation)) / (2 * variance)
            - (precision * (moved**2 - effects**2) + backward**2 - forward**2).sum(axis=1) / 2
        )
        taken = log_ratio > -random.standard_exponential(len(effects))
        effects[taken], deviation[taken], expected[taken] = moved[taken], deviated[taken], grown[taken]
        if learning:
            self._effect_step *= np.exp(LEARNING_RATE * (taken[:, None] - EFFECTS_ACCEPTED))
            np.minimum(self._effect_step, 2, out=self._effect_step)

    def move_sigma(
        self,
        deviation: Floats,
        expected: Floats,
        counts: Floats,
        sigma: float,
        learning: bool,
        random: np.random.Generator,
    ) -> tuple[float, Floats]:
        """A random-walk step of ln sigma_boat that stretches the deviations. Returns both."""
        step = self._sigma_step * random.standard_normal()
        proposed, stretched = sigma * float(np.exp(step)), deviation * np.exp(self._share * step)
        drag = stretched - deviation
        log_ratio = (
            np.vdot(counts, drag)
            - np.vdot(expected, np.exp(drag) - 1)
            - (np.vdot(stretched, stretched) / proposed**2 - np.vdot(deviation, deviation) / sigma**2) / 2
            + step * (self._share.sum() - counts.size + 1)
            - (proposed**2 - sigma**2) / 2
        )
        taken = accepted(log_ratio, random)
        if learning:
            self._sigma_step *= math.exp(LEARNING_RATE * (taken - SIGMA_ACCEPTED))
        return (proposed, stretched) if taken else (sigma, deviation)
