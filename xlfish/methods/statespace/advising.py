"""A state-space fit in the terms that advice takes from any model."""

from collections.abc import Iterator

import numpy as np

from xlfish.methods.advice.outlook import Assessment, Assumptions, Outlook, Population, outlook
from xlfish.methods.draws import Draws
from xlfish.methods.statespace.fitting import Fit
from xlfish.report import XlfishError

MOST_REPLICATES = 100_000
STATES_AT_ONCE = 500_000


def outlook_of(fit: Fit, assumptions: Assumptions, replicates: int | None = None, seed: int = 1) -> Outlook:
    """For the estimates, or for so many draws from their joint distribution."""
    fit.require_converged("advice")
    stock, settings = fit.stock, fit.settings
    assessment = Assessment(
        stock,
        settings.plus_group,
        settings.fbar_ages or (0, int(stock.ages[-1])),
        settings.biomass_age or 0,
        fit.optimum.model.seen[len(stock.ages) - 1 :],
        float(fit.summary_se_log["ssb"][-1]),
        fit.summary_se_log["recruits"],  # the states predict an unseen class, with its error, so it is not drawn again
    )
    if replicates is None:
        estimates = Population(fit.numbers.T[:, :, None], fit.fishing_mortality.T[:, :, None])
        return outlook(assessment, [estimates], assumptions)
    return outlook(assessment, populations(fit, replicates, seed), assumptions, seed)


def populations(fit: Fit, replicates: int, seed: int) -> Iterator[Population]:
    """Draws of ln N and ln F of all years together, with the uncertainty of the parameters in them."""
    if not 1 <= replicates <= MOST_REPLICATES:
        raise XlfishError(f"The replicates must number from 1 to {MOST_REPLICATES:,}.")
    spread, places, draws = fit.spread, fit.optimum.model.states, Draws(seed)
    batch, each = max(STATES_AT_ONCE // places.size, 1), places.size + spread.moves.shape[1]
    for first in range(0, replicates, batch):
        noise = np.array([draws.normal(each) for _ in range(min(batch, replicates - first))]).T
        states = spread.mode[:, None] + spread.moves @ noise[places.size :]
        states[:-1] += spread.factor.backward(noise[: places.size])
        values = np.exp(states)
        values[-1] = 0
        yield Population(values[places.n.T], values[places.f.T])
