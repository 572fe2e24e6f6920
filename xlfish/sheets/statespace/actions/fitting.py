"""The state-space workbook's main actions: check, fit, and the draws that stand in for a bootstrap."""

from dataclasses import replace

import numpy as np

from xlfish.formats.records import read_records
from xlfish.kit.importing.pasting import on_trial
from xlfish.kit.running import finishing
from xlfish.kit.running.freshness import changed_inputs
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods import statespace
from xlfish.methods.advice.outlook import Outlook
from xlfish.methods.statespace.diagnostics import SAME_OPTIMUM
from xlfish.methods.statespace.fitting import from_start
from xlfish.report import Report
from xlfish.sheets.advice.results.adviser import Adviser
from xlfish.sheets.statespace import layout, results
from xlfish.sheets.statespace.inputs import reading
from xlfish.sheets.statespace.inputs.empty import complete_pasted
from xlfish.sheets.statespace.inputs.idle import review_open_tables
from xlfish.sheets.statespace.inputs.reading import Inputs
from xlfish.sheets.statespace.inputs.review import review_data
from xlfish.sheets.statespace.results import Fitted


def checked(workspace: Workspace) -> tuple[Inputs, dict[str, float]]:
    """The inputs, and the parameters that are held."""
    complete_pasted(workspace)
    review_open_tables(workspace)
    inputs = reading.read(workspace.reader)
    model = review_data(inputs, workspace.report)
    return inputs, reading.held_values(inputs.held, model.parameters.labels, workspace.report)


def compute(workspace: Workspace) -> Fitted:
    """Every fit starts afresh. Only a lower optimum that Jitter has found for the same inputs is gone back to."""
    inputs, hold = checked(workspace)
    found, before = statespace.fit(inputs.stock, inputs.settings, hold), workspace.cell(layout.OBJECTIVE)
    is_worse = isinstance(before, float) and (before < found.objective - SAME_OPTIMUM or not found.converged)
    if is_worse and not changed_inputs(workspace, layout.FIT):
        fields = layout.PARAMETERS.fields
        rows = read_records(workspace.grid(layout.PARAMETERS), fields[:1], fields[1:2], Report()).values
        found = from_start(found, {str(label): float(row["value"] or 0) for (label,), row in rows.items()})
    return with_advice(workspace, inputs, found)


def with_advice(workspace: Workspace, inputs: Inputs, found: statespace.Fit) -> Fitted:
    with np.errstate(all="ignore"):  # the formulas of the options follow even a fit that has not converged
        outlook = statespace.outlook_of(replace(found, converged=True), inputs.advice.assumptions)
    return Fitted(inputs, found, Adviser(workspace.reader, layout.ADVICE, inputs.advice, outlook, inputs.seed))


def draw(fitted: Fitted) -> Outlook:
    inputs = fitted.inputs
    return statespace.outlook_of(fitted.fit, inputs.advice.assumptions, inputs.replicates, inputs.seed)


def check(workspace: Workspace) -> Outcome:
    checked(on_trial(workspace))
    return finishing.finish_check(workspace, layout.RECORD)


def fit(workspace: Workspace) -> Outcome:
    return results.write(workspace, compute(workspace))


def bootstrap(workspace: Workspace) -> Outcome:
    fitted = compute(workspace)
    said = (
        "This model needs no bootstrap: every fit gives the intervals. The catch options now have theirs too, from "
        f"{fitted.inputs.replicates:,} draws."
    )
    return results.write(workspace, fitted, "bootstrap", said, [fitted.adviser.intervals(draw(fitted))], True)
