"""Check and fit a survey workbook."""

import numpy as np

from xlfish.kit.record import Result
from xlfish.kit.running import finishing
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods import survey
from xlfish.methods.verdict import Check
from xlfish.report import count
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.inputs import reading
from xlfish.sheets.survey.inputs.reading import Inputs
from xlfish.sheets.survey.results.maps import write_map
from xlfish.sheets.survey.results.plots import write_plots
from xlfish.sheets.survey.results.tables import Analysis, write_results


def check(workspace: Workspace) -> Outcome:
    reading.selected(reading.read(workspace), workspace.report)
    return finishing.finish_check(workspace, layout.RECORD)


def fit(workspace: Workspace) -> Outcome:
    return write(workspace, compute(workspace, reading.read(workspace)))


def compute(workspace: Workspace, inputs: Inputs) -> Analysis:
    progress = workspace.progress
    catches, grid = reading.selected(inputs, workspace.report)
    settings = inputs.settings
    at_age = survey.numbers_at_age(catches, settings, progress)
    index = survey.fit_index(catches.hauls, at_age, settings, grid, progress)
    for note in (*at_age.notes, *index.notes):
        workspace.report.note(note)
    return Analysis(
        inputs,
        catches,
        at_age,
        index,
        survey.weights_at_age(catches, settings),
        survey.stratified_mean(catches.hauls, at_age.numbers, settings.reference_duration),
        survey.internal_consistency(index.years, index.ages, index.index[0]),
    )


def write(
    workspace: Workspace, found: Analysis, refit: tuple[Result, Check] | None = None, seed: int | None = None
) -> Outcome:
    """Write the fit. `refit` is another result, whose tables are already queued, and how it ended."""
    workspace.progress("Writing the results", 0, 1)
    index, settings = found.index, found.inputs.settings
    write_results(workspace, found)
    write_plots(workspace, found)
    write_map(workspace, index, found.inputs.cell)

    species = reading.species_name(workspace.reader.text(layout.SPECIES))
    lines = [
        f"Index{f' of species {species}' if species else ''} for {index.years[0]}-{index.years[-1]}, ages "
        f"{index.ages[0]}-{index.ages[-1]}{'+' if settings.plus_group else ''}, from "
        f"{count(len(found.catches.hauls), 'haul')} and {found.catches.total.sum():,.0f} fish."
    ]
    outcomes, checks, action = (
        {layout.FIT: f"Done ({settings.model}, {settings.family}). {lines[0]}"},
        found.checks,
        "fit",
    )
    if refit:
        result, ending = refit
        workspace.put(result.holds[0], ending.finding)
        outcomes[result], action = "Done.", result.action
        lines.append(ending.finding)
        checks.append(ending)
    finishing.log(workspace, (action, lines[-1], seed))
    finishing.finish(
        workspace, outcomes, checks, [float(np.nansum(one)) for one in (index.index, found.weights.smoothed)]
    )
    workspace.progress("Writing the results", 1, 1)
    return Outcome([*lines, *finishing.verdict_lines(checks)])
