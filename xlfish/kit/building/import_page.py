"""The Import sheet: what was made of each table, for the user to correct."""

import re
from collections.abc import Sequence

from xlfish.book import styles, words
from xlfish.book.builder import LINE_HEIGHT, Builder, Page
from xlfish.book.geometry import MOST_HEIGHT
from xlfish.book.layout import FORMAT, FORMAT_VERSION, Name, Table
from xlfish.cells import Area
from xlfish.formats.units import KNOWN
from xlfish.kit.building.account import FILES, KEPT, SETTINGS, TABLES, WIDTH, Account, Row, in_words, keep
from xlfish.kit.building.navigation import add_links
from xlfish.report import count

SHEET, RECORD_SHEET = "Import", "Import record"
WIDTHS = (27, 17, 28, 17, 31, 17, 13)  # together, what a screen of 1366 pixels shows
SPARE = 2  # empty rows in each table
MOST_ON_TOP = 3  # of the warnings
MOST_LABELS, LONGEST_LABEL = 12, 200  # each takes a number format, of which Excel has room for few
INDENTED = {"align": "left", "indent": 1}  # as the headings are
BUTTON = "Import again, in the Import menu of the ribbon's xlfish tab"
GUIDE = (
    f"To correct anything, edit the yellow cells and press {BUTTON} (or: xlfish run BOOK.xlsx import_again). "
    "It reads the files anew and makes a new workbook. This one stays as it is."
)
TABLE_GUIDE = (
    "What you leave alone is guessed anew; clear a row's Why to confirm it. Take a table for nothing to pass it over. "
    "Add one by typing its place.\nUnder Columns, say what your headings are: tow = haul; notes = nothing. "
    "Under Rows, pick some: species = cod; quarter = 1, 2."
)


def notes_page(page: Page, messages: Sequence[Row], names: Sequence[Name]) -> None:
    """For a workbook that has no files to read again."""
    page.title(SHEET, "What was assumed and left out when this workbook was made. Runs do not change this sheet.")
    page.widths(1, WIDTHS)
    page.freeze(1)
    _messages(page, 4, in_words(Account(messages=messages), names).messages)


def import_page(page: Page, account: Account, failure: str = "", names: Sequence[Name] = ()) -> None:
    lists = page.builder.page(RECORD_SHEET, hidden=True)
    lists.put(1, 1, "How the import left this workbook, and the lists of its drop-downs. Do not edit.", "help")
    page.builder.define(KEPT.name, lists.at(3, 1))
    page.widths(1, WIDTHS)
    page.title(SHEET)
    row = _banner(page, account, failure)
    row = _across(page, row, GUIDE, "text") + 1
    parts = {"Tables": _tables, "Settings": _settings, "Files": _files, "Notes": _notes}
    is_asking = failure and any(not value for _, value in account.settings)
    order = sorted(parts, key=lambda title: not (is_asking and title == "Settings"))
    for title in order:
        page.bookmarks.append((title, page.at(row, 1)))
        row = parts[title](page, row, account, lists) + 1
    page.print_area(row, WIDTH)
    page.freeze(1)
    _show_labels(page, account, names)


def _in_words(text: str, names: Sequence[Name]) -> str:
    """Our headings too, where a unit is said of one."""
    text = words.in_words(text, names).replace('"', "")
    return re.sub(r"(?<= )[a-z]+(?:_[a-z]+)+(?= in )", lambda code: code[0].replace("_", " "), text)


def _show_labels(page: Page, account: Account, names: Sequence[Name]) -> None:
    """These cells hold the names of ranges, which scripts read and the user types."""
    for table, heading in ((TABLES, "taken_for"), (TABLES, "why"), (SETTINGS, "name")):
        rows = account.tables if table is TABLES else account.settings
        codes = dict.fromkeys(row[table.headings.index(heading)] for row in rows)
        shown = [(code, _in_words(code, names)) for code in codes if '"' not in code]
        pairs = [(code, text) for code, text in shown if text != code and max(len(code), len(text)) < LONGEST_LABEL]
        page.in_words(page.builder.column(table, heading), pairs[:MOST_LABELS])


def stopped_workbook(account: Account, cause: str) -> bytes:
    """The sheet alone, for an import that could not finish."""
    builder = Builder("An import that did not finish")
    import_page(builder.page(SHEET), account, cause)
    add_links(builder.pages[SHEET], [])
    builder.pages[RECORD_SHEET].value(FORMAT_VERSION, 2, 1, [FORMAT])
    return builder.finish([], lambda book: keep(book, account, []))


def _lines(text: str, width: float) -> int:
    return sum(int(len(line) / (1.05 * width - 2)) + 1 for line in text.split("\n"))


def _set_height(page: Page, row: int, lines: int) -> None:
    page.sheet.set_row(row - 1, min(LINE_HEIGHT * lines + 1, MOST_HEIGHT))


def _across(page: Page, row: int, text: str, style: str, **look: object) -> int:
    """A paragraph of the sheet's whole width. Returns the next row, as all that follow do."""
    page.merge(page.at(row, 1, 1, WIDTH), style)
    page.put(row, 1, text, style, text_wrap=True, **look)
    _set_height(page, row, _lines(text, sum(WIDTHS) * (1 if style == "status" else 1.1)))
    return row + 1


