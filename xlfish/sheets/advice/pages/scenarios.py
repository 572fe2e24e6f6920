"""The Advice sheet: the advised catch, ICES' catch scenarios, and what they assume."""

from typing import Any

from xlfish.book import charts, styles
from xlfish.book.builder import Page, cell_format
from xlfish.book.charts import Axis, Series, Side
from xlfish.cells import Area
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.sections import Sections, reserved_table
from xlfish.kit.record import finding_of
from xlfish.sheets.advice.layout.points import LABELS
from xlfish.sheets.advice.layout.scenarios import MOST_SCENARIOS, SPLIT
from xlfish.sheets.advice.pages.in_force import COLOURS, point_in_force
from xlfish.sheets.advice.pages.rounding import round_changes, round_f, round_shares
from xlfish.sheets.advice.pages.sheet import Context, cells_of, mean_f, run_on, sections

WIDTHS = (276, 68, 88, 68, 68, 78, 68, 68, 68, 68, 68, 68)  # pixels. Your options set most of them


def advice_page(page: Page, context: Context, has_discards: bool) -> Sections:
    own, sheet = context.names.scenarios, sections(page, WIDTHS, f"Advice for {context.year}")
    page.pixel_widths(len(WIDTHS) + 1, WIDTHS[-1:])
    _headline(sheet, context)
    page.section(row := sheet.across().row, 1, "Catch scenarios")
    remark = f'IF(SUM({own.tac.name})>0,"","There is no TAC on Settings, so there are no changes of TAC.")'
    page.formula(row, 2, remark, "help")
    table, labels = (
        own.table._replace(fields=(*own.table.fields, *(SPLIT if has_discards else ()))),
        _labels(page, context),
    )
    body = sheet.table(table, MOST_SCENARIOS, labels=labels)
    reserved_table(page, own.limits, body.row - 1, body.width + 1, MOST_SCENARIOS, labels=labels)
    column = {heading: body.part(0, at, body.height) for at, heading in enumerate(table.headings)}
    round_f(page, column["fbar"])
    round_changes(page, column["ssb_change"]._replace(width=2))
    round_shares(page, column["risk"])
    for at, field in enumerate((*table.fields, *own.limits.fields), 1):
        page.put(body.row, at, None, "result", bold=True, **cell_format(field))
    page.put(body.row, 1, None, "result", bold=True, font_size=10, **cell_format(table.fields[0]))
    _charts(sheet, context, column)
    return sheet


def _headline(sheet: Sections, context: Context) -> None:
    page, result = sheet.page, context.names.scenarios.result
    look: dict[str, Any] = {"bold": True, "font_size": 12, "text_wrap": True, "valign": "vcenter", "indent": 1}
    headline = page.merge(sheet.across(), "result", lines=3, **look)
    page.value(finding_of(result), headline.row, 1, **look)
    status_line(page, status := sheet.across(), result)
    context.flag_doubts(sheet)
    told, doubts = (page.ref(status.part(down, 0), "both") for down in (0, 1))
    page.highlight(headline, f'LEFT({told},4)<>"Done"', styles.UNUSED)
    page.highlight(headline, f'OR({doubts}<>"",ISNUMBER(FIND("Checks sheet",{told})))', styles.CAUTION)


def _labels(page: Page, context: Context) -> dict[str, str]:
    """Which year the SSB is of, the run decides."""
    year, shown = context.year, cells_of(page, context.names.scenarios.years, "ssb", 1).absolute
    when = context.cells.single(f'IF({shown}="",""," in "&{shown})')
    since = context.cells.single(f'IF({shown}="",""," from "&({shown}-1))')
    labels = {name: f"{name.title()} in {year} (t)" for name in ("catch", "landings", "discards")}
    return labels | {
        "fbar": f"={mean_f(context.shape.names)}",
        "ssb": f'="SSB"&{when}&" (t)"',
        "ssb_change": f'="SSB change"&{since}',
        "tac_change": f"TAC change from {year - 1}",
        "risk": "Risk of SSB under Blim",
    }


def _charts(sheet: Sections, context: Context, column: dict[str, Area]) -> None:
    page, cells, catch = sheet.page, context.cells, column["catch"]
    tonnes, (left, right) = context.units.axis("ssb"), sheet.charts(2)
    x, across = tonnes._replace(title=f"Catch in {context.year}, {tonnes.title.lower()}"), cells.reach(catch)

    def scenarios(heading: str) -> list[Series]:
        advised = Series("Advised", catch.part(0, 0), column[heading].part(0, 0), "points", styles.NAVY, label="above")
        return [Series("Scenarios", catch, column[heading], "points", styles.SKY), advised]

    series = scenarios("ssb")
    sides: dict[str, Side] = {"blim": "below", "btrigger": "above"}
    for point, side in sides.items():
        level = cells.level(cells.single(point_in_force(context.names.long, point)))
        series.append(charts.reference_line(LABELS[point], across, level, COLOURS[point], side))
    charts.scatter(page, left, "The SSB that each catch leaves", x, tonnes, series)
    series = [*scenarios("risk"), charts.reference_line("5%", across, cells.level("0.05"), styles.GREY)]
    charts.scatter(page, right, "The risk of SSB under Blim", x, Axis("Risk", "0%", 0), series)


def assumptions(sheet: Sections, context: Context) -> None:
    """This ends the sheet."""
    page, year = sheet.page, context.year - 1
    about = (
        f"Of {year}, and of the recruits: ICES' table of the intermediate year, whose layout today is not confirmed."
    )
    sheet.start("Assumptions", about, context.names.prediction)
    body = sheet.table(context.names.short.intermediate, len(context.shape.ages) + 11)
    run_on(sheet, body)
    round_f(page, body.part(0, 1))
    worded = {"num_format": f'General;-General;General;"Mean F ({year})"'}
    page.highlight(body.part(0, 0), f'LEFT($A${body.row},4)="Fbar"', worded)
    limits = page.builder.areas[context.names.scenarios.limits.name]
    sheet.columns = max(sheet.columns, limits.columns[-1])  # the page takes in the discards
    sheet.across()
