"""Importing for an index without ages: each haul's whole catch, and fish that were only weighed."""

from collections.abc import Sequence

import numpy as np

from xlfish.book.layout import Table
from xlfish.formats.columns import Arrays
from xlfish.formats.units import FISH, GRAMS, KG, POUNDS, THOUSANDS, TONNES
from xlfish.kit.importing.lists import kinds, measures
from xlfish.kit.importing.lists.headings import rank
from xlfish.kit.importing.lists.marks import FEWEST_STEPS
from xlfish.kit.importing.lists.parts import Part
from xlfish.kit.importing.lists.recognising import as_kind
from xlfish.kit.importing.offers import HOW, Offer
from xlfish.report import Report
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.inputs import lists
from xlfish.sheets.survey.inputs.spellings import number_of

_NO_AGE = f"mat(?:urity)?(?:stage)? stage .*{kinds.ID} .*{kinds.NO}"  # small whole numbers, as ages are
OLDEST = 60


def may_have_ages(parts: Sequence[Part]) -> bool:
    """Also if a table of fish has what could be ages under a heading that is not known, which is then asked about."""

    def numbers(part: Part, at: int) -> list[float]:
        return [number for cell in set(part.cells(at)) if (number := number_of(cell)) >= 0]

    for part in (part for part in parts if part.kind is lists.FISH):
        if "age" in part.positions and numbers(part, part.positions["age"]):
            return True
        for at in part.unknown if "age" in part.lacks else ():
            found, heading = numbers(part, at), part.offer.own_heading(at)
            if (
                len(found) > 1
                and max(found) < OLDEST
                and not np.any(np.mod(found, 1))
                and rank(heading, _NO_AGE) is None
            ):
                return True
    return False


def parts_for(parts: Sequence[Part], offers: Sequence[Offer], report: Report) -> list[Part]:
    """Those parts, with the tables that are of use only without ages."""
    kept = list(parts)
    for offer in offers:
        own = [part for part in parts if part.offer is offer]
        if offer.choice:
            chosen = [part for part in own if part.kind is lists.FISH and part.lacks == ["age"]]
            found = [as_kind(offer, lists.WEIGHED, lists.SPLITS, report) for _ in chosen]
            kept = [*(part for part in kept if part not in chosen), *found]
            continue
        whole = [part.kind for part in own if not part.lacks]
        if not (weighed := as_kind(offer, lists.WEIGHED, lists.SPLITS, report)).lacks and not whole:
            kept = [*(part for part in kept if part not in own), weighed]
        elif whole in ([], [lists.HAULS]) and _is_catch(catch := _as_catch(offer, report), not whole):
            mistaken = [part for part in own if "longitude" not in part.positions]
            kept = [*(part for part in kept if part not in mistaken), catch]
    return kept


def _as_catch(offer: Offer, report: Report) -> Part:
    part = as_kind(offer, lists.CATCHES, lists.SPLITS, report)
    if "number" in part.positions and len(cells := part.cells(part.positions["number"])) > FEWEST_STEPS:
        steps = np.diff([number_of(cell) for cell in cells])
        if np.mean(steps == 1) > 0.8:  # it numbers the rows
            del part.positions["number"]
    return part


def _is_catch(part: Part, is_alone: bool) -> bool:
    """Not if its rows are of lengths or of fish, even under a heading that is not known."""
    if part.lacks or not part.positions.keys() & lists.AMOUNTS or not part.offer.table.rows:
        return False
    if part.unknown_like(f"{kinds.LENGTH} {kinds.AGE} size(?:mm|cm)? length(?:mm|cm) l(?:mm|cm)"):
        return False
    named = [at for heading, at in part.positions.items() if heading in ("haul", *lists.NAMING)]
    named += [at for some in part.splits.values() for at in some]
    rows = list(zip(*map(part.cells, named), strict=True))
    has_numbers = any(number_of(cell) > 0 for at in part.unknown for cell in part.cells(at)[:20])
    return not (is_alone and has_numbers and 3 * len(set(rows)) < len(rows))


def settle_units(part: Part, index_of: str) -> None:
    """A column headed just catch is a weight or a number by its unit, or else by the index wanted, or by its values."""
    if not part.positions.keys() & lists.AMOUNTS:
        cure = f"Name it under columns, as in: your heading = weight; or = number. {HOW}"
        part.report.problem(f"This has no column for the number or the weight caught. {cure}", part.place)
    masses = (KG, GRAMS, TONNES, POUNDS)
    if "catch" in part.values:
        at, values = part.positions["catch"], part.values.pop("catch")
        is_mass = measures.stated(part, "catch", masses) is not None
        is_whole = not np.any(values % 1 > 0)
        heading = "weight" if is_mass or index_of == "biomass" or not (is_whole or index_of == "numbers") else "number"
        del part.positions["catch"]
        if heading not in part.values:
            part.positions[heading], part.values[heading], part.candidates[heading] = at, values, {at: 1}
            part.columns.positions[heading] = at
            if not is_mass:
                text = f"{part.own(heading)} does not say what it is, and is taken for the {heading} caught."
                other = "weight" if heading == "number" else "number"
                part.tell(
                    f"{text} If not, write under columns: {part.own(heading)} = {other}.", heading, is_warning=True
                )
    measures.convert_stated(part, "number", [THOUSANDS, FISH])
    if not measures.convert_stated(part, "weight", masses):
        part.units["weight"] = KG
        part.tell(f"{part.own('weight')} names no unit, and is taken to be in kg.", "weight", is_warning=True)


def index_for(tables: dict[Table, Arrays], wants_weight: bool, report: Report) -> str:
    """What the index is of, where it was to be by age and no fish has one."""
    lengths, catches = tables[layout.LENGTHS], tables[layout.CATCHES]
    has_numbers = len(lengths["haul"]) or not np.isnan(catches["number"]).all()
    index_of, other = ("numbers", "biomass") if has_numbers and not wants_weight else ("biomass", "numbers")
    report.warn(
        f"No fish has an age, so the index is of {index_of}, with all ages together. For {other}, change "
        f"{layout.INDEX_OF.name}. For an index by age, add the aged fish and import again."
    )
    return index_of
