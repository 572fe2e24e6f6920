"""The size of a stock's workbook: the years, ages and surveys that its formulas are built for."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from xlfish.book.layout import Table
from xlfish.formats.records import Key
from xlfish.kit.running.fixed_tables import read_shape
from xlfish.kit.running.reader import Reader
from xlfish.methods.population import stock
from xlfish.report import XlfishError
from xlfish.sheets.stock.layout import StockNames


@dataclass(frozen=True)
class StockShape:
    names: StockNames
    catch_years: range
    years: range
    ages: range
    surveys: Mapping[str, range]  # the ages of each survey of numbers
    totals: tuple[str, ...]  # the surveys of biomass
    observed: Mapping[str, range] = field(default_factory=dict, kw_only=True, compare=False)
    """The ages that had data when it was built, if not just those with room. By survey, and "" for the catch."""

    @property
    def parts(self) -> dict[str, range]:
        """As the workbook records them."""
        parts = {"catch years": self.catch_years, "years": self.years, "ages": self.ages}
        parts |= {f"survey {name}": ages for name, ages in self.surveys.items()}
        parts |= {f"total {name}": self.ages for name in self.totals}
        return parts | {observed_part(name): ages for name, ages in self.observed.items()}

    def known_ages(self, survey: str = "") -> range:
        """Of a survey, or of the catch. Data at other ages came later, so nobody has chosen to leave them out."""
        return self.observed.get(survey, self.surveys.get(survey, self.ages))

    def check_size(self, years_place: str = "", ages_place: str = "") -> None:
        for what, span, fewest, most, place in (
            ("years of catch", self.catch_years, stock.FEWEST_YEARS, stock.MOST_YEARS, years_place),
            ("ages", self.ages, stock.FEWEST_AGES, stock.MOST_AGES, ages_place),
        ):
            if not fewest <= len(span) <= most:
                raise XlfishError(
                    f"Too {'few' if len(span) < fewest else 'many'} {what}: {span.start} to {span.stop - 1} is "
                    f"{len(span):,}, and {self.names.model} takes from {fewest} to {most}.",
                    place,
                )
        if len(self.survey_names) > stock.MOST_SURVEYS:
            raise XlfishError(f"There are {len(self.survey_names)} surveys; the limit is {stock.MOST_SURVEYS}.")

    @property
    def survey_names(self) -> list[str]:
        return [*self.surveys, *self.totals]

    def years_of(self, quantity: str) -> range:
        return self.catch_years if quantity in ("fbar", "yield") else self.years

    def keys(self, table: Table) -> list[Key]:
        """The rows that a table has in a workbook of this shape."""
        names = self.names
        if table in (names.catch, names.landings, names.catch_plus_age, *names.landed):
            return [(year,) for year in self.catch_years]
        if table in (names.survey, names.biomass_index):
            surveys = self.surveys if table == names.survey else self.totals
            return [(name, year) for name in surveys for year in self.years]
        if table == names.surveys:
            return [(name,) for name in self.survey_names]
        if table == names.survey_plus_age:
            return [(name,) for name in self.surveys]
        return [(year,) for year in self.years]


def observed_part(survey: str) -> str:
    return f"observed {survey}".strip()


def read_stock_shape(reader: Reader, names: StockNames) -> tuple[StockShape, dict[str, range]]:
    """The shape that a workbook was built with, and all the parts that it records, the model's own among them."""
    parts = read_shape(reader, names.shape, ("catch years", "years", "ages"))
    surveys = {part.removeprefix("survey "): ages for part, ages in parts.items() if part.startswith("survey ")}
    totals = tuple(part.removeprefix("total ") for part in parts if part.startswith("total "))
    observed = {part.partition(" ")[2]: ages for part, ages in parts.items() if part.startswith("observed")}
    sizes = parts["catch years"], parts["years"], parts["ages"]
    return StockShape(names, *sizes, surveys, totals, observed=observed), parts
