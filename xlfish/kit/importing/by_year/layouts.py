"""Where a table has its years, its ages, its labels and its values."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlfish.cells import Cell, as_text, is_blank
from xlfish.formats.finding.labels import (
    Age,
    age_in,
    ages_in,
    is_key_word,
    is_mark,
    is_plus_group,
    period_in,
    without_sums,
    year_in,
    year_of_time,
)
from xlfish.formats.finding.tidying import is_number
from xlfish.formats.records import heading_of
from xlfish.kit.importing.by_year.senses import OTHER, Sense, sense_of
from xlfish.kit.importing.choices import NOTHING
from xlfish.kit.importing.offers import Offer

SAMPLE = 100  # rows, by which a column is judged
_COHORT = re.compile(r"(?:year|yr)_?class|cohort|^yc$|brood")
_YEAR = re.compile(r"(?:^|[\W_])(?:years?|yrs?|år|ár|jahr|ann[ée]e|a[ñn]o)(?:$|[\W_])")
_AGE = re.compile(r"ages?(?:_?(?:group|class|gr|in_years|\(.*\)))?|wr|(?:winter_?)?rings?|alder|aldur|edad|âge")
SPLITTERS = re.compile(  # the headings of labels, which may well be numbers
    r"(?:survey|fleet|gear|metier|quarter|qtr|q|season|half|semester|month|area|(?:sub_?)?div(?:ision)?|region|stratum"
    r"|sex|species|stock|iter(?:ation)?|run|scenario|units?)(?:_?(?:id|no|code|number|name))?"
)


class Layout(NamedTuple):
    """Positions of columns."""

    year: int | None
    age: int | None
    years: dict[int, int]  # across the top
    ages: dict[int, Age]  # likewise
    labels: list[int]
    values: list[int]  # each under a heading of its own
    is_by_cohort: bool = False  # its years are year classes
    groups: Mapping[int, str] = {}  # what is said beside each age at the top, as in N3 or `Age 3 CV`

    @property
    def across(self) -> list[int]:
        return [*self.years, *self.ages]

    @property
    def parts(self) -> list[list[int]]:
        """The columns of each thing that it holds."""
        groups = dict.fromkeys(self.groups.get(at) for at in self.across)
        across = [[at for at in self.across if self.groups.get(at) == group] for group in groups]
        return [*across, *([at] for at in self.values)]


def layout_of(offer: Offer) -> Layout | None:
    """None if it has neither years nor ages."""
    headings = offer.headings
    rows, across = offer.table.first_rows(SAMPLE), _across(headings, offer.table.headings)
    free = {
        at: [row[at] for row in rows if at < len(row) and not (is_blank(row[at]) or is_mark(row[at]))]
        for at in range(len(headings))
        if at not in across.across and offer.renamed.get(at) != NOTHING
    }
    words = {at: heading_of(headings[at]) for at in free}
    full = {at: words[at] if at in offer.renamed else heading_of(offer.table.headings[at]) for at in free}
    year = None if across.years else _year_column(words, full, free, bool(across.ages), offer.table.has_headings)
    others = [at for at in free if at != year]
    like_ages = [at for at in others if not across.ages and _is_age(words[at], free[at], bool(across.years))]
    age = max(like_ages, key=lambda at: (bool(_AGE.fullmatch(words[at])), len(set(free[at]))), default=None)
    if year is None and age is None and not across.across:
        return None
    first = min(at for at in (year, age, *across.across) if at is not None)
    rest = [
        at
        for at in others
        if at != age
        and (free[at] or (words[at] and not across.across))
        and not (at < first and _is_row_number(words[at], free[at]))
    ]
    labels = [at for at in rest if _is_label(words[at], free[at], bool(across.across))]
    values = [at for at in rest if at not in labels and not _COHORT.search(words[at])]
    if year is not None:
        is_by_cohort = bool(_COHORT.search(full[year]))
    else:
        is_by_cohort = any(_COHORT.search(heading_of(offer.table.headings[at])) for at in (0, *across.years))
    is_called_year = year is not None and words[year] == "year"
    is_by_cohort |= bool(re.search(r"by (?:year.?class|cohort)", offer.title, re.I)) and not is_called_year
    return Layout(year, age, across.years, across.ages, labels, values, is_by_cohort, across.groups)


def _across(headings: Sequence[Cell], full: Sequence[str]) -> Layout:
    years = {at: year for at, cell in enumerate(headings) if (year := year_in(cell))}
    ages, groups = {} if len(years) > 1 else without_sums(ages_in(headings)), {}
    if len({age.age for age in ages.values()}) < len(ages):
        groups = {at: full[at].replace(as_text(headings[at]), "", 1).strip() for at in ages}
    elif not (ages or years):
        ages, groups = _prefixed(headings)
    return Layout(None, None, {} if ages else years, ages, [], [], groups=groups)


def _prefixed(headings: Sequence[Cell]) -> tuple[dict[int, Age], dict[int, str]]:
    """Runs such as N1, N2, N3, whose prefix says what they are."""
    runs: dict[str, dict[int, Age]] = {}
    for at, cell in enumerate(headings):
        match = re.fullmatch(r"(\D+?)[ _.]?(?:age[ _.]?)?(\d+\+?)", as_text(cell).strip(), re.I)
        if (
            match
            and (age := age_in(match[2]))
            and sense_of(match[1]) != Sense()
            and not SPLITTERS.fullmatch(heading_of(match[1]))
        ):
            runs.setdefault(match[1], {})[at] = age
    runs = {prefix: run for prefix, run in runs.items() if len(run) > 2}
    return {at: age for run in runs.values() for at, age in run.items()}, {
        at: prefix for prefix, run in runs.items() for at in run
    }


def _mostly(cells: Sequence[Cell], found: int) -> bool:
    return found > len(cells) / 2


def _year_column(
    words: dict[int, str], full: dict[int, str], free: dict[int, list[Cell]], has_ages: bool, has_headings: bool
) -> int | None:
    """The one headed year; else one of years that is so called, or that labels the rows of a block."""
    like = [at for at, cells in free.items() if _mostly(cells, sum(map(_is_a_time, cells)))]
    ranked = (
        (at for at in free if words[at] == "year" and not _COHORT.search(full[at])),
        (at for at in like if _YEAR.search(full[at]) and not _COHORT.search(full[at])),
        (at for at in like if _COHORT.search(full[at])),
        (at for at in free if has_ages and words[at] == "row_labels"),
        (at for at in like[:1] if has_ages or (at == min(free) and (not has_headings or _is_a_corner(words[at])))),
    )
    return next((at for found in ranked for at in found), None)


def _is_a_time(cell: Cell) -> bool:
    if isinstance(cell, float):
        return 1800 <= cell < 2200
    return bool(year_in(cell) or period_in(cell) or year_of_time(cell))


def _is_a_corner(word: str) -> bool:
    return not word or is_key_word(word) or word in ("season", "time", "date", "period", "y")


def _is_age(word: str, cells: Sequence[Cell], has_years_across: bool) -> bool:
    if _AGE.fullmatch(word):
        return True
    ages = [cell for cell in cells if age_in(cell) or is_plus_group(cell)]
    is_corner = _is_a_corner(word) or sense_of(word).what not in ("", OTHER) or sense_of(word).whose == "catch"
    is_spelt = any(isinstance(cell, str) and re.match(r"age|wr", cell, re.I) for cell in ages)
    return has_years_across and len(ages) > 1 and (is_spelt or (is_corner and _mostly(cells, len(ages))))


def _is_row_number(word: str, cells: Sequence[Cell]) -> bool:
    """As R and pandas write before each row, or an old printer's 0 and 1."""
    is_counting = len(set(cells)) == len(cells) or {*map(as_text, cells)} <= {"0", "1"}
    return word in ("", "x") and all(as_text(cell).isdigit() for cell in cells) and is_counting


def _is_label(word: str, cells: Sequence[Cell], is_block: bool) -> bool:
    numbers = sum(map(is_number, cells))
    if cells and not _mostly(cells, numbers) and not (numbers and sense_of(word) != Sense()):
        return True
    is_value = word in ("survey", "stock") and not is_block and len(set(cells)) > 12
    return bool(SPLITTERS.fullmatch(word)) and not is_value
