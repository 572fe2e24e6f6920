"""Make a state-space workbook: the example, from files, from a STAM workbook, or from another (rebuild)."""

from collections.abc import Sequence

from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.importing.assignments import Assignment, set_tables, set_values
from xlfish.kit.importing.pasting import is_empty_asked
from xlfish.kit.importing.rebuilding import OWN_DATA, built_shape, carried, contents_of, rebuilt
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.report import Progress, Report
from xlfish.sheets.advice.inputs import usual_options
from xlfish.sheets.fitted.keeping import with_present_fit
from xlfish.sheets.fitted.results import lay_out_kept
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.example import example
from xlfish.sheets.statespace.inputs import defaults, resizing
from xlfish.sheets.statespace.inputs.configuration import Configuration, configure
from xlfish.sheets.statespace.inputs.from_stam import from_stam
from xlfish.sheets.statespace.inputs.idle import review_open_tables
from xlfish.sheets.statespace.inputs.importing import Found, find
from xlfish.sheets.statespace.inputs.shape import Shape
from xlfish.sheets.statespace.layout import ADVICE, LABELS, REFITS, STOCK
from xlfish.sheets.statespace.pages import build
from xlfish.sheets.stock.empty import empty
from xlfish.sheets.stock.importing.defaults import fill_absent_tables, fill_survey_times
from xlfish.sheets.stock.importing.sizing import choose_shape, lay_out_stock

OF_THE_DATA = (*STOCK.data, LABELS, layout.SCALING, layout.FLEETS, *layout.OPEN)


def create(sources: Sources, assignments: Sequence[Assignment], report: Report, progress: Progress) -> bytes:
    if not sources.paths:
        draft = _draft()
        if is_empty_asked(assignments, STOCK.keep_data, (STOCK.years, STOCK.ages)):
            return make(draft, *empty(STOCK, draft, assignments, report), None, report)
        return make(draft, example(draft), assignments, None, report)
    draft, (data, configuration) = gather(sources, assignments)
    return make(draft, data, [*sources.settings, *assignments], None, report, configuration)


def _draft() -> Draft:
    draft = Draft(layout.NAMES)
    draft[STOCK.extra_year] = [None]  # unless it is set, the data decide
    return draft


def gather(sources: Sources, assignments: Sequence[Assignment]) -> tuple[Draft, Found]:
    draft = _draft()
    draft[STOCK.plus_group] = [None]  # so that it shows whether the files have said
    found = find(sources, draft, assignments)
    draft[STOCK.source] = draft[STOCK.source] if any(draft[STOCK.source]) else sources.origin
    return draft, found


def convert(workspace: Workspace) -> bytes:
    """From a STAM workbook."""
    draft = _draft()
    return make(draft, *from_stam(workspace, draft), None, workspace.report)


def rebuild(workspace: Workspace) -> Outcome:
    """Carry every input into a workbook of the size that the settings, or else the data, now call for."""
    inputs = [name for name in (*layout.INPUTS, STOCK.fbar_guess) if name not in layout.OPTIONAL or workspace.has(name)]
    draft = carried(workspace, layout.NAMES, inputs, STOCK.source)
    is_kept = draft[STOCK.keep_data] == ["yes"]
    review_open_tables(workspace)
    tables = [table for table in layout.TABLES if table in inputs and (is_kept or table not in OF_THE_DATA)]
    data = {table: contents_of(workspace.reader, table) for table in tables}
    if is_kept:
        data[REFITS.kept] = with_present_fit(workspace, REFITS, layout.FIT, layout.ESTIMATES.summary, Shape.read)
    workspace.report.raise_problems()
    return rebuilt(make(draft, data, [], built_shape(workspace, Shape.read), workspace.report), is_kept)


def make(
    draft: Draft,
    data: Data,
    assignments: Sequence[Assignment],
    built: Shape | None,
    report: Report,
    configuration: Configuration | None = None,
) -> bytes:
    return build(draft, fill(draft, data, assignments, built, report, configuration), report)


def fill(
    draft: Draft,
    data: Data,
    assignments: Sequence[Assignment],
    built: Shape | None,
    report: Report,
    configuration: Configuration | None = None,
) -> Shape:
    """What the user assigns overrules a configuration, and that overrules the defaults."""
    set_values(draft, assignments, layout.NAMES, report)
    shape = _lay_out(draft, {table: {} for table in layout.TABLES} | data, built, report)
    set_tables(draft, [one for one in assignments if one.name != LABELS.name], layout.NAMES, report)
    assigned = [one.name for one in assignments]
    if configuration:
        configure(configuration, draft, shape, assigned, report)
        assigned.append(STOCK.catch_plus_age.name)  # SAM does not look for any
    if not draft.awaits_data:
        if built is None:
            fill_absent_tables(draft, shape, assigned, report)
        defaults.fill_labels(draft, shape, {*shape.ages} - {*(built or shape).ages})
    again = (LABELS, *((layout.SCALING, layout.SURVEYS, layout.FLEETS, STOCK.survey_plus_age) if configuration else ()))
    set_tables(
        draft, [one for one in assignments if any(one.name == table.name for table in again)], layout.NAMES, report
    )
    fill_survey_times(draft, STOCK, report)
    defaults.fill_estimates(draft, shape, Report() if draft.awaits_data else report)
    return shape


def _lay_out(draft: Draft, data: Data, built: Shape | None, report: Report) -> Shape:
    reader = Reader(draft, report)
    data[ADVICE.options] = data[ADVICE.options] or usual_options(STOCK, data)
    at_default = resizing.rows_at_default(data, built) if built else []
    shape = Shape(**vars(choose_shape(STOCK, data, reader, built)))
    shape.check_size(*(reader.place(setting) if built else "" for setting in (STOCK.years, STOCK.ages)))
    if draft[STOCK.keep_data] == ["no"]:
        data = {table: {} if table in OF_THE_DATA else data[table] for table in layout.TABLES}
        draft[STOCK.source], draft.awaits_data = [OWN_DATA], True
    if built:
        resizing.resize_labels(data, shape, built, at_default, report)
        resizing.drop_weights_outside(data, shape, built, report)
    lay_out_stock(draft, data, shape, (*layout.FIXED, ADVICE.options), report)
    for table in layout.OPEN:
        draft.set_table(table, data[table], data[table])
    if truth := data.get(layout.TRUTH):
        draft.set_table(layout.TRUTH, shape.keys(layout.TRUTH), truth)
    lay_out_kept(draft, data.get(REFITS.kept, {}), REFITS, shape)
    return shape
