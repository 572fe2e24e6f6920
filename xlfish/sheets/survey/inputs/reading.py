"""Read and check all that a survey index needs."""

import re
from typing import NamedTuple

import numpy as np

from xlfish.book.layout import Table, Value, flattened
from xlfish.cells import as_text
from xlfish.formats.columns import Columns
from xlfish.formats.datras import species
from xlfish.kit.importing.lists.splitting import warn_of_pooling
from xlfish.kit.running.fixed_tables import check_size_setting, inclusive, needs_rebuild
from xlfish.kit.running.long_tables import read_long
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Workspace
from xlfish.methods import Floats, Integers, survey
from xlfish.methods.survey.data.settings import MOST_AGES
from xlfish.methods.survey.indexing.grid import check_grid
from xlfish.report import Report, XlfishError, count
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.inputs import lists

TABLES = {
    "hauls": layout.ALL_HAULS,
    "lengths": layout.LENGTHS,
    "fish": layout.FISH,
    "grid": layout.GRID,
    "catches": layout.CATCHES,
}
NO_AGES = (
    "No fish of the kept hauls has an age, so the catch cannot be split by age. Add aged fish; or, for all ages "
    f"together, set {layout.INDEX_OF.name} to numbers or biomass and press Rebuild."
)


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
    trims_grid: bool

    @property
    def ages(self) -> list[int] | list[str]:
        """As the tables have them."""
        return self.settings.every_age.tolist() if self.settings.by_age else [layout.ALL_AGES]

    def place(self, table: str, row: int, column: str) -> str:
        return self.tables[table].place(row, column)


def read(workspace: Workspace) -> Inputs:
    reader, report, found = workspace.reader, workspace.report, {}
    by_age = has_ages(reader)
    for done, table in enumerate(filter(workspace.has, layout.LONG)):
        workspace.progress("Reading the workbook", done, len(layout.LONG))
        found[table] = read_table(workspace, table)
    for kind in (kind for kind in (*lists.KINDS, lists.CATCHES) if kind.table in found):
        warn_of_pooling(found[kind.table], kind, report)
    workspace.progress("Reading the workbook", len(layout.LONG), len(layout.LONG))
    ages = reader.span(layout.BUILT_AGES)
    if ages is None:
        raise XlfishError("The workbook's record of its own size is damaged. Rebuild it.")
    if reader.text(layout.INDEX_OF) and by_age != (reader.text(layout.INDEX_OF) == "ages"):
        needs_rebuild(reader, layout.INDEX_OF, "an index by age" if by_age else "an index without ages")
    elif by_age:
        check_size_setting(reader, layout.AGES, inclusive(*ages))
    _check_imported(reader)
    width, height = (reader.number(value) or 0 for value in layout.CELL)
    other = _other_index(found[layout.OTHER], by_age, report)
    tables = {name: found[one] for name, one in TABLES.items() if one in found}
    return Inputs(_settings(reader, ages), (width, height), tables, other, reader.is_yes(layout.TRIM_GRID))


def has_ages(reader: Reader) -> bool:
    """As the workbook was built."""
    return not reader.is_yes(layout.BUILT_WITHOUT_AGES)


def read_table(workspace: Workspace, table: Table) -> Columns:
    """The other index may have all for its age, which is read as blank."""
    if table is not layout.OTHER or has_ages(workspace.reader):
        return read_long(workspace, table, layout.REQUIRED[table])
    found = read_long(workspace, layout.OTHER_WITHOUT_AGES, layout.REQUIRED[table])
    ages = np.strings.lower(found.values["age"]).tolist()
    for row in [row for row, age in enumerate(ages) if age not in ("", layout.ALL_AGES) and not age.isdigit()][:1]:
        workspace.report.problem(f"The age must be {layout.ALL_AGES} or blank. Correct it.", found.place(row, "age"))
    found.values["age"] = np.array([float(age) if age.isdecimal() else np.nan for age in ages])
    return found


