"""The sheets, and parts of sheets, that every method's workbook has."""

from collections.abc import Mapping, Sequence

from xlfish.book import measure, styles
from xlfish.book.builder import Page, page_breaks, rows_a_page
from xlfish.book.layout import Table, Value, flattened
from xlfish.book.words import in_words, label_of
from xlfish.cells import Area
from xlfish.kinds import Text
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.navigation import ROLES, Sheet
from xlfish.kit.record import RUNS, Record, Result
from xlfish.kit.running.finishing import MOST_NOTES
from xlfish.methods.verdict import EVEN_SO

COLOUR_KEY = (
    ("input", "Input", "Yours to type or paste. Blank or NA means missing, never zero."),
    ("formula", "Formula", "An ordinary Excel formula. Select it to see where its number comes from."),
    ("result", "Result", "Written by a run, and replaced by the next."),
)
GAP = 3  # empty rows under a table, in which to type a new one
NAMED_EVERY = 12  # rows of a table of data, so that its name is always in view


def status_line(page: Page, area: Area, result: Result, lines: int = 2, about: str = "") -> None:
    """Show a result's status, after any words on what it is `about`. Its formula comes with `Frame.finish`."""
    cell = page.merge(area, "status", lines)
    page.builder.status_cells.setdefault(result.status.name, {})[cell] = about
    text = f"MID({page.ref(cell, 'both')},{len(about) + 1},999)"
    clean = f'AND(LEFT({text},4)="Done",ISERROR(FIND("Checks sheet",{text})))'
    page.highlight(area, clean, styles.GOOD)
    page.highlight(area, f'LEFT({text},7)<>"Not run"', styles.CAUTION)


