"""A sheet as a sign for each cell, and the part that each row can play in a table."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from xlfish.cells import Cell, CellError, Grid, as_text
from xlfish.formats.finding.labels import (
    FOOTNOTE,
    NO_POWER,
    age_in,
    ages_in,
    is_key_word,
    is_mark,
    is_salmon_age,
    period_in,
    speaks_of_summary,
    year_in,
)
from xlfish.formats.values import clean

BLANK, NUMBER, MARK, TEXT, KEY = b" nmtk"  # KEY is text such as Year
EMPTY, DATA, HEADS, WORDS = " dhw"  # what a row is; HEADS is any that could be headings
WIDEST_GAP = 500  # of empty rows within a table
_NUMBER = re.compile(rf"{NO_POWER}[<>~]? ?[-+−]?[.,]?\d[\d.,\s'’]*(?:[eE][-+]?\d+)?\s*[%+]?{FOOTNOTE}?|#[A-Z/0]+[!?]?")
_BROOD = re.compile(r"\b(?:brood|year|yr)|^\W*b\.?y\W*$", re.I)
_BY_TYPE: dict[type, int] = {type(None): BLANK, float: NUMBER, int: NUMBER, CellError: NUMBER, bool: MARK, str: TEXT}


class Box(NamedTuple):
    """Counted from 0."""

    rows: range
    columns: range

    def overlaps(self, other: "Box") -> bool:
        return meet(self.rows, other.rows) and meet(self.columns, other.columns)


def meet(one: range, other: range) -> bool:
    return one.start < other.stop and other.start < one.stop


class _Signs(dict[Cell, int]):
    def __missing__(self, cell: Cell) -> int:
        if not isinstance(cell, str):
            return _BY_TYPE.get(type(cell), NUMBER)
        if not (text := clean(cell)):
            sign = BLANK
        elif _NUMBER.fullmatch(text) or year_in(text) or period_in(text):
            sign = NUMBER
        else:
            sign = MARK if is_mark(text) else KEY if is_key_word(text) else TEXT
        self[cell] = sign
        return sign


@lru_cache(maxsize=1024)
def _by_types(types: tuple[type, ...]) -> tuple[bytes, list[int]]:
    """A row's signs, and the places of its texts, which must be read."""
    return bytes(_BY_TYPE.get(one, NUMBER) for one in types), [at for at, one in enumerate(types) if one is str]


