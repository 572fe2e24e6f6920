"""The map, which follows its drop-downs by live formulas, and the points that were trimmed from the grid."""

from typing import Any

from xlfish.book import styles
from xlfish.book.builder import Page
from xlfish.cells import Area
from xlfish.kit.building.common_pages import growing_table, status_line
from xlfish.kit.building.draft import Draft
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.pages.parts import Parts, drop_down, hide_while_empty, whole_column

PIXEL = (9, 7)  # its width and height, in the screen's
WIDTHS = [11, 10, 8, 11, 9, 35]  # of the table of points, above which the legend stands, left of the picture
COLOURS = ("#253494", "#2C7FB8", "#41B6C4", "#7FCDBB", "#C7E9B4", "#FFFFCC")  # ColorBrewer's YlGnBu, the most first
TOP, ROWS_A_LINE = 5, 3


def place(parts: Parts, draft: Draft) -> None:
    page, data, ages = parts.frame["Map"], parts.lookups, parts.ages
    column = 4 + parts.hidden_table(data, layout.MAP_CELLS, 4, layout.plot_headings(layout.MAP_CELLS, ages))
    pixels = data.builder.define(layout.MAP_PIXELS.name, data.at(5, column, layout.MAP_HEIGHT, layout.MAP_WIDTH))
    picture, cells = (
        page.at(TOP, len(WIDTHS) + 2, pixels.height, pixels.width),
        data.builder.areas[layout.MAP_CELLS.name],
    )
    growing_table(page, layout.GRID_LEFT_OUT, picture.rows[-1] + 4, WIDTHS)
    page.put(picture.rows[-1] + 2, 1, "The points that were trimmed from the grid", "section")
    hide_while_empty(page, layout.GRID_LEFT_OUT)
    page.pixel_widths(picture.column - 1, [52, *[PIXEL[0]] * (picture.width + 2)])
    for row in picture.rows:
        page.height(row, PIXEL[1])
    page.title("Map")
    status_line(page, page.at(2, 1, 1, picture.columns[-1]), layout.FIT, lines=1)
    page.put(3, 1, layout.MAP_YEAR.label, "label", align="right")
    drop_down(page, layout.MAP_YEAR, page.at(3, 2), draft[layout.MAP_YEAR][0], f"={parts.years.absolute}")
    page.put(3, 5, "Blank: the last year.", "help", indent=1)
    if parts.by_age:
        page.put(3, 3, layout.MAP_AGE.label, "label", align="right")
        drop_down(page, layout.MAP_AGE, page.at(3, 4), draft[layout.MAP_AGE][0], list(ages))
    else:
        data.value(layout.MAP_AGE, 3, 3)

    def working(column: int, formula: str) -> str:
        return data.formula(2, column, formula).absolute

    year = working(1, parts.or_last_year(layout.MAP_YEAR))
    age = working(2, f"IF(ISNUMBER({layout.MAP_AGE.name}),{layout.MAP_AGE.name},{ages[0]})" if parts.by_age else "0")
    right = working(3, f"IF(AND({age}>={ages[0]},{age}<={ages[-1]}),{age}-{ages[0]}+1,0)")
    above = working(4, f"IFERROR((MATCH({year},{parts.years.absolute},0)-1)*MAX({pixels.absolute})+1,0)")
    shown = working(5, f"IF({right}*{above}>0,1,0)")
    means = ",".join(f'AVERAGEIF({whole_column(cells.part(0, at))},">=0")' for at in range(len(ages)))
    middle = working(pixels.column, f"IFERROR(ROUND(2*LN(CHOOSE({right},{means}))/LN(10),0),0)")
    what = f'"Age "&{age}&" in "' if parts.by_age else '"All ages in "'
    caption = f'IF({shown}=1,{what}&{year},"There is no map of that year and age.")'
    page.formula(3, picture.column, caption, "section")

    def pixel(down: int, across: int) -> str:
        number = page.ref(pixels.part(down, across))
        value = f"INDEX({layout.MAP_CELLS.name},{above}+{number},{right})"
        return f'IF({shown}*N({number})=0,"",IF(ISNUMBER({value}),{value},""))'

    page.fill(picture, pixel, ";;;")
    _axes(page, picture, data, pixels)
    _legend(page, picture, middle)
    page.freeze(3)
    page.print_area(picture.rows[-1] + 30, picture.columns[-1] + 2)
    page.sheet.fit_to_pages(1, 1)


def _joined(page: Page, area: Area, style: str, **look: Any) -> tuple[int, int]:
    """The map's rows are too thin for text. Returns where to write it."""
    page.sheet.merge_range(area.a1(), "", page.builder.format(style, **look))
    return area.row, area.column


def _axes(page: Page, picture: Area, data: Page, pixels: Area) -> None:
    along = page.builder.define(layout.MAP_LONGITUDES.name, picture.part(-1, 0, 1, picture.width))
    for column in along.columns:
        page.put(along.row, column, None, "internal", font_size=8, align="left")
    labels = data.builder.define(layout.MAP_LATITUDES.name, pixels.part(0, pixels.width + 1, pixels.height))
    for down in range(0, picture.height, 2):
        either = "&".join(labels.part(down + more, 0).absolute for more in (0, 1))
        at = _joined(page, picture.part(down, -1, 2), "internal")
        page.formula(*at, either, "internal", font_size=8, align="right")


def _legend(page: Page, picture: Area, middle: str) -> None:
    """The classes are 1, 3, 10, 30 and so on, around the mean of all the years, which thus share their colours."""
    corner, lines = page.ref(picture.part(0, 0)), iter(picture.rows[::ROWS_A_LINE])

    def line(column: int, width: int, row: int, style: str = "plain", **look: Any) -> tuple[int, int]:
        return _joined(page, page.at(row, column, ROWS_A_LINE, width), style, **look)

    def entry(colour: str, words: str, test: str) -> None:
        line(1, 1, row := next(lines), bg_color=colour)
        page.formula(*line(2, 5, row), words, "plain", indent=1, valign="vcenter")
        page.highlight(picture, f"AND(ISNUMBER({corner}),{test})", {"bg_color": colour})

    unit = f'IF({layout.INDEX_OF.name}="biomass","Kilograms","Fish")&" in "&{layout.DURATION.name}&" minutes"'
    page.formula(*line(1, 6, next(lines)), unit, "label")
    upper = ""
    for at, colour in enumerate(COLOURS):
        step = f"({middle}+{2 - at})"
        # A conditional format can read only its own sheet in some programs.
        limit = f"IF(MOD({step},2)=0,1,3)*10^INT({step}/2)" if colour != COLOURS[-1] else "0"
        lower = page.ref(page.formula(picture.row + at, picture.columns[-1] + 2, limit, num_format=";;;"), "both")
        if upper:
            entry(colour, f'{lower}&" to "&{upper}', f"{corner}>={lower},{corner}<{upper}")
        else:
            entry(colour, f'{lower}&" or more"', f"{corner}>={lower}")
        upper = lower
    entry(styles.VERMILION, '"Has a point that was trimmed from the grid"', f"{corner}<0")
    next(lines)
    at_row, at_column = _joined(page, page.at(next(lines), 1, 5 * ROWS_A_LINE, len(WIDTHS)), "result")
    page.value(layout.ABOUT_GRID, at_row, at_column, text_wrap=True, valign="vcenter", indent=1)
