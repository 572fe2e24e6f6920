"""The Diagnostics sheet: residuals as heat maps, observed against fitted, and selectivity."""

from itertools import cycle

from xlfish.book import charts, styles
from xlfish.book.builder import Page, page_breaks, rows_a_page
from xlfish.cells import Area
from xlfish.kit.building.blocks import Stack
from xlfish.kit.building.common_pages import chart_columns, status_line
from xlfish.kit.building.frame import Frame
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.pages.model import Fleet, ModelBlocks

HEAT_LIMIT = 3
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
    chart_data, free_column = frame.chart_data, frame.free_chart_column()
    for number, fleet in enumerate(blocks.fleets):
        _heat_map(stack, fleet)
        points = _points(chart_data, free_column + 4 * number, fleet)
        _observed_against_fitted(page, page.at(stack.starts[-1] + 2, chart_column), fleet.title, *points)
        stack.row = max(stack.row, stack.starts[-1] + 2 + charts.ROWS_TALL)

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

    explanation = "In standard deviations, by age. Orange: more was seen than the model predicts."
    block = stack.block(
        f"{fleet.title}: residuals", explanation, residuals.years, residuals.ages, standardised, "0.0", fleet.headings
    )
    stack.page.heat_map(block.area, HEAT_LIMIT)


def _points(page: Page, column: int, fleet: Fleet) -> tuple[Area, Area, Area]:
    """Fitted and observed in two long columns, and the ends of the line on which they are equal.

    A chart skips only #N/A, and we show no error cells. So a gap repeats a real point, the one with the
    largest residual, and hides behind it.
    """
    ref, residuals = page.ref, fleet.residuals
    cells = [(year, age) for age in residuals.ages for year in residuals.years]
    page.header(2, column, ["fitted", "observed", "equal"])
    everywhere = ref(residuals.area)
    is_largest = f"--({everywhere}={ref(page.formula(1, column + 2, f'MAX({everywhere})'))})"
    for right, block in enumerate((fleet.predicted, fleet.observed)):
        spare = f"IFERROR(SUMPRODUCT({is_largest},{ref(block.area)})/SUMPRODUCT({is_largest}),1)"
        stand_in = ref(page.formula(1, column + right, spare), "row")
        for row, cell in enumerate(cells, 3):
            page.formula(
                row, column + right, f'IF({ref(residuals.cell(*cell))}="",{stand_in},{ref(block.cell(*cell))})'
            )
    both = page.at(3, column, len(cells), 2)
    ends = page.fill(page.at(3, column + 2, 2), lambda down, _: f"{('MIN', 'MAX')[down]}({ref(both)})")
    return both._replace(width=1), both.part(0, 1, both.height), ends


def _observed_against_fitted(page: Page, corner: Area, title: str, fitted: Area, observed: Area, ends: Area) -> None:
    series = [
        charts.Series("One year and age", fitted, observed, "points"),
        charts.Series("Perfect fit", ends, ends, "dashes", styles.VERMILION),
    ]
    axes = (charts.Axis(name, "[<1]General;#,##0", log_base=10) for name in ("Fitted", "Observed"))
    charts.scatter(page, corner, f"{title}: observed against fitted", next(axes), next(axes), series)
