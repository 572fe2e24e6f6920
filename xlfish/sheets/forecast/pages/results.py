"""The sheets of results that a fit fills with tables, and Diagnostics."""

from collections.abc import Mapping, Sequence

from xlfish.book import charts, styles
from xlfish.book.builder import Page, cell_format
from xlfish.book.layout import Table
from xlfish.book.words import heading_for
from xlfish.cells import as_text
from xlfish.kit.building.common_pages import growing_table, status_line
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.sections import Sections
from xlfish.sheets.forecast import layout
from xlfish.sheets.forecast.pages.averages import AXIS, LIMITS, MOST_MODELS, RESPONSE
from xlfish.sheets.forecast.pages.overview import MOST_YEARS

HEADER_ROW = 5
RESIDUAL_CHARTS = (
    ("year", "residual", "Residuals by year"),
    ("fitted", "residual", "Residuals against fitted"),
    ("year", "leverage", "Leverage"),
    ("year", "cooks_distance", "Cook's distance"),
)


def table_pages(frame: Frame, draft: Draft) -> None:
    for table, column in ((layout.MODEL_CHART, 1), (layout.PAST_CHART, 14)):
        growing_table(frame.chart_data, table, 2, [10] * len(table.fields), column)
    terms = min(max(16, *(len(as_text(row[1])) + 4 for row in draft.rows[layout.MODELS.name])), 44)
    for sheet, table, about, widths in (
        (
            "Results",
            layout.RESULTS,
            "Lower scores are better, but for R². An error is the outcome less its forecast from the years before. "
            "A model in orange has a note in the last column.",
            [8, terms, 6, 9, 8, *[11] * 4, *[10] * 4, 11, 13, 13, 10, 70],
        ),
        (
            "Coefficients",
            layout.COEFFICIENTS,
            "On the scale of the regression: logs, if the response is logged.",
            [9, 34, 16, 16, 12, 12],
        ),
        ("Years ahead", layout.AHEAD, "Each is forecast from the observed years alone.", [7, 26, *[14] * 4]),
        ("Hindcasts", layout.HINDCASTS, "Each is made from the years before it alone.", [7, 26, *[12] * 7]),
        ("Residuals", layout.RESIDUALS, "Of the model on Diagnostics.", [7, *[16] * 5]),
    ):
        _table_page(frame[sheet], sheet, table, about, widths, LIMITS)
    noted = f'${frame.builder.column(layout.RESULTS, "note", 1).a1()}<>""'
    frame["Results"].highlight(frame["Results"].at(HEADER_ROW + 1, 1, MOST_MODELS, 2), noted, styles.CAUTION)


def _table_page(
    page: Page, title: str, table: Table, about: str, widths: Sequence[float], labels: Mapping[str, str]
) -> None:
    page.title(title, about)
    growing_table(page, table, HEADER_ROW, widths, labels=labels)
    status_line(page, page.at(3, 1, 1, page.column_from(900) - 1), layout.FIT, lines=1)
    page.freeze(HEADER_ROW, 1 if table == layout.RESULTS else 0)
    page.sheet.repeat_rows(HEADER_ROW - 2)


def issued_page(page: Page, draft: Draft) -> None:
    page.title(
        "Issued forecasts",
        "Fit keeps its forecast here, and replaces it until the outcome is on Data. From then on it stays. "
        "You may type earlier years' forecasts under the last row.",
    )
    table, header = layout.ISSUED, HEADER_ROW + 1
    page.growing_columns(1, table.fields, [7, 24, *[12] * 3, 9, 12, 12, 12, 10, 13], header + 1)
    status_line(page, page.at(3, 1, 1, len(table.fields)), layout.FIT, lines=1)
    page.merge(page.at(4, 1, 1, len(table.fields)), "plain")
    page.value(layout.TRACK_RECORD, 4, 1, draft[layout.TRACK_RECORD], indent=1)
    rows = draft.rows.get(table.name, [[*table.headings]])
    page.table(table, header, 1, rows[:1])
    for row, cells in enumerate(rows[1:], header + 1):
        for column, (field, cell) in enumerate(zip(table.fields, cells, strict=True), 1):
            page.put(row, column, cell, font_color=styles.STYLES["result"]["font_color"], **cell_format(field))
    page.builder.define(table.name, page.at(header, 1, len(rows), len(table.fields)))
    held = page.builder.column(table, "held", MOST_YEARS)
    page.highlight(held, f'{held.part(0, 0).a1()}="no"', styles.CAUTION)
    page.freeze(header, showing=header + len(rows))


def diagnostics_page(page: Page) -> None:
    sheet = Sections(page, "Diagnostics", first_width=176, columns=11)
    sheet.start(
        "Backtest",
        "The whole procedure, run again for past years from the years before each alone. The last three rows are "
        "naive forecasts, which the models should beat.",
        layout.FIT,
    )
    body = sheet.table(layout.BACKTEST, len(layout.WORDS))
    page.formula(body.rows.stop, 1, f'"The errors are of "&{RESPONSE}&"."', "help")
    sheet.start(
        "Residuals",
        "Of one model, which Settings can choose. A Cook's distance over 1 means that one year decides its fit.",
    )
    page.put(row := sheet.across().row, 1, "The model shown", "label")
    page.merge(page.at(row, 2, 1, 6), "plain")
    page.value(layout.SHOWN_MODEL, row, 2)
    labels = {field.heading: heading_for(field) for field in layout.RESIDUALS.fields}
    for place, (x, y, title) in zip([*sheet.charts(2, 11), *sheet.charts(2, 11)], RESIDUAL_CHARTS, strict=True):
        across, up = (page.builder.column(layout.RESIDUALS, heading, MOST_YEARS) for heading in (x, y))
        axes = charts.Axis(labels[x], "0" if x == "year" else AXIS), charts.Axis(labels[y])
        charts.scatter(page, place, title, *axes, [charts.Series(title, across, up, "points")])
