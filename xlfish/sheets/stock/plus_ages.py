"""Read the plus ages of the catch and of the surveys. A workbook that lacks their tables has none."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from xlfish.kit.running.fixed_tables import Numbers
from xlfish.methods import Floats
from xlfish.methods.population.catches import above_plus_age
from xlfish.methods.population.stock import Survey
from xlfish.report import Report, listing
from xlfish.sheets.stock.shape import StockShape


def _checked(report: Report, shape: StockShape, entered: Numbers) -> Floats:
    first, last = shape.ages[0], shape.ages[-1]
    if (outside := (entered.values < first) | (entered.values > last)).any():
        report.problem(f"A plus age must lie within {first} to {last}, or be blank.", entered.first_place(outside))
    return np.where(outside, np.nan, entered.values)[:, 0]


def catch_plus_ages(report: Report, shape: StockShape, catch: Numbers, entered: Numbers | None) -> Floats:
    """One a catch year, NaN where there is none."""
    if entered is None:
        return np.full(len(shape.catch_years), np.nan)
    plus_ages = _checked(report, shape, entered)
    if (beyond := above_plus_age(np.array(shape.ages), plus_ages) & (catch.values > 0)).any():
        years = [shape.catch_years[row] for row in np.flatnonzero(beyond.any(axis=1))]
        text = (
            f"The catch of {listing(years)} has fish above its plus age in {shape.names.catch_plus_age.name}. "
            "Add them to that age and clear their cells, or else correct the plus age."
        )
        report.problem(text, catch.first_place(beyond))
    return plus_ages


def with_plus_ages(
    report: Report,
    shape: StockShape,
    surveys: tuple[Survey, ...],
    indices: Mapping[str, Numbers],
    entered: Numbers | None,
) -> tuple[Survey, ...]:
    if entered is None:
        return surveys
    given = zip(shape.surveys, _checked(report, shape, entered).tolist(), strict=True)
    plus_ages = {name: int(age) for name, age in given if not np.isnan(age)}
    for survey in (survey for survey in surveys if survey.name in plus_ages):
        if (beyond := (np.array(shape.ages) > plus_ages[survey.name]) & (survey.index > 0)).any():
            text = (
                f"Survey {survey.name} has an index above its plus age, {plus_ages[survey.name]}, in "
                f"{shape.names.survey_plus_age.name}. Add the older ages to that one and clear their cells, or else "
                "correct the plus age."
            )
            report.problem(text, indices[survey.name].first_place(beyond))
    return tuple(replace(survey, plus_age=plus_ages.get(survey.name)) for survey in surveys)
