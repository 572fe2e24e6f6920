"""Make a survey workbook: the example, from files, or from another workbook (rebuild)."""

from collections.abc import Sequence

from xlfish.book.layout import Table, Value
from xlfish.cells import Cell
from xlfish.formats.columns import Arrays
from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.assignments import Assignment, set_tables, set_values
from xlfish.kit.importing.rebuilding import OWN_DATA, carried, rebuilt
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.report import Progress, Report, no_progress
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.example import example
from xlfish.sheets.survey.inputs.importing import Imported, find, import_tables
from xlfish.sheets.survey.inputs.reading import asked_ages, imported_as, read_table, species_name
from xlfish.sheets.survey.pages import build


def create(sources: Sources, assignments: Sequence[Assignment], report: Report, progress: Progress) -> bytes:
    draft, tables, called_for = Draft(layout.NAMES), dict[Table, Arrays](), dict[Value, list[Cell]]()
    if sources.paths:
        tables, imported, called_for = gather(sources, assignments, progress)
        draft[layout.SOURCE], draft[layout.IMPORTED] = sources.origin, imported
    elif _settings(assignments, report)[layout.KEEP_DATA] == ["yes"]:
        tables = example(draft)
    else:
        draft[layout.SOURCE] = [OWN_DATA]
        assignments = [one for one in assignments if one.name != layout.KEEP_DATA.name]
    assignments = [*sources.settings, *assignments]
    set_values(draft, assignments := _spelt_out(assignments), layout.NAMES, report)
    for value, cells in called_for.items():
        draft[value] = cells if draft[value] == list(value.default) else draft[value]
    if sources.paths and draft[layout.NAME] == [None]:
        draft[layout.NAME] = [_name(Reader(draft, report))]
    for table in layout.LONG:
        draft.set_table(table, [], {})
    set_tables(draft, assignments, layout.NAMES, report)
    return build(draft, tables, asked_ages(Reader(draft, report)), report, progress)


def gather(sources: Sources, assignments: Sequence[Assignment], progress: Progress = no_progress) -> Imported:
    """Find and read the tables, of the species and the quarter that are set."""
    records, offers = find(sources)
    reader = Reader(_settings([*sources.settings, *assignments], sources.report), sources.report)
    asked_ages(reader)  # before the wait for the files
    return import_tables(sources, records, offers, reader, progress)


def _settings(assignments: Sequence[Assignment], report: Report) -> Draft:
    set_values(draft := Draft(layout.NAMES), _spelt_out(assignments), layout.NAMES, report)
    return draft


def _spelt_out(assignments: Sequence[Assignment]) -> list[Assignment]:
    """All for the ages, or a range of lengths, asks for an index without ages: of numbers, unless another is set."""
    every = [one for one in assignments if one.name == layout.AGES.name and one.text.strip().lower() == layout.ALL_AGES]
    ranged = [
        one for one in assignments if one.name in (layout.FROM_MM.name, layout.BELOW_MM.name) and one.text.strip()
    ]
    implied = [one._replace(name=layout.INDEX_OF.name, text="numbers") for one in (*every, *ranged)]
    return [*implied[:1], *(one for one in assignments if one not in every)]


def _name(reader: Reader) -> str:
    species, quarter = reader.text(layout.SPECIES), reader.whole(layout.QUARTER)
    common = species_name(species).partition("(")[2].removesuffix(")")
    what = f"Survey of {common or f'species {species}'}" if species else "Survey index"
    return f"{what}, quarter {quarter}" if quarter else what


def rebuild(workspace: Workspace) -> Outcome:
    inputs = [name for name in layout.INPUTS if name not in layout.OPTIONAL or workspace.has(name)]
    draft, reader = carried(workspace, layout.NAMES, inputs, layout.SOURCE), workspace.reader
    tables, is_kept = {}, reader.is_yes(layout.KEEP_DATA)
    if is_kept:
        tables = {table: read_table(workspace, table).values for table in layout.LONG if table in inputs}
        if workspace.has(layout.IMPORTED):
            draft[layout.IMPORTED] = imported_as(reader)
    else:
        draft[layout.KEEP_DATA], draft[layout.SOURCE] = ["yes"], [OWN_DATA]
    return rebuilt(build(draft, tables, asked_ages(reader), workspace.report, workspace.progress), is_kept)
