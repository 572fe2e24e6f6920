"""The ages for mean F are a convention of each stock, which its data do not tell. Ours are flagged as a guess.

The flag stands while the ages are those that were guessed, and are not confirmed.
"""

import numpy as np

from xlfish.kit.building.draft import Draft
from xlfish.kit.running.reader import Reader
from xlfish.methods import Floats
from xlfish.report import Report
from xlfish.sheets.stock.layout import StockNames

BULK = (0.25, 0.95)  # of the fish caught, from the youngest up


def guess_if_blank(draft: Draft, names: StockNames, ages: range, catch: Floats) -> None:
    """Ages that come marked as not confirmed, as an export has them, stay a guess."""
    if draft[names.fbar_ages] == [None, None]:
        share = np.cumsum(np.nansum(catch, axis=0)) / max(np.nansum(catch), 1e-300)
        draft[names.fbar_guess] = draft[names.fbar_ages] = [ages[int(np.argmax(share >= level))] for level in BULK]
        draft[names.fbar_confirmed] = ["no"]
    elif all(map(draft.has, names.fbar_flag)) and [draft[one] for one in names.fbar_flag] == [["no"], [None, None]]:
        draft[names.fbar_guess] = draft[names.fbar_ages]


def guessed_ages(reader: Reader, names: StockNames) -> tuple[int, int] | None:
    """None unless the flag stands. An older workbook has no flag."""
    if not all(map(reader.source.has, names.fbar_flag)) or reader.is_yes(names.fbar_confirmed):
        return None
    ages = reader.span(names.fbar_ages)
    return ages if ages == Reader(reader.source, Report()).span(names.fbar_guess) else None


def warn_if_guessed(reader: Reader, names: StockNames, report: Report) -> None:
    if ages := guessed_ages(reader, names):
        report.warn(
            f"The ages for mean F, {ages[0]} to {ages[1]}, are a guess from the bulk of the catch, and every F in the "
            f"summary and the advice rests on them. Enter the stock's own in {names.fbar_ages.name}, or set "
            f"{names.fbar_confirmed.name} to yes.",
            reader.place(names.fbar_ages),
        )
