"""STAM from parameters to predictions.

Arrays are ages by years by replicates. One fit is a batch of one; the bootstrap runs many at once.
Observations form one vector: catch (fished ages by catch years), survey (series by years), landings.
A missing observation keeps its place there, with a weight of zero. So do those of a closed year, whose
predictions are mere stand-ins, since no catch has no logarithm.
"""

from copy import copy
from typing import NamedTuple

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.methods.memory import reuse_freed_memory
from xlfish.methods.population import equations
from xlfish.methods.population.stock import FEWEST_AGES, FEWEST_YEARS, within
from xlfish.methods.stam import selectivity
from xlfish.methods.stam.parameters import Parameters
from xlfish.methods.stam.series import Series
from xlfish.methods.stam.stock import Settings, Stock
from xlfish.report import XlfishError

QUANTITIES = ("recruits", "biomass", "ssb", "fbar", "yield")


class State(NamedTuple):
    """All that follows from a batch of parameter vectors."""

    parameters: Floats
    selectivity: Floats  # fished ages by periods
    fishing_mortality: Floats  # fished ages by years
    total_mortality: Floats
    ln_numbers: Floats
    plus_entries: Floats | None  # see `Model._add_plus_group`
    surviving: Floats  # fished ages by catch years, as are the next two
    caught_share: Floats
    yield_at_age: Floats
    total_yield: Floats
    shares_pooled: Floats | None  # fished ages by `Model.pooled_years`: each age's share of the catch's plus group
    beta: Floats  # series in use
    ln_seen: Floats  # series in use by years: ln N when the survey is taken
    shares_seen: dict[int, Floats]  # for each series that is a sum, each age's share of it
    predicted: Floats  # logs, in the order of the observations


