"""The table that `xlfish look` prints and the Import sheet shows; and, once edited, the user's choices in it."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlfish.cells import Grid, as_text
from xlfish.formats.places import Place
from xlfish.formats.records import find_header, heading_of, normal_heading
from xlfish.formats.values import clean
from xlfish.report import Report

NOTHING = "nothing"  # as taken_for, or for a column
ALL = "all"  # as the rows to take: pool them
_NOTHINGS = (NOTHING, "none", "ignore", "ignored", "skip", "passed_over", "")


class Reading(NamedTuple):
    """What was made of one table."""

    place: str
    title: str = ""
    taken_for: str = ""  # the names of our tables, with semicolons between
    unit: str = ""  # one, or `catch = millions; catch_weight = g`
    why: str = ""
    columns: str = ""  # `tow_id = haul; Lon = longitude`
    rows: str = ""  # `species = cod; quarter = 1, 2`


class Choice(NamedTuple):
    """A reading as the user has left it."""

    place: Place
    title: str
    taken_for: tuple[str, ...]  # with none, the table is passed over
    units: Mapping[str, str]  # by our heading; under "" if there is just one
    columns: Mapping[str, str]  # ours, by the `plain` form of the user's
    rows: Mapping[str, Sequence[str]]  # the values to keep, likewise
    origin: str


def plain(heading: str) -> str:
    """The form in which the user's headings and values are compared."""
    return normal_heading(re.sub(r"[;=]", " ", heading))


def pairs(items: Mapping[str, str]) -> str:
    return "; ".join(f"{' '.join(re.sub('[;=]', ' ', left).split())} = {right}" for left, right in items.items())


def choices_in(grid: Grid, report: Report) -> list[Choice] | None:
    """None if this grid is no such table."""
    if (header := find_header(grid, ["place", "taken_for"])) is None:
        return None
    positions = {heading_of(cell): at for at, cell in enumerate(grid.rows[header])}
    found = []
    for number, row in enumerate(grid.rows[header + 1 :], header + 1):
        cells = {heading: clean(as_text(row[at])) for heading, at in positions.items() if at < len(row)}
        reading = Reading(*(cells.get(heading, "") for heading in Reading._fields))
        if reading.place:
            found.append(_choice(reading, grid.place(number, positions["place"]), report))
    return found


def _choice(reading: Reading, origin: str, report: Report) -> Choice:
    def split(text: str, column: str, example: str) -> dict[str, str]:
        parts = [part.split("=") for part in text.split(";") if part.strip()]
        if any(len(part) != 2 or not part[0].strip() for part in parts):
            report.problem(f'Write {column} in this way: {example}. It has "{text}".', origin)
            return {}
        return {plain(left): right.strip() for left, right in parts}

    units = {"": reading.unit} if reading.unit and "=" not in reading.unit else None
    columns = split(reading.columns, "columns", "your heading = our heading; another = nothing")
    rows = split(reading.rows, "rows", "species = cod; quarter = 1, 2")
    return Choice(
        Place.parse(reading.place),
        reading.title,
        tuple(name for name in map(normal_heading, re.split("[;,]", reading.taken_for)) if name not in _NOTHINGS),
        units or split(reading.unit, "unit", "catch = millions; catch_weight = g"),
        {own: NOTHING if plain(ours) in _NOTHINGS else ours for own, ours in columns.items()},
        {heading: [value.strip() for value in (text, *text.split(","))] for heading, text in rows.items()},
        origin,
    )
