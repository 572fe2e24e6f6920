"""The live flags that say, on the sheets, that the ages for mean F are a guess."""

from xlfish.book import styles
from xlfish.book.builder import Page
from xlfish.cells import Area
from xlfish.sheets.stock.layout import StockNames


def if_guessed(names: StockNames, text: str) -> str:
    ages, guess = names.fbar_ages.name, names.fbar_guess.name
    same = f"COUNT({guess})=2,MIN({ages})=MIN({guess}),MAX({ages})=MAX({guess})"
    return f'IF(AND({same},TRIM({names.fbar_confirmed.name})<>"yes"),"{text}","")'


def _flag(page: Page, area: Area, formula: str, *marked: Area) -> None:
    cell = page.formula(area.row, area.column, formula, "plain", bold=True, valign="vcenter", indent=1)
    for one in (area, *marked):
        page.highlight(one, f'{page.ref(cell, "both")}<>""', styles.CAUTION)


def flag_setting(page: Page, names: StockNames) -> None:
    """Right of the ages, on Settings."""
    ages = page.builder.areas[names.fbar_ages.name]
    _flag(page, ages.part(0, ages.width), if_guessed(names, "a guess"), ages)


def flag_at(page: Page, names: StockNames, area: Area, *mean_fs: Area) -> None:
    """On a sheet that shows mean F. `mean_fs` are coloured like it."""
    ages = f'"&MIN({names.fbar_ages.name})&" to "&MAX({names.fbar_ages.name})&"'
    text = f"Mean F is over ages {ages}, which is a guess. Change or confirm them on Settings."
    _flag(page, area, if_guessed(names, text), *mean_fs)
