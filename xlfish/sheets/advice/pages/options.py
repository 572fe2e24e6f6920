"""The Advice sheet: the options, what each would do, and the intervals."""

from xlfish.book import charts, styles
from xlfish.book.builder import Builder, Page
from xlfish.cells import Area
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.result_pages import FIRST_ROW, ResultPage
from xlfish.kit.building.status_page import CrossCheck
from xlfish.methods.advice.fishery import HIGHEST_F
from xlfish.sheets.advice.layout.short_term import OPTION_KEYS, ShortTermNames
from xlfish.sheets.stock.mean_f_flags import flag_results
from xlfish.sheets.stock.shape import StockShape

HEADER_ROW, RESULTS_COLUMN = FIRST_ROW + 2, 5


def advice_page(page: Page, shape: StockShape, names: ShortTermNames, found: Area) -> None:
    """`found` has a row for each option: its number, and then what it would do."""
    table, year = names.catch_options, shape.catch_years[-1] + 2
    about = "Change a kind or a value, and its row follows at once. Press Catch options for the intervals."
    sheet = ResultPage(page, names.intervals, about, RESULTS_COLUMN + len(table.fields), 8, 15, names.prediction)
    page.put(FIRST_ROW, 1, f"Options for {year}", "section")
    title = f"F and catch in {year}; biomass and SSB in {year + 1}; changes from the year before"
    page.put(FIRST_ROW, RESULTS_COLUMN, title, "section")
    body = page.keys_only(table, HEADER_ROW, RESULTS_COLUMN, OPTION_KEYS)
    keys, *columns = (found.part(0, right, found.height).absolute for right in range(found.width))
    for row in body.rows:  # each is of the option in its own row, however they are sorted
        page.formula(row, body.column, f"$A{row}", "key", num_format="0")
        for at, (column, field) in enumerate(zip(columns, table.fields, strict=True), body.column + 1):
            page.formula(
                row, at, f'IFERROR(INDEX({column},MATCH($A{row},{keys},0)),"")', num_format=field.number_format
            )
        f = page.ref(page.at(row, body.column + 1))
        remark = f'IF(N({f})={HIGHEST_F:g},"too much",IF(AND({f}="",$C{row}<>""),"check this row",""))'
        page.formula(row, RESULTS_COLUMN - 1, remark, "help", indent=1)
    flag_results(page, shape.names, 6, page.builder.column(table, "fbar"))
    sheet.row = body.rows[-1] + 2
    status_line(page, page.at(sheet.row, 1, 1, body.columns[-1]), names.intervals, lines=1)
    sheet.row += 2
    corners = iter([page.at(sheet.row + 1 + down, 9) for down in (0, charts.ROWS_TALL)])
    sheet.table("Intervals from the bootstrap", names.option_intervals, body.height * len(table.fields))
    numbers, tonnes = page.builder.column(table, "option"), charts.Axis("Tonnes", "#,##0", 0)
    for name, title, colour in (
        ("catch", f"Catch in {year}", styles.BLUE),
        ("ssb", f"SSB in {year + 1}", styles.GREEN),
    ):
        series = charts.Series(title, numbers, page.builder.column(table, name), colour=colour)
        charts.bars(page, next(corners), title, charts.Axis("Option"), tonnes, [series])
    page.print_area(sheet.row, body.columns[-1] + 2, portrait=True)


def cross_checks(builder: Builder, names: ShortTermNames) -> list[CrossCheck]:
    """As `Adviser.cross_checks` has them."""
    first = builder.column(names.catch_options, "fbar")
    f, amounts, changes = (first.part(0, at, first.height, width).absolute for at, width in ((0, 1), (1, 3), (4, 3)))
    return [(names.prediction, formula) for formula in (f"SUM({amounts})", f"SUM({f})", f"SUMSQ({changes})")]
