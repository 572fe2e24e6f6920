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
from xlfish.sheets.fitted.layout import COMPARED, MOST_KEPT, MOST_PEELS, MOST_STARTS, RefitNames
from xlfish.sheets.stock.pages import CHART_TITLES, axis_of
from xlfish.sheets.stock.shape import StockShape

SHEETS = {
    "Retro": "The assessment as it would have stood in earlier years.",
    "Leave out": "The assessment without each survey.",
    "Jitter": "Whether other starting values lead to the same fit.",
    "Runs test": "Whether residuals keep one sign for too long.",
}


def name_width(shape: StockShape) -> int:
    return max(14, *(len(name) + 3 for name in shape.survey_names))


def refit_pages(frame: Frame, draft: Draft, shape: StockShape, names: RefitNames, summary: Table) -> None:
    years = len(shape.years)
    about = (
        "Press Retro. Lines that all end on one side of the full fit mean that each new year revises it the same way."
    )
    sheet = ResultPage(frame["Retro"], names.retro, about, 6)
    heights = [years - peel for peel in range(1, min(MOST_PEELS + 1, years))]
    sheet.table("Mohn's rho", names.mohn, len(COMPARED))
    sheet.table("The peels", names.peeled, sum(heights))
    _comparison(
        sheet, shape, summary, names.peeled, [("Peels" if h == heights[0] else "", h, styles.SKY) for h in heights]
    )

    about = "Press Leave out. A line far from the rest means that one survey disagrees with the others."
    sheet = ResultPage(frame["Leave out"], names.leave_out, about, 6, name_width(shape))
    sheet.table("Without each survey", names.without, years * len(shape.survey_names))
    runs = [(f"Without {name}", years, colour) for name, colour in zip(shape.survey_names, cycle(styles.SERIES[1:]))]
    _comparison(sheet, shape, summary, names.without, runs)

    about = "Give the run a name on Settings and press Keep run. Then change something, and keep that too."
    sheet = ResultPage(frame["Compare"], names.keep, about, 6, 22)
    sheet.table("Kept runs", names.kept, years * MOST_KEPT, draft.rows[names.kept.name])
    # An empty cell would have the chart make up a name for its line.
    firsts = [sheet.page.ref(sheet.rows(names.kept, "run", 1, years * slot)) for slot in range(MOST_KEPT)]
    labels = [sheet.page.formula(6, at, f'{first}&" "', font_color="#FFFFFF") for at, first in enumerate(firsts, 1)]
    titles = (f"={label.absolute}" for label in labels)
    _comparison(
        sheet, shape, summary, names.kept, [(name, years, c) for name, c in zip(titles, styles.SERIES[1:], strict=True)]
    )

    _jitter_page(frame["Jitter"], names)
    _runs_test_page(frame["Runs test"], shape, names)


def _comparison(
    sheet: ResultPage, shape: StockShape, summary: Table, table: Table, runs: Sequence[tuple[str, int, str]]
) -> None:
    """`runs` has the name, the number of rows and the colour of each run in the table."""
    starts = list(accumulate((height for _, height, _ in runs), initial=0))
    for name in ("biomass", "ssb", "fbar", "recruits"):
        series = [
            Series(
                label, sheet.rows(table, "year", height, start), sheet.rows(table, name, height, start), "line", colour
            )
            for (label, height, colour), start in zip(runs, starts, strict=False)
        ]
        now = partial(sheet.rows, summary, height=len(shape.years_of(name)))
        series.insert(0, Series("The present fit", now("year"), now(name), "line", styles.NAVY))
        years = charts.year_axis(shape.years[0], shape.years[-1])
        charts.scatter(sheet.page, next(sheet.corners), CHART_TITLES[name], years, axis_of(name), series)


def _jitter_page(page: Page, names: RefitNames) -> None:
    sheet = ResultPage(page, names.jitter, "Press Jitter. If there is one optimum, the points lie on one level.", 4)
    sheet.table("The starts", names.jittered, MOST_STARTS)
    objective = names.objective[0].upper() + names.objective[1:]
    column = partial(sheet.rows, names.jittered, height=MOST_STARTS)
    for name, title, y in (
        ("objective", objective, Axis(objective, "#,##0")),
        ("biomass", "Last biomass", axis_of("biomass")),
    ):
        series = [Series(title, column("start"), column(name), "points")]
        charts.scatter(page, next(sheet.corners), f"{title} from each start", Axis("Start", "0", 0), y, series)


def _runs_test_page(page: Page, shape: StockShape, names: RefitNames) -> None:
    about = "Press Runs test. A run is a stretch of years whose residuals have one sign."
    sheet = ResultPage(page, names.runs_test, about, 7, name_width(shape))
    most = len(shape.ages) + sum(map(len, shape.surveys.values())) + len(shape.totals)
    sheet.table("Each series", names.sign_runs, most)
    results = sheet.rows(names.sign_runs, "result", most)
    page.highlight(results, f'{page.ref(results.part(0, 0))}="too few"', styles.CAUTION)
    expected, found = (sheet.rows(names.sign_runs, heading, most) for heading in ("expected", "runs"))
    series = [
        Series("One series", expected, found, "points"),
        Series("As expected", expected, expected, "dashes", styles.VERMILION),
    ]
    charts.scatter(
        page, next(sheet.corners), "Runs: found against expected", Axis("Expected"), Axis("Found", "0", 0), series
    )
