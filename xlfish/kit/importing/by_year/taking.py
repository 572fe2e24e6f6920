"""From offers to sources: first those that are surely wanted, then the doubtful for what is still lacking."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from xlfish.book.layout import Table
from xlfish.formats.records import heading_of, read_records
from xlfish.kinds import YEAR_KEY
from xlfish.kit.importing.by_year import telling
from xlfish.kit.importing.by_year.guessing import Guess, Guesser, RoleOf, part_of_fishery
from xlfish.kit.importing.by_year.joining import under_name
from xlfish.kit.importing.by_year.layouts import Layout, layout_of
from xlfish.kit.importing.by_year.parts import Part, parts_of, unread_parts
from xlfish.kit.importing.by_year.reading import entries_of, sources_of, unit_of
from xlfish.kit.importing.by_year.series import Role, Source, Values, Wanted
from xlfish.kit.importing.by_year.survey_names import SurveyNames
from xlfish.kit.importing.by_year.wording import unknown_words
from xlfish.kit.importing.offers import HOW, Offer
from xlfish.report import Report, XlfishError

Taken = list[tuple[Table, Source]]


class Taker:
    def __init__(self, offers: Sequence[Offer], wanted: Mapping[Table, Wanted], role_of: RoleOf) -> None:
        self._offers, self._wanted = offers, wanted
        self._guesser, self._survey_names = Guesser(wanted, role_of), SurveyNames(offers)
        self._doubtful: list[tuple[Offer, Layout, list[Role]]] = []
        self._odd: list[Offer] = []  # passed over, though they look wanted

    def sure(self, plain: Sequence[Table], report: Report) -> Taken:
        """Each offer is looked at though another is refused, so that all can be shown."""
        taken: Taken = []
        for offer in self._offers:
            with _refusing(offer, report):
                layout = layout_of(offer) if offer.table.has_numbers or offer.choice else None
                is_by_year = layout and (layout.year is not None or layout.across)
                listed = _plain(offer, [table for table in plain if YEAR_KEY in table.keys or not is_by_year], report)
                taken += listed
                if layout and not any({*map(heading_of, offer.headings)} <= {*table.headings} for table, _ in listed):
                    taken += self._if_sure(offer, layout, bool(listed), report)
                elif not listed:
                    self._pass_over(offer, "No years or ages were found in it.", False)
        return taken

    def doubtful(self, found: Mapping[Table, str], report: Report) -> Taken:
        """`found` names a source for each table that has one. A fault in any of these does not stop the import."""
        taken: Taken = []
        for offer, layout, roles in self._doubtful:
            if all(role.table in found for role in roles):
                table, doubt, is_second_hand = roles[0]
                is_a_version = (
                    is_second_hand and layout.year is not None and (layout.age is not None or len(layout.parts) == 1)
                )
                why = f"It might be {table.name}, but was passed over for those of {found[table]}. {doubt}"
                self._pass_over(offer, why, bool(layout.across) or is_a_version or len(table.keys) > 1)
                continue
            with _refusing(offer, told := Report()):
                own = self._read(offer, parts_of(offer, layout, told), told)
            if told.problems:
                self._pass_over(offer, told.problems[0].text.removesuffix(HOW).strip(), True)
            else:
                report.extend(told)
                taken += own
        telling.warn_of_passed_over(self._odd, report)
        return taken

    def _pass_over(self, offer: Offer, why: str, is_odd: bool) -> None:
        offer.pass_over(why if offer.table.has_headings else "It has no headings, so its ages are not known.")
        is_named = offer.table.is_alone and self._guesser.table_called(offer.table.name)
        if (is_odd or is_named) and not offer.choice:
            self._odd.append(offer)

    def _if_sure(self, offer: Offer, layout: Layout, is_listed: bool, report: Report) -> Taken:
        parts = (None if offer.choice else unread_parts(offer, layout)) or parts_of(offer, layout, Report())
        guesses = self._guesser.guesses(parts)
        roles = [guess.role for guess in guesses if guess.role]
        if any(not role.doubt for role in roles):  # the values themselves may yet raise a doubt
            parts = parts_of(offer, layout, told := Report())
            roles = [guess.role for guess in self._guesser.guesses(parts) if guess.role]
            if not roles or any(not role.doubt for role in roles):
                report.extend(told)
                return self._read(offer, parts, report)
        if roles:
            self._doubtful.append((offer, layout, roles))
        elif not is_listed:
            whys = [guess.why for guess in sorted(guesses, key=lambda guess: not any(guess.sense))]
            is_by_both = any(part.has_ages and part.has_years for part in parts)
            self._pass_over(
                offer, next(iter(whys), "It has no values."), is_by_both and (len(parts) == 1 or bool(layout.across))
            )
        return []

    def _read(self, offer: Offer, parts: Sequence[Part], report: Report) -> Taken:
        guesses = dict(enumerate(self._guesser.guesses(parts)))
        roles = {at: guess.role for at, guess in guesses.items() if guess.role}
        if not roles:
            self._pass_over(offer, "It has no values.", True)
            return []
        offer.take([*dict.fromkeys(role.table.name for role in roles.values())], guesses[min(roles)].why)
        taken = [
            (role.table, source)
            for at, role in roles.items()
            for source in self._sources(parts[at], guesses[at], role, len(roles) > 1, report)
        ]
        is_survey = any(len(role.table.keys) > 1 for role in roles.values())
        telling.tell_of_unused([part for at, part in enumerate(parts) if at not in roles], is_survey, report)
        return taken

    def _sources(self, part: Part, guess: Guess, role: Role, has_others: bool, report: Report) -> Iterator[Source]:
        offer, table, wanted = part.offer, role.table, self._wanted[role.table]
        if not (entries := entries_of(part, table, report)):
            if not part.said and not report.problems:
                report.warn(f"There are no values of {part.heading or table.name}.", offer.grid.source)
            return
        if part.layout.is_by_cohort:
            report.note("Its years are year classes, so each age was added to give the year.", offer.place)
        if table.by_age and not offer.choice and (words := unknown_words(guess.texts)):
            text = f'This was taken for {table.name}, but "{" ".join(words)}" in its caption or name is not understood.'
            report.warn(f"{text} Check that it is that.", offer.place)
        telling.warn_of_remarks(part, report)
        unit = unit_of(part, table, wanted, entries, report)
        is_ours = part.is_across or part.said or heading_of(part.heading) == wanted.words[0]
        for label, found in sources_of(part, table, wanted, entries, unit, report):
            source = replace(
                found,
                is_named_for_it=self._guesser.table_called(offer.table.name) == table,
                part=part_of_fishery(part, guess.sense, label) if wanted.has_fleets else (),
                doubt=role.doubt,
                is_second_hand=role.is_second_hand,
                offer=offer,
                columns={} if is_ours else {offer.own_heading(part.columns[0]): wanted.words[0]},
                heading=label
                or " ".join([*part.said, *([] if part.is_across else [offer.own_heading(part.columns[0])])]),
                unit=unit,
                why=guess.why,
                is_asked_for=not part.is_across and part.columns[0] in offer.renamed,
                is_exact=guess.is_exact,
            )
            if len(table.keys) > 1:
                is_ours_alone = guess.is_exact and not source.is_asked_for
                source = under_name(
                    source, label or self._survey_names.name(part, table.name, is_ours_alone, has_others)
                )
            yield source


@contextmanager
def _refusing(offer: Offer, report: Report) -> Iterator[None]:
    try:
        yield
    except XlfishError as error:
        report.problem(error.text, error.place)
        if not offer.reading.taken_for:
            offer.pass_over(error.text.removesuffix(HOW).strip())


def _plain(offer: Offer, tables: Sequence[Table], report: Report) -> Taken:
    """Tables with keys of their own, which are known by their headings."""
    present, taken = [*map(heading_of, offer.headings)], []
    if "fleet" in present and "survey" not in present:
        present[present.index("fleet")] = "survey"
    for table in tables:
        fields = [field for field in table.fields if field.heading in present]
        is_allowed = not offer.choice or table.name in offer.choice.taken_for
        if is_allowed and fields and all(key.heading in present for key in table.keys):
            grid = replace(offer.grid, rows=[present[: len(offer.grid.rows[0])], *offer.grid.rows[1:]])
            records = read_records(grid, table.keys, fields, report)
            cells = records.filled([field.heading for field in fields])
            values: Values = {(key, at): (value, records.place(key, at)) for key, at, value in cells}
            is_named = heading_of(offer.table.name) in (table.name, table.name.partition("_")[2])
            taken.append((table, Source(grid.source, is_named, values, offer=offer, why="By its headings.")))
    return taken
