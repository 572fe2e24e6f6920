"""Fitting the market model: screen, sample, raise, and give a verdict."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.market.data.domains import Placed, domains_of
from xlfish.methods.market.data.keys import keyed, size_classes, totals
from xlfish.methods.market.data.measures import measures_of
from xlfish.methods.market.data.settings import Settings
from xlfish.methods.market.data.tables import Codes, Locate, Market, by_index
from xlfish.methods.market.model.population import LENGTH_SIGMAS, SIGMAS
from xlfish.methods.market.model.structure import Model, Posterior
from xlfish.methods.market.results import checks
from xlfish.methods.market.results.agreement import size_at_age
from xlfish.methods.market.results.catch import Catch, catch_at_age
from xlfish.methods.market.results.estimates import Estimates
from xlfish.methods.market.sampler.sampling import Sampling, sample
from xlfish.methods.market.screening.reach import sizes_aged
from xlfish.methods.market.screening.samples import screen
from xlfish.methods.market.screening.support import supported_model
from xlfish.methods.verdict import Check
from xlfish.report import Message, Progress, Report, no_progress


@dataclass(frozen=True)
class Observed:
    """The boats with aged fish: the dotted lines of the paper's first figure."""

    boat: Codes
    row: Integers  # its cell's, among the domains
    fish: Integers
    proportion: Floats  # boats by groups, with ages as read, and unaged fish through a key


@dataclass(frozen=True)
class Fit:
    settings: Settings
    model: Model
    posterior: Posterior
    sampling: Sampling
    catch: Catch
    on_prior: Flags  # the domains that hold landings whose effects the samples do not determine
    observed: Observed
    sigmas: Mapping[str, Estimates]  # single values; no sigma_area where there is no area effect
    checks: tuple[Check, ...]
    messages: tuple[Message, ...]  # the report's warnings and notes

    @property
    def converged(self) -> bool:
        return self.sampling.converged

    def raised(self, convention: str, progress: Progress = no_progress) -> Catch:
        """The catch under either convention, from the same draws."""
        return catch_at_age(self.model, self.posterior, replace(self.settings, convention=convention), progress)


def fit(
    market: Market,
    settings: Settings | None = None,
    *,
    report: Report | None = None,
    locate: Locate = by_index,
    workers: int | None = None,
    progress: Progress = no_progress,
) -> Fit:
    """Problems in the input are raised together. `workers` (None: one a core) changes only the time taken."""
    settings, report = settings or Settings(), report or Report()
    placed = screen(market, report, locate)
    model = supported_model(market, placed, settings, report, locate)
    posterior, sampling, chains = sample(model, settings, workers, progress)
    catch = catch_at_age(model, posterior, settings, progress)

    observed = _observed(market, placed, settings, len(catch.domains) - len(model.cells))
    named = zip(LENGTH_SIGMAS if model.relation else SIGMAS, posterior.sigmas.T, strict=False)
    sigmas = {name: Estimates.of(draws, settings.interval) for name, draws in named}
    if model.fixed == model.design.shape[1]:
        del sigmas["sigma_area"]
    verdict: tuple[Check, ...] = (
        checks.sampling(sampling, settings),
        checks.subtotals(catch),
        checks.coverage(model),
        checks.age_groups(model, settings),
        checks.landings(catch),
    )
    if model.sizes and model.sizes.stratified:
        states = [chain.growth.at_age(chain.proportions.logits) for chain in chains if chain.growth]
        verdict += sizes_aged(model, model.sizes), size_at_age(model, model.sizes, states, catch.groups)
    on_prior = domains_of(model.cells)[1].total(model.on_prior.astype(float)) > 0
    return Fit(settings, model, posterior, sampling, catch, on_prior, observed, sigmas, verdict, tuple(report.messages))


def _observed(market: Market, placed: Placed, settings: Settings, first_row: int) -> Observed:
    """A boat's unaged fish go through its own key, or failing that its year's."""
    samples, measures = market.samples, measures_of(market.samples, settings)
    size_class = size_classes(measures, samples.weight if measures.by == "weight" else measures.length)
    by_row, _ = keyed(
        samples.age,
        size_class,
        measures.count,
        settings.groups,
        placed.fish_boat,
        [placed.fish_boat, samples.cells.year],
    )
    boats = np.unique(placed.fish_boat[~np.isnan(samples.age) & (measures.count > 0)])
    counts = totals(by_row, placed.fish_boat, len(placed.boats))[boats]
    fish = counts.sum(axis=1)
    return Observed(
        placed.boats[boats], first_row + placed.boat_cell[boats], np.rint(fish).astype(np.int64), counts / fish[:, None]
    )
