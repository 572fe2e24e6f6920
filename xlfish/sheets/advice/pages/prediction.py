"""The Prediction sheet: the formulas that carry the stock from the assessment to each catch option."""

from collections.abc import Callable
from typing import NamedTuple

from xlfish.book.builder import Page
from xlfish.cells import Area
from xlfish.kit.building.blocks import Block, Line, Stack
from xlfish.kit.building.common_pages import status_line
from xlfish.methods.advice.fishery import HIGHEST_F
from xlfish.methods.advice.options import KINDS
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.advice.layout.short_term import MOST_OPTIONS
from xlfish.sheets.advice.pages.year_classes import year_classes
from xlfish.sheets.stock.pages import DECIMAL, WHOLE, Biology
from xlfish.sheets.stock.shape import StockShape

NEWTON_STEPS = 10
Formula = Callable[[int], str]


class _Year(NamedTuple):
    """A year's rows of ages, as addresses. Its methods give the formulas for a mean F."""

    s: str  # F at age when mean F is 1
    m: str
    after_m: str  # exp(-M)
    after_f: str  # exp(-s), so that exp(-F) at age is this to the power of mean F
    reachable: str  # N x catch weight x s

    def surviving(self, f: str) -> str:
        return f"{self.after_m}*{self.after_f}^{f}"

    def catch(self, f: str) -> str:
        return f"SUMPRODUCT({self.reachable}*{f}/({self.s}*{f}+{self.m})*(1-{self.surviving(f)}))"

    def newton_step(self, f: str, catch: str) -> str:
        z, left = f"({self.s}*{f}+{self.m})", self.surviving(f)
        slope = f"SUMPRODUCT({self.reachable}*({self.m}*(1-{left})/{z}+{self.s}*{f}*{left})/{z})"
        return f"MAX(0,MIN({HIGHEST_F:g},{f}+({catch}-{self.catch(f)})/MAX({slope},1E-100)))"


class Estimated(NamedTuple):
    """Where a model's workbook has what a prediction starts from."""

    numbers: Block
    fishing: Block
    surviving: Block
    catch_years: Area
    mean_f: Area  # in each of them
    last_open: Area  # the last year with a fishery
    biology: Biology
    in_biomass: Line


