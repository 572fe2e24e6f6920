"""Sampling plans: how many boats to sample in which cells, and how many fish to age and to measure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.market.data.tables import FACTORS, Cells, Codes, Landings, require_columns, require_text
from xlfish.methods.market.screening.findings import Findings
from xlfish.methods.market.screening.samples import MOST_BOATS, MOST_FISH
from xlfish.report import XlfishError, suggestion

MOST_PLANS = 50
ALL = "all"  # as a season, gear or area


@dataclass(frozen=True)
class Plans:
    """A row for each cell of each plan. A plan is judged on the totals of the years in which it has boats."""

    name: Codes
    cells: Cells
    boats: Floats | Integers
    fish: Floats | Integers  # a boat, that are aged
    measured_only: Floats | Integers | None = None  # a boat, besides those; NaN is none

    def __post_init__(self) -> None:
        require_columns("plans", self.name, self.cells, self.boats, self.fish, self.unaged)
        require_text("plan", self.name)

    @property
    def unaged(self) -> Floats:
        given = np.zeros(len(self.name)) if self.measured_only is None else self.measured_only
        return np.where(np.isnan(given), 0.0, given)


def proportional_plans(landings: Landings, year: int, efforts: Sequence[tuple[int, int]]) -> Plans:
    """A plan for each (boats, fish a boat), which spreads the boats over a year's cells as the landings are."""
    rows = np.flatnonzero((landings.cells.year == year) & (landings.weight > 0))
    if not len(rows) or not efforts:
        raise XlfishError(f"Plans in proportion to landings need an effort, and landings in {year}.")
    boats = np.array([_shared_out(total, landings, rows) for total, _ in efforts])
    plan, cell = np.nonzero(boats)
    names = np.array([f"{total} boats of {fish} fish" for total, fish in efforts])
    return Plans(names[plan], landings.cells[rows[cell]], boats[plan, cell], np.array(efforts)[plan, 1])


def _shared_out(boats: float, landings: Landings, rows: Integers) -> Integers:
    """The boats of each of these rows of the landings."""
    order = landings.cells[rows].classes(("gear", "season", "area"))[0]
    # Rounding the running sum, not each cell, keeps the share of a gear whose cells are all small.
    running = np.cumsum(landings.weight[rows[order]]) / landings.weight[rows].sum()
    shares = np.zeros(len(rows), dtype=np.int64)
    shares[order] = np.diff(np.round(boats * running), prepend=0)
    return shares


def spread(plans: Plans, landings: Landings, findings: Findings) -> tuple[Plans, Integers]:
    """Share the boats of each row that says `all` among its cells, as the landings are.

    Also returns the row that each new row came from. Raises the report's problems, if there are any.
    """
    source, cell, boats = [], [], []  # a cell is a row of the plans, or one of the landings after them
    for row in range(len(plans.name)):
        codes = {factor: getattr(plans.cells, factor)[row] for factor in FACTORS}
        given = {f: code for f, code in codes.items() if str(code).lower() != ALL or code in getattr(landings.cells, f)}
        matches = [getattr(landings.cells, factor) == code for factor, code in given.items()]
        rows = np.flatnonzero(np.all([landings.weight > 0, *matches], axis=0))
        if given == codes:
            source.append(row)
            cell.append(row)
            boats.append(plans.boats[row])
        elif len(rows):
            source += [row] * len(rows)
            cell += (len(plans.name) + rows).tolist()
            boats += _shared_out(plans.boats[row], landings, rows).tolist()
        else:
            text = f"There are no landings in {plans.cells.label(row)} to spread these boats over. Check the codes."
            findings.report.problem(text, findings.place(row, "year"))
    findings.report.raise_problems()
    came_from, cells = np.array(source, dtype=np.int64), (plans.cells + landings.cells)[np.array(cell, dtype=np.int64)]
    return Plans(
        plans.name[came_from], cells, np.array(boats), plans.fish[came_from], plans.unaged[came_from]
    ), came_from


def screen_plans(plans: Plans, cells: Cells, landed: Floats, findings: Findings) -> Integers:
    """Each row's index in the fitted `cells`. Raises the report's problems, if there are any."""
    names = list(dict.fromkeys(plans.name.tolist()))
    if not 1 <= len(names) <= MOST_PLANS:
        raise XlfishError(f"List from 1 to {MOST_PLANS} plans.", findings.place(0, "name"))
    findings.tell("problem", np.char.strip(plans.name) == "", "name", lambda _: "The plan has no name. Give it one.")
    _, combination = (cells + plans.cells).classes()
    at = np.full(len(combination), -1)
    at[combination[: len(cells)]] = np.arange(len(cells))
    cell = at[combination[len(cells) :]]
    for row in np.flatnonzero(cell < 0).tolist():
        column, hint = "year", ""
        for factor in FACTORS:
            code, known = str(getattr(plans.cells, factor)[row]), np.unique(getattr(cells, factor)).astype(str).tolist()
            if code not in known:
                column, hint = factor, f" There is no {factor} {code}.{suggestion(code, known)}"
        findings.report.problem(
            f"{plans.cells.label(row)} is not a cell of the samples or the landings.{hint}", findings.place(row, column)
        )
    first: dict[tuple[str, int], int] = {}
    keys = list(zip(plans.name.tolist(), combination[len(cells) :].tolist(), strict=True))
    findings.tell(
        "problem",
        np.array([first.setdefault(key, row) != row for row, key in enumerate(keys)]),
        "name",
        lambda row: f"This plan has this cell at {findings.place(first[keys[row]], 'name')} too. Keep one row.",
    )
    for column, values, least in (
        ("boats", plans.boats, 0),
        ("fish", plans.fish, 1),
        ("measured_only", plans.unaged, 0),
    ):
        for row in np.flatnonzero(~((values >= least) & (values <= MOST_FISH) & (values == np.round(values)))).tolist():
            text = f"The {column.replace('_', ' ')} must be a whole number, {least} or more, not {values[row]:g}."
            findings.report.problem(text, findings.place(row, column))
    findings.report.raise_problems()

    for name in names:
        rows = np.flatnonzero(plans.name == name)
        fish = plans.boats[rows] @ (plans.fish + plans.unaged)[rows]
        if not 2 <= plans.boats[rows].sum() <= MOST_BOATS or fish > MOST_FISH:
            text = f"Plan {name} must have from 2 to {MOST_BOATS:,} boats, and {MOST_FISH:,} fish at most."
            findings.report.problem(text, findings.place(rows[0], "boats"))
    findings.tell(
        "problem",
        (plans.boats > 0) & ~np.isin(plans.cells.year, cells.year[landed > 0]),
        "year",
        lambda row: f"There are no landings in {plans.cells.year[row]} to raise this plan's samples to.",
    )
    findings.report.raise_problems()
    return cell
