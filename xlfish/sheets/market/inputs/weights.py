"""The units of imported weights and lengths, each of which scales every number that is raised."""

from collections.abc import Sequence

import numpy as np

from xlfish.formats.units import CM, GRAMS, KG, KILOTONNES, MM, POUNDS, TONNES, Unit, units_in
from xlfish.kit.importing.lists import measures
from xlfish.kit.importing.lists.parts import Part
from xlfish.methods import Floats, sizes
from xlfish.methods.market.screening.units import IMPOSSIBLE_KG, MOST_SAMPLED, UNIT_JUMP
from xlfish.sheets.market.inputs.fish import column

LIGHTEST_KG = 0.008  # of the usual fish of a fishery that is sampled for age
USUAL_CM = (6, 250)  # of the same fish, from a sandeel to a tuna
ROUGH_KG = 1e-5  # times the cube of a length in cm
_OF_LANDINGS = (
    KG,
    TONNES,
    KILOTONNES,
    POUNDS,
    *units_in("thousand lb"),
    *units_in("million lb"),
    *units_in("short tons"),
)


def convert_all(samples: Sequence[Part], landings: Sequence[Part]) -> None:
    bare_fish = [part for part in samples if not measures.convert_stated(part, "weight_kg", (KG, GRAMS, POUNDS))]
    bare = [part for part in landings if not measures.convert_stated(part, "landed_kg", _OF_LANDINGS)]
    bare_lengths = [part for part in samples if not measures.convert_stated(part, "length_cm", (CM, MM))]
    for heading, parts in (("weight_kg", bare_fish), ("landed_kg", bare)):
        for part in parts:
            _refuse_unit_change(part, heading)
    samples[0].report.raise_problems()
    landed = np.inf if bare else sum(np.nansum(part.values["landed_kg"]) for part in landings)
    for part in bare_fish:
        _settle_fish(part, landed)
    if samples[0].report.problems:
        return
    for part in sorted(bare_lengths, key=lambda part: not _has_both(part)):
        _settle_lengths(part, [one for one in samples if "length_cm" in one.units])
    if samples[0].report.problems:
        return
    for part in bare:
        years = part.values["year"]
        sampled = sum(np.nansum(_rough_kg(one)[np.isin(one.values["year"], years)]) for one in samples)
        share = sampled / (np.nansum(part.values["landed_kg"]) or np.inf)
        is_whole = sum(bool(np.isin(other.values["year"], years).any()) for other in landings) == 1
        found = [TONNES] if share > 1 and is_whole else [KG, TONNES] if share > MOST_SAMPLED else [KG]
        measures.settle(part, "landed_kg", found, "in kg the sampled fish would outweigh the landings")


def _refuse_unit_change(part: Part, heading: str) -> None:
    rows, how = sizes.unit_change(part.values["year"], part.values[heading], UNIT_JUMP)
    if how:
        cure = "Add a column headed unit, with that of each row. If it does not change, put the unit in the heading."
        part.report.problem(f"{part.own(heading)} {how}. {cure}", part.columns.place(int(rows.argmax()), heading))


def _settle_fish(part: Part, landed: float) -> None:
    lengths = []
    if _has_both(part):
        lengths = [factor * part.values["length_cm"] for factor in ([10] if "length_cm" in part.units else [1, 10])]

    def fits(unit: Unit, kg: Floats) -> bool:
        is_shaped = any(sizes.is_like_a_fish(length, 1000 * kg) for length in lengths)
        if len(lengths) == 1:
            return is_shaped
        is_sized = (LIGHTEST_KG if unit == GRAMS else 0) <= sizes.usual(kg) <= IMPOSSIBLE_KG
        return is_sized and float(np.nansum(kg)) < landed and (is_shaped or not lengths)

    found = measures.plausible(part, "weight_kg", (KG, GRAMS), fits)
    measures.settle(part, "weight_kg", found, "in kg the fish would be too heavy")


def _has_both(part: Part) -> bool:
    return bool(np.any(column(part, "length_cm") * column(part, "weight_kg") > 0))


def _settle_lengths(part: Part, settled: Sequence[Part]) -> None:
    """By the fish's weights, or else by the other tables' lengths, or else by what a fish can be."""
    known = sizes.usual(np.concatenate([[], *(one.values["length_cm"] for one in settled)]))

    def fits(unit: Unit, cm: Floats) -> bool:
        if _has_both(part):
            return sizes.is_like_a_fish(10 * cm, 1000 * part.values["weight_kg"])
        low, high = (known / 3, known * 3) if known > 0 else USUAL_CM
        return low <= sizes.usual(cm) <= high

    found = measures.plausible(part, "length_cm", (CM, MM), fits)
    measures.settle(part, "length_cm", found, "in cm the fish would be too long", _has_both(part) or known > 0)


def _rough_kg(part: Part) -> Floats:
    """Of the fish in each row."""
    weight = column(part, "weight_kg")
    return np.where(np.isnan(weight), ROUGH_KG * column(part, "length_cm") ** 3, weight) * column(part, "count", 1)
