"""Reading values as other databases spell them: a time of 07:44, an age of 6+, and a position of 5530.5."""

import re
from contextlib import suppress

import numpy as np

from xlfish.cells import Cell, as_text
from xlfish.formats.columns import Mend
from xlfish.formats.units import MINUTES
from xlfish.formats.values import Unreadable, clean, is_missing, to_number
from xlfish.kit.importing.lists.marks import read_marked
from xlfish.kit.importing.lists.parts import Part
from xlfish.sheets.survey.inputs import lists

_CLOCK = re.compile(r"(?:\d{4}-\d\d-\d\d[ T])?(\d\d?):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?Z?", re.A)
_WHOLE = re.compile(r"^(\d+)\.0$")  # as pandas writes a column of codes that has a blank
_PLUS = re.compile(r"(\d+) ?\+", re.A)


def read(part: Part) -> None:
    mends: dict[str, Mend] = {}
    if part.kind is lists.HAULS:
        mends = _of_hauls(part)
    elif part.kind is lists.FISH:
        mends = {"age": lambda cell: match[1] if (match := _PLUS.fullmatch(clean(as_text(cell)))) else cell}
        mends["plus"] = lambda cell: {"+": "yes", "-9": None}.get(clean(as_text(cell)), cell)
    mends["haul"] = lambda cell: _WHOLE.sub(r"\1", cell) if isinstance(cell, str) else cell
    depths = (
        {_number(cell) for cell in set(part.cells(part.positions["depth"]))} if "depth" in part.positions else set()
    )
    if sum(depth < 0 for depth in depths) > 2 and not any(depth > 0 for depth in depths):
        mends["depth"] = lambda cell: -depth if (depth := _number(cell)) < 0 else cell
        part.tell(f"{part.own('depth')} is below zero, and is read as so far down.", "depth")
    read_marked(part, mends)
    if part.kind is lists.FISH and (older := np.strings.endswith(part.codes(part.positions["age"]), "+")).any():
        part.values["plus"] = np.where(older, "yes", part.values.get("plus", ""))
        part.tell("An age with a + is read as that age or older, in {}.", "age", older)
    if "latitude" in part.values and (beyond := np.abs(part.values["latitude"]) > 90).sum() > len(part) / 2:
        text = f"{part.own('latitude')} is over 90, so the positions may be degrees and minutes, or metres."
        place = part.columns.place(int(beyond.argmax()), "latitude")
        part.report.problem(f"{text} Give decimal degrees, with west and south below zero.", place)


def _minutes(cell: Cell) -> float | None:
    match = _CLOCK.fullmatch(clean(as_text(cell)))
    return 60 * int(match[1]) + int(match[2]) + int(match[3] or 0) / 60 if match else None


def _number(cell: Cell) -> float:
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
        numbers = np.array([_number(cell) for cell in cells if _minutes(cell) is None])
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
    return number // 100 + number % 100 / 60 if is_hhmm and (number := _number(cell)) >= 0 else cell
