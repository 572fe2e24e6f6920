"""A fleet's residuals as a heat map, and its observations against the fit."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.cells import Area, Cell
from xlfish.kit.building.blocks import Block, Stack

HEAT_LIMIT = 3
EXPLANATION = "In standard deviations, by age. Orange: more was seen than the model predicts."


class Seen(NamedTuple):
    title: str
    observed: Block
    predicted: Block
    residuals: Block  # empty text where there is none


def heat_map(
    stack: Stack,
    title: str,
    years: range,
    ages: range,
    standardised: Callable[[int, int], str],
    headings: Sequence[Cell] = (),
) -> None:
    """`standardised` gives the formula for a year and an age."""
    stack.page.heat_map(stack.block(title, EXPLANATION, years, ages, standardised, "0.0", headings).area, HEAT_LIMIT)


def chart_beside(stack: Stack, column: int, chart_data: Page, free_column: int, fleet: Seen) -> None:
    """Of the stack's last block. Its points take three columns of the chart data."""
    corner = stack.page.at(stack.starts[-1] + 2, column)
    _observed_against_fitted(stack.page, corner, fleet.title, *_points(chart_data, free_column, fleet))
    stack.row = max(stack.row, corner.row + charts.ROWS_TALL)


def _points(page: Page, column: int, fleet: Seen) -> tuple[Area, Area, Area]:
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
