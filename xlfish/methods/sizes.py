"""What fish and hauls are like, by which a wrong unit shows."""

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.report import listing

CONDITION = (0.04, 12)  # Fulton's 100 g / cm³: a pipefish to a lumpsucker, and under the 454 from g to lb
FEWEST_IN_A_YEAR = 3
HAUL_MINUTES = (2, 1500)  # a dredge, to a net that is left for a day


def usual(values: Floats) -> float:
    """The median of those above zero; NaN if there are none."""
    known = values[values > 0]
    return float(np.median(known)) if len(known) else np.nan


def is_like_a_fish(length_mm: Floats, grams: Floats) -> bool:
    """Also if no fish has both."""
    condition = usual(1e5 * grams / np.where(length_mm > 0, length_mm, np.nan) ** 3)
    return not (condition < CONDITION[0] or condition > CONDITION[1])


def relation_fault(a: float, b: float) -> str:
    """What is wrong with grams = a cm^b, if no fish is like that. Other units put it out 1,000 times or so."""
    low, high = (limit / 100 * 30**3 for limit in CONDITION)
    if low <= (grams := a * 30**b) <= high:
        return ""
    others = {"kg and cm": 1000, "grams and mm": 10**b, "kg and mm": 1000 * 10**b, "kg and metres": 1000 / 100**b}
    cures = [f"for {units}, enter {a * by:.4g}" for units, by in others.items() if low <= grams * by <= high]
    cure = f"If a is {'; if '.join(cures)}." if cures else "It is usually about 0.01, and not a logarithm."
    return f"With this a and b, a fish of 30 cm weighs {grams:.3g} g. The relation must be grams = a × cm^b. {cure}"


def is_like_a_haul(minutes: Floats) -> bool:
    return not (usual(minutes) < HAUL_MINUTES[0] or usual(minutes) > HAUL_MINUTES[1])


def unit_change(year: Floats, values: Floats, jump: float, fewest: int = FEWEST_IN_A_YEAR) -> tuple[Flags, str]:
    """The rows of the fewer years, if small and large values alike are `jump` times those of the others; and how."""
    known = (values > 0) & ~np.isnan(year)
    years, counts = np.unique(year[known], return_counts=True)
    ranges = {one: np.quantile(values[known & (year == one)], [0.1, 0.5, 0.9]) for one in years[counts >= fewest]}
    order = sorted(ranges, key=lambda one: ranges[one][1])
    for at in range(1, len(order)):
        if np.all(ranges[order[at]] > jump * ranges[order[at - 1]]):
            sides = sorted((order[:at], order[at:]), key=len)
            rows = [known & np.isin(year, side) for side in sides]
            texts = [
                f"{usual(values[some]):.4g} in {listing([f'{one:g}' for one in sorted(side)])}"
                for some, side in zip(rows, sides, strict=True)
            ]
            return rows[0], f"is usually {texts[0]}, but {texts[1]}, so its unit seems to change"
    return np.zeros(len(values), dtype=bool), ""
