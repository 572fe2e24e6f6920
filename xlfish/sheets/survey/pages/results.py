"""The sheets of the index and the weights, and the workings behind them."""

from itertools import cycle

from xlfish.book import charts, measure, styles
from xlfish.book.charts import Axis, Series
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.pages.parts import HEADER_ROW, YEARS, Parts, hide_while_empty

CHART_ROWS = 13


def place(parts: Parts) -> None:
    about = "A reference haul's catch at each grid point, times its area, summed. Zero: no haul had any that year."
    sheet = parts.listing("Index", about).table(layout.INDEX_BY_AGE, "The whole area")
    sheet.table(layout.INDEX, "By area, with 95% intervals")
    sheet.table(layout.TRIM_CHANGE, "Change by trimming the grid").finish()
    hide_while_empty(sheet.page, layout.TRIM_CHANGE)
    _weights_page(parts)

    about = "As caught in each haul. The total is of the fish in its lengths, and the unassigned have no length."
    parts.listing("Kept hauls", about).table(layout.HAULS, "").finish(1)
    sheet = parts.listing("Left out", "A haul is counted under the first reason that applies to it.")
    sheet.table(layout.LEFT_OUT, "By reason").table(layout.HAULS_LEFT_OUT, "Haul by haul").finish()
    about = "To give it areas or subareas, copy its rows to the grid on Other data. A blank area is 1."
    parts.listing("Grid used", about).table(layout.GRID_USED, "").finish()
    sheet = parts.listing("More results", "The keys are at the mean position of each year's aged fish.")
    sheet.table(layout.STRATIFIED, "Stratified mean catch").table(layout.LENGTH_WEIGHT, "Grams = a × cm ^ b")
    sheet.table(layout.KEYS, "Proportion at age").finish()


def _weights_page(parts: Parts) -> None:
    sheet = parts.listing("Weights", "The length-weight fit, averaged over each age's lengths in the catch.")
    page, column = sheet.table(layout.WEIGHTS, "Mean weight at age").page, sheet.column
    page.pixel_widths(column, [(measure.SCREEN_WIDTH - page.left_of(column)) // 8] * 8)
    sheet.finish()
    if not parts.by_age:
        return
    rooms = [
        page.at(HEADER_ROW + 1 + at // 2 * CHART_ROWS, column + at % 2 * 4, CHART_ROWS, 4)
        for at in range(1 + len(parts.ages))
    ]
    every_age = []
    for age, colour, room in zip(parts.ages, cycle(styles.SERIES), rooms[1:], strict=False):
        year, weight, smoothed = (parts.plotted(layout.WEIGHT_PLOT, age, part) for part in layout.WEIGHT_PLOT.headings)
        series = [
            Series("Each year", year, weight, "points", colour),
            Series("Smoothed", year, smoothed, colour=colour),
        ]
        charts.scatter(page, room, f"Mean weight, age {age}", YEARS, Axis("Grams"), series)
        every_age.append(series[1]._replace(name=f"Age {age}"))
    charts.scatter(page, rooms[0], "Smoothed weights", YEARS, Axis("Grams", low=0), every_age)
