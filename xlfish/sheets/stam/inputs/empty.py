"""A STAM workbook to paste into: its size, and what its first run fills in."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import as_text
from xlfish.formats.records import age_of
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.building.sizing import covering, positive
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.importing.pasting import assume_sizes, awaits_data, complete
from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Workspace
from xlfish.methods.population.stock import MOST_SURVEYS
from xlfish.report import Report, XlfishError
from xlfish.sheets.advice.inputs import usual_options
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs import defaults
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.layout import ADVICE, STOCK
from xlfish.sheets.stock.importing.defaults import fill_if_empty

SURVEY_NAMES = "stam_survey_names"  # no cell: it is only for making the workbook
USUAL_SIZES = {STOCK.years: (1985, 2001), STOCK.ages: (1, 14)}


def empty(draft: Draft, assignments: Sequence[Assignment], report: Report) -> tuple[Data, list[Assignment]]:
    """The table of surveys, and the assignments that are still to be made."""
    draft[STOCK.keep_data], draft[STOCK.extra_year] = ["no"], ["no"]
    assume_sizes(draft, USUAL_SIZES, assignments, report)
    names, rest = [], []
    for one in assignments:
        if one.name == SURVEY_NAMES:
            names = _survey_names(one)
        elif one.name == STOCK.ages.name and one.text.strip().endswith("+"):
            draft[STOCK.plus_group] = ["yes"]
            rest.append(one._replace(text=one.text.strip().removesuffix("+")))
        else:
            rest.append(one)
    report.note(
        "Paste your data on the Data sheet. Then set the plus group and each survey's time of year, and press Fit. "
        "That fills in what you leave blank, as an import would, and says so."
    )
    return {layout.SURVEYS: {(name,): {} for name in names}}, rest


def _survey_names(assignment: Assignment) -> list[str]:
    names = [name.strip() for name in re.split("[,;]", assignment.text) if name.strip()]
    if len(names) != 1 or not re.fullmatch(r"[-\d.]+", names[0]):
        return names
    if names[0] not in map(str, range(1, MOST_SURVEYS + 1)):
        raise XlfishError(f"Give from 1 to {MOST_SURVEYS} surveys, or their names, not {names[0]}.", assignment.origin)
    return [f"Survey {number}" for number in range(1, int(names[0]) + 1)] if names[0] != "1" else []


def complete_pasted(workspace: Workspace) -> None:
    if not awaits_data(workspace):
        return
    shape, report = Shape.read(workspace.reader), workspace.report

    def fill(draft: Draft) -> None:
        reader = Reader(draft, Report())
        data = {table: contents_of(reader, table) for table in (STOCK.catch, STOCK.catch_weight, STOCK.survey)}
        seen = positive(data[STOCK.survey])
        surveys = {
            name: covering(age for key, age in seen if key[0] == name) or ages for name, ages in shape.surveys.items()
        }
        _take_plus_headings(workspace, draft, shape, surveys)
        defaults.fill_from_data(draft, replace(shape, surveys=surveys), (), report)
        totals = [key for key, row in contents_of(reader, STOCK.biomass_index).items() if row["index"]]
        years = {key[1] for key in (*totals, *(key for key, _ in seen))}
        if years and shape.years[-1] not in (*years, *shape.catch_years):
            text = f"No survey has a value in {shape.years[-1]}. If none will, set this to no and press Rebuild."
            report.warn(text, workspace.reader.place(STOCK.extra_year))
        usual = {row["kind"]: row["value"] for row in usual_options(STOCK, data).values()}
        options = contents_of(reader, ADVICE.options)
        for row in options.values():
            if row["kind"] == "tac" and row["value"] is None:
                row["value"] = usual["tac"]
        draft.set_table(ADVICE.options, shape.keys(ADVICE.options), options)

    names = (*layout.INPUTS, layout.PARAMETER_TABLE, STOCK.shape, STOCK.fbar_guess)
    complete(workspace, [name for name in names if workspace.has(name)], shape, fill)


def _plus_heading(workspace: Workspace, table: Table) -> tuple[int, str] | None:
    """The age that has been pasted with a mark such as +, and its cell."""
    grid = workspace.grid(table)
    for at, cell in enumerate(grid.rows[0]):
        if (age := age_of(cell)) is not None and re.search(r"\+|plus", as_text(cell), re.I):
            return age, grid.place(0, at)
    return None


def _take_plus_headings(workspace: Workspace, draft: Draft, shape: Shape, surveys: Mapping[str, range]) -> None:
    if (found := _plus_heading(workspace, STOCK.catch)) and found[0] < shape.ages[-1]:
        text = f"The catch ends at {found[0]}+. End {STOCK.ages.name} there, turn on the plus group, and press Rebuild."
        raise XlfishError(text, found[1])
    if found and draft[STOCK.plus_group] != ["yes"]:
        draft[STOCK.plus_group] = ["yes"]
        workspace.report.note(f"Age {found[0]}+ of the catch makes {STOCK.plus_group.name} yes.", found[1])
    if (found := _plus_heading(workspace, STOCK.survey)) and found[0] < shape.ages[-1]:
        ends = [[found[0] if ages[-1] == found[0] else np.nan] for ages in surveys.values()]
        if fill_if_empty(draft, STOCK.survey_plus_age, np.array(ends, float)):
            workspace.report.note(f"Age {found[0]}+ went to {STOCK.survey_plus_age.name}.", found[1])
