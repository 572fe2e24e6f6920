"""The Settings sheet of a stock: its settings, and under them its model's tables of inputs."""

from collections.abc import Mapping, Sequence

from xlfish.book import measure
from xlfish.book.builder import Page
from xlfish.book.layout import Table, Value
from xlfish.book.words import label_of
from xlfish.cells import Area, Rows
from xlfish.kit.building.common_pages import GAP, settings_page
from xlfish.kit.building.draft import Draft
from xlfish.sheets.stock.mean_f_flags import flag_setting
from xlfish.sheets.stock.pages import name_width
from xlfish.sheets.stock.shape import StockShape

IN_VIEW = 22  # rows, which need no place in the index
WIDTH = 11  # letters, of the columns that tables share


class Settings:
    def __init__(self, page: Page, draft: Draft, shape: StockShape, groups: Mapping[str, Sequence[Value]]) -> None:
        self.page, self.draft = page, draft
        first = min(max(name_width(shape) - 2, 14), 22)
        self.row = settings_page(page, draft, groups, first, [WIDTH] * max(len(shape.ages) + 1, 10))
        page.bookmarks = [one for one in page.bookmarks if one[1].row > IN_VIEW]
        flag_setting(page, shape.names)
        name = page.merge(page.builder.areas[shape.names.name.name]._replace(width=3), "input")
        page.put(name.row, name.column, draft[shape.names.name][0], "input", num_format="@", shrink=True)
        page.in_words(page.builder.areas[f"{shape.names.prefix}_btrigger_rule"], [("bpa", "Bpa")])
        page.in_words(page.builder.areas[f"{shape.names.prefix}_msy_curves"], [("break at blim", "break at Blim")])
        self.last_column = page.column_from(measure.SCREEN_WIDTH + 1) - 2

    def table(self, table: Table, rows: Rows = (), column: int = 1, width: int = 0, short: str = "") -> Area:
        """Under its title and its help, which takes so many columns or else the screen's width. Returns its body.

        `short` lists it in the index.
        """
        page, row = self.page, self.row
        title = page.put(row, column, label_of(table), "section")
        page.bookmarks += [(short, title)] if short else []
        page.paragraph(page.at(row + 1, column, 1, width or self.last_column + 1 - column), table.about, style="help")
        header = row + 2 + (not (table.role == "input" and (table.by_age or table.is_open)))
        body = page.table(table, header, column, rows or self.draft.rows[table.name])
        self.row = body.row + body.height + GAP - 1
        page.print_area(self.row, max(self.last_column, body.columns[-1]), portrait=True)
        return body
