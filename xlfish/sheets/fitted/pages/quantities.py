"""The table of Summary, whose formulas sum a model's numbers and F at age."""

from collections.abc import Callable
from typing import NamedTuple

from xlfish.book.builder import Builder, Page
from xlfish.book.words import heading_for
from xlfish.cells import Area
from xlfish.kinds import Field
from xlfish.kit.building.blocks import Block, Line
from xlfish.sheets.fitted.layout import SummaryNames
from xlfish.sheets.fitted.pages.plotting import quantity_labels
from xlfish.sheets.stock.layout import QUANTITIES
from xlfish.sheets.stock.pages import Fishing
from xlfish.sheets.stock.shape import StockShape

LANDINGS = Field("landings", number_format="#,##0;-#,##0;", unit="tonnes")
HEADER_ROW = 6


class Summed(NamedTuple):
    numbers: Block
    fishing: Block
    spawners: Block
    fitted_yield: Callable[[int], str]  # the formula of a year
    landings: Block
    catch_weight: Block
    in_biomass: Line
    in_fbar: Line


def mean_f(page: Page, fishing: Block, in_fbar: Line, year: int) -> str:
    counted = page.ref(in_fbar.area, "both")
    return f"SUMPRODUCT({page.ref(fishing.row(year))},{counted})/MAX(SUM({counted}),1)"


def summary_table(page: Page, shape: StockShape, names: SummaryNames, of: Summed) -> Area:
    """Returns its body."""
    ref, labels = page.ref, quantity_labels(shape, with_units=True)
    body = page.keys_only(names.summary, HEADER_ROW, 1, shape.keys(names.summary), labels=labels)
    page.put(HEADER_ROW - 1, body.width + 1, heading_for(LANDINGS), "header", text_wrap=True)
    for row, year in zip(body.rows, shape.years, strict=True):
        numbers, weight = ref(of.numbers.row(year)), ref(of.catch_weight.row(year))
        formulas = [
            ref(of.numbers.cell(year, shape.ages[0])),
            f"SUMPRODUCT({numbers},{weight},{ref(of.in_biomass.area, 'both')})",
            f"SUM({ref(of.spawners.row(year))})",
        ]
        if year in shape.years_of("fbar"):
            formulas.append(mean_f(page, of.fishing, of.in_fbar, year))
        if year in shape.catch_years:
            formulas += [of.fitted_yield(year), ref(of.landings.cell(year, 0))]
        for column, (formula, field) in enumerate(zip(formulas, (*QUANTITIES, LANDINGS), strict=False), 2):
            page.formula(row, column, formula, num_format=field.number_format)
    return body._replace(width=body.width + 1)


def fished_years(builder: Builder, shape: StockShape, names: SummaryNames, fishing: Fishing) -> tuple[Area, Area, Area]:
    """Where the advice finds the catch years, their mean F, and the last year with a fishery."""
    years, mean_fs = (builder.column(names.summary, one, len(shape.catch_years)) for one in ("year", "fbar"))
    return years, mean_fs, fishing.last_open.cell(shape.catch_years[-1], 0)
