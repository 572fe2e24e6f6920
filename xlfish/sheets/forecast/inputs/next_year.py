"""Add a year to a forecast: the outcome of the year that was forecast, and the next one's predictors."""

from xlfish.cells import Cell, as_text
from xlfish.formats.records import Heading, heading_of
from xlfish.formats.year_tables import named_column, read_yearly
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.importing.next_year import Gather, NextYear, NothingNew
from xlfish.kit.running.new_year import Awaited
from xlfish.kit.running.workspace import Contents
from xlfish.report import XlfishError, listing
from xlfish.sheets.forecast import layout
from xlfish.sheets.forecast.inputs.reading import require_data


def add_year(adding: NextYear, gather: Gather | None) -> None:
    workspace, reader = adding.workspace, adding.workspace.reader
    table = read_yearly(require_data(workspace.grid(layout.DATA)), workspace.report, reader.text(layout.YEAR), 0)
    if not (asked := reader.text(layout.RESPONSE)):
        raise XlfishError(f"Set {layout.RESPONSE.name} first.", reader.place(layout.RESPONSE))
    response = named_column(asked, [*table.columns, *table.unreadable], layout.RESPONSE.name)
    names = [str(name) for name in table.records.columns]
    old: Contents = {(year,): {name: table.cell(name, year) for name in names} for year in table.years.tolist()}
    issued = workspace.cell(layout.TARGET) if workspace.has(layout.TARGET) else None
    forecast = int(issued) if isinstance(issued, float) else _last_known(old, response) + 1
    rows = {key: dict(row) for key, row in old.items()}
    if gather:
        settings = [Assignment(layout.RESPONSE.name, response, "Add a year")]
        _take(adding, rows, gather(settings).draft.rows[layout.DATA.name], table.year)
        if rows == old:
            raise NothingNew("These files have nothing that the workbook lacks.")
        known: Contents = {
            key: {name: cell for name, cell in row.items() if cell is not None} for key, row in old.items()
        }
        adding.note_revisions(layout.DATA, known, rows)
    adding.year = max(forecast, _last_known(rows, response)) + 1
    for year in (forecast, adding.year):
        rows.setdefault((year,), {table.year: float(year)})
    workspace.amended[layout.DATA.name] = [[*names], *([rows[key].get(name) for name in names] for key in sorted(rows))]
    advice = "The outcome of the year that was forecast. Without it, that year is forecast again."
    adding.wait_for(Awaited(layout.DATA, (forecast,), advice=advice, columns=(heading_of(response),)))
    for name in (name for name in names if name not in (table.year, response)):
        if rows.get((adding.year - 1,), {}).get(name) is not None:
            adding.wait_for(Awaited(layout.DATA, (adding.year,), columns=(heading_of(name),)))
    adding.clear_yearly(layout.INPUTS)


def _last_known(rows: Contents, response: str) -> int:
    return max((int(year) for (year,), row in rows.items() if row.get(response) is not None), default=0)


def _take(adding: NextYear, rows: Contents, given: list[list[Cell]], year: str) -> None:
    """A blank in the files leaves what the workbook has."""
    ours = {heading_of(name): name for name in next(iter(rows.values()))}
    headings: list[Heading | None] = [ours.get(heading_of(cell)) for cell in given[0]]
    at = headings.index(year) if year in headings else 0
    if unknown := [as_text(cell) for number, cell in enumerate(given[0]) if not headings[number] and number != at]:
        adding.workspace.report.warn(f"{layout.DATA.name} has no column {listing(unknown)}, which is left out.")
    for cells in given[1:]:
        row = rows.setdefault((int(float(as_text(cells[at]))),), {year: cells[at]})
        row |= {name: cell for name, cell in zip(headings, cells, strict=True) if name and cell is not None}
