"""The formulas of the Model sheet: the paper's nine blocks."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

from xlfish.book.builder import Page
from xlfish.cells import Cell
from xlfish.kit.building.blocks import Block, Line, Stack, Title
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.pages.prepared import Prepared
from xlfish.sheets.stock import equations
from xlfish.sheets.stock.equations import Equations

FIRST_PARAMETER_ROW, BLOCKS_COLUMN = 10, 8
WHOLE, DECIMAL, INDEX = "[<10]0.00;#,##0", "0.000", "[<1000]0.00;#,##0"
NO_FISHING = -1000  # as ln F: too small a number for a spreadsheet, which takes it for 0
LOGISTIC = "1 / (1 + exp(−ln(19) × (a − a50) / (a95 − a50)))"


def flat_age(ages: range) -> str:
    return f"IF(COUNT({layout.FLAT_AGE.name})=0,{ages[-2]},{layout.FLAT_AGE.name})"


class Fleet(NamedTuple):
    """The catch or a survey: what was seen, what the model predicts, and the difference."""

    title: str
    observed: Block
    predicted: Block
    residuals: Block
    squares: Block
    spread: Line
    headings: Sequence[Cell]


class ModelBlocks(NamedTuple):
    ages: Line
    selectivity: dict[range, Line]  # by period
    fishing: Block
    surviving: Block
    numbers: Block
    spawners: Block
    fleets: list[Fleet]
    yields: Block  # its columns are predicted, landed, residual and square


class Formulas:
    def __init__(self, page: Page, shape: Shape, data: Prepared) -> None:
        self.page, self.shape, self.data, self.ref = page, shape, data, page.ref
        self.stack = Stack(page, FIRST_PARAMETER_ROW, BLOCKS_COLUMN, shape.ages)
        self._of_surveys = count(1)
        self._rows = {label: row for row, label in enumerate(shape.parameters.labels, FIRST_PARAMETER_ROW)}

    def parameter(self, label: str) -> str:
        return f"$B${self._rows[label]}"

    def at(self, block: Block, year: int, age: int) -> str:
        return self.ref(block.cell(year, age))

    def of(self, line: Line, age: int) -> str:
        return self.ref(line.cell(age), "row")

    def all_blocks(self) -> ModelBlocks:
        stack, data, at, of = self.stack, self.data, self.at, self.of
        years, catch_years, ages = self.shape.years, self.shape.catch_years, self.shape.ages
        age_line, selectivity = self._selectivity()

        def selected(year: int, age: int) -> str:
            return next(of(line, age) for period, line in selectivity.items() if year in period)

        fishing = self._fishing(selected)
        surviving = stack.block(
            Title("3. Survivorship", "Survival", "exp(−Z)"),
            equations.SURVIVING,
            years,
            ages,
            partial(equations.surviving, self.page, data.biology, fishing),
            DECIMAL,
        )
        stock = self._numbers(fishing, surviving)
        numbers = stock.numbers
        stack.block(
            Title("5. Exploitable numbers at age (thousands)", "Exploitable", "S×N"),
            "S(a) × N(a,y): the fish that the gear can reach",
            years,
            ages,
            lambda y, a: f"{selected(y, a)}*{at(numbers, y, a)}",
            WHOLE,
        )
        predicted = stack.block(
            Title("6. Predicted catch at age (thousands)", "Catch", "Ĉ"),
            equations.CAUGHT,
            catch_years,
            ages,
            stock.caught,
            WHOLE,
        )
        reported = self._as_reported(predicted, age_line)
        titles = (Title("7. Catch residuals", "Residuals", "res"), Title("8. Catch residuals squared", "", "res²"))
        fleets = [self._fleet("Catch", titles, ("C", "Ĉ", "σ", "SSR_C"), data.catch, reported, data.fished, data.sigma)]
        fleets += [self._survey(name, stock) for name in data.surveys]
        yields = self._yield(predicted)
        spawners = stack.block(
            Title("11. Spawning biomass at age (tonnes)", "SSB", "SSB"),
            equations.SPAWNING,
            years,
            ages,
            stock.spawning,
            WHOLE,
        )
        return ModelBlocks(age_line, selectivity, fishing, surviving, numbers, spawners, fleets, yields)

    def _selectivity(self) -> tuple[Line, dict[range, Line]]:
        ages, periods, of, is_free = self.shape.ages, self.shape.periods, self.of, self.shape.selectivity == "free"
        curve = "exp(ln S(a)) below the flat age, 1 from there up" if is_free else LOGISTIC
        equation = f"S(a) = {curve}, and 0 at ages that are not fished"
        age_line = Line(self.stack.heading(Title("1. Selectivity", "Selectivity"), equation, ages, "Age"), ages)
        labels = iter(self.shape.selectivity_labels)

        def formulas() -> dict[int, str]:
            """Of the next period."""
            if is_free:
                free = {
                    a: f"*IF({of(age_line, a)}<{flat_age(ages)},EXP({self.parameter(next(labels))}),1)"
                    for a in ages[:-1]
                }
                return {a: of(self.data.fished, a) + free.get(a, "") for a in ages}
            a50, a95 = self.parameter(next(labels)), self.parameter(next(labels))
            return {
                a: f"{of(self.data.fished, a)}/(1+EXP(-LN(19)*({of(age_line, a)}-{a50})/({a95}-{a50})))" for a in ages
            }

        return age_line, {
            period: self.stack.line(
                f"{period[0]} on" if len(periods) > 1 else "S", ages, formulas().__getitem__, DECIMAL
            )
            for period in periods
        }

    def _fishing(self, selected: Callable[[int, int], str]) -> Block:
        years, ages, last = self.shape.years, self.shape.ages, self.shape.catch_years[-1]
        equation = f"F(a,y) = S(a) × F(y); in a closed year ln F(y) is {NO_FISHING}, which makes F 0"
        if last != years[-1]:
            equation += f"; {years[-1]} has no catch yet and repeats the year before"
        self.stack.heading(Title("2. Fishing mortality", "F", "F"), equation, [*ages, "ln F(y)"])
        fishing = self.stack.reserve(years, ages)
        ln_f = Block(fishing.area.part(0, len(ages), len(years)), years, range(1))

        def in_use(year: int, _: int) -> str:
            is_open = self.at(self.data.fishing.is_open, min(year, last), 0)
            return f"IF({is_open}=1,{self.parameter(f'ln F {min(year, last)}')},{NO_FISHING})"

        self.stack.fill(ln_f, in_use, DECIMAL)
        return self.stack.fill(
            fishing, lambda y, a: f"{selected(y, a)}*EXP({self.ref(ln_f.cell(y, 0), 'column')})", DECIMAL
        )

    def _numbers(self, fishing: Block, surviving: Block) -> Equations:
        years, ages = self.shape.years, self.shape.ages
        equation = (
            "N(a+1,y+1) = N(a,y) × exp(−Z(a,y)); the first row and column are parameters; a plus group also keeps its "
            "own survivors"
        )
        self.stack.heading(Title("4. Numbers at age on 1 January (thousands)", "Numbers", "N"), equation, ages)
        stock = Equations(self.page, self.data.biology, self.stack.reserve(years, ages), fishing, surviving)

        def formula(year: int, age: int) -> str:
            if year == years[0] or age == ages[0]:
                return f"EXP({self.parameter(f'ln N {year} age {age}')})"
            return stock.survivors(layout.STOCK.plus_group.name, year, age)

        self.stack.fill(stock.numbers, formula, WHOLE)
        return stock

    def _as_reported(self, catch: Block, ages: Line) -> Block:
        formula = partial(equations.as_reported, self.page, catch, ages, self.data.fishing.plus_age)
        title = Title("6.1 Predicted catch, grouped as it was reported (thousands)", "", "Ĉ")
        equation = "Ĉ(a,y); at the year's plus age, its sum over that age and the older ones"
        return self.stack.block(title, equation, catch.years, catch.ages, formula, WHOLE)

    def _survey(self, name: str, stock: Equations) -> Fleet:
        survey, stack, of, ref, data = self.data.surveys[name], self.stack, self.of, self.ref, self.data
        ages, time, total = survey.observed.ages, ref(survey.time, "both"), survey.total
        seen = "Σ N(a,y) × exp(−Z t) × weight (1 for abundance; × maturity for SSB)" if total else "N(a,y) × exp(−Z t)"
        equation = f"Î = exp(ln α + β × ln({seen})), where t is the survey's time of year"
        if survey.plus_age:
            equation += "; its plus age sums the older ages too; the oldest may share α"
        headings, numbers = ["Index"] if total else (), [f"9.{next(self._of_surveys)}" for _ in range(3)]
        title = Title(f"{numbers[0]} Predicted index of survey {name}", name, "Î")
        header = Line(stack.heading(title, equation, headings or ages), ages)

        def parameter(kind: str, age: int) -> str:
            return self.parameter(f"{kind} {name}" if total else f"{kind} {name} age {age}")

        def stock_seen(year: int, age: int) -> str:
            if not total:
                return stock.surveyed(survey.time, survey.plus_age, header, year, age)
            n, s, weight, mature = (
                ref(b.row(year))
                for b in (stock.numbers, stock.surviving, data.biology.stock_weight, data.biology.maturity)
            )
            counted, is_ssb = ref(total.counted.area, "both"), ref(total.is_ssb, "both")
            alive, is_abundance = f"{counted}*{n}*{s}^{time}", ref(total.is_abundance, "both")
            by_weight = f"SUMPRODUCT({alive}*{weight}*(1-{is_ssb}+{is_ssb}*{mature}))"
            return f"IF({is_abundance}=1,SUMPRODUCT({alive}),{by_weight})"

        def ln_alpha(age: int) -> str:
            if not survey.shares_alpha or age == ages[0]:
                return parameter("ln alpha", age)
            before = ref(header.cell(age - 1).part(1, 0))
            return f"IF({of(survey.shares_alpha, age)}=1,{before},{parameter('ln alpha', age)})"

        alpha = stack.line("ln α", ages, ln_alpha, DECIMAL)
        beta = stack.line(
            "β", ages, lambda a: "1" if total else f"IF({of(data.power, a)}=1,{parameter('beta', a)},1)", DECIMAL
        )
        predicted = stack.fill(
            stack.reserve(self.shape.years, ages),
            lambda y, a: f'IF({of(survey.used, a)}=0,"",EXP({of(alpha, a)}+{of(beta, a)}*LN({stock_seen(y, a)})))',
            INDEX,
        )
        titles = (
            Title(f"{numbers[1]} Residuals of survey {name}", "", "res"),
            Title(f"{numbers[2]} Residuals of survey {name} squared", "", "res²"),
        )
        symbols, rho = ("I", "Î", "ρ", "SSR_I"), total.rho if total else data.rho
        fleet = self._fleet(f"Survey {name}", titles, symbols, survey.observed, predicted, survey.used, rho, headings)
        return fleet._replace(spread=survey.spread)  # the squares leave the survey's weight to SSR_I

    def _fleet(
        self,
        title: str,
        titles: tuple[Title, Title],
        symbols: tuple[str, str, str, str],
        observed: Block,
        predicted: Block,
        used: Line,
        spread: Line,
        headings: Sequence[Cell] = (),
    ) -> Fleet:
        at, of, (seen, fitted, deviation, total) = self.at, self.of, symbols
        residuals = self.stack.block(
            titles[0],
            f"ln {seen}(a,y) − ln {fitted}(a,y); blank where nothing was observed",
            observed.years,
            observed.ages,
            lambda y, a: (
                f'IF({at(observed, y, a)}*{of(used, a)}=0,"",LN({at(observed, y, a)})-LN({at(predicted, y, a)}))'
            ),
            DECIMAL,
            headings,
        )
        squares = self.stack.block(
            titles[1],
            f"residual² / (2 {deviation}(a)²); {total} is their sum",
            observed.years,
            observed.ages,
            lambda y, a: f'IF({at(residuals, y, a)}="","",{at(residuals, y, a)}^2/(2*{of(spread, a)}^2))',
            DECIMAL,
            headings,
        )
        return Fleet(title, observed, predicted, residuals, squares, spread, headings)

    def _yield(self, catch: Block) -> Block:
        equation = "Ŷ(y) = Σ Ĉ(a,y) × catch weight; SSR_Y = Σ (ln Y − ln Ŷ)² / 2"
        self.stack.heading(
            Title("10. The yield penalty (tonnes)", "Yield"), equation, ["Predicted", "Landed", "Residual", "Squared"]
        )
        block = self.stack.reserve(self.shape.catch_years, range(4))
        for year in block.years:
            predicted, landed, residual, _ = (self.at(block, year, column) for column in range(4))
            formulas = (
                (
                    f"SUMPRODUCT({self.ref(catch.row(year))},{self.ref(self.data.biology.catch_weight.row(year))})",
                    "#,##0",
                ),
                (self.at(self.data.landings, year, 0), "#,##0;-#,##0;"),
                (f'IF({landed}=0,"",LN({landed})-LN({predicted}))', DECIMAL),
                (f'IF({residual}="","",{residual}^2/2)', "0.00000"),
            )
            for column, (formula, number_format) in enumerate(formulas):
                self.page.formula(*block.cell(year, column)[1:3], formula, num_format=number_format)
        return block
