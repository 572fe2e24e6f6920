"""A found table without its totals, notes and marks. Each change is told."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from xlfish.cells import Cell, Grid, as_text, column_of, is_blank
from xlfish.formats.finding.doubts import warn_of_footnotes, warn_of_thousands, with_merged_labels
from xlfish.formats.finding.found import FoundTable
from xlfish.formats.finding.labels import (
    FOOTNOTE,
    MISSING_CODES,
    NO_POWER,
    age_in,
    codes_among,
    is_mark,
    is_split_year,
    is_summary,
    speaks_of_summary,
    year_in,
)
from xlfish.formats.values import Unreadable, clean, is_missing, to_number
from xlfish.report import Report, count, listing

_STARRED = re.compile(rf"{NO_POWER}([-+]?[\d.,\s]*\d){FOOTNOTE}")
_DIGITS = re.compile(r"[<>]?[-+−]?[.,]?\d[\d.,\s'’]*(?:[eE][-+]?\d+)?[%+]?")


def tidied(
    table: FoundTable,
    report: Report,
    keep: Collection[int] = (),
    only: Collection[int] | None = None,
    keeps_missing: bool = False,
) -> Grid:
    """Its first row is the short headings. A row stays though it says Total in one of the columns to `keep`.

    With `only`, the other columns hold codes, in which `SD 25` is no summary and `2017-18` no year.
    """
    grid = with_merged_labels(table, report, only)
    body = grid.rows[1:]
    wanted = range(max(map(len, body), default=0))
    columns = [set(column_of(body, at)) - {None} if only is None or at in only else set() for at in wanted]
    numeric = [_is_numeric(cells) for cells in columns]
    labels = [
        set() if at in keep and not numeric[at] else cells - codes_among(cells) for at, cells in enumerate(columns)
    ]
    dropped = set(_other_rows(grid, labels, numeric, report)) if table.has_numbers else set()
    if dropped:
        grid = only_rows(grid, [row for row in range(1, len(grid.rows)) if row not in dropped])
    values = [cells if numeric[at] else () for at, cells in enumerate(columns)]
    warn_of_thousands(grid, values, report)
    warn_of_footnotes(table, grid, values, report)
    changes = {at: _changes(cells) for at, cells in enumerate(columns) if numeric[at]}
    if keeps_missing:
        changes = {at: {old: new for old, new in one.items() if new is not None} for at, one in changes.items()}
    return _changed(grid, {at: change for at, change in changes.items() if change}, report)


def only_rows(grid: Grid, rows: Sequence[int]) -> Grid:
    """The headings and these rows, each still naming its own place."""
    kept = [0, *rows]
    return replace(grid, rows=[grid.rows[row] for row in kept], place=lambda row, at: grid.place(kept[row], at))


def is_number(cell: Cell) -> bool:
    if isinstance(cell, str):
        text = clean(cell)
        return bool(_DIGITS.fullmatch(text) or _STARRED.fullmatch(text) or year_in(text))
    return not isinstance(cell, bool)


def _is_numeric(cells: set[Cell]) -> bool:
    """Whether a column's different cells are numbers, but for marks, totals and a few faults."""
    words = [cell for cell in cells if isinstance(cell, str) and not is_number(cell)]
    others = [word for word in words if not (is_mark(word) or speaks_of_summary(word) or age_in(word))]
    numbers = len(cells) - len(words)
    return numbers >= len(others) and (numbers > 0 or all(map(is_mark, words)))


def _other_rows(grid: Grid, columns: Sequence[set[Cell]], numeric: Sequence[bool], report: Report) -> Iterator[int]:
    """Totals, means and lines of text."""
    labels = {
        at: found
        for at, cells in enumerate(columns)
        if (found := {cell for cell in cells if isinstance(cell, str) and _is_label(cell, numeric[at] and at == 0)})
    }
    totals = [
        (number, at)
        for at, found in labels.items()
        for number, row in enumerate(grid.rows)
        if number and at < len(row) and row[at] in found
    ]
    if totals := _with_parts(grid, totals):
        words = [*dict.fromkeys(clean(as_text(grid.rows[number][at])) for number, at in totals)]
        text = f"Passed over, as totals or means of other rows: {count(len(dict(totals)), 'row')} of {listing(words)}."
        report.note(text, grid.place(*totals[0]))
        yield from dict(totals)
    for number, row in enumerate(grid.rows[1:], 1):
        if len(row) > 1 and row[0] is not None and row[1] is not None:
            continue
        if len(row) - row.count(None) == 1 and _is_remark(cell := next(filter(None, row), None)):
            text = f'A row with only the text "{as_text(cell).strip()[:40]}" was passed over.'
            report.warn(f"{text} The rows around it are one table.", grid.place(number, row.index(cell)))
            yield number


