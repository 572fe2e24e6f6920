"""Warnings of year classes that do not bear out what is made of them."""

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.advice import limits
from xlfish.methods.advice.outlook import Outlook
from xlfish.methods.advice.resampling import YearClasses
from xlfish.sheets.advice.layout.long_term import LongTermNames
from xlfish.sheets.advice.layout.points import PointNames
from xlfish.sheets.advice.results.doubts import Doubts

LATELY, FALLEN = 10, 2 / 3  # so many last year classes, and the share of a mean under which they are warned of
ENOUGH_CLASSES, ENOUGH_RANGE = 15, 2  # the second is the highest SSB over the lowest


def review_forecast(doubts: Doubts, names: LongTermNames, outlook: Outlook) -> None:
    setting = names.assumed.recruit_years
    if (share := _lately(outlook, outlook.usual_recruits)) < FALLEN:
        doubts.warn(
            f"The last {LATELY} year classes average only {share:.0%} of the forecast's mean. If that goes on, the "
            f"advice is too hopeful. Choose the years in {setting.name}, and for the reference points in "
            f"{names.ices.class_years.name}.",
            setting,
        )


def review_simulated(doubts: Doubts, names: PointNames, outlook: Outlook, classes: YearClasses) -> None:
    if (share := _lately(outlook, classes.recruits)) < FALLEN:
        doubts.warn(
            f"The last {LATELY} year classes average only {share:.0%} of those behind the simulated points. If that "
            f"goes on, Fmsy and Fpa may be far too high. Choose the years in {names.class_years.name}: the "
            "forecast's years do not count here.",
            names.class_years,
        )
    count, spread = len(classes.years), float(classes.ssb.max() / classes.ssb.min())
    lacks = [f"only {count} year classes"] if count < ENOUGH_CLASSES else []
    lacks += [f"SSBs that vary only {spread:.1f}-fold"] if spread < ENOUGH_RANGE else []
    if lacks:
        doubts.warn(
            f"The simulated points rest on {' and '.join(lacks)}. That says little of how recruits follow SSB, so "
            "they and the advice may be far off. Enter the stock's own points, or go by F0.1 or the F at an SPR.",
            names.typed["fmsy"],
        )


def review_type(doubts: Doubts, names: PointNames, stock_type: int, classes: YearClasses) -> None:
    if against := limits.against_type(stock_type, classes):
        text = (
            f"Type {stock_type} does not suit the data: {against}. So Blim may be far off. See the candidates for Blim."
        )
        doubts.warn(text, names.stock_type)


def _lately(outlook: Outlook, usual: Floats) -> float:
    """The geometric mean of the last year classes that were seen, over that of these."""
    return float(np.exp(np.log(outlook.year_classes.last_seen(LATELY)).mean() - np.log(usual).mean()))
