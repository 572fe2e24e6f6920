"""A table with a row for each year, whose other columns are the user's own: numbers or categories."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlfish.cells import Cell, CellError, Grid, as_text, is_blank
from xlfish.formats.finding.labels import is_mark
from xlfish.formats.finding.tidying import missing_codes
from xlfish.formats.records import Records, heading_of, normal_heading, read_records
from xlfish.formats.values import Unreadable, clean, is_missing, parse
from xlfish.kinds import YEAR, Field, Number, Text
from xlfish.report import Message, Report, XlfishError, count, listing, suggestion

MOST_COLUMNS = 2000
HIGH_CODES = (99.9, 99.99, 999, 999.9, 9999, 99999, 999999)


class Yearly(NamedTuple):
    year: str  # that column's heading
    years: NDArray[np.int64]  # rising
    columns: dict[str, NDArray[Any]]  # numbers with NaN where missing, or text with ""; the year's among them
    unreadable: dict[str, XlfishError]
    records: Records

    def place(self, column: str, year: int | None = None) -> str:
        if year is None:
            return self.records.grid.place(self.records.header, self.records.columns[column])
        return self.records.place((year,), column)

    def cell(self, column: str, year: int) -> Cell:
        """What could not be read is given as it was written."""
        if (year,) not in self.records.rows:
            return None
        if column in self.unreadable:
            value, at = self.records.values[year,][column], self.records.columns[column]
            written = self.records.grid.rows[self.records.rows[year,]][at : at + 1]
            return written[0] if value is None and written and not is_missing(written[0]) else value
        found: Cell = self.columns[column][np.searchsorted(self.years, year)].item()
        return None if found != found or found == "" else found

    @property
    def numeric(self) -> dict[str, NDArray[Any]]:
        """The columns of numbers that are not years."""
        return {
            name: values
            for name, values in self.columns.items()
            if values.dtype.kind == "f" and name != self.year and not is_year_like(values.tolist())
        }


def number_in(cell: Cell) -> float | None:
    try:
        return float(parse(cell, Number(), ".") or 0) if not is_missing(cell) else None
    except Unreadable:
        return None


def is_year_like(values: Sequence[float | None]) -> bool:
    known = [value for value in values if value is not None and value == value]
    return (
        len(known) > 1
        and all(value.is_integer() and 1800 <= value <= 2200 for value in known)
        and len(set(known)) == len(known)
        and max(known) - min(known) < 3 * len(known)
    )


def _cells(grid: Grid, header: int, index: int) -> list[Cell]:
    return [row[index] for row in grid.rows[header + 1 :] if index < len(row) and not is_missing(row[index])]


def _year_column(grid: Grid, header: int) -> str:
    headings = {index: clean(as_text(cell)) for index, cell in enumerate(grid.rows[header]) if not is_blank(cell)}
    named = (name for name in headings.values() if normal_heading(name) == "year")
    like = (
        name
        for index, name in headings.items()
        if is_year_like([number_in(cell) for cell in _cells(grid, header, index)])
    )
    return next(named, None) or next(like, "")


def columns_called(name: str, headings: Sequence[str]) -> list[str]:
    """The heading that a setting means; else those that end in it, as `Commercial harvest (t)` does in `Harvest`."""
    if found := [heading for heading in headings if normal_heading(heading) == normal_heading(name)]:
        return found[:1]
    words = {heading: re.sub(r"\s*[(\[][^(\[]*[)\]]$", "", heading).lower() for heading in headings}
    if found := [one for one in headings if re.sub(r"[\s_-]", "", words[one]) == re.sub(r"[\s_-]", "", name.lower())]:
        return found
    ending = re.compile(rf"(?<!log)(?<!ln)(?<!per)(?<!/) {re.escape(name.lower())}$")
    return [heading for heading in headings if ending.search(words[heading])]


def named_column(name: str, headings: Sequence[str], place: str = "") -> str:
    found = columns_called(name, headings)
    if not found:
        hint = suggestion(name, headings) or f" The columns are {listing(headings, 12)}."
        raise XlfishError(f"There is no column called {name}.{hint}", place)
    if len(found) > 1:
        raise XlfishError(f"{name} could mean {' or '.join(found[:8])}. Write the whole heading.", place)
    return found[0]


def is_meant_as_numbers(cells: Sequence[Cell]) -> bool:
    """`5%`, `<0.1` and ND cannot be read as they stand, but they are no categories either."""
    said = [cell for cell in cells if not is_mark(cell) and re.search(r"\w", as_text(cell))]
    bare = [cell.strip(" %<>*~$€£()-") if isinstance(cell, str) else cell for cell in said]
    numbers = [cell for cell in bare if isinstance(cell, CellError) or number_in(cell) is not None]
    return 2 * len(numbers) >= len(bare) or len(set(numbers)) > max(2, len(set(bare)) / 2)


def _codes(cells: Sequence[Cell]) -> set[Cell]:
    """The marks and numbers in a column that stand for no value."""
    codes = {*filter(is_mark, cells), *missing_codes(cells)}
    sizes = {cell: abs(number) for cell in set(cells) - codes if (number := number_in(cell))}
    others = [size for size in sizes.values() if size not in HIGH_CODES]
    return codes | {
        cell for cell, size in sizes.items() if len(others) > 3 and size in HIGH_CODES and size > 8 * max(others)
    }


def _without_codes(grid: Grid, header: int, numeric: Mapping[int, str]) -> tuple[Grid, dict[str, Message]]:
    """And for each column that had any, what was found where."""
    rows, found = [list(row) for row in grid.rows], {}
    for index, name in numeric.items():
        codes = _codes(_cells(grid, header, index))
        coded = [at for at, row in enumerate(rows) if at > header and index < len(row) and row[index] in codes]
        if coded:
            texts = listing([*dict.fromkeys(f'"{as_text(rows[at][index]).strip()}"' for at in coded)])
            more = f", and in {count(len(coded) - 1, 'more cell')}" if len(coded) > 1 else ""
            found[name] = Message("warning", f"{name} has {texts} here{more}.", grid.place(coded[0], index))
        for at in coded:
            rows[at][index] = None
    return replace(grid, rows=rows), found


def read_yearly(grid: Grid, report: Report, year: str = "", header: int = 0, can_warn: bool = False) -> Yearly:
    """An error cell, or a fault among the years, is a problem. Text among numbers only spoils its column.

    So does a code such as -999 or ND, unless a warning can say that it was counted as missing.
    """
    if len(grid.rows[header]) > MOST_COLUMNS:
        raise XlfishError(f"This table has over {MOST_COLUMNS:,} columns, which is the limit.", grid.source)
    headings = {index: clean(as_text(cell)) for index, cell in enumerate(grid.rows[header]) if heading_of(cell)}
    year = named_column(year, list(headings.values()), grid.source) if year else _year_column(grid, header)
    if not year:
        raise XlfishError("No column of years was found. Head it Year.", grid.source)
    others = {index: name for index, name in headings.items() if name != year}
    numeric = {index: name for index, name in others.items() if is_meant_as_numbers(_cells(grid, header, index))}
    fields = [Field(name, Number() if index in numeric else Text()) for index, name in others.items()]
    for index in sorted(set(range(len(grid.rows[header]))) - headings.keys()):
        if _cells(grid, header, index):
            report.note(
                f"Column {index + 1} of this table has no heading, so it is not used.", grid.place(header, index)
            )
    faults = Report()
    grid, coded = _without_codes(grid, header, numeric)
    records = read_records(grid, [Field(year, YEAR)], fields, faults, header=header)
    unreadable: dict[str, XlfishError] = {}
    for name, message in coded.items():
        if can_warn:
            report.warn(f"{message.text} That is counted as missing, and not as zero.", message.place)
        else:
            unreadable[name] = XlfishError(f"{message.text} If that means missing, clear it.", message.place)
    for message in faults.messages:
        column = next((field.heading for field in fields if message.text.startswith(f"{field.heading} must be")), None)
        if column and "found the error" not in message.text:
            unreadable.setdefault(column, XlfishError(message.text, message.place))
        else:
            report.add(message)
    report.raise_problems()
    keys = sorted(records.rows)
    columns: dict[str, NDArray[Any]] = {}
    for name in headings.values():
        values = [key[0] if name == year else records.values[key][name] for key in keys]
        is_text = any(isinstance(value, str) for value in values)
        columns[name] = np.array([value or "" for value in values]) if is_text else np.array(values, dtype=float)
    return Yearly(
        year,
        columns[year].astype(np.int64),
        {n: c for n, c in columns.items() if n not in unreadable},
        unreadable,
        records,
    )
