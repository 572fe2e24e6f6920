"""From a table with several rows for each year to one with a single row, and more columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from xlfish.cells import Cell, Grid, as_text
from xlfish.formats.finding.labels import is_mark
from xlfish.formats.values import clean, is_missing
from xlfish.formats.year_tables import is_meant_as_numbers, number_in

Spot = tuple[int, int]  # a grid's row and column
MOST_KEYS = 8  # columns among which to look for those that tell a year's rows apart
_AGE = re.compile(r"(?<![a-z])ages?(?![a-z])|(?:^|[a-z_])Age|euro|^(?:fw|sw|o|ocean|total)age", re.A)


def cell_at(grid: Grid, row: int, column: int) -> Cell:
    cells = grid.rows[row]
    return cells[column] if column < len(cells) and not is_missing(cells[column]) else None


def label_at(grid: Grid, row: int, column: int) -> str:
    return clean(as_text(cell_at(grid, row, column)))


def is_age(heading: str) -> bool:
    return bool(_AGE.search(heading) or _AGE.search(heading.lower()))


def rearranged(grid: Grid, year: str, columns: Mapping[str, Mapping[int, Spot]], years: Mapping[int, Spot]) -> Grid:
    """A row for each of these years, in which each cell still names its own place."""
    spots = [[spot, *(column.get(when) for column in columns.values())] for when, spot in sorted(years.items())]
    rows: list[list[Cell]] = [[year, *columns]]
    rows += [
        [float(when), *(spot and cell_at(grid, *spot) for spot in row[1:])]
        for when, row in zip(sorted(years), spots, strict=True)
    ]

    def place(row: int, column: int) -> str:
        spot = spots[row - 1][column] or spots[row - 1][0] if row else None
        return grid.place(*spot) if spot else grid.source

    return replace(grid, rows=rows, place=place)


def splitting_columns(grid: Grid, year: int) -> list[int]:
    """The fewest columns that tell apart the rows of each year. There are none if none can."""
    rows, headings = range(1, len(grid.rows)), [as_text(cell) for cell in grid.rows[0]]
    labels = {at: [label_at(grid, row, at) for row in rows] for at, heading in enumerate(headings) if heading}
    ranks = {}
    for at, column in labels.items():
        if at != year and 1 < len(set(column)) <= len(rows) / 3:
            is_text = not is_meant_as_numbers([*filter(None, column)])
            is_whole = all(0 <= (number := number_in(one) or 0) < 1800 and not number % 1 for one in set(column))
            if is_text or is_whole or is_age(headings[at]):
                ranks[at] = (not is_age(headings[at]), not is_text, at)
    likely = sorted(ranks, key=ranks.__getitem__)[:MOST_KEYS]
    for spare in (0, len(rows) // 20):  # a few duplicates are refused later, by their places
        for keys in (keys for size in range(1, 5) for keys in combinations(likely, size)):
            if len(set(zip(labels[year], *(labels[at] for at in keys), strict=True))) >= len(rows) - spare:
                return sorted(keys)
    return []


def spread(grid: Grid, year: int, keys: Sequence[int], rows: Mapping[tuple[int, tuple[str, ...]], int]) -> Grid:
    """`rows` are by year and keys. A column that is the same in all the rows of a year stays one column."""
    headings = [as_text(cell) for cell in grid.rows[0]]
    levels = sorted({level for _, level in rows})
    whole: dict[int, dict[int, Spot]] = {}
    varying = []
    for at in (at for at, heading in enumerate(headings) if heading and at != year and at not in keys):
        filled = [(when, row) for (when, _), row in rows.items() if not _is_empty(cell_at(grid, row, at))]
        cells = {(when, cell_at(grid, row, at)) for when, row in filled}
        if len(cells) == len(dict(filled)):
            whole[at] = {when: (row, at) for when, row in filled}
        elif not _follows_from_keys(grid, at, rows):
            varying.append(at)
    columns: dict[str, Mapping[int, Spot]] = {}
    for at in sorted([*whole, *varying]):
        if at in whole:
            columns[headings[at]] = whole[at]
            continue
        for level in levels:
            name = _name(level, [headings[key] for key in keys])
            spots = {when: (row, at) for (when, own), row in rows.items() if own == level}
            columns[name if len(varying) == 1 else f"{headings[at]} {name}"] = spots
    return rearranged(grid, headings[year], columns, {when: (row, year) for (when, _), row in rows.items()})


def _is_empty(cell: Cell) -> bool:
    return cell is None or is_mark(cell)


def _follows_from_keys(grid: Grid, at: int, rows: Mapping[tuple[int, tuple[str, ...]], int]) -> bool:
    """As the return year does from the brood year and the age, or one way of writing an age from another."""
    labels = {(level, label_at(grid, row, at)) for (_, level), row in rows.items()}
    offsets = {(level, (number_in(cell_at(grid, row, at)) or 0) - when) for (when, level), row in rows.items()}
    return min(len(labels), len(offsets)) == len({level for _, level in rows})


def _name(level: Sequence[str], headings: Sequence[str]) -> str:
    """Two ages, in fresh water and at sea, are written the European way."""
    ages = [label for label, heading in zip(level, headings, strict=True) if is_age(heading)]
    others = [
        label if number_in(label) is None else f"{heading} {label}"
        for label, heading in zip(level, headings, strict=True)
        if not is_age(heading)
    ]
    age = ".".join(ages)
    return " ".join([*others, f"Age {age}" if age[:1].isdigit() else age]).strip() or "Unnamed"
