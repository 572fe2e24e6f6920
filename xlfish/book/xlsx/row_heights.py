"""Fitting rows to the wrapped text that is written in them. Excel does so by itself, but not every program does."""

from functools import cached_property

from xlfish.book import measure
from xlfish.book.xlsx.text import elements
from xlfish.cells import Area

MOST_CELLS = 2_000  # of a write; a larger one is data and no prose, as is one that ends in a number
MOST_HEIGHT = 409  # points


def wrapping_styles(styles: str) -> set[str]:
    formats = [one for _, block in elements("cellXfs", styles) for _, one in elements("xf", block)]
    return {str(at) for at, one in enumerate(formats) if 'wrapText="1"' in one or 'wrapText="true"' in one}


class RowFitter:
    def __init__(self, head: str, tail: str) -> None:
        """The XML of a sheet before and after its cells."""
        self._head, self._tail = head, tail

    @cached_property
    def _widths(self) -> list[tuple[range, float]]:
        columns = (tag for tag, _ in elements("col", self._head) if "width" in tag)
        return [(range(int(tag["min"]), int(tag["max"]) + 1), 7 * float(tag["width"])) for tag in columns]

    @cached_property
    def _merged(self) -> set[tuple[int, int]]:
        areas = (Area.parse(f"x!{tag['ref']}") for tag, _ in elements("mergeCell", self._tail))
        return {(area.row, area.column) for area in areas if area}

    def height(self, row: int, texts: dict[int, str]) -> float:
        """In points, for the wrapped texts of a row by their columns. As in Excel, merged cells do not count."""
        lines = 1
        for column, text in texts.items():
            if (row, column) not in self._merged:
                width = next((width for span, width in self._widths if column in span), measure.COLUMN)
                lines = max(lines, measure.lines_needed(text, width - measure.INDENT))
        return min(lines * measure.ROW * 0.75, MOST_HEIGHT)
