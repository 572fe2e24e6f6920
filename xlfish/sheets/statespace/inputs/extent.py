"""The years and ages of Lowestoft files as SAM takes them: those of all fleets together, as the files declare them.

They reach only as far as the table of M does, for SAM too needs the biology of every year and age.
"""

from collections.abc import Mapping

from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.building.sizing import covering, positive
from xlfish.methods.statespace.settings import CATCH
from xlfish.report import Report, listing
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.layout import STOCK
from xlfish.sheets.stock.importing.standard.pieces import Declared


def take_ages(declared: Mapping[str, Declared], data: Data, draft: Draft, is_settled: bool, report: Report) -> None:
    """`is_settled`: the stock's ages have been given, and do not follow from the fleets'."""
    surveys = {name: one.ages for name, one in declared.items() if name and one.ages}
    for name, ages in surveys.items():
        row = data[layout.SURVEYS][(name,)]
        data[layout.SURVEYS][(name,)] = {"first_age": ages[0], "last_age": ages[-1]} | row
    first, last = draft[STOCK.ages]
    if is_settled or not isinstance(first, int):
        return
    known = covering(age for _, age in positive(data[STOCK.m])) or range(first, first + 1)
    youngest = min(first, max(known[0], min((ages[0] for ages in surveys.values()), default=first)))
    if youngest < first:
        draft[STOCK.ages] = youngest, last
        report.note(f"A survey starts at age {youngest}, before the catch does, so the stock does too.")
    for name in (name for name, ages in surveys.items() if ages[-1] < youngest):
        report.warn(f"Survey {name} is left out: its ages are under {youngest}, and {STOCK.m.name} has none of them.")
        for table in (STOCK.survey, layout.SURVEYS):
            data[table] = {key: row for key, row in data[table].items() if key[0] != name}


def take_years(declared: Mapping[str, Declared], data: Data, draft: Draft, is_literal: bool, report: Report) -> None:
    """`is_literal`: years at either end count even if they have no value, as they do for SAM."""
    given = _years_with_values(data)
    caught = covering(key[0] for key, _ in positive(data[STOCK.catch]))
    if "" not in declared or not caught:
        return
    stated = {name or CATCH: one.years for name, one in declared.items() if (name or CATCH) in given}
    spans = stated if is_literal else {name: given[name] for name in stated if name != CATCH}
    known = covering(key[0] for key, _ in positive(data[STOCK.m])) or caught
    first = min(caught[0], max(known[0], min((span[0] for span in spans.values()), default=caught[0])))
    last = max(caught[-1], min(known[-1] + 1, max((span[-1] for span in spans.values()), default=0)))
    end = max(caught[-1], last - 1)  # of the catch
    if is_literal or first < caught[0] or last > caught.stop:
        draft[STOCK.years], draft[STOCK.extra_year] = (first, end), ["yes" if last > end else "no"]
        if blank := [year for year in range(first, end + 1) if year not in caught]:
            report.warn(
                f"There is no catch in {listing(blank)}. As in SAM, the stock has those years because a file does. "
                f"To do without them, change {STOCK.years.name}."
            )
    for name, span in stated.items():
        if span[-1] > (end if name == CATCH else given[name][-1]):
            data[layout.FLEETS].setdefault((name,), {}).setdefault("last_year", span[-1])


def _years_with_values(data: Data) -> dict[str, range]:
    """By fleet. A zero is a value."""
    years: dict[str, list[int | str]] = {}
    for table in (STOCK.catch, STOCK.survey, STOCK.biomass_index):
        for key, row in data[table].items():
            if any(value is not None for value in row.values()):
                years.setdefault(CATCH if table == STOCK.catch else str(key[0]), []).append(key[-1])
    return {name: covering(some) for name, some in years.items()}
