"""The lines of the index's verdict."""

from collections.abc import Callable, Sequence

import numpy as np

from xlfish.methods import Flags, Floats, gam
from xlfish.methods.gam.tweedie import HIGHEST_POWER, LOWEST_POWER
from xlfish.methods.survey.ageing.checks import by_age
from xlfish.methods.survey.indexing.delta import NEAR_LIMIT, Delta
from xlfish.methods.survey.indexing.grid import Grid
from xlfish.methods.survey.indexing.model import Model
from xlfish.methods.verdict import Check, check
from xlfish.report import count, listing

LARGEST_ERROR = 1.0  # of the log index; a 95% interval is then wider than a factor of 7 each way
MOST_EXTRAPOLATED = 0.1  # a share of the index
FURTHEST_FROM_CATCHES = 5.0  # a factor
BORDER = 0.1  # around the hauls, as a share of their range
REMEDY = "Set survey_trim_grid to yes, which leaves out the points where the hauls do not support the model."
NOTABLE_BELOW_CUTOFF = 0.05  # a share of the age's fish


@np.errstate(all="ignore")
def verdict(
    model: Model, deltas: Sequence[Delta], numbers: Floats, grid: Grid, index: Floats, se_log: Floats, abundance: Floats
) -> tuple[Check, ...]:
    """The index and its error are those of the whole area."""
    ages, years, area = model.settings.age_names, np.unique(model.hauls.year).astype(np.int64), grid.weights[0]

    def where(test: Callable[[gam.Fit], bool]) -> list[str]:
        return [age for age, delta in zip(ages, deltas, strict=True) if any(map(test, delta.parts.values()))]

    rare = [age for age, delta in zip(ages, deltas, strict=True) if delta.present.any() and not delta.positive]
    catches = _standardised(model, numbers)
    wild = beyond_catches(model, numbers, abundance) * abundance @ area / index > MOST_EXTRAPOLATED
    observed = np.array([catches[model.hauls.year == year].mean(axis=0) for year in years])
    ratios = np.nansum(index, axis=0) / area.sum() / observed.sum(axis=0)
    far = [
        f"{age} ({ratio:.2g} times)"
        for age, ratio in zip(ages, ratios, strict=True)
        if ratio > FURTHEST_FROM_CATCHES or 0 < ratio < 1 / FURTHEST_FROM_CATCHES
    ]
    # With all ages together, that is usual for a common fish.
    is_everywhere = not model.settings.by_age and not np.isin(years, model.hauls.year[numbers[:, 0] == 0]).all()
    widen = "narrow the ages" if model.settings.by_age else "take in more lengths or hauls"
    convergence = check(
        "Convergence",
        where(lambda fit: not fit.converged),
        "Every model has reached its optimum.",
        "The model has not converged for {}, so its index is in doubt. Switch off terms, or try another family.",
    )
    power = check(
        "Power",
        where(lambda fit: min(fit.power - LOWEST_POWER, HIGHEST_POWER - fit.power) < NEAR_LIMIT),
        f"The Tweedie power is well inside its range of {LOWEST_POWER} to {HIGHEST_POWER}.",
        "The Tweedie power is at an end of its range for {}. Near 1 it fits whole numbers of fish, and has no AIC; "
        "near 2 there are too few empty hauls for it. Use the family gamma.",
    )
    return (
        power if convergence.passed and not power.passed else convergence,  # a power at its limit is no optimum
        check(
            "Index known",
            by_age(np.isnan(index), years, ages),
            "Every year and age has an index.",
            "There is no index for {}. See the verdict on the keys; if that is clean, simplify the model.",
        ),
        check(
            "Ages present",
            by_age(index == 0, years, ages),
            "Every age was caught in every year.",
            f"No haul has over {model.settings.least_catch:g} fish of {{}}. The index there is zero, with no standard "
            f"error; treat it as missing in an assessment, or {widen}.",
        ),
        check(
            "Enough hauls",
            rare,
            "Every age that was caught is in enough hauls for a model.",
            "Too few hauls have {} for a model. The index is the mean catch times the area, with no subareas "
            f"or map. {widen.capitalize()}.",
        ),
        check(
            "Separation",
            [] if is_everywhere else where(lambda fit: fit.separated),
            "In some years every haul has the species, so its chance of being present is all but 1."
            if is_everywhere
            else "Presence is uncertain in every year and place, so each effect on it has an estimate.",
            "In some year, gear or place {} is in all hauls or none. A prior keeps the chance just short of 1 or 0; "
            "compare the index with the stratified mean.",
        ),
        check(
            "Gear",
            where(lambda fit: not fit.design.kept.get("gear", np.ones(1)).all()),
            "No gear effect is confounded with the years.",
            "For {}, a gear's effect cannot be told from the years', as it shares no year with the reference gear. "
            "The index is not corrected for it; treat each gear's years as a series of their own.",
        ),
        check(
            "Grid",
            _beyond_hauls(model, grid),
            "The grid lies within the range of the hauls.",
            "The grid reaches well beyond the hauls in {}, where the model is guessing. " + REMEDY,
        ),
        check(
            "Extrapolation",
            by_age(wild, years, ages),
            "No index rests on points where more fish are expected than any haul caught.",
            "Much of the index of {} comes from points where more fish are expected than any haul caught. " + REMEDY,
        ),
        check(
            "Level",
            far,
            "The expected catches are of the size of those observed.",
            "The mean expected catch is far from the observed for {}. Compare the stratified mean and other models.",
        ),
        check(
            "Precision",
            by_age(se_log > LARGEST_ERROR, years, ages),
            f"No log index has a standard error over {LARGEST_ERROR:g}.",
            "The index is hardly determined for {}. Give it little weight, or simplify the model.",
        ),
    )


