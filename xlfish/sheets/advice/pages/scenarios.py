"""The Advice sheet: the advised catch, ICES' catch scenarios, and what they assume."""

from typing import Any

from xlfish.book import charts, styles
from xlfish.book.builder import Page, cell_format
from xlfish.book.layout import Table
from xlfish.cells import Area
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.record import finding_of
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.advice.layout.scenarios import MOST_SCENARIOS, SPLIT, ScenarioNames
from xlfish.sheets.advice.pages.blim import flag_provisional
from xlfish.sheets.advice.pages.rounding import round_changes, round_f, round_shares
from xlfish.sheets.stock.mean_f_flags import flag_results
from xlfish.sheets.stock.shape import StockShape

HEADER_ROW, TOP_WIDTH, CHART_ROWS = 7, 10, 26
WIDTHS = {"basis": 47, "fbar": 8, "ssb_change": 12, "tac_change": 12, "risk": 11, "note": 80}


def advice_page(page: Page, shape: StockShape, names: AdviceNames, has_discards: bool) -> None:
    own, year = names.scenarios, shape.catch_years[-1] + 2
    table = own.table._replace(fields=(*own.table.fields, *(SPLIT if has_discards else ())))
    page.widths(1, [WIDTHS.get(heading, max(10, len(heading) + 1)) for heading in table.headings + own.limits.headings])
    _top(page, shape, names, year)
    body = _room(page, table, HEADER_ROW, 1, MOST_SCENARIOS)
    limits = _room(page, own.limits, HEADER_ROW, body.width + 1, MOST_SCENARIOS)
    column = {heading: body.part(0, at, body.height) for at, heading in enumerate(table.headings)}
    round_f(page, column["fbar"])
    round_changes(page, column["ssb_change"]._replace(width=2))
    round_shares(page, column["risk"])
    page.highlight(page.at(body.row, 1, 1, limits.columns[-1] - 1), f'$A${body.row}<>""', styles.GOOD)
    _years(page, own, table, year)

    row = body.rows[-1] + 2
    page.put(row, 1, f"What is assumed of {year - 1}, and of the recruits", "section")
    page.put(row + 1, 1, "Fit writes this. ICES' table has these columns; its rows today are not confirmed.", "help")
    assumed = _room(page, names.short.intermediate, row + 2, 1, len(shape.ages) + 8)
    round_f(page, assumed.part(0, 1))
    row, tonnes = assumed.rows[-1] + 2, charts.Axis("Tonnes", "#,##0", 0)
    for at, name, title, colour in (
        (1, "catch", f"Catch in {year}", styles.BLUE),
        (6, "ssb", "The SSB that it leaves", styles.GREEN),
    ):
        series = charts.Series(title, column["basis"], column[name], colour=colour)
        charts.named_bars(page, page.at(row, at), title, tonnes, series, CHART_ROWS)
    page.freeze(4)
    page.print_area(row + CHART_ROWS, limits.columns[-1], [row])


def _top(page: Page, shape: StockShape, names: AdviceNames, year: int) -> None:
    result = names.scenarios.result
    page.title(f"Advice for {year}")
    flag_results(page, shape.names, TOP_WIDTH - 2)
    look: dict[str, Any] = {"bold": True, "font_size": 14, "text_wrap": True, "valign": "vcenter", "indent": 1}
    headline = page.merge(page.at(2, 1, 1, TOP_WIDTH), "result", lines=3, **look)
    page.value(finding_of(result), 2, 1, **look)
    status_line(page, page.at(3, 1, 1, TOP_WIDTH), result, lines=1)
    page.highlight(headline, 'LEFT($A$3,4)<>"Done"', styles.UNUSED)
    flag_provisional(page, names.long, page.at(4, 1, 1, TOP_WIDTH))
    page.put(HEADER_ROW - 2, 1, "Catch scenarios", "section")
    tac = names.scenarios.tac.name
    remark = f'IF(SUM({tac})>0,"","There is no TAC on Settings, so there are no changes of TAC.")'
    page.formula(HEADER_ROW - 2, 2, remark, "help")


def _room(page: Page, table: Table, row: int, column: int, height: int) -> Area:
    """A table's header, and under it the formatted cells that a run can fill."""
    for right, field in enumerate(table.fields):
        for down in range(1, height + 1):
            colour = styles.STYLES["result"]["font_color"]
            page.put(row + down, column + right, None, font_color=colour, **cell_format(field))
    page.table(table, row, column, [table.headings])
    return page.at(row + 1, column, height, len(table.fields))


def _years(page: Page, names: ScenarioNames, table: Table, year: int) -> None:
    """Over each heading. Which year the SSB is of, the run decides."""
    shown = page.builder.column(names.years, "ssb", 1).absolute
    labels = dict.fromkeys(("catch", "landings", "discards", "catch_lower95", "catch_upper95"), f'"t, {year}"')
    labels |= dict.fromkeys(("ssb", "ssb_lower95", "ssb_upper95"), f'IF({shown}="","t","t, "&{shown})')
    labels |= {"fbar": f'"{year}"', "ssb_change": f'IF({shown}="","","from "&({shown}-1))'}
    labels |= {"tac_change": f'"from {year - 1}"', "risk": f'IF({shown}="","","< Blim, "&{shown})'}
    for column, heading in enumerate(table.headings + names.limits.headings, 1):
        if heading in labels:
            page.formula(HEADER_ROW - 1, column, labels[heading], "unit")
