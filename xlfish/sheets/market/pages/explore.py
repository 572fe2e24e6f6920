"""The paper's two figures, which follow their drop-downs, and the model's deviations and correlations."""

from typing import Any

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.book.layout import Value
from xlfish.cells import Area
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Frame
from xlfish.kit.building.sections import CHART_ROWS, Sections
from xlfish.methods.market.data.groups import MOST_GROUPS
from xlfish.sheets.market import layout
from xlfish.sheets.market.pages.results import LIMITS
from xlfish.sheets.market.pages.workings import AGE_AXIS, FISH_AXIS, USUAL_ROOM, Workings, look_up
from xlfish.sheets.market.results.tables import PRIOR

MOST_BOATS, MOST_YEARS = 20, 5  # that are drawn at once
MOST_DEVIATIONS = 8
DODGE = 0.1  # years of age between one year's points and the next's


def pages(frame: Frame, draft: Draft, workings: Workings, years: int) -> None:
    """`years` is how many the landings have."""
    sections = Sections(frame["Explore"])
    number = _one_cell(sections, draft, workings)
    _proportions(frame["Proportions"], workings, number)
    choices, picked = layout.CHOICES["year"].name, layout.YEAR_PICK.name
    last = workings.single(f'IF({picked}&""="",COUNT({choices}),IFERROR(MATCH({picked},{choices},0),0))')
    _by_area(sections, draft, workings, last, min(years or MOST_YEARS, MOST_YEARS))
    sections.start("Variation", "The model's standard deviations: how much fish, boats and areas differ.")
    labels = {"parameter": "Of what", "mean": "Estimate", "sd": "Give or take", **LIMITS}
    sections.table(layout.SIGMAS, MOST_DEVIATIONS, labels=labels)
    _correlations(sections, workings, last)


def _pick(page: Page, at: Area, draft: Draft, value: Value, factor: str) -> None:
    page.put(at.row, at.column, value.label, "label", align="right", indent=1)
    look: dict[str, Any] = {"align": "left", "indent": 1, "num_format": "0" if factor == "year" else "@"}
    page.merge(at.part(0, 1, 1, 2), "input", **look)
    cell = page.put(at.row, at.column + 1, draft[value][0], "input", **look)
    page.builder.define(value.name, cell)
    page.sheet.data_validation(cell.a1(), {"validate": "list", "source": f"={layout.CHOICES[factor].name}"})


def _remark(page: Page, area: Area, workings: Workings, formula: str) -> None:
    page.merge(area)
    cell = page.formula(area.row, area.column, f'IF({workings.groups}=0,"",{formula})', "text")
    page.highlight(cell, f'ISNUMBER(FIND("{PRIOR}",{cell.a1()}))', styles.CAUTION)


def _one_cell(sections: Sections, draft: Draft, workings: Workings) -> str:
    """Returns the cell that has its number among the keys."""
    about = (
        "Choose a year, season, gear and area from the lists. The bars are the mean ± 2 standard deviations for all "
        "their landings, so single boats scatter more widely."
    )
    sections.start("Ages boat by boat", about, layout.FIT)
    page, band = sections.page, sections.across(CHART_ROWS + 4)
    for down, (factor, value) in enumerate(layout.CELL_PICKS.items(), 1):
        _pick(page, band.part(down, 0), draft, value, factor)
    year, *codes = (value.name for value in layout.CELL_PICKS.values())
    number = workings.find(f'{year}&" cell "&' + '&" / "&'.join(codes))
    boats, before = (workings.single(workings.about(number, heading)) for heading in ("boats", "boats_before"))
    _remark(
        page,
        band.part(6, 0, 5, 3),
        workings,
        f'IF({number}=0,"There are no samples and no landings here. Choose again.","Boats sampled here: "&{boats}&'
        f'IF({boats}>{MOST_BOATS},", of which the {MOST_BOATS} with most fish are drawn","")&'
        f'". The estimate rests on "&{look_up(layout.CHART_ABOUT, number, "rests_on")}&"."&{workings.shortfall})',
    )
    mean, bar = workings.estimates(number)
    series = [
        charts.Series(
            "" if order else "Sampled boats", workings.age, workings.boat(boats, before, order), "dots", styles.GREY
        )
        for order in range(MOST_BOATS)
    ]
    series += [charts.Series("Estimate", workings.age, mean, "points", styles.VERMILION, (bar, bar))]
    charts.scatter(
        page,
        band.part(1, 4, band.height - 1, band.width - 4),
        "Estimated and observed ages",
        AGE_AXIS,
        charts.Axis("Proportion of the fish", "0.00", 0),
        [*series, workings.headroom([number])],
    )
    return number


