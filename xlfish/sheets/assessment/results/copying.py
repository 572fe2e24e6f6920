"""Copying a link's values into the table that takes them."""

import math

from xlfish.cells import Cell
from xlfish.formats.records import read_records
from xlfish.formats.year_tables import read_yearly
from xlfish.kinds import AGE_KEY, YEAR_KEY, Field
from xlfish.kit.running.workspace import Workspace
from xlfish.report import Report, XlfishError, count, listing
from xlfish.sheets.assessment import layout
from xlfish.sheets.assessment.inputs.links import Link, Values
from xlfish.sheets.forecast import layout as forecast
from xlfish.sheets.stock.layout import SURVEY_KEY, StockNames


def write_link(workspace: Workspace, link: Link, values: Values, stock: StockNames) -> None:
    """Queue the values that differ. Cells that the link has no value for stay as they were typed."""
    table, grid, report = link.target, workspace.grid(link.target), workspace.report
    if table == forecast.DATA:
        year = read_yearly(grid, Report(), workspace.reader.text(forecast.YEAR), 0).year
        columns = [Field(str(heading)) for heading in {heading for _, heading in values}]
        records = read_records(grid, [YEAR_KEY._replace(heading=year)], columns, report)
    else:
        records = read_records(grid, table.keys, table.fields, Report(), table.by_age)  # a wrong value may be replaced
    report.raise_problems()
    placed = {(key, h): value for (key, h), value in values.items() if key in records.rows and h in records.columns}
    is_by_year = table.keys[-1:] not in ((AGE_KEY,), (SURVEY_KEY,))
    last = max((int(key[-1]) for key in records.rows if is_by_year), default=0)
    if late := sorted({key[-1] for key, _ in values if is_by_year and int(key[-1]) > last}):
        raise XlfishError(
            f"{link.source.name} has {listing(late)}, for which {table.name} has no row. Add the year there, or on "
            "its Settings, and Rebuild.",
            grid.source,
        )
    if not placed:
        text = (
            f"No row of {table.name} fits the link {link.name}. Check {layout.SURVEY_NAME.name}, the years "
            "and the ages."
        )
        raise XlfishError(text, grid.source)
    if left := len(values) - len(placed):
        report.note(
            f"The link {link.name} has {count(left, 'value')} for years or ages that {table.name} lacks.", grid.source
        )
    changes: dict[tuple[int, int], Cell] = {
        (records.rows[key], records.columns[heading]): value
        for (key, heading), value in placed.items()
        if not math.isclose(float(records.values[key][heading] or 0), value, rel_tol=1e-9)
        or records.values[key][heading] is None
    }
    if replaced := [at for at in changes if grid.rows[at[0]][at[1]] is not None]:
        text = (
            f"The link {link.name} replaced {count(len(replaced), 'value')} of {table.name}. To keep your own, "
            "choose typed."
        )
        report.note(text, grid.place(*replaced[0]))
    headings = ["index"] if table == stock.biomass_index else records.ages
    others = [(key, heading) for key, heading, _ in records.filled(headings) if (key, heading) not in placed]
    if table in (stock.survey, stock.biomass_index):  # all that survey is the link's, so none of it must linger
        (name,) = {key[0] for key, _ in placed}
        changes |= {(records.rows[key], records.columns[age]): None for key, age in others if key[0] == name}
    elif others and table != stock.catch_weight:  # which two links share
        text = f"{count(len(others), 'value')} of {table.name} did not come from the link {link.name} in this run."
        report.note(text, records.place(*others[0]))
    workspace.change(table, changes)
