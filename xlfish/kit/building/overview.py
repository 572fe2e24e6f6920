"""The first sheet of every workbook: the answer, on one screen and one page."""

from xlfish.book import measure, styles
from xlfish.book.builder import Page
from xlfish.book.layout import Value
from xlfish.cells import Area
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.frame import Part, current_part
from xlfish.kit.record import Record, Result

COLUMNS, BODY_ROWS = 16, 18
FIRST_ROW = 5
VERDICT_LETTERS = 270  # that its three small lines hold
WHOLE = "The whole assessment"
IN_A_WHOLE = '"the advice is on Overview. For all the sheets of this method, press Show workings."'


def overview(
    page: Page, record: Record, name: Value, unnamed: str, sentence: str, next_step: str, result: Result | None = None
) -> Area:
    """Place the name, the result in a sentence, the verdict and the next step. Returns the room that is left.

    `sentence` and `next_step` are formulas. They show only while `result`, by default the main one, is up to date.
    """
    result, builder = result or record.main, page.builder
    page.pixel_widths(1, [measure.SCREEN_WIDTH // COLUMNS] * COLUMNS)
    page.height(1, 32)
    page.merge(page.at(1, 1, 1, COLUMNS - 1), "title")
    title = f'IF(TRIM({name.name})="","{unnamed}",{name.name})'
    if (part := current_part()) and not part.has_the_answer:
        part, next_step = None, IN_A_WHOLE
    if part:
        own_name = f"{part.feeds[record].record.prefix}_name"
        title = f'IF(TRIM({own_name})="",{title},{own_name})'
    page.formula(1, 1, title, "title")

    is_done = f'LEFT({result.status.name},4)="Done"'
    page.merge(page.at(2, 1, 1, COLUMNS), "section")
    page.height(2, 44)
    told = f'IF({is_done},IFERROR({sentence},""),"There is no result that is up to date.")'
    builder.define(record.headline.name, page.formula(2, 1, told, "section", text_wrap=True, valign="vcenter"))

    status_line(page, page.at(3, 1, 1, COLUMNS // 2), result)
    verdict = page.merge(page.at(3, 1 + COLUMNS // 2, 1, COLUMNS // 2), "status", bold=False)
    page.height(3, 46)
    judged = f'IF({is_done},{_verdict(record)},"")'
    judged = _of_the_whole(part, record, judged) if part else judged
    page.formula(verdict.row, verdict.column, judged, "status", bold=False, font_size=9)
    for start in ("Failed", WHOLE) if part else ("Failed",):
        page.highlight(verdict, f'LEFT({page.ref(verdict, "both")},{len(start)})="{start}"', styles.CAUTION)
    page.highlight(verdict, f'{page.ref(verdict, "both")}<>""', styles.GOOD)

    page.merge(page.at(4, 1, 1, COLUMNS), "plain")
    page.formula(4, 1, f'IF({is_done},"Next: "&{next_step},"Next: do what the line above says.")', "plain")
    page.print_area(FIRST_ROW + BODY_ROWS - 1, COLUMNS)
    page.sheet.fit_to_pages(1, 1)
    return page.at(FIRST_ROW, 1, BODY_ROWS, COLUMNS)


def _of_the_whole(part: Part, record: Record, own: str) -> str:
    """The whole's status unless that is done; then the first part that failed a check, or else this part's verdict."""
    whole = part.feeds[record].record
    status, table = whole.status.name, whole.verdict.name
    name, found = (f'INDEX({table},MATCH("FAILED",INDEX({table},0,2),0),{column})' for column in (1, 3))
    most = VERDICT_LETTERS - 50  # leaving room for the words around it
    brief = f'LEFT({found},{most})&IF(LEN({found})>{most},"…","")'
    is_own = f'IFERROR({name}="{part.prefix}",TRUE)'
    failed = f'IF({is_own},{own},"Failed check in "&{name}&", "&{brief}&" See Checks.")'
    return f'IF(LEFT({status},4)="Done",{failed},IF({status}={record.status.name},"","{WHOLE}: "&{status}))'


def _verdict(record: Record) -> str:
    """The first check that failed, and what it found."""
    table = record.verdict.name
    results = f"INDEX({table},0,2)"
    name, finding = (f'INDEX({table},MATCH("FAILED",{results},0),{column})' for column in (1, 3))
    failed = f'"Failed check, "&{name}&": "&{finding}'
    told = f'LEFT({failed},{VERDICT_LETTERS})&IF(LEN({failed})>{VERDICT_LETTERS},"…","")'
    return f'IFERROR({told},"All "&COUNTIF({results},"passed")&" checks passed.")'
