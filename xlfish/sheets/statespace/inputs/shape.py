"""The size of a state-space workbook, which is that of its stock."""

from dataclasses import dataclass

from xlfish.book.layout import Table
from xlfish.formats.records import Key
from xlfish.kit.running.reader import Reader
from xlfish.methods.statespace.fleets import MOST_AGES
from xlfish.methods.statespace.labels import row_keys
from xlfish.methods.statespace.settings import CATCH
from xlfish.report import XlfishError
from xlfish.sheets.advice.layout.short_term import OPTION_KEYS
from xlfish.sheets.statespace import layout
from xlfish.sheets.stock.shape import StockShape, read_stock_shape


@dataclass(frozen=True)
class Shape(StockShape):
    @classmethod
    def read(cls, reader: Reader) -> "Shape":
        """The shape that a workbook was built with."""
        shape = cls(**vars(read_stock_shape(reader, layout.STOCK)[0]))
        shape.check_size()
        return shape

    def check_size(self, years_place: str = "", ages_place: str = "") -> None:
        if len(self.ages) > MOST_AGES:
            text = (
                f"Too many ages: {self.ages[0]} to {self.ages[-1]} is {len(self.ages)}, and the limit is {MOST_AGES}."
            )
            raise XlfishError(f"{text} End {self.names.ages.name} at a younger plus group.", ages_place)
        super().check_size(years_place, ages_place)
        if CATCH in map(str.casefold, self.survey_names):
            raise XlfishError(f"A survey cannot be called {CATCH}, which is the name of the fishery. Rename it.")

    @property
    def fleets(self) -> list[str]:
        return [CATCH, *self.survey_names]

    def years_of(self, quantity: str) -> range:
        """F walks on into a year that has no catch."""
        return self.catch_years if quantity == "yield" else self.years

    def keys(self, table: Table) -> list[Key]:
        match table:
            case layout.ADVICE.options:
                return list(OPTION_KEYS)
            case layout.LABELS:
                return [*row_keys(self.survey_names, list(self.surveys))]
            case layout.SCALING | layout.MULTIPLIERS:
                return [(year,) for year in self.catch_years]
            case layout.FLEETS:
                return [(fleet,) for fleet in self.fleets]
            case layout.AT_AGE:
                kinds = (layout.CATCHABILITY, layout.POWER, layout.SD)
                return [(CATCH, layout.SD), *((name, kind) for name in self.survey_names for kind in kinds)]
            case layout.AHEAD:
                years = {fleet: self.catch_years if fleet == CATCH else self.years for fleet in self.fleets}
                return [(fleet, year) for fleet in self.fleets for year in years[fleet]]
        return super().keys(table)
