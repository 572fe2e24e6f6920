"""Check and fit a forecast workbook."""

from typing import Literal

from xlfish.kit.running.finishing import finish_check
from xlfish.kit.running.stretching import warn_of_rows_cut_off
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods import forecast
from xlfish.methods.forecast.procedure import Forecast
from xlfish.report import Message
from xlfish.sheets.forecast import layout
from xlfish.sheets.forecast.inputs.reading import Inputs, read
from xlfish.sheets.forecast.results import tables


def _read(workspace: Workspace) -> Inputs:
    for table in (layout.DATA, layout.MODELS):
        warn_of_rows_cut_off(workspace, table)
    return read(workspace.reader)


def _compute(workspace: Workspace, inputs: Inputs) -> Forecast:
    result = forecast.forecast(inputs.series, inputs.models, inputs.settings, workspace.progress)
    for name, failure in result.failures.items():
        error = inputs.located(failure, name)
        level: Literal["warning", "problem"] = "warning" if result.models else "problem"
        workspace.report.add(Message(level, f"Model {name} cannot be fitted. {error.text}", error.place))
    workspace.report.raise_problems()
    return result


def check(workspace: Workspace) -> Outcome:
    _compute(workspace, _read(workspace))  # only a fit shows collinear terms
    return finish_check(workspace, layout.RECORD)


def fit(workspace: Workspace) -> Outcome:
    inputs = _read(workspace)
    return tables.write(workspace, inputs, _compute(workspace, inputs))
