"""Native Excel charts in the house look."""

import re
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from xlfish.book import styles
from xlfish.book.builder import Page
from xlfish.cells import Area

WIDTH, HEIGHT = 600, 340  # pixels
ROWS_TALL = 18  # with a little room under it


class Series(NamedTuple):
    name: str  # or = and the address of a cell that holds it
    x: Area
    y: Area
    look: Literal["line", "dashes", "dots", "points", "both", "unseen"] = "line"
    colour: str = styles.BLUE
    errors: tuple[Area, Area] | None = None  # the lengths of bars below and above each point


class Axis(NamedTuple):
    title: str
    number_format: str = "General"
    low: float | None = None
    high: float | None = None
    step: float | None = None
    log_base: int | None = None


class Bands(NamedTuple):
    """Stacked heights: the lower 95% limit, then up to the lower 50%, the upper 50% and the upper 95%."""

    base: Area
    low: Area
    middle: Area
    high: Area


def headroom(x: Area, tops: Area) -> Series:
    """An unseen series that stretches the axis to the tops of error bars, which LibreOffice would cut off."""
    return Series("", x, tops, "unseen")


def year_axis(first: int, last: int) -> Axis:
    step = next(step for step in (1, 2, 5, 10, 20, 50, 1000) if (last - first) / step <= 9)
    return Axis("Year", "0", first // step * step, -(-last // step) * step, step)


def scatter(page: Page, at: Area, title: str, x: Axis, y: Axis, series: list[Series]) -> None:
    chart = page.builder.workbook.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    for one in series:
        chart.add_series(_series(one))
    _finish(
        page,
        at,
        chart,
        title,
        _axis(x),
        y,
        [n for n, one in enumerate(series) if not one.name] if len(series) > 1 else None,
    )


def bars(
    page: Page, at: Area, title: str, x: Axis, y: Axis, series: list[Series], lines: Sequence[Series] = ()
) -> None:
    """Columns by category, with lines over them. A line with no name is left out of the legend."""
    chart = page.builder.workbook.add_chart({"type": "column"})
    for one in series:
        colour = {"fill": {"color": one.colour}, "line": {"none": True}, "marker": None, "gap": 60}
        chart.add_series(_series(one._replace(colour=styles.NAVY)) | colour)
    if lines:
        overlay = page.builder.workbook.add_chart({"type": "line"})
        for line in lines:
            overlay.add_series(_series(line))
        chart.combine(overlay)
    unlisted = [number for number, one in enumerate([*series, *lines]) if not one.name]
    _finish(
        page,
        at,
        chart,
        title,
        _axis(x) | {"crossing": None},
        y,
        unlisted if lines or len(series) > 1 else None,
        from_zero=True,
    )


def named_bars(page: Page, at: Area, title: str, values: Axis, series: Series, rows_tall: int = ROWS_TALL) -> None:
    """A bar across for each name, in the order of their table."""
    chart = page.builder.workbook.add_chart({"type": "bar"})
    look = {"fill": {"color": series.colour}, "line": {"none": True}, "gap": 40}
    chart.add_series(_data(series.name, series.x, series.y) | look)
    _finish(page, at, chart, title, _axis(values, gridlines=True), Axis(""), None)
    # XlsxWriter calls the upright axis of such a chart y, although it has the names.
    chart.set_y_axis(_axis(Axis("")) | {"reverse": True, "interval_unit": 1})
    if at.height == 1:
        chart.set_size({"width": WIDTH, "height": HEIGHT * rows_tall // ROWS_TALL})


def fan(page: Page, at: Area, title: str, y: Axis, bands: Bands, lines: list[Series]) -> None:
    """Lines by year over 50% and 95% bands."""
    years = lines[0].x
    chart = page.builder.workbook.add_chart({"type": "area", "subtype": "stacked"})
    names = ("Lower limit", "95% interval", "50% interval", "95% interval, upper part")
    colours = (None, styles.OUTER_BAND, styles.INNER_BAND, styles.OUTER_BAND)
    for name, heights, colour in zip(names, bands, colours, strict=True):
        fill = {"color": colour} if colour else {"none": True}
        chart.add_series(_data(name, years, heights) | {"fill": fill, "border": {"none": True}})
    overlay = page.builder.workbook.add_chart({"type": "line"})
    for line in lines:
        overlay.add_series(_series(line))
    chart.combine(overlay)
    step = -(-years.height // 9)
    x = _axis(Axis("Year", "0")) | {"interval_unit": step, "interval_tick": step, "position_axis": "on_tick"}
    _finish(page, at, chart, title, x, y, [0, 3])


def _as_words(text: str) -> str:
    """A title may have a user's words in it. XML forbids some letters, and XlsxWriter takes `x!A1` for an address."""
    return re.sub(r"!(?=\$?[A-Z])", "! ", re.sub("[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text))


def _data(name: str, x: Area, y: Area) -> dict[str, Any]:
    # No copy of the values goes into the chart: after a run on the file it would be out of date.
    name = name if name.startswith("=") else _as_words(name)
    return {"name": name, "name_data": [], "categories": f"={x.absolute}", "values": f"={y.absolute}",
            "categories_data": [], "values_data": []}  # fmt: skip


def _series(series: Series) -> dict[str, Any]:
    line: dict[str, Any] = {"color": series.colour, "width": 2}
    if series.look == "dashes":
        line |= {"dash_type": "dash", "width": 1.5}
    if series.look == "dots":
        line |= {"dash_type": "round_dot", "width": 1}
    marker: dict[str, Any] = {"type": "none"}
    if series.look in ("points", "both"):
        marker = {"type": "circle", "size": 4, "fill": {"color": series.colour}, "border": {"color": series.colour}}
    look = {
        "line": {"none": True, "color": series.colour} if series.look in ("points", "unseen") else line,
        "marker": marker,
    }
    if series.errors:
        below, above = (f"={area.absolute}" for area in series.errors)
        bars = {"type": "custom", "minus_values": below, "plus_values": above, "minus_data": [], "plus_data": []}
        look["y_error_bars"] = bars | {"line": {"color": series.colour}}
    return _data(series.name, series.x, series.y) | look


def _axis(axis: Axis, gridlines: bool = False) -> dict[str, Any]:
    return {
        "name": axis.title,
        "name_font": {"size": 9, "bold": False, "color": styles.GREY},
        "num_font": {"size": 9},
        "num_format": axis.number_format,
        "min": axis.low,
        "max": axis.high,
        "log_base": axis.log_base,
        "major_unit": axis.step,
        "label_position": "low",
        "crossing": "min",
        "line": {"color": styles.RULE},
        "major_gridlines": {"visible": gridlines, "line": {"color": "#E9ECF0"}},
    }


def _finish(
    page: Page,
    at: Area,
    chart: Any,
    title: str,
    x: dict[str, Any],
    y: Axis,
    unlisted: list[int] | None,
    from_zero: bool = False,
) -> None:
    """`unlisted` are the series to leave out of the legend; None means no legend."""
    chart.set_title({"name": _as_words(title), "name_font": {"size": 12, "color": styles.NAVY}})
    chart.set_x_axis(x)
    chart.set_y_axis(_axis(y, gridlines=True) | ({"crossing": None} if from_zero else {}))
    legend = {"position": "bottom", "font": {"size": 9}, "delete_series": unlisted}
    chart.set_legend({"none": True} if unlisted is None else legend)
    chart.set_chartarea({"border": {"color": styles.RULE}})
    width, height = (WIDTH, HEIGHT) if at.height == 1 else page.size(at)
    chart.set_size({"width": width - 4 * (at.height > 1), "height": height - 2 * (at.height > 1)})
    chart.show_hidden_data()
    page.sheet.insert_chart(at.row - 1, at.column - 1, chart, {"object_position": 2, "description": _as_words(title)})
