"""Formulas for the reference points in force, and for the doubts that go with them."""

from xlfish.book import styles
from xlfish.book.builder import Page
from xlfish.cells import Area
from xlfish.kit.record import Result
from xlfish.sheets.advice.layout.long_term import LongTermNames
from xlfish.sheets.stock.layout import StockNames
from xlfish.sheets.stock.mean_f_flags import if_guessed

COLOURS = {
    "blim": styles.VERMILION,
    "bpa": styles.PURPLE,
    "btrigger": styles.GREEN,
    "flim": styles.VERMILION,
    "fp05": styles.PURPLE,
    "fmsy": styles.GREEN,
}
PROVISIONAL = "Blim has not been chosen, so it is provisional, as are all risks and advice. "


def is_done(result: Result) -> str:
    """False too if its sheet has been deleted."""
    return f'IFERROR(LEFT({result.status.name},4)="Done",FALSE)'


def is_provisional(names: LongTermNames) -> str:
    return f"COUNT({names.blim.name},{names.ices.stock_type.name})=0"


def point_in_force(names: LongTermNames, point: str) -> str:
    """What is typed, or else what a result that is up to date has found, or else 0."""
    ices, typed = names.ices, names.ices.typed[point].name
    sources = [(ices.msy, ices.points)]
    if point in ("blim", "bpa"):
        sources.append((names.reference, names.reference_points))
    if point == "blim":
        sources.append((ices.blim_choice, ices.blim_marks))
    found = "0"
    for result, table in reversed(sources):
        value = f'SUMIF(INDEX({table.name},0,1),"{point}",INDEX({table.name},0,2))'
        found = f"IF({is_done(result)},{value},{found})"
    return f"IF(COUNT({typed})=1,{typed},{found})"


def flag_doubts(page: Page, strip: Area, names: LongTermNames, stock: StockNames) -> None:
    """One line, which is empty once Blim and the ages for mean F have been chosen."""
    guess = if_guessed(stock, "The ages for mean F are a guess: confirm them on Settings.")
    formula = f'IF({is_provisional(names)},"{PROVISIONAL}","")&{guess}'
    cell = page.formula(strip.row, strip.column, formula, "plain", bold=True, valign="vcenter", indent=1)
    page.highlight(strip, f'{page.ref(cell, "both")}<>""', styles.CAUTION)
