"""The charts of Summary, the table of intervals, and the example's Truth."""

from collections.abc import Sequence
from functools import partial

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.cells import Area
from xlfish.kit.building.draft import Draft
from xlfish.sheets.fitted.layout import SummaryNames, interval_keys
from xlfish.sheets.stock.layout import BAND_PARTS
from xlfish.sheets.stock.pages import CHART_TITLES, axis_of
from xlfish.sheets.stock.shape import StockShape

BANDS_COLUMN = 5  # on the sheet of chart data


def summary_charts(
    page: Page, columns: Sequence[int], shape: StockShape, names: SummaryNames, median_label: str = ""
) -> None:
    """These end the sheet. The summary, the bands and any truth must have been placed."""
    for number, name in enumerate(CHART_TITLES):
        corner = page.at(5 + charts.ROWS_TALL * (number // 2), columns[number % 2])
        _fan_chart(page, corner, shape, names, name, median_label)
    page.freeze(3)
    page.print_area(max(page.builder.areas[names.summary.name].rows[-1], 4 + 3 * charts.ROWS_TALL), columns[-1])
    page.sheet.fit_to_pages(1, 1)


def _fan_chart(page: Page, corner: Area, shape: StockShape, names: SummaryNames, name: str, median_label: str) -> None:
    areas, height = page.builder.areas, len(shape.years_of(name))
    column = partial(page.builder.column, height=height)
    years = column(names.summary, "year")
    *heights, median = (column(names.bands, f"{name}_{part}") for part in BAND_PARTS)
    lines = [charts.Series("Estimate", years, column(names.summary, name), "line", styles.NAVY)]
    if median_label:
        lines.append(charts.Series(median_label, years, median, "dashes", styles.VERMILION))
    if names.truth.name in areas:
        lines.append(charts.Series("Truth", years, column(names.truth, name), "points", styles.GREEN))
    charts.fan(page, corner, CHART_TITLES[name], axis_of(name), charts.Bands(*heights), lines)


def intervals_table(page: Page, row: int, chart_data: Page, shape: StockShape, names: SummaryNames) -> None:
    """This ends the sheet. The charts' bands are placed too."""
    body = page.keys_only(names.intervals, row, 1, interval_keys(shape))
    page.freeze(row)
    page.sheet.repeat_rows(row - 1)
    page.print_area(body.rows[-1], body.width, portrait=True)
    chart_data.keys_only(names.bands, 2, BANDS_COLUMN, shape.keys(names.bands))


def truth_page(page: Page, draft: Draft, names: SummaryNames) -> None:
    page.title("Truth", "The values from which this example's data were simulated. A real stock has no such sheet.")
    page.widths(1, [7, 12, 12, 12, 8, 12])
    body = page.table(names.truth, 5, 1, draft.rows[names.truth.name])
    page.print_area(body.rows[-1], 10, portrait=True)
