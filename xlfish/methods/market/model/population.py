"""The fish in each cell as the parameters describe them: how they are raised, and how they are sampled."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.market.model.quadrature import Nodes, boat_mean

SIGMAS = ("sigma_boat", "sigma_area", "sigma_fish", "sigma_intercept", "sigma_slope")
LENGTH_SIGMAS = (
    *SIGMAS[:2],
    *(f"sigma_{of}{part}" for of in ("length", "weight") for part in ("", "_intercept", "_slope")),
)

Random = np.random.Generator | np.random.RandomState


@dataclass(frozen=True)
class Ages:
    """The single ages that make up the groups."""

    values: Integers  # rising
    group: Integers
    share: Floats  # q(a | k): of the fish in its group
    offset: float

    @property
    def centred_log(self) -> Floats:
        """The regression's x."""
        return np.asarray(np.log(self.values + self.offset) - 2)

    @property
    def members(self) -> Floats:
        """Groups by ages: 1 where the age is in the group."""
        return np.asarray(self.group == np.arange(self.group[-1] + 1)[:, None], dtype=float)

    @property
    def mixture(self) -> Floats:
        """The shares as groups by ages."""
        return self.members * self.share


@dataclass(frozen=True)
class AtLength:
    """Weight at length. Every array has a row a draw."""

    lines: Floats  # ln kg at the usual length, and the slope: draws by 2 by cells
    sigmas: Floats  # between fish, intercepts and slopes
    fitted: Flags  # the cells that those apply in; a given line is already of the mean

    def mean_weight(self, mean: Floats, variance: Floats, over_boats: bool) -> Floats:
        """E exp(c + d y + e) for normal c, d, e and ln length y. All three are draws by ages by cells, or by 1."""
        intercept, slope = self.lines[:, :1], self.lines[:, 1:]
        of_fish, of_intercept, of_slope = self.sigmas.T[:, :, None, None] ** 2
        fitted = 1.0 if self.fitted.all() else self.fitted
        of_slope = of_slope * over_boats * fitted
        left = np.maximum(1 - of_slope * variance, 0.5)  # only a draw from the prior's far tail comes near the bound
        exponent = (mean * (2 * slope + of_slope * mean) + slope**2 * variance) / (2 * left)
        return np.asarray(
            np.exp(exponent + (intercept + (of_fish + of_intercept * over_boats) * fitted / 2)) / np.sqrt(left)
        )


@dataclass(frozen=True)
class Population:
    """Every array has a row a draw."""

    ages: Ages
    logits: Floats  # mu: draws by groups by cells
    lines: Floats  # A and B: draws by 2 by cells
    sigmas: Floats  # draws by SIGMAS
    curves: Floats | None = None  # draws by bend, spread and q(a | k), by ages
    at_length: AtLength | None = None  # if the lines are of ln length

    def _by_age(self) -> tuple[Floats, Floats, Floats]:
        """The bend and the spread, each draws by ages, and the shares as draws by groups by ages."""
        ages = self.ages
        if self.curves is None:
            return np.zeros((1, len(ages.values))), np.ones((1, len(ages.values))), ages.mixture[None]
        bend, spread, share = self.curves.swapaxes(0, 1)
        return bend, spread, ages.members * share[:, None]

    def raised(self, convention: str, nodes: Nodes) -> tuple[Floats, Floats]:
        """The fish in a kilogram of landings and their mean weight, each draws by groups by cells.

            w_ck = sum_a q(a | k) exp(A_c + B_c x_a + v_a / 2)
            N_ck / W_c = p_ck / sum_m p_cm w_cm

        `paper` takes p and v of a boat whose effects are zero, `recommended` the mean over boats.
        """
        over_boats, (bend, _, mixture) = convention == "recommended", self._by_age()
        proportion = np.exp(self.logits - self.logits.max(axis=1, keepdims=True))  # up to a factor, which cancels
        if over_boats:
            proportion = boat_mean(proportion, self.sigmas[:, 0], nodes)
        if self.at_length is None:
            weight = self.mean_size(convention)
        else:
            line, variance = self._log_size(over_boats)
            weight = mixture @ self.at_length.mean_weight(line + bend[:, :, None], variance[:, :, None], over_boats)
        return proportion / (proportion * weight).sum(axis=1, keepdims=True), weight

    def mean_size(self, convention: str) -> Floats:
        """Draws by groups by cells."""
        (bend, _, mixture), (line, variance) = self._by_age(), self._log_size(convention == "recommended")
        return np.asarray((mixture * np.exp(bend + variance / 2)[:, None]) @ np.exp(line))

    def _log_size(self, over_boats: bool) -> tuple[Floats, Floats]:
        """Its mean but for the bend, draws by ages by cells, and its variance, draws by ages."""
        x, (fish, intercept, slope) = self.ages.centred_log, self.sigmas.T[2:, :, None]
        variance = (fish * self._by_age()[1]) ** 2 + over_boats * (intercept**2 + (slope * x) ** 2)
        return np.column_stack([np.ones_like(x), x]) @ self.lines, variance

    def sample(self, cell: Integers, fish: Integers, random: Random) -> tuple[Integers, Integers, Floats]:
        """From the first draw, `fish` fish of a new boat in each `cell`: their boat, index in the ages, and size."""
        boat_sd, _, fish_sd, *line_sd = self.sigmas[0]
        logits = self.logits[0][:, cell] + boat_sd * random.standard_normal((self.logits.shape[1], len(cell)))
        lines = self.lines[0][:, cell] + np.array(line_sd)[:, None] * random.standard_normal((2, len(cell)))
        boat = np.repeat(np.arange(len(cell)), fish)
        bend, spread, mixture = (each[0] for each in self._by_age())
        age = choose((mixture.T @ np.exp(logits - logits.max(axis=0)))[:, boat], random)
        expected = lines[0, boat] + lines[1, boat] * self.ages.centred_log[age] + bend[age]
        return boat, age, np.exp(expected + fish_sd * spread[age] * random.standard_normal(len(boat)))

    def weigh(self, cell: Integers, boat: Integers, log_length: Floats, random: Random) -> Floats:
        """From the first draw, the ln kg of such fish."""
        if self.at_length is None:
            return np.full(len(boat), np.nan)
        sigmas = self.at_length.sigmas[0]
        lines = self.at_length.lines[0][:, cell] + sigmas[1:, None] * random.standard_normal((2, len(cell)))
        return np.asarray(lines[0, boat] + lines[1, boat] * log_length + sigmas[0] * random.standard_normal(len(boat)))


def choose(odds: Floats | NDArray[np.float32], random: Random) -> Integers:
    """A row for each column, with chances in proportion to `odds`."""
    point = random.random(odds.shape[1]) * odds.sum(axis=0)
    chosen, below = np.zeros(len(point), dtype=np.int64), np.zeros(len(point))
    for row in odds[:-1]:
        below += row
        chosen += below <= point
    return chosen
