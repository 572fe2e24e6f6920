"""The units of imported weights, each of which scales every number that is raised."""

from collections.abc import Sequence

import numpy as np

from xlfish.formats.units import CM, GRAMS, KG, KILOTONNES, MM, POUNDS, TONNES, Unit, units_in
from xlfish.kit.importing.lists import measures
from xlfish.kit.importing.lists.parts import Part
from xlfish.methods import Floats, sizes
from xlfish.methods.market.screening.units import IMPOSSIBLE_KG, MOST_SAMPLED, UNIT_JUMP

LIGHTEST_KG = 0.008  # of the usual fish of a fishery that is sampled for age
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
    for heading, parts in (("weight_kg", bare_fish), ("landed_kg", bare)):
        for part in parts:
            _refuse_unit_change(part, heading)
    samples[0].report.raise_problems()
    landed = np.inf if bare else sum(np.nansum(part.values["landed_kg"]) for part in landings)
    for part in bare_fish:
        _settle_fish(part, landed)
    if samples[0].report.problems:
        return
    for part in bare:
        years = part.values["year"]
        sampled = sum(np.nansum(one.values["weight_kg"][np.isin(one.values["year"], years)]) for one in samples)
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
    if "length" in part.values and np.any(part.values["length"] > 0):
        stated = measures.stated(part, "length")
        lengths = [measures.in_ours(part, "length", unit) for unit in ([stated] if stated else [MM, CM])]

    def fits(unit: Unit, kg: Floats) -> bool:
        is_shaped = any(sizes.is_like_a_fish(length, 1000 * kg) for length in lengths)
        if len(lengths) == 1:
            return is_shaped
        is_sized = (LIGHTEST_KG if unit == GRAMS else 0) <= sizes.usual(kg) <= IMPOSSIBLE_KG
        return is_sized and float(np.nansum(kg)) < landed and (is_shaped or not lengths)

    found = measures.plausible(part, "weight_kg", (KG, GRAMS), fits)
    measures.settle(part, "weight_kg", found, "in kg the fish would be too heavy")
