"""ICES' reference points, its advice rule and its rounding."""

import numpy as np

from xlfish.cells import Grid
from xlfish.kinds import AGE, AMOUNT, POSITIVE, PROPORTION, YES_NO, Choice, Kind, Number
from xlfish.methods.advice import ices_points, limits
from xlfish.methods.advice.recruitment import require_enough
from xlfish.methods.advice.resampling import YearClasses
from xlfish.methods.advice.rounding import ices_round
from xlfish.methods.advice.variability import F_CV, F_PHI, RecentYears
from xlfish.report import XlfishError
from xlfish_udfs.arguments import array, named_values, number, together, vector
from xlfish_udfs.registry import Result, Table, function

CLASSES = {
    "ssb": "The SSB that spawned each year class, a cell a year, in order of time.",
    "recruits": "The recruits of each year class. A class with a blank in either is left out.",
}
SETTINGS: dict[str, Kind] = {
    "plus_group": YES_NO,
    "curves": Choice(ices_points.CURVE_CHOICES),
    "f_cv": AMOUNT,
    "f_phi": Number(-1, 1),
    "autocorrelation": YES_NO,
    "simulations": Number(ices_points.FEWEST_SIMULATIONS, ices_points.MOST_SIMULATIONS, whole=True),
    "seed": Number(0, 2**31 - 2, whole=True),
}


def _classes(ssb: Grid, recruits: Grid) -> YearClasses:
    spawners, young = vector(ssb, POSITIVE), vector(recruits, POSITIVE)
    if len(spawners) != len(young):
        raise XlfishError("ssb and recruits must be of the same length.")
    classes = YearClasses(np.arange(len(young)), spawners, young).of(~np.isnan(spawners + young))
    require_enough(len(classes.years))
    return classes


@function(**CLASSES, ssb_error=f"The standard error of the last ln SSB. It counts as at least {limits.LEAST_ERROR}.")
def xf_blim(ssb: Grid, recruits: Grid, ssb_error: Grid | None = None) -> Result:
    """The candidates for Blim and Bpa, by ICES' six types of stock. The lowest SSB may be one with no recruits yet."""
    classes, error = _classes(ssb, recruits), number(ssb_error, AMOUNT, 0)
    lowest = float(np.nanmin(vector(ssb)))
    blims = {kind: limits.blim_of(kind, classes, lowest, error) for kind in limits.STOCK_TYPES}
    rows: Table = [[kind, blim, blim * limits.margin(error), *limits.STOCK_TYPES[kind]] for kind, blim in blims.items()]
    return [["type", "blim", "bpa", "recruitment", "basis"], *rows]


@function(
    **CLASSES,
    selectivity="F at each age when mean F is 1: ages across, and a row for each recent year to draw from.",
    m="Natural mortality: a value, a row by age, or recent years down by ages across.",
    catch_weight="Mean weight in the catch, given likewise and for the same years.",
    spawning_weight="Stock weight times maturity, given likewise and for the same years.",
    recruitment_age="The youngest age.",
    points="Blim; or rows of a point and its value, such as blim, bpa and btrigger. Bpa is otherwise Blim times "
    f"{limits.margin(0):.2f}, and Btrigger is Bpa.",
    f_before_spawning="The share of the year's F before spawning: a value, or a row by age. Default: 0.",
    m_before_spawning="The share of the year's M before spawning, given likewise.",
    settings=f"Rows of a name and its value. The defaults are plus_group yes, curves {ices_points.CURVE_CHOICES[0]} "
    f"(or {ices_points.CURVE_CHOICES[1]}), f_cv {F_CV}, f_phi {F_PHI}, autocorrelation yes, simulations 1000, seed 1.",
)
def xf_ices_points(
    ssb: Grid, recruits: Grid, selectivity: Grid, m: Grid, catch_weight: Grid, spawning_weight: Grid,
    recruitment_age: Grid, points: Grid, f_before_spawning: Grid | None = None, m_before_spawning: Grid | None = None,
    settings: Grid | None = None,
) -> Result:  # fmt: skip
    """ICES' reference points by EqSim's simulation, each with its basis. A point that does not exist is empty."""
    chosen, selected = named_values(settings, SETTINGS), array(selectivity, AMOUNT, complete=True)
    if selected.shape[1] < 2:
        raise XlfishError("The ages must run across, and there must be at least two.", selectivity.source)
    tables = (array(m, POSITIVE, True), array(catch_weight, AMOUNT, True), array(spawning_weight, AMOUNT, True))
    mortality, caught, spawning, _ = (np.array(one.T) for one in together(*tables, selected[:1]))
    f_before, m_before = (
        together(vector(grid, PROPORTION, True) if grid else np.zeros(1), selected[0])[0][:, None]
        for grid in (f_before_spawning, m_before_spawning)
    )
    age, plus_group = int(number(recruitment_age, AGE)), chosen.pop("plus_group", True)
    recent = RecentYears(np.array(selected.T), mortality, caught, spawning, f_before, m_before, age, plus_group)
    if len(points.rows[0]) == 1:
        given = {"blim": number(points, POSITIVE)}
    else:
        given = named_values(points, dict.fromkeys(ices_points.POINTS, POSITIVE))
    if min(given.get("bpa", np.inf), given.get("btrigger", np.inf)) < given.get("blim", 0):
        raise XlfishError("Neither bpa nor btrigger may be under blim.", points.source)
    simulating = ices_points.Settings(has_memory=chosen.pop("autocorrelation", True), **chosen)
    found = ices_points.ices_points(recent, _classes(ssb, recruits), given, simulating).points
    rows: Table = [[name, value, "Given." if name in given else basis] for name, (value, basis) in found.items()]
    return [["point", "value", "basis"], *rows]


@function(
    ssb="The SSB at spawning in the advice year: a value or a range.",
    fmsy="Fmsy.",
    btrigger="MSY Btrigger, in the unit of the SSB.",
)
def xf_advice_rule(ssb: Grid, fmsy: Grid, btrigger: Grid) -> Result:
    """The F of ICES' advice rule: Fmsy min(1, SSB / Btrigger). Where that F would leave the next SSB under Blim, ICES
    advises less, as the workbook's scenarios do."""
    spawners, target, trigger = together(array(ssb, AMOUNT), array(fmsy, AMOUNT), array(btrigger, POSITIVE))
    return np.asarray(target * np.minimum(spawners / trigger, 1))


@function(values="F or a percentage: a value or a range. Catch, biomass and numbers are not rounded so.")
def xf_ices_round(values: Grid) -> Result:
    """As ICES prints it: two significant figures, or three if the first is 1. It gives text, to keep trailing zeros."""
    return [["" if np.isnan(value) else ices_round(value) for value in row] for row in array(values).tolist()]
