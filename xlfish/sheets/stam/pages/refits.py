"""The sheets of the actions that put a fit to the test."""

from collections.abc import Sequence
from functools import partial
from itertools import accumulate, cycle

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.book.charts import Axis, Series
from xlfish.book.layout import Table
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.result_pages import ResultPage
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stock.pages import CHART_TITLES, axis_of


def pages(frame: Frame, draft: Draft, shape: Shape) -> None:
    years, name_width = len(shape.years), max(14, *(len(name) + 3 for name in shape.survey_names))
    about = (
        "Press Retro. Lines that all end on one side of the full fit mean that each new year revises it the same way."
    )
    sheet = ResultPage(frame["Retro"], layout.RETRO, about, 6)
    heights = [years - peel for peel in range(1, min(layout.MOST_PEELS + 1, years))]
    sheet.table("Mohn's rho", layout.MOHN, len(layout.COMPARED))
    sheet.table("The peels", layout.PEELED, sum(heights))
    _comparison(sheet, shape, layout.PEELED, [("Peels" if h == heights[0] else "", h, styles.SKY) for h in heights])

    about = "Press Leave out. A line far from the rest means that one survey disagrees with the others."
    sheet = ResultPage(frame["Leave out"], layout.LEAVE_OUT, about, 6, name_width)
    sheet.table("Without each survey", layout.WITHOUT, years * len(shape.survey_names))
    runs = [(f"Without {name}", years, colour) for name, colour in zip(shape.survey_names, cycle(styles.SERIES[1:]))]
    _comparison(sheet, shape, layout.WITHOUT, runs)

    about = "Give the run a name on Settings and press Keep run. Then change something, and keep that too."
    sheet = ResultPage(frame["Compare"], layout.KEEP, about, 6, 22)
    sheet.table("Kept runs", layout.KEPT, years * layout.MOST_KEPT, draft.rows[layout.KEPT.name])
    # An empty cell would have the chart make up a name for its line.
    firsts = [sheet.page.ref(sheet.rows(layout.KEPT, "run", 1, years * slot)) for slot in range(layout.MOST_KEPT)]
    labels = [sheet.page.formula(6, at, f'{first}&" "', font_color="#FFFFFF") for at, first in enumerate(firsts, 1)]
    names = (f"={label.absolute}" for label in labels)
    _comparison(sheet, shape, layout.KEPT, [(name, years, c) for name, c in zip(names, styles.SERIES[1:], strict=True)])

    _jitter_page(frame["Jitter"])
    _profile_page(frame["Profile"])
    _runs_test_page(frame["Runs test"], shape, name_width)
    _reweight_page(frame["Reweight"], shape, name_width + 9)


def _comparison(sheet: ResultPage, shape: Shape, table: Table, runs: Sequence[tuple[str, int, str]]) -> None:
    """`runs` has the name, the number of rows and the colour of each run in the table."""
    starts = list(accumulate((height for _, height, _ in runs), initial=0))
    for name in ("biomass", "ssb", "fbar", "recruits"):
        series = [
            Series(
                label, sheet.rows(table, "year", height, start), sheet.rows(table, name, height, start), "line", colour
            )
            for (label, height, colour), start in zip(runs, starts, strict=False)
        ]
        now = partial(sheet.rows, layout.SUMMARY, height=len(shape.years_of(name)))
        series.insert(0, Series("The present fit", now("year"), now(name), "line", styles.NAVY))
        years = charts.year_axis(shape.years[0], shape.years[-1])
        charts.scatter(sheet.page, next(sheet.corners), CHART_TITLES[name], years, axis_of(name), series)


def _jitter_page(page: Page) -> None:
    sheet = ResultPage(page, layout.JITTER, "Press Jitter. If there is one optimum, the points lie on one level.", 4)
    sheet.table("The starts", layout.JITTERED, layout.MOST_STARTS)
    column = partial(sheet.rows, layout.JITTERED, height=layout.MOST_STARTS)
    for name, title, y in (
        ("objective", "SSR_T", Axis("SSR_T", "#,##0", 0)),
        ("biomass", "Last biomass", axis_of("biomass")),
    ):
        series = [Series(title, column("start"), column(name), "points")]
        charts.scatter(page, next(sheet.corners), f"{title} from each start", Axis("Start", "0", 0), y, series)


def _profile_page(page: Page) -> None:
    sheet = ResultPage(page, layout.PROFILE, "Press Profile M. It shows how much rests on the M that you assume.", 7)
    sheet.table("At each M", layout.PROFILED, layout.PROFILE_POINTS)
    column = partial(sheet.rows, layout.PROFILED, height=layout.PROFILE_POINTS)
    for name, title, y in (("objective", "SSR_T", Axis("SSR_T")), ("biomass", "Last biomass", axis_of("biomass"))):
        series = [Series(title, column("multiplier"), column(name), "both")]
        charts.scatter(page, next(sheet.corners), f"{title} against M", Axis("Times the present M", "0.0#"), y, series)


def _runs_test_page(page: Page, shape: Shape, name_width: float) -> None:
    about = "Press Runs test. A run is a stretch of years whose residuals have one sign."
    sheet = ResultPage(page, layout.RUNS_TEST, about, 7, name_width)
    most = len(shape.ages) + sum(map(len, shape.surveys.values())) + len(shape.totals)
    sheet.table("Each series", layout.SIGN_RUNS, most)
    results = sheet.rows(layout.SIGN_RUNS, "result", most)
    page.highlight(results, f'{page.ref(results.part(0, 0))}="too few"', styles.CAUTION)
    expected, found = (sheet.rows(layout.SIGN_RUNS, heading, most) for heading in ("expected", "runs"))
    series = [
        Series("One series", expected, found, "points"),
        Series("As expected", expected, expected, "dashes", styles.VERMILION),
    ]
    charts.scatter(
        page, next(sheet.corners), "Runs: found against expected", Axis("Expected"), Axis("Found", "0", 0), series
    )


def _reweight_page(page: Page, shape: Shape, name_width: float) -> None:
    about = (
        "Reweight replaces sigma, rho and the surveys' weights on Weighting. To go back, copy the values under before."
    )
    sheet, ages = ResultPage(page, layout.REWEIGHT, about, 4, name_width), len(shape.ages)
    sheet.table("Standard deviations", layout.SPREADS, 2 * ages + len(shape.totals) + 2 * len(shape.surveys))
    for number, title in enumerate(("sigma, of ln catch", "rho, of ln index at weight 1")):
        column = partial(sheet.rows, layout.SPREADS, height=ages, skipping=number * ages)
        series = [
            Series("Before", column("age"), column("before"), "dashes", styles.VERMILION),
            Series("After", column("age"), column("after"), "both"),
        ]
        charts.scatter(page, next(sheet.corners), title, Axis("Age", "0"), Axis("Standard deviation", "0.0", 0), series)
