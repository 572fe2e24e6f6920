"""Year-by-age blocks of formulas, stacked down a sheet under their headings."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from xlfish.book.builder import Page
from xlfish.cells import Area, Cell


class Block(NamedTuple):
    """The body of a block, whose cells are found by year and age."""

    area: Area
    years: range
    ages: range

    def cell(self, year: int, age: int) -> Area:
        return self.area.part(self.years.index(year), self.ages.index(age))

    def row(self, year: int) -> Area:
        return self.area.part(self.years.index(year), 0, 1, len(self.ages))

    def column(self, age: int) -> Area:
        return self.area.part(0, self.ages.index(age), len(self.years))

    def year_cell(self, year: int) -> Area:
        return self.area.part(self.years.index(year), -1)

    @property
    def with_headings(self) -> Area:
        return self.area.part(-1, -1, self.area.height + 1, self.area.width + 1)


class Line(NamedTuple):
    """One row with a cell for each age."""

    area: Area
    ages: range

    def cell(self, age: int) -> Area:
        return self.area.part(0, self.ages.index(age))


class Stack:
    """Places blocks one under another. `column` holds their years or labels."""

    def __init__(self, page: Page, row: int, column: int) -> None:
        self.page, self.row, self.column = page, row, column
        self.starts: list[int] = []

    def heading(self, title: str, equation: str, headings: Sequence[Cell], corner: str = "year") -> Area:
        """Start a block. Returns its header's cells."""
        self.row += 1 if self.starts else 0
        self.starts.append(self.row)
        self.page.section(self.row, self.column, title)
        self.page.put(self.row + 1, self.column, equation, "help")
        self.page.header(self.row + 2, self.column, [corner, *headings])
        self.row += 3
        return self.page.at(self.row - 1, self.column + 1, 1, len(headings))

    def line(self, label: str, ages: range, formula: Callable[[int], str], number_format: str = "General") -> Line:
        self.page.put(self.row, self.column, label, "key", align="right")
        area = self.page.at(self.row, self.column + 1, 1, len(ages))
        self.row += 1
        return Line(self.page.fill(area, lambda _, right: formula(ages[right]), number_format), ages)

    def single(self, label: str, formula: str, number_format: str = "General") -> Area:
        return self.line(label, range(1), lambda _: formula, number_format).area

    def reserve(self, years: range, ages: range) -> Block:
        """Write a block's years and return its body, for formulas that refer to the block itself."""
        for down, year in enumerate(years):
            self.page.put(self.row + down, self.column, year, "key")
        self.row += len(years)
        return Block(self.page.at(self.row - len(years), self.column + 1, len(years), len(ages)), years, ages)

    def fill(self, block: Block, formula: Callable[[int, int], str], number_format: str) -> Block:
        self.page.fill(block.area, lambda down, right: formula(block.years[down], block.ages[right]), number_format)
        return block

    def block(
        self,
        title: str,
        equation: str,
        years: range,
        ages: range,
        formula: Callable[[int, int], str],
        number_format: str,
        headings: Sequence[Cell] = (),
    ) -> Block:
        self.heading(title, equation, headings or ages)
        return self.fill(self.reserve(years, ages), formula, number_format)
