"""What varies from year to year in a simulation besides the recruits: biology, selectivity, and the error in F."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.advice.fishery import HIGHEST_F, Fishery
from xlfish.methods.advice.outlook import Outlook
from xlfish.methods.draws import Draws
from xlfish.methods.population.stock import within

RECENT, F_CV, F_PHI = 10, 0.212, 0.423  # ICES' defaults


@dataclass(frozen=True)
class RecentYears:
    """The years that are drawn from. Each is ages by years; selectivity has years of its own."""

    selectivity: Floats  # F at age over mean F
    natural_mortality: Floats
    catch_weight: Floats
    spawning_weight: Floats  # stock weight times maturity
    f_before_spawning: Floats  # ages by one
    m_before_spawning: Floats
    recruitment_age: int
    plus_group: bool = True


def recent_years(outlook: Outlook, biology_years: int = RECENT, selectivity_years: int = RECENT) -> RecentYears:
    """The last catch years; for selectivity, the last with a fishery."""
    stock, model = outlook.assessment.stock, outlook.assessment

    def recent(table: Floats | float) -> Floats:
        return np.array(np.broadcast_to(table, stock.maturity.shape)[: len(stock.catch)][-biology_years:].T)

    return RecentYears(
        selectivities(outlook, selectivity_years)[:, :, 0],
        recent(stock.natural_mortality),
        _without_zeros(recent(stock.catch_weight)),
        _without_zeros(recent(stock.stock_weight)) * recent(stock.maturity),
        recent(stock.f_before_spawning).mean(axis=1, keepdims=True),
        recent(stock.m_before_spawning).mean(axis=1, keepdims=True),
        outlook.recruitment_age,
        model.plus_group,
    )


def selectivities(outlook: Outlook, years: int) -> Floats:
    """Ages by years by replicates."""
    fishing, model = outlook.recent_fishing[:, -years:], outlook.assessment
    return np.asarray(fishing / fishing[within(model.stock.ages, model.fbar_ages)].mean(axis=0))


def _without_zeros(weights: Floats) -> Floats:
    """A weight of zero means that none was weighed. It takes the mean of its age's others."""
    weighed = np.maximum((weights > 0).sum(axis=1, keepdims=True), 1)
    return np.where(weights > 0, weights, weights.sum(axis=1, keepdims=True) / weighed)


class Chance(NamedTuple):
    """Each is years by simulations."""

    f: Floats  # standard normal
    recruits: Floats
    biology: Integers  # which of the recent years
    selectivity: Integers

    def first(self, count: int) -> "Chance":
        return Chance(self.f[:, :count], self.recruits[:, :count], self.biology[:, :count], self.selectivity[:, :count])


def draw_chance(recent: RecentYears, years: int, simulations: int, draws: Draws) -> Chance:
    """Every second simulation has the opposite luck of the one before, which leaves less Monte Carlo error."""
    shape, count = (years, simulations), years * simulations
    normal = draws.normal(2 * count).reshape(2, *shape)
    normal[:, :, 1::2] = -normal[:, :, :-1:2]
    return Chance(
        normal[0],
        normal[1],
        draws.whole(recent.catch_weight.shape[1], count).reshape(shape),
        draws.whole(recent.selectivity.shape[1], count).reshape(shape),
    )


def autoregressive(normal: Floats, memory: Floats | float) -> Floats:
    """x(1) = z, and x(y) = r x(y-1) + sqrt(1 - r^2) z, so that the variance is 1 throughout."""
    series, fresh = normal.copy(), np.sqrt(1 - np.square(memory))
    for year in range(1, len(series)):
        series[year] = memory * series[year - 1] + fresh * normal[year]
    return series


def f_error(normal: Floats, cv: float, phi: float) -> Floats:
    """Multipliers of F, exp(u): u(y) = phi u(y-1) + cv z. As in EqSim, cv is that of the yearly step."""
    return np.asarray(np.exp(cv / np.sqrt(1 - phi**2) * autoregressive(normal, phi)))


@dataclass(frozen=True)
class Variation:
    """Of a projection of replicates. Each of them draws from its own recent selectivities."""

    error: Floats | None = None  # multipliers of F: years by replicates
    drawn: tuple[RecentYears, Floats, Chance] | None = None

    def realised(self, f: Floats, year: int, replicates: slice = slice(None)) -> Floats:
        return f if self.error is None else np.minimum(f * self.error[year, replicates], HIGHEST_F)

    def fishery(self, outlook: Outlook, year: int, replicates: slice = slice(None)) -> Fishery:
        if self.drawn is None:
            return outlook.future.of(replicates)
        (recent, selectivity, chance), model = self.drawn, outlook.assessment
        biology, selected = chance.biology[year, replicates], chance.selectivity[year, replicates]
        return replace(
            outlook.future,
            selectivity=selectivity[:, :, replicates][:, selected, np.arange(len(selected))].copy(),
            natural_mortality=recent.natural_mortality.take(biology, axis=1),
            catch_weight=(weight := recent.catch_weight.take(biology, axis=1)),
            biomass_weight=weight * (model.stock.ages >= model.biomass_age)[:, None],
            spawning_weight=recent.spawning_weight.take(biology, axis=1),
            f_before_spawning=recent.f_before_spawning,
            m_before_spawning=recent.m_before_spawning,
        )


STEADY = Variation()


def variation(
    outlook: Outlook, years: int, seed: int, error: tuple[float, float] | None, recent: RecentYears | None
) -> Variation:
    """`error` is the cv and the autocorrelation of F's. Without `recent`, biology and selectivity do not vary."""
    if error is None and recent is None:
        return STEADY
    chance = draw_chance(recent or recent_years(outlook), years, len(outlook.last_f), Draws(seed))
    return Variation(
        None if error is None else f_error(chance.f, *error),
        None if recent is None else (recent, selectivities(outlook, recent.selectivity.shape[1]), chance),
    )
