"""The columns and rows of a sheet that is being built, and what of it a window or a page shows."""

from collections.abc import Sequence
from typing import Any

from xlfish.book import measure
from xlfish.cells import Area

MOST_WIDTH, MOST_HEIGHT = 255, 409  # Excel's limits, in letters and in points


class Geometry:
    """Rows and columns count from 1."""

    def __init__(self, sheet: Any, name: str) -> None:
        self.sheet, self.name = sheet, name
        self._widths: dict[int, int] = {}  # in pixels, as are the heights
        self._heights: dict[int, int] = {}

    def at(self, row: int, column: int, height: int = 1, width: int = 1) -> Area:
        return Area(self.name, row, column, height, width)

    def widths(self, first_column: int, widths: Sequence[float], look: Any = None, hidden: bool = False) -> None:
        """In letters. `look` is a format for the whole of each column."""
        for column, width in enumerate(widths, first_column):
            self._widths[column] = 0 if hidden else measure.column_pixels(min(width, MOST_WIDTH))
            self.sheet.set_column(column - 1, column - 1, min(width, MOST_WIDTH), look, {"hidden": hidden})

    def pixel_widths(self, first_column: int, widths: Sequence[int]) -> None:
        self.widths(first_column, [(width - 5) / 7 if width > 12 else width / 12 for width in widths])

    def height(self, row: int, pixels: int) -> None:
        self._heights[row] = pixels
        self.sheet.set_row(row - 1, min(pixels * 0.75, MOST_HEIGHT))

    def size(self, area: Area) -> tuple[int, int]:
        """Its width and height in pixels, as they are set so far."""
        width = sum(self._widths.get(column, measure.COLUMN) for column in area.columns)
        return width, sum(self._heights.get(row, measure.ROW) for row in area.rows)

    def left_of(self, column: int) -> int:
        return self.size(self.at(1, 1, 1, column - 1))[0]

    def column_from(self, pixel: float) -> int:
        """The first that can be seen, of those that start there or further right."""
        column, left = 1, 0
        while (width := self._widths.get(column, measure.COLUMN)) == 0 or left < pixel:
            column, left = column + 1, left + width
        return column

    def column_nearest(self, pixel: float) -> int:
        after = self.column_from(pixel)
        return min((max(after - 1, 1), after), key=lambda column: abs(self.left_of(column) - pixel))

    def filled(self, row: int) -> list[int]:
        """The columns that have been written in."""
        return [column + 1 for column in self.sheet.table.get(row - 1, ())]

    def freeze(self, rows: int, columns: int = 0, showing: int = 0) -> None:
        """The sheet opens with the row `showing` in view, near the window's foot."""
        room = (measure.SCREEN_HEIGHT - self.size(self.at(1, 1, rows))[1]) // measure.ROW - 4
        self.sheet.freeze_panes(rows, columns, max(rows, showing - room))

    def print_area(self, last_row: int, last_column: int, breaks: Sequence[int] = (), portrait: bool = False) -> None:
        """`breaks` are the rows that start a new page."""
        self.sheet.print_area(0, 0, last_row - 1, last_column - 1)
        self.sheet.set_h_pagebreaks([row - 1 for row in breaks])
        if portrait:
            self.sheet.set_portrait()
