"""The sheets of advice."""

from xlfish.book import styles
from xlfish.book.builder import Page
from xlfish.book.layout import Table
from xlfish.kit.building.common_pages import growing_table
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.navigation import Sheet
from xlfish.kit.building.status_page import CrossCheck
from xlfish.kit.record import finding_of
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.advice.pages import options, prediction, projection, reference_points, scenarios
from xlfish.sheets.advice.pages.chart_cells import ChartCells
from xlfish.sheets.advice.pages.prediction import Estimated
from xlfish.sheets.advice.pages.sheet import Context
from xlfish.sheets.stock.discards import has_discards
from xlfish.sheets.stock.shape import StockShape
from xlfish.sheets.stock.units import Units

__all__ = ["SHEETS", "WORKINGS", "Estimated", "advice_pages", "cross_checks"]

SHEETS = {
    "Advice": Sheet(
        "answer", "The advised catch, ICES' catch scenarios, your own options, and what they assume.", True
    ),
    "Reference points": Sheet("result", "ICES' points, the choice of Blim, yield per recruit, and recruitment.", True),
    "Projection": Sheet("result", "The long term under a harvest rule, and its risk."),
}
WORKINGS = {
    "Prediction": Sheet("working", "The formulas behind your own catch options."),
    "Advice tables": Sheet("working", "The long tables behind the advice, the reference points and the projection."),
}


def cross_checks(frame: Frame, names: AdviceNames) -> list[CrossCheck]:
    return options.cross_checks(frame.builder, names.short)


def advice_pages(frame: Frame, draft: Draft, shape: StockShape, names: AdviceNames, estimated: Estimated) -> None:
    long = names.long
    for table in (names.scenarios.years, long.curve_lines, long.projected_bands, *long.ices.charted):
        frame.chart_data.table(table, 2, frame.free_chart_column(), [table.headings])
    _long_tables(frame["Advice tables"], names)
    context = Context(shape, names, Units(draft, shape.names), ChartCells(frame))
    sheet = scenarios.advice_page(frame["Advice"], context, has_discards(draft.rows[shape.names.landed_fraction.name]))
    entered = options.entry(sheet, context, draft)
    found = prediction.prediction_page(frame["Prediction"], shape, names, estimated)
    options.consequences(sheet, context, entered, found)
    scenarios.assumptions(sheet, context)
    reference_points.reference_page(frame["Reference points"], context)
    projection.projection_page(frame["Projection"], context)


def _long_tables(page: Page, names: AdviceNames) -> None:
    long, ices = names.long, names.long.ices
    tables: dict[Table, str] = {
        names.short.option_intervals: "Intervals of your options",
        ices.without_rule: "MSY without the rule",
        ices.with_rule: "MSY with the rule",
        long.per_recruit: "Per recruit",
        long.pairs: "Year classes",
        long.long_term: "Projection at constant F",
        long.risk: "Projected risk",
        long.projected: "Projection under the rule",
    }
    page.title("Advice tables")
    page.value(finding_of(long.project), 2, 1, font_color=styles.GREY, bg_color="#FFFFFF")
    column = 1
    for table, title in tables.items():
        page.put(3, column, title, "section")
        widths = [16 if field.heading == "quantity" else 11 for field in table.fields]
        column = growing_table(page, table, 5, widths, column).columns.stop + 1
    page.freeze(5)
