"""New samples from a fitted model, as a sampling plan would take them."""

from dataclasses import replace

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.market.model.population import Random, choose
from xlfish.methods.market.model.structure import Fish, Model, Posterior


def resampled(
    model: Model, truth: Posterior, boat_cell: Integers, aged: Integers, unaged: Integers, random: Random
) -> Model:
    """The model with new boats in `boat_cell`. The `aged` fish of each are spread evenly over its size classes."""
    boat, age, weight = model.population(truth, model.design.T).sample(boat_cell, aged, random)
    if model.misreading is not None:
        age = choose(model.misreading[age].T, random)
    return replace(model, fish=Fish(boat_cell, boat, age, np.log(weight)))


def places_in_class(boat: Integers, size_class: Floats | Integers, random: Random) -> Integers:
    """Each fish's place, from 0, in a random order of those in its boat and class."""
    order = np.lexsort((random.random(len(boat)), size_class, boat))
    is_first = np.append(True, (np.diff(boat[order]) != 0) | (np.diff(size_class[order]) != 0))
    places, at = np.empty_like(order), np.arange(len(order))
    places[order] = at - np.maximum.accumulate(at * is_first)
    return places
