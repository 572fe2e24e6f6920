"""How a fit differs from last year's run, over the ages that that run covered."""

import numpy as np

from xlfish.cells import Cell
from xlfish.kit.running.workspace import Contents, Workspace
from xlfish.methods import Floats
from xlfish.report import InputError, Report
from xlfish.sheets.fitted.last_year import last_catch_year, last_years_run
from xlfish.sheets.fitted.layout import IN_ORDER, RefitNames, SummaryNames, revised_years
from xlfish.sheets.fitted.results import ages_in_use, ages_of, read_kept, run_names
from xlfish.sheets.fitted.run import Fit
from xlfish.sheets.stock.shape import StockShape

NO_RUN = "There is no run of last year to compare with."
ByYear = dict[str, dict[int, float]]  # by quantity


def write_revisions(
    workspace: Workspace, names: SummaryNames, refits: RefitNames, shape: StockShape, fit: Fit
) -> list[str]:
    """Failing a run of last year, the latest that was kept stands in. Returns the sentence, if it is of last year."""
    if not (workspace.has(names.revisions) and workspace.has(names.revised)):
        return []
    try:
        kept, why = read_kept(workspace.reporting_to(Report()), refits), f"{NO_RUN} Add a year keeps one."
    except InputError as error:  # which is no reason to refuse a fit
        kept, why = {}, f"The kept runs cannot be read. {error.problems[0]}"
    if not fit.converged:
        kept, why = {}, "The fit has not converged, so it is not compared with last year's."
    last_years = last_years_run(kept, shape)
    run = last_years or next(reversed(run_names(kept)), None)
    present = list(ages_in_use(workspace.reader, shape).values())
    ages = ages_of(kept, run) if run else present
    now, before = _over_ages(fit, shape, present if None in ages else ages), _of_run(kept, run)
    workspace.update(names.revisions, _table(before, now, revised_years(shape)))
    if run:
        changes = _changes(before, now, last_catch_year(kept, run, shape))
        why = f"{_sentence(changes, run, bool(last_years))} {_caveat(ages, present, now)}".strip()
    workspace.put(names.revised, why)
    return [why] if last_years else []


def _of_run(kept: Contents, run: str | None) -> ByYear:
    rows = {int(year): row for (name, year), row in kept.items() if name == run}
    return {
        name: {year: cell for year, row in rows.items() if isinstance(cell := row.get(name), float)}
        for name in (field.heading for field in IN_ORDER)
    }


def _over_ages(fit: Fit, shape: StockShape, ages: list[Cell]) -> ByYear:
    """The fit's estimates as a run with these ages would give them. It has none of ages outside its own."""
    recruit, first, last, youngest = (int(float(str(age))) - shape.ages[0] for age in ages)
    found: dict[str, Floats] = {"ssb": fit.summary["ssb"]}
    if 0 <= recruit < len(shape.ages) - 1:
        found["recruits"] = fit.numbers[:, recruit]
    if 0 <= first <= last < len(shape.ages):
        found["fbar"] = fit.fishing_mortality[:, first : last + 1].mean(axis=1)
    if 0 <= youngest < len(shape.ages):
        found["biomass"] = (fit.numbers * fit.stock.catch_weight)[:, youngest:].sum(axis=1)
    return {name: dict(zip(shape.years, values.tolist(), strict=False)) for name, values in found.items()}


def _change(before: ByYear, now: ByYear, name: str, year: int) -> float:
    """NaN if there is none, as for the F of a closed year."""
    return round(now.get(name, {}).get(year, np.nan) / (before[name].get(year) or np.nan) - 1, 12) + 0.0


def _table(before: ByYear, now: ByYear, years: range) -> Contents:
    table: Contents = {(year,): {} for year in years}
    for name, year in ((field.heading, year) for field in IN_ORDER for year in years):
        table[(year,)] |= {
            f"{name}_before": before[name].get(year),
            f"{name}_now": now.get(name, {}).get(year),
            f"{name}_change": _change(before, now, name, year),
        }
    return table


def _changes(before: ByYear, now: ByYear, last_catch: int) -> dict[str, float]:
    """In the other run's last year; for mean F, its last with a catch."""
    changes = {}
    for name, label in (("ssb", "SSB"), ("fbar", "mean F"), ("recruits", "recruitment")):
        years = [year for year in before[name] if name != "fbar" or year <= last_catch]
        if years and np.isfinite(change := _change(before, now, name, max(years))):
            changes[f"{label} in {max(years)}"] = change
    return changes


def _per_cent(change: float) -> str:
    """With no sign where it would stand before a zero."""
    return f"{change:+.1%}" if round(change, 3) else "less than 0.1%"


def _sentence(changes: dict[str, float], run: str, is_last_years: bool) -> str:
    if not changes:
        return f"The run {run} has no estimate that can be compared."
    if not (is_last_years or any(round(change, 3) for change in changes.values())):
        return f"{NO_RUN} The kept run {run} is shown instead, and ends as this fit does."
    (first, change), *others = changes.items()
    rest = "".join(f"{' and' if one == others[-1] else ','} {one[0]} by {_per_cent(one[1])}" for one in others)
    if is_last_years:
        return (
            f"{first[0].upper()}{first[1:]} is revised by {_per_cent(change)}{rest}, against last year's run ({run})."
        )
    return f"{NO_RUN} Against the kept run {run}, {first} differs by {_per_cent(change)}{rest}."


def _caveat(ages: list[Cell], present: list[Cell], now: ByYear) -> str:
    if None in ages:
        return "That run's ages are not on record: check that its mean F, recruits and biomass had the present ones."
    said = []
    for name, what, at in (
        ("fbar", "mean F (ages {:g}-{:g})", slice(1, 3)),
        ("recruits", "recruits (age {:g})", slice(0, 1)),
        ("biomass", "biomass (ages {:g}+)", slice(3, 4)),
    ):
        if ages[at] != present[at]:
            said.append((name in now, what.format(*ages[at])))
    alike, lacking = (" and ".join(what for has, what in said if has == wanted) for wanted in (True, False))
    sentences = [f"The ages have changed since, so both are given for its {alike}."] if alike else []
    return " ".join([*sentences, *([f"This fit lacks the ages to match its {lacking}."] if lacking else [])])
