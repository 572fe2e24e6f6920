"""Make a weights workbook: the example, from files, or from another workbook (rebuild)."""

from collections.abc import Sequence

from xlfish.formats.tables import grids_of, read_files
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.building.sizing import covering, lay_out, positive, size, write_shape
from xlfish.kit.importing.assignments import Assignment, set_tables, set_values
from xlfish.kit.importing.finding import Finder
from xlfish.kit.importing.gathering import gather_from, imported_from
from xlfish.kit.importing.rebuilding import OWN_DATA, built_shape, carried, contents_of, rebuilt
from xlfish.kit.importing.sources import Sources
from xlfish.kit.importing.workbooks import own_workbooks
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.report import Progress, Report, XlfishError, listing
from xlfish.sheets.weights import layout
from xlfish.sheets.weights.example import example
from xlfish.sheets.weights.inputs.shape import Shape
from xlfish.sheets.weights.pages import build

WORDS = {
    layout.CATCH: ("catch_weight", "catch_wt", "cw", "weca"),
    layout.SURVEY: ("survey_weight", "survey_wt", "sw"),
    layout.NUMBERS: ("numbers", "n", "stock_numbers"),
}


def create(sources: Sources, assignments: Sequence[Assignment], report: Report, progress: Progress) -> bytes:
    paths = sources.paths
    draft = Draft(layout.NAMES)
    if not paths:
        return make(draft, example(draft), assignments, None, report)
    finder = Finder(WORDS, report)
    workbooks, others = own_workbooks(read_files(paths), report)
    from_files = gather_from(grids_of(others, report), "weights", finder.take, report)
    data = finder.data()
    report.raise_problems()
    if workbooks:
        from xlfish.sheets.assessment.inputs.importing import take_results

        take_results(workbooks, data, None, report)
    if lacking := [WORDS[table][0] for table in (layout.CATCH, layout.SURVEY) if not data[table]]:
        raise XlfishError(
            f"No table with the columns year, age and {' or '.join(lacking)} was found in {listing(paths)}."
        )
    draft[layout.SOURCE] = imported_from([*finder.used, *workbooks])
    return make(draft, data, [*from_files, *assignments], None, report)


def rebuild(workspace: Workspace) -> Outcome:
    draft, reader = carried(workspace, layout.NAMES, layout.INPUTS, layout.SOURCE), workspace.reader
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
    if draft[layout.AGES] == [None, None]:
        surveyed = covering(age for _, age in survey if age in shape.ages[1:]) or shape.ages[1:]
        draft[layout.AGES] = surveyed[0], surveyed[-1]
        report.note(
            f"The regression ages are {surveyed[0]} to {surveyed[-1]}, as in the survey. Set weights_ages to "
            "change them."
        )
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
