"""The grid without the points at which the hauls do not support the model."""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.methods.survey.data.tables import Hauls, Texts
from xlfish.methods.survey.indexing.checks import beyond_catches
from xlfish.methods.survey.indexing.grid import Grid
from xlfish.methods.survey.indexing.indices import Index, on_grid
from xlfish.methods.verdict import Check
from xlfish.report import XlfishError

DEPTH_TAIL = 0.005  # the share of the hauls, at each end of their depths, that is too little to go by
NEIGHBOURS = 3
MOST_LEFT_OUT = 0.25  # a share of the area
KM_A_DEGREE = 111.2
PAIRS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Support:
    index: Index  # summed over the supported points, which are the same for every year and age
    untrimmed: Index
    reasons: Texts  # for each point of the untrimmed grid: why it was left out, or blank
    check: Check

    @property
    def change(self) -> Floats:
        """Of the whole area's index, years by ages, as a share of the untrimmed."""
        before = self.untrimmed.index[0]
        return np.asarray(self.index.index[0] / np.where(before > 0, before, np.nan) - 1)


def within_support(index: Index) -> Support:
    """The models stay as they were fitted, to all the hauls. A point has the first reason that applies to it."""
    model, grid, faults = index.model, index.grid, dict[str, Flags]()
    if model.has("depth"):
        low = np.quantile(model.hauls.depth, DEPTH_TAIL, method="lower")
        high = np.quantile(model.hauls.depth, 1 - DEPTH_TAIL, method="higher")
        faults[f"Shallower than the hauls ({low:g} m)"] = grid.depth < low
        faults[f"Deeper than the hauls ({high:g} m)"] = grid.depth > high
    if model.settings.uses("space") and (reach := _reach(model.hauls)):
        fewest = min(NEIGHBOURS, len(index.years))
        text = f"{f'Under {fewest} hauls' if fewest > 1 else 'No haul'} within {reach:.3g} km"
        faults[text] = _to_nearest(grid, model.hauls, fewest) > reach
    wild = beyond_catches(model, index.numbers, index.abundance)
    faults["More is expected than any haul caught"] = np.asarray(wild.any(axis=(0, 1)))
    reasons = np.select(list(faults.values()), list(faults), "")
    if not (kept := reasons == "").any():
        raise XlfishError("The hauls support the model at no point of the grid. Check its positions and depths.")

    share = 1 - np.average(kept, weights=grid.weights[0])
    finding = f"Left out {np.count_nonzero(~kept):,} of {len(grid):,} grid points, with {share:.1%} of the area."
    if share > MOST_LEFT_OUT:
        finding += " The index is then of much less than the grid. Check the grid, or try another model or family."
    check = Check("Support", bool(share <= MOST_LEFT_OUT), finding)
    return Support(on_grid(index, grid.take(kept)), index, reasons, check)


def _reach(hauls: Hauls) -> float:
    """The survey's own spacing: how far a haul usually is from the third nearest of its year. 0 if unknown."""
    years = (hauls.take(hauls.year == year) for year in np.unique(hauls.year))
    distances = [_to_nearest(own, own, NEIGHBOURS + 1) for own in years if len(own) > NEIGHBOURS]
    return float(np.median(np.concatenate(distances))) if distances else 0.0


def _to_nearest(points: Grid | Hauls, hauls: Hauls, rank: int) -> Floats:
    """Kilometres from each point to the nearest haul but `rank` − 1."""
    found, step = [], max(1, PAIRS_AT_ONCE // len(hauls))
    for first in range(0, len(points), step):
        longitude, latitude = (values[first : first + step, None] for values in (points.longitude, points.latitude))
        squares = ((hauls.longitude - longitude) * np.cos(np.radians(latitude))) ** 2 + (hauls.latitude - latitude) ** 2
        found.append(np.partition(squares, rank - 1, axis=1)[:, rank - 1])
    return np.asarray(KM_A_DEGREE * np.sqrt(np.concatenate(found)))
