"""The Model sheet: what Fit estimates, and the formulas that lead from there to each observation."""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from xlfish.book import styles
from xlfish.book.builder import Page, page_breaks, rows_a_page
from xlfish.book.layout import Table
from xlfish.cells import Cell
from xlfish.kit.building.blocks import Block, Line, Stack, Title
from xlfish.kit.building.common_pages import growing_table, status_line
from xlfish.kit.building.draft import Draft
from xlfish.methods.statespace.parameters import MOST_PARAMETERS
from xlfish.methods.statespace.settings import CATCH
from xlfish.sheets.fitted.pages.quantities import mean_f
from xlfish.sheets.fitted.pages.residuals import Seen
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs.shape import Shape
from xlfish.sheets.statespace.pages.prepared import Prepared, PreparedSurvey
from xlfish.sheets.stock import equations
from xlfish.sheets.stock.equations import Equations

WHOLE, DECIMAL, INDEX = "[<10]0.00;#,##0", "0.000", "[<1000]0.00;#,##0"
PRINTED_PARAMETERS = 90
NO_AGES: list[Cell] = ["Index"]


class ModelBlocks(NamedTuple):
    numbers: Block
    fishing: Block
    surviving: Block
    caught: Block
    spawners: Block
    selectivity: Block
    fleets: dict[str, Seen]


class _Formulas:
    def __init__(self, page: Page, draft: Draft, shape: Shape, data: Prepared) -> None:
        self.page, self.draft, self.shape, self.data, self.ref = page, draft, shape, data, page.ref
        self.stack = Stack(page, 9, 2, shape.ages)
        self.numbers = count(10)  # of the fleets' blocks, which follow those of the stock

    def _estimates(self, title: Title, table: Table, years: range) -> Block:
        header = self.stack.heading(title, table.about, self.shape.ages)
        self.page.table(table, header.row, self.stack.column, self.draft.rows[table.name])
        return self.stack.reserve(years, self.shape.ages)

    def _fleet_estimates(self) -> dict[tuple[str, str], Line]:
        table, keys, ages = layout.AT_AGE, self.shape.keys(layout.AT_AGE), self.shape.ages
        header = self.stack.heading(Title("3. Catchability q, power p and error", "Catchability"), table.about, ages)
        body = self.page.keys_only(table, header.row, 1, keys, ages)
        self.stack.row += body.height
        return {(str(key[0]), str(key[1])): Line(body.part(at, 2, 1, len(ages)), ages) for at, key in enumerate(keys)}

    def all_blocks(self) -> ModelBlocks:
        page, stack, shape, data, ref = self.page, self.stack, self.shape, self.data, self.ref
        years, ages = shape.years, shape.ages
        numbers = self._estimates(Title("1. Numbers N", "Numbers", "N"), layout.NUMBERS, years)
        fishing = self._estimates(Title("2. Fishing mortality F", "F", "F"), layout.FISHING_MORTALITY, years)
        of_fleets = self._fleet_estimates()
        multipliers = self._estimates(
            Title("4. Catch multipliers", "Multipliers"), layout.MULTIPLIERS, shape.catch_years
        )
        surviving = stack.block(
            Title("5. Survivorship", "Survival", "exp(−Z)"),
            equations.SURVIVING,
            years,
            ages,
            lambda year, age: equations.surviving(page, data.biology, fishing, year, age),
            DECIMAL,
        )
        model = Equations(page, data.biology, numbers, fishing, surviving)
        stack.block(
            Title("6. Chance in survival", "", "chance"),
            "ln N(a,y) − ln(N(a−1,y−1) × exp(−Z(a−1,y−1))); a plus group also keeps its own survivors",
            years[1:],
            ages[1:],
            lambda y, a: f"LN({ref(numbers.cell(y, a))})-LN({model.survivors(layout.STOCK.plus_group.name, y, a)})",
            DECIMAL,
        )
        spawners = stack.block(
            Title("7. Spawning biomass (tonnes)", "SSB", "SSB"), equations.SPAWNING, years, ages, model.spawning, WHOLE
        )
        caught = stack.block(
            Title("8. Catch at age (thousands)", "Catch", "Ĉ"), equations.CAUGHT, years, ages, model.caught, WHOLE
        )
        blocks = ModelBlocks(numbers, fishing, surviving, caught, spawners, self._selectivity(fishing), {})
        blocks.fleets[CATCH] = self._catch(caught, multipliers)
        for name, survey in data.surveys.items():
            q, power = (of_fleets[name, kind] for kind in (layout.CATCHABILITY, layout.POWER))
            blocks.fleets[name] = self._survey(name, survey, model, blocks, q, power)
        return blocks

    def _selectivity(self, fishing: Block) -> Block:
        def formula(year: int, age: int) -> str:
            highest = f"MAX({self.ref(fishing.row(year), 'column')})"
            return f'IF({highest}=0,"",{self.ref(fishing.cell(year, age))}/{highest})'

        title, table = Title("9. Selectivity", "Selectivity", "S"), layout.SELECTIVITY
        block = self.stack.block(title, table.about, self.shape.catch_years, self.shape.ages, formula, "0.00")
        self.page.builder.define(table.name, block.with_headings)
        self.page.heat_map(block.area, 1)
        return block

    def _catch(self, caught: Block, multipliers: Block) -> Seen:
        page, stack, ages, plus_ages = self.page, self.stack, self.shape.ages, self.data.fishing.plus_age
        equation = "Ĉ(a,y) / its multiplier; at the year's plus age, Ĉ is summed over that age and the older ones"
        title = Title(f"{next(self.numbers)}. Predicted catch, as it was reported (thousands)", "", "Ĉ")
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
            "Î(a,y) = q × (N(a,y) × exp(−Z t))^p, where t is its time of year; its plus age sums the older ages too"
            if is_by_age
            else "Î(y) = q × (what it measures)^p; biomass and abundance are those at its time of year"
        )
        title = Title(f"{next(self.numbers)}. Predicted index of survey {name}", name, "Î")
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
            Title(f"{next(self.numbers)}. Residuals of {of}", "", "res"),
            equation,
            observed.years,
            observed.ages,
            formula,
            DECIMAL,
            () if is_by_age else NO_AGES,
        )
        return Seen(title, observed, predicted, residuals)


