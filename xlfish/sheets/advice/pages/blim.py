"""The choice of Blim, on the sheet of reference points."""

from functools import partial

from xlfish.book import charts, styles
from xlfish.book.charts import Axis, Series
from xlfish.kit.building.sections import Sections
from xlfish.methods.advice.limits import STOCK_TYPES
from xlfish.sheets.advice.pages.sheet import Context, cells_of, explained_table, run_on
from xlfish.sheets.advice.results.blim import CHARTED_TYPES

ABOUT = (
    "Judge the type of stock from the chart. Then enter it on Settings, or enter a Blim of your own there. ICES gives "
    "types 4 and 6 no Blim, so it is worked back from Bpa."
)


def spawning_axes(context: Context) -> tuple[Axis, Axis]:
    """Of recruits against SSB."""
    ssb, recruits = map(context.units.axis, ("ssb", "recruits"))
    age = context.shape.ages[0]
    return (
        ssb._replace(title=f"SSB, {ssb.title.lower()}"),
        recruits._replace(title=f"Recruits at age {age}, {recruits.title.lower()}"),
    )


def blim_section(sheet: Sections, context: Context) -> None:
    page, names, ices = sheet.page, context.names.long, context.names.long.ices
    sheet.start("Choice of Blim", ABOUT, ices.blim_choice)
    shown = [one.recruitment for one in STOCK_TYPES.values()]
    body = explained_table(sheet, ices.candidates, "What the chart shows", shown, {"basis": "Its Blim is"})
    run_on(sheet, body)
    number = page.ref(body.part(0, 0), "column")
    chosen = f"AND(COUNT({names.blim.name})=0,COUNT({number})=1,{number}={ices.stock_type.name})"
    page.highlight(page.at(body.row, 1, body.height, sheet.columns), chosen, styles.GOOD)

    seen = partial(cells_of, page, ices.blim_classes, height=len(context.shape.years))
    marks = partial(cells_of, page, ices.blim_marks)
    series = [
        Series("Year classes", seen("ssb"), seen("recruits"), "points", styles.NAVY),
        Series("Hockey stick", seen("hockey_ssb", height=3), seen("hockey_recruits", height=3), "line", styles.SKY),
        Series("Blim in use", marks("at", 2), marks("recruits", 2), "line", styles.GREY, label="above"),
    ]
    for at, (one, colour) in enumerate(zip(CHARTED_TYPES, styles.SERIES[1:], strict=False), 1):
        series.append(Series(f"Type {one}", marks("at", 2, 2 * at), marks("recruits", 2, 2 * at), "dashes", colour))
    charts.scatter(page, sheet.charts(1, 16)[0], "The candidates for Blim", *spawning_axes(context), series)
