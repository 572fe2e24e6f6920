"""What else lies in a stock's folder, such as tables for a report, must neither spoil its import nor stop it."""

from xlfish.book.layout import Table
from xlfish.formats.records import heading_of
from xlfish.kit.importing.by_year.series import Source
from xlfish.kit.importing.offers import HOW, Offer
from xlfish.sheets.stock.importing.standard.pieces import Pieces


def tried(offer: Offer, pieces: Pieces) -> list[tuple[Table, Source]]:
    """What it would give, with nothing told."""
    trial = pieces.finder.for_trial()
    trial.take([offer])
    return [(table, source) for table, sources in trial.sources.items() for source in sources]


def is_wanted(offer: Offer, pieces: Pieces) -> bool:
    """Beside standard files with the catch: a table that the user points at, or that adds what they lack."""
    if offer.choice or any(file.is_named and file.label == offer.table.file for file in pieces.sources.files):
        return True
    if not (found := tried(offer, pieces)):
        words = {
            word
            for table, sources in pieces.finder.sources.items()
            for word in (table.name, table.name.partition("_")[2])
            if not sources
        }
        return heading_of(offer.table.name) in words
    if not all(reasons := [_why_not(table, source, pieces) for table, source in found]):
        return True
    offer.pass_over(reasons[0])
    pieces.report.warn(f"Passed over. {reasons[0]} If it is wanted, say so under taken_for. {HOW}", offer.place)
    return False


def _why_not(table: Table, source: Source, pieces: Pieces) -> str:
    names, sources = pieces.names, pieces.finder.sources
    if table not in names.data:
        return ""
    if table in (names.survey, names.biomass_index):
        surveys = [one for one in pieces.used() if one.survey]
        return f"It might be an index, but {surveys[0].label} is." if surveys and not source.is_exact else ""
    cells = {heading if not key else (key, heading) for key, heading in source.values}
    for own in (one for one in pieces.used() if one in sources[table]):
        if any(cell in cells or cell[1] in cells for cell in own.values):
            return f"It might be {table.name}, but {own.label} is."
    years = {key for one in sources[names.catch] for key, _ in one.values}
    if table == names.landings and not source.is_exact and not years <= {key for key, _ in source.values}:
        return f"It might be {table.name}, but it lacks years of {sources[names.catch][0].label}."
    return ""
