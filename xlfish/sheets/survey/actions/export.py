"""The index as a Lowestoft tuning file."""

import numpy as np

from xlfish.formats.columns import read_columns
from xlfish.formats.lowestoft import WITHOUT_AGES, Fleet, fleets_text
from xlfish.kit.running.fixed_tables import inclusive
from xlfish.kit.running.freshness import state_of
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.report import XlfishError, count, listing
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.inputs import reading as reading
from xlfish.sheets.survey.inputs.reading import season
from xlfish.sheets.survey.results.sentences import what_is_indexed

FILE = "survey_tuning.dat"


def export(workspace: Workspace) -> Outcome:
    inputs, reader, state = reading.read(workspace), workspace.reader, state_of(workspace, layout.FIT)
    if not state.is_usable:
        raise XlfishError(f"There is no index to export. {state.text}")
    if not state.is_done:
        workspace.report.warn(state.text)
    table = read_columns(
        workspace.grid(layout.INDEX), (*layout.INDEX_KEYS, layout.INDEX.fields[3]), workspace.report
    ).values
    workspace.report.raise_problems()
    year, age = table["year"], table["age"]
    if np.isnan(year).any() or not np.isin(age, ages := [*map(str, inputs.ages)]).all():  # if it is of unknown age
        raise XlfishError(f"{layout.INDEX.name} has been changed since the fit. Press Fit first.")
    area = reader.text(layout.EXPORT_AREA)
    if not (rows := table["area"] == area).any():
        areas = listing(list(dict.fromkeys(table["area"].tolist())), 20)
        raise XlfishError(f"There is no area called {area}. Choose from {areas}.", reader.place(layout.EXPORT_AREA))

    year, columns, index = year[rows].astype(int), [*map(ages.index, age[rows].tolist())], table["index"][rows]
    years = inclusive(year.min(), year.max())
    values = np.full((len(years), len(ages)), np.nan)
    values[year - years[0], columns] = np.where(index > 0, index, np.nan)
    species, quarter, settings = reader.text(layout.SPECIES), reader.whole(layout.QUARTER), inputs.settings
    name = " ".join(["Survey", *species.split(), f"Q{quarter} {area}" if quarter else area]).replace("#", "")
    plus = f"; age {ages[-1]} includes all older fish" if settings.plus_group and settings.by_age else ""
    what = f"ages {ages[0]}-{ages[-1]}{plus}" if settings.by_age else what_is_indexed(settings)
    if not settings.by_age:  # the format has no other place for what such an index measures
        lengths = f" {settings.fish}" if settings.has_range else ""
        name += f"{lengths} {settings.index_of} {WITHOUT_AGES}"
    title = f"Delta-{settings.family} index, {settings.model} model{plus}"
    text = fleets_text(
        title, [Fleet(name, years, inclusive(*settings.ages) if settings.by_age else None, season(reader), values)]
    )
    lines = [f"{FILE} has {years[0]}-{years[-1]}, {what}."]
    if missing := int(np.isnan(values).sum()):
        lines.append(f"Zero or unknown, and so written as missing (-1): {count(missing, 'value')}.")
    return Outcome(lines, files={FILE: text})
