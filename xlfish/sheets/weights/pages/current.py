"""This year's weights as a reader wants them: the Overview, and Current with every age."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.cells import Area
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.overview import overview
from xlfish.sheets.weights import layout
from xlfish.sheets.weights.inputs.shape import Shape
from xlfish.sheets.weights.pages.calculation import YOUNGEST, Calculated
from xlfish.sheets.weights.pages.prepared import ZERO_HIDDEN, Prepared, regression_ages

CHANGE = "+0.0%;-0.0%;0.0%"
OVERVIEW_TABLE = 7  # columns


class Shown(NamedTuple):
    """A column of a table by age."""

    heading: str  # a formula
    cells: Callable[[int], str]  # the formula of each row, counted from 0
    number_format: str


def _copy(heading: str, cells: Area, number_format: str = layout.GRAMS) -> Shown:
    return Shown(heading, lambda down: str(cells.part(down, 0)), number_format)


def _columns(shape: Shape, data: Prepared, found: Calculated) -> list[Shown]:
    """The age, the weight with its interval, and last year's at the same age with the change."""
    now, level = shape.years[-1], f'ROUND(100*{layout.LEVEL.name},1)&"%"'
    before = [data.catch.cell(now - 1, age) for age in shape.ages]

    def change(down: int) -> str:
        weight = found.weight.part(down, 0)
        return f'IF(OR({weight}="",{before[down]}=0),"",{weight}/{before[down]}-1)'

    return [
        _copy('"Age"', found.age, "0"),
        _copy(f'"Weight in {now} (g)"', found.weight),
        _copy(f'"Lower "&{level}', found.lower),
        _copy(f'"Upper "&{level}', found.upper),
        Shown(f'"Weight in {now - 1} (g)"', lambda down: str(before[down]), ZERO_HIDDEN),
        Shown('"Change"', change, CHANGE),
    ]


def _table(page: Page, row: int, columns: Sequence[Shown], rows: range) -> Area:
    """Its headings are in this row. Returns the cells under them."""
    for column, (heading, cells, number_format) in enumerate(columns, 1):
        look = {"align": "left", "indent": 1} if number_format == "General" else {}
        page.formula(row, column, heading, "header", text_wrap=True, **look)
        for at, down in enumerate(rows, row + 1):
            style = "key" if column == 1 else "label" if column == 2 else "formula"
            page.formula(at, column, cells(down), style, num_format=number_format, **look)
    return page.at(row + 1, 1, len(rows), len(columns))


def current_page(page: Page, shape: Shape, data: Prepared, found: Calculated) -> Area:
    """Returns the column of changes."""
    page.title(
        f"Weight at age in {shape.years[-1]}",
        "Model 8 predicts a weight from the cohort's weight last year and its weight in this year's survey. "
        "Other ages get a recent mean, with no interval.",
    )
    page.pixel_widths(1, [48, *[80] * 5, 240, 100, 100, 100])
    status_line(page, page.at(3, 1, 1, 10), layout.FIT, lines=1)
    page.height(4, 41)
    columns = [
        *_columns(shape, data, found),
        _copy('"Weight comes from"', found.source, "General"),
        _copy('"Numbers (thousands)"', found.numbers, "#,##0"),
        _copy('"Biomass (tonnes)"', found.biomass, layout.TONNES),
        _copy('"Model 5 would give (g)"', found.model5),
    ]
    body = _table(page, 4, columns, range(len(shape.ages)))
    page.highlight(body, f'ISNUMBER(FIND(":",$G{body.row}))', styles.CAUTION)
    page.formula(row := body.rows.stop, 8, f'"Age "&{YOUNGEST}&" and up"', "label", align="right", top=1)
    page.formula(row, 9, layout.TOTAL.name, "label", num_format=layout.TONNES, top=1)
    page.freeze(4)
    return body.part(0, 5, body.height)


def overview_page(page: Page, draft: Draft, shape: Shape, data: Prepared, found: Calculated, changes: Area) -> None:
    next_step = '"copy the weights from Current into your assessment. Retrospective shows how well they have done."'
    room = overview(page, layout.RECORD, layout.NAME, "Weight at age", _sentence(shape, found, changes), next_step)
    rows = _ages_shown(draft, shape, room.height - 3)
    source = Shown('"Comes from"', lambda down: f'IF({found.is_modelled.part(down, 0)}=1,"Model 8","Mean")', "General")
    page.height(room.row, 40)
    body = _table(page, room.row, [*_columns(shape, data, found), source], rows)
    if len(rows) < len(shape.ages):
        page.put(body.rows.stop, 1, "Current has the other ages.", "help")
    page.print_area(room.rows[-2], room.width)  # its headings take the height of two rows

    now, ages = shape.years[-1], found.age
    series = [
        charts.Series(f"{now - 1}, observed", ages, data.catch.row(now - 1), "dashes", styles.ORANGE),
        charts.Series(f"{now}, predicted", ages, found.weight, "points", styles.BLUE, (found.below, found.above)),
    ]
    across = charts.Axis("Age", "0", max(shape.ages[0] - 1, 0), shape.ages[-1] + 1, 1 + len(shape.ages) // 20)
    place = room.part(0, OVERVIEW_TABLE, room.height - 1, room.width - OVERVIEW_TABLE)
    charts.scatter(page, place, "Catch weights, with their intervals", across, charts.Axis("Grams", "#,##0", 0), series)


def _ages_shown(draft: Draft, shape: Shape, most: int) -> range:
    """Their rows. If not all fit, they start with the regression ages."""
    start = max(0, min(regression_ages(draft, shape)[0] - shape.ages[0], len(shape.ages) - most))
    return range(len(shape.ages))[start : start + most]


def _sentence(shape: Shape, found: Calculated, changes: Area) -> str:
    now, ages, total = shape.years[-1], layout.AGES.name, layout.TOTAL.name
    change = f"AVERAGEIFS({changes.absolute},{found.is_modelled.absolute},1)"
    which = f'IF(MIN({ages})=MAX({ages}),"age ","ages "&MIN({ages})&" to ")&MAX({ages})'
    how = f'" to weigh "&FIXED(100*ABS({change}),1)&IF({change}<0,"% less","% more")&" on average than in {now - 1}."'
    biomass = f'IF({total}="",""," Biomass of age "&{YOUNGEST}&" and up is then "&FIXED({total},0)&" t.")'
    predicted = f'"In {now}, fish of "&{which}&" are predicted"&{how}'
    return f'IFERROR({predicted},"The table has the weights of {now}.")&{biomass}'
