"""The Diagnostics sheet: residuals as heat maps, observed against fitted, and selectivity."""

from itertools import cycle

from xlfish.book import charts, styles
from xlfish.book.builder import Page, page_breaks, rows_a_page
from xlfish.kit.building.blocks import Stack
from xlfish.kit.building.common_pages import chart_columns, status_line
from xlfish.kit.building.frame import Frame
from xlfish.sheets.fitted.pages.residuals import Seen, chart_beside, heat_map
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.pages.model import Fleet, ModelBlocks

CELL_WIDTH = 6


def diagnostics_page(page: Page, frame: Frame, shape: Shape, blocks: ModelBlocks) -> None:
    page.title(
        "Diagnostics",
        "A good fit leaves no pattern. Stripes point to a year (row), an age (column) or a cohort (diagonal).",
    )
    columns = max(len(shape.ages), 13)
    page.widths(1, [7, *[CELL_WIDTH] * columns, 2])
    (chart_column,) = chart_columns(page, columns + 3, 1)
    status_line(page, page.at(3, 1, 1, chart_column), layout.FIT)
    stack = Stack(page, 5, 1)
    for number, fleet in enumerate(blocks.fleets):
        _heat_map(stack, fleet)
        seen = Seen(fleet.title, fleet.observed, fleet.predicted, fleet.residuals)
        chart_beside(stack, chart_column, frame.chart_data, frame.free_chart_column() + 4 * number, seen)

    stack.starts.append(row := stack.row + 1)
    curves = [
        charts.Series(f"{period[0]} to {period[-1]}", blocks.ages.area, line.area, "both", colour)
        for (period, line), colour in zip(blocks.selectivity.items(), cycle(styles.SERIES))
    ]
    ages = charts.Axis("Age", "0", shape.ages[0], shape.ages[-1], 1 + len(shape.ages) // 20)
    charts.scatter(page, page.at(row, 1), "Selectivity", ages, charts.Axis("Share of full F", "0.0", 0), curves)
    years, entered = (
        blocks.yields.area.part(0, -1, blocks.yields.area.height),
        page.builder.areas[layout.STOCK.landings.name],
    )
    series = [
        charts.Series("Fitted yield", years, blocks.yields.column(0), "line", styles.NAVY),
        charts.Series(
            "Landings", entered.part(1, 0, years.height), entered.part(1, 1, years.height), "points", styles.VERMILION
        ),
    ]
    x = charts.year_axis(shape.catch_years[0], shape.catch_years[-1])
    charts.scatter(
        page, page.at(row, chart_column), "Yield: observed and fitted", x, charts.Axis("Tonnes", "#,##0", 0), series
    )
    end = row + charts.ROWS_TALL
    rows = rows_a_page(CELL_WIDTH * columns + 95)
    page.print_area(end, chart_column, page_breaks(stack.starts, end, rows), portrait=True)


def _heat_map(stack: Stack, fleet: Fleet) -> None:
    ref, residuals = stack.page.ref, fleet.residuals

    def standardised(year: int, age: int) -> str:
        residual = ref(residuals.cell(year, age))
        return f'IF({residual}="","",{residual}/{ref(fleet.spread.cell(age), "row")})'

    heat_map(stack, f"{fleet.title}: residuals", residuals.years, residuals.ages, standardised, fleet.headings)
