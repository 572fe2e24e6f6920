"""Add a year to each part of an assessment. Files hold the stock's own tables; Run all fills the linked ones."""

from xlfish.kit.importing.next_year import Gather, NextYear
from xlfish.sheets.assessment import layout


def add_year(adding: NextYear, gather: Gather | None) -> None:
    """`gather` is that of the stock's model."""
    chain = layout.chain_in(adding.workspace.ranges.book.names())
    for part in sorted(chain.parts, key=lambda part: part == chain.model):  # so that the year is the stock's
        layout.module_of(part, "inputs.next_year").add_year(adding, gather if part == chain.model else None)
