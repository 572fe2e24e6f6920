"""The advice, and the table of catch scenarios with their risks and intervals."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Rows
from xlfish.formats.records import heading_of
from xlfish.kit.running.finishing import Finding
from xlfish.kit.running.reader import Reader
from xlfish.methods import Floats
from xlfish.methods.advice.options import AdviceYear, advice_year
from xlfish.methods.advice.rounding import ices_round
from xlfish.methods.advice.scenarios import Forecast, spawns_late
from xlfish.methods.percentiles import percentiles
from xlfish.report import Progress
from xlfish.sheets.advice.inputs import read_tac_changes
from xlfish.sheets.advice.layout import scenarios as words
from xlfish.sheets.advice.layout.scenarios import SPLIT, ScenarioNames
from xlfish.sheets.advice.results.bases import Bases, Basis
from xlfish.sheets.advice.results.grounds import review_forecast
from xlfish.sheets.advice.results.intermediate import landings
from xlfish.sheets.advice.results.long_term import LongTerm
from xlfish.sheets.advice.results.sizes import review_catch

QUOTED = 215  # letters of warnings that the status line has room for
BEFORE_NOTE, NOT_ZERO = "that it is under Blim.", "That does not mean zero catch."  # the Overview looks for these


class Scenario(NamedTuple):
    """NaN is blank."""

    basis: Basis
    catch: float = np.nan
    fbar: float = np.nan
    ssb: float = np.nan
    ssb_change: float = np.nan
    tac_change: float = np.nan
    risk: float = np.nan
    landings: float = np.nan
    limits: tuple[float, ...] = (np.nan,) * 4

    @property
    def values(self) -> tuple[float, ...]:
        """As the table has them, with the discards last."""
        return *self[1:8], self.catch - self.landings


@dataclass(frozen=True)
class Scenarios:
    reader: Reader
    names: ScenarioNames
    long_term: LongTerm
    drawn: AdviceYear
    landed_share: Floats | None
    progress: Progress

    @cached_property
    def _bases(self) -> Bases:
        outlook, asked = self.long_term.outlook, self.reader.text(self.names.ssb_year)
        is_autumn = asked == words.ADVICE_YEAR if asked else spawns_late(outlook.assessment.stock)
        point = partial(self.long_term.points.point, progress=self.progress)
        return Bases(Forecast(advice_year(outlook), is_autumn), point)

    def _has_own_rule(self) -> bool:
        """The rule called ices, with nothing typed for it, is the advice rule."""
        reader, names = self.reader, self.long_term.names
        if asked := reader.text(self.names.basis):
            return asked == words.HARVEST_RULE
        kind, has_trigger = reader.text(names.rule), reader.number(names.trigger) is not None
        is_unset = kind == names.rule.default[0] or (kind == "ices" and not has_trigger)
        return reader.number(names.target) is not None or not is_unset

    def _listed(self) -> list[Basis]:
        reader, names, bases = self.reader, self.names, self._bases
        tac, changes = reader.number(names.tac), read_tac_changes(reader, names)
        reader.report.raise_problems()
        review_catch(self.long_term.doubts, self.long_term.outlook, names.tac)
        if small := [one for one in changes if 0 < abs(one) < 1]:
            text = f"{names.tac_changes.name} is in per cent, so {small[-1]:g} is under 1%. For 15%, enter 15."
            self.long_term.doubts.warn(text, names.tac_changes)
        own = [bases.harvest_rule(self.long_term.rule(self.progress))] if self._has_own_rule() else []
        flim = [bases.at_f("Flim", "flim")] if reader.is_yes(names.shows_flim) else []
        return [
            *own,
            bases.advice_rule(reader.text(names.under_blim) == words.ZERO_CATCH),
            *bases.msy_range(),
            Basis("F = 0", "f", 0),
            bases.at_f("Fpa", "fp05"),
            *(one for one in flim if one.kind),
            *bases.recent_fs(),
            *bases.ssb_targets(),
            *(bases.tac_changes(tac, changes) if tac else ()),
        ]

    def _scenario(self, basis: Basis) -> Scenario:
        """Each replicate takes the same F; or the same catch, where the basis is one."""
        if not basis.kind:
            return Scenario(basis)
        forecast, tac = self._bases.forecast, self.reader.number(self.names.tac) or np.nan
        found = forecast.effects(basis.kind, basis.value)
        drawn = Forecast(self.drawn, forecast.is_autumn).effects(basis.kind, basis.value)
        catch, f, ssb, change = (float(one[0]) for one in found)
        if basis.kind == "tac":
            catch = basis.value  # which Newton's method meets to its last digit or two
        risk = float(np.mean(drawn.ssb < self._bases.point("blim").value))
        fishery, share = forecast.year.outlook.future, self.landed_share
        landed = np.nan if share is None else min(landings(fishery, forecast.year.numbers, found.fbar, share), catch)
        limits = percentiles(np.column_stack([drawn.catch, drawn.ssb]))[:, [0, -1]].ravel().tolist()
        return Scenario(basis, catch, f, ssb, change, catch / tac - 1, risk, landed, tuple(limits))

    @cached_property
    def found(self) -> list[Scenario]:
        return [self._scenario(basis) for basis in self._listed()]

    def finding(self) -> Finding:
        names, table, found = self.names, self.names.table, self.found
        if {field.heading for field in SPLIT} <= set(map(heading_of, self.reader.source.grid(table).rows[0])):
            table = table._replace(fields=(*table.fields, *SPLIT))
        self._review(len(table.fields) > len(names.table.fields))
        review_forecast(self.long_term.doubts, self.long_term.names, self.long_term.outlook)
        rows: Rows = [[one.basis.name, *one.values[: len(table.fields) - 1]] for one in found]
        tables: dict[Table, Rows] = {
            table: rows,
            names.limits: [one.limits for one in found],
            names.years: [[self._bases.year, self._bases.ssb_year]],
        }
        return Finding(names.result, self._headline(), tables, self.long_term.doubts.outcome(QUOTED))

    def _review(self, has_split: bool) -> None:
        reader, names, doubts, advised = self.reader, self.names, self.long_term.doubts, self.found[0].basis
        if not advised.kind:
            doubts.warn(f"The advice could not be worked out. {advised.note or advised.name}")
        if self.landed_share is not None and not has_split:
            doubts.warn("The data now have discards. Press Rebuild to get them in the catch scenarios.")
        if not reader.number(names.tac):
            text = f"There is no TAC in {names.tac.name}, so the scenarios have no changes of TAC."
            reader.report.note(text, reader.place(names.tac))
        if self._bases.forecast.is_autumn and not self.long_term.outlook.future.f_before_spawning.any():
            text = (
                f"The scenarios have the SSB of {self._bases.year}, but no F comes before spawning, so no catch "
                f"changes it or its risk. Enter the share of F before spawning, or set {names.ssb_year.name}."
            )
            doubts.warn(text, names.ssb_year)

    def _headline(self) -> str:
        advised, bases = self.found[0], self._bases
        if not advised.basis.kind:
            why = advised.basis.note or advised.basis.name
            return f"The advice for {bases.year} could not be worked out. {NOT_ZERO} {why}"
        mark = " (provisional, as Blim is)" if self.long_term.points.is_provisional else ""
        return (
            f"Advised catch in {bases.year}: {advised.catch:,.0f} t{mark}. {advised.basis.name}. F is "
            f"{ices_round(advised.fbar)}; SSB in {bases.ssb_year} is {advised.ssb:,.0f} t, with a risk of "
            f"{ices_round(100 * advised.risk)}% {BEFORE_NOTE} {advised.basis.note}"
        ).strip()

    @property
    def options_heading(self) -> str:
        if not self._bases.forecast.is_autumn:
            return "Your own options:"
        year = self._bases.year
        return f"Your own options, whose SSB is of {year + 1} and not, as above, of {year}:"

    def lines(self) -> list[str]:
        def line(one: Scenario) -> str:
            if not one.basis.kind:
                return f"  {one.basis.name}"
            return (
                f"  {one.basis.name}: catch {one.catch:,.0f} t at F {ices_round(one.fbar)}; SSB in "
                f"{self._bases.ssb_year} {one.ssb:,.0f} t; risk {ices_round(100 * one.risk)}%"
            )

        no_tac = [] if self.reader.number(self.names.tac) else [f"  For changes of TAC, enter {self.names.tac.name}."]
        return [*map(line, self.found), *no_tac]
