"""What the charts plot: live formulas on the hidden sheet, from what a run leaves there.

Each block has rows for some more age groups than there are. The spare rows repeat the last group, and a line with
nothing to show lies under the axis, so that no cell has to hold #N/A.
"""

from functools import cached_property

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.book.layout import Table
from xlfish.cells import Area
from xlfish.kit.building.common_pages import growing_table
from xlfish.methods.market.data.groups import MOST_GROUPS
from xlfish.sheets.market import layout

UNSEEN = -1
SPARE_GROUPS, USUAL_ROOM = 6, 30
GROUPS = f"(ROWS({layout.CHART_GROUPS.name})-1)"
AGE_AXIS = charts.Axis("Age (the first and last are the minus and plus groups)")
FISH_AXIS = charts.Axis("Fish", charts.ANY_AMOUNT, 0)


def look_up(table: Table, row: str, heading: str) -> str:
    return f"INDEX({table.name},{row}+1,{table.headings.index(heading) + 1})"


def summary(heading: str) -> str:
    return look_up(layout.CHART_SUMMARY, "1", heading)


class Workings:
    """Columns of formulas, each with a cell above it for what its rows share."""

    def __init__(self, page: Page, groups: int | None) -> None:
        self._page, self._column = page, 1
        self.room = min(groups + SPARE_GROUPS, MOST_GROUPS) if groups else USUAL_ROOM
        for table in layout.CHARTS:
            growing_table(page, table, 2, [10] * len(table.fields), self._column)
            self._column += len(table.fields) + 1
        for choices in layout.CHOICES.values():
            page.value(choices, 2, self._column)
            self._column += 2
        self.groups = self.single(GROUPS)
        self._group = self._fill([f"MIN({number},{self.groups})" for number in range(1, self.room + 1)])
        self.age = self.by_group(f"IF({self.groups}=0,0,{look_up(layout.CHART_GROUPS, '{group}', 'age')})")

    def _fill(self, formulas: list[str]) -> Area:
        self._column += 1
        return self._page.fill(self._page.at(2, self._column, len(formulas)), lambda down, _: formulas[down])

    def cell(self, formula: str) -> Area:
        return self._fill([formula])

    def single(self, formula: str) -> str:
        return self.cell(formula).absolute

    def by_group(self, formula: str, **columns: Area) -> Area:
        """`{group}` in the formula stands for the group's number, and any other word in braces for a column."""
        columns["group"] = self._group
        rows = ({word: area.part(down, 0).a1() for word, area in columns.items()} for down in range(self.room))
        return self._fill([formula.format(**row) for row in rows])

    @property
    def shortfall(self) -> str:
        """A formula for what to say if there have come to be more groups than there is room for."""
        return f'IF({self.groups}>{self.room}," Press Rebuild to draw the oldest ages too.","")'

    def find(self, key: str) -> str:
        """The key's number, or 0. MATCH would take a * or ? in a code for a wildcard."""
        matches = f"--({layout.CHART_KEYS.name}={self.single(key)})"
        return self.single(f"IF({self.groups}=0,0,SUMPRODUCT({matches},{layout.CHART_NUMBERS.name}))")

    def about(self, number: str, heading: str, otherwise: str = "0") -> str:
        return f"IF({number}=0,{otherwise},{look_up(layout.CHART_ABOUT, number, heading)})"

    def estimate(self, number: str, group: str, heading: str) -> str:
        return look_up(layout.CHART_ESTIMATES, f"({number}-1)*{self.groups}+{group}", heading)

    def estimates(self, number: str) -> tuple[Area, Area]:
        """The means, and twice the SDs."""
        return (
            self.by_group(f"IF({number}=0,{UNSEEN},{self.estimate(number, '{group}', 'mean')})"),
            self.by_group(f"IF({number}=0,0,2*{self.estimate(number, '{group}', 'sd')})"),
        )

    def boat(self, boats: str, before: str, order: int) -> Area:
        row = f"({before}+{order})*{self.groups}+{{group}}"
        return self.by_group(f"IF({boats}>{order},{look_up(layout.CHART_BOATS, row, 'proportion')},{UNSEEN})")

    def headroom(self, numbers: list[str]) -> charts.Series:
        tops = ",".join(self.about(number, "top") for number in numbers)
        return charts.headroom(self.age.part(0, 0), self.cell(f"MAX({tops})"))

    def latest(self, heading: str) -> Area:
        """A column of the last year with landings."""
        value = look_up(layout.CHART_LATEST, "{group}", heading)
        return self.by_group(f"IF({self.groups}=0,{UNSEEN},IF(ISNUMBER({value}),{value},{UNSEEN}))")

    @cached_property
    def latest_catch(self) -> list[charts.Series]:
        """With its intervals, and room for them."""
        mean, upper = self.latest("mean"), self.latest("upper")
        lower = look_up(layout.CHART_LATEST, "{group}", "lower")
        below = self.by_group(f"IF({self.groups}=0,0,{{mean}}-{lower})", mean=mean)
        above = self.by_group("{upper}-{mean}", upper=upper, mean=mean)
        name = self.single(f'IF({self.groups}=0,"Estimate",{summary("year")}&"")')
        series = charts.Series(f"={name}", self.age, mean, "both", styles.BLUE, (below, above))
        return [series, charts.headroom(self.age, upper)]