def guide_page(
    page: Page,
    title: str,
    about: str,
    source: Value,
    draft: Draft,
    steps: Sequence[tuple[str, str]],
    sheets: Mapping[Page, Sheet],
) -> None:
    page.widths(1, [first := max(16, *(len(one.name) + 2 for one in sheets)), 55, 98 - first])
    page.title(title)
    page.paragraph(page.at(2, 1, 1, 3), about)
    page.put(4, 1, "These data", "label", valign="top")
    page.merge(page.at(4, 2, 1, 2), lines=1 + len(str(draft[source][0])) // 130)
    page.builder.define(source.name, page.put(4, 2, draft[source][0], "text"))
    page.section(row := 6, 1, "Three steps")
    for number, (step, how) in enumerate(steps, 1):
        page.put(row := row + 1, 1, f"{number}. {step}", "label", valign="top")
        page.paragraph(page.at(row, 2, 1, 2), how)
    for role, (colour, heading) in ROLES.items():
        if listed := {one: sheet.purpose for one, sheet in sheets.items() if sheet.role == role}:
            page.put(row := row + 2, 1, heading, "section")
            for one, purpose in listed.items():
                page.link(row := row + 1, 1, one.at(1, 1), one.name, left=5, left_color=colour, indent=1)
                page.paragraph(page.at(row, 2, 1, 2), purpose)
    page.put(row := row + 2, 1, "The colours of cells", "section")
    for style, name, meaning in COLOUR_KEY:
        page.put(row := row + 1, 1, name, style)
        page.put(row, 2, meaning, indent=1)
    page.freeze(1)
    page.print_area(row, 3, portrait=True)


def settings_page(
    page: Page, draft: Draft, groups: Mapping[str, Sequence[Value]], value_width: float = 14, grid: Sequence[float] = ()
) -> int:
    """Each setting on a line: label, one or two cells, and its help. Returns the next free row.

    Its range's name is in a hidden column after those. For a sheet that goes on with tables, `grid` has the widths of
    the columns from the fourth on.
    """
    page.title("Settings", "Press Fit after a change. The status line shows when the results are out of date.")
    page.widths(1, widths := [36, value_width, 10, *(grid or (2, 104 - value_width))])
    page.widths(len(widths) + 1, [30], hidden=True)
    across = page.column_from(measure.SCREEN_WIDTH + 1) - 6 if grid else 1
    page.index_rows = (1, 3)
    page.freeze(3)
    row = 4
    for heading, values in groups.items():
        page.section(row, 1, heading)
        for value in values:
            page.put(row := row + 1, 1, value.label, valign="top")
            # As text, Excel leaves 2006,2007 and 5-10 alone.
            number_format, align = ("@", "left") if isinstance(value.kind, Text) else ("General", "right")
            page.value(value, row, 2, draft[value], align=align, valign="top", num_format=number_format)
            page.paragraph(page.at(row, 5, 1, across), in_words(value.about, flattened(groups)), style="help")
            page.put(row, len(widths) + 1, value.name, "internal")
        row += 2
    return row


def growing_table(
    page: Page, table: Table, row: int, widths: Sequence[float], column: int = 1, labels: Mapping[str, str] = {}
) -> Area:
    """A table that runs add rows to. It starts as its header alone, and has nothing under it."""
    page.growing_columns(column, table.fields, widths, row + 1)
    return page.table(table, row, column, [table.headings], labels)


def checks_page(page: Page, record: Record) -> None:
    page.title("Checks", "Read this before you use the results.")
    page.growing_columns(1, record.verdict.fields, [22, 9, 99])
    page.widths(4, [22])
    status_line(page, page.at(3, 1, 1, 4), record.main, lines=1)
    page.freeze(3)
    page.put(4, 1, "Verdict on the fit", "section")
    verdict = page.table(record.verdict, 6, 1, [record.verdict.headings])._replace(height=record.most_checks)
    flagged = styles.CAUTION | {"num_format": 'General;-General;General;"flagged"'}
    page.highlight(verdict.part(0, 1, verdict.height), f'ISNUMBER(FIND("{EVEN_SO}",$C{verdict.row}))', flagged)
    page.highlight(verdict.part(0, 1, verdict.height), f'$B{verdict.row}="passed"', styles.GOOD)
    page.highlight(verdict.part(0, 1, verdict.height), f'$B{verdict.row}="FAILED"', styles.CAUTION)
    page.put(row := verdict.rows.stop, 1, "Warnings, and what was left out, filled in or converted", "section")
    first = page.table(record.notes, row + 2, 1, [record.notes.headings], {"place": ""}).row
    page.highlight(page.at(first, 1, MOST_NOTES), f'$A{first}="warning"', styles.CAUTION)
    page.put(row + 1, 4, "Where", "header", align="left", indent=1)
    page.is_guarded = False
    for row in range(first, first + MOST_NOTES):  # a run writes the place, and a link is shown in its stead
        page.put(row, 2, None, num_format=";;;")
        place = f'IF(ISERROR(FIND("!",B{row})),B{row}&"",HYPERLINK("#"&B{row},B{row}))'
        page.formula(row, 4, place, valign="top", indent=1, shrink=True)
    page.highlight(page.at(first, 4, MOST_NOTES), f'ISNUMBER(FIND("!",$B{first}))', styles.STYLES["link"])


def runs_page(page: Page) -> None:
    page.title("Runs", "A line for each run, the latest last. The same inputs and seed give the same result.")
    growing_table(page, RUNS, 4, [19, 14, 12, 9, 97])
    page.freeze(4)


def data_tables(page: Page, draft: Draft, tables: Sequence[Table], name_width: float = 12) -> None:
    """Tables by year down one sheet, with each age in the same column throughout. It opens on the latest years."""
    page.title("Data")
    ages = next(draft.rows[table.name][0][len(table.keys) :] for table in tables if table.by_age)
    name_width = max(name_width, *(len(label_of(table)) - 3 for table in tables))
    page.widths(1, [name_width, 7, *[9.5] * max(len(ages), 12)])
    page.index_rows = (1, 2)
    page.put(3, 1, "Paste values only. Blank or NA means missing. For a new year, press Add a year.", "help")
    page.header(4, 1, [None, "Age", *ages])
    row, starts = 5, []
    for table in tables:
        starts.append(row)
        page.section(row, 1, label_of(table))
        page.put(row + 1, 1, table.about, "help")
        header = row + 2 + (not table.by_age)
        body = page.table(table, header, 3 - len(table.keys), draft.rows[table.name])
        for at in body.rows[::-NAMED_EVERY] if body.column > 1 else ():
            page.put(at, 1, label_of(table), "unit")
        row = body.row + body.height + GAP
    page.freeze(4, 2, showing=page.builder.areas[tables[0].name].rows[-1])
    last_column = max(2 + len(ages), 12)
    page.print_area(
        row - GAP, last_column, page_breaks(starts, row, rows_a_page(name_width + 9.5 * last_column)), portrait=True
    )
