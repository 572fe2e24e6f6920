"""Read and check all that a survey index needs."""

import re
from typing import NamedTuple

import numpy as np

from xlfish.book.layout import Value, flattened
from xlfish.cells import as_text
from xlfish.formats.columns import Columns
from xlfish.formats.datras import species
from xlfish.kit.importing.lists.splitting import warn_of_pooling
from xlfish.kit.running.fixed_tables import check_size_setting, inclusive
from xlfish.kit.running.long_tables import read_long
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Workspace
from xlfish.methods import Floats, Integers, survey
from xlfish.methods.survey.data.settings import MOST_AGES
from xlfish.methods.survey.indexing.grid import check_grid
from xlfish.report import Report, XlfishError, count
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.inputs import lists

TABLES = {"hauls": layout.ALL_HAULS, "lengths": layout.LENGTHS, "fish": layout.FISH, "grid": layout.GRID}


class OtherIndex(NamedTuple):
    years: Integers
    ages: Integers
    values: Floats  # years by ages
    places: dict[tuple[int, int], str]  # by year and age


class Inputs(NamedTuple):
    settings: survey.Settings
    cell: tuple[float, float]
    tables: dict[str, Columns]  # by the names that the science has for them
    other: OtherIndex

    def place(self, table: str, row: int, column: str) -> str:
        return self.tables[table].place(row, column)


def read(workspace: Workspace) -> Inputs:
    reader, report, found = workspace.reader, workspace.report, {}
    for done, table in enumerate(layout.LONG):
        workspace.progress("Reading the workbook", done, len(layout.LONG))
        found[table] = read_long(workspace, table, layout.REQUIRED[table])
    for kind in lists.KINDS:
        warn_of_pooling(found[kind.table], kind, report)
    workspace.progress("Reading the workbook", len(layout.LONG), len(layout.LONG))
    ages = reader.span(layout.BUILT_AGES)
    if ages is None:
        raise XlfishError("The workbook's record of its own size is damaged. Rebuild it.")
    check_size_setting(reader, layout.AGES, inclusive(*ages))
    _check_imported(reader)
    width, height = (reader.number(value) or 0 for value in layout.CELL)
    other = _other_index(found[layout.OTHER], report)
    return Inputs(_settings(reader, ages), (width, height), {name: found[one] for name, one in TABLES.items()}, other)


def selected(inputs: Inputs, report: Report) -> tuple[survey.Catches, survey.Grid]:
    """The usable hauls, and the grid to sum over."""
    hauls, lengths, fish, grid = (table.values for table in inputs.tables.values())
    catches = survey.select(
        survey.Hauls.from_columns(hauls),
        survey.Lengths.from_columns(lengths),
        survey.Fish.from_columns(fish | {"plus": fish["plus"] == "yes"}),
        inputs.settings,
        report,
        inputs.place,
    )
    if np.isnan(catches.sampled.age).all():
        text = "No fish of the kept hauls has an age, so the catch cannot be split by age. Add aged fish."
        raise XlfishError(text, inputs.tables["fish"].grid.place(0, 0))
    if not len(inputs.tables["grid"]):
        points = survey.grid_from_hauls(catches.hauls, inputs.cell)
        report.note(f"The grid was made from the hauls: {count(len(points), 'point')} of equal area.")
        return catches, points
    points = survey.Grid.from_columns(grid)
    check_grid(points, inputs.settings.uses("depth") and not np.isnan(catches.hauls.depth).all(), inputs.place)
    return catches, points


def asked_ages(reader: Reader) -> range:
    span = reader.span(layout.AGES)
    reader.report.raise_problems()
    assert span is not None
    if len(ages := inclusive(*span)) > MOST_AGES:
        raise XlfishError(f"That is {len(ages)} ages; the limit is {MOST_AGES}.", reader.place(layout.AGES))
    return ages


