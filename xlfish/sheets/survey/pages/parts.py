"""What the sheets of results are put together from."""

from collections.abc import Sequence

from xlfish.book import measure
from xlfish.book.builder import Page
from xlfish.book.charts import Axis
from xlfish.book.layout import Table, Value
from xlfish.cells import Area, Cell, column_letters, quoted
from xlfish.kinds import AGE_KEY
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.sections import Sections
from xlfish.kit.record import Result
from xlfish.methods.survey.data.settings import MOST_YEARS
from xlfish.sheets.survey import layout

HEADER_ROW = 6
WIDTHS = {"haul": 38, "reason": 66, "year": 6, "age": 6, "area": 10, "first": 16, "place": 16}
YEARS, INDEX_AXIS = Axis("Year", "0"), Axis("Index", "[>=10]#,##0;General", low=0)
CHARTS_ACROSS = 3
PLUS = f'IF({layout.PLUS_GROUP.name}="yes","+","")'  # after the last age


def whole_column(area: Area) -> str:
    return "{0}!${1}:${1}".format(quoted(area.sheet), column_letters(area.column))


def hide_while_empty(page: Page, table: Table) -> None:
    """Its title and its headings, which stand in the two rows above its own."""
    area = page.builder.areas[table.name]
    is_empty = f'{page.ref(area.part(1, 0), "both")}=""'
    page.highlight(area.part(-2, 0, 2, area.width), is_empty, {"font_color": "#FFFFFF", "bg_color": "#FFFFFF"})


def drop_down(page: Page, value: Value, area: Area, cell: Cell, source: str | list[int]) -> None:
    page.builder.define(value.name, page.put(area.row, area.column, cell, "input", align="center"))
    page.sheet.data_validation(area.a1(), {"validate": "list", "source": source})


class Listing:
    """Tables with no end, from left to right under a title and a status line. Their headings stay in view."""

    def __init__(self, page: Page, about: str, ages: Sequence[int | str], result: Result = layout.FIT) -> None:
        self.page, self.column, self._ages, self._about, self._result = page, 1, ages, about, result

    def table(self, table: Table, title: str) -> "Listing":
        page, ages = self.page, self._ages if table.by_age else ()
        if layout.ALL_AGES in self._ages:  # so that it is set as text is
            table = table._replace(
                fields=tuple(layout.INDEX_KEYS[-1] if one == AGE_KEY else one for one in table.fields)
            )
        fields = [*table.fields, *(table.by_age for _ in ages if table.by_age)]
        widths = [WIDTHS.get(one.heading, max(len(one.heading) + 2, 11)) for one in table.fields]
        page.put(HEADER_ROW - 2, self.column, title, "section")
        page.growing_columns(self.column, fields, [*widths, *[10 if len(ages) > 1 else 14] * len(ages)], HEADER_ROW + 1)
        labels = {str(age): '="All ages"' if age == layout.ALL_AGES else f'="Age {age}"' for age in ages}
        if ages and ages[-1] != layout.ALL_AGES:
            labels[str(ages[-1])] += f"&{PLUS}"
        page.table(table, HEADER_ROW, self.column, [[*table.headings, *ages]], labels)
        page.widths(self.column + len(fields), [2])
        self.column += len(fields) + 1
        return self

    def finish(self, frozen_columns: int = 0) -> None:
        page = self.page
        page.title(page.name, self._about)
        status_line(page, page.at(3, 1, 1, page.column_from(measure.SCREEN_WIDTH - 200) - 1), self._result, lines=1)
        page.freeze(HEADER_ROW, frozen_columns)


class Parts:
    def __init__(self, frame: Frame, ages: range, by_age: bool) -> None:
        self.frame, self.ages, self.by_age = frame, ages, by_age
        self.lookups = frame.builder.page("Map data", hidden=True)
        self.lookups.put(1, 1, "What the map and the chart of the keys look up. Do not edit or delete.", "help")
        self.hidden_table(self.lookups, layout.YEARS, 1, layout.YEARS.headings)
        self.years = frame.builder.column(layout.YEARS, "year", MOST_YEARS)
        column = 1
        for table in layout.PLOTS:
            column += self.hidden_table(frame.chart_data, table, column, layout.plot_headings(table, ages))

    def hidden_table(self, page: Page, table: Table, column: int, headings: Sequence[str]) -> int:
        """Returns the columns that it takes."""
        page.table(table._replace(fields=()), 4, column, [headings])
        return len(headings) + 1

    def listing(self, name: str, about: str, result: Result = layout.FIT) -> Listing:
        return Listing(self.frame[name], about, self.ages if self.by_age else [layout.ALL_AGES], result)

    def plotted(self, table: Table, age: int, part: str, height: int = MOST_YEARS) -> Area:
        right = layout.plot_headings(table, self.ages).index(f"{part} {age}")
        return self.frame.builder.areas[table.name].part(1, right, height)

    def titled(self, title: str, age: int) -> str:
        return f"{title}, age {age}" if self.by_age else title

    def or_last_year(self, value: Value) -> str:
        return f"IF(ISNUMBER({value.name}),{value.name},MAX({self.years.absolute}))"


def chart_rooms(sections: Sections, number: int) -> list[Area]:
    """For so many charts, row by row."""
    across = 2 if number in (1, 2, 4) else CHARTS_ACROSS
    return [room for _ in range(0, number, across) for room in sections.charts(across, 13)][:number]
