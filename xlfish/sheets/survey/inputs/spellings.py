"""Reading values as other databases spell them: a time of 07:44, an age of 6+, and a position of 5530.5."""

import re
from contextlib import suppress
from itertools import pairwise

import numpy as np

from xlfish.cells import Cell, as_text
from xlfish.formats.columns import Mend
from xlfish.formats.units import MINUTES
from xlfish.formats.values import Unreadable, clean, is_missing, to_number
from xlfish.kit.importing.lists.headings import words_of
from xlfish.kit.importing.lists.marks import class_limits, lower_bound, read_marked
from xlfish.kit.importing.lists.parts import Part
from xlfish.report import listing
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.inputs import lists

_CLOCK = re.compile(r"(?:\d{4}-\d\d-\d\d[ T])?(\d\d?):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?Z?", re.A)
_SIDES = {"longitude": ({"w", "west"}, {"e", "east"}), "latitude": ({"s", "south"}, {"n", "north"})}
_WHOLE = re.compile(r"^(\d+)\.0$")  # as pandas writes a column of codes that has a blank
ONE_IN = re.compile(r"([1-9]\d*) ?(?:/|:|in) ?([1-9]\d*)", re.A)
_PLUS = re.compile(r"(\d+) ?\+", re.A)


def read(part: Part) -> None:
    mends: dict[str, Mend] = {}
    if part.kind is lists.HAULS:
        mends = _of_hauls(part)
    elif part.kind is lists.FISH:
        mends = {"age": lambda cell: match[1] if (match := _PLUS.fullmatch(clean(as_text(cell)))) else cell}
        mends["plus"] = lambda cell: {"+": "yes", "-9": None}.get(clean(as_text(cell)), cell)
    elif part.kind is lists.LENGTHS:
        mends = dict.fromkeys(("raising", "fraction", "times"), share_of)
    elif part.kind is lists.OTHER:
        mends = {"age": lambda cell: None if clean(as_text(cell)).lower() == layout.ALL_AGES else cell}
    mends["length_mm"] = lower_bound
    mends["haul"] = lambda cell: _WHOLE.sub(r"\1", cell) if isinstance(cell, str) else cell
    depths = (
        {number_of(cell) for cell in set(part.cells(part.positions["depth"]))} if "depth" in part.positions else set()
    )
    if sum(depth < 0 for depth in depths) > 2 and not any(depth > 0 for depth in depths):
        mends["depth"] = lambda cell: -depth if (depth := number_of(cell)) < 0 else cell
        part.tell(f"{part.own('depth')} is below zero, and is read as so far down.", "depth")
    read_marked(part, mends)
    if part.kind in (lists.LENGTHS, lists.FISH, lists.WEIGHED):
        _fill_down(part)
    if part.kind is lists.FISH and (older := np.strings.endswith(part.codes(part.positions["age"]), "+")).any():
        part.values["plus"] = np.where(older, "yes", part.values.get("plus", ""))
        part.tell("An age with a + is read as that age or older, in {}.", "age", older)
    for heading in _SIDES.keys() & part.values.keys():
        _sign(part, heading)
    if "latitude" in part.values and (beyond := np.abs(part.values["latitude"]) > 90).sum() > len(part) / 2:
        text = f"{part.own('latitude')} is over 90, so the positions may be degrees and minutes, or metres."
        place = part.columns.place(int(beyond.argmax()), "latitude")
        part.report.problem(f"{text} Give decimal degrees, with west and south below zero.", place)


def read_widths(part: Part) -> None:
    """Of classes such as 25-29 or 25-30, once their lower bounds are in mm. Each ends where the next would begin."""
    if "length_mm" not in part.values:
        return
    codes = part.codes(part.positions["length_mm"]).tolist()
    written = {code: limits for code in set(codes) if (limits := class_limits(code))}
    bounds = {code: [float(text.replace(",", ".")) for text in limits] for code, limits in written.items()}
    low, high = np.array([bounds.get(code, [np.nan] * 2) for code in codes]).reshape(-1, 2).T
    if not (low > 0).any():
        return
    if (high < low).any():
        text = "This class of lengths ends before it starts. Correct it."
        part.report.problem(text, part.columns.place(int((high < low).argmax()), "length_mm"))
        return
    gaps = [
        after[0] - end
        for (start, end), after in pairwise(sorted(bounds.values()))
        if 0 <= after[0] - end <= end - start
    ]
    decimals = max(len(limits[1].replace(",", ".").partition(".")[2]) for limits in written.values())
    to_mm = np.nanmedian(part.values["length_mm"][low > 0] / low[low > 0])
    width = np.round((high - low + min(gaps, default=10.0**-decimals)) * to_mm, 6)
    given = part.values.get("width_mm", np.full(len(part), np.nan))
    part.values["width_mm"] = np.where(np.isnan(given), width, given)
    sizes = listing([f"{one:g}" for one in np.unique(part.values["width_mm"][low >= 0])])
    part.tell(f"{part.own('length_mm')} has classes such as {min(written)}, read as {sizes} mm wide.", "length_mm")


