"""The form of a lesson: words, an equation, cells to change, a table, a chart and an exercise."""

from collections.abc import Callable, Sequence

from xlfish.book import charts, measure, styles
from xlfish.book.builder import Page
from xlfish.book.layout import Value
from xlfish.cells import Area
from xlfish.kinds import Number
from xlfish.sheets.stam.pages.model import ModelBlocks
from xlfish.sheets.stam.pages.prepared import Prepared

WIDTHS = (170, *[80] * 6, 10)  # pixels, left of the chart
FIRST_ROW, CHART_ROWS, CHART_COLUMNS = 8, 15, 5


def _capital(heading: str) -> str:
    return heading[:1].upper() + heading[1:]


class Lesson:
    def __init__(self, page: Page, number: int, data: Prepared, blocks: ModelBlocks) -> None:
        self.page, self.number, self.data, self.blocks, self.row = page, number, data, blocks, FIRST_ROW
        page.is_guarded = False  # a student may change anything
        page.pixel_widths(1, [*WIDTHS, *[(measure.SCREEN_WIDTH - sum(WIDTHS)) // CHART_COLUMNS] * CHART_COLUMNS])
        page.freeze(1)
        self._keys, self._header, self._column = page.at(1, 1), 0, 0

    def _across(self, row: int) -> Area:
        return self.page.at(row, 1, 1, len(WIDTHS) + CHART_COLUMNS)

    def say(self, text: str, equation: str) -> None:
        self.page.title(f"Lesson {self.page.name.replace(' ', '. ', 1)}")
        self.page.paragraph(self._across(2), text)
        self.page.put(3, 1, equation, "section", indent=2)

    def exercise(self, question: str, answer: str, within: float, hint: str) -> None:
        """`answer` is a formula. It stands in a cell that shows nothing, for those who look."""
        page = self.page
        page.paragraph(self._across(5), f"Exercise. {question}", style="label")
        page.put(6, 1, "Your answer")
        given = Value(f"lesson_{self.number}_answer", "input", question, kind=Number())
        cell = page.ref(page.value(given, 6, 2))
        right = page.builder.define(f"lesson_{self.number}_solution", page.formula(7, 2, answer, num_format=";;;"))
        verdict = f'IF(ABS({cell}-{page.ref(right)})<={within},"Right.","Not yet. {hint}")'
        check = page.formula(
            6, 3, f'IF(ISNUMBER({cell}),{verdict},"Type a number in the yellow cell.")', "help", indent=1
        )
        page.builder.define(f"lesson_{self.number}_check", check)
        page.highlight(page.at(6, 2, 1, 2), '$C$6="Right."', styles.GOOD)

    def knob(self, label: str, value: float, low: float, high: float, whole: bool = False) -> str:
        """A cell to change. Returns its address."""
        self.page.put(self.row, 1, label)
        self.page.validate(cell := self.page.put(self.row, 2, value, "input"), Number(low, high, whole))
        self.page.put(self.row, 3, f"from {low:,.10g} to {high:,.10g}", "help", indent=1)
        self.row += 1
        return self.page.ref(cell, "both")

    def result(self, label: str, formula: str, number_format: str) -> Area:
        self.row += 1
        self.page.put(self.row, 1, label, "label")
        return self.page.formula(self.row, 2, formula, num_format=number_format, bold=True)

    def table(self, heading: str, keys: Sequence[float]) -> Callable[[int], str]:
        """Start a table, to which `column` adds. Returns the address of each row's key."""
        self._header, self._column = self.row + 1, 1
        self.page.header(self._header, 1, [_capital(heading)])
        for down, key in enumerate(keys, 1):
            self.page.put(self._header + down, 1, key, "key")
        self._keys = self.page.at(self._header + 1, 1, len(keys))
        self.row = self._keys.rows[-1] + 1
        return self.cells(self._keys)

    @property
    def next_column(self) -> Area:
        return self._keys.part(0, self._column, self._keys.height)

    def column(self, heading: str, formula: Callable[[int], str], number_format: str = "0.000") -> Area:
        area = self.page.fill(self.next_column, lambda down, _: formula(down), number_format)
        self.page.header(self._header, area.column, [_capital(heading)])
        self._column += 1
        return area

    def cells(self, column: Area) -> Callable[[int], str]:
        return lambda down: self.page.ref(column.part(down, 0))

    def chart(
        self, title: str, x: str, y: charts.Axis, lines: dict[str, Area], points: dict[str, Area] | None = None
    ) -> None:
        series = [
            charts.Series(name, self._keys, area, "line", colour)
            for (name, area), colour in zip(lines.items(), styles.SERIES, strict=False)
        ]
        series += [charts.Series(name, self._keys, area, "points", "#000000") for name, area in (points or {}).items()]
        room = self.page.at(FIRST_ROW, len(WIDTHS) + 1, CHART_ROWS, CHART_COLUMNS)
        charts.scatter(self.page, room, title, charts.Axis(x), y, series)
        self.page.print_area(max(self.row, FIRST_ROW + CHART_ROWS), room.columns[-1])
        self.page.sheet.fit_to_pages(1, 1)
