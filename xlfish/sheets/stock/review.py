"""Warn of what looks like a mistake in a stock's data, and count what a fit leaves out."""

from collections.abc import Iterable

import numpy as np

from xlfish.book.layout import Table
from xlfish.kit.running.fixed_tables import Numbers
from xlfish.kit.running.screening import UNIT_JUMP, median, screen
from xlfish.methods import Flags
from xlfish.methods.population.catches import NEGLIGIBLE, tonnes_caught, whole_of
from xlfish.methods.population.stock import Stock, Survey, within
from xlfish.report import Report, count, listing
from xlfish.sheets.stock.catch_review import review_catch, review_oldest_age
from xlfish.sheets.stock.inputs import StockInputs
from xlfish.sheets.stock.layout import StockNames
from xlfish.sheets.stock.mean_f_ages import warn_if_guessed

WILD_OBSERVATION, WILD_BIOLOGY = 300.0, 10.0  # times the usual value at that age
LANDINGS_TOLERANCE = 1.25
SAME_SUM = 2e-4  # allows for rounding
HEAVIEST_FISH = 700.0  # kg
HIGHEST_M = 3.0


def review_stock(
    stock: Stock,
    names: StockNames,
    entered: StockInputs,
    report: Report,
    fits_landings: bool = True,
) -> None:
    tables, years = entered.tables, stock.years.tolist()
    warn_if_guessed(entered.reader, names, report)
    _review_biology(stock, names, tables, report)
    _review_landings(stock, names, tables, report, fits_landings)
    review_catch(stock, names, tables, report, fits_landings)
    _review_ssb_indices(stock, names, entered, report)
    if not entered.reader.is_yes(names.plus_group):
        review_oldest_age(stock, names, tables[names.catch], report)
    for what, numbers, wild in (
        *((f"The index of {name}", index, WILD_OBSERVATION) for name, index in entered.indices.items()),
        ("The catch", tables[names.catch], WILD_OBSERVATION),
        ("The total landed", tables[names.landings], WILD_OBSERVATION),
        ("A catch weight", tables[names.catch_weight], WILD_BIOLOGY),
        ("A stock weight", tables[names.stock_weight], WILD_BIOLOGY),
        ("M", tables[names.m], WILD_BIOLOGY),
    ):
        screen(numbers.values, years, what, wild, numbers.place, report)


def refuse_proportions(names: StockNames, entered: StockInputs, in_use: Iterable[Survey], report: Report) -> None:
    catch = entered.tables[names.catch]
    if whole := whole_of(catch.values):
        report.problem(
            f"The rows of {names.catch.name} each sum to {whole:,}: they are proportions at age, and not numbers. "
            "Enter the thousands caught. Or import the proportions with the landings and the catch weights, which "
            "raises them to numbers.",
            catch.first_place(catch.values > 0),
        )
    for survey in in_use:
        index = entered.indices[survey.name]
        if whole := whole_of(index.values) or whole_of(survey.index):
            report.problem(
                f"The rows of survey {survey.name} each sum to {whole:,}: they are proportions at age, which say "
                "nothing of the stock's size. Multiply each by that year's total index, or leave the survey out.",
                index.first_place(index.values > 0),
            )


def count_left_out(
    what: str, numbers: Numbers, used: Flags, every_year: bool, report: Report, void: Flags | np.bool = np.False_
) -> None:
    """`void` cells hold no observation by nature, and are not counted."""
    values = numbers.values
    has_year = np.asarray(~np.isnan(values[:, used]).all(axis=1))
    expected = np.asarray(every_year | ((np.cumsum(has_year) > 0) & (np.cumsum(has_year[::-1])[::-1] > 0)))
    cells = expected[:, None] & used & ~void
    parts = {
        "missing": cells & np.isnan(values),
        "zero": cells & (values == 0),
        "at ages not in use": ~used & (values > 0),
    }
    left_out = [f"{int(where.sum()):,} {reason}" for reason, where in parts.items() if where.any()]
    text = f"{what}: {count(int((cells & (values > 0)).sum()), 'observation')} used"
    if left_out:
        report.note(
            f"{text}; left out: {', '.join(left_out)}.", numbers.first_place(np.any(list(parts.values()), axis=0))
        )
    else:
        report.note(f"{text}, none left out.")
    if not (cells & (values > 0)).any():
        report.warn(f"{what} has no observation in use, so it plays no part in the fit.", numbers.place(0, 0))
    elif (gaps := np.asarray(cells.any(axis=1) & ~has_year)).any():
        years = [key[-1] for key, gap in zip(numbers.keys, gaps, strict=True) if gap]
        report.warn(f"{what} has a gap: nothing for {listing(years)}.", numbers.first_place(gaps[:, None] & used))


