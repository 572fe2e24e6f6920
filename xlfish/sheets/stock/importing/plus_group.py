"""Plus groups: known by their headings, and made younger by adding the older ages to them."""

from collections.abc import Mapping

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Cell
from xlfish.formats.records import Heading, Key
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.building.sizing import covering, positive
from xlfish.kit.running.workspace import Contents
from xlfish.report import Report, listing
from xlfish.sheets.stock.layout import PLUS_AGE, StockNames
from xlfish.sheets.stock.shape import StockShape

NEGLIGIBLE = 0.05  # of a plus group
PlusAges = Mapping[Key, tuple[int, str]]
"""By row, the age that was written with a +, and where."""


def take_plus_group(
    names: StockNames, data: Data, plus_ages: Mapping[Table, PlusAges], draft: Draft, report: Report
) -> None:
    """A setting may still overrule the headings."""
    of_catch, of_surveys = (
        _last_ages(names, data[table], plus_ages[table], report) for table in (names.catch, names.survey)
    )
    oldest = max((int(age) for _, age in positive(data[names.catch])), default=0)
    if (age := max(of_catch.values(), default=-1)) >= oldest:
        draft[names.plus_group] = ["yes"]
        report.note(f"Age {age}+ of the catch makes {names.plus_group.name} yes.")
    _set_plus_ages(names, data, of_catch, of_surveys)
    for table in (names.maturity, names.m, *names.spawning):
        for age in {age for age, _ in plus_ages[table].values() if age < oldest}:
            for row in (row for row in data[table].values() if age in row and not _has_older(row, age)):
                row |= dict.fromkeys(range(age, oldest + 1), row[age])
            report.note(f"Age {age}+ of {table.name} fills the older ages too.")


def keep_plus_group(names: StockNames, data: Data, oldest: int) -> None:
    """The stock's plus group is now older. Rows with nothing past the old one still end in it."""
    of_catch, of_surveys = (
        {key: oldest for key, row in data[table].items() if row.get(oldest) and not _has_older(row, oldest)}
        for table in (names.catch, names.survey)
    )
    _set_plus_ages(names, data, of_catch, of_surveys)


def _has_older(row: Mapping[Heading, Cell], age: int) -> bool:
    return any(value for other, value in row.items() if int(other) > age)


def _last_ages(names: StockNames, contents: Contents, plus_ages: PlusAges, report: Report) -> dict[Key, int]:
    """Of the rows that end in their plus age."""
    last = {key: age for key, (age, _) in plus_ages.items() if not _has_older(contents.get(key, {}), age)}
    for age, place in dict(found for key, found in plus_ages.items() if key not in last).items():
        report.warn(
            f"{age}+ is read as age {age} alone in the years that have older ages too. If it is their total, leave it "
            f"out. If it is one fleet's plus group, end {names.ages.name} at {age} with a plus group.",
            place,
        )
    return last


def _set_plus_ages(names: StockNames, data: Data, of_catch: Mapping[Key, int], of_surveys: Mapping[Key, int]) -> None:
    """A survey has one plus age, so it gets the youngest that any of its years has."""
    by_survey: dict[Key, set[int]] = {}
    for key, age in of_surveys.items():
        by_survey.setdefault(key[:1], set()).add(age)
    for table, ages in (
        (names.catch_plus_age, of_catch),
        (names.survey_plus_age, {key: min(ages) for key, ages in by_survey.items()}),
    ):
        for key, age in ages.items():
            row = data.setdefault(table, {}).setdefault(key, {})
            if row.get(PLUS_AGE.heading) is None:
                row[PLUS_AGE.heading] = age


