"""The sheet of an input table of many thousand rows."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlfish.book.builder import Page, cell_format
from xlfish.book.layout import Table
from xlfish.cells import MOST_ROWS, Cell
from xlfish.kinds import Field, Number
from xlfish.kit.running.long_tables import most_rows
from xlfish.report import XlfishError

HEADER_ROW = 4


def long_page(
    page: Page, table: Table, columns: Mapping[str, NDArray[Any]], about: str, widths: Sequence[float]
) -> None:
    """The table with these columns; any other is left blank. Whole columns are formatted, for rows added later."""
    height = max(map(len, columns.values()), default=0)
    if height > most_rows(table):
        raise XlfishError(f"{table.name} would have {height:,} rows, and its sheet has room for {most_rows(table):,}.")
    page.title(page.name, about)
    page.headings.place(table, HEADER_ROW, 1, table.headings)
    for at, (field, width) in enumerate(zip(table.fields, widths, strict=True)):
        is_number = isinstance(field.kind, Number)
        look = cell_format(field) | ({} if is_number else {"num_format": "@"})  # as text, 44E3 stays a code
        page.widths(at + 1, [width], page.builder.format("input", **look))
        page.validate(page.at(HEADER_ROW + 1, at + 1, MOST_ROWS - HEADER_ROW), field.kind)
        for row in range(2, HEADER_ROW):
            if (row, at) != (2, 0) and not (row == HEADER_ROW - 1 and field.unit):
                page.put(row, at + 1, None)
    page.sheet.set_row(0, 24, page.builder.format("plain"))  # its links must find empty cells
    if height:
        cells = (_cells(columns.get(field.heading), field, height) for field in table.fields)
        page.builder.long_blocks[page.at(HEADER_ROW + 1, 1, height, len(table.fields))] = list(zip(*cells, strict=True))
    page.builder.define(table.name, page.at(HEADER_ROW, 1, height + 1, len(table.fields)))
    page.freeze(HEADER_ROW)
    page.sheet.repeat_rows(HEADER_ROW - 1)


def _cells(values: NDArray[Any] | None, field: Field, height: int) -> list[Cell]:
    cells = np.full(height, None)
    if values is not None:
        values = values.astype(float if isinstance(field.kind, Number) else str)
        known = np.isfinite(values) if isinstance(field.kind, Number) else values != ""
        cells[known] = values[known]
    return list(cells)
