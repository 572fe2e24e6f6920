"""The boats' logits gamma, given everything else.

Given phi_j ~ Gamma(n_j, sum_k exp gamma_jk), a boat's multinomial counts are independent Poissons
with means phi_j exp gamma_jk. So every logit can be moved at once, each on its own merits.
"""

import numpy as np

from xlfish.methods import Floats

LOGISTIC_SCALE = 0.6  # of the proposal, in SDs of the normal that it stands for


def draw_rates(odds: Floats, counts: Floats, random: np.random.Generator) -> Floats:
    """phi, a boat each, from `odds` = exp gamma."""
    return np.asarray(random.standard_gamma(counts.sum(axis=0)) / odds.sum(axis=0))


def draw_logits(logits: Floats, mean: Floats, sigma: float, counts: Floats, random: np.random.Generator) -> Floats:
    """One independence step for each of groups by boats, proposed from a logistic at its conditional mode."""
    variance, odds = sigma**2, np.exp(logits)
    rate = draw_rates(odds, counts, random)
    centre = mean + variance * counts
    mode, curvature = _mode(centre, np.log(rate * variance))
    scale = LOGISTIC_SCALE * sigma / np.sqrt(1 + curvature)

    uniform = random.random(logits.shape)
    proposed = mode + scale * np.log(uniform / (1 - uniform))
    gain = (proposed - logits) * (centre - (proposed + logits) / 2) / variance - rate * (np.exp(proposed) - odds)
    tail = np.exp(-np.abs(logits - mode) / scale)
    proposal_odds = tail / ((1 + tail) ** 2 * uniform * (1 - uniform))
    return np.where(np.exp(gain) * proposal_odds > random.random(logits.shape), proposed, logits)


def _mode(centre: Floats, log_scale: Floats) -> tuple[Floats, Floats]:
    """The mode is centre - W, with W Lambert's function of exp(centre + log_scale), here after Winitzki (2003).

    It only places the proposal, so neither the approximation nor single precision changes the posterior.
    """
    argument = (centre + log_scale).astype(np.float32)
    softplus = np.maximum(argument, 0) + np.log(1 + np.exp(-np.minimum(np.abs(argument), 30)))
    lambert = softplus * (1 - np.log(1 + softplus) / (2 + softplus))
    # The same mode, ln W - log_scale, in the form that does not magnify the error of a large W.
    return np.where(lambert > 1, np.log(np.maximum(lambert, 1)) - log_scale, centre - lambert), lambert.astype(float)
