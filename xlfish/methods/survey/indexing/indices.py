"""Fit every age, and sum it over the grid."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.survey.ageing.at_age import AtAge
from xlfish.methods.survey.data.settings import Settings
from xlfish.methods.survey.data.tables import Hauls, Place, plain_place
from xlfish.methods.survey.indexing import checks
from xlfish.methods.survey.indexing.delta import Delta, fit_delta
from xlfish.methods.survey.indexing.from_keys import key_covariance
from xlfish.methods.survey.indexing.grid import Grid, check_grid, grid_from_hauls
from xlfish.methods.survey.indexing.model import Model
from xlfish.methods.survey.indexing.prediction import predict
from xlfish.methods.threads import in_parallel
from xlfish.methods.verdict import Check
from xlfish.report import Progress, XlfishError, no_progress

NORMAL_975 = 1.959963984540054
_nothing = partial(np.empty, 0)


@dataclass(frozen=True)
class Index:
    """The index and its errors are areas by years by ages. NaN is unknown; an index of zero has no error."""

    areas: tuple[str, ...]  # the first is the whole
    years: Integers
    ages: Integers
    index: Floats  # fish a haul of the reference duration, times area, summed
    se_log: Floats  # given the numbers at age and the smoothness
    lower: Floats  # of a 95% interval, from the total error; from `se_log` under the convention paper
    upper: Floats
    abundance: Floats  # years by ages by grid points: fish a haul of the reference duration
    degrees_of_freedom: Floats  # by age: the effective parameters of both parts
    aic: Floats
    bic: Floats
    checks: tuple[Check, ...]
    notes: tuple[str, ...]
    grid: Grid = field(repr=False)
    numbers: Floats = field(repr=False)
    model: Model = field(repr=False)
    deltas: tuple[Delta, ...] = field(repr=False)
    se_log_total: Floats = field(default_factory=_nothing)  # with the smoothness, and the keys if they were given
    covariance: Floats = field(default_factory=_nothing)  # of the log index, in total: ages, areas, years, years
    power: Floats = field(default_factory=_nothing)  # by age, of the Tweedie family; otherwise NaN
    at_age: AtAge | None = field(default=None, repr=False)


def fit_index(
    hauls: Hauls,
    numbers: AtAge | Floats,
    settings: Settings,
    grid: Grid | None = None,
    progress: Progress = no_progress,
    workers: int | None = None,
    place: Place = plain_place,
) -> Index:
    """From the kept hauls and their numbers at age. The grid defaults to one made from the hauls.

    A plain array of numbers is taken as exact. An `AtAge` brings the error of its keys.
    """
    at_age, numbers = (numbers, numbers.numbers) if isinstance(numbers, AtAge) else (None, numbers)
    if numbers.shape != (len(hauls), len(settings.every_age)) or np.any(numbers < 0) or np.any(np.isinf(numbers)):
        raise XlfishError("The numbers must be zero or more, with a row for each haul and a column for each age.")
    if at_age and at_age.catches and not np.array_equal(at_age.catches.hauls.haul, hauls.haul):
        raise XlfishError("The numbers at age are those of other hauls, or of these in another order.")
    model, points = Model.of(hauls, settings), grid_from_hauls(hauls) if grid is None else grid
    check_grid(points, model.has("depth"), place)
    deltas = tuple(in_parallel(partial(fit_delta, model), list(numbers.T), "Index models", progress, workers))
    return _summed(model, numbers, at_age, deltas, points, workers)


def on_grid(index: Index, grid: Grid) -> Index:
    """The same models, summed over another grid."""
    return _summed(index.model, index.numbers, index.at_age, index.deltas, grid, None)


def _summed(
    model: Model, numbers: Floats, at_age: AtAge | None, deltas: tuple[Delta, ...], points: Grid, workers: int | None
) -> Index:
    years = np.unique(model.hauls.year).astype(np.int64)
    predictions = in_parallel(
        lambda at: predict(model, deltas[at], numbers[:, at], points, years), range(len(deltas)), workers=workers
    )
    index = np.stack([prediction.index for prediction in predictions], axis=-1)
    se_log = np.stack([prediction.se_log for prediction in predictions], axis=-1)
    covariance = np.array([prediction.covariance for prediction in predictions])
    if at_age and at_age.keys and at_age.catches:
        covariance += key_covariance(model, at_age.catches, at_age, deltas, predictions, workers)
    total = np.sqrt(np.maximum(np.einsum("asyy->sya", covariance), 0))
    abundance = np.stack([prediction.abundance for prediction in predictions], axis=1)
    error = se_log if model.settings.convention == "paper" else total
    spread = np.exp(NORMAL_975 * np.where(error < 100, error, np.nan))
    parameters = np.array([sum(fit.parameters for fit in delta.parts.values()) or np.nan for delta in deltas])
    misfit = np.array([-2 * delta.log_likelihood for delta in deltas])
    sizes = np.array([max(delta.fitted.sum(), 1) for delta in deltas])
    return Index(
        points.areas,
        years,
        model.settings.every_age,
        index,
        se_log,
        lower=index / spread,
        upper=index * spread,
        se_log_total=total,
        covariance=covariance,
        abundance=abundance,
        degrees_of_freedom=parameters,
        aic=misfit + 2 * parameters,
        bic=misfit + np.log(sizes) * parameters,
        power=np.array([delta.power for delta in deltas]),
        checks=checks.verdict(model, deltas, numbers, points, index[0], error[0], abundance),
        notes=checks.notes(model, deltas, numbers),
        grid=points,
        numbers=numbers,
        model=model,
        deltas=deltas,
        at_age=at_age,
    )
