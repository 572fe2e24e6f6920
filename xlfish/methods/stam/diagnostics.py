"""How much a fit depends on its last years, on each survey, on its start and on M."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.draws import Draws
from xlfish.methods.population.diagnostics import Runs, mohns_rho, runs_test, without_last_years
from xlfish.methods.population.stock import FEWEST_YEARS
from xlfish.methods.stam.cohort import with_matching_alphas
from xlfish.methods.stam.fitting import Fit, fit
from xlfish.methods.stam.model import Model
from xlfish.methods.stam.optimise import minimise
from xlfish.methods.stam.stock import Settings, Stock
from xlfish.report import Progress, XlfishError, no_progress

COMPARED = ("recruits", "biomass", "ssb", "fbar")
Refits = dict[str, Fit | XlfishError]
"""Each refit by name, or why there is none."""


def _refits(base: Fit, work: str, variants: Mapping[str, tuple[Stock, Settings]], progress: Progress) -> Refits:
    base.require_converged(work)
    found: Refits = {}
    for name, (stock, settings) in variants.items():
        progress(f"Refits for {work}", len(found), len(variants))
        try:
            labels = Model(stock, settings).parameters.labels
            found[name] = refit = fit(
                stock, settings, hold={label: value for label, value in base.held.items() if label in labels}
            )
            if not refit.converged:
                found[name] = XlfishError("It did not converge.")
        except XlfishError as error:
            found[name] = error
    return found


def peeled(stock: Stock, settings: Settings, years: int) -> tuple[Stock, Settings]:
    """The assessment as if it ended so many calendar years earlier. A series that ends early loses less."""
    shorter = without_last_years(stock, years)
    last = shorter.years[len(shorter.catch) - 1]
    return shorter, replace(settings, period_starts=tuple(start for start in settings.period_starts if start <= last))


def retrospective(base: Fit, peels: int, progress: Progress = no_progress) -> Refits:
    stock, most = base.model.stock, base.model.catch_years - FEWEST_YEARS
    if peels > most:
        raise XlfishError(f"There are years enough for {most} peels, not {peels}.")
    variants = {str(peel): peeled(stock, base.model.settings, peel) for peel in range(1, peels + 1)}
    return _refits(base, "a retrospective", variants, progress)


def mohn(base: Fit, peels: Refits) -> dict[str, float]:
    """Over the peels that converged and whose data determine the quantity."""
    fits = [peel for peel in peels.values() if isinstance(peel, Fit)]
    return {
        name: mohns_rho(
            base.summary[name], [one.summary[name] for one in fits if not np.isnan(one.summary_se_log[name][-1])]
        )
        for name in COMPARED
    }


def leave_out(base: Fit, progress: Progress = no_progress) -> Refits:
    """Without each survey in turn."""
    stock = base.model.stock
    used = dict.fromkeys(base.model.series.survey[base.model.series.weight > 0].tolist())
    if len(used) < 2:
        raise XlfishError("Leaving a survey out needs at least two surveys in use.")
    variants = {
        stock.surveys[number].name: (
            replace(stock, surveys=stock.surveys[:number] + stock.surveys[number + 1 :]),
            base.model.settings,
        )
        for number in used
    }
    return _refits(base, "leaving surveys out", variants, progress)


def profile(base: Fit, multipliers: Floats, progress: Progress = no_progress) -> Refits:
    """With M in every year and age multiplied by each value."""
    stock, settings = base.model.stock, base.model.settings
    variants = {
        repr(k): (replace(stock, natural_mortality=k * stock.natural_mortality), settings) for k in multipliers.tolist()
    }
    return _refits(base, "a profile over M", variants, progress)


class Jittered(NamedTuple):
    objective: Floats  # by start, as are the rest
    converged: Floats
    biomass: Floats  # in the last year
    best: Floats  # the parameters of the lowest objective


@np.errstate(all="ignore")
def jitter(base: Fit, starts: int, spread: float, seed: int, progress: Progress = no_progress) -> Jittered:
    """The optimiser alone, from the estimates plus normal noise with this standard deviation in log units."""
    model, free, draws = base.model, np.flatnonzero(base.estimated), Draws(seed)
    scale = spread * base.estimated
    scale[model.parameters.beta] /= 5
    optima = []
    for number in range(starts):
        progress("Jittered starts", number, starts)
        start = base.parameters + scale * draws.normal(len(scale))
        if not model.is_valid(start):
            start[model.parameters.selectivity] = base.parameters[model.parameters.selectivity]
        # ln alpha must follow beta, or the start is off by many log units and not by `spread`.
        start = np.where(base.estimated, with_matching_alphas(model, start), start)
        optima.append(minimise(model, start, free, model.observed))
    objective = np.array([one.objective for one in optima])
    parameters = np.column_stack([one.parameters for one in optima])
    biomass = model.summarise(model.run(parameters))["biomass"][-1]
    return Jittered(
        objective,
        np.array([one.converged for one in optima], dtype=float),
        biomass,
        parameters[:, np.argmin(objective)],
    )


def runs_tests(base: Fit) -> list[tuple[str, int | None, Runs]]:
    """For the catch at each age, each survey at each age, and each index of biomass."""
    model, stock = base.model, base.model.stock
    catch, survey, _ = model.split(base.residuals())
    rows: list[tuple[str, int | None, Floats]] = [
        ("catch", int(age), row) for age, row in zip(stock.ages[model.fished], catch, strict=True)
    ]
    for at, row in enumerate(survey):
        age = None if at in model.series.totals else int(stock.ages[model.series.age[at]])
        rows.append((stock.surveys[model.series.survey[at]].name, age, row))
    return [(name, age, runs_test(row)) for name, age, row in rows if not np.isnan(row).all()]
