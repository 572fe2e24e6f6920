"""The Summary sheet, the long table of intervals, and the example's Truth."""

from collections.abc import Mapping, Sequence
from functools import partial

from xlfish.book import charts, measure, styles
from xlfish.book.builder import Page
from xlfish.book.charts import Series
from xlfish.cells import Area
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.draft import Draft
from xlfish.kit.record import Result
from xlfish.sheets.advice.pages.chart_cells import ChartCells
from xlfish.sheets.fitted.layout import SummaryNames, interval_keys
from xlfish.sheets.fitted.pages.plotting import Plotter, banner, quantity_labels
from xlfish.sheets.fitted.pages.quantities import HEADER_ROW, Summed, summary_table
from xlfish.sheets.stock.layout import BAND_PARTS, QUANTITIES
from xlfish.sheets.stock.mean_f_flags import flag_at
from xlfish.sheets.stock.shape import StockShape

BANDS_COLUMN = 5  # on the sheet of chart data
TABLE_WIDTHS = (44, 110, 112, 70, 88, 90, 70, 8)  # pixels, with a gutter
CHART_COLUMNS, CHART_ROWS = 6, 9
IN_VIEW, OTHERS = ("ssb", "fbar"), ("recruits", "biomass", "yield")
YIELD = "Fitted yield with its 95% limits, over the landings"


def summary_page(page: Page, plotter: Plotter, of: Summed, fit: Result, limits: Result) -> None:
    """`limits` is the result that gives the intervals. The charts come later, with `summary_charts`."""
    shape, names, first = plotter.shape, plotter.names, len(TABLE_WIDTHS) + 1
    about = "Live from the Model sheet. Numbers and biomass are on 1 January; SSB is at spawning."
    page.title("Summary", about)
    room = measure.SCREEN_WIDTH - sum(TABLE_WIDTHS)
    page.pixel_widths(
        1, [*TABLE_WIDTHS, *[room // CHART_COLUMNS] * CHART_COLUMNS, 20, 44, *[78] * len(names.report.fields)]
    )
    status_line(page, page.at(3, 1, 1, first + CHART_COLUMNS - 1), fit, lines=1)
    body = summary_table(page, shape, names, of)
    page.height(HEADER_ROW - 1, 2 * measure.ROW + 1)
    mean_fs = page.builder.column(names.summary, "fbar", len(shape.years_of("fbar")))
    flag_at(page, shape.names, page.at(2, first, 1, CHART_COLUMNS), mean_fs)
    if shape.years_of("fbar") != shape.catch_years:
        text = f"{shape.years[-1]} has no catch yet, so its mean F follows the year before's: 0 if that was closed."
        page.put(4, 1, text, "help")
    page.merge(page.at(HEADER_ROW - 1, first, 1, CHART_COLUMNS))
    truth = ", and points the truth" if names.truth.name in page.builder.areas else ""
    text = f"Bands are the 50% and 95% intervals{truth}. Scroll for the charts of recruits, biomass and yield."
    page.put(HEADER_ROW - 1, first, text, "help", text_wrap=True, valign="vcenter")

    column = first + CHART_COLUMNS + 1
    report = page.keys_only(names.report, HEADER_ROW, column, shape.keys(names.report))
    page.put(2, column, "The table for reports", "section")
    status_line(page, page.at(3, column, 1, 15), limits, lines=1)
    labels = quantity_labels(shape, with_units=True)
    for number, field in enumerate(QUANTITIES):
        banner(page, page.at(HEADER_ROW - 2, column + 1 + 3 * number, 1, 3), labels[field.heading])
    latest = page.at(_chart_rows(body)[0], 1)
    page.link(HEADER_ROW - 2, first + 4, latest._replace(column=column, width=13), "The table for reports ▸")
    page.sheet.freeze_panes(HEADER_ROW, 0, latest.row - 1)
    page.sheet.repeat_rows(HEADER_ROW - 3, HEADER_ROW - 1)
    page.sheet.set_v_pagebreaks([column - 1])
    page.print_area(max(report.rows[-1], *(row + CHART_ROWS for row in _chart_rows(body))), report.columns[-1])
    page.sheet.fit_to_pages(2, 1)


def _chart_rows(body: Area) -> list[int]:
    """The first two are beside the latest years. The others are above them as far as there is room, and then below."""
    top = max(body.rows.stop - len(IN_VIEW) * CHART_ROWS, body.row)
    above = min((top - body.row) // CHART_ROWS, len(OTHERS))
    steps = [*range(len(IN_VIEW)), *range(-1, -above - 1, -1), *range(len(IN_VIEW), len(IN_VIEW) + len(OTHERS) - above)]
    return [top + step * CHART_ROWS for step in steps]


def summary_charts(page: Page, plotter: Plotter, cells: ChartCells, points: Mapping[str, Sequence[Series]]) -> None:
    """`points` are the lines of the reference points, by quantity. The bands and any truth must have been placed."""
    names = plotter.names
    for row, name in zip(_chart_rows(page.builder.column(names.summary, "year")), (*IN_VIEW, *OTHERS), strict=True):
        room = page.at(row, len(TABLE_WIDTHS) + 1, CHART_ROWS, CHART_COLUMNS)
        room = banner(page, room, YIELD) if name == "yield" else plotter.titled(room, name)
        years, step = cells.year_labels(page, room, plotter.shape.years_of(name))
        column, axis = partial(page.builder.column, height=years.height), plotter.units.axis(name)
        lines = [plotter.present(name, "")._replace(x=years)]
        if names.truth.name in page.builder.areas:
            lines.append(Series("", years, column(names.truth, name), "points", styles.GREEN))
        if name == "yield":  # as columns, of which a year without landings has none
            lines += [
                Series("", years, column(names.report, f"yield_{end}"), "dots", styles.NAVY) for end in ("low", "high")
            ]
            landings = Series("", years, lines[0].y.part(0, 1, years.height), colour=styles.INNER_BAND)
            charts.bars(page, room, "", charts.Axis("Year", "0"), axis, [landings], lines, step)
        else:
            bands = charts.Bands(*(column(names.bands, f"{name}_{part}") for part in BAND_PARTS[:4]))
            levels = [line._replace(x=years) for line in points.get(name, ())]
            charts.fan(page, room, "", axis, bands, [*lines, *levels], step)


def intervals_table(page: Page, row: int, chart_data: Page, shape: StockShape, names: SummaryNames) -> None:
    """This ends the sheet. The charts' bands are placed too."""
    body = page.keys_only(names.intervals, row, 1, interval_keys(shape))
    page.freeze(row)
    page.sheet.repeat_rows(row - 2, row - 1)
    page.print_area(body.rows[-1], body.width, portrait=True)
    chart_data.keys_only(names.bands, 2, BANDS_COLUMN, shape.keys(names.bands))


def truth_page(page: Page, draft: Draft, names: SummaryNames) -> None:
    page.title("Truth", "The values from which this example's data were simulated. A real stock has no such sheet.")
    page.widths(1, [7, 12, 12, 12, 8, 12])
    body = page.table(names.truth, 5, 1, draft.rows[names.truth.name])
    page.freeze(5)
    page.print_area(body.rows[-1], 10, portrait=True)
