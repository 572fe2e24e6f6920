"""The Prepared sheet: the data as the model uses them."""

from typing import NamedTuple

from xlfish.book.builder import Page
from xlfish.cells import Area
from xlfish.kit.building.blocks import Block, Line, Stack
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stock.pages import ZERO_HIDDEN, Biology, Fishing, Lookups, among


class Total(NamedTuple):
    """What an index of biomass needs besides."""

    counted: Line  # 1 at the ages that it counts
    is_ssb: Area
    is_abundance: Area
    rho: Line


class PreparedSurvey(NamedTuple):
    observed: Block
    used: Line
    shares_alpha: Line | None  # 1 at an age that has the alpha of the age before
    spread: Line  # the standard deviation of ln index
    time: Area
    weight: Area
    plus_age: Area | None  # the stock's oldest age, if it has none
    total: Total | None


class Prepared(NamedTuple):
    sigma: Line
    rho: Line
    fished: Line
    power: Line
    in_biomass: Line
    in_fbar: Line
    catch: Block
    landings: Block
    fishing: Fishing
    surveys: dict[str, PreparedSurvey]
    biology: Biology


def _shares_alpha(stack: Stack, ages: Line, used: Line) -> Line:
    ref, first = stack.page.ref, layout.CATCHABILITY_AGE.name

    def formula(age: int) -> str:
        younger, in_use = (ref(line.area._replace(width=line.ages.index(age))) for line in (ages, used))
        return f'IF(COUNT({first})=0,0,IF(SUMIF({younger},">="&{first},{in_use})>0,1,0))'

    return stack.line("shares α", ages.ages, lambda age: formula(age) if age > ages.ages[0] else "0")


def _survey(lookups: Lookups, name: str, rho: Line) -> PreparedSurvey:
    page, stack, ages, is_by_age = lookups.page, lookups.stack, lookups.shape.ages, name in lookups.shape.surveys
    seen = lookups.survey(name)

    def is_used(age: int) -> str:
        cell, is_seen = page.ref(seen.header.cell(age), "row"), f"SUM({page.ref(seen.values.column(age))})>0"
        if is_by_age:
            return f"IF(AND({seen.within(page, cell)},{is_seen}),{among(cell, layout.SURVEY_AGES, 1)},0)"
        return f"IF({is_seen},1,0)"

    used, total = stack.line("in use", seen.values.ages, is_used), None
    if not is_by_age:
        every = stack.line("age", ages, str)
        counted = stack.line(
            "counted", ages, lambda age: f"IF(AND({seen.within(page, page.ref(every.cell(age)))}),1,0)"
        )
        total = Total(counted, seen.listed["ssb"], seen.listed["abundance"], Line(seen.listed["rho"], range(1)))
    shares_alpha = None if total else _shares_alpha(stack, seen.header, used)
    own, weight = total.rho if total else rho, f"{page.ref(seen.listed['weight'], 'both')}*{layout.SURVEY_FACTOR.name}"
    spread = stack.line(
        "sd", used.ages, lambda age: f"{page.ref(own.cell(age))}/IF({weight}>0,SQRT({weight}),1)", "0.000"
    )
    return PreparedSurvey(
        seen.values,
        used,
        shares_alpha,
        spread,
        seen.listed["time"],
        seen.listed["weight"],
        seen.listed.get("plus_age"),
        total,
    )


def prepared_page(page: Page, shape: Shape) -> Prepared:
    lookups, ref, ages = Lookups(page, shape), page.ref, shape.ages
    stack = lookups.stack
    lookups.start()
    catch = lookups.observations(layout.STOCK.catch, "Catch (thousands)")
    header = lookups.by_age()

    def age_cell(age: int) -> str:
        return ref(header.cell(age), "row")

    def spread(right: int) -> Line:
        keys, values = (lookups.column(layout.AGE_WEIGHTING, at) for at in (0, right))
        label = layout.AGE_WEIGHTING.headings[right]
        return stack.line(
            label, ages, lambda age: f"SUMIF({keys},{age_cell(age)},{values})", ZERO_HIDDEN.format("0.00#")
        )

    def is_fished(age: int) -> str:
        so_far = ref(catch.area._replace(width=ages.index(age) + 1))
        first = layout.FIRST_FISHED_AGE.name
        return f"IF(COUNT({first})=0,IF(SUM({so_far})>0,1,0),IF({age_cell(age)}>={first},1,0))"

    lines = (
        spread(1),
        spread(2),
        stack.line("fished", ages, is_fished),
        stack.line("power", ages, lambda age: among(age_cell(age), layout.POWER_AGES, 0)),
        *lookups.in_summary(header),
    )
    landings = lookups.observations(layout.STOCK.landings, "Landings")
    fishing = lookups.fishing(catch, landings)
    surveys = {name: _survey(lookups, name, lines[1]) for name in shape.survey_names}
    prepared = Prepared(*lines, catch, landings, fishing, surveys, lookups.biology(fishing))
    lookups.finish()
    return prepared
