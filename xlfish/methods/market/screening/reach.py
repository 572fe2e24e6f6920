"""Whether the aged fish reach the sizes of the unaged, whose ages would otherwise be extrapolated."""

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.methods.market.model.sizes import Sizes
from xlfish.methods.market.model.structure import Model
from xlfish.methods.verdict import Check

REACH = 0.5  # SDs of size at age
MOST_BEYOND, MOST_BEYOND_IN_A_YEAR = 0.02, 0.1  # of the fish


def sizes_aged(model: Model, sizes: Sizes) -> Check:
    singles, classes = sizes.singles, sizes.classes
    year = model.cells.year[singles.boat_cell[np.concatenate([singles.boat, classes.boat])]]
    size, count = np.concatenate([singles.size, classes.size]), np.append(np.ones(len(singles.age)), classes.count)
    aged = np.append(singles.age >= 0, np.zeros(len(classes.count), dtype=bool))
    pools = [("", year == year, MOST_BEYOND)]
    pools += [(f" in {one}", year == one, MOST_BEYOND_IN_A_YEAR) for one in np.unique(year[aged])]
    for when, rows, most in pools:
        beyond = rows & ~aged & _far(size, size[rows & aged], REACH * sizes.spread)
        if (share := count[beyond].sum() / count[rows].sum()) > most:
            scale, unit = (sizes.relation.usual_length, "cm") if sizes.relation else (1, "kg")
            least, largest = scale * np.exp([size[beyond].min(), size[beyond].max()])
            return Check(
                "Sizes aged",
                False,
                f"{share:.0%} of the fish{when} have sizes at which no fish was aged{when}, between {least:.3g} and "
                f"{largest:.3g} {unit}. Their ages are extrapolated, and may be ages that the model does not have. "
                "Age some fish of those sizes, and check that both kinds of fish are in one unit.",
            )
    return Check("Sizes aged", True, "Fish were aged at the sizes of nearly all the unaged fish.")


def _far(size: Floats, aged: Floats, reach: float) -> Flags:
    known = np.sort(aged[~np.isnan(aged)])
    return np.asarray(np.searchsorted(known, size - reach) == np.searchsorted(known, size + reach))
