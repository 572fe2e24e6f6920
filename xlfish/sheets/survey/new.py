"""Make a survey workbook: the example, from files, or from another workbook (rebuild)."""

from collections.abc import Sequence

from xlfish.book.layout import Table
from xlfish.formats.columns import Arrays
from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.assignments import Assignment, set_tables, set_values
from xlfish.kit.importing.rebuilding import OWN_DATA, carried, rebuilt
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.long_tables import read_long
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.report import Progress, Report, no_progress
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.example import example
from xlfish.sheets.survey.inputs.importing import Imported, find, import_tables
from xlfish.sheets.survey.inputs.reading import asked_ages, imported_as
from xlfish.sheets.survey.pages import build


def create(sources: Sources, assignments: Sequence[Assignment], report: Report, progress: Progress) -> bytes:
    draft, tables = Draft(layout.NAMES), dict[Table, Arrays]()
    if sources.paths:
        tables, imported = gather(sources, assignments, progress)
        draft[layout.SOURCE], draft[layout.IMPORTED] = sources.origin, imported
    elif _settings(assignments, report)[layout.KEEP_DATA] == ["yes"]:
        tables = example(draft)
    else:
        draft[layout.SOURCE] = [OWN_DATA]
        assignments = [one for one in assignments if one.name != layout.KEEP_DATA.name]
    assignments = [*sources.settings, *assignments]
    set_values(draft, assignments, layout.NAMES, report)
    for table in layout.LONG:
        draft.set_table(table, [], {})
    set_tables(draft, assignments, layout.NAMES, report)
    return build(draft, tables, asked_ages(Reader(draft, report)), report, progress)


def gather(sources: Sources, assignments: Sequence[Assignment], progress: Progress = no_progress) -> Imported:
    """Find and read the tables, of the species and the quarter that are set."""
    records, offers = find(sources)
    reader = Reader(_settings([*sources.settings, *assignments], sources.report), sources.report)
    asked_ages(reader)  # before the wait for the files
    return import_tables(sources, records, offers, reader.text(layout.SPECIES), reader.whole(layout.QUARTER), progress)


def _settings(assignments: Sequence[Assignment], report: Report) -> Draft:
    set_values(draft := Draft(layout.NAMES), assignments, layout.NAMES, report)
    return draft


def rebuild(workspace: Workspace) -> Outcome:
    draft, reader = carried(workspace, layout.NAMES, layout.INPUTS, layout.SOURCE), workspace.reader
    tables, is_kept = {}, reader.is_yes(layout.KEEP_DATA)
    if is_kept:
        tables = {table: read_long(workspace, table, layout.REQUIRED[table]).values for table in layout.LONG}
        if workspace.has(layout.IMPORTED):
            draft[layout.IMPORTED] = imported_as(reader)
    else:
        draft[layout.KEEP_DATA], draft[layout.SOURCE] = ["yes"], [OWN_DATA]
    return rebuilt(build(draft, tables, asked_ages(reader), workspace.report, workspace.progress), is_kept)
