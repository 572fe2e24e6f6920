"""Aids to the choice of model: the candidates side by side, and a retrospective."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.survey.data.settings import FAMILIES, MODELS, Settings
from xlfish.methods.survey.indexing.indices import Index, fit_index
from xlfish.methods.survey.judging.cohorts import internal_consistency
from xlfish.report import Progress, XlfishError, no_progress

FEWEST_YEARS_LEFT = 2


@dataclass(frozen=True)
class Comparison:
    """Arrays are candidates by ages."""

    names: tuple[str, ...]
    aic: Floats
    bic: Floats
    consistency: Floats  # with the next age, so NaN for the last
    indices: tuple[Index, ...]

    @property
    def ranked(self) -> "Comparison":
        """The candidates whose scores can be summed over ages: not a Tweedie that was fitted and has none."""
        kept = [at for at, one in enumerate(self.indices) if not np.any(np.isnan(one.aic) & ~np.isnan(one.power))]
        names, indices = tuple(self.names[at] for at in kept), tuple(self.indices[at] for at in kept)
        return Comparison(names, self.aic[kept], self.bic[kept], self.consistency[kept], indices)


@dataclass(frozen=True)
class Retrospective:
    """Of the whole area. Each peel is rescaled to the full index's geometric mean over their common years."""

    last_years: Integers  # of each peel
    index: Floats  # peels by years by ages; NaN after the peel's last year
    mohn_rho: Floats  # by age: the mean over peels of (peel − full) / full in the peel's last year
    converged: bool


def compare_models(
    index: Index,
    candidates: Mapping[str, Settings] | None = None,
    progress: Progress = no_progress,
    workers: int | None = None,
) -> Comparison:
    """Fit other models to the same numbers at age and grid; by default each model with each family."""
    own = index.model.settings
    candidates = candidates or {
        f"{model} {family}": replace(own, model=model, family=family) for model in MODELS for family in FAMILIES
    }
    if any((settings.ages, settings.cutoff) != (own.ages, own.cutoff) for settings in candidates.values()):
        raise XlfishError("Models can be compared only with the same ages and cutoff.")
    fits = []
    for done, settings in enumerate(candidates.values()):
        told = part_of(progress, "Comparing models", done, len(candidates))
        fits.append(
            index
            if settings == own
            else fit_index(index.model.hauls, index.at_age or index.numbers, settings, index.grid, told, workers)
        )
    pairs = [internal_consistency(fit.years, fit.ages, fit.index[0]).values() for fit in fits]
    return Comparison(
        tuple(candidates),
        np.array([fit.aic for fit in fits]),
        np.array([fit.bic for fit in fits]),
        np.array([[*(pair.correlation for pair in of_fit), np.nan] for of_fit in pairs]),
        tuple(fits),
    )


@np.errstate(all="ignore")
def retrospective(
    index: Index, peels: int = 5, progress: Progress = no_progress, workers: int | None = None
) -> Retrospective:
    """Fit again without the last year surveyed, the last two, and so on. A year's key needs no other year."""
    hauls, full = index.model.hauls, index.index[0]
    if not 1 <= peels <= len(index.years) - FEWEST_YEARS_LEFT:
        raise XlfishError(
            f"A retrospective must peel a year or more, and leave {FEWEST_YEARS_LEFT} of the {len(full)}."
        )
    peeled, errors, converged = np.full((peels, *full.shape), np.nan), np.empty((peels, len(index.ages))), True
    for peel in range(peels):
        last = len(full) - 2 - peel
        rows, told = hauls.year <= index.years[last], part_of(progress, "Retrospective", peel, peels)
        gear = index.model.gear if index.model.gear in hauls.gear[rows] else None
        settings = replace(index.model.settings, reference_gear=gear)
        fit = fit_index(hauls.take(rows), index.numbers[rows], settings, index.grid, told, workers)
        # An index is relative: a shift in all its years alike is absorbed by the catchability.
        peeled[peel, : last + 1] = fit.index[0] * np.exp(np.nan_to_num(_mean(np.log(full[: last + 1] / fit.index[0]))))
        errors[peel] = peeled[peel, last] / full[last] - 1
        converged &= all(part.converged for delta in fit.deltas for part in delta.parts.values())
    return Retrospective(index.years[-2 - np.arange(peels)], peeled, _mean(errors), converged)


def part_of(progress: Progress, work: str, part: int, parts: int) -> Progress:
    """Tells of one of several like parts as steps of the whole."""
    return lambda _, done, total: progress(work, part * total + done, parts * total)


def _mean(values: Floats) -> Floats:
    """Of the finite values in each column."""
    finite = np.isfinite(values)
    return np.asarray(np.where(finite, values, 0).sum(axis=0) / finite.sum(axis=0))
