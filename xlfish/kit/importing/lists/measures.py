"""The unit of a column: as chosen, as its heading or title says, or else as its sizes show."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from xlfish.formats.units import Measure, Unit, units_in
from xlfish.kit.importing.choices import plain
from xlfish.kit.importing.lists.headings import words_of
from xlfish.kit.importing.lists.parts import Part
from xlfish.kit.importing.offers import HOW
from xlfish.methods import Floats
from xlfish.report import XlfishError, listing

Fits = Callable[[Unit, Floats], bool]
"""Whether a unit is plausible, given the values that it would make in ours."""

_A_SIZE = re.compile(r"(?<![\d,.'])(?!000)\d{1,3}(?:[.,]\d\d?)?[ -]?(?:[a-z]+)\b", re.I)  # as in "20 mm codend"


def stated(part: Part, heading: str, in_titles: Sequence[Unit] = ()) -> Unit | None:
    """A title speaks of many things, so only these units are looked for there."""
    offer, at, measure = part.offer, part.positions[heading], part.kind.units[heading].measure
    if unit := _chosen(part, heading, bool(in_titles)):
        return unit
    named = offer.renamed.get(at, heading)  # the user may call it length_cm
    if named != heading and len(found := units_in(named, measure)) == 1:
        return found[0]
    if unit := offer.unit(heading, measure, at, is_main=False):
        return unit
    if len(found := units_in(" ".join(words_of(part.own(heading))), measure)) == 1:
        return found[0]
    return in_title(part, measure, in_titles)


def in_title(part: Part, measure: Measure, units: Sequence[Unit]) -> Unit | None:
    for text in (*part.titles[:-1], *part.offer.table.footnotes) if units else ():
        found = [unit for unit in units_in(_A_SIZE.sub(" ", text), measure) if unit in units]
        if len(found) == 1 and len(text) > 1:
            return found[0]
    return None


def _chosen(part: Part, heading: str, is_main: bool) -> Unit | None:
    """It may be given by our heading or the user's, or alone for the first column of its measure."""
    offer, units = part.offer, part.kind.units
    if not offer.choice:
        return None
    measure, alone = units[heading].measure, {unit.measure for unit in units_in(offer.choice.units.get("", ""))}
    known = {plain(name) for ours in units for name in (ours, *([part.own(ours)] if ours in part.positions else []))}
    if (unknown := offer.choice.units.keys() - known - {""}) and len(offer.choice.taken_for) == 1:
        text = f"{part.place} has no column {min(unknown)} that takes a unit. These do: {listing(list(units))}."
        raise XlfishError(text, offer.choice.origin)
    if alone & {unit.measure for unit in units.values()}:
        is_main = measure in alone and heading == next(ours for ours in units if units[ours].measure == measure)
    return offer.chosen_unit(part.own(heading), measure, False) or offer.chosen_unit(heading, measure, is_main)


def in_ours(part: Part, heading: str, unit: Unit) -> Floats:
    ours, values = part.kind.units[heading], part.values[heading]
    if unit.size > ours.size:  # 0.57 m is not to be 569.99 mm, in the class below
        return np.round(values * unit.factor_to(ours), 8)
    return values / ours.factor_to(unit)


def convert(part: Part, heading: str, unit: Unit) -> None:
    ours, part.units[heading] = part.kind.units[heading], unit
    if unit != ours:
        part.values[heading] = in_ours(part, heading, unit)
        part.tell(f"{part.own(heading)} was multiplied by {unit.factor_to(ours):g} to give {ours.name}.", heading)


def convert_stated(part: Part, heading: str, in_titles: Sequence[Unit] = ()) -> bool:
    """False if it has the column, and nothing says its unit."""
    if heading not in part.values or heading in part.units:
        return True
    if unit := stated(part, heading, in_titles):
        convert(part, heading, unit)
    return bool(unit) or (heading in part.kind.required and _convert_by_row(part, heading))


def _convert_by_row(part: Part, heading: str) -> bool:
    """By a column that has the unit of each row."""
    ours = part.kind.units[heading]
    if "unit" not in part.positions:
        return False
    codes = part.codes(part.positions["unit"])
    units = {code: units_in(code, ours.measure) for code in set(codes[part.values[heading] > 0].tolist())}
    if not units or any(len(found) != 1 for found in units.values()):
        return False
    for code, (unit,) in units.items():
        part.values[heading] = np.where(codes == code, in_ours(part, heading, unit), part.values[heading])
    part.tell(f"{part.own(heading)} was converted to {ours.name} by the column {part.own('unit')}.", heading)
    return True


def plausible(part: Part, heading: str, units: Sequence[Unit], fits: Fits) -> list[Unit]:
    return [unit for unit in units if fits(unit, in_ours(part, heading, unit))]


def settle(part: Part, heading: str, found: Sequence[Unit], evidence: str, is_usual: bool = False) -> None:
    """For a column that names no unit, of which these are plausible. Ours needs no warning if it `is_usual`."""
    ours, own = part.kind.units[heading], part.own(heading)
    if np.isnan(part.values[heading]).all():
        return
    if len(found) > 1:
        names = " or in ".join(unit.name for unit in found)
        cure = f"Put the unit in the heading, or write under unit: {heading} = {found[0].name}. {HOW}"
        place = part.grid.place(0, part.positions[heading])
        part.report.problem(f"{own} names no unit, and could be in {names}. {cure}", place)
        return
    unit = found[0] if found else ours
    if not (found and unit == ours and is_usual):
        why = f", as {evidence}" if unit != ours else "" if found else ", though its sizes suit no unit"
        part.tell(
            f"{own} names no unit, and is taken to be in {unit.name}{why}. Check that it is.", heading, None, True
        )
    convert(part, heading, unit)
