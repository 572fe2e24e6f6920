"""The sheets that the user fills: Data and Models."""

from xlfish.book.builder import Page
from xlfish.cells import Cell, as_text
from xlfish.kit.building.draft import Draft
from xlfish.sheets.forecast import layout

SPARE_ROWS = 5
NOTATION = (
    ("CPUE + SST", "two predictors and an intercept"),
    ("log(x), sqrt(x), x^2", "a transformed predictor"),
    ("lag(x, 2)", "x two calendar years earlier"),
    ("category(x)", "a level for each value; a column of text is one already"),
    ("odd, even", "1 in odd years, or in even ones"),
    ("a:b, a*b", "an interaction, alone or with a and b"),
    ("x - 1", "no intercept"),
    ("1", "the intercept alone"),
    ("`Age 3+`", "a heading with signs in it"),
)


def _with_room(rows: list[list[Cell]], width: int) -> list[list[Cell]]:
    """Spare rows inside the named range let the status line notice what is typed there."""
    return rows + [[None] * width for _ in range(SPARE_ROWS)]


def data_page(page: Page, draft: Draft) -> None:
    headings, *rows = draft.rows[layout.DATA.name]
    about = "Leave the response empty in the years to forecast. Blank or NA means missing."
    page.title("Data", about)
    if not any(map(any, rows)):
        page.put(
            3, 1, "Paste a table at A4: one row of headings, then a row a year. Rebuild then lists the models.", "help"
        )
    page.widths(1, [max(9, len(as_text(heading)) + 3) if heading else 14 for heading in headings])
    page.header(4, 1, headings)
    for down, row in enumerate(_with_room(rows, len(headings)), 5):
        for right, cell in enumerate(row, 1):
            page.put(down, right, cell, "input")
    page.builder.define(layout.DATA.name, page.at(4, 1, 1 + len(rows) + SPARE_ROWS, len(headings)))
    page.freeze(4, 1, showing=4 + len(rows) if any(map(any, rows)) else 0)


def models_page(page: Page, draft: Draft) -> None:
    page.title(
        "Models", "Add, change or clear rows as you like. A model that cannot be fitted does not stop the others."
    )
    page.widths(1, [10, 56, 3, 22, 52])
    page.put(1, 3, None)  # a link here would join the list to its key, for an import from this workbook
    page.freeze(4)
    rows = _with_room(draft.rows[layout.MODELS.name], 2)
    body = page.table(layout.MODELS, 4, 1, rows)
    for row, cells in zip(body.rows, rows[1:], strict=True):
        for column, cell in enumerate(cells, 1):
            page.put(row, column, cell, "input", num_format="@", indent=1)
    page.put(4, 4, "How to write terms", "label")
    for row, (example, meaning) in enumerate(NOTATION, 5):
        page.put(row, 4, example)
        page.put(row, 5, meaning, "help")
