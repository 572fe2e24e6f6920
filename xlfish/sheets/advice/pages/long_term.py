"""The sheets Reference points and Projection."""

from functools import partial

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.book.charts import Axis, Series
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.result_pages import ResultPage
from xlfish.methods.advice.projection import YEARS
from xlfish.sheets.advice.layout.long_term import CHARTED_YEARS, F_POINTS, LongTermNames
from xlfish.sheets.advice.layout.points import CURVE_POINTS, CURVES
from xlfish.sheets.advice.pages.blim import SPAWNERS, blim_page, flag_provisional
from xlfish.sheets.advice.pages.msy import MEAN_F, msy_page
from xlfish.sheets.stock.layout import BAND_PARTS, QUANTITIES
from xlfish.sheets.stock.mean_f_flags import flag_results
from xlfish.sheets.stock.pages import CHART_TITLES, axis_of
from xlfish.sheets.stock.shape import StockShape

SHEETS = {
    "Blim": "Recruits against SSB, with ICES' types of stock and the Blim that each would give.",
    "MSY": "ICES' reference points, with yield, SSB and risk over F.",
    "Reference points": "Yield and SSB per recruit, F0.1 and Fmax, and three recruitment curves.",
    "Projection": "The long term under a harvest rule, and its risk.",
}
SHARE = Axis("Share of replicates", "0%", 0)
NOT_OF_ADVICE = (
    "These are the projection's own, from its one recruitment curve and with no rule.",
    "The advice uses the Fmsy and Fp05 on the MSY sheet, which may differ.",
)


def pages(frame: Frame, shape: StockShape, names: LongTermNames) -> None:
    column = frame.free_chart_column()
    for table in (names.curve_lines, names.projected_bands, *names.ices.charted):
        column = frame.chart_data.table(table, 2, column, [table.headings]).columns[-1] + 2
    blim_page(frame["Blim"], shape, names)
    msy_page(frame["MSY"], shape, names.ices)
    _reference_page(frame["Reference points"], shape, names)
    _projection_page(frame["Projection"], shape, names)
    for sheet in SHEETS:
        flag_provisional(frame[sheet], names, frame[sheet].at(4, 1, 1, 8))
        if sheet != "Blim":
            flag_results(frame[sheet], shape.names, 6)


def _reference_page(page: Page, shape: StockShape, names: LongTermNames) -> None:
    about = "Press Reference points. A blank F means that the curve has no such point."
    sheet, points = ResultPage(page, names.reference, about, 6), CURVE_POINTS
    sheet.table("Reference points", names.reference_points, 5)
    sheet.table("Recruitment", names.recruitment, len(CURVES))
    sheet.table("Per recruit", names.per_recruit, points)
    sheet.table("Year classes", names.pairs, len(shape.years))
    by_f = partial(sheet.rows, names.per_recruit, height=points)
    for name, title in (("yield", "Yield per recruit"), ("ssb", "SSB per recruit")):
        curve = Series(title, by_f("fbar"), by_f(name))
        charts.scatter(page, next(sheet.corners), title, MEAN_F, Axis("kg", "General", 0), [curve])
    seen, line = (
        partial(sheet.rows, names.pairs, height=len(shape.years)),
        partial(sheet.rows, names.curve_lines, height=points),
    )
    series = [Series("Year classes", seen("ssb"), seen("recruits"), "points", styles.NAVY)]
    series += [
        Series(name, line("ssb"), line(name), "line", colour)
        for name, colour in zip(CURVES, styles.SERIES[1:], strict=False)
    ]
    charts.scatter(page, next(sheet.corners), "Recruits against SSB", SPAWNERS, axis_of("recruits"), series)


def _projection_page(page: Page, shape: StockShape, names: LongTermNames) -> None:
    about = (
        f"Choose the rule on Settings and press Project. The charts show the first {CHARTED_YEARS} of {YEARS} years."
    )
    sheet = ResultPage(page, names.project, about, 7, width=11)
    sheet.table("The highest yield of this projection", names.msy, 3)
    for down, line in enumerate(NOT_OF_ADVICE):
        page.put(sheet.row - 1 + down, 1, line, "help")
    sheet.row += len(NOT_OF_ADVICE)
    sheet.table("The long term at constant F", names.long_term, F_POINTS)
    sheet.table("Risk of SSB under Blim", names.risk, YEARS)
    sheet.table("Under the rule", names.projected, YEARS * len(QUANTITIES))
    band = partial(sheet.rows, names.projected_bands, height=CHARTED_YEARS)
    for name in ("ssb", "yield", "fbar", "recruits"):
        *heights, median = (band(f"{name}_{part}") for part in BAND_PARTS)
        lines = [Series("Median", band("year"), median, "line", styles.NAVY)]
        charts.fan(page, next(sheet.corners), CHART_TITLES[name], axis_of(name), charts.Bands(*heights), lines)
    risk, first = partial(sheet.rows, names.risk, height=CHARTED_YEARS), shape.catch_years[-1] + 2
    years = charts.year_axis(first, first + CHARTED_YEARS - 1)
    charts.scatter(
        page, next(sheet.corners), "Risk of SSB under Blim", years, SHARE, [Series("Risk", risk("year"), risk("risk"))]
    )
    by_f = partial(sheet.rows, names.long_term, height=F_POINTS)
    series = [
        Series("Median", by_f("fbar"), by_f("yield"), "line", styles.NAVY),
        Series("95% interval", by_f("fbar"), by_f("lower95"), "dashes", styles.SKY),
        Series("", by_f("fbar"), by_f("upper95"), "dashes", styles.SKY),
    ]
    charts.scatter(page, next(sheet.corners), "Long-term yield at constant F", MEAN_F, axis_of("yield"), series)
