"""What each column of a found table is to be called, and which of them holds the years."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from xlfish.cells import Grid, as_text, column_letters
from xlfish.formats.finding import FoundTable
from xlfish.formats.finding.labels import age_in, is_salmon_age, year_in
from xlfish.formats.finding.signs import Box
from xlfish.formats.records import heading_of, normal_heading
from xlfish.formats.salmon_ages import BROOD
from xlfish.formats.spreading import label_at
from xlfish.formats.values import clean, is_missing
from xlfish.formats.year_tables import is_meant_as_numbers
from xlfish.kit.importing.choices import NOTHING
from xlfish.kit.importing.offers import Offer
from xlfish.report import XlfishError
from xlfish.sheets.forecast.inputs.years import year_of

YEAR, RESPONSE = "year", "response"  # what a column can be said to be, in place of a new name
LONGEST_NAME = 40  # letters; what is longer has a caption in it
SAMPLE = 2000  # rows, by which a column is judged
_AGE_WORDS = re.compile(r"(?:(?:european|total|returns?|by|at) )*ages?(?: (?:class(?:es)?|groups?|composition))?", re.I)
_YEAR_WORD = re.compile(r"year|yr|brood|season|^[brjc]y$", re.I)


class Heading(NamedTuple):
    name: str  # empty for a column that is not to be used
    aliases: tuple[str, ...] = ()  # what each row of the headings says of it alone

    def fitted_to(self, mentioned: Collection[str]) -> str:
        return next((one for one in (self.name, *self.aliases) if normal_heading(one) in mentioned), self.name)


def role_of(offer: Offer, role: str) -> int | None:
    found = [at for at, ours in offer.renamed.items() if ours.lower() == role]
    if offer.choice and len(found) > 1:
        names = " and ".join(map(offer.own_heading, found))
        raise XlfishError(f"Only one column can be the {role}, but {names} are. Keep one.", offer.choice.origin)
    return found[0] if found else None


def headings_of(offer: Offer) -> list[Heading]:
    """All that stands over each column, unless the user has named it."""
    table, found = offer.table, []
    short = [" ".join(clean(as_text(cell)).split()) for cell in table.short_headings]
    short += [""] * (len(table.headings) - len(short))
    is_of_ages = any(re.search(r"\bages?\b|brood", one, re.I) for one in table.headings) or any(
        not one.isdigit() and is_salmon_age(one) for one in short
    )
    caption = _caption(table.headings[1:])
    for at, column in enumerate(table.columns):
        letter, ours = column_letters(column + 1), offer.renamed.get(at, "")
        if ours == NOTHING:
            found.append(Heading(""))
        elif ours and ours.lower() not in (YEAR, RESPONSE):
            found.append(Heading(ours))
        elif not table.has_headings:
            found.append(Heading(f"Column {letter}", (letter,)))
        else:
            written = [label_at(table.sheet, row, column) for row in range(table.box.rows.start, table.header + 1)]
            others = [*table.headings[:at], *table.headings[at + 1 :]]
            own = [one for one in written[:-1] if not any(other.startswith(one) for other in others)]
            name = _name(clean(table.headings[at]).removeprefix(caption).strip(), short[at], is_of_ages)
            found.append(Heading(name, tuple(dict.fromkeys(filter(None, (short[at], *written[-1:], *own))))))
    return _told_apart(found, table)


def _caption(headings: Sequence[str]) -> str:
    """A phrase over all the columns tells none of them apart."""
    shared = [
        *takewhile(lambda words: len(set(words)) == 1, zip(*(one.split()[:-1] for one in headings), strict=False))
    ]
    return " ".join(words[0] for words in shared) if len(shared) > 2 and len(headings) > 1 else ""


def _name(full: str, short: str, is_of_ages: bool) -> str:
    upper = full.removesuffix(short).strip()
    if short and (
        not upper
        or (upper.isdigit() and is_salmon_age(short))
        or _AGE_WORDS.fullmatch(upper)
        or len(full) > LONGEST_NAME
    ):
        is_age = short.replace(",", "").replace(".", "").isdigit() and (age_in(short) or is_salmon_age(short))
        return f"Age {short.replace(',', '.')}" if is_age and is_of_ages else short
    return full


def _told_apart(headings: Sequence[Heading], table: FoundTable) -> list[Heading]:
    names = Counter(normal_heading(one.name) for one in headings)
    headings = [
        one._replace(name=table.headings[at]) if one.name and names[normal_heading(one.name)] > 1 else one
        for at, one in enumerate(headings)
    ]
    names = Counter(normal_heading(one.name) for one in headings)
    every = Counter(word for one in headings for word in {*map(normal_heading, (one.name, *one.aliases))})
    return [
        Heading(
            f"{name} ({column_letters(column + 1)})" if name and names[normal_heading(name)] > 1 else name,
            tuple(alias for alias in aliases if every[normal_heading(alias)] == 1),
        )
        for (name, aliases), column in zip(headings, table.columns, strict=True)
    ]


def year_columns(table: FoundTable, headings: Sequence[Heading]) -> list[int]:
    """The likeliest first: one headed Year, then those that are so called, then those with the most years."""
    rows, ranks = table.first_rows(SAMPLE), {}
    for at, (name, _) in enumerate(headings):
        read = year_of if at == 0 or _YEAR_WORD.search(name) else year_in
        if not (_YEAR_WORD.search(name) or any(read(row[at]) for row in rows[:20] if at < len(row))):
            continue
        cells = [row[at] for row in rows if at < len(row) and not is_missing(row[at])]
        years = [year for cell in cells if (year := read(cell))]
        is_year, is_called_so = normal_heading(name) == YEAR, bool(_YEAR_WORD.search(name))
        if len(years) > len(cells) / 2 and len(different := set(years)) > 1:
            if is_called_so or max(years) - min(years) < 3 * len(different):
                ranks[at] = (not is_year, not name, not is_called_so, len(years) < len(rows) / 2, at)
        elif is_year and len(cells) > 1 and is_meant_as_numbers(cells[:50]):
            ranks[at] = (bool(ranks), False, False, False, at)
    return sorted(ranks, key=ranks.__getitem__)


def turned(table: FoundTable) -> FoundTable | None:
    """A table that has its years across, with them down. The labels of its rows become headings."""
    years = [at for at, cell in enumerate(table.short_headings) if year_in(cell)]
    if len(years) < max(3, len(table.short_headings) / 2):
        return None
    grid = table.grid
    rows = [
        row for row in range(1, len(grid.rows)) if any(label_at(grid, row, at) for at in range(years[0], years[-1] + 1))
    ]
    corner = " ".join(table.headings[: years[0]])
    names = [" ".join(filter(None, (label_at(grid, row, at) for at in range(years[0])))) for row in rows]
    names = [f"Age {name}" if "age" in heading_of(corner) and name[:1].isdigit() else name for name in names]
    names = [
        "Brood year" if BROOD.search(corner) else "Year",
        *(name or f"Row {table.rows[row - 1] + 1}" for name, row in zip(names, rows, strict=True)),
    ]
    down, across = [0, *rows], range(years[0] - 1, len(table.short_headings))
    cells = [[grid.rows[row][at] if at < len(grid.rows[row]) else None for row in down] for at in across[1:]]
    sheet = Grid(
        [names, *cells],
        table.sheet.source,
        lambda row, column: grid.place(down[column], max(0, across[row])),
        table.sheet.delimiter,
        table.sheet.sheet,
    )
    box = Box(range(len(across)), range(len(down)))
    return replace(
        table, sheet=sheet, box=box, header=0, rows=box.rows[1:], columns=box.columns, short_headings=names,
        headings=names, is_alone=True,
    )  # fmt: skip
