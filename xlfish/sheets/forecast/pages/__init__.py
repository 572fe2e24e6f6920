"""The sheets of the forecast workbook. Its tables grow with the data and the models, so no size is built in."""

from xlfish.kit.building.common_pages import settings_page
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Cover, Frame
from xlfish.kit.building.navigation import Sheet
from xlfish.report import Report
from xlfish.sheets.forecast import layout
from xlfish.sheets.forecast.pages import averages, entry, overview, results

COVER = Cover(
    "Model-averaged forecast",
    "Several regressions forecast next year's run, and they seldom agree. This workbook fits them all, scores each on "
    "years that it has not seen, and averages them, as in Miller (2021), SEAK Pink Salmon 2022 Forecast Process.",
    (
        ("Check", "Look over Data, Models and Settings. Add years, columns and models by typing next to the others."),
        ("Fit", "Press Fit on the xlfish tab, or in a terminal: xlfish run BOOK.xlsx."),
        ("Read", "The forecast is on Overview. Read Checks, and see on Diagnostics how it would have done."),
    ),
    {
        "Overview": Sheet("answer", "The forecast, after the outcomes of past years.", True),
        "Data": Sheet("input", "A row a year: the response and the predictors."),
        "Models": Sheet("input", "The models to fit, yours to edit."),
        "Settings": Sheet("input", "The response, the interval, the window and the cut-offs.", True),
        "Averages": Sheet("result", "Five averages, and each model's part in them (the paper's Table 1 and Figure 1)."),
        "Results": Sheet("result", "Each model's scores and forecast (Tables 3 and 4)."),
        "Issued": Sheet("result", "The forecast that was made each year, beside its outcome."),
        "Diagnostics": Sheet("result", "The procedure tried on past years, and one model's residuals."),
        "Coefficients": Sheet("result", "Each model's coefficients (Table 5)."),
        "Years ahead": Sheet("result", "The forecasts of every year to come."),
        "Checks": Sheet("guide", "The verdict, warnings, and what was left out."),
        "Calculation": Sheet("working", "The centres and standard errors behind the averages' intervals."),
        "Hindcasts": Sheet("working", "The backtest, year by year."),
        "Residuals": Sheet("working", "The residuals, leverage and Cook's distance that Diagnostics plots."),
    },
)


def build(draft: Draft, report: Report) -> bytes:
    frame = Frame(COVER, report)
    entry.data_page(frame["Data"], draft)
    entry.models_page(frame["Models"], draft)
    settings_page(frame["Settings"], draft, layout.SETTINGS, value_width=24)
    results.table_pages(frame, draft)
    results.issued_page(frame["Issued"], draft)
    results.diagnostics_page(frame["Diagnostics"])
    cells = averages.averages_page(frame["Averages"], frame["Calculation"], frame.chart_data, draft)
    overview.overview_page(frame["Overview"], cells)
    columns = (frame.builder.column(layout.AVERAGES, heading).absolute for heading in layout.CROSS_CHECKED)
    cross_checks = [(layout.FIT, f"SUM({column})") for column in columns]
    return frame.finish(draft, layout.NAMES, layout.RECORD, layout.SOURCE, cross_checks)
