"""How people write a year, an age, a missing value and a total."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from xlfish.cells import Cell, as_text, is_blank
from xlfish.formats.values import MISSING, clean
from xlfish.kinds import AGE

RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰ"
NO_POWER = r"(?!10[³⁶⁹])"  # which is a unit, and not 10 with a footnote
FOOTNOTE = rf"(?:\s*(?:[*†‡^{RAISED}](?:(?:, ?)?[*†‡^{RAISED}])*\)?|\(?[a-z]\)|\(\d\)|\[\w\]))"
_YEAR = re.compile(
    rf"(?:x|y|fy ?|year ?)?(1[89]\d\d|2[01]\d\d)(?:[.,]0+)?(?: ?[-/–_] ?(\d{{4}}|\d\d?))?"
    rf"(?:{FOOTNOTE}| ?[a-e]|p|\s\d\)|\s*\(?(?:prel|prov|est)[a-z]*\.?\)?)?"
)
_AGE_WORD = (
    r"(?:ages?|[ax]|w\.? ?r\.?|(?:winter)?[ _-]?ring(?:s|ers?)?|(?:age[ _-]?)?(?:gr|grp|group|class)|alder|edad|âge)"
)
_PLUS = r"\+|p|plus|(?:and|or|&) (?:older|over|above|more)"
_AGE = re.compile(
    rf"(?:{_AGE_WORD}[ _.:-]*)?(?P<from>>=|≥|\+|>)? ?(?P<age>\d{{1,3}})(?:[.,]0+)?[ _]?(?P<plus>{_PLUS})?"
    rf"(?:[ _-]*(?:{_AGE_WORD}|y|yo|yrs?|years?(?: olds?)?|gp))?(?P<late> ?\+)?{FOOTNOTE}?",
    re.A,
)
_PLUS_GROUP = re.compile(r"\+ ?(?:gp|grp?|group)?\.?|plus[ _-]?(?:gp|grp?|group)?|older|pg")
_KEY = re.compile(
    r"(?:ages?|years?|yrs?|wr|rings?|år|ár|jahr|année|annee|año|ano|alder|aldur|edad|âge)"
    r"(?:\W+(?:ages?|years?|yrs?|wr|rings?|class(?:es)?|groups?))*\W*"
)
_MARK = re.compile(
    r"[-–—.…=_*?]+|n\.? ?[ad]\.?|n/[ad]|<na>|n\.?s\.?|no data|missing|not available|no survey|unk(?:nown)?"
)
_SUMMARY = (
    r"(?:(?:grand|sub|annual|overall|long[ -]term|geometric|geo|arithmetic|\d+[ -]?y(?:ea)?rs?)[ .-]?)?"
    r"(?:totals?|totale?t?|tot|sum|summe?|means?|averages?|avg|ave|median|gm|min|max|minimum|maximum|sd|st ?dev|cv"
    r"|all (?:ages|years)|alls|samtals)"
)
_IS_SUMMARY = re.compile(rf"{_SUMMARY}\b[\W\d]*|.+ (?:sub)?total")
_HAS_SUMMARY = re.compile(rf"\b{_SUMMARY}(?![a-z])|^total|^sop")
_MAY_BE_CODE = re.compile(r"(?:sd|gm|cv)(?![a-z])[\W\d_]*")
_ROMAN = [tens + ones for tens in ("", "x") for ones in ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")]
MISSING_CODES = (-9.9, -9.99, -9.999, -99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0, -999999.0)


class Age(NamedTuple):
    age: int
    is_plus: bool = False


@lru_cache(maxsize=8192, typed=True)
def _lower(cell: Cell) -> str:
    return " ".join(clean(as_text(cell)).lower().split())


def year_in(cell: Cell) -> int | None:
    """Of `2008`, `2008*` or `2008/09`, but not of a period such as `2008-2012`."""
    if isinstance(cell, float):
        return int(cell) if 1800 <= cell < 2200 and cell.is_integer() else None
    return _year_in_text(cell)


@lru_cache(maxsize=8192, typed=True)
def _year_in_text(cell: Cell) -> int | None:
    if not (match := _YEAR.fullmatch(_lower(cell))):
        return None
    return int(match[1]) if not match[2] or str(int(match[1]) + 1).endswith(match[2]) else None


def period_in(cell: Cell) -> range:
    """The years of `1963-1980` or `1963-80`; else none. `2013+` and `before 1990` reach 100 years."""
    if match := re.fullmatch(
        r"(?:from |since |>= ?|≥ ?)?(\d{4}) ?(\+|-|onwards?|on|- ?present)?", text := _lower(cell)
    ):
        return range(int(match[1]), int(match[1]) + 100) if text != match[1] and year_in(match[1]) else range(0)
    if match := re.fullmatch(r"(?:before |pre-? ?|< ?|(to |until |<= ?|≤ ?))(\d{4})", text):
        return range(int(match[2]) - 100, int(match[2]) + bool(match[1]))
    if not (match := _YEAR.fullmatch(text)) or not match[2]:
        return range(0)
    return range(int(match[1]), int(match[1][: -len(match[2])] + match[2]) + 1)[:200]


def year_of_time(cell: Cell) -> int | None:
    """Of a date, or of `2005.5`."""
    match = re.fullmatch(r"(\d{4})(?:\.\d+|-\d\d-\d\d(?:[ t][\d:]+)?)", _lower(cell))
    return year_in(match[1]) if match else None


def is_split_year(cell: Cell) -> bool:
    return bool((match := _YEAR.fullmatch(_lower(cell))) and match[2] and year_in(cell))


@lru_cache(maxsize=8192, typed=True)
def age_in(cell: Cell) -> Age | None:
    """Of `3`, `Age 3`, `WR 3` or `10+`. R spells the last as `X10.`."""
    if isinstance(cell, float):
        return Age(int(cell)) if 0 <= cell <= AGE.high and cell.is_integer() else None
    match = _AGE.fullmatch(re.sub(r"^((?:x|age\.?)\d+)\.$", r"\1+", _lower(cell)))
    if not match or int(match["age"]) > AGE.high:
        return None
    return Age(int(match["age"]) + (match["from"] == ">"), bool(match["from"] or match["plus"] or match["late"]))


def is_salmon_age(cell: Cell) -> bool:
    """European `1.2`, or Gilbert and Rich's `42`."""
    return bool(re.fullmatch(r"[0-4][.,][1-6]|[2-7][1-4]", _lower(cell)))


