"""Checked values out of a worksheet function's arguments, by the same reader as sheets and files."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from xlfish.cells import Grid, is_blank
from xlfish.formats.records import Parsed, Records, heading_of, read_records
from xlfish.formats.values import Unreadable, parse
from xlfish.kinds import YEAR_KEY, YES_NO, Field, Kind, Number
from xlfish.methods import Floats
from xlfish.report import Report, XlfishError, suggestion
from xlfish_udfs.registry import NoAnswer

ANY = Number()


def parsed(grid: Grid, row: int, column: int, kind: Kind) -> Parsed:
    cell = grid.rows[row][column]
    try:
        return parse(cell, kind)
    except Unreadable as error:
        fault = NoAnswer if isinstance(cell, float) and isinstance(kind, Number) else XlfishError
        raise fault(f"This must be {kind}, but {error}.", grid.place(row, column)) from None


def array(grid: Grid, kind: Number = ANY, complete: bool = False) -> Floats:
    """Rows by columns, NaN where missing."""
    values = np.array([[parsed(grid, r, c, kind) for c in range(len(row))] for r, row in enumerate(grid.rows)], float)
    if complete and np.isnan(values).any():
        raise XlfishError(f"This is empty. Enter {kind}.", grid.place(*np.argwhere(np.isnan(values))[0]))
    return values


def vector(grid: Grid, kind: Number = ANY, complete: bool = False) -> Floats:
    if len(grid.rows) > 1 and len(grid.rows[0]) > 1:
        raise XlfishError("This must be one row or one column.", grid.source)
    return array(grid, kind, complete).ravel()


def single(grid: Grid | None, kind: Kind, default: float | str | None = None) -> float | str:
    if grid and (len(grid.rows), len(grid.rows[0])) != (1, 1):
        raise XlfishError("This must be a single value.", grid.source)
    value = parsed(grid, 0, 0, kind) if grid else None
    value = default if value is None else value
    if value is None:
        raise XlfishError(f"This is empty. Enter {kind}.", grid.source if grid else "")
    return value


def number(grid: Grid | None, kind: Number = ANY, default: float | None = None) -> float:
    return float(single(grid, kind, default))


def together(*arrays: Floats) -> Sequence[Floats]:
    """Stretch single values, rows and columns to one size, as Excel's own arithmetic does."""
    try:
        return np.broadcast_arrays(*arrays)
    except ValueError:
        sizes = ", ".join(" by ".join(map(str, values.shape)) for values in arrays)
        raise XlfishError(f"The ranges do not fit together: their sizes are {sizes}.") from None


def table(
    grid: Grid,
    keys: Sequence[Field],
    fields: Sequence[Field] = (),
    by_age: Field | None = None,
    all_required: bool = True,
    may_be_empty: bool = False,
) -> Records:
    """A table whose first row is its headings."""
    report = Report()
    records = read_records(grid, keys, fields, report, by_age, all_required=all_required)
    report.raise_problems()
    if not (records.rows or may_be_empty) or (by_age and not records.ages):
        headings = "its headings, which include the ages" if by_age else "its headings"
        raise XlfishError(f"Select the whole table with {headings}.", grid.source)
    return records


def by_year_and_age(grid: Grid, field: Field) -> tuple[range, range, Floats]:
    """A table like stam_catch: its years, its ages, and its values with NaN where missing."""
    records = table(grid, [YEAR_KEY], by_age=field)
    given = [int(year) for (year,) in records.rows]
    years, ages = range(min(given), max(given) + 1), range(records.ages[0], records.ages[-1] + 1)
    if len(years) != len(given) or len(ages) != len(records.ages):
        raise XlfishError("The years and the ages must each run without a gap.", grid.source)
    return years, ages, np.array([[records.values[(year,)][age] for age in ages] for year in years], float)


def named_values(
    grid: Grid | None, kinds: Mapping[str, Kind], prefix: str = "", lists: Collection[str] = ()
) -> dict[str, Any]:
    """Rows of a name and its values. `lists` take any number of them, names in _ages two, and the rest one."""
    chosen: dict[str, Any] = {}
    for row, cells in enumerate(grid.rows if grid else ()):
        if grid is None or all(map(is_blank, cells)) or heading_of(cells[0]) in ("name", "point"):
            continue
        name = heading_of(cells[0]).removeprefix(f"{prefix}_")
        if name not in kinds or name in chosen:
            known = suggestion(name, list(kinds)) or f" The settings are {', '.join(kinds)}."
            raise XlfishError(f"{name} is not a setting, or is given twice.{known}", grid.place(row, 0))
        kind, is_span = kinds[name], name.endswith("_ages")
        values: list[Any] = [one for at in range(1, len(cells)) if (one := parsed(grid, row, at, kind)) is not None]
        if name not in lists and (len(values) != (2 if is_span else 1) or values != sorted(values)):
            wanted = "the first and the last age, in two cells" if is_span else "one value"
            raise XlfishError(f"{name} takes {wanted}.", grid.place(row, 1))
        if kind == YES_NO:
            values = [one == "yes" for one in values]
        elif isinstance(kind, Number) and kind.whole:
            values = [int(one) for one in values]
        chosen[name] = tuple(values) if is_span or name in lists else values[0]
    return chosen
