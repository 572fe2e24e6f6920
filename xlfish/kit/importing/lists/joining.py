"""One list from the parts that several files or sheets hold."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlfish.book.layout import Table
from xlfish.formats.columns import Arrays, Columns
from xlfish.kinds import Field, Number
from xlfish.kit.importing.lists.parts import Part


class Listed(NamedTuple):
    """A list's columns, whose values know their places."""

    values: Arrays
    place: Callable[[int, str], str]  # from a row and a heading

    @classmethod
    def of(cls, columns: Columns) -> "Listed":
        columns = replace(columns, grid=replace(columns.grid, rows=[]))  # its cells take much memory
        header = columns.grid.place(0, 0)
        return cls(columns.values, lambda row, heading: columns.place(row, heading) if len(columns) else header)

    @classmethod
    def made(cls, table: Table, values: Arrays | None = None) -> "Listed":
        """Columns that came from no file. Any that is not given is blank."""
        height = max(map(len, values.values())) if values else 0
        blanks = {one.heading: _blank(one, height) for one in table.fields}
        return cls(blanks | (values or {}), lambda row, heading: table.name)

    @property
    def height(self) -> int:
        return len(next(iter(self.values.values())))


def _blank(field: Field, height: int) -> NDArray[Any]:
    return np.full(height, np.nan if isinstance(field.kind, Number) else "")


def joined(table: Table, parts: Sequence[Part]) -> Listed:
    """A column that a part lacks is blank in its rows."""
    if not (own := [part.columns for part in parts if part.kind.table == table and len(part)]):
        return Listed.made(table)
    starts = [0, *accumulate(map(len, own))]

    def place(row: int, heading: str) -> str:
        at = bisect_right(starts, row) - 1
        return own[at].place(row - starts[at], heading)

    values = {
        field.heading: np.concatenate([one.values.get(field.heading, _blank(field, len(one))) for one in own])
        for field in table.fields
    }
    return Listed(values, place)


def refuse_shared(parts: Sequence[Part], heading: str, cure: str) -> None:
    """Two copies of one file would count every fish twice."""
    places: dict[str, str] = {}
    for part in parts if len(parts) > 1 else ():
        codes = part.values[heading].tolist()
        if (row := next((at for at, code in enumerate(codes) if code in places), None)) is not None:
            text = f"{heading.capitalize()} {codes[row]} is also in {places[codes[row]]}. {cure}"
            part.report.problem(text, part.columns.place(row, heading))
            return
        places |= dict.fromkeys(filter(None, codes), part.place)


def with_prefix(prefix: NDArray[np.str_], codes: NDArray[np.str_]) -> NDArray[np.str_]:
    """`2017:3` for the third of 2017."""
    return np.where(codes == "", "", np.strings.add(np.strings.add(prefix, ":"), codes))
