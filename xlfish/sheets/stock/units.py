"""The units in which a stock's charts and tables are shown."""

from xlfish.book.charts import Axis, amount_axis
from xlfish.book.units import THOUSANDS, TONNES, Unit
from xlfish.kit.building.draft import Draft
from xlfish.sheets.stock.layout import StockNames

RECRUITS_A_FISH_CAUGHT = 2  # roughly


class Units:
    """They are judged from the catches, when the workbook is built."""

    def __init__(self, draft: Draft, names: StockNames) -> None:
        caught, weights, landings = (
            _by_year(draft, one.name) for one in (names.catch, names.catch_weight, names.landings)
        )
        tonnes = [sum(n * w for n, w in zip(*rows, strict=False)) for rows in zip(caught, weights, strict=False)]
        self._tonnes = max([*tonnes, *map(sum, landings)], default=0)
        self._recruits = RECRUITS_A_FISH_CAUGHT * max(map(sum, caught), default=0)

    def of(self, quantity: str) -> Unit:
        """Of recruits, or of anything in tonnes."""
        return THOUSANDS.unit(self._recruits) if quantity == "recruits" else TONNES.unit(self._tonnes)

    def axis(self, quantity: str) -> Axis:
        if quantity == "fbar":
            return Axis("Mean F", "0.0#", 0)
        return amount_axis(self.of(quantity), is_size_known=self._recruits > 0)


def _by_year(draft: Draft, table: str) -> list[list[float]]:
    return [[cell if isinstance(cell, float | int) else 0 for cell in row[1:]] for row in draft.rows[table][1:]]
