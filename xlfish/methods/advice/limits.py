"""Blim and Bpa, by the six types of stock in ICES' guidelines."""

from typing import NamedTuple

import numpy as np

from xlfish.methods.advice.recruitment import fit_recruitment
from xlfish.methods.advice.resampling import YearClasses

LEAST_ERROR = 0.2  # of ln SSB; an assessment's own standard error is usually too small
LARGE_CLASS = 0.9  # the quantile from which a year class counts as large
CLEARLY = 1.5  # the factor by which a break must lie from an end of the SSBs, to speak against a type
HUGE_CLASS, WIDE_RANGE = 3, 3  # times the median class, and the highest SSB over the lowest
FEWEST_UNDER = 3  # year classes under a break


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


def against_type(stock_type: int, classes: YearClasses) -> str:
    """What in the year classes plainly contradicts this type, if anything."""
    ssb, recruits, lowest, highest = classes.ssb, classes.recruits, classes.ssb.min(), classes.ssb.max()
    stick = fit_recruitment("hockey-stick", ssb[:, None], recruits[:, None])
    corner = stick.b[0]
    is_impaired = corner > CLEARLY * lowest and (ssb < 0.999 * corner).sum() >= FEWEST_UNDER
    findings = (
        ((1,), recruits.max() < HUGE_CLASS * np.median(recruits), f"no year class is {HUGE_CLASS} times the median"),
        ((2, 3), corner < 1.001 * lowest, "the hockey stick is flat over all the SSBs"),
        ((2, 4, 5, 6), stick.is_straight(highest)[0], "the hockey stick rises over all the SSBs"),
        ((3,), corner < highest / CLEARLY, f"recruits stop rising at an SSB of {corner:,.0f} t"),
        ((4, 5, 6), is_impaired, f"there are fewer recruits under an SSB of {corner:,.0f} t"),
        ((4,), np.cov(np.log(ssb), np.log(recruits))[0, 1] >= 0, "recruits do not fall as SSB rises"),
        ((6,), highest > WIDE_RANGE * lowest, f"SSB has varied {highest / lowest:.1f}-fold"),
    )
    return next((text for types, is_so, text in findings if is_so and stock_type in types), "")


def blim_of(stock_type: int, classes: YearClasses, lowest_ssb: float, ssb_error: float) -> float:
    if stock_type == 5:
        return lowest_ssb
    if stock_type in WITHOUT_BLIM:
        return lowest_ssb / margin(ssb_error)
    corner = fit_recruitment("hockey-stick", classes.ssb[:, None], classes.recruits[:, None]).b[0]
    large = classes.recruits >= np.quantile(classes.recruits, LARGE_CLASS)
    return float({1: classes.ssb[large].min(), 2: corner, 3: classes.ssb.max()}[stock_type])
