"""The input file of ASAP 3: numbers in a fixed order, between comments. Only its data are read.

ASAP's ages run from 1, and the last is a plus group. Catch and indices are each a total and its shares by age.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlfish.formats.lowestoft import MOST_AGES, MOST_FLEETS, MOST_YEARS, Values
from xlfish.report import XlfishError, count

_VERSION = re.compile(r"^\W*ASAP\W+VERSION\W+(\d)", re.I | re.M)
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?", re.A)
_LAST_VALUE = "-23456"  # by which ASAP checks that it has read a whole file
_SELECTIVITY_PARAMETERS = 6  # beside one for each age; each has four settings


class Matrix(NamedTuple):
    values: Values  # a row a year
    lines: Sequence[int]


class Catch(NamedTuple):
    """What a fleet landed, or what died of its discards."""

    name: str
    ages: range  # ASAP passes over the others
    at_age: Matrix  # numbers or proportions, and in a last column the total weight
    weights: Matrix

    @property
    def are_discards(self) -> bool:
        return self.name.startswith("the discards")


class Index(NamedTuple):
    name: str
    ages: range
    time: float  # of the year, from 0 to 1
    is_biomass: bool
    shares_are_biomass: bool
    uses_ages: bool
    is_used: bool
    totals: Values  # NaN where missing
    at_age: Matrix
    weights: Matrix


class Stock(NamedTuple):
    years: range
    ages: range
    m: Matrix
    maturity: Matrix
    is_fecundity: bool  # then maturity is not multiplied by weight
    spawning_time: float
    catch_weights: Matrix
    spawning_weights: Matrix
    january_weights: Matrix
    fbar_ages: range
    is_fbar_weighted: bool
    catches: list[Catch]
    indices: list[Index]


def recognise(text: str) -> bool:
    """By its first comment; or, if that is gone, by its sizes and the value that ends it."""
    if _VERSION.search(text[:2000]):
        return True
    first = re.sub(r"#.*", "", text[:4000]).split()[:6]
    return bool(re.fullmatch(r"\d+ [12]\d{3}( \d+){4}", " ".join(first))) and _LAST_VALUE in text


class _Numbers:
    def __init__(self, text: str, label: str) -> None:
        lines = (line.partition("#")[0].replace('"', " ") for line in text.split("\n"))
        self._words = [(number, word) for number, line in enumerate(lines, 1) for word in re.findall(r"[^\s,;]+", line)]
        self._label, self._at = label, 0

    def _line(self, at: int) -> int:
        return self._words[at][0] if 0 <= at < len(self._words) else 0

    def refusal(self, text: str, line: int = 0) -> XlfishError:
        line = line or self._line(min(self._at, len(self._words)) - 1) or 1
        return XlfishError(f"This is an ASAP 3 input file. {text}", f"{self._label}, line {line}")

    def take(self, wanted: int, what: str) -> list[float]:
        words = self._words[self._at : self._at + wanted]
        self._at += wanted
        if len(words) < wanted:
            raise self.refusal(f"Expected {what}, but the file ends here. Is it cut short?")
        for line, word in words:
            if not _NUMBER.fullmatch(word) or len(word) > 40:
                raise self.refusal(f'Expected {what}, but found "{word[:20]}".', line)
        return [float(word) for _, word in words]

    def within(self, wanted: int, what: str, lowest: float, highest: float) -> list[float]:
        values = self.take(wanted, what)
        if odd := [value for value in values if not lowest <= value <= highest]:
            raise self.refusal(f"Expected {what}, from {lowest} to {highest}, but found {odd[0]:g}.")
        return values

    def whole(self, wanted: int, what: str, lowest: int, highest: int) -> list[int]:
        values = self.within(wanted, what, lowest, highest)
        if odd := [value for value in values if not value.is_integer()]:
            raise self.refusal(f"Expected {what}, a whole number, but found {odd[0]:g}.")
        return [*map(int, values)]

    def spans(self, wanted: int, what: str, oldest: int) -> list[range]:
        firsts, lasts = (self.whole(wanted, f"the {end} age of {what}", 0, oldest) for end in ("first", "last"))
        return [range(max(first, 1), last + 1) for first, last in zip(firsts, lasts, strict=True)]

    def matrix(self, years: range, width: int, what: str) -> Matrix:
        """A row may run over several lines, but it ends where one does. So a value too few or too many is noticed."""
        rows, lines = [], []
        for year in years:
            lines.append(self._line(self._at))
            rows.append(self.take(width, f"{what} for {year}"))
            if self._line(self._at - 1) == self._line(self._at):
                found = sum(line == lines[-1] for line, _ in self._words)
                text = f"Expected {count(width, 'value')} of {what} for {year}, but this line has {found}."
                raise self.refusal(
                    f"{text} Is a value or a row lacking, here or above, or is there one too many?", lines[-1]
                )
        return Matrix(np.array(rows), lines)


def _names(text: str, heading: str, wanted: int, noun: str) -> list[str]:
    """They stand in comments at the end, each after a $."""
    block = re.search(rf"#\s*{heading} names[^\n]*((?:\s*\n\W*?#\s*\$[^\n]*)+)", text, re.I)
    given = [" ".join(name.split()).strip('",; ') for name in re.findall(r"\$(.*)", block[1])] if block else []
    given = given if len(given) == wanted else [""] * wanted
    return [name or f"{noun} {number}" for number, name in enumerate(given, 1)]


def read_stock(text: str, label: str) -> Stock:
    if (version := _VERSION.search(text[:2000])) and version[1] != "3":
        raise XlfishError(f"This is an input file of ASAP {version[1]}. Open it in ASAP 3, and save it again.", label)
    numbers = _Numbers(text, label)
    (length,) = numbers.whole(1, "the number of years", 1, MOST_YEARS)
    (first,) = numbers.whole(1, "the first year", 1, 9999)
    (oldest,) = numbers.whole(1, "the number of ages", 1, MOST_AGES)
    (fleets,) = numbers.whole(1, "the number of fleets", 1, MOST_FLEETS)
    (blocks,) = numbers.whole(1, "the number of selectivity blocks", 1, MOST_YEARS)
    (indices,) = numbers.whole(1, "the number of indices", 0, MOST_FLEETS)
    years = range(first, first + length)
    m = numbers.matrix(years, oldest, "natural mortality")
    (is_fecundity,) = numbers.whole(1, "the fecundity option", 0, 1)
    (spawning_time,) = numbers.within(1, "the share of the year before spawning", 0, 1)
    maturity = numbers.matrix(years, oldest, "maturity")
    (matrices,) = numbers.whole(1, "the number of weight matrices", 1, MOST_FLEETS)
    weights = [numbers.matrix(years, oldest, f"weight matrix {number + 1}") for number in range(matrices)]
    pointers = numbers.whole(2 * fleets + 4, "the pointers to the weight matrices", 1, matrices)
    *by_fleet, all_catch, _, spawning, january = (weights[pointer - 1] for pointer in pointers)
    numbers.take(fleets * length, "the selectivity block of each year")
    numbers.take(blocks * (1 + 4 * (oldest + _SELECTIVITY_PARAMETERS)), "the selectivity of each block")
    fleet_ages = numbers.spans(fleets, "each fleet", oldest)
    (fbar_ages,) = numbers.spans(1, "mean F", oldest)
    (fbar_option,) = numbers.whole(1, "the option for mean F", 1, 3)
    numbers.take(1 + fleets, "the option for constants and the release mortality")
    names = _names(text, "fleet", fleets, "Fleet")
    owners = [f" of {name}" for name in names] if fleets > 1 else [""]
    catches = [
        Catch(f"the {what}{owner}", ages, numbers.matrix(years, oldest + 1, f"the {what}{owner}"), own_weights)
        for at, what in enumerate(("catch", "discards"))
        for owner, ages, own_weights in zip(owners, fleet_ages, by_fleet[at::2], strict=True)
    ]
    for name in names:
        numbers.matrix(years, oldest, f"the share released by {name}")
    return Stock(
        years, range(1, oldest + 1), m, maturity, bool(is_fecundity), spawning_time, all_catch, spawning, january,
        fbar_ages, fbar_option > 1, catches,
        _read_indices(numbers, _names(text, "survey", indices, "Index"), years, oldest, weights),
    )  # fmt: skip


def _read_indices(
    numbers: _Numbers, names: Sequence[str], years: range, oldest: int, weights: list[Matrix]
) -> list[Index]:
    wanted = len(names)
    units, share_units = (numbers.whole(wanted, f"the unit of each index's {what}", 1, 2) for what in ("total", "ages"))
    pointers = numbers.whole(wanted, "the weight matrix of each index", 1, len(weights))
    months = numbers.within(wanted, "the month of each index", -1, 13)
    numbers.take(2 * wanted, "the selectivity options of each index")
    ages = numbers.spans(wanted, "each index", oldest)
    uses_ages, is_used = (
        numbers.whole(wanted, f"whether each {what} used", 0, 1) for what in ("index's ages are", "index is")
    )
    numbers.take(wanted * 4 * (oldest + _SELECTIVITY_PARAMETERS), "the selectivity of each index")
    found = []
    for at, name in enumerate(names):
        rows, lines = numbers.matrix(years, oldest + 4, name)  # year, total, CV, the ages, and sample size
        for year, row, line in zip(years, rows, lines, strict=True):
            if row[0] != year and row[1] > 0:
                raise numbers.refusal(f"Expected the year {year} of {name}, but found {row[0]:g}.", line)
        found.append(
            Index(
                name,
                ages[at],
                0.5 if months[at] < 0 else max(months[at] - 1, 0) / 12,  # -1 stands for the year's mean
                units[at] == 1,
                share_units[at] == 1,
                bool(uses_ages[at]),
                bool(is_used[at]),
                np.where(rows[:, 1] > 0, rows[:, 1], np.nan),
                Matrix(rows[:, 3:-1], lines),
                weights[pointers[at] - 1],
            )
        )
    return found
