"""STAM's Refits, with its own sections: the second opinion, the profile over M, and Reweight."""

from functools import partial
from itertools import accumulate

from xlfish.book import charts, styles
from xlfish.book.charts import Axis, Series
from xlfish.kit.record import finding_of
from xlfish.sheets.fitted.layout import COMPARED
from xlfish.sheets.fitted.pages.plotting import CHART_ROWS, rows_of
from xlfish.sheets.fitted.pages.refits import Refits
from xlfish.sheets.stam import layout


def refits_page(refits: Refits) -> None:
    refits.retro()
    _second_opinion(refits)
    refits.leave_out()
    refits.jitter()
    _profile(refits)
    _reweight(refits)


def _second_opinion(refits: Refits) -> None:
    page, plotter = refits.page, refits.plotter
    refits.long.add("Both models", layout.OPINIONS)
    about = "The state-space model is fitted to the same data, and lets selectivity and survival vary."
    refits.sheet.start("Second opinion", about, layout.OPINION)
    finding = page.builder.areas[finding_of(layout.OPINION).name]
    page.highlight(finding, f'ISNUMBER(FIND("disagree",{page.ref(finding, "both")}))', styles.CAUTION)
    heights = {field.heading: len(plotter.shape.years_of(field.heading)) for field in COMPARED}
    starts = dict(zip(heights, accumulate(heights.values(), initial=0), strict=False))
    for name, room in plotter.four(refits.sheet).items():
        series = [
            plotter.series(label, layout.OPINIONS, heading, starts[name], heights[name], colour)
            for label, heading, colour in (
                ("STAM", "stam", styles.NAVY),
                ("State-space", "statespace", styles.VERMILION),
                ("Its 95% limits", "lower95", styles.VERMILION),
                ("", "upper95", styles.VERMILION),
            )
        ]
        plotter.by_year(room, name, [*series[:2], *(limit._replace(look="dots") for limit in series[2:])])


def _profile(refits: Refits) -> None:
    sheet = refits.sheet
    sheet.start("Profile M", "How much rests on the M that you assume.", layout.PROFILE)
    rooms = sheet.charts(2, CHART_ROWS)
    labels = {"multiplier": "Times the present M", "biomass": "Last biomass (tonnes)", "fbar": "Last mean F"}
    sheet.table(layout.PROFILED, layout.PROFILE_POINTS, labels=labels)
    x = Axis(labels["multiplier"], "0.0#")
    refits.against(rooms, layout.PROFILED, layout.PROFILE_POINTS, "multiplier", x, "against M")


def _reweight(refits: Refits) -> None:
    """Its charts show the values in use, so they are of use before it has been run too."""
    sheet, shape, builder = refits.sheet, refits.plotter.shape, refits.page.builder
    about = "It replaces the weighting of ages and surveys on Settings. To go back, copy the values under Before."
    sheet.start("Reweight", about, layout.REWEIGHT)
    rooms, ages = sheet.charts(2, CHART_ROWS), len(shape.ages)
    sheet.table(
        layout.SPREADS, 2 * ages + len(shape.totals) + 2 * len(shape.surveys), labels={"of": "Standard deviation of"}
    )
    for number, title in enumerate(("Of ln catch", "Of ln index, for a survey of weight 1")):
        column = partial(rows_of, builder, layout.SPREADS, height=ages, skipping=number * ages)
        in_use = (builder.column(layout.AGE_WEIGHTING, layout.AGE_WEIGHTING.headings[at]) for at in (0, 1 + number))
        series = [
            Series("In use", next(in_use), next(in_use), "both"),
            Series("Before Reweight", column("age"), column("before"), "dashes", styles.VERMILION),
        ]
        charts.scatter(
            refits.page, rooms[number], title, Axis("Age", "0"), Axis("Standard deviation", "0.0#", 0), series
        )