def selected(inputs: Inputs, report: Report) -> tuple[survey.Catches, survey.Grid]:
    """The usable hauls, and the grid to sum over."""
    hauls, lengths, fish, grid = (inputs.tables[name].values for name in ("hauls", "lengths", "fish", "grid"))
    recorded = inputs.tables.get("catches")
    if inputs.settings.by_age and recorded and not len(inputs.tables["lengths"]):
        raise XlfishError(NO_AGES, inputs.tables["fish"].grid.place(0, 0))
    catches = survey.select(
        survey.Hauls.from_columns(hauls),
        survey.Lengths.from_columns(lengths),
        survey.Fish.from_columns(fish | {"plus": fish["plus"] == "yes"}),
        inputs.settings,
        report,
        inputs.place,
        survey.Recorded.from_columns(recorded.values) if recorded else None,
    )
    if inputs.settings.by_age and np.isnan(catches.sampled.age).all():
        raise XlfishError(NO_AGES, inputs.tables["fish"].grid.place(0, 0))
    if not len(inputs.tables["grid"]):
        points = survey.grid_from_hauls(catches.hauls, inputs.cell)
        report.note(f"The grid was made from the hauls: {count(len(points), 'point')} of equal area.")
        return catches, points
    points = survey.Grid.from_columns(grid)
    check_grid(points, inputs.settings.uses("depth") and not np.isnan(catches.hauls.depth).all(), inputs.place)
    return catches, points


def asked_ages(reader: Reader) -> range:
    """An index without ages has one column, under age 0."""
    if reader.text(layout.INDEX_OF) in ("numbers", "biomass"):
        return range(1)
    span = reader.span(layout.AGES)
    reader.report.raise_problems()
    assert span is not None
    if len(ages := inclusive(*span)) > MOST_AGES:
        raise XlfishError(f"That is {len(ages)} ages; the limit is {MOST_AGES}.", reader.place(layout.AGES))
    return ages


def _settings(reader: Reader, ages: tuple[int, int]) -> survey.Settings:
    def codes(value: Value) -> tuple[str, ...]:
        return tuple(re.findall(r"[^\s,;]+", reader.text(value)))

    for value in filter(reader.source.has, flattened(layout.SETTINGS)):
        reader.cells(value)
    (a, b), low, high = (
        map(reader.number, layout.WEIGHT_LENGTH),
        reader.number(layout.FROM_MM),
        reader.number(layout.BELOW_MM),
    )
    if (a is None) != (b is None):
        blank = layout.WEIGHT_LENGTH[b is None]
        reader.report.problem(f"{blank.name} is empty. Enter both a and b, or neither.", reader.place(blank))
    if high and low and high <= low:
        text = f"{layout.BELOW_MM.name} must be above {layout.FROM_MM.name}. Correct one of them."
        reader.report.problem(text, reader.place(layout.BELOW_MM))
    if (low or high) and reader.text(layout.INDEX_OF) == "ages":
        text = f"A range of lengths is for an index without ages. Set {layout.INDEX_OF.name} to numbers or biomass"
        place = reader.place(layout.FROM_MM if low else layout.BELOW_MM)
        reader.report.problem(f"{text} and press Rebuild, or clear the range.", place)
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
        index_of=reader.text(layout.INDEX_OF),
        from_mm=low or 0,
        below_mm=high,
        weight_length=(a, b) if a and b else None,
        catch_from=reader.text(layout.CATCH_FROM),
        not_given=reader.text(layout.NOT_GIVEN),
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


def _other_index(table: Columns, by_age: bool, report: Report) -> OtherIndex:
    found: dict[tuple[int, int], int] = {}
    if not by_age and (aged := ~np.isnan(table.values["age"])).any():
        text = "This index has no ages, so the other index's rows with an age are not compared with it."
        report.warn(text, table.place(int(aged.argmax()), "age"))
    for row, (year, age) in enumerate(zip(table.values["year"], table.values["age"], strict=True)):
        if not by_age:
            if not np.isnan(age):
                continue
            age = 0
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
            text = (
                f"A stock model or a tuning file needs to know when the survey is. Enter {layout.SEASON.name}; "
                f"or enter {layout.QUARTER.name} and press Fit."
            )
            raise XlfishError(text, reader.place(layout.SEASON))
        return (quarter - 1) / 4, quarter / 4
    if float(start) > float(end):
        raise XlfishError("The season ends before it starts. Swap them.", reader.place(layout.SEASON))
    return float(start), float(end)
