"""Blim and Bpa, by the six types of stock in ICES' guidelines."""

from typing import NamedTuple

import numpy as np

from xlfish.methods.advice.recruitment import fit_recruitment
from xlfish.methods.advice.resampling import YearClasses

LEAST_ERROR = 0.2  # of ln SSB; an assessment's own standard error is usually too small
LARGE_CLASS = 0.9  # the quantile from which a year class counts as large


class StockType(NamedTuple):
    recruitment: str
    blim: str


STOCK_TYPES = {
    1: StockType("Now and then a huge year class", "the lowest SSB that gave a class in the top tenth"),
    2: StockType("Clearly fewer recruits at low SSB", "the break of the hockey stick"),
    3: StockType("Recruits rise over all SSBs", "the highest SSB that spawned a class"),
    4: StockType("Recruits fall as SSB rises", "from Bpa as the lowest SSB (unconfirmed)"),
    5: StockType("No sign of fewer recruits", "the lowest SSB"),
    6: StockType("No sign, and SSB has varied little", "from Bpa as the lowest SSB (unconfirmed)"),
}
WITHOUT_BLIM = (4, 6)  # ICES gives these only a Bpa


def margin(ssb_error: float) -> float:
    """Bpa over Blim, from the standard error of the last ln SSB."""
    return float(np.exp(1.645 * np.fmax(ssb_error, LEAST_ERROR)))


def blim_of(stock_type: int, classes: YearClasses, lowest_ssb: float, ssb_error: float) -> float:
    if stock_type == 5:
        return lowest_ssb
    if stock_type in WITHOUT_BLIM:
        return lowest_ssb / margin(ssb_error)
    corner = fit_recruitment("hockey-stick", classes.ssb[:, None], classes.recruits[:, None]).b[0]
    large = classes.recruits >= np.quantile(classes.recruits, LARGE_CLASS)
    return float({1: classes.ssb[large].min(), 2: corner, 3: classes.ssb.max()}[stock_type])
