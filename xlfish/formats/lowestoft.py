"""The Lowestoft format of ICES, SAM and FLR: tables by year and age, tuning files and index files.

A table has a title; a line with sex and a type code; first and last year; first and last age; a layout code
(1 years by ages, 2 one row for all years, 3 one value, 5 one value a year); and then its values.
A tuning file has a title and 100 + the number of fleets; then for each fleet a name, its years, a line ending
with the start and end of its season, its ages, and for each year the effort and the catch at age.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlfish.cells import as_text
from xlfish.formats.values import Unreadable, choose_mark, decimal_marks, is_missing, to_number
from xlfish.report import Report, XlfishError, count

MOST_YEARS, MOST_AGES, MOST_FLEETS = 1000, 201, 200
WITHOUT_AGES = "without ages"
LAYOUTS = (1, 2, 3, 5)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:(?:,\d{3})+(?:\.\d+)?|(?:\.\d{3})+,\d+)")
Values = NDArray[np.float64]


class Table(NamedTuple):
    label: str
    title: str
    type_code: int
    years: range
    ages: range
    layout: int
    values: Values  # years by ages, or for layout 5 years by one. NaN where missing
    lines: Sequence[int]  # of the years, of the ages, and then of each year's values
    category: str = ""  # InterCatch's: All, Landings, Discards and so on
    unit: str = ""  # as InterCatch's line has it: in numbers


class Fleet(NamedTuple):
    name: str
    years: range
    ages: range | None  # None for an index of biomass
    season: tuple[float, float]
    values: Values  # catch over effort: years by ages, or years by one
    lines: Sequence[int] = ()

    @property
    def measures(self) -> str:
        """Of an index without ages, as the end of its name says if xlfish exported it. Otherwise blank."""
        known = {f" numbers {WITHOUT_AGES}": "abundance", f" biomass {WITHOUT_AGES}": "biomass"}
        return next((what for end, what in known.items() if not self.ages and self.name.endswith(end)), "")


def _in_quotes(line: str) -> str:
    """The text of a line that is quoted as in CSV, or else nothing."""
    match = re.fullmatch(r'\s*"((?:[^"]|"")*)"[\s,;]*', line)
    return match[1].replace('""', '"').strip() if match else ""


def _as_name(name: str) -> str:
    """In quotes if it would otherwise be read as something else."""
    return '"' + name.replace('"', '""') + '"' if re.search(r'^[#,;"]|[,;]$', name) else name


class _Lines:
    """The lines under the title, without blank ones and comments."""

    def __init__(self, text: str, label: str, report: Report) -> None:
        self._whole = lines = text.split("\n")
        self.title, self.label, self.report, self.at = " ".join(lines[0].split()), label, report, 0
        stripped = (line.partition("#")[0].strip(' \t,;"') or _in_quotes(line) for line in lines[1:])
        self.lines = [(number, line) for number, line in enumerate(stripped, 2) if line]
        words = [word for _, line in self.lines[4:] if re.search(r"[\s;]", line) for word in re.split(r"[\s;]+", line)]
        self._mark = choose_mark(decimal_marks(words), "")
        self.longer: list[int] = []  # lines with more numbers than were wanted

    def place(self, number: int | None = None) -> str:
        if number is None:
            number = self.lines[self.at][0] if self.at < len(self.lines) else self.lines[-1][0] + 1 if self.lines else 2
        return f"{self.label}, line {number}"

    def words(self, offset: int = 0, wanted: int = 2) -> list[str]:
        """Commas separate values only where spaces do not give enough of them."""
        if self.at + offset >= len(self.lines):
            return []
        line = self.lines[self.at + offset][1]
        spaced = [word.strip(',"') for word in re.split(r"[\s;]+", line)]
        has_lists = any(re.search(r"[.,].*,", word) and not _THOUSANDS.fullmatch(word) for word in spaced)
        by_commas = len(spaced) < wanted or has_lists
        return re.split(r"\s*[,;]\s*|\s+", line.replace('"', "")) if by_commas else [word for word in spaced if word]

    def number(self, word: str) -> float | None:
        """NaN for a missing value, and None for a word that is no number."""
        try:
            value = np.nan if is_missing(word) else to_number(word, self._mark)
        except Unreadable as error:
            if "could mean" in str(error):
                raise XlfishError(f"{error}.", self.place()) from None
            return None
        return None if np.isinf(value) else value

    def numbers(self, offset: int = 0, wanted: int = 2) -> list[float]:
        """Those that the line starts with."""
        values = [*map(self.number, self.words(offset, wanted)), None]
        return [value for value in values[: values.index(None)] if value is not None]

    def take(self, wanted: int, what: str) -> tuple[int, list[float]]:
        """The next line's number, and all the numbers that it starts with: at least `wanted`."""
        words, values = self.words(0, wanted), self.numbers(0, wanted)
        if len(values) < wanted:
            found = count(len(values), "number") + (
                f' and then "{words[len(values)][:20]}"' if len(words) > len(values) else ""
            )
            found = f"found {found}." if words else "the file ends here. Is it cut short?"
            raise XlfishError(f"Expected {what}, but {found}", self.place())
        self.at += 1
        return self.lines[self.at - 1][0], values

    def name(self) -> str:
        """The next line as text. A # in it is part of the name."""
        self.at += 1
        line = " ".join(self._whole[self.lines[self.at - 1][0] - 1].split())
        return _in_quotes(line) or line.strip(",;")

    def span(self, what: str, lowest: int, most: int) -> tuple[int, range]:
        line, (first, last, *_) = self.take(2, f"the first and the last {what}")
        if not (first.is_integer() and last.is_integer() and lowest <= first <= last <= 9999 and last - first < most):
            raise XlfishError(
                f"Expected the first and the last {what}, at most {most:,} apart, but found {first:g} and {last:g}.",
                self.place(line),
            )
        return line, range(int(first), int(last) + 1)

    def rows(self, years: Sequence[int | str], width: int, what: str) -> tuple[list[int], Values]:
        taken = [self.take(width, f"{what} for {year}") for year in years]
        rows = [values for _, values in taken]
        if all(len(row) > width and row[0] == year for row, year in zip(rows, years, strict=True)):
            rows = [row[1:] for row in rows]  # each line starts with its year
        self.longer += [line for (line, _), row in zip(taken, rows, strict=True) if len(row) > width]
        return [line for line, _ in taken], np.array([row[:width] for row in rows], dtype=float)

    def unwrap(self, height: int, width: int) -> None:
        """Join rows that run over several lines, if that makes exactly the table that was declared."""
        rest, joined, row = self.lines[self.at :], [], []
        if len(rest) <= height or len(self.numbers(0, width)) >= width:
            return
        for offset, (number, _) in enumerate(rest):
            row += [(number, word) for word in self.words(offset, 2)]
            if len(row) == width:
                joined.append((row[0][0], " ".join(word for _, word in row)))
                row = []
        if len(joined) == height and not row:
            self.lines[self.at :] = joined

    def skip_extra_rows(self, what: str, upto: int) -> None:
        if extra := [offset for offset in range(upto) if self.numbers(offset, 1)]:
            self.report.warn(
                f"{count(len(extra), 'more line')} of numbers than {what} declares: passed over.",
                self.place(self.lines[self.at + extra[0]][0]),
            )
        self.at += upto

    def finish(self, values: Sequence[Values]) -> None:
        if self.longer:
            self.report.warn(
                f"{count(len(self.longer), 'line')} with more values than declared: the last were passed over.",
                self.place(self.longer[0]),
            )
        if negative := sum(int(np.sum(table < 0)) for table in values):
            self.report.note(f"{count(negative, 'negative value')} taken as missing, as the format has it.", self.label)


