"""From a table that was found to one with a row for each year."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple

from xlfish.cells import Cell, Grid, as_text, column_letters, column_of
from xlfish.formats.forecastr import is_forecastr, read_forecastr, with_stock_in_each_row
from xlfish.formats.records import fits, normal_heading
from xlfish.formats.salmon_ages import BROOD
from xlfish.formats.spreading import is_age, label_at
from xlfish.formats.units import units_in
from xlfish.formats.year_tables import Yearly, columns_called, named_column, read_yearly
from xlfish.kit.importing.choices import ALL, pairs, plain
from xlfish.kit.importing.offers import HOW, Offer, rows_with
from xlfish.report import InputError, Report, XlfishError, listing
from xlfish.sheets.forecast import layout
from xlfish.sheets.forecast.inputs import long_tables
from xlfish.sheets.forecast.inputs.faults import mended
from xlfish.sheets.forecast.inputs.headings import (
    RESPONSE,
    SAMPLE,
    YEAR,
    headings_of,
    role_of,
    turned,
    year_columns,
)
from xlfish.sheets.forecast.inputs.rows import Mark, dated
from xlfish.sheets.forecast.inputs.years import with_full_years, year_of


class Read(NamedTuple):
    table: Yearly
    response: str  # as set, as chosen or as the format has it; else empty
    rivals: Sequence[str] = ()  # of a response that the format leaves open
    marks: Mapping[int, Mark] = MappingProxyType({})  # by year


class Candidate:
    """A table that may be the data."""

    def __init__(self, offer: Offer) -> None:
        self.offer, self.is_turned = offer, False
        self._corner = offer.table.sheet.source, offer.table.rows, offer.table.columns[0]
        if table := turned(offer.table):
            offer.table, self.is_turned = table, True
        offer.keeps_missing = True
        self._found = offer.table
        self.headings = headings_of(offer)
        chosen = role_of(offer, YEAR)
        self.years = year_columns(offer.table, self.headings) if chosen is None else [chosen]

    @property
    def words(self) -> list[str]:
        """All by which its columns can be called."""
        return [word for name, aliases in self.headings if name for word in (name, *aliases)]

    @property
    def height(self) -> int:
        at = self.years[0]
        return len({row[at] for row in self.offer.table.first_rows(SAMPLE) if at < len(row)} - {None})

    def is_beside(self, other: "Candidate") -> bool:
        """Two groups of ages that share their years, such as hatchery and wild, are found as two tables."""
        return self._corner == other._corner

    def factors_to(self, first: "Candidate") -> list[float] | None:
        """If this is more of the same table, with other years: what brings each column to the first part's unit."""
        own, other = self._found, first._found
        is_alike = own.sheet is other.sheet and own.title in ("", other.title) and self._stems == first._stems
        if self is first or not (is_alike and self.years and self.years == first.years):
            return None
        if len(years := self._known_years + first._known_years) > len(set(years)):
            return None
        factors = []
        for stem, *headings in zip(self._stems, own.headings, other.headings, strict=False):
            mine, theirs = map(units_in, headings)
            if len(mine) == len(theirs) == 1 and mine[0].measure == theirs[0].measure:
                factors.append(mine[0].factor_to(theirs[0]))
            elif normal_heading(headings[0]) in (stem, normal_heading(headings[1])):
                factors.append(1)
            else:
                return None
        return factors

    @property
    def _stems(self) -> list[str]:
        """The headings without their units."""
        return [normal_heading(re.sub(r"[(\[][^(\[]*[)\]]$", "", as_text(one))) for one in self._found.short_headings]

    @property
    def _known_years(self) -> list[int]:
        return [*filter(None, map(year_of, column_of(self._found.first_rows(SAMPLE), self.years[0])))]

    def has(self, name: str, exactly: bool) -> bool:
        found = columns_called(name, self.words)
        return normal_heading(name) in map(normal_heading, found) if exactly else bool(found)

    def read(self, year: str, response: str, mentioned: Collection[str], report: Report) -> Read:
        """A column that the settings or the models have `mentioned` by its lowest heading keeps that name."""
        offer = self.offer
        names = [heading.fitted_to(mentioned) for heading in self.headings]
        if not response and (chosen := role_of(offer, RESPONSE)) is not None:
            response = names[chosen]
        if offer.choice and offer.choice.units:
            report.warn("A forecast converts no unit: it is in the unit of its response.", offer.choice.origin)
        if is_forecastr(short := [[*one.aliases, one.name][0] for one in self.headings]):
            offer.take([layout.DATA.name], "It has ForecastR's headings.")
            return self._of_forecastr(short, dict(zip(names, short, strict=True)).get(response, response), report)
        at = names.index(named_column(year, [*filter(None, names)], layout.YEAR.name)) if year else self._year(names)
        if not (names[at] and offer.table.has_headings) and YEAR not in map(normal_heading, names):
            names[at] = "Year"
        why = "Its years run across." if self.is_turned else "It has a column of years."
        offer.take([layout.DATA.name], why, columns={self._own(at): YEAR})
        if not offer.table.has_headings:
            text = f"This table has no headings, so its columns are called {listing([*filter(None, names)])}."
            report.warn(f"{text} Its first row is data.", offer.place)
        offer.table, marks = dated(with_full_years(offer.table, at, report), at, report)
        if not long_tables.is_long(offer.table.grid, at):
            offer.categories = range(len(names))
        grid = long_tables.filled_in(self._named(offer.grid, names, at), at, report)
        if long_tables.is_long(grid, at):
            grid, year, at = long_tables.widened(offer, grid, at, response, report), names[at], 0
            if (
                response
                and not columns_called(response, [*map(as_text, grid.rows[0])])
                and columns_called(response, names)
            ):
                return Read(_yearly(grid, at, report), "", marks=marks)
        elif len(self.years) > 1 and not year:
            others = listing([names[other] for other in self.years if other != at])
            report.note(f"The years are those of {names[at]}. For those of {others}, set forecast_year.", offer.place)
        return Read(_yearly(grid, at, report), response, marks=marks)

    def tell_response(self, name: str) -> None:
        """So that the user sees the guess, and can move it."""
        offer = self.offer
        own = [at for at, heading in enumerate(self.headings) if name in (heading.name, *heading.aliases)]
        if own and role_of(offer, RESPONSE) is None and own[0] not in offer.renamed:
            told = offer.reading.columns
            added = pairs({self._own(own[0]): RESPONSE})
            offer.reading = offer.reading._replace(columns=f"{told}; {added}" if told else added)

    def _own(self, at: int) -> str:
        table = self.offer.table
        is_shared = table.headings.count(table.headings[at]) > 1 and at not in self.offer.renamed
        return column_letters(table.columns[at] + 1) if is_shared else self.offer.own_heading(at)

    def _year(self, names: Sequence[str]) -> int:
        """Rows for each age are spread by brood, since a sibling regression needs them so."""
        broods = [at for at in self.years if BROOD.search(names[at])]
        is_by_age = any(map(is_age, names)) and long_tables.is_long(self.offer.table.grid, self.years[0])
        return (broods if broods and is_by_age else self.years)[0]

    def _named(self, grid: Grid, names: Sequence[str], year: int) -> Grid:
        """What the user has passed over is emptied."""
        dropped = {at for at in self.offer.renamed if not names[at]}
        headings: list[Cell] = [name or None for name in names[: max(len(grid.rows[0]), year + 1)]]
        rows = [[None if at in dropped else cell for at, cell in enumerate(row)] for row in grid.rows[1:]]
        return replace(grid, rows=[headings, *rows])

    def _of_forecastr(self, names: Sequence[str], response: str, report: Report) -> Read:
        at = [*map(normal_heading, names)].index("run_year")
        grid = self._named(self.offer.table.grid, names, at)  # untidied, which would lose the rows of Total
        for row in range(1, len(grid.rows)):
            fits(grid, 0, row, report)
        grid = with_stock_in_each_row(grid)
        for column, values in self.offer.picked.items():
            grid = grid if plain(values[0]) == ALL else rows_with(grid, column, values, self.offer.place)
        grid, response, rivals = read_forecastr(grid, response, report)
        return Read(_yearly(grid, 0, report), response, rivals)


def _yearly(grid: Grid, year: int, report: Report) -> Yearly:
    report.raise_problems()
    faults = Report()
    try:
        return read_yearly(mended(grid, year, report), faults, label_at(grid, 0, year), can_warn=True)
    except InputError as error:
        if errors := [one for one in error.problems if "found the error" in one.text]:
            name = errors[0].text.partition(" must be")[0]
            more = f" There are {len(errors):,} such cells." if len(errors) > 1 else ""
            text = f'{errors[0].text}{more} To do without the column, write "{name} = nothing" under columns. {HOW}'
            raise XlfishError(text, errors[0].place) from None
        raise
    finally:
        for message in (one for one in faults.messages if one.level != "problem"):
            report.add(message)