def model_page(page: Page, draft: Draft, shape: Shape, data: Prepared) -> ModelBlocks:
    page.title("Model")
    columns = max(len(shape.ages), 8)
    page.widths(1, widths := [41, 13, *[11] * columns])
    page.index_rows = (1, 2)
    status_line(page, page.at(3, 1, 1, 10), layout.FIT, lines=1)
    page.header(4, 1, [None, "Age", *shape.ages])
    page.put(
        5, 1, "Fit estimates blocks 1 to 4, which until then hold a rough start. The rest are formulas on them.", "help"
    )
    for row, value, number_format in ((6, layout.OBJECTIVE, "0.00000"), (7, layout.AIC, "0.00")):
        page.put(row, 1, value.label, "label", align="right")
        page.value(value, row, 2, num_format=number_format)
        page.put(row, 3, value.about, "help", indent=1)
    formulas = _Formulas(page, draft, shape, data)
    blocks, stack = formulas.all_blocks(), formulas.stack
    end = _parameters(page, stack.row + 1, widths)
    page.freeze(4)
    page.print_area(
        end, columns + 2, page_breaks([*stack.starts, stack.row], end, rows_a_page(sum(widths))), portrait=True
    )
    return blocks


def _parameters(page: Page, row: int, widths: list[int]) -> int:
    """At the sheet's foot, since their number follows the labels. Returns the last row to be printed."""
    table = layout.PARAMETERS
    page.section(row, 1, "Parameters")
    page.bookmarks.insert(0, page.bookmarks.pop())
    text = (
        "The value and its error are on the scale that the name states. The plain number and its limits are not logs."
    )
    page.put(row + 1, 1, text, "help")
    body = growing_table(page, table, row + 3, widths[: len(table.fields)])._replace(height=MOST_PARAMETERS)
    page.highlight(body, f'{page.ref(body.part(0, body.width - 1), "column")}="at its limit"', styles.CAUTION)
    return body.row + PRINTED_PARAMETERS
