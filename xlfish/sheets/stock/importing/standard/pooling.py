"""Fleets, or landings and discards, as one catch."""

from collections.abc import Sequence
from math import isnan, nan

from xlfish.kit.importing.by_year.series import rounded
from xlfish.report import Report, count
from xlfish.sheets.stock.importing.standard.pieces import Cells


def summed(parts: Sequence[Cells]) -> Cells:
    """A part caught none in a year or at an age that it does not have."""
    totals: Cells = {}
    for part in parts:
        for at, (value, place) in part.items():
            totals[at] = (rounded(totals[at][0] + value), totals[at][1]) if at in totals else (value, place)
    return totals


def mean_weights(numbers: Sequence[Cells], weights: Sequence[Cells], report: Report) -> Cells:
    """By the numbers of each part. Where nothing was caught there is no mean."""
    masses = []
    for caught, weighed in zip(numbers, weights, strict=True):
        pairs = {at: (number, *weighed.get(at, (nan, place))) for at, (number, place) in caught.items() if number > 0}
        if weightless := [place for _, weight, place in pairs.values() if weight == 0]:
            text = f"Fish that were caught weigh 0 in {count(len(weightless), 'cell')}, which lowers the mean."
            report.warn(text, weightless[0])
        masses.append({at: (number * weight, place) for at, (number, weight, place) in pairs.items()})
    totals = summed(numbers)
    means = {at: (mass / totals[at][0], place) for at, (mass, place) in summed(masses).items()}
    return {at: (float(f"{mean:.14g}"), place) for at, (mean, place) in means.items() if not isnan(mean)}
