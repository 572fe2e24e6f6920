"""From imported samples to counts of fish, and a code for each landing."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from xlfish.kit.importing.lists.headings import words_of
from xlfish.kit.importing.lists.joining import refuse_shared, with_prefix
from xlfish.kit.importing.lists.marks import drop_serial
from xlfish.kit.importing.lists.parts import Part
from xlfish.kit.importing.offers import HOW
from xlfish.methods import Floats
from xlfish.sheets.market.inputs.lists import PARTS_OF_A_CELL


def check_counts(part: Part) -> None:
    drop_serial(part, "count", "boat")
    if "count" in part.values and np.all(np.nan_to_num(part.values["count"], nan=1) == 1):
        del part.values["count"]
    if "count" not in part.values:
        return
    own, blank = part.own("count"), np.isnan(part.values["count"])
    counts = part.values["count"] = np.nan_to_num(part.values["count"], nan=1)
    if np.any(counts % 1):
        part.report.problem(
            f"{own} was taken for the count of sampled fish in each row, but has fractions. Give the fish as "
            f"sampled, not raised; or, if each row is one fish, write under columns: {own} = nothing. {HOW}",
            part.columns.place(int(np.argmax(counts % 1)), "count"),
        )
        return
    part.tell(f"{own} is blank in {{}}. Each counts as one fish.", "count", blank, is_warning=True)
    part.keep(counts > 0)
    text = f"Each row stands for as many fish as {own} says, giving {counts.sum():,.0f} fish."
    if not np.any((part.values["count"] > 1) & (column(part, "weight_kg") > 0)):
        part.tell(text, "count")
        return
    weight, each = part.values["weight_kg"], part.values["weight_kg"] / part.values["count"]
    is_mean = bool({"mean", "avg", "average"} & set(words_of(part.own("weight_kg"))))
    alike = column(part, "length_cm" if "length_cm" in part.values else "age")
    if is_sum := not is_mean and _spread(each, alike) < _spread(weight, alike):
        part.values["weight_kg"] = each
    whose = "all the fish in a row, as it grows with their count" if is_sum else "each fish"
    text += f" {part.own('weight_kg')} is taken for the weight of {whose}."
    if "age" in part.values:
        text += " Equal weights hide how fish differ, so prefer a row for each."
    part.tell(text, "count", is_warning=True)


def column(part: Part, heading: str, otherwise: float = np.nan) -> Floats:
    """Numbers that the part may lack."""
    return part.values[heading] if heading in part.values else np.full(len(part), otherwise)


def _spread(weight: Floats, alike: Floats) -> float:
    """Of the log weights about their mean at each age or length."""
    known = (weight > 0) & ~np.isnan(alike)
    logs, group = np.log(weight[known]), np.unique(alike[known], return_inverse=True)[1]
    return float(np.sum((logs - (np.bincount(group, logs) / np.bincount(group))[group]) ** 2))


def name_boats(parts: Sequence[Part]) -> None:
    """Trips are often numbered afresh each year. A single boat in two years is more likely a wrong year."""
    for part in parts:
        _put_vessels_first(part)
    pairs = {
        pair for part in parts for pair in zip(part.values["boat"].tolist(), part.values["year"].tolist(), strict=True)
    }
    years = Counter(boat for boat, year in pairs if boat and not np.isnan(year))
    if sum(number > 1 for number in years.values()) > max(1, len(years) / 10):
        for part in parts:
            part.values["boat"] = with_prefix(part.years(), part.values["boat"])
            part.tell(f"{part.own('boat')} starts again each year, so the year was put before it.", "boat")
    for has_ages in (True, False):
        alike = [part for part in parts if ("age" in part.values) == has_ages]
        refuse_shared(alike, "boat", "Name only one of the two files, or give each landing its own code.")


def _put_vessels_first(part: Part) -> None:
    for at in part.unknown_like(PARTS_OF_A_CELL["vessel"]):
        vessels, trips = part.codes(at), with_prefix(part.years(), part.values["boat"])
        named = vessels != ""
        if len(np.unique(with_prefix(vessels, trips)[named])) > len(np.unique(trips[named])):
            own = part.offer.own_heading(at)
            part.values["boat"] = with_prefix(vessels, part.values["boat"])
            part.picked_by.add(at)
            part.tell(f"{part.own('boat')} starts again for each {own}, so that was put before it.", "boat")
            text = f"{own} is blank in {{}}, which count as of another vessel. Fill it in."
            part.tell(text, "boat", ~named, is_warning=True)
