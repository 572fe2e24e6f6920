"""xlfish's worksheet functions. xlwings' server looks each one up here by name."""

# Importing them registers their functions.
from xlfish_udfs import advice, forecast, ices, market, stam, stam_fit, statespace, survey, weights  # noqa: F401
from xlfish_udfs.registry import FUNCTIONS

globals().update({name: function.for_xlwings for name, function in FUNCTIONS.items()})
