"""A table's values, sorted into parts that each hold one thing."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import isclose
from typing import NamedTuple

from xlfish.cells import Cell, Grid, as_text, is_blank
from xlfish.formats.finding.labels import (
    Age,
    age_in,
    ages_in,
    is_mark,
    is_split_year,
    period_in,
    without_sums,
    year_in,
    year_of_time,
)
from xlfish.formats.finding.tidying import is_number, split_years_note
from xlfish.formats.records import fits, heading_of
from xlfish.formats.units import units_in
from xlfish.formats.values import Unreadable, clean, parse
from xlfish.kinds import YEAR, Number
from xlfish.kit.importing.by_year.layouts import SPLITTERS, Layout
from xlfish.kit.importing.by_year.senses import Sense, sense_of
from xlfish.kit.importing.offers import Offer
from xlfish.report import Report, count, listing

NAMES = ("survey", "fleet", "name", "cname", "series", "index_name", "survey_name", "fleet_name", "survey_id")
MOST_KINDS = 60  # of text in a column that says what each row holds
_ONLY_AN_INDEX = {"index_var", "index_q", "sel_pattern"}  # slots of FLR's FLIndex, whose catch is the survey's own


class Row(NamedTuple):
    number: int  # in the offer's grid
    years: Sequence[int]  # one; none; or those of a period
    age: Age | None
    labels: tuple[str, ...]  # for the layout's columns of labels


@dataclass
class Part:
    offer: Offer
    layout: Layout
    columns: Sequence[int]  # one under its own heading, or all those across the top
    said: tuple[str, ...]  # by the labels of its rows, of what it holds and in what unit
    rows: list[Row] = field(default_factory=list)

    @property
    def is_across(self) -> bool:
        return self.columns[0] in self.layout.across

    @property
    def heading(self) -> str:
        """All that stands over its column, or else what the user has called that."""
        at = self.columns[0]
        if self.is_across:
            return self.layout.groups.get(at, "")
        return self.offer.renamed.get(at) or self.offer.table.headings[at]

    @property
    def has_years(self) -> bool:
        return bool(self.layout.years) if self.is_across and self.layout.year is None else self.layout.year is not None

    @property
    def has_ages(self) -> bool:
        return (self.is_across and bool(self.layout.ages)) or bool(self.rows and self.rows[0].age)

    @property
    def is_extra(self) -> bool:
        """A column beside the ages, or a row under them, of which the caption does not speak."""
        return not self.has_ages and (bool(self.layout.ages) or self.layout.age is not None)

    def cells(self) -> Iterator[tuple[Row, int, Cell]]:
        """Those that are not blank, each with its column."""
        grid = self.offer.grid
        for row in self.rows:
            cells = grid.rows[row.number]
            yield from ((row, at, cells[at]) for at in self.columns if at < len(cells) and cells[at] is not None)


def parts_of(offer: Offer, layout: Layout, report: Report) -> list[Part]:
    grid = offer.grid
    rows = list(_rows(grid, layout, report))
    telling = [index for index, at in enumerate(layout.labels) if _tells(offer, at, {r.labels[index] for r in rows})]
    groups: dict[tuple[tuple[str, ...], bool], list[Row]] = {}
    for row in rows:
        said = [row.labels[index] for index in telling]
        if layout.age is not None and not row.age:
            said.append(_text(grid.rows[row.number], layout.age))
        groups.setdefault((tuple(filter(None, said)), bool(row.age)), []).append(row)
    if {heading_of(text) for said, _ in groups for text in said} & _ONLY_AN_INDEX:
        groups = {key: rows for key, rows in groups.items() if "index" in key[0]}
    for at in [at for at in layout.years if is_split_year(grid.rows[0][at])][:1]:
        report.note(split_years_note(f'"{grid.rows[0][at]}"'), grid.place(0, at))
    return [Part(offer, layout, own, said, rows) for own in layout.parts for (said, _), rows in groups.items()]


def unread_parts(offer: Offer, layout: Layout) -> list[Part] | None:
    """Enough to guess by, at little cost. None, if only the rows can say what they hold."""
    rows = offer.table.first_rows() if layout.labels or layout.age is not None else []

    def texts(at: int) -> set[str]:
        return {_text([cell], 0) for cell in {row[at] for row in rows if at < len(row)}}

    if any(_tells(offer, at, texts(at)) for at in layout.labels):
        return None
    if layout.age is not None and any(map(_is_no_age, (text for text in texts(layout.age) if not age_in(text)))):
        return None
    return [
        Part(offer, layout, own, (), [Row(0, (), None if layout.age is None else Age(0), ())]) for own in layout.parts
    ]


def _tells(offer: Offer, at: int, values: set[str]) -> bool:
    """Whether a column of labels says what the rows hold, as FLR's slot does, or their unit."""
    heading = heading_of(offer.headings[at])
    if len(values) > MOST_KINDS or heading in NAMES or re.search("note|comment|remark|source|method", heading):
        return False
    if SPLITTERS.fullmatch(heading):
        return heading.startswith("unit") and any(map(units_in, values))
    said = {value for value in values if sense_of(value) != Sense()}
    is_only_sexes = {value.upper() for value in said} <= {"M", "F"} and len(values) < 4
    return len(said) >= len(values - {""}) / 2 > 0 and (heading in ("slot", "qname", "variable") or not is_only_sexes)


