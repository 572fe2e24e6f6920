"""The split of a standard file's catch into landings and discards."""

from collections.abc import Sequence
from math import isnan

from xlfish.book.layout import Table
from xlfish.report import Report
from xlfish.sheets.stock.importing.discards import ByCell, add_split, add_worked_out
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


def less(caught: Cells, discarded: Cells) -> Cells:
    return {at: (caught[at][0] - value, place) for at, (value, place) in discarded.items() if at in caught}


def weigh_by_difference(pieces: Pieces, label: str, discard_weights: Cells) -> None:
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
