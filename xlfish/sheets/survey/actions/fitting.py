"""Check and fit a survey workbook."""

from dataclasses import replace

import numpy as np

from xlfish.kit.record import Result
from xlfish.kit.running import finishing
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods import survey
from xlfish.methods.survey.indexing.checks import REMEDY
from xlfish.methods.verdict import Check
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.inputs import reading
from xlfish.sheets.survey.inputs.reading import Inputs
from xlfish.sheets.survey.results import sentences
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
    if support := survey.within_support(index) if inputs.trims_grid else None:
        index = support.index
    for note in (*at_age.notes, *index.notes):
        workspace.report.note(note)
    return Analysis(
        inputs,
        catches,
        at_age,
        index,
        survey.weights_at_age(catches, settings) if settings.by_age else None,
        survey.stratified_mean(catches.hauls, at_age.numbers, settings.reference_duration),
        survey.internal_consistency(index.years, index.ages, index.index[0]),
        support,
    )


def write(
    workspace: Workspace, found: Analysis, refit: tuple[Result, Check] | None = None, seed: int | None = None
) -> Outcome:
    """Write the fit. `refit` is another result, whose tables are already queued, and how it ended."""
    workspace.progress("Writing the results", 0, 1)
    index, settings = found.index, found.inputs.settings
    write_results(workspace, found)
    write_plots(workspace, found)
    write_map(workspace, index, found.inputs.cell, found.support)

    lines = [sentences.scope(found, reading.species_name(workspace.reader.text(layout.SPECIES)))]
    said, grid = sentences.latest(found), sentences.about_grid(found)
    for value, text in ((layout.FINDING, said), (layout.ABOUT_GRID, grid)):
        if workspace.has(value):
            workspace.put(value, text)
    outcomes = {layout.FIT: f"Done: {settings.model} model, {settings.family} family."}
    checks, action, headline = found.checks, "fit", lines[0]
    if found.support:
        checks.append(replace(found.support.check, finding=grid))
    if not workspace.has(layout.TRIM_GRID):
        more = f"{REMEDY} Press Rebuild first, to get that setting."
        checks = [replace(one, finding=one.finding.replace(REMEDY, more)) for one in checks]
    lines.append(said)
    if refit:
        result, ending = refit
        workspace.put(result.holds[0], headline := ending.finding)
        outcomes[result], action = "Done.", result.action
        lines.append(ending.finding)
        checks.append(ending)
    finishing.log(workspace, (action, headline, seed))
    totals = [float(np.nansum(index.index)), float(np.nansum(found.weights.smoothed)) if found.weights else 0.0]
    finishing.finish(workspace, outcomes, checks, totals)
    workspace.progress("Writing the results", 1, 1)
    return Outcome([*lines, *finishing.verdict_lines(checks)])
