"""The precision that sampling plans would give, by simulating from a fit and fitting again."""

from dataclasses import dataclass, field, replace

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.market.data.settings import Settings
from xlfish.methods.market.data.tables import Codes, Locate, by_index
from xlfish.methods.market.fitting import Fit
from xlfish.methods.market.model.fish import Fish
from xlfish.methods.market.model.resampling import resampled
from xlfish.methods.market.model.structure import Model, Posterior
from xlfish.methods.market.planning.plans import Plans, screen_plans
from xlfish.methods.market.results.raising import landed_years, year_totals
from xlfish.methods.market.sampler.chain import Chain
from xlfish.methods.market.sampler.diagnostics import diagnose
from xlfish.methods.market.sampler.workers import pool
from xlfish.methods.market.screening.findings import Findings
from xlfish.methods.verdict import Check
from xlfish.report import Progress, Report, XlfishError, listing, no_progress

FEWEST_REPLICATES, MOST_REPLICATES = 2, 1000
REFIT_DRAWS = 300
DRAWS_WITH_UNAGED = 600  # since these make one draw more like the last
FEWEST_EFFECTIVE = 30  # in a typical refit; with fewer, its SD comes out too small


@dataclass(frozen=True)
class Design:
    """A row for each year of each plan, in the order listed. Tables are rows by age groups."""

    plan: Codes
    year: Integers
    boats: Integers
    fish: Integers  # aged, in all
    groups: tuple[str, ...]
    cv: Floats  # posterior SD over mean of the year's total, averaged over the replicates
    cv_se: Floats  # the standard error of that average
    error: Floats  # root mean square of ln(estimate / simulated truth), which should be near the CV
    on_prior: Flags  # the plan leaves effects undetermined, so its CVs describe the prior
    checks: tuple[Check, ...]
    measured_only: Integers = field(default_factory=lambda: np.zeros(0, dtype=np.int64))  # in all


def design(
    fit: Fit,
    plans: Plans,
    replicates: int = 20,
    *,
    report: Report | None = None,
    locate: Locate = by_index,
    workers: int | None = None,
    progress: Progress = no_progress,
) -> Design:
    """A replicate takes one posterior draw as the truth, samples it by the plan, and fits those samples alone.

    All plans meet the same truths, which sharpens the comparison. The seed and convention are the fit's.
    """
    if not FEWEST_REPLICATES <= replicates <= MOST_REPLICATES:
        raise XlfishError(f"The replicates must number from {FEWEST_REPLICATES} to {MOST_REPLICATES:,}.")
    if not fit.converged:
        raise XlfishError(f"The fit has not converged, so it cannot be simulated from. {fit.checks[0].finding}")
    model, findings = fit.model, Findings("plans", report or Report(), locate)
    cell = screen_plans(plans, model.cells, model.landed, findings)
    names = list(dict.fromkeys(plans.name.tolist()))
    truths = np.linspace(0, len(fit.posterior) - 1, replicates).astype(int)

    tasks, rows, on_prior = [], [], []
    for name in names:
        listed = np.flatnonzero(plans.name == name)
        listed = listed[np.argsort(cell[listed])]
        boat_row = np.repeat(listed, plans.boats[listed].astype(np.int64))
        planned, fish = _planned(model, cell[boat_row]), plans.fish[boat_row].astype(np.int64)
        unaged = plans.unaged[boat_row].astype(np.int64)
        for year in landed_years(planned):
            in_year = plans.cells.year[boat_row] == year
            rows.append((name, year, in_year.sum(), fish[in_year].sum(), unaged[in_year].sum()))
            on_prior.append(planned.on_prior[model.cells.year == year].any())
        if planned.on_prior.any():
            findings.report.warn(
                f"Plan {name} cannot determine the effect of every season and gear with landings, so its CVs rest on "
                "the prior. Spread its boats more widely.",
                findings.place(listed.min(), "name"),
            )
        for replicate, draw in enumerate(truths):
            seed = np.random.SeedSequence([fit.settings.seed, 1, replicate])
            tasks.append((planned, fit.posterior[draw : draw + 1], fish, unaged, fit.settings, seed))

    results = []
    progress("Design", 0, len(tasks))
    with pool(workers, len(tasks)) as run:
        for truth, totals in run(_refit, tasks):
            mean = totals.mean(axis=-1)
            results.append([totals.std(axis=-1, ddof=1) / mean, np.log(mean / truth), diagnose(totals, 1)[0]])
            progress("Design", len(results), len(tasks))
    by_plan = [np.array(results[first : first + replicates]) for first in range(0, len(tasks), replicates)]
    cv, miss, ess = np.concatenate(by_plan, axis=2).swapaxes(0, 1)  # each replicates by rows by groups
    plan, years, boats, fish, unaged = (np.array(column) for column in zip(*rows, strict=True))
    return Design(
        plan,
        years,
        boats,
        fish,
        fit.catch.groups,
        cv=cv.mean(axis=0),
        cv_se=cv.std(axis=0, ddof=1) / np.sqrt(replicates),
        error=np.sqrt((miss**2).mean(axis=0)),
        on_prior=np.array(on_prior),
        checks=(_refits(plan, np.median(ess, axis=0).min(axis=1)), _coverage(plan[np.array(on_prior)], fit)),
        measured_only=unaged,
    )


def _planned(model: Model, boat_cell: Integers) -> Model:
    """The model with only the landings of the plan's years, and a stand-in fish on each of its boats."""
    boat = np.arange(len(boat_cell))
    landed = model.landed * np.isin(model.cells.year, model.cells.year[boat_cell])
    return replace(model, landed=landed, fish=Fish(boat_cell, boat, np.zeros_like(boat), np.zeros(len(boat))))


def _refit(
    task: tuple[Model, Posterior, Integers, Integers, Settings, np.random.SeedSequence],
) -> tuple[Floats, Floats]:
    """The true totals, years by groups, and the refit's draws of them."""
    model, truth, fish, unaged, settings, seed = task
    for_samples, for_chain = seed.spawn(2)
    random, boat_cell = np.random.default_rng(for_samples), model.fish.boat_cell
    refit = resampled(model, truth, boat_cell, fish, unaged, random)
    wanted, convention = DRAWS_WITH_UNAGED if unaged.any() else REFIT_DRAWS, settings.convention
    draws = Chain.start(refit, for_chain, settings.sweeps).advance(refit, refit.warm_up + wanted)
    return year_totals(model, truth, convention)[..., 0], year_totals(refit, draws, convention)


def _refits(plan: Codes, ess: Floats) -> Check:
    if ess.min() >= FEWEST_EFFECTIVE:
        return Check("Refits", True, f"A typical refit has an ESS of at least {ess.min():.0f} at every age.")
    slow = listing(np.unique(plan[~(ess >= FEWEST_EFFECTIVE)]).tolist())
    advice = "so their CVs may be too small. Pool the rare ages, or plan more boats."
    return Check("Refits", False, f"The refits of {slow} have an ESS under {FEWEST_EFFECTIVE} at some age, {advice}")


def _coverage(guessed: Codes, fit: Fit) -> Check:
    if fit.on_prior.any():
        return Check("Plans", False, "The fit that is simulated from rests partly on the prior. Mend that first.")
    if not len(guessed):
        return Check("Plans", True, "Every plan determines the season and gear effects of its years.")
    names = listing(np.unique(guessed).tolist())
    return Check("Plans", False, f"The CVs of {names} rest on the prior. Put boats in every season and gear.")
