"""Samples that lack a column of ours: fish with lengths but no weights, and tables of fish that were only measured."""

import re
from collections.abc import Sequence

import numpy as np

from xlfish.cells import Cell, column_of
from xlfish.kit.importing.choices import plain
from xlfish.kit.importing.lists import matrices
from xlfish.kit.importing.lists.headings import rank
from xlfish.kit.importing.lists.kinds import AGE
from xlfish.kit.importing.lists.marks import lower_bound, read_marked
from xlfish.kit.importing.lists.parts import Part, code_of
from xlfish.kit.importing.lists.recognising import as_kind
from xlfish.kit.importing.offers import HOW, Offer
from xlfish.methods.market.data.classes import classes_of, is_multiple
from xlfish.methods.market.data.measures import FEW
from xlfish.report import Report
from xlfish.sheets.market import layout
from xlfish.sheets.market.inputs import lists
from xlfish.sheets.market.inputs.fish import column

SIZES = ("length_cm", "weight_kg")
FEWEST_A_BOAT, FIRST_ROWS = 3, 2000  # with fewer rows a boat, a table is of trips or vessels
_OPEN_CLASS = re.compile(r"\d+(?:[.,]\d+)? ?\+|[<>≤≥]=? ?\d+(?:[.,]\d+)?")


def stack(offers: Sequence[Offer], report: Report) -> None:
    """Tables of counts with a column for each length, or for each boat, become lists."""

    def boats() -> set[str]:
        parts = (as_kind(offer, lists.SAMPLES, (), Report()) for offer in offers if _has_ages(offer))
        aged = (part for part in parts if part.positions.keys() >= {"boat", "age"})
        return {code_of(cell) for part in aged for cell in set(part.cells(part.positions["boat"]))}

    for offer in (one for one in offers if not one.choice or layout.SAMPLES.name in one.choice.taken_for):
        if table := matrices.stacked(offer.table, lists.SAMPLES.spellings["boat"], report):
            report.warn("Its headings are taken for lengths, and its cells for numbers of fish.", offer.place)
        elif table := matrices.stacked_by_length(offer.table, boats):
            report.note("Its headings are taken for boats, and its cells for numbers of fish.", offer.place)
        offer.table = table or offer.table
    report.raise_problems()


def _has_ages(offer: Offer) -> bool:
    named = offer.choice.columns.values() if offer.choice else ()
    return any(rank(heading, AGE) is not None for heading in (*offer.table.headings, *named))


def excuse(part: Part) -> set[str]:
    """What it may lack for all that its own columns show. `usable` then sets it beside the others."""
    has = part.positions.keys()
    if part.kind is lists.PLANS:
        return set(part.lacks) & set(layout.FACTORS[1:])
    if part.kind is not lists.SAMPLES or "boat" not in has or not has & SIZES:
        return set()
    if "age" not in has and not part.offer.choice:
        boats = column_of(part.offer.table.first_rows(FIRST_ROWS), part.positions["boat"])
        if len(boats) < FEWEST_A_BOAT * len(set(boats)):
            return set()
    return set(part.lacks)


def usable(parts: Sequence[Part]) -> list[Part]:
    """Takes back the excuses that the other tables do not bear out."""
    samples = [part for part in parts if part.kind is lists.SAMPLES and not part.lacks]
    aged = [part for part in samples if "age" in part.positions]
    dated = [part for part in samples if "year" not in part.excused]
    dropped = []
    for part in samples:
        if not any((one in aged) != (part in aged) for one in dated):
            part.excused.discard("year")
        if not aged:
            part.excused.discard("age")
        part.excused -= {heading for heading in part.excused if any(_misspells(part, one, heading) for one in aged)}
        if "age" in part.excused and (why := _unlike(part, aged)):
            part.offer.pass_over(why)
            part.report.warn(f"It was passed over. {why}", part.place)
            dropped.append(part)
    return [part for part in parts if part not in dropped]


def _misspells(part: Part, other: Part, heading: str) -> bool:
    """Whether it has a column that is not known, just where a table of the same width has this one."""
    is_as_wide = len(part.offer.table.headings) == len(other.offer.table.headings)
    return is_as_wide and other.positions.get(heading) in part.unknown


