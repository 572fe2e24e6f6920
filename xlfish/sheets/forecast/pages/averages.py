"""The Averages sheet: the averaged forecasts as live formulas, beside the models that they are made of."""

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.cells import Area
from xlfish.kit.building.common_pages import growing_table
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.sections import Sections
from xlfish.sheets.forecast import layout

MOST_MODELS = 2000  # how far formulas reach down the tables
MOST_BARS, BARS_IF_UNKNOWN = 24, 12
LEVEL = f'ROUND(100*{layout.LEVEL.name},1)&"%"'
LIMITS = {end: f'="{end.capitalize()} "&{LEVEL}' for end in ("lower", "upper")}
RESPONSE = f'{layout.RESPONSE.name}&IF(TRIM({layout.UNIT.name})="",""," ("&{layout.UNIT.name}&")")'
MEANINGS = (
    "The forecast is the mean outcome, and the median the middle one. The Overview gives the first average.",
    "MAPE is a model's mean absolute percentage error, over its latest forecasts of one year ahead. AICc scores its "
    "fit, less a penalty for each term. Both cut-offs are on Settings.",
)
TABLE_COLUMNS = 6
AXIS = "[>=1000]#,##0;General"


def averages_page(page: Page, working: Page, chart_data: Page, draft: Draft) -> Area:
    """Returns the cells of the averages."""
    sheet = Sections(page, "Averages", first_width=176, columns=12)
    sheet.start("Five ways to average", result=layout.FIT)
    listed = len(draft.rows[layout.MODELS.name]) - 1
    bars = min(listed + 1, MOST_BARS) if listed else BARS_IF_UNKNOWN
    top = sheet.across(max(15, bars + 5))
    page.formula(top.row, 1, f'{RESPONSE}&" in "&{layout.TARGET.name}', "label")
    body = page.keys_only(layout.AVERAGES, top.row + 2, 1, [[one] for one in layout.METHODS], labels=LIMITS)
    page.header(top.row + 1, TABLE_COLUMNS, ["Models"])
    for down, text in enumerate(MEANINGS):
        cell = page.merge(page.at(body.rows.stop + 1 + 2 * down, 1, 2 + down, TABLE_COLUMNS), "help")
        page.put(cell.row, 1, text, "help", text_wrap=True, valign="top")

    sheet.start("The models' weights", "The last four columns are what is averaged: logs, if the response is logged.")
    widths = [(page.size(page.at(1, column))[0] - 5) / 7 for column in range(1, len(layout.WEIGHTS.fields) + 1)]
    growing_table(page, layout.WEIGHTS, sheet.across(2).row + 1, widths)
    sheet.across(bars)
    _formulas(page, working, body)

    title = f'"The models, from the lowest MAPE down, with their "&{LEVEL}&" intervals"'
    more = f'IF(ROWS({layout.MODEL_CHART.name})>{bars + 1}," (the first {bars})","")'
    page.formula(top.row, TABLE_COLUMNS + 1, f"{title}&{more}", "label", indent=1)
    _chart(page, top.part(1, TABLE_COLUMNS, top.height - 1, top.width - TABLE_COLUMNS), chart_data, body, bars)
    return body


def _formulas(page: Page, working: Page, body: Area) -> None:
    """Each average's centre and standard error are on the sheet of workings."""
    working.title(
        "Calculation", "On the scale of the regression. An interval is its centre ± quantile × standard error."
    )
    working.widths(1, [24, 12, 16])
    for row, name in enumerate((layout.TARGET, layout.QUANTILE), 4):
        working.put(row, 1, name.label)
        working.value(name, row, 2, num_format="0" if name is layout.TARGET else "0.000")
    working.header(7, 1, ["Average", "Centre", "Standard error"], layout.AVERAGES.keys)

    def column(heading: str) -> str:
        return page.builder.column(layout.WEIGHTS, heading, MOST_MODELS).absolute

    for at, (row, method) in enumerate(zip(body.rows, layout.METHODS, strict=True), 8):
        weights = column(method)
        working.put(at, 1, layout.WORDS[method], "key", indent=1)
        centre = working.formula(at, 2, f"SUMPRODUCT({weights},{column('centre')})", num_format="0.0000")
        spread = f"SUMPRODUCT({weights}*({column('variance')}+({column('centre')}-{centre.a1()})^2)^0.5)"
        half_width = f"{layout.QUANTILE.name}*{working.formula(at, 3, spread, num_format='0.0000')}"
        logs = (
            f"SUMPRODUCT({weights},{column('mean')})",
            f"{centre}-{half_width}",
            f"{centre}+{half_width}",
            f"SUMPRODUCT({weights},{column('median')})",
        )
        for right, value in enumerate(logs, 2):
            unlogged = f'IF({layout.LOGGED.name}="yes",EXP(MIN({value},700)),{value})'
            page.formula(row, right, f'IF(F{row}=0,"",{unlogged})', num_format=layout.AMOUNTS)
        page.formula(row, TABLE_COLUMNS, f'COUNTIF({weights},">0")')


def _chart(page: Page, place: Area, chart_data: Page, averages: Area, bars: int) -> None:
    """A bar for the first average, and then one for each model under its name and terms."""
    block = chart_data.at(3, 7, bars + 1, 6)
    chart_data.header(2, block.column, ["Name", "Average", "Model", "Below", "Above", "Upper"])
    fit, lower, upper = (f"N({averages.part(0, right)})" for right in (1, 2, 3))
    rows = [['"Average, equal weights"', fit, "", f"{fit}-{lower}", f"{upper}-{fit}", upper]]
    for down in range(bars):
        number, *cells = (
            chart_data.builder.column(layout.MODEL_CHART, heading, bars).part(down, 0).a1()
            for heading in layout.MODEL_CHART.headings
        )
        name, terms = (f"INDEX({layout.RESULTS.name},{number}+1,{at})" for at in (1, 2))
        label = f'IF(N({number})=0," ",LEFT({name}&": "&IF({terms}&""="1","no predictor",{terms}),40))'
        rows.append([label, "", *(f"N({cell})" for cell in cells)])
    chart_data.fill(block, lambda down, right: rows[down][right])
    names, average, model, below, above, tops = (block.part(0, right, block.height) for right in range(block.width))
    series = [
        charts.headroom(names, tops),
        charts.Series("Average", names, average, "line", styles.ORANGE, (below.part(0, 0), above.part(0, 0))),
        charts.Series("Models", names, model, "line", styles.INNER_BAND, (below, above)),
    ]
    charts.named_intervals(page, place, charts.Axis("", AXIS), series)
