"""Add a year, for either model of a stock."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from xlfish.book.layout import Name, Table, Value
from xlfish.cells import as_text
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.building.sizing import positive
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.importing.next_year import NextYear, NothingNew, has_values
from xlfish.kit.importing.pasting import awaits_data
from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.running.freshness import state_of
from xlfish.kit.running.new_year import Awaited, Need
from xlfish.kit.running.workspace import Contents
from xlfish.report import Report, XlfishError, listing
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.fitted.derived import Derived
from xlfish.sheets.stock.importing.defaults import fill_absent_tables
from xlfish.sheets.stock.importing.plus_group import fold_older_ages
from xlfish.sheets.stock.importing.sizing import squeezed
from xlfish.sheets.stock.layout import StockNames
from xlfish.sheets.stock.shape import StockShape, read_stock_shape

Files = Callable[[Sequence[Assignment]], Data]
OTHER_UNIT = 30  # times last year's values, or as many times less


def add_year(
    adding: NextYear, names: StockNames, advice: AdviceNames, inputs: Sequence[Name], files: Files | None
) -> None:
    """A new year that is already typed under its tables is that year."""
    workspace, reader = adding.workspace, adding.workspace.reader
    if awaits_data(workspace):
        raise XlfishError("This workbook has no data yet. Paste them in, and press Fit.")
    shape, _ = read_stock_shape(reader, names)
    old = {table: contents_of(reader, table) for table in names.data if workspace.has(table)}
    workspace.report.raise_problems()
    last, is_plus_group = shape.catch_years[-1], reader.is_yes(names.plus_group)
    given = _given(files, shape, is_plus_group, workspace.report) if files else {}
    adding.year = max(
        [last + 1, *(int(key[0]) for data in (old, given) for key, _ in positive(data.get(names.catch, {})))]
    )
    advised = _advised(adding, advice) if adding.year == last + 1 else None  # before any change puts it out of date
    first = (reader.span(names.years) or shape.catch_years)[0]
    adding.set(names.years, float(first), float(adding.year))
    added = adding.year - last
    longer = replace(shape, catch_years=range(first, adding.year + 1), years=range(first, shape.years.stop + added))
    if files:
        _take(adding, longer, old, given, last)
    _await_data(adding, shape, old, is_from_files=bool(files))
    _roll_settings(adding, advice, inputs, advised)


def _given(files: Files, shape: StockShape, is_plus_group: bool, report: Report) -> Data:
    """The files' tables, with the workbook's surveys and ages."""
    names, last = shape.names, shape.catch_years[-1]
    known = {names.years: f"{shape.catch_years[0]}-{last + 1}", names.plus_group: "yes" if is_plus_group else "no"}
    data = files([Assignment(value.name, text, "Add a year") for value, text in known.items()])
    if all(int(key[0]) <= last for key, _ in positive(data[names.catch])):
        raise NothingNew(f"These files have no catch after {last}, which is the workbook's last year of catch.")
    for table, ours in ((names.survey, list(shape.surveys)), (names.biomass_index, list(shape.totals))):
        called = _survey_names(list(dict.fromkeys(str(key[0]) for key in data[table])), ours, report)
        data[table] = {(called[str(name)], year): row for (name, year), row in data[table].items() if name in called}
        if table == names.survey:
            ages = data.get(names.survey_plus_age, {}).items()
            data[names.survey_plus_age] = {(called[str(name)],): row for (name,), row in ages if name in called}
    fold_older_ages(names, data, shape, is_plus_group, Report())
    return data


def _survey_names(theirs: Sequence[str], ours: Sequence[str], report: Report) -> dict[str, str]:
    called = {name: own for name in theirs for own in ours if squeezed(name) == squeezed(own)}
    if len(theirs) == len(ours) == 1 and not called:
        report.warn(f"The files' survey {theirs[0]} is taken to be this workbook's {ours[0]}.")
        return {theirs[0]: ours[0]}
    if unknown := [name for name in theirs if name not in called]:
        report.warn(
            f"The files' survey {listing(unknown)} is left out, because this workbook has none of that name. "
            "If it is one of its own, give it that name in the files."
        )
    return called


def _take(adding: NextYear, shape: StockShape, old: Data, given: Data, last: int) -> None:
    """What an import works out from the data is worked out again, where the workbook still has it so."""
    names, report = shape.names, adding.workspace.report
    merged = {table: _merged(table, old.get(table, {}), given.get(table, {}), shape) for table in names.data}
    absent = [table for table in old if not any(map(has_values, given.get(table, {}).values()))]
    emptied: Data = {names.landings: {}, names.stock_weight: {}}
    before, after = (_completed(shape, data | emptied) for data in (old, merged))
    for table in (one for one in emptied if one in old):
        derived = Derived(table, old[table], before[table], after[table])
        merged[table] |= derived.followed(given.get(table, {}), last, report, is_a_sum=table == names.landings)
    for table in (one for one in (names.maturity, names.m, *names.spawning) if one in absent):
        rows = [row for row in old[table].values() if has_values(row)]
        if rows and all(row == rows[0] for row in rows):
            merged[table] = {key: dict(rows[0]) for key in shape.keys(table)}
            report.note(f"The files lack {table.name}. It is the same in every year, so the new year has it too.")
    completed = _completed(shape, merged)
    for table in old:
        if table not in absent or merged[table] != old[table]:
            beyond = {key: row for key, row in merged[table].items() if key not in completed[table]}
            adding.set_table(table, completed[table] | beyond)
            adding.note_revisions(table, old[table], completed[table])
            _check_unit(table, old[table], completed[table], report)


def _merged(table: Table, old: Contents, given: Contents, shape: StockShape) -> Contents:
    rows = {
        key: {at: cell for at, cell in row.items() if not table.by_age or at in shape.ages}
        for key, row in given.items()
        if int(key[-1]) >= shape.years[0]
    }
    return old | {key: row for key, row in rows.items() if has_values(row)}


def _completed(shape: StockShape, data: Data) -> Data:
    names = shape.names
    draft = Draft([names.fbar_ages, *names.fbar_flag])
    draft[names.fbar_ages] = [shape.ages[0]] * 2  # so that they are not guessed
    for table in names.data:
        draft.set_table(table, shape.keys(table), data.get(table, {}), shape.ages)
    fill_absent_tables(draft, shape, [names.catch_plus_age.name], Report())
    completed: Data = {}
    for table in names.data:
        (header, *rows), keys = draft.rows[table.name], shape.keys(table)
        headings = [one if isinstance(one, str) else int(str(one)) for one in header[len(table.keys) :]]
        completed[table] = {
            key: dict(zip(headings, row[len(key) :], strict=True)) for key, row in zip(keys, rows, strict=True)
        }
    return completed


def _check_unit(table: Table, old: Contents, new: Contents, report: Report) -> None:
    """A file of one year gives little to tell its unit by."""
    for key, row in new.items():
        before = new.get((*key[:-1], int(key[-1]) - 1), {})
        ratios = [
            cell / last
            for at, cell in row.items()
            if isinstance(cell, float) and isinstance(last := before.get(at), float) and cell > 0 and last > 0
        ]
        is_new = not has_values(old.get(key, {}))
        if is_new and ratios and not 1 / OTHER_UNIT < (ratio := float(np.median(ratios))) < OTHER_UNIT:
            where = " ".join(map(str, key))
            report.warn(f"{table.name} of {where} is {ratio:.3g} times the year before. Is it in another unit?")


def _await_data(adding: NextYear, built: StockShape, old: Data, is_from_files: bool) -> None:
    names, last = built.names, built.catch_years[-1]
    for table in (table for table in old if table != names.catch_plus_age):
        keys, need = set(built.keys(table)), _need(names, table)
        contents = {key: row for key, row in old[table].items() if key in keys}
        is_caught = table in (names.landings, *names.landed)
        if table == names.catch:
            for year in range(last + 1, adding.year + 1):
                adding.wait_for(Awaited(table, (year,), need))
        else:
            ahead = 0 if is_caught else built.years[-1] - last
            adding.wait_for_rows(table, contents, last, adding.year, adding.year + ahead, need)
        if table == names.catch_weight and has_values(contents.get((last + 1,), {})) and not is_from_files:
            advice = "These were entered before that year's catch was known. Put the measured weights in their place."
            adding.wait_for(Awaited(table, (last + 1,), "check", advice))
    if has_values(old.get(names.catch_plus_age, {}).get((last,), {})):
        adding.wait_for(Awaited(names.catch_plus_age, (last + 1,), advice="Last year's catch ended early. Does this?"))


def _need(names: StockNames, table: Table) -> Need:
    return "needed" if table == names.catch else "optional" if table in names.spawning else "wanted"


def _roll_settings(adding: NextYear, advice: AdviceNames, inputs: Sequence[Name], advised: float | None) -> None:
    workspace, reader = adding.workspace, adding.workspace.reader
    values = {one.name.partition("_")[2]: one for one in inputs if isinstance(one, Value)}
    rolled = [values["last_advice"]] if advised is not None else []
    for value in rolled:
        adding.set(value, advised)
        workspace.report.note(f"{value.name} is now the catch that the old workbook advised, {advised:,.0f} t.")
    yearly = (advice.scenarios.tac, advice.assumed.current_f, advice.assumed.current_catch)
    adding.clear_yearly([one for one in inputs if one not in rolled], yearly)
    for (number,), row in contents_of(reader, advice.options).items():
        if row["kind"] == "tac" and row["value"] is not None:
            advice_ = (
                f"Option {number} is still a catch of {as_text(row['value'])} t. Change it, if that was last year's."
            )
            adding.flag(advice.options, advice_, (number,))
    for value in (one for one in values.values() if one.name.endswith("_year_classes") and workspace.has(one)):
        if span := reader.span(value):
            adding.flag(value, f"It still ends in {span[1]}. Make it later, if it should take in the new year class.")
    if (name := values.get("run_name")) and workspace.has(name) and (text := reader.text(name)):
        adding.flag(name, f"It is still {text}, so Keep run would replace the run of that name.")


def _advised(adding: NextYear, advice: AdviceNames) -> float | None:
    workspace, scenarios = adding.workspace, advice.scenarios
    if not (workspace.has(scenarios.table) and state_of(workspace, scenarios.result).is_usable):
        return None
    header, *rows = workspace.grid(scenarios.table).rows
    catch = rows[0][list(header).index("catch")] if rows and "catch" in header else None
    return catch if isinstance(catch, float) else None
