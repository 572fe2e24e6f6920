"""The Regression sheet: how the weights follow their predictors, the coefficients, and the year effects."""

import math

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.book.layout import Table
from xlfish.cells import Area
from xlfish.kinds import P_VALUE
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.sections import Sections
from xlfish.sheets.weights import layout
from xlfish.sheets.weights.inputs.shape import Shape

PREDICTORS = {"last_year": "The cohort a year before", "survey_weight": "Survey weight"}


def keyed_table(sheet: Sections, shape: Shape, table: Table, title: str = "") -> Area:
    keys = shape.keys(table)
    if title:
        sheet.page.put(sheet.across().row, 1, title, "label")
    return sheet.page.keys_only(table, sheet.across(len(keys) + 3).row + 1, 1, keys, shape.ages)


def regression_page(page: Page, workings: Page, draft: Draft, shape: Shape) -> None:
    sheet = Sections(page, "Regression", first_width=100, columns=12)
    sheet.start(
        "Coefficients",
        "Model 8: ln(catch weight) = intercept + b ln(the cohort's catch weight last year) + c ln(survey weight). "
        "Model 5 takes no logs, and adds an effect for each year.",
        layout.FIT,
    )
    keyed_table(sheet, shape, layout.COEFFICIENTS)
    keyed_table(sheet, shape, layout.FITS)
    sheet.start("Predictors", "A point for each year and regression age. Predictions has their numbers.")
    _predictor_charts(sheet, draft, shape)
    sheet.start("Year effects", "With a p-value over 0.05, Model 5's effect of last year says little of this year's.")
    page.put(row := sheet.across().row, 1, "Box-Pierce test of autocorrelation, p-value")
    page.value(layout.BOX_PIERCE, row, 4, num_format=P_VALUE.number_format)
    _year_effect_charts(sheet, workings, shape)


def _predictor_charts(sheet: Sections, draft: Draft, shape: Shape) -> None:
    page, rows = sheet.page, (len(shape.years) - 1) * (len(shape.ages) - 1)
    cells = (cell for row in draft.rows[layout.SURVEY.name][1:] for cell in row[1:])
    least = min((cell for cell in cells if isinstance(cell, float) and cell > 0), default=1)
    lightest = 2 ** math.floor(math.log2(least / 125)) * 125  # Excel would start a log axis at 1
    observed = page.builder.column(layout.PREDICTIONS, "catch_weight", rows)
    for scale, low, base in (("as Model 8 sees it, on logs", lightest, 2), ("as Model 5 sees it", 0, None)):
        for place, (heading, name) in zip(sheet.charts(2), PREDICTORS.items(), strict=True):
            points = charts.Series(
                "Weights", page.builder.column(layout.PREDICTIONS, heading, rows), observed, "points"
            )
            x, y = (charts.Axis(f"{title} (g)", "General", low, log_base=base) for title in (name, "Catch weight"))
            charts.scatter(page, place, f"{name}, {scale}", x, y, [points])


def _year_effect_charts(sheet: Sections, workings: Page, shape: Shape) -> None:
    page, values, (left, right) = sheet.page, sheet.page.builder.column, sheet.charts(2)
    effects = charts.Series(
        "Effect", values(layout.YEAR_EFFECTS, "year"), values(layout.YEAR_EFFECTS, "effect"), "both"
    )
    years = charts.year_axis(shape.years[0], shape.years[-1])
    charts.scatter(page, left, "Model 5's year effects", years, charts.Axis("Grams", "#,##0"), [effects])

    more = Sections(workings, "Statistics", first_width=100, columns=12)
    more.start("Covariance of Model 8's coefficients", result=layout.FIT)
    keyed_table(more, shape, layout.COVARIANCE)
    more.start("Autocorrelation of Model 5's year effects", "With the 95% limits of chance.")
    keyed_table(more, shape, layout.AUTOCORRELATION)
    lags, found, lower, upper = (values(layout.AUTOCORRELATION, one) for one in layout.AUTOCORRELATION.headings)
    limits = [
        charts.Series(name, lags, cells, "dashes", styles.VERMILION)
        for name, cells in (("95% limits of chance", upper), ("", lower))
    ]
    x, y = charts.Axis("Lag in years", "0"), charts.Axis("Correlation", "0.0", -1, 1)
    charts.bars(page, right, "Their autocorrelation", x, y, [charts.Series("Autocorrelation", lags, found)], limits)