def fold_older_ages(names: StockNames, data: Data, shape: StockShape, is_plus_group: bool, report: Report) -> None:
    """Add the older ages to each plus group. A plus age is kept only if it is younger than the stock's oldest."""
    oldest = shape.ages[-1]
    if is_plus_group:
        _fold_catch(names, data, oldest, report)
    for name in shape.surveys:
        own = _plus_age(data[names.survey_plus_age], (name,), oldest)
        rows = {key: row for key, row in data[names.survey].items() if key[0] == name}
        age = oldest if own is None else own
        if (is_plus_group or own is not None) and _fold_numbers(rows, age):
            report.note(f"The older ages of survey {name} were added to its plus group, age {age}.")
        if own is not None:
            report.note(f"Age {own}+ of survey {name} is compared with the stock at that age and all older ones.")
    for table in names.plus_ages:
        for key in [key for key in data[table] if _plus_age(data[table], key, oldest) is None]:
            del data[table][key]
    tell_of_changes(
        names, [_plus_age(data[names.catch_plus_age], (year,), oldest) for year in shape.catch_years], shape, report
    )


def tell_of_changes(names: StockNames, plus_ages: list[int | None], shape: StockShape, report: Report) -> None:
    ends = [str(shape.ages[-1]) if age is None else f"{age}+" for age in plus_ages]
    years = zip(shape.catch_years[1:], ends, ends[1:], strict=False)
    if changes := [f"from {before} to {after} in {year}" for year, before, after in years if before != after]:
        report.warn(
            f"The oldest caught age changes {listing(changes)}. Each plus group is fitted as the sum of its ages. "
            f"If that is wrong, change {names.catch_plus_age.name}."
        )


def _plus_age(contents: Contents, key: Key, oldest: int) -> int | None:
    age = contents.get(key, {}).get(PLUS_AGE.heading)
    return int(age) if isinstance(age, float | int) and age < oldest else None


def _fold_catch(names: StockNames, data: Data, oldest: int, report: Report) -> None:
    """The biology is averaged by the numbers caught. Without an older catch nothing changes."""

    def from_oldest(row: Mapping[Heading, Cell]) -> dict[int, float]:
        return {int(age): value for age, value in row.items() if int(age) >= oldest and isinstance(value, float | int)}

    caught = {key: numbers for key, row in data[names.catch].items() if any((numbers := from_oldest(row)).values())}
    if not any(_has_older(row, oldest) for row in data[names.catch].values()):
        return
    for table in (*names.biology, *names.spawning, *names.landed):
        for key, row in data[table].items():
            # A year with no such catch takes the proportions of the nearest that has one.
            numbers = caught[min(caught, key=lambda other: abs(int(other[0]) - int(key[0])))]
            values = from_oldest(row)
            if total := sum(numbers.get(age, 0) for age in values):
                row[oldest] = round(sum(value * numbers.get(age, 0) for age, value in values.items()) / total, 12)
            _drop_older(row, oldest)
    _fold_numbers(data[names.catch], oldest)
    report.note(f"Older fish were added to the plus group, age {oldest}; its weights are means by numbers caught.")


def _fold_numbers(rows: Contents, plus_age: int) -> bool:
    """Returns whether there was anything to add. A sum that lacks a sizeable part is missing too."""
    if not any(_has_older(row, plus_age) for row in rows.values()):
        return False
    ages = range(plus_age, covering(age for row in rows.values() for age in row).stop)
    keys = sorted(rows)
    values = np.array([[rows[key].get(age) for age in ages] for key in keys], float)
    is_given = ~np.isnan(values)
    usual = np.nansum(values, axis=0) / np.maximum(is_given.sum(axis=0), 1)
    # Blanks at the end of a row, year after year, are ages that were not met or are in a younger plus group.
    around = np.pad(is_given, ((1, 1), (0, 0)), constant_values=True)
    is_gap = ~is_given & ((np.cumsum(is_given[:, ::-1], axis=1)[:, ::-1] > 0) | (around[:-2] & around[2:]))
    is_known = is_given.any(axis=1) & (is_gap @ usual <= NEGLIGIBLE * usual.sum())
    for key, total, known in zip(keys, np.nansum(values, axis=1).tolist(), is_known, strict=True):
        rows[key][plus_age] = total if known else None
        _drop_older(rows[key], plus_age)
    return True


def _drop_older(row: dict[Heading, Cell], oldest: int) -> None:
    for age in [age for age in row if int(age) > oldest]:
        del row[age]
