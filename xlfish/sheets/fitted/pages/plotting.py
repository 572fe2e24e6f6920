"""What the charts of a stock's quantities share: their live titles, their axes and the present fit."""

from collections.abc import Sequence

from xlfish.book import charts, styles
from xlfish.book.builder import Builder, Page
from xlfish.book.charts import Series
from xlfish.book.layout import Table
from xlfish.cells import Area
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.sections import Sections
from xlfish.sheets.advice.pages.sheet import mean_f
from xlfish.sheets.fitted.layout import IN_ORDER, SummaryNames
from xlfish.sheets.stock.shape import StockShape
from xlfish.sheets.stock.units import Units

CHART_ROWS = 13
CHARTED = [field.heading for field in IN_ORDER]


def quantity_labels(shape: StockShape, with_units: bool = False) -> dict[str, str]:
    """With the ages that each covers. Those that a setting decides are formulas."""
    youngest = shape.names.biomass_age.name
    tonnes, thousands = (", tonnes", ", thousands") if with_units else ("", "")
    return {
        "ssb": "SSB (tonnes)" if with_units else "Spawning stock biomass (SSB)",
        "fbar": f"={mean_f(shape.names)}",
        "recruits": f"Recruits (age {shape.ages[0]}{thousands})",
        "biomass": f'="Biomass (ages "&MAX({youngest},{shape.ages[0]})&"+{tonnes})"',
        "yield": "Fitted yield (tonnes)" if with_units else "Yield",
    }


def banner(page: Page, area: Area, text: str) -> Area:
    """A heading across the area's first row, which may be a formula. Returns the rows under it."""
    cell = page.merge(area._replace(height=1), "key", align="center", font_color=styles.NAVY)
    if text.startswith("="):
        page.formula(cell.row, cell.column, text[1:], "key", align="center", font_color=styles.NAVY)
    else:
        page.put(cell.row, cell.column, text, "key", align="center", font_color=styles.NAVY)
    return area.part(1, 0, area.height - 1, area.width)


def rows_of(builder: Builder, table: Table, heading: str, height: int, skipping: int = 0) -> Area:
    """Part of a column that a run will fill."""
    return builder.column(table, heading, 1).part(skipping, 0, height)


class Plotter:
    def __init__(self, builder: Builder, draft: Draft, shape: StockShape, names: SummaryNames) -> None:
        self.builder, self.shape, self.names, self.units = builder, shape, names, Units(draft, shape.names)

    def titled(self, area: Area, quantity: str) -> Area:
        """A chart's own title could not follow the settings, so it takes the first row of its room."""
        return banner(self.builder.pages[area.sheet], area, quantity_labels(self.shape)[quantity])

    def series(self, name: str, table: Table, quantity: str, start: int, height: int, colour: str) -> Series:
        """From a table with a row for each year."""
        x, y = (rows_of(self.builder, table, heading, height, start) for heading in ("year", quantity))
        return Series(name, x, y, "line", colour)

    def present(self, quantity: str, name: str = "This fit", skipping: int = 0) -> Series:
        height = len(self.shape.years_of(quantity)) - skipping
        return self.series(name, self.names.summary, quantity, skipping, height, styles.NAVY)

    def by_year(self, area: Area, quantity: str, series: Sequence[Series], skipping: int = 0) -> None:
        """Without its first years it is a close-up, whose scale need not start at zero."""
        years, y = self.shape.years[skipping:], self.units.axis(quantity)
        page = self.builder.pages[area.sheet]
        x = charts.year_axis(years[0], years[-1], page.size(area)[0] // 55)
        charts.scatter(page, area, "", x, y._replace(low=None) if skipping else y, list(series))

    def four(self, sheet: Sections) -> dict[str, Area]:
        """Titled room for a chart of each quantity that fits are compared by."""
        areas = [*sheet.charts(2, CHART_ROWS), *sheet.charts(2, CHART_ROWS)]
        return {name: self.titled(area, name) for name, area in zip(CHARTED, areas, strict=True)}
