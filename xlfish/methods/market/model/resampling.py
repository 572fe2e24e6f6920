"""New samples from a fitted model, as a sampling plan would take them."""

from dataclasses import replace

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.market.model.fish import UNAGED
from xlfish.methods.market.model.population import Random, choose
from xlfish.methods.market.model.sizes import Rows, sized
from xlfish.methods.market.model.structure import Model, Posterior


def resampled(
    model: Model, truth: Posterior, boat_cell: Integers, aged: Integers, unaged: Integers, random: Random
) -> Model:
    """The model with new boats in `boat_cell`. The `aged` fish of each are spread evenly over its size classes.

    These are as wide as the SD of size at age. Where lengths are measured, the aged fish are also weighed.
    """
    population, relation = model.population(truth, np.arange(len(model.cells))), model.relation
    boat, age, size = population.sample(boat_cell, aged + unaged, random)
    if model.misreading is not None:
        age = choose(model.misreading[age].T, random)
    if unaged.any():
        turn = places_in_class(boat, np.log(size) // truth.sigmas[0, 2], random)
        order = np.lexsort((random.random(len(boat)), turn, boat))
        age[order[np.arange(len(boat)) - np.searchsorted(boat, boat) >= aged[boat]]] = UNAGED
    log_length, log_weight = np.full(len(boat), np.nan), np.log(size)
    if relation is not None:
        # The fitted sizes are middles of classes, so their spread already holds the rounding.
        log_length = np.log(size)
        log_weight = np.where(age == UNAGED, np.nan, population.weigh(boat_cell, boat, log_length, random))
    rows = Rows(boat, age, log_length, log_weight, np.ones(len(boat)))
    fish, sizes = sized(rows, boat_cell, model.ages, True, relation)
    return replace(model, fish=fish, sizes=sizes)


def places_in_class(boat: Integers, size_class: Floats | Integers, random: Random) -> Integers:
    """Each fish's place, from 0, in a random order of those in its boat and class."""
    order = np.lexsort((random.random(len(boat)), size_class, boat))
    is_first = np.append(True, (np.diff(boat[order]) != 0) | (np.diff(size_class[order]) != 0))
    places, at = np.empty_like(order), np.arange(len(order))
    places[order] = at - np.maximum.accumulate(at * is_first)
    return places
