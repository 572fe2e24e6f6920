"""Make a weights workbook: the example, from files, or from another workbook (rebuild)."""

from collections.abc import Sequence

from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.building.sizing import lay_out, positive, size, write_shape
from xlfish.kit.importing.assignments import Assignment, set_tables, set_values
from xlfish.kit.importing.finding import Finder
from xlfish.kit.importing.pasting import assume_sizes, is_empty_asked
from xlfish.kit.importing.rebuilding import OWN_DATA, built_shape, carried, contents_of, rebuilt
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.report import Progress, Report
from xlfish.sheets.weights import layout
from xlfish.sheets.weights.example import example
from xlfish.sheets.weights.inputs.defaults import choose_ages
from xlfish.sheets.weights.inputs.importing import WANTED, role_of
from xlfish.sheets.weights.inputs.shape import Shape
from xlfish.sheets.weights.pages import build

USUAL_SIZES = {layout.YEARS: (1990, 2020), layout.TABLE_AGES: (3, 14)}


def create(sources: Sources, assignments: Sequence[Assignment], report: Report, progress: Progress) -> bytes:
    draft = Draft(layout.NAMES)
    if not sources.paths and is_empty_asked(assignments, layout.KEEP_DATA):
        assume_sizes(draft, USUAL_SIZES, assignments, report)
        return make(draft, {table: {} for table in layout.TABLES}, assignments, None, report)
    if not sources.paths:
        return make(draft, example(draft), assignments, None, report)
    data = gather(sources, assignments)
    draft[layout.NAME], draft[layout.SOURCE] = sources.title, sources.origin
    return make(draft, data, [*sources.settings, *assignments], None, report)


def gather(sources: Sources, assignments: Sequence[Assignment]) -> Data:
    finder = Finder(WANTED, (), role_of, sources.report)
    sources.expect(table.name for table in WANTED)
    workbooks, others = sources.own_workbooks(sources.files)
    with finder.telling():
        finder.take(sources.offers(others))
        finder.settle(WANTED)
    sources.finish()
    data = finder.data()
    if workbooks:
        from xlfish.sheets.assessment.inputs.importing import take_results

        take_results(workbooks, data, None, sources.report)
    for table, what in ((layout.CATCH, "the catch weights"), (layout.SURVEY, "the survey weights")):
        if not data[table]:
            raise sources.lacking(what)
    return data


def rebuild(workspace: Workspace) -> Outcome:
    inputs = (layout.NAME, *layout.INPUTS) if workspace.has(layout.NAME) else layout.INPUTS
    draft, reader = carried(workspace, layout.NAMES, inputs, layout.SOURCE), workspace.reader
    is_kept = draft[layout.KEEP_DATA] == ["yes"]
    data = {table: contents_of(reader, table) if is_kept else {} for table in layout.TABLES}
    workspace.report.raise_problems()
    return rebuilt(make(draft, data, [], built_shape(workspace, Shape.read), workspace.report), is_kept)


def make(draft: Draft, data: Data, assignments: Sequence[Assignment], built: Shape | None, report: Report) -> bytes:
    set_values(draft, assignments, layout.NAMES, report)
    reader, old = Reader(draft, report), built or Shape(range(0), range(0))
    catch, survey = (positive(data[table]) for table in (layout.CATCH, layout.SURVEY))
    years = [int(key[0]) + later for key, _ in catch for later in (0, 1)]
    years += [year for year in {int(key[0]) for key, _ in survey} if year > min(years, default=year)]
    shape = Shape(
        size(reader, layout.YEARS, old.years, years),
        size(reader, layout.TABLE_AGES, old.ages, [age for _, age in catch]),
    )
    report.raise_problems()
    shape.checked()
    draft.awaits_data |= draft[layout.KEEP_DATA] == ["no"]
    if not draft.awaits_data:
        choose_ages(draft, data[layout.SURVEY], shape, report)
    if draft[layout.KEEP_DATA] == ["no"]:
        data, draft[layout.SOURCE] = {table: {} for table in data}, [OWN_DATA]
    draft[layout.YEARS], draft[layout.TABLE_AGES] = ((span[0], span[-1]) for span in shape)
    draft[layout.KEEP_DATA] = ["yes"]
    for table in layout.TABLES:
        lay_out(
            draft,
            table,
            shape.keys(table),
            shape.ages,
            data[table],
            report.warn if table == layout.CATCH else report.note,
        )
    set_tables(draft, assignments, layout.NAMES, report)
    write_shape(draft, layout.SHAPE, shape._asdict())
    return build(draft, shape, report)
