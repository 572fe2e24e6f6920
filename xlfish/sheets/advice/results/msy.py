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
from xlfish.sheets.advice.results.points import Points, shown


def msy_finding(points: Points, progress: Progress) -> Finding:
    names, found, in_force = points.names, points.simulation(progress), points.all(progress)
    classes, shares = points.classes, np.bincount(found.curves.model, minlength=len(MODELS)) / len(found.curves.a)
    tables: dict[Table, Rows] = {
        names.points: [
            [name, point.value, "tonnes" if name.startswith("b") else "a year", point.basis]
            for name, point in in_force.items()
        ],
        names.weights: list(zip(MODELS, shares.tolist(), strict=True)),
        names.without_rule: np.column_stack(found.without_rule).tolist(),
        names.with_rule: np.column_stack(found.with_rule).tolist(),
        names.classes: np.column_stack([classes.ssb, classes.recruits]).tolist(),
        names.lines: _lines(found, classes).tolist(),
        names.marks: _marks(found, in_force, float(classes.recruits.max())),
    }
    said = {name: shown(name, point.value) for name, point in in_force.items()}
    text = (
        "Fmsy {fmsy} (range {fmsy_lower} to {fmsy_upper}), Fp05 {fp05}, Flim {flim}. Blim {blim}, Bpa {bpa}, "
        "MSY Btrigger {btrigger}."
    ).format(**said)
    text = text.replace(" (range not found to not found)", "")
    return Finding(names.msy, f"{text} Blim is provisional." if points.is_provisional else text, tables)


def _lines(found: IcesPoints, classes: YearClasses) -> Floats:
    """The spread of the simulated curves, and each kind's fit to all the year classes."""
    along = np.linspace(0, 1.1 * classes.ssb.max(), CURVE_POINTS)
    spread = np.quantile(found.curves.median(along[:, None]), [0.05, 0.95, 0.5], axis=1)
    fits = [fit_recruitment(model, classes.ssb[:, None], classes.recruits[:, None], RICKER_REACH) for model in MODELS]
    return np.column_stack([along, *spread, *(fit.median(along) for fit in fits)])


def _marks(found: IcesPoints, points: dict[str, Point], recruits: float) -> Rows:
    """The two ends of each point's line. The other columns say how far the line reaches on each chart."""
    f, catch, ssb, *_ = np.hstack([found.without_rule, found.with_rule]).max(axis=1)
    reach = [recruits, catch, ssb, f, 1]
    rows: list[list[Cell]] = []
    for name in LABELS:
        for end in (0, 1):
            value = points[name].value
            rows.append([name, value, *(np.nan if np.isnan(value) else end * far for far in reach)])
    return rows
