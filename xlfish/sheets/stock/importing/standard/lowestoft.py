"""The tables of a Lowestoft folder as those of a stock."""

from collections.abc import Sequence
from functools import partial
from math import isnan
from typing import NamedTuple

from xlfish.book.layout import Table
from xlfish.formats import lowestoft_roles as roles
from xlfish.formats.lowestoft_set import FileSet
from xlfish.report import XlfishError, listing
from xlfish.sheets.stock.importing.standard.candidates import BIOLOGY, MERITS, Candidate, choose, tables_of
from xlfish.sheets.stock.importing.standard.discards import Splitter, take_split
from xlfish.sheets.stock.importing.standard.pieces import Cells, Declared, FileSource, Pieces, best_of
from xlfish.sheets.stock.importing.standard.pooling import mean_weights, summed

NUMBERS = ("catch numbers", "landed numbers")
NEVER_LEFT_OUT = BIOLOGY[:3]  # on purpose; so they are taken even if the index file forgets them


class _Part(NamedTuple):
    candidate: Candidate
    cells: Cells


def take(candidates: Sequence[Candidate], files: FileSet, pieces: Pieces) -> range | None:
    """Returns the ages of the catch, if it is among these."""
    folder = _Folder(_listed(candidates, files, pieces), pieces)
    with pieces.going_on():
        folder.take_catch()
    for role in BIOLOGY:
        with pieces.going_on():
            folder.add(tables_of(pieces.names)[role], folder.parts(role))
    for one in () if pieces.report.problems else folder.spare:
        why = f"By {one.guess.clue} it holds the {one.guess.role}, which {pieces.names.model} does not need here."
        pieces.pass_over(one.piece, why)
    return folder.ages


def _listed(candidates: Sequence[Candidate], files: FileSet, pieces: Pieces) -> list[Candidate]:
    report, tables = pieces.report, tables_of(pieces.names)
    chosen = {tables[one.guess.role] for one in candidates if one.piece.is_chosen}
    if len(files.indices) > 1 and pieces.names.catch not in chosen:
        labels = listing([file.label for file in files.indices])
        report.problem(f"There are several index files, which list different tables: {labels}. Name the one to use.")
        return []
    for name, position, place in files.absent:
        role = roles.name_of(name).role or roles.extra_named(name) or roles.at_position(position)
        if role in tables and tables[role] not in chosen:
            report.problem(f"This lists {name}, which is not there. Add it, or write *** in its place.", place)
        else:
            tell = (
                report.warn
                if not role and any(word in name.lower() for word in ("surv", "fleet", "tun"))
                else report.note
            )
            use = (
                f" It would hold the {role}, for which {pieces.names.model} has no use." if role in roles.EXTRAS else ""
            )
            tell(f"This lists {name}, which is not there.{use}", place)
    listed, kept = {one.guess.role for one in candidates if one.member.position}, []
    for one in candidates:
        if not listed or one.member.position or one.member.file.is_named or one.piece.is_chosen:
            kept.append(one)
        elif one.guess.role in NEVER_LEFT_OUT and one.guess.role not in listed and one.guess.strength > 1:
            one.remarks.warn(f"The index file lists no {one.guess.role}, so this was taken.", one.piece.place)
            kept.append(one)
        else:
            pieces.pass_over(one.piece, "The index file does not list it.")
    return kept


