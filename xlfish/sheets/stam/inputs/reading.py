"""Read and check all that a STAM run needs."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlfish.book.layout import flattened
from xlfish.formats.records import Records
from xlfish.kit.running.fixed_tables import Numbers, needs_rebuild, read_fixed
from xlfish.kit.running.reader import Reader
from xlfish.methods import Floats
from xlfish.methods.stam import Settings, Stock, Survey
from xlfish.report import Report, listing
from xlfish.sheets.advice.inputs import AdviceInputs, read_advice
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stock.inputs import StockInputs, check_age, read_stock, read_years
from xlfish.sheets.stock.review import refuse_proportions


class Inputs(NamedTuple):
    shape: Shape
    stock: Stock
    settings: Settings
    entered: StockInputs
    parameters: Records
    replicates: int
    seed: int
    convention: str
    advice: AdviceInputs

    @property
    def start(self) -> Floats:
        return Numbers.of(self.parameters, list(self.parameters.rows), ["value"]).values[:, 0]

    @property
    def hold(self) -> dict[str, float]:
        rows = self.parameters.values.items()
        return {str(label): float(row["value"] or 0) for (label,), row in rows if row["hold"] == "yes"}


def read(reader: Reader) -> Inputs:
    """Raises an InputError that lists every problem, each with its cell."""
    report, shape = reader.report, Shape.read(reader)
    settings, advice = _settings(reader), read_advice(reader, layout.ADVICE)
    for value in flattened(layout.SETTINGS):
        if value not in layout.OPTIONAL or reader.source.has(value):
            reader.cells(value)  # so that Check finds a mistake before its button does
    _check_settings(reader, shape, settings)
    ages = shape.keys(layout.AGE_WEIGHTING)
    spreads, parameters = read_fixed(reader, layout.AGE_WEIGHTING, ages, shape.ages), read_parameters(reader, shape)
    entered = read_stock(reader, shape)

    surveys = tuple(_weighted(report, survey, entered.listed) for survey in entered.surveys)
    weighting = Numbers.of(spreads, ages, ["sigma", "rho"])
    _check_weighting(report, shape, settings, entered, weighting)
    refuse_proportions(layout.STOCK, entered, [survey for survey in surveys if survey.weight], report)
    report.raise_problems()
    stock = Stock(**entered.arrays, surveys=surveys, sigma=weighting.values[:, 0], rho=weighting.values[:, 1])
    drawing = (reader.whole(layout.REPLICATES) or 0, reader.whole(layout.SEED) or 0, reader.text(layout.CONVENTION))
    return Inputs(shape, stock, settings, entered, parameters, *drawing, advice)


def _check_settings(reader: Reader, shape: Shape, settings: Settings) -> None:
    if settings.selectivity not in ("", shape.selectivity):
        needs_rebuild(reader, layout.SELECTIVITY, f"a {shape.selectivity} selectivity")
    if settings.period_starts != shape.period_starts:
        needs_rebuild(reader, layout.PERIODS, listing(shape.period_starts) or "one period")
    for setting in (layout.FIRST_FISHED_AGE, layout.FLAT_AGE):
        check_age(reader, shape, setting)
    if settings.catchability_age is not None:
        check_age(reader, shape, layout.CATCHABILITY_AGE)


def _weighted(report: Report, survey: Survey, listed: Records) -> Survey:
    key = (survey.name,)
    weight, rho = Numbers.of(listed, [key], ["weight", "rho"]).values[0].tolist()
    for heading in ("weight",) if survey.is_by_age else ("weight", "rho"):
        if listed.values[key][heading] is None:
            report.problem(f"Survey {survey.name} needs its {heading}. Enter it.", listed.place(key, heading))
    if survey.is_by_age and not np.isnan(rho):
        text = f"The rho of survey {key[0]} is not used: a survey of numbers takes stam_rho. Change its weight instead."
        report.warn(text, listed.place(key, "rho"))
    return replace(survey, weight=weight, rho=np.nan if survey.is_by_age else rho)


def _settings(reader: Reader) -> Settings:
    return Settings(
        plus_group=reader.is_yes(layout.STOCK.plus_group),
        first_fished_age=reader.whole(layout.FIRST_FISHED_AGE),
        survey_ages=reader.span(layout.SURVEY_AGES),
        power_ages=reader.span(layout.POWER_AGES),
        fbar_ages=reader.span(layout.STOCK.fbar_ages),
        biomass_age=reader.whole(layout.STOCK.biomass_age),
        catch_factor=reader.number(layout.CATCH_FACTOR) or 0,
        survey_factor=reader.number(layout.SURVEY_FACTOR) or 0,
        yield_weight=reader.number(layout.YIELD_WEIGHT) or 0,
        selectivity=reader.text(layout.SELECTIVITY),
        period_starts=read_years(reader, layout.PERIODS),
        flat_age=reader.whole(layout.FLAT_AGE),
        catchability_age=reader.whole(layout.CATCHABILITY_AGE) if reader.source.has(layout.CATCHABILITY_AGE) else None,
    )


def read_parameters(reader: Reader, shape: Shape) -> Records:
    records, keys = reader.table(layout.PARAMETER_TABLE), shape.keys(layout.PARAMETER_TABLE)
    for key in records.rows.keys() - set(keys):
        if not any(value is not None for value in records.values[key].values()):
            del records.rows[key], records.values[key]  # a line of the user's own
    if list(records.rows) != keys and (records.rows or not reader.report.problems):
        reader.report.problem(
            "The parameters have been sorted, renamed or deleted, so the formulas no longer find them. "
            "Undo that, or Rebuild.",
            records.grid.source,
        )
    for key, row in records.values.items():
        if row["hold"] == "yes" and row["value"] is None:
            reader.report.problem(f"{key[0]} is held, but has no value. Enter one.", records.place(key, "value"))
    return records


def _check_weighting(
    report: Report, shape: Shape, settings: Settings, entered: StockInputs, weighting: Numbers
) -> None:
    ages, surveys = np.array(shape.ages), entered.surveys
    first, last = settings.survey_ages or (ages[0], ages[-1])
    caught = (entered.arrays["catch"] > 0).any(axis=0) & (ages >= (settings.first_fished_age or 0))
    seen = np.any([(survey.index > 0).any(axis=0) for survey in surveys if survey.is_by_age], axis=0)
    seen = seen & (ages >= first) & (ages <= last)
    for row, column in np.argwhere(np.column_stack([caught, seen]) & np.isnan(weighting.values)):
        what = "a survey index" if column else "a catch"
        text = f"Age {ages[row]} has {what} but no {weighting.headings[column]}. Enter one, such as 0.3."
        report.problem(text, weighting.place(row, column))
