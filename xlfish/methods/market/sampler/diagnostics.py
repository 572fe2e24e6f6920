"""Bulk ESS and rank-normalised split R-hat (Vehtari and others 2021), from arviz-stats."""

from collections.abc import Callable
from functools import lru_cache
from importlib import import_module
from statistics import NormalDist

import numpy as np

from xlfish.methods import Floats, Integers

Statistic = Callable[[Floats], Floats]


def diagnose(draws: Floats, chains: int) -> tuple[Floats, Floats]:
    """ESS and R-hat over the last axis, which holds chain after chain. NaN for what never varies."""
    arviz = import_module("arviz_stats.base").array_stats  # late, as it takes a second
    return _diagnose(
        draws, chains, lambda z: arviz.ess(z, method="identity"), lambda z: arviz.rhat(z, method="identity")
    )


def diagnose_cells(draws: Floats, chains: int) -> tuple[Floats, Floats]:
    """The same figures for thousands of series, over which arviz-stats' loop would take as long as the sampling."""
    return _diagnose(draws, chains, _ess, _rhat)


def _diagnose(draws: Floats, chains: int, ess_of: Statistic, rhat_of: Statistic) -> tuple[Floats, Floats]:
    series = draws.astype(float, copy=False).reshape(-1, chains, draws.shape[-1] // chains)
    ess, rhat = np.full((2, len(series)), np.nan)
    varies = np.ptp(series, axis=(1, 2)) > 0
    if varies.any():
        half = series.shape[2] // 2
        split = np.concatenate([series[varies, :, :half], series[varies, :, -half:]], axis=1)
        bulk, tails = (scores.reshape(split.shape) for scores in _normal_scores(split.reshape(len(split), -1)))
        ess[varies], rhat[varies] = ess_of(bulk), np.maximum(rhat_of(bulk), rhat_of(tails))
    return ess.reshape(draws.shape[:-1]), rhat.reshape(draws.shape[:-1])


def _normal_scores(series: Floats) -> tuple[Floats, Floats]:
    """Of the values in each row, and of their distances from its median. A row has an even length."""
    size = series.shape[1]
    rows, order = np.arange(len(series))[:, None], _order(series)
    middle = order[:, size // 2 - 1 : size // 2 + 1]
    distance = np.abs(series - series[rows, middle].mean(axis=1, keepdims=True))
    distance[rows, middle] = 0  # the two tie, and rounding is not to decide their order
    bulk, tails = np.empty((2, series.size))
    bulk[order + rows * size] = _blom_scores(size)
    tails[_order(distance) + rows * size] = _blom_scores(size)
    return bulk, tails


def _order(series: Floats) -> Integers:
    """The argsort of each row, in a third of the time: each value carries its place in its last bits, and is sorted."""
    mask = (1 << series.shape[1].bit_length()) - 1
    marked = series.view(np.int64) & ~mask
    marked |= np.arange(series.shape[1])
    marked.view(float).sort(axis=1)
    return np.asarray(marked & mask)


@lru_cache(maxsize=1)
def _blom_scores(size: int) -> Floats:
    return np.array([NormalDist().inv_cdf((rank - 3 / 8) / (size + 1 / 4)) for rank in range(1, size + 1)])


def _rhat(scores: Floats) -> Floats:
    """`scores` is series by half chains by draws."""
    draws, means = scores.shape[2], scores.mean(axis=2)
    within = (np.vecdot(scores, scores) - draws * means**2).mean(axis=1) / (draws - 1)
    return np.asarray(np.sqrt((draws - 1) / draws + means.var(axis=1, ddof=1) / within))


def _ess(scores: Floats) -> Floats:
    """Geyer's initial monotone sequence, taken for each series only as far as its autocorrelation lasts."""
    _, halves, draws = scores.shape
    means, size = scores.mean(axis=2), halves * draws
    centred = scores - means[:, :, None]
    variance = np.vecdot(centred, centred).sum(axis=1) / size
    within, pooled = variance * draws / (draws - 1), variance + means.var(axis=1, ddof=1)
    time, bound = np.full(len(scores), -1.0), np.full(len(scores), np.inf)
    live, lag = np.arange(len(scores)), 0
    while len(live):
        even, odd = (
            1 - (within[live] - np.vecdot(centred[..., at:], centred[..., : draws - at]).sum(1) / size) / pooled[live]
            for at in (lag, lag + 1)
        )
        if lag == 0:
            even[:] = 1
        going = (even + odd > 0) & (lag + 4 < draws)
        bound[live] = np.minimum(bound[live], even + odd)
        time[live] += np.where(going, 2 * bound[live], np.where((even > 0) | (even + odd >= 0), even, 0))
        live, centred, lag = live[going], centred if going.all() else centred[going], lag + 2
    return np.asarray(size / np.maximum(time, 1 / np.log10(size)))
