"""Add a year to a market workbook: its samples and its landings."""

from xlfish.kit.importing.next_year import Gather, NextYear
from xlfish.sheets.market import layout


def add_year(adding: NextYear, gather: Gather | None) -> None:
    given = {table: listed.values for table, listed in gather([]).lists.items()} if gather else None
    adding.take_lists((layout.LANDINGS, layout.SAMPLES), given)
    adding.clear_yearly(layout.INPUTS)
    if adding.workspace.has(layout.PLANS) and any(any(row) for row in adding.workspace.grid(layout.PLANS).rows[1:]):
        adding.flag(layout.PLANS, "They are still for an earlier year's landings. Change their year, if need be.")
