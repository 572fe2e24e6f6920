"""The sheets that the user fills."""

import numpy as np

from xlfish.book.builder import Page
from xlfish.book.words import label_of
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.long_pages import HEADER_ROW, long_page
from xlfish.sheets.market import layout
from xlfish.sheets.market.inputs.data import Data

EXTRAS = "Extras"


def pages(frame: Frame, draft: Draft, data: Data) -> None:
    for sheet, table, about, widths in (
        (
            "Samples",
            layout.SAMPLES,
            "A row for each fish, or for a count of like fish; no fish is in two rows. A boat is one sampled landing. "
            "Leave blank what is not known.",
            [14, 8, 11, 16, 11, 7, 12, 12, 9],
        ),
        (
            "Landings",
            layout.LANDINGS,
            "A row for each year, season, gear and area, with the codes of Samples.",
            [8, 11, 16, 11, 15],
        ),
        (EXTRAS, layout.NEIGHBOURS, "", [18, 18]),
        (
            "Plans",
            layout.PLANS,
            "Rows with one name make a plan. Write all to spread a row's boats as the landings are. Fish that are only "
            "measured come on top of the aged ones.",
            [32, 8, 11, 16, 11, 9, 12, 15],
        ),
    ):
        page, values = frame[sheet], data.lists[table].values
        long_page(page, table, values, about, widths)
        page.sheet.set_portrait()
        if table in (layout.SAMPLES, layout.LANDINGS) and len(np.unique(values["year"])) > 1:
            page.freeze(HEADER_ROW, showing=HEADER_ROW + data.lists[table].height)
    _extras(frame[EXTRAS], draft)


def _extras(page: Page, draft: Draft) -> None:
    """The age error stands beside the neighbours."""
    rows = draft.rows[layout.AGE_ERROR.name]
    page.widths(3, [3, 10, *[6.5] * (len(rows[0]) - 1)])
    for column, table, about in (
        (1, layout.NEIGHBOURS, "Areas that touch. With none, all are alike."),
        (4, layout.AGE_ERROR, "The chance of being read as each age. Leave it empty if ages are read rightly."),
    ):
        page.put(2, column, label_of(table), "section")
        page.put(3, column, about, "help")
    page.table(layout.AGE_ERROR, HEADER_ROW, 4, rows)
    page.sheet.set_landscape()
