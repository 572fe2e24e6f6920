"""The input tables of ForecastR, the Pacific Salmon Commission's forecasting tool.

The first row alone names the stock, the kind of abundance and the year to forecast. There is a row for each run year,
or for each run year and age. The abundance is in the column Average_ and its kind, and Cov_ and Pred_ head covariates.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from xlfish.cells import Cell, Grid, as_text
from xlfish.formats.finding.tidying import only_rows
from xlfish.formats.records import heading_of, normal_heading
from xlfish.formats.spreading import Spot, cell_at, label_at, rearranged
from xlfish.formats.values import is_missing
from xlfish.formats.year_tables import columns_called, number_in
from xlfish.report import Report, XlfishError, count, listing

TOTAL = "Total"
_OF_THE_STOCK = ("stock_name", "stock_species", "stock_abundance", "forecasting_year")
_KEYS = ("run_year", "brood_year", "age_class")
_Rows = dict[str, dict[int, int]]  # of the grid, by age and run year


class Prepared(NamedTuple):
    grid: Grid  # with the years first
    response: str
    rivals: Sequence[str]  # the ages, if one of them had to be guessed


def is_forecastr(headings: Sequence[Cell]) -> bool:
    return {"stock_abundance", "forecasting_year", "run_year"} <= set(map(heading_of, headings))


def with_stock_in_each_row(grid: Grid) -> Grid:
    """So that rows can be picked. Rows with no number, such as empty ones, are dropped."""
    grid = only_rows(grid, [at for at, row in enumerate(grid.rows) if at and any(map(number_in, row))])
    rows = [[*row, *[None] * (len(grid.rows[0]) - len(row))] for row in grid.rows]
    for at in (at for at, heading in enumerate(rows[0]) if heading_of(heading) in _OF_THE_STOCK):
        for above, row in pairwise(rows[1:]):
            row[at] = above[at] if is_missing(row[at]) else row[at]
    return replace(grid, rows=rows)


def read_forecastr(grid: Grid, response: str, report: Report) -> Prepared:
    """`response` is what the user has asked for, if anything: an abundance, an age, or the total of the ages."""
    if len(grid.rows) < 2:
        raise XlfishError("This ForecastR table has no rows.", grid.source)
    at = {heading_of(cell): index for index, cell in enumerate(grid.rows[0]) if heading_of(cell)}
    names = {index: as_text(grid.rows[0][index]) for index in at.values()}
    value, target = _abundance(grid, at, response), _year_to_forecast(grid, at)
    rows = _by_age(grid, at, report)
    others = [index for heading, index in at.items() if heading not in (*_OF_THE_STOCK, *_KEYS) and index != value]
    if empty := [
        index for index in others if all(cell_at(grid, row, index) is None for row in range(1, len(grid.rows)))
    ]:
        report.note(f"Passed over, as empty: {listing([names[index] for index in empty])}.", grid.source)
    others = [index for index in others if index not in empty]
    late = [row for own in rows.values() for year, row in own.items() if year >= target and label_at(grid, row, value)]
    if late:
        text = f"{count(len(late), 'value')} of {names[value]} from {target} on, the first here, passed over"
        report.warn(f"{text}: Forecasting_Year is {target}.", grid.place(min(late), value))

    def abundances(age: str, lag: int) -> dict[int, Spot]:
        return {year - lag: (row, value) for year, row in rows[age].items() if year < target}

    ages = sorted(age for age in rows if age != TOTAL)
    if not ages or (TOTAL in rows and normal_heading(response) == "total"):
        chosen, lag, year, rivals = TOTAL, 0, names[at["run_year"]], []
        response = TOTAL if ages or normal_heading(response) == "total" else names[value]
        columns = {response: abundances(TOTAL, 0)}
        report.note(f"Read as ForecastR's: the response is {names[value]}, to be forecast for {target}.", grid.source)
    else:
        lags = {age: _lag(grid, at, age, rows[age]) for age in ages}
        columns = {f"Age {age}": abundances(age, lags[age]) for age in ages}
        is_open = not response or bool(columns_called(response, [names[value]]))
        response = _largest(grid, columns) if is_open else _named_age(response, list(columns), grid.source)
        chosen, rivals = response.removeprefix("Age "), [*columns] if is_open else []
        lag, year = lags[chosen], "Brood_Year"
        text = f"Read as ForecastR's: a column of {names[value]} for each age, by brood year."
        text += f" The run of {target} at {response} is from the brood of {target - lag}."
        text += f" The covariates are those of {response}." if others else ""
        report.note(text + (" The rows of Total were passed over." if TOTAL in rows else ""), grid.source)
        rows = {age: {run - lags[age] + lag: row for run, row in rows[age].items()} for age in ages}
    _warn_of_a_gap(grid, columns[response], target - lag, response, report)
    columns |= {names[index]: _covariate(grid, index, rows, chosen, lag) for index in others}
    years = {when: spot for spots in columns.values() for when, spot in spots.items()}
    years.setdefault(target - lag, (1, at["forecasting_year"]))
    return Prepared(rearranged(grid, year, columns, years), response, rivals)


def _first(grid: Grid, index: int) -> str:
    """Of a column that speaks of the whole table."""
    labels = [*dict.fromkeys(filter(None, (label_at(grid, row, index) for row in range(1, len(grid.rows)))))]
    heading = as_text(grid.rows[0][index])
    if len(labels) > 1:
        text = f"{heading} has {listing(labels)}, but a ForecastR table is of one."
        raise XlfishError(f'{text} Pick one under rows, as in "{heading} = {labels[0]}".', grid.source)
    return labels[0] if labels else ""


def _year_to_forecast(grid: Grid, at: Mapping[str, int]) -> int:
    year = number_in(text := _first(grid, at["forecasting_year"]))
    if not (year and year.is_integer()):
        found = f'is "{text}"' if text else "is empty"
        raise XlfishError(
            f"Forecasting_Year {found}. Enter the year to forecast.", grid.place(1, at["forecasting_year"])
        )
    return int(year)


def _abundance(grid: Grid, at: Mapping[str, int], response: str) -> int:
    for heading in ("stock_name", "stock_species"):
        if heading in at:
            _first(grid, at[heading])
    kind = _first(grid, at["stock_abundance"])
    averages = {heading: index for heading, index in at.items() if heading.startswith("average_")}
    asked = normal_heading(response)
    for heading in (asked, f"average_{asked}", normal_heading(f"average {kind}")):
        if heading in averages:
            return averages[heading]
    raise XlfishError(
        f'Stock_Abundance is "{kind}", but no column is headed Average_{kind.replace(" ", "_")}. Correct one of them.',
        grid.place(1, at["stock_abundance"]),
    )


def _by_age(grid: Grid, at: Mapping[str, int], report: Report) -> _Rows:
    rows: _Rows = {}
    for row in range(1, len(grid.rows)):
        year, place = number_in(cell_at(grid, row, at["run_year"])), grid.place(row, at["run_year"])
        age = label_at(grid, row, at["age_class"]).removesuffix(".0") if "age_class" in at else ""
        age = TOTAL if age.lower() in ("", "total") else age
        if not (year and year.is_integer()):
            report.problem("This row has no Run_Year that is a year. Correct it.", place)
        elif age != TOTAL and not age.isdecimal():
            report.problem(f'Age_Class must be a whole age or Total, but is "{age}".', grid.place(row, at["age_class"]))
        elif (first := rows.setdefault(age, {}).setdefault(int(year), row)) != row:
            text = f"A second row for Run_Year {year:g} and Age_Class {age}"
            report.problem(f"{text} (the first is at {grid.place(first, at['run_year'])}). Remove one.", place)
    report.raise_problems()
    return rows


def _lag(grid: Grid, at: Mapping[str, int], age: str, rows: Mapping[int, int]) -> int:
    """The years from a brood to its run at this age."""
    broods = {year: number_in(cell_at(grid, row, at["brood_year"])) for year, row in rows.items() if "brood_year" in at}
    lags = {year: int(year - brood) for year, brood in broods.items() if brood}
    usual = max([int(age), *lags.values()], key=[*lags.values()].count)
    if odd := [year for year, lag in lags.items() if lag != usual]:
        raise XlfishError(
            f"Brood_Year is {lags[odd[0]]} years before Run_Year here, but {usual} in the other rows of age {age}. "
            "Correct one of them.",
            grid.place(rows[odd[0]], at["brood_year"]),
        )
    return usual


def _largest(grid: Grid, columns: Mapping[str, Mapping[int, Spot]]) -> str:
    return max(columns, key=lambda age: sum(number_in(cell_at(grid, *spot)) or 0 for spot in columns[age].values()))


def _named_age(response: str, ages: Sequence[str], place: str) -> str:
    if len(found := columns_called(response, ages)) != 1:
        raise XlfishError(f"This ForecastR table has no {response}. The response can be {listing(ages, 12)}.", place)
    return found[0]


def _warn_of_a_gap(grid: Grid, response: Mapping[int, Spot], target: int, name: str, report: Report) -> None:
    last = max((year for year, spot in response.items() if cell_at(grid, *spot) is not None), default=target)
    if last < target - 1:
        text = f"{name} ends with {last}, but Forecasting_Year asks for {target}."
        report.warn(f"{text} Look for that year on Years ahead.", grid.source)


def _covariate(grid: Grid, index: int, rows: _Rows, chosen: str, lag: int) -> dict[int, Spot]:
    """As in the rows of the chosen age. One that goes by brood is also known from a brood's other ages."""
    filled = [(year, row) for own in rows.values() for year, row in own.items() if label_at(grid, row, index)]
    is_by_brood = len({(year, label_at(grid, row, index)) for year, row in filled}) < 1.2 * len(dict(filled))
    own = [(year, row) for year, row in rows[chosen].items() if label_at(grid, row, index)]
    shared = sorted(filled, key=lambda pair: pair[1]) if is_by_brood and chosen != TOTAL else []
    return {year - lag: (row, index) for year, row in (*shared, *own)}
