"""Uniform random numbers that any language, or a column of cells, can repeat.

This is the MINSTD generator of Park and Miller: x <- 48271 x mod (2^31 - 1), u = x / (2^31 - 1).
numpy may change its own streams between versions; here a seed gives the same draws for good.
"""

import numpy as np

from xlfish.methods import Floats, Integers

MULTIPLIER, MODULUS = 48271, 2**31 - 1


class Draws:
    """A stream of numbers between 0 and 1."""

    def __init__(self, seed: int) -> None:
        self._state = seed % MODULUS or MODULUS - 1  # a state of zero would stay zero
        self._powers = np.array([MULTIPLIER], dtype=np.int64)

    def take(self, count: int) -> Floats:
        # The k-th next state is the state times MULTIPLIER^k, so a table of powers replaces the loop.
        while len(self._powers) < count:
            self._powers = np.concatenate([self._powers, self._powers * self._powers[-1] % MODULUS])
        states = self._powers[:count] * self._state % MODULUS
        self._state = int(states[-1])
        return states / MODULUS

    def whole(self, choices: int, count: int) -> Integers:
        """Whole numbers from 0 to one under `choices`."""
        return (self.take(count) * choices).astype(np.int64)

    def normal(self, count: int) -> Floats:
        """Standard normal numbers, by Box and Muller's method."""
        radius, turn = self.take(count), self.take(count)
        return np.asarray(np.sqrt(-2 * np.log(radius)) * np.cos(2 * np.pi * turn))
