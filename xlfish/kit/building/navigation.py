"""Finding one's way: what each sheet is for, its tab's colour, and the links along its top."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from xlfish.book import measure, styles
from xlfish.book.builder import Page

Role = Literal["answer", "input", "result", "guide", "working"]

OVERVIEW, GUIDE = "Overview", "Guide"
ROLES: dict[Role, tuple[str, str]] = {
    "answer": (styles.NAVY, "The answer"),
    "input": (styles.ORANGE, "What you give"),
    "result": (styles.GREEN, "Results"),
    "guide": (styles.SKY, "Checks and help"),
    "working": (styles.GREY, "Workings, which are out of sight until you press Show workings"),
}
"""The colour of each role's tabs, and its heading in the list of sheets."""

MOST_TABS, MOST_IN_ASSESSMENT = 14, 25  # that can be seen
SHOWN_BELOW = 15  # rows. A link is to a block, or Excel would bring its target no further than the window's foot


class Sheet(NamedTuple):
    role: Role
    purpose: str
    in_assessment: bool = False  # where there is room for few tabs, and the others are workings


def add_links(page: Page, back: Sequence[Page]) -> None:
    """The ways back, and then the sheet's bookmarks. They follow one another along the free cells of its index rows."""
    links = [(f"◂ {one.name}", one.at(1, 1)) for one in back if one is not page]
    if len(page.bookmarks) > 1 and page.bookmarks[-1][1].row > SHOWN_BELOW:
        links += [(label, cell._replace(height=SHOWN_BELOW)) for label, cell in page.bookmarks]
    rows = iter(page.index_rows)
    row, last = next(rows), page.index_rows[-1]
    column = _first_free(page, row)
    for label, target in links:
        width = measure.text_width(label) + measure.INDENT + measure.PADDING
        if row != last and page.left_of(column) + width > measure.SCREEN_WIDTH:
            column = _first_free(page, row := next(rows))
        page.link(row, column, target, label, indent=1, valign="vcenter")
        column = page.column_from(page.left_of(column) + width)


def _first_free(page: Page, row: int) -> int:
    title = measure.text_width(page.title_text, 16, bold=True) + measure.PADDING if row == 1 else 0
    return max(max(page.filled(row), default=0) + 1, page.column_from(title))
