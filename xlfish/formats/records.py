"""From a grid of cells to a checked table, whose rows are found by key and columns by heading."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from xlfish.cells import Cell, Grid, as_text, is_blank
from xlfish.formats.values import Unreadable, choose_mark, clean, decimal_marks, parse
from xlfish.kinds import Field, Number
from xlfish.report import Report, count, listing

Key = tuple[int | str, ...]
Heading = str | int  # an int is an age
Parsed = float | str | None

ROWS_ABOVE_HEADER = 30


@lru_cache(maxsize=4096)
def normal_heading(text: str) -> str:
    """`Catch Weight ` and `catch-weight` are both `catch_weight`."""
    return re.sub(r"[\s_.\-]+", "_", clean(text).lower()).strip("_")


@lru_cache(maxsize=4096, typed=True)
def heading_of(cell: Cell) -> str:
    return normal_heading(as_text(cell))


def age_of(cell: Cell) -> int | None:
    """The age in a heading such as `3`, `Age 3` or `10+`."""
    match = re.fullmatch(r"(?:ages?|a|x)?_?(\d{1,3})(?:_0+)?_?(?:\+|plus)?", heading_of(cell), re.A)
    return int(match[1]) if match and not as_text(cell).startswith("-") else None


def find_header(grid: Grid, headings: Sequence[str]) -> int | None:
    """The first row that has all these headings; titles and empty rows may stand above it."""
    for number, row in enumerate(grid.rows[:ROWS_ABOVE_HEADER]):
        if set(headings) <= {heading_of(cell) for cell in row if isinstance(cell, str)}:
            return number
    return None


@dataclass
class Records:
    grid: Grid
    header: int = 0
    columns: dict[Heading, int] = field(default_factory=dict)
    rows: dict[Key, int] = field(default_factory=dict)
    values: dict[Key, dict[Heading, Parsed]] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)  # headings that were not asked for
    retyped: dict[tuple[int, int], Cell] = field(default_factory=dict)  # cells, as they are better written

    @property
    def ages(self) -> list[int]:
        return sorted(heading for heading in self.columns if isinstance(heading, int))

    def place(self, key: Key, heading: Heading) -> str:
        return self.grid.place(self.rows[key], self.columns[heading])

    def filled(self, headings: Sequence[Heading]) -> Iterator[tuple[Key, Heading, float | str]]:
        """The values in these columns that are not missing."""
        for key, row in self.values.items():
            for heading in headings:
                if (value := row.get(heading)) is not None:
                    yield key, heading, value


def read_records(
    grid: Grid,
    keys: Sequence[Field],
    fields: Sequence[Field],
    report: Report,
    by_age: Field | None = None,
    header: int = 0,
    all_required: bool = True,
) -> Records:
    """Read a table. Problems go to the report, and the cells that caused them count as missing."""
    records = Records(grid, header)
    wanted = find_columns(records, [*keys, *fields], by_age, header, report)
    needed = [*keys, *fields] if all_required else keys
    if absent := [column.heading for column in needed if column.heading not in records.columns]:
        report.problem(f"This table has no column headed {listing(absent)}. Restore it.", grid.place(header, 0))
        return records

    body = [(number, row) for number, row in enumerate(grid.rows) if number > header]
    numeric = [records.columns[heading] for heading, column in wanted.items() if isinstance(column.kind, Number)]
    proven = decimal_marks(row[index] for _, row in body for index in numeric if index < len(row))
    mark = choose_mark(proven, grid.delimiter)
    if grid.delimiter and "," in proven:
        report.note("Read with a decimal comma.", grid.source)
    for number, row in body:
        cells = {heading: row[index] if index < len(row) else None for heading, index in records.columns.items()}
        if is_data(records, number, cells, keys, report) and fits(grid, header, number, report):
            values = {h: _value(records, number, h, cells[h], column, mark, report) for h, column in wanted.items()}
            _add_row(records, number, keys, cells, values, report)
    return records


def find_columns(
    records: Records, fields: Sequence[Field], by_age: Field | None, header: int, report: Report
) -> dict[Heading, Field]:
    known = {normal_heading(column.heading): column for column in fields}
    wanted: dict[Heading, Field] = {}
    for index, cell in enumerate(records.grid.rows[header]):
        heading: Heading
        if column := known.get(heading_of(cell)):
            heading = column.heading
        elif by_age and (age := age_of(cell)) is not None:
            heading, column = age, by_age
        else:
            under = (row[index] for row in records.grid.rows[header + 1 : header + 100] if index < len(row))
            if not is_blank(cell) or (by_age and not all(map(is_blank, under))):
                records.ignored.append(as_text(cell).strip() or "one with no heading")
            continue
        if heading in wanted:
            report.problem(f"A second column is headed {heading}. Remove one.", records.grid.place(header, index))
        else:
            wanted[heading], records.columns[heading] = column, index
    return wanted


def is_data(records: Records, number: int, cells: dict[Heading, Cell], keys: Sequence[Field], report: Report) -> bool:
    """False for an empty row, a repeat of the header, and a line of text such as a footnote."""
    filled = {heading: cell for heading, cell in cells.items() if not is_blank(cell)}
    if len(filled) > 1:
        return not all(heading_of(cell) == normal_heading(str(heading)) for heading, cell in filled.items())
    for heading, cell in filled.items():
        has_number_key = any(isinstance(key.kind, Number) for key in keys)
        is_first = records.columns[heading] == min(records.columns.values())
        if has_number_key and is_first and isinstance(cell, str) and re.search(r"[^\W\d]{2}", cell):
            place = records.grid.place(number, records.columns[heading])
            report.note(f'A row with only the text "{clean(cell)[:40]}" was passed over.', place)
            return False
    return bool(filled)


def fits(grid: Grid, header: int, number: int, report: Report) -> bool:
    """A line of a text file with more or fewer values than headings has its values in doubt."""
    row, headings = grid.rows[number], grid.rows[header]
    if not grid.delimiter or len(row) == len(headings):
        return True
    if len(row) > len(headings) and all(map(is_blank, row[len(headings) :])):
        return True
    if len(row) < len(headings) and (grid.delimiter != " " or all(map(is_blank, headings[len(row) :]))):
        return True  # spreadsheets drop empty cells from the end of a line
    report.problem(
        f"This line has {count(len(row), 'value')} under {count(len(headings), 'heading')}. Look for a missing "
        "value or a stray separator, such as a decimal comma in a comma-separated file.",
        grid.place(number, 0),
    )
    return False


def _value(
    records: Records, number: int, heading: Heading, cell: Cell, column: Field, mark: str, report: Report
) -> Parsed:
    try:
        value = parse(cell, column.kind, mark)
    except Unreadable as error:
        place = records.grid.place(number, records.columns[heading])
        report.problem(f"{column.heading} must be {column.kind}, but {error}. Correct it.", place)
        return None
    if isinstance(cell, str | bool) and cell != value and cell != "NA":
        records.retyped[number, records.columns[heading]] = value
    return value


def _add_row(
    records: Records,
    number: int,
    keys: Sequence[Field],
    cells: dict[Heading, Cell],
    values: dict[Heading, Parsed],
    report: Report,
) -> None:
    parts: list[int | str] = []
    for column in keys:
        value = values.pop(column.heading)
        if value is None:
            place = records.grid.place(number, records.columns[column.heading])
            if not any(problem.place == place for problem in report.problems[-len(cells) :]):
                report.problem(f"This row has values but no {column.heading}. Fill it in, or clear the row.", place)
            return
        parts.append(value if isinstance(value, str) else int(value))
    key = tuple(parts) or (number,)
    if key in records.rows:
        which = ", ".join(f"{column.heading} {part}" for column, part in zip(keys, key, strict=True))
        first = records.grid.place(records.rows[key], records.columns[keys[0].heading])
        place = records.grid.place(number, records.columns[keys[0].heading])
        report.problem(f"A second row for {which} (the first is at {first}). Remove the duplicate.", place)
    else:
        records.rows[key], records.values[key] = number, values
