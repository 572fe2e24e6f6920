"""What the three sheets of advice have in common."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlfish.book.builder import Page
from xlfish.book.layout import Table
from xlfish.cells import Area
from xlfish.kit.building.sections import Sections, reserved_table
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.advice.pages.chart_cells import ChartCells
from xlfish.sheets.advice.pages.in_force import flag_doubts
from xlfish.sheets.stock.layout import StockNames
from xlfish.sheets.stock.shape import StockShape
from xlfish.sheets.stock.units import Units


class Context(NamedTuple):
    shape: StockShape
    names: AdviceNames
    units: Units
    cells: ChartCells

    @property
    def year(self) -> int:
        """The advice year."""
        return self.shape.catch_years[-1] + 2

    def flag_doubts(self, sheet: Sections) -> None:
        flag_doubts(sheet.page, sheet.across(), self.names.long, self.shape.names)


def mean_f(names: StockNames) -> str:
    """Its name with its ages, as a formula."""
    ages = names.fbar_ages.name
    return f'"Mean F"&IF(COUNT({ages})>0," (ages "&MIN({ages})&"-"&MAX({ages})&")","")'


def sections(page: Page, widths: Sequence[int], title: str = "") -> Sections:
    """With columns of these pixels."""
    sheet = Sections(page, title, columns=len(widths))
    page.pixel_widths(1, widths)
    return sheet


def cells_of(page: Page, table: Table, heading: str, height: int, skipping: int = 0) -> Area:
    """Part of a column that a run will fill."""
    return page.builder.column(table, heading, 1).part(skipping, 0, height)


def explained_table(
    sheet: Sections, table: Table, heading: str, meanings: Sequence[str], labels: Mapping[str, str] = {}
) -> Area:
    """A table whose rows are always the same, with what each means to its left. Returns its cells."""
    page, row = sheet.page, sheet.across(len(meanings) + 3).row
    body = reserved_table(page, table, row + 1, 2, len(meanings), labels=labels)
    page.put(row, 1, heading, "header", align="left", indent=1)
    for down, meaning in enumerate(meanings):
        page.put(body.row + down, 1, meaning, indent=1)
    return body


def run_on(sheet: Sections, body: Area) -> None:
    """Carry a table's heading to the sheet's edge, over a last column whose text runs on."""
    for column in range(body.columns.stop, sheet.columns + 1):
        sheet.page.put(body.row - 2, column, None, "header")
