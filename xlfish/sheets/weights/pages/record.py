"""How the models would have done in the past: Retrospective, By year and Predictions."""

from itertools import cycle
from typing import Literal

from xlfish.book import charts, styles, units
from xlfish.book.builder import Page
from xlfish.kit.building.common_pages import growing_table, status_line
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.sections import Sections
from xlfish.sheets.weights import layout
from xlfish.sheets.weights.inputs.shape import Shape
from xlfish.sheets.weights.pages.prepared import regression_ages
from xlfish.sheets.weights.pages.regression import keyed_table

COLOURS = {"model5": styles.VERMILION, "model8": styles.BLUE, "mean": styles.GREEN}
ERROR_AXES = {
    "grams": ("errors in grams", charts.Axis("Predicted − observed (g)", "#,##0")),
    "relative": ("relative errors", charts.Axis("Predicted / observed − 1", "0%")),
}
HOW_PREDICTED = (
    f'IF({layout.CONVENTION.name}="paper","Past years are predicted from one fit to all years, as in the paper.",'
    '"Each past year is predicted from earlier years only, so the first years have no prediction.")'
)


def retrospective_page(page: Page, chart_data: Page, draft: Draft, shape: Shape) -> None:
    sheet = Sections(page, "Retrospective")
    page.pixel_widths(1, [152, 100, *[76] * 11])
    sheet.start("Errors by age", result=layout.FIT)
    page.formula(sheet.across().row, 1, f'{HOW_PREDICTED}&" The recent mean is there to be beaten."', "help")
    keyed_table(sheet, shape, layout.LOG_ERRORS, "Standard deviation of ln(predicted / observed), by age")
    keyed_table(sheet, shape, layout.ERRORS, "Standard deviation of predicted − observed in grams, by age")
    sheet.start("Errors by year")
    _error_charts(sheet, chart_data, draft, shape)
    sheet.start("Biomass", "The same numbers at age throughout: only the weights at the regression ages differ.")
    lacking = "There is no biomass to show. It needs the numbers at age on Data, and then Fit."
    past = page.builder.column(layout.BIOMASS, "historical").absolute
    page.formula(sheet.across().row, 1, f'IF(COUNT({past})=0,"{lacking}","")', "label")
    _biomass_charts(sheet, shape)
    fair = "In sample, a model has seen the year that it predicts. Only a prediction from earlier years is a fair test."
    page.put(sheet.across().row, 1, fair, "help")
    page.print_area(keyed_table(sheet, shape, layout.SKILL).rows[-1], max(sheet.columns, len(shape.ages) + 1))


def _error_charts(sheet: Sections, chart_data: Page, draft: Draft, shape: Shape) -> None:
    survey, modelled = draft.rows[layout.SURVEY.name][1:], regression_ages(draft, shape)
    ages = {at: age for at, age in enumerate(shape.ages, 1) if age in modelled or any(row[at] for row in survey)}
    places = [*sheet.charts(2), *sheet.charts(2)]
    for number, ((model, scale), table) in enumerate(layout.ERROR_CHARTS.items()):
        body = chart_data.keys_only(table, 2, 5 + number * (len(shape.ages) + 2), shape.keys(table), shape.ages)
        series = [
            charts.Series(f"Age {age}", body._replace(width=1), body.part(0, at, body.height), "points", colour)
            for (at, age), colour in zip(ages.items(), cycle(styles.SERIES))
        ]
        what, y = ERROR_AXES[scale]
        years = charts.year_axis(shape.years[0], shape.years[-1])
        charts.scatter(sheet.page, places[number], f"{layout.MODELS[model]}: {what}", years, y, series)


def _biomass_charts(sheet: Sections, shape: Shape) -> None:
    def series(name: str, heading: str, look: Literal["line", "dashes", "points"], colour: str) -> charts.Series:
        years, values = (sheet.page.builder.column(layout.BIOMASS, one) for one in ("year", heading))
        return charts.Series(name, years, values, look, colour)

    def models(suffix: str) -> list[charts.Series]:
        return [
            series(name, model + suffix, "dashes" if model == "mean" else "line", COLOURS[model])
            for model, name in layout.MODELS.items()
        ]

    (left, right), x = sheet.charts(2), charts.year_axis(shape.years[0], shape.years[-1])
    observed = series("Observed weights", "historical", "points", "#000000")
    tonnes = charts.amount_axis(units.TONNES.unit(0), is_size_known=False)
    charts.scatter(sheet.page, left, "Biomass", x, tonnes, [*models(""), observed])
    charts.scatter(sheet.page, right, "Error in biomass", x, charts.Axis("Tonnes", "#,##0"), models("_error"))


def _top(page: Page, title: str, columns: int) -> None:
    page.title(title)
    page.formula(2, 1, HOW_PREDICTED, "help")
    status_line(page, page.at(3, 1, 1, columns), layout.FIT, lines=1)
    page.sheet.repeat_rows(3)


def years_page(page: Page, shape: Shape) -> None:
    page.pixel_widths(1, [56, *[110] * 7, 20, 56, 110])
    _top(page, "Biomass by year", 11)
    body = page.keys_only(layout.BIOMASS, 5, 1, shape.keys(layout.BIOMASS))
    page.keys_only(layout.YEAR_EFFECTS, 5, 10, shape.keys(layout.YEAR_EFFECTS))
    page.freeze(5, showing=body.rows[-1])


def predictions_page(page: Page, draft: Draft, shape: Shape) -> None:
    growing_table(page, layout.PREDICTIONS, 5, [8, 7, *[16] * 6])
    _top(page, "Past predictions", 8)
    page.freeze(5, showing=5 + _rows_fitted(draft, shape))
    page.sheet.set_portrait()


def _rows_fitted(draft: Draft, shape: Shape) -> int:
    """How many weights of the regression ages have both predictors."""
    catch, survey = (draft.rows[table.name][1:] for table in (layout.CATCH, layout.SURVEY))
    columns = [at for at, age in enumerate(shape.ages[1:], 2) if age in regression_ages(draft, shape)]
    return sum(
        all((catch[down][at], catch[down - 1][at - 1], survey[down][at]))
        for down in range(1, len(catch))
        for at in columns
    )
