"""A stock's Overview: the advice sheet that an analyst hands to a manager."""

from typing import Any

from xlfish.book import styles
from xlfish.book.builder import Page
from xlfish.cells import Area
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.navigation import OVERVIEW, Sheet
from xlfish.kit.building.overview import overview
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.advice.pages.rounding import round_figures
from xlfish.sheets.advice.pages.sheet import mean_f
from xlfish.sheets.fitted.layout import SummaryNames
from xlfish.sheets.fitted.pages.advice_box import advice_box, advised_catch, beside, doubts_of, has_failed, next_step
from xlfish.sheets.fitted.pages.standard_charts import standard_charts
from xlfish.sheets.fitted.pages.standing import POINTS, Standing, in_figures
from xlfish.sheets.stock.shape import StockShape

SHEETS = {OVERVIEW: Sheet("answer", "The advice, the state of the stock and the four standard charts, on one page.")}
WIDTHS = (70, 70, 72, 60, 74, 74, 62, 62)  # pixels, under the first two charts
HEIGHTS = (19, 22, 19, 19, 19, 19, 34, 19, *[19] * 9, 17)
TEXT: dict[str, Any] = {"font_size": 10, "valign": "vcenter"}
LETTERS_A_LINE = 180
# The table's columns, each as its first and its width.
LABEL, ESTIMATE, LOWER, UPPER, CHANGE, STATUS = (0, 3), (3, 1), (4, 1), (5, 1), (6, 2), (8, 4)


def overview_page(
    frame: Frame, shape: StockShape, estimates: SummaryNames, advice: AdviceNames, sheet: str = OVERVIEW
) -> None:
    """Make it last: it reads the other sheets."""
    page, standing = frame[sheet], Standing(frame, shape, estimates, advice)
    page.is_guarded = False  # the guards decide the statuses, which all of this follows
    room = overview(
        page, standing.record, shape.names.name, "Stock assessment", _sentence(standing), next_step(frame, standing)
    )
    page.pixel_widths(1, WIDTHS)
    for row, height in zip(room.rows, HEIGHTS, strict=True):
        page.height(row, height)
    _table(page, room, standing)
    doubts = doubts_of(standing)
    advice_box(page, room.part(0, 12, 5, 4), standing, doubts)
    revised = f'IF({standing.is_fitted},{estimates.revised.name}&"","")'
    _remark(page, room.part(5, 0, 1, room.width), standing.cells.single(revised), 1, frame["Compare"].name)
    strip = _remark(page, room.part(6, 0, 1, room.width), doubts, 2, frame["Advice"].name)
    page.highlight(strip, f'{page.ref(strip, "both")}<>""', styles.CAUTION)
    standard_charts(page, room.part(7, 0, room.height - 7, room.width), standing)


def _sentence(standing: Standing) -> str:
    shape, tonnes = standing.shape, standing.units["ssb"]
    ssb, f = in_figures(f"{standing.estimate('ssb')}/{tonnes.divisor}"), in_figures(standing.estimate("fbar"))
    mark = f'IF({standing.is_provisional}," (provisional)","")'
    advised = f'"The advised catch in {shape.catch_years[-1] + 2} is "&{advised_catch(standing)}&" tonnes"&{mark}&". "'
    parts = (
        f'IF({standing.has_catch},{advised},"")',
        f'"SSB in {shape.years[-1]} is "&{ssb}&" "&{tonnes.name}&{standing.brief_status("ssb")}&". "',
        f'{mean_f(shape.names)}&" in {shape.catch_years[-1]} was "&{f}&{standing.brief_status("fbar")}&"."',
        f'IF({has_failed(standing)}," A check has failed.","")',
    )
    return "&".join(standing.cells.single(f'IF({standing.is_fitted},{part},"")') for part in parts)


def _remark(page: Page, area: Area, text: str, lines: int, sheet: str) -> Area:
    """What does not fit is left to that sheet."""
    cell, most = page.merge(area, "plain"), lines * LETTERS_A_LINE
    cut = f'IF(LEN({text})>{most},LEFT({text},{most - 30})&"… See {sheet}.",{text})'
    return page.formula(cell.row, cell.column, cut, "plain", text_wrap=True, indent=1, **TEXT)


def _cell(page: Page, row: Area, column: tuple[int, int], formula: str, style: str = "formula", **look: Any) -> Area:
    if column in (LABEL, STATUS):
        look |= {"align": "left", "indent": 1}
    look = {"align": "right", "bottom": 1, "bottom_color": styles.RULE, **TEXT, **look}
    cell = page.merge(row.part(0, column[0], 1, column[1]), style, **look)
    return page.formula(cell.row, cell.column, formula, style, **look)


