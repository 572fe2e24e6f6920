"""Whether the aged fish are also among the measured ones. In Samples, no fish is in two rows."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlfish.kit.importing.lists.parts import Part
from xlfish.kit.importing.sources import Sources
from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.market import Samples
from xlfish.methods.market.data.classes import FEWEST_APART
from xlfish.methods.market.data.tables import Codes, Locate
from xlfish.report import Report, count, listing
from xlfish.sheets.market import layout
from xlfish.sheets.market.inputs.fish import column

STEPS = 1000  # to a cm or a kg
FEWEST_CLASSES = 6  # that show how wide the classes are
# Were they other fish, a class would as often have more aged than measured fish as it has just as many.
FEWEST_TIES = 10
CLEARLY_APART = 0.2  # of the aged fish have no measured one in their boat and class


class Tally(NamedTuple):
    """Of the boats that have both aged and measured fish."""

    aged: int
    unmatched: int  # aged fish beyond the measured ones of their boat and class
    ties: int  # classes with as many of each

    @property
    def is_among(self) -> bool:
        return not self.unmatched and self.ties >= FEWEST_TIES


def _classes(boat: Codes, size: Floats) -> Integers:
    """A number for each boat and size."""
    steps = np.round(np.nan_to_num(size) * STEPS).astype(np.int64)
    return np.unique(np.unique(boat, return_inverse=True)[1] * (steps.max() + 1) + steps, return_inverse=True)[1]


def _tally(classes: Integers, counts: Floats, is_aged: Flags) -> Tally:
    aged, measured = (np.bincount(classes, counts * some) for some in (is_aged, ~is_aged))
    return Tally(
        int(aged.sum()), int(np.maximum(aged - measured, 0).sum()), int(np.sum((aged == measured) & (aged > 0)))
    )


def warn_of_double_counts(samples: Samples, report: Report, locate: Locate) -> None:
    """On a run, of length frequencies that were pasted whole under the aged fish."""
    is_aged, has_length = ~np.isnan(samples.age), ~np.isnan(samples.lengths)
    if not (unaged := ~is_aged & has_length).any():
        return
    rows = has_length & np.isin(samples.boat, np.unique(samples.boat[unaged]))
    lengths = _in_classes(samples.lengths, samples.counts, samples.cells.year, samples.cells.gear, [unaged])[rows]
    if _tally(_classes(samples.boat[rows], lengths), samples.counts[rows], is_aged[rows]).is_among:
        report.warn(
            "Every aged fish has an unaged one of its boat and length, so the unaged seem to include the aged, which "
            "then count twice. Take the aged fish out of the counts, or Import the two as separate tables.",
            locate("samples", int(unaged.argmax()), "length"),
        )


def _grid(sizes: Floats) -> tuple[int, int]:
    """The width of the classes, and the value that stands for the first, in steps."""
    steps = np.unique(np.round(sizes[sizes > 0] * STEPS).astype(np.int64))
    if len(steps) < FEWEST_CLASSES:
        return int(np.gcd.reduce([*steps, STEPS])), 0
    return (width := int(np.gcd.reduce(np.diff(steps)))), int(steps[0] % width)


def _floored(sizes: Floats, width: int, first: int) -> Floats:
    """42.5 and 47.5 are the middles of their classes, and 41 and 43 where theirs begin."""
    edge = 0 if 2 * first == width and first % STEPS else first
    return np.asarray(((np.round(sizes * STEPS) - edge) // width * width + first) / STEPS)


def _in_classes(size: Floats, counts: Floats, year: Floats | Integers, gear: Codes, tables: Sequence[Flags]) -> Floats:
    """All sizes in the widest classes that any of these tables has in their year, or in their year and gear."""
    classed = size.copy()
    for in_year in (year == one for one in np.unique(year)):
        of_year = [_grid(size[in_year & table]) for table in tables if np.any(size[in_year & table] > 0)]
        for rows in (in_year & (gear == one) for one in np.unique(gear[in_year]) if of_year):
            own = [
                _grid(size[rows & table]) for table in tables if counts[rows & table & (size > 0)].sum() >= FEWEST_APART
            ]
            classed[rows] = _floored(size[rows], *max(of_year + own))
    return classed


def settle(parts: Sequence[Part], answer: str, sources: Sources) -> None:
    """`answer` is the user's, if there is one."""
    measured = [part for part in parts if "age" not in part.values and len(part)]
    if not measured:
        return
    parts = [*measured, *(part for part in parts if "age" in part.values)]
    by_length = all(any("length_cm" in part.values for part in some) for some in (measured, parts[len(measured) :]))
    boat, year = (np.concatenate([part.values[heading] for part in parts]) for heading in ("boat", "year"))
    size = np.concatenate([column(part, "length_cm" if by_length else "weight_kg") for part in parts])
    counts = np.concatenate([column(part, "count", 1) for part in parts])
    source = np.repeat(range(len(parts)), list(map(len, parts)))
    gear, is_aged = np.concatenate([part.values["gear"] for part in parts]), source >= len(measured)
    size = _in_classes(size, counts, year, gear, [source == at for at in range(len(measured))])
    for at, part in enumerate(parts):
        if by_length and "length_cm" in part.values:
            _share_classes(part, size[source == at])
    shared, classes = np.isin(boat, np.unique(boat[~is_aged])), _classes(boat, size)
    tally = _tally(classes, counts * shared * (size > 0), is_aged)
    if not shared.all():
        alone = np.unique(boat[~shared]).tolist()
        sources.report.warn(
            f"{count(len(alone), 'boat')} with aged fish had no measured ones: {listing(alone, 5)}. Their fish count "
            "as a random sample. If they were picked by size, that biases the ages: give them their measured fish, "
            "under the same code, or leave them out.",
            measured[0].place,
        )
    if tally.aged and _is_among(tally, answer, measured[0], sources):
        weight = np.concatenate([column(part, "weight_kg") for part in parts])
        left = _without_the_aged(classes, weight, counts, is_aged)
        for at, part in enumerate(measured):
            if "count" in part.values:
                part.values["count"] = left[source == at]
            part.keep(left[source == at] > 0)


