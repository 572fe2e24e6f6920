"""The actions that turn a state-space fit into advice."""

from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.sheets.fitted.advising import advise
from xlfish.sheets.statespace.actions.run import start


def advice(workspace: Workspace) -> Outcome:
    return advise(start(workspace), "advice")


def reference(workspace: Workspace) -> Outcome:
    return advise(start(workspace), "reference")


def project(workspace: Workspace) -> Outcome:
    return advise(start(workspace), "project")


def msy(workspace: Workspace) -> Outcome:
    return advise(start(workspace), "msy")
