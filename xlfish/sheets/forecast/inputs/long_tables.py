"""A table with several rows for each year. They are spread or picked, and never added up."""

import re
from dataclasses import replace

from xlfish.cells import Grid, as_text
from xlfish.formats.finding.labels import year_in
from xlfish.formats.finding.tidying import only_rows
from xlfish.formats.records import fits
from xlfish.formats.spreading import cell_at, is_age, label_at, splitting_columns, spread
from xlfish.formats.year_tables import columns_called
from xlfish.kit.importing.choices import ALL, plain
from xlfish.kit.importing.offers import HOW, Offer
from xlfish.report import Report, XlfishError, count, listing

_OF_VARIABLES = re.compile(r"variable|name|series|index|indicator|measure|metric|parameter|covariate|key|month", re.I)


def filled_in(grid: Grid, year: int, report: Report) -> Grid:
    """Without its empty rows. Where most rows leave the year out, they have that of the row above."""
    grid = only_rows(
        grid,
        [row for row in range(1, len(grid.rows)) if any(label_at(grid, row, at) for at in range(len(grid.rows[row])))],
    )
    blank = [row for row in range(1, len(grid.rows)) if cell_at(grid, row, year) is None]
    if len(blank) < max(5, 0.45 * len(grid.rows)) or blank[0] == 1:
        return grid
    rows = [[*row, *[None] * (year + 1 - len(row))] for row in grid.rows]
    for row in blank:
        rows[row][year] = rows[row - 1][year]
    report.note(f"{count(len(blank), 'row')} with no year took that of the row above.", grid.place(blank[0], year))
    return replace(grid, rows=rows)


def is_long(grid: Grid, year: int) -> bool:
    years = [label_at(grid, row, year) for row in range(1, len(grid.rows))]
    return len(set(years)) < 0.8 * len(years) and len(years) - len(set(years)) > 2


def widened(offer: Offer, grid: Grid, year: int, response: str, report: Report) -> Grid:
    """Ages and variables each get a column. Stocks and their like get one only if that is asked for."""
    keys, name = splitting_columns(grid, year), as_text(grid.rows[0][year])
    if not keys:
        raise XlfishError(
            f"The years under {name} come several times, and no column tells their rows apart. Keep one row for each "
            "year, or name one part of the sheet as BOOK.xlsx#Sheet!A1:K30.",
            offer.place,
        )
    rows: dict[tuple[int, tuple[str, ...]], int] = {}
    for row in range(1, len(grid.rows)):
        when, level = year_in(cell_at(grid, row, year)), tuple(label_at(grid, row, at) for at in keys)
        if not when:
            report.problem(f"This row has values but no {name}. Fill it in, or clear the row.", grid.place(row, year))
        elif fits(grid, 0, row, report) and (first := rows.setdefault((when, level), row)) != row:
            text = f"A second row for {when} and {', '.join(level)} (the first is at {grid.place(first, year)})."
            report.problem(f"{text} Remove the duplicate.", grid.place(row, year))
    for index, at in enumerate(keys):
        _require_consent(offer, at, as_text(grid.rows[0][at]), sorted({level[index] for _, level in rows}), response)
    report.raise_problems()
    wide, by = spread(grid, year, keys, rows), " and ".join(as_text(grid.rows[0][at]) for at in keys)
    report.note(f"The rows of each {name} were spread by {by} into {listing(wide.rows[0][1:], 8)}.", offer.place)
    return wide


def _require_consent(offer: Offer, at: int, heading: str, levels: list[str], response: str) -> None:
    is_named = any(
        columns_called(level, [response]) or plain(response).startswith(plain(level) + "_")
        for level in levels
        if response
    )
    is_of_variables = _OF_VARIABLES.fullmatch(heading)
    if not (is_age(heading) or is_of_variables or is_named or at in offer.picked):
        own = offer.own_heading(at)
        raise XlfishError(
            f"Each year has a row for each {heading}: {listing(levels)}. A forecast is of one. Under rows, write "
            f'"{own} = {levels[0]}" to pick it, or "{own} = {ALL}" to give each its own columns. {HOW}',
            offer.place,
        )
