"""For an index without ages: each haul's numbers or kilograms, from its lengths.

kilograms = Σ fish × a × (the middle of their length class, in cm)^b / 1000
"""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.survey.data.settings import Settings
from xlfish.methods.survey.data.tables import USUAL_WIDTH_MM, Lengths
from xlfish.methods.survey.selecting.relations import Relations
from xlfish.methods.survey.selecting.screening import Screen
from xlfish.report import XlfishError


@dataclass(frozen=True)
class Amounts:
    caught: Floats  # fish or kg in each kept haul; NaN if unknown
    has_fish: Flags  # it is known to have caught some, of any length
    relations: Relations | None = None  # that turned lengths into weights
    is_recorded: bool = False  # and not worked out from the lengths


def from_lengths(
    lengths: Lengths, haul: Integers, caught: Floats, years: Floats, settings: Settings, relations: Relations | None
) -> Floats:
    """`haul` and `caught` are of each row, and `years` of each haul. Unmeasured fish are like the haul's others."""
    total, size = np.bincount(haul, caught, len(years)).astype(float), len(years)
    if settings.index_of == "numbers" and not settings.has_range:
        return total
    rows = ~np.isnan(lengths.length_mm)
    low, high = _within_range(lengths, settings)
    worth = (high - low) / np.nan_to_num(lengths.width_mm, nan=USUAL_WIDTH_MM)
    if settings.index_of == "biomass":
        worth = worth * (relations.grams(years[haul], (low + high) / 20) / 1000 if relations else np.nan)
    measured, amount = (np.bincount(haul[rows], values[rows], size) for values in (caught, caught * worth))
    return np.where(total > 0, amount * total / np.where(measured > 0, measured, np.nan), 0)


def _within_range(lengths: Lengths, settings: Settings) -> tuple[Floats, Floats]:
    """The part of each class that counts, in mm."""
    ends = lengths.length_mm, lengths.length_mm + np.nan_to_num(lengths.width_mm, nan=USUAL_WIDTH_MM)
    low, high = (np.clip(end, settings.from_mm, settings.below_mm or np.inf) for end in ends)
    return low, high


def about_range(lengths: Lengths, used: Flags, settings: Settings, screen: Screen) -> None:
    low, high = _within_range(lengths, settings)
    share = (high - low) / np.nan_to_num(lengths.width_mm, nan=USUAL_WIDTH_MM)
    if not (used := used & ~np.isnan(share)).any():
        raise XlfishError("No fish of the kept hauls has a length. Add the lengths, or clear their range.")
    caught = f"The fish are from {lengths.length_mm[used].min():g} to {lengths.length_mm[used].max():g} mm long"
    if not share[used].any():
        raise XlfishError(f"{caught}, so there are no {settings.fish}. Give the range in millimetres.")
    if np.allclose(share[used], 1):
        screen.report.warn(f"{caught}, so all are {settings.fish}. Is the range in millimetres?")
    text = "The range of lengths ends inside the class of {}. Its fish are shared in proportion to its width."
    screen.warn(lengths, used & (share > 1e-9) & (share < 1 - 1e-9), "length_mm", text)
