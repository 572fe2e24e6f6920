"""The simulation that ICES' points are read from, on the sheet of reference points."""

from collections.abc import Mapping
from functools import partial

from xlfish.book import charts, styles
from xlfish.book.charts import Axis, Series, Side
from xlfish.kit.building.sections import Sections
from xlfish.methods.advice.f_search import GRID_POINTS
from xlfish.sheets.advice.layout.points import CURVE_POINTS, CURVES, CURVES_IN_WORDS, LABELS
from xlfish.sheets.advice.pages.blim import spawning_axes
from xlfish.sheets.advice.pages.in_force import COLOURS
from xlfish.sheets.advice.pages.sheet import Context, cells_of

MOST_WITH_RULE = 20  # 9 for the chart, and those that the search adds
CURVE_COLOURS = (styles.ORANGE, styles.GREY, styles.SKY)
# Where each is named, so that two points of one value can both be read.
OF_F: dict[str, Side] = {"fmsy": "left", "fp05": "above", "flim": "right"}


def msy_charts(sheet: Sections, context: Context) -> None:
    page, names, axis = sheet.page, context.names.long.ices, context.units.axis
    free = partial(cells_of, page, names.charted_free, height=GRID_POINTS)
    ruled = partial(cells_of, page, names.charted_ruled, height=MOST_WITH_RULE)
    places = iter([*sheet.charts(2), *sheet.charts(2)])

    def over_f(heading: str) -> list[Series]:
        return [
            Series("Without the rule", free("fbar"), free(heading), "line", styles.NAVY),
            Series("With the rule", ruled("fbar"), ruled(heading), "points", styles.BLUE),
        ]

    def marks(reach: str, points: Mapping[str, Side], is_level: bool = False) -> list[Series]:
        lines = []
        for point, side in points.items():
            at, far = (cells_of(page, names.marks, one, 2, 2 * list(LABELS).index(point)) for one in ("at", reach))
            x, y = (far, at) if is_level else (at, far)
            if point in COLOURS:
                lines.append(charts.reference_line(LABELS[point], x, y, COLOURS[point], side))
            else:
                lines.append(Series("Range of Fmsy" if point == "fmsy_lower" else "", x, y, "dots", styles.GREEN))
        return lines

    series = over_f("yield") + marks("yield", OF_F | {"fmsy_lower": "", "fmsy_upper": ""})
    charts.scatter(page, next(places), "Median yield", axis("fbar"), axis("yield"), series)
    series, risk = over_f("risk") + marks("risk", OF_F), Axis("Share of years", "0%", 0, 1)
    charts.scatter(page, next(places), "Risk of SSB under Blim", axis("fbar"), risk, series)
    series = [*over_f("ssb"), Series("5th percentile, no rule", free("fbar"), free("ssb_p05"), "dots", styles.NAVY)]
    series += marks("ssb", OF_F) + marks("f", {"blim": "right", "btrigger": "above"}, is_level=True)
    charts.scatter(page, next(places), "Median SSB", axis("fbar"), axis("ssb"), series)

    seen = partial(cells_of, page, names.classes, height=len(context.shape.years))
    line = partial(cells_of, page, names.lines, height=CURVE_POINTS)
    series = [
        Series("", seen("ssb"), seen("recruits"), "points", styles.NAVY),
        Series("Median", line("ssb"), line("median"), "line", styles.NAVY),
        Series("90% of curves", line("ssb"), line("p05"), "dots", styles.NAVY),
        Series("", line("ssb"), line("p95"), "dots", styles.NAVY),
    ]
    for curve, colour in zip(CURVES, CURVE_COLOURS, strict=True):
        series.append(Series(CURVES_IN_WORDS[curve], line("ssb"), line(curve), "dashes", colour))
    series += marks("recruits", {"blim": "left", "btrigger": "right"})
    charts.scatter(page, next(places), "Year classes, and the simulated curves", *spawning_axes(context), series)