def _text(cells: Sequence[Cell], at: int) -> str:
    return " ".join(clean(as_text(cells[at])).split()) if at < len(cells) else ""


def _rows(grid: Grid, layout: Layout, report: Report) -> Iterator[Row]:
    """Rows that cannot be placed are reported, and left out."""
    own = [*layout.across, *layout.values]
    numbers = [
        number
        for number, cells in enumerate(grid.rows)
        if number and any(_text(cells, at) and not is_mark(cells[at]) for at in own) and fits(grid, 0, number, report)
    ]
    ages = ages_in([_text(grid.rows[number], layout.age) for number in numbers]) if layout.age is not None else {}
    sums = ages.keys() - without_sums(ages).keys() if layout.years else set()
    year_texts = [_text(grid.rows[number], layout.year) for number in numbers] if layout.year is not None else []
    years_of = {text: _years(text) for text in set(year_texts)}
    last_year = max((index for index, text in enumerate(year_texts) if years_of[text]), default=-1)
    nested = _nested(grid, layout, numbers, [bool(years_of[text]) for text in year_texts], report)
    seen: set[tuple[str, ...]] = set()
    before, filled, faults = Row(0, (), None, ("",) * len(layout.labels)), [], []
    for index, number in enumerate(numbers):
        cells = grid.rows[number]
        row = Row(number, years_of[year_texts[index]] if year_texts else (), ages.get(index), _labels(cells, layout))
        is_older = row.age and before.age and row.age.age > before.age.age
        is_listed = not row.age and any(row.labels) and row.labels != before.labels
        is_next = is_older or (is_listed and (index < last_year or row.labels in seen))
        seen.add(row.labels)
        if year_texts and not year_texts[index] and is_next:
            row = row._replace(years=before.years)
            filled.append(number)
        if index in nested:
            continue
        if index in sums:
            report.note("This row was passed over, as a sum of ages.", grid.place(number, layout.age or 0))
        elif layout.year is not None and not row.years:
            if index > last_year >= 0 and _is_an_afterthought(grid, layout, numbers, index, report):
                continue
            faults.append((number, layout.year, "year"))
        elif layout.age is not None and not row.age and not _is_no_age(_text(cells, layout.age)):
            faults.append((number, layout.age, "age"))
        else:
            before = _filled_down(row, before, grid, layout)
            yield before
    if filled:
        text = f"{count(len(filled), 'row')} with no year took that of the row above, the first here."
        report.note(text, grid.place(filled[0], layout.year or 0))
    _report_faults(grid, faults, report)


def _nested(grid: Grid, layout: Layout, numbers: Sequence[int], has_year: Sequence[bool], report: Report) -> set[int]:
    """A pivot table puts each year's parts under their sum, in the same column."""
    starts = [index for index, is_year in enumerate(has_year) if is_year]
    groups = [range(*ends) for ends in pairwise([*starts, len(has_year)]) if ends[1] - ends[0] > 1]
    is_named = all(_text(grid.rows[numbers[index]], layout.year or 0) for group in groups for index in group)
    if (
        len(groups) < 2
        or not is_named
        or not all(_is_sum_or_mean(grid, layout, numbers[g[1] : g.stop], numbers[g[0]], 1) for g in groups)
    ):
        return set()
    report.note("The rows under each year add up to it, and were passed over.", grid.place(numbers[groups[0][1]], 0))
    return {index for group in groups for index in group[1:]}


