"""What the market model is given: sampled fish, landings and a map of the areas."""

from collections.abc import Callable, Sequence, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlfish.methods import Flags, Floats, Integers
from xlfish.report import XlfishError

Codes = NDArray[np.str_]
FACTORS = ("year", "season", "gear", "area")

Locate = Callable[[str, int, str], str]
"""Turns a table's name, a row (from 0) and a column's name into the place that a message shows."""


def by_index(table: str, row: int, column: str) -> str:
    """The place for callers with no sheet or file: `samples[12].age`."""
    return f"{table}[{row}].{column}"


def require_columns(table: str, *columns: Sized) -> None:
    if len({len(column) for column in columns}) > 1:
        raise XlfishError(f"The columns of the {table} differ in length.")


def require_text(name: str, codes: NDArray[Any]) -> None:
    if codes.dtype.kind != "U":
        raise XlfishError(f"The {name} codes must be an array of text, so that 03 is not read as 3.")


@dataclass(frozen=True)
class Cells:
    """A year, season, gear and area for each row of a table."""

    year: Integers
    season: Codes
    gear: Codes
    area: Codes

    def __post_init__(self) -> None:
        require_columns("cells", *self.columns)
        if self.year.dtype.kind not in "iu":
            raise XlfishError("The years must be an array of whole numbers.")
        for factor in FACTORS[1:]:
            require_text(factor, getattr(self, factor))

    @property
    def columns(self) -> list[NDArray[Any]]:
        return [getattr(self, factor) for factor in FACTORS]

    def __len__(self) -> int:
        return len(self.year)

    def __getitem__(self, rows: Integers | Flags) -> "Cells":
        return Cells(*(column[rows] for column in self.columns))

    def __add__(self, other: "Cells") -> "Cells":
        return Cells(*(np.concatenate(pair) for pair in zip(self.columns, other.columns, strict=True)))

    def label(self, row: int) -> str:
        return " / ".join(str(column[row]) for column in self.columns)

    def classes(self, factors: Sequence[str] = FACTORS) -> tuple[Integers, Integers]:
        """The first row of each distinct combination of `factors`, in sorted order, and each row's combination."""
        key = np.zeros(len(self), dtype=np.int64)
        for factor in factors:
            levels, level = np.unique(getattr(self, factor), return_inverse=True)
            key = key * len(levels) + level
        _, first, combination = np.unique(key, return_index=True, return_inverse=True)
        return first, combination


@dataclass(frozen=True)
class Samples:
    """A row a fish, or `count` like fish; no fish is in two rows. A boat is one sampled landing, in one cell."""

    boat: Codes
    cells: Cells
    age: Floats  # whole years; NaN where missing
    weight: Floats  # kg a fish; NaN where missing
    length: Floats | None = None  # cm, as recorded; NaN where missing
    count: Floats | None = None  # NaN is one

    def __post_init__(self) -> None:
        require_columns("samples", self.boat, self.cells, self.age, self.weight, self.lengths, self.counts)
        require_text("boat", self.boat)

    @property
    def lengths(self) -> Floats:
        return np.full(len(self.age), np.nan) if self.length is None else self.length

    @property
    def counts(self) -> Floats:
        return np.ones(len(self.age)) if self.count is None else np.where(np.isnan(self.count), 1.0, self.count)

    def __getitem__(self, rows: Integers | Flags) -> "Samples":
        numbers = (column[rows] for column in (self.age, self.weight, self.lengths, self.counts))
        return Samples(self.boat[rows], self.cells[rows], *numbers)


@dataclass(frozen=True)
class Landings:
    """A row a cell."""

    cells: Cells
    weight: Floats  # kg

    def __post_init__(self) -> None:
        require_columns("landings", self.cells, self.weight)


@dataclass(frozen=True)
class AgeError:
    """How ages are misread."""

    ages: Integers
    probability: Floats  # true ages by read ages; each row sums to 1

    def __post_init__(self) -> None:
        if self.probability.shape != (len(self.ages),) * 2:
            raise XlfishError("The age-reading error matrix must have a row and a column for each of its ages.")


@dataclass(frozen=True)
class Market:
    samples: Samples
    landings: Landings
    neighbours: tuple[tuple[str, str], ...] = ()  # pairs of areas
    age_error: AgeError | None = None
