"""The actions that turn a STAM fit into advice."""

from functools import cache, partial

from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.sheets.advice.steps import STEPS
from xlfish.sheets.stam import results
from xlfish.sheets.stam.actions.fitting import checked, compute, draw


def _advise(action: str, workspace: Workspace) -> Outcome:
    fitted = compute(workspace, checked(workspace))
    fitted.fit.require_converged("advice")
    drawn = cache(partial(draw, workspace, fitted))
    said, findings, lines = STEPS[action](fitted.adviser, lambda: drawn()[1], workspace.progress)
    bootstrap = drawn()[0] if drawn.cache_info().currsize else None
    return Outcome([*results.write(workspace, fitted, action, said, findings, bootstrap).lines, *lines])


def advice(workspace: Workspace) -> Outcome:
    return _advise("advice", workspace)


def reference(workspace: Workspace) -> Outcome:
    return _advise("reference", workspace)


def project(workspace: Workspace) -> Outcome:
    return _advise("project", workspace)


def msy(workspace: Workspace) -> Outcome:
    return _advise("msy", workspace)
