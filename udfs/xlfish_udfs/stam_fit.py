"""A whole STAM fit, and its bootstrap, from ranges laid out as in the STAM workbook."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from xlfish.cells import Cell, Grid, is_blank
from xlfish.formats.records import age_of, heading_of
from xlfish.kinds import AGE, AMOUNT, POSITIVE, PROPORTION, YEAR_KEY, YES_NO, Choice, Field, Kind, Number, Text
from xlfish.methods import Floats, stam
from xlfish.methods.percentiles import LEVELS
from xlfish.methods.population import catches, stock
from xlfish.methods.stam import bootstrapping
from xlfish.report import XlfishError, listing, suggestion
from xlfish_udfs.arguments import by_year_and_age, number, parsed, single, table
from xlfish_udfs.registry import NoAnswer, Result, function

SURVEY_KEY = Field("survey", Text())
OUTPUTS = Choice(("summary", "parameters", "numbers", "f", "verdict"))
MOST_REPLICATES = 10_000  # Excel waits for a function, and cannot cancel it
SETTINGS: dict[str, Kind] = {
    "plus_group": YES_NO,
    **dict.fromkeys(("first_fished_age", "biomass_age", "survey_ages", "power_ages", "fbar_ages"), AGE),
    "catchability_age": AGE,
    **dict.fromkeys(("catch_factor", "survey_factor", "yield_weight"), AMOUNT),
}
HELPS = {
    "catch": "Catch at age in thousands, with headings, like stam_catch: year, then a column for each age.",
    "survey": "Survey indices with headings, like stam_survey: survey, year, then a column for each age.",
    "catch_weight": "Catch weights in kg, laid out like catch, for every year of catch or survey.",
    "stock_weight": "Stock weights in kg, laid out likewise.",
    "maturity": "Proportion mature, laid out likewise.",
    "m": "Natural mortality: one value, or a table laid out likewise.",
    "weighting": "A table headed age, sigma, rho, like stam_age_weighting.",
    "landings": "A table headed year, landings, in tonnes. Default: catch times catch weight.",
    "surveys": "A table headed survey, time, weight, like stam_surveys. Default: 1 January and a weight of 1.",
    "settings": "Rows of a name and its one or two values, such as power_ages, 1, 7. The names are the workbook's, "
    "with or without stam_. Default: all ages, no power model, and a plus group only if headed like 10+.",
}


PLUS_AGE_HELPS = {
    "catch_plus_age": "A table headed year, plus_age, like stam_catch_plus_age, for years whose catch ends early.",
    "survey_plus_age": "A table headed survey, plus_age, like stam_survey_plus_age. Default: an age headed like 3+.",
}


def _plus_heading(grid: Grid) -> int | None:
    return next((age_of(cell) for cell in grid.rows[0] if heading_of(cell).endswith(("+", "plus"))), None)


def _plus_ages(grid: Grid | None, key: Field, known: Collection[int | str]) -> dict[int | str, int]:
    if grid is None:
        return {}
    ages = {name: int(age) for (name,), _, age in table(grid, [key], [Field("plus_age", AGE)]).filled(["plus_age"])}
    if unknown := [name for name in ages if name not in known]:
        raise XlfishError(f"There is no {key.heading} {unknown[0]} in the data.", grid.source)
    return ages


def _settings(grid: Grid | None, plus_group: bool) -> stam.Settings:
    if grid is None:
        return stam.Settings(plus_group)
    chosen: dict[str, Any] = {}
    for row, cells in enumerate(grid.rows):
        if all(map(is_blank, cells)) or heading_of(cells[0]) == "name":
            continue
        name = heading_of(cells[0]).removeprefix("stam_")
        if name not in SETTINGS or name in chosen:
            known = suggestion(name, list(SETTINGS)) or f" The settings are {', '.join(SETTINGS)}."
            raise XlfishError(f"{name} is not a setting, or is given twice.{known}", grid.place(row, 0))
        values = [value for at in range(1, len(cells)) if (value := parsed(grid, row, at, SETTINGS[name])) is not None]
        is_span = name.endswith("_ages")
        if len(values) != (2 if is_span else 1) or values != sorted(values):
            wanted = "the first and the last age, in two cells" if is_span else "one value"
            raise XlfishError(f"{name} takes {wanted}.", grid.place(row, 1))
        if is_span:
            chosen[name] = tuple(map(int, values))
        elif name == "plus_group":
            chosen[name] = values[0] == "yes"
        else:
            chosen[name] = int(values[0]) if name.endswith("_age") else values[0]
    return stam.Settings(**{"plus_group": plus_group, **chosen})


def _biology(grid: Grid, kind: Number, years: range, ages: range, first_needed: int) -> Floats:
    """No gap is filled, because a function has nowhere to say so. Only ages under `first_needed` may be blank."""
    own_years, own_ages, values = by_year_and_age(grid, Field(grid.source, kind))
    if own_ages != ages or years[0] not in own_years or years[-1] not in own_years:
        raise XlfishError(f"This must cover {years[0]} to {years[-1]} and ages {ages[0]} to {ages[-1]}.", grid.source)
    values = values[own_years.index(years[0]) :][: len(years)]
    unused = np.isnan(values).all(axis=0) & (np.arange(len(ages)) < first_needed)
    if (gaps := np.isnan(values) & ~unused).any():
        year, age = np.argwhere(gaps)[0]
        raise XlfishError(f"There is no value for {years[year]} at age {ages[age]}.", grid.source)
    return np.nan_to_num(values)


def _refuse_proportions(what: str, values: Floats, grid: Grid) -> None:
    if whole := catches.whole_of(values):
        raise XlfishError(f"The rows of {what} each sum to {whole:,}. Give numbers, and not proportions.", grid.source)


def _surveys(
    survey: Grid, listed: Grid | None, catch_years: range, ages: range, plus_group: bool
) -> tuple[range, tuple[stam.Survey, ...]]:
    records = table(survey, [SURVEY_KEY, YEAR_KEY], by_age=Field("index", AMOUNT))
    seen = [(str(name), int(year), int(age), float(value)) for (name, year), age, value in records.filled(records.ages)]
    years = catch_years
    if any(year == catch_years.stop for _, year, _, _ in seen):
        years = range(catch_years.start, catch_years.stop + 1)
    fields = [Field("time", PROPORTION), Field("first_age", AGE), Field("last_age", AGE), Field("weight", AMOUNT)]
    details = table(listed, [SURVEY_KEY], fields, all_required=False).values if listed else {}
    found = []
    for name in dict.fromkeys(name for name, *_ in seen):
        about = details.get((name,), {})
        if listed and about.get("time") is None:
            raise XlfishError(f"There is no time for survey {name}.", listed.source)
        own_ages = {age for other, _, age, _ in seen if other == name}
        room = range(ages[0], max(own_ages) + 1) if plus_group and ages[-1] in own_ages else ages
        index = np.full((len(years), len(room)), np.nan)
        for _, year, age, value in (entry for entry in seen if entry[0] == name):
            if year not in years or age not in room:
                raise XlfishError(
                    f"{name} has an index for {year} at age {age}, outside the catch's years or ages.", survey.source
                )
            index[years.index(year), room.index(age)] = value
        index = np.column_stack([index[:, : len(ages) - 1], index[:, len(ages) - 1 :].sum(axis=1)])
        first, last = (
            default if about.get(end) is None else int(about[end] or 0)
            for end, default in (("first_age", min(own_ages)), ("last_age", max(own_ages)))
        )
        plus_age = max(own_ages) if max(own_ages) == _plus_heading(survey) else None
        time = float(about.get("time") or 0)
        weight = 1.0 if about.get("weight") is None else float(about["weight"] or 0)
        if weight:
            _refuse_proportions(f"survey {name}", index, survey)
        found.append(stam.Survey(name, index, (first, min(last, ages[-1])), time, weight, plus_age=plus_age))
    return years, tuple(found)


def _fit(
    catch: Grid, survey: Grid, catch_weight: Grid, stock_weight: Grid, maturity: Grid, m: Grid, weighting: Grid,
    landings: Grid | None, surveys: Grid | None, settings: Grid | None,
    catch_plus_age: Grid | None, survey_plus_age: Grid | None,
) -> stam.Fit:  # fmt: skip
    catch_years, ages, caught = by_year_and_age(catch, Field("catch", AMOUNT))
    if len(catch_years) > stock.MOST_YEARS or len(ages) > stock.MOST_AGES:
        raise XlfishError(f"The limits are {stock.MOST_YEARS} years and {stock.MOST_AGES} ages.", catch.source)
    _refuse_proportions("the catch", caught, catch)
    chosen = _settings(settings, _plus_heading(catch) == ages[-1])
    years, fleets = _surveys(survey, surveys, catch_years, ages, chosen.plus_group)
    by_survey = _plus_ages(survey_plus_age, SURVEY_KEY, [one.name for one in fleets])
    fleets = tuple(replace(one, plus_age=by_survey.get(one.name, one.plus_age)) for one in fleets)
    by_year = _plus_ages(catch_plus_age, YEAR_KEY, catch_years)
    plus_ages = np.array([by_year.get(year) for year in catch_years], float)
    first_caught = int(np.argmax((caught > 0).any(axis=0)))
    weights = [_biology(grid, AMOUNT, years, ages, first_caught) for grid in (catch_weight, stock_weight)]
    mature = _biology(maturity, PROPORTION, years, ages, first_caught)
    mortality = (
        np.full(mature.shape, number(m, POSITIVE)) if len(m.rows) == 1 else _biology(m, POSITIVE, years, ages, 0)
    )
    spreads = table(weighting, [Field("age", AGE)], [Field("sigma", POSITIVE), Field("rho", POSITIVE)]).values
    sigma, rho = (np.array([spreads.get((age,), {}).get(name) for age in ages], float) for name in ("sigma", "rho"))
    landed = catches.tonnes_caught(caught, weights[0][: len(caught)], np.array(ages), plus_ages)
    if landings:
        rows = table(landings, [YEAR_KEY], [Field("landings", AMOUNT)]).values
        landed = np.array([rows.get((year,), {}).get("landings") for year in catch_years], float)
    data = stam.Stock(
        np.array(years), np.array(ages), caught, landed, weights[0], weights[1], mature, mortality, fleets, sigma, rho
    )
    return stam.fit(replace(data, catch_plus_age=plus_ages), chosen)


def _years_without_catch(data: stam.Stock) -> list[list[Cell]]:
    years = data.years[: len(data.catch)]
    unknown = ~((data.catch > 0).any(axis=1) | (data.landings > 0) | data.closed)
    return [
        [name, int(where.sum()), text.format(listing(years[where].tolist()))]
        for name, where, text in (
            ("Closed years", data.closed, "The zeros of {} are taken for a closed fishery, so F is 0."),
            ("Years with no catch data", unknown, "F in {} rests on no catch data."),
        )
        if where.any()
    ]


@function(**HELPS, result=f"What to return: {OUTPUTS}. Default: summary.", **PLUS_AGE_HELPS)
def xf_stam_fit(
    catch: Grid, survey: Grid, catch_weight: Grid, stock_weight: Grid, maturity: Grid, m: Grid, weighting: Grid,
    landings: Grid | None = None, surveys: Grid | None = None, settings: Grid | None = None, result: Grid | None = None,
    catch_plus_age: Grid | None = None, survey_plus_age: Grid | None = None,
) -> Result:  # fmt: skip
    """Fits STAM and spills a table of results; read the verdict too. A fit that does not converge gives #NUM!."""
    output = single(result, OUTPUTS, "summary")
    tables = (catch, survey, catch_weight, stock_weight, maturity, m, weighting)
    fit = _fit(*tables, landings, surveys, settings, catch_plus_age, survey_plus_age)
    years, ages = fit.model.stock.years.tolist(), fit.model.stock.ages.tolist()
    rows: list[list[Cell]]
    if output == "verdict":
        rows = [[check.name, "passed" if check.passed else "FAILED", check.finding] for check in fit.checks]
        used = f"Used; {np.count_nonzero(~fit.model.present):,} missing or zero values were left out."
        rows += [["SSR_T", fit.objective, "The objective."], ["Observations", int(fit.model.present.sum()), used]]
        return [["check", "result", "finding"], *rows, *_years_without_catch(fit.model.stock)]
    if not fit.converged:
        raise NoAnswer(" ".join(check.finding for check in fit.checks if not check.passed))
    if output == "parameters":
        return [["parameter", "value", "se"], *zip(fit.labels, fit.parameters, fit.standard_errors, strict=True)]
    if output == "summary":
        columns = [[*values, np.nan][: len(years)] for values in fit.summary.values()]
        return [["year", *fit.summary], *zip(years, *columns, strict=True)]
    values = fit.numbers if output == "numbers" else fit.fishing_mortality
    return [["year", *ages], *([years[at], *row] for at, row in enumerate(values.tolist()))]


