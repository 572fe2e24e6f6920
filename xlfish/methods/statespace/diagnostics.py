"""How much a fit depends on its last years, on each survey and on its start."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.draws import Draws
from xlfish.methods.population.diagnostics import Runs, mohns_rho, runs_test, without_last_years
from xlfish.methods.population.stock import Stock
from xlfish.methods.statespace.ahead import one_step_ahead
from xlfish.methods.statespace.fitting import Fit, finished
from xlfish.methods.statespace.fleets import FEWEST_YEARS
from xlfish.methods.statespace.optimise import TOLERANCE, Optimum, best_optimum, minimise, off_limits
from xlfish.methods.statespace.parameters import POWER
from xlfish.methods.statespace.settings import CATCH, Settings
from xlfish.methods.statespace.starting import Start
from xlfish.methods.statespace.summary import summarise
from xlfish.report import Progress, XlfishError, no_progress

CONVENTIONS = ("recommended", "paper")
COMPARED = ("recruits", "biomass", "ssb", "fbar")
MOST_STARTS = 1000
SAME_OPTIMUM = 1e-4


class Refit(NamedTuple):
    objective: float
    summary: Mapping[str, Floats]  # by year, from the stock's first


Refits = dict[str, Refit | XlfishError]
"""Each refit by name, or why there is none."""


class Retrospective(NamedTuple):
    peels: Refits
    mohn: dict[str, float]  # over the peels that converged


@np.errstate(all="ignore")
def _refit(base: Fit, stock: Stock, settings: Settings, near: Optimum) -> Optimum | XlfishError:
    try:
        optimum = best_optimum(stock, settings, base.held, near)
    except XlfishError as error:
        return error
    return optimum if optimum.converged else XlfishError("It did not converge.")


def _summarised(found: Optimum | XlfishError) -> Refit | XlfishError:
    if isinstance(found, XlfishError):
        return found
    return Refit(found.slope.objective, summarise(found.model, found.here.mode)[0])


def _ends(stock: Stock, settings: Settings, convention: str) -> list[int]:
    """For the catch and each survey, the number of years up to its last value. SAM counts missing ones too."""
    ends = {CATCH: len(stock.catch)}
    for one in stock.surveys:
        ends[one.name] = int(np.flatnonzero(~np.isnan(one.index).all(axis=1)).max(initial=-1)) + 1
    for name, year in settings.last_years.items() if convention == "paper" else ():
        ends[name] = max(ends[name], int((stock.years <= year).sum()))
    return list(ends.values())


def _with_last_catch_missing(stock: Stock, settings: Settings) -> tuple[Stock, Settings]:
    """The year after the catch as one of its years."""

    def longer(table: Floats) -> Floats:
        return np.concatenate([table, np.full_like(table[:1], np.nan)])

    weights = {name: longer(table) if name == CATCH else table for name, table in settings.weights.items()}
    stock = replace(
        stock, catch=longer(stock.catch), landings=longer(stock.landings), catch_plus_age=longer(stock.plus_ages)
    )
    return stock, replace(settings, weights=weights)


def peeled(stock: Stock, settings: Settings, years: int, convention: str) -> tuple[Stock, Settings]:
    """SAM takes so many years from each survey's own end, even if it ended long ago. By calendar year it loses none."""
    ends = _ends(stock, settings, convention)
    if ends[0] > len(stock.catch):
        stock, settings = _with_last_catch_missing(stock, settings)
    surveys = []
    for survey, end in zip(stock.surveys, ends[1:], strict=True):
        is_kept = np.arange(len(stock.years)) < (end if convention == "paper" else max(ends)) - years
        surveys.append(replace(survey, index=np.where(is_kept[:, None], survey.index, np.nan)))
    weights = {name: table[:-years] for name, table in settings.weights.items()}
    return without_last_years(replace(stock, surveys=tuple(surveys)), years), replace(settings, weights=weights)


