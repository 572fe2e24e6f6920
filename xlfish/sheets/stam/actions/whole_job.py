"""Run all, for STAM."""

from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.sheets.fitted import whole_job
from xlfish.sheets.stam.actions.run import start


def run_all(workspace: Workspace) -> Outcome:
    return whole_job.run_all(start(workspace))
