"""The messages on an Import sheet, which are outside any name."""

from collections.abc import Iterator

from xlfish.cells import as_text
from xlfish.kit.building.account import Row
from xlfish.kit.carrying.owners import Side, Spot, is_header

LEVELS = ("note", "warning", "problem")
_HEADINGS = {"level": 0, "kind": 0, "place": 1, "where": 1, "message": 2}


def _rows(side: Side, sheet: str) -> Iterator[list[Spot]]:
    """Each message's cells, in the order level, place and text."""
    cells, page = side.cells_on(sheet), side.book.sheet(sheet)
    headers: dict[int, dict[int, Spot]] = {}
    for spot in cells.loose:
        if (at := _HEADINGS.get(as_text(page.value(*spot)).lower())) is not None and is_header(cells.look(spot)):
            headers.setdefault(spot[0], {})[at] = spot
    for header, found in headers.items():
        for row in (row for row in page.row_numbers if row > header and len(found) == 3):
            if as_text(page.value(row, found[0][1])).lower() in LEVELS:
                yield [(row, found[at][1]) for at in range(3)]


def noted_cells(side: Side, sheet: str) -> set[Spot]:
    return {spot for row in _rows(side, sheet) for spot in row}


def earlier_notes(side: Side) -> list[Row]:
    sheets = [side.book.sheet(sheet) for sheet in side.sheets if sheet not in side.machinery]
    found = [[as_text(page.value(*spot)) for spot in row] for page in sheets for row in _rows(side, page.name)]
    return list(dict.fromkeys((level.lower(), place, text) for level, place, text in found))