def retrospective(
    fit: Fit, peels: int = 5, convention: str = "recommended", progress: Progress = no_progress
) -> Retrospective:
    """Each peel is judged in its last year with data. Only `paper` judges mean F in a year without catch."""
    if convention not in CONVENTIONS:
        raise XlfishError(f"The convention must be {' or '.join(CONVENTIONS)}, not {convention}.")
    fit.require_converged("a retrospective")
    stock, near = fit.stock, fit.optimum
    if not 1 <= peels <= (most := len(stock.catch) - FEWEST_YEARS):
        raise XlfishError(f"There are years enough for {max(most, 0)} peels, not {peels}.")
    found: Refits = {}
    for peel in range(1, peels + 1):
        progress("Refits for a retrospective", peel - 1, peels)
        optimum = _refit(fit, *peeled(stock, fit.settings, peel, convention), near)
        found[str(peel)], near = _summarised(optimum), near if isinstance(optimum, XlfishError) else optimum
    has_last_year = max(_ends(stock, fit.settings, convention)) == len(stock.years)

    def rho(name: str) -> float:
        end = len(stock.years) if has_last_year and (name != "fbar" or convention == "paper") else len(stock.catch)
        ended = [one.summary[name][: end - int(peel)] for peel, one in found.items() if isinstance(one, Refit)]
        return mohns_rho(fit.summary[name], ended)

    return Retrospective(found, {name: rho(name) for name in COMPARED})


def leave_out(fit: Fit, progress: Progress = no_progress) -> Refits:
    """Without each survey in turn."""
    fit.require_converged("leaving surveys out")
    used = [fleet.name for fleet in fit.optimum.model.fleets[1:] if fleet.used.any()]
    if len(used) < 2:
        raise XlfishError("Leaving a survey out needs at least two surveys in use.")
    found: Refits = {}
    for name in used:
        progress("Refits for leaving surveys out", len(found), len(used))
        surveys = tuple(replace(one, weight=0) if one.name == name else one for one in fit.stock.surveys)
        found[name] = _summarised(_refit(fit, replace(fit.stock, surveys=surveys), fit.settings, fit.optimum))
    return found


class Jittered(NamedTuple):
    objective: Floats  # by start, as are the next three; NaN where the search could not begin
    converged: Floats
    biomass: Floats  # in the last year
    ssb: Floats
    better: Fit | None  # at a lower optimum than the fit's, if one was found


@np.errstate(all="ignore")
def jitter(
    fit: Fit, starts: int = 20, spread: float = 0.25, seed: int = 1, progress: Progress = no_progress
) -> Jittered:
    """The optimiser alone, from the estimates plus normal noise with this standard deviation in log units."""
    if not (1 <= starts <= MOST_STARTS and spread > 0):
        raise XlfishError(f"A jitter needs from 1 to {MOST_STARTS:,} starts, and a spread above 0.")
    base, draws, table = fit.optimum, Draws(seed), np.full((4, starts), np.nan)
    # A power multiplies ln N, so the same noise would move its predictions many times as far.
    scale = np.append(spread * fit.estimated / np.where(base.model.parameters.of_kind(POWER), 10, 1), 0)
    best, lowest, table[1] = None, fit.objective - SAME_OPTIMUM if fit.converged else np.inf, 0
    for number in range(starts):
        progress("Jittered starts", number, starts)
        start = Start(off_limits(base) + scale * draws.normal(len(scale)), base.start.states)
        if found := minimise(base.sensitivities, start, fit.estimated, TOLERANCE):
            summary = summarise(found.model, found.here.mode)[0]
            table[:, number] = found.slope.objective, found.converged, summary["biomass"][-1], summary["ssb"][-1]
            if found.converged and found.slope.objective < lowest:
                best, lowest = found, found.slope.objective
    return Jittered(table[0], table[1], table[2], table[3], finished(best) if best else None)


def runs_tests(fit: Fit) -> list[tuple[str, int | None, Runs]]:
    """Of the one-step-ahead residuals, for each fleet at each age and each index without ages."""
    tables = one_step_ahead(fit)
    return [
        (fleet.name, int(age) if fleet.is_by_age else None, runs_test(column))
        for fleet in fit.optimum.model.fleets
        for age, column in zip(fit.stock.ages, tables[fleet.name].T, strict=False)
        if not np.isnan(column).all()
    ]
