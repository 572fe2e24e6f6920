"""Which of the kept runs is last year's."""

from xlfish.kit.running.workspace import Contents
from xlfish.sheets.stock.layout import FBAR
from xlfish.sheets.stock.shape import StockShape


def yearly_name(last_catch_year: int) -> str:
    """What Add a year and Rebuild call the fit that they keep, when the new workbook has more years."""
    return f"Catch to {last_catch_year}"


def last_catch_year(kept: Contents, run: str, shape: StockShape) -> int:
    """Told by its mean F, which the state-space model has for a last year without catch too."""
    years = [int(year) for (name, year), row in kept.items() if name == run and row.get(FBAR.heading) is not None]
    return max(years, default=0) - (len(shape.years_of(FBAR.heading)) - len(shape.catch_years))


def last_years_run(kept: Contents, shape: StockShape) -> str | None:
    """Of the runs that end before the workbook does, the latest. One that Add a year kept goes before the user's."""
    ends = {run: last_catch_year(kept, run, shape) for run in dict.fromkeys(str(name) for name, _ in kept)}
    earlier = [run for run in reversed(ends) if 0 < ends[run] < shape.catch_years[-1]]
    return max(earlier, key=lambda run: (ends[run], run == yearly_name(ends[run])), default=None)
