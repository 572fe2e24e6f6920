"""Run all, which for the state-space model also judges the retrospective."""

from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.sheets.fitted.whole_job import do_steps
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.actions.run import start


def run_all(workspace: Workspace) -> Outcome:
    run = start(workspace)
    job = do_steps(run)
    run.judged |= {layout.RETRO_CHECK: job.retrospective}
    return job.write()
