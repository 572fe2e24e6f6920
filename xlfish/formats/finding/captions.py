"""The text over and under each table."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from xlfish.cells import as_text
from xlfish.formats.finding.labels import RAISED
from xlfish.formats.finding.signs import Box, Sheet, meet

ROWS_ABOVE, ROWS_BELOW = 30, 6
_FOOTNOTE = re.compile(rf"[*†‡^{RAISED}]|\(?[\da-e]\)|(?:notes?|sources?|nb)\b", re.I)


class Caption(NamedTuple):
    lines: list[str]  # from the top
    footnotes: list[str]


def caption_of(sheet: Sheet, box: Box, others: Sequence[Box]) -> Caption:
    """`others` are the sheet's other tables."""
    top, bottom = box.rows.start, box.rows.stop
    near = range(top - ROWS_ABOVE, bottom + ROWS_ABOVE)
    others = [other for other in others if meet(other.rows, near)]
    beside = [one.columns.stop for one in others if one.columns.stop <= box.columns.start]
    reach = range(max(beside, default=0), box.columns.stop)
    in_line = [other for other in others if meet(other.columns, box.columns)]
    start = max((other.rows.stop for other in in_line if other.rows.stop <= top), default=None)
    stop = min((other.rows.start for other in in_line if other.rows.start >= bottom), default=None)

    def lines(rows: range, columns: range = reach) -> list[str]:
        return [_line(sheet, row, columns, others) for row in rows]

    above = lines(range(max(start or 0, top - ROWS_ABOVE), top))
    above = above if start is None else above[_footnote_count(above) :]
    above += [line for line in lines(box.rows[:2], range(reach.start, box.columns.start)) if not _FOOTNOTE.match(line)]
    below = lines(range(bottom, min(bottom + ROWS_BELOW, sheet.whole.rows.stop) if stop is None else stop)[:ROWS_ABOVE])
    below = below if stop is None else below[: _footnote_count(below)]
    return Caption([*filter(None, above)], [*filter(None, below)])


def moved_up(captions: Sequence[Caption]) -> Sequence[Caption]:
    """Where the first table has no caption and `Table 3` stands under the last, each caption is under its table."""
    if not captions or captions[0].lines or not re.match(r"tab(?:le)?\W*\d", "".join(captions[-1].footnotes), re.I):
        return captions
    under = [*(caption.lines for caption in captions[1:]), []]
    return [Caption([*caption.footnotes, *lines], []) for caption, lines in zip(captions, under, strict=True)]


def _line(sheet: Sheet, row: int, columns: range, tables: Sequence[Box]) -> str:
    taken = [table.columns for table in tables if row in table.rows]
    cells = zip(columns, sheet.cells(row, columns), strict=False)
    words = " ".join(as_text(cell) for at, cell in cells if cell is not None and not any(at in one for one in taken))
    return " ".join(words.split()) if re.search(r"\w", words) else ""


def _footnote_count(between: Sequence[str]) -> int:
    """How many of the lines between two tables belong to the upper one."""
    attached = between.index("") if "" in between else 0
    count = attached if any(between[attached:]) else 0
    for at, line in enumerate(between):
        if at >= count and line:
            if not _FOOTNOTE.match(line):
                break
            count = at + 1
    return count
