"""A simulated stock in SAM's files, and the state-space import without the building of a workbook."""

from dataclasses import replace

import numpy as np

from xlfish.formats import model_cfg
from xlfish.formats.lowestoft import Fleet, fleets_text, table_text
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.reader import Reader
from xlfish.methods import statespace
from xlfish.methods.statespace.simulate import drifting
from xlfish.report import Report
from xlfish.sheets.statespace import new
from xlfish.sheets.statespace.inputs import reading

TRUE = drifting(3, years=16, ages=5)
STOCK = replace(TRUE.stock, landings=np.full(15, np.nan), catch_weight=TRUE.stock.catch_weight[[*range(15), 14]])
SPRING, AUTUMN = STOCK.surveys
YEARS, AGES = range(2009, 2025), range(1, 6)


def index_of(name, values, seed, time=0.0):
    noisy = values * np.exp(0.15 * np.random.RandomState(seed).standard_normal(len(values)))
    return statespace.Survey(name, np.round(noisy, 4)[:, None], (1, 5), time, measures="ssb")


EGGS = index_of("Eggs", TRUE.summary["ssb"] / 100, 1)


def fleet_of(survey, years=YEARS):
    rows = survey.index[YEARS.index(years[0]) : YEARS.index(years[-1]) + 1]
    ages = range(survey.ages[0], survey.ages[1] + 1) if survey.is_by_age else None
    return Fleet(survey.name, years, ages, (survey.time,) * 2, rows[:, ages[0] - 1 : ages[-1]] if ages else rows)


def write_files(folder, stock=STOCK, fleets=None, keys=None, catch_years=None, catch_ages=AGES):
    """The catch's files may cover less than the stock does."""
    folder.mkdir(exist_ok=True)
    years = catch_years or YEARS[: len(stock.catch)]
    part = slice(YEARS.index(years[0]), YEARS.index(years[-1]) + 1), slice(catch_ages[0] - 1, None)
    catch = np.vstack([stock.catch, np.full(5, np.nan)])
    for name, values in (("cn", catch), ("cw", stock.catch_weight)):
        (folder / f"{name}.dat").write_text(table_text(name, 2, years, catch_ages, values[part]))
    for name, values in (("sw", stock.stock_weight), ("mo", stock.maturity), ("nm", stock.natural_mortality)):
        (folder / f"{name}.dat").write_text(table_text(name, 2, YEARS, AGES, values))
    (folder / "survey.dat").write_text(fleets_text("Surveys", fleets or [*map(fleet_of, stock.surveys)]))
    if keys is not None:
        (folder / "model.cfg").write_text(model_cfg.write(keys))
    return folder


def keys_of(stock=STOCK, **settings):
    """As SAM would have written them."""
    keys = statespace.sam_from_settings(statespace.Settings((2, 4), **settings), stock, Report())
    return {key: rows for key, rows in keys.items() if not key.startswith("xlfish")}


def imported(*paths, settings=()):
    """What a run would read from the new workbook, and the warnings on the way."""
    sources, assignments = Sources(paths, "statespace", report := Report()), [*map(Assignment.parse, settings)]
    draft, (data, configuration) = new.gather(sources, assignments)
    new.fill(draft, data, [*sources.settings, *assignments], None, report, configuration)
    return reading.read(Reader(draft, Report())), "\n".join(map(str, report.warnings))
