"""A stock's data and a model's settings from ranges laid out as in its workbook, and its results as tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlfish.cells import Grid
from xlfish.kinds import AGE, AMOUNT, POSITIVE, PROPORTION, YEAR_KEY, YES_NO, Field, Kind, Number
from xlfish.methods import Flags, Floats
from xlfish.methods.percentiles import LEVELS
from xlfish.methods.population import catches
from xlfish.methods.population.biology import with_gaps_filled
from xlfish.methods.population.stock import MOST_AGES, MOST_YEARS, Stock
from xlfish.methods.verdict import Check
from xlfish.report import XlfishError
from xlfish_udfs.arguments import by_year_and_age, number, table
from xlfish_udfs.registry import Table
from xlfish_udfs.surveys import SURVEY_KEY, Details, plus_ages, read_indices, read_surveys, refuse_proportions

SETTINGS: dict[str, Kind] = {"plus_group": YES_NO, "biomass_age": AGE, "fbar_ages": AGE}


class Ranges(NamedTuple):
    """The arguments that hold a stock's data."""

    catch: Grid
    survey: Grid
    catch_weight: Grid
    stock_weight: Grid
    maturity: Grid
    m: Grid
    landings: Grid | None
    surveys: Grid | None
    catch_plus_age: Grid | None
    survey_plus_age: Grid | None
    biomass_index: Grid | None
    f_before_spawning: Grid | None
    m_before_spawning: Grid | None


def helps(prefix: str) -> dict[str, str]:
    """For the arguments in Ranges."""
    return {
        "catch": f"Catch at age in thousands, with headings, like {prefix}_catch: year, then a column for each age.",
        "survey": f"Survey indices with headings, like {prefix}_survey: survey, year, then a column for each age.",
        "catch_weight": "Catch weights in kg, laid out like catch. A closed year, or one past the catch, may be blank: "
        "it takes the year before.",
        "stock_weight": "Stock weights in kg, laid out likewise.",
        "maturity": "Proportion mature, laid out likewise.",
        "m": "Natural mortality: one value, or a table laid out likewise.",
        "landings": "A table headed year, landings, in tonnes. Default: catch times catch weight.",
        "surveys": f"A table headed survey, time, weight, like {prefix}_surveys. Default: 1 January and a weight of 1.",
        "catch_plus_age": f"A table headed year, plus_age, like {prefix}_catch_plus_age, for years whose catch ends "
        "early.",
        "survey_plus_age": f"A table headed survey, plus_age, like {prefix}_survey_plus_age. Default: an age headed "
        "like 3+.",
        "biomass_index": f"A table headed survey, year, index, like {prefix}_biomass_index. What each measures is in "
        "surveys.",
        "f_before_spawning": "The share of the year's F before spawning: one value, or a table like catch. Default: 0.",
        "m_before_spawning": "The share of the year's M before spawning, given likewise.",
    }


class _Biology(NamedTuple):
    years: range
    ages: range
    pooled: Flags
    uncaught: Flags  # by year: closed, or past the last catch

    def read(self, grid: Grid, kind: Number, first_needed: int = 0) -> Floats:
        """Only gaps that a workbook fills with no warning are filled. Ages under `first_needed` may be blank."""
        years, ages = self.years, self.ages
        own_years, own_ages, given = by_year_and_age(grid, Field(grid.source, kind))
        if own_ages != ages:
            raise XlfishError(f"This must have the catch's ages, {ages[0]} to {ages[-1]}.", grid.source)
        values = np.array([given[own_years.index(y)] if y in own_years else np.full(len(ages), np.nan) for y in years])
        empty = np.isnan(values).all(axis=0)
        may_lack = self.pooled | (self.uncaught[:, None] & ~empty) | (empty & (np.arange(len(ages)) < first_needed))
        if (gaps := np.isnan(values) & ~may_lack).any():
            year, age = np.argwhere(gaps)[0]
            raise XlfishError(f"There is no value for {years[year]} at age {ages[age]}.", grid.source)
        return with_gaps_filled(values, self.pooled)

    def rate(self, grid: Grid | None, kind: Number, first_needed: int = 0) -> Floats:
        """One value, or a table."""
        if grid and len(grid.rows) > 1:
            return self.read(grid, kind, first_needed)
        return np.full(self.pooled.shape, number(grid, kind, None if grid else 0))


