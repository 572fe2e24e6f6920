"""The Overview: the last year's catch at age, as a chart and as a table."""

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.book.units import FISH
from xlfish.cells import Area
from xlfish.kit.building.overview import overview
from xlfish.sheets.market import layout
from xlfish.sheets.market.pages.workings import AGE_AXIS, FISH_AXIS, Workings, look_up, summary

FIGURES = "[<10]0.00;[<100]0.0;#,##0"
COLUMNS = {  # each with its heading and its format
    "mean": ("Number", FIGURES),
    "lower": ("Lower", FIGURES),
    "upper": ("Upper", FIGURES),
    "cv": ("CV", "0%"),
    "weight": ("Mean kg", "[<1]0.000;0.00"),
    "length": ("Mean cm", "0.0"),
}
NEXT = (
    '"take the numbers from Totals, or by area, gear and season from Catch. To compare ways of sampling, see Plans and '
    'Design."'
)


def page(page: Page, workings: Workings) -> None:
    sentence = f"{summary('sentence')}&{workings.shortfall}"
    body = overview(page, layout.RECORD, layout.NAME, "Catch at age from market samples", sentence, NEXT)
    width = body.width - len(COLUMNS) - 1
    year = summary("year_before")
    before = workings.single(
        f'IF({workings.groups}=0,"The year before",IF(ISNUMBER({year}),{year}&"","No earlier year"))'
    )
    earlier = charts.Series(f"={before}", workings.age, workings.latest("before"), "dashes", styles.GREY)
    charts.scatter(
        page, body._replace(width=width), "Fish landed at age", AGE_AXIS, FISH_AXIS, [*workings.latest_catch, earlier]
    )
    _table(page, body.part(0, width, body.height, body.width - width), workings)


def _table(page: Page, room: Area, workings: Workings) -> None:
    """All ages first, and then as many groups as there is room for."""
    groups, listed = workings.groups, min(room.height - 3, workings.room)
    divisor = workings.single(f"IF({groups}=0,1,{FISH.live_divisor(summary('mean'))})")
    name = workings.single(FISH.live_name(divisor))
    unit = f'IF({divisor}=1,"Fish",UPPER(LEFT({name},1))&MID({name},2,20)&" of fish")'
    title = f'{unit}&" in "&{summary("year")}&", with "&ROUND(100*{summary("level")},1)&"% intervals"'
    more = f'IF({groups}>{listed},". Totals has older ages","")'
    page.merge(room._replace(height=1), "label")
    page.formula(room.row, room.column, f'IF({groups}=0,"",{title}&{more})', "label", indent=1)
    page.put(room.row + 1, room.column, "Age", "header", align="left", indent=1)
    page.formula(room.row + 2, room.column, f'IF({groups}=0,"","All")', "key", indent=1)
    for group in range(1, listed + 1):
        label = look_up(layout.CHART_GROUPS, str(group), "age_group")
        page.formula(room.row + 2 + group, room.column, f'IF({groups}<{group},"",{label})', "label", indent=1)
    for column, (heading, (words, number_format)) in enumerate(COLUMNS.items(), room.column + 1):
        scale = f"/{divisor}" if number_format == FIGURES else ""
        first = look_up(layout.CHART_LATEST, "1", heading)
        if heading == "length":
            page.formula(room.row + 1, column, f'IF({groups}=0,"",IF(ISNUMBER({first}),"{words}",""))', "header")
            page.put(room.row + 2, column, None, "key")
        else:
            page.put(room.row + 1, column, words, "header")
            whole = f'IF({groups}=0,"",{summary(heading)}{scale})'
            page.formula(room.row + 2, column, whole, "key", num_format=number_format)
        for group in range(1, listed + 1):
            value = look_up(layout.CHART_LATEST, str(group), heading)
            shown = f'IF({groups}<{group},"",IF(ISNUMBER({value}),{value}{scale},""))'
            page.formula(room.row + 2 + group, column, shown, num_format=number_format)
