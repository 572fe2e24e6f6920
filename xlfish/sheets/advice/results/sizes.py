"""Warnings of a number that seems to have been typed in the wrong unit."""

from collections.abc import Mapping

import numpy as np

from xlfish.book.layout import Name, Value
from xlfish.methods.advice.fishery import HIGHEST_F
from xlfish.methods.advice.outlook import Outlook
from xlfish.sheets.advice.results.doubts import Doubts

BEYOND_SSB = 10  # times outside the estimates
UNDER_HIGHEST_SSB = 200  # times, for a stock that has collapsed and whose lowest SSB tells little
BEYOND_CATCH, CATCH_YEARS = 30, 5
MOST_LIKELY = {"harvest rate": 1, "f": HIGHEST_F, "multiplier": 10}  # of the options that are not in tonnes


def review_ssb(doubts: Doubts, outlook: Outlook, setting: Value) -> None:
    typed, lowest, highest = doubts.reader.number(setting), float(outlook.ssb.min()), float(outlook.ssb.max())
    if typed and not max(lowest / BEYOND_SSB, highest / UNDER_HIGHEST_SSB) <= typed <= BEYOND_SSB * highest:
        known = f"SSB has been {lowest:,.0f} to {highest:,.0f} t"
        _warn(doubts, setting.name, typed, known, typed < highest, setting)


def review_catch(doubts: Doubts, outlook: Outlook, setting: Value) -> None:
    _review_catch(doubts, outlook, setting.name, doubts.reader.number(setting), setting)


def review_options(doubts: Doubts, outlook: Outlook, options: Mapping[int, tuple[str, float]], table: Name) -> None:
    for number, (kind, value) in options.items():
        if kind == "tac":
            _review_catch(doubts, outlook, f"The TAC of option {number}", value, table)
        elif value > MOST_LIKELY[kind]:
            text = f"The {kind} of option {number} is {value:,g}. If that is a percentage, enter {value / 100:g}."
            doubts.warn(text, table)


def _review_catch(doubts: Doubts, outlook: Outlook, what: str, typed: float | None, about: Name) -> None:
    stock = outlook.assessment.stock
    caught = np.fmax(np.nansum(stock.catch * stock.catch_weight[: len(stock.catch)], axis=1), stock.landings)
    if typed and len(recent := caught[caught > 0][-CATCH_YEARS:]):
        usual = float(recent.mean())
        if not usual / BEYOND_CATCH <= typed <= usual * BEYOND_CATCH:
            _warn(doubts, what, typed, f"recent catches average {usual:,.0f} t", typed < usual, about)


def _warn(doubts: Doubts, what: str, typed: float, known: str, is_small: bool, about: Name) -> None:
    unit = "thousands of tonnes" if is_small else "kg"
    doubts.warn(f"{what} is {typed:,.10g} t, but {known}. If it is in {unit}, enter it in tonnes.", about)
