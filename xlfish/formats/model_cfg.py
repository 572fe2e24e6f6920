"""SAM's configuration file, model.cfg: `$key` lines, each followed by rows of values. A `#` starts a comment."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlfish.formats import text
from xlfish.report import Report, XlfishError

MOST_BYTES = 2**20
Rows = Sequence[Sequence[float | str]]
"""NA is NaN."""

_KEY = re.compile(r"\$([A-Za-z][\w.]*)(.*)")
_NUMBER = re.compile(r"[-+]?((\d{1,20}(\.\d{0,20})?|\.\d{1,20})(e[-+]?\d{1,3})?|inf)", re.I | re.A)
_WORD = re.compile(r"[\"'“”‘’]*([A-Za-z]+)[\"'“”‘’]*")


class Configuration(NamedTuple):
    values: dict[str, Rows]  # by key
    places: dict[str, str]


def is_one(data: bytes) -> bool:
    """By what it holds, as its name may be any."""
    return len(data) <= MOST_BYTES and bool(re.search(rb"\$(minAge|keyLogFsta)\b", data.replace(b"\0", b"")))


def read(data: bytes, label: str, report: Report) -> Configuration:
    if len(data) > MOST_BYTES:
        raise XlfishError(f"{label} is over {MOST_BYTES // 2**20} MB, far too large for a configuration of SAM.")
    values: dict[str, list[list[float | str]]] = {}
    places: dict[str, str] = {}
    key = ""
    for number, whole in enumerate(text.decode(data, label, report).split("\n"), 1):
        line, place = whole.partition("#")[0].strip(), f"{label}, line {number}"
        if opening := _KEY.fullmatch(line):
            key, line = opening[1], opening[2].strip()
            if key in values:
                raise XlfishError(f"${key} is given a second time. Keep one.", place)
            values[key], places[key] = [], place
        if line and not key:
            raise XlfishError(
                f'Expected a key such as $minAge, but found "{line[:30]}". Start a comment with #.', place
            )
        if line:
            values[key].append([_value(word, key, place) for word in line.split()])
    if not values:
        raise XlfishError(f"{label} has no key such as $minAge, so it is no configuration of SAM.")
    return Configuration({**values}, places)


def _value(word: str, key: str, place: str) -> float | str:
    if _NUMBER.fullmatch(plain := word.replace("−", "-")):
        return float(plain)
    if letters := _WORD.fullmatch(word):
        return math.nan if letters[1].upper() == "NA" else letters[1]
    raise XlfishError(f'"{word[:30]}" under ${key} is no number and no word. Separate values by spaces.', place)


def write(values: Mapping[str, Rows]) -> str:
    """SAM's reader needs at least one comment, and a line under each key."""

    def spelt(value: float | str) -> str:
        if isinstance(value, str):
            return f'"{value}"'
        return "NA" if math.isnan(value) else f"{value:.15g}".replace("inf", "Inf")

    lines = ["# Written by xlfish. A matrix has a row for each fleet and a column for each age."]
    for key, rows in values.items():
        lines += [f"${key}", *(" ".join(f"{spelt(value):>3}" for value in row) for row in rows), ""]
    return "\n".join(lines) + "\n"
