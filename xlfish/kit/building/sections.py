"""A sheet of sections, one under another, on columns that just fill a laptop's screen."""

from collections.abc import Mapping

from xlfish.book import measure, styles
from xlfish.book.builder import Page, cell_format
from xlfish.book.layout import Table
from xlfish.cells import Area, Rows
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.record import Result, finding_of

COLUMNS, CHART_ROWS = 13, 14


class Sections:
    """`row` is the next that is free. Each section's title is a link in the sheet's top row, which stays in view."""

    def __init__(self, page: Page, title: str = "", first_width: int = 152, columns: int = COLUMNS) -> None:
        """`first_width` is in pixels. The other columns share the rest."""
        self.page, self.columns, self.row, self._starts = page, columns, 2, [1]
        page.pixel_widths(1, [first_width, *[(measure.SCREEN_WIDTH - first_width) // (columns - 1)] * (columns - 1)])
        page.title(title or page.name)
        page.freeze(1)

    def across(self, rows: int = 1) -> Area:
        """Take the next rows."""
        self.row += rows
        self.page.print_area(self.row - 1, self.columns, self._starts[1:])
        return self.page.at(self.row - rows, 1, rows, self.columns)

    def start(self, title: str, about: str = "", result: Result | None = None, finding_lines: int = 2) -> None:
        """With a result, its status follows, and its finding if it has one that is not yet placed."""
        if self.page.bookmarks:
            self.row += 1
            self._starts += [self.row] if self.row - self._starts[-1] > CHART_ROWS else []
        self.page.section(self.across().row, 1, title)
        if about:
            self.page.paragraph(self.across(), about, style="help")
        if result:
            status_line(self.page, self.across(), result, lines=1)
        if result and (finding := finding_of(result)) in result.holds and finding.name not in self.page.builder.areas:
            cell = self.page.merge(self.across(), "result", finding_lines)
            self.page.value(finding, cell.row, 1, text_wrap=True, valign="vcenter", indent=1)

    def charts(self, number: int, rows: int = CHART_ROWS) -> list[Area]:
        """Room for charts of one size, side by side."""
        band = self.across(rows + 1)
        edges = [self.page.column_nearest(measure.SCREEN_WIDTH * at / number) for at in range(number)]
        ends = [*edges[1:], self.columns + 1]
        return [self.page.at(band.row, left, rows, end - left) for left, end in zip(edges, ends, strict=True)]

    def table(self, table: Table, most_rows: int, rows: Rows = (), labels: Mapping[str, str] = {}) -> Area:
        """A table with room under it for all the rows that a run can write. Returns that room."""
        return reserved_table(self.page, table, self.across(most_rows + 3).row + 1, 1, most_rows, rows, labels)


def reserved_table(
    page: Page, table: Table, row: int, column: int, most_rows: int, rows: Rows = (), labels: Mapping[str, str] = {}
) -> Area:
    """A table whose headings are in this row, with its cells formatted as far as it can grow. Returns those cells."""
    fields = (*table.keys, *table.fields)
    for right, field in enumerate(fields):
        look = {"font_color": styles.STYLES["result"]["font_color"], **cell_format(field)}
        for down in range(1, most_rows + 1):
            page.put(row + down, column + right, None, "plain", **look)
    return page.table(table, row, column, rows or [table.headings], labels)._replace(height=most_rows)
