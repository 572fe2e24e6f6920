"""From a STAM workbook to a state-space one."""

from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.sheets.statespace.new import convert


def statespace(workspace: Workspace) -> Outcome:
    said = "The new state-space workbook has these data, and the settings that both models share. Press Fit there."
    return Outcome([said], convert(workspace))
