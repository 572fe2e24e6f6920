"""What a survey is given: its hauls, and one species' lengths and sampled fish.

A missing number is NaN and a missing text is empty.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from xlfish.methods import Flags, Floats, Integers
from xlfish.report import XlfishError, listing

Texts = NDArray[np.str_]
USUAL_WIDTH_MM = 10.0

Place = Callable[[str, int, str], str]
"""Names a value's place from its table, its row counted from 0, and its column."""


def plain_place(table: str, row: int, column: str) -> str:
    return f"{table}, row {row + 1}, {column}"


@dataclass(frozen=True)
class Table:
    """Columns of equal length."""

    NAME: ClassVar[str]
    REQUIRED: ClassVar[tuple[str, ...]]

    @classmethod
    def from_columns(cls, columns: Mapping[str, Any]) -> Self:
        """From arrays or lists, in which None is missing. A column that is not required may be left out."""
        if absent := [name for name in cls.REQUIRED if name not in columns]:
            raise XlfishError(f"The table of {cls.NAME} has no column {listing(absent)}.")
        if unknown := sorted(columns.keys() - {column.name for column in fields(cls)}):
            raise XlfishError(f"The table of {cls.NAME} takes no column {listing(unknown)}.")
        if len(heights := {len(values) for values in columns.values()}) > 1:
            raise XlfishError(f"The columns of the table of {cls.NAME} differ in length.")
        blank = [None] * heights.pop()
        return cls(*(_array(columns.get(column.name, blank), column.type) for column in fields(cls)))

    @property
    def columns(self) -> dict[str, NDArray[Any]]:
        return {column.name: getattr(self, column.name) for column in fields(self)}

    def __len__(self) -> int:
        return len(getattr(self, self.REQUIRED[0]))

    def take(self, rows: Flags | Integers | slice) -> Self:
        return type(self)(*(values[rows] for values in self.columns.values()))


def _array(values: Any, kind: object) -> NDArray[Any]:
    if kind == Texts:
        return np.array(["" if value is None or value != value else str(value).strip() for value in values], dtype=str)
    numbers = np.array(values, dtype=float)
    return numbers > 0 if kind == Flags else numbers


@dataclass(frozen=True)
class Hauls(Table):
    """Every haul, with or without the species. A code that is blank in every row is not applied."""

    NAME = "hauls"
    REQUIRED = ("haul", "year", "longitude", "latitude", "duration")

    haul: Texts  # its name, unique over all years
    year: Floats
    ship: Texts
    gear: Texts
    rectangle: Texts  # or any other stratum; blank for the ICES rectangle of the position
    longitude: Floats  # degrees east
    latitude: Floats  # degrees north
    depth: Floats  # m
    hour: Floats  # of the day, 0 to 24
    duration: Floats  # minutes
    validity: Texts  # DATRAS HaulVal
    recording: Texts  # StdSpecRecCode
    data_type: Texts  # C: numbers are per hour; R, S or P: as caught

    def years_of(self, names: Texts) -> Floats:
        """NaN for a name that is no haul's."""
        year_of = dict(zip(self.haul.tolist(), self.year.tolist(), strict=True))
        return np.array([year_of.get(name, np.nan) for name in names.tolist()], dtype=float)


@dataclass(frozen=True)
class Lengths(Table):
    """The catch. Rows of one haul and length add up, and a haul with no row caught none."""

    NAME = "lengths"
    REQUIRED = ("haul", "length_mm", "number")

    haul: Texts
    length_mm: Floats  # the lower bound of the class
    width_mm: Floats  # of the class; blank for 10, unless the lengths show another
    number: Floats
    raising: Floats  # from the subsample to the catch; blank for 1
    validity: Texts  # SpecVal


@dataclass(frozen=True)
class Fish(Table):
    """Fish that were aged, weighed or both."""

    NAME = "fish"
    REQUIRED = ("haul", "length_mm", "age")

    haul: Texts
    length_mm: Floats
    width_mm: Floats
    age: Floats
    plus: Flags  # of this age or older
    number: Floats  # that the row stands for; blank for 1
    weight: Floats  # grams a fish


@dataclass(frozen=True)
class Recorded(Table):
    """Each haul's whole catch, for an index without ages. Rows of one haul add up."""

    NAME = "catches"
    REQUIRED = ("haul",)

    haul: Texts
    number: Floats
    weight: Floats  # kg
