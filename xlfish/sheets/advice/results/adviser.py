"""From a model's outlook to the tables of advice."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlfish.cells import Cell, as_text
from xlfish.kit.running.finishing import Finding
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Workspace
from xlfish.methods import Floats
from xlfish.methods.advice.fishery import HIGHEST_F
from xlfish.methods.advice.options import Consequences, advice_year, predict
from xlfish.methods.advice.outlook import Outlook
from xlfish.methods.percentiles import percentiles
from xlfish.report import Progress, listing
from xlfish.sheets.advice.inputs import AdviceInputs
from xlfish.sheets.advice.layout import AdviceNames
from xlfish.sheets.advice.results.doubts import Doubts
from xlfish.sheets.advice.results.intermediate import intermediate_rows, recruit_errors
from xlfish.sheets.advice.results.long_term import LongTerm
from xlfish.sheets.advice.results.scenarios import Scenarios
from xlfish.sheets.advice.results.sizes import review_catch, review_options
from xlfish.sheets.stock.discards import read_split


@dataclass(frozen=True)
class Adviser:
    """Each method that gives a Finding reads its own settings. An Outlook that it is given is of draws from the fit."""

    reader: Reader
    names: AdviceNames
    inputs: AdviceInputs
    outlook: Outlook
    seed: int  # of the draws

    @property
    def _seed(self) -> int:
        """The draws' own seed would repeat the random numbers that made them."""
        return (self.seed + 1_234_567) % (2**31 - 2)

    @cached_property
    def long_term(self) -> LongTerm:
        return LongTerm(self.reader, self.names.long, self.outlook, self._seed, Doubts(self.reader))

    @cached_property
    def options(self) -> dict[int, Consequences]:
        """What the formulas of the catch options should give."""
        with np.errstate(all="ignore"):
            return dict(
                zip(self.inputs.options, predict(self.outlook, list(self.inputs.options.values())), strict=True)
            )

    @property
    def cross_checks(self) -> list[float]:
        """As `pages.options.cross_checks` has them."""
        found = np.array(list(self.options.values())).reshape(-1, len(Consequences._fields))
        changes = found[:, 4:][np.isfinite(found[:, 4:])]
        return [float(found[:, 1:4].sum()), float(found[:, 0].sum()), float(changes @ changes)]

    def write(self, workspace: Workspace) -> None:
        """With every fit."""
        self._review()
        _warn_if_options_sorted(workspace, self.names)
        short = self.names.short
        if workspace.has(short.recruit_errors):
            workspace.update(short.recruit_errors, recruit_errors(self.outlook))
        if workspace.has(short.intermediate):
            with np.errstate(all="ignore"):
                rows = intermediate_rows(self.outlook, self.inputs.assumptions, self._landed_share)
            workspace.replace(short.intermediate, rows)

    @cached_property
    def _landed_share(self) -> Floats | None:
        split = read_split(self.reader, self.names.short.landed, self.outlook.assessment.stock)
        return split.recent_share(self.inputs.assumptions.mean_years) if split else None

    def scenarios(self, draws: Outlook, progress: Progress) -> Scenarios | None:
        """None for a workbook that has no place for them."""
        names = self.names.scenarios
        if not all(map(self.reader.source.has, names.result.holds)):
            return None
        self._review()  # now, so that the status of the advice tells of it
        return Scenarios(
            self.reader, names, self.long_term, advice_year(draws, self._seed), self._landed_share, progress
        )

    def _review(self) -> None:
        reader, names, outlook, options = self.reader, self.names, self.outlook, self.options
        doubts = self.long_term.doubts
        review_catch(doubts, outlook, names.assumed.current_catch)
        review_options(doubts, outlook, self.inputs.options, names.options)
        if outlook.current_f[0] >= HIGHEST_F:
            text = (
                f"F in {outlook.year} is {outlook.current_f[0]:.3g}, which takes {outlook.current_catch[0]:,.0f} t. "
                "That is all but the whole stock; any larger catch was cut to it."
            )
            doubts.warn(text, names.assumed.current_catch)
        if outlook.last_f[0] == 0:
            text = (
                f"The fishery was closed in {outlook.year - 1}, so any multiplier of the last F gives no catch. "
                "The other options select as the fishery did before it closed."
            )
            reader.report.note(text, reader.place(names.options))
        if capped := [number for number, option in options.items() if option.fbar[0] == HIGHEST_F]:
            text = (
                f"The stock is too small for option {listing(capped)}: the catch shown is what an F of "
                f"{HIGHEST_F:g} takes."
            )
            reader.report.note(text, reader.place(names.options))

    def option_lines(self) -> list[str]:
        year = self.outlook.year + 2
        return [
            f"{kind} {as_text(value)}: catch {one.catch[0]:,.0f} t at F {one.fbar[0]:.3f}; "
            f"SSB in {year} {one.ssb[0]:,.0f} t"
            for (kind, value), one in zip(self.inputs.options.values(), self.options.values(), strict=True)
        ]

    def intervals(self, draws: Outlook) -> Finding:
        options, outlook = self.inputs.options, self.outlook
        rows: list[list[Cell]] = []
        with np.errstate(invalid="ignore"):
            for number, found in zip(options, predict(draws, list(options.values()), self._seed), strict=True):
                limits = percentiles(np.column_stack(found)).tolist()
                rows += [[number, name, *row] for name, row in zip(found._fields, limits, strict=True)]
        finding = (
            f"The intervals are from {len(draws.last_f):,} replicates. {outlook.year} has F {outlook.current_f[0]:.3f} "
            f"and a catch of {outlook.current_catch[0]:,.0f} t."
        )
        return Finding(self.names.short.intervals, finding, {self.names.short.option_intervals: rows})


def _warn_if_options_sorted(workspace: Workspace, names: AdviceNames) -> None:
    """In a workbook of format 1, an option's results do not follow it to another row."""
    book = workspace.ranges.book
    listed, shown = (workspace.area(table)._replace(width=1) for table in (names.options, names.short.catch_options))
    if not book.formulas(shown) and book.read(listed) != book.read(shown):
        text = "The options have been sorted, and their results have not. Go by the numbers, or Rebuild."
        workspace.report.warn(text, str(listed))
