"""Screening of the samples and the landings. All problems are told together, each with its table and row."""

import numpy as np

from xlfish.methods.codes import age_code_text, age_codes, wild_ages
from xlfish.methods.market.data.domains import Placed, place
from xlfish.methods.market.data.groups import OLDEST_AGE
from xlfish.methods.market.data.tables import FACTORS, Landings, Locate, Market, Samples
from xlfish.methods.market.screening.codes import Column, screen_codes
from xlfish.methods.market.screening.findings import Findings
from xlfish.methods.market.screening.side_tables import screen_age_error, screen_neighbours
from xlfish.methods.market.screening.totals import totals_among
from xlfish.methods.market.screening.units import screen_fish_weights, screen_landed_weights
from xlfish.report import Report, XlfishError, count

MOST_FISH, MOST_BOATS, MOST_CELLS = 1_000_000, 50_000, 50_000
MOST_LEVELS = {"year": 100, "season": 53, "gear": 100, "area": 400}


def screen(market: Market, report: Report, locate: Locate) -> Placed:
    """Raises the report's problems, if there are any."""
    samples, landings = market.samples, market.landings
    _limit(len(samples.boat), MOST_FISH, "sampled fish")
    _limit(len(landings.weight), MOST_CELLS, "rows of landings")
    placed = place(market)
    _limit(len(placed.boats), MOST_BOATS, "boats")
    for factor, most in MOST_LEVELS.items():
        _limit(len(np.unique(getattr(placed.cells, factor))), most, f"{factor}s")

    in_samples, in_landings, in_neighbours, in_error = (
        Findings(table, report, locate) for table in ("samples", "landings", "neighbours", "age_error")
    )
    _refuse_totals(landings, in_landings)
    for factor in FACTORS[1:]:
        columns: list[Column] = [
            (in_landings, factor, getattr(landings.cells, factor)),
            (in_samples, factor, getattr(samples.cells, factor)),
        ]
        if factor == "area" and market.neighbours:
            pairs = np.array(market.neighbours, dtype=str)
            columns += [(in_neighbours, "area", pairs[:, 0]), (in_neighbours, "neighbour", pairs[:, 1])]
        screen_codes(factor, columns)
    _screen_boats(samples, placed, in_samples)
    fish_are_legal = screen_fish(samples, in_samples)
    if _screen_landings(landings, placed, in_landings) and fish_are_legal:
        screen_landed_weights(market, placed, in_landings)
    screen_neighbours(market, placed, in_neighbours)
    if market.age_error is not None:
        screen_age_error(market.age_error, samples.age, in_error, in_samples)
    report.raise_problems()
    return placed


def _limit(found: int, most: int, what: str) -> None:
    if found > most:
        raise XlfishError(f"There are {found:,} {what}; the limit is {most:,}.")


def _refuse_totals(landings: Landings, findings: Findings) -> None:
    """Before all else, which would advise on them as on a gear or an area."""
    columns = [column.astype(str) for column in landings.cells.columns]
    if len(totals := np.flatnonzero(totals_among(columns, landings.weight, len(FACTORS)))):
        findings.report.problem(
            f"{landings.cells.label(totals[0])} is a total of other rows, whose landings would count twice. Delete "
            f"{'it' if len(totals) == 1 else f'all {len(totals):,} such rows'}.",
            findings.place(totals[0], "year"),
        )
        findings.report.raise_problems()


