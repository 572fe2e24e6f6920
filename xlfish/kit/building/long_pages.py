"""The sheet of an input table of many thousand rows."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlfish.book.builder import Page, cell_format
from xlfish.book.layout import Table
from xlfish.book.words import label_of
from xlfish.cells import MOST_ROWS, Area, Cell
from xlfish.kinds import Field, Number
from xlfish.kit.running.long_tables import most_rows
from xlfish.report import XlfishError

HEADER_ROW = 4


def long_page(
    page: Page, table: Table, columns: Mapping[str, NDArray[Any]], about: str, widths: Sequence[float]
) -> None:
    """The table with these columns; any other is left blank. Whole columns are formatted, for rows added later."""
    page.title(page.name, about)
    _place(page, table, columns, widths, page.at(HEADER_ROW, 1))


def long_tables_page(
    page: Page, about: str, tables: Sequence[tuple[Table, Mapping[str, NDArray[Any]], Sequence[float]]]
) -> None:
    """Narrow ones side by side, each with its columns and their widths."""
    page.title(page.name, about)
    column = 1
    for table, columns, widths in tables:
        page.put(HEADER_ROW - 1, column, label_of(table), "section")
        _place(page, table, columns, widths, page.at(HEADER_ROW + 1, column))
        page.widths(column := column + len(widths), [2])
        column += 1


def _place(
    page: Page, table: Table, columns: Mapping[str, NDArray[Any]], widths: Sequence[float], corner: Area
) -> None:
    height, top = max(map(len, columns.values()), default=0), corner.row
    if height > most_rows(table):
        raise XlfishError(f"{table.name} would have {height:,} rows, and its sheet has room for {most_rows(table):,}.")
    page.headings.place(table, top, corner.column, table.headings)
    for at, (field, width) in enumerate(zip(table.fields, widths, strict=True), corner.column):
        is_number = isinstance(field.kind, Number)
        look = cell_format(field) | ({} if is_number else {"num_format": "@"})  # as text, 44E3 stays a code
        page.widths(at, [width], page.builder.format("input", **look))
        page.validate(page.at(top + 1, at, MOST_ROWS - top), field.kind)
        for row in (row for row in range(2, top) if at not in page.filled(row)):
            page.put(row, at, None)
    page.sheet.set_row(0, 24, page.builder.format("plain"))  # its links must find empty cells
    if height:
        cells = (_cells(columns.get(field.heading), field, height) for field in table.fields)
        page.builder.long_blocks[corner.part(1, 0, height, len(table.fields))] = list(zip(*cells, strict=True))
    page.builder.define(table.name, corner.part(0, 0, height + 1, len(table.fields)))
    page.freeze(top)
    page.sheet.repeat_rows(top - 1)


def _cells(values: NDArray[Any] | None, field: Field, height: int) -> list[Cell]:
    cells = np.full(height, None)
    if values is not None:
        values = values.astype(float if isinstance(field.kind, Number) else str)
        known = np.isfinite(values) if isinstance(field.kind, Number) else values != ""
        cells[known] = values[known]
    return list(cells)
