"""The index of one age: the sum over the grid of area × P(present) × the mean where present."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlfish.methods import Floats, Integers, gam
from xlfish.methods.survey.indexing.delta import Delta
from xlfish.methods.survey.indexing.grid import Grid
from xlfish.methods.survey.indexing.model import Model

ROWS_AT_ONCE = 4000


@dataclass(frozen=True)
class Prediction:
    index: Floats  # areas by years
    se_log: Floats  # given the numbers at age and the smoothness
    abundance: Floats  # years by points: the expected catch
    covariance: Floats  # of the log index, with the error of the smoothness: areas by years by years
    slopes: dict[str, Floats]  # of the log index, by part: areas by years by coefficients


def reference_matrices(
    model: Model, delta: Delta, grid: Grid, years: Integers
) -> Iterator[tuple[slice, dict[str, Floats]]]:
    """For some points at a time, each part's matrix at the reference conditions: years by points by coefficients."""
    step = max(1, ROWS_AT_ONCE // len(years))
    for first in range(0, len(grid), step):
        points = grid.take(slice(first, first + step))
        size = len(years) * len(points)
        data = {name: np.tile(points.columns[name], len(years)) for name in ("longitude", "latitude", "depth")} | {
            "year": np.repeat(years, len(points)).astype(float),
            "hour": np.full(size, float(model.settings.reference_hour)),
            "gear": np.full(size, model.gear),
            "ship": np.full(size, " "),  # no ship has this name, so the effect is zero
        }
        shape = (len(years), len(points), -1)
        yield (
            slice(first, first + step),
            {name: fit.design.matrix(data).reshape(shape) for name, fit in delta.parts.items()},
        )


def expected_catch(delta: Delta, predictors: dict[str, Floats]) -> tuple[Floats, Floats]:
    """From each part's linear predictor. The chance of presence comes with it."""
    mean = np.exp(predictors["positive"] + delta.lift)
    chance = gam.expit(predictors["presence"]) if delta.presence else np.ones(mean.shape)
    return chance * mean, chance


@np.errstate(all="ignore")
def predict(model: Model, delta: Delta, numbers: Floats, grid: Grid, years: Integers) -> Prediction:
    """Zero for a year without the age, and NaN for one whose numbers are unknown."""
    weights, hauls = grid.weights, model.hauls
    index, variance = np.zeros((2, len(weights), len(years)))
    abundance = np.zeros((len(years), len(grid)))
    has_age = np.isin(years, hauls.year[delta.fitted if delta.positive else delta.present])
    slopes = {name: np.zeros((*index.shape, len(fit.coefficients))) for name, fit in delta.parts.items()}
    if delta.positive:
        for points, matrices in reference_matrices(model, delta, grid, years[has_age]):
            catch, chance = expected_catch(
                delta, {name: matrices[name] @ fit.coefficients for name, fit in delta.parts.items()}
            )
            abundance[has_age, points] = catch
            for name, matrix in matrices.items():  # the index's slopes, for the delta method
                slope = catch * (1 - chance) if name == "presence" else catch
                slopes[name][:, has_age] += ((weights[:, points] * slope[:, None, :]) @ matrix).swapaxes(0, 1)
        index = weights @ abundance.T
        variance += sum(fit.standard_errors(slopes[name]) ** 2 for name, fit in delta.parts.items())
    else:
        abundance[has_age] = index[1:, has_age] = np.nan  # a plain mean says nothing of where the fish are
        index[0], variance[0] = plain_mean(model, numbers, np.ones(len(numbers)), years, weights[0].sum())
    unknown = ~np.isin(years, hauls.year[~np.isnan(numbers)])
    index[:, unknown] = abundance[unknown] = np.nan
    index[np.isinf(index)] = abundance[np.isinf(abundance)] = np.nan
    se_log = np.sqrt(variance) / index
    known = np.isfinite(se_log)
    slopes = {name: np.where(known[..., None], slope / index[..., None], 0) for name, slope in slopes.items()}
    covariance = _covariance(delta, slopes) if slopes else np.eye(len(years)) * se_log[..., None] ** 2
    covariance[~(known[:, :, None] & known[:, None, :])] = np.nan
    return Prediction(index, np.where(known, se_log, np.nan), abundance, covariance, slopes)


def _covariance(delta: Delta, slopes: dict[str, Floats]) -> Floats:
    """The smoothing parameters and the power add to it as in Kass and Steffey (1989), JASA 84:717-726."""
    of_parts = (
        slopes[name] @ (fit.covariance + fit.shifts @ fit.shifts.T) @ slopes[name].mT
        for name, fit in delta.parts.items()
    )
    return np.asarray(sum(of_parts) + delta.lift_variance)


@np.errstate(all="ignore")
def plain_mean(model: Model, numbers: Floats, times: Floats, years: Integers, area: float) -> tuple[Floats, Floats]:
    """By year, the area times the mean catch of hauls that each count so many times, and its variance."""
    year, times = np.searchsorted(years, model.hauls.year), times * ~np.isnan(numbers)
    catch = (
        np.where(numbers > model.settings.least_catch, numbers, 0) * area / np.exp(model.offset(model.hauls.duration))
    )
    size = np.bincount(year, times)
    mean = np.bincount(year, times * catch) / size
    return mean, np.bincount(year, times * (catch - mean[year]) ** 2) / (size * (size - 1))