class Model:
    """A stock and its settings, laid out for repeated evaluation."""

    def __init__(self, stock: Stock, settings: Settings) -> None:
        reuse_freed_memory()
        self.stock, self.settings = stock, settings
        self.catch_years = len(stock.catch)
        if self.catch_years < FEWEST_YEARS or len(stock.ages) < FEWEST_AGES:
            raise XlfishError(
                f"STAM needs at least {FEWEST_YEARS} years of catch and {FEWEST_AGES} ages; "
                f"this stock has {self.catch_years} and {len(stock.ages)}."
            )
        self.fished = slice(self._first_fished(), len(stock.ages))
        # The year after the last catch repeats the last F.
        self.year_of_f = np.minimum(np.arange(len(stock.years)), self.catch_years - 1)
        self.closed = stock.closed
        self._closed_years = np.flatnonzero(self.closed[self.year_of_f])
        self._lay_out_plus_ages()
        self.natural_mortality = stock.natural_mortality.T[:, :, None].copy()
        self.catch_weight = stock.catch_weight[: self.catch_years, self.fished].T[:, :, None].copy()
        self.f_before_spawning = np.broadcast_to(stock.f_before_spawning, stock.maturity.shape).T[self.fished, :, None]
        self.series = Series(stock, settings)
        self.series_time = self.series.time
        self._lay_out_parameters()
        self._lay_out_observations(self.series.index)

    def _first_fished(self) -> int:
        caught = np.any(self.stock.catch > 0, axis=0)
        first = int(np.argmax(caught))
        if self.settings.first_fished_age is not None:
            first = max(0, self.settings.first_fished_age - int(self.stock.ages[0]))
        if caught[first:].sum() < 2:
            raise XlfishError("STAM needs catch at two or more fished ages; there is too little to fit.")
        return first

    def _lay_out_plus_ages(self) -> None:
        """The years whose catch ends in a plus group younger than the stock's oldest age, and its row in each."""
        pooled = self.stock.pooled[:, self.fished]
        self.pooled_years = np.flatnonzero(pooled.any(axis=1) & ~pooled[:, 0])
        self.plus_rows = np.argmax(pooled[self.pooled_years], axis=1) - 1
        self._in_plus_group = (np.arange(pooled.shape[1])[:, None] >= self.plus_rows)[:, :, None]

    def _lay_out_parameters(self) -> None:
        stock, settings = self.stock, self.settings
        years, ages = stock.years.tolist(), stock.ages.tolist()
        starts = [years[0], *settings.period_starts]
        if starts != sorted(set(starts)) or starts[-1] > years[self.catch_years - 1]:
            raise XlfishError(f"Periods of selectivity must start in rising years, after {years[0]} and with a catch.")
        self.period_starts = np.array(starts) - years[0]
        self.period_of_year = np.searchsorted(starts, years, "right") - 1
        flat_age = ages[-2] if settings.flat_age is None else settings.flat_age
        if settings.selectivity not in selectivity.FORMS or (settings.selectivity == "free" and flat_age > ages[-1]):
            raise XlfishError("Selectivity must be logistic or free, and the flat age no more than the oldest.")
        self.selectivity = (
            selectivity.Logistic(stock.ages[self.fished], len(starts))
            if settings.selectivity == "logistic"
            else selectivity.Free(stock.ages, self.fished, flat_age, len(starts))
        )
        labels = selectivity.labels(settings.selectivity, starts, ages)
        self.parameters = at = Parameters(years, self.catch_years, ages, self.series.every, labels)
        self.own_alpha_at = at.ln_alpha.start + np.flatnonzero(self.series.used)
        self.ln_alpha_at = np.maximum.accumulate(np.where(self.series.shares_alpha, 0, self.own_alpha_at))
        self.beta_at = at.beta.start + np.flatnonzero(self.series.used)
        self.used = np.ones(len(at), dtype=bool)
        self.used[at.ln_alpha.start : at.beta.stop] = False
        counts = self.series.weight > 0
        self.used[self.ln_alpha_at[counts]] = self.used[self.beta_at[self.series.power & counts]] = True
        self.used[at.ln_f] = ~self.closed
        is_fished = np.logical_or.reduceat(~self.closed, self.period_starts)
        self.used[at.selectivity] = self.selectivity.used & np.repeat(is_fished, len(labels) // len(starts))

    def _lay_out_observations(self, index: Floats) -> None:
        stock, settings = self.stock, self.settings
        catch = stock.catch[:, self.fished].T
        self.catch_rows = slice(0, catch.size)
        self.survey_rows = slice(catch.size, catch.size + index.size)
        self.yield_rows = slice(catch.size + index.size, None)
        values = np.concatenate([catch.ravel(), index.ravel(), stock.landings])
        self.present = values > 0
        self.observed = np.log(np.where(self.present, values, 1))[:, None]
        self.spread = np.concatenate(
            [
                np.repeat(stock.sigma[self.fished], self.catch_years),
                np.repeat(self.series.rho, len(stock.years)),
                np.ones(self.catch_years),  # yield has no age, so its weight a_Y stands alone
            ]
        )
        self.spread[~self.present] = np.inf
        if not np.all(self.spread > 0):
            raise XlfishError("sigma and rho must be above zero at every age with observations.")
        if not np.all(self.catch_weight.sum(axis=0) > 0):
            raise XlfishError("Every catch year needs catch weights above zero.")
        if min(settings.catch_factor, settings.survey_factor, settings.yield_weight) < 0:
            raise XlfishError("The weights a_C, a_I and a_Y cannot be negative.")
        factors = [settings.catch_factor, *self.series.weight, settings.yield_weight]
        factor = np.repeat(factors, [catch.size, *[len(stock.years)] * len(index), self.catch_years])
        self.weight = (np.sqrt(factor) / self.spread)[:, None]

    def in_single_precision(self) -> "Model":
        """A copy that runs float32 parameters in float32: twice as fast, and good enough to steer by."""
        rough = copy(self)
        for name in ("natural_mortality", "catch_weight", "series_time", "weight"):
            setattr(rough, name, getattr(self, name).astype(np.float32))
        return rough

    def split(self, vector: Floats) -> tuple[Floats, Floats, Floats]:
        """Views of the catch, survey and yield parts of anything in the order of the observations."""
        rest = vector.shape[1:]
        return (
            vector[self.catch_rows].reshape(-1, self.catch_years, *rest),
            vector[self.survey_rows].reshape(-1, len(self.stock.years), *rest),
            vector[self.yield_rows],
        )

    def by_alpha(self, by_series: Floats) -> Floats:
        """For each series, the sum over those that share its alpha."""
        if not self.series.shares_alpha.any():
            return by_series
        return np.asarray((self.ln_alpha_at[:, None] == self.ln_alpha_at).astype(by_series.dtype) @ by_series)

    def run(self, parameters: Floats) -> State:
        """Project the stock forward and predict every observation. `parameters` has a column a replicate."""
        at, fished, catch_years = self.parameters, self.fished, self.catch_years
        selected = self.selectivity.values(parameters[at.selectivity])
        by_year = selected[:, self.period_of_year] if len(self.period_starts) > 1 else selected
        fishing = by_year * np.exp(parameters[at.ln_f])[self.year_of_f]
        if len(self._closed_years):
            fishing[:, self._closed_years] = 0
        total = np.empty((len(self.natural_mortality), *fishing.shape[1:]), parameters.dtype)
        total[:] = self.natural_mortality
        total[fished] += fishing

        ln_numbers = np.empty_like(total)
        ln_numbers[0], ln_numbers[1:, 0] = parameters[at.recruits], parameters[at.first_year]
        for age in range(1, len(total)):  # N(a+1,y+1) = N(a,y) exp(-Z)
            np.subtract(ln_numbers[age - 1, :-1], total[age - 1, :-1], out=ln_numbers[age, 1:])
        plus_entries = self._add_plus_group(ln_numbers[-1], total[-1]) if self.settings.plus_group else None

        predicted = np.empty((len(self.observed), parameters.shape[1]), parameters.dtype)
        ln_catch, ln_index, ln_yield = self.split(predicted)
        surviving = equations.survivorship(total[fished, :catch_years])
        caught = equations.caught_share(fishing[:, :catch_years], total[fished, :catch_years], surviving)
        if len(self._closed_years):
            caught[:, self.closed] = 1
        np.log(caught, out=ln_catch)
        ln_catch += ln_numbers[fished, :catch_years]
        yield_at_age = np.exp(ln_catch)
        shares_pooled = self._pool(yield_at_age, ln_catch) if len(self.pooled_years) else None
        yield_at_age *= self.catch_weight
        total_yield = yield_at_age.sum(axis=0)
        np.log(total_yield, out=ln_yield)

        ln_seen = ln_numbers[self.series.age]
        if self.series_time.any():
            ln_seen -= self.series_time * total[self.series.age]
        shares_seen = {}
        for row, (ages, weights) in self.series.sums.items():
            seen = weights * np.exp(ln_numbers[ages] - self.series_time[row] * total[ages])
            ln_seen[row], shares_seen[row] = np.log(seen.sum(axis=0)), seen / seen.sum(axis=0)
        beta = np.where(self.series.power[:, None], parameters[self.beta_at], 1.0)
        ln_index[:] = equations.ln_index(parameters[self.ln_alpha_at, None], beta[:, None], ln_seen)
        return State(
            parameters, selected, fishing, total, ln_numbers, plus_entries,
            surviving, caught, yield_at_age, total_yield, shares_pooled, beta, ln_seen, shares_seen, predicted,
        )  # fmt: skip

    def _pool(self, catch: Floats, ln_catch: Floats) -> Floats:
        """Put the sum over the older ages at each year's plus age, in `ln_catch`. Returns their shares of it."""
        shares: Floats = catch[:, self.pooled_years] * self._in_plus_group
        total = shares.sum(axis=0)
        ln_catch[self.plus_rows, self.pooled_years] = np.log(total)
        shares /= total
        return shares

    @staticmethod
    def _add_plus_group(ln_oldest: Floats, total_mortality: Floats) -> Floats:
        """Add the oldest age's own survivors to it, in place.

        Each year's entrants are carried back to one common date by the mortality in between. A running
        sum of those entries, carried forward again, is the plus group. Returns the entries.
        """
        mortality_before = np.cumsum(total_mortality, axis=0, dtype=np.float64) - total_mortality
        mortality_before -= mortality_before[-1] / 2  # the common date is midway, against overflow
        entries: Floats = np.exp(ln_oldest + mortality_before)
        ln_oldest[:] = np.log(np.cumsum(entries, axis=0)) - mortality_before
        return entries

    def is_valid(self, parameters: Floats) -> Flags:
        return self.selectivity.is_valid(parameters[self.parameters.selectivity])

    def residuals(self, state: State, observed: Floats) -> Floats:
        """Weighted so that half their sum of squares is the objective SSR_T."""
        residuals = state.predicted - observed
        residuals *= self.weight
        return residuals

    def sums_of_squares(self, state: State) -> tuple[float, float, float]:
        """SSR_C, SSR_I and SSR_Y of a single state, before their weights a_C, a_I and a_Y."""
        terms = ((self.observed - state.predicted)[:, 0] / self.spread) ** 2 / 2
        catch, survey, landings = self.split(terms)
        weights = [self.stock.surveys[number].weight for number in self.series.survey]
        return float(catch.sum()), float(survey.sum(axis=1) @ weights), float(landings.sum())

    def summary_weights(self) -> tuple[Floats, Floats]:
        """What N is multiplied by for biomass (ages by years), and F for Fbar (fished ages)."""
        stock, settings = self.stock, self.settings
        in_fbar = within(stock.ages, settings.fbar_ages or (0, int(stock.ages[-1])))
        if not in_fbar[self.fished].any():
            raise XlfishError("The ages for mean F include no fished age.")
        biomass = stock.catch_weight * (stock.ages >= (settings.biomass_age or 0))
        return biomass.T, (in_fbar / in_fbar.sum())[self.fished]

    def spawning_biomass(self, state: State, numbers: Floats) -> Floats:
        """N x stock weight x maturity x exp(-(pF F + pM M)), at age."""
        stock = self.stock
        weight = stock.stock_weight * stock.maturity * np.exp(-stock.m_before_spawning * stock.natural_mortality)
        spawners = numbers * weight.T[:, :, None]
        if self.f_before_spawning.any():
            spawners[self.fished] *= np.exp(-self.f_before_spawning * state.fishing_mortality)
        return spawners

    def summarise(self, state: State) -> dict[str, Floats]:
        """Each of QUANTITIES, years by replicates. Fbar and yield cover the catch years only."""
        biomass, fbar = self.summary_weights()
        numbers = np.exp(state.ln_numbers)
        return {
            "recruits": numbers[0],
            "biomass": np.einsum("ay,ayr->yr", biomass, numbers),
            "ssb": self.spawning_biomass(state, numbers).sum(axis=0),
            "fbar": np.einsum("a,ayr->yr", fbar, state.fishing_mortality[:, : self.catch_years]),
            "yield": state.total_yield * ~self.closed[:, None],
        }
