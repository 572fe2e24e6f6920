"""Cutting a sheet into its tables: between columns where they stand side by side, and at each new header."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from xlfish.cells import Cell, as_text
from xlfish.formats.finding.labels import age_in, is_key_word, is_salmon_age, year_in
from xlfish.formats.finding.signs import DATA, EMPTY, HEADS, KEY, NUMBER, TEXT, WORDS, Box, Sheet
from xlfish.formats.records import heading_of

MOST_HEADING_ROWS = 4
LONGEST_HEADING = 40  # letters, in a row above the last
DEEPEST = 12  # cuts within cuts
SAMPLE = 50  # rows, by which a column is judged


class Outline(NamedTuple):
    header: range  # empty, and at the top of the body, if there are no headings
    body: range
    columns: range
    has_numbers: bool = True

    @property
    def box(self) -> Box:
        return Box(range(self.header.start, self.body.stop), self.columns)


def outlines(sheet: Sheet, box: Box, depth: int = 0) -> list[Outline]:
    parts = sheet.parts(box)
    if depth < DEEPEST:
        bands = _bands(sheet, box, parts)
        if [box.columns] != bands:
            return [one for band in bands for one in outlines(sheet, Box(box.rows, band), depth + 1)]
        if len(tops := [box.rows.start, *_new_headers(sheet, box, parts), box.rows.stop]) > 2:
            boxes = [Box(range(*ends), box.columns) for ends in pairwise(tops)]
            return [one for part in boxes for one in outlines(sheet, part, depth + 1)]
    return list(_single(sheet, box, parts))


def _rows(box: Box, parts: str, wanted: str) -> list[int]:
    return [row for row, part in zip(box.rows, parts, strict=True) if part in wanted]


def _bands(sheet: Sheet, box: Box, parts: str) -> list[range]:
    """Runs of columns, each with tables of its own. An empty column may also be a mere spacer."""
    filled = sheet.filled(_rows(box, parts, DATA + HEADS), box.columns)
    runs = [[*run] for is_filled, run in groupby(box.columns, filled.__contains__) if is_filled]
    bands: list[range] = []
    for band in (piece for run in runs for piece in _cut_at_keys(sheet, box, parts, range(run[0], run[-1] + 1))):
        if bands and _belong_together(sheet, box.rows, bands[-1], band):
            bands[-1] = range(bands[-1].start, band.stop)
        else:
            bands.append(band)
    return bands


def _cut_at_keys(sheet: Sheet, box: Box, parts: str, run: range) -> list[range]:
    """Tables with no column between them each start with the same heading, such as Year."""
    for row in _rows(box, parts.partition(DATA)[0].ljust(len(parts)), HEADS)[-1:]:
        cells = sheet.cells(row, run)
        if cells and is_key_word(cells[0]):
            starts = [at for at, cell in zip(run, cells, strict=False) if heading_of(cell) == heading_of(cells[0])]
            if all(stop - start > 1 for start, stop in pairwise([*starts, run.stop])):
                return [range(*ends) for ends in pairwise([*starts, run.stop])]
    return [run]


class _Glance(NamedTuple):
    """The first table of a band."""

    header: int | None
    last: int
    headings: Sequence[Cell]
    has_years: bool  # in its first column
    has_numbers: bool


def _glance(sheet: Sheet, rows: range, columns: range) -> _Glance:
    box = Box(rows, columns)
    parts = sheet.parts(box)
    stop = next(iter(_new_headers(sheet, box, parts)), rows.stop)
    found = list(_single(sheet, Box(range(rows.start, stop), columns), parts[: stop - rows.start]))
    if not found:
        return _Glance(None, 0, (), False, DATA in parts)
    header, body, _, has_numbers = found[-1]
    keys = [cell for row in body[:SAMPLE] for cell in sheet.cells(row, columns[:1]) if cell is not None]
    years = [year for cell in keys if (year := year_in(cell))]
    has_years = len(years) > len(keys) / 2 and max(years) - min(years) < 3 * SAMPLE
    cells = sheet.cells(header[-1], columns) if header else ()
    return _Glance(header[-1] if header else None, body.stop, cells, has_years, has_numbers)


def _belong_together(sheet: Sheet, rows: range, left: range, right: range) -> bool:
    if len(left) == 1 or len(right) == 1:
        lone, other = (right, left) if len(right) == 1 else (left, right)
        return _is_alongside(sheet, rows, lone, other)
    one, other_one = _glance(sheet, rows, left), _glance(sheet, rows, right)
    if one.has_years and not other_one.has_years and _carries_on(sheet, one, other_one, right):
        return True
    if one.header != other_one.header or (one.has_years and other_one.has_years):
        return False
    key = other_one.headings[0] if other_one.headings else None
    if key is None or is_key_word(key):
        is_repeated = key is not None and heading_of(key) in map(heading_of, one.headings)
        if is_repeated or _is_block(one) or (one.has_years and _is_block(other_one)):
            return False
    elif heading_of(key) in map(heading_of, one.headings[:1]) and not age_in(key):
        return False
    if one.last == other_one.last:
        return True
    if {heading_of(cell) for cell in one.headings if not (age_in(cell) or year_in(cell))} & {
        heading_of(cell) for cell in other_one.headings if cell
    }:
        return False  # two lists, linked by this column
    first = sheet.having([NUMBER], range(other_one.header or rows.start, other_one.last)[1:SAMPLE], right[:1])
    return other_one.last < one.last and bool(first) and not is_key_word(key) and not other_one.has_years


def _carries_on(sheet: Sheet, one: _Glance, other: _Glance, columns: range) -> bool:
    """Past a spacer, ages such as 1.2 have no years to show them for headings, and a heading may stand a row higher."""
    if one.header is None:
        return False
    cells = [cell for cell in sheet.cells(one.header, columns) if cell is not None]
    if cells:
        return sum(map(is_salmon_age, cells)) > max(1, len(cells) / 2)
    return other.header == one.header - 1 and other.last <= one.last and not is_key_word(other.headings[0])


def _is_block(table: _Glance) -> bool:
    return sum(bool(age_in(cell) or year_in(cell)) for cell in table.headings) > 1


def _is_alongside(sheet: Sheet, rows: range, lone: range, other: range) -> bool:
    """Whether a single column runs beside a table's rows, and is not just a title or a remark."""
    own = [row for row in rows[: 20 * SAMPLE] if sheet.signs(row, lone).strip()]
    beside = [row for row in own if sheet.signs(row, other).strip()]
    return len(beside) > 1 and len(beside) > len(own) / 2


