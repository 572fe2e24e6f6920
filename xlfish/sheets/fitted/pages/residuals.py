"""The Diagnostics sheet: each fleet's residuals as a heat map, their runs test, and observed against fitted."""

from collections.abc import Callable
from typing import NamedTuple

from xlfish.book import charts, measure, styles
from xlfish.book.builder import Page
from xlfish.book.charts import Axis, Series
from xlfish.cells import Area
from xlfish.kinds import P_VALUE
from xlfish.kit.building.blocks import Block
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.sections import Sections
from xlfish.kit.record import finding_of
from xlfish.methods.population.diagnostics import SIGNIFICANT
from xlfish.sheets.fitted.layout import RefitNames
from xlfish.sheets.fitted.pages.plotting import CHART_ROWS, rows_of
from xlfish.sheets.fitted.pages.refits import sentence
from xlfish.sheets.stock.shape import StockShape

HEAT_LIMIT = 3
AGE_WIDTH, TEST_WIDTH, NARROWEST = 56, 84, 9  # pixels
ANY_INDEX = '[>=1000000]0.0#,,"M";[>=10000]#,##0,"k";General'


class Seen(NamedTuple):
    title: str
    observed: Block
    predicted: Block
    residuals: Block  # empty text where there is none


class Diagnostics:
    """Years run across, so that all of them are in view."""

    def __init__(self, frame: Frame, draft: Draft, shape: StockShape, names: RefitNames, about: str) -> None:
        self.page = page = frame["Diagnostics"]
        self.frame, self.draft, self.shape, self.names = frame, draft, shape, names
        self._free_column, years = frame.free_chart_column(), len(shape.years)
        self.sheet = sheet = Sections(page, "Diagnostics", columns=years + 2)
        self._width = max((measure.SCREEN_WIDTH - AGE_WIDTH - TEST_WIDTH) // years, NARROWEST)
        rest = max(measure.SCREEN_WIDTH - TEST_WIDTH - years * self._width, AGE_WIDTH)
        page.pixel_widths(1, [rest, *[self._width] * years, TEST_WIDTH])
        status_line(page, sheet.across(), names.runs_test.record.main, lines=1)
        page.paragraph(sheet.across(), about, style="help")
        status_line(page, sheet.across(), names.runs_test, lines=1, about="Runs test. ")
        found = finding_of(names.runs_test).name
        for terse, plain in (
            ("have too few runs", "of residuals keep one sign for too long"),
            ("By chance, up to", "Even if the model is right, chance alone flags about"),
            (" would.", "."),
        ):
            found = f'SUBSTITUTE({found},"{terse}","{plain}")'
        sentence(sheet, found)

    def fleet(self, name: str, fleet: Seen, standardised: Callable[[int, int], str]) -> None:
        """`name` is as the runs test has it, and `standardised` gives the formula of a year and an age."""
        page, residuals, first = self.page, fleet.residuals, self.shape.years[0]
        is_catch = not page.bookmarks
        is_by_age = is_catch or name in self.shape.surveys
        self.sheet.start(fleet.title)
        self._years(self.sheet.across())
        source = self.frame.chart_data.put(1, self._free_column + 5, name)
        number_format = "0.0" if self._width >= 26 else "0" if self._width >= 16 else ";;;"
        body = self.sheet.across(len(residuals.ages))
        for row, age in zip(body.rows, residuals.ages, strict=True):
            page.put(row, 1, f"Age {age}" if is_by_age else "Index", "key")
            for year in residuals.years:
                page.formula(
                    row,
                    2 + year - first,
                    standardised(year, age),
                    num_format=number_format,
                    font_size=8,
                    align="center",
                )
            page.formula(
                row, body.width, self._p_value(source, age if is_by_age else None), num_format=P_VALUE.number_format
            )
        page.heat_map(body.part(0, 1, body.height, body.width - 2), HEAT_LIMIT)
        tests = body.part(0, body.width - 1, body.height)
        page.highlight(
            tests, "AND(ISNUMBER({0}),{0}<{1})".format(page.ref(tests.part(0, 0)), SIGNIFICANT), styles.CAUTION
        )
        page.height(self.sheet.across().row, 8)
        left, right = self.sheet.charts(2, CHART_ROWS - 1)
        self._through_time(left, fleet, residuals.years if is_catch else self._surveyed(name), is_by_age)
        with self.frame.chart_data.unguarded():  # they only make a chart, and are too many for each run to read
            points = _points(self.frame.chart_data, self._free_column, fleet)
        _observed_against_fitted(page, right, *points)
        self._free_column += 7

    def _years(self, header: Area) -> None:
        """Where columns are narrow, a year's name reaches over those after it."""
        page, years, step = self.page, self.shape.years, 1 if self._width >= 36 else 5
        page.header(header.row, 1, [None] * (header.width - 1) + ["Runs test p"])
        for column, year in enumerate(years, 2):
            span = min(step, years.stop - year)
            if year % step == 0 and span * self._width >= 36:
                page.merge(page.at(header.row, column, 1, span), "header")
                page.put(header.row, column, year, "header", align="left" if step > 1 else "center", font_size=10)

    def _p_value(self, source: Area, age: int | None) -> str:
        shape, ref = self.shape, self.page.ref
        most = len(shape.ages) + sum(map(len, shape.surveys.values())) + len(shape.totals)
        sources, ages, values = (
            ref(rows_of(self.page.builder, self.names.sign_runs, heading, most), "both")
            for heading in ("source", "age", "p_value")
        )
        its_row = f"--({sources}={ref(source, 'both')})" + ("" if age is None else f",--({ages}={age})")
        return f'IF(SUMPRODUCT({its_row})=1,SUMPRODUCT({its_row},{values}),"")'

    def _surveyed(self, name: str) -> range:
        """From the first year that it has now."""
        names, years = self.shape.names, self.shape.years
        rows = self.draft.rows[(names.survey if name in self.shape.surveys else names.biomass_index).name][1:]
        seen = [int(str(row[1])) for row in rows if row[0] == name and any(row[2:])]
        return range(min(seen, default=years[0]), years.stop)

    def _through_time(self, room: Area, fleet: Seen, years: range, is_by_age: bool) -> None:
        """The sums are over the ages that have a residual. A year with none has no column, and the fit of all ages."""
        data, column = self.frame.chart_data, self._free_column + 3
        data.header(2, column, ["observed", "fitted", "year"])
        step = charts.year_step(self.page, room, len(years))
        for row, year in enumerate(years, 3):
            data.put(row, column + 2, None if (year - years[0]) % step else year)
            residuals, seen, fitted = (
                data.ref(one.row(year)) for one in (fleet.residuals, fleet.observed, fleet.predicted)
            )
            total = data.formula(row, column, f'SUMIF({residuals},">-999",{seen})').a1()
            data.formula(row, column + 1, f'IF({total}=0,SUM({fitted}),SUMIF({residuals},">-999",{fitted}))')
        x, observed = data.at(3, column + 2, len(years)), data.at(3, column, len(years))
        columns = [Series("Observed", x, observed, colour=styles.INNER_BAND)]
        line = Series("Fitted", x, observed._replace(column=column + 1), "line", styles.NAVY)
        y = Axis("Sum over the ages" if is_by_age else "Index", ANY_INDEX, 0)
        charts.bars(self.page, room, "Observed and fitted through time", Axis("Year", "0"), y, columns, [line], step)


def _points(page: Page, column: int, fleet: Seen) -> tuple[Area, Area, Area]:
    """Fitted and observed in two long columns, and the ends of the line on which they are equal.

    A chart skips only #N/A, and we show no error cells. So a gap repeats a real point, the one with the
    largest residual, and hides behind it.
    """
    ref, residuals = page.ref, fleet.residuals
    cells = [(year, age) for age in residuals.ages for year in residuals.years]
    page.header(2, column, ["fitted", "observed", "equal"])
    everywhere = ref(residuals.area)
    is_largest = f"--({everywhere}={ref(page.formula(1, column + 2, f'MAX({everywhere})'))})"
    for right, block in enumerate((fleet.predicted, fleet.observed)):
        spare = f"IFERROR(SUMPRODUCT({is_largest},{ref(block.area)})/SUMPRODUCT({is_largest}),1)"
        stand_in = ref(page.formula(1, column + right, spare), "row")
        for row, cell in enumerate(cells, 3):
            page.formula(
                row, column + right, f'IF({ref(residuals.cell(*cell))}="",{stand_in},{ref(block.cell(*cell))})'
            )
    both = page.at(3, column, len(cells), 2)
    ends = page.fill(page.at(3, column + 2, 2), lambda down, _: f"{('MIN', 'MAX')[down]}({ref(both)})")
    return both._replace(width=1), both.part(0, 1, both.height), ends


def _observed_against_fitted(page: Page, room: Area, fitted: Area, observed: Area, ends: Area) -> None:
    series = [Series("", fitted, observed, "points"), Series("", ends, ends, "dashes", styles.VERMILION)]
    axes = (Axis(name, "[<1]General;#,##0", log_base=10) for name in ("Fitted", "Observed"))
    charts.scatter(page, room, "Each observation against its fit", next(axes), next(axes), series)
