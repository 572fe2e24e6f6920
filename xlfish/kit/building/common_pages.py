"""The sheets, and parts of sheets, that every method's workbook has."""

from collections.abc import Mapping, Sequence

from xlfish.book import charts, styles
from xlfish.book.builder import LINE_HEIGHT, Page, page_breaks, rows_a_page
from xlfish.book.layout import Table, Value
from xlfish.cells import Area, quoted
from xlfish.kinds import Text
from xlfish.kit.building.draft import Draft
from xlfish.kit.record import RUNS, Record, Result
from xlfish.kit.running.finishing import MOST_NOTES

COLOUR_KEY = (
    ("input", "Input", "Yours to type or paste. Blank or NA means missing, never zero."),
    ("formula", "Formula", "An ordinary Excel formula. Select it to see where its number comes from."),
    ("result", "Result", "Written by a run, and replaced by the next."),
)
GAP = 3  # empty rows under a table, in which to type a new one
TALL_NOTES = 10  # rows with room for two lines. Warnings come first, and are the longest


def status_line(page: Page, area: Area, result: Result, lines: int = 2, about: str = "") -> None:
    """Show a result's status, after any words on what it is `about`. Its formula comes with `Frame.finish`."""
    cell = page.merge(area, "status", lines)
    page.builder.status_cells.setdefault(result.status.name, {})[cell] = about
    text = f"MID({page.ref(cell, 'both')},{len(about) + 1},999)"
    clean = f'AND(LEFT({text},4)="Done",ISERROR(FIND("Checks sheet",{text})))'
    page.highlight(area, clean, styles.GOOD)
    page.highlight(area, f'LEFT({text},7)<>"Not run"', styles.CAUTION)


def start_page(
    page: Page,
    record: Record,
    title: str,
    about: str,
    source: Value,
    draft: Draft,
    steps: Sequence[tuple[str, str]],
    sheets: Mapping[str, str],
) -> None:
    page.widths(1, [max(16, *(len(name) + 1 for name in sheets)), 100])
    page.title(title)
    page.paragraph(page.at(2, 1, 1, 2), about, 120)
    status_line(page, page.at(4, 1, 1, 2), record.main)
    page.put(6, 1, "These data", "label", valign="top")
    page.merge(page.at(6, 2), lines=1 + len(str(draft[source][0])) // 100)
    page.builder.define(source.name, page.put(6, 2, draft[source][0], "text"))
    page.put(row := 8, 1, "Three steps", "section")
    for number, (step, how) in enumerate(steps, 1):
        page.put(row := row + 1, 1, f"{number}. {step}", "label", valign="top")
        page.paragraph(page.at(row, 2), how, 105)
    page.put(row := row + 2, 1, "Colour key", "section")
    for style, name, meaning in COLOUR_KEY:
        page.put(row := row + 1, 1, name, style)
        page.put(row, 2, meaning, indent=1)
    page.put(row := row + 2, 1, "Sheets", "section")
    for name, purpose in sheets.items():
        row += 1
        page.sheet.write_url(row - 1, 0, f"internal:{quoted(name)}!A1", page.builder.format("link"), name)
        page.put(row, 2, purpose)
    page.print_area(row, 2)
    page.sheet.fit_to_pages(1, 1)


def settings_page(page: Page, draft: Draft, groups: Mapping[str, Sequence[Value]], value_width: float = 14) -> int:
    """Each setting on a line: label, one or two cells, its name and its help. Returns the next free row."""
    page.title("Settings", "Press Fit after a change. The status line shows when the results are out of date.")
    page.widths(1, [32, value_width, 10, 10, 26, 105])
    page.sheet.fit_to_pages(1, 1)
    row = 4
    for heading, values in groups.items():
        page.put(row, 1, heading, "section")
        for value in values:
            page.put(row := row + 1, 1, value.label)
            # As text, Excel leaves 2006,2007 and 5-10 alone.
            page.value(
                value,
                row,
                2,
                draft[value],
                align="right",
                num_format="@" if isinstance(value.kind, Text) else "General",
            )
            page.put(row, 5, value.name, "internal")
            page.put(row, 6, value.about, "help")
        row += 2
    return row


def growing_table(page: Page, table: Table, row: int, widths: Sequence[float], column: int = 1) -> Area:
    """A table that runs add rows to. It starts as its header alone, and has nothing under it."""
    page.growing_columns(column, table.fields, widths)
    return page.table(table, row, column, [table.headings])


def checks_page(page: Page, record: Record) -> None:
    page.title("Checks", "Read this before you use the results.")
    status_line(page, page.at(3, 1, 1, 3), record.main)
    page.put(5, 1, "Verdict on the fit", "section")
    growing_table(page, record.verdict, 6, [16, 26, 115])
    height = record.most_checks + 1
    page.highlight(page.at(7, 2, height), '$B7="passed"', styles.GOOD)
    page.highlight(page.at(7, 2, height), '$B7="FAILED"', styles.CAUTION)
    for up in range(sum(one.is_check for one in record.results)):  # these come last, and have most to say
        page.sheet.set_row(5 + record.most_checks - up, 4 * LINE_HEIGHT + 2)
    row = 7 + height
    page.put(row, 1, "Warnings, and what was left out, filled in or converted", "section")
    row = page.table(record.notes, row + 1, 1, [record.notes.headings]).row
    page.highlight(page.at(row, 1, MOST_NOTES), f'$A{row}="warning"', styles.CAUTION)
    for down in range(TALL_NOTES):
        page.sheet.set_row(row - 1 + down, 2 * LINE_HEIGHT + 2)


def runs_page(page: Page) -> None:
    page.title("Runs", "A line for each run, the latest last. The same inputs and seed give the same result.")
    growing_table(page, RUNS, 4, [21, 14, 12, 11, 105])
    page.freeze(4)


def data_tables(page: Page, draft: Draft, tables: Sequence[Table], ages: int, name_width: float = 12) -> None:
    """Tables by year down one sheet, with each age in the same column throughout."""
    page.title(
        "Data",
        "Paste values only. Blank or NA means missing. To add a year, type it under its table and press Rebuild.",
    )
    page.widths(1, [name_width, 7, *[9.5] * ages])
    row, starts = 4, []
    for table in tables:
        starts.append(row)
        page.put(row, 1, table.about.removesuffix("."), "section")
        page.put(row + 1, 1, table.name, "internal")
        if table.by_age:
            page.put(row + 1, 3, "age", "unit")
        body = page.table(table, row + 2, 3 - len(table.keys), draft.rows[table.name])
        row = body.row + body.height + GAP
    page.freeze(0, 2)
    last_column = max(2 + ages, 12)
    page.print_area(
        row - GAP, last_column, page_breaks(starts, row, rows_a_page(name_width + 9.5 * last_column)), portrait=True
    )


def chart_columns(page: Page, first: int, number: int = 2) -> list[int]:
    """Make columns from `first` on as wide as a chart, with a gutter between. Returns them."""
    columns = list(range(first, first + 2 * number, 2))
    for column in columns:
        page.sheet.set_column_pixels(column - 1, column - 1, charts.WIDTH + 4)
        page.sheet.set_column_pixels(column, column, 8)
    return columns
