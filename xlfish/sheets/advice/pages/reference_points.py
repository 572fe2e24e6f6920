"""The sheet of reference points."""

from functools import partial

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.book.charts import Axis, Series, Side
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.sections import Sections
from xlfish.methods.advice.ices_points import POINTS
from xlfish.sheets.advice.layout.points import CURVE_POINTS, CURVES, CURVES_IN_WORDS, LABELS
from xlfish.sheets.advice.pages.blim import blim_section, spawning_axes
from xlfish.sheets.advice.pages.in_force import COLOURS
from xlfish.sheets.advice.pages.msy import CURVE_COLOURS, msy_charts
from xlfish.sheets.advice.pages.sheet import Context, cells_of, explained_table, run_on, sections

WIDTHS = (276, 116, 76, 76, 136, 136, 136, 136)  # pixels
MEANINGS = {
    "blim": "Under this SSB, recruitment may fail",
    "bpa": "An estimate here is safely over Blim",
    "btrigger": "Under this SSB, the advice cuts F",
    "flim": "This F takes SSB down to Blim",
    "fp05": "The highest precautionary F, or Fpa",
    "fmsy_free": "The F of the highest yield, safe or not",
    "fmsy": "The F that the advice aims at",
    "fmsy_lower": "The lowest F with nearly that yield",
    "fmsy_upper": "The highest safe F with nearly that yield",
    "f0.1": "More F adds a tenth of what the first did",
    "fmax": "The highest yield from a recruit",
    "f_spr": "Leaves the chosen share of SSB a recruit",
}
PER_RECRUIT: dict[str, tuple[str, str, Side]] = {
    "f0.1": ("F0.1", styles.GREEN, "left"),
    "fmax": ("Fmax", styles.VERMILION, "above"),
    "f_spr": ("F at SPR", styles.BLUE, "right"),
}
EQUATIONS = ("Recruits = a × SSB / (1 + SSB / b)", "Recruits = a × SSB × exp(−SSB / b)", "Recruits = a × min(SSB, b)")


def reference_page(page: Page, context: Context) -> None:
    sheet, ices = sections(page, WIDTHS), context.names.long.ices
    about = "These are what the advice uses. They are simulated as by ICES' EqSim, unless they are typed on Settings."
    sheet.start("ICES' points", about, ices.msy, finding_lines=1)
    context.flag_doubts(sheet)
    run_on(sheet, explained_table(sheet, ices.points, "What it means", [MEANINGS[point] for point in POINTS]))
    msy_charts(sheet, context)
    explained_table(sheet, ices.weights, "The curves in the simulation", EQUATIONS)
    blim_section(sheet, context)
    _per_recruit(sheet, context)
    _recruitment(sheet, context)


def _per_recruit(sheet: Sections, context: Context) -> None:
    page, names, cells = sheet.page, context.names.long, context.cells
    about = "SPR is the SSB from a recruit, as a share of that with no fishing. A blank F: the curve has no such point."
    sheet.start("Per recruit", about, names.reference, finding_lines=1)
    points = [*PER_RECRUIT, "blim", "bpa"]
    body = explained_table(sheet, names.reference_points, "What it means", [MEANINGS[point] for point in points])
    page.put(body.row - 2, body.columns.stop, "Unit", "header", align="left", indent=1)
    for row, point in zip(body.rows, points, strict=True):
        page.put(row, body.columns.stop, "per year" if point in PER_RECRUIT else "tonnes", indent=1)
    by_f = partial(cells_of, page, names.per_recruit, height=CURVE_POINTS)
    fs = [cells.level(body.part(down, 1).absolute) for down in range(len(PER_RECRUIT))]
    for at, name, title in zip(
        sheet.charts(2), ("yield", "ssb"), ("Yield per recruit", "SSB per recruit"), strict=True
    ):
        series, reach = [Series(title, by_f("fbar"), by_f(name), "line", styles.NAVY)], cells.reach(by_f(name))
        for f, (label, colour, side) in zip(fs, PER_RECRUIT.values(), strict=True):
            series.append(charts.reference_line(label, f, reach, colour, side))
        charts.scatter(page, at, title, context.units.axis("fbar"), Axis("kg", "General", 0), series)


def _recruitment(sheet: Sections, context: Context) -> None:
    page, names, cells = sheet.page, context.names.long, context.cells
    sheet.start("Recruitment", "Three curves of recruits (thousands) on SSB (tonnes). The lowest AIC fits best.")
    status_line(page, sheet.across(), names.reference, lines=1)
    explained_table(sheet, names.recruitment, "Equation", EQUATIONS)
    seen = partial(cells_of, page, names.pairs, height=len(context.shape.years))
    line = partial(cells_of, page, names.curve_lines, height=CURVE_POINTS)
    series = [Series("Year classes", seen("ssb"), seen("recruits"), "points", styles.NAVY)]
    for curve, colour in zip(CURVES, CURVE_COLOURS, strict=True):
        series.append(Series(CURVES_IN_WORDS[curve], line("ssb"), line(curve), "line", colour))
    reach = cells.reach(seen("recruits"))
    for down, point in enumerate(("blim", "bpa"), len(PER_RECRUIT)):
        at = cells.level(cells_of(page, names.reference_points, "value", 1, down).absolute)
        series.append(charts.reference_line(LABELS[point], at, reach, COLOURS[point]))
    charts.scatter(page, sheet.charts(1, 16)[0], "Recruits against SSB", *spawning_axes(context), series)
