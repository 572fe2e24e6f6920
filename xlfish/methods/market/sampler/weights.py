"""The sampler of a line for each boat: size on age, or weight on length. It needs only the boats' sums."""

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.market.model.structure import LINE_SD, Model
from xlfish.methods.market.sampler.steps import accepted, draw_sd

STEP_RANGE = (0.05, 2.0)  # of ln sigma; a step of any size between is tried, so there is nothing to tune


class Weights:
    """One chain's state."""

    def __init__(self, model: Model, boat_cell: Integers, effect_sd: float, sigmas: Floats) -> None:
        # Boats that differ only in area share a row of the design.
        rows, self._row = np.unique(model.design[boat_cell, : model.fixed], axis=0, return_inverse=True)
        self._design, self._row = rows, self._row.ravel()
        self._products = (rows[:, :, None] * rows[:, None]).reshape(len(rows), -1)
        first, cross, second = np.arange(3 * model.fixed**2).reshape(3, model.fixed, -1)
        self._blocks = np.block([[first, cross], [cross, second]])  # where each entry of the precision is found
        self._prior = np.diag(np.tile(model.prior_precision(LINE_SD, effect_sd), 2))
        self.sigmas = sigmas  # fish, intercept, slope
        self.effects: Floats = np.zeros((2, model.fixed))
        self.lines: Floats = np.zeros((2, len(self._row)))  # each boat's intercept and slope

    def step(
        self, sums: Floats, random: np.random.Generator, number: float | None = None, thorough: bool = True
    ) -> None:
        """Drawing sigmas given the lines is quick where boats differ much; the marginal step, where they do not.

        `number` is that of the fish, if the sums are weighted. Only a `thorough` step has the marginal one.
        """
        number = sums[0].sum() if number is None else number
        root, whitened = (
            self._marginal_step(sums, number, random) if thorough else self._marginal(sums, self.sigmas, number)[1:]
        )
        self.effects = np.asarray(np.linalg.solve(root.T, whitened + random.standard_normal(len(root)))).reshape(2, -1)
        mean = (self.effects @ self._design.T)[:, self._row]
        self.lines = self._draw_lines(sums, mean, random)

        fish, x, xx, y, xy, yy = sums
        a, b = self.lines
        residual = (yy - 2 * (a * y + b * xy) + a * a * fish + 2 * a * b * x + b * b * xx).sum()
        squares, deviates = (residual, *((self.lines - mean) ** 2).sum(axis=1)), (number, len(a), len(a))
        given = zip(self.sigmas, squares, deviates, strict=True)
        self.sigmas = np.array([draw_sd(sigma, total, count, random) for sigma, total, count in given])

    def _marginal_step(self, sums: Floats, number: float, random: np.random.Generator) -> tuple[Floats, Floats]:
        """A random-walk step of one ln sigma, with the lines and effects integrated out."""
        proposed = self.sigmas.copy()
        size = np.exp(random.uniform(*np.log(STEP_RANGE)))
        proposed[random.integers(3)] *= np.exp(size * random.standard_normal())
        current, other = self._marginal(sums, self.sigmas, number), self._marginal(sums, proposed, number)
        if accepted(other[0] - current[0], random):
            self.sigmas, current = proposed, other
        return current[1:]

    def _marginal(self, sums: Floats, sigmas: Floats, number: float) -> tuple[float, Floats, Floats]:
        """The log density of the ln sigmas; L, the root of the effects' precision; and L' times their mean."""
        fish, x, xx, y, xy, yy = sums
        variance = sigmas[0] ** 2
        intercept, slope = sigmas[1:] ** 2 / variance
        # Woodbury's identity brings each boat's covariance down to a 2 x 2 matrix, written out here.
        spread = fish * xx - x * x
        determinant = 1 + intercept * fish + slope * xx + intercept * slope * spread
        scale = 1 / (determinant * variance)
        scores = (
            ((1 + slope * xx) * y - slope * x * xy) * scale,
            ((1 + intercept * fish) * xy - intercept * x * y) * scale,
        )
        entries = (fish + slope * spread) * scale, x * scale, (xx + intercept * spread) * scale
        by_row = np.array([np.bincount(self._row, entry) for entry in (*entries, *scores)])
        root = np.linalg.cholesky(self._prior + (by_row[:3] @ self._products).take(self._blocks)).astype(float)
        shift = (by_row[3:] @ self._design).ravel()
        whitened = np.asarray(np.linalg.solve(root, shift), dtype=float)
        squares = yy.sum() / variance - intercept * y @ scores[0] - slope * xy @ scores[1] - whitened @ whitened
        log_determinant = number * np.log(variance) + np.log(determinant).sum() + 2 * np.log(root.diagonal()).sum()
        return float(np.log(sigmas).sum() - (sigmas @ sigmas + squares + log_determinant) / 2), root, whitened

    def _draw_lines(self, sums: Floats, mean: Floats, random: np.random.Generator) -> Floats:
        """The slope with the intercept integrated out, then the intercept given the slope."""
        fish, x, xx, y, xy, _ = sums / self.sigmas[0] ** 2
        intercept, slope = self.sigmas[1:] ** -2
        precision, shift = fish + intercept, y + intercept * mean[0]
        slope_precision = xx + slope - x * x / precision
        noise = random.standard_normal(mean.shape)
        b = (xy + slope * mean[1] - x * shift / precision + noise[1] * np.sqrt(slope_precision)) / slope_precision
        return np.array([(shift - x * b + noise[0] * np.sqrt(precision)) / precision, b])
