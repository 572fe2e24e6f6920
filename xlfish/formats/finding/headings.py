"""One heading for each column, from a header of several rows."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from xlfish.cells import Cell, as_text, column_letters, is_blank
from xlfish.formats.finding.labels import age_in, is_key_word, is_salmon_age, year_in
from xlfish.formats.finding.outlines import Outline
from xlfish.formats.finding.signs import Sheet
from xlfish.formats.records import heading_of
from xlfish.formats.units import is_only_a_unit


class Headings(NamedTuple):
    short: list[Cell]  # the last word on each column, with what stands over it only where that tells columns apart
    full: list[str]  # all that stands over each column
    upper: list[str]  # what is written over each column, above its short heading


def read_headings(sheet: Sheet, outline: Outline) -> Headings:
    header, columns = outline.header, outline.columns
    if not header:
        letters = [column_letters(column + 1) for column in columns]
        return Headings([*letters], letters, [""] * len(columns))
    written = [[*sheet.cells(row, columns), *[None] * len(columns)][: len(columns)] for row in header]
    if len(header) == 1:
        return Headings(
            [*sheet.cells(header[0], columns)] if sheet.grid.delimiter else written[0],
            [*map(_text, written[0])],
            [""] * len(columns),
        )
    spread = [_spread(sheet, outline, written, at) for at in range(len(header))]
    short, full, upper = [], [], []
    for at in range(len(columns)):
        parts = {level: row[at] for level, row in enumerate(spread) if not is_blank(row[at])}
        own = _own_level(parts)
        short.append(parts.get(own))
        full.append(" ".join(dict.fromkeys(_text(part) for part in parts.values())))
        upper.append(" ".join(_text(row[at]) for level, row in enumerate(written) if level != own).strip())
    seen = Counter(map(heading_of, short))
    for at, cell in enumerate(short):
        if seen[heading_of(cell)] > 1 and full[at] and not (age_in(cell) or year_in(cell)):
            short[at] = full[at]
    if sheet.grid.delimiter:  # so that a line with too many values is noticed
        del short[max(len(sheet.cells(row, columns)) for row in header) :]
    return Headings(short, full, upper)


@lru_cache(maxsize=4096, typed=True)
def _text(cell: Cell) -> str:
    return " ".join(as_text(cell).split())


def _own_level(parts: dict[int, Cell]) -> int:
    """An age or a year, or else the lowest that is no mere unit."""
    lowest_first = sorted(parts, reverse=True)
    labels = [level for level in lowest_first if age_in(parts[level]) or year_in(parts[level])]
    if labels and is_salmon_age(parts[lowest_first[0]]):  # 1.2, under its total age
        return lowest_first[0]
    words = [
        level for level in lowest_first if _text(parts[level]) == "year" or not is_only_a_unit(_text(parts[level]))
    ]
    return [*labels, *words, *lowest_first, 0][0]


def _ends_a_group(left: Cell, right: Cell, over: Cell) -> bool:
    """`Brood` over `Year` is one heading, and so is `Total` over `Escapement` before the ages."""
    is_age = [bool(age_in(cell) or is_salmon_age(cell)) for cell in (left, right)]
    return is_key_word(left) or (is_age == [False, True] and not is_blank(left) and "age" not in _text(over).lower())


def _spread(sheet: Sheet, outline: Outline, written: Sequence[Sequence[Cell]], level: int) -> list[Cell]:
    """A row of headings, with each group's heading over all its columns."""
    row, left = list(written[level]), outline.columns.start + 1
    merged = [area for area in sheet.grid.merged if area.row - 1 == outline.header[level] and area.width > 1]
    lower = written[level + 1 :]
    if all(is_only_a_unit(_text(cell)) for below in lower for cell in below if not is_blank(cell)):
        return row
    centred = {} if merged else _centred(row, lower)
    for at in range(1, len(row)):
        if at in centred or at - 1 in centred:
            continue
        if merged:
            is_covered = any(area.column < left + at < area.columns.stop for area in merged)
        else:
            is_covered = (
                all(is_blank(above[at]) for above in written[:level])
                and any(not is_blank(below[at]) for below in lower)
                and any(not is_blank(below[at - 1]) for below in lower)
                and not _ends_a_group(lower[-1][at - 1], lower[-1][at], row[at - 1])
            )
        if is_covered and is_blank(row[at]):
            row[at] = row[at - 1]
    return [centred.get(at, cell) for at, cell in enumerate(row)]


def _centred(row: Sequence[Cell], lower: Sequence[Sequence[Cell]]) -> dict[int, Cell]:
    """By column, the headings of groups that each have one, if any is typed elsewhere than over its first column."""
    for below in lower:
        groups = _groups(below)
        typed = [[at for at in group if not is_blank(row[at])] for group in groups]
        if len(groups) > 1 and all(len(one) == 1 < len(group) for one, group in zip(typed, groups, strict=True)):
            over = {at: row[one] for (one,), group in zip(typed, groups, strict=True) for at in group}
            return {} if typed == [group[:1] for group in groups] else over
    return {}


def _groups(row: Sequence[Cell]) -> list[list[int]]:
    """Runs of ages and of headings that come again. Another starts where one does come again, or the ages fall."""
    names, ages = [*map(heading_of, row)], [age.age if (age := age_in(cell)) else None for cell in row]
    seen = Counter(names)
    groups: list[list[int]] = []
    for at, (name, own) in enumerate(zip(names, ages, strict=True)):
        if not name or (seen[name] == 1 and own is None):
            continue
        group = groups[-1] if groups and groups[-1][-1] == at - 1 else []
        has_fallen = own is not None and own < (ages[at - 1] or 0)
        if group and not has_fallen and name not in map(names.__getitem__, group):
            group.append(at)
        else:
            groups.append([at])
    return groups
