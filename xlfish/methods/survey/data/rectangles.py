"""ICES statistical rectangles: one degree of longitude by half a degree of latitude."""

import math
import re

from xlfish.methods.survey.data.tables import Hauls

_LETTERS = "ABCDEFGHJKLM"  # ten degrees each; A is the four from 44°W


def rectangle_at(longitude: float, latitude: float) -> str:
    """Outside the ICES area, the south-west corner of a cell of the same size."""
    row, degree = math.floor(2 * (latitude - 36)) + 1, math.floor(longitude)
    if not (1 <= row <= 99 and -44 <= degree < 69):
        return f"{math.floor(2 * latitude) / 2:g}N {degree}E"
    return f"{row:02}{_LETTERS[degree // 10 + 5]}{degree + 44 if degree < -40 else degree % 10}"


def is_at(hauls: Hauls, row: int, code: str) -> bool:
    """Whether a haul is in or beside a rectangle such as 44E3."""
    north, east = 36 + (int(code[:2]) - 0.5) / 2, int(code[3]) - 9.5  # of its centre
    return bool(abs(hauls.latitude[row] - north) < 0.75 and abs(hauls.longitude[row] - east) < 1.5)


def mangled(hauls: Hauls) -> dict[int, str]:
    """By row, the codes that a spreadsheet has read as numbers: 44000 for 44E3.

    The position must bear that out, or else the other codes, since strata may have such numbers.
    """
    found, codes = {}, hauls.rectangle.tolist()
    are_rectangles = any(re.fullmatch(r"\d\d[A-M]\d", code) for code in set(codes))
    for row, code in enumerate(codes):
        if re.fullmatch(r"\d{1,12}(?:[.,]\d*)?(?:[eE]\+\d\d?)?", code, re.A):
            digits = re.fullmatch(r"(\d\d)(0{0,9})\.0", f"{float(code.replace(',', '.')):.1f}")
            if digits:
                was = f"{digits[1]}E{len(digits[2])}"
                if (are_rectangles and digits[2]) or is_at(hauls, row, was):
                    found[row] = was
    return found
