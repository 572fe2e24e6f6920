"""The assessment's own named ranges. Each of its parts has those of its method."""

from collections.abc import Collection, Sequence
from importlib import import_module
from types import ModuleType

from xlfish.book.layout import Name, Prefix, Table, Value
from xlfish.kinds import POSITIVE, Choice, Field, Text
from xlfish.kit.record import Record, Result
from xlfish.sheets.forecast import layout as forecast
from xlfish.sheets.market import layout as market
from xlfish.sheets.stam import layout as stam
from xlfish.sheets.statespace import layout as statespace
from xlfish.sheets.stock.layout import StockNames
from xlfish.sheets.survey import layout as survey
from xlfish.sheets.weights import layout as weights

assessment = Prefix("assessment")

SOURCE = assessment.source()
NAME = assessment.name("")._replace(about="The title of the Overview. Blank: the stock's name, from Settings.")
SURVEY_NAME = Value(
    "assessment_survey", "input", "The stock model's survey that takes the index.", "The linked survey's name", Text()
)
LINKS = Table(
    "assessment_links",
    "input",
    "linked: Run all copies the values, times the factor. typed: it leaves the cells as you type them.",
    (Field("link", Text(), words=(("sigma", "catch errors (sigma)"), ("rho", "index errors (rho)"))),),
    (Field("use", Choice(("linked", "typed"))), Field("factor", POSITIVE)),
)
MODEL = assessment.setting(
    "model",
    "Stock model",
    Choice(("stam", "statespace")),
    "stam",
    "stam, or statespace for SAM's model. Needs Rebuild, which carries the data across.",
)._replace(formerly=("stam",))
LINKING: tuple[Name, ...] = (SURVEY_NAME, LINKS)
INPUTS = (*LINKING, MODEL)


def _feed(taker: Record, givers: tuple[Result, ...], *tables: Table) -> dict[Record, Result]:
    name = f"assessment_{taker.prefix}"
    return {taker: Result(name, "Run all", "the links", (*LINKING, *givers), fills=tables, is_lasting=True)}


class Chain:
    """The parts of an assessment, for one model of the stock."""

    def __init__(
        self,
        title: str,
        stock: StockNames,
        fitted: Result,
        job: Sequence[Result],
        summary: Table,
        weighting: Table | None = None,
    ) -> None:
        """`fitted` is the fit with its intervals, and `job` all that the model's own Run all brings up to date.

        `weighting` has sigma and rho, if the model is given them.
        """
        self.title, self.stock, self.summary, self.weighting = title, stock, summary, weighting
        self.model, model, self.job = stock.prefix, fitted.record, job
        self.advice = model.result_of("scenarios")
        self.parts = {one.prefix: one for one in (market.RECORD, survey.RECORD, weights.RECORD, model, forecast.RECORD)}
        """In the order in which they run."""
        self.titles = {part: title if part == self.model else part.title() for part in self.parts}
        filled = (
            stock.catch,
            stock.catch_weight,
            stock.landings,
            stock.survey,
            stock.biomass_index,
            stock.stock_weight,
            weighting,
        )
        self.feeds = {
            **_feed(weights.RECORD, (market.FIT, survey.FIT), weights.CATCH, weights.SURVEY),
            **_feed(model, (market.FIT, survey.FIT, weights.FIT), *filter(None, filled)),
            **_feed(forecast.RECORD, (survey.FIT, model.main), forecast.DATA),
        }
        """For each part that takes linked values, their copying. All its results are out of date when that is."""
        self.fits = {part: fitted if record is model else record.main for part, record in self.parts.items()}
        rested_on = dict.fromkeys([model.main, *self.fits.values(), *job])
        self.all = Result("assessment", "Run all", "the chain", (*INPUTS, *rested_on))
        self.record = Record((self.all, *self.feeds.values()))


USUAL = Chain("STAM", stam.STOCK, stam.BOOTSTRAP, stam.JOB, stam.SUMMARY, stam.AGE_WEIGHTING)
STATESPACE = Chain("State-space", statespace.STOCK, statespace.FIT, statespace.JOB, statespace.SUMMARY)
CHAINS = {one.model: one for one in (USUAL, STATESPACE)}
RECORD = USUAL.record  # every chain's record has the same names
NAMES = (NAME, *INPUTS, SOURCE, RECORD.headline, *RECORD.names)
OPTIONAL = (NAME, SOURCE, MODEL, RECORD.headline, *RECORD.block_statuses)


def chain_in(names: Collection[str]) -> Chain:
    """The one that a workbook with these names was built for, whatever its setting now says."""
    return next((one for one in CHAINS.values() if any(name.startswith(f"{one.model}_") for name in names)), USUAL)


def module_of(part: str, name: str) -> ModuleType:
    return import_module(f"xlfish.sheets.{part}.{name}")
