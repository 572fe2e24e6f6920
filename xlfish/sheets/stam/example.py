"""The example: a simulated cod-like stock of the paper's size, and its truth."""

import numpy as np

from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.running.fixed_tables import contents
from xlfish.kit.running.workspace import Contents
from xlfish.methods import Floats
from xlfish.methods.stam import Settings, Stock
from xlfish.methods.stam.model import Model
from xlfish.methods.stam.simulate import PAPER_SETTINGS, cod_like
from xlfish.sheets.stam import layout
from xlfish.sheets.stock.naming import EXAMPLE_NAME

SEED = 2002
SOURCE = (
    f"SIMULATED: an invented cod-like stock (seed {SEED}), not Icelandic cod. Only its size, its settings and "
    "the standard deviations sigma and rho are the paper's."
)


def example(draft: Draft) -> Data:
    """The example's tables. Its settings go straight into the draft."""
    stock, truth = cod_like(SEED)
    draft[layout.STOCK.source], draft[layout.STOCK.name] = [SOURCE], [EXAMPLE_NAME]
    return simulated(draft, stock, PAPER_SETTINGS, truth)


def simulated(draft: Draft, stock: Stock, settings: Settings, truth: Floats) -> Data:
    """The tables of an invented stock with one survey, and of the truth that its parameters give."""
    (survey,) = stock.surveys
    years, ages = [(year,) for year in stock.years.tolist()], stock.ages.tolist()
    draft[layout.STOCK.plus_group] = ["yes" if settings.plus_group else "no"]
    draft[layout.STOCK.biomass_age] = [settings.biomass_age or 0]
    for setting, span in (
        (layout.SURVEY_AGES, settings.survey_ages),
        (layout.POWER_AGES, settings.power_ages),
        (layout.STOCK.fbar_ages, settings.fbar_ages),
    ):
        draft[setting] = span or (None, None)
    model = Model(stock, settings)
    true_summary: Contents = {key: {} for key in years}
    for name, values in model.summarise(model.run(truth[:, None])).items():
        for key, row in contents(years, [name], values, 6).items():
            true_summary[key] |= row
    unweighed = np.where(stock.catch_weight > 0, 0, np.nan)
    return {
        layout.STOCK.catch: contents(years, ages, stock.catch, 1),
        layout.STOCK.landings: contents(years, ["landings"], stock.landings[:, None], 0),
        layout.STOCK.survey: contents([(survey.name, *key) for key in years], ages, survey.index, 3),
        layout.STOCK.catch_weight: contents(years, ages, stock.catch_weight + unweighed, 3),
        layout.STOCK.stock_weight: contents(years, ages, stock.stock_weight, 3),
        layout.STOCK.maturity: contents(years, ages, stock.maturity, 3),
        layout.STOCK.m: contents(years, ages, stock.natural_mortality, 3),
        layout.STOCK.surveys: {(survey.name,): {"time": survey.time}},
        layout.AGE_WEIGHTING: contents(
            [(age,) for age in ages], ["sigma", "rho"], np.column_stack([stock.sigma, stock.rho])
        ),
        layout.TRUTH: true_summary,
    }
