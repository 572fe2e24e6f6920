"""Which column to forecast, when the user has not said."""

import re
from typing import NamedTuple

import numpy as np

from xlfish.formats.salmon_ages import ages_of
from xlfish.formats.year_tables import Yearly
from xlfish.methods import Floats
from xlfish.report import Report, XlfishError, listing
from xlfish.sheets.forecast.inputs.unfinished import final_zeros, last_value

RECENT = 8  # years; a column that ends before that was given up, and is not waiting for its fish
_LIKELY = (
    re.compile(r"run(?![a-z])|re?tu?rn|recruit|harvest|catch|abundance|^(?:brood.*)?total\W*$|^rec$|^r$", re.I),
    re.compile(r"total|adult|escap|^esc|spawner", re.I),
)
_UNLIKELY = re.compile(
    r"/|%|\bper\b|_per_|rate|ratio|surviv|forecast|predict|cpue|juv|fry|smolt|timing|\bl(?:n|og|ag)", re.I
)


class Guess(NamedTuple):
    column: str
    rivals: list[str]  # all that are plausible, if it is not alone
    why: str = ""

    def tell(self, report: Report, place: str) -> None:
        if not self.rivals:
            report.note(f"The response is taken to be {self.column}, {self.why}.")
            return
        others = listing([name for name in self.rivals if name != self.column])
        text = f"The response is guessed to be {self.column}, but could be {others}."
        report.warn(f"{text} If so, set forecast_response and make the workbook again.", place)


def _end(values: Floats) -> int:
    """The last row that is known."""
    return last_value(values) if final_zeros(values).any() else int(np.flatnonzero(~np.isnan(values))[-1])


def _rank(name: str) -> int:
    return 3 if _UNLIKELY.search(name) else next((at for at, words in enumerate(_LIKELY) if words.search(name)), 2)


def _as_if_mended(table: Yearly, name: str) -> Floats:
    """A faulty cell must not pass the choice to another column. Its year stands in for its value."""
    cells = {year: table.cell(name, year) for year in table.years.tolist()}
    return np.array([cell if isinstance(cell, float | None) else year for year, cell in cells.items()], dtype=float)


def guess_response(table: Yearly) -> Guess:
    """One that stops before the table does. In a brood table many do, and the age with most fish is taken."""
    columns = table.numeric | {name: _as_if_mended(table, name) for name in table.unreadable}
    columns = {name: values for name, values in columns.items() if len(set(values[~np.isnan(values)])) > 1}
    if not columns:
        if table.unreadable:
            raise next(iter(table.unreadable.values()))
        raise XlfishError("There is no column of numbers to forecast.", table.records.grid.source)
    if len(columns) == 1:
        return Guess(next(iter(columns)), [], "the one column of numbers")
    ends = {name: _end(values) for name, values in columns.items()}
    last = max(ends.values())
    unfinished = [name for name, end in ends.items() if last - RECENT <= end < last]
    ages = [name for name in ages_of(list(columns)) if name in unfinished]
    if len(unfinished) == 1 and (ages or _rank(unfinished[0]) < 2 or min(map(_rank, columns)) > 0):
        return Guess(unfinished[0], [], f"the one column with no value for {table.years[last]}")
    if ages and len({ends[name] for name in ages_of(list(columns))}) > 1:
        ages.sort(key=lambda name: -np.nanmean(columns[name]))
        return Guess(ages[0], [*dict.fromkeys([*ages, *unfinished])])
    ranked = sorted(columns, key=lambda name: (name not in unfinished, _rank(name)))
    return Guess(ranked[0], ranked[: len(unfinished)] if len(unfinished) > 1 else ranked)
