"""Whether one column was worked out from another, allowing for how each was rounded."""

from typing import Literal, NamedTuple

import numpy as np

from xlfish.methods import Floats

FEWEST = 5  # years in which both have a value
EXCEPTIONS = 0.15  # of the years: cells that were typed over
COARSEST = 0.12  # rounding, as a share of what it is to explain
Form = Literal["same", "multiple", "line"]
CHANCE = {"same": 1e-4, "multiple": 1e-9, "line": 1e-7}  # that unrelated columns would agree as closely


class Rounded(NamedTuple):
    """Values, and how far each may be from the number that it stands for. Years run along the last axis."""

    values: Floats
    errors: Floats

    def plus(self, other: "Rounded", sign: int = 1) -> "Rounded":
        return Rounded(self.values + sign * other.values, self.errors + other.errors)

    def times(self, other: "Rounded") -> "Rounded":
        errors = np.abs(self.values) * other.errors + self.errors * np.abs(other.values) + self.errors * other.errors
        return Rounded(self.values * other.values, errors)

    def inverse(self) -> "Rounded":
        return Rounded(1 / self.values, self.errors / self.values**2)

    def shifted(self, by: float) -> "Rounded":
        return Rounded(self.values + by, self.errors)

    def loosened(self, share: float) -> "Rounded":
        return Rounded(self.values, self.errors + share * np.abs(self.values))

    def raised(self, base: float) -> "Rounded":
        """The number whose logarithm this is."""
        return Rounded(base**self.values, base**self.values * (base**self.errors - 1))


def as_written(values: Floats) -> Rounded:
    """To the decimals that the column shows, or to its significant digits if those are few."""
    size = np.abs(values[np.isfinite(values) & (values != 0)])
    if not size.size:
        return Rounded(values, np.zeros_like(values))
    steps = 10.0 ** np.arange(6, -13, -1)[:, None]
    own = np.where(np.abs(size / steps - np.round(size / steps)) <= 1e-13 * size / steps, steps, 0).max(axis=0)
    digits = np.floor(np.log10(size)) - np.log10(np.maximum(own, 1e-13))
    by_digits = 10.0 ** (np.floor(np.log10(np.abs(values))) - digits.max())
    # A few cells typed in full do not make a rounded column exact.
    step = np.fmax(np.sort(own)[int(EXCEPTIONS * len(own))], by_digits)
    return Rounded(values, step / 2 + 1e-9 * np.abs(values))


def follows(
    made: Rounded, source: Rounded, form: Form, made_sham: Floats | None = None, source_sham: Floats | None = None
) -> bool:
    """Whether `made` is a line in `source`, a multiple of it, or the same but for a power of ten.

    A sham is the same with one ingredient's years shuffled. That ingredient must matter far more than the rounding.
    """
    rows = np.isfinite(made.values + made.errors + source.values + source.errors)
    rows &= (made.values != 0) | (source.values != 0)
    y, y_error, x, x_error = (part[rows] for part in (*made, *source))
    if len(y) < FEWEST or not (np.ptp(x) and np.ptp(y)):
        return False
    slope, intercept = _middle(y / x), 0.0
    if form == "same":
        slope = float(10.0 ** np.round(np.log10(slope)))
    elif form == "line":
        low, high = np.argsort(x)[: len(x) // 2], np.argsort(x)[-(len(x) // 2) :]
        slope = _middle((y[high] - y[low]) / (x[high] - x[low]))
        nearest = np.argsort(np.abs(y - slope * x - _middle(y - slope * x)))[: len(x) - int(EXCEPTIONS * len(x))]
        slope, intercept = np.linalg.lstsq(np.vander(x[nearest], 2), y[nearest])[0].tolist()
    allowed = y_error + np.abs(slope) * x_error
    if form != "same":  # the line itself is a little off
        allowed = 1.5 * allowed + _middle(allowed) * (np.abs(x) / _middle(np.abs(x)) + (form == "line")) / 2
    agrees = np.abs(y - intercept - slope * x) <= allowed
    if (~agrees).sum() > EXCEPTIONS * len(y):
        return False
    changes = [y - shuffled(y)]
    changes += [] if made_sham is None else [y - made_sham[rows]]
    changes += [] if source_sham is None else [slope * (x - source_sham[rows])]
    spread = 3 * min(_middle(np.abs(change[change != 0])) for change in changes)
    odds = np.sort(np.log(np.fmin(allowed[agrees] / spread, 1)))[("same", "multiple", "line").index(form) :]
    return bool(odds.sum() < np.log(CHANCE[form]) and _middle(odds) < np.log(COARSEST))


def _middle(values: Floats) -> float:
    """np.median would cost a run a tenth of its time in imports."""
    ordered = np.sort(values[np.isfinite(values)])
    return float(ordered[len(ordered) // 2]) if len(ordered) else 0.0


def shuffled(values: Floats) -> Floats:
    """The same values in other years."""
    known, moved = ~np.isnan(values), values.copy()
    moved[known] = np.roll(values[known], max(1, 2 * known.sum() // 5))
    return moved


def agreement(made: Floats, sources: Floats) -> Floats:
    """The squared correlation of each row of one with each row of the other, over the years that both have."""
    has_x, has_y = np.isfinite(sources).astype(float), np.isfinite(made).astype(float)
    x, y = np.where(has_x, sources, 0), np.where(has_y, made, 0)
    n, sum_x, sum_y = has_y @ has_x.T, has_y @ x.T, y @ has_x.T
    across = n * (y @ x.T) - sum_x * sum_y
    squares = (n * (has_y @ (x**2).T) - sum_x**2) * (n * (y**2 @ has_x.T) - sum_y**2)
    found = across**2 / squares
    return np.where((n >= FEWEST) & (found < 1.001), found, 0)
