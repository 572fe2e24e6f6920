"""From a model's estimates to rows of cells: its intervals, its refits and the runs that are kept."""

from collections.abc import Mapping, Sequence

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Cell, Grid
from xlfish.formats.records import Heading, read_records
from xlfish.kinds import Field
from xlfish.kit.building.draft import Draft
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Contents, Workspace
from xlfish.methods import Floats
from xlfish.methods.percentiles import LEVELS
from xlfish.report import XlfishError
from xlfish.sheets.fitted.layout import COMPARED, KEPT_AGES, RefitNames, SummaryNames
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
    """And the table for reports, and the charts' bands. `limits` are years by LEVELS."""
    intervals: Contents = {}
    bands: Contents = {(year,): {} for year in shape.years}
    report: Contents = {(year,): {} for year in shape.years}
    for name in (quantity.heading for quantity in QUANTITIES):
        for at, year in enumerate(shape.years_of(name)):
            row = limits[name][at]
            intervals[name, year] = dict(zip(("estimate", *LEVELS), (summary[name][at], *row), strict=True))
            report[(year,)] |= {f"{name}_low": row[0], f"{name}_estimate": summary[name][at], f"{name}_high": row[-1]}
            bands[(year,)].update(zip((f"{name}_{part}" for part in BAND_PARTS), band_heights(row), strict=True))
    workspace.update(names.intervals, intervals)
    workspace.update(names.bands, bands)
    if workspace.has(names.report):
        workspace.update(names.report, report)


def by_year(label: Cell, found: Estimates | XlfishError | None, shape: StockShape, peel: int = 0) -> list[list[Cell]]:
    """A row for each year but the last `peel`, blank where there is no estimate."""
    years = shape.years[: len(shape.years) - peel]
    values = np.full((len(years), len(COMPARED)), np.nan)
    if found is not None and not isinstance(found, XlfishError):
        for column, field in enumerate(COMPARED):
            known = found.summary[field.heading][: len(shape.years_of(field.heading)) - peel]
            values[: len(known), column] = known
    return [[label, year, *row] for year, row in zip(years, values.tolist(), strict=True)]


def ages_in_use(reader: Reader, shape: StockShape) -> dict[Heading, Cell]:
    """Those that the summary covers, as each row of a kept run has them."""
    names, youngest, oldest = shape.names, shape.ages[0], shape.ages[-1]
    first, last = reader.span(names.fbar_ages) or (youngest, oldest)
    ages = (youngest, max(first, youngest), min(last, oldest), max(reader.whole(names.biomass_age) or 0, youngest))
    return {field.heading: float(age) for field, age in zip(KEPT_AGES, ages, strict=True)}


def read_kept(workspace: Workspace, names: RefitNames) -> Contents:
    """With any that is about to be written. Each row has its run's ages too, if they are on record."""

    def read(table: Table, keys: int, fields: Sequence[Field]) -> Contents:
        area = workspace.ranges.queued_area(table.name)
        grid = Grid.on_sheet(workspace.ranges.queued_rows(area), area)
        records = read_records(grid, table.fields[:keys], fields, workspace.report)
        return {key: dict(row) for key, row in records.values.items()}

    kept = read(names.kept, 2, COMPARED)
    ages = read(names.kept_ages, 1, KEPT_AGES) if kept and workspace.has(names.kept_ages) else {}
    workspace.report.raise_problems()
    return {key: row | ages.get(key[:1], {}) for key, row in kept.items()}


def run_names(kept: Contents) -> list[str]:
    return list(dict.fromkeys(str(name) for name, _ in kept))


def kept_rows(kept: Contents, shape: StockShape) -> list[list[Cell]]:
    """Every run gets a row for each of the workbook's years, which is how the charts find it."""
    return [
        [name, year, *(kept.get((name, year), {}).get(field.heading) for field in COMPARED)]
        for name in run_names(kept)
        for year in shape.years
    ]


def ages_of(kept: Contents, run: str) -> list[Cell]:
    """In the order of KEPT_AGES, and blank where they are not known."""
    row = next(row for (name, _), row in kept.items() if name == run)
    return [row.get(field.heading) for field in KEPT_AGES]


def kept_tables(kept: Contents, names: RefitNames, shape: StockShape) -> dict[Table, list[list[Cell]]]:
    ages: list[list[Cell]] = [[run, *ages_of(kept, run)] for run in run_names(kept)]
    return {names.kept: kept_rows(kept, shape), names.kept_ages: ages}


def lay_out_kept(draft: Draft, kept: Contents, names: RefitNames, shape: StockShape) -> None:
    for table, rows in kept_tables(kept, names, shape).items():
        draft.rows[table.name] = [list(table.headings), *rows]
