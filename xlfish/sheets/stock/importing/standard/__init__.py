"""A stock's files in the standard formats, which say what they hold: Lowestoft, InterCatch and ASAP."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from xlfish.formats.asap import recognise as is_asap
from xlfish.formats.lowestoft_set import find_set, neighbours, pasted, text_of
from xlfish.formats.tables import File
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.importing.finding import Finder
from xlfish.kit.importing.sources import Sources
from xlfish.sheets.stock.importing.standard import asap, intercatch, lowestoft, strays, tuning
from xlfish.sheets.stock.importing.standard.candidates import candidates_in
from xlfish.sheets.stock.importing.standard.pieces import Declared, Pieces
from xlfish.sheets.stock.layout import StockNames


class StandardFiles:
    """Make it before `sources.expect`, since an index file brings more files that a choice can name."""

    def __init__(self, sources: Sources, names: StockNames, finder: Finder, keeps_younger: bool) -> None:
        sources.files.extend(neighbours(sources.paths, sources.files))
        self._asap = [file for file in sources.files if is_asap(text_of(file))]
        self._set = find_set([*(file for file in sources.files if file not in self._asap), *sources.claim(pasted)])
        self._pieces = Pieces(sources, names, finder, keeps_younger)

    @property
    def others(self) -> Sequence[File]:
        return self._set.others

    @property
    def declared(self) -> dict[str, Declared]:
        """By survey, and under "" for the catch."""
        return {one.survey[0] if one.survey else "": one.declared for one in self._pieces.used() if one.declared}

    @contextmanager
    def telling(self) -> Iterator[None]:
        """Record what is made of each table in here, even if it ends in a refusal."""
        try:
            yield
        finally:
            self._pieces.tell()

    def take(self, others: Sequence[File]) -> None:
        """Hand their tables to the finder, and then those of the other files that are no strays."""
        pieces, catch = self._pieces, self._pieces.finder.sources[self._pieces.names.catch]
        candidates = candidates_in(self._set, pieces)
        ages = lowestoft.take([one for one in candidates if not one.is_export], self._set, pieces)
        with pieces.going_on():
            tuning.take(self._set.members, ages, pieces)
        pieces.tell()  # so that their rows come first
        offers = pieces.sources.offers(others)
        if self._asap:
            found = (pair for offer in offers for pair in strays.tried(offer, pieces))
            rivals = [*catch, *(one for table, one in found if table == pieces.names.catch and not one.is_guessed)]
            with pieces.going_on():
                asap.take(self._asap, rivals[0].label if rivals else "", pieces)
        pieces.finder.take([offer for offer in offers if not catch or strays.is_wanted(offer, pieces)])
        if not pieces.report.problems:
            intercatch.take([one for one in candidates if one.is_export], pieces)
        pieces.refuse_unused_choices()

    def finish(self, data: Data, draft: Draft, is_alone: bool) -> None:
        """Put in the settings that go with the tables used. `is_alone`: no workbook of ours has more years."""
        if is_alone:
            intercatch.refuse_too_few_years(data, self._pieces)
        self._pieces.settle(data, draft)
