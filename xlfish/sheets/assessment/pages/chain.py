"""The Chain sheet: the state of each method, and the links."""

from xlfish.book import styles
from xlfish.book.builder import Page
from xlfish.book.layout import Value
from xlfish.cells import quoted
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.draft import Draft
from xlfish.kit.record import finding_of
from xlfish.sheets.assessment import layout
from xlfish.sheets.assessment.inputs.links import links_of
from xlfish.sheets.assessment.layout import Chain

NO_WEIGHTING = (
    "There is no link for sigma or rho: this model estimates its own variances, so the market's and the survey's CVs "
    "are not used."
)


def chain_page(page: Page, chain: Chain, draft: Draft) -> None:
    page.title("Chain", layout.LINKS.about)
    page.widths(1, [26, 12, 10, 32, 24, 42])
    status_line(page, page.at(3, 1, 1, 6), chain.all)
    _model(page, 5, chain, draft)
    page.put(row := 7, 1, "The methods, in the order in which they run", "section")
    link = page.builder.format("link", valign="vcenter")
    for method, record in chain.parts.items():
        title, row = chain.titles[method], row + 1
        page.sheet.write_url(row - 1, 0, f"internal:{quoted(f'{title} Checks')}!A1", link, title)
        status_line(page, page.at(row, 2, 1, 5), record.main)
    _advice(page, row := row + 1, chain)
    page.put(row := row + 2, 1, "The links", "section")
    body = page.table(layout.LINKS, row + 1, 1, draft.rows[layout.LINKS.name])
    for column, heading in enumerate(("from", "to", "units"), 4):
        page.put(row + 1, column, heading, "header", align="left", indent=1)
    for row, one in zip(body.rows, links_of(chain), strict=True):
        for column, table, text in (
            (4, one.source, f"{one.source.name}: {one.column}"),
            (5, one.target, one.target.name),
        ):
            place = page.builder.areas[table.name].part(0, 0)
            page.sheet.write_url(row - 1, column - 1, f"internal:{place}", page.builder.format("link", indent=1), text)
        page.put(row, 6, one.units, "help", indent=1)
    if not chain.weighting:
        page.put(row := row + 1, 1, NO_WEIGHTING, "help")
    _setting(page, row + 2, layout.SURVEY_NAME, draft)
    page.print_area(row + 2, 6)


def _advice(page: Page, row: int, chain: Chain) -> None:
    """Only while it is up to date."""
    status, cell = chain.advice.status.name, page.merge(page.at(row, 2, 1, 5), "status", 3)
    page.put(row, 1, "The advice", "label", valign="vcenter")
    shown = f'IF(LEFT({status},4)="Done",{finding_of(chain.advice).name}&"",{status})'
    page.formula(cell.row, cell.column, f'IFERROR({shown},"")', "status")


def _setting(page: Page, row: int, setting: Value, draft: Draft) -> None:
    page.put(row, 1, setting.label)
    page.value(setting, row, 2, draft[setting])
    page.put(row, 3, setting.about, "help", indent=1)


def _model(page: Page, row: int, chain: Chain, draft: Draft) -> None:
    """The setting, and under it a flag for a change that awaits Rebuild."""
    _setting(page, row, layout.MODEL, draft)
    waiting = f"The stock model has been changed, but this workbook is built for {chain.model}. Press Rebuild."
    cell = page.formula(row + 1, 1, f'IF(TRIM({layout.MODEL.name})="{chain.model}","","{waiting}")', "label")
    page.highlight(cell._replace(width=6), f'{page.ref(cell, "both")}<>""', styles.CAUTION)
