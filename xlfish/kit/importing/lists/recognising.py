"""Which list each of the user's tables is, and the refusal when one is wanting."""

import re
from collections.abc import Callable, Sequence

from xlfish.cells import as_text
from xlfish.formats import rdbes
from xlfish.formats.units import is_only_a_unit
from xlfish.kit.importing.choices import NOTHING, plain
from xlfish.kit.importing.lists.headings import candidates, rank
from xlfish.kit.importing.lists.kinds import ListKind, Split
from xlfish.kit.importing.lists.parts import Part, code_of, record
from xlfish.kit.importing.offers import HOW, Offer
from xlfish.kit.importing.sources import MOST_TOLD, Sources
from xlfish.report import Report, XlfishError, listing, suggestion

_OF_OTHER_THINGS = re.compile("target|prey|stomach|comment|remark|note", re.I)


def _names(offer: Offer) -> list[list[str]]:
    """What each column may be known by. One that the user has named is known by that alone."""
    table = offer.table
    short = [*map(as_text, table.short_headings), *[""] * len(table.headings)]
    found = [[short[at], full] if table.has_headings else [] for at, full in enumerate(table.headings)]
    row = table.sheet.rows[table.header] if table.has_headings else ()
    lowest = [as_text(row[column]) if column < len(row) else "" for column in table.columns]
    if 2 * sum(bool(text) and not is_only_a_unit(text) for text in lowest) > len(lowest):  # so `hour` is no unit here
        found = [[*names, text] for names, text in zip(found, lowest, strict=True)]
    for at, ours in offer.renamed.items():
        found[at] = [] if ours == NOTHING else [ours]
    return found


def as_kind(offer: Offer, kind: ListKind, splits: Sequence[Split], report: Report) -> Part:
    """With whatever columns it has of this kind."""
    names, part = _names(offer), Part(offer, kind, report, {}, {}, {})
    headings = [one.heading for one in kind.fields]
    for ours in dict.fromkeys([*headings, *kind.spellings]):
        measure = kind.units[ours].measure if ours in kind.units else None
        ranks = candidates(names, ours, kind.spellings.get(ours, ""), measure)
        taken = {
            *part.positions.values(),
            *(at for at, one in offer.renamed.items() if one in headings and one != ours),
        }
        ranks = {at: place for at, place in ranks.items() if at not in taken}
        if ranks := {at: 0 for at in ranks if at in offer.renamed} or ranks:
            part.candidates[ours], part.positions[ours] = ranks, next(iter(ranks))
    for split in splits:
        found = candidates(names, split.name, split.spellings, None)
        kept = {part.positions.get(one.heading) for one in kind.fields}
        part.splits[split.name] = [at for at in found if at not in kept]
    return part


def _is_foreign(part: Part) -> bool:
    texts = [text for names in _names(part.offer) for text in names]
    return any(rank(text, part.kind.foreign, measure) is not None for text in texts for measure in (None, "length"))


def recognise(
    offers: Sequence[Offer],
    kinds: Sequence[ListKind],
    splits: Sequence[Split],
    report: Report,
    choose: Callable[[Sequence[Part]], Part] = lambda parts: parts[0],
    excuse: Callable[[Part], set[str]] = lambda part: set(),
) -> list[Part]:
    """A part for each table that is one of these lists, or nearly.

    `choose` is for one that could be several, and `excuse` gives the required headings that one can do without.
    """
    parts, doubtful = [], []
    for offer in offers:
        words = sum(any(map(str.isalpha, heading)) for heading in offer.table.headings)
        is_list = offer.choice or words > 1 or len(offer.headings) < 3
        readings = [as_kind(offer, kind, splits, report) for kind in kinds] if is_list else []
        for reading in readings:
            reading.excused = excuse(reading)
        if offer.choice:
            own = [part for part in readings if part.kind.table.name in offer.choice.taken_for]
            _check_names(offer, own, splits)
            parts += own
            continue
        offer.pass_over(f"Its headings are those of no table of ours: {listing(offer.table.headings, 8)}.")
        if (what := rdbes.described(",".join(offer.table.headings))) and what != rdbes.LANDINGS:
            offer.pass_over(f"It is {what}, which holds commercial samples, and is not read.")
            continue
        readings = [part for part in readings if len(part.lacks) < len(part.kind.required) and not _is_foreign(part)]
        if whole := [part for part in readings if not part.lacks]:
            parts.append(choose(whole))
        else:
            doubtful.append(readings)
    whole = [part for part in parts if not part.lacks]
    parts += [part for readings in doubtful if (part := _nearest(readings, whole)) is not None]
    record(parts)
    return parts


def _nearest(readings: Sequence[Part], whole: Sequence[Part]) -> Part | None:
    """Of a table that lacks headings. One heading of ours will do for a list that is still wanting."""

    def is_found(part: Part) -> bool:
        return any(other.kind is part.kind for other in whole)

    near = [
        part
        for part in readings
        if len(part.kind.required) - len(part.lacks) > 1
        or (part.kind.is_needed and not is_found(part) and len(part.unknown) >= len(part.lacks))
    ]
    return min(
        near,
        key=lambda part: (len(part.lacks), len(part.unknown), not _is_kin(part, whole), is_found(part)),
        default=None,
    )


