"""The sheets of the weights workbook."""

from xlfish.kit.building.common_pages import data_tables, settings_page
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Cover, Frame
from xlfish.kit.building.navigation import Sheet
from xlfish.report import Report
from xlfish.sheets.weights import layout
from xlfish.sheets.weights.inputs.shape import Shape
from xlfish.sheets.weights.pages import calculation, current, prepared, record, regression

COVER = Cover(
    "Weight at age in the current year",
    "Biomass needs this year's weights, and this year's catch has not been landed. This workbook predicts them from "
    "what each cohort weighed last year and what it weighs in this year's survey, by Model 8 of Magnusson (2012), and "
    "shows how well that would have worked in the past.",
    (
        ("Check", "Look over Data and Settings. Next year, press Add a year."),
        ("Fit", "Press Fit on the xlfish tab, or in a terminal: xlfish run BOOK.xlsx."),
        ("Read", "The weights are on Overview and Current. Checks has the verdict, and Retrospective the record."),
    ),
    {
        "Overview": Sheet("answer", "This year's weights, and how they differ from last year's.", True),
        "Data": Sheet("input", "Catch weights, survey weights and numbers at age."),
        "Settings": Sheet("input", "The regression ages, the years averaged, and the convention.", True),
        "Current": Sheet("result", "Every age's weight, interval and biomass (the paper's Table 1)."),
        "Regression": Sheet("result", "The coefficients, the predictors and the year effects (Figures 1 and 3)."),
        "Retrospective": Sheet("result", "The errors of past predictions (Tables 4 and 5, Figures 2 and 4)."),
        "By year": Sheet("result", "Past biomass with each model's weights (Table 6), and the year effects."),
        "Predictions": Sheet("result", "Each weight in the regression, its predictors, and what was predicted."),
        "Checks": Sheet("guide", "The verdict, warnings, and what was left out."),
        "Calculation": Sheet("working", "The formulas that give this year's weights and intervals."),
        "Cohorts": Sheet("working", "The cohort-lagged data, as live formulas (Table 3)."),
        "Statistics": Sheet("working", "The coefficients' covariance, and the year effects' autocorrelation."),
        "Prepared": Sheet("working", "The data as the formulas use them."),
    },
)


def build(draft: Draft, shape: Shape, report: Report) -> bytes:
    frame = Frame(COVER, report)
    data_tables(frame["Data"], draft, layout.TABLES)
    settings_page(frame["Settings"], draft, layout.SETTINGS, value_width=24)
    data = prepared.prepared_page(frame["Prepared"], shape)
    prepared.lagged_page(frame["Cohorts"], shape, data)
    record.predictions_page(frame["Predictions"], draft, shape)
    record.years_page(frame["By year"], shape)
    record.retrospective_page(frame["Retrospective"], frame.chart_data, draft, shape)
    regression.regression_page(frame["Regression"], frame["Statistics"], draft, shape)
    found = calculation.calculation_page(frame["Calculation"], shape, data)
    changes = current.current_page(frame["Current"], shape, data, found)
    current.overview_page(frame["Overview"], draft, shape, data, found, changes)
    frame.chart_data.table(layout.SHAPE, 2, 1, draft.rows[layout.SHAPE.name])

    age, weight, biomass = (cells.absolute for cells in (found.age, found.weight, found.biomass))
    sums = [f"SUM({cells})" for cells in (weight, found.upper.absolute, found.lower.absolute)]
    cross_checks = [(layout.FIT, formula) for formula in (*sums, f"SUMPRODUCT({age},{weight})", f"SUM({biomass})")]
    return frame.finish(draft, layout.NAMES, layout.RECORD, layout.SOURCE, cross_checks)
