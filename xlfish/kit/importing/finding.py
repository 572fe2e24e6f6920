"""The sources of each of a method's tables by year and age, and the data that they give together."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from xlfish.book.layout import Table
from xlfish.formats.records import Key
from xlfish.kit.building.draft import Data
from xlfish.kit.importing.by_year import joining, telling
from xlfish.kit.importing.by_year.guessing import RoleOf
from xlfish.kit.importing.by_year.series import Source, Values, Wanted
from xlfish.kit.importing.by_year.taking import Taker
from xlfish.kit.importing.offers import Offer
from xlfish.report import Report

__all__ = ["Finder", "Source"]


class Finder:
    """`plain` are the tables with keys of their own, such as the list of surveys."""

    def __init__(self, wanted: Mapping[Table, Wanted], plain: Sequence[Table], role_of: RoleOf, report: Report) -> None:
        self.wanted, self._plain, self._role_of, self._report = wanted, plain, role_of, report
        self.sources: dict[Table, list[Source]] = {table: [] for table in (*wanted, *plain)}

    def for_trial(self) -> "Finder":
        """An empty one, whose messages go nowhere."""
        return Finder(self.wanted, self._plain, self._role_of, Report())

    def add(self, table: Table, source: Source) -> None:
        self.sources[table].append(source)

    def take(self, offers: Sequence[Offer]) -> None:
        taker = Taker(offers, self.wanted, self._role_of)
        for table, source in taker.sure(self._plain, self._report):
            self.add(table, source)
        found = {table: one.label for table, some in self.sources.items() for one in reversed(some) if not one.doubt}
        named = {name: offer.place for offer in offers for name in offer.reading.taken_for.split("; ")}
        if self._report.problems:  # one that was refused has no source
            found |= {table: named[table.name] for table in self.wanted if table.name in named}
        if surveys := [label for table, label in found.items() if table.by_age and len(table.keys) > 1]:
            found = {table: surveys[0] for table in self.wanted if len(table.keys) > 1} | found  # it may be their sum
        for table, source in taker.doubtful(found, self._report):
            self.add(table, source)
        joining.add_centuries([one for table in self.wanted for one in self.sources[table]], self._report)

    def settle(self, tables: Iterable[Table]) -> None:
        for table in tables:
            joining.settle(table, self.sources[table], self.wanted.get(table, Wanted(())).is_additive, self._report)

    @contextmanager
    def telling(self) -> Iterator[None]:
        """Record what is made of each offer in here, even if it ends in a refusal."""
        try:
            yield
        finally:
            telling.record(self.sources, self.wanted)

    @property
    def plus_ages(self) -> dict[Table, dict[Key, tuple[int, str]]]:
        """For each row of each table, the age that is written as 10+, and where. Of several fleets', the youngest."""
        return {
            table: dict(
                sorted(
                    (pair for one in joining.used(sources) for pair in one.plus_ages.items()),
                    key=lambda pair: -pair[1][0],
                )
            )
            for table, sources in self.sources.items()
        }

    def values(self, table: Table, report: Report) -> Values:
        """Those of all the table's sources, pooled."""
        wanted, sources = self.wanted.get(table, Wanted(())), joining.used(self.sources[table])
        if wanted.is_additive:
            return joining.summed(table, sources, report)
        numbers = joining.used(self.sources[wanted.weighted_by]) if wanted.weighted_by else []
        return joining.averaged(table, sources, numbers, report)

    def data(self) -> Data:
        with self.telling():
            telling.warn_of_mixtures(self.sources, self._report)
        values = {table: self.values(table, self._report) for table in self.sources}
        years = [int(key[-1]) for table, one in self.wanted.items() if one.needs_years for key, _ in values[table]]
        span = range(min(years, default=0), max(years, default=-1) + 1)
        for table, sources in self.sources.items():
            for source in joining.used(sources):
                if source.offer:
                    unit = None if source.unit else self.wanted.get(table, Wanted(())).unit
                    assumed = f", in {unit.name}, as no unit is named" if unit and unit.measure != "share" else ""
                    self._report.note(f"Read as {table.name}{assumed}.", source.label)
                if source.doubt:
                    self._report.warn(f"This was taken for {table.name}. {source.doubt}", source.label)
        return {
            table: joining.contents_of(joining.in_every_year(table, found, span, self._report))
            for table, found in values.items()
        }
