"""Find a stock, SAM's configuration and the model's own tables among the user's files."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import NamedTuple

from xlfish.book.layout import Table
from xlfish.cells import Grid
from xlfish.formats.records import find_header, read_records
from xlfish.formats.tables import File, is_binary
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.importing.assignments import Assignment, settings_in
from xlfish.kit.importing.choices import Reading
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.workspace import Workspace
from xlfish.report import XlfishError, listing
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs import extent
from xlfish.sheets.statespace.inputs.configuration import (
    Configuration,
    choose_configuration,
    is_configuration,
    take_size,
)
from xlfish.sheets.statespace.inputs.from_stam import WEIGHT, from_stam, is_stam, leave_unweighted
from xlfish.sheets.statespace.layout import ADVICE, STOCK
from xlfish.sheets.stock.carrying import twin
from xlfish.sheets.stock.importing.files import Gathered, gather_stock

LISTS = (layout.FLEETS, *layout.OPEN)  # each is a CSV file with all of its headings


class Found(NamedTuple):
    data: Data
    configuration: Configuration | None


def find(sources: Sources, draft: Draft, assignments: Sequence[Assignment]) -> Found:
    configurations = [file for file in sources.files if is_configuration(file)]
    lists = {file: table for file in sources.files if (table := _list_in(sources, file))}
    of_stam = [file for file in sources.files if _take_stam_settings(sources, file)]
    apart = {**dict.fromkeys(of_stam), **dict.fromkeys(configurations, layout.LABELS), **lists}
    data, workbooks, declared = _gather(sources, draft, apart)
    configuration = choose_configuration(configurations, sources)
    for file, table in lists.items():
        _take_list(sources, file, table, data)
    _take_workbooks(workbooks, sources, draft, data, assignments)
    if not data[STOCK.catch]:
        raise sources.lacking("the catch at age")
    if configuration:
        take_size(configuration.keys, draft)
        seen = [
            key[0]
            for table in (STOCK.survey, STOCK.biomass_index)
            for key, row in data[table].items()
            if any(row.values())
        ]
        listed = [name for (name,) in data[layout.SURVEYS] if name in seen and (workbooks or name in declared)]
        configuration = configuration._replace(surveys=[*map(str, dict.fromkeys([*listed, *seen]))])
    extent.take_ages(
        declared, data, draft, bool(configuration and "minAge" in configuration.keys.values), sources.report
    )
    if all(one.name != STOCK.years.name for one in (*sources.settings, *assignments)):
        extent.take_years(declared, data, draft, bool(configuration), sources.report)
    for name in (name for name, one in declared.items() if not one.ages):
        if not (row := data[layout.SURVEYS][(name,)]).get("measures"):
            row["measures"] = "ssb"
            if not (configuration and configuration.keys.whole("keyBiomassTreat")):
                sources.report.warn(f"{name} is taken to measure ssb, as in SAM. If not, change {layout.SURVEYS.name}.")
    if draft[STOCK.plus_group] == [None]:
        draft[STOCK.plus_group] = ["yes"]
        if all(one.name != STOCK.plus_group.name for one in (*sources.settings, *assignments)):
            sources.report.warn(
                f"The oldest age is taken as a plus group, as in SAM. If not, set {STOCK.plus_group.name} to no."
            )
    return Found(data, configuration)


def _gather(sources: Sources, draft: Draft, apart: Mapping[File, Table | None]) -> Gathered:
    """A list of surveys that was made for STAM has their weights too."""
    names = copy(STOCK)
    names.surveys = layout.SURVEYS._replace(fields=(*layout.SURVEYS.fields, WEIGHT))
    found, workbooks, declared = gather_stock(sources, names, (ADVICE.options,), draft, apart, keeps_younger=True)
    data: Data = {table: {} for table in layout.TABLES} | {layout.SURVEYS: found.pop(names.surveys)} | found
    leave_unweighted(data, sources.report)
    if weighted := [name for (name,), row in data[layout.SURVEYS].items() if row.pop("weight", None) not in (None, 1)]:
        sources.report.note(f"The weight of survey {listing(weighted)} is not used: this model estimates variances.")
    kept = {name: one for name, one in declared.items() if not name or (name,) in data[layout.SURVEYS]}
    return Gathered(data, workbooks, kept)


def _only_grid(sources: Sources, file: File, *words: str) -> Grid | None:
    """Of a text file that has one of these words near its top."""
    start = file.data[:4096].replace(b"\0", b"").replace(b" ", b"_").lower()
    if file.picks or not any(word.encode() in start for word in words) or is_binary(file.data):
        return None
    return next(iter(sources.grids(file)), None)


def _list_in(sources: Sources, file: File) -> Table | None:
    grid = _only_grid(sources, file, *(table.fields[0].heading for table in LISTS))
    return next((table for table in LISTS if grid and find_header(grid, table.headings) is not None), None)


def _take_list(sources: Sources, file: File, table: Table, data: Data) -> None:
    if (choice := sources.choice_at(file.label)) and not choice.taken_for:
        sources.tell(Reading(file.label, why="You chose to pass it over."))
        return
    grid = sources.grids(file)[0]
    records = read_records(
        grid, table.keys, table.fields, sources.report, header=find_header(grid, table.headings) or 0
    )
    sources.report.raise_problems()
    if data[table].keys() & records.values.keys():
        raise XlfishError(f"Another file has the same rows of {table.name}. Keep one.", file.label)
    data[table] |= {key: dict(row) for key, row in records.values.items()}
    sources.tell(Reading(file.label, "", table.name, why="By its headings."))


def _take_stam_settings(sources: Sources, file: File) -> bool:
    """A folder that was made for STAM says what the plus group and the ages for mean F are, among much else."""
    grid = _only_grid(sources, file, "stam_")
    if not (grid and (given := settings_in(grid))):
        return False
    ours = {name.name for name in (*layout.INPUTS, layout.SURVEY_TIME)}
    named = [one._replace(name=twin(one.name, STOCK)) if one.name.startswith("stam_") else one for one in given]
    sources.settings += [one for one in named if one.name in ours]
    if others := [old.name for old, new in zip(given, named, strict=True) if new.name not in ours]:
        sources.report.warn(f"Not settings of this method, so passed over: {listing(others)}.", grid.source)
    return True


def _take_workbooks(
    workbooks: dict[str, Workspace], sources: Sources, draft: Draft, data: Data, assignments: Sequence[Assignment]
) -> None:
    """A STAM workbook gives all of the data, and a fitted market or survey workbook its results."""
    stams = [label for label, one in workbooks.items() if is_stam(one)]
    if stams and (len(workbooks) > 1 or any(data[table] for table in STOCK.data)):
        text = "A STAM workbook brings all of its data, so it can be joined only by a configuration of SAM."
        raise XlfishError(f"{text} Leave out either it or the other data.", stams[0])
    if stams:
        carried, more = from_stam(workbooks[stams[0]], draft)
        data |= {table: rows for table, rows in carried.items() if rows}
        sources.settings[:0] = more
        sources.tell(Reading(stams[0], why="It is a STAM workbook, whose data and shared settings are taken."))
    elif workbooks:
        from xlfish.sheets.assessment.inputs.importing import into_stock

        into_stock(STOCK, workbooks, draft, data, [*sources.settings, *assignments], sources.report)
