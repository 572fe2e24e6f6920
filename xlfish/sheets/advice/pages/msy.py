"""The MSY sheet: ICES' points, and the curves that they are read from."""

from collections.abc import Sequence
from functools import partial

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.book.charts import Axis, Series
from xlfish.kit.building.result_pages import ResultPage
from xlfish.methods.advice.f_search import GRID_POINTS
from xlfish.methods.advice.ices_points import POINTS
from xlfish.sheets.advice.layout.points import CURVE_POINTS, CURVES, LABELS, PointNames
from xlfish.sheets.advice.pages.blim import SPAWNERS
from xlfish.sheets.stock.pages import axis_of
from xlfish.sheets.stock.shape import StockShape

MEAN_F = Axis("Mean F", "0.0#", 0)
MOST_WITH_RULE = 20  # 9 for the chart, and those that the search adds
COLOURS = {
    "blim": styles.VERMILION,
    "btrigger": styles.PURPLE,
    "flim": styles.VERMILION,
    "fp05": styles.ORANGE,
    "fmsy": styles.GREEN,
}


def msy_page(page: Page, shape: StockShape, names: PointNames) -> None:
    about = "Press Fmsy. The points are simulated as by ICES' EqSim. One that is typed on Settings is used instead."
    sheet = ResultPage(page, names.msy, about, 8, first_width=14, width=11)
    sheet.table("ICES' reference points, as the advice uses them", names.points, len(POINTS))
    sheet.table("Weights of the recruitment curves", names.weights, len(CURVES))
    sheet.table("The long term without the advice rule", names.without_rule, GRID_POINTS)
    sheet.table("The long term with the advice rule", names.with_rule, MOST_WITH_RULE)
    free = partial(sheet.rows, names.charted_free, height=GRID_POINTS)
    ruled = partial(sheet.rows, names.charted_ruled, height=MOST_WITH_RULE)

    def over_f(heading: str) -> list[Series]:
        return [
            Series("Without the rule", free("fbar"), free(heading), "line", styles.NAVY),
            Series("With the rule", ruled("fbar"), ruled(heading), "points", styles.BLUE),
        ]

    def marks(reach: str, points: Sequence[str], is_level: bool = False) -> list[Series]:
        lines = []
        for point in points:
            at, far = (sheet.rows(names.marks, one, 2, 2 * list(LABELS).index(point)) for one in ("at", reach))
            x, y = (far, at) if is_level else (at, far)
            if point in COLOURS:
                lines.append(Series(LABELS[point], x, y, "dashes", COLOURS[point]))
            else:
                lines.append(Series("Its range" if point == "fmsy_lower" else "", x, y, "dots", styles.GREEN))
        return lines

    series = over_f("yield") + marks("yield", ("fmsy", "fmsy_lower", "fmsy_upper", "fp05", "flim"))
    charts.scatter(page, next(sheet.corners), "Median yield", MEAN_F, axis_of("yield"), series)
    series = over_f("risk") + marks("risk", ("fmsy", "fp05", "flim"))
    risk = Axis("Share of years", "0%", 0, 1)
    charts.scatter(page, next(sheet.corners), "Risk of SSB under Blim", MEAN_F, risk, series)
    series = [*over_f("ssb"), Series("5th percentile, no rule", free("fbar"), free("ssb_p05"), "dots", styles.NAVY)]
    series += marks("ssb", ("fmsy", "fp05")) + marks("f", ("blim", "btrigger"), is_level=True)
    charts.scatter(page, next(sheet.corners), "Median SSB", MEAN_F, axis_of("ssb"), series)

    seen, line = partial(sheet.rows, names.classes, height=len(shape.years)), partial(sheet.rows, names.lines)
    along = line("ssb", CURVE_POINTS)
    series = [
        Series("Year classes", seen("ssb"), seen("recruits"), "points", styles.NAVY),
        Series("Simulated: median", along, line("median", CURVE_POINTS), "line", styles.NAVY),
        Series("90% of curves", along, line("p05", CURVE_POINTS), "dots", styles.NAVY),
        Series("", along, line("p95", CURVE_POINTS), "dots", styles.NAVY),
    ]
    for curve, colour in zip(CURVES, (styles.ORANGE, styles.GREEN, styles.SKY), strict=True):
        series.append(Series(curve.title(), along, line(curve, CURVE_POINTS), "dashes", colour))
    series += marks("recruits", ("blim", "btrigger"))
    charts.scatter(page, next(sheet.corners), "Recruitment curves", SPAWNERS, axis_of("recruits"), series)
