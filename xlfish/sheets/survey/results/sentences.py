"""A fit's results in words."""

import numpy as np

from xlfish.methods import survey
from xlfish.report import count
from xlfish.sheets.survey.results.tables import Analysis


def amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def what_is_indexed(settings: survey.Settings) -> str:
    if settings.by_age:
        return f"ages {settings.ages[0]}-{settings.ages[1]}{'+' if settings.plus_group else ''}"
    return f"the {settings.index_of} of {settings.fish}"


def scope(found: Analysis, species: str) -> str:
    years, catches = found.index.years, found.catches
    source = f" and {catches.total.sum():,.0f} fish"
    if catches.amounts and catches.amounts.is_recorded:
        source = " and their recorded catches"
    return (
        f"Index{f' of species {species}' if species else ''} for {years[0]}-{years[-1]}, "
        f"{what_is_indexed(found.inputs.settings)}, from {count(len(catches.hauls), 'haul')}{source}."
    )


def latest(found: Analysis) -> str:
    """The last year against the mean of all. For an index by age: the youngest, and how the others stand."""
    index, settings = found.index, found.inputs.settings
    year, whole = index.years[-1], index.index[0]
    what = f"at age {index.ages[0]}" if settings.by_age else f"of {what_is_indexed(settings)}"
    if np.isnan(value := whole[-1, 0]):
        return f"There is no index {what} in {year}."
    text = f"In {year} the index {what} is {amount(value)}"
    if np.isfinite(index.lower[0, -1, 0]):
        text += f" (95% interval {amount(index.lower[0, -1, 0])} to {amount(index.upper[0, -1, 0])})"
    if len(whole) == 1 or not (mean := np.nanmean(whole[:, 0])):
        return f"{text}."
    text += f", {abs(value / mean - 1):.0%} {'above' if value > mean else 'below'} its mean since {index.years[0]}."
    if older := [column[-1] > np.nanmean(column) for column in whole.T[1:] if not np.isnan(column[-1])]:
        text += f" Older ages above their means: {sum(older)} of {len(older)}."
    return text


def about_grid(found: Analysis) -> str:
    if (support := found.support) is None:
        return f"The grid is not trimmed: the index is summed over all its {count(len(found.index.grid), 'point')}."
    text, change = support.check.finding, support.change
    if len(support.index.grid) == len(support.untrimmed.grid) or np.isnan(change).all():
        return text
    year, age = np.unravel_index(np.nanargmin(change), change.shape)
    where = f"at age {found.index.ages[age]} " if found.inputs.settings.by_age else ""
    text += f" That lowers the index by {-np.nanmean(change):.1%} on average, and most {where}"
    text += f"in {found.index.years[year]}, by {-change[year, age]:.1%}."
    if lost := sorted(set(support.untrimmed.areas) - set(support.index.areas)):
        text += f" No point is left of {', '.join(lost)}."
    return text
