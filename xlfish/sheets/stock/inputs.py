"""Read and check a stock's data."""

import re
from typing import Any, NamedTuple

import numpy as np

from xlfish.book.layout import Table, Value
from xlfish.cells import as_text
from xlfish.formats.records import Records
from xlfish.kit.running.fixed_tables import Numbers, check_size_setting, needs_rebuild, read_fixed
from xlfish.kit.running.reader import Reader
from xlfish.methods.population.stock import FEWEST_YEARS, Survey
from xlfish.report import Report, count
from xlfish.sheets.stock.biology import read_biology
from xlfish.sheets.stock.plus_ages import catch_plus_ages, with_plus_ages
from xlfish.sheets.stock.shape import StockShape


class StockInputs(NamedTuple):
    tables: dict[Table, Numbers]  # as entered, gaps and all
    indices: dict[str, Numbers]  # likewise, by survey
    listed: Records  # the table of surveys
    surveys: tuple[Survey, ...]
    arrays: dict[str, Any]  # the other arguments of a Stock
    reader: Reader


def read_stock(reader: Reader, shape: StockShape) -> StockInputs:
    """Raises the report's problems, but for any in the biology, which the model may have more to add to."""
    names = shape.names
    _check_settings(reader, shape)
    records = {
        table: read_fixed(reader, table, shape.keys(table), shape.ages)
        for table in (*names.data, names.surveys, names.survey_plus_age)
        if table not in (*names.plus_ages, *names.landed) or reader.source.has(table)
    }
    reader.report.raise_problems()
    _warn_of_plus(reader, shape, records[names.catch])

    tables = {
        table: Numbers.of(records[table], shape.keys(table), shape.ages if table.by_age else table.headings[1:])
        for table in (names.catch, names.landings, *names.biology, *names.spawning, *names.plus_ages, *names.landed)
        if table in records
    }
    indices = {
        name: Numbers.of(
            records[table], [(name, year) for year in shape.years], shape.ages if table.by_age else ["index"]
        )
        for table, surveys in ((names.survey, shape.surveys), (names.biomass_index, shape.totals))
        for name in surveys
    }
    surveys = tuple(_survey(reader.report, shape, name, records[names.surveys], one) for name, one in indices.items())
    surveys = with_plus_ages(reader.report, shape, surveys, indices, tables.get(names.survey_plus_age))
    catch = tables[names.catch]
    plus_ages = catch_plus_ages(reader.report, shape, catch, tables.get(names.catch_plus_age))
    if (years := int((catch.values > 0).any(axis=1).sum())) < FEWEST_YEARS:
        has = f"{names.catch.name} has a catch in {count(years, 'year')}"
        text = f"Too few years: {has}, and {names.model} needs {FEWEST_YEARS}."
        reader.report.problem(text, catch.place(0, 0))
    reader.report.raise_problems()
    arrays: dict[str, Any] = {"years": np.array(shape.years), "ages": np.array(shape.ages), "catch": catch.values}
    arrays |= {"landings": tables[names.landings].values[:, 0], "catch_plus_age": plus_ages}
    arrays |= read_biology(reader, shape, tables, plus_ages)
    return StockInputs(tables, indices, records[names.surveys], surveys, arrays, reader)


def _warn_of_plus(reader: Reader, shape: StockShape, catch: Records) -> None:
    at, setting = catch.columns.get(shape.ages[-1], 0), shape.names.plus_group
    if as_text(catch.grid.rows[catch.header][at]).strip().endswith("+") and not reader.is_yes(setting):
        text = f"The oldest age is headed as a plus group, but {setting.name} is no. Set it to yes, or remove the +."
        reader.report.warn(text, catch.grid.place(catch.header, at))


def read_years(reader: Reader, setting: Value) -> tuple[int, ...]:
    words = re.findall(r"[^\s,;]+", reader.text(setting))
    if not all(re.fullmatch(r"[0-9]{1,4}", word) for word in words):
        text = f"{setting.name} must be years with commas between, such as 1995, 2005. Correct it."
        reader.report.problem(text, reader.place(setting))
        return ()
    return tuple(sorted({int(word) for word in words}))


def check_age(reader: Reader, shape: StockShape, setting: Value) -> None:
    if (age := reader.whole(setting)) is not None and age > shape.ages[-1]:
        reader.report.problem(f"{setting.name} is above the oldest age, {shape.ages[-1]}.", reader.place(setting))


def _check_settings(reader: Reader, shape: StockShape) -> None:
    names, first, last = shape.names, shape.ages[0], shape.ages[-1]
    check_size_setting(reader, names.years, shape.catch_years)
    check_size_setting(reader, names.ages, shape.ages)
    if (extra := reader.text(names.extra_year)) and (extra == "yes") != (shape.years != shape.catch_years):
        needs_rebuild(reader, names.extra_year, f"a stock that ends in {shape.years[-1]}")
    if (fbar := reader.span(names.fbar_ages)) and (fbar[0] < first or fbar[1] > last):
        reader.report.problem(f"The ages for mean F must lie within {first} to {last}.", reader.place(names.fbar_ages))
    check_age(reader, shape, names.biomass_age)


def _survey(report: Report, shape: StockShape, name: str, listed: Records, index: Numbers) -> Survey:
    row, built, is_by_age = listed.values[(name,)], shape.surveys.get(name, shape.ages), name in shape.surveys

    def problem(heading: str, text: str) -> None:
        report.problem(text, listed.place((name,), heading))

    for heading in ("time", "first_age", "last_age", "measures"):
        if row[heading] is None:
            problem(heading, f"Survey {name} needs its {heading}. Enter it.")
    time, first, last = Numbers.of(listed, [(name,)], ["time", "first_age", "last_age"]).values[0].tolist()
    if first > last:
        problem("first_age", f"The first age of survey {name} is above its last. Swap them.")
    if first < built[0] or last > built[-1]:
        text = f"Survey {name} has room for ages {built[0]} to {built[-1]} only. Press Rebuild to add more."
        problem("first_age" if first < built[0] else "last_age", text)
    if row["measures"] and (row["measures"] == "numbers") != is_by_age:
        table = shape.names.survey if is_by_age else shape.names.biomass_index
        problem(
            "measures", f"Survey {name} is in {table.name}, so it cannot measure {row['measures']}. Change it back."
        )
    if not is_by_age:
        counted = (int(np.nan_to_num(first)), int(np.nan_to_num(last)))
        return Survey(name, index.values, counted, time, measures=str(row["measures"]))
    ages = np.array(shape.ages)
    return Survey(name, np.where((ages >= first) & (ages <= last), index.values, np.nan), (built[0], built[-1]), time)
