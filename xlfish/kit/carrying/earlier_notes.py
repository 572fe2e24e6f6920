"""The messages on an Import sheet, which are outside any name."""

from collections.abc import Iterator

from xlfish.book.xlsx.editing import Editable
from xlfish.cells import Area, as_text
from xlfish.kit.building.account import Row
from xlfish.kit.building.import_page import SHEET
from xlfish.kit.carrying.sorting import Spot, is_header

LEVELS, HEADINGS = ("note", "warning", "problem"), ("level", "place", "message")


def _rows(book: Editable, sheet: str) -> Iterator[list[Spot]]:
    """Each message's cells, in the order of HEADINGS."""
    page, columns = book.sheet(sheet), dict[str, int]()
    for row in page.row_numbers if page.first_value == SHEET else ():
        if len(columns) == len(HEADINGS) and as_text(page.value(row, columns["level"])).lower() in LEVELS:
            yield [(row, columns[heading]) for heading in HEADINGS]
        for column in page.raw(row):
            word = as_text(page.value(row, column)).lower()
            if word in HEADINGS and is_header(book.look(Area(sheet, row, column))):
                columns[word] = column


def noted_cells(book: Editable, sheet: str) -> set[Spot]:
    return {spot for row in _rows(book, sheet) for spot in row}


def earlier_notes(book: Editable) -> list[Row]:
    found = [
        [as_text(book.sheet(sheet).value(*spot)) for spot in row]
        for sheet in book.worksheets
        for row in _rows(book, sheet)
    ]
    return list(dict.fromkeys((level.lower(), place, text) for level, place, text in found))
