"""Which of a method's tables each part of a found table is, by the words nearest to it or by the user's choice."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import PurePath
from typing import NamedTuple

from xlfish.book.layout import Table
from xlfish.formats.finding.labels import age_in, year_in
from xlfish.formats.records import heading_of
from xlfish.formats.units import units_in
from xlfish.kit.importing.by_year.layouts import SPLITTERS
from xlfish.kit.importing.by_year.parts import NAMES, Part, is_numeric
from xlfish.kit.importing.by_year.second_hand import why_second_hand
from xlfish.kit.importing.by_year.senses import OTHER, Sense, fleet_in, joined, sense_of, spoken
from xlfish.kit.importing.by_year.series import Role, Wanted
from xlfish.kit.importing.offers import HOW, Offer
from xlfish.report import XlfishError

RoleOf = Callable[[Sense, Part], Role | None]

_PLAIN_VALUE = r"(?:total|values?|data|obs(?:erved)?|estimates?|mean|amount|freq|all|[xy])?\W*"


class Guess(NamedTuple):
    role: Role | None
    why: str
    sense: Sense = Sense()
    is_exact: bool = False  # its own heading or its sheet's name is one of our words for the table
    texts: Sequence[str] = ()  # that it rests on


def _squeezed(text: str) -> str:
    """`Catch weights` and `catch_weight` are one name."""
    return re.sub(r"[^a-z]|(?<=\w\w)s\b", "", text.lower().replace("_", " "))


def own_words(part: Part) -> list[str]:
    return [*part.said, *filter(None, [part.heading])]


def captions(offer: Offer) -> list[str]:
    """The nearest first. A block may have its title in its corner."""
    corner, *others = offer.table.headings
    is_block = sum(bool(age_in(text) or year_in(text)) for text in others) > 1
    is_title = is_block and sense_of(corner) != Sense() and not SPLITTERS.fullmatch(heading_of(corner))
    return [*filter(None, reversed(offer.title.split(" / "))), *([corner] if is_title else ()), offer.table.name]


def part_of_fishery(part: Part, sense: Sense, label: str) -> tuple[str, ...]:
    fleet = label or fleet_in([*own_words(part), *captions(part.offer)])
    category = {"landed": "landings", "discarded": "discards"}
    whose = sense_of(fleet).whose
    if whose in category:
        return (category[whose], *filter(None, [fleet_in([fleet])]))
    if not (fleet or part.has_ages) and part.heading and sense_of(part.heading) == Sense():
        fleet = "" if re.fullmatch(_PLAIN_VALUE, spoken(part.heading)) or units_in(part.heading) else part.heading
    return tuple(filter(None, (spoken(fleet), category.get(sense.whose))))


class Guesser:
    def __init__(self, wanted: Mapping[Table, Wanted], role_of: RoleOf) -> None:
        self._wanted, self._role_of = wanted, role_of
        self._called = {_squeezed(word): table for table, one in wanted.items() for word in (table.name, *one.words)}

    def table_called(self, text: str) -> Table | None:
        return self._called.get(_squeezed(text))

    def guesses(self, parts: Sequence[Part]) -> list[Guess]:
        unnamed = {part.columns[0] for part in parts if not part.is_across and not self._says_anything(part.heading)}
        found = [_doubted(self._guess(part, len(unnamed) == 1), part) for part in parts]
        return self._as_chosen(parts, found) if parts and parts[0].offer.choice else found

    def _says_anything(self, text: str) -> bool:
        return sense_of(text) != Sense() or self.table_called(text) is not None

    def _guess(self, part: Part, is_only_unnamed: bool) -> Guess:
        offer, own = part.offer, own_words(part)
        for text in own:
            table = self.table_called(text)
            if table and fits(table, part, self._wanted[table]) and self._agrees(table, part, [*own, *captions(offer)]):
                return Guess(Role(table), f'It is headed "{text}".', sense_of(text), True)
        is_extra = bool(part.layout.across) and not part.is_across
        if part.layout.age is not None and not part.has_ages:  # a row such as Tonnes, under the ages
            return self._by_sense(part, own, "")
        if part.heading and not part.is_across and not self._says_anything(part.heading):
            is_plain = re.fullmatch(_PLAIN_VALUE, spoken(part.heading)) or units_in(part.heading)
            is_alone = is_only_unnamed and len(part.layout.values) == 1
            if is_extra or not (is_plain or is_alone or fleet_in([part.heading]) or self._is_a_list_of_sorts(part)):
                return Guess(None, f'Nothing says what "{part.heading}" is.')
        if is_extra:
            return self._by_sense(part, own, "")
        return self._by_captions(part, own)

    def _agrees(self, table: Table, part: Part, texts: Sequence[str]) -> bool:
        """Whether a heading such as `catch` or `n` is still that, in the light of all around it."""
        if heading_of(texts[0]) in (table.name, self._wanted[table].words[0]) and not part.offer.title:
            return sense_of(part.offer.table.name).whose != "survey" or sense_of(texts[0]).whose != "catch"
        sense, _ = joined(texts)
        role = self._role_of(sense, part)
        return role.table == table if role else sense.what == sense_of(texts[0]).what and not sense.whose

    def _is_a_list_of_sorts(self, part: Part) -> bool:
        """Under the caption of a survey or of landings, the columns may be its vessels, gears or countries."""
        whose = joined(captions(part.offer))[0].whose if part.offer.table.has_headings else ""
        return whose == "survey" or (whose in ("catch", "landed") and not part.has_ages)

    def _by_captions(self, part: Part, own: Sequence[str]) -> Guess:
        offer, name = part.offer, part.offer.table.name
        named = self.table_called(name)
        named = named if named and fits(named, part, self._wanted[named]) else None
        if named and name == named.name and all(sense_of(text).what != OTHER for text in own):
            return Guess(Role(named), f'It is called "{name}".', Sense(), True)
        labelled = [heading_of(offer.headings[at]) for at in part.layout.labels]
        texts = [*own, *captions(offer), *(["survey"] if set(labelled) & {NAMES[0], "survey_name"} else ())]
        guess = self._by_sense(part, texts, "")
        if named and not joined(texts[: texts.index(name)])[1]:
            return Guess(Role(named), f'It is called "{name}".', sense_of(name), not own)
        if not guess.role and guess.sense.what != OTHER and (stem := PurePath(offer.table.file).stem) != name:
            by_file = self._by_sense(part, [*texts, stem], "Only its file's name says what it holds.")
            guess = by_file if by_file.role else guess
        by_name = self._by_sense(part, [name], "").role
        if by_name and not guess.role and guess.sense.what == sense_of(name).what == "weight" and not by_name.doubt:
            return Guess(by_name, f'It is called "{name}".', sense_of(name), bool(named))  # whosever they once were
        if offer.table.is_alone and not own and guess.role and by_name and not offer.choice:
            _refuse_two_readings(offer, guess, by_name)
        return guess._replace(is_exact=bool(guess.role and guess.role.table == named and not own))

    def _by_sense(self, part: Part, texts: Sequence[str], doubt: str) -> Guess:
        sense, telling = joined(texts)
        role, quoted = self._role_of(sense, part), " and ".join(f'"{text[:60]}"' for text in telling)
        if role and fits(role.table, part, self._wanted[role.table]):
            return Guess(role._replace(doubt=role.doubt or doubt), f"By {quoted}.", sense, texts=telling)
        if not telling:
            return Guess(None, "Nothing says what it holds.")
        if role:
            return Guess(None, f"By {quoted} it is {role.table.name}, but it is not by {_keys_of(role.table)}.", sense)
        is_vague = not all(sense) and sense.what != OTHER
        return Guess(None, f"{quoted} {'does not say enough' if is_vague else 'is not what this method reads'}.", sense)

    def _as_chosen(self, parts: Sequence[Part], guesses: Sequence[Guess]) -> list[Guess]:
        offer = parts[0].offer
        chosen = [table for table in self._wanted if offer.choice and table.name in offer.choice.taken_for]
        found = [
            guess._replace(role=Role(guess.role.table))
            if guess.role and guess.role.table in chosen
            else Guess(None, "It was not chosen.", guess.sense)
            for part, guess in zip(parts, guesses, strict=True)
        ]
        for at, part in enumerate(parts):
            table = None if part.is_across else self.table_called(offer.renamed.get(part.columns[0], "?"))
            if table and fits(table, part, self._wanted[table]) and len(parts) == len(part.layout.values):
                found[at] = Guess(Role(table), "", sense_of(offer.table.headings[part.columns[0]]), True)
        for table in (table for table in chosen if all(not one.role or one.role.table != table for one in found)):
            free = [
                at
                for at, part in enumerate(parts)
                if not found[at].role and fits(table, part, self._wanted[table]) and is_numeric(part)
            ]
            if len(free) != 1:
                raise _cannot_be(table, self._wanted[table], [parts[at] for at in free], offer)
            found[free[0]] = Guess(Role(table), "", guesses[free[0]].sense)
        return found


def _doubted(guess: Guess, part: Part) -> Guess:
    if guess.role and (why := why_second_hand(part, own_words(part), len(guess.role.table.keys) > 1)):
        return guess._replace(role=Role(guess.role.table, why, is_second_hand=True))
    return guess


def fits(table: Table, part: Part, wanted: Wanted) -> bool:
    """Whether the part has the years and ages that the table needs."""
    return part.has_ages == bool(table.by_age) and (part.has_years or not wanted.needs_years)


def _keys_of(table: Table) -> str:
    return "year and age" if table.by_age else "year alone"


def _refuse_two_readings(offer: Offer, guess: Guess, by_name: Role) -> None:
    name = offer.table.name
    if guess.role and guess.role.table != by_name.table and sense_of(name).what not in ("", guess.sense.what):
        raise XlfishError(
            f'By its name, "{name}", this is {by_name.table.name}; but by its title, "{offer.title[:60]}", it is '
            f"{guess.role.table.name}. Say which under taken_for. {HOW}",
            offer.place,
        )


def _cannot_be(table: Table, wanted: Wanted, free: Sequence[Part], offer: Offer) -> XlfishError:
    origin = offer.choice.origin if offer.choice else ""
    if not free:
        return XlfishError(
            f"{offer.place} cannot be {table.name}: no values by {_keys_of(table)} were found in it. Under columns, "
            'say which are its years and ages, such as "A = year; B = 1; C = 2".',
            origin,
        )
    if any(part.said for part in free):
        cure = "Under rows, pick those that are"
    else:
        cure = f'Under columns, write such as "{free[0].heading} = {wanted.words[0]}" for the one that is'
    return XlfishError(f"{offer.place} holds {len(free)} things. {cure} {table.name}.", origin)