def is_plus_group(cell: Cell) -> bool:
    """`+gp`, which does not say its age."""
    return isinstance(cell, str) and bool(_PLUS_GROUP.fullmatch(_lower(cell)))


def ages_in(cells: Sequence[Cell]) -> dict[int, Age]:
    """By position. `+gp` is the age after the one before it."""
    ages: dict[int, Age] = {}
    last = None
    if "ii" in (words := [*map(_lower, cells)]) and "iii" in words:
        cells = [
            re.sub(r"^x?(?:ix|iv|v?i{0,3})(?<!^)(?=\+?$)", lambda found: str(_ROMAN.index(found[0])), word)
            for word in words
        ]
    for at, cell in enumerate(cells):
        if age := Age(last.age + 1, True) if last and is_plus_group(cell) else age_in(cell):
            ages[at] = age
        if not is_blank(cell):
            last = age
    return ages


def without_sums(ages: dict[int, Age]) -> dict[int, Age]:
    """Of the labels of a block. `3+` beside ages 3 and 4 is their sum."""
    single = {age.age for age in ages.values() if not age.is_plus}
    return {at: age for at, age in ages.items() if not (age.is_plus and age.age in single)}


def is_key_word(cell: Cell) -> bool:
    """`Year`, `Age`, `Year/Age` and their like, which head the labels of rows."""
    return isinstance(cell, str) and bool(_KEY.fullmatch(_lower(cell).replace("_", " ")))


def is_mark(cell: Cell) -> bool:
    """Text that stands for no value."""
    return isinstance(cell, str) and ((text := _lower(cell)) in MISSING or bool(_MARK.fullmatch(text)))


def is_summary(cell: Cell) -> bool:
    """`Total`, `Mean 2010-2019` or `Trawl Total`, but not `Mean weight`."""
    return isinstance(cell, str) and bool(_IS_SUMMARY.fullmatch(_lower(cell)))


def codes_among(cells: Collection[Cell]) -> set[Cell]:
    """Those of a column's cells that only look like summaries, as the areas `SD 25` and `GM` do.

    They are summaries among years or ages, and `SD` alone is one beside `Mean`.
    """
    texts = {cell: _lower(cell) for cell in cells if isinstance(cell, str)}
    codes: set[Cell] = {cell for cell, text in texts.items() if _MAY_BE_CODE.fullmatch(text)}
    if not codes:
        return codes
    others = [cell for cell in cells if not (is_blank(cell) or cell in codes or speaks_of_summary(cell))]
    if 2 * sum(bool(year_in(cell)) for cell in others) > len(others):
        return set()
    has_ages = 2 * sum(bool(age_in(cell)) for cell in others) > len(others)
    if has_ages or any(re.search(r"\b(?:mean|average|avg|median)\b", text) for text in texts.values()):
        return {cell for cell in codes if re.fullmatch(r"sd\W*\d\d(?:\W+\d\d?)*", _lower(cell))}
    return codes


def speaks_of_summary(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_HAS_SUMMARY.search(_lower(cell)))
