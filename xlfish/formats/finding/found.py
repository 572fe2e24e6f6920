"""The tables on a sheet, each with its place, its title and its headings."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from xlfish.cells import Area, Cell, Grid, Rows, as_text, is_blank
from xlfish.formats.finding.captions import Caption, caption_of, moved_up
from xlfish.formats.finding.headings import Headings, read_headings
from xlfish.formats.finding.labels import ages_in, without_sums, year_in
from xlfish.formats.finding.outlines import Outline, outlines
from xlfish.formats.finding.signs import NUMBER, WORDS, Box, Sheet
from xlfish.formats.places import Place
from xlfish.formats.records import heading_of
from xlfish.formats.units import is_only_a_unit, units_in
from xlfish.report import XlfishError

MOST_TABLES = 1000  # on a sheet
_UNNAMED_SHEET = r"(sheet|tabelle|feuil|hoja|blad|ark|foglio|folha|planilha|taul|arkusz|list|лист) ?\d*"
_CONTINUED = re.compile(r"\bcont(?:inued|'?d|\.|$)|^page \d|\bpage \d+ of \d", re.I)
_SERIES = re.compile(r"\b(?:surveys?|vessel|spring|summer|autumn|fall|series|index|indices)\b", re.I)


@dataclass(frozen=True, eq=False)
class FoundTable:
    sheet: Grid  # the whole of it, or of the text file
    box: Box
    header: int  # the sheet's row that its messages name for a heading
    rows: Sequence[int]  # of the sheet, under the headings
    columns: Sequence[int]
    short_headings: Sequence[Cell]
    headings: Sequence[str]  # all that stands over each column; its letter, if the table has no headings
    lines: Sequence[str] = ()  # of its caption, from the top
    footnotes: Sequence[str] = ()
    has_headings: bool = True
    has_numbers: bool = True
    is_alone: bool = False  # on its sheet, or in its file

    @property
    def file(self) -> str:
        return self.sheet.source.removesuffix(f", sheet {self.sheet.sheet}")

    @property
    def name(self) -> str:
        """The sheet's name, or else the file's without its ending. `Sheet1` says nothing."""
        sheet, file = self.sheet.sheet, self.file.rpartition("/")[2]
        return sheet if sheet and not re.fullmatch(_UNNAMED_SHEET, sheet, re.I) else file.rpartition(".")[0] or file

    @property
    def title(self) -> str:
        return " / ".join(self.lines)

    @property
    def place(self) -> Place:
        rows, columns = self.box
        area = Area("", rows.start + 1, columns.start + 1, len(rows), len(columns))
        return Place(self.file, self.sheet.sheet, None if self.is_alone and not self.sheet.sheet else area)

    def first_rows(self, most: int | None = None) -> Rows:
        cells, columns = self.sheet.rows, self.columns
        if self.is_alone and columns == range(max(map(len, cells), default=0)):
            return list(map(cells.__getitem__, self.rows[:most]))  # a copy of a long list would take much memory
        if isinstance(columns, range):
            return [cells[row][columns.start : columns.stop] for row in self.rows[:most]]
        return [[cells[row][at] if at < len(cells[row]) else None for at in columns] for row in self.rows[:most]]

    @cached_property
    def grid(self) -> Grid:
        """The short headings, and then the cells as they stand."""
        columns, rows = self.columns, [self.header, *self.rows]

        def place(down: int, right: int) -> str:
            return self.sheet.place(rows[down], columns[min(right, len(columns) - 1)])

        source = self.sheet.source if self.is_alone else str(self.place)
        return Grid([self.short_headings, *self.first_rows()], source, place, self.sheet.delimiter)


def find_tables(grid: Grid, within: Area | None = None) -> list[FoundTable]:
    """In reading order. Those `within` a range have their captions from the whole sheet."""
    sheet = Sheet(grid)
    found = _tables(sheet, sheet.whole)
    if within is None:
        return found
    if same := [
        table for table in found if table.place.is_at(within) or (table.is_alone and _box(within) == table.box)
    ]:
        return same
    rows, columns = _box(within)
    picked = _tables(sheet, Box(range(rows.start, min(rows.stop, sheet.whole.rows.stop)), columns))
    return [_with_caption(table, found) for table in picked]


def _box(area: Area) -> Box:
    return Box(range(area.row - 1, area.rows.stop - 1), range(area.column - 1, area.columns.stop - 1))


def _with_caption(table: FoundTable, whole: Sequence[FoundTable]) -> FoundTable:
    around = next((one for one in whole if one.box.overlaps(table.box)), table)
    return replace(table, lines=around.lines or table.lines, footnotes=around.footnotes, is_alone=False)


def _tables(sheet: Sheet, box: Box) -> list[FoundTable]:
    shapes = [outline for stretch in sheet.stretches(box) for outline in outlines(sheet, stretch)]
    if len(shapes) > MOST_TABLES:
        raise XlfishError(f"This has over {MOST_TABLES:,} tables, which is the limit.", sheet.grid.source)
    solid = [one.box for one in shapes if one.has_numbers and not _is_slight(one)]  # the others may be captions too
    found: list[FoundTable] = []
    captions = [caption_of(sheet, outline.box, [box for box in solid if box != outline.box]) for outline in shapes]
    for outline, caption in zip(shapes, moved_up(captions), strict=True):
        for table in _side_by_side(sheet, outline, caption):
            for section in _sections(sheet, table):
                _add(found, section)
    found.sort(key=lambda table: (table.box.rows.start, table.box.columns.start))
    main = [table for table in found if table.has_numbers] or found
    return [replace(table, is_alone=True) if main == [table] else table for table in found]


def _is_slight(outline: Outline) -> bool:
    return len(outline.body) < 3 and len(outline.columns) < 3


def _side_by_side(sheet: Sheet, outline: Outline, caption: Caption) -> Iterator[FoundTable]:
    """Where the ages start again, another table does, which shares the columns before the first age."""
    headings, columns = _over_their_columns(sheet, outline), outline.columns
    ages = without_sums(ages_in(headings.short))
    starts = [at for before, at in pairwise(ages) if ages[at].age <= ages[before].age]
    is_shared = len({age.age for age in ages.values()}) < len(ages) and all(
        sum(start <= at < stop for at in ages) > 1 for start, stop in pairwise([0, *starts, len(columns)])
    )
    labelled = ages or [at for at, cell in enumerate(headings.short) if year_in(cell)]
    for start, stop in pairwise([0, *(starts if is_shared else ()), len(columns)]):
        own = [*range(min(ages)), *range(start, stop)] if start else range(stop)
        box = Box(outline.box.rows, columns[start:stop])
        lines = caption.lines
        if is_shared:
            lines = caption_of(sheet, box, [Box(box.rows, columns[:start])] if start else []).lines
            lines = [line for line in lines if any(line in whole for whole in caption.lines)]
        is_paired = not is_shared and len({age.age for age in ages.values()}) < len(ages)  # as Index and CV under each
        over = (
            {}
            if is_paired
            else dict.fromkeys(headings.upper[at] for at in labelled if start <= at < stop and len(labelled) > 1)
        )
        yield FoundTable(
            sheet.grid,
            box,
            outline.header[-1] if outline.header else outline.body.start,
            outline.body,
            [columns[at] for at in own] if start else columns[:stop],
            [headings.short[at] for at in own if at < len(headings.short)],
            [headings.full[at] for at in own],
            [*lines, *(text for text in over if heading_of(text) not in ("", "age", "ages", "year", "years"))],
            caption.footnotes,
            bool(outline.header),
            outline.has_numbers,
        )


def _over_their_columns(sheet: Sheet, outline: Outline) -> Headings:
    """R writes no heading over the names of the rows, and so every heading one place too far left."""
    headings = read_headings(sheet, outline)
    lengths = {len(sheet.cells(row, outline.columns)) for row in outline.body[:100]} - {0}
    if sheet.grid.delimiter in (" ", "\t") and len(outline.header) == 1 and lengths == {len(headings.short) + 1}:
        return Headings([None, *headings.short], ["", *headings.full[:-1]], headings.upper)
    return headings


def _key(table: FoundTable, row: int) -> str:
    cells = table.sheet.rows[row]
    return as_text(cells[table.columns[0]]).strip() if table.columns[0] < len(cells) else ""


def _starts_again(table: FoundTable, before: Sequence[int], after: Sequence[int]) -> bool:
    """Whether the labels of the rows, which were all different, now come a second time."""
    keys = [key for row in before if (key := _key(table, row))]
    return len(set(keys)) == len(keys) and next(filter(None, (_key(table, row) for row in after)), None) in keys


def _sections(sheet: Sheet, table: FoundTable) -> Iterator[FoundTable]:
    """A line under the headings is a caption. So is one that names a survey, or after which the years restart."""
    rows, columns = range(table.box.rows.stop - len(table.rows), table.box.rows.stop), table.box.columns
    parts = sheet.parts(Box(rows, columns)) if table.has_numbers and table.columns[0] == columns.start else ""
    top, start, lines, cuts = (
        table.box.rows.start,
        rows.start,
        list(table.lines),
        [*re.finditer(f" *{WORDS}[ {WORDS}]*", parts)],
    )
    is_of_series = _SERIES.search(f"{table.title} {table.name}") and len(ages_in(table.short_headings)) > 1
    for cut in cuts[:MOST_TABLES]:
        here, after = rows[cut.start() : cut.end()], rows[cut.end() :]
        words = [" ".join(as_text(cell) for cell in sheet.cells(row, columns) if not is_blank(cell)) for row in here]
        if not (words := [text for text in words if re.search(r"\w\w", text)]):
            continue
        if here.start > start:
            is_another = is_of_series and after and any(map(_names_a_series, words))
            if not (is_another or _starts_again(table, range(start, here.start), after)):
                continue
            yield replace(table, box=Box(range(top, here.start), columns), rows=range(start, here.start), lines=lines)
            top = here.stop
        elif not (after and NUMBER in sheet.signs(after.start, columns)):
            continue
        start, lines = here.stop, [*table.lines, *words]
    yield replace(table, box=Box(range(top, rows.stop), columns), rows=range(start, rows.stop), lines=lines)


def _names_a_series(line: str) -> bool:
    return bool(_SERIES.search(line)) and len(line.split()) < 7 and not re.search(r"^\W|\bno(?:t|te)?\b", line, re.I)


def _add(found: list[FoundTable], table: FoundTable) -> None:
    """A table with no title of its own may carry on the one above it."""
    last = next((one for one in reversed(found) if one.box.columns.start == table.box.columns.start), None)
    if last and last.has_numbers and table.has_numbers:
        is_continued = any(map(_CONTINUED.search, table.lines))
        has_only_units = all(is_only_a_unit(line) and units_in(line) for line in table.lines)
        is_untitled = is_continued or has_only_units or table.lines == last.lines
        has_more_rows = (
            is_untitled and _has_same_headings(last, table) and not _starts_again(last, last.rows, table.rows)
        )
        years = [{year_in(cell) for cell in one.short_headings} - {None} for one in (last, table)]
        goes_on = is_continued or (is_untitled and (has_more_rows or (all(years) and not years[0] & years[1])))
        if goes_on and _has_another_unit(last, table):  # the last line is the nearest, and so counts
            table = replace(table, lines=[*(line for line in last.lines if line not in table.lines), *table.lines])
        elif goes_on and has_more_rows:
            box = Box(range(last.box.rows.start, table.box.rows.stop), last.box.columns)
            found[found.index(last)] = replace(last, box=box, rows=[*last.rows, *table.rows], footnotes=table.footnotes)
            return
        elif goes_on:
            table = replace(table, lines=last.lines)
    found.append(table)


def _has_another_unit(first: FoundTable, later: FoundTable) -> bool:
    """In its caption or over a column. One that names no unit keeps the first's."""
    if units_in(later.title) not in ([], units_in(first.title)):
        return True
    for one, other, short in zip(first.headings, later.headings, later.short_headings, strict=False):
        if heading_of(one) != heading_of(other):
            added, units = other.removeprefix(as_text(short)).strip(), units_in(other)
            if units != (units_in(one) or units_in(first.title)) if units else is_only_a_unit(added):
                return True
    return False


def _has_same_headings(one: FoundTable, other: FoundTable) -> bool:
    return one.columns == other.columns and [*map(heading_of, one.short_headings)] == [
        *map(heading_of, other.short_headings)
    ]
