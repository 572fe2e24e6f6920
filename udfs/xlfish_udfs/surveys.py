"""A stock's surveys, from ranges laid out as in its workbook."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlfish.cells import Grid
from xlfish.formats.records import Heading, Parsed, age_of, heading_of
from xlfish.kinds import AGE, AMOUNT, POSITIVE, PROPORTION, YEAR_KEY, Choice, Field, Text
from xlfish.methods import Floats
from xlfish.methods.population import catches
from xlfish.methods.population.stock import MEASURES, Survey
from xlfish.report import XlfishError
from xlfish_udfs.arguments import table

SURVEY_KEY, INDEX = Field("survey", Text()), Field("index", AMOUNT)
DETAILS = (
    Field("time", PROPORTION),
    Field("first_age", AGE),
    Field("last_age", AGE),
    Field("weight", AMOUNT),
    Field("rho", POSITIVE),
)
Details = Mapping[Heading, Parsed]


class Indices(NamedTuple):
    grid: Grid
    values: dict[tuple[int, Heading], float]  # by year and column


def plus_heading(grid: Grid) -> int | None:
    return next((age_of(cell) for cell in grid.rows[0] if heading_of(cell).endswith(("+", "plus"))), None)


def plus_ages(grid: Grid | None, key: Field, known: Collection[int | str]) -> dict[int | str, int]:
    if grid is None:
        return {}
    records = table(grid, [key], [Field("plus_age", AGE)], may_be_empty=True)
    ages = {name: int(age) for (name,), _, age in records.filled(["plus_age"])}
    if unknown := [name for name in ages if name not in known]:
        raise XlfishError(f"There is no {key.heading} {unknown[0]} in the data.", grid.source)
    return ages


def refuse_proportions(what: str, values: Floats, grid: Grid) -> None:
    if whole := catches.whole_of(values):
        raise XlfishError(f"The rows of {what} each sum to {whole:,}. Give numbers, and not proportions.", grid.source)


def read_indices(survey: Grid, biomass_index: Grid | None) -> dict[str, Indices]:
    """By survey: those at age, then those of biomass."""
    tables = [table(survey, [SURVEY_KEY, YEAR_KEY], by_age=INDEX, may_be_empty=biomass_index is not None)]
    if biomass_index:
        tables.append(table(biomass_index, [SURVEY_KEY, YEAR_KEY], [INDEX], may_be_empty=True))
    found: dict[str, Indices] = {}
    for records in tables:
        for (name, year), column, value in records.filled(records.ages or [INDEX.heading]):
            own = found.setdefault(str(name), Indices(records.grid, {}))
            if own.grid is not records.grid:
                raise XlfishError(f"{name} is also a survey at age. Give each a name of its own.", records.grid.source)
            own.values[int(year), column] = float(value)
    return found


def details_of(surveys: Grid | None, measures: tuple[str, ...] = MEASURES) -> dict[str, Details]:
    """By survey, the cells of its row that are filled in."""
    fields = [*DETAILS, Field("measures", Choice(measures))]
    rows = table(surveys, [SURVEY_KEY], fields, all_required=False).values if surveys else {}
    return {str(name): {h: value for h, value in row.items() if value is not None} for (name,), row in rows.items()}


def read_surveys(
    indices: Mapping[str, Indices], details: Mapping[str, Details], years: range, ages: range, plus_group: bool
) -> list[Survey]:
    for name, about in details.items():
        if about.get("measures", "numbers") != "numbers" and about.get("weight") != 0 and name not in indices:
            raise XlfishError(f"Survey {name} measures {about['measures']}. Give its values as biomass_index.")
    found = []
    for name, own in indices.items():
        about = details.get(name, {})
        if details and "time" not in about:
            raise XlfishError(f"There is no time for survey {name}.", "surveys")
        if outside := [year for year, _ in own.values if year not in years]:
            raise XlfishError(f"{name} has an index for {outside[0]}, outside the catch's years.", own.grid.source)
        is_total = any(column == INDEX.heading for _, column in own.values)
        if is_total == (about.get("measures", "biomass" if is_total else "numbers") == "numbers"):
            raise XlfishError(
                f"Survey {name} is in this table, so it cannot measure {about['measures']}.", own.grid.source
            )
        found.append(
            _total(name, own, about, years, ages) if is_total else _at_age(name, own, about, years, ages, plus_group)
        )
    return found


def _number(about: Details, heading: str, default: float) -> float:
    return float(about.get(heading, default) or 0)


def _survey(name: str, index: Floats, about: Details, first: int, last: int, oldest: int) -> Survey:
    span = int(_number(about, "first_age", first)), min(int(_number(about, "last_age", last)), oldest)
    return Survey(name, index, span, _number(about, "time", 0), _number(about, "weight", 1))


def _total(name: str, own: Indices, about: Details, years: range, ages: range) -> Survey:
    index = np.array([[own.values.get((year, INDEX.heading))] for year in years], float)
    survey = _survey(name, index, about, ages[0], ages[-1], ages[-1])
    measures = str(about["measures"]) if about.get("measures") in ("ssb", "abundance") else "biomass"
    return replace(survey, measures=measures, rho=_number(about, "rho", np.nan))


def _at_age(name: str, own: Indices, about: Details, years: range, ages: range, plus_group: bool) -> Survey:
    """Ages past the stock's oldest are added to its plus group."""
    seen = sorted({int(age) for _, age in own.values})
    room = range(ages[0], seen[-1] + 1) if plus_group and ages[-1] in seen else ages
    if outside := [age for age in seen if age not in room]:
        raise XlfishError(f"{name} has an index at age {outside[0]}, outside the catch's ages.", own.grid.source)
    index = np.array([[own.values.get((year, age)) for age in room] for year in years], float)
    index = np.column_stack([index[:, : len(ages) - 1], index[:, len(ages) - 1 :].sum(axis=1)])
    survey = _survey(name, index, about, seen[0], seen[-1], ages[-1])
    if survey.weight:
        refuse_proportions(f"survey {name}", index, own.grid)
    return replace(survey, plus_age=seen[-1] if seen[-1] == plus_heading(own.grid) else None)
