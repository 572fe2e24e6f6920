"""From imported samples to a row for each fish, and a code for each landing."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from xlfish.kit.importing.lists.headings import words_of
from xlfish.kit.importing.lists.joining import refuse_shared, with_prefix
from xlfish.kit.importing.lists.marks import drop_serial
from xlfish.kit.importing.lists.parts import Part
from xlfish.kit.importing.offers import HOW
from xlfish.kit.running.long_tables import most_rows
from xlfish.methods import Floats
from xlfish.sheets.market import layout
from xlfish.sheets.market.inputs.lists import PARTS_OF_A_CELL


def one_row_each(parts: Sequence[Part]) -> None:
    for part in parts:
        drop_serial(part, "count", "boat")
        if "count" in part.values and np.any(np.nan_to_num(part.values["count"], nan=1) != 1):
            _repeat(part)


def _repeat(part: Part) -> None:
    own, blank = part.own("count"), np.isnan(part.values["count"])
    counts = np.nan_to_num(part.values["count"], nan=1)
    if np.any(counts % 1) or counts.sum() > most_rows(layout.SAMPLES):
        part.report.problem(
            f"{own} was taken for the count of sampled fish in each row, but has fractions or sums to over "
            f"{most_rows(layout.SAMPLES):,}. Give the fish as sampled, not raised; or, if each row is one fish, write "
            f"under columns: {own} = nothing. {HOW}",
            part.columns.place(int(np.argmax(counts % 1)), "count"),
        )
        return
    part.tell(f"{own} is blank in {{}}. Each counts as one fish.", "count", blank, is_warning=True)
    weight, each = part.values["weight_kg"], part.values["weight_kg"] / np.maximum(counts, 1)
    is_mean = bool({"mean", "avg", "average"} & set(words_of(part.own("weight_kg"))))
    if is_sum := not is_mean and _spread(each, part.values["age"]) < _spread(weight, part.values["age"]):
        part.values["weight_kg"] = each
    part.keep(np.repeat(np.arange(len(part)), counts.astype(int)))
    text = (
        f"Each row was repeated as often as {own} says, giving {len(part):,} fish. {part.own('weight_kg')} is taken "
        f"for the weight of {'all the fish in a row, as it grows with their count' if is_sum else 'each fish'}. Equal "
        "weights hide how fish differ, so prefer a row for each."
    )
    part.tell(text, "count", is_warning=True)


def _spread(weight: Floats, age: Floats) -> float:
    """Of the log weights about their mean at each age."""
    known = (weight > 0) & ~np.isnan(age)
    logs, group = np.log(weight[known]), np.unique(age[known], return_inverse=True)[1]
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
    refuse_shared(parts, "boat", "Name only one of the two files, or give each landing its own code.")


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
