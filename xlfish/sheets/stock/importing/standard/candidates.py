"""The tables of a Lowestoft folder, each with what it seems to hold; and the choice among rivals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import nan

import numpy as np

from xlfish.book.layout import Table
from xlfish.formats import intercatch, lowestoft, units
from xlfish.formats import lowestoft_roles as roles
from xlfish.formats.lowestoft_set import FileSet, Member, nearest_names
from xlfish.formats.units import Unit
from xlfish.kit.importing.offers import HOW
from xlfish.report import Report, XlfishError, listing
from xlfish.sheets.stock.importing.evidence import LIGHTEST_FISH
from xlfish.sheets.stock.importing.standard.pieces import NO_AGE, Cells, Piece, Pieces, best_of
from xlfish.sheets.stock.layout import StockNames

BIOLOGY = ("stock weights", "maturity", "natural mortality", "F before spawning", "M before spawning")
SPLIT = ("landed fraction", "weights of the landed part")


def tables_of(names: StockNames) -> dict[str, Table]:
    """By role. Of several roles for one table, the first is that of the whole catch."""
    found = dict(zip(BIOLOGY, (*names.biology[1:], *names.spawning), strict=True))
    for some in (roles.WHOLE, roles.LANDED, roles.DISCARDED):
        found |= zip(some, (names.catch, names.catch_weight, names.landings), strict=True)
    return found | dict(zip(SPLIT, names.landed, strict=True))


@dataclass(eq=False)
class Candidate:
    """What is wrong with its file is told only if it is used."""

    member: Member
    piece: Piece
    guess: roles.Guess
    table: lowestoft.Table | XlfishError
    remarks: Report

    @property
    def name(self) -> roles.Name:
        return roles.name_of(self.piece.place)

    @property
    def fleet(self) -> str:
        return roles.fleet_of(self.piece.title, self.piece.place)

    @property
    def is_export(self) -> bool:
        return self.member.kind == "intercatch" and (isinstance(self.table, XlfishError) or len(self.table.years) == 1)

    @property
    def is_clear(self) -> bool:
        """More than a type code says what it holds."""
        return self.guess.strength > 1 or bool(self.member.position)

    def read(self) -> lowestoft.Table:
        if isinstance(self.table, XlfishError):
            self.piece.why = self.table.text
            raise self.table
        return self.table

    def cells(self, pieces: Pieces) -> Cells:
        """Its values in our unit, now that it is to be used."""
        given, report, (role, clue, _, doubt, line) = self.read(), pieces.report, self.guess
        table = tables_of(pieces.names)[role]
        report.extend(self.remarks)
        report.note(f"Taken as the {role}, by {clue}.", given.label)
        if doubt:
            report.warn(
                f"{doubt}, but by {clue} this holds the {role}, and was taken so.", f"{given.label}, line {line}"
            )
        if self.name.is_backup and not (self.piece.choice or self.member.position or self.member.file.is_named):
            report.warn(f"This is named like a backup, but no other file holds the {role}.", given.label)
        values = (
            np.broadcast_to(given.values, (len(given.years), len(given.ages))) if table.by_age else _totals(given, role)
        )
        cells = {
            (year, age): (value, f"{given.label}, line {number}")
            for year, number, row in zip(given.years, given.lines[2:], values.tolist(), strict=True)
            for age, value in zip(given.ages if table.by_age else [NO_AGE], row, strict=True)
        }
        ours = pieces.finder.wanted[table].unit
        return pieces.converted(self.piece, table, cells, ours and _unit(given, ours, report))


def _totals(given: lowestoft.Table, role: str) -> lowestoft.Values:
    """FLR writes a table of years by ages, and fills it by running through the years' totals again and again."""
    if given.values.shape[1] == 1 or given.layout == 3:
        return given.values[:, :1]
    rounds = given.values.reshape(-1, len(given.years))
    if not np.array_equal(rounds[1:], rounds[:-1], equal_nan=True):
        text = f"Expected the {role} as one value a year (layout code 5), but the code is {given.layout}."
        raise XlfishError(text, given.label)
    return rounds[:1].T


def _unit(given: lowestoft.Table, ours: Unit, report: Report) -> Unit | None:
    """By its unit line, or its title. A title outlives a change of unit, so an impossible one is not believed."""
    if given.unit:
        found = [units.FISH] if given.unit.lower() == "in numbers" else units.units_in(given.unit)
        if [unit.measure for unit in found] != [ours.measure]:
            raise XlfishError(f'Expected a unit such as {ours.name}, but this is "{given.unit}".', given.label)
        return found[0]
    found = roles.units_in_title(given.title, ours.measure)
    found = [
        unit for unit in found if ours.measure != "mass" or (unit.size <= 1 if ours == units.KG else unit.size > 0.1)
    ]
    if len(found) > 1:
        text = f"Its title names both {found[0].name} and {found[1].name}, so neither was gone by."
        report.warn(f"{text} Say which under unit. {HOW}", given.label)
    if len(found) != 1:
        return None
    largest = max(given.values[given.values > 0], default=nan)
    if (found[0] == units.GRAMS and largest / 1000 < LIGHTEST_FISH) or (found[0] == units.PERCENT and largest <= 1):
        text = f"Its title says {found[0].name}, but no value is over {largest:g}. It was read as {ours.name}."
        report.warn(text, given.label)
        return ours
    return found[0]


