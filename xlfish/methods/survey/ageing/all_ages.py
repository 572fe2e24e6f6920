"""What stands for the keys in an index without ages: each haul's whole catch, and the verdict on it."""

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.survey.selecting.amounts import Amounts
from xlfish.methods.survey.selecting.relations import FEWEST_FOR_A_YEAR, PLAUSIBLE_POWER
from xlfish.methods.survey.selecting.selection import Catches
from xlfish.methods.verdict import Check, check
from xlfish.report import count, listing

MOST_UNKNOWN, HOPELESS = 0.05, 0.5  # shares of a year's hauls with fish
PLAUSIBLE_GRAMS = (1, 1500)  # at 20 cm, from a pipefish to a sunfish


def all_ages(catches: Catches, amounts: Amounts) -> tuple[Floats, tuple[Check, ...], tuple[str, ...]]:
    """Each haul's, with the checks and the notes.

    A haul that caught an unknown amount is left out, while the empty ones stay. That lowers the year's index.
    """
    caught, year = amounts.caught.copy(), np.searchsorted(catches.years, catches.hauls.year)
    unknown = np.isnan(caught)
    lost = np.bincount(year, unknown & amounts.has_fish) / np.maximum(np.bincount(year, amounts.has_fish), 1)
    caught[lost[year] > HOPELESS] = np.nan
    checks = [
        check(
            "Catch known",
            [f"{one} ({share:.0%})" for one, share in zip(catches.years, lost, strict=True) if share > MOST_UNKNOWN],
            "The size of the catch is known in nearly all the hauls with fish.",
            "The size of the catch is unknown in many hauls with fish in {}. The index is too low there, and with "
            "over half there is none. Add their lengths or weights.",
        )
    ]
    notes = []
    if names := catches.hauls.haul[unknown].tolist():
        notes.append(
            f"The catch is unknown in {count(len(names), 'haul')}, left out of the index: {listing(names, 3)}."
        )
    if relations := amounts.relations:
        grams = relations.a * 20**relations.b
        odd = (relations.b < PLAUSIBLE_POWER[0]) | (relations.b > PLAUSIBLE_POWER[1])
        odd |= (grams < PLAUSIBLE_GRAMS[0]) | (grams > PLAUSIBLE_GRAMS[1])
        checks.append(
            check(
                "Length-weight",
                relations.years[odd].tolist(),
                "Weight rises about as the cube of length in every year.",
                "The weight at length is unlike a fish's in {}. The relation must give grams from centimetres.",
            )
        )
        if len(relations.pooled):
            notes.append(
                f"Under {FEWEST_FOR_A_YEAR} fish were weighed in {listing(relations.pooled.tolist())}, so the weight "
                "at length there is that of all years together."
            )
    return caught, tuple(checks), tuple(notes)
