"""The Advice sheet: the advised catch, ICES' catch scenarios, and what they assume."""

from typing import Any

from xlfish.book import charts, styles
from xlfish.book.builder import Page, cell_format
from xlfish.book.layout import Table
from xlfish.cells import Area
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.result_pages import FIRST_ROW
from xlfish.kit.record import finding_of
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.advice.layout.scenarios import MOST_SCENARIOS, SPLIT, ScenarioNames
from xlfish.sheets.advice.pages.blim import flag_provisional
from xlfish.sheets.advice.pages.rounding import round_changes, round_f, round_shares
from xlfish.sheets.stock.mean_f_flags import flag_results
from xlfish.sheets.stock.shape import StockShape

HEADER_ROW, TOP_WIDTH, CHART_ROWS = 7, 11, 26
WIDTHS = {"basis": 38, "catch": 11.5, "fbar": 6.5, "ssb_change": 11, "tac_change": 11, "risk": 7}


def advice_page(frame: Frame, shape: StockShape, names: AdviceNames, has_discards: bool) -> None:
    page, own, year = frame["Advice"], names.scenarios, shape.catch_years[-1] + 2
    frame.chart_data.table(own.years, 2, frame.free_chart_column(), [own.years.headings])
    table = own.table._replace(fields=(*own.table.fields, *(SPLIT if has_discards else ())))
    page.widths(
        1, [WIDTHS.get(heading, 10.5 if "ssb" in heading else 9.5) for heading in table.headings + own.limits.headings]
    )
    _top(page, shape, names, year)
    body = _room(page, table, HEADER_ROW, 1, MOST_SCENARIOS, "result")
    limits = _room(page, own.limits, HEADER_ROW, body.width + 1, MOST_SCENARIOS, "result")
    page.put(HEADER_ROW - 2, limits.column, "95% intervals", "section")
    column = {heading: body.part(0, at, body.height) for at, heading in enumerate(table.headings)}
    round_f(page, column["fbar"])
    round_changes(page, column["ssb_change"]._replace(width=2))
    round_shares(page, column["risk"])
    _years(page, own, table, year)
    _tell_options(frame["Options"], own, year)

    row = body.rows[-1] + 2
    page.put(row, 1, f"What is assumed of {year - 1}, and of the recruits", "section")
    page.put(row + 1, 1, "As in ICES' table of the intermediate year, whose layout today is not confirmed.", "help")
    status_line(page, page.at(row + 2, 1, 1, TOP_WIDTH), names.prediction, lines=1, about="The fit. ")
    assumed = _room(page, names.short.intermediate, row + 3, 1, len(shape.ages) + 11)
    round_f(page, assumed.part(0, 1))
    labels = _short_names(frame, column["basis"])
    row, tonnes = assumed.rows[-1] + 2, charts.Axis("Tonnes", "#,##0", 0)
    for at, name, title, colour in (
        (1, "catch", f"Catch in {year}", styles.BLUE),
        (6, "ssb", "The SSB that it leaves", styles.GREEN),
    ):
        series = charts.Series(title, labels, column[name], colour=colour)
        charts.named_bars(page, page.at(row, at), title, tonnes, series, CHART_ROWS)
    page.freeze(4)
    page.print_area(row + CHART_ROWS, limits.columns[-1], [row])


def _top(page: Page, shape: StockShape, names: AdviceNames, year: int) -> None:
    result = names.scenarios.result
    page.title(f"Advice for {year}")
    flag_results(page, shape.names, TOP_WIDTH - 2)
    look: dict[str, Any] = {"bold": True, "font_size": 13, "text_wrap": True, "valign": "vcenter", "indent": 1}
    headline = page.merge(page.at(2, 1, 1, TOP_WIDTH), "result", lines=3, **look)
    page.value(finding_of(result), 2, 1, **look)
    status_line(page, page.at(3, 1, 1, TOP_WIDTH), result)
    page.highlight(headline, 'LEFT($A$3,4)<>"Done"', styles.UNUSED)
    page.highlight(headline, 'OR($A$4<>"",ISNUMBER(FIND("Checks sheet",$A$3)))', styles.CAUTION)
    flag_provisional(page, names.long, page.at(4, 1, 1, TOP_WIDTH))
    page.put(HEADER_ROW - 2, 1, "Catch scenarios", "section")
    tac = names.scenarios.tac.name
    remark = f'IF(SUM({tac})>0,"","There is no TAC on Settings, so there are no changes of TAC.")'
    page.formula(HEADER_ROW - 2, 2, remark, "help")


def _tell_options(page: Page, names: ScenarioNames, year: int) -> None:
    """That they are of another year than an autumn spawner's scenarios."""
    shown = page.builder.column(names.years, "ssb", 1).absolute
    text = f"The SSB here is of {year + 1}. The scenarios on the Advice sheet have that of {year}, so the two differ."
    page.formula(FIRST_ROW - 1, 1, f'IF({shown}={year},"{text}","")', "plain", bold=True)


def _short_names(frame: Frame, bases: Area) -> Area:
    """For the charts: each without the reason why its row is blank."""

    def formula(down: int, _: int) -> str:
        basis = bases.part(down, 0).absolute
        return f'LEFT({basis}&"",FIND("). ",{basis}&"). "))'

    labels = frame.chart_data.at(2, frame.free_chart_column(), bases.height)
    frame.builder.areas[f"{bases.sheet} labels"] = labels  # so that the column counts as taken
    return frame.chart_data.fill(labels, formula)


def _room(page: Page, table: Table, row: int, column: int, height: int, first: str = "plain") -> Area:
    """A table's header, and under it the formatted cells that a run can fill. `first` is the style of the top row."""
    for right, field in enumerate(table.fields):
        for down in range(1, height + 1):
            style, colour = first if down == 1 else "plain", styles.STYLES["result"]["font_color"]
            look = {"font_color": colour, "bold": style != "plain", **cell_format(field)}
            page.put(row + down, column + right, None, style, **look)
    page.table(table, row, column, [table.headings])
    return page.at(row + 1, column, height, len(table.fields))


def _years(page: Page, names: ScenarioNames, table: Table, year: int) -> None:
    """Over each heading. Which year the SSB is of, the run decides."""
    shown = page.builder.column(names.years, "ssb", 1).absolute
    labels = dict.fromkeys(("catch", "landings", "discards", "catch_low", "catch_high"), f'"t, {year}"')
    labels |= dict.fromkeys(("ssb", "ssb_low", "ssb_high"), f'IF({shown}="","t","t, "&{shown})')
    labels |= {"fbar": f'"{year}"', "ssb_change": f'IF({shown}="","","from "&({shown}-1))'}
    labels |= {"tac_change": f'"from {year - 1}"', "risk": '"< Blim"'}
    for column, heading in enumerate(table.headings + names.limits.headings, 1):
        if heading in labels:
            page.formula(HEADER_ROW - 1, column, labels[heading], "unit")
