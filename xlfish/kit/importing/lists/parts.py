"""One of the user's tables, taken for one of our lists or for a part of it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlfish.cells import Cell, Grid, as_text, column_of
from xlfish.formats.columns import Arrays, Columns, Mend, read_columns
from xlfish.formats.finding import tidied
from xlfish.formats.finding.tidying import only_rows
from xlfish.formats.units import Unit
from xlfish.formats.values import clean, is_missing
from xlfish.kinds import Number
from xlfish.kit.importing.lists.headings import rank
from xlfish.kit.importing.lists.kinds import ListKind
from xlfish.kit.importing.offers import Offer
from xlfish.methods import Flags, Integers
from xlfish.methods.codes import TOTAL
from xlfish.report import Report, count, listing

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


def code_of(cell: Cell) -> str:
    return "" if is_missing(cell) else " ".join(clean(as_text(cell)).split())


def _without_totals(grid: Grid, at: int, report: Report) -> Grid:
    cells = column_of(grid.rows[1:], at)
    codes = set(cells) - {None}
    totals = {cell for cell in codes if isinstance(cell, str) and TOTAL.fullmatch(cell.strip())}
    if not totals or totals == codes:
        return grid
    rows = [row for row, cell in enumerate(cells, 1) if cell in totals]
    text = f"Passed over, as totals of other rows: {count(len(rows), 'row')} of {listing(sorted(totals))}."
    report.note(text, grid.place(rows[0], at))
    return only_rows(grid, [row for row, cell in enumerate(cells, 1) if cell not in totals])


@dataclass(eq=False)
class Part:
    offer: Offer
    kind: ListKind
    report: Report
    candidates: dict[str, dict[int, int]]  # by our heading: the rank of each column that could be it
    positions: dict[str, int]  # by our heading
    splits: dict[str, list[int]]  # the columns of each split
    units: dict[str, Unit] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)  # for the reading's `why`
    left_out: Flags | None = None  # by the picks, of the rows under the headings
    picked_by: set[int] = field(default_factory=set)  # the columns by which rows were picked
    pooled: list[int] = field(default_factory=list)  # the columns of splits of which several values are wanted
    spread: dict[int, str] = field(default_factory=dict)  # the columns over which its amounts lie, and what each is of
    excused: set[str] = field(default_factory=set)  # required headings that it may lack, given its others
    columns: Columns = field(init=False)  # once it is read

    @property
    def place(self) -> str:
        return self.offer.place

    @property
    def titles(self) -> list[str]:
        """The nearest first, and the file's name last."""
        table = self.offer.table
        file = table.file.rpartition("/")[2].rpartition(".")[0]
        return [*self.given_title, *reversed(table.lines), table.name, file]

    @property
    def texts(self) -> list[str]:
        """All that is said of it, unless the user has given a title instead."""
        return self.given_title or [*self.titles, *self.offer.table.footnotes]

    @property
    def given_title(self) -> list[str]:
        """The one that the user has written in place of the table's own, if any."""
        return [self.offer.title] if self.offer.title != self.offer.table.title else []

    @cached_property
    def title_year(self) -> str:
        years = next(filter(None, (set(_YEAR.findall(text)) for text in self.titles)), set())
        return years.pop() if len(years) == 1 else ""

    @property
    def lacks(self) -> list[str]:
        is_dated = bool(self.positions.keys() & self.kind.implied) and ("date" in self.positions or self.title_year)
        given = {*self.positions, *self.excused, *(["year"] if is_dated else [])}
        return [one for one in self.kind.required if one not in given]

    @property
    def unknown(self) -> list[int]:
        """The columns that are none of ours."""
        known = {*self.positions.values(), *(at for some in self.splits.values() for at in some), *self.offer.renamed}
        known |= self.spread.keys()
        return [at for at, heading in enumerate(self.offer.table.headings) if heading and at not in known]

    def unknown_like(self, spellings: str) -> list[int]:
        return [at for at in self.unknown if rank(self.offer.own_heading(at), spellings) is not None]

    def own(self, heading: str) -> str:
        return self.offer.own_heading(self.positions[heading])

    @cached_property
    def grid(self) -> Grid:
        numbers = (one.heading for one in self.kind.fields if isinstance(one.kind, Number))
        grid = tidied(self.offer.table, self.report, only={self.positions.get(heading, -1) for heading in numbers})
        for at in (self.positions[heading] for heading in self.kind.totalled if heading in self.positions):
            grid = _without_totals(grid, at, self.report)
        return grid

    def cells(self, at: int) -> list[Cell]:
        """Of all the rows under the headings."""
        return column_of(self.grid.rows[1:], at)

    def leave_out(self, rows: Flags) -> None:
        self.left_out = rows if self.left_out is None else self.left_out | rows

    def read(self, mends: Mapping[str, Mend] = {}) -> None:
        """Make arrays of the rows that are not left out."""
        fields = [one for one in self.kind.fields if one.heading in self.positions]
        ours = {self.positions[one.heading]: one.heading for one in fields}
        header = [ours.get(at, "-") for at in range(max(len(self.grid.rows[0]), max(ours) + 1))]
        grid = replace(self.grid, rows=[header, *self.grid.rows[1:]])
        if self.left_out is None:
            self.columns = read_columns(grid, fields, self.report, mends=mends)
        else:
            wanted = np.flatnonzero(~self.left_out) + 1
            self.columns = read_columns(only_rows(grid, wanted.tolist()), fields, self.report, mends=mends)
            self.columns.rows = wanted[np.array(self.columns.rows, dtype=int) - 1].tolist()
        self.columns.grid = replace(grid, rows=[])
        if "year" in self.kind.required and "year" not in {*self.positions, *self.excused}:
            self._imply_year()

    def _imply_year(self) -> None:
        self.values["year"] = np.array([float(year or "nan") for year in self.years().tolist()])
        origin = self.own("date") if "date" in self.positions else f"its title or name: {self.title_year}"
        is_sure = "date" in self.positions or self.title_year in self.titles
        self.tell(f"It has no column for the year, which was taken from {origin}.", "year", is_warning=not is_sure)

    @property
    def values(self) -> Arrays:
        return self.columns.values

    def __len__(self) -> int:
        return len(self.columns)

    def codes(self, at: int, reading: Callable[[Cell], str] = code_of) -> NDArray[np.str_]:
        """Any column as text, in the rows that were read."""
        cells = column_of([self.grid.rows[row] for row in self.columns.rows], at)
        texts = {cell: reading(cell) for cell in set(cells)}
        return np.array(list(map(texts.__getitem__, cells)), dtype=str)

    def years(self) -> NDArray[np.str_]:
        """From a column of years or of dates, or else the title. Blank if there is none."""
        if (at := self.positions.get("year", self.positions.get("date"))) is not None:
            return self.codes(at, lambda cell: next(iter(_YEAR.findall(as_text(cell))), ""))
        return np.full(len(self), self.title_year)

    def keep(self, rows: Flags | Integers) -> None:
        if rows.dtype == bool and rows.all():
            return
        self.columns.rows = np.array(self.columns.rows, dtype=int)[rows].tolist()
        self.columns.values = {heading: values[rows] for heading, values in self.values.items()}

    def tell(self, text: str, heading: str, rows: Flags | None = None, is_warning: bool = False) -> None:
        """About the first of these rows, if there is one, with their count for `{}`; or else about the column."""
        say = self.report.warn if is_warning else self.report.note
        if rows is None:
            say(text, self.grid.place(0, self.positions.get(heading, 0)))
            self.remarks.append(text)
        elif rows.any():
            say(text.replace("{}", count(int(rows.sum()), "row")), self.columns.place(int(rows.argmax()), heading))

    @property
    def renamed(self) -> dict[str, str]:
        """Our headings by the user's, where they differ."""
        found = {self.own(ours): ours for ours in self.positions if self.candidates[ours].get(self.positions[ours])}
        return {own: ours for own, ours in found.items() if ours in (one.heading for one in self.kind.fields)}


