"""Add a year to a weights workbook: last year's catch weights are now known, and the new year's are predicted."""

from xlfish.kit.building.sizing import positive
from xlfish.kit.importing.next_year import Gather, NextYear, NothingNew, has_values
from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.running.workspace import Contents
from xlfish.sheets.weights import layout
from xlfish.sheets.weights.inputs.shape import Shape


def add_year(adding: NextYear, gather: Gather | None) -> None:
    reader = adding.workspace.reader
    shape, old = Shape.read(reader), {table: contents_of(reader, table) for table in layout.TABLES}
    reader.report.raise_problems()
    given, current = gather([]) if gather else {}, shape.years[-1]
    ends = [int(key[0]) + 1 for data in (old, given) for key, _ in positive(data.get(layout.CATCH, {}))]
    ends += [int(key[0]) for data in (old, given) for key, _ in positive(data.get(layout.SURVEY, {}))]
    if gather and max(ends) <= current:
        raise NothingNew(f"These files have no catch weights for {current}, and no survey after it.")
    adding.year = max(current + 1, *ends)
    adding.set(layout.YEARS, float(shape.years[0]), float(adding.year))
    for table in layout.TABLES:
        rows: Contents = {key: {age: row.get(age) for age in shape.ages} for key, row in given.get(table, {}).items()}
        if rows := {key: row for key, row in rows.items() if has_values(row) and int(key[0]) >= shape.years[0]}:
            adding.set_table(table, old[table] | rows)
            adding.note_revisions(table, old[table], rows)
        built = {key: old[table].get(key, {}) for key in shape.keys(table)}
        adding.wait_for_rows(table, built, current, last := adding.year - (table == layout.CATCH), last)
    adding.clear_yearly(layout.INPUTS)
