"""The stock's sheets: Data, and the lookups by which formulas read it.

Rows are looked up by year, so that sorting or filtering Data cannot put a value in the wrong year.
"""

from typing import NamedTuple

from xlfish.book.builder import Page, page_breaks, rows_a_page
from xlfish.book.layout import Table, Value
from xlfish.book.words import label_of, words_for
from xlfish.cells import Area
from xlfish.kinds import Choice, Number
from xlfish.kit.building.blocks import Block, Line, Stack, Title
from xlfish.kit.building.common_pages import data_tables
from xlfish.kit.building.draft import Draft
from xlfish.sheets.stock.layout import StockNames
from xlfish.sheets.stock.shape import StockShape

ZERO_HIDDEN = "{0};-{0};"
LEFT_OUT = "A missing or zero value is left out of the fit."
WHOLE, DECIMAL = "#,##0", "0.000"


def name_width(shape: StockShape) -> int:
    """Of a column of surveys, in letters."""
    return max(12, *(len(name) + 4 for name in shape.survey_names))


def data_page(page: Page, draft: Draft, shape: StockShape) -> None:
    data_tables(page, draft, shape.names.data, name_width(shape))


def record_shape(chart_data: Page, draft: Draft, names: StockNames) -> None:
    """And the guess at the ages for mean F."""
    size = chart_data.table(names.shape, 2, 1, draft.rows[names.shape.name])
    chart_data.value(names.fbar_guess, size.rows[-1] + 2, 2, draft[names.fbar_guess])


class Biology(NamedTuple):
    catch_weight: Block
    stock_weight: Block
    maturity: Block
    natural_mortality: Block
    f_before_spawning: Block
    m_before_spawning: Block


class Fishing(NamedTuple):
    """Each is a column by catch year."""

    is_open: Block  # 0 where the fishery was closed
    plus_age: Block  # the oldest age, in a year that has none
    last_open: Block  # the latest year, up to this one, that was open


class Observed(NamedTuple):
    """A survey's index, and the cells of its row in the table of surveys."""

    values: Block
    header: Line
    listed: dict[str, Area]  # by heading, each that is a number; plus_age; and ssb and the like, 1 if it measures that

    def within(self, page: Page, age: str) -> str:
        first, last = (page.ref(self.listed[end], "both") for end in ("first_age", "last_age"))
        return f"{age}>={first},{age}<={last}"


def _given(cell: str, otherwise: str) -> str:
    return f'IF(SUBSTITUTE({cell},"NA","")="",{otherwise},{cell}*1)'


def among(age: str, setting: Value, if_blank: int) -> str:
    name = setting.name
    return f"IF(COUNT({name})=0,{if_blank},IF(AND({age}>=MIN({name}),{age}<=MAX({name})),1,0))"


