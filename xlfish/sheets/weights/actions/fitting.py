"""Check and fit a weights workbook."""

import numpy as np

from xlfish.kit.importing.pasting import on_trial
from xlfish.kit.running.finishing import finish_check
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods import weights
from xlfish.report import listing
from xlfish.sheets.weights import layout, results
from xlfish.sheets.weights.inputs import reading
from xlfish.sheets.weights.inputs.defaults import completed


def check(workspace: Workspace) -> Outcome:
    reading.read(completed(on_trial(workspace)).reader)
    return finish_check(workspace, layout.RECORD)


def fit(workspace: Workspace) -> Outcome:
    inputs, report = reading.read(completed(workspace).reader), workspace.report
    found = weights.predict(inputs.data, inputs.settings)
    if found.model5 is None:
        report.warn("Model 5 has too few weights for an effect in each year, so only Model 8 is given.")
    if unknown := inputs.data.ages[np.isnan(found.weight)].tolist():
        report.warn(f"Age {listing(unknown)} has no recent catch weight, so it has no prediction.")
    return results.write(workspace, inputs, found)
