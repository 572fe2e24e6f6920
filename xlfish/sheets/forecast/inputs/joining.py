"""Several tables by year as one."""

from collections.abc import Sequence

import numpy as np

from xlfish.cells import Cell, Grid
from xlfish.formats.records import heading_of
from xlfish.formats.units import units_in
from xlfish.formats.year_tables import Yearly, read_yearly
from xlfish.report import Report
from xlfish.sheets.forecast.inputs.tables import Candidate

_Source = tuple[Yearly, str]  # and the heading there


def joined(tables: Sequence[Yearly], chosen: Sequence[Candidate], report: Report) -> Yearly:
    """A heading that comes again carries its column on, or with the same years gets its table's name before it."""
    first = tables[0]
    if len(tables) == 1:
        return first
    columns: dict[str, dict[int, _Source]] = {first.year: {}}
    for table, candidate in zip(tables, chosen, strict=True):
        found, years = candidate.offer.table, table.years.tolist()
        is_beside = table is not first and candidate.is_beside(chosen[0])
        columns[first.year] = dict.fromkeys(years, (table, table.year)) | columns[first.year]
        factors = candidate.factors_to(chosen[0]) if table is not first else None
        carried = {at: str(heading) for heading, at in first.records.columns.items()} if factors else {}
        carried = {at: name for at, name in carried.items() if at not in candidate.offer.renamed}
        for heading, at in table.records.columns.items():
            if heading == table.year or (is_beside and found.columns[at] in chosen[0].offer.table.columns):
                continue
            name = next((name for name in columns if heading_of(name) == heading_of(heading)), str(heading))
            name, factor = carried.get(at, name), factors[at] if factors and at in carried else 1
            if factor != 1 and heading in table.numeric:
                values = [float(f"{value * factor:.12g}") for value in table.columns[str(heading)].tolist()]
                table = table._replace(columns=table.columns | {str(heading): np.array(values)})
                text = f"{heading} was multiplied by {factor:,g}, to carry on {name}."
                report.warn(text, table.place(str(heading)))
            while columns.get(name, {}).keys() & years:
                name = f"{[found.name, *found.lines][-1]} {name}"
            columns.setdefault(name, {}).update(dict.fromkeys(years, (table, str(heading))))
        if table is not first and units_in(found.title) not in ([], units_in(chosen[0].offer.table.title)):
            report.warn(
                "Its caption names another unit than the first table's. None is converted.", candidate.offer.place
            )
        if factors:
            report.note("This carries on the table with the same headings.", candidate.offer.place)
        elif table is not first and not is_beside:
            tell = report.note if heading_of(table.year) == heading_of(first.year) else report.warn
            tell(f"Joined by year: its {table.year} is matched with {first.year}, with no lag.", candidate.offer.place)
    years, sources = sorted(columns[first.year]), list(columns.values())
    rows: list[list[Cell]] = [[*columns]]
    rows += [[one[year][0].cell(one[year][1], year) if year in one else None for one in sources] for year in years]

    def place(row: int, column: int) -> str:
        year = years[row - 1] if row and years[row - 1] in sources[column] else None
        table, heading = sources[column][year or min(sources[column])]
        return table.place(heading, year)

    return read_yearly(Grid(rows, first.records.grid.source, place), report, first.year, can_warn=True)
