"""Make a forecast workbook: the example, from files, or from another workbook (rebuild)."""

import re
from collections.abc import Sequence

import numpy as np

from xlfish.cells import Grid, is_blank
from xlfish.formats.records import find_header, normal_heading, read_records
from xlfish.formats.year_tables import Yearly, find_year_header, is_year_like, named_column, read_yearly
from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.assignments import Assignment, set_tables, set_values
from xlfish.kit.importing.gathering import gather, imported_from
from xlfish.kit.importing.rebuilding import carried, contents_of, rebuilt
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Contents, Outcome, Workspace
from xlfish.report import Progress, Report, XlfishError, listing
from xlfish.sheets.forecast import layout
from xlfish.sheets.forecast.example import example
from xlfish.sheets.forecast.pages import build

MOST_MODELS = 2000


def create(sources: Sources, assignments: Sequence[Assignment], report: Report, progress: Progress) -> bytes:
    paths = sources.paths
    draft, found = Draft(layout.NAMES), _Found(report)
    from_files = gather(paths, "forecast", found.take, report) if paths else []
    if not paths:
        found.tables.append((example(draft), 0))
    set_values(draft, [*from_files, *assignments], layout.NAMES, report)
    if not found.tables:
        raise XlfishError(f"No table with a column of years was found in {listing(paths)}.")
    grid, header = found.chosen(str(draft[layout.RESPONSE][0] or ""))
    if paths and draft[layout.SOURCE] == [None]:
        draft[layout.SOURCE] = imported_from([grid.source])
    return make(draft, grid, header, found.models, [*from_files, *assignments], report)


class _Found:
    """The tables by year among the user's files, and any list of models."""

    def __init__(self, report: Report) -> None:
        self.tables: list[tuple[Grid, int]] = []
        self.models: Contents = {}
        self._report = report

    def take(self, grid: Grid) -> bool:
        header = find_header(grid, layout.MODELS.headings)
        if header is not None and sum(not is_blank(cell) for cell in grid.rows[header]) == len(layout.MODELS.headings):
            records = read_records(grid, layout.MODELS.keys, layout.MODELS.fields, self._report, header=header)
            self.models |= {key: dict(row) for key, row in records.values.items()}
        elif (header := find_year_header(grid)) is not None:
            self.tables.append((grid, header))
        return header is not None and (bool(self.models) or self.tables[-1][0] is grid)

    def chosen(self, response: str) -> tuple[Grid, int]:
        with_it = [one for one in self.tables if response and find_header(one[0], [normal_heading(response)]) == one[1]]
        if len(candidates := with_it or self.tables) > 1:
            raise XlfishError(
                f"Several tables by year were found: {listing([grid.source for grid, _ in candidates])}. Name one."
            )
        return candidates[0]


def rebuild(workspace: Workspace) -> Outcome:
    draft, reader = carried(workspace, layout.NAMES, layout.INPUTS, layout.SOURCE), workspace.reader
    models = contents_of(reader, layout.MODELS)
    return rebuilt(make(draft, workspace.grid(layout.DATA), 0, models, [], workspace.report))


def make(
    draft: Draft, grid: Grid, header: int, models: Contents, assignments: Sequence[Assignment], report: Report
) -> bytes:
    reader = Reader(draft, report)
    table = read_yearly(grid, report, reader.text(layout.YEAR), header)
    for error in table.unreadable.values():
        report.problem(error.text, error.place)
    report.raise_problems()
    response = reader.text(layout.RESPONSE)
    response = (
        named_column(response, list(table.columns), layout.RESPONSE.name)
        if response
        else _guess_response(table, report)
    )
    draft[layout.YEAR], draft[layout.RESPONSE] = [table.year], [response]
    columns = [
        [None if value != value or value == "" else value for value in values.tolist()]
        for values in table.columns.values()
    ]
    draft.rows[layout.DATA.name] = [list(table.columns), *map(list, zip(*columns, strict=True))]
    models = models or _usual_models(table, response, reader.text(layout.BASE))
    if len(models) > MOST_MODELS:
        raise XlfishError(f"That is {len(models):,} models; the limit is {MOST_MODELS:,}.")
    draft.set_table(layout.MODELS, models, models)
    set_tables(draft, assignments, layout.NAMES, report)
    return build(draft, report)


def _numeric(table: Yearly) -> list[str]:
    return [
        name
        for name, values in table.columns.items()
        if values.dtype.kind == "f" and name != table.year and not is_year_like(values.tolist())
    ]


def _guess_response(table: Yearly, report: Report) -> str:
    unfinished = [
        name
        for name in _numeric(table)
        if np.isnan(table.columns[name][-1]) and not np.isnan(table.columns[name]).all()
    ]
    if len(unfinished) == 1:
        report.note(f"The response is taken to be {unfinished[0]}, the one column with no value for {table.years[-1]}.")
        return unfinished[0]
    if not _numeric(table):
        raise XlfishError("There is no column of numbers to forecast.", table.records.grid.source)
    first = (unfinished or _numeric(table))[0]
    report.warn(
        f"The response is guessed to be {first}. If it is not, set forecast_response, empty the list of models "
        "and Rebuild."
    )
    return first


def _usual_models(table: Yearly, response: str, base: str) -> Contents:
    """The base alone, then the base with each other column of numbers."""
    from xlfish.methods.forecast.terms import Parser

    try:
        in_base = {factor.column for term in Parser(list(table.columns)).parse(base or "1") for factor in term}
    except XlfishError as error:
        raise XlfishError(error.text, layout.BASE.name) from None
    others = [
        name for name in _numeric(table) if name not in (response, *in_base) and not np.isnan(table.columns[name]).all()
    ]
    spelt = [name if re.fullmatch(r"[^\W\d][\w.]*", name) else f"`{name}`" for name in others]
    terms = [base or "1", *(f"{base} + {name}" if base else name for name in spelt)]
    return {(f"m{number}",): {"terms": text} for number, text in enumerate(terms, 1)}