def _is_remark(cell: Cell) -> bool:
    has_words = isinstance(cell, str) and re.search(r"[^\W\d]{2}", cell)
    return bool(has_words) and not (is_mark(cell) or is_number(cell) or age_in(cell))


def _is_label(cell: str, among_keys: bool) -> bool:
    return is_summary(cell) or (among_keys and speaks_of_summary(cell))


def _with_parts(grid: Grid, totals: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """The totals that stand beside their parts. One that stands alone is the only value there is."""
    numbers = dict(totals)
    parts = [row for number, row in enumerate(grid.rows) if number and number not in numbers and any(row)]
    kept, beside = [], {}
    for number, at in sorted(totals):
        filled = tuple(left for left in range(at) if not is_blank(grid.rows[number][left]))
        if filled not in beside:
            beside[filled] = {
                tuple(row[left] for left in filled) for row in parts if len(row) > max(filled, default=-1)
            }
        if tuple(grid.rows[number][left] for left in filled) in beside[filled]:
            kept.append((number, at))
    return kept


def _changes(cells: set[Cell]) -> dict[Cell, Cell]:
    """What to put for the cells of a column of numbers that are not plain numbers."""
    changes: dict[Cell, Cell] = {}
    years = sum(year_in(cell) is not None for cell in cells) if len(cells) < 500 else 0
    for cell in cells:
        if isinstance(cell, str) and not _DIGITS.fullmatch(cell):
            if is_mark(cell):
                changes |= {} if is_missing(cell) else {cell: None}
            elif years > len(cells) / 2 and (year := year_in(cell)):
                changes[cell] = float(year)
            elif starred := _STARRED.fullmatch(clean(cell)):
                changes[cell] = starred[1]
    return changes | dict.fromkeys(missing_codes(cells))


def missing_codes(cells: Collection[Cell]) -> list[Cell]:
    """Those of a column's cells, such as -999, that lie far below all the others."""
    negative = {cell: value for cell in cells if (value := _negative(cell))}
    codes = {cell: value for cell, value in negative.items() if value in MISSING_CODES}
    lowest = min((value for cell, value in negative.items() if cell not in codes), default=0)
    return [cell for cell, value in codes.items() if value < 3 * lowest]


def _negative(cell: Cell) -> float:
    if isinstance(cell, str) and cell.lstrip().startswith(("-", "−")):
        try:
            return to_number(cell, ".")
        except Unreadable:
            return 0
    return cell if isinstance(cell, float | int) and cell < 0 else 0


def _changed(grid: Grid, changes: dict[int, dict[Cell, Cell]], report: Report) -> Grid:
    rows = list(grid.rows)
    done: dict[str, list[tuple[int, int]]] = {"missing": [], "split": [], "marked": []}
    for at, change in changes.items():
        for number, row in enumerate(rows):
            if number and at < len(row) and (cell := row[at]) in change:
                rows[number] = [*row[:at], change[cell], *row[at + 1 :]]
                kind = "missing" if change[cell] is None else "split" if is_split_year(cell) else "marked"
                done[kind].append((number, at))
    for kind, cells in done.items():
        if cells:
            texts = [*dict.fromkeys(f'"{as_text(grid.rows[row][at]).strip()}"' for row, at in sorted(cells))]
            text = {
                "missing": f"{count(len(cells), 'cell')} of {listing(texts)} counted as missing, the first here.",
                "split": split_years_note(texts[0]),
                "marked": f"The marks in {listing(texts)} were passed over, and the numbers read.",
            }[kind]
            report.note(text, grid.place(*min(cells)))
    return replace(grid, rows=rows)


def split_years_note(example: str) -> str:
    return f"A year such as {example} is taken as the first year of the pair."
