"""The Model sheet: what Fit estimates, and the formulas that lead from there to each observation."""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from xlfish.book.builder import Page, page_breaks, rows_a_page
from xlfish.book.layout import Table
from xlfish.cells import Cell
from xlfish.kit.building.blocks import Block, Line, Stack
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.draft import Draft
from xlfish.methods.statespace.settings import CATCH
from xlfish.sheets.fitted.pages.quantities import mean_f
from xlfish.sheets.fitted.pages.refits import name_width
from xlfish.sheets.fitted.pages.residuals import Seen
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs.shape import Shape
from xlfish.sheets.statespace.pages.prepared import Prepared, PreparedSurvey
from xlfish.sheets.stock import equations
from xlfish.sheets.stock.equations import Equations

WHOLE, DECIMAL, INDEX = "[<10]0.00;#,##0", "0.000", "[<1000]0.00;#,##0"
NO_AGES: list[Cell] = ["index"]


class ModelBlocks(NamedTuple):
    numbers: Block
    fishing: Block
    surviving: Block
    caught: Block
    spawners: Block
    fleets: dict[str, Seen]


class _Formulas:
    def __init__(self, page: Page, draft: Draft, shape: Shape, data: Prepared) -> None:
        self.page, self.draft, self.shape, self.data, self.ref = page, draft, shape, data, page.ref
        self.stack = Stack(page, 5, 2)
        self.numbers = count(9)  # of the fleets' blocks, which follow those of the stock

    def _estimates(self, title: str, table: Table, years: range) -> Block:
        header = self.stack.heading(title, f"{table.about} Fit writes {table.name}.", self.shape.ages)
        body = self.page.table(table, header.row, self.stack.column, self.draft.rows[table.name])
        self.stack.row += body.height
        return Block(body.part(0, 1, body.height, body.width - 1), years, self.shape.ages)

    def _fleet_estimates(self) -> dict[tuple[str, str], Line]:
        table, keys, ages = layout.AT_AGE, self.shape.keys(layout.AT_AGE), self.shape.ages
        header = self.stack.heading("3. Catchability q, power p and error", table.about, ages)
        body = self.page.keys_only(table, header.row, 1, keys, ages)
        self.stack.row += body.height
        return {(str(key[0]), str(key[1])): Line(body.part(at, 2, 1, len(ages)), ages) for at, key in enumerate(keys)}

    def all_blocks(self) -> ModelBlocks:
        page, stack, shape, data, ref = self.page, self.stack, self.shape, self.data, self.ref
        years, ages = shape.years, shape.ages
        numbers = self._estimates("1. Numbers N", layout.NUMBERS, years)
        fishing = self._estimates("2. Fishing mortality F", layout.FISHING_MORTALITY, years)
        of_fleets = self._fleet_estimates()
        multipliers = self._estimates("4. Catch multipliers", layout.MULTIPLIERS, shape.catch_years)
        surviving = stack.block(
            "5. Survivorship",
            equations.SURVIVING,
            years,
            ages,
            lambda year, age: equations.surviving(page, data.biology, fishing, year, age),
            DECIMAL,
        )
        model = Equations(page, data.biology, numbers, fishing, surviving)
        stack.block(
            "6. Chance in survival",
            "ln N(a,y) − ln(N(a−1,y−1) × S(a−1,y−1)); a plus group also keeps its own survivors",
            years[1:],
            ages[1:],
            lambda y, a: f"LN({ref(numbers.cell(y, a))})-LN({model.survivors(layout.STOCK.plus_group.name, y, a)})",
            DECIMAL,
        )
        spawners = stack.block("7. Spawning biomass (tonnes)", equations.SPAWNING, years, ages, model.spawning, WHOLE)
        caught = stack.block("8. Catch at age (thousands)", equations.CAUGHT, years, ages, model.caught, WHOLE)
        blocks = ModelBlocks(numbers, fishing, surviving, caught, spawners, {})
        blocks.fleets[CATCH] = self._catch(caught, multipliers)
        for name, survey in data.surveys.items():
            q, power = (of_fleets[name, kind] for kind in (layout.CATCHABILITY, layout.POWER))
            blocks.fleets[name] = self._survey(name, survey, model, blocks, q, power)
        return blocks

    def _catch(self, caught: Block, multipliers: Block) -> Seen:
        page, stack, ages, plus_ages = self.page, self.stack, self.shape.ages, self.data.fishing.plus_age
        equation = "Ĉ(a,y) / its multiplier; at the year's plus age, Ĉ is summed over that age and the older ones"
        title = f"{next(self.numbers)}. Predicted catch, as it was reported (thousands)"
        header = Line(stack.heading(title, equation, ages), ages)

        def reported(year: int, age: int) -> str:
            grouped = equations.as_reported(page, caught, header, plus_ages, year, age)
            return f"{grouped}/{self.ref(multipliers.cell(year, age))}"

        predicted = stack.fill(stack.reserve(self.shape.catch_years, ages), reported, WHOLE)
        return self._residuals("Catch", "the catch", self.data.catch, predicted)

    def _survey(
        self, name: str, survey: PreparedSurvey, model: Equations, blocks: ModelBlocks, q: Line, power: Line
    ) -> Seen:
        ref, observed, listed, is_by_age = self.ref, survey.seen.values, survey.seen.listed, name in self.shape.surveys
        equation = (
            "Î(a,y) = q × (N(a,y) × S(a,y)^t)^p, where t is its time of year; its plus age sums the older ages too"
            if is_by_age
            else "Î(y) = q × (what it measures)^p; biomass and abundance are those at its time of year"
        )
        title = f"{next(self.numbers)}. Predicted index of survey {name}"
        header = Line(self.stack.heading(title, equation, observed.ages if is_by_age else NO_AGES), observed.ages)
        total = self._total(survey, blocks)

        def formula(year: int, age: int) -> str:
            column = age if is_by_age else self.shape.ages[0]
            own_q, own_power = (ref(line.cell(column), "row") for line in (q, power))
            seen = model.surveyed(listed["time"], listed["plus_age"], header, year, age) if is_by_age else total(year)
            in_use = f"*{ref(survey.counted.cell(age), 'row')}" if is_by_age else ""
            return f'IF(COUNT({own_q}){in_use}=0,"",{own_q}*({seen})^{own_power})'

        predicted = self.stack.fill(self.stack.reserve(self.shape.years, observed.ages), formula, INDEX)
        return self._residuals(f"Survey {name}", f"survey {name}", observed, predicted, is_by_age)

    def _total(self, survey: PreparedSurvey, blocks: ModelBlocks) -> Callable[[int], str]:
        """What an index without ages measures in a year."""
        ref, listed, biology = self.ref, survey.seen.listed, self.data.biology
        counted, time = ref(survey.counted.area, "both"), ref(listed["time"], "both")

        def formula(year: int) -> str:
            n, s, weight, spawners, caught, catch_weight = (
                ref(block.row(year))
                for block in (
                    blocks.numbers, blocks.surviving, biology.stock_weight, blocks.spawners, blocks.caught,
                    biology.catch_weight,
                )
            )  # fmt: skip
            measures = {
                "ssb": f"SUMPRODUCT({counted},{spawners})",
                "abundance": f"SUMPRODUCT({counted}*{n}*{s}^{time})",
                "yield": f"SUMPRODUCT({counted},{caught},{catch_weight})",
                "fbar": mean_f(self.page, blocks.fishing, self.data.in_fbar, year),
            }
            cases = "".join(f"IF({ref(listed[measure], 'both')}=1,{total}," for measure, total in measures.items())
            return f"{cases}SUMPRODUCT({counted}*{n}*{s}^{time}*{weight}){')' * len(measures)}"

        return formula

    def _residuals(self, title: str, of: str, observed: Block, predicted: Block, is_by_age: bool = True) -> Seen:
        def formula(year: int, age: int) -> str:
            seen, fitted = (self.ref(block.cell(year, age)) for block in (observed, predicted))
            return f'IF({seen}*SUM({fitted})=0,"",LN({seen})-LN({fitted}))'

        equation = "ln observed − ln predicted; blank where nothing was observed, or the age is not in use"
        residuals = self.stack.block(
            f"{next(self.numbers)}. Residuals of {of}",
            equation,
            observed.years,
            observed.ages,
            formula,
            DECIMAL,
            () if is_by_age else NO_AGES,
        )
        return Seen(title, observed, predicted, residuals)


def model_page(page: Page, draft: Draft, shape: Shape, data: Prepared) -> ModelBlocks:
    page.title(
        "Model", "Fit estimates blocks 1 to 4, which until then hold a rough start. The rest are formulas on them."
    )
    columns = max(len(shape.ages), 9)
    page.widths(1, [name_width(shape), 13, *[11] * columns])
    status_line(page, page.at(3, 1, 1, columns + 2), layout.FIT)
    formulas = _Formulas(page, draft, shape, data)
    blocks, stack = formulas.all_blocks(), formulas.stack
    page.freeze(3)
    rows = rows_a_page(name_width(shape) + 13 + 11 * columns)
    page.print_area(stack.row, columns + 2, page_breaks(stack.starts, stack.row, rows), portrait=True)
    return blocks
