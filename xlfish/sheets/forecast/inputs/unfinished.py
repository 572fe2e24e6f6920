"""Years that are not yet complete, but have a zero or a partial sum where they should have nothing."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from xlfish.formats.salmon_ages import BROOD, ages_of
from xlfish.formats.year_tables import Yearly
from xlfish.methods import Flags, Floats
from xlfish.methods.forecast.containing import containing
from xlfish.report import Report, listing
from xlfish.sheets.forecast.inputs.rows import MOST_FORECASTS, Mark

NEGLIGIBLE = 0.05  # of a total: the share of the ages still to come, with which a brood counts as complete
PLAUSIBLE_ZERO = 50  # a column that has been this many times below its mean might be zero


class Doubt(NamedTuple):
    column: str
    rows: Flags
    text: str  # with {} for the years
    is_sure: bool = True

    def told(self, table: Yearly) -> tuple[str, str]:
        years = table.years[self.rows].tolist()
        return self.text.replace("{}", listing(years)), table.place(self.column, years[0])


def cleared(table: Yearly, doubt: Doubt, report: Report, cure: str = "That is counted as missing.") -> Yearly:
    if not doubt.rows.any():
        return table
    text, place = doubt.told(table)
    if not doubt.is_sure:
        report.warn(f"{text} If that is still to come, clear {doubt.column} there.", place)
        return table
    report.warn(f"{text} {cure}", place)
    values = np.where(doubt.rows, np.nan, table.columns[doubt.column])
    return table._replace(columns={**table.columns, doubt.column: values})


def without_marked(table: Yearly, response: str, marks: Mapping[int, Mark], report: Report) -> Yearly:
    """Only the latest values are cleared. A remark on an old one is about an old forecast, or for the user to weigh."""
    known = table.years[np.nan_to_num(table.columns[response]) != 0].tolist()
    last = max((year for year in known if year not in marks or not marks[year].is_sure), default=table.years[-1])
    latest = [year for year in known if year > last]
    latest = latest if sum(marks[year].is_forecast for year in latest) <= MOST_FORECASTS else []
    others = [year for year in known if year in marks and year not in latest and not marks[year].is_forecast]
    for years in filter(None, (latest, others)):
        rows = np.isin(table.years, years)
        doubt = Doubt(response, rows, f'{response} in {{}} is marked "{marks[years[-1]].words[:40]}"')
        if years is latest:
            table = cleared(
                table, doubt._replace(text=f"{doubt.text}, so it is no outcome."), report, "It was left empty."
            )
        else:
            text, place = doubt.told(table)
            report.warn(f"{text}, but is fitted. If it is no whole outcome, clear it or leave the year out.", place)
    return table


def last_value(values: Floats) -> int:
    """The last row that is neither empty nor zero, or -1."""
    return int(max(np.flatnonzero(np.nan_to_num(values)), default=-1))


def final_zeros(values: Floats) -> Flags:
    """Those after the last value, in a column that has never been near zero."""
    last = last_value(values)
    past = values[: last + 1][~np.isnan(values[: last + 1])]
    past = past[np.argmax(past != 0) :] if past.size else past
    is_small_count = past.size and past.min() < 10 and not np.any(past % 1)
    if past.size < 3 or is_small_count or past.min() < past.mean() / PLAUSIBLE_ZERO:
        return np.zeros(len(values), dtype=bool)
    return np.asarray((np.arange(len(values)) > last) & (values == 0))


def without_unborn(table: Yearly, report: Report) -> Yearly:
    """In a brood table, a zero is no count if its fish would have returned outside the years that were counted."""
    columns = table.numeric
    returns = {name: table.years + age for name, age in ages_of(list(columns)).items()}
    counted = [year for name, years in returns.items() for year in years[columns[name] > 0].tolist()]
    if not counted:
        return table
    unborn = {
        name: (columns[name] == 0) & ((one > max(counted)) | (one < min(counted))) for name, one in returns.items()
    }
    if names := [name for name, rows in unborn.items() if rows.any()]:
        report.warn(
            f"Zeros at the ends of {listing(names)} are counted as missing: those fish return after the last return "
            "that the table has, or before the first.",
            table.place(names[0], int(table.years[unborn[names[0]]][-1])),
        )
    return table._replace(
        columns=table.columns | {name: np.where(unborn[name], np.nan, columns[name]) for name in names}
    )


def unknown_zeros(table: Yearly, response: str, is_logged: bool) -> Doubt:
    """Before an empty year, a zero is a closed fishery. Where the table ends, it is a formula with nothing to add."""
    values = table.columns[response]
    zeros = (np.arange(len(values)) > last_value(values)) & (values == 0) if is_logged else final_zeros(values)
    return Doubt(response, zeros & (values[-1:] == 0).any(), f"{response} is 0 in {{}}, where the table ends.")


def without_final_zeros(table: Yearly, response: str, is_logged: bool, report: Report) -> Yearly:
    """Those of the response, and a predictor's after the year to forecast."""
    table = cleared(table, unknown_zeros(table, response, is_logged), report, "That is taken to mean not yet known.")
    rows = np.arange(len(table.years))
    target = max(np.flatnonzero(~np.isnan(table.columns[response])), default=len(rows)) + 1
    late = {name: final_zeros(one) & (rows > target) for name, one in table.numeric.items()}
    if names := [name for name, zeros in late.items() if zeros.any()]:
        year = int(table.years[late[names[0]]][0])
        report.note(f"Zeros of {listing(names)} in later years are counted as missing.", table.place(names[0], year))
    return table._replace(
        columns=table.columns | {name: np.where(late[name], np.nan, table.columns[name]) for name in names}
    )


def partial_sums(table: Yearly, response: str) -> Iterator[Doubt]:
    """The last years of a response that is made from a sum, in which parts of that sum are still to come."""
    columns, rows = table.numeric | {response: table.columns[response]}, np.arange(len(table.years))
    last = last_value(columns[response])
    to_come = {
        name: (rows > last_value(values)) & (np.isnan(values) | final_zeros(values)) & (rows <= last)
        for name, values in columns.items()
        if last_value(values) > max(4, last - 8)
    }
    means = {name: float(np.nanmean(values)) for name, values in columns.items() if last_value(values) >= 0}
    for part in sorted((name for name in to_come if to_come[name].any()), key=means.__getitem__, reverse=True)[:3]:
        found = containing(table.years, columns, part).get(response)
        if found and len(found.parts) > 1:
            whole = sum(means.get(name, 0) for name in found.parts)
            waiting = [name for name in found.parts if name in to_come and to_come[name].any()]
            share = sum(to_come[name] * means[name] for name in waiting) / whole
            if (partial := np.asarray(share > NEGLIGIBLE) & ~np.isnan(columns[response])).any():
                text = f"{response} in {{}} is a partial sum, which lacks some of {listing(waiting)}."
                is_brood = bool(BROOD.search(table.year) or set(waiting) & set(ages_of(list(columns))))
                yield Doubt(response, partial, text, is_brood)  # by return year, a fishery may simply have closed
            return
