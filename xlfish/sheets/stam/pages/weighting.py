"""STAM's tables on Settings: the surveys, and how much each survey and each age counts."""

from xlfish.book.builder import Page
from xlfish.sheets.fitted.pages.settings import Settings
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.pages.prepared import Prepared


def weighting_tables(sheet: Settings, shape: Shape) -> None:
    for table, columns, short in (
        (layout.SURVEYS, (layout.SURVEY_TIME, layout.SURVEY_WEIGHT), "Surveys"),
        (layout.STOCK.survey_plus_age, (), ""),
        (layout.AGE_WEIGHTING, (layout.SIGMA, layout.RHO), "Weighting"),
    ):
        body = sheet.table(table, short=short)
        for column in columns:
            sheet.page.builder.define(
                column.name, body.part(0, table.headings.index(column.field.heading), body.height)
            )
    sheet.table(layout.SURVEY_SD, [layout.SURVEY_SD.headings, *([name, None] for name in shape.survey_names)])


def show_survey_spreads(page: Page, data: Prepared) -> None:
    """These formulas read the Prepared sheet, which in turn reads this one's inputs."""
    column = page.builder.column(layout.SURVEY_SD, "sd")
    for row, survey in zip(column.rows, data.surveys.values(), strict=True):
        used, spread, weight = (page.ref(area) for area in (survey.used.area, survey.spread.area, survey.weight))
        formula = f'IF(SUM({used})*{weight}=0,"unused",SQRT(SUMPRODUCT({used}*{spread}^2)/SUM({used})))'
        page.formula(row, column.column, formula, num_format="0.000", align="right")