def _banner(page: Page, account: Account, failure: str) -> int:
    if failure:
        return _across(page, 2, f"The import did not finish. {failure}", "status", **styles.CAUTION)
    warnings = [f"{place}: {text}" if place else text for level, place, text, *_ in account.messages if level != "note"]
    used = sum(row[2] not in ("", "nothing") for row in account.first_tables)
    said = f"Imported: {used} of {count(len(account.first_tables), 'table')} used. Check what each was taken for."
    if warnings:
        said += f" {count(len(warnings), 'warning')}{', all under Notes' if len(warnings) > MOST_ON_TOP else ''}:"
    look = styles.CAUTION if warnings else styles.GOOD
    row = _across(page, 2, said, "status", **look)
    for warning in warnings[:MOST_ON_TOP]:
        row = _across(page, row, warning, "text", **INDENTED, **look)
    return row


def _table(page: Page, row: int, table: Table, rows: Sequence[Row], span: int = 1) -> Area:
    """Returns its body. `span` is for a table of one column, which is then so many wide."""
    width, body = len(table.fields), [*rows, *[()] * SPARE]
    page.header(row, 1, [*table.headings, *[None] * (span - 1)], table.fields)
    for column, heading in enumerate(table.headings, 1):
        page.in_words(page.at(row, column), [(heading, words.words_for(heading))])
    for down, cells in enumerate(body, row + 1):
        cells = (*cells, *[""] * width)[:width]
        page.merge(page.at(down, 1, 1, span), "input")
        for column, (heading, cell) in enumerate(zip(table.headings, cells, strict=True), 1):
            style = "internal" if heading == "why" else "input"
            page.put(down, column, cell, style, num_format="@", text_wrap=True, valign="top", **INDENTED)
        widths = WIDTHS if span == 1 else [sum(WIDTHS[:span])]
        _set_height(page, down, max(map(_lines, cells, widths)))
    page.builder.define(table.name, page.at(row, 1, len(body) + 1, width))
    return page.at(row + 1, 1, len(body), width)


def _offer(page: Page, cells: Area, options: Sequence[str], lists: Page, number: int) -> None:
    """A drop-down that also takes what is typed, such as two names."""
    column = WIDTH + 3 + number
    for row, option in enumerate(options, 3):
        lists.put(row, column, option)
    if options:
        source = f"={lists.at(3, column, len(options)).absolute}"
        page.sheet.data_validation(cells.a1(), {"validate": "list", "source": source, "show_error": False})


def _tables(page: Page, row: int, account: Account, lists: Page) -> int:
    page.put(row, 1, "Tables", "section")
    body = _table(page, _across(page, row + 1, TABLE_GUIDE, "help"), TABLES, account.tables)
    offered = {"taken_for": [*(row[0] for row in account.targets), "nothing"], "unit": [unit.name for unit in KNOWN]}
    for number, (heading, options) in enumerate(offered.items()):
        _offer(page, page.builder.column(TABLES, heading), options, lists, number)
    page.highlight(body._replace(width=2), f'AND($A{body.row}<>"",$C{body.row}="")', {"font_color": styles.GREY})
    return body.rows.stop


def _settings(page: Page, row: int, account: Account, lists: Page) -> int:
    page.put(row, 1, "Settings", "section")
    about = "Any input can be set here, by the name of its range. Those that you change on other sheets are kept too."
    page.put(row, 2, about, "help")
    body = _table(page, row + 1, SETTINGS, account.settings)
    questions = {name: about for name, about, *_ in account.questions}
    for down, (name, _) in enumerate(account.settings):
        if name in questions:
            cell = body.part(down, 1)
            _offer(page, cell, [row[1] for row in account.options if row[0] == name], lists, 2 + down)
            page.highlight(cell, f'{cell.a1()}=""', styles.CAUTION)
            page.put(cell.row, 3, questions[name], "help", indent=1)
    return body.rows.stop


def _files(page: Page, row: int, account: Account, lists: Page) -> int:
    page.put(row, 1, "Files", "section")
    page.put(
        row, 2, "Correct a path, or add one. A file that has moved is also looked for beside this workbook.", "help"
    )
    return _table(page, row + 1, FILES, account.files, span=5).rows.stop


def _notes(page: Page, row: int, account: Account, lists: Page) -> int:
    page.put(row, 1, "Notes", "section")
    page.put(row, 2, "What was assumed, converted and left out. Runs do not change this sheet.", "help")
    return _messages(page, row + 1, account.messages)


def _messages(page: Page, row: int, messages: Sequence[Row]) -> int:
    page.header(row, 1, ["Place", "Message", *[None] * (WIDTH - 3), "Level"], TABLES.fields)
    for down, (level, place, text, *_) in enumerate(messages, row + 1):
        look = {} if level == "note" else styles.CAUTION
        page.merge(page.at(down, 2, 1, WIDTH - 2))
        for column, cell in ((1, place), (2, text), (WIDTH, level)):
            page.put(down, column, cell, "text", **INDENTED, **look)
        _set_height(page, down, max(_lines(place, WIDTHS[0]), _lines(text, 1.1 * sum(WIDTHS[1:-1]))))
    return row + 1 + len(messages)
