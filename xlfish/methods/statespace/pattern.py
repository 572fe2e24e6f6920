"""Which products add up to each entry of the Hessian in the states. It is worked out once for a model.

With W the precision of the residuals r, J their derivatives, and x the exponent of a term of a sum l,

    H = J' W J + sum over rows of a dl dl' + sum over terms of b dx dx' + a diagonal

So each entry is a sum of weight * factor * factor. The weights are W's slots, then a by row, then b by term.
The factors are six blocks by term, in n and then in f: of r, of l, and of x. The last but one is all ones.
"""

import numpy as np

from xlfish.methods import Flags, Integers
from xlfish.methods.statespace.states import States
from xlfish.methods.statespace.sums import Sums
from xlfish.report import XlfishError

MOST_BAND_ENTRIES, MOST_PRODUCTS = 4_000_000, 6_000_000


class Pattern:
    def __init__(
        self, sums: Sums, own: Integers, first: Integers, second: Integers, is_curved: Flags, states: States
    ) -> None:
        terms, rows, every = len(sums), sums.rows, np.arange(sums.rows)
        # W's slots: its diagonal, and then each link both ways.
        self.left, self.right = np.concatenate([every, first, second]), np.concatenate([every, second, first])

        row, state = np.tile(sums.row, 2), np.append(sums.n, sums.f)
        factor, owners = np.flatnonzero(state < states.size), np.flatnonzero(own < states.size)
        row, state = row[factor], state[factor]
        self.row, self.state = np.append(row, owners), np.append(state, own[owners])  # the entries of J
        self.factor = np.append(factor, np.full(len(owners), 4 * terms))

        is_curved = is_curved | (np.bincount(sums.row, minlength=rows) > 1)
        curved_rows, curved_terms = np.flatnonzero(is_curved), np.flatnonzero(is_curved[sums.row])
        row, state, factor = (values[is_curved[row]] for values in (row, state, factor))
        slots = len(self.left)
        products = [
            _products(self.row, self.state, self.factor, self.left, self.right, np.arange(slots)),
            _products(row, state, 2 * terms + factor, curved_rows, curved_rows, slots + curved_rows),
            _products(
                factor % terms, state, 4 * terms + factor, curved_terms, curved_terms, slots + rows + curved_terms
            ),
        ]
        self.one, self.other, self.weight, below, column = map(np.concatenate, zip(*products, strict=True))
        self.width = max(int(below.max()), states.each_year)
        _check_size(states.size * self.width, MOST_BAND_ENTRIES)
        self.place = column * (self.width + 1) + below  # in LAPACK's storage of a band


def _products(
    group: Integers, state: Integers, factor: Integers, left: Integers, right: Integers, weight: Integers
) -> tuple[Integers, ...]:
    """Each member of a left group with each of its right group, where that is on or under the diagonal."""
    order = np.argsort(group, kind="stable")
    members = np.bincount(group, minlength=left.max(initial=0) + 1)
    starts, sizes = np.cumsum(members) - members, members[left] * members[right]
    _check_size(int(sizes.sum()), MOST_PRODUCTS)
    pair = np.repeat(np.arange(len(left)), sizes)
    one, other = np.divmod(np.arange(len(pair)) - (np.cumsum(sizes) - sizes)[pair], members[right][pair])
    one, other = order[starts[left][pair] + one], order[starts[right][pair] + other]
    kept = np.flatnonzero(state[one] >= state[other])
    one, other = one[kept], other[kept]
    return factor[one], factor[other], weight[pair[kept]], state[one] - state[other], state[other]


def _check_size(size: int, most: int) -> None:
    if size > most:
        raise XlfishError(
            "The model links too many states to be held in memory. Lower the plus group, let the older ages share "
            "an F state, or let recruitment be a random walk."
        )
