"""The sheets that compare sampling plans."""

from xlfish.book import charts, measure, styles
from xlfish.cells import Area
from xlfish.kit.building.common_pages import growing_table, status_line
from xlfish.kit.building.frame import Frame
from xlfish.sheets.market import layout
from xlfish.sheets.market.pages.results import flag_the_prior, table_page

HEADER, CHART_ROWS = 10, 12
MOST_PLOTTED = 500
WIDTHS = [27, 8, 6, 7, 8, 9, 10, 10, 10]
LOOKS = {
    "highest_cv": ("Worst age", styles.VERMILION),
    "mean_cv": ("Mean of the ages", styles.NAVY),
    "lowest_cv": ("Best age", styles.SKY),
}


def pages(frame: Frame) -> None:
    page = frame["Design"]
    labels = {"mean_cv": "Mean CV", "lowest_cv": "CV, best age", "highest_cv": "CV, worst age"}
    page.title("Design", "The precision that each plan on Plans would give: the CV of a year's catch at each age.")
    growing_table(page, layout.EFFORT, HEADER, WIDTHS, labels=labels)
    flag_the_prior(page, layout.EFFORT)
    beside = len(WIDTHS) + 2
    page.pixel_widths(beside - 1, [10, measure.SCREEN_WIDTH - page.left_of(beside - 1) - 10])
    status_line(page, page.at(3, 1, 1, beside), layout.DESIGNED, lines=1)
    verdict = page.table(layout.DESIGN_VERDICT, 5, 1, [layout.DESIGN_VERDICT.headings], {"finding": "Note"})
    verdict = verdict._replace(height=2)
    for row in verdict.rows:
        for column in verdict.columns:
            page.put(row, column, None, font_color=styles.STYLES["result"]["font_color"], indent=1)
    for column in range(verdict.columns.stop, beside + 1):
        page.put(4, column, None, "header")
    page.highlight(verdict, f'$B{verdict.row}="FAILED"', styles.CAUTION)
    page.freeze(1)

    def points(heading: str) -> Area:
        return page.builder.column(layout.EFFORT, heading, MOST_PLOTTED)

    for at, (effort, words) in enumerate((("boats", "boats sampled"), ("fish", "fish aged"))):
        charts.scatter(
            page,
            page.at(HEADER + 1 + at * CHART_ROWS, beside, CHART_ROWS),
            f"Precision against {words}",
            charts.Axis(f"{words.capitalize()} in the year", layout.WHOLE, 0),
            charts.Axis("Expected CV", "0%", 0),
            [charts.Series(name, points(effort), points(cv), "points", colour) for cv, (name, colour) in LOOKS.items()],
        )
    about = "The error against the simulated truth should be near the expected CV of the year's total."
    labels = {"cv": "Expected CV", "cv_se": "Its standard error"}
    table_page(frame["Design by age"], layout.DESIGN, about, [32, 7, 8, 9, 12, 10, 10, 9, 12, 11], labels)
    flag_the_prior(frame["Design by age"], layout.DESIGN)
