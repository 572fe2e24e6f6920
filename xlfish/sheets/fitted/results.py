"""From a model's estimates to rows of cells: its intervals, its refits and the runs that are kept."""

from collections.abc import Mapping

import numpy as np

from xlfish.cells import Cell
from xlfish.formats.records import read_records
from xlfish.kit.running.workspace import Contents, Workspace
from xlfish.methods import Floats
from xlfish.methods.percentiles import LEVELS
from xlfish.report import XlfishError
from xlfish.sheets.fitted.layout import COMPARED, RefitNames, SummaryNames
from xlfish.sheets.fitted.run import Estimates
from xlfish.sheets.stock.layout import BAND_PARTS, QUANTITIES, band_heights
from xlfish.sheets.stock.shape import StockShape


def write_intervals(
    workspace: Workspace,
    names: SummaryNames,
    shape: StockShape,
    summary: Mapping[str, Floats],
    limits: Mapping[str, Floats],
) -> None:
    """And the charts' bands. `limits` are years by LEVELS."""
    intervals: Contents = {}
    bands: Contents = {(year,): {} for year in shape.years}
    for name in (quantity.heading for quantity in QUANTITIES):
        for at, year in enumerate(shape.years_of(name)):
            row = limits[name][at]
            intervals[name, year] = dict(zip(("estimate", *LEVELS), (summary[name][at], *row), strict=True))
            bands[(year,)].update(zip((f"{name}_{part}" for part in BAND_PARTS), band_heights(row), strict=True))
    workspace.update(names.intervals, intervals)
    workspace.update(names.bands, bands)


def by_year(label: Cell, found: Estimates | XlfishError | None, shape: StockShape, peel: int = 0) -> list[list[Cell]]:
    """A row for each year but the last `peel`, blank where there is no estimate."""
    years = shape.years[: len(shape.years) - peel]
    values = np.full((len(years), len(COMPARED)), np.nan)
    if found is not None and not isinstance(found, XlfishError):
        for column, field in enumerate(COMPARED):
            known = found.summary[field.heading][: len(shape.years_of(field.heading)) - peel]
            values[: len(known), column] = known
    return [[label, year, *row] for year, row in zip(years, values.tolist(), strict=True)]


def read_kept(workspace: Workspace, names: RefitNames) -> Contents:
    records = read_records(workspace.grid(names.kept), names.kept.fields[:2], COMPARED, workspace.report)
    workspace.report.raise_problems()
    return {key: dict(row) for key, row in records.values.items()}


def run_names(kept: Contents) -> list[str]:
    return list(dict.fromkeys(str(name) for name, _ in kept))


def kept_rows(kept: Contents, shape: StockShape) -> list[list[Cell]]:
    """Every run gets a row for each of the workbook's years, which is how the charts find it."""
    return [
        [name, year, *(kept.get((name, year), {}).get(field.heading) for field in COMPARED)]
        for name in run_names(kept)
        for year in shape.years
    ]