def read_stock(given: Ranges, details: Mapping[str, Details], plus_group: bool) -> Stock:
    catch_years, ages, caught = by_year_and_age(given.catch, Field("catch", AMOUNT))
    if len(catch_years) > MOST_YEARS or len(ages) > MOST_AGES:
        raise XlfishError(f"The limits are {MOST_YEARS} years and {MOST_AGES} ages.", given.catch.source)
    refuse_proportions("the catch", caught, given.catch)
    indices = read_indices(given.survey, given.biomass_index)
    has_extra_year = any(year == catch_years.stop for one in indices.values() for year, _ in one.values)
    years = range(catch_years.start, catch_years.stop + has_extra_year)
    by_survey, by_year = (
        plus_ages(given.survey_plus_age, SURVEY_KEY, indices),
        plus_ages(given.catch_plus_age, YEAR_KEY, catch_years),
    )
    surveys = tuple(
        replace(one, plus_age=by_survey.get(one.name, one.plus_age))
        for one in read_surveys(indices, details, years, ages, plus_group)
    )
    plus_age = np.array([by_year.get(year) for year in years], float)
    rows = table(given.landings, [YEAR_KEY], [Field("landings", AMOUNT)]).values if given.landings else {}
    landed = np.array([rows.get((year,), {}).get("landings") for year in catch_years], float)

    uncaught = np.append(catches.closed_years(caught, landed), True)[: len(years)]
    biology = _Biology(years, ages, catches.above_plus_age(np.array(ages), plus_age), uncaught)
    first_caught, plus_age = int(np.argmax((caught > 0).any(axis=0))), plus_age[: len(caught)]
    weight = biology.read(given.catch_weight, AMOUNT, first_caught)
    if (weightless := ~weight[: len(caught)].any(axis=1)).any():
        text = f"This is zero throughout {years[np.argmax(weightless)]}. If nothing was caught, leave it blank."
        raise XlfishError(text, given.catch_weight.source)
    if not given.landings:
        landed = catches.tonnes_caught(caught, weight[: len(caught)], np.array(ages), plus_age)
    return Stock(
        np.array(years),
        np.array(ages),
        caught,
        landed,
        weight,
        biology.read(given.stock_weight, AMOUNT, first_caught),
        biology.read(given.maturity, PROPORTION, first_caught),
        biology.rate(given.m, POSITIVE),
        surveys,
        biology.rate(given.f_before_spawning, PROPORTION, len(ages)),
        biology.rate(given.m_before_spawning, PROPORTION, len(ages)),
        plus_age,
    )


def verdict_rows(checks: Sequence[Check]) -> Table:
    rows: Table = [[check.name, "passed" if check.passed else "FAILED", check.finding] for check in checks]
    return [["check", "result", "finding"], *rows]


def summary_rows(stock: Stock, summary: Mapping[str, Floats]) -> Table:
    columns = [[*values, np.nan][: len(stock.years)] for values in summary.values()]
    return [["year", *summary], *map(list, zip(stock.years.tolist(), *columns, strict=True))]


def interval_rows(stock: Stock, summary: Mapping[str, Floats], intervals: Mapping[str, Floats]) -> Table:
    rows: Table = [
        [name, int(stock.years[at]), estimate, *intervals[name][at]]
        for name, estimates in summary.items()
        for at, estimate in enumerate(estimates)
    ]
    return [["quantity", "year", "estimate", *LEVELS], *rows]


def at_age_rows(stock: Stock, values: Floats) -> Table:
    rows = ([int(stock.years[at]), *row] for at, row in enumerate(values.tolist()))
    return [["year", *stock.ages.tolist()], *rows]
