"""The state-space assessment model of Nielsen and Berg (2014), with the numbers of their program SAM."""

from xlfish.methods.population.stock import Stock, Survey
from xlfish.methods.statespace.advising import outlook_of
from xlfish.methods.statespace.ahead import one_step_ahead
from xlfish.methods.statespace.diagnostics import jitter, leave_out, retrospective, runs_tests
from xlfish.methods.statespace.fitting import Fit, fit
from xlfish.methods.statespace.sam import sam_from_settings, settings_from_sam
from xlfish.methods.statespace.settings import Settings, completed

__all__ = [
    "Fit", "Settings", "Stock", "Survey", "completed", "fit", "jitter", "leave_out", "one_step_ahead", "outlook_of",
    "retrospective", "runs_tests", "sam_from_settings", "settings_from_sam",
]  # fmt: skip
