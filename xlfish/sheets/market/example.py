"""The example: a small simulated fishery."""

import numpy as np

from xlfish.formats.columns import Arrays
from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.lists.joining import Listed
from xlfish.methods.market import Cells, Market
from xlfish.methods.market.planning.plans import ALL
from xlfish.methods.market.simulate import cod_like
from xlfish.sheets.market import layout
from xlfish.sheets.market.inputs.data import Data, no_age_error

SEED = 1
REPLICATES = 2  # so that Design takes seconds
PLANS = (("half the boats", 17, 30), ("as in 1997", 35, 30), ("twice the boats, half the fish", 70, 15))
SIZE = {"boats": 60, "fish": 30, "years": 2, "seasons": 2, "gears": 2, "areas": 4}


def example(draft: Draft) -> Data:
    fishery, truth = cod_like(SEED, **SIZE)
    year = int(fishery.landings.cells.year.max())
    millions = truth.number["recommended"][truth.domains.row(year)] / 1e6
    draft[layout.NAME], draft[layout.AGES], draft[layout.REPLICATES] = (
        ["A simulated cod fishery"],
        [3, 11],
        [REPLICATES],
    )
    draft[layout.SOURCE] = [
        f"SIMULATED: an invented cod-like fishery (seed {SEED}), not the paper's Norwegian cod. Its last area is never "
        f"sampled. The true catch of {year}, from age 3 and under to 11 and over, is "
        f"{', '.join(f'{number:.2f}' for number in millions)} million fish."
    ]
    names, boats, fish = map(np.array, zip(*PLANS, strict=True))
    cells = {factor: np.full(len(PLANS), year if factor == "year" else ALL) for factor in layout.FACTORS}
    plans = Listed.made(layout.PLANS, {"plan": names, **cells, "boats": boats, "fish": fish})
    return Data({**data_of(fishery).lists, layout.PLANS: plans}, no_age_error())


def data_of(fishery: Market) -> Data:
    samples, landings, pairs = fishery.samples, fishery.landings, np.array(fishery.neighbours)
    values = {
        layout.SAMPLES: {
            "boat": samples.boat,
            **_columns(samples.cells),
            "age": samples.age,
            "weight_kg": samples.weight,
            "length_cm": samples.lengths,
            "count": np.where(samples.counts == 1, np.nan, samples.counts),
        },
        layout.LANDINGS: {**_columns(landings.cells), "landed_kg": landings.weight},
        layout.NEIGHBOURS: {"area": pairs[:, 0], "neighbour": pairs[:, 1]},
    }
    return Data({table: Listed.made(table, values.get(table)) for table in layout.LISTS}, no_age_error())


def _columns(cells: Cells) -> Arrays:
    return dict(zip(layout.FACTORS, cells.columns, strict=True))
