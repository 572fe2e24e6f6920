"""Values that are not what they seem: a code for an unreadable age, a total, a code that Excel has changed."""

import re

import numpy as np
from numpy.typing import NDArray

from xlfish.methods import Flags, Floats

AGE_CODES = (77, 88, 97, 98, 99, 100, 199, 200)
WEIGHT_CODES = (99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 99999, 999999)
NEARLY = 0.05  # by which a row that is named as a total may miss its parts
AGE_GAP = 1.5  # times the oldest other fish; redfish and roughy do reach these ages
WILD_AGE = 3  # times the next age down
CHANGED = "Excel may have changed the code into a date or a number"
AS_TEXT = "Take it again from its source, into a column that is formatted as text."

_WORD = r"(?:(?:grand|sub)[ -]?)?(?:totals?|totale?t?|sum|summe|i ?alt|alls|samtals|gesamt|yhteensä|mean|average)"
TOTAL = re.compile(rf"(?:(?P<of>.+) )?{_WORD}(?: .*)?:?", re.I)
_MONTH = "(?:jan|feb|mar|apr|ma[iyj]|jun|jul|aug|sep|o[ck]t|nov|de[csz])[a-z]?"
_SPOILT = re.compile(rf"\d\d?[-. ]+{_MONTH}|{_MONTH}[-. ]+\d\d|\d(?:[.,]\d+)?e\+\d+", re.I)
_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]00:00:00)?|\d\d?[/.]\d\d?[/.]\d{4}")
_SERIAL = re.compile(r"[34]\d{4}|\d\d0{3,9}")  # a day of 1982 to 2036, or such as 74E9
_LIKE_A_DATE = re.compile(r"\d{1,4}[-/]\d{1,4}|\d\d[A-Za-z]\d")  # those of a column's codes that escaped


def age_codes(age: Floats) -> Flags:
    """The ages that are 99 or the like, and far above every other."""
    coded = np.isin(age, AGE_CODES)
    return coded & (age > AGE_GAP * np.max(age, where=~coded & ~np.isnan(age), initial=0))


def weight_codes(weight: Floats) -> Flags:
    """The weights that are 9999 or the like, and far above every other or far more common."""
    coded = np.isin(weight, WEIGHT_CODES)
    others, counts = np.unique(weight[~coded & (weight > 0)], return_counts=True)
    for code in np.unique(weight[coded]):
        rows = weight == code
        if not (len(others) and (code > AGE_GAP * others[-1] or rows.sum() > 2 + 2 * counts.max())):
            coded &= ~rows
    return coded


def age_code_text(age: Floats) -> str:
    codes = age[age_codes(age)]
    ages = " or ".join(f"{code:g}" for code in np.unique(codes))
    return (
        f"Age {ages} is far above all others, and is taken for a code for an unreadable age. It is in "
        f"{len(codes):,} of the rows, the first here. Clear those cells, and keep the rows."
    )


def wild_ages(age: Floats) -> Flags:
    """Those above a wide gap in the ages."""
    ages = np.unique(age[~np.isnan(age)])
    gaps = np.flatnonzero(ages[1:] > WILD_AGE * np.maximum(ages[:-1], 5))
    return age >= (ages[gaps[0] + 1] if len(gaps) else np.inf)


def changed_codes(codes: NDArray[np.str_]) -> Flags:
    """Those that look like `Jan-17` or `4.4E+04`; and dates or their numbers among codes of another look."""
    distinct = set(codes.tolist()) - {""}
    changed = set(filter(_SPOILT.fullmatch, distinct))
    if (dates := set(filter(_DATE.fullmatch, distinct))) != distinct:
        changed |= dates
    if any(map(_LIKE_A_DATE.fullmatch, distinct)):
        changed |= set(filter(_SERIAL.fullmatch, distinct))
    return np.isin(codes, sorted(changed)) if changed else np.zeros(len(codes), dtype=bool)
