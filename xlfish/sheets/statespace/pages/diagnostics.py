"""The sheets on how well the model fits: Diagnostics and Residuals."""

from functools import partial
from itertools import cycle

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.kit.building.blocks import Block
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.sections import Sections
from xlfish.sheets.fitted.pages.residuals import HEAT_LIMIT, Diagnostics
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs.shape import Shape
from xlfish.sheets.statespace.pages.model import ModelBlocks
from xlfish.sheets.stock.pages import name_width

ABOUT = (
    "Each observation against what all before it predict, in standard deviations; orange means that more was seen. The "
    "first three years have none. A good fit leaves no pattern, and few cells beyond 2. A p under 0.05 points to too "
    "long a run of one colour."
)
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


def diagnostics_page(frame: Frame, draft: Draft, shape: Shape, blocks: ModelBlocks) -> None:
    sheet = Diagnostics(frame, draft, shape, layout.REFITS, ABOUT)
    table, keys = frame.builder.areas[layout.AHEAD.name], shape.keys(layout.AHEAD)
    for name, fleet in blocks.fleets.items():
        years, ages = fleet.residuals.years, fleet.residuals.ages
        first_column = 2 + (0 if name in shape.totals else shape.ages.index(ages[0]))
        ahead = Block(table.part(1 + keys.index((name, years[0])), first_column, len(years), len(ages)), years, ages)
        sheet.fleet(name, fleet, partial(_shown, sheet.page, ahead))
    _selectivity(sheet.sheet, shape, blocks)


def _shown(page: Page, ahead: Block, year: int, age: int) -> str:
    return 'IF({0}="","",{0})'.format(page.ref(ahead.cell(year, age)))


def _selectivity(sheet: Sections, shape: Shape, blocks: ModelBlocks) -> None:
    page, years, ages, fishing = sheet.page, shape.catch_years, shape.ages, blocks.fishing
    sheet.start(
        "Selectivity", "Every year's is on the Model sheet. The advice takes that of the last year with a fishery."
    )
    left, right = sheet.charts(2)
    header = blocks.selectivity.area.part(-1, 0, 1, len(ages))
    curves = [
        charts.Series(str(year), header, blocks.selectivity.row(year), "both", colour)
        for year, colour in zip(_spaced(years)[::-1], cycle(styles.SERIES))
    ]
    x = charts.Axis("Age", "0", ages[0], ages[-1], 1 + len(ages) // 20)
    y = charts.Axis("Share of the highest F", "0.0", 0, 1)
    charts.scatter(page, left, "Selectivity in some of the years", x, y, curves)
    by_year = fishing.area.part(0, -1, len(years))
    lines = [
        charts.Series(f"Age {age}", by_year, fishing.column(age)._replace(height=len(years)), "line", colour)
        for age, colour in zip(_spaced(ages), cycle(styles.SERIES))
    ]
    x, y = charts.year_axis(years[0], years[-1]), charts.Axis("F", "0.0#", 0)
    charts.scatter(page, right, "Fishing mortality at age", x, y, lines)


def _spaced(span: range) -> list[int]:
    """A few, from the first to the last."""
    return sorted({span[round(at * (len(span) - 1) / (MOST_LINES - 1))] for at in range(MOST_LINES)})
