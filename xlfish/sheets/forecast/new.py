"""Make a forecast workbook: the example, from files, from another workbook (rebuild), or empty."""

from collections.abc import Sequence
from typing import NamedTuple

from xlfish.book.file import FileBook
from xlfish.cells import Grid
from xlfish.formats.year_tables import Yearly, named_column, read_yearly
from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.assignments import Assignment, set_tables, set_values
from xlfish.kit.importing.lists.own_sheets import offers_of
from xlfish.kit.importing.rebuilding import OWN_DATA, carried, contents_of, rebuilt
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.stretching import warn_of_rows_cut_off
from xlfish.kit.running.workspace import Contents, Outcome, Workspace
from xlfish.methods.forecast.series import MOST_MODELS
from xlfish.methods.forecast.terms import Parser
from xlfish.report import Progress, Report, XlfishError
from xlfish.sheets.forecast import layout
from xlfish.sheets.forecast.example import example
from xlfish.sheets.forecast.inputs import importing, predictors
from xlfish.sheets.forecast.inputs.model_lists import models_in
from xlfish.sheets.forecast.inputs.reading import require_data
from xlfish.sheets.forecast.inputs.response import guess_response
from xlfish.sheets.forecast.pages import build
from xlfish.sheets.forecast.results import issuing

EMPTY_YEARS, EMPTY_COLUMNS = 25, 8


class Gathered(NamedTuple):
    draft: Draft  # with the settings, the data and the models
    assignments: Sequence[Assignment]


def create(sources: Sources, assignments: Sequence[Assignment], report: Report, progress: Progress) -> bytes:
    if sources.paths:
        draft, assignments = gather(sources, assignments)
        return _built(draft, assignments, report)
    draft = Draft(layout.NAMES)
    set_values(draft, assignments, layout.NAMES, report)
    if draft[layout.KEEP_DATA] == ["no"]:
        return _empty(draft, report)
    grid = example(draft)
    set_values(draft, assignments, layout.NAMES, report)
    return make(draft, grid, 0, {}, assignments, report)


def gather(sources: Sources, assignments: Sequence[Assignment]) -> Gathered:
    draft, report = Draft(layout.NAMES), sources.report
    sources.expect((layout.DATA.name, layout.MODELS.name))
    offers, reader = offers_of(sources, sources.files, (layout.DATA, layout.MODELS)), Reader(draft, report)
    assignments = [*sources.settings, *assignments]
    set_values(draft, assignments, layout.NAMES, report)
    models = models_in(offers, report)
    year, response, base = map(reader.text, (layout.YEAR, layout.RESPONSE, layout.BASE))
    wanted = importing.Wanted(year, response, base, reader.is_yes(layout.LOGGED))
    table, response = importing.data_in(sources, offers, wanted, models)
    sources.finish()
    _fill(draft, table, response, models, report)
    for value, cells in ((layout.NAME, sources.title), (layout.SOURCE, sources.origin)):
        if draft[value] == [None]:
            draft[value] = cells
    return Gathered(draft, assignments)


def rebuild(workspace: Workspace) -> Outcome:
    inputs = [
        one for one in (layout.NAME, layout.UNIT, *layout.INPUTS) if one not in layout.OPTIONAL or workspace.has(one)
    ]
    draft, reader = carried(workspace, layout.NAMES, inputs, layout.SOURCE), workspace.reader
    if workspace.has(layout.KEEP_DATA) and reader.text(layout.KEEP_DATA) == "no":
        for value in layout.OF_THE_DATA:
            draft[value] = [None]
        return rebuilt(_empty(draft, workspace.report), is_kept=False)
    for table in (layout.DATA, layout.MODELS):
        warn_of_rows_cut_off(workspace, table)
    models = contents_of(reader, layout.MODELS)
    issued, track_record = issuing.so_far(workspace)
    draft.rows[layout.ISSUED.name], draft[layout.TRACK_RECORD] = [[*layout.ISSUED.headings], *issued], [track_record]
    return rebuilt(make(draft, require_data(workspace.grid(layout.DATA)), 0, models, [], workspace.report))


