"""Make a STAM workbook: the example, from files, or from another workbook (rebuild)."""

from collections.abc import Sequence

from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.importing.assignments import Assignment, set_tables, set_values
from xlfish.kit.importing.pasting import is_empty_asked
from xlfish.kit.importing.rebuilding import OWN_DATA, built_shape, carried, contents_of, rebuilt
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Contents, Outcome, Workspace
from xlfish.report import Progress, Report, XlfishError, listing
from xlfish.sheets.advice.inputs import usual_options
from xlfish.sheets.fitted.keeping import with_present_fit
from xlfish.sheets.fitted.results import lay_out_kept
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.example import example
from xlfish.sheets.stam.inputs import defaults
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.layout import ADVICE, REFITS, STOCK
from xlfish.sheets.stam.pages import build
from xlfish.sheets.stock.empty import empty
from xlfish.sheets.stock.importing.defaults import fill_survey_times
from xlfish.sheets.stock.importing.files import gather_stock
from xlfish.sheets.stock.importing.sizing import choose_shape, lay_out_stock
from xlfish.sheets.stock.inputs import read_years


def create(sources: Sources, assignments: Sequence[Assignment], report: Report, progress: Progress) -> bytes:
    if not sources.paths:
        draft = _draft()
        if is_empty_asked(assignments, STOCK.keep_data, (STOCK.years, STOCK.ages)):
            return make(draft, *empty(STOCK, draft, assignments, report), None, report)
        return make(draft, example(draft), assignments, None, report)
    draft, data = gather(sources, assignments)
    return make(draft, data, [*sources.settings, *assignments], None, report)


def _draft() -> Draft:
    draft = Draft(layout.NAMES)
    draft[STOCK.extra_year] = [None]  # unless it is set, the data decide
    return draft


def gather(sources: Sources, assignments: Sequence[Assignment]) -> tuple[Draft, Data]:
    draft = _draft()
    own = (ADVICE.options, layout.AGE_WEIGHTING, layout.PARAMETER_TABLE)
    data, workbooks, _ = gather_stock(sources, STOCK, own, draft)
    if workbooks:
        from xlfish.sheets.assessment.inputs.importing import into_stock

        into_stock(STOCK, workbooks, draft, data, [*sources.settings, *assignments], sources.report)
    if not data[STOCK.catch]:
        raise sources.lacking("the catch at age")
    data[layout.PARAMETER_TABLE] = _held(data[layout.PARAMETER_TABLE])
    draft[STOCK.source] = sources.origin
    return draft, data


def rebuild(workspace: Workspace) -> Outcome:
    """Carry every input into a workbook of the size that the settings, or else the data, now call for."""
    inputs = [name for name in (*layout.INPUTS, STOCK.fbar_guess) if name not in layout.OPTIONAL or workspace.has(name)]
    draft, reader = carried(workspace, layout.NAMES, inputs, STOCK.source), workspace.reader
    is_kept = draft[STOCK.keep_data] == ["yes"]
    tables = [table for table in layout.TABLES if table in inputs and (is_kept or table not in STOCK.data)]
    data = {table: contents_of(reader, table) for table in tables}
    if is_kept and workspace.has(layout.PARAMETER_TABLE):
        data[layout.PARAMETER_TABLE] = _held(contents_of(reader, layout.PARAMETER_TABLE))
    if is_kept:
        data[REFITS.kept] = with_present_fit(workspace, REFITS, layout.FIT, layout.ESTIMATES.summary, Shape.read)
    workspace.report.raise_problems()
    return rebuilt(make(draft, data, [], built_shape(workspace, Shape.read), workspace.report), is_kept)


def _held(parameters: Contents) -> Contents:
    return {
        key: {"value": row.get("value"), "hold": "yes"} for key, row in parameters.items() if row.get("hold") == "yes"
    }


def make(draft: Draft, data: Data, assignments: Sequence[Assignment], built: Shape | None, report: Report) -> bytes:
    return build(draft, fill(draft, data, assignments, built, report), report)


def fill(draft: Draft, data: Data, assignments: Sequence[Assignment], built: Shape | None, report: Report) -> Shape:
    set_values(draft, assignments, layout.NAMES, report)
    is_kept = draft[STOCK.keep_data] != ["no"]
    data = {table: {} for table in layout.TABLES} | data
    data[ADVICE.options] = data[ADVICE.options] or usual_options(STOCK, data)
    shape = _shape(data, Reader(draft, report), built)
    if not is_kept:
        data = {table: {} if table in STOCK.data else data[table] for table in layout.TABLES}
        draft[STOCK.source], draft.awaits_data = [OWN_DATA], True
    defaults.weigh_surveys(data, shape, report)
    lay_out_stock(draft, data, shape, layout.TABLES, report)
    draft.set_table(layout.PARAMETER_TABLE, shape.keys(layout.PARAMETER_TABLE), data.get(layout.PARAMETER_TABLE, {}))
    set_tables(draft, assignments, layout.NAMES, report)
    fill_survey_times(draft, STOCK, report)
    if built is None and not draft.awaits_data:
        known = [STOCK.survey_plus_age.name] if layout.TRUTH in data else []
        defaults.fill_from_data(draft, shape, [*known, *(one.name for one in assignments)], report)
    defaults.fill_starting_values(draft, shape, Report() if draft.awaits_data else report)
    if truth := data.get(layout.TRUTH):
        draft.set_table(layout.TRUTH, shape.keys(layout.TRUTH), truth)
    lay_out_kept(draft, data.get(REFITS.kept, {}), REFITS, shape)
    return shape


def _shape(data: Data, reader: Reader, built: Shape | None) -> Shape:
    form, starts = reader.text(layout.SELECTIVITY), read_years(reader, layout.PERIODS)
    shape = Shape(**vars(choose_shape(STOCK, data, reader, built)), selectivity=form, period_starts=starts)
    if outside := [start for start in starts if start not in shape.catch_years[1:]]:
        years = shape.catch_years
        text = f"A new selectivity can start from {years[0] + 1} to {years[-1]}, not in {listing(outside)}."
        raise XlfishError(text, reader.place(layout.PERIODS))
    shape.check_size(*(reader.place(setting) if built else "" for setting in (STOCK.years, STOCK.ages)))
    return shape