def _new_headers(sheet: Sheet, box: Box, parts: str) -> Iterator[int]:
    """The first row after each table that another follows."""
    top = box.rows.start
    is_headed = HEADS in parts.partition(DATA)[0]
    known = {
        _headings(sheet, row, box.columns) for row in _rows(box, parts.partition(DATA)[0].ljust(len(parts)), HEADS)
    }
    for gap in re.finditer(f"(?<={DATA})[^{DATA}]+", parts):
        if HEADS not in gap[0]:
            continue
        end = top + gap.start()
        before = [row for row in range(max(top, end - SAMPLE), end) if parts[row - top] == DATA]
        numeric = sheet.having([NUMBER], before, box.columns)
        for row, part in enumerate(gap[0], end):
            if part != HEADS:
                continue
            signs, headings = sheet.signs(row, box.columns), _headings(sheet, row, box.columns)
            over_numbers = numeric & sheet.having([TEXT, KEY], [row], box.columns)
            is_set_apart = bool(gap[0][: row - end].strip(HEADS))
            if (
                not is_headed
                or headings in known
                or KEY in signs
                or NUMBER in signs
                or (is_set_apart and (over_numbers or EMPTY not in parts[: gap.start()].strip()[-SAMPLE:].strip()[-3:]))
                or (len(over_numbers) > 1 and over_numbers == numeric)
            ):
                is_headed = True
                known.add(headings)
                yield end
                break


