"""Raising many draws to the landings, a few at a time so that the work stays in the processor's cache."""

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.market.model.quadrature import node_counts, rules
from xlfish.methods.market.model.structure import Model, Posterior

ELEMENTS_AT_ONCE = 60_000
CELLS_AT_ONCE = 400


def raise_cells(model: Model, posterior: Posterior, cells: Integers, convention: str) -> tuple[Floats, Floats]:
    """The fish in a kilogram and their mean weight, each cells by groups by draws."""
    groups = posterior.age_effects.shape[1]
    design, sizes = np.ascontiguousarray(model.design[cells].T), node_counts(groups, posterior.sigmas[:, 0])
    per_kg, weight = np.empty((2, len(posterior), groups, len(cells)))
    for size in np.unique(sizes).tolist():
        alike, at_once = np.flatnonzero(sizes == size), max(1, ELEMENTS_AT_ONCE // (groups * max(len(cells), size)))
        for first in range(0, len(alike), at_once):
            draws = alike[first : first + at_once]
            population, nodes = (
                model.population(posterior[draws], cells, design),
                rules(groups, size)[posterior.rule[draws]],
            )
            per_kg[draws], weight[draws] = population.raised(convention, nodes)
    return per_kg.T, weight.T


def mean_lengths(model: Model, posterior: Posterior, cells: Integers, convention: str, usual: float) -> Floats:
    """In cm, cells by groups by draws."""
    return usual * model.population(posterior, cells).mean_size(convention).T


def landed_years(model: Model) -> Integers:
    return np.unique(model.cells.year[model.landed > 0])


def year_totals(model: Model, posterior: Posterior, convention: str) -> Floats:
    """Fish: the years with landings by groups by draws."""
    cells = np.flatnonzero(model.landed > 0)
    landed = (model.cells.year[cells] == landed_years(model)[:, None]) * model.landed[cells]
    blocks = np.array_split(np.arange(len(cells)), 1 + len(cells) // CELLS_AT_ONCE)
    parts = (raise_cells(model, posterior, cells[block], convention)[0].T @ landed[:, block].T for block in blocks)
    return np.asarray(sum(parts)).T
