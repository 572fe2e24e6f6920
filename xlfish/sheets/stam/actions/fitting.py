"""STAM's main actions: check, fit, bootstrap and restore."""

import numpy as np

from xlfish.kit.importing.pasting import on_trial
from xlfish.kit.running import finishing
from xlfish.kit.running.workspace import Contents, Outcome, Workspace
from xlfish.methods import Floats, stam
from xlfish.methods.advice.outlook import Outlook
from xlfish.methods.percentiles import LEVELS
from xlfish.methods.stam.advising import outlook_of
from xlfish.report import XlfishError
from xlfish.sheets.advice.results.adviser import Adviser
from xlfish.sheets.stam import layout, results
from xlfish.sheets.stam.inputs import reading
from xlfish.sheets.stam.inputs.empty import complete_pasted
from xlfish.sheets.stam.inputs.reading import Inputs
from xlfish.sheets.stam.inputs.review import review_data
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.results import Fitted

MOST_REPLICATE_CELLS = 4_000_000


def checked(workspace: Workspace) -> Inputs:
    complete_pasted(workspace)
    inputs = reading.read(workspace.reader)
    review_data(inputs, workspace.report)
    return inputs


def compute(workspace: Workspace, inputs: Inputs, start: Floats | None = None) -> Fitted:
    """Fit, from the workbook's parameters unless another start is given."""
    found = stam.fit(inputs.stock, inputs.settings, inputs.start if start is None else start, inputs.hold)
    with np.errstate(all="ignore"):
        outlook = outlook_of(found, inputs.advice.assumptions)
    return Fitted(inputs, found, Adviser(workspace.reader, layout.ADVICE, inputs.advice, outlook, inputs.seed))


def draw(workspace: Workspace, fitted: Fitted) -> tuple[stam.Bootstrap, Outlook]:
    """The replicates, and where those that converged leave the stock."""
    inputs = fitted.inputs
    if inputs.replicates > (most := MOST_REPLICATE_CELLS // len(inputs.shape.replicate_headings)):
        text = f"A stock of this size has room for {most:,} replicates ({MOST_REPLICATE_CELLS:,} cells). Ask for fewer."
        raise XlfishError(text, workspace.reader.place(layout.REPLICATES))
    drawn = stam.bootstrap(fitted.fit, inputs.replicates, inputs.seed, inputs.convention, workspace.progress)
    return drawn, outlook_of(fitted.fit, inputs.advice.assumptions, drawn.parameters[drawn.converged], inputs.seed)


def check(workspace: Workspace) -> Outcome:
    checked(on_trial(workspace))
    return finishing.finish_check(workspace, layout.RECORD)


def fit(workspace: Workspace) -> Outcome:
    return results.write(workspace, compute(workspace, checked(workspace)))


def bootstrap(workspace: Workspace) -> Outcome:
    inputs = checked(workspace)
    fitted = compute(workspace, inputs)
    drawn, draws = draw(workspace, fitted)
    limits = dict(zip(LEVELS, drawn.intervals["biomass"][-1], strict=True))
    interval = f"{limits['lower95']:,.0f} to {limits['upper95']:,.0f} t" if limits["median"] > 0 else "not determined"
    status = results.bootstrap_line(inputs.replicates, drawn.failed, inputs.convention)
    said = f"{status} 95% interval of biomass in {inputs.shape.years[-1]}: {interval}."
    return results.write(workspace, fitted, "bootstrap", said, [fitted.adviser.intervals(draws)], drawn)


def restore(workspace: Workspace) -> Outcome:
    """Swap the parameters with those from before the last fit, so that a second restore undoes the first."""
    records = reading.read_parameters(workspace.reader, Shape.read(workspace.reader))
    workspace.report.raise_problems()
    swapped: Contents = {
        key: {"value": row["before"], "before": row["value"]}
        for key, row in records.values.items()
        if row["before"] is not None and row["before"] != row["value"]
    }
    if not swapped:
        raise XlfishError("There is nothing to restore: no fit has changed the parameters.")
    headline = "The parameters are back as they were. Restore again to undo this."
    workspace.update(layout.PARAMETER_TABLE, swapped)
    finishing.log(workspace, ("restore", headline, None))
    workspace.commit()
    return Outcome([headline])
