"""A STAM workbook to paste into: its size, and what its first run fills in."""

import re
from collections.abc import Sequence
from dataclasses import replace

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

SURVEY_NAMES = "stam_survey_names"  # no cell: it is only for making the workbook
USUAL_SIZES = {STOCK.years: (1985, 2001), STOCK.ages: (1, 14)}


def empty(draft: Draft, assignments: Sequence[Assignment], report: Report) -> tuple[Data, list[Assignment]]:
    """The table of surveys, and the assignments that are still to be made."""
    draft[STOCK.keep_data], draft[STOCK.extra_year] = ["no"], ["yes"]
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
        defaults.fill_from_data(draft, replace(shape, surveys=surveys), (), report)
        usual = {row["kind"]: row["value"] for row in usual_options(STOCK, data).values()}
        options = contents_of(reader, ADVICE.options)
        for row in options.values():
            if row["kind"] == "tac" and row["value"] is None:
                row["value"] = usual["tac"]
        draft.set_table(ADVICE.options, shape.keys(ADVICE.options), options)

    names = [name for name in (*layout.INPUTS, layout.PARAMETER_TABLE, STOCK.shape) if workspace.has(name)]
    complete(workspace, names, shape, fill)
