"""Landings that have a column for each quarter."""

import numpy as np

from xlfish.kit.importing.lists.kinds import SEASON
from xlfish.kit.importing.lists.marks import read_marked
from xlfish.kit.importing.lists.parts import Part
from xlfish.methods import Floats


def find(part: Part) -> None:
    """The first such column stands for them all until they are read."""
    named = part.candidates.get("landed_kg", {})
    free = sorted({*part.unknown, *named})
    found = {at: min(some) for at in free if len(some := SEASON.in_title(part.offer.own_heading(at))) == 1}
    if "season" in part.positions or len(named) == 1 or named.keys() - found.keys():
        return
    if len(found) == len(set(found.values())) > 1:
        part.spread = found
        part.positions["landed_kg"], part.candidates["landed_kg"] = min(found), {min(found): 0}
        part.picked_by |= found.keys()


def stack(part: Part, is_by_season: bool) -> None:
    """Reads them, and adds them up if the samples have no seasons."""
    weights: list[Floats] = []
    for at in reversed(part.spread):
        part.positions["landed_kg"] = at
        read_marked(part)
        weights.insert(0, part.values["landed_kg"])
    rows, blank = len(part), np.isnan(weights)
    text = "A quarter is blank in {}, and counts as no landings."
    part.tell(text, "landed_kg", np.asarray(blank.any(axis=0)), is_warning=True)
    if is_by_season:
        part.keep(np.tile(np.arange(rows), len(weights)))
        part.values["landed_kg"] = np.concatenate(weights)
        part.values["season"] = np.repeat(list(part.spread.values()), rows)
        part.keep(~blank.ravel())
    else:
        part.values["landed_kg"] = np.nansum(weights, axis=0)
    done = "Each was read as a season." if is_by_season else "They were added up, as the samples have no seasons."
    part.tell(f"It has a column for each quarter. {done}", "landed_kg")