def beyond_catches(model: Model, numbers: Floats, abundance: Floats) -> Flags:
    """Years by ages by points: where more is expected than any haul of any year caught."""
    return np.asarray(abundance > _standardised(model, numbers).max(axis=0)[:, None] * 1.001)


def _standardised(model: Model, numbers: Floats) -> Floats:
    return np.asarray(np.nan_to_num(numbers) / np.exp(model.offset(model.hauls.duration))[:, None])


def notes(model: Model, deltas: Sequence[Delta], numbers: Floats) -> tuple[str, ...]:
    settings, cuts = model.settings, dict[str, list[int]]()
    below = f"Over {NOTABLE_BELOW_CUTOFF:.0%} of the fish are in hauls below the cutoff, and so not in the index"
    for age, delta, column in zip(settings.every_age.tolist(), deltas, numbers.T, strict=True):
        for cut in delta.cuts:
            cuts.setdefault(cut, []).append(age)
        if np.nansum(column[~delta.present]) > NOTABLE_BELOW_CUTOFF * np.nansum(column):
            cuts.setdefault(below, []).append(age)
    found = [f"{cut} (age {listing(ages, 12)})." if settings.by_age else f"{cut}." for cut, ages in cuts.items()]
    if powers := [(age, delta.power) for age, delta in zip(settings.age_names, deltas, strict=True) if delta.power > 0]:
        found.append(f"The Tweedie power is {', '.join(f'{power:.3f} for {age}' for age, power in powers)}.")
    if len(gears := np.unique(model.hauls.gear).tolist()) > 1 and not settings.uses("gear"):
        found.append(f"The hauls used {count(len(gears), 'gear')} ({listing(gears)}), which this model treats as one.")
    return tuple(found)


def _beyond_hauls(model: Model, grid: Grid) -> list[str]:
    columns = ["longitude", "latitude"] if model.settings.uses("space") else []
    if model.has("depth"):
        columns.append("depth")
    found = []
    for column in columns:
        fished, values = model.hauls.columns[column], grid.columns[column]
        border = BORDER * np.ptp(fished)
        if outside := np.count_nonzero((values < fished.min() - border) | (values > fished.max() + border)):
            found.append(f"{column} ({count(int(outside), 'point')})")
    return found
