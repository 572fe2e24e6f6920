"""Which of the user's choices goes with which table on a sheet."""

from collections.abc import Sequence

from xlfish.cells import Grid
from xlfish.formats.finding import FoundTable, find_tables
from xlfish.kit.importing.choices import Choice
from xlfish.report import Report, XlfishError


def matched(
    grid: Grid, tables: Sequence[FoundTable], choices: Sequence[Choice], report: Report
) -> list[tuple[FoundTable, Choice | None]]:
    """A range that was not found as a table is read as one. A choice with no range is for all the rest."""
    pairs: list[tuple[FoundTable, Choice | None]] = []
    for choice in choices:
        if area := choice.place.area:
            own = [table for table in tables if table.place.is_at(area)] or find_tables(grid, area)
            if choice.taken_for and not own:
                raise XlfishError(f"No table was found at {choice.place}. Correct the place.", choice.origin)
            if choice.taken_for:
                _warn_if_cut(choice, own, tables, report)
            pairs += [(table, choice) for table in own]
    general = sorted((one for one in choices if not one.place.area), key=lambda one: bool(one.place.sheet))
    has_numbers = any(table.has_numbers for table in tables)
    rest = [table for table in tables if not any(table.box.overlaps(other.box) for other, _ in pairs)]
    pairs += [(table, general[-1] if general and table.has_numbers == has_numbers else None) for table in rest]
    return sorted(pairs, key=lambda pair: (pair[0].box.rows.start, pair[0].box.columns.start))


def _warn_if_cut(choice: Choice, own: Sequence[FoundTable], found: Sequence[FoundTable], report: Report) -> None:
    """A saved choice outlives the year in which it was made."""
    for table in own:
        for whole in found:
            (rows, columns), (all_rows, all_columns) = table.box, whole.box
            if whole.box.overlaps(table.box) and (all_rows.stop > rows.stop or all_columns.stop > columns.stop):
                text = f"Only {choice.place} was read, as chosen, but the table there is {whole.place}."
                report.warn(f"{text} If it has grown, correct the place.", choice.origin)
