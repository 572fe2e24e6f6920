"""The actions that put a state-space fit to the test."""

from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.sheets.fitted import diagnostics as shared
from xlfish.sheets.statespace.actions.run import start


def retro(workspace: Workspace) -> Outcome:
    return shared.retro(start(workspace))


def leave_out(workspace: Workspace) -> Outcome:
    return shared.leave_out(start(workspace))


def jitter(workspace: Workspace) -> Outcome:
    return shared.jitter(start(workspace))


def runs_test(workspace: Workspace) -> Outcome:
    return shared.runs_test(start(workspace))


def keep(workspace: Workspace) -> Outcome:
    return shared.keep(start(workspace))
