"""From the simulation to the table of ICES' points and its charts."""

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Cell, Rows
from xlfish.kit.running.finishing import Finding
from xlfish.methods import Floats
from xlfish.methods.advice.ices_points import IcesPoints, Point
from xlfish.methods.advice.recruitment import MODELS, fit_recruitment
from xlfish.methods.advice.resampling import RICKER_REACH, YearClasses
from xlfish.report import Progress
from xlfish.sheets.advice.layout.points import CURVE_POINTS, LABELS
from xlfish.sheets.advice.results.points import IN_TONNES, Points, shown

PAST_POINTS, FEWEST_CHARTED = 1.3, 8  # the charts stop at this times the highest F point, or after so many steps


def msy_finding(points: Points, progress: Progress) -> Finding:
    names, found, in_force = points.names, points.simulation(progress), points.all(progress)
    classes, shares = points.classes, np.bincount(found.curves.model, minlength=len(MODELS)) / len(found.curves.a)
    top = PAST_POINTS * np.nanmax([one.value for name, one in in_force.items() if name not in IN_TONNES] + [0])
    free, ruled = (np.column_stack(over) for over in (found.without_rule, found.with_rule))
    top = max(top, free[FEWEST_CHARTED, 0]) if top else np.inf
    charted = [rows[rows[:, 0] <= top] for rows in (free, ruled)]
    tables: dict[Table, Rows] = {
        names.points: _point_rows(in_force),
        names.weights: list(zip(MODELS, shares.tolist(), strict=True)),
        names.without_rule: free.tolist(),
        names.with_rule: ruled.tolist(),
        names.charted_free: charted[0].tolist(),
        names.charted_ruled: charted[1].tolist(),
        names.classes: np.column_stack([classes.ssb, classes.recruits]).tolist(),
        names.lines: _lines(found, classes).tolist(),
        names.marks: _marks(np.vstack(charted), in_force, float(classes.recruits.max())),
    }
    said = {name: shown(name, point.value) for name, point in in_force.items()}
    text = (
        "Fmsy {fmsy} (range {fmsy_lower} to {fmsy_upper}), Fp05 {fp05}, Flim {flim}. Blim {blim}, Bpa {bpa}, "
        "MSY Btrigger {btrigger}."
    ).format(**said)
    text = text.replace(" (range not found to not found)", "")
    text += " Blim is provisional." if points.is_provisional else ""
    return Finding(names.msy, text, tables, points.doubts.outcome())


def typed_finding(points: Points) -> Finding:
    names = points.names
    tables: dict[Table, Rows] = {table: [] for table in names.msy.holds if isinstance(table, Table)}
    tables[names.points] = _point_rows(points.without_simulation())
    text = "These are the points that the advice used. It simulated none, so the charts are empty: Fmsy draws them."
    return Finding(names.msy, text, tables, points.doubts.outcome())


def _point_rows(points: dict[str, Point]) -> Rows:
    return [[name, one.value, "tonnes" if name in IN_TONNES else "a year", one.basis] for name, one in points.items()]


def _lines(found: IcesPoints, classes: YearClasses) -> Floats:
    """The spread of the simulated curves, and each kind's fit to all the year classes."""
    along = np.linspace(0, 1.1 * classes.ssb.max(), CURVE_POINTS)
    spread = np.quantile(found.curves.median(along[:, None]), [0.05, 0.95, 0.5], axis=1)
    fits = [fit_recruitment(model, classes.ssb[:, None], classes.recruits[:, None], RICKER_REACH) for model in MODELS]
    return np.column_stack([along, *spread, *(fit.median(along) for fit in fits)])


def _marks(charted: Floats, points: dict[str, Point], recruits: float) -> Rows:
    """The two ends of each point's line. The other columns say how far the line reaches on each chart."""
    f, catch, ssb, *_ = charted.max(axis=0)
    reach = [recruits, catch, ssb, f, 1]
    rows: list[list[Cell]] = []
    for name in LABELS:
        for end in (0, 1):
            value = points[name].value
            rows.append([name, value, *(np.nan if np.isnan(value) else end * far for far in reach)])
    return rows
