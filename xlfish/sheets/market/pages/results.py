"""The long tables of results."""

import math
from collections.abc import Mapping, Sequence

from xlfish.book import charts, measure, styles
from xlfish.book.builder import Page
from xlfish.book.layout import Table
from xlfish.cells import MOST_ROWS, Rows
from xlfish.kit.building.common_pages import growing_table, status_line
from xlfish.kit.building.frame import Frame
from xlfish.methods.market.data.groups import MOST_GROUPS
from xlfish.methods.market.screening.samples import MOST_LEVELS
from xlfish.sheets.market import layout
from xlfish.sheets.market.pages.workings import FISH_AXIS, Workings
from xlfish.sheets.market.results.tables import PRIOR

HEADER, CHART_ROWS = 5, 15
MOST_TOTALS = MOST_LEVELS["year"] * MOST_GROUPS  # how far formulas reach down
DOMAIN = [7, 9, 28]  # widths
LIMITS = {side: f'="{side.capitalize()} "&ROUND(100*{layout.LEVEL.name},1)&"%"' for side in ("lower", "upper")}
NUMBERS = {"mean": "Fish landed", "sd": "Standard deviation", **LIMITS}


def pages(frame: Frame, coverage: Rows, groups: int, workings: Workings) -> list[str]:
    """Returns the formulas that a run's results must equal."""
    totals = [at for at, row in enumerate(coverage) if row[1] == "total"] or [0]  # so as to open on the last year
    _coverage_page(frame["Coverage"], coverage, totals[-1])
    _totals_page(frame["Totals"], workings, (len(totals) - 1) * groups)
    about = "Each year's total and its parts, and under them every season / gear / area. Blank: no row in Landings."
    labels = NUMBERS | {"ess": "Effective draws"}
    table_page(frame["Catch"], layout.CATCH, about, [*DOMAIN, 10, *[13] * 4, 10, 8], labels, totals[-1] * groups)
    for sheet, table, about in (
        ("Weights", layout.MEAN_WEIGHT, "The mean weight of a landed fish."),
        ("Lengths", layout.MEAN_LENGTH, "The mean length of a landed fish. It is empty unless lengths are modelled."),
    ):
        table_page(frame[sheet], table, about, [*DOMAIN, 10, *[12] * 4], LIMITS)
    about = "Between each two ages of a year's total. Explore has a year as a matrix."
    table_page(frame["Correlations"], layout.CORRELATION, about, [20] * 4, {"other_group": "Other age"})
    return _balance_page(frame["Balance"])


def table_page(
    page: Page, table: Table, about: str, widths: Sequence[float], labels: Mapping[str, str], passed: int = 0
) -> None:
    """It opens with so many rows `passed`."""
    page.title(page.name, about)
    growing_table(page, table, HEADER, widths, labels=labels)
    status_line(page, page.at(3, 1, 1, len(widths)), layout.RECORD.holder_of(table))
    page.sheet.freeze_panes(HEADER, 0, HEADER + passed)
    page.sheet.repeat_rows(HEADER - 2)
    page.sheet.set_portrait()


def flag_the_prior(page: Page, table: Table) -> None:
    header = page.builder.areas[table.name]
    basis = page.ref(page.builder.column(table, "rests_on", 1), "column")
    page.highlight(header.part(1, 0, MOST_ROWS - header.row, header.width), f'{basis}="{PRIOR}"', styles.CAUTION)


def _coverage_page(page: Page, rows: Rows, passed: int) -> None:
    table, about = layout.COVERAGE, "As at the last Check or Fit. A cell is one season / gear / area."
    labels = {
        "landed_kg": "Landed (kg)",
        "unsampled_kg": "Landed with no aged fish (kg)",
        "fish": "Fish sampled",
        "aged": "Fish aged",
        "weighed": "Aged and weighed",
        "landed_share": "Share of year's kg",
        "boat_share": "Share of year's boats",
        "rests_on": "Estimate rests on",
        "measured": "Fish with a length",
    }
    page.title(page.name, about)
    page.growing_columns(1, table.fields, [6, 8, 26, 12, 14, 7, 9, 8, 10, 10, 12, 12, 10], HEADER + 1)
    status_line(page, page.at(3, 1, 1, len(table.fields)), layout.FIT)
    page.headings.place(table, HEADER, 1, table.headings, labels)
    for down, cells in enumerate(rows, HEADER):
        for right, cell in enumerate(cells):  # with no format, each takes its column's
            if isinstance(cell, str) and cell:
                page.sheet.write_string(down, right, cell)
            elif isinstance(cell, float | int) and math.isfinite(cell):
                page.sheet.write_number(down, right, cell)
    page.builder.define(table.name, page.at(HEADER, 1, 1 + len(rows), len(table.fields)))
    flag_the_prior(page, table)
    page.sheet.freeze_panes(HEADER, 0, HEADER + passed)
    page.sheet.repeat_rows(HEADER - 2)


def _totals_page(page: Page, workings: Workings, passed: int) -> None:
    about = (
        "The model's estimates, beside ratio raising, which leaves out unsampled strata. Scroll up for earlier years."
    )
    widths = [5, 8, 11, 10, 11, 11, 7, 7, 11, 11, 7]
    table_page(page, layout.TOTALS, about, widths, NUMBERS, passed)
    beside = len(widths) + 2
    page.pixel_widths(beside - 1, [8, measure.SCREEN_WIDTH - page.left_of(beside - 1) - 8])
    ratio = charts.Series("Ratio raising", workings.age, workings.latest("ratio"), "dashes", styles.VERMILION)
    model, headroom = workings.latest_catch
    series = [model._replace(name="Model"), ratio, headroom]
    room = page.at(HEADER + 1 + passed, beside, CHART_ROWS)
    charts.scatter(page, room, "The last year's catch at age", charts.Axis("Age"), FISH_AXIS, series)
    page.sheet.set_landscape()


def _balance_page(page: Page) -> list[str]:
    about = "Each draw balances exactly. The means do as far as the weights are well known."
    labels = {
        "landed_kg": "Landed (kg)",
        "sum_of_products_kg": "Numbers × weights (kg)",
        "ratio": "As a share of landed",
    }
    table_page(page, layout.BALANCE, about, [*DOMAIN, 14, 14, 12], labels)
    page.widths(7, [3, 24, 16])
    number, weight = (
        page.builder.column(layout.TOTALS, heading, MOST_TOTALS).absolute for heading in ("mean", "mean_weight")
    )
    for row, label in enumerate(("All years", layout.LANDED.label, layout.PRODUCTS.label, "As a share of landed")):
        page.put(HEADER + 1 + row, 8, label, "plain" if row else "label")
    page.value(layout.LANDED, HEADER + 2, 9, num_format=layout.WHOLE)
    products = page.formula(HEADER + 3, 9, f"SUMPRODUCT({number},{weight})", num_format=layout.WHOLE)
    page.builder.define(layout.PRODUCTS.name, products)
    landed = layout.LANDED.name
    page.formula(HEADER + 4, 9, f'IF({landed}>0,{layout.PRODUCTS.name}/{landed},"")', num_format="0.00%")
    return [layout.PRODUCTS.name, f"SUM({number})"]
