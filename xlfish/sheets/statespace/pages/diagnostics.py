"""The sheets on how well the model fits: Diagnostics, Residuals and Selectivity."""

from itertools import cycle

from xlfish.book import charts, styles
from xlfish.book.builder import Page, page_breaks, rows_a_page
from xlfish.kit.building.blocks import Block, Stack
from xlfish.kit.building.common_pages import chart_columns, status_line
from xlfish.kit.building.frame import Frame
from xlfish.sheets.fitted.pages.refits import name_width
from xlfish.sheets.fitted.pages.residuals import HEAT_LIMIT, Seen, chart_beside, heat_map
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs.shape import Shape
from xlfish.sheets.statespace.pages.model import NO_AGES, ModelBlocks

CELL_WIDTH = 6
MOST_LINES = 6  # on a chart


def residuals_page(page: Page, shape: Shape) -> None:
    page.title("One-step-ahead residuals", layout.AHEAD.about)
    columns = max(len(shape.ages), 12)
    page.widths(1, [name_width(shape), 7, *[7] * columns])
    status_line(page, page.at(3, 1, 1, columns + 2), layout.FIT)
    body = page.keys_only(layout.AHEAD, 5, 1, shape.keys(layout.AHEAD), shape.ages)
    page.heat_map(body.part(0, 2, body.height, len(shape.ages)), HEAT_LIMIT)
    page.freeze(5)
    page.print_area(body.rows[-1], columns + 2, portrait=True)


def diagnostics_page(page: Page, frame: Frame, shape: Shape, blocks: ModelBlocks) -> None:
    page.title(
        "Diagnostics",
        "A good fit leaves no pattern, and few cells beyond 2. Stripes point to a year, an age or a cohort. "
        "The first three years have no such residuals.",
    )
    columns = max(len(shape.ages), 13)
    page.widths(1, [7, *[CELL_WIDTH] * columns, 2])
    (chart_column,) = chart_columns(page, columns + 3, 1)
    status_line(page, page.at(3, 1, 1, chart_column), layout.FIT)
    stack = Stack(page, 5, 1)
    for number, (name, fleet) in enumerate(blocks.fleets.items()):
        _heat_map(stack, shape, name, fleet)
        chart_beside(stack, chart_column, frame.chart_data, frame.free_chart_column() + 4 * number, fleet)
    rows = rows_a_page(CELL_WIDTH * columns + 95)
    page.print_area(stack.row, chart_column, page_breaks(stack.starts, stack.row, rows), portrait=True)


def _heat_map(stack: Stack, shape: Shape, name: str, fleet: Seen) -> None:
    years, ages, is_by_age = fleet.residuals.years, fleet.residuals.ages, name not in shape.totals
    first_row = 1 + shape.keys(layout.AHEAD).index((name, years[0]))
    first_column = 2 + (shape.ages.index(ages[0]) if is_by_age else 0)
    table = stack.page.builder.areas[layout.AHEAD.name]
    ahead = Block(table.part(first_row, first_column, len(years), len(ages)), years, ages)

    def shown(year: int, age: int) -> str:
        return 'IF({0}="","",{0})'.format(stack.page.ref(ahead.cell(year, age)))

    heat_map(stack, f"{fleet.title}: one-step-ahead residuals", years, ages, shown, () if is_by_age else NO_AGES)


def selectivity_page(page: Page, shape: Shape, blocks: ModelBlocks) -> None:
    years, ages, fishing, ref = shape.catch_years, shape.ages, blocks.fishing, page.ref
    page.title("Selectivity", "Live from the Model sheet. The advice takes that of the last year with a fishery.")
    columns = max(len(ages), 8)
    page.widths(1, [7, *[CELL_WIDTH] * columns, 2])
    (chart_column,) = chart_columns(page, columns + 3, 1)
    status_line(page, page.at(3, 1, 1, chart_column), layout.FIT)

    def formula(year: int, age: int) -> str:
        highest = f"MAX({ref(fishing.row(year), 'column')})"
        return f'IF({highest}=0,"",{ref(fishing.cell(year, age))}/{highest})'

    block = Stack(page, 5, 1).block("By year and age", layout.SELECTIVITY.about, years, ages, formula, "0.00")
    page.builder.define(layout.SELECTIVITY.name, block.with_headings)
    page.heat_map(block.area, 1)
    header, by_year = block.area.part(-1, 0, 1, len(ages)), fishing.area.part(0, -1, len(years))
    curves = [
        charts.Series(str(year), header, block.row(year), "both", colour)
        for year, colour in zip(_spaced(years)[::-1], cycle(styles.SERIES))
    ]
    x = charts.Axis("Age", "0", ages[0], ages[-1], 1 + len(ages) // 20)
    title = "Selectivity in some of the years"
    charts.scatter(page, page.at(5, chart_column), title, x, charts.Axis("Share of the highest F", "0.0", 0, 1), curves)
    lines = [
        charts.Series(f"Age {age}", by_year, fishing.column(age)._replace(height=len(years)), "line", colour)
        for age, colour in zip(_spaced(ages), cycle(styles.SERIES))
    ]
    x, y = charts.year_axis(years[0], years[-1]), charts.Axis("F a year", "0.0#", 0)
    charts.scatter(page, page.at(5 + charts.ROWS_TALL, chart_column), "Fishing mortality at age", x, y, lines)
    page.print_area(max(block.area.rows[-1], 5 + 2 * charts.ROWS_TALL), chart_column, portrait=True)


def _spaced(span: range) -> list[int]:
    """A few, from the first to the last."""
    return sorted({span[round(at * (len(span) - 1) / (MOST_LINES - 1))] for at in range(MOST_LINES)})
