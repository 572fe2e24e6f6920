"""The state-space model's tables on Settings: the fleets, their labels, and adjustments that are seldom needed."""

from xlfish.book import measure, styles
from xlfish.book.builder import Page, cell_format
from xlfish.cells import Area, Rows
from xlfish.sheets.fitted.pages.settings import Settings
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


def model_tables(sheet: Settings, shape: Shape) -> None:
    """The two that grow as the user types under them come last, side by side."""
    page = sheet.page
    surveys = sheet.table(layout.SURVEYS, short="Surveys")
    page.builder.define(layout.SURVEY_TIME.name, surveys.part(0, 1, surveys.height))
    labels = sheet.table(layout.LABELS, short="Labels")
    _show_sharing(page, labels.part(0, 2, labels.height, len(shape.ages)))
    sheet.row = _explain_labels(page, sheet.row - 1)
    sheet.table(layout.STOCK.survey_plus_age)
    sheet.table(layout.FLEETS)
    sheet.table(layout.SCALING)
    row = sheet.row
    for table, column, width in ((layout.HELD, 1, 2), (layout.WEIGHTS, 4, 0)):
        sheet.row = row
        spare: Rows = [[None] * len(table.headings)] * SPARE_ROWS
        rows = [*sheet.draft.rows[table.name], *spare]
        body = sheet.table(table, rows, column, width, "Held" if table == layout.HELD else "")
        for at, cells in zip(body.rows, rows[1:], strict=True):
            for right, field in enumerate(table.keys):  # these keys are the user's to type
                page.put(at, column + right, cells[right], "input", shrink=True, **cell_format(field))
    page.height(row + 1, 2 * measure.ROW + 3)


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
