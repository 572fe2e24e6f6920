"""What the user is told of the tables: what each was taken for, and what was left or looks wrong."""

import re
from collections.abc import Mapping, Sequence
from itertools import combinations
from math import log
from statistics import median

from xlfish.book.layout import Table
from xlfish.formats.finding.labels import speaks_of_summary
from xlfish.formats.records import Heading, Key
from xlfish.kit.importing.by_year.guessing import captions, own_words
from xlfish.kit.importing.by_year.joining import used
from xlfish.kit.importing.by_year.parts import Part
from xlfish.kit.importing.by_year.senses import spoken
from xlfish.kit.importing.by_year.series import Source, Wanted
from xlfish.kit.importing.by_year.wording import SPECIES
from xlfish.kit.importing.offers import HOW, Offer
from xlfish.report import Report, XlfishError, count, listing

MOST_PASSED_OVER = 3  # that each get a warning of their own
_AGAINST = re.compile(
    r"\b(?:only|so far|to date|part(?:ial)?|incomplete|not? use\w*|ignore\w*|exclude\w*|unreliable|forecast|assumed)\b",
    re.I,
)
_SPECIES = rf"\b(?:{'|'.join(SPECIES)})\b"


def record(sources: Mapping[Table, Sequence[Source]], wanted: Mapping[Table, Wanted]) -> None:
    """Bring the readings of the offers up to date."""
    by_offer: dict[Offer, list[tuple[Table, Source]]] = {}
    for table, some in sources.items():
        for source in some:
            if source.offer:
                by_offer.setdefault(source.offer, []).append((table, source))
    for offer, found in by_offer.items():
        if not (taken := [(table, source) for table, source in found if source.is_used]):
            offer.pass_over(found[0][1].why)
            continue
        units, assumed = {}, []
        for want, source in ((wanted[table], source) for table, source in taken if table in wanted):
            if source.unit:
                units[want.words[0]] = source.unit.name
            elif want.unit and want.unit.measure != "share":
                assumed.append(f"{want.words[0]} in {want.unit.name}")
        whys = dict.fromkeys(f"{source.why} {source.doubt}".strip() for _, source in taken)
        why = "By its headings." if len(whys) > 2 else " ".join(whys)
        why += f" No unit is named: {listing([*dict.fromkeys(assumed)])}." if assumed else ""
        columns = {own: ours for _, source in taken for own, ours in source.columns.items()}
        mapped = {table for table, source in taken if source.columns and not table.by_age}
        for table, source in taken:  # to name one column of a sum would be to leave out the others
            if table in mapped and source.heading in offer.table.headings:
                columns[source.heading] = wanted[table].words[0]
        offer.take([*dict.fromkeys(table.name for table, _ in taken)], why.strip(), units, columns)


def warn_of_passed_over(offers: Sequence[Offer], report: Report) -> None:
    cure = f"say so under taken_for. {HOW}"
    if len(offers) > MOST_PASSED_OVER:
        places = listing([f'{offer.place} ("{offer.title[:40]}")' if offer.title else offer.place for offer in offers])
        report.warn(f"{count(len(offers), 'table')} were passed over: {places}. If one is wanted, {cure}")
        return
    for offer in offers:
        report.warn(f"This was passed over. {offer.reading.why} If it is wanted, {cure}", offer.place)


def tell_of_unused(parts: Sequence[Part], is_survey: bool, report: Report) -> None:
    """The other parts of a table that is taken."""
    unused = {" ".join(own_words(part)) or part.offer.own_heading(part.columns[0]): part for part in parts}
    beside = [text for text, part in unused.items() if _is_at_age(part) and not _is_a_sum(text, part)]
    for text in beside:
        if unused[text].layout.ages and re.search(r"^\W*(?:ages?|wr)?\W*\d|^#", text, re.I):
            raise XlfishError(
                f'The heading "{text}" cannot be read as an age. Under columns, write such as "{text} = 10+", or '
                f'"{text} = nothing". {HOW}',
                parts[0].offer.grid.place(0, unused[text].columns[0]),
            )
    if beside and not parts[0].offer.choice:
        effort = (
            f' If a survey is to be divided by one, write "{beside[0]} = effort" under columns.' if is_survey else ""
        )
        report.warn(f"Beside its ages, these were not used: {listing(beside)}.{effort}", parts[0].offer.place)
    elif unused:
        report.note(f"Not used: {listing([*unused], 9)}.", parts[0].offer.place)


def warn_of_remarks(part: Part, report: Report) -> None:
    """Words beside a row that speak against its values."""
    for row in part.rows if part.layout.labels else ():
        for at, text in zip(part.layout.labels, row.labels, strict=True):
            if _AGAINST.search(text):
                report.warn(
                    f'This row is used as it stands, though it says "{text[:60]}".',
                    part.offer.grid.place(row.number, at),
                )
                return


def _is_at_age(part: Part) -> bool:
    return bool(part.layout.ages or (part.layout.years and part.layout.age is not None))


def _is_a_sum(heading: str, part: Part) -> bool:
    """`Total`; or `3+` or `3-8`, beside the single ages."""
    ages, own = {age.age for age in part.layout.ages.values()}, re.fullmatch(r"\D*(\d+) ?(?:\+|- ?\d+)\D*", heading)
    return speaks_of_summary(heading) or bool(own and int(own[1]) in ages)


def warn_of_mixtures(sources: Mapping[Table, Sequence[Source]], report: Report) -> None:
    """Tables of two species, and one survey under two names."""
    named = {
        source.label: {name for text in captions(source.offer) for name in re.findall(_SPECIES, spoken(text))}
        for some in sources.values()
        for source in used(some)
        if source.offer
    }
    places = {frozenset(names): label for label, names in named.items() if names}
    if places and not frozenset.intersection(*places):
        said = listing([f"{label} speaks of {' and '.join(sorted(names))}" for names, label in places.items()])
        report.warn(f"The tables may not all be of one stock: {said}.")
    for some in (used(some) for table, some in sources.items() if len(table.keys) > 1):
        for one, other in combinations(some, 2):
            if (
                other.offer
                and other.offer != one.offer
                and not other.is_chosen
                and _unnamed(one) == _unnamed(other)
                and one.is_used
            ):
                other.drop(f"It is a copy of {one.label}.")
                report.warn(f"This was passed over. {other.why}", other.label)
            elif one.is_used and other.is_used and _are_alike(one, other):
                text = f"This runs much like {one.label}. If it is the same survey, it now counts twice."
                report.warn(text, other.label)


def _unnamed(survey: Source) -> dict[tuple[Key, Heading], float]:
    return {(key[1:], at): value for (key, at), value in survey.numbers.items() if value}


def _are_alike(one: Source, other: Source) -> bool:
    """As a revision is, or the same index in another unit. No two surveys agree so well."""
    own = _unnamed(one)
    by_age: dict[Heading, list[float]] = {}
    for cell, value in _unnamed(other).items():
        if cell in own:
            by_age.setdefault(cell[1], []).append(log(value / own[cell]))
    misses = [
        abs(ratio - usual)
        for ratios in by_age.values()
        if len(ratios) > 3
        for usual in [median(ratios)]
        for ratio in ratios
    ]
    return len(misses) > 10 and median(misses) < 0.02
