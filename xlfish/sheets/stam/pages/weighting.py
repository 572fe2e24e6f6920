"""The Weighting sheet."""

from xlfish.book.builder import Page
from xlfish.kit.building.common_pages import GAP
from xlfish.kit.building.draft import Draft
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.pages.prepared import Prepared


def weighting_page(page: Page, draft: Draft, shape: Shape) -> None:
    page.title("Weighting", "How much each survey and each age counts in the fit. Reweight can estimate it.")
    page.widths(1, [max(20, *(len(name) + 3 for name in shape.survey_names)), *[11] * 12])
    row = 4
    for title, table, columns in (
        ("Surveys", layout.STOCK.surveys, (layout.SURVEY_TIME, layout.SURVEY_WEIGHT)),
        ("Their errors", layout.SURVEY_SD, ()),
        ("Plus groups", layout.STOCK.survey_plus_age, ()),
        ("Ages", layout.AGE_WEIGHTING, (layout.SIGMA, layout.RHO)),
    ):
        page.put(row, 1, title, "section")
        page.put(row, 2, table.name, "internal")
        page.put(row + 1, 1, table.about, "help")
        if table == layout.SURVEY_SD:
            body = page.keys_only(table, row + 2, 1, shape.keys(layout.SURVEYS))
        else:
            body = page.table(table, row + 2, 1, draft.rows[table.name])
        for column in columns:
            page.builder.define(column.name, body.part(0, table.headings.index(column.field.heading), body.height))
        row = body.rows[-1] + GAP
    page.print_area(row, 13)


def show_survey_spreads(page: Page, data: Prepared) -> None:
    """These formulas read the Prepared sheet, which in turn reads this one's inputs."""
    column = page.builder.column(layout.SURVEY_SD, "sd")
    for row, survey in zip(column.rows, data.surveys.values(), strict=True):
        used, spread, weight = (page.ref(area) for area in (survey.used.area, survey.spread.area, survey.weight))
        formula = f'IF(SUM({used})*{weight}=0,"unused",SQRT(SUMPRODUCT({used}*{spread}^2)/SUM({used})))'
        page.formula(row, column.column, formula, num_format="0.000", align="right")
