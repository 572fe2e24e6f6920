"""Several sources for one table: fleets are pooled, years are joined, and of rivals the best is taken."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from xlfish.book.layout import Table
from xlfish.formats.records import Heading, Key
from xlfish.kit.importing.by_year.series import Source, Values, rounded
from xlfish.kit.importing.by_year.subtotals import drop_subtotals
from xlfish.kit.importing.offers import HOW
from xlfish.kit.running.workspace import Contents
from xlfish.report import Report, count, listing

_WHOLE = re.compile(
    r"(?:all|totals?|combined|sum|international)(?: (?:fleets|gears|countries|catch))?|(?:total )?catch", re.I
)
_WITHIN = r"\b(?:of which|thereof|including)\b"


def used(sources: Sequence[Source]) -> list[Source]:
    return [source for source in sources if source.is_used]


def settle(table: Table, sources: Sequence[Source], is_additive: bool, report: Report) -> None:
    """Drop those that a better one overlaps, and the doubtful unless there is no other."""
    for source in sources:
        source.part = tuple(label for label in source.part if not _WHOLE.fullmatch(label))
    parts = [source for source in used(sources) if source.part] if is_additive else []
    single = [source for source in drop_subtotals(parts) if not re.search(_WITHIN, " ".join(source.part))]
    for source in (source for source in parts if source not in single):
        source.drop("It is the sum of other parts of the catch, or is counted in one of them.")
        report.note(f"{' '.join(source.part)} was passed over. {source.why}", source.label)
    kept: list[Source] = []
    for source in sorted(used(sources), key=lambda source: (source.standing, len(source.part), source.rank)):
        rival = next((one for one in kept if _is_within(source, one) and _shared(source, one)), None)
        if source.doubt and not source.is_chosen and any(one.standing[2] < source.standing[2] for one in kept):
            source.drop(f"It might be {table.name}, but was passed over for those of {kept[0].label}. {source.doubt}")
            (report.note if source.columns else report.warn)(source.why, source.label)
        elif (
            rival
            and len(source.part) > len(rival.part)
            and is_additive
            and (source.is_chosen or _exceeds(source, rival))
        ):
            _refuse(table, source, rival, report)
        elif rival and len(source.part) > len(rival.part):
            source.drop(f"It is part of {table.name}, and {rival.label} has the whole.")
            has_rest = (
                len({one.part for one in sources if set(one.part) > set(rival.part)}) > 1 or "landings" in source.part
            )
            (report.note if has_rest else report.warn)(f"This was not added. {source.why}", source.label)
        elif rival and rival.rank >= source.rank and not _differing(source, rival):
            source.values = {cell: found for cell, found in source.values.items() if cell not in rival.values}
            source.why += f" Where {rival.label} has the same cells, they agree."
            kept.append(source)
        elif rival and rival.rank < source.rank and not (table.by_age and is_additive and rival.part != source.part):
            source.drop(f"It also has values for {table.name}, and was passed over for {rival.label}.")
            text = f"This also has values for {table.name}. They were passed over for those of {rival.label}."
            if source.columns and not rival.is_guessed:  # a column of another name, beside one of ours
                report.note(
                    f"{listing([*source.columns])} was passed over for {table.name} in {rival.label}.", source.label
                )
            else:
                report.warn(text, source.label)
        elif rival:
            _refuse(table, source, rival, report)
        else:
            kept.append(source)


def _exceeds(part: Source, whole: Source) -> bool:
    numbers = whole.numbers
    return sum(value > 1.02 * numbers.get(cell, value) for cell, value in part.numbers.items()) > len(part.values) / 5


def _is_within(source: Source, other: Source) -> bool:
    return set(other.part) <= set(source.part) or set(source.part) <= set(other.part)


def _shared(one: Source, other: Source) -> bool:
    return not one.values.keys().isdisjoint(other.values)


def _differing(one: Source, other: Source) -> Values:
    return {cell: found for cell, found in one.values.items() if other.values.get(cell, found)[0] != found[0]}


def _refuse(table: Table, source: Source, rival: Source, report: Report) -> None:
    cell = next(iter(_differing(source, rival) or source.values.keys() & rival.values.keys()))
    source.why += f" So is {rival.heading or rival.label}: choose one."
    if source.offer and source.offer == rival.offer and source.heading and rival.heading:
        cure = f"Both {rival.heading} and {source.heading} were taken for it. "
        cure += f'Write "{source.heading} = nothing" under columns, or the same of the other.'
    else:
        cure = f"Both tables were taken for {table.name}. "
        cure += 'Name only one, or write "nothing" under the taken_for of the other.'
        if len(table.keys) > 1:
            cure += " If they are two surveys, give each its own title."
        elif table.name.endswith("catch"):
            cure += " If they are parts of one catch, give each a title such as Fleet A."
    text = f"This value of {table.name} is also given at {rival.values[cell][1]}, and differs."
    report.problem(f"{text} {cure} {HOW}", source.values[cell][1])


def summed(table: Table, sources: Sequence[Source], report: Report) -> Values:
    sums: dict[tuple[Key, Heading], float] = {}
    for source in sources:
        for cell, value in source.numbers.items():
            sums[cell] = rounded(sums[cell] + value) if cell in sums else value
    totals: Values = {cell: (sums[cell], place) for source in sources for cell, (_, place) in source.values.items()}
    if len(parts := [*dict.fromkeys(source.part for source in sources if source.part)]) > 1:
        report.note(f"{table.name} is the sum of {listing([' '.join(part) for part in parts], 9)}.", sources[0].label)
        _warn_of_gaps(table, sources, totals, report)
    return totals


def _warn_of_gaps(table: Table, sources: Sequence[Source], totals: Values, report: Report) -> None:
    for part in dict.fromkeys(source.part for source in sources if source.part):
        own = {cell for source in sources if source.part in (part, ()) for cell in source.values}
        ages = {heading for _, heading in own}
        if gaps := sorted({key[0] for key, heading in totals if (key, heading) not in own and heading in ages}):
            text = f"{' '.join(part)} lacks values in {listing(gaps)}. They count as none in the sum, {table.name}."
            report.warn(text, next(source.label for source in sources if source.part == part))


def averaged(table: Table, sources: Sequence[Source], numbers: Sequence[Source], report: Report) -> Values:
    """By the numbers of each part. Values for the whole stand as they are."""
    values = {cell: found for source in sources for cell, found in source.values.items()}
    parts = [*dict.fromkeys(source.part for source in sources if source.part)]
    counted = {source.part for source in numbers}
    if len(parts) == 1 and counted == {()} and all(source.part for source in sources):
        text = f"These are of the {' '.join(parts[0])} alone, and were used as {table.name} for the whole catch."
        report.warn(text, sources[0].label)
    if not parts or (len(parts) == 1 and len(counted) < 2):
        return values
    if lacking := sorted({*parts} ^ (counted - {()})):
        report.problem(
            f"{table.name} is given for {listing([' '.join(part) for part in parts])}, and is to be averaged by the "
            f"numbers of each. But {' '.join(lacking[0])} has only one of the two. Add the other, or give {table.name} "
            "for the whole catch.",
            sources[0].label,
        )
        return values
    weights = {(one.part, cell): value for one in sources for cell, value in one.numbers.items()}
    sums: dict[tuple[Key, Heading], tuple[float, float]] = {}
    unweighed = []
    for one in numbers:
        for cell, number in one.numbers.items():
            place = one.values[cell][1]
            if weight := weights.get((one.part, cell)) or weights.get((one.part, ((), cell[1]))):
                mass, total = sums.get(cell, (0, 0))
                sums[cell] = mass + number * weight, total + number
                values.setdefault(cell, (weight, place))
            elif number and one.part:
                unweighed.append(place)
    if unweighed:
        text = f"{count(len(unweighed), 'catch', 'catches')} had no weight, and took the mean of the other fleets'."
        report.warn(text, unweighed[0])
    report.note(f"{table.name} is the mean of {listing([' '.join(part) for part in parts], 9)}, by numbers caught.")
    means = {cell: round(mass / number, 12) for cell, (mass, number) in sums.items() if number}
    return {cell: (means.get(cell, value), place) for cell, (value, place) in values.items()}


def in_every_year(table: Table, values: Values, years: Sequence[int], report: Report) -> Values:
    uses = Counter(values.values())  # a period's value is used in many years, perhaps far past the stock's
    values = (
        values
        if not years or len(table.keys) > 1
        else {cell: found for cell, found in values.items() if uses[found] < 60 or not cell[0] or cell[0][-1] in years}
    )
    if not (timeless := {age: found for (key, age), found in values.items() if not key}):
        return values
    report.note(f"{table.name} is given by age alone, so it fills every year.", next(iter(timeless.values()))[1])
    filled: Values = {((year,), age): found for year in years for age, found in timeless.items()}
    return filled | {cell: found for cell, found in values.items() if cell[0]}


def add_centuries(sources: Sequence[Source], report: Report) -> None:
    """To years of two digits, where other tables have four."""
    years = {source: {int(key[-1]) for key, _ in source.values if key} for source in sources}
    last = 20 + min((max(some) for some in years.values() if some and max(some) > 1800), default=0)

    def whole(key: Key) -> Key:
        return (*key[:-1], last - (last - int(key[-1])) % 100)

    for source, own in years.items():
        if last > 1800 and own and max(own) < 100:
            source.values = {(whole(key), at): found for (key, at), found in source.values.items()}
            source.plus_ages = {whole(key): found for key, found in source.plus_ages.items()}
            report.warn(
                f"Its years have two digits, so {max(own):02} was read as {whole((max(own),))[0]}.", source.label
            )


def under_name(source: Source, name: str) -> Source:
    """A survey's values, with its name in their keys."""
    return replace(
        source,
        values={((name, *key), heading): found for (key, heading), found in source.values.items()},
        plus_ages={(name, *key): found for key, found in source.plus_ages.items()},
    )


def contents_of(values: Values) -> Contents:
    contents: Contents = {}
    for (key, heading), (value, _) in values.items():
        contents.setdefault(key, {})[heading] = value
    return contents
