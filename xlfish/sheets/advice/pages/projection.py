"""The Projection sheet."""

from functools import partial

from xlfish.book import charts, measure, styles
from xlfish.book.builder import Page
from xlfish.book.charts import Axis, Series
from xlfish.kit.building.sections import Sections, reserved_table
from xlfish.kit.record import finding_of
from xlfish.methods.advice.projection import YEARS
from xlfish.sheets.advice.layout.long_term import CHARTED_YEARS, F_POINTS, OF_ADVICE, SMALL_RISKS
from xlfish.sheets.advice.pages.in_force import COLOURS, point_in_force
from xlfish.sheets.advice.pages.sheet import Context, cells_of, mean_f, sections
from xlfish.sheets.stock.layout import BAND_PARTS
from xlfish.sheets.stock.pages import DECIMAL

COLUMNS, LISTED_YEARS = 12, 10
ABOUT = (
    f"Choose the rule on Settings. The charts show the first {CHARTED_YEARS} of {YEARS} years: the median, in bands "
    "that hold 50% and 95% of the replicates."
)
NOT_OF_ADVICE = (
    "These are the projection's own, from its one recruitment curve and with no rule. The advice uses the Fmsy and "
    "Fp05 on the sheet of reference points, which may differ."
)


def projection_page(page: Page, context: Context) -> None:
    sheet = sections(page, [measure.SCREEN_WIDTH // COLUMNS] * COLUMNS)
    sheet.start("Under the rule", ABOUT, context.names.long.project)
    _finding(sheet, context)
    context.flag_doubts(sheet)
    _paths(sheet, context)
    _first_years(sheet, context)
    _at_constant_f(sheet, context)


def _finding(sheet: Sections, context: Context) -> None:
    """A workbook with the projection's own Fmsy keeps a sentence that scripts read. Here that is put in words."""
    names, page = context.names.long, sheet.page
    found = f'{finding_of(names.project).name}&""'
    reworded = f'IFERROR("Under the rule on Settings"&MID({found},FIND(", the risk",{found}),999),"")'
    shown = f'IF({names.whose_fmsy.name}="{OF_ADVICE}",{found},{reworded})'
    for rounded, words in SMALL_RISKS.items():
        shown = f'SUBSTITUTE({shown},"{rounded}","{words}")'
    cell = page.merge(sheet.across(), "result", lines=2)
    page.formula(cell.row, 1, shown, "result", text_wrap=True, valign="vcenter", indent=1)


def _paths(sheet: Sections, context: Context) -> None:
    page, names, cells = sheet.page, context.names.long, context.cells
    band, years = partial(cells_of, page, names.projected_bands, height=CHARTED_YEARS), context.year
    titles = {"ssb": "SSB", "yield": "Catch", "fbar": "Mean F", "recruits": f"Recruits at age {context.shape.ages[0]}"}
    *places, last = [*sheet.charts(3, 13), *sheet.charts(2, 13)]
    labels, step = cells.year_labels(page, places[0], range(years, years + CHARTED_YEARS))
    for at, (name, title) in zip(places, titles.items(), strict=True):
        *heights, median = (band(f"{name}_{part}") for part in BAND_PARTS)
        lines = [Series("Median", labels, median, "line", styles.NAVY)]
        if name == "ssb":
            blim = cells.level(cells.single(point_in_force(names, "blim")), CHARTED_YEARS)
            lines.append(charts.reference_line("Blim", labels, blim, COLOURS["blim"]))
        charts.fan(page, at, title, context.units.axis(name), charts.Bands(*heights), lines, step)
    risk = partial(cells_of, page, names.risk, height=CHARTED_YEARS)
    series = [
        Series("Risk", risk("year"), risk("risk"), "line", styles.NAVY),
        charts.reference_line("5%", risk("year"), cells.level("0.05", CHARTED_YEARS), styles.GREY),
    ]
    x = charts.year_axis(years, years + CHARTED_YEARS - 1)
    charts.scatter(page, last, "Risk of SSB under Blim", x, Axis("Share of replicates", "0%", 0), series)


def _first_years(sheet: Sections, context: Context) -> None:
    page, names, unit = sheet.page, context.names.long, context.units.of("ssb")
    sheet.start(
        f"The first {LISTED_YEARS} years", f"Medians, each with its 95% limits. SSB and catch are in {unit.name}."
    )
    top = sheet.across(LISTED_YEARS + 1).row
    page.height(top, 41)

    def column(at: int, heading: str, of: str, *parts: str, number_format: str) -> None:
        page.formula(top, at, heading, "header", text_wrap=True)
        table = names.risk if of in ("year", "risk") else names.projected_bands
        for down in range(LISTED_YEARS):
            summed = [page.ref(cells_of(page, table, of + part, 1, down)) for part in parts or [""]]
            formula = f'IF({summed[0]}="","",{"+".join(summed)})'
            page.formula(top + 1 + down, at, formula, "key" if at == 1 else "formula", num_format=number_format)

    column(1, '"Year"', "year", number_format="0")
    for at, (name, heading) in enumerate(
        {"ssb": '"SSB"', "yield": '"Catch"', "fbar": mean_f(context.shape.names)}.items()
    ):
        add = partial(column, number_format=DECIMAL if name == "fbar" else unit.number_format)
        add(2 + 3 * at, heading, name, "_median")
        add(3 + 3 * at, '"Lower 95%"', name, "_base")
        add(4 + 3 * at, '"Upper 95%"', name, *(f"_{part}" for part in BAND_PARTS[:-1]))
    column(11, '"Risk of SSB under Blim"', "risk", number_format="0.0%")


def _at_constant_f(sheet: Sections, context: Context) -> None:
    page, names, axis = sheet.page, context.names.long, context.units.axis
    sheet.start("The long term at constant F", NOT_OF_ADVICE)
    room = sheet.across(15)
    body = reserved_table(page, names.msy, room.row + 1, 1, 3)
    page.put(body.row - 2, 3, "What it means", "header", align="left", indent=1)
    page.put(body.row - 2, 4, None, "header")
    for row, meaning in zip(
        body.rows, ("The F of the highest yield", "That yield, in tonnes", "The F with a 5% risk"), strict=True
    ):
        page.put(row, 3, meaning, indent=1)
    by_f = partial(cells_of, page, names.long_term, height=F_POINTS)
    series = [
        Series("Median", by_f("fbar"), by_f("yield"), "line", styles.NAVY),
        Series("95% interval", by_f("fbar"), by_f("lower95"), "dots", styles.NAVY),
        Series("", by_f("fbar"), by_f("upper95"), "dots", styles.NAVY),
    ]
    reach, (fmsy, _, fp05) = context.cells.reach(by_f("upper95")), (body.part(down, 1).absolute for down in range(3))
    series.append(charts.reference_line("Fmsy", context.cells.level(fmsy), reach, COLOURS["fmsy"], "left"))
    series.append(charts.reference_line("Fp05", context.cells.level(fp05), reach, COLOURS["fp05"], "right"))
    charts.scatter(
        page, room.part(0, 5, room.height, COLUMNS - 5), "Long-term yield", axis("fbar"), axis("yield"), series
    )
