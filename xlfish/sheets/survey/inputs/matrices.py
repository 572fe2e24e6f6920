"""Lengths that have a row for each haul and a column for each length."""

from collections.abc import Sequence

from xlfish.kit.importing.lists import matrices
from xlfish.kit.importing.lists.recognising import as_kind
from xlfish.kit.importing.offers import Offer
from xlfish.report import Report
from xlfish.sheets.survey.inputs import lists


def stack(offers: Sequence[Offer], report: Report) -> None:
    """Each becomes a list, unless there is one already, of which it may be a summary."""
    faults = {offer: Report() for offer in offers}
    haul = lists.LENGTHS.spellings["haul"]
    stacked = {offer: table for offer in offers if (table := matrices.stacked(offer.table, haul, faults[offer]))}
    others = (as_kind(offer, lists.LENGTHS, (), report) for offer in offers if stacked and offer not in stacked)
    if any(not part.lacks and as_kind(part.offer, lists.FISH, (), report).lacks for part in others):
        return
    for offer, table in stacked.items():
        if not offer.choice or lists.LENGTHS.table.name in offer.choice.taken_for:
            offer.table = table
            report.extend(faults[offer])
            report.raise_problems()
            report.warn("Its headings are taken for lengths, and its cells for numbers of fish.", offer.place)
