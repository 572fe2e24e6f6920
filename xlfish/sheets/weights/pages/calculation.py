"""The Calculation sheet: this year's weights, as live formulas on the data and the coefficients."""

from typing import NamedTuple

from xlfish.book.builder import Page
from xlfish.book.layout import Table
from xlfish.cells import Area
from xlfish.kit.building.common_pages import status_line
from xlfish.sheets.weights import layout
from xlfish.sheets.weights.inputs.shape import Shape
from xlfish.sheets.weights.pages.prepared import ZERO_HIDDEN, Prepared, looked_up

# Columns A to E are weights_current, and G to J weights_intervals. These follow, from column L.
WORKING = ("Last year", "Survey", "Mean", "Modelled", "Half-width", "Below", "Above")
WORKING_COLUMN = 12
YOUNGEST = f"IF(COUNT({layout.BIOMASS_AGE.name})=0,MIN({layout.AGES.name}),{layout.BIOMASS_AGE.name})"


class Calculated(NamedTuple):
    """Columns with a cell for each age."""

    age: Area
    numbers: Area
    weight: Area
    biomass: Area
    source: Area
    lower: Area
    upper: Area
    model5: Area
    is_modelled: Area
    below: Area
    above: Area


def calculation_page(page: Page, shape: Shape, data: Prepared) -> Calculated:
    page.title(
        "Calculation",
        "Live from the data and the coefficients: ln(weight) = a + b ln(the cohort's weight last year) + "
        "c ln(this year's survey weight).",
    )
    page.widths(1, [5, 11, 8, 9, 30, 1, 5, 8, 8, 8, 1, 9, 8, 8, 9, 10, 7, 7])
    status_line(page, page.at(3, 1, 1, 15), layout.FIT, lines=1)
    body = page.keys_only(layout.CURRENT, 6, 1, shape.keys(layout.CURRENT))
    page.keys_only(layout.INTERVALS, 6, 7, shape.keys(layout.INTERVALS))
    page.header(5, WORKING_COLUMN, WORKING)
    for row, age in zip(body.rows, shape.ages, strict=True):
        _working(page, shape, data, row, age)
        _results(page, shape, row, age)
    _total(page, body, body.rows[-1] + 2)
    page.freeze(6, 1)
    return Calculated(*(page.at(body.row, column, body.height) for column in (1, 2, 3, 4, 5, 8, 9, 10, 15, 17, 18)))


def _fitted(page: Page, table: Table, down: int, heading: str) -> str:
    return page.ref(page.builder.column(table, heading).part(down, 0), "both")


def _logs(row: int) -> tuple[str, str, str]:
    """What each coefficient of Model 8 is multiplied by."""
    return "", f"*LN(L{row})", f"*LN(M{row})"


def _is_regression_age(row: int) -> str:
    return f"AND(A{row}>=MIN({layout.AGES.name}),A{row}<=MAX({layout.AGES.name}))"


def _working(page: Page, shape: Shape, data: Prepared, row: int, age: int) -> None:
    ref, now, logs = page.ref, shape.years[-1], _logs(row)
    years, weights = ref(data.catch.area.part(0, -1, len(shape.years)), "both"), ref(data.catch.column(age))
    recent = f'{years},">="&({now}-{layout.MEAN_YEARS.name}),{weights},">0"'
    variance = "+".join(
        f"{_fitted(page, layout.COVARIANCE, i, term)}{logs[i]}{logs[j]}"
        for i in range(3)
        for j, term in enumerate(layout.TERMS)
    )
    sigma, freedom = (_fitted(page, layout.FITS, 0, heading) for heading in ("sigma", "df"))
    half_width = f"TINV(1-{layout.LEVEL.name},{freedom})*SQRT({sigma}^2+{variance})"
    formulas = (
        (ref(data.catch.cell(now - 1, age - 1)) if age > shape.ages[0] else "0", ZERO_HIDDEN),
        (ref(data.survey.cell(now, age)), ZERO_HIDDEN),
        (f'IF(COUNTIFS({recent})=0,"",AVERAGEIFS({weights},{recent}))', layout.GRAMS),
        (f"IF(AND({_is_regression_age(row)},L{row}>0,M{row}>0),1,0)", "0"),
        (f'IF(OR(O{row}=0,C{row}=""),"",{half_width})', "0.000"),
        (f'IF(P{row}="",0,C{row}-H{row})', ZERO_HIDDEN),
        (f'IF(P{row}="",0,I{row}-C{row})', ZERO_HIDDEN),
    )
    for column, (formula, number_format) in enumerate(formulas, WORKING_COLUMN):
        page.formula(row, column, formula, "internal", num_format=number_format)


def _results(page: Page, shape: Shape, row: int, age: int) -> None:
    b8, b5 = ([_fitted(page, layout.COEFFICIENTS, start + at, "estimate") for at in range(3)] for start in (0, 3))
    model8 = "+".join(b + log for b, log in zip(b8, _logs(row), strict=True))
    model5 = f"{b5[0]}+{b5[1]}*L{row}+{b5[2]}*M{row}+{_fitted(page, layout.FITS, 1, 'year_effect')}"
    table, right, now = page.builder.areas[layout.NUMBERS.name], shape.ages.index(age), shape.years[-1]
    years, numbers = (page.ref(table.part(1, at, table.height - 1), "both") for at in (0, 1 + right))
    mean = f'{layout.MEAN_YEARS.name}&"-year mean"&IF({_is_regression_age(row)},": predictor missing","")'
    source = f'IF(O{row}=1,IF(C{row}="","not fitted yet","Model 8"),IF(N{row}="","no data",{mean}))'
    page.formula(row, 5, source, indent=1)
    for column, formula, number_format in (
        (
            2,
            f'IF(COUNTIFS({years},{now},{numbers},">=0")=0,"",{looked_up(page, layout.NUMBERS, str(now), right)})',
            "#,##0",
        ),
        (3, f'IF(O{row}=0,N{row},IF({b8[0]}="","",EXP({model8})))', layout.GRAMS),
        (4, f'IF(B{row}="","",IF(B{row}=0,0,IF(C{row}="","",B{row}*C{row}/1000)))', layout.TONNES),
        (8, f'IF(P{row}="","",C{row}/EXP(P{row}))', layout.GRAMS),
        (9, f'IF(P{row}="","",C{row}*EXP(P{row}))', layout.GRAMS),
        (10, f'IF(O{row}=0,N{row},IF({b5[0]}="","",{model5}))', layout.GRAMS),
    ):
        page.formula(row, column, formula, num_format=number_format)


def _total(page: Page, body: Area, row: int) -> None:
    """Empty unless every age that it covers has a biomass."""
    ages, biomass = page.ref(body.part(0, 0, body.height)), page.ref(page.builder.column(layout.CURRENT, "biomass"))
    covered = f'{ages},">="&{YOUNGEST}'
    page.formula(row, 1, f'"Biomass of age "&{YOUNGEST}&" and up"', "label")
    total = f'IF(COUNTIFS({covered},{biomass},">=0")<COUNTIF({covered}),"",SUMIF({covered},{biomass}))'
    page.builder.define(layout.TOTAL.name, page.formula(row, 4, total, num_format=layout.TONNES, bold=True, top=1))
