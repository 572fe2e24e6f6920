"""Rows of a list that their values show to be totals: International beside the countries, or area 4 beside 4a."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from xlfish.kit.importing.lists.parts import Part
from xlfish.kit.importing.sums import SUMS, Numbers, miss, sums_among
from xlfish.methods.codes import NEARLY

MOST_CODES = 100  # in a column, among which sums are sought
FEWEST_CELLS = 6  # in which a sum must hold, if its name does not say that it is one
_WHOLE = re.compile(rf"{SUMS}|\b(?:international|overall|pooled|annual)\b", re.I)


def drop_subtotals(part: Part, heading: str, columns: Sequence[NDArray[np.str_]], tried: Mapping[int, str]) -> None:
    """`columns` together tell the rows apart. `tried` names those of them in which a code may be a total."""
    kept = np.ones(len(part), dtype=bool)
    for at, name in tried.items():
        if not 2 < len(set(columns[at].tolist())) <= MOST_CODES:
            continue
        numbers: dict[str, dict[tuple[str, ...], float]] = defaultdict(lambda: defaultdict(float))
        rows = kept & (part.values[heading] > 0)
        cells = zip(*(column[rows].tolist() for column in columns), strict=True)
        for cell, value in zip(cells, part.values[heading][rows].tolist(), strict=True):
            numbers[cell[at]][cell[:at] + cell[at + 1 :]] += value
        for code, is_sure in _totals(numbers).items():
            rows, text = columns[at] == code, f"{code or 'A blank'} under {name} adds up to what others there do"
            if is_sure:
                part.tell(f"{text}, and was passed over as their total: {{}}.", heading, rows, is_warning=True)
                kept &= ~rows
            else:
                text += ", but that may be chance, so it is counted too: {}. If it is their total, remove those rows."
                part.tell(text, heading, rows, is_warning=True)
    part.keep(kept)


def _totals(numbers: Mapping[str, Numbers]) -> dict[str, bool]:
    """Whether each is sure."""
    found = {}
    for code, own in numbers.items():
        parts = [numbers[other] for other in numbers if _is_within(other, code)]
        if len(parts) > 1 and miss(own, parts) <= NEARLY:
            found[code] = True
    rest = {code: own for code, own in numbers.items() if code not in found}
    for code, is_sure in sums_among(rest, lambda code: bool(_WHOLE.search(code))):
        found[code] = is_sure and (len(rest[code]) >= FEWEST_CELLS or bool(_WHOLE.search(code)))
    return found


def _is_within(code: str, whole: str) -> bool:
    """As 4a is within 4, and UK (Scotland) within UK. 41 is not."""
    return bool(whole and re.match(rf"{re.escape(whole)}(?:[\W_]|(?<=[\dIVX])[a-z])", code))
