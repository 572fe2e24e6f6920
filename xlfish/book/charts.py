"""Native Excel charts in the house look."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

from xlfish.book import styles
from xlfish.book.builder import Page
from xlfish.book.units import Unit
from xlfish.book.xlsx.text import printable
from xlfish.cells import Area

NARROW = 400  # pixels; under this a chart has smaller letters
LOW = 180  # pixels; under this a chart has no room for a legend of its bands
YEAR_LABEL = 48  # pixels of a chart for each year that its axis names
ANY_AMOUNT = '[>=1000000]0.0#,,"M";[>=10000]#,##0,"k";#,##0'

Side = Literal["", "above", "below", "left", "right"]


class Series(NamedTuple):
    name: str  # or = and the address of a cell that holds it
    x: Area
    y: Area
    look: Literal["line", "dashes", "dots", "points", "both", "unseen"] = "line"
    colour: str = styles.BLUE
    errors: tuple[Area, Area] | None = None  # the lengths of bars below and above each point
    label: Side = ""  # its name is there at its last point, not in the legend

    @property
    def is_listed(self) -> bool:
        return bool(self.name) and not self.label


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


def end_marker(series: Series, blank_rows: int = 0) -> Series:
    """A point at the end of a line of a scatter chart, whose cells may end in so many blanks."""
    x, y = (area.part(area.height - 1 - blank_rows, 0) for area in (series.x, series.y))
    return Series("", x, y, "points", series.colour)


def reference_line(name: str, x: Area, y: Area, colour: str, side: Side = "above") -> Series:
    """It bears its name, so one whose cells are empty leaves no trace."""
    return Series(name, x, y, "dashes", colour, label=side)


def amount_axis(unit: Unit, is_size_known: bool = True) -> Axis:
    """Where the size is not known, as in an empty workbook, each tick is shortened by itself."""
    return Axis(unit.name.capitalize(), unit.tick_format if is_size_known else ANY_AMOUNT, 0)


def year_axis(first: int, last: int, most_steps: int = 9) -> Axis:
    step = next(step for step in (1, 2, 5, 10, 20, 50, 1000) if (last - first) / step <= most_steps)
    return Axis("Year", "0", first // step * step, -(-last // step) * step, step)


def named_intervals(page: Page, at: Area, values: Axis, series: list[Series]) -> None:
    """As `named_bars`, with error bars and no title. The series share the names, and each has a bar's whole width."""
    chart = page.builder.workbook.add_chart({"type": "bar"})
    for one in series:
        look = _series(one._replace(colour=styles.NAVY))
        fill = {"none": True} if one.look == "unseen" else {"color": one.colour}
        look |= {"x_error_bars": look.pop("y_error_bars", None), "marker": None, "gap": 50, "overlap": 100}
        chart.add_series(look | {"fill": fill, "line": {"none": True}})
    _finish(page, at, chart, "", _axis(values, gridlines=True) | {"label_position": "high"}, Axis(""), None)
    chart.set_y_axis(_axis(Axis("")) | {"reverse": True, "interval_unit": 1})


def scatter(page: Page, at: Area, title: str, x: Axis, y: Axis, series: list[Series]) -> None:
    chart = page.builder.workbook.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    for one in series:
        chart.add_series(_series(one))
    _finish(page, at, chart, title, _axis(x), y, _unlisted([one.is_listed for one in series]))


def bars(
    page: Page,
    at: Area,
    title: str,
    x: Axis,
    y: Axis,
    series: list[Series],
    lines: Sequence[Series] = (),
    labels_every: int = 0,
) -> None:
    """Columns by category, with lines over them. A line with no name is left out of the legend.

    `labels_every` is as for `fan`. The series are then of different years, and each has a column's whole width.
    """
    chart = page.builder.workbook.add_chart({"type": "column"})
    for one in series:
        colour = {"fill": {"color": one.colour}, "line": {"none": True}, "marker": None, "gap": 60}
        colour |= {"gap": 25, "overlap": 100} if labels_every else {}
        chart.add_series(_series(one._replace(colour=styles.NAVY)) | colour)
    if lines:
        overlay = page.builder.workbook.add_chart({"type": "line"})
        for line in lines:
            overlay.add_series(_series(line, 1.5))
        chart.combine(overlay)
    unlisted = _unlisted([one.is_listed for one in (*series, *lines)])
    _finish(page, at, chart, title, _axis(x) | {"crossing": None} | _upright(labels_every), y, unlisted, from_zero=True)


def named_bars(page: Page, at: Area, title: str, values: Axis, series: Series) -> None:
    """A bar across for each name, in the order of their table."""
    chart = page.builder.workbook.add_chart({"type": "bar"})
    look = {"fill": {"color": series.colour}, "line": {"none": True}, "gap": 40}
    chart.add_series(_data(series.name, series.x, series.y) | look)
    _finish(page, at, chart, title, _axis(values, gridlines=True), Axis(""), None)
    # XlsxWriter calls the upright axis of such a chart y, although it has the names.
    chart.set_y_axis(_axis(Axis("")) | {"reverse": True, "interval_unit": 1})


