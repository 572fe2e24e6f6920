"""The size of a STAM workbook: that of its stock, and the form and the periods of its selectivity."""

from dataclasses import dataclass
from itertools import pairwise

from xlfish.book.layout import Table
from xlfish.formats.records import Key
from xlfish.kit.running.reader import Reader
from xlfish.methods.stam import selectivity
from xlfish.methods.stam.parameters import Parameters
from xlfish.report import XlfishError
from xlfish.sheets.advice.layout.short_term import OPTION_KEYS
from xlfish.sheets.fitted.layout import interval_keys
from xlfish.sheets.stam import layout
from xlfish.sheets.stock.shape import StockShape, read_stock_shape

MOST_PARAMETERS = 1000


@dataclass(frozen=True)
class Shape(StockShape):
    selectivity: str
    period_starts: tuple[int, ...]  # after the first

    @classmethod
    def read(cls, reader: Reader) -> "Shape":
        """The shape that a workbook was built with."""
        stock, parts = read_stock_shape(reader, layout.STOCK)
        starts = tuple(span.start for part, span in parts.items() if part.startswith("period "))
        shape = cls(**vars(stock), selectivity="free" if "free" in parts else "logistic", period_starts=starts)
        shape.check_size()
        return shape

    @property
    def parts(self) -> dict[str, range]:
        periods = {f"period {start}": range(start, start + 1) for start in self.period_starts}
        return super().parts | {self.selectivity: self.ages} | periods

    def check_size(self, years_place: str = "", ages_place: str = "") -> None:
        super().check_size(years_place, ages_place)
        if len(self.parameters) > MOST_PARAMETERS:
            raise XlfishError(f"That makes {len(self.parameters):,} parameters; the limit is {MOST_PARAMETERS:,}.")

    @property
    def periods(self) -> list[range]:
        starts = [self.years[0], *self.period_starts, self.years.stop]
        return [range(start, stop) for start, stop in pairwise(starts)]

    @property
    def selectivity_labels(self) -> list[str]:
        return selectivity.labels(self.selectivity, [period.start for period in self.periods], self.ages)

    @property
    def parameters(self) -> Parameters:
        series = [
            *((name, age) for name, ages in self.surveys.items() for age in ages),
            *((name, None) for name in self.totals),
        ]
        return Parameters(self.years, len(self.catch_years), self.ages, series, self.selectivity_labels)

    def keys(self, table: Table) -> list[Key]:
        match table:
            case layout.ADVICE.options:
                return list(OPTION_KEYS)
            case layout.AGE_WEIGHTING:
                return [(age,) for age in self.ages]
            case layout.PARAMETER_TABLE:
                return [(label,) for label in self.parameters.labels]
            case layout.INTERVALS:
                return interval_keys(self)
        return super().keys(table)

    @property
    def replicate_headings(self) -> list[str]:
        by_year = (f"{name}_{year}" for name, year in self.keys(layout.INTERVALS))
        return [*layout.DRAWS.headings, *self.selectivity_labels, *by_year]