def _labels(cells: Sequence[Cell], layout: Layout) -> tuple[str, ...]:
    return tuple(_text(cells, at) for at in layout.labels)


def _filled_down(row: Row, before: Row, grid: Grid, layout: Layout) -> Row:
    """A label that stands before the years and ages may be written only on the first of its rows."""
    first_key = min(at for at in (layout.year, layout.age, *layout.across) if at is not None)
    if all(row.labels):
        return row
    labels = zip(layout.labels, row.labels, before.labels, strict=True)
    return row._replace(labels=tuple(own or (above if at < first_key else "") for at, own, above in labels))


def _years(text: str) -> Sequence[int]:
    if year := year_in(text) or year_of_time(text):
        return (year,)
    try:
        number = parse(text, YEAR._replace(low=0))
    except Unreadable:
        return period_in(text)
    return () if number is None else (int(number),)


def _is_no_age(text: str) -> bool:
    """As `all` or `Tonnes` among the ages."""
    return bool(re.search(r"[^\W\d]{2}", text)) and not re.match(r"\d|(?:age|wr)\W*\d", text, re.I)


def _is_an_afterthought(grid: Grid, layout: Layout, numbers: Sequence[int], index: int, report: Report) -> bool:
    """Whether a row under the last year is the user's own working, and not a year that is mistyped or left out."""
    number, at = numbers[index], layout.year or 0
    label = _text(grid.rows[number], at)
    if not label and _is_sum_or_mean(grid, layout, numbers[:index], number):
        report.note("This row is the sum or the mean of those above it, and was passed over.", grid.place(number, at))
        return True
    is_set_apart = any(all(map(is_blank, row)) for row in grid.rows[_last_with_year(grid, at, number) : number])
    is_a_guess = re.search(r"forecast|project|predict|assum", label, re.I)
    if is_a_guess or (_is_no_age(label) and not age_in(label)) or (not label and is_set_apart and index > 1):
        which = f'A row headed "{label[:40]}" was' if label else "Rows with no year were"
        place = grid.place(number if label else _last_with_year(grid, at, number), at)
        report.warn(f"{which} passed over, under the last year.", place)
        return True
    return False


def _last_with_year(grid: Grid, at: int, number: int) -> int:
    return next((above for above in range(number, 0, -1) if _years(_text(grid.rows[above], at))), 0)


def _is_sum_or_mean(grid: Grid, layout: Layout, above: Sequence[int], number: int, fewest: int = 3) -> bool:
    def value(row: int, at: int) -> float | None:
        try:
            found = parse(_text(grid.rows[row], at), Number(), ".")
        except Unreadable:
            return None
        return found if isinstance(found, float) else None

    pairs = []
    for at in [*layout.across, *layout.values]:
        parts = [part for row in above if (part := value(row, at)) is not None]
        if (own := value(number, at)) is not None and len(parts) >= fewest:
            pairs.append((own, sum(parts), len(parts)))
    is_sum = all(isclose(own, total, rel_tol=0.002) for own, total, _ in pairs)
    return bool(pairs) and (
        is_sum or (fewest > 1 and all(isclose(own, total / n, rel_tol=1e-6) for own, total, n in pairs))
    )


def _report_faults(grid: Grid, faults: Sequence[tuple[int, int, str]], report: Report) -> None:
    for number, at, key in faults[:1]:
        texts = [*dict.fromkeys(f'"{text}"' for row, column, _ in faults if (text := _text(grid.rows[row], column)))]
        found = f"{listing(texts, 3)} cannot be read as {'an' if key == 'age' else 'a'} {key}. Correct it"
        others = f", and {count(len(faults) - 1, 'more row')} like it" if len(faults) > 1 else ""
        if not _text(grid.rows[number], at):
            found = f"This row has values but no {key}. Fill it in"
        report.problem(f"{found}{others}.", grid.place(number, at))


def is_numeric(part: Part) -> bool:
    return any(is_number(cell) for _, _, cell in part.cells())
