"""Read and check all that a state-space run needs."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlfish.book.layout import Table, flattened
from xlfish.formats.records import Key, Records
from xlfish.kit.running.fixed_tables import read_fixed
from xlfish.kit.running.reader import Reader
from xlfish.methods import Floats
from xlfish.methods.population.stock import MEASURES
from xlfish.methods.statespace import Settings, Stock, Survey
from xlfish.methods.statespace.labels import with_labels
from xlfish.methods.statespace.settings import CATCH, Labels, as_understood
from xlfish.report import Report, suggestion
from xlfish.sheets.advice.inputs import AdviceInputs, read_advice
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs.shape import Shape
from xlfish.sheets.statespace.layout import STOCK
from xlfish.sheets.stock.inputs import StockInputs, read_stock, read_years
from xlfish.sheets.stock.review import refuse_proportions


class Inputs(NamedTuple):
    shape: Shape
    stock: Stock
    settings: Settings
    entered: StockInputs
    held: Records
    replicates: int
    seed: int
    convention: str
    advice: AdviceInputs


def read(reader: Reader) -> Inputs:
    """Raises an InputError that lists every problem, each with its cell."""
    report, shape, advice = reader.report, Shape.read(reader), read_advice(reader, layout.ADVICE)
    for value in flattened(layout.SETTINGS):
        if value not in layout.OPTIONAL or reader.source.has(value):
            reader.cells(value)  # so that Check finds a mistake before its button does
    chosen, held, weights = _settings(reader), reader.table(layout.HELD), reader.table(layout.WEIGHTS)
    fixed = {
        table: read_fixed(reader, table, shape.keys(table), shape.ages)
        for table in (layout.LABELS, layout.SCALING, layout.FLEETS)
    }
    entered = read_stock(reader, shape)
    surveys = tuple(in_use(survey, entered.listed) for survey in entered.surveys)
    refuse_proportions(STOCK, entered, entered.surveys, report)
    for key in (key for key, row in held.values.items() if row["held_at"] is None):
        report.problem(f"{key[0]} is held, but has no value. Enter one.", held.place(key, "held_at"))
    fleets = {str(name): row for (name,), row in fixed[layout.FLEETS].values.items()}
    settings = replace(
        with_labels(chosen, {(str(key[0]), str(key[1])): row for key, row in _labels(fixed, layout.LABELS).items()}),
        catch_scaling={int(year): row for (year,), row in _labels(fixed, layout.SCALING).items() if any(row)},
        index_measures={one.name: one.measures for one in entered.surveys if not one.is_by_age},
        weights=_weights(report, shape, weights),
        weights_as_variances=[name for name, row in fleets.items() if row["weights_are"] == layout.VARIANCES],
        last_years={name: int(row["last_year"]) for name, row in fleets.items() if row["last_year"]},
    )
    report.raise_problems()
    drawing = (reader.whole(layout.REPLICATES) or 0, reader.whole(layout.SEED) or 0, reader.text(layout.CONVENTION))
    stock = as_understood(Stock(**entered.arrays, surveys=surveys), settings)
    return Inputs(shape, stock, settings, entered, held, *drawing, advice)


def in_use(survey: Survey, listed: Records) -> Survey:
    """With the ages that are chosen, not those that there is room for. The settings say what an index measures."""
    row = listed.values[(survey.name,)]
    ages = int(row["first_age"] or 0), int(row["last_age"] or 0)
    return replace(survey, ages=ages, measures=survey.measures if survey.measures in MEASURES else "biomass")


def _settings(reader: Reader) -> Settings:
    settings = Settings(
        fbar_ages=reader.span(STOCK.fbar_ages),
        biomass_age=reader.whole(STOCK.biomass_age),
        plus_group=reader.is_yes(STOCK.plus_group),
        f_correlation=reader.text(layout.F_CORRELATION),
        recruitment=reader.text(layout.RECRUITMENT),
        recruitment_breaks=read_years(reader, layout.BREAKS),
        closed_as_missing=reader.text(layout.CLOSED_YEARS) == layout.MISSING,
    )
    if settings.recruitment_breaks and settings.recruitment not in ("constant", ""):
        text = f"These years count only if {layout.RECRUITMENT.name} is constant. Choose that, or clear them."
        reader.report.problem(text, reader.place(layout.BREAKS))
    return settings


def _labels(fixed: dict[Table, Records], table: Table) -> dict[Key, Labels]:
    records = fixed[table]
    return {key: [str(row[age] or "") for age in records.ages] for key, row in records.values.items()}


def _weights(report: Report, shape: Shape, records: Records) -> dict[str, Floats]:
    tables: dict[str, Floats] = {}
    for key, row in records.values.items():
        name, year, age = str(key[0]), int(key[1]), int(key[2])
        fleet = next((one for one in shape.fleets if one.casefold() == name.casefold()), "")
        years = shape.catch_years if fleet == CATCH else shape.years
        ages = range(age, age + 1) if fleet in shape.totals else shape.ages
        if not fleet:
            report.problem(
                f"There is no fleet called {name}.{suggestion(name, shape.fleets)}", records.place(key, "fleet")
            )
        elif year not in years or age not in ages:
            report.problem(
                f"{fleet} has no age {age} in {year}. Correct or clear this row.", records.place(key, "year")
            )
        else:
            table = tables.setdefault(fleet, np.full((len(years), len(ages)), np.nan))
            if not np.isnan(table[at := (years.index(year), ages.index(age))]):
                report.problem(f"A second weight for {fleet} in {year}. Remove one.", records.place(key, "year"))
            table[at] = float(row["observation_weight"] or np.nan)
    return tables


def held_values(held: Records, labels: Sequence[str], report: Report) -> dict[str, float]:
    """By the parameter's own label, whose commas and capitals need not be typed."""

    def plain(text: str) -> str:
        return re.sub(r"[\s,]+", " ", text.casefold())

    known, found = {plain(label): label for label in labels}, {}
    for key, row in held.values.items():
        if label := known.get(plain(str(key[0]))):
            found[label] = float(row["held_at"] or 0)
        else:
            begun = [label for label in labels if plain(label).startswith(plain(str(key[0])))]
            hint = f" Did you mean {' or '.join(begun)}?" if 1 <= len(begun) <= 3 else ""
            hint = hint or ("" if begun else suggestion(str(key[0]), labels))
            hint = hint or f" Copy its name from {layout.PARAMETERS.name}."
            report.problem(f"These labels make no parameter called {key[0]}.{hint}", held.place(key, "parameter"))
    report.raise_problems()
    return found
