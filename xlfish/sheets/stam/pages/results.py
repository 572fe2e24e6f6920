"""The sheets of results: Summary, Bootstrap, Replicates and the example's Truth."""

from functools import partial

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.cells import Area
from xlfish.kinds import Field
from xlfish.kit.building.common_pages import chart_columns, status_line
from xlfish.kit.building.draft import Draft
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.pages.model import ModelBlocks
from xlfish.sheets.stam.pages.prepared import Prepared
from xlfish.sheets.stock.layout import BAND_PARTS, QUANTITIES
from xlfish.sheets.stock.mean_f_flags import flag_results
from xlfish.sheets.stock.pages import CHART_TITLES, axis_of

BANDS_COLUMN = 5  # on the sheet of chart data


def summary_page(page: Page, shape: Shape, data: Prepared, blocks: ModelBlocks) -> None:
    page.title(
        "Summary",
        f"Live from the Model sheet. Recruits are age {shape.ages[0]}; numbers and biomass are on 1 January, and SSB "
        "at spawning.",
    )
    page.widths(1, [7, 12, 12, 12, 8, 12, 12, 2])
    columns = chart_columns(page, 9)
    status_line(page, page.at(3, 1, 1, columns[0]), layout.FIT)
    status_line(page, page.at(4, 1, 1, columns[0]), layout.BOOTSTRAP, lines=1, about="The bands on the charts. ")
    body = page.keys_only(layout.SUMMARY, 6, 1, shape.keys(layout.SUMMARY))
    landings = Field("landings", number_format="#,##0;-#,##0;", unit="tonnes")
    page.header(6, body.width + 1, [landings.heading], [landings])
    ref = page.ref
    for row, year in zip(body.rows, shape.years, strict=True):
        numbers, in_fbar = ref(blocks.numbers.row(year)), ref(data.in_fbar.area, "both")
        formulas = [
            ref(blocks.numbers.cell(year, shape.ages[0])),
            f"SUMPRODUCT({numbers},{ref(data.biology.catch_weight.row(year))},{ref(data.in_biomass.area, 'both')})",
            f"SUM({ref(blocks.spawners.row(year))})",
        ]
        if year in shape.catch_years:
            mean_f = f"SUMPRODUCT({ref(blocks.fishing.row(year))},{in_fbar})/MAX(SUM({in_fbar}),1)"
            formulas += [mean_f, ref(blocks.yields.cell(year, 0)), ref(data.landings.cell(year, 0))]
        for column, (formula, field) in enumerate(zip(formulas, (*QUANTITIES, landings), strict=False), 2):
            page.formula(row, column, formula, num_format=field.number_format)
    flag_results(page, shape.names, columns[0] - 2, page.builder.column(layout.SUMMARY, "fbar", len(shape.catch_years)))
    for number, (name, title) in enumerate(CHART_TITLES.items()):
        corner = page.at(5 + charts.ROWS_TALL * (number // 2), columns[number % 2])
        _fan_chart(page, corner, shape, name, title)
    page.freeze(3)
    page.print_area(max(body.rows[-1], 4 + 3 * charts.ROWS_TALL), columns[-1])
    page.sheet.fit_to_pages(1, 1)


def _fan_chart(page: Page, corner: Area, shape: Shape, name: str, title: str) -> None:
    areas, height = page.builder.areas, len(shape.years_of(name))
    column = partial(page.builder.column, height=height)
    years = column(layout.SUMMARY, "year")
    *heights, median = (column(layout.BANDS, f"{name}_{part}") for part in BAND_PARTS)
    lines = [
        charts.Series("Estimate", years, column(layout.SUMMARY, name), "line", styles.NAVY),
        charts.Series("Bootstrap median", years, median, "dashes", styles.VERMILION),
    ]
    if layout.TRUTH.name in areas:
        lines.append(charts.Series("Truth", years, column(layout.TRUTH, name), "points", styles.GREEN))
    charts.fan(page, corner, title, axis_of(name), charts.Bands(*heights), lines)


def bootstrap_page(page: Page, chart_data: Page, shape: Shape) -> None:
    page.title("Bootstrap intervals", "Recruits in thousands; biomass, ssb and yield in tonnes.")
    page.widths(1, [19, 9, *[12] * len(layout.INTERVALS.fields)])
    status_line(page, page.at(3, 1, 1, len(layout.INTERVALS.headings)), layout.BOOTSTRAP)
    for row, value in enumerate((layout.DRAWN, layout.FAILED), 5):
        page.put(row, 1, value.label)
        page.value(value, row, 2, num_format="#,##0")
    body = page.keys_only(layout.INTERVALS, 8, 1, shape.keys(layout.INTERVALS))
    page.freeze(8)
    page.sheet.repeat_rows(7)
    page.print_area(body.rows[-1], body.width, portrait=True)
    chart_data.keys_only(layout.BANDS, 2, BANDS_COLUMN, shape.keys(layout.BANDS))


def replicates_page(page: Page, shape: Shape) -> None:
    page.title("Replicates", "A row for each refit. One with converged = 0 is left out of the intervals.")
    formats = {field.heading: field.number_format for field in QUANTITIES}
    by_year = tuple(
        Field(f"{name}_{year}", number_format=formats[str(name)]) for name, year in shape.keys(layout.INTERVALS)
    )
    curve = tuple(Field(label, number_format="0.000") for label in shape.selectivity_labels)
    table = layout.DRAWS._replace(fields=layout.DRAWS.fields + curve + by_year)
    page.growing_columns(1, table.fields, [max(10, len(heading) + 2) for heading in table.headings])
    status_line(page, page.at(3, 1, 1, 11), layout.BOOTSTRAP)
    page.table(table, 5, 1, [table.headings])
    page.freeze(5, 1)
    page.print_area(34, 11)  # the whole sheet would run to hundreds of pages


def truth_page(page: Page, draft: Draft) -> None:
    page.title("Truth", "The values from which this example's data were simulated. A real stock has no such sheet.")
    page.widths(1, [7, 12, 12, 12, 8, 12])
    body = page.table(layout.TRUTH, 5, 1, draft.rows[layout.TRUTH.name])
    page.print_area(body.rows[-1], 10, portrait=True)
