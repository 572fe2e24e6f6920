"""The sheets of the actions that put a fit to the test, with STAM's own: Profile, Reweight and Second opinion."""

from functools import partial
from itertools import accumulate

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.book.charts import Axis, Series
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.result_pages import ResultPage
from xlfish.sheets.fitted.layout import COMPARED
from xlfish.sheets.fitted.pages.refits import name_width, refit_pages
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stock.pages import CHART_TITLES, axis_of


def pages(frame: Frame, draft: Draft, shape: Shape) -> None:
    refit_pages(frame, draft, shape, layout.REFITS, layout.SUMMARY)
    _second_opinion_page(frame["Second opinion"], shape)
    _profile_page(frame["Profile"])
    _reweight_page(frame["Reweight"], shape, name_width(shape) + 9)


def _second_opinion_page(page: Page, shape: Shape) -> None:
    about = "Press Run all. The state-space model is fitted to the same data, and lets selectivity and survival vary."
    sheet = ResultPage(page, layout.OPINION, about, 6)
    heights = {field.heading: len(shape.years_of(field.heading)) for field in COMPARED}
    starts = dict(zip(heights, accumulate(heights.values(), initial=0), strict=False))
    sheet.table("Both models", layout.OPINIONS, sum(heights.values()))
    for name in ("ssb", "fbar", "biomass", "recruits"):
        column = partial(sheet.rows, layout.OPINIONS, height=heights[name], skipping=starts[name])
        series = [
            Series("STAM", column("year"), column("stam"), "line", styles.NAVY),
            Series("State-space", column("year"), column("statespace"), "line", styles.VERMILION),
            Series("Its 95% limits", column("year"), column("lower95"), "dots", styles.VERMILION),
            Series("", column("year"), column("upper95"), "dots", styles.VERMILION),
        ]
        years = charts.year_axis(shape.years[0], shape.years[-1])
        charts.scatter(page, next(sheet.corners), CHART_TITLES[name], years, axis_of(name), series)


def _profile_page(page: Page) -> None:
    sheet = ResultPage(page, layout.PROFILE, "Press Profile M. It shows how much rests on the M that you assume.", 7)
    sheet.table("At each M", layout.PROFILED, layout.PROFILE_POINTS)
    column = partial(sheet.rows, layout.PROFILED, height=layout.PROFILE_POINTS)
    for name, title, y in (("objective", "SSR_T", Axis("SSR_T")), ("biomass", "Last biomass", axis_of("biomass"))):
        series = [Series(title, column("multiplier"), column(name), "both")]
        charts.scatter(page, next(sheet.corners), f"{title} against M", Axis("Times the present M", "0.0#"), y, series)


def _reweight_page(page: Page, shape: Shape, first_width: float) -> None:
    about = (
        "Reweight replaces sigma, rho and the surveys' weights on Weighting. To go back, copy the values under before."
    )
    sheet, ages = ResultPage(page, layout.REWEIGHT, about, 4, first_width), len(shape.ages)
    sheet.table("Standard deviations", layout.SPREADS, 2 * ages + len(shape.totals) + 2 * len(shape.surveys))
    for number, title in enumerate(("sigma, of ln catch", "rho, of ln index at weight 1")):
        column = partial(sheet.rows, layout.SPREADS, height=ages, skipping=number * ages)
        series = [
            Series("Before", column("age"), column("before"), "dashes", styles.VERMILION),
            Series("After", column("age"), column("after"), "both"),
        ]
        charts.scatter(page, next(sheet.corners), title, Axis("Age", "0"), Axis("Standard deviation", "0.0", 0), series)
