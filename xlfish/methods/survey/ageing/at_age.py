"""Numbers at age in each haul: its numbers at length times the year's key at its position."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.survey.ageing import checks
from xlfish.methods.survey.ageing.all_ages import all_ages
from xlfish.methods.survey.ageing.keys import Key, fit_key
from xlfish.methods.survey.data.settings import Settings
from xlfish.methods.survey.selecting.selection import AtLength, Catches
from xlfish.methods.threads import in_parallel
from xlfish.methods.verdict import Check
from xlfish.report import Progress, XlfishError, no_progress


@dataclass(frozen=True)
class AtAge:
    ages: Integers
    numbers: Floats  # kept hauls by ages; NaN where no aged or measured fish can tell
    totals: Floats  # years by ages
    keys: Mapping[int, Key]  # by year; none for an index without ages
    checks: tuple[Check, ...]
    notes: tuple[str, ...]
    catches: Catches | None = field(default=None, repr=False)  # those that the keys were fitted to


def numbers_at_age(
    catches: Catches, settings: Settings, progress: Progress = no_progress, workers: int | None = None
) -> AtAge:
    """For an index without ages there is one column: the numbers or the kilograms of them all."""
    if settings.by_age != (catches.amounts is None):
        raise XlfishError("The hauls were selected for another kind of index. Select them with the same settings.")
    if catches.amounts:
        caught, verdict, notes = all_ages(catches, catches.amounts)
        totals = np.array([_total(caught[catches.hauls.year == year, None]) for year in catches.years])
        return AtAge(settings.every_age, caught[:, None], totals, {}, verdict, notes, catches)
    fish, at_length, years = catches.sampled, catches.at_length, catches.years.tolist()
    if np.isnan(fish.age).all():
        raise XlfishError(
            "No fish of the kept hauls has an age, so the catch cannot be split by age. Add aged fish, or see in the "
            "notes why hauls were left out: a column of codes must be filled in every row or in none."
        )

    def one_year(year: int) -> tuple[Key, Floats]:
        rows, data = in_year(catches, fish, year)
        position = (data["longitude"], data["latitude"]) if settings.key == "spatial" else None
        key = fit_key(
            data["length"],
            fish.age[rows],
            settings.ages,
            settings.plus_group,
            fish.number[rows],
            fish.plus[rows],
            position,
        )
        rows, data = in_year(catches, at_length, year)
        if not len(rows):
            return key, by_haul(catches, year, rows, np.empty((0, len(settings.every_age))))
        return key, by_haul(catches, year, rows, key.proportions(data["length"], (data["longitude"], data["latitude"])))

    found = in_parallel(one_year, years, "Age-length keys", progress, workers)
    numbers = np.empty((len(catches.hauls), len(settings.every_age)))
    for year, (_, of_year) in zip(years, found, strict=True):
        numbers[catches.hauls.year == year] = of_year
    totals = np.array([_total(part) for _, part in found])
    keys = {year: key for year, (key, _) in zip(years, found, strict=True)}
    verdict = checks.verdict(catches, keys, totals, settings)
    notes = checks.notes(catches, keys, totals, settings)
    return AtAge(settings.every_age, numbers, totals, keys, verdict, notes, catches)


def _total(numbers: Floats) -> Floats:
    return np.where(np.isnan(numbers).all(axis=0), np.nan, np.nansum(numbers, axis=0))


def in_year(catches: Catches, table: AtLength, year: int) -> tuple[Integers, dict[str, Floats]]:
    """The table's rows of that year, and what a key needs to know of them."""
    hauls = catches.hauls
    rows = np.flatnonzero(hauls.year[table.haul] == year)
    haul = table.haul[rows]
    return rows, {"length": table.length[rows], "longitude": hauls.longitude[haul], "latitude": hauls.latitude[haul]}


def by_haul(catches: Catches, year: int, rows: Integers, proportions: Floats) -> Floats:
    """The year's hauls by ages, from the proportions at age of its rows at length."""
    hauls = np.flatnonzero(catches.hauls.year == year)
    numbers = np.zeros((len(hauls), proportions.shape[1]))
    at_length = catches.at_length
    np.add.at(numbers, np.searchsorted(hauls, at_length.haul[rows]), at_length.number[rows, None] * proportions)
    # Were only the hauls with fish unknown, the empty ones that remain would make the year's index zero.
    numbers[:, np.isnan(numbers).any(axis=0)] = np.nan
    unmeasured = (catches.unassigned[hauls] > 0) & ~np.isin(hauls, at_length.haul[rows])
    numbers[unmeasured | (unmeasured.any() and not len(rows))] = np.nan
    return numbers
