"""Export: a stock's inputs as Lowestoft files that read back the same, and the results as tidy CSV."""

from collections.abc import Sequence

import numpy as np

from xlfish.book.layout import Name, Table, Value
from xlfish.cells import Rows, is_blank
from xlfish.formats import lowestoft
from xlfish.formats.records import age_of
from xlfish.formats.text import to_csv
from xlfish.kit.record import Record
from xlfish.kit.running import freshness
from xlfish.kit.running.workspace import Workspace
from xlfish.sheets.stock.inputs import StockInputs
from xlfish.sheets.stock.mean_f_ages import guessed_ages
from xlfish.sheets.stock.shape import StockShape

LANDED_TITLES = {"lf.dat": "Landed fraction of the catch.", "lw.dat": "Landed weights, in kg."}


def input_files(
    workspace: Workspace, shape: StockShape, entered: StockInputs, settings: Sequence[Value], tables: Sequence[Table]
) -> dict[str, str | None]:
    """`tables` are the model's own inputs."""
    names = shape.names
    # In the order of an index file, which is also that of the type codes.
    listed = {
        "caton.dat": names.landings, "canum.dat": names.catch, "weca.dat": names.catch_weight,
        "west.dat": names.stock_weight, "natmor.dat": names.m, "matprop.dat": names.maturity,
        "fprop.dat": names.f_before, "mprop.dat": names.m_before,
    }  # fmt: skip
    codes = dict(zip(listed.values(), range(1, 9), strict=True)) | {names.landed_fraction: 2, names.landed_weight: 3}
    files: dict[str, str | None] = {}
    for name, table in zip(LANDED_TITLES, names.landed, strict=True):
        files[name] = None
        if table in entered.tables and not np.isnan(entered.tables[table].values).all():
            listed[name] = table
    files["index.txt"] = "\n".join(["The files of this stock", "1", *listed, ""])
    for name, table in listed.items():
        values = entered.tables[table].values
        title = LANDED_TITLES.get(name, table.about)
        files[name] = lowestoft.table_text(title, codes[table], shape.years[: len(values)], shape.ages, values)
    fleets = _fleets(shape, entered)
    files["fleet.dat"] = lowestoft.fleets_text("Survey indices", fleets) if fleets else None
    kept = [
        value for value in settings if value not in (names.keep_data, names.fbar_confirmed) and workspace.has(value)
    ]
    rows = [[value.name, *workspace.reader.cells(value)] for value in kept]
    if guessed_ages(workspace.reader, names):
        rows.append([names.fbar_confirmed.name, "no"])
    for table in (names.landings, *names.plus_ages):
        is_empty = table not in entered.tables or np.isnan(entered.tables[table].values).all()
        if is_empty and shape.keys(table):  # Import would otherwise work it out
            rows.append([table.name, "none"])
        if table in names.plus_ages:
            files[file_name(table)] = None if is_empty else to_csv(workspace.grid(table).rows)
    files["settings.csv"] = to_csv([["name", "value"], *rows])
    return files | {file_name(table): to_csv(workspace.grid(table).rows) for table in (names.surveys, *tables)}


def _fleets(shape: StockShape, entered: StockInputs) -> list[lowestoft.Fleet]:
    fleets = []
    for survey in entered.surveys:
        values = entered.indices[survey.name].values
        years, ages = (np.flatnonzero(~np.isnan(values).all(axis=axis)) for axis in (1, 0))
        if len(years):
            rows, columns = slice(years[0], years[-1] + 1), slice(ages[0], ages[-1] + 1)
            span = shape.ages[columns] if survey.is_by_age else None
            fleets.append(
                lowestoft.Fleet(survey.name, shape.years[rows], span, (survey.time,) * 2, values[rows, columns])
            )
    return fleets


def result_files(workspace: Workspace, record: Record, names: Sequence[Name]) -> dict[str, str | None]:
    """Only results that hold are exported. There is a warning of each other that has been run."""
    files: dict[str, str | None] = {}
    states = {result: freshness.state_of(workspace, result, result.holds) for result in record.results}
    for result, state in states.items():
        if not state.is_usable and (
            result is record.main or (state.kind != "not run" and states[record.main].is_usable)
        ):
            what = "The results were" if result is record.main else f"Of the results, {result.what} was"
            workspace.report.warn(f"{what} not exported. {state.text}")
    if (feed := workspace.feeds.get(record)) and (state := freshness.state_of(workspace, feed)).kind == "out of date":
        workspace.report.warn(f"The exported inputs that come by a link are out of date. {state.text}")
    if unknown := [result for result, state in states.items() if state.kind == "unknown age"]:
        workspace.report.warn(freshness.unknown_age(unknown))
    for table in (name for name in names if isinstance(name, Table) and name.role in ("result", "formula")):
        files[path := f"results/{file_name(table)}"] = None
        if workspace.has(table) and states[record.main].is_usable and states[record.holder_of(table)].is_usable:
            header, *rows = workspace.grid(table).rows
            if rows := [row for row in rows if not all(map(is_blank, row[len(table.keys) :]))]:
                files[path] = to_csv(_tidy(table, [header, *rows]))
    return files


def file_name(table: Table) -> str:
    return f"{table.name.partition('_')[2]}.csv"


def _tidy(table: Table, rows: Rows) -> Rows:
    if not table.by_age:
        return rows
    ages = {at: age for at, cell in enumerate(rows[0]) if (age := age_of(cell)) is not None}
    values = [[row[0], age, row[at]] for row in rows[1:] for at, age in ages.items()]
    return [["year", "age", table.name.partition("_")[2]], *values]
