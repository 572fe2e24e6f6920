"""Small invented data to import, and edits to the Import sheet."""

import xlsxwriter

from tests.support.workbooks import cells, type_in
from xlfish.formats.places import Place
from xlfish.kit.importing.choices import Reading

AGES = range(2, 6)


def weights(scale, years=range(2001, 2013)):
    """A block of mean weights, in g."""
    rows = [[year, *(round(100 * scale * age * (1 + (year * age % 7) / 50), 6) for age in AGES)] for year in years]
    return [["year", *AGES], *rows]


def write_sheets(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for down, row in enumerate(rows):
                sheet.write_row(down, 0, row)
    return path


def readings(path):
    """By sheet, or else by file."""
    rows = [Reading(*(cell or "" for cell in row)) for row in cells(path, "import_tables")[1:] if row[0]]
    return {Place.parse(row.place).sheet or Place.parse(row.place).file: row for row in rows}


def row_of(rows, text):
    """The first row whose first cell has this text; with none, the first empty row."""
    return next(at for at, row in enumerate(rows) if (text in (row[0] or "") if text else not row[0]))


def edit(path, text, name="import_tables", /, **changes):
    header, *_ = rows = cells(path, name)
    for heading, cell in changes.items():
        type_in(path, name, row_of(rows, text), header.index(heading), [[cell]])
