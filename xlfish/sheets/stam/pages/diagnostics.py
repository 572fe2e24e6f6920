"""STAM's Diagnostics: the residuals in their standard deviations, and selectivity."""

from functools import partial
from itertools import cycle

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Frame
from xlfish.sheets.fitted.pages.residuals import Diagnostics, Seen
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.pages.model import Fleet, ModelBlocks

ABOUT = (
    "Residuals in standard deviations; orange means that more was seen than the model predicts. A good fit leaves no "
    "pattern. Stripes point to a year (column), an age (row) or a cohort (diagonal), and a p under 0.05 to too long a "
    "run of one colour."
)


def diagnostics_page(frame: Frame, draft: Draft, shape: Shape, blocks: ModelBlocks) -> None:
    sheet = Diagnostics(frame, draft, shape, layout.REFITS, ABOUT)
    for name, fleet in zip(("catch", *shape.survey_names), blocks.fleets, strict=True):
        seen = Seen(fleet.title, fleet.observed, fleet.predicted, fleet.residuals)
        sheet.fleet(name, seen, partial(_standardised, sheet.page, fleet))
    sheet.sheet.start("Selectivity")
    curves = [
        charts.Series(f"{period[0]} to {period[-1]}", blocks.ages.area, line.area, "both", colour)
        for (period, line), colour in zip(blocks.selectivity.items(), cycle(styles.SERIES))
    ]
    ages = charts.Axis("Age", "0", shape.ages[0], shape.ages[-1], 1 + len(shape.ages) // 20)
    charts.scatter(
        sheet.page, sheet.sheet.charts(2)[0], "Selectivity", ages, charts.Axis("Share of full F", "0.0", 0), curves
    )


def _standardised(page: Page, fleet: Fleet, year: int, age: int) -> str:
    residual = page.ref(fleet.residuals.cell(year, age))
    return f'IF({residual}="","",{residual}/{page.ref(fleet.spread.cell(age), "both")})'
