"""The sheets of the state-space workbook."""

from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Cover, Frame
from xlfish.kit.building.navigation import Sheet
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
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs.shape import Shape
from xlfish.sheets.statespace.pages import diagnostics, entry, results
from xlfish.sheets.statespace.pages.model import model_page
from xlfish.sheets.statespace.pages.prepared import prepared_page
from xlfish.sheets.stock.pages import data_page, record_shape

TITLE = "State-space assessment"
ABOUT = (
    "How many fish are there, and how hard are they fished? This model lets fishing mortality drift at each age, "
    "allows for chance in recruitment and survival, and estimates how far each catch and survey can be trusted. It is "
    "that of Nielsen and Berg (2014), and gives the numbers of their program SAM."
)
STEPS = (
    (
        "Check",
        "Look over Data and Settings. Each year, press Add a year. For other ages or surveys, press Rebuild.",
    ),
    (
        "Fit",
        "Press Fit on the xlfish tab, or: xlfish run BOOK.xlsx fit. Then read Checks and Diagnostics.",
    ),
    ("Run all", "Press Run all, or: xlfish run BOOK.xlsx all. It adds a retrospective, reference points and advice."),
)
SHEETS = {
    **overview.SHEETS,
    **advice.SHEETS,
    **sheets.shown(
        "The choices that shape the model and the advice, the surveys, and which ages share a parameter.",
        "The parameters, the estimated N and F at age, and the formulas that predict each observation from them.",
        "One-step-ahead residuals, the runs test, observed against fitted, and selectivity.",
        "The retrospective, each survey left out, and other starts.",
    ),
    "Intervals": Sheet("working", "The limits and standard errors of the summary."),
    "Residuals": Sheet("working", "The one-step-ahead residuals as one table."),
    **advice.WORKINGS,
    **sheets.WORKINGS,
}


def build(draft: Draft, shape: Shape, report: Report) -> bytes:
    has_truth = layout.TRUTH.name in draft.rows
    truth = sheets.TRUTH if has_truth else {}
    frame = Frame(Cover(TITLE, ABOUT, STEPS, SHEETS | truth), report)
    data_page(frame["Data"], draft, shape)
    entry.model_tables(Settings(frame["Settings"], draft, shape, layout.SETTINGS), shape)
    prepared = prepared_page(frame["Prepared"], shape)
    blocks = model_page(frame["Model"], draft, shape, prepared)
    if has_truth:
        truth_page(frame["Truth"], draft, layout.ESTIMATES)
    results.intervals_page(frame["Intervals"], frame.chart_data, shape)
    plotter, summary = Plotter(frame.builder, draft, shape, layout.ESTIMATES), frame["Summary"]
    summary_page(summary, plotter, results.summed(summary, prepared, blocks), layout.FIT, layout.FIT)
    at_age, data = (blocks.numbers, blocks.fishing, blocks.surviving), (prepared.biology, prepared.in_biomass)
    estimated = advice.Estimated(
        *at_age, *fished_years(frame.builder, shape, layout.ESTIMATES, prepared.fishing), *data
    )
    advice.advice_pages(frame, draft, shape, layout.ADVICE, estimated)
    summary_charts(summary, plotter, ChartCells(frame), point_lines(frame, plotter, layout.ADVICE))
    compare_page(frame["Compare"], draft, plotter, layout.REFITS)
    refits = Refits(frame["Refits"], frame["Refit tables"], plotter, layout.REFITS)
    for section in (refits.retro, refits.leave_out, refits.jitter):
        section()
    diagnostics.residuals_page(frame["Residuals"], shape)
    diagnostics.diagnostics_page(frame, draft, shape, blocks)
    record_shape(frame.chart_data, draft, layout.STOCK)
    overview.overview_page(frame, shape, layout.ESTIMATES, layout.ADVICE)
    year, *sums = (frame.builder.column(layout.SUMMARY, heading).absolute for heading in layout.SUMMARY.headings)
    squares = "+".join(f"SUMSQ({fleet.residuals.area.absolute})" for fleet in blocks.fleets.values())
    own = [*(f"SUM({column})" for column in sums), f"SUMPRODUCT({year}-{shape.years[0]},{sums[1]})", f"({squares})"]
    cross_checks = [*((layout.FIT, formula) for formula in own), *advice.cross_checks(frame, layout.ADVICE)]
    done = [layout.REFITS.keep] if len(draft.rows[layout.REFITS.kept.name]) > 1 else []
    return frame.finish(draft, layout.NAMES, layout.RECORD, layout.SOURCE, cross_checks, done)
