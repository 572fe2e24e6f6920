"""The sheets of the STAM workbook."""

from collections.abc import Callable

from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Cover, Frame
from xlfish.kit.building.navigation import OVERVIEW, Sheet
from xlfish.report import Report
from xlfish.sheets.advice import pages as advice
from xlfish.sheets.advice.pages.chart_cells import ChartCells
from xlfish.sheets.fitted.pages import overview, sheets
from xlfish.sheets.fitted.pages.compare import compare_page
from xlfish.sheets.fitted.pages.plotting import Plotter
from xlfish.sheets.fitted.pages.quantities import fished_years
from xlfish.sheets.fitted.pages.refits import Refits
from xlfish.sheets.fitted.pages.settings import Settings
from xlfish.sheets.fitted.pages.standard_charts import point_lines
from xlfish.sheets.fitted.pages.summary import summary_charts, summary_page, truth_page
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.pages import diagnostics, refits, results
from xlfish.sheets.stam.pages.model import ModelBlocks
from xlfish.sheets.stam.pages.model_sheet import model_page
from xlfish.sheets.stam.pages.prepared import Prepared, prepared_page
from xlfish.sheets.stam.pages.weighting import show_survey_spreads, weighting_tables
from xlfish.sheets.stock.pages import data_page, record_shape

TITLE = "STAM: statistical catch at age"
ABOUT = (
    "How many fish are there, and how hard are they fished? This workbook follows each year class through the "
    "catches and the surveys, and finds the numbers and fishing mortalities that explain both best. The model is "
    "that of Hjörleifsson (2002), NWWG working document 22, in ordinary formulas that you can trace."
)
STEPS = (
    (
        "Check",
        "Look over Data and Settings. Each year, press Add a year. For other ages or surveys, press Rebuild.",
    ),
    (
        "Fit",
        "Press Fit on the xlfish tab, or in a terminal: xlfish run BOOK.xlsx fit. Then read Checks and Diagnostics.",
    ),
    (
        "Run all",
        "Press Run all, or: xlfish run BOOK.xlsx all. It adds intervals, a retrospective, a second opinion and advice.",
    ),
)
SHEETS = {
    **overview.SHEETS,
    **advice.SHEETS,
    **sheets.shown(
        "The choices that shape the model and the advice, the surveys, and how much each survey and age counts.",
        "The parameters, the objective and the paper's nine blocks. Change a parameter and all of it moves.",
        "Residuals, the runs test, observed against fitted, and selectivity.",
        "The retrospective, the second opinion, each survey left out, other starts, other M, and Reweight.",
    ),
    "Bootstrap": Sheet("working", "The intervals, a row for each quantity and year."),
    "Replicates": Sheet("working", "Every bootstrap replicate."),
    **advice.WORKINGS,
    **sheets.WORKINGS,
}
COVER = Cover(TITLE, ABOUT, STEPS, SHEETS)
STOCK_OVERVIEW = "Stock overview"  # behind lessons, which have an Overview of their own
Lessons = Callable[[Frame, Prepared, ModelBlocks], None]


def build(draft: Draft, shape: Shape, report: Report, cover: Cover = COVER, lessons: Lessons | None = None) -> bytes:
    has_truth = layout.TRUTH.name in draft.rows
    truth = sheets.TRUTH if has_truth else {}
    frame = Frame(cover._replace(sheets={**cover.sheets, **truth}), report)
    data_page(frame["Data"], draft, shape)
    weighting_tables(Settings(frame["Settings"], draft, shape, layout.SETTINGS), shape)
    prepared = prepared_page(frame["Prepared"], shape)
    show_survey_spreads(frame["Settings"], prepared)
    blocks = model_page(frame["Model"], draft, shape, prepared)
    if has_truth:
        truth_page(frame["Truth"], draft, layout.ESTIMATES)
    results.bootstrap_page(frame["Bootstrap"], frame.chart_data, shape)
    results.replicates_page(frame["Replicates"], shape)
    plotter, summary = Plotter(frame.builder, draft, shape, layout.ESTIMATES), frame["Summary"]
    summary_page(summary, plotter, results.summed(summary, prepared, blocks), layout.FIT, layout.BOOTSTRAP)
    at_age, data = (blocks.numbers, blocks.fishing, blocks.surviving), (prepared.biology, prepared.in_biomass)
    estimated = advice.Estimated(
        *at_age, *fished_years(frame.builder, shape, layout.ESTIMATES, prepared.fishing), *data
    )
    advice.advice_pages(frame, draft, shape, layout.ADVICE, estimated)
    summary_charts(summary, plotter, ChartCells(frame), point_lines(frame, plotter, layout.ADVICE))
    compare_page(frame["Compare"], draft, plotter, layout.REFITS)
    refits.refits_page(Refits(frame["Refits"], frame["Refit tables"], plotter, layout.REFITS))
    diagnostics.diagnostics_page(frame, draft, shape, blocks)
    if lessons:
        lessons(frame, prepared, blocks)
    record_shape(frame.chart_data, draft, layout.STOCK)
    overview.overview_page(frame, shape, layout.ESTIMATES, layout.ADVICE, STOCK_OVERVIEW if lessons else OVERVIEW)
    year, *sums = (frame.builder.column(layout.SUMMARY, heading).absolute for heading in layout.SUMMARY.headings)
    cross_checks = [
        *((layout.FIT, formula) for formula in (layout.OBJECTIVE.name, *(f"SUM({column})" for column in sums))),
        *advice.cross_checks(frame, layout.ADVICE),
        (layout.FIT, f"SUMPRODUCT({year}-{shape.years[0]},{sums[1]})"),
    ]
    done = [layout.REFITS.keep] if len(draft.rows[layout.REFITS.kept.name]) > 1 else []
    return frame.finish(draft, layout.NAMES, layout.RECORD, layout.SOURCE, cross_checks, done)