def _proportions(page: Page, workings: Workings, number: str) -> None:
    page.widths(1, [16, 16, 20, 60])
    page.title("Proportions", "At age, in the year, season, gear and area that are chosen on Explore.")
    status_line(page, page.at(3, 1, 1, 4), layout.FIT)
    body = page.keys_only(layout.CELL, 5, 1, [[]] * MOST_GROUPS)
    for group, row in enumerate(body.rows, 1):
        label = look_up(layout.CHART_GROUPS, str(group), "age_group")
        for column, text in enumerate((label, *(workings.estimate(number, str(group), one) for one in ("mean", "sd")))):
            look = {"num_format": "0.000"} if column else {"indent": 1}
            page.formula(row, column + 1, f'IF(OR({number}=0,{workings.groups}<{group}),"",{text})', **look)
    page.freeze(5)


def _by_area(sections: Sections, draft: Draft, workings: Workings, last: str, drawn: int) -> None:
    about = "The bars are the mean ± 2 standard deviations. Leave the year blank for the latest."
    sections.start("Catch by area", f"{about} To draw more years after adding them, press Rebuild.")
    page, picks, remarks = sections.page, sections.across(), sections.across()
    _pick(page, picks, draft, layout.AREA_PICK, "area")
    _pick(page, picks.part(0, 3), draft, layout.YEAR_PICK, "year")
    choices = layout.CHOICES["year"].name
    years = [workings.single(f'IF({last}>{back},INDEX({choices},{last}-{back},1),"")') for back in range(drawn)][::-1]
    ages = [workings.by_group(f"{{age}}+{(at - (drawn - 1) / 2) * DODGE:.2f}", age=workings.age) for at in range(drawn)]
    panels = (("the area chosen", f'" area "&{layout.AREA_PICK.name}'), ("all areas", '" total all"'))
    for room, (where, key) in zip(sections.charts(2), panels, strict=True):
        numbers, series = [workings.find(f"{year}&{key}") for year in years], []
        for year, age, number, colour in zip(years, ages, numbers, styles.SERIES, strict=False):
            mean, bar = workings.estimates(number)
            series.append(charts.Series(f"={year}", age, mean, "both", colour, (bar, bar)))
        quoted = '""'
        guessed = ",".join(f'{workings.about(number, "rests_on", quoted)}="{PRIOR}"' for number in numbers)
        remark = f'IF(OR({guessed}),"Some of this rests on {PRIOR}: see Coverage.","")'
        remark = f'IF({"+".join(numbers)}=0,"There are no such landings. Choose again.",{remark})'
        _remark(page, room._replace(row=remarks.row, height=1), workings, remark)
        series.append(workings.headroom(numbers))
        charts.scatter(page, room, f"Catch at age in {where}", AGE_AXIS, FISH_AXIS, series)


def _correlations(sections: Sections, workings: Workings, last: str) -> None:
    about = "More fish of one age means fewer of others, since the landed weight is fixed. The year is the one chosen"
    sections.start("Correlations", f"{about} under Catch by area.")
    size, groups = min(workings.room, USUAL_ROOM), workings.groups
    page, corner = sections.page, sections.across(size + 1)
    shown = workings.single(f"IF({last}>0,{groups},0)")
    year = f'"Ages in "&INDEX({layout.CHOICES["year"].name},{last},1)'
    page.formula(corner.row, 1, f'IF({shown}=0,"",{year})', "label", align="right")
    for group in range(1, size + 1):
        label = f'IF({shown}<{group},"",{look_up(layout.CHART_GROUPS, str(group), "age_group")})'
        page.formula(corner.row + group, 1, label, "label", align="right")
        page.formula(corner.row, 1 + group, label, "label", align="right")

    def correlation(down: int, right: int) -> str:
        value = look_up(layout.CHART_CORRELATIONS, f"(({last}-1)*{shown}+{down})*{shown}+{right + 1}", "correlation")
        return f'IF({shown}<={max(down, right)},"",IF(ISNUMBER({value}),{value},""))'

    page.heat_map(page.fill(corner.part(1, 1, size, size), correlation, "0.00"), 1)
