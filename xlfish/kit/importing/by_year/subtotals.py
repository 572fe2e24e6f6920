"""Parts of a catch that are the sums of other parts, whatever they are called."""

from collections.abc import Sequence
from itertools import combinations

from xlfish.kit.importing.by_year.series import Source

MOST_PARTS = 12  # among which every sum is tried; past that, only the sum of all
SLACK = 0.005  # for rounding


def drop_subtotals(sources: Sequence[Source]) -> list[Source]:
    """The others."""
    numbers = {source: source.numbers for source in sources}
    totals = {source: sum(found.values()) for source, found in numbers.items()}
    kept: list[Source] = []
    for source in sorted(sources, key=totals.__getitem__):
        own, total = numbers[source], totals[source]
        within = {one: sum(value for cell, value in numbers[one].items() if cell in own) for one in kept}
        parts = [one for one in kept if within[one] > 0]
        sizes = range(2, len(parts) + 1) if len(parts) <= MOST_PARTS else [len(parts)]
        sums = (some for size in sizes for some in combinations(parts, size))
        likely = (some for some in sums if abs(sum(within[one] for one in some) - total) <= SLACK * total)
        misses = (
            sum(abs(value - sum(numbers[one].get(cell, 0) for one in some)) for cell, value in own.items())
            for some in likely
        )
        if len(own) < 3 or not any(miss <= SLACK * total for miss in misses):
            kept.append(source)
    return [source for source in sources if source in kept]