@function(
    **HELPS,
    replicates=f"How many replicates, at most {MOST_REPLICATES:,}. Default: 1,000.",
    random_seed=f"The same seed gives the same result. Default: {bootstrapping.DEFAULT_SEED}.",
    convention="recommended or paper. Default: recommended.",
    **PLUS_AGE_HELPS,
)
def xf_stam_bootstrap(
    catch: Grid, survey: Grid, catch_weight: Grid, stock_weight: Grid, maturity: Grid, m: Grid, weighting: Grid,
    landings: Grid | None = None, surveys: Grid | None = None, settings: Grid | None = None,
    replicates: Grid | None = None, random_seed: Grid | None = None, convention: Grid | None = None,
    catch_plus_age: Grid | None = None, survey_plus_age: Grid | None = None,
) -> Result:  # fmt: skip
    """Fits and bootstraps STAM, and spills a table like stam_intervals with the count of failed replicates."""
    draws = int(number(replicates, Number(bootstrapping.FEWEST_REPLICATES, MOST_REPLICATES, whole=True), 1000))
    seed = int(number(random_seed, Number(0, 2**31 - 2, whole=True), bootstrapping.DEFAULT_SEED))
    method = str(single(convention, Choice(bootstrapping.CONVENTIONS), "recommended"))
    tables = (catch, survey, catch_weight, stock_weight, maturity, m, weighting)
    fit = _fit(*tables, landings, surveys, settings, catch_plus_age, survey_plus_age)
    found = stam.bootstrap(fit, draws, seed, method)
    rows: list[list[Cell]] = [
        [name, int(fit.model.stock.years[at]), estimate, *found.intervals[name][at], found.failed]
        for name, estimates in fit.summary.items()
        for at, estimate in enumerate(estimates)
    ]
    return [["quantity", "year", "estimate", *LEVELS, "failed"], *rows]
