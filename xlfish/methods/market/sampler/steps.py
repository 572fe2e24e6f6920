"""Small Markov chain steps that both sub-models use."""

from collections.abc import Callable

import numpy as np

from xlfish.methods import Floats


def accepted(log_ratio: float, random: np.random.Generator) -> bool:
    """Metropolis and Hastings's rule. NaN, from a proposal that overflowed, is refused."""
    return bool(log_ratio > -random.standard_exponential())


def draw_sd(current: float, squares: float, deviates: float, random: np.random.Generator) -> float:
    """An SD with a half-normal(1) prior, given normal deviates and the sum of their squares."""
    proposed = float(np.sqrt(squares / random.chisquare(deviates - 1)))
    return proposed if accepted((current**2 - proposed**2) / 2, random) else current


def draw_normal(precision: Floats, shift: Floats, random: np.random.Generator, noise: Floats | None = None) -> Floats:
    """From N(precision^-1 shift, precision^-1), once for each column of `shift`, with these or new deviates."""
    noise = random.standard_normal(shift.shape) if noise is None else noise
    return np.asarray(np.linalg.solve(precision, shift + np.linalg.cholesky(precision) @ noise), dtype=float)


def standardised(values: Floats, precision: Floats, shift: Floats) -> Floats:
    """The deviates with which `draw_normal` would give these values."""
    return np.asarray(np.linalg.solve(np.linalg.cholesky(precision), precision @ values - shift), dtype=float)


def relaxed(deviates: Floats, correlation: float, random: np.random.Generator) -> Floats:
    """Adler's (1981) overrelaxation: deviates that lean against the last, to offset the drag of the other steps."""
    return np.asarray(correlation * deviates + np.sqrt(1 - correlation**2) * random.standard_normal(deviates.shape))


def slice_step(log_density: Callable[[float], float], current: float, random: np.random.Generator) -> float:
    """Neal's (2003) slice sampler, stepping out by 1."""
    level = log_density(current) - random.standard_exponential()
    low = current - random.random()
    high = low + 1
    while log_density(low) > level:
        low -= 1
    while log_density(high) > level:
        high += 1
    while True:
        proposed = low + (high - low) * random.random()
        if not log_density(proposed) < level:
            return proposed
        low, high = (proposed, high) if proposed < current else (low, proposed)
