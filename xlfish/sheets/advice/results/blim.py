"""The candidates for Blim, beside the year classes that they are read from."""

from itertools import zip_longest

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Cell, Rows
from xlfish.kit.running.finishing import Finding
from xlfish.methods.advice import limits
from xlfish.methods.advice.recruitment import fit_recruitment
from xlfish.report import count
from xlfish.sheets.advice.results.points import Points

CHARTED_TYPES = (1, 2, 3, 5)


def blim_finding(points: Points) -> Finding:
    names, classes, margin = points.names, points.classes, limits.margin(points.outlook.ssb_error)
    candidates, blim = {one: points.blim_of(one) for one in limits.STOCK_TYPES}, points.point("blim")
    stick = fit_recruitment("hockey-stick", classes.ssb[:, None], classes.recruits[:, None])
    corners = np.array([0, stick.b[0], classes.ssb.max()])
    marks = {"Blim": blim.value} | {f"Type {one}": candidates[one] for one in CHARTED_TYPES}
    plotted: list[list[Cell]] = [column.tolist() for column in (*classes, corners, stick.median(corners))]
    tables: dict[Table, Rows] = {
        names.candidates: [
            [one, value, value * margin, limits.STOCK_TYPES[one].blim] for one, value in candidates.items()
        ],
        names.blim_classes: list(zip_longest(*plotted)),
        names.blim_marks: [[name, at, end] for name, at in marks.items() for end in (0, classes.recruits.max())],
    }
    if stick.b[0] < 1.001 * classes.ssb.min():
        shape = "is flat over the data, as in types 4 to 6"
    elif stick.is_straight(classes.ssb.max())[0]:
        shape = "rises over all the data, as in type 3"
    else:
        under = int((classes.ssb < 0.999 * stick.b[0]).sum())  # the break is often on one
        shape = f"breaks at {stick.b[0]:,.0f} t, with {count(under, 'year class', 'year classes')} under that"
    text = (
        f"Blim is {blim.value:,.0f} t. {blim.basis} The hockey stick {shape}. The highest SSB is "
        f"{classes.ssb.max() / classes.ssb.min():.1f} times the lowest."
    )
    return Finding(names.blim_choice, text, tables)
