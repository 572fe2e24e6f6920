"""The data in live formulas: Prepared, and the cohort-lagged Cohorts."""

from typing import NamedTuple

from xlfish.book.builder import Page, page_breaks, rows_a_page
from xlfish.book.layout import Table
from xlfish.cells import Area
from xlfish.kit.building.blocks import Block, Stack
from xlfish.kit.building.draft import Draft
from xlfish.sheets.weights import layout
from xlfish.sheets.weights.inputs.shape import Shape

ZERO_HIDDEN = '[=0]"";[<100]0.000;#,##0'


class Prepared(NamedTuple):
    catch: Block
    survey: Block
    first_survey: Area


def regression_ages(draft: Draft, shape: Shape) -> range:
    """As they are set when the workbook is built."""
    ages = [int(age) for age in draft[layout.AGES] if isinstance(age, int | float)]
    return range(min(ages), max(ages) + 1) if ages else shape.ages[1:]


def looked_up(page: Page, table: Table, year: str, right: int) -> str:
    area = page.builder.areas[table.name]
    years, values = (page.ref(area.part(1, at, area.height - 1), "both") for at in (0, 1 + right))
    return f"SUMIF({years},{year},{values})"


def prepared_page(page: Page, shape: Shape) -> Prepared:
    page.title("Prepared data", "Looked up by year, so that Data may be sorted. Nothing here is typed.")
    page.widths(1, [7, *[9.5] * (len(shape.ages) + 1)])
    stack = Stack(page, 4, 1)

    def copy(table: Table) -> Block:
        stack.heading(table.about.removesuffix("."), "A missing weight is 0 here, and is not shown.", shape.ages)
        block = stack.reserve(shape.years, shape.ages)
        page.fill(
            block.area, lambda down, right: looked_up(page, table, f"$A{block.area.row + down}", right), ZERO_HIDDEN
        )
        return block

    catch, survey = copy(layout.CATCH), copy(layout.SURVEY)
    surveyed = survey.area.part(0, len(shape.ages), len(shape.years))
    page.header(surveyed.row - 1, surveyed.column, ["Surveyed"])
    page.fill(surveyed, lambda down, _: f'IF(SUM({page.ref(survey.row(shape.years[down]))})>0,{shape.years[down]},"")')
    page.put(stack.row, surveyed.column - 1, "First", "key")
    first_survey = page.formula(stack.row, surveyed.column, f"MIN({page.ref(surveyed)})")
    columns = max(len(shape.ages) + 2, 9)
    page.print_area(stack.row, columns, page_breaks(stack.starts, stack.row, rows_a_page(9.5 * columns)), portrait=True)
    return Prepared(catch, survey, first_survey)


def lagged_page(page: Page, shape: Shape, data: Prepared) -> None:
    """A row for each year and regression age. The rows follow the settings, so there are spare ones."""
    page.title(
        "Cohorts",
        "A row that lacks a value is left out of the fit. The current year's rows are the ones to predict.",
    )
    page.widths(1, [7, 6, 14, 14, 14])
    table, ref, first, last = layout.REGRESSION, page.ref, f"MIN({layout.AGES.name})", f"MAX({layout.AGES.name})"
    capacity = (len(shape.years) - 1) * (len(shape.ages) - 1)
    page.headings.place(table, 5, 1, table.headings)
    page.builder.define(table.name, page.at(5, 1, capacity + 1, 5))

    def weight(block: Block, row: int, lag: int) -> str:
        value = f"INDEX({ref(block.area, 'both')},$A{row}-{shape.years[0] - 1 + lag},$B{row}-{shape.ages[0] - 1 + lag})"
        inside = f"AND($B{row}>{shape.ages[0]},$B{row}<={shape.ages[-1]})"
        return f'IF($A{row}="","",IF({inside},IF({value}=0,"",{value}),""))'

    for row in range(6, 6 + capacity):
        year, age = f"MAX({ref(data.first_survey, 'both')},{shape.years[1]})", first
        if row > 6:
            wraps = f"B{row - 1}>={last}"
            year = f'IF(A{row - 1}="","",IF({wraps},IF(A{row - 1}<{shape.years[-1]},A{row - 1}+1,""),A{row - 1}))'
            age = f'IF(A{row}="","",IF({wraps},{first},B{row - 1}+1))'
        page.formula(row, 1, year, num_format="0")
        page.formula(row, 2, age, num_format="0")
        for column, (block, lag) in enumerate(((data.catch, 0), (data.catch, 1), (data.survey, 0)), 3):
            page.formula(row, column, weight(block, row, lag), num_format=layout.GRAMS)

    page.freeze(5)
