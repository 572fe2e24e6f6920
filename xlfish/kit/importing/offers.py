"""A table as it is offered to a method, with the user's choices applied; and what was made of it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from xlfish.cells import Cell, Grid, as_text, column_letters
from xlfish.formats.finding import FoundTable, tidied
from xlfish.formats.finding.tidying import only_rows
from xlfish.formats.units import KNOWN, Measure, Unit, units_in
from xlfish.kit.importing.choices import ALL, NOTHING, Choice, Reading, pairs, plain
from xlfish.report import Report, XlfishError, listing, suggestion

CHOSEN = "You chose this."
_GIVES_UNIT = re.compile(  # a footnote that is about the unit, and does not merely mention one
    r"^\W*(?:notes?\W+)?(?:all )?(?:\w+ ){0,3}?"
    r"(?:units?\b|(?:are|is|in)\b(?: \w+){0,2} \S+(?: of \w+| fish| tonnes)?\W*(?:$|[;,.]))|^\W*\S+\W*$",
    re.I,
)


class Offer:
    def __init__(self, table: FoundTable, choice: Choice | None, report: Report) -> None:
        self.table, self.choice, self._report = table, choice, report
        self._remarks = Report()  # of tidying, which are told only if the table is taken
        self.keeps_missing = False  # for a method that reads -999 and ND itself; set before `grid` is used
        self.categories: Sequence[int] = ()  # columns in which a word such as Average marks no summary; likewise
        self.place = str(table.place)
        self.title = choice.title if choice and choice.title and choice.place.area else table.title
        self.title = choice.title if choice and choice.title and table.is_alone else self.title
        self.reading = Reading(self.place, self.title)

    def take(
        self,
        taken_for: Sequence[str],
        why: str,
        units: Mapping[str, str] = {},
        columns: Mapping[str, str] = {},
        rows: Mapping[str, str] = {},
    ) -> None:
        """Record what it was read as. `units` go by our headings, and `columns` and `rows` by the user's."""
        self._report.extend(self._remarks)
        unit = next(iter(units.values())) if len(units) == 1 and len(taken_for) == 1 else pairs(units)
        columns = {**columns, **{self.own_heading(at): ours for at, ours in self.renamed.items()}}
        rows = {**rows, **{self.own_heading(at): values[0] for at, values in self.picked.items()}}
        why = f"{CHOSEN} {why}".strip() if self.choice else why
        self.reading = Reading(self.place, self.title, "; ".join(taken_for), unit, why, pairs(columns), pairs(rows))

    def pass_over(self, why: str) -> None:
        self.reading = Reading(self.place, self.title, why=why)

    def own_heading(self, at: int) -> str:
        """By which the user can name a column."""
        return self.table.headings[at] or column_letters(self.table.columns[at] + 1)

    def _position(self, heading: str) -> int:
        assert self.choice
        table = self.table
        letters = [column_letters(column + 1) for column in table.columns]
        for names in (table.headings, [*map(as_text, table.short_headings)], letters):
            if heading in (plain_names := [*map(plain, names)]):
                return plain_names.index(heading)
        hint = suggestion(heading, [*map(plain, table.headings)]) or f" It has {listing(table.headings, 12)}."
        raise XlfishError(f"{self.place} has no column headed {heading}.{hint}", self.choice.origin)

    @cached_property
    def renamed(self) -> dict[int, str]:
        """Our headings, or `nothing`, for the columns that the user has named."""
        return {self._position(own): ours for own, ours in self.choice.columns.items()} if self.choice else {}

    @cached_property
    def picked(self) -> dict[int, Sequence[str]]:
        """The values that the user wants in these columns: first as typed, then one by one."""
        ours = {plain(heading): at for at, heading in self.renamed.items()}
        rows = self.choice.rows if self.choice else {}
        return {ours[own] if own in ours else self._position(own): values for own, values in rows.items()}

    @cached_property
    def headings(self) -> list[Cell]:
        """The short ones, as the user has renamed them. A column to be passed over has none."""
        short = [*self.table.short_headings, *[None] * len(self.table.headings)]
        named = [self.renamed.get(at, cell) for at, cell in enumerate(short[: len(self.table.headings)])]
        return [None if self.renamed.get(at) == NOTHING else cell for at, cell in enumerate(named)]

    @cached_property
    def grid(self) -> Grid:
        """Those headings, and then the chosen rows, tidied."""
        keep = [*self.categories, *(at for at, values in self.picked.items() if values[0] != ALL)]
        grid = tidied(self.table, self._remarks, keep, keeps_missing=self.keeps_missing)
        for at, values in self.picked.items():
            if plain(values[0]) != ALL or ALL in values_in(grid, at):
                grid = rows_with(grid, at, values, self.choice.origin if self.choice else "")
        if self.reading.taken_for:
            self._report.extend(self._remarks)
        width = max([len(self.table.short_headings), *(at + 1 for at in self.renamed)])  # a longer line is a fault
        return replace(grid, rows=[self.headings[:width], *grid.rows[1:]])

    def unit(self, heading: str, measure: Measure, at: int | None = None, is_main: bool = True) -> Unit | None:
        """Of the values that we call `heading`, in column `at`: as chosen, or as named by the nearest text.

        A caption, and a unit chosen with no heading, speak only of the table's main values of this measure.
        """
        if chosen := self.chosen_unit(heading, measure, is_main):
            return chosen
        table = self.table
        texts = [] if at is None else [table.headings[at]]
        texts += [*reversed(table.lines), *filter(_GIVES_UNIT.search, table.footnotes), table.name] if is_main else []
        for text in texts:
            if len(found := units_in(text, measure)) > 1:
                raise XlfishError(
                    f'"{text[:80]}" names two units, {found[0].name} and {found[1].name}. Say which is that of '
                    f"{heading}, under unit. {HOW}",
                    self.place,
                )
            if found:
                return found[0]
        return None

    def chosen_unit(self, heading: str, measure: Measure, is_main: bool = True) -> Unit | None:
        units = self.choice.units if self.choice else {}
        text = units.get(plain(heading)) or (units.get("") if is_main else None)
        if not (text and self.choice):
            return None
        if len(found := units_in(text, measure)) == 1:
            return found[0]
        if plain(heading) not in units and units_in(text) and len(self.choice.taken_for) != 1:
            return None
        known = listing([unit.name for unit in KNOWN if unit.measure == measure], 9)
        raise XlfishError(f'"{text}" is no unit of {heading}. Write one such as {known}.', self.choice.origin)


