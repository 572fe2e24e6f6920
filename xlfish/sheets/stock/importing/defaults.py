"""What a stock gets where the files and the user are silent. Each choice is reported."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager

import numpy as np

from xlfish.book.layout import Table
from xlfish.kit.building.draft import Draft
from xlfish.methods import Floats
from xlfish.methods.population import catches
from xlfish.report import InputError, Report, XlfishError, count, listing
from xlfish.sheets.stock.importing.plus_group import tell_of_changes
from xlfish.sheets.stock.layout import StockNames
from xlfish.sheets.stock.mean_f_ages import guess_if_blank
from xlfish.sheets.stock.shape import StockShape

M = 0.2


def values_of(draft: Draft, table: Table) -> Floats:
    return np.array([row[len(table.keys) :] for row in draft.rows[table.name][1:]], dtype=float)


def fill_if_empty(draft: Draft, table: Table, values: Floats | float, columns: slice = slice(None)) -> bool:
    """Fill columns of a table if they are wholly empty, and say whether they were."""
    contents = values_of(draft, table)
    if not np.isnan(contents[:, columns]).all() or np.isnan(values).all():
        return False
    contents[:, columns] = values
    _put(draft, table, contents)
    return True


def _put(draft: Draft, table: Table, values: Floats) -> None:
    for row, new in zip(draft.rows[table.name][1:], values.tolist(), strict=True):
        row[len(table.keys) :] = [None if np.isnan(value) else value for value in new]


def fill_absent_tables(draft: Draft, shape: StockShape, assigned: Collection[str], report: Report) -> None:
    """Tables that are among the `assigned` names may have been emptied on purpose."""
    names = shape.names
    if names.catch_plus_age.name not in assigned:
        _find_plus_ages(draft, shape, report)
    _clear_unweighed(draft, shape, report)
    catch, catch_weight = values_of(draft, names.catch), values_of(draft, names.catch_weight)
    if fill_if_empty(draft, names.m, M):
        report.warn(f"No natural mortality was given, so {names.m.name} is {M} throughout.")
    if fill_if_empty(draft, names.stock_weight, catch_weight):
        report.warn("No stock weights were given, so the catch weights stand in for them.")
    if names.landings.name not in assigned:
        _derive_landings(draft, shape, report)
    for table in names.spawning:
        fill_if_empty(draft, table, 0.0)
    guess_if_blank(draft, names, shape.ages, catch)


def _find_plus_ages(draft: Draft, shape: StockShape, report: Report) -> None:
    """Where no heading has told of them."""
    plus_ages: list[int | None] = [None] * len(shape.catch_years)
    for era in catches.short_eras(values_of(draft, shape.names.catch)):
        if era.is_plus_group:
            first, stop = era.years[0], era.years[-1] + 1
            plus_ages[first:stop] = [shape.ages[era.last]] * (stop - first)
    if fill_if_empty(draft, shape.names.catch_plus_age, np.array(plus_ages, float)[:, None]):
        tell_of_changes(shape.names, plus_ages, shape, report)


def _clear_unweighed(draft: Draft, shape: StockShape, report: Report) -> None:
    """Files have zeros for the biology of a year with no samples, and of the ages within a plus group."""
    names, extra = shape.names, len(shape.years) - len(shape.catch_years)
    plus_ages = np.append(values_of(draft, names.catch_plus_age), [np.nan] * extra)
    pooled = catches.above_plus_age(np.array(shape.ages), plus_ages)
    is_unsampled = np.append(~(values_of(draft, names.catch) > 0).any(axis=1), [True] * extra).astype(bool)
    for table in (names.catch_weight, names.stock_weight, names.maturity):
        values = values_of(draft, table)
        is_void = is_unsampled & ~(values > 0).any(axis=1)
        if (zeros := (values == 0) & (pooled | is_void[:, None])).any() and (values > 0).any():
            _put(draft, table, np.where(zeros, np.nan, values))
            report.note(f"{count(int(zeros.sum()), 'zero')} of {table.name}, where nothing was sampled, became blank.")


def _derive_landings(draft: Draft, shape: StockShape, report: Report) -> None:
    names = shape.names
    if not np.isnan(values_of(draft, names.landings)).all():
        return
    catch, plus_ages = values_of(draft, names.catch), values_of(draft, names.catch_plus_age)[:, 0]
    weight = values_of(draft, names.catch_weight)[: len(catch)]
    tonnes = catches.tonnes_caught(catch, weight, np.array(shape.ages), plus_ages)
    if fill_if_empty(draft, names.landings, tonnes[:, None]):
        report.note(
            f"No total in tonnes was given for this catch, so {names.landings.name} is the sum of catch times "
            "catch weight."
        )
        if (np.abs(tonnes - np.nansum(catch * weight, axis=1)) > catches.NEGLIGIBLE * tonnes).any():
            report.note("In that sum, a younger plus group weighs the mean of its ages, as caught in the other years.")
    unknown = np.isnan(tonnes) & (np.nansum(catch * weight, axis=1) > 0)
    if unknown.any():
        report.warn(
            f"{names.landings.name} is left blank for {listing(np.array(shape.catch_years)[unknown].tolist())}, where "
            "catch times weight would fall short, because a value is missing. Enter the landings if you have them."
        )


@contextmanager
def before_fit(report: Report) -> Iterator[Report]:
    """For a trial of a new workbook's inputs. What would stop its first run is only a warning now."""
    found = Report()
    try:
        yield found
    except InputError as error:
        for problem in error.problems:
            report.warn(f"Before Fit: {problem.text}", problem.place)
    except XlfishError as error:
        report.warn(f"Before Fit: {error}")
    for warning in found.warnings:
        report.add(warning)


def fill_survey_times(draft: Draft, names: StockNames, report: Report) -> None:
    headings, *rows = draft.rows[names.surveys.name]
    for row in (row for row in rows if row[headings.index("time")] is None):
        row[headings.index("time")] = 0.0
        is_later = re.search(r"summer|autumn|fall|\bq[234]\b", str(row[0]).replace("_", " "), re.I)
        text = f'The survey "{row[0]}" has no time of year, so it is taken as 1 January'
        text += ", though its name says later" if is_later else ""
        (report.warn if is_later else report.note)(f"{text}. Set {names.prefix}_survey_time if not.")