def candidates_in(files: FileSet, pieces: Pieces) -> list[Candidate]:
    """Those that might be used. The others are passed over here."""
    tables, found = tables_of(pieces.names), []
    for member in (member for member in files.members if member.kind != "fleets"):
        one = _candidate(member, pieces)
        role, clue = one.guess[:2]
        if one.piece.choice and _is_split_as_guessed(one, one.piece.choice.taken_for, pieces.names):
            one.piece.choice = None  # which would else make it a choice of the catch
        if one.piece.choice:
            table = pieces.chosen_table(one.piece, tables.get(role), [*dict.fromkeys(tables.values())])
            if table and table != tables.get(role):
                role = next(role for role in tables if tables[role] == table)
                role = next(filter(None, (roles.of_category(role, word) for word in one.piece.title.split())), role)
            one.guess = roles.Guess(role, "your choice", one.guess.strength)
            found += [one] if table else []
        elif role in tables:
            found.append(one)
        elif role:
            pieces.pass_over(one.piece, f"By {clue} it holds the {role}, for which {pieces.names.model} has no use.")
        else:
            pieces.pass_over(one.piece, "Neither its name nor its type code says what it holds.", True)
    for one in found:
        one.piece.expected = tables.get(one.guess.role)
    return found


def _is_split_as_guessed(one: Candidate, taken_for: Sequence[str], names: StockNames) -> bool:
    """Whether it is chosen only to split the catch, by the numbers or the weights that it clearly holds."""
    for table, at in zip(names.landed, (0, 1), strict=True):
        if list(taken_for) == [table.name] and one.guess.role in (roles.LANDED[at], roles.DISCARDED[at]):
            return one.is_clear
    return False


def _candidate(member: Member, pieces: Pieces) -> Candidate:
    label, remarks = member.file.label, Report()
    table: lowestoft.Table | XlfishError
    try:
        table = (intercatch if member.kind == "intercatch" else lowestoft).read_table(member.text, label, remarks)
        title, code, category = table.title.strip(',;" '), table.type_code, table.category
    except XlfishError as error:
        table, (title, code), category = error, lowestoft.read_head(member.text), ""
    guess = roles.guess(label, title, code, member.position)
    if member.kind == "intercatch" and not isinstance(table, XlfishError):
        title = f"{title}, {category}" if category else title
        if category and roles.of_category(guess.role, "All"):
            role = roles.of_category(guess.role, category.capitalize()) or f"category {category}"
            guess = guess._replace(role=role, clue=f"{guess.clue} and its category")
    elif guess[:3] == ("landings", "its type code", 1) and not isinstance(table, XlfishError):
        try:
            _totals(table, guess.role)
        except XlfishError:
            guess = roles.Guess("", "", 0)
    return Candidate(
        member, pieces.new(label, title, f"By {guess.clue} it holds the {guess.role}."), guess, table, remarks
    )


# What the user has said counts for more than what a file says of itself.
MERITS: Sequence[Callable[[Candidate], int]] = (
    lambda one: one.piece.is_chosen,
    lambda one: one.member.file.is_named,
    lambda one: bool(one.member.position),
    lambda one: not one.name.is_backup,
)


def choose(rivals: Sequence[Candidate], like: frozenset[str] | None, pieces: Pieces) -> list[Candidate]:
    """The one to use, or one for each fleet. `like` are the other words in the name of the catch's file."""
    best = best_of(rivals, *MERITS)
    if not all(one.piece.is_chosen for one in best):
        best = best_of(best, lambda one: one.guess.strength, lambda one: one.name.rest == like)
        nearest = nearest_names([one.member.file for one in best])
        best = best_of([one for one in best if one.member.file in nearest], lambda one: not one.fleet)
    best = best[:1] if all(_are_alike(one, best[0]) for one in best[1:]) else best
    role = rivals[0].guess.role
    if len(best) > 1 and (role in BIOLOGY or len({one.fleet for one in best} - {""}) < len(best)):
        fleets = "" if role in BIOLOGY else " If they are parts of one catch, give each a title such as Fleet A."
        others = listing([one.piece.place for one in best[1:]])
        for one in best:
            one.piece.why += (
                f" So does {listing([other.piece.place for other in best if other is not one])}: choose one."
            )
        raise XlfishError(
            f"By {best[0].guess.clue} this holds the {role}, but so does {others}, and they differ. "
            f"Keep one, by writing nothing under the taken_for of the rest.{fleets} {HOW}",
            best[0].piece.place,
        )
    for one in (one for one in rivals if one not in best):
        why = f"By {one.guess.clue} it too holds the {role}, but {best[0].piece.place} was taken."
        pieces.pass_over(one.piece, why, one.guess.strength > 1)
    return best


def _are_alike(one: Candidate, other: Candidate) -> bool:
    if isinstance(one.table, XlfishError) or isinstance(other.table, XlfishError) or one.fleet != other.fleet:
        return False
    is_same_size = (one.table.years, one.table.ages) == (other.table.years, other.table.ages)
    return is_same_size and np.array_equal(one.table.values, other.table.values, equal_nan=True)
