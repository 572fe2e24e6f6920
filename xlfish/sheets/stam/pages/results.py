"""What Summary sums, and the sheets of the bootstrap."""

from xlfish.book.builder import Page
from xlfish.kinds import Field
from xlfish.kit.building.common_pages import status_line
from xlfish.sheets.fitted.pages.quantities import Summed
from xlfish.sheets.fitted.pages.summary import intervals_table
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.pages.model import ModelBlocks
from xlfish.sheets.stam.pages.prepared import Prepared
from xlfish.sheets.stock.layout import QUANTITIES


def summed(page: Page, data: Prepared, blocks: ModelBlocks) -> Summed:
    """For the formulas of Summary."""
    return Summed(
        blocks.numbers,
        blocks.fishing,
        blocks.spawners,
        lambda year: page.ref(blocks.yields.cell(year, 0)),
        data.landings,
        data.biology.catch_weight,
        data.in_biomass,
        data.in_fbar,
    )


def bootstrap_page(page: Page, chart_data: Page, shape: Shape) -> None:
    page.title("Bootstrap intervals", "Recruits in thousands; biomass, SSB and yield in tonnes.")
    page.widths(1, [19, 9, *[12] * len(layout.INTERVALS.fields)])
    status_line(page, page.at(3, 1, 1, len(layout.INTERVALS.headings)), layout.BOOTSTRAP)
    for row, value in enumerate((layout.DRAWN, layout.FAILED), 5):
        page.put(row, 1, value.label)
        page.value(value, row, 2, num_format="#,##0")
    intervals_table(page, 9, chart_data, shape, layout.ESTIMATES)


def replicates_page(page: Page, shape: Shape) -> None:
    page.title("Replicates", "A row for each refit. One with 0 under Converged is left out of the intervals.")
    formats = {field.heading: field.number_format for field in QUANTITIES}
    by_year = tuple(
        Field(f"{name}_{year}", number_format=formats[str(name)]) for name, year in shape.keys(layout.INTERVALS)
    )
    curve = tuple(Field(label, number_format="0.000") for label in shape.selectivity_labels)
    table = layout.DRAWS._replace(fields=layout.DRAWS.fields + curve + by_year)
    page.growing_columns(1, table.fields, [max(10, len(heading) + 2) for heading in table.headings], 6)
    status_line(page, page.at(3, 1, 1, 11), layout.BOOTSTRAP)
    page.table(table, 5, 1, [table.headings])
    page.freeze(5, 1)
    page.print_area(34, 11)  # the whole sheet would run to hundreds of pages
