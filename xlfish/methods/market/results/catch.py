"""Catch at age for every domain, summed within each draw."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.market.data.domains import Domains, Members, domains_of
from xlfish.methods.market.data.settings import Settings
from xlfish.methods.market.model.structure import Model, Posterior
from xlfish.methods.market.results.estimates import Estimates
from xlfish.methods.market.results.raising import mean_lengths, raise_cells
from xlfish.methods.market.sampler.diagnostics import diagnose, diagnose_cells
from xlfish.report import Progress

VALUES_AT_ONCE = 600_000  # the draws of all cells together would not fit in memory


@dataclass(frozen=True)
class Catch:
    """Tables are domains by age groups, unless a comment says otherwise.

    Where the landings have no row, numbers are NaN: unknown, not zero. A cell's proportions and weights
    do not depend on its landings, so they are always given.
    """

    convention: str
    domains: Domains
    groups: tuple[str, ...]
    number: Estimates  # fish
    ess: Floats  # of the numbers; NaN where nothing was landed
    rhat: Floats
    proportion: Estimates  # of the number
    mean_weight: Estimates  # kg
    landed: Floats  # kg a domain
    years: Integers
    totals: Floats  # fish: years by groups by draws, chain after chain
    correlation: Floats  # of the totals: years by groups by groups
    mean_length: Estimates | None = None  # cm, if lengths are modelled

    @property
    def sum_of_products(self) -> Floats:
        """Mean numbers times mean weights: kg a domain, to set beside `landed`."""
        return np.where(self.landed == 0, 0, (self.number.mean * self.mean_weight.mean).sum(axis=1))


@np.errstate(invalid="ignore", divide="ignore")  # a domain with no landings has no proportions
def catch_at_age(model: Model, posterior: Posterior, settings: Settings, progress: Progress) -> Catch:
    domains, members = domains_of(model.cells)
    rows, summaries, diagnostics, totals = [], [], [], []
    for at, number, sizes in _blocks(model, posterior, settings.convention, domains, members, progress):
        rows.append(at)
        proportion = number / number.sum(axis=1, keepdims=True)
        summaries.append([Estimates.of(draws, settings.interval) for draws in (number, proportion, *sizes)])
        if domains.by[at[0]] == "cell":
            diagnostics.append(diagnose_cells(number, settings.chains))
        else:
            diagnostics.append(diagnose(number, settings.chains))
        totals.extend(number[domains.by[at] == "total"])

    order = np.argsort(np.concatenate(rows))
    numbers, proportions, weights, *lengths = (Estimates.joined(parts, order) for parts in zip(*summaries, strict=True))
    landed = np.where(members.total(model.listed.astype(float)) > 0, members.total(model.landed), np.nan)
    ess, rhat = np.where(landed[:, None] > 0, np.concatenate(diagnostics, axis=1)[:, order], np.nan)
    scale = np.where(domains.by == "cell", landed, np.where(np.isnan(landed), np.nan, 1))
    is_total = domains.by == "total"
    return Catch(
        settings.convention,
        domains,
        settings.groups.labels,
        numbers.times(scale[:, None]),
        ess,
        rhat,
        proportions,
        weights,
        landed,
        years=domains.year[is_total],
        totals=np.array(totals) * scale[is_total, None, None],
        correlation=np.array([np.corrcoef(total) for total in totals]),
        mean_length=lengths[0] if lengths else None,
    )


def _blocks(
    model: Model, posterior: Posterior, convention: str, domains: Domains, members: Members, progress: Progress
) -> Iterator[tuple[Integers, Floats, list[Floats]]]:
    """Some rows of the domains, and their draws of number, mean weight and any mean length. A cell's are for 1 kg."""
    groups, sums = posterior.age_effects.shape[1], len(domains) - len(model.cells)
    size = groups * len(posterior)
    for year in np.unique(model.cells.year):
        in_year, rows = np.flatnonzero(model.cells.year == year), np.flatnonzero(domains.year[:sums] == year)
        number, *masses = np.zeros((3 if model.relation else 2, len(rows), groups, len(posterior)))
        for cells in np.array_split(in_year, min(len(in_year), 1 + len(in_year) * size // VALUES_AT_ONCE)):
            progress("Raising", int(cells[0]), len(model.cells))
            per_kg, *sizes = (np.ascontiguousarray(each) for each in raise_cells(model, posterior, cells, convention))
            if model.relation:
                sizes.append(
                    np.ascontiguousarray(mean_lengths(model, posterior, cells, convention, model.relation.usual_length))
                )
            landed = (members.rows[:, cells] == rows[:, None, None]).any(axis=1) * model.landed[cells]
            number += np.tensordot(landed, per_kg, 1)
            for mass, mean in zip(masses, sizes, strict=True):
                mass += np.tensordot(landed, per_kg * mean, 1)
            yield sums + cells, per_kg, sizes
        for part in np.array_split(np.arange(len(rows)), min(len(rows), 1 + len(rows) * size // VALUES_AT_ONCE)):
            yield rows[part], number[part], [mass[part] / number[part] for mass in masses]
    progress("Raising", len(model.cells), len(model.cells))
