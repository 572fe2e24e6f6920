"""The data of the part that forecasts recruits."""

from collections.abc import Sequence

from xlfish.cells import Cell, Grid
from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.assignments import Assignment, set_values
from xlfish.kit.running.workspace import Contents
from xlfish.report import Report
from xlfish.sheets.forecast import layout as forecast
from xlfish.sheets.forecast import new as new_forecast


def recruit_forecast(years: Sequence[int], assignments: Sequence[Assignment], report: Report) -> bytes:
    """An empty table of recruits and the youngest index, for the links to fill."""
    draft = Draft(forecast.NAMES)
    draft[forecast.RESPONSE], draft[forecast.SOURCE] = (
        ["recruits"],
        ["The stock model's recruits, and the survey's youngest index."],
    )
    draft[forecast.WINDOW], draft[forecast.BACKTEST_YEARS] = (
        [max(1, min(5, len(years) // 4))],
        [max(1, min(10, len(years) // 4))],
    )
    draft[forecast.NAME], draft[forecast.UNIT] = ["Recruits: a second opinion"], ["thousand fish"]
    draft[forecast.AVERAGE_NULL] = ["no"]
    set_values(draft, assignments, forecast.NAMES, report)
    rows: list[list[Cell]] = [["year", "recruits", "index"]]
    rows += [[float(year), None, None] for year in years]
    models: Contents = {("mean",): {"terms": "1"}, ("index",): {"terms": "log(index)"}}
    return new_forecast.make(
        draft, Grid(rows, "the links", lambda row, column: "the links"), 0, models, assignments, report
    )
