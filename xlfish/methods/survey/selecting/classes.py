"""The width of the length classes, where it is blank and the lengths show it."""

from dataclasses import replace
from math import comb, log
from typing import NamedTuple, TypeVar

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.methods.survey.data.tables import USUAL_WIDTH_MM, Fish, Hauls, Lengths
from xlfish.methods.survey.selecting.screening import Screen
from xlfish.report import listing

FEWEST_CLASSES, FEWEST_ROWS = 4, 8
MOST_ASTRAY = 0.1  # the share of the rows that may lie between the classes
CHANCE = 1e-4  # that whole centimetres would look like wider classes
Measured = TypeVar("Measured", Lengths, Fish)


class Classes(NamedTuple):
    width: float  # mm
    value: float  # of one of them

    def hold(self, lengths: Floats) -> Flags:
        steps = (lengths - self.value) / self.width
        return np.abs(steps - np.round(steps)) < 0.01

    @property
    def are_middles(self) -> bool:
        """As 12.5, 17.5 and 22.5 cm are. 11, 13 and 15 may as well be lower bounds."""
        is_halfway = self.hold(np.array([self.width / 2]))[0]
        return bool(is_halfway and self.width % USUAL_WIDTH_MM == 0 and self.value % USUAL_WIDTH_MM)


def _shown_by(lengths: Floats) -> Classes | None:
    values, counts = np.unique(np.round(lengths, 2), return_counts=True)
    if len(values) < FEWEST_CLASSES or len(lengths) < FEWEST_ROWS:
        return None
    gaps = np.unique(np.round(np.diff(values), 2))
    for width in gaps[gaps >= 1][::-1].tolist():
        classes = Classes(width, float(values[counts.argmax()]))
        held = int(classes.hold(lengths).sum())
        if held < (1 - MOST_ASTRAY) * len(lengths) or classes.hold(values).sum() < FEWEST_CLASSES:
            continue
        if width <= USUAL_WIDTH_MM:  # a few odd values among whole centimetres make no narrow classes
            return classes if width == USUAL_WIDTH_MM or np.mean(lengths % USUAL_WIDTH_MM > 0) > 0.3 else None
        if log(comb(len(lengths), held)) + (held - 1) * log(USUAL_WIDTH_MM / width) < log(CHANCE):
            return classes
    return None


def _by_year(year: Floats, lengths: Floats) -> dict[float, Classes]:
    """A year with too few lengths has the classes of the nearest year, or of all together, that they fit."""
    own = {one: lengths[year == one] for one in np.unique(year).tolist()}
    shown = {one: classes for one, some in own.items() if (classes := _shown_by(some))}
    found, pooled = dict(shown), None if shown else _shown_by(lengths)
    for one in own.keys() - shown.keys():
        nearest = [shown[other] for _, other in sorted((abs(other - one), other) for other in shown)]
        if fitting := [classes for classes in (*nearest, pooled) if classes and classes.hold(own[one]).all()]:
            found[one] = fitting[0]
    return found


def with_widths(table: Measured, hauls: Hauls, screen: Screen) -> Measured:
    """Classes of a centimetre stay blank."""
    if not (blank := np.isnan(table.width_mm) & (table.length_mm > 0)).any():
        return table
    year = hauls.years_of(table.haul)
    blank &= ~np.isnan(year)
    length, width = table.length_mm.copy(), table.width_mm.copy()
    is_middle = np.zeros(len(table), dtype=bool)
    for one, classes in _by_year(year[blank], length[blank]).items():
        rows = np.isnan(width) & (year == one) & classes.hold(length)
        if classes.width != USUAL_WIDTH_MM or classes.are_middles:
            width[rows], is_middle[rows] = classes.width, classes.are_middles
    length[is_middle] -= width[is_middle] / 2
    judged = np.isnan(table.width_mm) & ~np.isnan(width)
    for size, are_middles in sorted(set(zip(width[judged].tolist(), is_middle[judged].tolist(), strict=True))):
        rows = judged & (width == size) & (is_middle == are_middles)
        text = (
            f"The lengths go in steps of {size:g} mm in {{}} with no width "
            f"({listing(np.unique(year[rows]).astype(int).tolist())}). Each is taken for the "
            f"{'middle' if are_middles else 'lower bound'} of a class that wide. If it is not, give lower bounds, "
            "and their width_mm."
        )
        screen.warn(table, rows, "length_mm", text)
    return replace(table, length_mm=length, width_mm=width)
