"""What looks like a value or a row and is none: a code for an unreadable age, -9, a serial number."""

import re
from collections.abc import Mapping

import numpy as np

from xlfish.cells import Cell, as_text
from xlfish.formats.columns import Mend
from xlfish.formats.values import clean
from xlfish.kinds import Number
from xlfish.kit.importing.lists.joining import with_prefix
from xlfish.kit.importing.lists.parts import Part
from xlfish.methods.codes import age_codes, weight_codes
from xlfish.report import listing

FEWEST_STEPS = 5  # by which a serial number is known
COUNTS = ("number", "count")  # a blank one is taken for one fish or loses a haul, so none is made
_MISSING = re.compile(r"[-−](?:1|9+)(?:[.,]0*)?")
_UNREAD = re.compile(r"(?:[-−]\d+|999+|888)(?:[.,]0*)?|u|ur|nr|x|unreadable|unread|unaged|not (?:read|aged)|illegible")
_CLASS = re.compile(r"(\d+(?:[.,]\d+)?) ?[-–] ?(\d+(?:[.,]\d+)?)")


def class_limits(cell: Cell) -> tuple[str, str] | None:
    """Of a class of lengths such as 30-34."""
    return (found[1], found[2]) if isinstance(cell, str) and (found := _CLASS.fullmatch(cell.strip())) else None


def lower_bound(cell: Cell) -> Cell:
    return limits[0] if (limits := class_limits(cell)) else cell


def read_marked(part: Part, mends: Mapping[str, Mend] = {}) -> None:
    """Read a part, with its codes for a missing value left blank and told."""
    blanked: dict[str, set[Cell]] = {}

    def blanking(heading: str) -> Mend:
        def mend(cell: Cell) -> Cell:
            if (_UNREAD if heading == "age" else _MISSING).fullmatch(clean(as_text(cell)).lower()):
                blanked.setdefault(heading, set()).add(cell)
                return None
            return mends[heading](cell) if heading in mends else cell

        return mend

    positive = [one.heading for one in part.kind.fields if isinstance(one.kind, Number) and one.kind.low >= 0]
    part.read({**mends, **{heading: blanking(heading) for heading in positive if heading not in COUNTS}})
    if "age" in part.values and (coded := age_codes(part.values["age"])).any():
        codes = listing([f"{age:g}" for age in np.unique(part.values["age"][coded])])
        text = f"Age {codes} is far above all others, and was taken for a code for an unreadable age."
        part.tell(f"{text} It was left blank in {{}}, the first here.", "age", coded, is_warning=True)
        part.values["age"][coded] = np.nan
    for heading in part.values.keys() & {"weight", "weight_kg"}:
        if (coded := weight_codes(part.values[heading])).any():
            text = f"{part.values[heading][coded][0]:g} under {part.own(heading)} was taken for a code for an unweighed"
            part.tell(f"{text} fish, and left blank in {{}}, the first here.", heading, coded, is_warning=True)
            part.values[heading][coded] = np.nan
    for heading, cells in blanked.items():
        texts = sorted(map(as_text, cells))
        rows = np.isin(part.codes(part.positions[heading], as_text), texts)
        part.tell(f"{listing(texts)} under {part.own(heading)} counted as missing in {{}}.", heading, rows)


def drop_serial(part: Part, heading: str, within: str) -> None:
    """A column such as No is no count if it mostly goes up by one within a haul or a boat."""
    if heading not in part.values or part.offer.renamed.get(part.positions[heading]):
        return
    group, number = with_prefix(part.years(), part.values[within]), part.values[heading]
    order = np.lexsort((number, group))
    steps = np.diff(number[order])[group[order][1:] == group[order][:-1]]
    if len(steps) >= FEWEST_STEPS and np.mean(steps == 1) > 0.8 and np.mean(steps == 0) < 0.02:
        part.tell(f"{part.own(heading)} runs 1, 2, 3 and so on, and is taken to number the fish.", heading)
        del part.positions[heading], part.values[heading]
