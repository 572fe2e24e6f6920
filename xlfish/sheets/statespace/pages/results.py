"""The sheets of results: Summary, Parameters and Intervals."""

from xlfish.book import styles
from xlfish.book.builder import Page
from xlfish.kit.building.common_pages import growing_table, status_line
from xlfish.methods.statespace.parameters import MOST_PARAMETERS
from xlfish.sheets.fitted.pages.quantities import Summed, summary_table
from xlfish.sheets.fitted.pages.summary import intervals_table, summary_charts
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs.shape import Shape
from xlfish.sheets.statespace.pages.model import ModelBlocks
from xlfish.sheets.statespace.pages.prepared import Prepared


def summary_page(page: Page, shape: Shape, data: Prepared, blocks: ModelBlocks) -> None:
    weight = data.biology.catch_weight

    def fitted_yield(year: int) -> str:
        return f"SUMPRODUCT({page.ref(blocks.caught.row(year))},{page.ref(weight.row(year))})"

    summed = Summed(
        blocks.numbers,
        blocks.fishing,
        blocks.spawners,
        fitted_yield,
        data.landings,
        weight,
        data.in_biomass,
        data.in_fbar,
    )
    columns = summary_table(page, shape, layout.ESTIMATES, layout.FIT, summed)
    if shape.years != shape.catch_years:
        text = f"{shape.years[-1]} has no catch yet, so its mean F follows the year before's: 0 if that was closed."
        page.put(4, 1, text, "help")
    summary_charts(page, columns, shape, layout.ESTIMATES)


def parameters_page(page: Page) -> None:
    table = layout.PARAMETERS
    page.title(
        "Parameters",
        "value and se are on the scale that the name states; plain is the catchability, sd or correlation itself.",
    )
    header = growing_table(page, table, 8, [62, 11, 9, 12, 12, 12, 13]).part(-1, 0, 1, len(table.headings))
    status_line(page, header._replace(row=3), layout.FIT)
    for row, value, number_format in ((5, layout.OBJECTIVE, "0.00000"), (6, layout.AIC, "0.00")):
        page.put(row, 1, value.label, "label")
        page.value(value, row, 2, num_format=number_format)
        page.put(row, 3, value.about, "help", indent=1)
    body = header.part(1, 0, MOST_PARAMETERS, header.width)
    page.highlight(body, f'{page.ref(body.part(0, body.width - 1), "column")}="at its limit"', styles.CAUTION)
    page.freeze(8)


def intervals_page(page: Page, chart_data: Page, shape: Shape) -> None:
    page.title(
        "Intervals",
        "Recruits in thousands; biomass, ssb and yield in tonnes. As in SAM, 95% limits are 2 standard errors away.",
    )
    width = len(layout.INTERVALS.headings)
    page.widths(1, [12, 9, *[12] * (width - 2), 3, 7, *[9] * len(layout.ERRORS.fields)])
    status_line(page, page.at(3, 1, 1, width), layout.FIT)
    page.put(5, 1, "Limits", "section")
    page.put(5, width + 2, "Standard errors of the logarithms", "section")
    page.keys_only(layout.ERRORS, 6, width + 2, shape.keys(layout.ERRORS))
    intervals_table(page, 6, chart_data, shape, layout.ESTIMATES)
