"""Parts that are the sums of other parts, whatever they are called."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any, TypeVar

MOST_PARTS = 12  # among which every sum is tried; past that, only the sum of all
SLACK = 0.005  # for rounding
SUMS = r"\b(?:all|(?:sub)?totals?|both|combined|sum|and)\b|[+&]"

Numbers = Mapping[Any, float]  # by cell
Name = TypeVar("Name", bound=Hashable)


def sums_among(numbers: Mapping[Name, Numbers], is_named: Callable[[Name], bool]) -> Iterator[tuple[Name, bool]]:
    """Each sum, and whether that is sure. Fixed shares may add up by chance, so then the name must say so too."""
    kept: list[Name] = []
    for name in sorted(numbers, key=lambda name: sum(numbers[name].values())):
        own, total = numbers[name], sum(numbers[name].values())
        within = {one: part for one in kept if (part := sum(numbers[one].get(cell, 0) for cell in own)) > 0}
        sizes = range(2, len(within) + 1) if len(within) <= MOST_PARTS else [len(within)]
        sums = (some for size in sizes for some in combinations(within, size))
        likely = (some for some in sums if abs(sum(within[one] for one in some) - total) <= SLACK * total)
        found = next((some for some in likely if miss(own, [numbers[one] for one in some]) <= SLACK), ())
        is_sure = False
        if found and len(own) >= 3:
            is_sure = is_named(name) or any(miss(own, [numbers[one]], total / within[one]) > 4 * SLACK for one in found)
            yield name, is_sure
        if not is_sure:
            kept.append(name)


def miss(whole: Numbers, parts: Sequence[Numbers], factor: float = 1) -> float:
    """As a share of the whole."""
    misses = (abs(value - factor * sum(part.get(cell, 0) for part in parts)) for cell, value in whole.items())
    return sum(misses) / sum(whole.values())
