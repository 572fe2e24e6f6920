"""The example: a simulated run of pink salmon."""

import numpy as np

from xlfish.cells import Cell, Grid
from xlfish.kit.building.draft import Draft
from xlfish.methods.forecast.simulate import pink_like
from xlfish.sheets.forecast import layout

SEED = 1


def example(draft: Draft) -> Grid:
    series, truth = pink_like(SEED)
    rows = np.column_stack([series.years, *series.columns.values()]).tolist()
    cells: list[list[Cell]] = [["Year", *series.columns], *([None if np.isnan(x) else x for x in row] for row in rows)]
    draft[layout.NAME], draft[layout.UNIT], draft[layout.BASE] = ["Simulated pink salmon"], ["million fish"], ["CPUE"]
    draft[layout.SOURCE] = [
        f"SIMULATED: an invented run of pink salmon in millions (seed {SEED}), not Southeast Alaska's. Harvest follows "
        "CPUE and a temperature that four columns measure with error. The true harvest of "
        f"{series.years[-1]} is {truth}."
    ]
    return Grid(cells, "the example", lambda row, column: "the example")