def screen_fish(samples: Samples, findings: Findings) -> bool:
    """Whether every age, weight and count is legal or missing."""
    age, weight, counts = samples.age, samples.weight, samples.counts
    bad_count = ~((counts >= 0) & (counts <= MOST_FISH) & (counts == np.round(counts)))
    findings.tell(
        "problem",
        bad_count,
        "count",
        lambda row: (
            f"A count is a whole number from 0 to {MOST_FISH:,}, not {counts[row]:g}. "
            "Give the fish that were measured, not raised numbers."
        ),
    )
    single = ~bad_count & (~np.isnan(age) | (~np.isnan(weight) & np.isnan(samples.lengths)))
    _limit(int(counts[single].sum()), MOST_FISH, "fish with an age, or with only a weight")
    bad_age = ~np.isnan(age) & ((age < 0) | (age > OLDEST_AGE) | (age != np.round(age)))
    bad_weight = (weight <= 0) | np.isinf(weight)
    blank = "If it is unknown, leave it blank."
    findings.tell(
        "problem",
        bad_age,
        "age",
        lambda row: f"An age is a whole number from 0 to {OLDEST_AGE}, not {age[row]:g}. {blank}",
    )
    findings.tell("problem", bad_weight, "weight", lambda row: f"A fish cannot weigh {weight[row]:g} kg. {blank}")
    coded = np.flatnonzero(age_codes(age))
    findings.tell("problem", coded[:1], "age", lambda _: age_code_text(age))
    wild = np.flatnonzero(wild_ages(age) & ~bad_age & ~age_codes(age))
    text = f"is far above the others, in {count(len(wild), 'row')}. If it is a code for an unreadable age, clear it."
    findings.tell("warn", wild[:1], "age", lambda row: f"Age {age[row]:g} {text}")
    if bad_age.any() or bad_weight.any() or bad_count.any() or len(coded):
        return False
    screen_fish_weights(age, weight, findings, samples.cells.year.astype(float))
    return True


def _screen_boats(samples: Samples, placed: Placed, findings: Findings) -> None:
    screen_codes("boat", [(findings, "boat", samples.boat)])
    first = np.unique(placed.fish_boat, return_index=True)[1]
    for factor, codes in zip(FACTORS, samples.cells.columns, strict=True):
        astray = np.flatnonzero(codes != codes[first][placed.fish_boat])

        def in_two(row: int, factor: str = factor) -> str:
            home = first[placed.fish_boat[row]]
            return (
                f"Boat {samples.boat[row]} is in {samples.cells.label(row)} here, but in {samples.cells.label(home)} "
                f"at {findings.place(home, factor)}. A boat is one sampled landing: give each landing its own code."
            )

        findings.tell("problem", astray[np.unique(placed.fish_boat[astray], return_index=True)[1]], factor, in_two)
    unlanded = np.flatnonzero(placed.landed[placed.boat_cell] == 0)
    _, one_a_cell, boats = np.unique(placed.boat_cell[unlanded], return_index=True, return_counts=True)
    boats_at = dict(zip(first[unlanded[one_a_cell]].tolist(), boats.tolist(), strict=True))
    findings.tell(
        "warn",
        np.array(sorted(boats_at), dtype=np.int64),
        "boat",
        lambda row: (
            f"{samples.cells.label(row)} has {count(boats_at[row], 'sampled boat')} but no landings. The fish inform "
            "the model, and nothing is raised there. Check the codes, and that the landings are complete."
        ),
    )


def _screen_landings(landings: Landings, placed: Placed, findings: Findings) -> bool:
    """Whether every weight is legal."""
    weight = landings.weight
    bad = np.isinf(weight) | (weight < 0)
    findings.tell("problem", np.isnan(weight), "weight", lambda _: "The landed weight is missing. Give it, or 0.")
    findings.tell("problem", bad, "weight", lambda row: f"The landed weight cannot be {weight[row]:g} kg.")
    _, first, cell = np.unique(placed.landings_cell, return_index=True, return_inverse=True)
    findings.tell(
        "problem",
        first[cell] != np.arange(len(weight)),
        "year",
        lambda row: (
            f"{landings.cells.label(row)} is also at {findings.place(first[cell[row]], 'year')}. "
            "Give one row a cell, with its summed weight."
        ),
    )
    if not np.any(weight > 0):
        findings.report.problem("There are no landings to raise the samples to.", findings.place(0, "weight"))
    return not (bad.any() or np.isnan(weight).any())
