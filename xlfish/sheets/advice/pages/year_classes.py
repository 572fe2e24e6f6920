"""The top of the Prediction sheet: the years in each mean, and `methods/advice/year_classes.py` as formulas."""

from typing import NamedTuple

from xlfish.kit.building.blocks import Block, Line, Stack
from xlfish.methods.advice.year_classes import FEWEST_FOR_SPREAD
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.advice.layout.short_term import latest_classes
from xlfish.sheets.stock.pages import DECIMAL, WHOLE
from xlfish.sheets.stock.shape import StockShape


class Start(NamedTuple):
    in_biology: str  # the address of a column that is 1 in the years that stand for the future
    mean_recruits: str
    numbers: Line  # in the model's last year


def year_classes(stack: Stack, shape: StockShape, names: AdviceNames, numbers: Block) -> Start:
    page, years, ages, latest = stack.page, shape.years, shape.ages, latest_classes(shape)
    ref, few, table = page.ref, names.assumed.recruit_years.name, names.short.recruit_errors

    def single(label: str, formula: str, number_format: str) -> str:
        return ref(stack.single(label, formula, number_format), "both")

    stack.heading("The last year classes", "Fit writes whether the data determine each, and the error of its ln R.", [])
    found = page.keys_only(table, stack.row - 1, 1, [(year,) for year in latest])
    stack.row += len(latest)
    seen = single("last seen", f'{years[-1]}-COUNTIF({ref(found.part(0, 1, found.height))},"no")', "0")

    def among_last(year: int, number: str) -> str:
        return f"IF({year}>{seen},0,IF(COUNT({few})=0,1,IF({seen}-{year}<{number},1,0)))"

    stack.heading("Years", "1 where a year counts in a mean.", ["Biology", "Recruits", "Variance", "ln recruits"])
    block = stack.fill(
        stack.reserve(years, range(4)),
        lambda year, column: (
            f"IF({years[-1] - year}<{names.assumed.mean_years.name},1,0)",
            among_last(year, few),
            among_last(year, f"MAX({few},{FEWEST_FOR_SPREAD})"),
            f"LN({ref(numbers.cell(year, ages[0]))})",
        )[column],
        "[=0]0;[=1]0;0.000",
    )
    biology, usual, spread, logs = (ref(block.column(column), "both") for column in range(4))
    mean = single("mean recruits", f"EXP(SUMPRODUCT({usual},{logs})/SUM({usual}))", WHOLE)
    centre = single("centre of ln recruits", f"SUMPRODUCT({spread},{logs})/SUM({spread})", DECIMAL)
    variance = single("their variance", f"SUMPRODUCT({spread}*({logs}-{centre})^2)/MAX(SUM({spread})-1,1)", DECIMAL)

    def weight(age: int) -> str:
        if (year := years[-1] - ages.index(age)) not in latest:
            return "1"
        error = ref(found.part(latest.index(year), 2))
        shrunk = f'IF(AND({names.assumed.shrink.name}="yes",{error}>0),{variance}/({variance}+{error}^2),1)'
        return f"IF({year}<{seen},1,IF(COUNT({error})=1,{shrunk},IF({year}>{seen},0,1)))"

    def starting(age: int) -> str:
        own, year = ref(numbers.cell(years[-1], age)), years[-1] - ages.index(age)
        if year not in latest:
            return own
        return f"{own}*({mean}/{ref(numbers.cell(year, ages[0]))})^(1-{ref(weights.cell(age))})"

    rule = "The weight is 0 for a class that is not seen, and variance / (variance + error²) for one that is shrunk."
    stack.heading(f"{years[-1]}, with its year classes weighed against the mean", rule, ages, "age")
    weights = stack.line("weight of the estimate", ages, weight, DECIMAL)
    return Start(biology, mean, stack.line("N (thousands)", ages, starting, WHOLE))