def _headings(sheet: Sheet, row: int, columns: range) -> str:
    return "|".join(map(heading_of, sheet.cells(row, columns))).rstrip("|")


def _single(sheet: Sheet, box: Box, parts: str) -> Iterator[Outline]:
    """The table in a box that has no second header, after any tables of text above it."""
    top, columns = box.rows.start, box.columns
    if DATA not in parts:
        yield from _of_text(sheet, box, parts)
        return
    first = top + parts.index(DATA)
    stop = top + parts.rindex(DATA) + 1
    stop += len(parts[stop - top :]) - len(parts[stop - top :].lstrip(HEADS))  # rows that happen to have no number
    numeric = sheet.having([NUMBER], _rows(box, parts[: first - top + SAMPLE].ljust(len(parts)), DATA), columns)
    last = _last_heading_row(sheet, range(top, first), parts, columns, numeric)
    if last is None:
        if parts.count(DATA) > 2 and len(columns) > 1:
            yield Outline(range(first, first), range(first, stop), columns)
        return
    start = last
    while last - start + 1 < MOST_HEADING_ROWS and start > top and _is_upper_row(sheet, start - 1, last, columns):
        start -= 1
    if parts[last + 1 - top] == WORDS and sheet.signs(last + 1, columns).strip() == bytes([KEY]):
        last += 1  # Year, under a corner that says Age
    yield from _of_text(sheet, Box(range(top, start), columns), parts[: start - top], fewest=3)
    yield Outline(range(start, last + 1), range(last + 1, stop), columns)


def _last_heading_row(sheet: Sheet, rows: range, parts: str, columns: range, numeric: set[int]) -> int | None:
    for row in reversed(rows):
        own = sheet.filled([row], columns)
        is_lone_heading = parts[row - rows.start] == WORDS and len(own) == 1 and len(columns) == 2 and row == rows[-1]
        if (parts[row - rows.start] == HEADS or (is_lone_heading and min(own) > columns.start)) and (
            numeric & sheet.having([TEXT, KEY, NUMBER], [row], columns)
        ):
            return row
    return None


def _is_upper_row(sheet: Sheet, row: int, last: int, columns: range) -> bool:
    """Whether a row over the headings is part of them, and no caption."""
    own = sheet.filled([row], columns)
    texts = [as_text(cell).strip() for cell in sheet.cells(row, columns) if as_text(cell).strip()]
    if not own or sheet.grid.delimiter == " ":
        return False
    if len(own) == 1 and min(own) == columns.start:  # a title, unless it is the corner's heading
        return is_key_word(texts[0]) and columns.start not in sheet.filled(range(row + 1, last + 1), columns)
    is_remark = texts[0].endswith(":") or bool(re.match(r"#|table\b", texts[0], re.I))
    return not is_remark and (len(own) > 2 or max(map(len, texts)) <= LONGEST_HEADING)


def _of_text(sheet: Sheet, box: Box, parts: str, fewest: int = 1) -> Iterator[Outline]:
    """Tables with no numbers. The first row that is as full as any heads each."""
    gap = EMPTY * 2 if f"{HEADS}{EMPTY}{HEADS}{EMPTY}{HEADS}" in parts else EMPTY  # some leave every other row empty
    for run in re.finditer(f"{HEADS}(?:(?!{gap}).)*", parts):
        rows = range(box.rows.start + run.start(), box.rows.start + run.start() + len(run[0].rstrip()))
        header = max(rows[:SAMPLE], key=lambda row: len(sheet.filled([row], box.columns)))
        if rows.stop - header >= fewest:
            yield Outline(range(header, header + 1), range(header + 1, rows.stop), box.columns, has_numbers=False)
