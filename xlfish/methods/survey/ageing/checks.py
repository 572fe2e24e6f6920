"""The lines of the keys' verdict."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.survey.ageing.keys import Key, Split
from xlfish.methods.survey.data.settings import Settings
from xlfish.methods.survey.selecting.selection import Catches
from xlfish.methods.verdict import Check, check
from xlfish.report import count, listing

FEW_AGED = 50  # fish in a year
LENGTH_MARGIN, MOST_BEYOND = 0.1, 0.05  # a share of the length, and of the year's catch


def verdict(catches: Catches, keys: Mapping[int, Key], totals: Floats, settings: Settings) -> tuple[Check, ...]:
    years, fish, at_length = catches.years, catches.sampled, catches.at_length
    few, beyond = [], []
    for year in years.tolist():
        aged = (catches.hauls.year[fish.haul] == year) & ~np.isnan(fish.age)
        caught = catches.hauls.year[at_length.haul] == year
        if aged.any() and caught.any():
            if fish.number[aged].sum() < FEW_AGED:
                few.append(f"{year} ({fish.number[aged].sum():g})")
            low, high = fish.length[aged].min() * (1 - LENGTH_MARGIN), fish.length[aged].max() * (1 + LENGTH_MARGIN)
            outside = (at_length.length[caught] < low) | (at_length.length[caught] > high)
            if (share := np.average(outside, weights=at_length.number[caught])) > MOST_BEYOND:
                beyond.append(f"{year} ({share:.0%})")
    return (
        check(
            "Ages known",
            by_age(np.isnan(totals), years, settings.age_names),
            "Every year's catch is split by age.",
            "The aged fish cannot tell the numbers of {}, so they have no index. Add aged fish, or end the ages "
            "at the plus group in which the fish were recorded.",
        ),
        check(
            "Aged fish",
            few,
            f"No key rests on under {FEW_AGED} fish.",
            "Few fish were aged in {}. The catch is shared among their ages only; treat those years with doubt.",
        ),
        check(
            "Lengths covered",
            beyond,
            "The aged fish span the lengths caught.",
            "Part of the catch is shorter or longer than any aged fish in {}, and may be given the wrong age. "
            "Add aged fish of those lengths, or distrust the youngest and oldest ages there.",
        ),
        check(
            "Keys converged",
            _splits(keys, lambda split: split.fit is not None and not split.fit.converged),
            "Every split has converged.",
            "The split did not converge at {}. Look for wild lengths or ages there.",
        ),
        check(
            "Key separation",
            _splits(keys, lambda split: split.fit is not None and split.fit.separated),
            "The lengths of neighbouring ages overlap, so each split has an estimate.",
            "No length is shared with older fish at {}, so the split is a steep curve across the gap. That is "
            "usual at age 0; see the keys if fish were caught in the gap.",
        ),
    )


def notes(catches: Catches, keys: Mapping[int, Key], totals: Floats, settings: Settings) -> tuple[str, ...]:
    found = []
    if settings.key == "spatial" and (plain := _splits(keys, lambda split: split.form == "length")):
        found.append(f"The aged fish cannot support a spatial key at {listing(plain)}; length alone is used there.")
    complete = np.isin(catches.hauls.year, catches.years[~np.isnan(totals).any(axis=1)])
    measured = (catches.total - catches.unassigned)[complete].sum()
    other = measured - totals[~np.isnan(totals).any(axis=1)].sum()
    if other > 1e-6 * measured:
        found.append(
            f"{other:,.1f} fish ({other / measured:.1%}) are of other ages than those chosen, and are in no index."
        )
    unmeasured = (catches.unassigned > 0) & ~np.isin(np.arange(len(catches.hauls)), catches.at_length.haul)
    if unmeasured.any():
        names = catches.hauls.haul[unmeasured].tolist()
        found.append(
            f"No fish has a length in {count(len(names), 'haul')}, left out of the indices: {listing(names, 3)}."
        )
    return tuple(found)


def by_age(flags: Flags, years: Integers, ages: Sequence[str]) -> list[str]:
    """`age 5 (2004, 2007)` for each age with a flag in a table of years by ages."""
    flagged = zip(ages, flags.T, strict=True)
    return [f"{age} ({listing(years[column].tolist(), 4)})" for age, column in flagged if column.any()]


def _splits(keys: Mapping[int, Key], test: Callable[[Split], bool]) -> list[str]:
    flags = np.array([[test(split) for split in key.splits] for key in keys.values()])
    ages = [f"age {split.age}" for split in next(iter(keys.values())).splits]
    return by_age(flags, np.array(list(keys)), ages)
