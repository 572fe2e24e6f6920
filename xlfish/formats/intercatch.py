"""InterCatch's canum, weca and caton: Lowestoft tables with a line for the category, one for the unit, and 1,234.5."""

import re

from xlfish.formats import lowestoft
from xlfish.formats.values import decimal_marks
from xlfish.report import Report

_CATEGORY = re.compile(r"\s*\W*catch category\s*:\s*(.*?)[\s,;\"]*$", re.I | re.M)
_BARE_CATEGORY = re.compile(r"\W*(all|landings|discards)\W*", re.I)
_UNIT = re.compile(r"\W*(in [^\W\d][\w ]*?)\W*", re.I)
_GROUPED = re.compile(r"(?<![\d,.])\d{1,3}(?:,\d{3})+(?![\d,])")
_LINES_ABOVE_VALUES = 9


def recognise(text: str) -> bool:
    """Older exports have no category."""
    lines = text[:2000].split("\n")[:_LINES_ABOVE_VALUES]
    has_sign = _CATEGORY.match(text[:2000]) or any(map(_UNIT.fullmatch, lines[5:]))
    return bool(has_sign) and lowestoft.recognise(_parts(text[:20_000])[0]) == "table"


def _parts(text: str) -> tuple[str, str, str, str]:
    """The text with the extra lines left empty, so that the others keep their numbers; category, stock and unit."""
    lines, category, unit = text.split("\n"), "", ""
    filled = [at for at, line in enumerate(lines[: 2 * _LINES_ABOVE_VALUES]) if line.strip(" \t,;")] or [0]
    has_two_titles = len(filled) > 1 and re.search("[a-z]", lines[filled[1]], re.I)
    match = _CATEGORY.match(lines[filled[0]]) or (has_two_titles and _BARE_CATEGORY.fullmatch(lines[filled[0]]))
    if match and len(filled) > 1:
        category, lines[filled[0]] = match[1], ""
        filled = filled[1:]
    stock, lines[filled[0]] = lines[filled[0]].strip(' \t,;"'), ""
    if len(filled) > 5 and (named := _UNIT.fullmatch(lines[filled[5]])):
        unit, lines[filled[5]] = named[1], ""
    return "\n".join(lines), category, stock, unit


def read_table(text: str, label: str, report: Report) -> lowestoft.Table:
    """The title is the stock's code."""
    text, category, stock, unit = _parts(text)
    if "," not in decimal_marks(text.split()):
        text = _GROUPED.sub(lambda number: number[0].replace(",", ""), text)
    return lowestoft.read_table(text, label, report)._replace(title=stock, category=category, unit=unit)