class _Formulas:
    def __init__(self, page: Page, shape: StockShape, names: AdviceNames, blocks: Estimated) -> None:
        self.page, self.shape, self.names, self.blocks, self.stack = page, shape, names, blocks, Stack(page, 5, 1)
        self.last, self.ages, self.last_f = (
            shape.catch_years[-1],
            shape.ages,
            page.ref(blocks.mean_f.part(blocks.mean_f.height - 1, 0), "both"),
        )

    def line(self, label: str, formula: Formula, number_format: str = DECIMAL) -> Line:
        return self.stack.line(label, self.ages, formula, number_format)

    def single(self, label: str, formula: str, number_format: str = WHOLE) -> str:
        return self.page.ref(self.stack.single(label, formula, number_format), "both")

    def whole(self, line: Line) -> str:
        return self.page.ref(line.area, "both")

    def of(self, line: Line) -> Formula:
        return lambda age: self.page.ref(line.cell(age))

    def in_year(self, block: Block, year: int) -> Formula:
        return lambda age: self.page.ref(block.cell(year, age))

    def older(self, numbers: Formula, surviving: Formula, recruits: str) -> Line:
        def formula(age: int) -> str:
            plus = f'+IF({self.shape.names.plus_group.name}="yes",{numbers(age)}*{surviving(age)},0)'
            if age == self.ages[0]:
                return recruits
            return f"{numbers(age - 1)}*{surviving(age - 1)}{plus if age == self.ages[-1] else ''}"

        return self.line("N (thousands)", formula, WHOLE)

    def a_year_older(self, label: str, weights: Line) -> str:
        """What a survivor of each age will weigh. Only a plus group has survivors of the oldest."""
        of, oldest = self.of(weights), self.ages[-1]
        plus = f'IF({self.shape.names.plus_group.name}="yes",{of(oldest)},0)'
        return self.whole(self.line(f"{label}, a year older", lambda age: of(age + 1) if age < oldest else plus))

    def year(self, numbers: Line, s: Line, after_f: Line, mortality: Formula, weight: Formula) -> tuple[_Year, Line]:
        m = self.line("M", lambda a: f"MAX({mortality(a)},1E-100)")  # an empty workbook has none, and Z divides
        after_m = self.line("exp(−M)", lambda a: f"EXP(-{self.of(m)(a)})")
        reachable = self.line(
            "N × catch weight × s", lambda a: f"{self.of(numbers)(a)}*{weight(a)}*{self.of(s)(a)}", WHOLE
        )
        return _Year(*map(self.whole, (s, m, after_m, after_f, reachable))), after_m

    def solve(self, label: str, year: _Year, catch: str) -> str:
        """A row of Newton's steps from an F of 0. Returns the last."""
        row, f = self.stack.row, "0"
        self.page.put(row, 1, label, "key", align="right")
        for column in range(2, 2 + NEWTON_STEPS):
            f = self.page.ref(self.page.formula(row, column, year.newton_step(f, catch), num_format="0.00000"), "both")
        self.stack.row += 1
        return f

    def options(self) -> Area:
        stack, data, blocks, of, line, ages = (
            self.stack,
            self.blocks.biology,
            self.blocks,
            self.of,
            self.line,
            self.ages,
        )
        ref, whole, in_year, now = self.page.ref, self.whole, self.in_year, self.last + 1
        counted, recruits, starting = year_classes(stack, self.shape, self.names, blocks.numbers)

        def mean(label: str, block: Block) -> Formula:
            return of(line(label, lambda a: f"SUMPRODUCT({counted},{ref(block.column(a))})/SUM({counted})"))

        rule = "s is F at age over mean F, in the last year with a fishery; the rest are means."
        stack.heading("The future", rule, ages, "age")
        fished = ref(blocks.last_open, "both")
        mean_f = f"MAX(SUMIF({ref(blocks.catch_years, 'both')},{fished},{ref(blocks.mean_f, 'both')}),1E-100)"
        years = ref(blocks.fishing.area.part(0, -1, blocks.fishing.area.height), "both")
        s = line("s", lambda a: f"SUMIF({years},{fished},{ref(blocks.fishing.column(a))})/{mean_f}")
        after_f = line("exp(−s)", lambda a: f"EXP(-{of(s)(a)})")
        m, weight = mean("M", data.natural_mortality), mean("catch weight", data.catch_weight)
        stock_weight, maturity = mean("stock weight", data.stock_weight), mean("maturity", data.maturity)
        f_share, m_share = (
            mean("F before spawning", data.f_before_spawning),
            mean("M before spawning", data.m_before_spawning),
        )
        biomass = line("biomass a fish", lambda a: f"{weight(a)}*{of(blocks.in_biomass)(a)}")
        spawning = line("SSB a fish, unfished", lambda a: f"{stock_weight(a)}*{maturity(a)}*EXP(-{m_share(a)}*{m(a)})")
        spared = line("exp(−s × that share)", lambda a: f"EXP(-{f_share(a)}*{of(s)(a)})")
        later_biomass = self.a_year_older("biomass", biomass)
        later_spawning = self.a_year_older("SSB", spawning)
        later_spared = whole(line("exp, a year older", lambda a: of(spared)(min(a + 1, ages[-1]))))

        stack.heading(
            f"{now}, the assessment year", "It has the F or the catch on Settings, or else the last F.", ages, "age"
        )
        if now in self.shape.years:
            numbers = line("N (thousands)", of(starting), WHOLE)
            current, after_m = self.year(
                numbers, s, after_f, in_year(data.natural_mortality, now), in_year(data.catch_weight, now)
            )
        else:
            numbers = self.older(of(starting), in_year(blocks.surviving, self.last), recruits)
            current, after_m = self.year(numbers, s, after_f, m, weight)
        given_f, given_catch = self.names.assumed.current_f.name, self.names.assumed.current_catch.name
        solved = self.solve("steps to a given catch", current, f"SUM({given_catch})")
        f = self.single(
            "mean F", f"IF(COUNT({given_catch})=1,{solved},IF(COUNT({given_f})=1,{given_f},{self.last_f}))", DECIMAL
        )
        last_catch = self.single("catch (tonnes)", current.catch(f))

        stack.heading(f"{now + 1}, the advice year", "The survivors, and the mean recruits.", ages, "age")
        numbers = self.older(of(numbers), lambda a: f"{of(after_m)(a)}*{of(after_f)(a)}^{f}", recruits)
        advised, n = self.year(numbers, s, after_f, m, weight)[0], whole(numbers)
        start = self.single("biomass (tonnes)", f"SUMPRODUCT({n},{whole(biomass)})")

        stack.heading(
            "The options", "For a harvest rate or a TAC, Newton's steps find the F that takes the catch.", [], "option"
        )
        rows, youngest = [], ages[0]
        for number in range(1, MOST_OPTIONS + 1):
            value, f = self._option(number, advised, start)
            survivors = f"{n}*{advised.surviving(f)}"
            first = [ref(one.cell(youngest), "both") for one in (biomass, spawning, spared)]
            stack.line("catch, biomass, SSB; SSB before", range(4), [
                advised.catch(f),
                f"SUMPRODUCT({survivors}*{later_biomass})+{recruits}*{first[0]}",
                f"SUMPRODUCT({survivors}*{later_spawning}*{later_spared}^{f})+{recruits}*{first[1]}*{first[2]}^{f}",
                f"SUMPRODUCT({n}*{whole(spawning)}*{whole(spared)}^{f})",
            ].__getitem__, WHOLE)  # fmt: skip
            catch, left, ssb, ssb_before = (ref(self.page.at(stack.row - 1, column)) for column in range(2, 6))
            changes = [f"{a}/{b}-1" for a, b in ((catch, last_catch), (left, start), (ssb, ssb_before))]
            rows.append([f'IF({value}="","",IFERROR({result},""))' for result in (f, catch, left, ssb, *changes)])
        headings = ["F", "catch", "biomass", "SSB", "catch", "biomass", "SSB"]
        stack.heading("What each would do", "The last three are changes from the year before.", headings, "option")
        found = stack.reserve(range(1, MOST_OPTIONS + 1), range(len(headings)))
        stack.fill(found, lambda number, column: rows[number - 1][column], "[<10]0.000;#,##0")
        return found.area.part(0, -1, found.area.height, found.area.width + 1)

    def _option(self, number: int, year: _Year, biomass: str) -> tuple[str, str]:
        """The cells of an option's value, blank if it has none, and of its F."""
        keys, kinds, values = (
            self.page.builder.column(self.names.options, h).absolute for h in self.names.options.headings
        )
        kind, value = (f"INDEX({column},MATCH({number},{keys},0))" for column in (kinds, values))
        self.stack.row += 1 if number > 1 else 0
        is_kind = ",".join(f'{kind}="{one}"' for one in KINDS)
        formulas = [f'{kind}&""', f'IF(AND(ISNUMBER({value}),OR({is_kind})),IF({value}<0,"",{value}),"")']
        given = self.stack.line(f"Option {number}", range(2), formulas.__getitem__)
        kind, value = (self.page.ref(given.cell(column), "both") for column in range(2))
        solved = self.solve("steps", year, f'SUM({value})*IF({kind}="harvest rate",{biomass},1)')
        formula = f'IF({kind}="multiplier",SUM({value})*{self.last_f},IF({kind}="f",SUM({value}),{solved}))'
        return value, self.single("mean F", formula, DECIMAL)


def prediction_page(page: Page, shape: StockShape, names: AdviceNames, blocks: Estimated) -> Area:
    """Returns the table of what each option would do."""
    page.title("Prediction", "The formulas behind your options on the Advice sheet. Nothing here is typed.")
    columns = max(len(shape.ages), NEWTON_STEPS)
    page.widths(1, [31, *[11] * columns])
    formulas = _Formulas(page, shape, names, blocks)
    status_line(page, page.at(3, 1, 1, 1 + columns), names.prediction)
    found = formulas.options()
    page.freeze(1, 1)
    page.print_area(formulas.stack.row, 1 + columns, portrait=True)
    return found
