"""From a long grid of cells to checked numpy columns, by the rules of `records` but a column at a time."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlfish.cells import Cell, Grid, column_of, is_blank
from xlfish.formats.records import Records, find_columns, fits, is_data
from xlfish.formats.values import Unreadable, choose_mark, decimal_marks, parse
from xlfish.kinds import AGE, Field, Number
from xlfish.report import Report, count, listing

MOST_NAMED = 100  # problems in one column

Mend = Callable[[Cell], Cell]
"""Gives the cell to read for one that is written."""

Arrays = dict[str, NDArray[Any]]
"""By heading: floats with NaN, or text with "", where missing."""


@dataclass
class Columns:
    grid: Grid  # its first row is the headings
    positions: dict[str, int]  # in the grid, of the columns that it has
    ignored: list[str]  # headings that were not asked for
    rows: list[int] = field(default_factory=list)  # in the grid, of each value
    values: Arrays = field(default_factory=dict)  # a column that the grid lacks is all missing
    retyped: dict[tuple[int, int], Cell] = field(default_factory=dict)  # a sheet's numbers that were text

    def __len__(self) -> int:
        return len(self.rows)

    def place(self, row: int, heading: str) -> str:
        """`row` counts the values from 0."""
        return self.grid.place(self.rows[row], self.positions.get(heading, 0))


def read_columns(
    grid: Grid,
    fields: Sequence[Field],
    report: Report,
    required: Collection[str] | None = None,
    mends: Mapping[str, Mend] = {},
) -> Columns:
    """Problems go to the report, and their cells count as missing. All columns are required unless some are named."""
    records = Records(grid)
    find_columns(records, fields, None, 0, report)
    table = Columns(grid, {str(heading): at for heading, at in records.columns.items()}, records.ignored)
    needed = [one.heading for one in fields] if required is None else required
    if absent := [heading for heading in needed if heading not in table.positions]:
        report.problem(f"This table has no column headed {listing(absent)}. Restore it.", grid.place(0, 0))
    elif table.positions:
        table.rows = _data_rows(records, fields, report)

    body = list(map(grid.rows.__getitem__, table.rows))
    found = {heading: column_of(body, at) for heading, at in table.positions.items()}
    numeric = [found[one.heading] for one in fields if isinstance(one.kind, Number) and one.heading in found]
    proven = decimal_marks(cell for cells in numeric for cell in set(cells))
    if grid.delimiter and "," in proven:
        report.note("Read with a decimal comma.", grid.source)
    mark = choose_mark(proven, grid.delimiter)
    for one in fields:
        cells = found[one.heading] if one.heading in found else [None] * len(table)
        table.values[one.heading] = _column(table, one, cells, mark, mends.get(one.heading), report)
    return table


def _data_rows(records: Records, fields: Sequence[Field], report: Report) -> list[int]:
    grid, header = records.grid, records.header
    heading, first = min(records.columns.items(), key=lambda pair: pair[1])
    leading = [one for one in fields if one.heading == heading]
    second = sorted(records.columns.values())[:2][-1]
    width, title = len(grid.rows[header]), grid.rows[header][first]

    blanks = {cell for cell in set(column_of(grid.rows, second)) if is_blank(cell)}

    def is_wanted(number: int, row: Sequence[Cell]) -> bool:
        cells = {name: row[at] if at < len(row) else None for name, at in records.columns.items()}
        return is_data(records, number, cells, leading, report) and fits(grid, header, number, report)

    return [
        number
        for number, row in enumerate(grid.rows[header + 1 :], header + 1)
        if (len(row) == width and row[first] != title and row[second] not in blanks and first != second)
        or is_wanted(number, row)
    ]


def _column(
    table: Columns, column: Field, cells: Sequence[Cell], mark: str, mend: Mend | None, report: Report
) -> NDArray[Any]:
    kind, types = column.kind, set(map(type, cells))
    if isinstance(kind, Number) and not mend and types <= {float, int, type(None)}:
        numbers = np.array(cells, dtype=float)
        known = numbers[~np.isnan(numbers)]
        ends = (known.min(), known.max()) if len(known) else ()
        if all(map(kind.allows, ends)) and not (kind.whole and np.any(known % 1)):
            return numbers

    # Each distinct cell is read once. To a dict, TRUE and 1 are the same key.
    keys: Sequence[Any] = [(type(cell), cell) for cell in cells] if bool in types else cells
    parsed, faults = {}, {}
    for key in dict.fromkeys(keys):
        cell = key[1] if bool in types else key
        try:
            parsed[key] = parse(mend(cell) if mend else cell, kind, mark)
        except Unreadable as error:
            is_code = kind == AGE and isinstance(cell, float) and not AGE.low <= cell <= AGE.high
            cure = "If it is a code for an unreadable age, clear it." if is_code else "Correct it."
            parsed[key], faults[key] = None, f"{column.heading} must be {kind}, but {error}. {cure}"
    if faults:
        _tell_faults(table, column.heading, keys, faults, report)
    which = np.fromiter(map({key: at for at, key in enumerate(parsed)}.__getitem__, keys), np.int64, len(keys))
    if not isinstance(kind, Number):
        return np.array([value or "" for value in parsed.values()], dtype=str)[which]
    if not table.grid.delimiter and (
        typed := [row for row, cell in enumerate(cells) if isinstance(cell, str) and parsed[keys[row]] is not None]
    ):
        text = f"{count(len(typed), 'number')} of {column.heading}, the first here, had to be read from text."
        report.note(text, table.place(typed[0], column.heading))
        table.retyped |= {(table.rows[row], table.positions[column.heading]): parsed[keys[row]] for row in typed}
    return np.array(list(parsed.values()), dtype=float)[which]


def _tell_faults(table: Columns, heading: str, keys: Sequence[Any], faults: dict[Any, str], report: Report) -> None:
    """A code such as -9 may be in thousands of cells, and is told once."""
    rows: dict[Any, list[int]] = {key: [] for key in faults}
    for row, key in enumerate(keys):
        if key in rows:
            rows[key].append(row)
    for key in list(faults)[:MOST_NAMED]:
        first, *others = rows[key]
        more = f" The same is in {count(len(others), 'more cell')} below." if others else ""
        report.problem(faults[key] + more, table.place(first, heading))
    if rest := sorted(row for key in list(faults)[MOST_NAMED:] for row in rows[key]):
        text = f"{heading} has {count(len(rest), 'more wrong cell')}, from here down."
        report.problem(text, table.place(rest[0], heading))
