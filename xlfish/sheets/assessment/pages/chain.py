"""The Chain sheet: the state of each method, and the links."""

from xlfish.book import styles
from xlfish.book.builder import Page
from xlfish.book.layout import Table, Value
from xlfish.book.words import label_of
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.navigation import OVERVIEW
from xlfish.kit.record import finding_of
from xlfish.sheets.assessment import layout
from xlfish.sheets.assessment.inputs.links import links_of
from xlfish.sheets.assessment.layout import Chain

WIDTHS = (180, 130, 64, 244, 210, 260)  # pixels
NO_WEIGHTING = (
    "There is no link for the errors of the catch or the index: this model estimates its own variances, so the "
    "market's and the survey's CVs are not used."
)


def chain_page(frame: Frame, chain: Chain, draft: Draft) -> None:
    page, pages = frame["Chain"], frame.builder.pages
    page.title("Chain")
    page.pixel_widths(1, WIDTHS)
    status_line(page, page.at(2, 1, 1, len(WIDTHS)), chain.all, lines=1)
    page.freeze(2)
    page.section(row := 3, 1, "The methods, in the order in which they run", "Methods")
    for method, record in chain.parts.items():
        title, row = chain.titles[method], row + 1
        page.link(row, 1, pages.get(f"{title} {OVERVIEW}", frame[OVERVIEW]).at(1, 1), title, valign="vcenter")
        status_line(page, page.at(row, 2, 1, len(WIDTHS) - 1), record.main, lines=1)
    _advice(page, row := row + 1, chain)
    page.section(row := row + 2, 1, "Settings")
    _setting(page, row := row + 1, layout.NAME, draft)
    _setting(page, row := row + 1, layout.SURVEY_NAME, draft)
    _model(page, row := row + 1, chain, draft)
    page.section(row := row + 2, 1, label_of(layout.LINKS))
    page.put(row := row + 1, 1, layout.LINKS.about, "help")
    page.print_area(_links(frame, row + 2, chain, draft), len(WIDTHS))


def _links(frame: Frame, row: int, chain: Chain, draft: Draft) -> int:
    """Returns the last row. A table on a sheet of workings is named, and not linked to."""
    page = frame["Chain"]
    body = page.table(layout.LINKS, row, 1, draft.rows[layout.LINKS.name])
    for column, heading in enumerate(("From", "To", "Conversion"), 4):
        page.put(row - 1, column, heading, "header", align="left", indent=1)
    shown = {one.name for one, sheet in frame.sheets.items() if sheet.role != "working"}
    by_age = frame.builder.areas[chain.stock.survey.name].height > 1
    for row, link in zip(body.rows, links_of(chain, by_age), strict=True):
        for column, table in ((4, link.source), (5, link.target)):
            text, place = _called(table, chain), frame.builder.areas[table.name].part(0, 0)
            if place.sheet in shown:
                page.link(row, column, place._replace(row=max(place.row - 1, 1), height=2), text, indent=1, shrink=True)
            else:
                page.put(row, column, text, indent=1, shrink=True)
        page.put(row, 6, link.units, "help", indent=1)
    if not chain.weighting:
        page.put(row := row + 1, 1, NO_WEIGHTING, "help")
    return row


def _called(table: Table, chain: Chain) -> str:
    return f"{chain.titles[table.name.partition('_')[0]]}: {label_of(table)}"


def _advice(page: Page, row: int, chain: Chain) -> None:
    """Only while it is up to date."""
    status, cell = chain.advice.status.name, page.merge(page.at(row, 2, 1, len(WIDTHS) - 1), "status", 3)
    page.put(row, 1, "The advice", "label", valign="vcenter")
    shown = f'IF(LEFT({status},4)="Done",{finding_of(chain.advice).name}&"",{status})'
    page.formula(cell.row, cell.column, f'IFERROR({shown},"")', "status", bold=False)


def _setting(page: Page, row: int, setting: Value, draft: Draft) -> None:
    page.put(row, 1, setting.label)
    page.value(setting, row, 2, draft[setting], shrink=True)
    page.put(row, 3, setting.about, "help", indent=1)


def _model(page: Page, row: int, chain: Chain, draft: Draft) -> None:
    """The setting, and under it a flag for a change that awaits Rebuild."""
    _setting(page, row, layout.MODEL, draft)
    waiting = f"The stock model has been changed, but this workbook is built for {chain.stock.model}. Press Rebuild."
    cell = page.formula(row + 1, 1, f'IF(TRIM({layout.MODEL.name})="{chain.model}","","{waiting}")', "label")
    page.highlight(cell._replace(width=len(WIDTHS)), f'{page.ref(cell, "both")}<>""', styles.CAUTION)
