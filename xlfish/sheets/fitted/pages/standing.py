"""Where the stock stands, as formulas for the Overview. Each is empty or 0 unless its own result is up to date."""

from typing import NamedTuple

from xlfish.book.units import THOUSANDS, TONNES
from xlfish.kit.building.frame import Frame
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.advice.pages.chart_cells import ChartCells
from xlfish.sheets.advice.pages.in_force import is_done, is_provisional, point_in_force
from xlfish.sheets.fitted.layout import SummaryNames
from xlfish.sheets.stock.layout import BAND_PARTS
from xlfish.sheets.stock.shape import StockShape

POINTS = {
    "ssb": {"blim": "Blim", "bpa": "Bpa", "btrigger": "MSY Btrigger"},
    "fbar": {"fmsy": "Fmsy", "fp05": "Fpa", "flim": "Flim"},
}
SAME = "0.000001"  # relative. A provisional Blim may be the last SSB itself


class Shown(NamedTuple):
    """The cells of a unit."""

    divisor: str
    name: str


def in_figures(number: str) -> str:
    """As text, with three figures or more."""
    return f"FIXED({number},IF({number}<1,3,IF({number}<10,2,IF({number}<100,1,0))))"


def signed_percent(share: str) -> str:
    return f'IF(ROUND({share},3)>0,"+","")&FIXED(100*ROUND({share},3),1)&"%"'


class Standing:
    """Its attributes are the addresses of hidden cells, and its methods give formulas."""

    def __init__(self, frame: Frame, shape: StockShape, estimates: SummaryNames, advice: AdviceNames) -> None:
        self._builder, self._estimates, self.shape, self.advice = frame.builder, estimates, shape, advice
        self.cells, self.record = ChartCells(frame), advice.prediction.record
        single = self.cells.single
        self.is_fitted = single(is_done(self.record.main))
        self.intervals = self.record.holder_of(estimates.bands)
        self.has_intervals = single(f"AND({self.is_fitted},{is_done(self.intervals)})")
        self.is_advised = single(f"AND({self.is_fitted},{is_done(advice.scenarios.result)})")
        self.has_catch = single(f"IF({self.is_advised},ISNUMBER({self.advised('catch')}),FALSE)")
        self.is_provisional = single(is_provisional(advice.long))
        self.points = {name: single(point_in_force(advice.long, name)) for one in POINTS.values() for name in one}
        self._sides = {
            name: single(self._side(quantity, self.points[name])) for quantity in POINTS for name in POINTS[quantity]
        }
        self.units = {"fbar": Shown("1", '""')}
        catches = f"IFERROR(MAX(INDEX({shape.names.landings.name},0,2)),0)"
        for quantity, scale, least in (("ssb", TONNES, catches), ("recruits", THOUSANDS, "0")):
            size = single(f"MAX({least},IF({self.is_fitted},MAX({self.estimates(quantity)}),0))")
            divisor = single(scale.live_divisor(size))
            self.units[quantity] = Shown(divisor, single(scale.live_name(divisor)))
        self.units["yield"] = self.units["ssb"]

    def last_year(self, quantity: str) -> int:
        """An F after the last catch would rest on no catch."""
        return (self.shape.catch_years if quantity in ("fbar", "yield") else self.shape.years)[-1]

    def estimates(self, quantity: str) -> str:
        return self._builder.column(self._estimates.summary, quantity).absolute

    def estimate(self, quantity: str, year: int | None = None) -> str:
        """In the unit of the summary. Like the next, it is only for use under a test that it holds."""
        down = self.shape.years.index(year or self.last_year(quantity))
        return self._builder.column(self._estimates.summary, quantity).part(down, 0).absolute

    def band(self, quantity: str, year: int) -> tuple[str, str]:
        """The lower 95% limit, and the height from there to the upper."""
        down = self.shape.years.index(year)
        base, low = (self._builder.column(self._estimates.bands, f"{quantity}_{one}") for one in BAND_PARTS[:2])
        return base.part(down, 0).absolute, f"SUM({low.part(down, 0, 1, 3).absolute})"

    def reported_catch(self, year: int) -> str:
        """0 where no total is given."""
        table = self.shape.names.landings.name
        return f"IFERROR(SUMIF(INDEX({table},0,1),{year},INDEX({table},0,2)),0)"

    def advised(self, heading: str) -> str:
        return self._builder.column(self.advice.scenarios.table, heading, 1).absolute

    def _side(self, quantity: str, point: str) -> str:
        ratio = f"{self.estimate(quantity)}/{point}-1"
        side = f'IF(ABS({ratio})<{SAME},"at",IF({ratio}>0,"above","below"))'
        return f'IF(AND({self.is_fitted},{point}>0),{side},"")'

    def is_on(self, side: str, *points: str) -> str:
        return f"""OR({",".join(f'{self._sides[point]}="{side}"' for point in points)})"""

    def status(self, quantity: str) -> str:
        """Against every point that is known, the bad side first: below Bpa, MSY Btrigger; above Blim."""
        parts = []
        for side in ("below", "at", "above")[:: 1 if quantity == "ssb" else -1]:
            listed = (f'IF({self._sides[one]}="{side}",", {label}","")' for one, label in POINTS[quantity].items())
            names = self.cells.single("&".join(listed))
            parts.append(f'IF({names}="","","; {side}"&MID({names},2,99))')
        return self.cells.single(f"MID({'&'.join(parts)},3,99)")

    def brief_status(self, quantity: str) -> str:
        """Against the limit if that is reached, and else against the point that the advice goes by."""
        order = ("btrigger", "bpa", "blim") if quantity == "ssb" else ("fmsy", "fp05", "flim")
        safe, limit = "above" if quantity == "ssb" else "below", self._sides[order[-1]]
        said = {one: f'", "&{self._sides[one]}&" {POINTS[quantity][one]}"' for one in order}
        known = "".join(f'IF({self._sides[one]}<>"",{said[one]},' for one in order) + '"")))'
        return f'IF(AND({limit}<>"",{limit}<>"{safe}"),{said[order[-1]]},{known})'