class _Folder:
    def __init__(self, candidates: Sequence[Candidate], pieces: Pieces) -> None:
        self.spare, self.pieces, self.names, self.report = list(candidates), pieces, pieces.names, pieces.report
        self.ages: range | None = None
        self._years = range(0)
        self._numbers: Candidate | None = None
        self._like: frozenset[str] | None = None  # the other words in the name of the catch's one file
        self._other_stocks: dict[frozenset[str], str] = {}  # the names of the catches that were passed over

    def _first_of(self, *wanted: str) -> str:
        """The first of these roles that the best files have."""
        best = best_of([one for one in self.spare if one.guess.role in wanted], *MERITS)
        return next((role for role in wanted if any(one.guess.role == role for one in best)), "")

    def parts(self, *wanted: str, must_cover: bool = True) -> list[_Part]:
        """The table for one of these roles, or one for each fleet."""
        role = self._first_of(*wanted)
        rivals = [one for one in self.spare if one.guess.role == role]
        self.spare[:] = [one for one in self.spare if one not in rivals]
        like = self._like
        best = choose(rivals, like, self.pieces) if rivals else []
        if role in NUMBERS:
            self._other_stocks = {one.name.rest: one.piece.place for one in rivals if one not in best}
        found = []
        for one in best:
            is_its_own = one.piece.choice or one.member.position or one.member.file.is_named or one.name.rest == like
            if not (one.member.is_recognised or is_its_own or not one.name.rest):
                self.pieces.pass_over(one.piece, f"It is named like the {role}, but is no Lowestoft table.", True)
                continue
            if not is_its_own and role not in NUMBERS and one.name.rest and one.name.rest in self._other_stocks:
                text = f"This was taken, but is named like {self._other_stocks[one.name.rest]}, which was not."
                self.report.warn(text, one.piece.place)
            found.append(_Part(one, one.cells(self.pieces)))
            if must_cover and len(best) == 1:
                self._check_cover(one)
        return found

    def _check_cover(self, one: Candidate) -> None:
        if not (self._numbers and self.ages):
            return
        table, role = one.read(), one.guess.role
        ages = table.ages if tables_of(self.names)[role].by_age else self.ages
        for line, what, own, needed in zip(
            table.lines, ("years", "ages"), (table.years, ages), (self._years, self.ages), strict=False
        ):
            if needed[0] not in own or needed[-1] not in own:
                self.report.problem(
                    f"Expected the {what} {needed[0]} to {needed[-1]} of {self._numbers.piece.place}, but the {role} "
                    f"are for {own[0]} to {own[-1]}.",
                    f"{table.label}, line {line}",
                )

    def add(self, table: Table, parts: Sequence[_Part], cells: Cells | None = None) -> FileSource | None:
        cells = summed([part.cells for part in parts]) if cells is None else cells
        return self.pieces.add(table, cells, [part.candidate.piece for part in parts], self.ages) if parts else None

    def take_catch(self) -> None:
        """Numbers, weights and tonnes that all count discards, or else that none does."""
        numbers, names = self.parts(*NUMBERS), self.names
        self._size_by(numbers)
        splitter = Splitter(self.pieces, self.spare, partial(self.parts, must_cover=False))
        if not numbers or numbers[0].candidate.guess.role == "catch numbers":
            is_landed = not any(one.guess.role in (*roles.DISCARDED, "landed fraction") for one in self.spare)
            weights, tonnes = (
                (whole, landed) if is_landed or self._is_chosen(landed) else (whole,)
                for whole, landed in zip(roles.WHOLE[1:], roles.LANDED[1:], strict=True)
            )
            self._take(numbers, self.parts(*weights), self.parts(*tonnes))
            splitter.split_whole(summed([part.cells for part in numbers]), self.ages)
        elif discarded := self._discards():
            whole = self.parts("catch weights")
            apart = [] if whole else [*self.parts("landed weights"), *self.parts("discarded weights", must_cover=False)]
            if not (whole or apart):
                raise XlfishError(
                    "Landings and discards are given apart, so each needs its weights, or the catch its own."
                )
            self._take([*numbers, *discarded], whole or apart, self.parts("catch in tonnes"))
            weighed = {_key(part): part.cells for part in apart or map(_Part._make, splitter.extra("landed weights"))}
            take_split(
                self.pieces, numbers[0].candidate.piece.place, [part.cells for part in numbers],
                summed([part.cells for part in (*numbers, *discarded)]),
                [weighed[_key(part)] for part in numbers if _key(part) in weighed],
            )  # fmt: skip
        else:
            weights_found = self.parts("landed weights", "catch weights")
            if source := self._take(numbers, weights_found, self.parts("landings", "catch in tonnes")):
                source.is_landed = numbers[0].candidate.guess.strength > 1
        for one in self.spare if not numbers else ():
            if one.guess.role == "discarded numbers":
                self.report.warn(f"These discards were not added to {names.catch.name}.", one.piece.place)

    def _is_chosen(self, role: str) -> bool:
        return any(one.piece.is_chosen and one.guess.role == role for one in self.spare)

    def _size_by(self, numbers: Sequence[_Part]) -> None:
        if not numbers:
            return
        tables = [part.candidate.read() for part in numbers]
        for table in (table for table in tables if table.layout != 1):
            text = f"Expected catch numbers by year and age (layout code 1), but the code is {table.layout}."
            raise XlfishError(text, table.label)
        oldest = max(table.ages[-1] for table in tables)
        caught = max(
            (age for part in numbers for (_, age), (value, _) in part.cells.items() if value > 0), default=oldest
        )
        self._numbers, self.ages = numbers[0].candidate, range(min(table.ages[0] for table in tables), caught + 1)
        self._years = range(min(table.years[0] for table in tables), max(table.years.stop for table in tables))
        self._like = self._numbers.name.rest if len(numbers) == 1 else None
        if caught < oldest:
            self.report.note(f"No fish over age {caught} was caught, so the ages end there.", tables[0].label)
        for table in (table for table in tables if table.years != self._years):
            text = f"This is only for {table.years[0]} to {table.years[-1]}. Its catch in other years counts as none."
            self.report.warn(text, table.label)

    def _discards(self) -> list[_Part]:
        """Those of the landings' years, with a missing value as none."""
        found = []
        for one, cells in self.parts("discarded numbers", must_cover=False):
            known = {at: cell for at, cell in cells.items() if at[0] in self._years and not isnan(cell[0])}
            if any(
                (year, age) not in known for year in self._years for age in one.read().ages if age in (self.ages or ())
            ):
                self.report.warn("Missing discards were counted as none.", one.piece.place)
            found.append(_Part(one, known))
        return found

    def _take(self, numbers: Sequence[_Part], weights: Sequence[_Part], tonnes: Sequence[_Part]) -> FileSource | None:
        names = self.names
        if len(numbers) > 1:
            self.report.note(f"The catch is the sum of {_labels(numbers)}.")
        if len(weights) > 1 or (len(numbers) > 1 and any(_is_partial(part) for part in weights)):
            self.add(names.catch_weight, weights, self._averaged(numbers, weights))
        else:
            self.add(names.catch_weight, weights)
        self.add(names.landings, tonnes)
        if (source := self.add(names.catch, numbers)) and self.ages:
            source.settings = {names.ages: (self.ages[0], self.ages[-1]), names.plus_group: ["yes"]}
            source.declared = Declared(self._years, self.ages)
            source.notes = [
                f"Age {self.ages[-1]} is taken as a plus group. If it is not, set {names.plus_group.name} to no."
            ]
        return source

    def _averaged(self, numbers: Sequence[_Part], weights: Sequence[_Part]) -> Cells:
        own = {_key(part): part.cells for part in weights}
        if lacking := [part for part in numbers if _key(part) not in own] or ([] if numbers else weights):
            raise XlfishError(
                f"The weights are given in parts, as {_labels(weights)}, to be averaged by the numbers of each. But "
                f"{_labels(lacking)} has no counterpart. Add it, or the weights of the whole catch."
            )
        self.report.note(f"Catch weights are those of {_labels(weights)}, averaged by numbers.")
        return mean_weights([part.cells for part in numbers], [own[_key(part)] for part in numbers], self.report)


def _key(part: _Part) -> tuple[bool, str]:
    return part.candidate.guess.role in roles.DISCARDED, part.candidate.fleet


def _is_partial(part: _Part) -> bool:
    return bool(part.candidate.fleet) or part.candidate.guess.role not in roles.WHOLE


def _labels(parts: Sequence[_Part]) -> str:
    return " and ".join(part.candidate.piece.place for part in parts)
