"""Year-by-age blocks of formulas, stacked down a sheet under their headings."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from xlfish.book import measure
from xlfish.book.builder import Page
from xlfish.cells import Area, Cell


class Block(NamedTuple):
    """The body of a block, whose cells are found by year and age."""

    area: Area
    years: range
    ages: range
    indent: int = 0  # empty columns between its years and its first age

    def cell(self, year: int, age: int) -> Area:
        return self.area.part(self.years.index(year), self.ages.index(age))

    def row(self, year: int) -> Area:
        return self.area.part(self.years.index(year), 0, 1, len(self.ages))

    def column(self, age: int) -> Area:
        return self.area.part(0, self.ages.index(age), len(self.years))

    def year_cell(self, year: int) -> Area:
        return self.area.part(self.years.index(year), -1 - self.indent)

    @property
    def with_headings(self) -> Area:
        return self.area.part(-1, -1, self.area.height + 1, self.area.width + 1)


class Line(NamedTuple):
    """One row with a cell for each age."""

    area: Area
    ages: range

    def cell(self, age: int) -> Area:
        return self.area.part(0, self.ages.index(age))


class Title(NamedTuple):
    text: str
    short: str = ""  # for the sheet's index; with none the block is not listed
    symbol: str = ""  # shown before each year, so that the block is known when its title is out of view


class Stack:
    """Places blocks one under another. `column` holds their years or labels."""

    def __init__(self, page: Page, row: int, column: int, ages: range | None = None) -> None:
        """With `ages`, each has one column in all blocks, so that a frozen row can head them all."""
        self.page, self.row, self.column, self._ages = page, row, column, ages
        self.starts: list[int] = []
        self._indent, self._symbol = 0, ""

    def heading(self, title: str | Title, equation: str, headings: Sequence[Cell], corner: str = "year") -> Area:
        """Start a block. Returns its header's cells."""
        page, (text, short, self._symbol) = self.page, title if isinstance(title, Title) else Title(title, title)
        self.row += 1 if self.starts else 0
        self.starts.append(self.row)
        if short:
            page.section(self.row, self.column, text, short)
        else:
            page.put(self.row, self.column, text, "section")
        if page.left_of(self.column) + measure.text_width(equation) < measure.SCREEN_WIDTH:
            page.put(self.row + 1, self.column, equation, "help")
        else:
            width = max(page.column_from(measure.SCREEN_WIDTH + 1) - 1 - self.column, 4)
            page.paragraph(page.at(self.row + 1, self.column, 1, width), equation, style="help")
        self._indent = headings.start - self._ages.start if self._ages and isinstance(headings, range) else 0
        page.header(self.row + 2, self.column, [corner, *[None] * self._indent, *headings])
        # A named block's corner is a heading that programs read, so it is only shown with a capital.
        page.put(self.row + 2, self.column, corner, "header", num_format=f';;;"{corner[:1].upper()}{corner[1:]}"')
        self.row += 3
        return self._cells(self.row - 1, 1, len(headings))

    def _cells(self, row: int, height: int, width: int) -> Area:
        return self.page.at(row, self.column + 1 + self._indent, height, width)

    def line(self, label: str, ages: range, formula: Callable[[int], str], number_format: str = "General") -> Line:
        self.page.put(self.row, self.column, label, "key", align="right")
        area = self._cells(self.row, 1, len(ages))
        self.row += 1
        return Line(self.page.fill(area, lambda _, right: formula(ages[right]), number_format), ages)

    def single(self, label: str, formula: str, number_format: str = "General") -> Area:
        return self.line(label, range(1), lambda _: formula, number_format).area

    def reserve(self, years: range, ages: range) -> Block:
        """Write a block's years and return its body, for formulas that refer to the block itself."""
        look = {"num_format": f'"{self._symbol} "0'} if self._symbol else {}
        for down, year in enumerate(years):
            self.page.put(self.row + down, self.column, year, "key", **look)
        self.row += len(years)
        return Block(self._cells(self.row - len(years), len(years), len(ages)), years, ages, self._indent)

    def fill(self, block: Block, formula: Callable[[int, int], str], number_format: str) -> Block:
        self.page.fill(block.area, lambda down, right: formula(block.years[down], block.ages[right]), number_format)
        return block

    def block(
        self,
        title: str | Title,
        equation: str,
        years: range,
        ages: range,
        formula: Callable[[int, int], str],
        number_format: str,
        headings: Sequence[Cell] = (),
    ) -> Block:
        self.heading(title, equation, headings or ages)
        return self.fill(self.reserve(years, ages), formula, number_format)
