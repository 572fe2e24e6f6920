"""What a prediction assumes before the advice year, as ICES' table of the intermediate year has it."""

from dataclasses import replace

import numpy as np

from xlfish.cells import Cell, Rows
from xlfish.kit.running.workspace import Contents
from xlfish.methods import Floats
from xlfish.methods.advice.fishery import Fishery
from xlfish.methods.advice.options import advice_year
from xlfish.methods.advice.outlook import Assumptions, Outlook
from xlfish.report import listing


def landings(fishery: Fishery, numbers: Floats, f: Floats, share: Floats) -> float:
    """`share` is that of the catch's weight, at each age."""
    return float(replace(fishery, catch_weight=fishery.catch_weight * share[:, None]).catch(numbers, f)[0])


def recruit_errors(outlook: Outlook) -> Contents:
    classes, stock = outlook.year_classes, outlook.assessment.stock
    years = list(enumerate(stock.years.tolist()))
    return {
        (year,): {"seen": "yes" if at < len(years) - classes.unseen else "no", "error": classes.errors[at]}
        for at, year in years[1 - len(stock.ages) :]
    }


def intermediate_rows(outlook: Outlook, assumptions: Assumptions, landed_share: Floats | None) -> Rows:
    year, now, f, catch = outlook.year, outlook.current, outlook.current_f, float(outlook.current_catch[0])
    of_f, of_catch = f"Status quo: the F of {year - 1}.", f"What the F of {year} takes."
    if assumptions.current_catch is not None:
        of_f, of_catch = f"What takes the catch of {year}.", "Given on Settings."
        if not np.isclose(catch, assumptions.current_catch):
            of_catch = "Less than is given on Settings, which cannot be taken."
    elif assumptions.current_f is not None:
        of_f = "Given on Settings."
    youngest, oldest = outlook.assessment.fbar_ages
    until = f", if the F of {year} goes on until spawning" if outlook.future.f_before_spawning.any() else ""
    later = outlook.future.ssb(advice_year(outlook).numbers, f)
    rows: list[list[Cell]] = [
        [f"Fbar, ages {youngest} to {oldest} ({year})", f[0], of_f],
        [f"SSB ({year})", now.ssb(outlook.numbers, f)[0], "In tonnes, at spawning."],
        [f"SSB ({year + 1})", later[0], f"In tonnes, at spawning{until}."],
        *_recruit_rows(outlook),
        [f"Catch ({year})", catch, f"In tonnes. {of_catch}"],
    ]
    if landed_share is not None:
        landed = landings(now, outlook.numbers, f, landed_share)
        basis = f"In tonnes, by the share at age that was landed in the last {assumptions.mean_years} years."
        rows += [[f"Landings ({year})", landed, basis], [f"Discards ({year})", catch - landed, "The rest."]]
    return rows + _biology_rows(outlook, assumptions.mean_years)


def _biology_rows(outlook: Outlook, mean_years: int) -> list[list[Cell]]:
    stock, year = outlook.assessment.stock, outlook.year
    first, last = int(stock.years[-mean_years:][0]), int(stock.years[-1])
    mean = f"The means of {first} to {last}." if first < last else f"Those of {last} alone."
    rows: list[list[Cell]] = [
        [f"Weights, maturity and M ({year})", None, f"Those of {year} alone." if last == year else mean],
        [f"Weights, maturity and M (from {year + 1})", None, mean],
    ]
    tables = {"catch weights": stock.catch_weight, "stock weights": stock.stock_weight}
    tables |= {"maturity": stock.maturity, "M": stock.natural_mortality}
    copies = [name for name, one in tables.items() if (one[-1] == one[-2]).all() and (one != one[-1]).any()]
    if copies and last == year:
        twice = ", which so count twice" if first < last else ""
        note = f"The {listing(copies)} of {year - 1}{twice}. Type those of {year} to overrule that."
        rows.append([f"Copied into {year}", None, note])
    return rows


def _recruit_rows(outlook: Outlook) -> list[list[Cell]]:
    """Those of the assessment year and the next, and any earlier ones that are not simply the model's."""
    classes, mean = outlook.year_classes, float(outlook.mean_recruits[0])
    seen = outlook.first_year + len(classes.estimates) - 1 - classes.unseen
    first = seen + 1 - len(classes.usual)
    usual = f"the geometric mean of {first} to {seen}" if first < seen else f"the estimate for {seen}"
    own, weights = classes.estimates[-classes.unseen - 1 :, 0], classes.weights[:, 0]
    rows: list[list[Cell]] = []
    for year in range(seen, outlook.year + 2):
        estimate, weight = (own[year - seen], weights[year - seen]) if year - seen < len(own) else (mean, 0)
        note = f"The estimate, {estimate:,.0f}, shrunk to {usual}: its own weight is {weight:.0%}."
        if weight == 0:
            note = f"Not yet seen: {usual}." if year > seen else note
        elif weight == 1:
            note = "The model's estimate." if year == seen else "Not yet seen: the model's prediction."
        if year >= outlook.year or year > seen or weight < 1:
            value = estimate**weight * mean ** (1 - weight)
            rows.append([f"Recruits, age {outlook.recruitment_age} ({year})", value, f"In thousands. {note}"])
    return rows