def _share_classes(part: Part, classed: Floats) -> None:
    """Aged fish are subtracted by class, so the unaged of a year and gear have one width of class."""
    moved = np.isnan(column(part, "age")) & (np.abs(classed - part.values["length_cm"]) > 1 / STEPS)
    part.values["length_cm"] = np.where(moved, classed, part.values["length_cm"])
    part.tell("Lengths of unaged fish were put in the wider classes of the others, in {}.", "length_cm", moved)


def _is_among(tally: Tally, answer: str, part: Part, sources: Sources) -> bool:
    sources.ask(layout.AGED_AMONG, ("yes", "no"))
    found = f"{tally.unmatched:,} of the {tally.aged:,} aged fish have no measured one of their boat and size"
    among = "The aged fish are taken to be among the measured ones, and were subtracted from them"
    apart = "The aged fish are taken to be besides the measured ones, so that the two together are a random sample"
    otherwise = f"If that is wrong, set {layout.AGED_AMONG.name} to"
    if answer == "yes":
        text = f"{among}. But {found}, and those were added." if tally.unmatched else f"{among}."
        part.tell(text, "boat", is_warning=bool(tally.unmatched))
    elif answer == "no":
        part.tell(f"{apart}.", "boat")
    elif tally.is_among:
        part.report.warn(f"{among}, since each has its like there. {otherwise} no.", part.place)
    elif tally.unmatched > max(CLEARLY_APART * tally.aged, FEWEST_TIES):
        part.report.warn(f"{apart}, since {found}. {otherwise} yes.", part.place)
    else:
        part.report.problem(
            f"Does this table count the aged fish too? The data do not tell: {found}. If it has all the fish that were "
            f"measured, answer with --set {layout.AGED_AMONG.name}=yes, or on the Import sheet. If it has only those "
            "that were not aged, answer no.",
            part.place,
        )
    return answer == "yes" or (not answer and tally.is_among)


def _without_the_aged(classes: Integers, weight: Floats, counts: Floats, is_aged: Flags) -> Floats:
    """The counts, less a measured fish for each aged one: of its boat and class, and the nearest in weight."""
    left, weights, rows = counts.tolist(), np.nan_to_num(weight).tolist(), defaultdict(list)
    for row, key in enumerate(classes[~is_aged].tolist()):
        rows[key].append(row)
    for row in np.flatnonzero(is_aged).tolist():
        wanted = left[row]
        for other in sorted(rows[classes[row]], key=lambda other: abs(weights[other] - weights[row])):
            taken = min(wanted, left[other])
            wanted, left[other] = wanted - taken, left[other] - taken
    return np.array(left)
