"""From a part of a table to checked values, kept apart by survey or by fleet."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from xlfish.book.layout import Table
from xlfish.cells import as_text
from xlfish.formats.finding.labels import Age
from xlfish.formats.records import Key, heading_of
from xlfish.formats.units import PERCENT, PROPORTION, Unit, units_in
from xlfish.formats.values import Unreadable, choose_mark, decimal_marks, parse
from xlfish.kinds import Field, Number
from xlfish.kit.importing.by_year.guessing import captions
from xlfish.kit.importing.by_year.parts import NAMES, Part, Row
from xlfish.kit.importing.by_year.senses import sense_of, spoken
from xlfish.kit.importing.by_year.series import Source, Wanted, rounded
from xlfish.kit.importing.offers import HOW
from xlfish.report import Report, XlfishError, count, listing

MOST_FAULTS_NAMED = 3  # in one table
NEGATIVE_CODES = (-1, -9)  # for a missing value, where no value can be negative
_FLEETS = re.compile(r"(?:fleet|gear|m[eé]tier|fishery|sector|(?:catch_?)?category|disposition)(?:_?(?:id|code|name))?")
_NATIONS = ("country", "nation", "")  # over which the landings may run; catch times weight then decides
_TIMES = ("season", "quarter", "qtr")
_NEVER_MIXED = re.compile(r"species|stock|fish_?stock|stock_(?:code|name|key_?label)")
_EFFORT = r"effort|hours|days|^kw"
_RATES = r"\b(?:[cl]pue|index|indices|per|rates?|mean|standardi[sz]ed)\b"


class Entry(NamedTuple):
    row: Row
    column: int
    value: float


def field_of(table: Table) -> Field:
    return table.by_age or table.fields[0]


def entries_of(part: Part, table: Table, report: Report) -> list[Entry]:
    """As they are written. Those that are no numbers are reported."""
    grid, cells = part.offer.grid, list(part.cells())
    texts = [cell for _, _, cell in cells if isinstance(cell, str)]
    proven = decimal_marks(cell for row in grid.rows[1:] for cell in row) if texts else set()
    if grid.delimiter and "," in proven:
        report.note("Read with a decimal comma.", grid.source)
    mark, entries, faults = choose_mark(proven, grid.delimiter), [], []
    if texts and mark == "?." and any(re.fullmatch(r"[1-9]\d\d", as_text(cell)) for _, _, cell in cells):
        mark = "?" if any("." in text for text in texts) else "."  # beside 855, 2,868 is in thousands and 2.868 may be
    for row, at, cell in cells:
        is_percent = isinstance(cell, str) and cell.rstrip().endswith("%")
        try:
            value = (
                cell if type(cell) is float else parse(str(cell).rstrip("% ") if is_percent else cell, Number(), mark)
            )
        except Unreadable as error:
            faults.append((str(error), grid.place(row.number, at)))
            continue
        if isinstance(value, float):
            entries.append(Entry(row, at, value / 100 if is_percent else value))
    _report(part, table, faults, report)
    negative = [entry for entry in entries if entry.value < 0]
    if 0 < len(negative) < len(entries) and {entry.value for entry in negative} <= {*NEGATIVE_CODES}:
        text = f"{count(len(negative), 'cell')} of {negative[0].value:g} counted as missing, the first here."
        report.warn(text, grid.place(negative[0].row.number, negative[0].column))
        return [entry for entry in entries if entry.value >= 0]
    return entries


def _report(part: Part, table: Table, faults: Sequence[tuple[str, str]], report: Report) -> None:
    field = field_of(table)
    if len(faults) > MOST_FAULTS_NAMED:
        report.problem(
            f"{part.offer.place} was taken for {table.name}, where each value must be {field.kind}. "
            f"{len(faults):,} are not: here, {faults[0][0]}. Correct them; or if the table is something else, say so "
            f"under taken_for. {HOW}",
            faults[0][1],
        )
        return
    for fault, place in faults:
        report.problem(f"{field.heading} must be {field.kind}, but {fault}. Correct it.", place)


def unit_of(part: Part, table: Table, wanted: Wanted, entries: Sequence[Entry], report: Report) -> Unit | None:
    """The one that the user or the table names."""
    if not wanted.unit:
        return None
    offer, measure = part.offer, wanted.unit.measure
    said = [unit for text in part.said for unit in units_in(text, measure)]
    if said and not offer.chosen_unit(wanted.words[0], measure):
        return said[0]
    is_main = not part.is_extra
    unit = offer.unit(wanted.words[0], measure, part.columns[0], is_main)
    masses = (
        []
        if unit or part.heading or measure != "count"
        else [one for text in captions(offer)[:1] for one in units_in(text, "mass")]
    )
    if masses and sense_of(captions(offer)[0]).what != "numbers":
        text = f"This was taken for {table.name}, but is in {masses[0].name}, and not in numbers."
        raise XlfishError(
            f"{text} Give the numbers at age; or if these are numbers, say so under unit. {HOW}", offer.place
        )
    if wanted.unit == PROPORTION and not offer.chosen_unit(wanted.words[0], measure):
        over = sum(entry.value > 1 for entry in entries)
        if unit == PERCENT and not over:
            return None  # Excel keeps what it shows as 20% as 0.2
        if not unit and over > len(entries) / 4 and 50 < max(entry.value for entry in entries) <= 100:
            report.warn(f"Its values run to over 50, so {table.name} was read as percentages.", offer.place)
            return PERCENT
    return unit


def sources_of(
    part: Part, table: Table, wanted: Wanted, entries: Sequence[Entry], unit: Unit | None, report: Report
) -> list[tuple[str, Source]]:
    """One for each fleet or survey that the rows name, with its name."""
    entries = _in_our_unit(part, table, wanted, _by_effort(part, table, entries), unit, report)
    apart = _kept_apart(part, table, wanted, [*{entry.row.number: entry.row for entry in entries}.values()])
    found: dict[tuple[str, ...], Source] = {}
    twice = []
    for entry in sorted(entries, key=lambda entry: len(entry.row.years) > 1):
        labels = tuple(entry.row.labels[index] for index in apart)
        source = found.get(labels) or found.setdefault(labels, Source(part.offer.grid.source, False, {}))
        place = part.offer.grid.place(entry.row.number, entry.column)
        age = part.layout.ages.get(entry.column) or entry.row.age
        heading = age.age if age and table.by_age else field_of(table).heading
        if len(entry.row.years) > 1 and wanted.needs_years:
            report.warn("A row for a period of years was passed over.", part.offer.grid.place(entry.row.number, 0))
            continue
        for key in _keys(part, entry, age):
            if (key, heading) not in source.values:
                source.values[key, heading] = (entry.value, place)
                if age and age.is_plus:
                    label = (0, entry.column) if part.layout.age is None else (entry.row.number, part.layout.age)
                    source.plus_ages[key] = (age.age, part.offer.grid.place(*label))
            elif len(entry.row.years) < 2:
                twice.append((key, heading, source.values[key, heading][1], place))
    for key, heading, first, place in twice[:1]:
        which = ", ".join([*(f"year {year}" for year in key), *([f"age {heading}"] if table.by_age else ())])
        others = f" So are {count(len(twice) - 1, 'more value')}." if len(twice) > 1 else ""
        report.problem(
            f"{which} is given twice for {table.name} (the first is at {first}).{others} Correct the year or age of "
            "one, or remove it if it is a duplicate. If they are of two fleets or surveys, add a column that says "
            "which.",
            place,
        )
    return [(" ".join(labels), source) for labels, source in found.items()]


def _keys(part: Part, entry: Entry, age: Age | None) -> list[Key]:
    layout = part.layout
    years = [layout.years[entry.column]] if entry.column in layout.years else entry.row.years
    return [(year + (age.age if age and layout.is_by_cohort else 0),) for year in years] or [()]


def _in_our_unit(
    part: Part, table: Table, wanted: Wanted, entries: Sequence[Entry], unit: Unit | None, report: Report
) -> list[Entry]:
    if unit and wanted.unit and (factor := unit.factor_to(wanted.unit)) != 1:
        entries = [entry._replace(value=rounded(entry.value * factor)) for entry in entries]
        text = f"{part.heading or 'This'} is in {unit.name}, so it was multiplied by {factor:g}"
        report.note(f"{text} to give {wanted.unit.name}.", part.offer.place)
    kind = field_of(table).kind
    assert isinstance(kind, Number)
    wrong = [entry for entry in entries if not kind.allows(entry.value)]
    faults = [
        (f"found {'the negative value ' if value < 0 else ''}{value:.12g}", part.offer.grid.place(row.number, at))
        for row, at, value in wrong
    ]
    _report(part, table, faults, report)
    return [entry for entry in entries if kind.allows(entry.value)] if wrong else list(entries)


def _by_effort(part: Part, table: Table, entries: Sequence[Entry]) -> Sequence[Entry]:
    """Beside a column of effort, a survey's numbers may be catches or already rates."""
    offer, grid = part.offer, part.offer.grid
    columns = [at for at in part.layout.values if re.search(_EFFORT, heading_of(offer.headings[at]))]
    if len(table.keys) < 2 or not part.is_across or not columns:
        return entries
    efforts = {one.row.number: one.value for one in entries_of(replace(part, columns=columns[:1]), table, Report())}
    if offer.renamed.get(columns[0]) == "effort":
        if lacking := [row for row, _, _ in entries if not efforts.get(row.number)]:
            raise XlfishError("This row needs an effort above 0. Enter it.", grid.place(lacking[0].number, columns[0]))
        return [entry._replace(value=entry.value / efforts[entry.row.number]) for entry in entries]
    if len({*efforts.values()}) > 1 and not re.search(_RATES, spoken(f"{offer.title} {offer.table.name}")):
        own = offer.own_heading(columns[0])
        raise XlfishError(
            f"This was taken for {table.name}, and its effort changes. Its numbers may be catches, to be divided by "
            f'the effort, or rates already. Under columns, write "{own} = effort" for the first, or "{own} = nothing" '
            f"for the second. {HOW}",
            offer.place,
        )
    return entries


