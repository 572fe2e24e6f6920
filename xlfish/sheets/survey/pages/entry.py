"""The sheets of the data."""

from collections.abc import Mapping

import numpy as np

from xlfish.book.layout import Table
from xlfish.formats.columns import Arrays
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.long_pages import long_page, long_tables_page
from xlfish.report import Progress
from xlfish.sheets.survey import layout

OWN_SHEETS = {
    layout.ALL_HAULS: (
        "Each haul needs a name of its own, a year, a position and a duration. Data type C: its catches are per hour.",
        [38, 7, 10, 10, 11, 11, 10, 8, 8, 10, 9, 11, 10],
    ),
    layout.LENGTHS: (
        "Each row needs a haul, a length and a number. A haul with no row caught none. Blank: width 10, raising 1.",
        [38, 13, 13, 11, 11, 11],
    ),
    layout.FISH: (
        "Each row needs a haul, a length, and an age or a weight. Plus: that age or older. Blank: width 10, number 1.",
        [38, 13, 13, 8, 8, 10, 11],
    ),
}
OTHER_DATA = (
    "All are optional. Catches are for an index without ages. With no grid, one is made from the hauls. The other "
    "index, in any unit, is only compared."
)


def place(frame: Frame, tables: Mapping[Table, Arrays], by_age: bool, progress: Progress) -> None:
    for done, (table, (about, widths)) in enumerate(OWN_SHEETS.items()):
        progress("Making the workbook", done, len(OWN_SHEETS) + 1)
        long_page(frame[table.label], table, tables.get(table, {}), about, widths)
    progress("Making the workbook", len(OWN_SHEETS), len(OWN_SHEETS) + 1)
    other = layout.OTHER if by_age else layout.OTHER_WITHOUT_AGES
    given = {**tables, other: tables.get(layout.OTHER, {})}
    if not by_age and "age" in given[other]:
        ages = given[other]["age"]
        given[other] = given[other] | {
            "age": np.array([layout.ALL_AGES if np.isnan(age) else f"{age:g}" for age in ages])
        }
    shared = {layout.CATCHES: [34, 9, 9], layout.GRID: [11, 10, 8, 9, 12], other: [7, 6, 11]}
    long_tables_page(frame["Other data"], OTHER_DATA, [(one, given.get(one, {}), shared[one]) for one in shared])
