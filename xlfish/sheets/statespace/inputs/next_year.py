"""Add a year to a state-space workbook."""

from xlfish.kit.importing.next_year import Gather, NextYear, has_values
from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.running.new_year import Awaited
from xlfish.sheets.fitted import next_year
from xlfish.sheets.statespace import layout


def add_year(adding: NextYear, gather: Gather | None) -> None:
    files = (lambda settings: gather(settings)[1].data) if gather else None
    next_year.add_year(adding, layout.STOCK, layout.ADVICE, layout.INPUTS, files)
    reader = adding.workspace.reader
    if has_values(contents_of(reader, layout.SCALING).get((adding.year - 1,), {})):
        advice = "Last year's catch has a multiplier. Label this year's too, or leave it."
        adding.wait_for(Awaited(layout.SCALING, (adding.year,), advice=advice))
    if any(adding.year - 1 in key or adding.year in key for key in contents_of(reader, layout.WEIGHTS)):
        adding.flag(layout.WEIGHTS, "The last observations have weights, and the new year's have none. Add them.")