def with_issued(old: Workspace, workbook: bytes) -> bytes:
    """One that has been imported again, with the forecasts that the old one had issued."""
    (issued, track_record), new = issuing.so_far(old), Workspace(book := FileBook(workbook), old.report)
    if not (issued and new.has(layout.ISSUED)):
        return workbook
    new.replace(layout.ISSUED, issued)
    new.put(layout.TRACK_RECORD, track_record)
    new.commit()
    return book.to_bytes()


def make(
    draft: Draft, grid: Grid, header: int, models: Contents, assignments: Sequence[Assignment], report: Report
) -> bytes:
    reader = Reader(draft, report)
    table = read_yearly(grid, report, reader.text(layout.YEAR), header, can_warn=True)
    if response := reader.text(layout.RESPONSE):
        response = named_column(response, [*table.columns, *table.unreadable], layout.RESPONSE.name)
    else:
        guess = guess_response(table)
        guess.tell(report, grid.source)
        response = guess.column
    _fill(draft, table, response, models, report)
    return _built(draft, assignments, report)


def _fill(draft: Draft, table: Yearly, response: str, models: Contents, report: Report) -> None:
    base = Reader(draft, report).text(layout.BASE)
    terms = {str(name): str(row["terms"] or "") for (name,), row in models.items()}
    _require_readable(table, response, [*terms.values()] or [base], report)
    found = predictors.misleading(table, response)
    if not models:
        models = predictors.usual_models(table, response, base, found, report)
        terms = {str(name): str(row["terms"]) for (name,), row in models.items()}
        if not base and len(models) > 1:  # nobody asked for the intercept alone
            draft[layout.AVERAGE_NULL] = ["no"]
    if len(models) > MOST_MODELS:
        raise XlfishError(f"That is {len(models):,} models; the limit is {MOST_MODELS:,}.")
    predictors.warn_of_models(table, found, terms, report)
    names = [str(name) for name in table.records.columns]
    draft[layout.YEAR], draft[layout.RESPONSE], draft[layout.KEEP_DATA] = [table.year], [response], ["yes"]
    draft.rows[layout.DATA.name] = [
        [*names],
        *([table.cell(name, year) for name in names] for year in table.years.tolist()),
    ]
    draft.set_table(layout.MODELS, models, models)


def _require_readable(table: Yearly, response: str, terms: Sequence[str], report: Report) -> None:
    """A column with text among its numbers stops the work only if it has been asked for."""
    parser = Parser([*table.columns, *table.unreadable])
    asked = {response, *(factor.column for text in terms if table.unreadable for factor in parser.factors(text))}
    for name, error in table.unreadable.items():
        if name in asked:
            report.problem(error.text, error.place)
        else:
            report.warn(f"{error.text} Until then, {name} can be in no model.", error.place)
    if response in table.columns and table.columns[response].dtype.kind == "U":
        report.problem(f"The response, {response}, must be numbers.", table.place(response))
    report.raise_problems()


def _empty(draft: Draft, report: Report) -> bytes:
    draft[layout.KEEP_DATA] = ["yes"]
    if draft[layout.SOURCE] == [None]:
        draft[layout.SOURCE] = [OWN_DATA]
    draft.rows[layout.DATA.name] = [[None] * EMPTY_COLUMNS for _ in range(1 + EMPTY_YEARS)]
    draft.rows[layout.DATA.name][0][0] = "Year"
    draft.set_table(layout.MODELS, (), {})
    return build(draft, report)


def _built(draft: Draft, assignments: Sequence[Assignment], report: Report) -> bytes:
    set_values(draft, [one for one in assignments if one.name == layout.AVERAGE_NULL.name], layout.NAMES, report)
    set_tables(draft, assignments, layout.NAMES, report)
    return build(draft, report)