def _kept_apart(part: Part, table: Table, wanted: Wanted, rows: Sequence[Row]) -> list[int]:
    """Which labels make a survey or a fleet of their own. Any other that splits the rows is refused."""
    offer, layout, is_survey = part.offer, part.layout, len(table.keys) > 1
    headings = [heading_of(offer.headings[at]) for at in layout.labels]
    values = [dict.fromkeys(row.labels[index] for row in rows) for index in range(len(headings))]
    varied = [index for index, found in enumerate(values) if len(found) > 1]
    pooled = [index for index in varied if layout.labels[index] in offer.picked]
    if is_survey:
        names = [
            index
            for index, heading in enumerate(headings)
            if heading in NAMES or (not heading and "" not in values[index] and layout.labels[index] < part.columns[0])
        ]
        names = [index for index in names if headings[index] == "survey"] or names
        apart = [*names, *(index for index in varied if headings[index] in (*_TIMES, *NAMES) and index not in names)]
    elif wanted.has_fleets:
        apart = [
            index
            for index in varied
            if _FLEETS.fullmatch(headings[index]) or (not table.by_age and headings[index] in _NATIONS)
        ]
    else:
        apart = []
    apart += [index for index in pooled if index not in apart and (is_survey or wanted.has_fleets)]
    repeats = partial(_repeats, rows, apart)
    mixed = [index for index in varied if index not in apart and _NEVER_MIXED.fullmatch(headings[index])]
    splitting = [index for index in varied if index not in apart and repeats([index]) < repeats([])]
    for index in [*mixed, *sorted(splitting, key=lambda index: repeats([index]))][:1]:
        own, first = offer.own_heading(layout.labels[index]), next(iter(values[index]))
        can_pool = (wanted.has_fleets) and index not in mixed
        pooling = f', or "{own} = all" to {"sum" if wanted.is_additive else "average"} them' if can_pool else ""
        pooling = f', or "{own} = all" to make each a survey' if is_survey and index not in mixed else pooling
        raise XlfishError(
            f"This was taken for {table.name}, but its column {own} splits the rows: {listing([*values[index]])}. "
            f'Under rows, write "{own} = {first}" to pick one{pooling}. {HOW}',
            offer.place,
        )
    return apart


def _repeats(rows: Sequence[Row], apart: Sequence[int], more: Sequence[int]) -> int:
    seen = Counter(
        (row.years, row.age and row.age.age, *(row.labels[index] for index in (*apart, *more))) for row in rows
    )
    return len(rows) - len(seen)