def read_table(text: str, label: str, report: Report) -> Table:
    lines = _Lines(text, label, report)
    _, codes = lines.take(1, "the codes for sex and type of file, such as 1 2")
    (years_line, years), (ages_line, ages) = lines.span("year", 1, MOST_YEARS), lines.span("age", 0, MOST_AGES)
    layout_line, (layout, *_) = lines.take(1, "the layout code: 1, 2, 3 or 5")
    if layout not in LAYOUTS:
        raise XlfishError(f"Expected the layout code 1, 2, 3 or 5, but found {layout:g}.", lines.place(layout_line))
    width = len(ages) if layout in (1, 2) else 1
    if layout == 5 and len(lines.lines) - lines.at < len(years):  # all the years may stand on a few lines
        words = [
            (lines.lines[lines.at + at][0], word)
            for at in range(len(lines.lines) - lines.at)
            for word in lines.words(at, 2)
        ]
        lines.lines[lines.at :] = words if len(words) == len(years) else lines.lines[lines.at :]
    lines.unwrap(len(years) if layout == 1 else 1, width)
    what = f"{width} values (ages {ages[0]} to {ages[-1]})" if width > 1 else "a value"
    numbers, values = lines.rows(years if layout in (1, 5) else ["all years"], width, what)
    rest = len(lines.lines) - lines.at
    if layout != 2 or any(lines.numbers(offset, width)[:width] != values[0].tolist() for offset in range(rest)):
        lines.skip_extra_rows(f"layout code {layout:g}" if layout in (2, 3) else f"line {years_line}", rest)
    lines.finish([values])
    values = np.broadcast_to(np.where(values < 0, np.nan, values), (len(years), 1 if layout == 5 else len(ages)))
    type_code = int(codes[1]) if len(codes) > 1 and codes[1].is_integer() else 0
    return Table(
        label,
        lines.title,
        type_code,
        years,
        ages,
        int(layout),
        values.copy(),
        [years_line, ages_line, *numbers * (len(years) // len(numbers))],
    )


def read_head(text: str) -> tuple[str, int]:
    """The title and the type code, even of a table that cannot be read."""
    title, _, rest = text[:20_000].partition("\n")
    codes = re.match(r'[\s"]*\d+[ \t,;"]+(\d{1,3})\b', re.sub("#.*", "", rest))
    return " ".join(title.split()).strip(',;"'), int(codes[1]) if codes else 0


def _starts_fleet(lines: _Lines, offset: int) -> bool:
    years, season, ages = (lines.numbers(offset + below, wanted) for below, wanted in ((1, 2), (2, 4), (3, 2)))
    return len(years) == 2 and all(1800 <= year <= 2200 for year in years) and len(season) == 4 and len(ages) in (1, 2)


def read_fleets(text: str, label: str, report: Report) -> list[Fleet]:
    lines, raw = _Lines(text, label, report), []
    fleets: list[Fleet] = []
    count_line, (declared, *_) = lines.take(1, "100 plus the number of fleets")
    while lines.at < len(lines.lines):
        if len(fleets) == MOST_FLEETS:
            raise XlfishError(f"There are over {MOST_FLEETS} fleets, which is the limit.", lines.place())
        name = lines.name()
        _, years = lines.span("year", 1, MOST_YEARS)
        season_line, (_, _, start, end, *_) = lines.take(4, "sex, effort code, and the start and end of the season")
        if not 0 <= start <= end <= 1:
            raise XlfishError(
                f"Expected a season within 0 to 1, but found {start:g} to {end:g}.", lines.place(season_line)
            )
        is_biomass = lines.numbers()[:1] == [-1]
        ages = None if is_biomass else lines.span("age", 0, MOST_AGES)[1]
        lines.at += 1 if is_biomass else 0
        what = (
            f"the effort and {count(len(ages), 'value')} (ages {ages[0]} to {ages[-1]})"
            if ages
            else "the effort and the index"
        )
        numbers, rows = lines.rows(years, 1 + (len(ages) if ages else 1), f"{what} of {name}")
        effort, catch = rows[:, :1], rows[:, 1:]
        if (idle := ~(effort[:, 0] > 0) & (catch > 0).any(axis=1)).any():
            report.warn(
                f"{name} has no effort in {count(int(idle.sum()), 'year')} with a catch: left out.",
                lines.place(numbers[np.argmax(idle)]),
            )
        with np.errstate(all="ignore"):
            fleets.append(
                Fleet(
                    name,
                    years,
                    ages,
                    (start, end),
                    np.where((effort > 0) & (catch >= 0), catch / effort, np.nan),
                    numbers,
                )
            )
        raw.append(catch)
        rest = len(lines.lines) - lines.at
        following = next(
            (
                offset
                for offset in range(rest)
                if _starts_fleet(lines, offset) or (not lines.numbers(offset, 1) and lines.numbers(offset + 1, 1))
            ),
            rest,
        )
        lines.skip_extra_rows(name, following)
    if not fleets:
        raise XlfishError("Expected a fleet's name, but the file ends here. Is it cut short?", lines.place())
    if 100 < declared < 200 and declared - 100 != len(fleets):  # SAM ignores the count, so it is often wrong
        report.warn(
            f"This declares {count(int(declared) - 100, 'fleet')}, but the file has {len(fleets)}. Is it whole?",
            lines.place(count_line),
        )
    lines.finish(raw)
    return fleets


def read_index(text: str) -> list[tuple[int, str]]:
    """The line and name of each file that an index file lists. A name of stars stands for an absent file."""
    lines = [(number, line.strip().strip('"')) for number, line in enumerate(text.split("\n")[1:], 2) if line.strip()]
    return [
        (number, re.split(r"[\\/]", line)[-1]) for number, line in lines[1:] if not re.fullmatch(r"[\d\s.,-]+", line)
    ]


def recognise(text: str) -> str:
    """`table`, `fleets`, `index`, or nothing, from the first lines alone: a file cut short is still known."""
    try:
        lines = _Lines("\n".join(text[:20_000].split("\n")[:40]), "", Report())
        first, second, third = (lines.numbers(offset) for offset in range(3))
        is_years = [len(pair) == 2 and 1800 <= pair[0] <= pair[1] <= 2200 for pair in (second, third)]
        if len(first) in (1, 2) and first[0] < 100 and is_years[0] and len(third) <= 2 and not is_years[1]:
            return "table"
        if len(first) == 1 and is_years[1] and len(lines.numbers(3, 4)) in (0, 4):
            return "fleets"
        names = [line for _, line in lines.lines[1:4]]
        is_list = len(names) == 3 and all(
            re.fullmatch(r"\*+|[^,;\t]*[^\W\d][^,;\t]*\.[A-Za-z]\w{1,3}", name) for name in names
        )
        return "index" if len(first) == 1 and is_list else ""
    except XlfishError:
        return ""


def _spelt(values: Sequence[float], missing: str) -> str:
    return " ".join(missing if np.isnan(value) else as_text(float(value)) for value in values)


def table_text(title: str, type_code: int, years: range, ages: range, values: Values) -> str:
    layout = 1 if values.shape[1] == len(ages) else 5
    head = [" ".join(title.split()), f"1 {type_code}", f"{years[0]} {years[-1]}", f"{ages[0]} {ages[-1]}", str(layout)]
    return "\n".join([*head, *(_spelt(row, "NA") for row in values.tolist()), ""])


def fleets_text(title: str, fleets: Sequence[Fleet]) -> str:
    lines = [" ".join(title.split()), str(100 + len(fleets))]
    for fleet in fleets:
        ages = f"{fleet.ages[0]} {fleet.ages[-1]}" if fleet.ages else "-1 -1"
        lines += [_as_name(fleet.name), f"{fleet.years[0]} {fleet.years[-1]}", f"1 1 {_spelt(fleet.season, '')}", ages]
        lines += [f"1 {_spelt(row, '-1')}" for row in fleet.values.tolist()]
    return "\n".join([*lines, ""])