def record(parts: Sequence[Part]) -> None:
    """Tell each offer what has been made of it so far."""
    for offer in dict.fromkeys(part.offer for part in parts):
        own = [part for part in parts if part.offer is offer]
        renamed = {heading: ours for part in own for heading, ours in part.renamed.items()}
        why = [
            f"It lacks {listing(part.lacks)}." if part.lacks else f"It has the headings of {part.kind.what}."
            for part in own
        ]
        units = {heading: unit.name for part in own for heading, unit in part.units.items()}
        remarks = dict.fromkeys(remark for part in own for remark in part.remarks)
        offer.take([part.kind.table.name for part in own], " ".join([*why, *remarks]), units, renamed)


def tell_read(parts: Sequence[Part]) -> None:
    for part in parts:
        offer, used = part.offer, {part.positions.get(one.heading) for one in part.kind.fields}
        renamed = [f"{own} as {ours}" for own, ours in part.renamed.items()]
        used |= part.picked_by
        unused = [heading for at, heading in enumerate(offer.table.headings) if heading and at not in used]
        text = f"Read {count(len(part), 'row')} of {part.kind.table.name}"
        text += f", with {listing(renamed, 12)}." if renamed else "."
        part.report.note(text + (f" Not used: {listing(unused, 12)}." if unused else ""), part.place)
    record(parts)
