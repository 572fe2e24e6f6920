"""Write what the map's formulas look up: the abundance in each cell, and the cell that each pixel shows."""

import numpy as np

from xlfish.book.layout import Value
from xlfish.cells import Cell
from xlfish.kit.running.workspace import Workspace
from xlfish.methods import survey
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.results.plots import write_plot

PIXELS_A_LABEL = 4


def write_map(
    workspace: Workspace, index: survey.Index, cell: tuple[float, float], support: survey.Support | None
) -> None:
    """A cell shows the mean of its grid points. Cells are joined, or drawn larger, to suit the map's size."""
    index = support.untrimmed if support else index
    grid, room = index.grid, np.array([layout.MAP_WIDTH, layout.MAP_HEIGHT])
    corners = np.floor(np.column_stack([grid.longitude, grid.latitude]) / cell).astype(np.int64)
    origin, spans = corners.min(axis=0), np.ptp(corners, axis=0) + 1
    joined = int(np.ceil(spans / room).max())
    corners = (corners - origin) // joined
    across, up = (corners.max(axis=0) + 1).tolist()
    zoom = int((room // (across, up)).min())

    cells, its_cell = np.unique(corners, axis=0, return_inverse=True)
    sums, area = np.zeros((len(cells), *index.abundance.shape[:2])), grid.weights[0]
    np.add.at(sums, its_cell, np.moveaxis(index.abundance * area, -1, 0))
    means = sums / np.bincount(its_cell, area)[:, None, None]  # cells by years by ages
    if support:
        means[its_cell[support.reasons != ""]] = layout.LEFT_OUT_CELL
    by_age = {age: {"age": means[:, :, column].T.ravel()} for column, age in enumerate(index.ages.tolist())}
    write_plot(workspace, layout.MAP_CELLS, by_age, index.ages)

    numbers = np.full((up, across), np.nan)
    numbers[up - 1 - cells[:, 1], cells[:, 0]] = np.arange(1, len(cells) + 1)
    pixels = np.full(room[::-1], np.nan)
    pixels[: up * zoom, : across * zoom] = numbers.repeat(zoom, axis=0).repeat(zoom, axis=1)
    workspace.change(layout.MAP_PIXELS, {at: float(number) for at, number in np.ndenumerate(pixels)})

    def label(name: Value, axis: int, size: int, signs: str) -> None:
        """Each label is of its pixel's western or southern edge."""
        labels: list[Cell] = [None] * room[axis]
        for at in range(0, size, -(-PIXELS_A_LABEL // zoom)):
            degrees = (origin[axis] + at * joined) * cell[axis]
            labels[(size - at) * zoom - 1 if axis else at * zoom] = f"{abs(degrees):g}°{signs[int(degrees < 0)]}"
        workspace.change(name, {(at, 0) if axis else (0, at): text for at, text in enumerate(labels)})

    label(layout.MAP_LONGITUDES, 0, across, "EW")
    label(layout.MAP_LATITUDES, 1, up, "NS")
