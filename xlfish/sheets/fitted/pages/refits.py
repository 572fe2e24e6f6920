"""The Refits sheet, with a section for each action that puts a fit to the test, and their long tables."""

from itertools import accumulate, cycle

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.book.charts import Axis, Series
from xlfish.book.layout import Table
from xlfish.cells import Area
from xlfish.kinds import Text
from xlfish.kit.building.common_pages import growing_table, status_line
from xlfish.kit.building.sections import Sections
from xlfish.kit.record import Result, finding_of
from xlfish.sheets.fitted.layout import COMPARED, MOST_PEELS, MOST_STARTS, RefitNames
from xlfish.sheets.fitted.pages.plotting import CHART_ROWS, Plotter, rows_of
from xlfish.sheets.stock.pages import name_width

CLOSE_UP = 13  # years


class LongTables:
    """A working sheet on which tables grow side by side."""

    def __init__(self, page: Page, text_width: int) -> None:
        self.page, self._column, self._text_width = page, 1, text_width
        page.title("Refit tables", "What the charts of Refits and the runs test of Diagnostics are drawn from.")
        page.freeze(7)

    def add(self, title: str, table: Table, result: Result | None = None) -> None:
        """With a result, its status and its finding stand over the table."""
        page, column = self.page, self._column
        widths = [self._text_width if isinstance(field.kind, Text) else 12 for field in table.fields]
        growing_table(page, table, 7, widths, column)
        page.section(3, column, title)
        if result:
            status_line(page, page.at(4, column, 1, len(widths)), result, lines=1)
            page.merge(page.at(5, column, 1, len(widths)), "result", lines=2)
            page.value(finding_of(result), 5, column, text_wrap=True, valign="top")
        page.widths(column + len(widths), [3])
        self._column += len(widths) + 1


def sentence(sheet: Sections, formula: str) -> None:
    """A finding that is worded for the sheet."""
    cell = sheet.page.merge(line := sheet.across(), "result", lines=2)
    sheet.page.formula(cell.row, 1, formula, "result", text_wrap=True, valign="vcenter", indent=1)
    sheet.page.highlight(line, f'LEFT({sheet.page.ref(cell, "both")},6)="FAILED"', styles.CAUTION)


class Refits:
    """Each method adds a section."""

    def __init__(self, page: Page, tables: Page, plotter: Plotter, names: RefitNames) -> None:
        self.sheet, self.long = Sections(page, "Refits", first_width=160), LongTables(tables, name_width(plotter.shape))
        self.page, self.plotter, self.names = page, plotter, names
        self.long.add("Runs test", names.sign_runs, names.runs_test)

    def retro(self) -> None:
        sheet, plotter, names, years = self.sheet, self.plotter, self.names, len(self.plotter.shape.years)
        self.long.add("The peels", names.peeled, names.retro)
        self.long.add("The verdict on them", names.judged)
        about = "Each peel drops one more year. If all end on one side of this fit, each year revises it the same way."
        sheet.start("Retrospective", about, names.retro)
        result, finding = (
            self.page.ref(rows_of(plotter.builder, names.judged, one, 1)) for one in names.judged.headings
        )
        sentence(sheet, f'IF({result}="","",SUBSTITUTE({result},"passed","Passed")&". "&{finding})')
        early, heights = max(years - CLOSE_UP, 0), [years - peel for peel in range(1, min(MOST_PEELS + 1, years - 1))]
        for name, room in plotter.four(sheet).items():
            blanks = years - len(plotter.shape.years_of(name))
            peels = [
                plotter.series("" if start else "Peels", names.peeled, name, start + early, height - early, styles.SKY)
                for start, height in zip(accumulate(heights, initial=0), heights, strict=False)
            ]
            ends = [charts.end_marker(peel, blanks)._replace(colour=styles.BLUE) for peel in peels]
            plotter.by_year(room, name, [*peels, plotter.present(name, skipping=early), *ends], early)
        sheet.table(names.mohn, len(COMPARED))

    def leave_out(self) -> None:
        sheet, plotter, names, shape = self.sheet, self.plotter, self.names, self.plotter.shape
        if len(shape.survey_names) < 2:
            self.long.add("Without each survey", names.without, names.leave_out)
            sheet.start("Leave out", "This stock has one survey, so there is none that the fit could do without.")
            return
        self.long.add("Without each survey", names.without)
        sheet.start(
            "Leave out", "A line far from the rest means that one survey disagrees with the others.", names.leave_out
        )
        years = len(shape.years)
        for name, room in plotter.four(sheet).items():
            series = [
                plotter.series(f"Without {survey}", names.without, name, at * years, years, colour)
                for (at, survey), colour in zip(enumerate(shape.survey_names), cycle(styles.SERIES[1:]))
            ]
            plotter.by_year(room, name, [*series, plotter.present(name)])

    def jitter(self) -> None:
        names = self.names
        self.long.add("The jittered starts", names.jittered)
        about = "The fit from other starting values. If there is one optimum, the points lie on one level."
        self.sheet.start("Jitter", about, names.jitter, finding_lines=1)
        rooms = self.sheet.charts(2, CHART_ROWS)
        self.against(rooms, names.jittered, MOST_STARTS, "start", Axis("Start", "0", 0), "from each start")

    def against(self, rooms: list[Area], table: Table, height: int, heading: str, x: Axis, ending: str) -> None:
        """Charts of the objective and of the last biomass of some refits."""
        objective, builder = self.names.objective[0].upper() + self.names.objective[1:], self.plotter.builder
        for room, (name, title, y) in zip(
            rooms,
            (
                ("objective", objective, Axis(objective, "#,##0.0")),
                ("biomass", f"Biomass in {self.plotter.shape.years[-1]}", self.plotter.units.axis("biomass")),
            ),
            strict=True,
        ):
            cells = (rows_of(builder, table, one, height) for one in (heading, name))
            series = Series(title, next(cells), next(cells), "points" if table == self.names.jittered else "both")
            charts.scatter(self.page, room, f"{title} {ending}", x, y, [series])
