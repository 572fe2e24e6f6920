"""The split of a standard file's catch into landings and discards."""

from collections.abc import Callable, Sequence
from math import inf, isnan
from typing import NamedTuple

from xlfish.book.layout import Table
from xlfish.report import Report, XlfishError
from xlfish.sheets.stock.importing.discards import ByCell, add_split, add_worked_out
from xlfish.sheets.stock.importing.standard.candidates import SPLIT, Candidate
from xlfish.sheets.stock.importing.standard.pieces import Cells, FileSource, Piece, Pieces
from xlfish.sheets.stock.importing.standard.pooling import mean_weights, summed


def _by_cell(cells: Cells) -> ByCell:
    return {((year,), age): value for (year, age), (value, _) in cells.items() if not isnan(value)}


def take_split(pieces: Pieces, label: str, landed: Sequence[Cells], caught: Cells, weights: Sequence[Cells]) -> None:
    """`landed` are the numbers of each fleet, and `weights` are theirs, if there are as many."""
    means = mean_weights(landed, weights, Report()) if len(weights) == len(landed) else {}
    years = {year for part in landed for (year, _), (value, _) in part.items() if not isnan(value)}
    known = {at: cell for at, cell in caught.items() if at[0] in years}
    add_split(pieces.finder, pieces.names, label, _by_cell(summed(landed)), _by_cell(known), _by_cell(means))


def show_as_taken(piece: Piece, table: Table) -> None:
    """For a file that serves only to work that table out."""
    piece.why += " It splits the catch into landings and discards."
    piece.taken.setdefault(table, FileSource(piece.place, True, {}))


class Splitter(NamedTuple):
    """The files of a Lowestoft folder that only split its catch. No fit needs them, so a fault in one stops nothing."""

    pieces: Pieces
    spare: Sequence[Candidate]  # those not yet taken
    take: Callable[[str], Sequence[tuple[Candidate, Cells]]]  # from among them, by role

    def extra(self, role: str) -> list[tuple[Candidate, Cells]]:
        rivals = [one for one in self.spare if one.guess.role == role]
        if not all(one.is_clear or one.piece.is_chosen for one in rivals):
            return []
        try:
            parts, highest = self.take(role), 1 if role == SPLIT[0] else inf
            if wrong := [place for _, cells in parts for value, place in cells.values() if value > highest]:
                raise XlfishError("A share cannot be over 1.", wrong[0])
        except XlfishError as error:
            for one in rivals:
                self.pieces.pass_over(one.piece, f"It holds the {role}, but cannot be used. {error.text}", True)
            return []
        for one, _ in parts:
            show_as_taken(one.piece, self.pieces.names.landed["weights" in role])
        return [(one, {at: cell for at, cell in cells.items() if cell[0] >= 0}) for one, cells in parts]

    def _only(self, role: str) -> tuple[Piece, Cells] | None:
        """Shares and weights of several fleets cannot be added."""
        parts = self.extra(role)
        for one, _ in parts if len(parts) > 1 else ():
            one.piece.taken.clear()
            self.pieces.pass_over(
                one.piece, f"It holds the {role} of one fleet, and the whole catch's is wanted.", True
            )
        return (parts[0][0].piece, parts[0][1]) if len(parts) == 1 else None

    def split_whole(self, caught: Cells, ages: range | None) -> None:
        """Beside the numbers of the whole catch: the fraction that is landed, or the numbers landed or discarded."""
        pieces, (fraction, weight) = self.pieces, self.pieces.names.landed
        if given := self._only(SPLIT[0]):
            pieces.add(fraction, given[1], [given[0]], ages)
        elif caught and (parts := self.extra("landed numbers")):
            take_split(pieces, parts[0][0].piece.place, [cells for _, cells in parts], caught, [])
        elif caught and (parts := self.extra("discarded numbers")):
            discarded = summed([cells for _, cells in parts])
            years = {year for year, _ in discarded}  # an age that they lack has no discards
            rest = {at: (n - discarded.get(at, (0,))[0], place) for at, (n, place) in caught.items() if at[0] in years}
            take_split(pieces, parts[0][0].piece.place, [rest], caught, [])
        if not pieces.finder.sources[fraction]:
            return
        for one in (one for one in self.spare if one.guess.role == "landed weights"):
            one.guess = one.guess._replace(role=SPLIT[1])
        if given := self._only(SPLIT[1]):
            pieces.add(weight, given[1], [given[0]], ages)
        elif given := self._only("discarded weights"):
            _weigh_by_difference(pieces, given[0].place, given[1])


def _weigh_by_difference(pieces: Pieces, label: str, discard_weights: Cells) -> None:
    """Landed weights, as what makes up the catch's weights with those of the discards."""
    names, finder = pieces.names, pieces.finder
    fractions, whole = (
        {at: value for source in finder.sources[table] for at, value in source.numbers.items()}
        for table in (names.landed_fraction, names.catch_weight)
    )
    weights = {
        at: (whole[at] - (1 - fractions[at]) * weight) / fractions[at]
        for at, weight in _by_cell(discard_weights).items()
        if at in whole and fractions.get(at)
    }
    add_worked_out(finder, names.landed_weight, label, weights)
