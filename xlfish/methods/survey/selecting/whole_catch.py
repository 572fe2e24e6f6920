"""For an index without ages: each haul's catch, from whichever of the lengths and the records is wanted."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.survey.data.settings import Settings
from xlfish.methods.survey.data.tables import Hauls, Lengths, Recorded
from xlfish.methods.survey.selecting import records
from xlfish.methods.survey.selecting.amounts import Amounts, about_range, from_lengths
from xlfish.methods.survey.selecting.relations import Relations
from xlfish.methods.survey.selecting.screening import Screen
from xlfish.report import XlfishError


class Given(NamedTuple):
    """A row's haul is its position among those kept, or -1 if the row is not used."""

    hauls: Hauls
    lengths: Lengths
    haul_of_length: Integers
    caught: Floats  # fish, for each row of the lengths
    uncounted: Flags  # by haul: a row of its lengths has no number
    recorded: Recorded
    haul_of_record: Integers


def amounts_of(given: Given, relations: Relations | None, settings: Settings, screen: Screen) -> Amounts:
    hauls, used = given.hauls, given.haul_of_length >= 0
    has_lengths = np.isin(np.arange(len(hauls)), given.haul_of_length) | given.uncounted

    def by_length(wanted: Settings) -> Floats:
        rows = given.lengths.take(used), given.haul_of_length[used], given.caught[used]
        return np.where(given.uncounted, np.nan, from_lengths(*rows, hauls.year, wanted, relations))

    if records.uses_recorded(given.recorded, settings):
        own, has_fish = records.from_records(given.recorded, given.haul_of_record, hauls, has_lengths, settings, screen)
        return Amounts(
            records.reconciled(own, by_length(settings), hauls, settings, screen), has_fish, is_recorded=True
        )

    is_biomass = settings.index_of == "biomass"
    if is_biomass and not relations:
        raise XlfishError(
            "Biomass from lengths needs the weight at length. Enter its a and b, or add weighed fish, or give each "
            "haul's catch by weight."
        )
    if settings.has_range:
        about_range(given.lengths, used, settings, screen)
    if settings.has_range or is_biomass:
        text = "There is no length in {}. Those fish are taken to be like the others of their haul."
        screen.warn(given.lengths, used & np.isnan(given.lengths.length_mm), "length_mm", text)
    has_fish = has_lengths.copy()
    for index_of, column in (("numbers", "number"), ("biomass", "weight")):
        own = records.totals(given.recorded.columns[column], given.haul_of_record, hauls)
        has_fish |= own > 0
        whole = by_length(replace(settings, index_of=index_of, from_mm=0, below_mm=None))
        if apart := records.disagreement(own, whole, column):
            screen.report.warn(
                f"{apart} The lengths are used as they are: if they are only a sample, give their raising."
            )
    caught = np.where(has_fish & ~has_lengths, np.nan, by_length(settings))
    return Amounts(caught, has_fish, relations if is_biomass else None)
