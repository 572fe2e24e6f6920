"""The Blim sheet, and the live flag on every sheet that rests on a Blim which nobody has chosen."""

from functools import partial

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.book.charts import Axis, Series
from xlfish.cells import Area
from xlfish.kit.building.result_pages import ResultPage
from xlfish.methods.advice.limits import STOCK_TYPES
from xlfish.sheets.advice.layout.long_term import LongTermNames
from xlfish.sheets.advice.results.blim import CHARTED_TYPES
from xlfish.sheets.stock.pages import axis_of
from xlfish.sheets.stock.shape import StockShape

SPAWNERS = Axis("SSB, tonnes", "#,##0", 0)
PROVISIONAL = "Blim is provisional, and so are all risks and advice that rest on it. Choose it: see the Blim sheet."


def flag_provisional(page: Page, names: LongTermNames, strip: Area) -> None:
    formula = f'IF(COUNT({names.blim.name},{names.ices.stock_type.name})=0,"{PROVISIONAL}","")'
    cell = page.formula(strip.row, strip.column, formula, "plain", bold=True, valign="vcenter", indent=1)
    page.highlight(strip, f'{page.ref(cell, "both")}<>""', styles.CAUTION)


def blim_page(page: Page, shape: StockShape, names: LongTermNames) -> None:
    ices = names.ices
    about = "Judge the type of stock from the chart. Then enter it on Settings, or enter a Blim of your own there."
    sheet = ResultPage(page, ices.blim_choice, about, 6, first_width=6, width=13)
    sheet.table("What each type would give", ices.candidates, len(STOCK_TYPES))
    page.put(row := sheet.row, 1, "ICES' types of stock", "section")
    page.header(row := row + 1, 1, ["type"])
    for column in range(2, 7):
        page.put(row, column, "what the chart shows" if column == 2 else None, "header", align="left", indent=1)
    for number, stock_type in STOCK_TYPES.items():
        page.put(row + number, 1, number, "key")
        page.put(row + number, 2, stock_type.recruitment, indent=1)
    for first in (page.builder.areas[ices.candidates.name].row + 1, row + 1):
        chosen = f"AND(COUNT({names.blim.name})=0,COUNT($A{first})=1,$A{first}={ices.stock_type.name})"
        page.highlight(page.at(first, 1, len(STOCK_TYPES), 6), chosen, styles.GOOD)
    page.put(row + len(STOCK_TYPES) + 1, 1, "ICES gives types 4 and 6 no Blim, so it is worked back from Bpa.", "help")

    seen, marks = partial(sheet.rows, ices.blim_classes, height=len(shape.years)), partial(sheet.rows, ices.blim_marks)
    series = [
        Series("Year classes", seen("ssb"), seen("recruits"), "points", styles.NAVY),
        Series("Hockey stick", seen("hockey_ssb", height=3), seen("hockey_recruits", height=3), "line", styles.SKY),
        Series("Blim in use", marks("at", 2), marks("recruits", 2), "line", styles.GREY),
    ]
    for at, (number, colour) in enumerate(zip(CHARTED_TYPES, styles.SERIES[1:], strict=False), 1):
        series.append(Series(f"Type {number}", marks("at", 2, 2 * at), marks("recruits", 2, 2 * at), "dashes", colour))
    charts.scatter(page, next(sheet.corners), "The candidates for Blim", SPAWNERS, axis_of("recruits"), series)
