"""The Overview: the index through the years, and its latest values."""

from functools import partial
from itertools import cycle

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.book.charts import Axis, Series
from xlfish.cells import Area
from xlfish.kit.building.overview import overview
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.pages.parts import INDEX_AXIS, PLUS, YEARS, Parts

CHART_COLUMNS = 10
CHANGE = "+0%;-0%;0%"
NEXT = '"read the years and areas on Index. Then import this workbook into a stock model, or press Export."'


def index_series(parts: Parts, age: int) -> list[Series]:
    part = partial(parts.plotted, layout.INDEX_PLOT, age)
    year, errors = part("year"), (part("below"), part("above"))
    return [
        Series("Index and 95% interval", year, part("index"), "both", styles.NAVY, errors),
        Series("Stratified mean", year, part("stratified"), "dashes", styles.VERMILION),
        charts.headroom(year, part("upper")),
    ]


def place(parts: Parts) -> None:
    page = parts.frame["Overview"]
    parts.frame.chart_data.value(layout.FINDING, 2, 8)
    body = overview(page, layout.RECORD, layout.NAME, "Survey index", f'{layout.FINDING.name}&""', NEXT)
    chart = body.part(0, 0, body.height, CHART_COLUMNS)
    if parts.by_age:
        series = [
            Series(f"Age {age}", parts.plotted(layout.INDEX_PLOT, age, "year"), index, "both", colour)
            for age, colour in zip(parts.ages, cycle(styles.SERIES))
            for index in [parts.plotted(layout.POSITIVE_PLOT, age, "index")]
        ]
        axis = Axis("Index (log scale)", INDEX_AXIS.number_format, log_base=10)
        charts.scatter(page, chart, "Index at age", YEARS, axis, series)
    else:
        charts.scatter(page, chart, "Index of all ages together", YEARS, INDEX_AXIS, index_series(parts, 0))
    _latest(parts, page, body.part(0, CHART_COLUMNS, body.height, body.width - CHART_COLUMNS))


def _latest(parts: Parts, page: Page, room: Area) -> None:
    """Each age in the last year; or, with no ages, each of the last years."""
    years = parts.years.absolute
    last = parts.lookups.formula(3, 1, f"COUNT({years})").absolute
    title = f'IF({last}>0,"In "&MAX({years}),"In the last year")' if parts.by_age else '"The last years"'
    page.formula(room.row, room.column, title, "section", indent=1)
    headings = [
        "Age" if parts.by_age else "Year",
        "Index",
        "Lower 95%",
        "Upper 95%",
        "On year",
        "On mean",
    ]
    for right, heading in enumerate(headings):
        page.put(room.row + 1, room.column + right, heading, "header", shrink=True)
    most = room.height - 4
    rows = [(age, last) for age in parts.ages] if parts.by_age else [(0, f"{last}-{back}") for back in range(10)]
    for row, (age, at) in enumerate(rows[:most], room.row + 2):
        year, index, below, upper = (
            parts.plotted(layout.INDEX_PLOT, age, part).absolute for part in ("year", "index", "below", "upper")
        )
        now, before = f"INDEX({index},{at})", f"INDEX({index},{at}-1)"
        is_next = f"IF({at}>1,INDEX({year},{at})-INDEX({year},{at}-1),0)=1"
        cells = [
            (index, now, layout.AMOUNTS),
            (below, f"{now}-INDEX({below},{at})", layout.AMOUNTS),
            (upper, f"INDEX({upper},{at})", layout.AMOUNTS),
            (index, f'IF({is_next},{now}/{before}-1,"")', CHANGE),
            (index, f"{now}/AVERAGE({index})-1", CHANGE),
        ]
        plus = f"&{PLUS}" if age == parts.ages[-1] else ""
        key = f'"{age}"{plus}' if parts.by_age else f'IF({at}>0,INDEX({year},{at}),"")'
        page.formula(row, room.column, key, "label", align="right")
        for right, (needed, formula, number_format) in enumerate(cells, 1):
            shown = f'IF({at}>0,IF(ISNUMBER(INDEX({needed},{at})),IFERROR({formula},""),""),"")'
            page.formula(row, room.column + right, shown, num_format=number_format, shrink=True)
    if len(rows) > most:
        page.put(room.rows[-2], room.column, "Index has the older ages.", "help", indent=1)
    else:
        page.put(room.rows[-2], room.column, "On year: since the year before. On mean: of all years.", "help", indent=1)
    unit = f'IF({layout.INDEX_OF.name}="biomass","Kilograms","Fish")'
    said = f'{unit}&" in "&{layout.DURATION.name}&" minutes of towing, summed over the grid."'
    page.formula(room.rows[-1], room.column, said, "help", indent=1)
