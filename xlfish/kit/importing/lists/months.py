"""The month of each row, from a column of months or of dates."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from xlfish.cells import Cell
from xlfish.kit.importing.lists.parts import Part, code_of
from xlfish.methods import Integers

_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR_FIRST = re.compile(r"\d{4}[-/.](\d\d?)[-/.]\d\d?(?!\d).*|(\d\d?)(?:\.0)?", re.A)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2\d{4}.*", re.A)


def month_column(part: Part) -> int | None:
    return part.positions.get("month", part.positions.get("date"))


def months_of(cells: Sequence[Cell]) -> Integers:
    """0 where it is not known, as in dates such as 03/04/2021 of which none shows which part is the day."""
    texts = {cell: code_of(cell).lower() for cell in set(cells)}
    at = _month_at([match for text in texts.values() if (match := _YEAR_LAST.fullmatch(text))])

    def month(text: str) -> int:
        if match := _YEAR_FIRST.fullmatch(text):
            return int(match[1] or match[2])
        if match := _YEAR_LAST.fullmatch(text):
            return int(match[at]) if at else 0
        return next((number for number, name in enumerate(_NAMES, 1) if name in text), 0)

    found = {cell: month(text) for cell, text in texts.items()}
    months = np.array([found[cell] for cell in cells], dtype=np.int64)
    return np.where(months <= len(_NAMES), months, 0)


def _month_at(dates: Collection[re.Match[str]]) -> int:
    """The group that holds the month; 0 if that is in doubt."""
    fitting = [at for at in (1, 3) if all(int(date[at]) <= len(_NAMES) for date in dates)]
    if len(fitting) == 1:
        return fitting[0]
    return 3 if fitting and all(date[2] == "." for date in dates) else 0
