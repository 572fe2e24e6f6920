"""The user's own options on the Advice sheet: what each would do, and the intervals."""

from xlfish.book import charts, styles
from xlfish.book.builder import Builder
from xlfish.book.words import heading_for, label_of
from xlfish.cells import Area
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.sections import Sections
from xlfish.kit.building.status_page import CrossCheck
from xlfish.methods.advice.fishery import HIGHEST_F
from xlfish.sheets.advice.layout.short_term import OPTION_KEYS, ShortTermNames
from xlfish.sheets.advice.pages.in_force import is_done
from xlfish.sheets.advice.pages.rounding import round_changes, round_f
from xlfish.sheets.advice.pages.sheet import Context, cells_of, mean_f
from xlfish.sheets.stock.pages import WHOLE

LIMITS = (("catch", "lower95"), ("catch", "upper95"), ("ssb", "lower95"), ("ssb", "upper95"))
ABOUT = "Change a kind or a value, and its row follows at once. Each change is from the year before."


def entry(sheet: Sections, context: Context, draft: Draft) -> Area:
    """The table to type in. Returns its cells."""
    names, year = context.names.short, context.year
    sheet.start(label_of(names.options), ABOUT, names.prediction)
    shown = cells_of(sheet.page, context.names.scenarios.years, "ssb", 1).absolute
    text = f"The SSB here is of {year + 1}. The scenarios above have that of {year}, so the two differ."
    sheet.page.formula(sheet.across().row, 1, f'IF({shown}={year},"{text}","")', "plain", bold=True)
    row = sheet.across(len(OPTION_KEYS) + 3).row + 1
    return sheet.page.table(names.options, row, 2, draft.rows[names.options.name], {"option": "Number"})


def consequences(sheet: Sections, context: Context, entered: Area, found: Area) -> None:
    """`found` has a row for each option: its number, and then what it would do."""
    page, names, year = sheet.page, context.names.short, context.year
    table = names.catch_options
    labels = {"option": "Number", "fbar": f"={mean_f(context.shape.names)}", "catch": f"Catch in {year} (t)"}
    labels |= {"biomass": f"Biomass in {year + 1} (t)", "ssb": f"SSB in {year + 1} (t)"}
    named = page.keys_only(names.option_names, entered.row - 1, 1, [()] * len(OPTION_KEYS), labels={"name": "Option"})
    body = page.keys_only(table, entered.row - 1, entered.columns.stop, OPTION_KEYS, labels=labels)
    keys, *columns = (found.part(0, right, found.height).absolute for right in range(found.width))
    for down, row in enumerate(body.rows):  # each is of the option in its own row, however they are sorted
        number, kind, value = (page.ref(entered.part(down, right), "column") for right in range(3))
        page.formula(row, body.column, number, "key", num_format="0")
        for at, (results, field) in enumerate(zip(columns, table.fields, strict=True), body.column + 1):
            formula = f'IFERROR(INDEX({results},MATCH({number},{keys},0)),"")'
            page.formula(row, at, formula, num_format=field.number_format, align="right")
        page.formula(row, 1, _name(kind, value, page.ref(body.part(down, 1))), indent=1)
    round_f(page, page.builder.column(table, "fbar"))
    round_changes(page, body.part(0, body.width - 3, body.height, 3))
    for room, name, title, colour in zip(
        sheet.charts(2),
        ("catch", "ssb"),
        (f"Catch in {year}", f"SSB in {year + 1}"),
        (styles.BLUE, styles.GREEN),
        strict=True,
    ):
        series = charts.Series(title, named, page.builder.column(table, name), colour=colour)
        charts.named_bars(page, room, title, context.units.axis(name), series)
    _intervals(sheet, context, named, entered)


def _name(kind: str, value: str, f: str) -> str:
    words = (
        f'IF({kind}="multiplier","Last F × "&ROUND({value},4),IF({kind}="f","F = "&ROUND({value},4),'
        f'IF({kind}="tac","TAC "&FIXED({value},IF({value}<100,1,0))&" t","Harvest rate "&ROUND(100*{value},2)&"%")))'
    )
    remark = f'IF({f}={HIGHEST_F:g}," (too much)","")'
    return f'IF({f}="",IF({value}="","","check this row"),{words}&{remark})'


def _intervals(sheet: Sections, context: Context, named: Area, entered: Area) -> None:
    """Looked up in the long table, and shown only while that holds."""
    page, names = sheet.page, context.names.short
    sheet.start("Their intervals", result=names.intervals, finding_lines=1)
    body = sheet.across(named.height + 1).part(1, 1, named.height, len(LIMITS))
    page.height(body.row - 1, 61)
    page.put(body.row - 1, 1, "Option", "header", align="left", indent=1)
    for column, field in enumerate(context.names.scenarios.limits.fields, body.column):
        page.put(body.row - 1, column, heading_for(field), "header", text_wrap=True)

    def cells(heading: str) -> str:
        height = named.height * len(names.catch_options.fields)
        return page.ref(cells_of(page, names.option_intervals, heading, height), "both")

    def limit(down: int, right: int) -> str:
        (quantity, level), number = LIMITS[right], page.ref(entered.part(down, 0), "column")
        rows = f'{cells("option")},{number},{cells("quantity")},"{quantity}"'
        return f'IF({is_done(names.intervals)},IF(COUNTIFS({rows})>0,SUMIFS({cells(level)},{rows}),""),"")'

    page.is_guarded = False  # the guards decide the status, which these follow
    page.fill(body, limit, WHOLE)
    for down, row in enumerate(body.rows):
        page.formula(row, 1, page.ref(named.part(down, 0)), indent=1)
    page.is_guarded = True


def cross_checks(builder: Builder, names: ShortTermNames) -> list[CrossCheck]:
    """As `Adviser.cross_checks` has them."""
    first = builder.column(names.catch_options, "fbar")
    f, amounts, changes = (first.part(0, at, first.height, width).absolute for at, width in ((0, 1), (1, 3), (4, 3)))
    return [(names.prediction, formula) for formula in (f"SUM({amounts})", f"SUM({f})", f"SUMSQ({changes})")]
