"""The Model sheet, laid out as the paper's: the objective, the parameters, and the blocks beside them."""

from itertools import cycle

from xlfish.book import measure, styles
from xlfish.book.builder import Page, cell_format, page_breaks, rows_a_page
from xlfish.cells import Area
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.draft import Draft
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.pages.model import BLOCKS_COLUMN, FIRST_PARAMETER_ROW, Formulas, ModelBlocks, flat_age
from xlfish.sheets.stam.pages.prepared import Prepared
from xlfish.sheets.stam.pages.solver import set_up_solver

PLAIN, SUM = "[<0.001]0.0E+00;[<100]0.000;#,##0", "[<1000000]0.000000;0.000E+00"
NOTES_COLUMN = 5  # right of the objective


def model_page(page: Page, draft: Draft, shape: Shape, data: Prepared) -> ModelBlocks:
    page.title("Model")
    label_width = max(19, *(measure.text_width(label, bold=True) / 7 + 2 for label in shape.parameters.labels))
    width = max(len(shape.ages) + 1, 10)
    page.widths(1, [label_width, 11, 9, 9.5, 8, 10, 11.5, 12, *[9.5] * width])
    formulas = Formulas(page, shape, data)
    blocks, stack = formulas.all_blocks(), formulas.stack
    page.builder.define(layout.NUMBERS.name, blocks.numbers.with_headings)
    page.builder.define(
        layout.FISHING_MORTALITY.name, blocks.fishing.with_headings._replace(height=len(shape.catch_years) + 1)
    )
    uses = _parameters(page, draft, shape, data)
    _objective(page, blocks, data, uses)
    page.header(FIRST_PARAMETER_ROW - 2, BLOCKS_COLUMN, ["Age", *shape.ages])
    page.index_rows = (1, 2, 3)
    across = page.column_from(measure.SCREEN_WIDTH + 1) - 1 - NOTES_COLUMN
    status_line(page, page.at(4, NOTES_COLUMN, 2, across), layout.FIT, lines=1)
    text = "Change a value in column B and every block moves. Fit, or Solver, finds those that make B7 smallest."
    page.put(6, 3, text, "help", indent=1)
    set_up_solver(page, draft, shape, uses, page.at(7, NOTES_COLUMN, 1, across))
    page.freeze(FIRST_PARAMETER_ROW - 1)
    end = max(stack.row, uses.rows[-1] + 1)
    is_long = len(shape.years) > 36
    rows = rows_a_page(label_width + 75 + 9.5 * width, portrait=is_long)
    page.print_area(end, BLOCKS_COLUMN + width, page_breaks(stack.starts, end, rows), portrait=is_long)
    return blocks


def _parameters(page: Page, draft: Draft, shape: Shape, data: Prepared) -> Area:
    """The parameter table, and beside it how each is used. Returns that last column."""
    table, at, rows = layout.PARAMETER_TABLE, shape.parameters, draft.rows[layout.PARAMETER_TABLE.name]
    body = page.table(table, FIRST_PARAMETER_ROW - 1, 1, rows)
    for column in (layout.PARAMETERS, layout.HOLD):
        right = table.headings.index(column.field.heading)
        for down, cells in enumerate(rows[1:]):
            page.put(body.row + down, body.column + right, cells[right], "input", **cell_format(column.field))
        page.validate(page.builder.define(column.name, body.part(0, right, body.height)), column.field.kind)

    uses = [f'IF(D{row}="yes","held","estimated")' for row in body.rows]
    series = [(survey, age) for survey in data.surveys.values() for age in survey.observed.ages]
    for alpha, beta, (survey, age) in zip(range(len(at))[at.ln_alpha], range(len(at))[at.beta], series, strict=True):
        used = f"{page.ref(survey.used.cell(age), 'both')}*{page.ref(survey.weight, 'both')}"
        power = "0" if survey.total else page.ref(data.power.cell(age), "both")
        if survey.shares_alpha:
            uses[alpha] = f'IF({page.ref(survey.shares_alpha.cell(age), "both")}=1,"{layout.SHARED}",{uses[alpha]})'
        uses[alpha] = f'IF({used}=0,"unused",{uses[alpha]})'
        uses[beta] = f'IF({used}=0,"unused",IF({power}=0,"fixed at 1",{uses[beta]}))'
    if shape.selectivity == "free":
        for number, age in zip(range(len(at))[at.selectivity], cycle(shape.ages[:-1])):
            is_free = f"AND({page.ref(data.fished.cell(age), 'both')}=1,{age}<{flat_age(shape.ages)})"
            uses[number] = f'IF({is_free},{uses[number]},"unused")'
    is_open = data.fishing.is_open
    for number, year in zip(range(len(at))[at.ln_f], shape.catch_years, strict=True):
        uses[number] = f'IF({page.ref(is_open.cell(year, 0), "both")}=0,"closed",{uses[number]})'
    for order, number in enumerate(range(len(at))[at.selectivity]):
        period = shape.periods[order * len(shape.periods) // len(shape.selectivity_labels)]
        years = is_open.cell(period[0], 0)._replace(height=min(period.stop, shape.catch_years.stop) - period[0])
        uses[number] = f'IF(SUM({page.ref(years, "both")})=0,"unused",{uses[number]})'
    page.put(body.row - 2, 6, "Use", "header", align="left", indent=1)
    page.put(body.row - 2, 7, "Not as a log", "header", text_wrap=True, indent=1)
    for row, use, label in zip(body.rows, uses, at.labels, strict=True):
        page.formula(row, 6, use, indent=1)
        if label.startswith("ln "):
            page.formula(row, 7, f'IFERROR(EXP(B{row}),"")', num_format=PLAIN, indent=1, align="right")
    page.highlight(body._replace(width=7), f'$F{body.row}<>"estimated"', styles.UNUSED)
    return page.at(body.row, 6, body.height)


def _objective(page: Page, blocks: ModelBlocks, data: Prepared, uses: Area) -> None:
    """Each part is shown times its weight, and the total is the sum of those."""
    catch, *surveys = (page.ref(fleet.squares.area) for fleet in blocks.fleets)
    weighted = [
        f"{page.ref(s.weight)}*SUM({squares})" for s, squares in zip(data.surveys.values(), surveys, strict=True)
    ]
    yields = page.ref(blocks.yields.column(3))
    for row, value, formula, weight in (
        (2, layout.SSR_CATCH, f"SUM({catch})", layout.CATCH_FACTOR),
        (3, layout.SSR_SURVEY, "+".join(weighted), layout.SURVEY_FACTOR),
        (4, layout.SSR_YIELD, f"SUM({yields})", layout.YIELD_WEIGHT),
    ):
        page.put(row, 1, value.label)
        page.builder.define(value.name, page.formula(row, 2, formula, num_format=SUM))
        page.formula(row, 3, weight.name, num_format='"× "General')
        page.formula(row, 4, f"B{row}*C{row}", num_format='[<10000]"= "0.000;"= "0.0E+00')
    for row, label, formula in (
        (5, "Observations", f"COUNT({','.join([catch, *surveys, yields])})"),
        (6, "Parameters estimated", f'COUNTIF({page.ref(uses)},"estimated")'),
    ):
        page.put(row, 1, label, "help")
        page.formula(row, 2, formula, "help")
    page.put(7, 1, layout.OBJECTIVE.label, "label")
    page.builder.define(layout.OBJECTIVE.name, page.formula(7, 2, "D2+D3+D4", num_format=SUM, bold=True))
    page.put(7, 3, "is D2 + D3 + D4", "help", indent=1)
