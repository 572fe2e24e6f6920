"""Rows of zeros at either end of the catch: years of the assessment, or mere padding."""

import numpy as np

from xlfish.book.layout import Table
from xlfish.kit.building.draft import Data
from xlfish.kit.building.sizing import covering, positive
from xlfish.methods import Floats
from xlfish.methods.population.catches import closed_years, reported_as_none
from xlfish.report import Report, listing
from xlfish.sheets.stock.layout import StockNames


def catch_years_in(names: StockNames, data: Data, is_rebuild: bool, report: Report) -> list[int]:
    """The years with a catch, and the years of zeros around them that belong with them.

    A file's zeros belong as far as a survey watched the stock. Those that were typed into a workbook all do.
    """
    caught = covering(key[0] for key, _ in positive(data[names.catch]))
    years = covering(key[0] for table in (names.catch, names.landings) for key in data[table])
    if not caught:
        return []
    ages = covering(age for row in data[names.catch].values() for age in row)
    catch, landings = _array(data, names.catch, years, ages), _array(data, names.landings, years, ["landings"])[:, 0]
    is_zero = closed_years(catch, landings) | reported_as_none(catch)
    zeros = [year for year, flag in zip(years, is_zero, strict=True) if flag and year not in caught]
    if is_rebuild:
        return [*caught, *zeros]
    seen = covering(
        key[1] for table in (names.survey, names.biomass_index) for key, row in data[table].items() if any(row.values())
    )
    kept = [year for year in zeros if year in seen]
    # One row of zeros beside the last survey may also stand for a catch that is not in yet.
    if [year for year in kept if year >= caught.stop] == [last := caught.stop] and last == seen[-1]:
        landed = landings[years.index(last)]
        if landed == 0 and last == zeros[-1]:
            report.warn(
                f"The zeros of {last} are taken for a closed fishery. If its catch is just not in yet, end "
                f"{names.years.name} at {last - 1}."
            )
        elif not landed > 0:
            kept.remove(last)
    if padding := [year for year in zeros if year not in kept]:
        report.warn(
            f"The zeros of {listing(padding)} are taken for padding, and not for a closed fishery. If it was closed, "
            f"set {names.years.name} to include them."
        )
    return [*caught, *kept]


def _array(data: Data, table: Table, years: range, headings: range | list[str]) -> Floats:
    return np.array([[data[table].get((year,), {}).get(heading) for heading in headings] for year in years], float)
