"""Fit every age, and sum it over the grid."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.survey.data.settings import Settings
from xlfish.methods.survey.data.tables import Hauls, Place, plain_place
from xlfish.methods.survey.indexing import checks
from xlfish.methods.survey.indexing.delta import Delta, fit_delta
from xlfish.methods.survey.indexing.grid import Grid, check_grid, grid_from_hauls
from xlfish.methods.survey.indexing.model import Model
from xlfish.methods.survey.indexing.prediction import Prediction, predict
from xlfish.methods.threads import in_parallel
from xlfish.methods.verdict import Check
from xlfish.report import Progress, XlfishError, no_progress

NORMAL_975 = 1.959963984540054


@dataclass(frozen=True)
class Index:
    """The index and its errors are areas by years by ages. NaN is unknown; an index of zero has no error."""

    areas: tuple[str, ...]  # the first is the whole
    years: Integers
    ages: Integers
    index: Floats  # fish a haul of the reference duration, times area, summed
    se_log: Floats
    lower: Floats  # of a 95% interval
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


def fit_index(
    hauls: Hauls,
    numbers: Floats,
    settings: Settings,
    grid: Grid | None = None,
    progress: Progress = no_progress,
    workers: int | None = None,
    place: Place = plain_place,
) -> Index:
    """From the kept hauls and their numbers at age. The grid defaults to one made from the hauls."""
    ages, years = settings.every_age, np.unique(hauls.year).astype(np.int64)
    if numbers.shape != (len(hauls), len(ages)) or np.any(numbers < 0) or np.any(np.isinf(numbers)):
        raise XlfishError("The numbers must be zero or more, with a row for each haul and a column for each age.")
    model, points = Model.of(hauls, settings), grid_from_hauls(hauls) if grid is None else grid
    check_grid(points, model.has("depth"), place)

    def one_age(column: Floats) -> tuple[Delta, Prediction]:
        delta = fit_delta(model, column)
        return delta, predict(model, delta, column, points, years)

    deltas, predictions = zip(*in_parallel(one_age, list(numbers.T), "Index models", progress, workers), strict=True)
    return _together(model, numbers, points, deltas, predictions)


def on_grid(index: Index, grid: Grid) -> Index:
    """The same models, summed over another grid."""
    pairs = zip(index.deltas, index.numbers.T, strict=True)
    predictions = [predict(index.model, delta, column, grid, index.years) for delta, column in pairs]
    return _together(index.model, index.numbers, grid, index.deltas, predictions)


def _together(
    model: Model, numbers: Floats, points: Grid, deltas: tuple[Delta, ...], predictions: Sequence[Prediction]
) -> Index:
    index = np.stack([prediction.index for prediction in predictions], axis=-1)
    se_log = np.stack([prediction.se_log for prediction in predictions], axis=-1)
    abundance = np.stack([prediction.abundance for prediction in predictions], axis=1)
    spread = np.exp(NORMAL_975 * np.where(se_log < 100, se_log, np.nan))
    parameters = np.array([sum(fit.parameters for fit in delta.parts.values()) or np.nan for delta in deltas])
    misfit = np.array([-2 * delta.log_likelihood for delta in deltas])
    sizes = np.array([max(delta.fitted.sum(), 1) for delta in deltas])
    return Index(
        points.areas,
        np.unique(model.hauls.year).astype(np.int64),
        model.settings.every_age,
        index,
        se_log,
        lower=index / spread,
        upper=index * spread,
        abundance=abundance,
        degrees_of_freedom=parameters,
        aic=misfit + 2 * parameters,
        bic=misfit + np.log(sizes) * parameters,
        checks=checks.verdict(model, deltas, numbers, points, index[0], se_log[0], abundance),
        notes=checks.notes(model, deltas, numbers),
        grid=points,
        numbers=numbers,
        model=model,
        deltas=deltas,
    )
