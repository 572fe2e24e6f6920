"""Which size tells the age of an unaged fish, and what a recorded length stands for."""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.methods.market.data.classes import classes_of
from xlfish.methods.market.data.settings import Settings
from xlfish.methods.market.data.tables import Samples

FEW = 0.02  # of the fish: no more than unreadable otoliths would leave unaged


@dataclass(frozen=True)
class Measures:
    """The arrays have a value for each row of the samples."""

    by: str  # length or weight
    stratified: bool  # the aged and weighed fish cannot be taken for a random sample
    count: Floats  # 0 for fish with neither an age nor a size that can be used
    length: Floats  # cm, the middle of its class; NaN where missing, and everywhere if by weight
    width: Floats  # cm, of that class
    floored: Flags  # the recorded length is the foot of its class


def measures_of(samples: Samples, settings: Settings, fewest_boats: int = 2) -> Measures:
    """Fish that are all or nearly all aged go by weight, as in the paper. Others go by length, if they have one."""
    count = samples.counts
    aged, weighed, measured = (~np.isnan(one) & (count > 0) for one in (samples.age, samples.weight, samples.lengths))

    def are_few(rows: Flags, share: float = FEW) -> bool:
        return bool(count[rows].sum() <= share * count[aged | weighed | measured].sum())

    def are_enough(rows: Flags) -> bool:
        return len(np.unique(samples.boat[rows])) >= fewest_boats

    by, given = settings.size, settings.weight_at_length is not None
    if by == "auto":
        by = "length" if measured.any() else "weight"
        if by == "length" and are_few(measured & ~weighed & (~aged | given)) and are_enough(aged & weighed):
            is_linked = given or are_enough(weighed & measured)
            if are_few(~aged & (weighed | measured)) or are_few(measured, 0.5) or not is_linked:
                by = "weight"
    if by == "weight":
        none = np.full(len(count), np.nan)
        return Measures(by, not are_few(~aged & weighed), count * (aged | weighed), none, none, none > 0)
    width, floored = _classes(samples, measured, settings.length_class)
    return Measures(
        by, True, count * (aged | weighed | measured), samples.lengths + floored * width / 2, width, floored
    )


def _classes(samples: Samples, measured: Flags, given: float | None) -> tuple[Floats, Flags]:
    if given is None:
        return judged_classes(samples, samples.lengths)
    measured = measured & np.isfinite(samples.lengths)
    return np.where(measured, given, np.nan), measured


def judged_classes(samples: Samples, size: Floats) -> tuple[Floats, Flags]:
    gear, boat = (np.unique(codes, return_inverse=True)[1] for codes in (samples.cells.gear, samples.boat))
    return classes_of(size, samples.counts, samples.cells.year, gear, boat, ~np.isnan(samples.age))


def given_line(weight_at_length: tuple[float, float]) -> Floats:
    """The intercept and slope of ln kg on ln cm."""
    a, b = weight_at_length
    return np.array([np.log(a / 1000), b])


def fitted_line(log_length: Floats, log_weight: Floats, count: Floats) -> Floats | None:
    """The same by least squares, if any fish has both. Where lengths hardly differ, the slope is 3."""
    both = ~np.isnan(log_length + log_weight) & (count > 0)
    if not both.any():
        return None
    x, y, weights = log_length[both], log_weight[both], count[both]
    mean_x, mean_y = weights @ x / weights.sum(), weights @ y / weights.sum()
    slope = (weights @ ((x - mean_x) * (y - mean_y)) + 3e-4) / (weights @ (x - mean_x) ** 2 + 1e-4)
    return np.array([mean_y - slope * mean_x, slope])
