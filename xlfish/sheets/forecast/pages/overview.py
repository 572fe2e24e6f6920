"""The Overview: the forecast in a sentence, in the run of past outcomes, and how far to trust it."""

from collections.abc import Mapping
from typing import Any

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.cells import Area
from xlfish.kit.building.overview import overview
from xlfish.sheets.forecast import layout
from xlfish.sheets.forecast.pages.averages import AXIS, LEVEL, LIMITS, RESPONSE

MOST_YEARS = 500  # how far charts reach down the tables
CHART_COLUMNS = 10
PARAGRAPH: dict[str, Any] = {"text_wrap": True, "valign": "vcenter", "indent": 1}
SHOWN = "[>=1000]#,##0;[>=1]0.00;0.000"


def overview_page(page: Page, averages: Area) -> None:
    fit, lower, upper, median = (averages.part(0, right).absolute for right in range(1, 5))
    read = '"see on Averages how far the models agree. Once the outcome is known, type it on Data and press Fit."'
    next_step = f'IF(TRIM({layout.UNIT.name})="","give the unit on Settings, and ","")&{read}'
    room = overview(page, layout.RECORD, layout.NAME, "Forecast", _sentence(fit, lower, upper), next_step)
    page.formula(room.row, 1, f'"Outcomes and forecasts of "&{RESPONSE}&", with "&{LEVEL}&" intervals"', "label")
    _past_chart(page, room.part(1, 0, room.height - 1, CHART_COLUMNS))

    panel = room.part(0, CHART_COLUMNS, room.height, room.width - CHART_COLUMNS)
    others = averages.part(0, 1, averages.height).absolute
    years, mape, held = (page.builder.column(layout.BACKTEST, one, 1).absolute for one in ("years", "mape", "held"))
    forecast = {
        '"Forecast (the mean outcome)"': fit,
        '"Median"': median,
        LIMITS["lower"][1:]: lower,
        LIMITS["upper"][1:]: upper,
        '"Lowest of the five averages"': f'IF({fit}="","",MIN({others}))',
        '"Highest of the five averages"': f'IF({fit}="","",MAX({others}))',
    }
    _facts(page, panel.part(0, 0, 7, panel.width), f'"The forecast of "&{layout.TARGET.name}', forecast, SHOWN)
    cell = page.merge(panel.part(7, 0, 4, panel.width), "plain")
    page.value(layout.BASIS, cell.row, cell.column, **PARAGRAPH)
    tried = {'"Mean absolute percentage error"': mape, '"How often the interval held"': held}
    heading = f'"Tried on "&IF(N({years})>0,{years}&" ","")&"past years"'
    shares = {label: f'IF({share}="","",{share})' for label, share in tried.items()}
    _facts(page, panel.part(11, 0, 3, panel.width), heading, shares, "0%")
    cell = page.merge(panel.part(14, 0, 4, panel.width), "plain")
    page.formula(cell.row, cell.column, f'{layout.TRACK_RECORD.name}&""', "result", **PARAGRAPH)


def _facts(page: Page, area: Area, heading: str, values: Mapping[str, str], number_format: str) -> None:
    """Values by their labels, under a heading. All are formulas."""
    page.merge(area._replace(height=1), "header")
    page.formula(area.row, area.column, heading, "header", align="left", indent=1)
    for down, (label, value) in enumerate(values.items(), 1):
        page.formula(area.row + down, area.column, label, indent=1)
        cell = page.merge(area.part(down, area.width - 2, 1, 2), "plain")
        page.formula(cell.row, cell.column, value, "label", num_format=number_format, align="right")


def _sentence(fit: str, lower: str, upper: str) -> str:
    def fixed(cell: str) -> str:
        return f"FIXED({cell},IF(ABS({fit})>=1000,0,IF(ABS({fit})>=1,2,4)))"

    year = f'IF(ISNUMBER(FIND("brood",LOWER({layout.YEAR.name}))),"brood year ","")&{layout.TARGET.name}'
    amount = f'TRIM({fixed(fit)}&" "&{layout.UNIT.name})'
    interval = f'" ("&{LEVEL}&" interval "&{fixed(lower)}&" to "&{fixed(upper)}&")."'
    told = f'"The forecast of "&{layout.RESPONSE.name}&" in "&{year}&" is "&{amount}&{interval}'
    return f'IF({fit}="","There is no forecast. Checks says why.",{told})'


def _past_chart(page: Page, place: Area) -> None:
    year, observed, fit, below, above, upper = (
        page.builder.column(layout.PAST_CHART, heading, MOST_YEARS) for heading in layout.PAST_CHART.headings
    )
    series = [
        charts.Series("Outcome", year, observed, "both", styles.VERMILION),
        charts.Series("Forecast from the years before", year, fit, "points", styles.NAVY, (below, above)),
        charts.headroom(year, upper),
    ]
    charts.scatter(page, place, "", charts.Axis("Year", "0"), charts.Axis("", AXIS), series)
