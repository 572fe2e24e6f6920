"""Make a survey workbook: the example, from files, or from another workbook (rebuild)."""

from collections.abc import Sequence

from xlfish.formats import datras
from xlfish.formats.tables import list_files, read_grids
from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.assignments import Assignment, set_tables, set_values
from xlfish.kit.importing.gathering import gather_from, imported_from
from xlfish.kit.importing.rebuilding import OWN_DATA, carried, rebuilt
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.long_tables import read_long
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.report import Progress, Report, XlfishError, listing
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.example import example
from xlfish.sheets.survey.inputs.importing import NEEDED, Found, import_datras
from xlfish.sheets.survey.inputs.reading import asked_ages
from xlfish.sheets.survey.pages import build


def create(sources: Sources, assignments: Sequence[Assignment], report: Report, progress: Progress) -> bytes:
    paths = sources.paths
    draft, found = Draft(layout.NAMES), Found(report)
    exchange = datras.exchange_files(paths)
    from_files = gather_from(read_grids(paths, report, but=exchange), "survey", found.take, report)
    for path, is_named in list_files(paths).items():
        if path.suffix.lower() == ".zip" and not is_named and path not in exchange:
            report.warn("No DATRAS records were found in this zip, and it was passed over.", path.name)
    if not paths:
        found.tables = example(draft)
    # What the active workbook chooses is only for DATRAS files, and gives way to a settings file.
    lent = [one for one in assignments if one.is_lent]
    assignments = [*(lent if exchange else ()), *from_files, *(one for one in assignments if not one.is_lent)]
    set_values(draft, assignments, layout.NAMES, report)
    for table in layout.LONG:
        draft.set_table(table, [], {})
    set_tables(draft, assignments, layout.NAMES, report)
    ages = asked_ages(Reader(draft, report))
    if exchange:
        import_datras(exchange, draft, found, report, progress)
    if absent := [
        f"{what} ({', '.join(layout.REQUIRED[one])})" for one, what in NEEDED.items() if one not in found.tables
    ]:
        raise XlfishError(
            f"No DATRAS records were found in {listing(paths)}, nor a table with these headings: {'; '.join(absent)}."
        )
    if paths and draft[layout.SOURCE] == [None]:
        draft[layout.SOURCE] = imported_from([*(path.name for path in exchange), *found.sources.values()])
    return build(draft, found.tables, ages, report, progress)


def rebuild(workspace: Workspace) -> Outcome:
    draft, reader = carried(workspace, layout.NAMES, layout.INPUTS, layout.SOURCE), workspace.reader
    tables, is_kept = {}, reader.is_yes(layout.KEEP_DATA)
    if is_kept:
        tables = {table: read_long(workspace, table, layout.REQUIRED[table]).values for table in layout.LONG}
        if workspace.has(layout.IMPORTED):
            draft[layout.IMPORTED] = reader.cells(layout.IMPORTED)
    else:
        draft[layout.KEEP_DATA], draft[layout.SOURCE] = ["yes"], [OWN_DATA]
    return rebuilt(build(draft, tables, asked_ages(reader), workspace.report, workspace.progress), is_kept)
