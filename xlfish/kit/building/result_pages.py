"""The form that the sheet of a button's results has: its status and finding on top, tables left, charts right."""

from collections.abc import Iterator
from itertools import count

from xlfish.book import charts, styles
from xlfish.book.builder import Page, cell_format
from xlfish.book.layout import Table
from xlfish.cells import Area, Rows
from xlfish.kit.building.common_pages import chart_columns, status_line
from xlfish.kit.record import Result, finding_of

FIRST_ROW = 7


class ResultPage:
    def __init__(
        self,
        page: Page,
        result: Result,
        about: str,
        columns: int,
        first_width: float = 14,
        width: float = 13.5,
        on_top: Result | None = None,
    ) -> None:
        """`on_top` is another result that the sheet starts with. Its status then comes first."""
        self.page, self.row, self._last_row = page, FIRST_ROW, FIRST_ROW
        page.title(page.name, about)
        page.widths(1, [first_width, *[width] * (columns - 1), 2])
        self._chart_columns = chart_columns(page, columns + 2)
        across = page.at(3, 1, 1, self._chart_columns[0] if columns < 10 else columns)
        status_line(page, across, on_top or result, lines=1)
        if on_top:
            status_line(page, across._replace(row=4), result, lines=1, about=f"{result.what.capitalize()}: ")
        page.merge(across._replace(row=5), "result", lines=2)
        page.value(finding_of(result), 5, 1, text_wrap=True, valign="vcenter", indent=1)
        self.corners = self._corners()
        page.freeze(5)

    def _corners(self) -> Iterator[Area]:
        for number in count():
            self._last_row = FIRST_ROW + charts.ROWS_TALL * (number // 2 + 1)
            self.page.print_area(self._last_row, self._chart_columns[-1] if number else self._chart_columns[0])
            self.page.sheet.fit_to_pages(1, 1)
            yield self.page.at(self._last_row - charts.ROWS_TALL, self._chart_columns[number % 2])

    def table(self, title: str, table: Table, most_rows: int, rows: Rows = ()) -> None:
        """A table with room under it for all the rows that a run can write."""
        page = self.page
        page.put(self.row, 1, title, "section")
        self.row += 1 + any(field.unit for field in table.fields)
        for right, field in enumerate(table.fields):
            for down in range(1, most_rows + 1):
                page.put(
                    self.row + down,
                    1 + right,
                    None,
                    "plain",
                    font_color=styles.STYLES["result"]["font_color"],
                    **cell_format(field),
                )
        page.table(table, self.row, 1, rows or [table.headings])
        self.row += most_rows + 2

    def rows(self, table: Table, heading: str, height: int, skipping: int = 0) -> Area:
        """Part of a column that a run will fill."""
        return self.page.builder.column(table, heading, 1).part(skipping, 0, height)
