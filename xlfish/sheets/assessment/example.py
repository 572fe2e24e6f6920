"""The example: one simulated fishery. Its workbook gets the samples, and of the rest only maturity and M."""

from collections.abc import Mapping, Sequence
from functools import partial

from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.assignments import Assignment, set_values
from xlfish.kit.running.reader import Reader
from xlfish.methods.simulate import CLASS_CM, Simulated, simulate
from xlfish.report import Progress, Report
from xlfish.sheets.assessment import layout
from xlfish.sheets.assessment.inputs.recruits import recruit_forecast
from xlfish.sheets.assessment.layout import Chain, module_of
from xlfish.sheets.assessment.pages import Parts
from xlfish.sheets.market import layout as market
from xlfish.sheets.market import new as new_market
from xlfish.sheets.market.example import data_of
from xlfish.sheets.stam.example import simulated
from xlfish.sheets.stock.carrying import twin
from xlfish.sheets.survey import layout as survey
from xlfish.sheets.survey import pages as survey_pages
from xlfish.sheets.survey.inputs.reading import asked_ages
from xlfish.sheets.weights import layout as weights
from xlfish.sheets.weights import new as new_weights

SEED = 1
NAME = "Simulated fishery"
SOURCE = [
    f"SIMULATED: one invented fishery (seed {SEED}), sampled at the market and at sea. "
    "Truth, in the workings, has the answers."
]


def example(chain: Chain, draft: Draft, settings: Mapping[str, Sequence[Assignment]], progress: Progress) -> Parts:
    fishery = simulate(SEED)
    draft[layout.SOURCE], draft[layout.SURVEY_NAME] = SOURCE, [fishery.stock.surveys[0].name]
    return {
        "market": partial(_market, fishery, settings["market"]),
        "survey": partial(_survey, fishery, settings["survey"], progress),
        "weights": partial(_weights, fishery, settings["weights"]),
        chain.model: partial(_stock, chain, fishery, settings[chain.model]),
        "forecast": partial(recruit_forecast, fishery.stock.years.tolist(), settings["forecast"]),
    }


def _ages(fishery: Simulated) -> list[int]:
    return [int(fishery.stock.ages[0]), int(fishery.stock.ages[-1])]


def _market(fishery: Simulated, settings: Sequence[Assignment], report: Report) -> bytes:
    draft = Draft(market.NAMES)
    draft[market.NAME], draft[market.SOURCE], draft[market.AGES] = [f"{NAME}: catch at age"], SOURCE, _ages(fishery)
    return new_market.make(draft, data_of(fishery.market), settings, report)


def _survey(fishery: Simulated, settings: Sequence[Assignment], progress: Progress, report: Report) -> bytes:
    draft = Draft(survey.NAMES)
    draft[survey.SOURCE], draft[survey.AGES], draft[survey.QUARTER] = SOURCE, _ages(fishery), [1]
    draft[survey.NAME] = [f"{NAME}: survey index"]
    draft[survey.KEY], draft[survey.CLASS_WIDTH] = ["length"], [10 * CLASS_CM]
    set_values(draft, settings, survey.NAMES, report)
    tables = {survey.ALL_HAULS: fishery.hauls, survey.LENGTHS: fishery.lengths, survey.FISH: fishery.fish}
    return survey_pages.build(draft, tables, asked_ages(Reader(draft, report)), report, progress)


def _weights(fishery: Simulated, settings: Sequence[Assignment], report: Report) -> bytes:
    draft, years = Draft(weights.NAMES), fishery.stock.years.tolist()
    draft[weights.SOURCE], draft[weights.TABLE_AGES], draft[weights.YEARS] = (
        SOURCE,
        _ages(fishery),
        [years[0], years[-1]],
    )
    draft[weights.NAME] = [f"{NAME}: weight at age"]
    return new_weights.make(draft, {table: {} for table in weights.TABLES}, settings, None, report)


def _stock(chain: Chain, fishery: Simulated, settings: Sequence[Assignment], report: Report) -> bytes:
    """It is sized for the stock, and then the tables that the links fill are emptied."""
    stock, (names, new, pages) = chain.stock, (module_of(chain.model, one) for one in ("layout", "new", "pages"))
    draft, chosen = Draft(names.NAMES), Draft(())
    tables = simulated(chosen, fishery.stock, fishery.settings, fishery.truth)  # under STAM's names
    draft.rows |= {twin(name, stock): rows for name, rows in chosen.rows.items() if twin(name, stock) in draft.rows}
    draft[stock.source], own = SOURCE, {table.name: table for table in (*names.TABLES, names.TRUTH)}
    draft[stock.name] = [NAME]
    data = {own[name]: rows for table, rows in tables.items() if (name := twin(table.name, stock)) in own}
    too_few_years = Assignment(f"{chain.model}_msy_curves", "break at blim", "the example")  # for a curve of its own
    shape = new.fill(draft, data, [too_few_years, *settings], None, Report())
    for table in (stock.catch, stock.landings, stock.survey, stock.catch_weight, stock.stock_weight):
        draft.set_table(table, shape.keys(table), {}, shape.ages)
    workbook: bytes = pages.build(draft, shape, report)
    return workbook
