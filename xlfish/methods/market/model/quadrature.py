"""The mean over boats of the proportions at age: E softmax(mu + sigma u), u ~ N(0, I)."""

from functools import lru_cache
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from xlfish.methods import Floats, Integers

Nodes = NDArray[np.float32]  # single precision halves the time, and errs far less than a rule does

RULES = 97  # each draw takes one at random, so that one rule's error does not shift the mean
FINE = 64  # points in a stratum
FEWEST_NODES = 256
SUMS_AT_ONCE = 60_000  # so that they stay in the processor's cache
SIGMA_STEPS = (1.1, 1.6)  # above each the integrand is rougher, and takes four times the nodes


@lru_cache(maxsize=4)
def rules(groups: int, nodes: int, count: int = RULES) -> Nodes:
    """Rules by groups by nodes: antithetic Latin hypercubes, whitened so that three moments are exact."""
    half, random = nodes // 2, np.random.RandomState(0)
    made = np.empty((count, groups, nodes), dtype=np.float32)
    for rule in made:
        # A random point of each stratum: the middles would miss the tails, and understate a rare group by 1% or more.
        strata = random.random_sample((groups, half)).argsort(axis=1)
        points = _quantiles(half * FINE)[strata * FINE + random.randint(FINE, size=strata.shape)]
        values, vectors = np.linalg.eigh(points @ points.T / half)
        rule[:, :half] = (vectors / np.sqrt(values)) @ vectors.T @ points
        rule[:, half:] = -rule[:, :half]
    return made


@lru_cache(maxsize=4)
def _quantiles(count: int) -> Floats:
    return np.array(list(map(NormalDist().inv_cdf, ((np.arange(count) + 0.5) / count).tolist())))


def node_counts(groups: int, sigma: Floats) -> Integers:
    """For each draw. Whitening needs several times as many nodes as groups."""
    return np.asarray(np.maximum(FEWEST_NODES * 4 ** np.searchsorted(SIGMA_STEPS, sigma), 16 * groups))


def boat_mean(odds: Floats, sigma: Floats, nodes: Nodes) -> Floats:
    """`odds` is exp(mu) with a largest value of 1, draws by groups by cells. Each draw has a sigma and a rule."""
    boat, single = np.exp(sigma.astype(np.float32)[:, None, None] * nodes), odds.astype(np.float32)
    means, at_once = np.empty_like(single), max(1, SUMS_AT_ONCE // (nodes.shape[2] * odds.shape[2]))
    for draws in (slice(first, first + at_once) for first in range(0, len(odds), at_once)):
        sums = boat[draws].mT @ single[draws]
        np.matmul(boat[draws], np.divide(1, sums, out=sums), out=means[draws])
    mean = odds * means
    return np.asarray(mean / mean.sum(axis=1, keepdims=True))
