"""The units of imported durations, lengths and weights."""

from collections.abc import Sequence

import numpy as np

from xlfish.formats.units import CM, GRAMS, HOURS, KG, METRES, MINUTES, MM, POUNDS, SECONDS, THOUSANDS, Unit, units_in
from xlfish.kit.importing.lists import measures
from xlfish.kit.importing.lists.parts import Part
from xlfish.methods import Floats, sizes
from xlfish.methods.survey.selecting.doubts import LONG_HAUL
from xlfish.sheets.survey.inputs import lists

LENGTHS, WEIGHTS, DURATIONS = (MM, CM, METRES), (GRAMS, KG), (MINUTES, HOURS, SECONDS)
SMALLEST, LONGEST = 30, 1600  # mm: a trawl's fish, but for one in twenty at each end
SMALLEST_ADULT = 90  # mm, at age 3 or more
ALIKE = 3.1  # the usual lengths of two tables of one species differ by less than this factor


def convert_all(parts: Sequence[Part]) -> None:
    parts = [part for part in parts if part.kind is not lists.CATCHES]
    for part in parts:
        measures.convert_stated(part, "depth")
        measures.convert_stated(part, "number", [THOUSANDS] if part.kind is lists.LENGTHS else ())
        if "duration" in part.values:
            found = measures.plausible(part, "duration", DURATIONS, _is_a_haul)
            if not measures.convert_stated(part, "duration", found or DURATIONS):  # "Second survey" names no unit
                measures.settle(part, "duration", found, "no haul lasts so many minutes", is_usual=True)
    bare_weights = [part for part in parts if not measures.convert_stated(part, "weight", (*WEIGHTS, POUNDS))]
    _settle_lengths([part for part in parts if "length_mm" in part.values], bare_weights)
    for part in bare_weights:
        part.report.raise_problems()
        _settle_weight(part)
    for part in parts:
        if not measures.convert_stated(part, "width_mm") and "length_mm" in part.units:
            measures.convert(part, "width_mm", part.units["length_mm"])


def _settle_weight(part: Part) -> None:
    length = part.values["length_mm"]
    found = measures.plausible(part, "weight", WEIGHTS, lambda unit, grams: sizes.is_like_a_fish(length, grams))
    measures.settle(part, "weight", found, "in grams the fish would be too light for their length", is_usual=True)


def _is_a_haul(unit: Unit, minutes: Floats) -> bool:
    """Only in minutes may it be as short as a dredge's or as long as a net's."""
    return sizes.is_like_a_haul(minutes) and (unit == MINUTES or 5 <= sizes.usual(minutes) < LONG_HAUL)


def _settle_lengths(parts: Sequence[Part], bare_weights: Sequence[Part]) -> None:
    """The clearest table first, since it then speaks for the others."""
    bare = [part for part in parts if not measures.convert_stated(part, "length_mm", units_in("inches"))]
    while bare:
        known = [part.values["length_mm"] for part in parts if part not in bare]
        usual = sizes.usual(np.concatenate(known)) if known else np.nan
        found = [_length_units(part, usual, WEIGHTS if part in bare_weights else [GRAMS]) for part in bare]
        at = min(range(len(bare)), key=lambda at: len(found[at]) != 1)
        part = bare.pop(at)
        if (titled := measures.in_title(part, "length", (MM, CM))) in found[at]:
            assert titled
            measures.convert(part, "length_mm", titled)
        else:  # the title may be speaking of the mesh, so it is only one of the readings
            measures.settle(
                part, "length_mm", [*filter(None, [titled]), *found[at]], "in mm the fish would be too small"
            )
        if part.report.problems:
            return


def _length_units(part: Part, usual: float, weight_units: Sequence[Unit]) -> list[Unit]:
    def is_shaped(unit: Unit, mm: Floats) -> bool:
        weights = [measures.in_ours(part, "weight", one) for one in weight_units if "weight" in part.values]
        return not weights or any(sizes.is_like_a_fish(mm, grams) for grams in weights)

    def is_like_the_others(unit: Unit, mm: Floats) -> bool:
        return not abs(np.log(sizes.usual(mm) / usual)) > np.log(ALIKE)

    def is_sized(unit: Unit, mm: Floats) -> bool:
        low, high = np.quantile(mm[mm > 0], [0.05, 0.95]) if np.any(mm > 0) else (SMALLEST, LONGEST)
        adults = sizes.usual(mm[part.values["age"] >= 3]) if "age" in part.values else np.nan
        return bool(low >= SMALLEST and high <= LONGEST and not adults < SMALLEST_ADULT)

    found: list[Unit] = list(LENGTHS)
    for fits in (is_shaped, is_like_the_others, is_sized):
        found = measures.plausible(part, "length_mm", found, fits) or found
    return found
