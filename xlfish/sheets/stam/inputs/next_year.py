"""Add a year to a STAM workbook."""

from xlfish.kit.importing.next_year import Gather, NextYear
from xlfish.sheets.fitted import next_year
from xlfish.sheets.stam import layout


def add_year(adding: NextYear, gather: Gather | None) -> None:
    files = (lambda settings: gather(settings)[1]) if gather else None
    next_year.add_year(adding, layout.STOCK, layout.ADVICE, layout.INPUTS, files)
