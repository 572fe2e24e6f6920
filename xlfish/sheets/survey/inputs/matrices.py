"""Lengths that have a row for each haul and a column for each length."""

import re
from collections.abc import Sequence
from dataclasses import replace

from xlfish.cells import Cell, as_text, is_blank
from xlfish.formats.finding import FoundTable
from xlfish.kit.importing.lists.headings import rank, words_of
from xlfish.kit.importing.lists.recognising import as_kind
from xlfish.kit.importing.offers import Offer
from xlfish.report import Report
from xlfish.sheets.survey.inputs import lists

FEWEST_CLASSES = 5
LONGEST = (20, 1800)  # of the headings: ages end below this, and years begin above it
_CLASS = re.compile(r"(?:l|len|length)?[ _]?(\d+(?:\.\d+)?) ?(cm|mm)?", re.I)
_OTHER_THINGS = {"age", "ages", "weight", "weights", "kg", "percent", "proportion", "proportions", "mean"}


def stack(offers: Sequence[Offer], report: Report) -> None:
    """Each becomes a list, unless there is one already, of which it may be a summary."""
    faults = {offer: Report() for offer in offers}
    stacked = {offer: table for offer in offers if (table := _stacked(offer.table, faults[offer]))}
    others = (as_kind(offer, lists.LENGTHS, (), report) for offer in offers if stacked and offer not in stacked)
    if any(not part.lacks and as_kind(part.offer, lists.FISH, (), report).lacks for part in others):
        return
    for offer, table in stacked.items():
        if not offer.choice or lists.LENGTHS.table.name in offer.choice.taken_for:
            offer.table = table
            report.extend(faults[offer])
            report.raise_problems()
            report.warn("Its headings are taken for lengths, and its cells for numbers of fish.", offer.place)


def _stacked(table: FoundTable, report: Report) -> FoundTable | None:
    first = 0 if table.has_headings else 1  # a row of numbers may not have been taken for headings
    header = [as_text(cell).strip() for row in table.first_rows(first) or [table.short_headings] for cell in row]
    classes = {at: match for at, text in enumerate(header) if (match := _CLASS.fullmatch(text))}
    lengths, units = [float(one[1]) for one in classes.values()], {(one[2] or "").lower() for one in classes.values()}
    labels = [at for at, text in enumerate(header) if text and at not in classes and rank(text, "totals? sum") is None]
    if (
        len(lengths) < FEWEST_CLASSES
        or lengths != sorted(set(lengths))
        or not LONGEST[0] < lengths[-1] < LONGEST[1]
        or len(units) > 1
        or all(rank(header[at], lists.LENGTHS.spellings["haul"]) is None for at in labels)
        or _OTHER_THINGS & set(words_of(" ".join([*table.lines, table.name, *header])))
    ):
        return None
    headings = [*(header[at] for at in labels), f"length {min(units)}".strip(), "number"]
    top = table.header if table.has_headings else table.rows[0]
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
