"""The four standard charts of a stock. Their units follow the estimates, so their titles and keys are cells."""

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.book.charts import Axis, Series
from xlfish.cells import Area
from xlfish.kit.building.frame import Frame
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.advice.pages.chart_cells import UNSEEN, ChartCells
from xlfish.sheets.advice.pages.in_force import COLOURS, point_in_force
from xlfish.sheets.advice.pages.sheet import mean_f
from xlfish.sheets.fitted.pages.plotting import Plotter
from xlfish.sheets.fitted.pages.standing import POINTS, Standing, in_figures

AMOUNTS = Axis("", "General", 0)


def standard_charts(page: Page, room: Area, standing: Standing) -> None:
    """Side by side. The first row of the room takes the titles, and the last the keys."""
    width, units, shape = room.width // 4, standing.units, standing.shape
    titles = {
        "yield": f'"Catch ("&{units["yield"].name}&")"',
        "recruits": f'"Recruits at age {shape.ages[0]} ("&{units["recruits"].name}&")"',
        "fbar": mean_f(shape.names),
        "ssb": f'"SSB ("&{units["ssb"].name}&")"',
    }
    for number, (quantity, title) in enumerate(titles.items()):
        top = page.merge(room.part(0, number * width, 1, width), "label")
        page.formula(top.row, top.column, title, "label", font_color=styles.NAVY, align="center")
        at, key = top.part(1, 0, room.height - 2, width), top.part(room.height - 1, 0, 1, width)
        if quantity == "yield":
            _catches(page, at, key, standing)
        else:
            _estimates(page, at, key, standing, quantity)


def _key(page: Page, area: Area, formula: str, colour: str) -> None:
    cell = page.merge(area, "plain")
    page.formula(cell.row, cell.column, formula, "plain", font_color=colour, font_size=9, bold=True, align="center")


def _catches(page: Page, at: Area, key: Area, standing: Standing) -> None:
    cells, years, unit = standing.cells, standing.shape.catch_years, standing.units["yield"].divisor
    labels, step = cells.year_labels(page, at, range(years.start, years.stop + 2))
    reported = cells.column([f"{standing.reported_catch(year)}/{unit}" for year in years])
    advised = cells.column([*[""] * (len(years) + 1), f"IF({standing.has_catch},{standing.advised('catch')}/{unit},0)"])
    bars = [Series("", labels, reported, colour=styles.INNER_BAND), Series("", labels, advised, colour=styles.ORANGE)]
    fitted = Series("", labels, _line(standing, "yield", years), "line", styles.NAVY)
    charts.bars(page, at, "", Axis("Year", "0"), AMOUNTS, bars, [fitted], step)
    _key(page, key.part(0, 0), '"■ Reported"', styles.SKY)
    _key(page, key.part(0, 1), f'IF({standing.is_fitted},"— Fitted","")', styles.NAVY)
    _key(page, key.part(0, 2, 1, 2), f'IF({standing.has_catch},"■ Advised for {years.stop + 1}","")', styles.ORANGE)


def _line(standing: Standing, quantity: str, years: range) -> Area:
    unit, is_fitted = standing.units[quantity].divisor, standing.is_fitted
    return standing.cells.column(
        [f"IF({is_fitted},{standing.estimate(quantity, year)}/{unit},{UNSEEN})" for year in years]
    )


def _estimates(page: Page, at: Area, key: Area, standing: Standing, quantity: str) -> None:
    cells, unit = standing.cells, standing.units[quantity].divisor
    years = range(standing.shape.years.start, standing.last_year(quantity) + 1)
    labels, step = cells.year_labels(page, at, years)
    base, height = (
        cells.column([f"IF({standing.has_intervals},{one}/{unit},0)" for one in part])
        for part in zip(*(standing.band(quantity, year) for year in years), strict=True)
    )
    lines = []
    for number, (point, label) in enumerate(POINTS.get(quantity, {}).items()):
        value = f"{standing.points[point]}/{unit}"
        lines.append(Series("", labels, cells.level(value, len(years)), "dashes", COLOURS[point]))
        said = f'IF({value}>0,"{label} "&{in_figures(value)},"")'
        _key(page, key.part(0, number, 1, 2 if number == 2 else 1), said, COLOURS[point])
    if not lines:
        _key(page, key, f'IF({standing.has_intervals},"Shaded: the 95% intervals","")', styles.GREY)
    lines.append(Series("", labels, _line(standing, quantity, years), "line", styles.NAVY))
    charts.band(page, at, AMOUNTS, base, height, lines, step)


def point_lines(frame: Frame, plotter: Plotter, advice: AdviceNames) -> dict[str, list[Series]]:
    """For the charts of Summary, by quantity: the limit, and the point that the advice goes by."""
    cells = ChartCells(frame)

    def line(quantity: str, point: str, side: charts.Side) -> Series:
        years = plotter.present(quantity).x
        level = cells.level(cells.single(point_in_force(advice.long, point)), years.height)
        return charts.reference_line(POINTS[quantity][point], years, level, COLOURS[point], side)

    return {
        "ssb": [line("ssb", "blim", "below"), line("ssb", "btrigger", "above")],
        "fbar": [line("fbar", "fmsy", "below"), line("fbar", "flim", "above")],
    }
