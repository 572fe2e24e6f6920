"""The student's first sheet: what the course is, its lessons, and how far they have got."""

from collections.abc import Mapping

from xlfish.book import charts, measure, styles
from xlfish.book.builder import Page
from xlfish.book.charts import Axis, Series
from xlfish.kit.building.frame import Cover
from xlfish.sheets.stam import layout

WIDTHS = (160, 310, 70, 10)  # pixels, left of the chart
FIRST_ROW, CHART_COLUMNS = 6, 6


def overview_page(page: Page, cover: Cover, lessons: Mapping[Page, str]) -> None:
    """`lessons` has the purpose of each. They must have been written."""
    builder, width = page.builder, len(WIDTHS) + CHART_COLUMNS
    page.is_guarded = False
    page.pixel_widths(1, [*WIDTHS, *[(measure.SCREEN_WIDTH - sum(WIDTHS)) // CHART_COLUMNS] * CHART_COLUMNS])
    page.title(cover.title)
    page.paragraph(page.at(2, 1, 1, width), cover.about)
    for column, heading in enumerate(("Lesson", "What it shows", "Exercise"), 1):
        page.put(FIRST_ROW - 1, column, heading, "header", align="left")
    for number, (lesson, purpose) in enumerate(lessons.items(), 1):
        page.link(row := FIRST_ROW + number - 1, 1, lesson.at(1, 1), lesson.name)
        page.put(row, 2, purpose)
        page.formula(row, 3, f'IF(lesson_{number}_check="Right.","Right","To do")')
    marks = page.at(FIRST_ROW, 3, len(lessons))
    page.highlight(marks, f'{marks.part(0, 0).a1()}="Right"', styles.GOOD)
    first_open = f'IFERROR("Next: lesson "&MATCH("To do",{marks.a1()},0)&".","You have finished.")'
    score = f'COUNTIF({marks.a1()},"Right")&" of {len(lessons)} exercises are right. "&{first_open}'
    page.formula(3, 1, score, "section")
    for row, (step, how) in enumerate(cover.steps, marks.rows[-1] + 2):
        page.put(row, 1, step, "label")
        page.put(row, 2, how)

    years, true, estimated = (
        builder.column(table, heading)
        for table, heading in ((layout.TRUTH, "year"), (layout.TRUTH, "biomass"), (layout.SUMMARY, "biomass"))
    )
    series = [
        Series("The model, as it now stands", years, estimated, "line", styles.NAVY),
        Series("The truth", years, true, "points", styles.GREEN),
    ]
    room = page.at(FIRST_ROW - 1, len(WIDTHS) + 1, len(lessons) + 1, CHART_COLUMNS)
    title = "The stock that you will fit in lesson 9"
    charts.scatter(page, room, title, Axis("Year", "0"), Axis("Biomass (tonnes)", charts.ANY_AMOUNT, 0), series)
    page.print_area(row, width)
    page.sheet.fit_to_pages(1, 1)
