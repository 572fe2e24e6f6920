"""Parts of a catch that are the sums of other parts, whatever they are called."""

import re
from collections.abc import Mapping, Sequence
from itertools import combinations

from xlfish.formats.records import Heading, Key
from xlfish.kit.importing.by_year.series import Source

MOST_PARTS = 12  # among which every sum is tried; past that, only the sum of all
SLACK = 0.005  # for rounding
_SUMS = r"\b(?:all|(?:sub)?totals?|both|combined|sum|and)\b|[+&]"

Numbers = Mapping[tuple[Key, Heading], float]


def drop_subtotals(sources: Sequence[Source]) -> list[Source]:
    """The others. Fixed shares of a catch may add up by chance, so among those the name must say so too."""
    numbers = {source: source.numbers for source in sources}
    kept: list[Source] = []
    for source in sorted(sources, key=lambda source: sum(numbers[source].values())):
        own, total = numbers[source], sum(numbers[source].values())
        within = {one: part for one in kept if (part := sum(numbers[one].get(cell, 0) for cell in own)) > 0}
        sizes = range(2, len(within) + 1) if len(within) <= MOST_PARTS else [len(within)]
        sums = (some for size in sizes for some in combinations(within, size))
        likely = (some for some in sums if abs(sum(within[one] for one in some) - total) <= SLACK * total)
        found = next((some for some in likely if _miss(own, [numbers[one] for one in some]) <= SLACK), ())
        is_named = re.search(_SUMS, " ".join([source.heading, *source.part]), re.I)
        if (
            len(own) < 3
            or not found
            or not (is_named or any(_miss(own, [numbers[one]], total / within[one]) > 4 * SLACK for one in found))
        ):
            kept.append(source)
    return [source for source in sources if source in kept]


def _miss(whole: Numbers, parts: Sequence[Numbers], factor: float = 1) -> float:
    """As a share of the whole."""
    misses = (abs(value - factor * sum(part.get(cell, 0) for part in parts)) for cell, value in whole.items())
    return sum(misses) / sum(whole.values())