def _fill_down(part: Part) -> None:
    """A haul that is written only on its first row. A pick may have left that row out."""
    names = part.values["haul"]
    first = np.flatnonzero(names != "")
    is_once = len(first) == len(np.unique(names[first])) and 0 < 2 * len(first) < len(part) and first[0] == 0
    if is_once and len(first) > 1 and part.left_out is None and np.diff([*first, len(part)]).max() < 0.8 * len(part):
        part.values["haul"] = np.repeat(names[first], np.diff([*first, len(part)]))
        text = f"{part.own('haul')} is blank in {{}}. Each is taken to be of the haul above it."
        part.tell(text, "haul", names == "", is_warning=True)


def _sign(part: Part, heading: str) -> None:
    """West and south are below zero. The heading may say which it is, or a column of letters."""
    (below, above), values, own = _SIDES[heading], part.values[heading], part.own(heading)
    words = {*words_of(own), "".join(words_of(own)).removeprefix(heading).removeprefix(heading[:3])}
    is_start = heading == "latitude" and part.own("longitude").lower().endswith("s")  # as in lon_s and lat_s
    rows = np.full(len(part), bool(words & below and not words & above and not is_start))
    for at in part.unknown_like("ew|ns|eastwest|northsouth|(?:lon|long|lat|longitude|latitude)?(?:hem|hemisphere|dir)"):
        if set((codes := np.strings.lower(part.codes(at))).tolist()) <= below | above:
            rows, own = np.isin(codes, sorted(below)), part.offer.own_heading(at)
            part.picked_by.add(at)
    if not np.any(values[rows] > 0):
        return
    text = f"{own} says {max(below, key=len)}"
    if np.any(values[rows] < 0):
        cure = f"Give west and south below zero, under the heading {heading}."
        part.report.problem(
            f"{text}, but the values have both signs. {cure}", part.grid.place(0, part.positions[heading])
        )
    else:
        part.values[heading] = np.where(rows, -values, values)
        part.tell(f"{text}, so the {heading} was put below zero in {{}}.", heading, rows)


def share_of(cell: Cell) -> Cell:
    """1/4, 1:4 and 25% are 0.25."""
    text = clean(as_text(cell))
    if match := ONE_IN.fullmatch(text):
        return int(match[1]) / int(match[2])
    return share / 100 if text.endswith("%") and (share := number_of(text[:-1])) > 0 else cell


def _minutes(cell: Cell) -> float | None:
    match = _CLOCK.fullmatch(clean(as_text(cell)))
    return 60 * int(match[1]) + int(match[2]) + int(match[3] or 0) / 60 if match else None


def number_of(cell: Cell) -> float:
    with suppress(Unreadable):
        return to_number(as_text(cell))
    return np.nan


def _of_hauls(part: Part) -> dict[str, Mend]:
    mends: dict[str, Mend] = {}
    if any(_minutes(cell) for cell in set(part.cells(part.positions["duration"]))):
        mends["duration"] = lambda cell: cell if (minutes := _minutes(cell)) is None else minutes
        part.units["duration"] = MINUTES
        part.tell(f"{part.own('duration')} was read as hours:minutes.", "duration")
    if "hour" in part.positions:
        cells = {cell for cell in part.cells(part.positions["hour"]) if not is_missing(cell)}
        numbers = np.array([number_of(cell) for cell in cells if _minutes(cell) is None])
        known = numbers[numbers >= 0]
        is_hhmm = np.sum(known > 24) > len(known) / 2 and not np.any(
            (known % 1 > 0) | (known % 100 > 59) | (known > 2400)
        )
        if part.candidates["hour"][part.positions["hour"]] and not is_hhmm and not np.all(numbers <= 24):
            part.tell(f"{part.own('hour')} is not the hour of the day, and was not used.", "hour", is_warning=True)
            del part.positions["hour"]
        elif is_hhmm or len(numbers) < len(cells):
            mends["hour"] = lambda cell: _hour(cell, bool(is_hhmm))
            part.tell(f"{part.own('hour')} was read as hours and minutes.", "hour")
    return mends


def _hour(cell: Cell, is_hhmm: bool) -> Cell:
    if (minutes := _minutes(cell)) is not None:
        return minutes / 60
    return number // 100 + number % 100 / 60 if is_hhmm and (number := number_of(cell)) >= 0 else cell
