"""Logarithms of sums over the states. Survivors, plus groups, catches, indices and SSB all have this form:

    l = ln sum of exp(constant + n + phi(f))

Here n is ln N and f is ln F. For fish alive at a time of the year, phi = -time F. For a catch,
phi = ln(F / Z (1 - exp(-Z))), which is Baranov's equation.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats, Integers


class Terms(NamedTuple):
    """The fields broadcast against each other. A constant of minus infinity drops its term."""

    row: Integers  # the sum that each is part of
    n: Integers | int  # places among the states
    f: Integers | int
    constant: Floats | float = 0.0
    time: Floats | float = 0.0
    natural_mortality: Floats | float = np.nan  # only a catch has one


class Summed(NamedTuple):
    value: Floats  # l, by row
    share: Floats  # of its sum, by term
    phi1: Floats  # the derivatives of phi
    phi2: Floats
    phi3: Floats


class Sums:
    """`no_state` is the place of a last 0 after the states, which stands for an absent n or f."""

    def __init__(self, parts: Sequence[Terms], rows: int, no_state: int) -> None:
        ends = np.cumsum([0, *(np.broadcast(*part).size for part in parts)])
        table = np.empty((len(Terms._fields), ends[-1]))
        for part, start, end in zip(parts, ends, ends[1:], strict=False):
            shape = np.broadcast(*part).shape
            for line, values in zip(table, part, strict=True):
                line[start:end].reshape(shape)[...] = values
        _, _, f, constant, _, natural = table
        is_kept, is_catch = np.isfinite(constant), ~np.isnan(natural)
        others, catches = np.flatnonzero(is_kept & ~is_catch), np.flatnonzero(is_kept & is_catch & (f != no_state))
        table = table.take(np.append(others, catches), axis=1)
        self.rows, self.catches = rows, slice(len(others), None)
        self.row, self.n, self.f = table[:3].astype(np.int64)
        self.constant, self.natural_mortality = table[3], table[5, self.catches]
        self.f[: len(others)][table[4, : len(others)] == 0] = no_state
        self.minus_time = np.where(self.f == no_state, 0.0, -table[4])

    def __len__(self) -> int:
        return len(self.row)

    def by_row(self, values: Floats) -> Floats:
        return add_up(self.row, values, self.rows)

    def at(self, states: Floats) -> Summed:
        fishing = np.exp(states[self.f])
        phi = np.empty((4, len(fishing)))
        phi[:] = self.minus_time * fishing
        fishing = fishing[self.catches]
        total = fishing + self.natural_mortality
        # The derivatives of ln((1 - exp(-Z)) / Z) in Z, each times its power of F.
        odds = 1 / np.expm1(np.minimum(total, 700))
        share, lower = fishing / total, odds * fishing
        upper, squared = lower + fishing, share * share
        first, second = lower - share, squared - lower * upper
        third = lower * upper * (lower + upper) - 2 * squared * share
        catch = phi[:, self.catches]
        catch[0], catch[1], catch[2] = np.log(share / (1 + odds)), 1 + first, first + second
        catch[3] = first + 3 * second + third
        terms = np.exp(self.constant + states[self.n] + phi[0])
        sums = self.by_row(terms)
        return Summed(np.log(sums), terms / sums[self.row], phi[1], phi[2], phi[3])


def add_up(places: Integers, values: Floats, size: int) -> Floats:
    return np.bincount(places, values, size)  # type: ignore[return-value]
