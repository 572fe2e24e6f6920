"""Numbers of fish by sample and length, with the one down the table and the other across it."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from xlfish.cells import Cell, as_text, is_blank
from xlfish.formats.finding import FoundTable
from xlfish.kit.importing.lists.headings import rank, words_of
from xlfish.kit.importing.lists.kinds import LENGTH
from xlfish.report import Report

FEWEST_CLASSES = 5
LONGEST = (20, 1800)  # of the headings: ages end below this, and years begin above it
_CLASS = re.compile(r"(?:l|len|length)?[ _]?(\d+(?:\.\d+)?)(?: ?[-–] ?\d+(?:\.\d+)?)? ?(cm|mm)?", re.I)
_OTHER_THINGS = {"age", "ages", "weight", "weights", "kg", "percent", "proportion", "proportions", "mean"}


def stacked(table: FoundTable, sample: str, report: Report) -> FoundTable | None:
    """A list, if it has a column for each length. `sample` is the spellings of the haul or the boat."""
    first, top, header = _header(table)
    classes = {at: match for at, text in enumerate(header) if (match := _CLASS.fullmatch(text))}
    lengths, units = [float(one[1]) for one in classes.values()], {(one[2] or "").lower() for one in classes.values()}
    labels = [at for at, text in enumerate(header) if text and at not in classes and rank(text, "totals? sum") is None]
    if (
        len(lengths) < FEWEST_CLASSES
        or lengths != sorted(set(lengths))
        or not LONGEST[0] < lengths[-1] < LONGEST[1]
        or len(units) > 1
        or all(rank(header[at], sample) is None for at in labels)
        or _OTHER_THINGS & set(words_of(" ".join([*table.lines, table.name, *header])))
    ):
        return None
    headings = [*(header[at] for at in labels), f"length {min(units)}".strip(), "number"]
    for at in (at for at in range(len(header)) if at not in classes):
        is_filled = any(at < len(row) and not is_blank(row[at]) for row in table.first_rows()[first:])
        if is_filled and (min(classes) < at < max(classes) or not header[at][:1].isalpha()):
            text = f'The other headings are lengths, but "{header[at]}" is not. Write the lower bound of its class.'
            report.problem(text, table.sheet.place(top, table.columns[at]))
    rows: list[Sequence[Cell]] = [headings]
    origins = [(top, min(classes))]
    for number, short in zip(table.rows[first:], table.first_rows()[first:], strict=True):
        row = [*short, *[None] * len(header)]
        for at, length in zip(classes, lengths, strict=True):
            if not is_blank(row[at]) and row[at] not in (0, "0"):
                rows.append([*(row[label] for label in labels), length, row[at]])
                origins.append((number, at))

    def place(down: int, right: int) -> str:
        number, at = origins[down]
        column = table.columns[labels[right] if right < len(labels) else at]
        return table.sheet.place(top if right == len(labels) else number, column)

    return _as_list(table, rows, place)


def stacked_by_length(table: FoundTable, samples: Callable[[], Collection[str]]) -> FoundTable | None:
    """A list, if it has a row for each length, and columns of which most are headed by the codes of `samples`."""
    first, top, header = _header(table)
    named = [at for at, text in enumerate(header) if at and text and rank(text, "totals? sum") is None]
    if not named or rank(header[0], LENGTH, "length") is None:
        return None
    if 2 * len({header[at] for at in named}.intersection(samples())) <= len(named):
        return None
    rows: list[Sequence[Cell]] = [["sample", header[0], "number"]]
    origins = [(top, named[0])]
    for number, row in zip(table.rows[first:], table.first_rows()[first:], strict=True):
        for at in named if rank(as_text(row[0]), "totals? sum") is None else ():
            if at < len(row) and not is_blank(row[at]) and row[at] not in (0, "0"):
                rows.append([header[at], row[0], row[at]])
                origins.append((number, at))

    def place(down: int, right: int) -> str:
        number, at = origins[down]
        return table.sheet.place(number if right else top, table.columns[0 if right == 1 else at])

    return _as_list(table, rows, place)


def _header(table: FoundTable) -> tuple[int, int, list[str]]:
    """The first row of values, and the sheet's row of headings with their texts. Numbers may not pass for headings."""
    first = 0 if table.has_headings else 1
    texts = [as_text(cell).strip() for row in table.first_rows(first) or [table.short_headings] for cell in row]
    return first, table.rows[0] if first else table.header, texts


def _as_list(table: FoundTable, rows: list[Sequence[Cell]], place: Callable[[int, int], str]) -> FoundTable:
    headings = list(map(as_text, rows[0]))
    return replace(
        table,
        sheet=replace(table.sheet, rows=rows, place=place, merged=()),
        header=0,
        rows=range(1, len(rows)),
        columns=range(len(headings)),
        short_headings=headings,
        headings=headings,
        has_headings=True,
    )
