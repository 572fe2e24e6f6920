"""Which of the kept runs is last year's."""

from xlfish.kit.running.workspace import Contents
from xlfish.sheets.stock.layout import FBAR
from xlfish.sheets.stock.shape import StockShape


def yearly_name(last_catch_year: int) -> str:
    """What Add a year and Rebuild call the fit that they keep, when the new workbook has more years."""
    return f"Catch to {last_catch_year}"


def last_years_run(kept: Contents, shape: StockShape) -> str | None:
    """Of the runs that end before the workbook does, the latest. One that Add a year kept goes before the user's."""
    ends = {str(run): int(year) for (run, year), row in kept.items() if row.get(FBAR.heading) is not None}
    earlier = [run for run in reversed(ends) if ends[run] < shape.catch_years[-1]]
    return max(earlier, key=lambda run: (ends[run], run == yearly_name(ends[run])), default=None)
