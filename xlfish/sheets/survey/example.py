"""The example's contents."""

import numpy as np

from xlfish.book.layout import Table
from xlfish.formats.columns import Arrays
from xlfish.kit.building.draft import Draft
from xlfish.methods.survey.simulate import cod_like
from xlfish.sheets.survey import layout

SEED = 1
REPLICATES = 25  # few, so that the example is quick


def example(draft: Draft) -> dict[Table, Arrays]:
    """Set the example's settings, and return its tables."""
    made = cod_like(SEED)
    draft[layout.AGES], draft[layout.QUARTER] = [int(made.ages[0]), int(made.ages[-1])], [1]
    draft[layout.NAME], draft[layout.REPLICATES] = ["An invented trawl survey"], [REPLICATES]
    draft[layout.SOURCE] = [
        f"SIMULATED: an invented trawl survey of a cod-like fish (seed {SEED}), not the North Sea's. The young keep to "
        "the shallows, and more are caught by day. The other index is the true abundance, seen with a 20% error."
    ]
    other: Arrays = {
        "year": np.repeat(made.years, len(made.ages)),
        "age": np.tile(made.ages, len(made.years)),
        "index": made.other_index.ravel(),
    }
    return {layout.ALL_HAULS: made.hauls, layout.LENGTHS: made.lengths, layout.FISH: made.fish, layout.OTHER: other}
