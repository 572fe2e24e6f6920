"""Find a method's tables among the user's: those by year and age by their words, the rest by their headings."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from xlfish.book.layout import Table
from xlfish.formats.finding.labels import speaks_of_summary
from xlfish.formats.records import Key, heading_of, read_records
from xlfish.kit.building.draft import Data
from xlfish.kit.importing.by_year import joining
from xlfish.kit.importing.by_year.guessing import (
    Guess,
    Guesser,
    RoleOf,
    is_outdated,
    own_words,
    part_of_fishery,
    species_of,
)
from xlfish.kit.importing.by_year.layouts import Layout, layout_of
from xlfish.kit.importing.by_year.parts import NAMES, Part, parts_of, unread_parts
from xlfish.kit.importing.by_year.reading import entries_of, sources_of, unit_of
from xlfish.kit.importing.by_year.series import Role, Source, Values, Wanted
from xlfish.kit.importing.offers import HOW, Offer
from xlfish.report import Report, XlfishError, listing

__all__ = ["Finder", "Source"]

UNNAMED_SURVEY = "Survey"
LONGEST_NAME = 60


class Finder:
    """`plain` are the tables with keys of their own, such as the list of surveys."""

    def __init__(self, wanted: Mapping[Table, Wanted], plain: Sequence[Table], role_of: RoleOf, report: Report) -> None:
        self.wanted, self._plain, self._report = wanted, plain, report
        self.sources: dict[Table, list[Source]] = {table: [] for table in (*wanted, *plain)}
        self._guesser = Guesser(wanted, role_of)
        self._surveys: dict[str, Offer] = {}  # the names that came from captions, and not from a column
        self._tidy_indices = 0  # tables that name no survey

    def add(self, table: Table, source: Source) -> None:
        self.sources[table].append(source)

    def take(self, offers: Sequence[Offer]) -> None:
        """Each is looked at though another is refused, so that all can be shown."""
        headings = [{*map(heading_of, offer.headings)} for offer in offers]
        self._tidy_indices = sum(bool(some & {"index", "indices"}) and not some & {*NAMES} for some in headings)
        doubtful: list[tuple[Offer, Layout, list[Role]]] = []
        for offer in offers:
            with self._refusing(offer):
                layout = layout_of(offer) if offer.table.has_numbers or offer.choice else None
                is_plain = not (layout and (layout.year is not None or layout.across)) and self._take_plain(offer)
                if layout and (roles := self._take_if_sure(offer, layout, is_plain)):
                    doubtful.append((offer, layout, roles))
                elif not (layout or is_plain):
                    self._pass_over(offer, "No years or ages were found in it.", self._is_called_for_one(offer))
        sure = {table: found[0].label for table, found in self.sources.items() if any(not one.doubt for one in found)}
        for offer, layout, roles in doubtful:
            if all(role.table in sure for role in roles):
                table, doubt = roles[0]
                why = f"It might be {table.name}, but was passed over for those of {sure[table]}. {doubt}"
                offer.pass_over(why)
                (
                    self._report.warn
                    if layout.across or self._is_called_for_one(offer) or is_outdated(offer)
                    else self._report.note
                )(why, offer.place)
            else:
                self._take_if_sound(offer, layout)
        self._warn_of_species()

    @contextmanager
    def _refusing(self, offer: Offer) -> Iterator[None]:
        try:
            yield
        except XlfishError as error:
            self._report.problem(error.text, error.place)
            if not offer.reading.taken_for:
                offer.pass_over(error.text.removesuffix(HOW).strip())

    def _take_if_sound(self, offer: Offer, layout: Layout) -> None:
        """A fault in a table that may not be wanted at all does not stop the import."""
        report, self._report = self._report, Report()
        with self._refusing(offer):
            parts = parts_of(offer, layout, self._report)
            self._take_parts(offer, parts, self._guesser.guesses(parts))
        told, self._report = self._report, report
        if told.problems:
            self.sources = {
                table: [one for one in found if one.offer != offer] for table, found in self.sources.items()
            }
            self._pass_over(offer, told.problems[0].text.removesuffix(HOW).strip(), True)
        else:
            report.extend(told)

    def settle(self, tables: Iterable[Table]) -> None:
        for table in tables:
            joining.settle(table, self.sources[table], self._report)

    @contextmanager
    def telling(self) -> Iterator[None]:
        """Record what is made of each offer in here, even if it ends in a refusal."""
        try:
            yield
        finally:
            self._tell()

    def _is_called_for_one(self, offer: Offer) -> bool:
        return offer.table.is_alone and self._guesser.table_called(offer.table.name) is not None

    def _pass_over(self, offer: Offer, why: str, is_odd: bool) -> None:
        if not offer.table.has_headings:
            why = "It has no headings, so its ages are not known."
        offer.pass_over(why)
        if is_odd and not offer.choice:
            self._report.warn(
                f"This was passed over. {why} If it is wanted, say so under taken_for. {HOW}", offer.place
            )

    def _take_plain(self, offer: Offer) -> bool:
        present, taken = [*map(heading_of, offer.headings)], False
        if "fleet" in present and "survey" not in present:
            present[present.index("fleet")] = "survey"
        for table in self._plain:
            fields = [field for field in table.fields if field.heading in present]
            is_allowed = not offer.choice or table.name in offer.choice.taken_for
            if is_allowed and fields and all(key.heading in present for key in table.keys):
                grid = replace(offer.grid, rows=[present, *offer.grid.rows[1:]])
                records = read_records(grid, table.keys, fields, self._report)
                cells = records.filled([field.heading for field in fields])
                values: Values = {(key, at): (value, records.place(key, at)) for key, at, value in cells}
                is_named = heading_of(offer.table.name) in (table.name, table.name.partition("_")[2])
                self.add(table, Source(grid.source, is_named, values, offer=offer, why="By its headings."))
                taken = True
        return taken

    def _take_if_sure(self, offer: Offer, layout: Layout, is_plain: bool) -> list[Role]:
        """If it is wanted only in doubt, returns what for."""
        remarks = Report()  # of no concern, unless the table is used
        unread = None if offer.choice else unread_parts(offer, layout)
        parts = unread or parts_of(offer, layout, remarks)
        guesses = self._guesser.guesses(parts)
        roles = [guess.role for guess in guesses if guess.role]
        if any(not role.doubt for role in roles):
            self._report.extend(remarks)
            parts = parts_of(offer, layout, self._report) if unread else parts
            self._take_parts(offer, parts, self._guesser.guesses(parts) if unread else guesses)
            return []
        if not (roles or is_plain):
            whys = [guess.why for guess in sorted(guesses, key=lambda guess: not any(guess.sense))]
            is_lone = len(parts) == 1 or bool(layout.across)
            is_odd = is_lone and any(part.has_ages and part.has_years for part in parts)
            self._pass_over(offer, next(iter(whys), "It has no values."), is_odd or self._is_called_for_one(offer))
        return roles

    def _take_parts(self, offer: Offer, parts: Sequence[Part], guesses: Sequence[Guess]) -> None:
        if not (taken := [guess for guess in guesses if guess.role]):
            self._pass_over(offer, "It has no values.", True)
            return
        offer.take([*dict.fromkeys(guess.role.table.name for guess in taken if guess.role)], taken[0].why)
        for part, guess in zip(parts, guesses, strict=True):
            self._take_part(part, guess, parts)
        self._tell_of_unused(offer, parts, guesses)

    def _take_part(self, part: Part, guess: Guess, parts: Sequence[Part]) -> None:
        if not guess.role:
            return
        offer, table, report = part.offer, guess.role.table, self._report
        wanted = self.wanted[table]
        if not (entries := entries_of(part, table, report)):
            if not part.said and not report.problems:
                report.warn(f"There are no values of {part.heading or table.name}.", offer.grid.source)
            return
        if part.layout.is_by_cohort:
            report.note("Its years are year classes, so each age was added to give the year.", offer.place)
        unit = unit_of(part, table, wanted, entries, report)
        for label, source in sources_of(part, table, wanted, entries, unit, report):
            source.offer, source.unit, source.why, source.doubt = offer, unit, guess.why, guess.role.doubt
            source.is_named_for_it = self._guesser.table_called(offer.table.name) == table
            source.is_exact = guess.is_exact
            source.is_asked_for = not part.is_across and part.columns[0] in offer.renamed
            if not (part.is_across or part.said or heading_of(part.heading) == wanted.words[0]):
                source.columns = {offer.own_heading(part.columns[0]): wanted.words[0]}
            if len(table.keys) > 1:
                source = joining.under_name(source, label or self._survey_name(part, guess, parts))
            elif wanted.has_fleets:
                source.part = part_of_fishery(part, guess.sense, label)
            self.add(table, source)

    def _survey_name(self, part: Part, guess: Guess, parts: Sequence[Part]) -> str:
        """Its column's heading, its title or its sheet's name: whichever tells it from the others."""
        offer, table = part.offer, part.offer.table
        own = "" if guess.is_exact or len(parts) == 1 else " ".join(own_words(part))
        lines = [line for line in offer.title.split(" / ") if re.search(r"[^\W\d]{2}", line)]
        title = re.sub(
            r"^tab(?:le)?\W*[\d.]+\w?\W*", "", max(reversed(lines), key=_names_a_survey, default=""), flags=re.I
        )
        is_retitled = offer.title != table.title
        if table.is_alone and not is_retitled:
            is_tidy = not part.is_across and guess.is_exact and self._tidy_indices < 2
            name = UNNAMED_SURVEY if is_tidy or table.name in (one.name for one in self.wanted) else table.name
        else:
            name = title or table.name
        name = (own or name)[:LONGEST_NAME].strip(" .:")
        first = self._surveys.setdefault(name, offer)
        if first is not offer and not (first.title == offer.title and first.table.name == table.name):
            name = f"{name} ({table.name if first.table.name != table.name else len(self._surveys) + 1})"
            self._surveys[name] = offer
        return name

    def _tell_of_unused(self, offer: Offer, parts: Sequence[Part], guesses: Sequence[Guess]) -> None:
        unused = {
            " ".join(own_words(part)) or "one with no heading": part
            for part, guess in zip(parts, guesses, strict=True)
            if not guess.role
        }
        beside = [text for text, part in unused.items() if part.layout.across and not _is_a_sum(text, part)]
        for text in beside if parts[0].layout.ages else ():
            if re.search(r"^\W*(?:ages?|wr)?\W*\d|^#", text, re.I):
                raise XlfishError(
                    f'The heading "{text}" cannot be read as an age. Under columns, write such as "{text} = 10+", or '
                    f'"{text} = nothing". {HOW}',
                    offer.grid.place(0, unused[text].columns[0]),
                )
        if beside and not offer.choice:
            self._report.warn(f"Beside its ages, these were not used: {listing(beside)}.", offer.place)
        elif unused:
            self._report.note(f"Not used: {listing([*unused], 9)}.", offer.place)

    def _warn_of_species(self) -> None:
        named = {
            one.label: species_of(one.offer)
            for some in self.sources.values()
            for one in joining.used(some)
            if one.offer
        }
        if (named := {label: names for label, names in named.items() if names}) and not set.intersection(
            *named.values()
        ):
            places = {" and ".join(sorted(names)): label for label, names in named.items()}
            said = listing([f"{label} speaks of {names}" for names, label in places.items()])
            self._report.warn(f"The tables may not all be of one stock: {said}.")

    def _tell(self) -> None:
        by_offer: dict[Offer, list[tuple[Table, Source]]] = {}
        for table, sources in self.sources.items():
            for source in sources:
                if source.offer:
                    by_offer.setdefault(source.offer, []).append((table, source))
        for offer, found in by_offer.items():
            if not (used := [(table, source) for table, source in found if source.is_used]):
                offer.pass_over(found[0][1].why)
                continue
            units = {self.wanted[table].words[0]: source.unit.name for table, source in used if source.unit}
            assumed = [
                f"{self.wanted[table].words[0]} in {unit.name}"
                for table, source in used
                if not source.unit
                and table in self.wanted
                and (unit := self.wanted[table].unit)
                and unit.measure != "share"
            ]
            whys = dict.fromkeys(f"{source.why} {source.doubt}".strip() for _, source in used)
            why = "By its headings." if len(whys) > 2 else " ".join(whys)
            why += f" No unit is named: {listing([*dict.fromkeys(assumed)])}." if assumed else ""
            columns = {own: ours for _, source in used for own, ours in source.columns.items()}
            offer.take([*dict.fromkeys(table.name for table, _ in used)], why.strip(), units, columns)

    @property
    def plus_ages(self) -> dict[Table, dict[Key, tuple[int, str]]]:
        """For each row of each table, the age that is written as 10+, and where."""
        return {
            table: {key: found for source in joining.used(sources) for key, found in source.plus_ages.items()}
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
        values = {table: self.values(table, self._report) for table in self.sources}
        years = [int(key[-1]) for table in self.wanted for key, _ in values[table] if key]
        span = range(min(years, default=0), max(years, default=-1) + 1)
        for table, sources in self.sources.items():
            for source in joining.used(sources):
                if source.offer:
                    self._report.note(f"Read as {table.name}.", source.label)
                if source.doubt:
                    self._report.warn(f"This was taken for {table.name}. {source.doubt}", source.label)
        return {
            table: joining.contents_of(joining.in_every_year(table, found, span, self._report))
            for table, found in values.items()
        }


def _names_a_survey(line: str) -> bool:
    return bool(re.search(r"survey|spring|summer|autumn|fall|winter|\bq[1-4]|fleet|[A-Z]{3}", line, re.I))


def _is_a_sum(heading: str, part: Part) -> bool:
    """`Total`; or `3+` or `3-8`, beside the single ages."""
    ages, own = {age.age for age in part.layout.ages.values()}, re.fullmatch(r"\D*(\d+) ?(?:\+|- ?\d+)\D*", heading)
    return speaks_of_summary(heading) or bool(own and int(own[1]) in ages)
