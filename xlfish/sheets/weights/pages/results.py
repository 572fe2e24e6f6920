"""The sheets that a fit fills: Models, Errors, Retrospective and Predictions."""

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.book.layout import Table
from xlfish.cells import Area
from xlfish.kit.building.common_pages import chart_columns, growing_table, status_line
from xlfish.kit.building.draft import Draft
from xlfish.sheets.weights import layout
from xlfish.sheets.weights.inputs.shape import Shape

COLOURS = {"model5": styles.VERMILION, "model8": styles.BLUE, "mean": styles.GREEN}


def _empty(page: Page, shape: Shape, table: Table, row: int, column: int = 1, title: str = "") -> Area:
    if title:
        page.put(row - 2, column, title, "section")
    return page.keys_only(table, row, column, shape.keys(table), shape.ages)


def models_page(page: Page, shape: Shape) -> None:
    page.title(
        "Models", "Model 8: ln cW = b0 + b1 ln cWlast + b2 ln sW.   Model 5: cW = b0 + b1 cWlast + b2 sW + year effect."
    )
    page.widths(1, [12, 12, 11, 11, 11, 12, 2, 7, 9, 2, 6, 12, 8, 8, 2])
    row = _empty(page, shape, layout.COEFFICIENTS, 6, title="Coefficients").rows[-1]
    row = _empty(page, shape, layout.FITS, row + 4, title="Fits").rows[-1]
    row = _empty(page, shape, layout.COVARIANCE, row + 4, title="Covariance of Model 8's coefficients").rows[-1]
    page.put(row + 2, 1, "Are the year effects autocorrelated?", "section")
    page.put(row + 3, 1, layout.BOX_PIERCE.label)
    page.value(layout.BOX_PIERCE, row + 3, 2, num_format="0.000")
    page.put(row + 4, 1, "Over 0.05, last year's effect says little of this year's.", "help")
    effects = _empty(page, shape, layout.YEAR_EFFECTS, 6, 8, "Year effects")
    _empty(page, shape, layout.AUTOCORRELATION, 6, 11, "Their autocorrelation")
    (column,), values = chart_columns(page, 16, 1), page.builder.column
    lags = values(layout.AUTOCORRELATION, "lag")
    limits = [
        charts.Series(name, lags, values(layout.AUTOCORRELATION, end), "dashes", styles.VERMILION)
        for name, end in (("95% by chance", "upper"), ("", "lower"))
    ]
    series = [charts.Series("Autocorrelation", lags, values(layout.AUTOCORRELATION, "correlation"))]
    charts.bars(
        page,
        page.at(4, column),
        "Autocorrelation of Model 5's year effects",
        charts.Axis("Lag in years", "0"),
        charts.Axis("Correlation", "0.0", -1, 1),
        series,
        limits,
    )
    series = [
        charts.Series("Effect", values(layout.YEAR_EFFECTS, "year"), values(layout.YEAR_EFFECTS, "effect"), "both")
    ]
    charts.scatter(
        page,
        page.at(4 + charts.ROWS_TALL, column),
        "Model 5's year effects",
        charts.year_axis(shape.years[0], shape.years[-1]),
        charts.Axis("Grams", "#,##0"),
        series,
    )
    page.print_area(max(effects.rows[-1], 4 + 2 * charts.ROWS_TALL), column)
    page.sheet.fit_to_pages(1, 1)


def errors_page(page: Page, chart_data: Page, draft: Draft, shape: Shape) -> None:
    page.title(
        "Errors of past predictions",
        "By the convention on Settings. mean is the plain mean of recent years, as a baseline.",
    )
    columns = max(len(shape.ages), 20)
    page.widths(1, [10, *[8] * columns])
    row = _empty(
        page, shape, layout.ERRORS, 6, title="Standard deviation of predicted − observed by age, in grams"
    ).rows[-1]
    row = _empty(
        page, shape, layout.LOG_ERRORS, row + 4, title="Standard deviation of ln(predicted / observed) by age"
    ).rows[-1]
    first, last = [age for age in draft[layout.AGES] if isinstance(age, int | float)] or (shape.ages[1], shape.ages[-1])
    surveyed = [
        age
        for at, age in enumerate(shape.ages, 1)
        if first <= age <= last or any(r[at] for r in draft.rows[layout.SURVEY.name][1:])
    ]
    for number, ((model, scale), table) in enumerate(layout.ERROR_CHARTS.items()):
        body = _empty(chart_data, shape, table, 2, 5 + number * (len(shape.ages) + 2))
        series = [
            charts.Series(
                f"Age {age}",
                body._replace(width=1),
                body.part(0, 1 + shape.ages.index(age), body.height),
                "points",
                styles.SERIES[at % len(styles.SERIES)],
            )
            for at, age in enumerate(surveyed)
        ]
        y = (
            charts.Axis("Predicted − observed, g", "#,##0")
            if scale == "grams"
            else charts.Axis("Predicted / observed − 1", "0%")
        )
        corner = page.at(row + 2 + number // 2 * charts.ROWS_TALL, 1 + 10 * (number % 2))
        title = f"{layout.MODELS[model]}: {'errors in grams' if scale == 'grams' else 'relative errors'}"
        charts.scatter(page, corner, title, charts.year_axis(shape.years[0], shape.years[-1]), y, series)
    page.print_area(row + 2 + 2 * charts.ROWS_TALL, columns + 1)
    page.sheet.fit_to_pages(1, 1)


def retrospective_page(page: Page, shape: Shape) -> None:
    page.title(
        "Retrospective biomass", "The same numbers at age throughout; only the weights at the regression ages differ."
    )
    page.widths(1, [22, 11, 10, 10, 10, 13, 13, 12, 2])
    status_line(page, page.at(3, 1, 1, 8), layout.FIT)
    row = _empty(page, shape, layout.SKILL, 7, title="Standard deviation of the error in biomass").rows[-1]
    page.put(row + 1, 1, "In sample, a model has seen the year that it predicts. Only ahead is a fair test.", "help")
    body = _empty(page, shape, layout.BIOMASS, row + 5, title="By year, by the convention on Settings")
    (column,), values = chart_columns(page, 10, 1), page.builder.column
    years, x = values(layout.BIOMASS, "year"), charts.year_axis(shape.years[0], shape.years[-1])
    observed = [charts.Series("Observed weights", years, values(layout.BIOMASS, "historical"), "points", "#000000")]
    for down, (title, suffix, extra, low) in enumerate(
        (("Biomass", "", observed, 0), ("Error in biomass", "_error", [], None))
    ):
        series = [
            charts.Series(
                name,
                years,
                values(layout.BIOMASS, model + suffix),
                "dashes" if model == "mean" else "line",
                COLOURS[model],
            )
            for model, name in layout.MODELS.items()
        ]
        charts.scatter(
            page,
            page.at(5 + down * charts.ROWS_TALL, column),
            title,
            x,
            charts.Axis("Tonnes", "#,##0", low),
            series + extra,
        )
    page.print_area(max(body.rows[-1], 5 + 2 * charts.ROWS_TALL), column)
    page.sheet.fit_to_pages(1, 1)


def predictions_page(page: Page) -> None:
    page.title("Past predictions", "By the convention on Settings. Under recommended, the first years have none.")
    growing_table(page, layout.PREDICTIONS, 6, [7, 6, 14, 12, 15, 10, 10, 10])
    page.freeze(6)
    page.sheet.repeat_rows(5)
    page.sheet.set_portrait()
