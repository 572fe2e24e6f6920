"""What one source gives for one of our tables, and what a method wants."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xlfish.book.layout import Table
from xlfish.cells import Cell
from xlfish.formats.records import Heading, Key
from xlfish.formats.units import Unit
from xlfish.kit.importing.offers import Offer

Values = dict[tuple[Key, Heading], tuple[Cell, str]]
"""With the place of each. Values for every year have an empty key."""


class Wanted(NamedTuple):
    words: Sequence[str]  # that name the table beyond doubt; the first is our heading for its values
    unit: Unit | None = None
    needs_years: bool = False  # if not, a value for an age or a period holds for each year that has none
    is_additive: bool = False  # over fleets
    weighted_by: Table | None = None  # in a mean over fleets

    @property
    def has_fleets(self) -> bool:
        return self.is_additive or self.weighted_by is not None


class Role(NamedTuple):
    table: Table
    doubt: str = ""  # with any, it is used only for want of a better source, and with this warning
    is_second_hand: bool = False  # which puts it behind the other doubtful ones


@dataclass(eq=False)
class Source:
    label: str
    is_named_for_it: bool
    values: Values
    plus_ages: dict[Key, tuple[int, str]] = field(default_factory=dict)  # the age written as 10+, and where
    part: tuple[str, ...] = ()  # of the fishery, such as a fleet or the discards; none, if it is of the whole
    doubt: str = ""
    is_second_hand: bool = False
    offer: Offer | None = None  # none, for a file of a format that says what it holds, and in what unit
    columns: Mapping[str, str] = field(default_factory=dict)  # the user's heading and ours
    heading: str = ""  # of its column or its rows
    unit: Unit | None = None  # that it was read in, if anything says
    lacks_unit: bool = False  # of a file with no offer: its unit is only the usual one of its format
    why: str = ""
    is_used: bool = True
    is_asked_for: bool = False  # by its column, and not just by its table
    is_exact: bool = False  # headed or called by one of our own words

    @property
    def is_chosen(self) -> bool:
        return bool(self.offer and self.offer.choice)

    @property
    def is_guessed(self) -> bool:
        return self.offer is not None and not self.is_exact

    @property
    def standing(self) -> tuple[bool, bool, int]:
        """The least is the best."""
        return not self.is_chosen, not self.is_asked_for, bool(self.doubt) + self.is_second_hand

    @property
    def rank(self) -> tuple[int, ...]:
        """Likewise, and finer."""
        return *self.standing, self.is_guessed, not self.is_named_for_it, bool(self.columns)

    @property
    def numbers(self) -> dict[tuple[Key, Heading], float]:
        return {cell: value for cell, (value, _) in self.values.items() if isinstance(value, float | int)}

    def multiply(self, factor: Callable[[Key], float]) -> None:
        """Each row by its factor."""
        self.values = {
            cell: (rounded(value * factor(cell[0])), self.values[cell][1]) for cell, value in self.numbers.items()
        }

    def drop(self, why: str) -> None:
        self.is_used, self.why = False, why


def rounded(value: float) -> float:
    """To Excel's digits, so that 0.236 million is 236 thousand."""
    return float(f"{value:.15g}")


def row_sums(sources: Iterable[Source]) -> dict[Key, float]:
    sums: dict[Key, float] = {}
    for source in sources:
        for (key, _), value in source.numbers.items():
            sums[key] = sums.get(key, 0) + value
    return sums
