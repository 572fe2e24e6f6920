"""Cells on the sheet of chart data that only show results. No status rests on them, so they may read any status."""

from collections.abc import Sequence

from xlfish.book import charts
from xlfish.book.builder import Page
from xlfish.cells import Area
from xlfish.kit.building.frame import Frame

UNSEEN = -1  # under an axis that starts at 0. Excel would draw an empty text at 0


class ChartCells:
    def __init__(self, frame: Frame) -> None:
        self._frame, self._page = frame, frame.chart_data
        self._last_single: Area | None = None

    def _room(self, height: int) -> Area:
        written = (self._page.sheet.dim_colmax or 0) + 1
        area = self._page.at(2, max(self._frame.free_chart_column() - 1, written + 1), height)
        self._frame.builder.areas[str(area)] = area  # so that the column counts as taken
        return area

    def _fill(self, area: Area, formulas: Sequence[str]) -> Area:
        with self._page.unguarded():
            self._page.fill(area, lambda down, _: formulas[down])
        return area

    def column(self, formulas: Sequence[str]) -> Area:
        return self._fill(self._room(len(formulas)), formulas)

    def single(self, formula: str) -> str:
        """Returns its address."""
        self._last_single = self._last_single.part(1, 0) if self._last_single else self._room(1)
        return self._fill(self._last_single, [formula]).absolute

    def level(self, value: str, length: int = 2) -> Area:
        """The cells of a line at a value, which is out of sight unless that is above 0."""
        first = (area := self._room(length)).part(0, 0).a1(True, True)
        return self._fill(area, [f"IF(N({value})>0,{value},{UNSEEN})", *[first] * (length - 1)])

    def reach(self, values: Area) -> Area:
        """The other coordinate of such a line: from 0 to the highest of these."""
        return self.column(["0", f"MAX({values.absolute})"])

    def year_labels(self, page: Page, chart: Area, years: range) -> tuple[Area, int]:
        """For a chart with a category for each year: only the labels that it has room for, and their step."""
        area, step = self._room(len(years)), charts.year_step(page, chart, len(years))
        for down in range(0, len(years), step):
            self._page.put(area.row + down, area.column, years[down])
        return area, step
