"""The sheets of the weights workbook."""

from xlfish.book.layout import Table
from xlfish.kit.building.common_pages import data_tables, settings_page, status_line
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Cover, Frame
from xlfish.report import Report
from xlfish.sheets.weights import layout
from xlfish.sheets.weights.inputs.shape import Shape
from xlfish.sheets.weights.pages import current, regression, results

COVER = Cover(
    "Weight at age in the current year",
    "Biomass needs this year's weights, and this year's catch has not been landed. This workbook predicts them from "
    "what each cohort weighed last year and what it weighs in this year's survey, by Model 8 of Magnusson (2012), and "
    "shows how well that would have worked in the past.",
    (
        ("Check", "Look over Data and Settings. For a new year, type it under each table and press Rebuild."),
        ("Fit", "Press Fit on the xlfish tab, or in a terminal: xlfish run BOOK.xlsx."),
        ("Read", "The weights are on Current. Checks has the verdict, and Retrospective the record."),
    ),
    {
        "Data": "Catch weights, survey weights and numbers at age.",
        "Settings": "The regression ages, the years averaged, and the convention.",
        "Current": "This year's weights, intervals and biomass, as live formulas (the paper's Table 1).",
        "Checks": "The verdict, warnings, and what was left out.",
        "Regression": "The cohort-lagged data, and how the weights follow them (Table 3, Figure 1).",
        "Models": "The coefficients, and Model 5's year effects (Figure 3).",
        "Errors": "The errors of past predictions, by age (Tables 4 and 5, Figure 2).",
        "Retrospective": "What those errors did to biomass (Table 6, Figure 4).",
        "Predictions": "Every past prediction.",
        "Prepared": "The data as the formulas use them.",
    },
)


def build(draft: Draft, shape: Shape, report: Report) -> bytes:
    frame = Frame(COVER, report)
    data_tables(frame["Data"], draft, layout.TABLES)
    settings_page(frame["Settings"], draft, layout.SETTINGS)
    prepared = regression.prepared_page(frame["Prepared"], shape)
    results.predictions_page(frame["Predictions"])
    results.models_page(frame["Models"], shape)
    results.errors_page(frame["Errors"], frame.chart_data, draft, shape)
    current.current_page(frame["Current"], shape, prepared)
    results.retrospective_page(frame["Retrospective"], shape)
    regression.regression_page(frame["Regression"], draft, shape, prepared)
    for sheet, width in (("Regression", 7), ("Models", 14), ("Errors", 14), ("Predictions", 8)):
        status_line(frame[sheet], frame[sheet].at(3, 1, 1, width), layout.FIT)
    frame.chart_data.table(layout.SHAPE, 2, 1, draft.rows[layout.SHAPE.name])

    def column(table: Table, heading: str) -> str:
        return frame.builder.column(table, heading).absolute

    age, weight, biomass = (column(layout.CURRENT, heading) for heading in ("age", "weight", "biomass"))
    sums = [f"SUM({cells})" for cells in (weight, column(layout.INTERVALS, "upper"), column(layout.INTERVALS, "lower"))]
    cross_checks = [(layout.FIT, formula) for formula in (*sums, f"SUMPRODUCT({age},{weight})", f"SUM({biomass})")]
    return frame.finish(draft, layout.NAMES, layout.RECORD, layout.SOURCE, cross_checks)
