"""A table's two rows of headings: those that programs read, and words for a reader."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from xlfish.book import measure
from xlfish.book.layout import Table
from xlfish.book.words import heading_for, words_for
from xlfish.cells import MOST_ROWS, Cell
from xlfish.kinds import Field, Number

if TYPE_CHECKING:
    from xlfish.book.builder import Page


def alignment(field: Field) -> dict[str, Any]:
    return {} if isinstance(field.kind, Number) else {"align": "left", "indent": 1}


class Headings:
    """Those of one sheet."""

    def __init__(self, page: Page) -> None:
        self._page = page
        self._labels: dict[int, dict[int, str]] = {}  # by the row and column of the heading that each stands over
        self.grows_from = MOST_ROWS  # the first row that a table with no end may come to fill

    def place(
        self, table: Table, row: int, column: int, headings: Sequence[Cell], labels: Mapping[str, str] = {}
    ) -> list[Field]:
        """Returns the field of each column. A label that starts with = is a formula.

        The words go in the row above, and the headings' own row is hidden. Where a user may paste a table with its
        headings, those stay in view, and are only shown as words.
        """
        page, fields = self._page, [*table.keys, *table.fields]
        fields += [(table.by_age or Field(""))._replace(unit="", label="")] * (len(headings) - len(fields))
        is_pasted = table.role == "input" and (table.is_open or table.by_age is not None)
        is_crowded = row == 1 or any(column <= at < column + len(fields) for at in page.filled(row - 1))
        if is_pasted or is_crowded or table.role == "internal":
            page.header(row, column, headings, fields)
            for at, field in enumerate((*table.keys, *table.fields) if is_pasted else (), column):
                if (words := field.label or words_for(field.heading)).lower() != field.heading:
                    page.in_words(page.at(row, at), [(field.heading, words)])
            return fields
        for at, (heading, field) in enumerate(zip(headings, fields, strict=True), column):
            label = labels.get(str(heading), heading_for(field._replace(heading=str(heading))))
            look = {"text_wrap": True, **alignment(field)}
            if label.startswith("="):
                page.formula(row - 1, at, label[1:], "header", **look)
                label = "00".join(label.split('"')[1::2])
            else:
                page.put(row - 1, at, label if isinstance(heading, str) else heading, "header", **look)
            page.put(row, at, heading, "internal", **alignment(field))
            self._labels.setdefault(row, {})[at] = label
        return fields

    def finish(self) -> None:
        """Make room for the words, and hide each row that has nothing but headings."""
        page = self._page
        for row, labels in self._labels.items():
            widths = {at: page.size(page.at(row, at))[0] for at in labels}
            lines = max(measure.lines_needed(text, widths[at], bold=True) for at, text in labels.items() if widths[at])
            if lines * measure.ROW > page.size(page.at(row - 1, 1))[1]:
                page.height(row - 1, lines * measure.ROW + 1)
            if len(page.filled(row)) == len(labels) and row < self.grows_from:
                page.sheet.set_row(row - 1, None, None, {"hidden": True})
