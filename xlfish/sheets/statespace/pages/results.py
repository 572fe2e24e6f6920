"""What Summary sums, and the sheet of intervals."""

from xlfish.book.builder import Page
from xlfish.kit.building.common_pages import status_line
from xlfish.sheets.fitted.pages.quantities import Summed
from xlfish.sheets.fitted.pages.summary import intervals_table
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs.shape import Shape
from xlfish.sheets.statespace.pages.model import ModelBlocks
from xlfish.sheets.statespace.pages.prepared import Prepared


def summed(page: Page, data: Prepared, blocks: ModelBlocks) -> Summed:
    """For the formulas of Summary."""
    weight = data.biology.catch_weight

    def fitted_yield(year: int) -> str:
        return f"SUMPRODUCT({page.ref(blocks.caught.row(year))},{page.ref(weight.row(year))})"

    return Summed(
        blocks.numbers,
        blocks.fishing,
        blocks.spawners,
        fitted_yield,
        data.landings,
        weight,
        data.in_biomass,
        data.in_fbar,
    )


def intervals_page(page: Page, chart_data: Page, shape: Shape) -> None:
    page.title(
        "Intervals",
        "Recruits in thousands; biomass, SSB and yield in tonnes. As in SAM, 95% limits are 2 standard errors away.",
    )
    width = len(layout.INTERVALS.headings)
    page.widths(1, [12, 9, *[12] * (width - 2), 3, 7, *[9] * len(layout.ERRORS.fields)])
    status_line(page, page.at(3, 1, 1, width), layout.FIT)
    page.put(5, 1, "Limits", "section")
    page.put(5, width + 2, "Standard errors of the logarithms", "section")
    page.keys_only(layout.ERRORS, 7, width + 2, shape.keys(layout.ERRORS))
    intervals_table(page, 7, chart_data, shape, layout.ESTIMATES)
