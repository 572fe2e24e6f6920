"""The example: a simulated stock whose selectivity drifts, and its truth."""

import numpy as np

from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.running.fixed_tables import contents
from xlfish.methods.population.equations import harvested
from xlfish.methods.statespace.simulate import drifting
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.layout import STOCK
from xlfish.sheets.stock.naming import EXAMPLE_NAME

SEED, YEARS = 2014, 30
SOURCE = f"SIMULATED: an invented stock (seed {SEED}) with two surveys, whose fishery moves towards older fish."


def example(draft: Draft) -> Data:
    """The example's tables. Its settings go straight into the draft."""
    stock, settings, numbers, fishing, summary = drifting(SEED, YEARS)
    years, ages = [(year,) for year in stock.years.tolist()], stock.ages.tolist()
    draft[STOCK.source], draft[STOCK.plus_group] = [SOURCE], ["yes"]
    draft[STOCK.name] = [EXAMPLE_NAME]
    draft[STOCK.fbar_ages] = settings.fbar_ages or ()
    tonnes = (numbers * harvested(fishing, stock.natural_mortality) * stock.catch_weight).sum(axis=1)
    tonnes[len(stock.catch) :] = np.nan
    truth = {**summary, "biomass": (numbers * stock.catch_weight).sum(axis=1), "yield": tonnes}
    biology = (stock.catch_weight, stock.stock_weight, stock.maturity, stock.natural_mortality)
    return {
        STOCK.catch: contents(years, ages, stock.catch),
        STOCK.landings: contents(years, ["landings"], stock.landings[:, None]),
        STOCK.survey: {
            key: row
            for one in stock.surveys
            for key, row in contents([(one.name, *year) for year in years], ages, one.index).items()
        },
        **{table: contents(years, ages, values) for table, values in zip(STOCK.biology, biology, strict=True)},
        layout.SURVEYS: {(one.name,): {"time": one.time} for one in stock.surveys},
        layout.TRUTH: contents(years, list(truth), np.column_stack(list(truth.values())), 6),
    }