def warn_of_unused_ages(what: str, numbers: Numbers, used: Flags, known: range, remedy: str, report: Report) -> None:
    """Of a table by age. To leave out one of the `known` ages was somebody's choice."""
    ages = np.array(numbers.headings)
    if used.any() and (lost := (numbers.values > 0) & ~used & ~np.isin(ages, known)).any():
        report.warn(
            f"{what} has {count(int(lost.sum()), 'observation')} at age {listing(ages[lost.any(axis=0)].tolist())} "
            f"that the fit leaves out. To use them, {remedy}. If they are not wanted, clear them.",
            numbers.first_place(lost),
        )


def observation(numbers: Numbers, row: int, column: int) -> str:
    """A cell of the catch or of a survey, in words."""
    (*survey, year), age = numbers.keys[row], numbers.headings[column]
    source = f"survey {survey[0]}" if survey else "the catch"
    return f"{source} in {year}" + (f" at age {age}" if isinstance(age, int) else "")


def _review_ssb_indices(stock: Stock, names: StockNames, entered: StockInputs, report: Report) -> None:
    spawns = np.asarray((stock.maturity > 0).any(axis=0))
    spawns[-1] |= entered.reader.is_yes(names.plus_group)
    for one in (one for one in stock.surveys if one.measures == "ssb" and one.weight and (one.index > 0).any()):
        if ages := stock.ages[spawns & ~within(stock.ages, one.ages)].tolist():
            report.warn(
                f"Survey {one.name} measures SSB, but leaves out the mature fish of age {listing(ages)}. If it is of "
                f"the whole spawning stock, widen its ages in {names.surveys.name}.",
                entered.listed.place((one.name,), "first_age" if ages[0] < one.ages[0] else "last_age"),
            )


def _review_biology(stock: Stock, names: StockNames, tables: dict[Table, Numbers], report: Report) -> None:
    for table in (names.catch_weight, names.stock_weight):
        if (heavy := tables[table].values > HEAVIEST_FISH).any():
            text = f"{table.name} has fish of over {HEAVIEST_FISH:g} kg. If these are grams, divide them by 1,000."
            report.warn(text, tables[table].first_place(heavy))
    if (high := tables[names.m].values > HIGHEST_M).any():
        report.warn(f"M is over {HIGHEST_M:g} a year, which few fish would survive.", tables[names.m].first_place(high))
    for table, weightless, whose in (
        (
            names.catch_weight,
            (stock.catch > 0) & (stock.catch_weight[: len(stock.catch)] == 0),
            "fish that were caught",
        ),
        (names.stock_weight, (stock.maturity > 0) & (stock.stock_weight == 0), "mature fish"),
    ):
        if weightless.any():
            text = (
                f"{table.name} is zero for {whose} in {count(int(weightless.sum()), 'cell')}. Leave it "
                "blank if unknown."
            )
            report.warn(text, tables[table].first_place(weightless))


def _review_landings(
    stock: Stock, names: StockNames, tables: dict[Table, Numbers], report: Report, is_fitted: bool
) -> None:
    products = np.nansum(stock.catch * stock.catch_weight[: len(stock.catch)], axis=1)
    whole = tonnes_caught(stock.catch, stock.catch_weight[: len(stock.catch)], stock.ages, stock.plus_ages)
    is_part = (products > 0) & ~(products > (1 - NEGLIGIBLE) * whole)
    if is_fitted and (short := is_part & np.isclose(products, stock.landings, rtol=SAME_SUM)).any():
        report.warn(
            f"The landings of {listing(stock.years[: len(short)][short].tolist())} are the sum of catch times weight, "
            "which falls short there: a catch is missing, or a plus group is weighed as its youngest age. That pulls F "
            "down. Enter the real landings, or clear them.",
            tables[names.landings].first_place(short[:, None]),
        )
    products = np.fmax(products, whole)
    ratio = np.divide(products, stock.landings, out=np.ones_like(products), where=(stock.landings > 0) & (products > 0))
    ratio[np.isnan(whole) & (ratio < 1) & (ratio > 1 / UNIT_JUMP)] = 1  # a part may well be less than the whole
    pull = ": the yield penalty pulls the fit towards the landings" if is_fitted else ""
    if (far := np.abs(np.log(ratio)) > np.log(LANDINGS_TOLERANCE)).any():
        report.warn(
            f"Catch times catch weight is {median(ratio[far, None])[0]:.3g} times the landings in "
            f"{listing(stock.years[: len(far)][far].tolist())}. Check the units (thousands, kg, tonnes), and that both "
            f"count discards or neither does{pull}.",
            tables[names.landings].first_place(far[:, None]),
        )