class Sheet:
    def __init__(self, grid: Grid) -> None:
        self.grid, self._known = grid, _Signs({None: BLANK})
        self._signs = [self._signs_of(row).rstrip() if row else b"" for row in grid.rows]
        self.whole = Box(range(len(self._signs)), range(max(map(len, self._signs), default=0)))

    def _signs_of(self, row: Sequence[Cell]) -> bytes:
        if self.grid.delimiter:
            return bytes(map(self._known.__getitem__, row))
        signs, texts = _by_types(tuple(map(type, row)))
        if not texts:
            return signs
        changed = bytearray(signs)
        for at in texts:
            changed[at] = self._known[row[at]]
        return bytes(changed)

    def stretches(self, box: Box) -> list[Box]:
        """Without the great gaps that a stray value far down leaves."""
        filled = bytes(map(bool, self._signs[box.rows.start : box.rows.stop]))
        gaps = [end for gap in re.finditer(rb"\0{%d,}" % WIDEST_GAP, filled) for end in gap.span()]
        ends = [0, *gaps, len(filled)]
        return [Box(box.rows[start:stop], box.columns) for start, stop in zip(ends[::2], ends[1::2], strict=True)]

    def signs(self, row: int, columns: range) -> bytes:
        """It may be shorter than the columns."""
        return self._signs[row][columns.start : columns.stop]

    def cells(self, row: int, columns: range) -> Sequence[Cell]:
        return self.grid.rows[row][columns.start : columns.stop]

    def having(self, wanted: Iterable[int], rows: Iterable[int], columns: range) -> set[int]:
        """The columns in which any of these rows has one of these signs."""
        kinds = set(wanted)
        patterns = {signs[columns.start : columns.stop] for signs in set(map(self._signs.__getitem__, rows))}
        return {at for signs in patterns for at, sign in enumerate(signs, columns.start) if sign in kinds}

    def filled(self, rows: Iterable[int], columns: range) -> set[int]:
        return self.having((NUMBER, MARK, TEXT, KEY), rows, columns)

    def parts(self, box: Box) -> str:
        """A letter for each row."""
        parts: list[str] = []
        usual, above = set(), -1
        left, right = box.columns.start, box.columns.stop
        for row, signs in enumerate(self._signs[box.rows.start : box.rows.stop], box.rows.start):
            if (signs := signs[left:right]) in usual and parts[-1] == DATA:
                parts.append(DATA)
                continue
            parts.append(part := self._part(row, above, box.columns, bool(parts) and parts[-1] == DATA))
            if part == DATA and KEY not in signs and signs[0] != BLANK:
                usual.add(signs)
            if part != EMPTY:
                above = row if part == HEADS else -1
        return "".join(parts)

    def _part(self, row: int, above: int, columns: range, follows_data: bool) -> str:
        signs, cells = self.signs(row, columns), self.cells(row, columns)
        if not signs.strip():
            return EMPTY
        first = cells[len(signs) - len(signs.lstrip())]
        is_remark = isinstance(first, str) and (first.rstrip().endswith(":") or first.startswith("# "))
        if NUMBER not in signs:
            return HEADS if signs.count(TEXT) + signs.count(KEY) > 1 and not is_remark else WORDS
        if is_remark and signs.count(NUMBER) == 1 and not follows_data:
            return WORDS
        return HEADS if self._has_only_labels(row, above, columns, follows_data) else DATA

    def _has_only_labels(self, row: int, above: int, columns: range, follows_data: bool) -> bool:
        """Whether the row's numbers are the ages or years of columns. `above` is a row of headings right over it."""
        signs, cells = self.signs(row, columns), self.cells(row, columns)
        numbers = [at for at, sign in enumerate(signs) if sign == NUMBER]
        if not follows_data and self._heads_broods(row, above, columns, numbers):
            return True
        if all(year_in(cells[at]) for at in numbers):
            labels = {at: year_in(cells[at]) or 0 for at in numbers}
        elif all(age_in(cells[at]) for at in numbers):
            labels = {at: age.age for at, age in ages_in(cells).items()}
        else:  # one heading may be at fault
            good = sum(bool(age_in(cells[at]) or year_in(cells[at])) for at in numbers)
            return signs.lstrip()[0] == KEY and good > 2 and good == len(numbers) - 1
        if KEY in signs:
            return len(signs.replace(b" ", b"")) > 2 or not year_in(cells[numbers[0]])
        over = [self.cells(above, columns)[at : at + 1] for at in labels] if above >= 0 else []
        if over and len({cell for one in over for cell in one if isinstance(cell, str)}) == len(labels):
            return False  # each has a heading of its own
        is_corner_blank = not signs[: min(labels)].strip() and min(labels) > 0
        if len(labels) < (2 if is_corner_blank else 3 if min(labels) else 4):
            return False
        if follows_data and not is_corner_blank and not self._is_by_label(row - 1, columns):
            return False
        return _are_runs(list(labels.values()))

    def _heads_broods(self, row: int, above: int, columns: range, numbers: Sequence[int]) -> bool:
        """Ages such as 1.2 and 42 make no run. They are headings if years start right under the row's first cell."""
        cells = self.cells(row, columns)
        if not all(is_salmon_age(cells[at]) or age_in(cells[at]) for at in numbers) or speaks_of_summary(cells[0]):
            return False
        under = [self.cells(one, columns)[: numbers[0]] for one in range(row + 1, min(row + 4, self.whole.rows.stop))]
        years = {at for below in under for at, cell in enumerate(below) if year_in(cell)}
        is_of_ages = any(re.search(r"\bage\b", as_text(cell), re.I) for cell in cells[: numbers[0]])
        is_over_headings = is_of_ages and bool(years) and not any(map(year_in, under[0])) and any(under[0])
        if is_over_headings or any(_BROOD.search(as_text(cells[at])) for at in years):
            return True
        is_unnamed = above < 0 or len(self.filled([above], columns) & {columns[at] for at in numbers}) < len(numbers)
        return (
            bool(years)
            and is_unnamed
            and len({cells[at] for at in numbers if is_salmon_age(cells[at])}) > max(2, len(numbers) - 1)
        )

    def _is_by_label(self, row: int, columns: range) -> bool:
        signs = self.signs(row, columns)
        return TEXT not in signs and signs[0] == NUMBER


def _are_runs(labels: Sequence[int]) -> bool:
    """Each number once from the least to the greatest, or several rising runs of three or more."""
    if sorted(labels) == list(range(min(labels), min(labels) + len(labels))):
        return True
    starts = [0, *(at for at in range(1, len(labels)) if labels[at] != labels[at - 1] + 1), len(labels)]
    return all(stop - start > 2 for start, stop in pairwise(starts))
