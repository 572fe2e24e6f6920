"""The sheets of the model's own inputs: Fleets and Adjustments."""

from xlfish.book import styles
from xlfish.book.builder import Page, cell_format
from xlfish.book.layout import Table
from xlfish.cells import Area, Rows
from xlfish.kit.building.common_pages import GAP
from xlfish.kit.building.draft import Draft
from xlfish.sheets.fitted.pages.refits import name_width
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs.shape import Shape

SPARE_ROWS = 5  # of an open table
MEANINGS = {
    "F state": "Ages with one label have the very same F. A blank age is not fished.",
    "F variance": "How fast F changes from year to year.",
    "N variance": "Chance in recruitment, at the first age, and in survival to each other.",
    "catchability": "The index for each fish in the sea. The label absolute makes it 1.",
    "power": "With a label, the index is a power of N. Blank: in proportion.",
    "observation variance": "How far the observations stray.",
    "correlation": "Of the errors at this age and the next, in one year. Label all of a fleet's ages, or none.",
}


def _table(page: Page, row: int, column: int, title: str, table: Table, rows: Rows) -> Area:
    page.put(row, column, title, "section")
    page.put(row + 1, column, table.name, "internal")
    return page.table(table, row + 3, column, rows)


def fleets_page(page: Page, draft: Draft, shape: Shape) -> None:
    page.title(
        "Fleets", "The catch and the surveys, and which of their ages share a parameter. Press Fit after a change."
    )
    width, row = name_width(shape), 4
    page.widths(1, [max(22, width), width, *[11] * max(len(shape.ages), 3)])
    for title, table in (
        ("Surveys", layout.SURVEYS),
        ("Labels", layout.LABELS),
        ("Plus groups", layout.STOCK.survey_plus_age),
        ("Weights and last years", layout.FLEETS),
    ):
        page.put(row + 2, 1, table.about, "help")
        body = _table(page, row, 1, title, table, draft.rows[table.name])
        row = body.rows[-1] + GAP
        if table == layout.SURVEYS:
            page.builder.define(layout.SURVEY_TIME.name, body.part(0, 1, body.height))
        elif table == layout.LABELS:
            _show_sharing(page, body.part(0, 2, body.height, len(shape.ages)))
            row = _explain_labels(page, row - 1)
    page.print_area(row, max(len(shape.ages) + 2, 12))


def _show_sharing(page: Page, labels: Area) -> None:
    """Each but the last is compared with the next, and each but the first with the one before."""
    for first, step in ((0, 1), (1, -1)):
        cells = labels.part(0, first, labels.height, labels.width - 1)
        own, neighbour = (page.ref(cells.part(0, right)) for right in (0, step))
        page.highlight(cells, f'AND({own}<>"",{own}={neighbour})', {"bg_color": styles.OUTER_BAND})


def _explain_labels(page: Page, row: int) -> int:
    """Returns the row of the next table."""
    page.put(
        row, 1, "A row that is all blank has SAM's default. An index without ages takes one label, at any age.", "help"
    )
    for down, (kind, meaning) in enumerate(MEANINGS.items(), 1):
        page.put(row + down, 1, kind, "internal", indent=1)
        page.put(row + down, 2, meaning, "help", indent=1)
    return row + len(MEANINGS) + 2


def adjustments_page(page: Page, draft: Draft, shape: Shape) -> None:
    page.title("Adjustments", "Most stocks need none of these. The first two tables grow as you type under them.")
    page.widths(1, [44, 10, 3, name_width(shape), 7, 6, 20, 3, 7, *[9] * len(shape.ages)])
    last_row = 0
    for column, title, table in (
        (1, "Held parameters", layout.HELD),
        (4, "Weights of observations", layout.WEIGHTS),
        (9, "Catch scaling", layout.SCALING),
    ):
        spare = [[None] * len(table.headings)] * SPARE_ROWS if table.is_open else []
        rows: Rows = [*draft.rows[table.name], *spare]
        body = _table(page, 4, column, title, table, rows)
        page.paragraph(page.at(6, column, 1, body.width), table.about, 45)
        for row, cells in zip(body.rows if table.is_open else (), rows[1:], strict=False):
            for right, field in enumerate(table.keys):  # these keys are the user's to type
                page.put(row, column + right, cells[right], "input", **cell_format(field))
        last_row = max(last_row, body.rows[-1])
    page.freeze(7)
    page.print_area(last_row, 9 + max(len(shape.ages), 5))
