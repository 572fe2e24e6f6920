"""A table in a standard file as a row of `xlfish look`: the user's choice about it, its unit, and what became of it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import isnan
from typing import NamedTuple, TypeVar

from xlfish.book.layout import Table, Value
from xlfish.cells import Cell
from xlfish.formats.records import Heading, Key
from xlfish.formats.units import KNOWN, Unit, units_in
from xlfish.kinds import Number
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.importing.by_year.series import Source, rounded
from xlfish.kit.importing.choices import Choice, Reading
from xlfish.kit.importing.finding import Finder
from xlfish.kit.importing.offers import CHOSEN, HOW
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.workspace import Contents
from xlfish.report import XlfishError, listing
from xlfish.sheets.stock.importing.sizing import squeezed
from xlfish.sheets.stock.layout import StockNames

Item = TypeVar("Item")
NO_AGE = -1
Cells = dict[tuple[int, int], tuple[float, str]]
"""By year and age, each with its place. NaN is missing. A total has `NO_AGE`."""


class Declared(NamedTuple):
    """The years and ages of the catch or a survey as its file states them, with or without values."""

    years: range
    ages: range | None


@dataclass(eq=False)
class FileSource(Source):
    choices: Sequence[Choice] = ()
    settings: Mapping[Value, Sequence[Cell]] = field(default_factory=dict)  # that go with it, if it is used
    notes: Sequence[str] = ()  # on those settings
    survey: tuple[str, Mapping[Heading, Cell]] | None = None  # its name, and its row in the list of surveys
    is_one_year: bool = False  # an export, to be joined to earlier years
    is_landed: bool = False  # a catch that is said to leave out discards
    declared: Declared | None = None

    @property
    def is_chosen(self) -> bool:
        return bool(self.choices)


@dataclass(eq=False)
class Piece:
    place: str
    title: str
    choice: Choice | None
    why: str = ""
    expected: Table | None = None  # shown if a refusal comes before it is taken or passed over
    unit: Unit | None = None
    taken: dict[Table, FileSource] = field(default_factory=dict)

    @property
    def is_chosen(self) -> bool:
        return bool(self.choice and self.choice.taken_for)

    @property
    def is_declined(self) -> bool:
        return bool(self.choice and not self.choice.taken_for)

    @property
    def reading(self) -> Reading:
        if self.expected and not (self.taken or self.is_declined):
            return Reading(self.place, self.title, self.expected.name, why=self.why)
        if not (used := {table: source for table, source in self.taken.items() if source.is_used}):
            why = next((source.why for source in self.taken.values()), self.why)
            return Reading(self.place, self.title, why="You chose to pass it over." if self.is_declined else why)
        source = next(iter(used.values()))
        unit = self.unit or (source.unit if source.lacks_unit else None)
        why = f"{CHOSEN if self.choice else self.why} {source.why.strip()}".strip()
        return Reading(self.place, self.title, "; ".join(table.name for table in used), unit.name if unit else "", why)


class Pieces:
    def __init__(self, sources: Sources, names: StockNames, finder: Finder, keeps_younger: bool) -> None:
        self.sources, self.names, self.finder, self.report = sources, names, finder, sources.report
        self._keeps_younger = keeps_younger
        self._all: list[Piece] = []

    def new(self, place: str, title: str, why: str = "") -> Piece:
        choice = self.sources.choice_at(place)
        title = choice.title if choice and choice.title and str(choice.place) == place else title
        self._all.append(piece := Piece(place, title, choice, why))
        return piece

    @contextmanager
    def going_on(self) -> Iterator[None]:
        """A refusal is kept for later, so that the other tables still get their rows."""
        try:
            yield
        except XlfishError as error:
            self.report.problem(error.text, error.place)

    def chosen_table(self, piece: Piece, guessed: Table | None, allowed: Sequence[Table]) -> Table | None:
        """A choice for a whole file of several tables says only whether the file is wanted."""
        if not piece.choice:
            return guessed
        if guessed and guessed.name in piece.choice.taken_for:
            return guessed
        if piece.is_chosen and str(piece.choice.place).casefold() != piece.place.casefold():
            piece.choice = None
            return guessed
        if not (found := [table for table in allowed if table.name in piece.choice.taken_for]) and piece.is_chosen:
            piece.why = f"It can be taken for {listing([table.name for table in allowed], 9)}."
        return found[0] if found else None

    def pass_over(self, piece: Piece, why: str, is_odd: bool = False) -> None:
        piece.why, piece.expected = why, None
        if not piece.choice:
            (self.report.warn if is_odd else self.report.note)(f"Passed over. {why}", piece.place)

    def converted(self, piece: Piece, table: Table, cells: Cells, said: Unit | None = None) -> Cells:
        """From the unit that the user chose, or else from the one that the file names."""
        ours = self.finder.wanted[table].unit
        typed = next(iter(piece.choice.units.values()), "") if piece.choice else ""
        if ours and typed and piece.choice:
            if len(found := units_in(typed, ours.measure)) != 1:
                known = listing([unit.name for unit in KNOWN if unit.measure == ours.measure], 9)
                raise XlfishError(
                    f'"{typed}" is no unit of {table.name}. Write one such as {known}.', piece.choice.origin
                )
            said = found[0]
        piece.unit = said
        if not (ours and said) or said == ours:
            return cells
        self.report.note(f"Converted from {said.name} to {ours.name}.", piece.place)
        factor = said.factor_to(ours)
        return {at: (rounded(value * factor), place) for at, (value, place) in cells.items()}

    def may_need(self, age: int, ages: range | None) -> bool:
        """`ages` are those of the catch."""
        return age == NO_AGE or not ages or age in ages or (self._keeps_younger and age < ages[0])

    def add(
        self, table: Table, cells: Cells, origins: Sequence[Piece], ages: range | None, survey: str = ""
    ) -> FileSource:
        """Ages beyond those of the catch are often filled with zeros, so there only what makes sense is kept."""
        kind = (column := table.by_age or table.fields[0]).kind
        assert isinstance(kind, Number)
        source = FileSource(origins[0].place, True, {}, is_exact=True)
        source.choices = [piece.choice for piece in origins if piece.choice]
        source.lacks_unit = not any(piece.unit for piece in origins)
        source.unit = next((piece.unit for piece in origins if piece.unit), None)
        wrong = []
        for (year, age), (value, place) in cells.items():
            is_needed = age == NO_AGE or ages is None or age in ages
            key: Key = (survey, year) if survey else (year,)
            heading: Heading = age if table.by_age else column.heading
            if kind.allows(value) and (self.may_need(age, ages) or value):
                source.values[key, heading] = (value, place)
            elif is_needed and not isnan(value):
                wrong.append((value, place))
        for value, place in wrong[:1]:
            text = f"Expected {kind}, since this was taken for {table.name}, but found {value:g}."
            self.report.problem(
                f"{text} Correct it; or, if this holds something else, say so under taken_for. {HOW}", place
            )
        for piece in origins:
            piece.taken[table] = source
        self.finder.add(table, source)
        return source

    def survey_name(self, name: str, place: str) -> str:
        """One that no other survey of a standard file has."""
        taken = {squeezed(source.survey[0]) for source in self.used() if source.survey}
        numbered = (f"{name} ({number})" if number > 1 else name for number in range(1, len(taken) + 2))
        if (free := next(one for one in numbered if squeezed(one) not in taken)) != name:
            self.report.warn(f"There is more than one fleet called {name}. This one is now {free}.", place)
        return free

    def used(self) -> list[FileSource]:
        return [*dict.fromkeys(source for piece in self._all for source in piece.taken.values() if source.is_used)]

    def refuse_unused_choices(self) -> None:
        for piece in self._all:
            if piece.choice and piece.is_chosen and not piece.taken and not self.report.problems:
                text = f"{piece.place} cannot be read as {listing(piece.choice.taken_for)}. {piece.why}"
                self.report.problem(text, piece.choice.origin)

    def tell(self) -> None:
        for piece in self._all:
            self.sources.tell(piece.reading)

    def settle(self, data: Data, draft: Draft) -> None:
        listed, surveys = data[self.names.surveys], Contents()
        for source in self.used():
            for setting, value in source.settings.items():
                draft[setting] = list(value)
            for note in source.notes:
                self.report.note(note)
            if source.survey:
                name, row = source.survey
                surveys[name,] = dict(row) | listed.pop((name,), {})
        data[self.names.surveys] = {**surveys, **listed}


def best_of(items: Sequence[Item], *merits: Callable[[Item], int]) -> list[Item]:
    """Those that are best by the first merit; of them, those best by the second; and so on."""
    for merit in merits:
        most = max(map(merit, items), default=0)
        items = [item for item in items if merit(item) == most]
    return list(items)