class Lookups:
    def __init__(self, page: Page, shape: StockShape) -> None:
        self.page, self.shape, self.stack = page, shape, Stack(page, 4, 2)

    def start(self) -> None:
        about = "The inputs as the Model sheet uses them. Nothing here is typed: change Data or Settings."
        self.page.title("Prepared data", about)
        self.page.widths(1, [5, 12, *[9.5] * (len(self.shape.ages) + len(self.shape.years) // 4)])

    def finish(self) -> None:
        self.page.freeze(1, 2)
        last_column = max(2 + len(self.shape.ages), 10, len(self.shape.years) // 4 + 2)  # so that a block fits a page
        breaks = page_breaks(self.stack.starts, self.stack.row, rows_a_page(9.5 * last_column))
        self.page.print_area(self.stack.row, last_column, breaks, portrait=True)

    def by_age(self) -> Line:
        """Start the block of lines by age. Returns its header."""
        return Line(self.stack.heading("By age", "1 is yes and 0 is no.", self.shape.ages, "Age"), self.shape.ages)

    def in_summary(self, header: Line) -> tuple[Line, Line]:
        """The ages that count in biomass, and in mean F."""
        names, cells = self.shape.names, {age: self.page.ref(header.cell(age), "row") for age in header.ages}
        return (
            self.stack.line("in biomass", header.ages, lambda age: f"IF({cells[age]}>={names.biomass_age.name},1,0)"),
            self.stack.line("in mean F", header.ages, lambda age: among(cells[age], names.fbar_ages, 1)),
        )

    def column(self, table: Table, right: int) -> str:
        """One column of an input table, under its header."""
        area = self.page.builder.areas[table.name]
        return self.page.ref(area.part(1, right, area.height - 1), "both")

    def _reserve(self, table: Table, header: Area, years: range, columns: range) -> Block:
        """A block with each year's row of the table beside it."""
        self.page.put(header.row, 1, "row", "unit")
        block = self.stack.reserve(years, columns)
        for year in years:
            key = block.year_cell(year)
            found = 'IFERROR(MATCH({0},{1},0),MATCH({0}&"",{1},0))'.format(self.page.ref(key), self.column(table, 0))
            self.page.formula(key.row, 1, found, "internal")
        return block

    def _entered(self, table: Table, block: Block, year: int, age: int) -> str:
        """The cell of the table behind one of its block."""
        return f"INDEX({self.column(table, 1 + block.ages.index(age))},$A{block.year_cell(year).row})"

    def observations(self, table: Table, title: str, rule: str = LEFT_OUT) -> Block:
        """A copy of a table, with 0 for a gap."""
        ages = self.shape.ages if table.by_age else range(1)
        header = self.stack.heading(title, rule, ages if table.by_age else ["tonnes"])
        block = self._reserve(table, header, self.shape.catch_years, ages)
        return self.stack.fill(
            block, lambda year, age: _given(self._entered(table, block, year, age), "0"), ZERO_HIDDEN.format(WHOLE)
        )

    def fishing(self, catch: Block, landings: Block, is_never_closed: str = "") -> Fishing:
        """Closed years are as `catches.closed_years` has them, unless that condition holds."""
        names, years, ages, ref = self.shape.names, self.shape.catch_years, self.shape.ages, self.page.ref
        rule = "The fishery was closed if the landings, or most ages of the catch, are 0 and nothing is above 0."
        header = self.stack.heading("The fishery", rule, ["plus age", "open", "last open"])
        block = self._reserve(names.catch_plus_age, header, years, range(3))
        caught = ref(self.page.builder.areas[names.catch.name].part(1, 1, len(years), len(ages)), "both")

        def formula(year: int, column: int) -> str:
            if column == 0:
                return _given(self._entered(names.catch_plus_age, block, year, 0), str(ages[-1]))
            if column == 2:
                before = ref(block.cell(year - 1, 2)) if year > years[0] else "0"
                return f"IF({ref(block.cell(year, 1))}=1,{ref(block.year_cell(year))},{before})"
            zeros = f"INDEX({caught},$A{catch.year_cell(year).row},0)"
            is_told = f"OR(COUNT({self._entered(names.landings, landings, year, 0)})=1,2*COUNT({zeros})>{len(ages)})"
            is_open = f"IF(SUM({ref(catch.row(year))},{ref(landings.cell(year, 0))})>0,1,IF({is_told},0,1))"
            return f"IF({is_never_closed},1,{is_open})" if is_never_closed else is_open

        self.stack.fill(block, formula, "0")
        return Fishing(*(Block(block.column(column), years, range(1)) for column in (1, 0, 2)))

    def biology(self, fishing: Fishing) -> Biology:
        return Biology(
            *(self._filled(table, fishing) for table in (*self.shape.names.biology, *self.shape.names.spawning))
        )

    def _filled(self, table: Table, fishing: Fishing) -> Block:
        """A copy of a table, with its gaps filled as `biology` fills them."""
        years, ages, ref = self.shape.years, self.shape.ages, self.page.ref
        rule = "A blank takes the year before (in the first, the mean at that age); above a plus age, the age before."
        header = Line(self.stack.heading(Title(table.about.removesuffix("."), label_of(table)), rule, ages), ages)
        block = self._reserve(table, header.area, years, ages)

        def value(year: int, age: int) -> str:
            column = self.column(table, 1 + ages.index(age))
            gap = ref(block.cell(year - 1, age)) if year > years[0] else f"SUM({column})/MAX(COUNT({column}),1)"
            if age > ages[0] and year in self.shape.catch_years:
                is_pooled = f"{ref(header.cell(age), 'row')}>{ref(fishing.plus_age.cell(year, 0), 'column')}"
                gap = f"IF({is_pooled},{ref(block.cell(year, age - 1))},{gap})"
            return _given(self._entered(table, block, year, age), gap)

        return self.stack.fill(block, value, DECIMAL)

    def survey(self, name: str) -> Observed:
        page, stack, names, is_by_age = self.page, self.stack, self.shape.names, name in self.shape.surveys
        table, ages = (names.survey, self.shape.surveys[name]) if is_by_age else (names.biomass_index, range(1))
        rule = "A missing or zero index is left out of the fit."
        header = Line(stack.heading(f"Survey {name}", rule, ages if is_by_age else ["index"]), ages)
        index = stack.reserve(self.shape.years, ages)
        cells = [
            page.put(stack.row + at, 1, one, "internal", num_format=";;;") for at, one in enumerate(_criteria(name))
        ]

        def rows_in(table: Table) -> str:
            return ",".join(f"{self.column(table, 0)},{page.ref(cell, 'both')}" for cell in cells)

        def value(year: int, age: int) -> str:
            values = self.column(table, 2 + (self.shape.ages.index(age) if is_by_age else 0))
            return (
                f"SUMIFS({values},{rows_in(table)},{self.column(table, 1)},{page.ref(index.year_cell(year), 'column')})"
            )

        stack.fill(index, value, ZERO_HIDDEN.format("#,##0.00"))
        listed = {}
        for at, field in enumerate(names.surveys.fields, 1):
            column, its_row = self.column(names.surveys, at), rows_in(names.surveys)
            if isinstance(field.kind, Number):
                listed[field.heading] = stack.single(words_for(field.heading), f"SUMIFS({column},{its_row})")
            elif isinstance(field.kind, Choice) and field.heading == "measures":
                for measure in (one for one in field.kind.options if one not in ("numbers", "biomass")):
                    listed[measure] = stack.single(words_for(measure), f'COUNTIFS({its_row},{column},"{measure}")')
        if is_by_age:
            column, its_row = self.column(names.survey_plus_age, 1), rows_in(names.survey_plus_age)
            plus_age = f'IF(COUNTIFS({its_row},{column},">=0")=0,{self.shape.ages[-1]},SUMIFS({column},{its_row}))'
            listed["plus_age"] = stack.single("plus age", plus_age)
        return Observed(index, header, listed)


def _criteria(name: str) -> list[str]:
    """What SUMIFS needs to find just this name.

    It reads ~, * and ? as wildcards, and a leading < or > as a comparison. It takes TRUE or 1-2 for a value, unless
    the criterion has a wildcard: so it is asked for text that starts with the name, and has no letter more.
    """
    literal = name.replace("~", "~~").replace("*", "~*").replace("?", "~?")
    return [f"={literal}"] if name.isdigit() else [f"={literal}*", f"<>{literal}?*"]
