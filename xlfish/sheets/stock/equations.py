"""The formulas that follow from N and F at age, whichever model estimated them."""

from typing import NamedTuple

from xlfish.book.builder import Page
from xlfish.cells import Area
from xlfish.kit.building.blocks import Block, Line
from xlfish.sheets.stock.pages import Biology

SURVIVING = "exp(−Z(a,y)), where Z(a,y) = M + F(a,y)"
CAUGHT = "Ĉ(a,y) = F(a,y) / Z(a,y) × N(a,y) × (1 − exp(−Z(a,y)))"
SPAWNING = "N(a,y) × stock weight × maturity × exp(−(share of F before spawning × F + share of M × M))"


def surviving(page: Page, biology: Biology, fishing: Block, year: int, age: int) -> str:
    return f"EXP(-({page.ref(biology.natural_mortality.cell(year, age))}+{page.ref(fishing.cell(year, age))}))"


def and_older(page: Page, block: Block, year: int, age: int) -> str:
    return page.ref(block.cell(year, age)._replace(width=block.ages.stop - age))


def as_reported(page: Page, catch: Block, ages: Line, plus_ages: Block, year: int, age: int) -> str:
    """At the year's plus age, the sum over that age and the older ones."""
    own, plus = page.ref(ages.cell(age), "row"), page.ref(plus_ages.cell(year, 0), "column")
    alone, together = page.ref(catch.cell(year, age)), and_older(page, catch, year, age)
    return f"IF({own}<{plus},{alone},IF({own}={plus},SUM({together}),0))"


class Equations(NamedTuple):
    """Each method gives the formula of a year and an age."""

    page: Page
    biology: Biology
    numbers: Block
    fishing: Block
    surviving: Block

    def _cells(self, year: int, age: int, *blocks: Block) -> list[str]:
        return [self.page.ref(block.cell(year, age)) for block in blocks]

    def survivors(self, plus_group: str, year: int, age: int) -> str:
        """From the year before. `plus_group` is the name of that setting."""

        def of(younger: int) -> str:
            return "*".join(self._cells(year - 1, younger, self.numbers, self.surviving))

        return of(age - 1) + (f'+IF({plus_group}="yes",{of(age)},0)' if age == self.numbers.ages[-1] else "")

    def caught(self, year: int, age: int) -> str:
        f, m, n, s = self._cells(year, age, self.fishing, self.biology.natural_mortality, self.numbers, self.surviving)
        return f"IF({f}=0,0,{f}/({m}+{f})*{n}*(1-{s}))"

    def spawning(self, year: int, age: int) -> str:
        data = self.biology
        mature = "*".join(self._cells(year, age, self.numbers, data.stock_weight, data.maturity))
        by_fishing = "*".join(self._cells(year, age, data.f_before_spawning, self.fishing))
        by_nature = "*".join(self._cells(year, age, data.m_before_spawning, data.natural_mortality))
        return f"{mature}*EXP(-({by_fishing}+{by_nature}))"

    def surveyed(self, time: Area, plus_age: Area | None, ages: Line, year: int, age: int) -> str:
        """Those alive at a survey's time of year; at its plus age, with the older ones."""
        ref = self.page.ref
        n, s = self._cells(year, age, self.numbers, self.surviving)
        alone = f"{n}*{s}^{ref(time, 'both')}"
        if not plus_age or age == self.numbers.ages[-1]:
            return alone
        n, s = (and_older(self.page, block, year, age) for block in (self.numbers, self.surviving))
        together = f"SUMPRODUCT({n}*{s}^{ref(time, 'both')})"
        return f"IF({ref(ages.cell(age), 'row')}={ref(plus_age, 'both')},{together},{alone})"