def _check_names(offer: Offer, parts: Sequence[Part], splits: Sequence[Split]) -> None:
    assert offer.choice
    used = {at for part in parts for some in (*part.candidates.values(), *part.splits.values()) for at in some}
    for at, ours in offer.renamed.items() if parts else ():
        if ours != NOTHING and at not in used:
            known = [*dict.fromkeys(one.heading for part in parts for one in part.kind.fields)]
            known += [split.name for split in splits]
            hint = suggestion(plain(ours), known) or f" Write one of {listing(known, 20)}, or {NOTHING}."
            raise XlfishError(f"{listing(offer.choice.taken_for)} has no column {ours}.{hint}", offer.choice.origin)


def agree(parts: Sequence[Part], heading: str) -> None:
    """Tables are linked by the same column in each, such as `station` where only some also have `haul_id`."""
    having = [part for part in parts if heading in part.positions]
    columns = [{plain(part.offer.own_heading(at)): at for at in part.candidates[heading]} for part in having]
    shared = [name for name in (columns[0] if columns else ()) if all(name in own for own in columns)]
    for part, own in zip(having, columns, strict=True) if shared else ():
        part.positions[heading] = own[shared[0]]


def complete(parts: Sequence[Part], kinds: Sequence[ListKind], sources: Sources) -> list[Part]:
    """The parts that have all their headings. Refuses if a list is wanting, or a column is in doubt."""
    whole, needed = [part for part in parts if not part.lacks], [kind for kind in kinds if kind.is_needed]
    absent = [kind for kind in needed if not any(part.kind is kind and part.offer.table.rows for part in whole)]
    short = [
        part for part in parts if part.lacks and (part.offer.choice or part.kind in absent or _is_kin(part, whole))
    ]
    for part in (part for part in parts if part.lacks and part not in short):
        part.offer.pass_over(text := f"It is like {part.kind.table.name}, but lacks {listing(part.lacks)}.")
        if len(part.lacks) == 1 and len(part.unknown) == 1 and _is_kin(part, whole, in_order=False):
            sources.report.warn(f"{text} It was passed over.", part.place)
    if short:
        raise XlfishError(_lacking(short, whole, absent))
    for part in (part for part in whole if part.kind in absent):
        raise XlfishError(f"This has the headings of {part.kind.what}, but no rows. Add them.", part.place)
    if absent:
        raise sources.lacking(" or ".join(f"{kind.what} ({', '.join(kind.required)})" for kind in absent))
    for part in whole:
        _refuse_ties(part)
        _add_splits_by_values(part)
    sources.report.raise_problems()
    return whole


def _is_kin(part: Part, whole: Sequence[Part], in_order: bool = True) -> bool:
    """Whether it is another year of a list, say, with one heading spelt otherwise."""
    own = [*map(plain, part.offer.table.headings)]
    for other in ([*map(plain, one.offer.table.headings)] for one in whole if one.kind is part.kind):
        if in_order and len(own) == len(other) > 2 and sum(map(str.__ne__, own, other)) == 1:
            return True
        if not in_order and len(set(other) - set(own)) <= 1 + len(other) // 4:
            return True
    return False


def _lacking(short: Sequence[Part], whole: Sequence[Part], absent: Sequence[ListKind]) -> str:
    lines = []
    for part in short[:MOST_TOLD]:
        unknown = [part.offer.own_heading(at) for at in part.unknown]
        lines.append(
            f"{part.place} was taken for {part.kind.table.name}, but has no column for {listing(part.lacks)}."
            + (f" These of its headings are not known: {listing(unknown, 12)}." if unknown else "")
        )
    lines += [f"{len(short) - MOST_TOLD:,} more tables lack headings."] if len(short) > MOST_TOLD else []
    for kind in (kind for kind in absent if not any(part.kind is kind for part in short)):
        lines.append(f"No table was taken for {kind.what} ({', '.join(kind.required)}).")
    for part in whole[:MOST_TOLD]:
        renamed = listing([f"{own} as {ours}" for own, ours in part.renamed.items()], 12)
        lines.append(f"{part.place} was taken for {part.kind.table.name}{f', with {renamed}' if renamed else ''}.")
    if not short[0].unknown:
        return "\n".join([*lines, f"Add a column for {short[0].lacks[0]} to {short[0].place}."])
    cure = f"Rename the columns, or say which is which under columns, as in: your heading = {short[0].lacks[0]}."
    if len(short[0].lacks) == 1 < len(short[0].unknown):
        cure += " If it is spread over several columns, one for each gear or length, first stack those into one."
    return "\n".join([*lines, f"{cure} {HOW}"])


def _refuse_ties(part: Part) -> None:
    for heading in (one.heading for one in part.kind.fields if one.heading in part.positions):
        ranks = part.candidates[heading]
        tied = [part.offer.own_heading(at) for at in ranks if ranks[at] == ranks[part.positions[heading]]]
        if len(tied) > 1 and (heading in part.kind.required or not ranks[part.positions[heading]]):
            cure = "If they are parts of one amount, add them into one column. Otherwise write under columns: "
            cure += f"{tied[0]} = {heading}; {tied[1]} = {NOTHING}. {HOW}"
            part.report.problem(f"Both {tied[0]} and {tied[1]} could be {heading}. {cure}", part.place)


def _add_splits_by_values(part: Part) -> None:
    """A column that has cod and haddock is of species, whatever its heading."""
    for split in (one for one in part.kind.splits if one.shows_in_values and not part.splits[one.name]):
        for at in part.unknown:
            if not _OF_OTHER_THINGS.search(part.offer.own_heading(at)) and len(cells := set(part.cells(at))) < 2000:
                known = {meaning for cell in cells if split.is_known(meaning := split.meaning(code_of(cell)))}
                part.splits[split.name] += [at] if len(known) > 1 else []
