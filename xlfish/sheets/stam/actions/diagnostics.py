"""Profile M, the one test of a fit that is STAM's alone."""

import numpy as np

from xlfish.kit.running.finishing import Finding
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods.stam import diagnostics
from xlfish.report import XlfishError
from xlfish.sheets.fitted import diagnostics as shared
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.actions.run import start

WORTH_NOTICE = 1.92  # in the objective: half the 95% point of chi-squared


def profile(workspace: Workspace) -> Outcome:
    run = start(workspace)
    low, high = (workspace.reader.number(setting) or 1 for setting in (layout.LOWEST_M, layout.HIGHEST_M))
    if low >= high:
        raise XlfishError("The profile must run from a lower M to a higher.", workspace.reader.place(layout.LOWEST_M))
    multipliers = np.linspace(low, high, layout.PROFILE_POINTS).round(6)
    fits = shared.succeeded(workspace, diagnostics.profile(run.fit, multipliers, workspace.progress), "M times")
    rows = [
        [float(k), fit.model.stock.natural_mortality.mean(), fit.objective, fit.ssr_catch, fit.ssr_survey]
        + [fit.summary[name][-1] for name in ("biomass", "fbar")]
        for k, fit in fits.items()
    ]
    best = min(rows, key=lambda row: row[2])
    close = [row[0] for row in rows if row[2] <= best[2] + WORTH_NOTICE]
    where = " (an end of the range)" if best in (rows[0], rows[-1]) else ""
    finding = (
        f"SSR_T is lowest at {best[0]:g} times M{where}, and within "
        f"{WORTH_NOTICE} of that from {close[0]:g} to {close[-1]:g} times. Catches and surveys seldom determine M well."
    )
    return shared.written(run, Finding(layout.PROFILE, finding, {layout.PROFILED: rows}))
