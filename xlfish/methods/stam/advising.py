"""A STAM fit in the terms that advice takes from any model."""

from collections.abc import Iterator

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.advice.outlook import Assessment, Assumptions, Outlook, Population, outlook
from xlfish.methods.stam.derivatives import batch_size
from xlfish.methods.stam.fitting import Fit
from xlfish.methods.stam.model import Model


def outlook_of(fit: Fit, assumptions: Assumptions, replicates: Floats | None = None, seed: int = 1) -> Outlook:
    """For the estimates, or for these parameters with a row a replicate."""
    stock, settings, errors = fit.model.stock, fit.model.settings, fit.summary_se_log
    assessment = Assessment(
        stock,
        settings.plus_group,
        settings.fbar_ages or (0, int(stock.ages[-1])),
        settings.biomass_age or 0,
        ~np.isnan(errors["recruits"]),
        float(errors["ssb"][-1]),
        errors["recruits"] * _scatter(fit),
    )
    if replicates is None:
        return outlook(assessment, _populations(fit.model, fit.parameters[:, None]), assumptions)
    return outlook(assessment, _populations(fit.model, replicates.T), assumptions, seed)


def _scatter(fit: Fit) -> float:
    """The standard errors take sigma and rho on trust. The residuals are this many times as large as those say."""
    spare = np.count_nonzero(fit.model.weight) - np.count_nonzero(fit.estimated)
    return float(np.sqrt(2 * fit.objective / spare)) if spare > 0 else 1.0


def _populations(model: Model, parameters: Floats) -> Iterator[Population]:
    for start in range(0, parameters.shape[1], batch_size(model)):
        state = model.run(parameters[:, start : start + batch_size(model)])
        fishing = np.zeros_like(state.ln_numbers)
        fishing[model.fished] = state.fishing_mortality
        yield Population(np.exp(state.ln_numbers), fishing)
