"""The sheet that helps to judge the model."""

from functools import partial
from itertools import cycle, product
from typing import Literal

from xlfish.book import charts, styles
from xlfish.book.charts import Axis, Series
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.sections import Sections, reserved_table
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.pages.overview import index_series
from xlfish.sheets.survey.pages.parts import INDEX_AXIS, YEARS, Parts, chart_rooms, drop_down, whole_column

EFFECTS = {"depth": Axis("Depth (m)", low=0), "hour": Axis("Hour", "0", 0, 24, 4)}
PARTS = {"presence": ("Presence (logit)", styles.VERMILION), "positive": ("Catch (log)", styles.BLUE)}
LINES: dict[str, Literal["line", "dashes"]] = {"fit": "line", "low": "dashes", "high": "dashes"}
COLUMNS, KEY_CHART = 14, (17, 7)  # the chart's rows and columns


def place(parts: Parts, draft: Draft) -> None:
    sections = Sections(parts.frame["Diagnostics"], first_width=87, columns=COLUMNS)
    about = "The stratified mean needs no model: it is the mean over rectangles of their mean catch, times the area."
    sections.start("Index", about, layout.FIT)
    for age, room in zip(parts.ages, chart_rooms(sections, len(parts.ages)), strict=True):
        charts.scatter(sections.page, room, parts.titled("Index", age), YEARS, INDEX_AXIS, index_series(parts, age))
    _consistency(parts, sections)
    _effects(parts, sections)
    _residuals(parts, sections)
    parts.hidden_table(parts.lookups, layout.KEY_LENGTHS, 2, layout.KEY_LENGTHS.headings)
    if parts.by_age:
        _keys(parts, sections, draft)
    else:
        parts.lookups.value(layout.KEY_YEAR, 3, 2)


def _consistency(parts: Parts, sections: Sections) -> None:
    page, ages = sections.page, parts.ages
    sections.start("Consistency", "Correlations of log indices. A pair with a zero in it is counted, and left out.")
    row, column = sections.across(len(ages) + 4).row, 1
    tables = {layout.CONSISTENCY: "With the next age, a year later", layout.EXTERNAL: "With the other index, if any"}
    if not parts.by_age:
        del tables[layout.CONSISTENCY]
        parts.frame.chart_data.table(
            layout.CONSISTENCY, 4, parts.frame.free_chart_column(), [layout.CONSISTENCY.headings]
        )
    for table, title in tables.items():
        page.put(row, column, title, "label")
        reserved_table(page, table, row + 2, column, len(ages))
        column += len(table.fields) + 1
    for age, room in zip(ages, chart_rooms(sections, len(ages) - 1), strict=False):
        first, second = (parts.plotted(layout.COHORT_PLOT, age, part) for part in layout.COHORT_PLOT.headings)
        axes = Axis(f"Log index at age {age}"), Axis(f"Log index at age {age + 1}")
        title = f"Cohorts at ages {age} and {age + 1}"
        charts.scatter(page, room, title, *axes, [Series("Cohorts", first, second, "points")])


def _effects(parts: Parts, sections: Sections) -> None:
    sections.start("Effects", "Of depth and the time of day, with 95% bands. A term that is not in the model has none.")
    rooms = [room for _ in parts.ages for room in sections.charts(len(EFFECTS), 13)]
    for (age, term), room in zip(product(parts.ages, EFFECTS), rooms, strict=True):
        plotted = partial(parts.plotted, layout.EFFECT_PLOT, age)
        series = [
            Series(
                name if look == "line" else "", plotted(f"{term} at"), plotted(f"{term} {part} {line}"), look, colour
            )
            for part, (name, colour) in PARTS.items()
            for line, look in LINES.items()
        ]
        title = parts.titled(f"Effect of {term}", age)
        charts.scatter(sections.page, room, title, EFFECTS[term], Axis("Effect"), series)


def _residuals(parts: Parts, sections: Sections) -> None:
    sections.start(
        "Residuals",
        f"Of the hauls with fish. Over {layout.MOST_RESIDUALS:,} are thinned evenly, "
        "keeping the highest and the lowest.",
    )
    page, up = sections.page, Axis("Residual")
    for age in parts.ages:
        left, right = sections.charts(2, 13)
        expected, residual, normal = (
            parts.plotted(layout.RESIDUAL_PLOT, age, part, layout.MOST_RESIDUALS)
            for part in layout.RESIDUAL_PLOT.headings
        )
        series = [Series("Hauls", expected, residual, "points")]
        charts.scatter(page, left, parts.titled("Residuals", age), Axis("Log of the fitted catch"), up, series)
        series = [
            Series("Hauls", normal, residual, "points"),
            Series("If normal", normal, normal, colour=styles.ORANGE),
        ]
        charts.scatter(page, right, parts.titled("Quantiles", age), Axis("Normal quantile"), up, series)
    sections.table(layout.CRITERIA, len(parts.ages))


def _keys(parts: Parts, sections: Sections, draft: Draft) -> None:
    """The chart and the table beside it are of the year that is picked."""
    page, ages = sections.page, parts.ages
    sections.start("Keys", "At the mean position of the year's aged fish. Pick a year (blank: the last).")
    row = sections.across().row
    page.put(row, 1, layout.KEY_YEAR.label, "label")
    drop_down(page, layout.KEY_YEAR, page.at(row, 2), draft[layout.KEY_YEAR][0], f"={parts.years.absolute}")
    year = parts.lookups.formula(3, 2, parts.or_last_year(layout.KEY_YEAR)).absolute
    room = sections.across(layout.KEY_POINTS + 1)
    lengths = room.part(1, KEY_CHART[1], layout.KEY_POINTS)  # the last is repeated to the end, out of sight
    page.formula(row, lengths.column, f'IF({year}>0,"Proportion at age in "&{year},"")', "label")
    page.header(room.row, lengths.column, ["Length (cm)", *(f"Age {age}" for age in ages)])

    table, given = page.builder.areas[layout.KEYS.name], page.builder.column(layout.KEY_LENGTHS, "length", 1)
    page.fill(lengths, lambda down, _: f"MAX({page.ref(given.part(0, 0, down + 1))})", "0.0#")
    its_year, its_length, *shares = (whole_column(table.part(0, right)) for right in range(table.width))
    lines = page.fill(
        lengths.part(0, 1, lengths.height, len(ages)),
        lambda down, right: f"SUMIFS({shares[right]},{its_year},{year},{its_length},{page.ref(lengths.part(down, 0))})",
        layout.SCORE,
    )
    this, above = (page.ref(lengths.part(down, 0), "column") for down in (0, -1))
    page.highlight(lengths._replace(width=1 + len(ages)), f"OR({this}=0,{this}={above})", {"num_format": ";;;"})
    series = [
        Series(f"Age {age}", lengths, lines.part(0, right, lines.height), colour=colour)
        for right, (age, colour) in enumerate(zip(ages, cycle(styles.SERIES)))
    ]
    axes = Axis("Length (cm)", "0", low=0), Axis("Proportion", "0.0", 0, 1)
    charts.scatter(page, room.part(0, 0, *KEY_CHART), "Age-length key", *axes, series)