def _unlike(part: Part, aged: Sequence[Part]) -> str:
    shared = [size for size in SIZES if size in part.positions and any(size in one.positions for one in aged)]
    if not shared:
        size = "length" if "length_cm" in part.positions else "weight"
        return f"It has fish with a {size} and no age, and no aged fish has a {size} to judge them by."
    headings = {plain(one.own("weight_kg")) for one in aged if "weight_kg" in one.positions}
    if shared == ["weight_kg"] and not part.offer.choice and plain(part.own("weight_kg")) not in headings:
        return f"It has weights by boat, and no ages. If each is a fish, take it for {layout.SAMPLES.name}. {HOW}"
    return ""


def read(part: Part) -> None:
    """A class such as 30-34 is read as 30, and a length of 0 as none."""
    open_classes: set[str] = set()

    def length(cell: Cell) -> Cell:
        if cell in (0, "0", "0.0", "0,0"):
            return None
        if isinstance(cell, str) and _OPEN_CLASS.fullmatch(cell.strip()):
            open_classes.add(cell)
            return None
        return lower_bound(cell)

    read_marked(part, {"length_cm": length})
    for cell in sorted(open_classes):
        rows = part.codes(part.positions["length_cm"]) == code_of(cell)
        part.report.problem(
            f"The class {cell} is open, so its fish have no length to be aged and weighed by. Give their own classes. "
            "If those are not known and the fish are few, put them in the class where most of them would be.",
            part.columns.place(int(rows.argmax()), "length_cm"),
        )
    if "length_cm" in part.values:
        zeros = np.isin(part.codes(part.positions["length_cm"]), ("0", "0.0", "0,0"))
        part.tell(f"0 under {part.own('length_cm')} counted as missing in {{}}.", "length_cm", zeros)
        if "age" not in part.values and "count" not in part.values:
            _refuse_unknown_counts(part)


def lower_middles(part: Part, length_class: Cell) -> None:
    """Lengths that are headed as middles become the starts of their classes, where a run would take them for such."""
    if "length_cm" not in part.values or rank(part.own("length_cm"), lists.MID_LENGTH, "length") is None:
        return
    length, count, own = part.values["length_cm"], column(part, "count", 1), part.own("length_cm")
    if length_class == 0:
        return
    gear, boat = (np.unique(part.values[heading], return_inverse=True)[1] for heading in ("gear", "boat"))
    width, floored = classes_of(length, count, part.values["year"], gear, boat, ~np.isnan(column(part, "age")))
    moved = floored & is_multiple(length - width / 2, width)
    if count[floored & ~moved].sum() > FEW * count.sum() or (length_class and not moved.any()):
        text = f"{own} has the middles of classes, but a run would take them for the starts."
        part.tell(f"{text} Set {layout.LENGTH_CLASS.name} to 0.", "length_cm", is_warning=True)
    elif moved.any():
        part.values["length_cm"] = np.where(moved, np.round(length - width / 2, 8), length)
        text = f"{own} has the middles of classes. Samples has where each class starts, and a run adds half a class"
        part.tell(f"{text}, so do not set the length class to 0.", "length_cm")


def _refuse_unknown_counts(part: Part) -> None:
    """A length frequency whose counts went unread would have one fish in each class."""
    boats = part.values["boat"].tolist()
    if 3 * len(set(zip(boats, part.values["length_cm"].tolist(), strict=True))) < len(part):
        return
    for at in part.unknown:
        codes = part.codes(at).tolist()
        is_number = all(re.fullmatch(r"(?:\d+(?:[.,]\d+)?)?", code) for code in set(codes))
        if is_number and len(set(boats)) < len(set(zip(boats, codes, strict=True))) < len(part):
            own = part.offer.own_heading(at)
            part.report.problem(
                f"{own} may be the number of fish at each length. If it is, write under columns: {own} = count. If "
                f"each row is one fish: {own} = nothing. {HOW}",
                part.grid.place(0, at),
            )
            return
