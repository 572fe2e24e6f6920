"""The keys and the index again, with each haul counted some number of times."""

import numpy as np

from xlfish.methods import Flags, Floats, gam
from xlfish.methods.survey.ageing.at_age import AtAge, by_haul, in_year
from xlfish.methods.survey.ageing.keys import Key, contests, from_chances, only_outcome
from xlfish.methods.survey.indexing.delta import observations, rows_to_fit
from xlfish.methods.survey.indexing.indices import Index
from xlfish.methods.survey.indexing.prediction import expected_catch, plain_mean, reference_matrices
from xlfish.methods.survey.selecting.selection import Catches
from xlfish.methods.threads import in_parallel
from xlfish.report import Progress


def replicate(
    catches: Catches, at_age: AtAge, index: Index, times: Floats, progress: Progress, workers: int | None
) -> tuple[Floats, Flags]:
    """Replicates by areas by years by ages, and whether each converged. `times` is replicates by hauls."""
    years, columns = list(at_age.keys), range(len(index.ages))
    steps = len(years) + len(columns)
    by_year = in_parallel(
        lambda year: _numbers(catches, at_age.keys[year], year, times),
        years,
        progress=lambda work, done, _: progress(work, done, steps),
        workers=workers,
    )
    numbers = np.tile(at_age.numbers, (len(times), 1, 1))  # as they stay in an index without ages
    for year, (of_year, _) in zip(years, by_year, strict=True):
        numbers[:, catches.hauls.year == year] = of_year
    by_age = in_parallel(
        lambda column: _index(index, column, numbers[:, :, column], times),
        columns,
        progress=lambda work, done, _: progress(work, len(years) + done, steps),
        workers=workers,
    )
    return np.stack([values for values, _ in by_age], axis=-1), np.all([good for _, good in by_year + by_age], axis=0)


def _numbers(catches: Catches, key: Key, year: int, times: Floats) -> tuple[Floats, Flags]:
    """Replicates by the year's hauls by ages."""
    fish, converged = catches.sampled, np.ones(len(times), dtype=bool)
    (sampled, data), (caught, at) = in_year(catches, fish, year), in_year(catches, catches.at_length, year)
    weights = times[:, fish.haul[sampled]] * fish.number[sampled]
    found = contests(fish.age[sampled], fish.plus[sampled], fish.number[sampled] > 0, key.ages, key.plus_group)
    chances = np.empty((len(key.splits), len(times), len(caught)))
    for split, (_, bearing, younger), chance in zip(key.splits, found, chances, strict=True):
        fit = split.fit if len(caught) else None
        matrix, at_catch = (fit.design.matrix(data), fit.design.matrix(at)) if fit else np.empty((2, 0, 0))
        for number, weight in enumerate(weights):
            rows = bearing & (weight > 0)
            if (constant := only_outcome(younger[rows])) is not None:
                chance[number] = constant
            elif fit:
                coefficients, good = gam.refit(
                    fit, matrix[rows], younger[rows] * 1.0, weight[rows], np.zeros(rows.sum())
                )
                chance[number] = gam.expit(at_catch @ coefficients)
                converged[number] &= good
    proportions = from_chances(list(chances), key.plus_group)
    return np.array([by_haul(catches, year, caught, each) for each in proportions]), converged


@np.errstate(all="ignore")
def _index(index: Index, column: int, numbers: Floats, times: Floats) -> tuple[Floats, Flags]:
    """Replicates by areas by years."""
    model, delta, years, weights = index.model, index.deltas[column], index.years, index.grid.weights
    hauls, converged = model.hauls, np.ones(len(times), dtype=bool)
    values = np.zeros((len(times), len(weights), len(years)))
    if not delta.positive:
        values[:, 0] = [
            plain_mean(model, *drawn, years, weights[0].sum())[0] for drawn in zip(numbers, times, strict=True)
        ]
        values[:, 1:] = np.where(values[:, :1] == 0, 0, np.nan)
        return values, converged

    offset = model.offset(hauls.duration)
    drawn = [rows_to_fit(model, each, delta.fitted & (taken > 0)) for each, taken in zip(numbers, times, strict=True)]
    coefficients = {name: np.tile(fit.coefficients, (len(times), 1)) for name, fit in delta.parts.items()}
    for name, fit in delta.parts.items():
        matrix = fit.design.matrix(hauls.columns)
        for number, (fitted, present) in enumerate(drawn):
            rows, response = observations(model, name, numbers[number], fitted, present)
            coefficients[name][number], good = gam.refit(fit, matrix[rows], response, times[number, rows], offset[rows])
            converged[number] &= good
    for points, matrices in reference_matrices(model, delta, index.grid, years):
        catch, _ = expected_catch(delta, {name: matrix @ coefficients[name].T for name, matrix in matrices.items()})
        values += (weights[:, points] @ catch).T
    for number, (fitted, _) in enumerate(drawn):
        values[number][:, ~np.isin(years, hauls.year[fitted])] = 0
        values[number][:, ~np.isin(years, hauls.year[~np.isnan(numbers[number]) & (times[number] > 0)])] = np.nan
    return values, converged & ~np.isinf(values).any(axis=(1, 2))
