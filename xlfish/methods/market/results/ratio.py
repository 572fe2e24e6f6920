"""Ratio raising, which needs no model: number at age = proportion at age x landed weight / mean fish weight.

Unaged fish get their ages through the key of their stratum.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.market.data.keys import keyed, size_classes, totals
from xlfish.methods.market.data.measures import Measures, fitted_line, given_line
from xlfish.methods.market.data.settings import Settings
from xlfish.methods.market.data.tables import FACTORS, Cells, Locate, Market, Samples, by_index
from xlfish.methods.market.screening.findings import Findings
from xlfish.methods.market.screening.samples import screen, screen_fish
from xlfish.methods.market.screening.sizes import screen_sizes
from xlfish.report import Report, XlfishError

HANDFUL = 0.005  # of the fish
MOST_BORROWED = 0.1  # of the fish, before a note becomes a warning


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
    report: Report | None = None,
    locate: Locate = by_index,
    length: Floats | None = None,
    count: Floats | None = None,
) -> Floats:
    """Fish in each age group of one stratum. Weights are in kg, lengths in cm, and NaN means missing."""
    same = np.full(len(age), "all")
    samples = Samples(same, Cells(np.zeros(len(age), dtype=np.int64), same, same, same), age, weight, length, count)
    findings = Findings("samples", report or Report(), locate)
    screen_fish(samples, findings)
    findings.report.raise_problems()
    if not 0 <= landed < np.inf:
        raise XlfishError(f"The landed weight must be 0 kg or more, not {landed:g}.")
    per_kg = _per_kg(samples, settings or Settings(), samples.cells.year, 1, findings).ravel()
    if np.isnan(per_kg).any():
        size = "weight" if length is None else "size"
        raise XlfishError(f"No fish has both an age and a {size}, so nothing can be raised.")
    return landed * per_kg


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
    settings, report = settings or Settings(), report or Report()
    placed, factors = screen(market, report, locate), list(dict.fromkeys(("year", *by)))
    first, stratum = placed.cells.classes(factors)
    of_fish = stratum[placed.boat_cell[placed.fish_boat]]
    per_kg = _per_kg(market.samples, settings, of_fish, len(first), Findings("samples", report, locate))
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
    return Ratio(years, settings.groups.labels, number, landed[:, ~sampled].sum(axis=1))


@np.errstate(invalid="ignore", divide="ignore")
def _per_kg(samples: Samples, settings: Settings, stratum: Integers, strata: int, findings: Findings) -> Floats:
    """Fish in a kilogram, strata by groups. NaN where no fish can be given both an age and a weight."""
    measures, year = screen_sizes(samples, settings, findings, 1), np.unique(samples.cells.year, return_inverse=True)[1]
    boat, size, weight = np.unique(samples.boat, return_inverse=True)[1], samples.weight, samples.weight
    unaged = np.isnan(samples.age) * measures.count
    if not measures.stratified and 0 < unaged.sum() <= HANDFUL * measures.count.sum():
        text = f"Ratio raising takes the {unaged.sum():,.0f} unaged fish for unreadable ones, and uses no key."
        findings.tell("note", np.flatnonzero(unaged)[:1], "age", lambda _: text)
        measures = replace(measures, count=measures.count - unaged)
    if measures.by == "length":
        size, weight = _by_length(samples, measures, settings, [stratum, year])
    by_row, borrowed = keyed(
        samples.age, size_classes(measures, size), measures.count, settings.groups, boat, [stratum, year]
    )
    if borrowed.any():
        findings.tell(
            "warn" if borrowed.sum() > MOST_BORROWED * measures.count.sum() else "note",
            np.flatnonzero(borrowed)[:1],
            "age",
            lambda _: (
                f"In ratio raising {borrowed.sum():,.0f} fish, the first here, have no aged fish of their size in "
                "their stratum. They take the key of the whole year, or of the nearest size."
            ),
        )
    counts, weighed = totals(by_row, stratum, strata), by_row.sum(axis=1) * ~np.isnan(weight)
    mean = np.bincount(stratum, weighed * np.nan_to_num(weight), strata) / np.bincount(stratum, weighed, strata)
    return np.asarray(counts / counts.sum(axis=1, keepdims=True) / mean[:, None])


def _by_length(
    samples: Samples, measures: Measures, settings: Settings, pools: Sequence[Integers]
) -> tuple[Floats, Floats]:
    """Each fish's length and weight, the one that it lacks by a relation.

    That is fitted to all fish, and scaled to the weighed ones of the first pool with any. Failing those it is the given
    one, if there is one.
    """
    length, weight = measures.length, samples.weight
    fitted = fitted_line(np.log(length), np.log(weight), measures.count)
    lines = np.full((len(length), 2), np.nan)
    if fitted is not None:
        both = measures.count * ~np.isnan(length + weight)
        sums = np.nan_to_num([weight, length ** fitted[1]]) * both
        for pool in pools if settings.weight_at_length else [*pools, np.zeros_like(pools[0])]:
            intercept = np.log(np.bincount(pool, sums[0]) / np.bincount(pool, sums[1]))[pool]
            lines[:, 0], lines[:, 1] = np.where(np.isnan(lines[:, 0]), intercept, lines[:, 0]), fitted[1]
    if settings.weight_at_length:
        lines[np.isnan(lines[:, 0])] = given_line(settings.weight_at_length)
    a, b = np.exp(lines[:, 0]), lines[:, 1]
    return np.where(np.isnan(length), (weight / a) ** (1 / b), length), np.where(
        np.isnan(weight), a * length**b, weight
    )