def fan(page: Page, at: Area, title: str, y: Axis, bands: Bands, lines: list[Series], labels_every: int = 0) -> None:
    """Lines by year over 50% and 95% bands. A narrow or low chart's legend leaves the bands out.

    With `labels_every`, the cells of the years are empty between those, and no program will slant them.
    """
    years = lines[0].x
    names = ("Lower limit", "95% interval", "50% interval", "95% interval, upper part")
    colours = (None, styles.OUTER_BAND, styles.INNER_BAND, styles.OUTER_BAND)
    chart = _over_bands(page, zip(names, bands, colours, strict=True), lines)
    step, is_wide = year_step(page, at, years.height), _size(page, at)[0] >= NARROW and _size(page, at)[1] >= LOW
    x = _axis(Axis("Year", "0")) | {"interval_unit": step, "major_tick_mark": "none", "position_axis": "on_tick"}
    x |= _upright(labels_every)
    listed = [False, is_wide, is_wide, False, *(one.is_listed for one in lines)]
    _finish(page, at, chart, title, x, y, _unlisted(listed))


def band(page: Page, at: Area, y: Axis, base: Area, height: Area, lines: list[Series], labels_every: int) -> None:
    """The same with one band, of this height over its base, and with neither title nor legend."""
    chart = _over_bands(page, [("", base, None), ("", height, styles.INNER_BAND)], lines)
    _finish(
        page, at, chart, "", _axis(Axis("Year", "0")) | {"position_axis": "on_tick"} | _upright(labels_every), y, None
    )


def _over_bands(page: Page, bands: Iterable[tuple[str, Area, str | None]], lines: list[Series]) -> Any:
    """Each band is a name, heights and a colour."""
    chart = page.builder.workbook.add_chart({"type": "area", "subtype": "stacked"})
    for name, heights, colour in bands:
        fill = {"color": colour} if colour else {"none": True}
        chart.add_series(_data(name, lines[0].x, heights) | {"fill": fill, "border": {"none": True}})
    overlay = page.builder.workbook.add_chart({"type": "line"})
    for line in lines:
        overlay.add_series(_series(line, 1.5))  # a thicker one would hide a narrow band
    chart.combine(overlay)
    return chart


def year_step(page: Page, at: Area, years: int) -> int:
    """The years between the labels of a chart that has each year as a category."""
    return next(step for step in (1, 2, 5, 10, 15, 20, 50, 1000) if years * YEAR_LABEL <= step * _size(page, at)[0])


def _upright(labels_every: int) -> dict[str, Any]:
    """XlsxWriter takes a rotation of 0 for none given."""
    look = {"interval_unit": labels_every, "major_tick_mark": "none", "num_font": {"rotation": 360}}
    return look if labels_every else {}


def _unlisted(are_listed: Sequence[bool]) -> list[int] | None:
    """The series to leave out of the legend. None means no legend."""
    if sum(are_listed) < 2:
        return None
    return [number for number, is_listed in enumerate(are_listed) if not is_listed]


def _size(page: Page, at: Area) -> tuple[int, int]:
    width, height = page.size(at)
    return width - 4, height - 2


def _as_words(text: str) -> str:
    """A title may have a user's words in it. XML forbids some letters, and XlsxWriter takes `x!A1` for an address."""
    return re.sub(r"!(?=\$?[A-Z])", "! ", printable(text))


def _data(name: str, x: Area, y: Area) -> dict[str, Any]:
    # No copy of the values goes into the chart: after a run on the file it would be out of date.
    name = name if name.startswith("=") else _as_words(name)
    return {"name": name, "name_data": [], "categories": f"={x.absolute}", "values": f"={y.absolute}",
            "categories_data": [], "values_data": []}  # fmt: skip


def _series(series: Series, width: float = 2) -> dict[str, Any]:
    line: dict[str, Any] = {"color": series.colour, "width": width}
    if series.look == "dashes":
        line |= {"dash_type": "dash", "width": 1.5}
    if series.look == "dots":
        line |= {"dash_type": "round_dot", "width": 1}
    marker: dict[str, Any] = {"type": "none"}
    if series.look in ("points", "both"):
        marker = {
            "type": "circle",
            "size": 8 if series.label else 4,
            "fill": {"color": series.colour},
            "border": {"color": series.colour},
        }
    look: dict[str, Any] = {
        "line": {"none": True, "color": series.colour} if series.look in ("points", "unseen") else line,
        "marker": marker,
    }
    if series.errors:
        below, above = (f"={area.absolute}" for area in series.errors)
        bars = {"type": "custom", "minus_values": below, "plus_values": above, "minus_data": [], "plus_data": []}
        look["y_error_bars"] = bars | {"line": {"color": series.colour}}
    if series.label:
        others = [{"delete": True}] * (series.y.height * series.y.width - 1)
        font = {"size": 8, "bold": True, "color": series.colour}
        look["data_labels"] = {"series_name": True, "position": series.label, "font": font, "custom": others}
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
    """With no title, that is left to the cell over it."""
    width, height = _size(page, at)
    small = {"size": 8 if width < NARROW else 9}
    font = {"size": 10 if width < NARROW else 11, "color": styles.NAVY}
    chart.set_title({"name": _as_words(title), "name_font": font} if title else {"none": True})
    chart.set_x_axis(x | {"num_font": x["num_font"] | small} | ({"name": ""} if x["name"] == "Year" else {}))
    chart.set_y_axis(_axis(y, gridlines=True) | {"num_font": small} | ({"crossing": None} if from_zero else {}))
    legend = {"position": "bottom", "font": small, "delete_series": unlisted}
    chart.set_legend({"none": True} if unlisted is None else legend)
    chart.set_chartarea({"border": {"color": styles.RULE}})
    chart.set_size({"width": width, "height": height})
    chart.show_hidden_data()
    page.sheet.insert_chart(at.row - 1, at.column - 1, chart, {"object_position": 2, "description": _as_words(title)})
