"""The Options sheet: the user's own options, what each would do, and the intervals."""

from xlfish.book import charts, styles
from xlfish.book.builder import Builder, Page
from xlfish.cells import Area
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.result_pages import FIRST_ROW, ResultPage
from xlfish.kit.building.status_page import CrossCheck
from xlfish.methods.advice.fishery import HIGHEST_F
from xlfish.sheets.advice.layout.short_term import OPTION_KEYS, ShortTermNames
from xlfish.sheets.advice.pages.rounding import round_changes, round_f
from xlfish.sheets.stock.mean_f_flags import flag_results
from xlfish.sheets.stock.pages import WHOLE
from xlfish.sheets.stock.shape import StockShape

HEADER_ROW, NAMES_COLUMN, RESULTS_COLUMN = FIRST_ROW + 2, 4, 5
WIDTHS = (6.5, 13, 9, 22, 6.5, 6.5, 9.5, 10.5, 10.5, 12.5, 15, 11, 9.5, 9.5, 10.5, 10.5)
LIMITS = (("catch", "lower95"), ("catch", "upper95"), ("ssb", "lower95"), ("ssb", "upper95"))


def options_page(page: Page, shape: StockShape, names: ShortTermNames, found: Area) -> None:
    """`found` has a row for each option: its number, and then what it would do."""
    table, year = names.catch_options, shape.catch_years[-1] + 2
    about = "Change a kind or a value, and its row follows at once. Press Catch options for the intervals."
    sheet = ResultPage(page, names.intervals, about, len(WIDTHS), on_top=names.prediction)
    page.widths(1, WIDTHS)
    page.put(FIRST_ROW, 1, f"Your options for {year}", "section")
    title = f"F and catch in {year}; biomass and SSB in {year + 1}; changes from the year before"
    page.put(FIRST_ROW, RESULTS_COLUMN, title, "section")
    named = page.keys_only(names.option_names, HEADER_ROW, NAMES_COLUMN, [()] * len(OPTION_KEYS))
    body = page.keys_only(table, HEADER_ROW, RESULTS_COLUMN, OPTION_KEYS)
    keys, *columns = (found.part(0, right, found.height).absolute for right in range(found.width))
    for row in body.rows:  # each is of the option in its own row, however they are sorted
        page.formula(row, RESULTS_COLUMN, f"$A{row}", "key", num_format="0")
        for at, (results, field) in enumerate(zip(columns, table.fields, strict=True), body.column + 1):
            formula = f'IFERROR(INDEX({results},MATCH($A{row},{keys},0)),"")'
            page.formula(row, at, formula, num_format=field.number_format, align="right")
        page.formula(row, NAMES_COLUMN, _name(row, page.ref(page.at(row, body.column + 1))), indent=1)
    round_f(page, page.builder.column(table, "fbar"))
    round_changes(page, body.part(0, body.width - 3, body.height, 3))
    flag_results(page, shape.names, 6, page.builder.column(table, "fbar"))

    sheet.row = body.rows[-1] + 2
    tonnes = charts.Axis("Tonnes", "#,##0", 0)
    for column, name, title, colour in (
        (1, "catch", f"Catch in {year}", styles.BLUE),
        (RESULTS_COLUMN + 4, "ssb", f"SSB in {year + 1}", styles.GREEN),
    ):
        series = charts.Series(title, named, page.builder.column(table, name), colour=colour)
        charts.named_bars(page, page.at(sheet.row, column), title, tonnes, series)
    sheet.row += charts.ROWS_TALL
    status_line(page, page.at(sheet.row, 1, 1, len(WIDTHS)), names.intervals, lines=1)
    sheet.row += 2
    sheet.table("All the intervals", names.option_intervals, body.height * len(table.fields))
    _limits_beside(page, names, body)
    page.print_area(sheet.row, len(WIDTHS), portrait=True)


def _name(row: int, f: str) -> str:
    kind, value = f"$B{row}", f"$C{row}"
    words = (
        f'IF({kind}="multiplier","Last F × "&ROUND({value},4),IF({kind}="f","F = "&ROUND({value},4),'
        f'IF({kind}="tac","TAC "&ROUND({value},1)&" t","Harvest rate "&ROUND(100*{value},2)&"%")))'
    )
    remark = f'IF({f}={HIGHEST_F:g}," (too much)","")'
    return f'IF({f}="",IF({value}="","","check this row"),{words}&{remark})'


def _limits_beside(page: Page, names: ShortTermNames, body: Area) -> None:
    """Looked up in the table of intervals, and shown only while that holds."""
    first, height = body.columns[-1] + 1, body.height * (body.width - 1)
    page.put(FIRST_ROW, first, "95% intervals", "section")
    page.header(HEADER_ROW, first, ["catch_low", "catch_high", "ssb_low", "ssb_high"])

    def column(heading: str) -> str:
        return page.ref(page.builder.column(names.option_intervals, heading, height), "both")

    def limit(down: int, right: int) -> str:
        (quantity, level), row = LIMITS[right], body.row + down
        rows = f'{column("option")},$A{row},{column("quantity")},"{quantity}"'
        holds = f'LEFT({names.intervals.status.name},4)="Done"'
        return f'IF(AND({holds},COUNTIFS({rows})>0),SUMIFS({column(level)},{rows}),"")'

    page.is_guarded = False  # the guards decide the status, which these follow
    page.fill(page.at(body.row, first, body.height, len(LIMITS)), limit, WHOLE)
    page.is_guarded = True


def cross_checks(builder: Builder, names: ShortTermNames) -> list[CrossCheck]:
    """As `Adviser.cross_checks` has them."""
    first = builder.column(names.catch_options, "fbar")
    f, amounts, changes = (first.part(0, at, first.height, width).absolute for at, width in ((0, 1), (1, 3), (4, 3)))
    return [(names.prediction, formula) for formula in (f"SUM({amounts})", f"SUM({f})", f"SUMSQ({changes})")]
