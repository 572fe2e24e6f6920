"""Add a year to a survey workbook: its hauls, and their lengths and fish."""

from xlfish.cells import as_text
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.importing.next_year import Gather, NextYear
from xlfish.report import XlfishError
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.inputs.reading import imported_as


def add_year(adding: NextYear, gather: Gather | None) -> None:
    workspace, tables = adding.workspace, None
    if gather:
        chosen = filter(workspace.has, (layout.SPECIES, layout.QUARTER, layout.INDEX_OF))
        tables, imported, called_for = gather(
            [Assignment(one.name, text, "Add a year") for one in chosen if (text := as_text(workspace.cell(one)))]
        )
        if layout.INDEX_OF in called_for:
            raise XlfishError("No fish in these files has an age, and the index is by age. Add the aged fish.")
        ours = imported_as(workspace.reader) if workspace.has(layout.IMPORTED) else imported
        for was, now in zip(map(as_text, ours), map(as_text, imported), strict=True):
            if was and now and was.casefold() != now.casefold():
                raise XlfishError(f"These files are of another species or quarter ({now}) than the workbook ({was}).")
    by_year = [table for table in layout.LONG if {"haul", "year"} & {*table.headings} and workspace.has(table)]
    adding.take_lists(by_year, tables)
    adding.clear_yearly(layout.INPUTS)
