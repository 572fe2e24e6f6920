"""What fish and hauls are like, by which a wrong unit shows."""

import numpy as np

from xlfish.methods import Floats

CONDITION = (0.04, 12)  # Fulton's 100 g / cm³: a pipefish to a lumpsucker, and under the 454 from g to lb
HAUL_MINUTES = (2, 1500)  # a dredge, to a net that is left for a day


def usual(values: Floats) -> float:
    """The median of those above zero; NaN if there are none."""
    known = values[values > 0]
    return float(np.median(known)) if len(known) else np.nan


def is_like_a_fish(length_mm: Floats, grams: Floats) -> bool:
    """Also if no fish has both."""
    condition = usual(1e5 * grams / np.where(length_mm > 0, length_mm, np.nan) ** 3)
    return not (condition < CONDITION[0] or condition > CONDITION[1])


def is_like_a_haul(minutes: Floats) -> bool:
    return not (usual(minutes) < HAUL_MINUTES[0] or usual(minutes) > HAUL_MINUTES[1])
