"""A stock's workbook to paste into: its size, and what its first run fills in."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import as_text
from xlfish.formats.records import age_of
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.building.sizing import covering, positive
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.importing.pasting import assume_sizes
from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Workspace
from xlfish.methods.population.stock import MOST_SURVEYS
from xlfish.report import Report, XlfishError
from xlfish.sheets.stock.importing.defaults import fill_if_empty
from xlfish.sheets.stock.layout import StockNames
from xlfish.sheets.stock.shape import StockShape, observed_part

SURVEY_NAMES = "survey_names"  # after the prefix. It has no cell, being only for making the workbook
USUAL_YEARS, USUAL_AGES = (1985, 2001), (1, 14)
AnyShape = TypeVar("AnyShape", bound=StockShape)


def empty(
    names: StockNames, draft: Draft, assignments: Sequence[Assignment], report: Report
) -> tuple[Data, list[Assignment]]:
    """The table of surveys, and the assignments that are still to be made."""
    draft[names.keep_data], draft[names.extra_year] = ["no"], ["no"]
    assume_sizes(draft, {names.years: USUAL_YEARS, names.ages: USUAL_AGES}, assignments, report)
    surveys, rest = [], []
    for one in assignments:
        if one.name == f"{names.prefix}_{SURVEY_NAMES}":
            surveys = _survey_names(one)
        elif one.name == names.ages.name and one.text.strip().endswith("+"):
            draft[names.plus_group] = ["yes"]
            rest.append(one._replace(text=one.text.strip().removesuffix("+")))
        else:
            rest.append(one)
    report.note(
        "Paste your data on the Data sheet. Then set the plus group and each survey's time of year, and press Fit. "
        "That fills in what you leave blank, as an import would, and says so."
    )
    return {names.surveys: {(name,): {} for name in surveys}}, rest


def _survey_names(assignment: Assignment) -> list[str]:
    names = [name.strip() for name in re.split("[,;]", assignment.text) if name.strip()]
    if len(names) != 1 or not re.fullmatch(r"[-\d.]+", names[0]):
        return names
    if names[0] not in map(str, range(1, MOST_SURVEYS + 1)):
        raise XlfishError(f"Give from 1 to {MOST_SURVEYS} surveys, or their names, not {names[0]}.", assignment.origin)
    return [f"Survey {number}" for number in range(1, int(names[0]) + 1)] if names[0] != "1" else []


def look_over_pasted(workspace: Workspace, draft: Draft, shape: AnyShape) -> AnyShape:
    """Take the plus groups from the headings. Returns the shape with each survey's ages as they were pasted."""
    names, reader = shape.names, Reader(draft, Report())
    seen = positive(contents_of(reader, names.survey))
    surveys = {
        name: covering(age for key, age in seen if key[0] == name) or ages for name, ages in shape.surveys.items()
    }
    _take_plus_headings(workspace, draft, shape, surveys)
    pasted = {"": covering(age for _, age in positive(contents_of(reader, names.catch))) or shape.ages, **surveys}
    workspace.update(
        names.shape,
        {(observed_part(name),): {"first": pasted[name][0], "last": pasted[name][-1]} for name in shape.observed},
    )
    totals = [key for key, row in contents_of(reader, names.biomass_index).items() if row["index"]]
    years = {key[1] for key in (*totals, *(key for key, _ in seen))}
    if years and shape.years[-1] not in (*years, *shape.catch_years):
        text = f"No survey has a value in {shape.years[-1]}. If none will, set this to no and press Rebuild."
        workspace.report.warn(text, workspace.reader.place(names.extra_year))
    return replace(shape, surveys=surveys)


def _plus_heading(workspace: Workspace, table: Table) -> tuple[int, str] | None:
    """The age that has been pasted with a mark such as +, and its cell."""
    grid = workspace.grid(table)
    for at, cell in enumerate(grid.rows[0]):
        if (age := age_of(cell)) is not None and re.search(r"\+|plus", as_text(cell), re.I):
            return age, grid.place(0, at)
    return None


def _take_plus_headings(workspace: Workspace, draft: Draft, shape: StockShape, surveys: Mapping[str, range]) -> None:
    names = shape.names
    if (found := _plus_heading(workspace, names.catch)) and found[0] < shape.ages[-1]:
        text = f"The catch ends at {found[0]}+. End {names.ages.name} there, turn on the plus group, and press Rebuild."
        raise XlfishError(text, found[1])
    if found and draft[names.plus_group] != ["yes"]:
        draft[names.plus_group] = ["yes"]
        workspace.report.note(f"Age {found[0]}+ of the catch makes {names.plus_group.name} yes.", found[1])
    if (found := _plus_heading(workspace, names.survey)) and found[0] < shape.ages[-1]:
        ends = [[found[0] if ages[-1] == found[0] else np.nan] for ages in surveys.values()]
        if fill_if_empty(draft, names.survey_plus_age, np.array(ends, float)):
            workspace.report.note(f"Age {found[0]}+ went to {names.survey_plus_age.name}.", found[1])
