"""Settings from the keys of SAM's configuration, and back. Its fleets are the catch and then the surveys."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from xlfish.methods import Integers
from xlfish.methods.population.stock import Stock, Survey
from xlfish.methods.statespace.parameters import span
from xlfish.methods.statespace.sam_keys import CLOSURES, MEASURE_CODES, Keys, Rows
from xlfish.methods.statespace.settings import (
    ABSOLUTE,
    CATCH,
    F_CORRELATIONS,
    RECRUITMENTS,
    Grid,
    Labels,
    Settings,
    completed,
)
from xlfish.report import Report


def settings_from_sam(
    values: Mapping[str, Rows], stock: Stock, report: Report, places: Mapping[str, str] | None = None
) -> Settings:
    """The stock's surveys must be in the order of the file's rows. A key that is absent takes its default."""
    keys, surveys = Keys(values, places or {}), stock.surveys
    keys.refuse_other_options()
    for key, age in (("minAge", stock.ages[0]), ("maxAge", stock.ages[-1])):
        if (given := keys.whole(key, 1)) and given != [age]:
            ages = span(stock.ages.tolist(), "age")
            raise keys.error(key, f"is {given[0]}, but the data have {ages}. Give both the same ages.")
    fleets = 1 + len(surveys)
    chosen = {**_process(keys, stock), **_observations(keys, stock), "catch_scaling": _scaling(keys, stock)}
    if fbar_ages := keys.whole("fbarRange", 2):
        chosen["fbar_ages"] = tuple(fbar_ages)
    if plus := keys.whole("maxAgePlusGroup", fleets, 1):
        chosen["plus_group"] = plus[0] == 1
        flagged = [one for one, flag in zip(surveys, plus[1:], strict=False) if flag == 1 and one.is_by_age]
        chosen["plus_surveys"] = tuple(one.name for one in flagged if one.ages[1] < stock.ages[-1])
    fixed = keys.whole("fixVarToWeight", fleets, 1)
    names = [CATCH, *(one.name for one in surveys)]
    chosen["weights_as_variances"] = tuple(name for name, flag in zip(names, fixed * fleets, strict=False) if flag == 1)
    if 1 in fixed:
        report.warn(
            "$fixVarToWeight takes variances from weights, which SAM keeps with the data and not in this file. "
            "Give those weights, or the variances are estimated.",
            keys.places.get("fixVarToWeight", ""),
        )
    for name, row in chosen["catchability"].items():
        if absolute := [age for age, label in zip(stock.ages.tolist(), row, strict=True) if label == ABSOLUTE]:
            where = f" at {span(absolute, 'age')}" if surveys[names.index(name) - 1].is_by_age else ""
            report.warn(
                f"$keyLogFpar has -1 for {name}{where}, where it has data, so the catchability is 1: the index is "
                f"taken as absolute. If it is not, give it a key. {_ORDER}",
                keys.places.get("keyLogFpar", ""),
            )
    if stock.closed.any() and keys.whole(CLOSURES, 1) != [1]:
        chosen["closed_as_missing"] = True
        years = span(stock.years[: len(stock.catch)][stock.closed].tolist())
        report.warn(
            f"The catch is zero in {years}. SAM takes that as missing and estimates an F, and so does this "
            "configuration. If the fishery was closed, stop counting closed years as missing."
        )
    return completed(stock, Settings(**chosen))


def _labels(stem: str, row: Iterable[int]) -> Labels:
    return tuple(f"{stem}{key + 1}" if key >= 0 else "" for key in row)


def _process(keys: Keys, stock: Stock) -> dict[str, Any]:
    fleets, ages = 1 + len(stock.surveys), len(stock.ages)
    chosen: dict[str, Any] = {}
    rows = keys.values.get("keyLogFsta", ())
    if any(isinstance(value, float) and value >= 0 for row in rows[1:] for value in row):
        raise keys.error("keyLogFsta", "asks for several catch fleets, which xlfish does not have. Add them into one.")
    if (states := keys.matrix("keyLogFsta", fleets, ages)) is not None:
        chosen["f_states"] = _labels("f", states[0])
    if (variances := keys.matrix("keyVarF", fleets, ages)) is not None:
        chosen["f_variances"] = _labels("step", variances[0])
    if process := keys.whole("keyVarLogN", ages):
        chosen["n_variances"] = _labels("process", process)
    for key, name, choices in (
        ("corFlag", "f_correlation", F_CORRELATIONS),
        ("stockRecruitmentModelCode", "recruitment", RECRUITMENTS),
    ):
        if (code := keys.whole(key, 1)) == [-1]:
            raise keys.error(key, "is NA. Give it a number.")
        if code:
            chosen[name] = choices[code[0]]
    if states is not None and chosen.get("f_correlation", "by distance") == "by distance":
        order = [key for key in dict.fromkeys(states[0].tolist()) if key >= 0]
        if order not in (sorted(order), sorted(order, reverse=True)):  # SAM's distance is between keys, ours by age
            raise keys.error("keyLogFsta", "has its states out of the order of age. Number them from the youngest.")
    if chosen.get("recruitment") == "constant":
        chosen["recruitment_breaks"] = tuple(keys.whole("constRecBreaks"))
    return chosen


def _observations(keys: Keys, stock: Stock) -> dict[str, Any]:
    surveys, ages = stock.surveys, len(stock.ages)
    names = [CATCH, *(one.name for one in surveys)]
    codes = dict(zip(names, keys.whole("keyBiomassTreat", len(names)), strict=False))
    for one in surveys:
        if not one.is_by_age and codes.get(one.name) == -1:
            raise keys.error("keyBiomassTreat", f"has -1 for {one.name}, an index without ages. {_ORDER}")
    measures = {one.name: MEASURE_CODES[codes[one.name]] for one in surveys if codes and not one.is_by_age}

    def grid(key: str, stem: str, first: int) -> dict[str, Labels]:
        if (matrix := keys.matrix(key, len(names), ages)) is None:
            return {}
        for row, one in zip(matrix[1:], surveys, strict=True):
            row[(stock.ages < one.ages[0]) | (stock.ages > one.ages[1]) if one.is_by_age else slice(1, None)] = -1
        return {name: _labels(stem, row) for name, row in zip(names[first:], matrix[first:], strict=True)}

    catchability, variances = grid("keyLogFpar", "q", 1), grid("keyVarObs", "sd", 0)
    for one in surveys:
        has_data = np.append((one.index > 0).any(axis=0), np.zeros(ages, dtype=bool))[:ages]
        if variances and (lacking := has_data & (np.array(variances[one.name]) == "")).any():
            where = f" at {span(stock.ages[lacking].tolist(), 'age')}" if one.is_by_age else ""
            raise keys.error("keyVarObs", f"has no key for {one.name}{where}, where it has data. {_ORDER}")
        if catchability:
            pairs = zip(catchability[one.name], has_data, strict=True)
            catchability[one.name] = tuple(label or (ABSOLUTE if is_used else "") for label, is_used in pairs)
    power = {name: row for name, row in grid("keyQpow", "power", 1).items() if measures.get(name, "ssb") == "ssb"}
    return {
        "catchability": catchability,
        "power": power,
        "observation_variances": variances,
        "observation_correlation": _correlation(keys, stock, names),
        "index_measures": measures,
    }


_ORDER = "Check that the surveys are in the order of its rows."


def _correlation(keys: Keys, stock: Stock, names: Sequence[str]) -> Grid:
    structures, gaps = keys.flat("obsCorStruct"), keys.matrix("keyCorObs", len(names), len(stock.ages) - 1)
    if "obsCorStruct" in keys.values and len(structures) != len(names):
        raise keys.error("obsCorStruct", f"needs a word for each of the {len(names)} fleets.")
    indices = [one.name for one in stock.surveys if not one.is_by_age]
    return {
        name: _labels("link", [*row, -1])
        for name, structure, row in zip(names, structures, () if gaps is None else gaps, strict=False)
        if structure == "AR" and name not in indices
    }


def _scaling(keys: Keys, stock: Stock) -> dict[int, Labels]:
    if (number := keys.whole("noScaledYears", 1)) in ([], [0]):
        return {}
    years = keys.whole("keyScaledYears")
    matrix = keys.matrix("keyParScaledYA", len(years), len(stock.ages), "scaled year")
    if matrix is None or not number[0] == len(years) == len(set(years)):
        raise keys.error(
            "noScaledYears", "must count the years of $keyScaledYears, each with a row of $keyParScaledYA."
        )
    return {year: _labels("scale", row) for year, row in zip(years, matrix, strict=True)}


def sam_from_settings(settings: Settings, stock: Stock, report: Report) -> dict[str, Rows]:
    """SAM takes its defaults for the keys of other options. Whatever it would fit differently gets a warning."""
    settings, surveys, ages = _without_idle_labels(completed(stock, settings), stock), stock.surveys, stock.ages
    _warn_of_differences(settings, stock, report)
    names, blank = [CATCH, *(one.name for one in surveys)], ("",) * len(ages)

    def matrix(grid: Mapping[str, Labels | None]) -> list[list[int]]:
        return _numbered([grid.get(name) or blank for name in names]).tolist()  # type: ignore[no-any-return, unused-ignore]

    def has_plus_group(one: Survey) -> bool:
        if one.is_by_age and one.ages[1] == ages[-1]:
            return settings.plus_group
        return one.name in settings.plus_surveys or one.plus_age == one.ages[1]

    codes = {measure: code for code, measure in MEASURE_CODES.items()}
    catchability = {
        name: ["" if one == ABSOLUTE else one for one in row] for name, row in settings.catchability.items()
    }
    measures = [-1 if one.is_by_age else codes[settings.index_measures.get(one.name, one.measures)] for one in surveys]
    return {
        "minAge": [[int(ages[0])]],
        "maxAge": [[int(ages[-1])]],
        "maxAgePlusGroup": [[int(flag) for flag in (settings.plus_group, *map(has_plus_group, surveys))]],
        "keyLogFsta": matrix({CATCH: settings.f_states}),
        "corFlag": [[F_CORRELATIONS.index(settings.f_correlation)]],
        "keyLogFpar": matrix(catchability),
        "keyQpow": matrix(settings.power),
        "keyVarF": matrix({CATCH: settings.f_variances}),
        "keyVarLogN": matrix({CATCH: settings.n_variances})[:1],
        "keyVarObs": matrix(settings.observation_variances),
        "obsCorStruct": [["AR" if any(settings.observation_correlation[name]) else "ID" for name in names]],
        "keyCorObs": [row[:-1] for row in matrix(settings.observation_correlation)],
        "stockRecruitmentModelCode": [[RECRUITMENTS.index(settings.recruitment)]],
        "noScaledYears": [[len(settings.catch_scaling)]],
        "keyScaledYears": [list(settings.catch_scaling)],
        "keyParScaledYA": _numbered(list(settings.catch_scaling.values())).tolist(),
        "fbarRange": [list(settings.fbar_ages or ())],
        "keyBiomassTreat": [[-1, *measures]],
        "obsLikelihoodFlag": [["LN"] * len(names)],
        "fixVarToWeight": [[int(name in settings.weights_as_variances) for name in names]],
        "constRecBreaks": [list(settings.recruitment_breaks)],
        CLOSURES: [[int(not settings.closed_as_missing)]],
    }


def _numbered(rows: Sequence[Labels]) -> Integers:
    """From 0 and without gaps."""
    labels = [label for label in dict.fromkeys(label for row in rows for label in row) if label]
    return np.array([[labels.index(label) if label else -1 for label in row] for row in rows], dtype=np.int64)


def _without_idle_labels(settings: Settings, stock: Stock) -> Settings:
    """SAM makes a parameter of every key, and cannot estimate one that lies outside its fleet's ages."""
    spans = {one.name: one.ages if one.is_by_age else (stock.ages[0],) * 2 for one in stock.surveys}

    def cut(grid: Grid, short: int = 0) -> Grid:
        limits = {CATCH: (stock.ages[0], stock.ages[-1]), **spans}
        return {
            name: [
                label if limits[name][0] <= age <= limits[name][1] - short else ""
                for age, label in zip(stock.ages, row, strict=True)
            ]
            for name, row in grid.items()
        }

    return replace(
        settings,
        catchability=cut(settings.catchability),
        power=cut(settings.power),
        observation_variances=cut(settings.observation_variances),
        observation_correlation=cut(settings.observation_correlation, 1),
    )


def _warn_of_differences(settings: Settings, stock: Stock, report: Report) -> None:
    every_age = (stock.ages[0], stock.ages[-1])
    lost = {
        "years with no F": stock.closed.any() and not settings.closed_as_missing,
        "a catch plus group that changes": stock.pooled.any(),
        "the weights of observations": bool(settings.weights) or any(one.weight != 1 for one in stock.surveys),
        "an index of only some ages": any(not one.is_by_age and one.ages != every_age for one in stock.surveys),
        "a survey's plus age below its last age": any((s.plus_age or s.ages[1]) < s.ages[1] for s in stock.surveys),
    }
    for what in (what for what, is_lost in lost.items() if is_lost):
        report.warn(f"SAM's configuration cannot state {what}, so SAM's fit will differ from this one.")
