"""Ratio raising, which needs no model: number at age = proportion at age x landed weight / mean fish weight."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.market.data.groups import AgeGroups
from xlfish.methods.market.data.settings import Settings
from xlfish.methods.market.data.tables import FACTORS, Locate, Market, by_index, require_columns
from xlfish.methods.market.screening.findings import Findings
from xlfish.methods.market.screening.samples import screen, screen_fish
from xlfish.report import Report, XlfishError


@dataclass(frozen=True)
class Ratio:
    years: Integers  # as in a fit's catch
    groups: tuple[str, ...]
    number: Floats  # fish: years by groups, without the `unraised` landings; NaN if nothing could be raised
    unraised: Floats  # kg a year, landed in strata with no fish that has both age and weight


def ratio_numbers(
    age: Floats,
    weight: Floats,
    landed: float,
    settings: Settings | None = None,
    *,
    length: Floats | None = None,
    count: Floats | None = None,
    report: Report | None = None,
    locate: Locate = by_index,
) -> Floats:
    """Fish in each age group of one stratum. Weights are in kg, and NaN means missing."""
    require_columns("samples", age, weight)
    findings = Findings("samples", report or Report(), locate)
    screen_fish(age, weight, findings)
    findings.report.raise_problems()
    if not 0 <= landed < np.inf:
        raise XlfishError(f"The landed weight must be 0 kg or more, not {landed:g}.")
    if np.isnan(age + weight).all():
        raise XlfishError("No fish has both an age and a weight, so nothing can be raised.")
    per_kg = _per_kg(age, weight, np.zeros(len(age), dtype=np.int64), 1, (settings or Settings()).groups)
    return landed * per_kg.ravel()


def ratio_catch(
    market: Market,
    settings: Settings | None = None,
    by: Sequence[str] = ("gear",),
    *,
    report: Report | None = None,
    locate: Locate = by_index,
) -> Ratio:
    """Each year's totals, raised stratum by stratum. A stratum is a year and one level of each factor in `by`."""
    if unknown := [factor for factor in by if factor not in FACTORS]:
        raise XlfishError(f"Ratio raising can be by season, gear or area, not {unknown[0]}.")
    groups, report = (settings or Settings()).groups, report or Report()
    placed, factors = screen(market, report, locate), list(dict.fromkeys(("year", *by)))
    first, stratum = placed.cells.classes(factors)
    samples = market.samples
    per_kg = _per_kg(samples.age, samples.weight, stratum[placed.boat_cell[placed.fish_boat]], len(first), groups)
    sampled, years = ~np.isnan(per_kg[:, 0]), np.unique(placed.cells.year)
    landed = (placed.cells.year[first] == years[:, None]) * np.bincount(stratum, placed.landed)  # years by strata

    of_row = stratum[placed.landings_cell]
    missed = np.flatnonzero(~sampled[of_row] & (market.landings.weight > 0))
    Findings("landings", report, locate).tell(
        "warn",
        missed[np.unique(of_row[missed], return_index=True)[1]],
        factors[-1],
        lambda row: (
            f"Ratio raising leaves out the {landed[:, of_row[row]].sum():,.0f} kg landed in "
            f"{' / '.join(str(getattr(market.landings.cells, factor)[row]) for factor in factors)}, "
            "where no fish has both age and weight."
        ),
    )
    number = np.where(landed[:, sampled].any(axis=1, keepdims=True), landed[:, sampled] @ per_kg[sampled], np.nan)
    return Ratio(years, groups.labels, number, landed[:, ~sampled].sum(axis=1))


@np.errstate(invalid="ignore")
def _per_kg(age: Floats, weight: Floats, stratum: Integers, strata: int, groups: AgeGroups) -> Floats:
    """Fish in a kilogram, strata by groups, from the aged fish. NaN where none of them was weighed."""
    aged, weighed = ~np.isnan(age), ~np.isnan(age + weight)
    counts = np.bincount(stratum[aged] * len(groups) + groups.of(age[aged]), minlength=strata * len(groups))
    counts = counts.reshape(strata, -1)
    mean = np.bincount(stratum[weighed], weight[weighed], strata) / np.bincount(stratum[weighed], minlength=strata)
    return np.asarray(counts / counts.sum(axis=1, keepdims=True) / mean[:, None])
