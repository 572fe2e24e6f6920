"""What is said of a stock outside its tables: units on a sheet of notes, and one value of M for all."""

import re
from collections.abc import Iterator, Sequence

from xlfish.cells import Grid, as_text
from xlfish.formats.units import units_in
from xlfish.kit.building.draft import Data
from xlfish.kit.importing.by_year.senses import Sense, sense_of
from xlfish.kit.importing.finding import Finder
from xlfish.report import Report
from xlfish.sheets.stock.importing.evidence import convert
from xlfish.sheets.stock.layout import StockNames

ROWS_READ = 100
_OF_THE_PAST = re.compile(r"\b(?:w(?:as|ere)|had|used to|not|report|old|previous|before|until)\b", re.I)
_ONE_M = re.compile(
    r"(?:assumed |constant )?(?:natural mortality|M)(?: \(M\)|, M| rate)?(?: is|:| ?=)? ?"
    r"(0[.,]\d+)(?: (?:at|for) all .*| per year)?\.?",
    re.I,
)


def _remarks(grid: Grid) -> Iterator[tuple[str, str]]:
    """Each clause of the rows that have a few cells and start with text, and its place."""
    for number, row in enumerate(grid.rows[:ROWS_READ]):
        cells = [cell for cell in row if cell is not None]
        if cells and isinstance(cells[0], str) and (len(cells) < 4 or grid.delimiter == " "):
            for clause in re.split(r"[;,.] ", " ".join(map(as_text, cells))):
                yield clause.strip(), grid.place(number, row.index(cells[0]))


def take_stated_units(notes: Sequence[Grid], finder: Finder, names: StockNames, report: Report) -> None:
    """`notes` are the sheets that have no table of numbers."""
    meant = {
        names.catch: (Sense("numbers", "catch"), Sense("numbers"), Sense("", "catch")),
        names.catch_weight: (Sense("weight", "catch"), Sense("weight")),
        names.stock_weight: (Sense("weight", "stock"), Sense("weight")),
        names.landings: (Sense("", "landed"), Sense("biomass", "catch")),
    }
    for clause, place in (remark for grid in notes for remark in _remarks(grid) if not _OF_THE_PAST.search(remark[0])):
        for table, senses in meant.items():
            ours = finder.wanted[table].unit
            found = units_in(clause, ours.measure) if ours and sense_of(clause) in senses else []
            is_a_total = table in (names.catch_weight, names.stock_weight) and any(unit.size > 1 for unit in found)
            if len(found) == 1 and not is_a_total:
                convert(finder, table, found[0], f'{place} says "{clause[:60]}"', report)


def take_one_m(grids: Sequence[Grid], data: Data, names: StockNames, report: Report) -> None:
    found = {
        float(match[1].replace(",", ".")): place
        for grid in grids
        for clause, place in _remarks(grid)
        if (match := _ONE_M.fullmatch(clause))
    }
    if len(found) == 1 and not data[names.m] and data[names.catch]:
        ((m, place),) = found.items()
        ages = {age for table in (names.catch, names.survey) for row in data[table].values() for age in row}
        years = {key[-1:] for table in (names.catch, names.survey) for key in data[table]}
        data[names.m] = {year: dict.fromkeys(ages, m) for year in years}
        report.warn(
            f"No table of natural mortality was found, so {names.m.name} is {m:g} throughout, as it says here.", place
        )