HOW = "That is done on the Import sheet, or in the table that `xlfish look` prints, saved and added to --from."


def _plain_value(cell: Cell) -> str:
    return plain(as_text(cell)).removesuffix("_0")


def values_in(grid: Grid, at: int) -> dict[str, str]:
    """The different values of a column, as they are first written, by their plain form."""
    cells = dict.fromkeys(row[at] for row in grid.rows[1:] if at < len(row))
    return {key: as_text(cell).strip() for cell in reversed(cells) if (key := _plain_value(cell))}


def rows_with(grid: Grid, at: int, values: Sequence[str], origin: str) -> Grid:
    """The headings, and the rows that have one of these values. The first value may be the others in a list."""
    present = values_in(grid, at)
    wanted = [*map(_plain_value, values[:1] if _plain_value(values[0]) in present else values[1:] or values)]
    if absent := [value for value in wanted if value not in present]:
        raise XlfishError(
            f"No row of {grid.source} has {absent[0]} under {as_text(grid.rows[0][at])}. It has "
            f"{listing(sorted(present.values()), 12)}.",
            origin,
        )
    cells = {row[at] for row in grid.rows[1:] if at < len(row)}
    kept = {cell for cell in cells if _plain_value(cell) in wanted}
    return only_rows(
        grid, [number for number, row in enumerate(grid.rows) if number and at < len(row) and row[at] in kept]
    )