def _settings(reader: Reader, ages: tuple[int, int]) -> survey.Settings:
    def codes(value: Value) -> tuple[str, ...]:
        return tuple(re.findall(r"[^\s,;]+", reader.text(value)))

    for value in flattened(layout.SETTINGS):
        reader.cells(value)
    reader.report.raise_problems()
    return survey.Settings(
        ages=ages,
        plus_group=reader.is_yes(layout.PLUS_GROUP),
        valid_hauls=codes(layout.VALID_HAULS),
        recording_codes=codes(layout.RECORDING_CODES),
        valid_lengths=codes(layout.VALID_LENGTHS),
        class_width_mm=reader.number(layout.CLASS_WIDTH) or 0,
        key=reader.text(layout.KEY),
        family=reader.text(layout.FAMILY),
        convention=reader.text(layout.CONVENTION),
        model=reader.text(layout.MODEL),
        without=frozenset(term for term, value in layout.TERMS.items() if not reader.is_yes(value)),
        cutoff=reader.number(layout.CUTOFF) or 0,
        reference_duration=reader.number(layout.DURATION) or 0,
        reference_hour=reader.number(layout.HOUR) or 0,
        reference_gear=reader.text(layout.GEAR) or None,
    )


def species_name(text: str) -> str:
    """One spelling for all the names and codes of a common species."""
    try:
        common = species.look_up(text.lower())
    except XlfishError:  # pasted data may be of any species
        return text
    return species.describe(common.aphia) if common else text


def imported_as(reader: Reader) -> list[str | None]:
    """The species and the quarter. Plain tables may have been picked by only one of the two."""
    row = reader.source.grid(layout.IMPORTED).rows[0]
    return [as_text(cell) or None for cell in (row[0], row[-1])]


def _check_imported(reader: Reader) -> None:
    """These two settings chose the data. Changed afterwards, they would put a wrong label on the index."""
    held = imported_as(reader)
    asked = species_name(reader.text(layout.SPECIES)), str(reader.whole(layout.QUARTER))
    what = " in ".join(f"{name} {one}" for name, one in zip(("species", "quarter"), held, strict=True) if one)
    for value, one, other in zip((layout.SPECIES, layout.QUARTER), held, asked, strict=True):
        if one is not None and one != other:
            reader.report.problem(
                f"{value.name} has been changed, but this workbook holds {what}. "
                "Import the files again, or change it back.",
                reader.place(value),
            )


def _other_index(table: Columns, report: Report) -> OtherIndex:
    found: dict[tuple[int, int], int] = {}
    for row, (year, age) in enumerate(zip(table.values["year"], table.values["age"], strict=True)):
        if np.isnan(year + age):
            place = table.place(row, "year" if np.isnan(year) else "age")
            if all(problem.place != place for problem in report.problems):
                report.problem("This row needs a year and an age. Fill them in, or clear the row.", place)
        elif (first := found.setdefault((int(year), int(age)), row)) != row:
            report.problem(
                f"A second row for year {year:.0f}, age {age:.0f} (the first is at {table.place(first, 'year')}). "
                "Remove the duplicate.",
                table.place(row, "year"),
            )
    years, ages = (np.unique([key[axis] for key in found]).astype(np.int64) for axis in (0, 1))
    index = np.full((len(years), len(ages)), np.nan)
    for (year, age), row in found.items():
        index[years == year, ages == age] = table.values["index"][row]
    return OtherIndex(years, ages, index, {key: table.place(row, "index") for key, row in found.items()})


def season(reader: Reader) -> tuple[float, float]:
    (start, end), quarter = reader.cells(layout.SEASON), reader.whole(layout.QUARTER)
    if start is None or end is None:
        if not quarter:
            text = "A tuning file must say when the survey is. Enter its season, or its quarter."
            raise XlfishError(text, reader.place(layout.SEASON))
        return (quarter - 1) / 4, quarter / 4
    if float(start) > float(end):
        raise XlfishError("The season ends before it starts. Swap them.", reader.place(layout.SEASON))
    return float(start), float(end)