def _table(page: Page, room: Area, standing: Standing) -> None:
    shape, is_fitted = standing.shape, standing.is_fitted
    mark = f'IF(AND({standing.is_provisional},{standing.points["blim"]}>0)," (provisional)","")'
    headings = ('"The stock"', '"Estimate"', '"Lower 95%"', '"Upper 95%"', '"From year before"', f'"Status"&{mark}')
    for column, heading in zip((LABEL, ESTIMATE, LOWER, UPPER, CHANGE, STATUS), headings, strict=True):
        _cell(page, room, column, heading, "header")
    labels = {
        "ssb": f'"SSB in {shape.years[-1]} ("&{standing.units["ssb"].name}&")"',
        "fbar": f'{mean_f(shape.names)}&" in {shape.catch_years[-1]}"',
        "recruits": f'"Recruits (age {shape.ages[0]}) in {shape.years[-1]}, "&{standing.units["recruits"].name}',
    }
    for down, (quantity, label) in enumerate(labels.items(), 1):
        row, year, unit = room.part(down, 0), standing.last_year(quantity), standing.units[quantity].divisor
        _amounts(page, row, standing, label, unit, standing.estimate(quantity), standing.estimate(quantity, year - 1))
        base, height = standing.band(quantity, year)
        for column, limit in ((LOWER, base), (UPPER, f"({base}+{height})")):
            _cell(page, row, column, f'IF({standing.has_intervals},{limit}/{unit},"")')
        if quantity in POINTS:
            _status(page, row, standing, quantity)
        else:
            _cell(page, row, STATUS, f'IF({is_fitted},{_strength(page, standing)},"")')
    _catch(page, room.part(4, 0), standing)
    round_figures(page, room.part(1, ESTIMATE[0], 4, 3))


def _amounts(page: Page, row: Area, standing: Standing, label: str, unit: str, now: str, before: str) -> None:
    _cell(page, row, LABEL, label, "key", bold=False)
    _cell(page, row, ESTIMATE, f'IF({standing.is_fitted},{now}/{unit},"")', bold=True)
    change = f'IF({standing.is_fitted},IF({before}>0,{now}/{before}-1,""),"")'
    _cell(page, row, CHANGE, change, num_format="+0.0%;-0.0%;0.0%")


def _status(page: Page, row: Area, standing: Standing, quantity: str) -> None:
    text = standing.status(quantity)
    told = f'IF({text}="","No reference point is known",UPPER(LEFT({text},1))&MID({text},2,99))'
    cell = _cell(page, row, STATUS, f'IF({standing.is_fitted},{told},"")')
    side, limit, aim = ("below", "blim", "btrigger") if quantity == "ssb" else ("above", "flim", "fmsy")
    is_good = f"AND({standing.is_fitted},{standing.points[aim]}>0,NOT({standing.is_provisional}))"
    level = f"IF({standing.is_on(side, limit)},3,IF({standing.is_on(side, *POINTS[quantity])},2,IF({is_good},1,0)))"
    level = page.ref(beside(page, row.row, level), "both")
    for number, look in enumerate((styles.GOOD, styles.CAUTION, styles.DANGER), 1):
        page.highlight(cell, f"{level}={number}", look)


def _strength(page: Page, standing: Standing) -> str:
    """Of the last year class."""
    seen = page.builder.column(standing.advice.short.recruit_errors, "seen")
    share = f"FIXED(100*{standing.estimate('recruits')}/GEOMEAN({standing.estimates('recruits')}),0)"
    unseen = "Not yet seen in the data, so only assumed"
    return (
        f'IF({seen.part(seen.height - 1, 0).absolute}="no","{unseen}",{share}&"% of the geometric mean of all years")'
    )


def _catch(page: Page, row: Area, standing: Standing) -> None:
    """As reported, unless that year has no total."""
    year, unit, single = standing.last_year("yield"), standing.units["yield"], standing.cells.single
    reported = [single(standing.reported_catch(one)) for one in (year, year - 1)]
    is_lacking = single(f"IF({standing.is_fitted},AND({reported[0]}=0,{standing.estimate('yield')}>0),FALSE)")
    now, before = (
        f"IF({is_lacking},{standing.estimate('yield', year - back)},{total})" for back, total in enumerate(reported)
    )
    _amounts(page, row, standing, f'"Catch in {year} ("&{unit.name}&")"', unit.divisor, now, before)
    for column in (LOWER, UPPER):
        _cell(page, row, column, '""')
    source = (
        f'IF({is_lacking},"As fitted: no total is reported",IF({reported[0]}=0,"The fishery was closed","As reported"))'
    )
    _cell(page, row, STATUS, f'IF({standing.is_fitted},{source},"")')
