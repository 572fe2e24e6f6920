"""The terms of either part of the delta model, as far as its hauls can support them.

static:  year + s(longitude, latitude) + s(depth) + s(hour) + ship + log duration
maximal: year + gear + te(longitude, latitude; year) + s(depth) + s(hour) + ship + log duration
"""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Floats, gam
from xlfish.methods.survey.ageing.keys import POSITION
from xlfish.methods.survey.data.settings import Settings
from xlfish.methods.survey.data.tables import Hauls
from xlfish.methods.survey.indexing.grid import grid_from_hauls
from xlfish.report import XlfishError, listing

SPACE_SIZES = {"presence": 64, "positive": 144}
TENSOR_SPACE_SIZE, YEAR_KNOTS, DEPTH_SIZE, SMALLEST_SPACE_SIZE = 30, 5, 6, 5
HOUR_KNOTS = np.arange(0.0, 25.0, 4.0)
MOST_SPACE_KNOTS = 1000
FEWEST_FOR_SMOOTHS = 20  # informative hauls
HAULS_A_COEFFICIENT = 3


@dataclass(frozen=True)
class Model:
    """What the ages have in common."""

    hauls: Hauls
    settings: Settings
    gear: str  # the reference
    knots: gam.Knots

    @classmethod
    def of(cls, hauls: Hauls, settings: Settings) -> "Model":
        gears, uses = np.unique(hauls.gear, return_counts=True)
        gear = settings.reference_gear or str(gears[uses.argmax()])
        if settings.uses("gear") and gear not in gears:
            raise XlfishError(f"No kept haul used the reference gear {gear}. Choose from {listing(gears.tolist())}.")
        # The knots come from the hauls whatever the grid, so that the grid cannot change the fit.
        points = grid_from_hauls(hauls)
        columns = hauls.columns if len(points) < SPACE_SIZES["positive"] else points.columns
        knots = gam.Knots(np.column_stack([columns[name] for name in POSITION]), MOST_SPACE_KNOTS)
        return cls(hauls, settings, gear, knots)

    def offset(self, duration: Floats) -> Floats:
        """Zero at the reference duration."""
        power = 1 if self.settings.uses("duration") else 0
        return power * np.log(duration / self.settings.reference_duration)

    def has(self, column: str) -> bool:
        return self.settings.uses(column) and not np.isnan(self.hauls.columns[column]).all()

    def terms(self, part: str, data: gam.Data, informative: int) -> tuple[dict[str, gam.Term], list[str]]:
        """The terms for these hauls, and a phrase for each that had to be dropped or cut down."""
        uses, cuts = self.settings.uses, []
        years, gears, ships = (np.unique(data[name]) for name in ("year", "gear", "ship"))
        terms = {"year": gam.factor("year", years) if uses("year") else gam.intercept()}
        if uses("gear") and (len(gears) > 1 or gears[0] != self.gear):
            terms["gear"] = gam.factor("gear", gears[gears != self.gear])
        elif uses("gear"):
            cuts.append("There is one gear, so no gear effect")
        if informative < FEWEST_FOR_SMOOTHS:
            whose = "presence" if part == "presence" else "the size of the catch"
            cut = f"Too few hauls tell of space, depth, hour or ship, so those terms are dropped for {whose}"
            return terms, [*cuts, cut]

        if uses("space") and (space := self._space(part, data, informative, cuts)):
            terms["space"] = space
        for name in ("depth", "hour"):
            distinct = gam.count_distinct(data, [name]) if self.has(name) else 0
            if name == "depth" and distinct > 3:
                terms[name] = gam.thin_plate(data, [name], min(DEPTH_SIZE, distinct - 1))
            elif name == "hour" and distinct > 3:
                terms[name] = gam.cyclic(name, HOUR_KNOTS)
            elif uses(name):
                cuts.append(f"There are under four {name}s, so no {name} effect")
        if uses("ship") and len(ships) > 1:
            terms["ship"] = gam.random_effect("ship", ships)
        elif uses("ship"):
            cuts.append("There is one ship, so no ship effect")
        return terms, cuts

    def _space(self, part: str, data: gam.Data, informative: int, cuts: list[str]) -> gam.Term | None:
        room = informative // HAULS_A_COEFFICIENT
        largest = min(room, gam.count_distinct(data, POSITION) - 1, len(self.knots.points))
        if largest < SMALLEST_SPACE_SIZE:
            cuts.append("There are too few positions, so no spatial effect")
            return None
        times = min(YEAR_KNOTS, len(np.unique(data["year"]))) if self.settings.model == "maximal" else 1
        if self.settings.model == "maximal" and (times == 1 or room // times < SMALLEST_SPACE_SIZE):
            cuts.append(f"There {'is one year' if times == 1 else 'are few hauls'}, so space does not change with time")
            times = 1
        wanted = TENSOR_SPACE_SIZE if times > 1 else SPACE_SIZES[part]
        size = min(wanted, largest, room // times)
        if size < wanted:
            cuts.append("There are few hauls or positions, so the spatial effect has fewer coefficients")
        space = gam.thin_plate(data, POSITION, size, self.knots)
        knots = np.linspace(data["year"].min(), data["year"].max(), times)
        return gam.tensor(space, gam.cubic("year", knots)) if times > 1 else space
