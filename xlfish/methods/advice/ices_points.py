"""ICES' reference points for F, from EqSim's simulations with and without the advice rule."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.advice import limits, resampling
from xlfish.methods.advice.eqsim import KEPT_STEPS, STEPS, Simulation
from xlfish.methods.advice.f_search import GRID_POINTS, Search
from xlfish.methods.advice.fishery import HIGHEST_F
from xlfish.methods.advice.resampling import Curves, YearClasses
from xlfish.methods.advice.variability import F_CV, F_PHI, RecentYears, draw_chance
from xlfish.methods.advice.yield_curve import OverF
from xlfish.methods.draws import Draws
from xlfish.report import Progress, XlfishError, no_progress

POINTS = ("blim", "bpa", "btrigger", "flim", "fp05", "fmsy_free", "fmsy", "fmsy_lower", "fmsy_upper")
CURVE_CHOICES = ("three curves", "break at blim")
FEWEST_SIMULATIONS, MOST_SIMULATIONS = 100, 5000
ACCEPTED_RISK, EVEN_RISK = 0.05, 0.5
CHARTED_WITH_RULE = slice(None, None, 5)  # of the grid
RUNS = GRID_POINTS + 22  # about; for the progress shown
TYPED = "Typed on Settings."


class Point(NamedTuple):
    value: float  # NaN if there is none
    basis: str  # or why there is none


@dataclass(frozen=True)
class Settings:
    curves: str = CURVE_CHOICES[0]
    f_cv: float = F_CV
    f_phi: float = F_PHI
    simulations: int = 1000
    seed: int = 1
    has_memory: bool = True  # the recruits' deviations are autocorrelated


class Lately(NamedTuple):
    """What decides whether Btrigger may rise above Bpa."""

    highest_f: float  # of the last five years
    low_ssb: float  # the 5th percentile of the last SSB


@dataclass(frozen=True)
class IcesPoints:
    points: dict[str, Point]  # in the order of POINTS
    curves: Curves
    unseen_share: float  # of the curves, whose bend lies above the SSBs that were seen
    without_rule: OverF
    with_rule: OverF


def ices_points(
    recent: RecentYears,
    classes: YearClasses,
    given: Mapping[str, float],
    settings: Settings | None = None,
    lately: Lately | None = None,
    progress: Progress = no_progress,
) -> IcesPoints:
    """`given` has blim, and any other points that are known. Btrigger is Bpa, unless `lately` lets it rise."""
    settings, done = settings or Settings(), 0
    _check(recent, given, settings)

    def count(runs: int) -> None:
        nonlocal done
        progress("Reference points", done := min(done + runs, RUNS - 1), RUNS)

    count(0)
    found = {name: Point(float(value), TYPED) for name, value in given.items()}
    blim, draws = given["blim"], Draws(settings.seed)
    found.setdefault("bpa", Point(found["blim"].value * limits.margin(0), "Blim times exp(1.645 x 0.2)."))
    resampled = resampling.resample(classes, settings.simulations, draws)
    chance, broken = draw_chance(recent, STEPS, settings.simulations, draws), resampling.broken_at(blim, *resampled)
    curves = resampling.best_of_three(*resampled) if settings.curves == CURVE_CHOICES[0] else broken
    simulation = partial(Simulation.of, recent, classes, chance=chance, has_memory=settings.has_memory)
    search = Search(simulation(curves, f_cv=settings.f_cv, f_phi=settings.f_phi), blim, count)
    free = search.over(grid := search.grid())
    is_straight = curves is not broken and _is_straight(curves, classes, resampled[0])  # a break at Blim is a choice
    found["fmsy_free"] = _free_fmsy(free, is_straight)
    if "btrigger" not in found:
        found["btrigger"] = _btrigger(search, found["bpa"].value, found.get("fmsy", found["fmsy_free"]).value, lately)

    ruled = replace(search, trigger=found["btrigger"].value).around(ACCEPTED_RISK, grid, grid[CHARTED_WITH_RULE])
    found.setdefault("fp05", _crossing(ruled, ACCEPTED_RISK, "with the advice rule and error in F. It is Fpa"))
    if "flim" not in found:
        over = Search(simulation(broken, f_cv=0, f_phi=0), blim, count).around(EVEN_RISK, grid, grid[-1:])
        found["flim"] = _crossing(over, EVEN_RISK, "with the break at Blim, and no rule or error")
    is_hopeless = "fp05" not in given and not (ruled.risk < ACCEPTED_RISK).any()
    found |= _msy_points(found, free, is_straight, is_hopeless)
    progress("Reference points", RUNS, RUNS)
    unseen = float(np.mean(curves.b >= 0.999 * classes.ssb.max()))
    return IcesPoints({name: found[name] for name in POINTS}, curves, unseen, free, ruled)


def _check(recent: RecentYears, given: Mapping[str, float], settings: Settings) -> None:
    if not given.get("blim", 0) > 0 or not set(given) <= set(POINTS):
        raise XlfishError(f"Give a blim above 0, and no points but {', '.join(POINTS)}.")
    if not FEWEST_SIMULATIONS <= settings.simulations <= MOST_SIMULATIONS:
        raise XlfishError(f"The simulations must number from {FEWEST_SIMULATIONS} to {MOST_SIMULATIONS:,}.")
    if settings.curves not in CURVE_CHOICES or not (settings.f_cv >= 0 and abs(settings.f_phi) < 1):
        raise XlfishError(f"Choose {' or '.join(CURVE_CHOICES)}, an f_cv of 0 or more, and an f_phi between -1 and 1.")
    if recent.recruitment_age > (oldest := STEPS - 2 * KEPT_STEPS):
        raise XlfishError(f"The simulation is too short for fish that recruit at over {oldest}.")


def _is_straight(curves: Curves, classes: YearClasses, resampled_ssb: Floats) -> bool:
    """Whether the best fit to all the year classes is a straight line over them, or that of most resamples is."""
    best = resampling.best_of_three(classes.ssb[:, None], classes.recruits[:, None])
    return bool(best.is_straight(classes.ssb.max())[0] or curves.is_straight(resampled_ssb.max(axis=0)).mean() > 0.5)


def _free_fmsy(free: OverF, is_straight: bool) -> Point:
    if is_straight:
        return Point(np.nan, "None: the recruitment curves are straight lines over the data.")
    if np.isnan(fmsy := free.msy()[0]):
        return Point(np.nan, f"None: the yield has no top up to an F of {free.f[-1]:g}.")
    return Point(fmsy, "The highest median yield, with error in F and no rule.")


def _crossing(over: OverF, level: float, how: str) -> Point:
    if not np.isnan(f := over.crossing(level)):
        return Point(f, f"{level:.0%} risk of SSB under Blim, {how}.")
    if over.risk[-1] < level:
        return Point(f, f"None: the risk stays under {level:.0%} up to an F of {HIGHEST_F:g}.")
    return Point(f, f"None: the risk is over {level:.0%} even with no fishing.")


def _btrigger(search: Search, bpa: float, fmsy: float, lately: Lately | None) -> Point:
    if lately is None:
        return Point(bpa, "Bpa.")
    if not lately.highest_f <= fmsy:
        return Point(bpa, "Bpa, as F has not been at or under Fmsy for five years.")
    exact = replace(search.simulation, error=np.ones_like(search.simulation.error))
    at_fmsy = float(replace(search, simulation=exact).over(np.array([fmsy])).ssb_p05[0])
    if min(at_fmsy, lately.low_ssb) <= bpa:
        return Point(bpa, "Bpa, as the 5th percentile of SSB, now or at Fmsy, is no higher.")
    which = "SSB at Fmsy" if at_fmsy <= lately.low_ssb else "the last SSB, which is under that at Fmsy"
    return Point(min(at_fmsy, lately.low_ssb), f"The 5th percentile of {which} (unconfirmed).")


def _msy_points(found: Mapping[str, Point], free: OverF, is_straight: bool, is_hopeless: bool) -> dict[str, Point]:
    """Fp05 caps Fmsy and the top of its range. An end that a typed Fmsy has left behind is no end."""
    cap, (top, lower, upper) = found["fp05"].value, free.msy()
    ends = {"fmsy_lower": "lowest", "fmsy_upper": "highest"}
    if is_straight or is_hopeless or (np.isnan(top) and np.isnan(cap)):
        none = found["fp05" if is_hopeless else "fmsy_free"]
        return {name: found.get(name, none) for name in ("fmsy", *ends)}
    points = {"fmsy": Point(top, "The highest median yield. Fp05 does not cap it.")}
    for (name, end), f in zip(ends.items(), (lower, upper), strict=True):
        points[name] = Point(f, f"The {end} F with 95% of the highest yield.")
    if np.isnan(upper):
        points["fmsy_upper"] = Point(upper, f"None: the yield is still near its top at an F of {free.f[-1]:g}.")
    if cap < np.nan_to_num(upper, nan=np.inf if np.isnan(top) else free.f[-1]):
        points["fmsy_upper"] = Point(cap, "Capped at Fp05.")
    if cap < np.nan_to_num(top, nan=np.inf):
        points["fmsy"] = Point(cap, "Capped at Fp05.")
        points["fmsy_lower"] = Point(free.lower_end(cap), "The lowest F with 95% of the yield at the capped Fmsy.")
    points |= {name: found[name] for name in points if name in found}
    for name, side in zip(ends, (1, -1), strict=True):
        if name not in found and side * (points[name].value - points["fmsy"].value) > 0:
            text = f"None: the simulation's {points[name].value:.3f} is on the wrong side of the typed Fmsy."
            points[name] = Point(np.nan, text)
    return points
