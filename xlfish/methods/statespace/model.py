"""The model's equations (Nielsen and Berg 2014; Berg and Nielsen 2016).

Each step of the stock and each observation is a row with a normal residual,

    r = known + own state - sign * offset - response(l)

where l is the logarithm of a sum (see sums.py), and the offset is a parameter. The response is l itself, but for a
power of a survey and for recruitment from SSB.
"""

from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.population.stock import Stock
from xlfish.methods.statespace.fleets import Fleet, cohorts_seen, fleets_of
from xlfish.methods.statespace.parameters import DISTANCE, NONE, parameters_of, span
from xlfish.methods.statespace.pattern import Pattern
from xlfish.methods.statespace.settings import CATCH, Settings, completed
from xlfish.methods.statespace.states import States
from xlfish.methods.statespace.sums import Sums, Terms
from xlfish.report import XlfishError

USUAL_F = 0.3  # for the size of a first plus group that is not observed


class _Rows(NamedTuple):
    year: Integers | int
    own: Integers | int
    sd: Integers | int  # this, the offset and the shape are places among the parameters
    offset: Integers | int = NONE
    shape: Integers | int = NONE  # the parameter of a response
    known: Floats | float = 0.0
    sign: float = 1.0
    ln_spread: Floats | float = 0.0


class Model:
    """With `anchored`, a cohort of the first year that is never observed alone is tied loosely to the age below.

    SAM gives the first year's states no distribution, and then has no solution for most such stocks.
    """

    @np.errstate(divide="ignore")
    def __init__(self, stock: Stock, settings: Settings, anchored: bool = False) -> None:
        self.stock, self.settings = stock, completed(stock, settings)
        self.fleets = fleets_of(stock, self.settings)
        self.states = States(stock, self.settings)
        self._check_f_states()
        self.parameters = parameters_of(stock, self.settings, self.fleets, self.states.first_of_state)
        self.seen = cohorts_seen(stock, self.fleets, settings.plus_group)
        self.unseen_ages = 1 + np.flatnonzero(~self.seen[: len(stock.ages) - 1][::-1])
        self.anchored = anchored
        self.distances = np.flatnonzero(self.parameters.of_kind(DISTANCE))

        self.size = 0
        self._rows: list[tuple[Integers, _Rows]] = []
        self._terms: list[Terms] = []
        self._links: list[tuple[Integers, Integers]] = []  # pairs of correlated rows
        self._gaps = [np.zeros((0, len(self.distances)))]  # how often each distance lies between such a pair
        self.recruit_rows = self._recruitment()
        self._survival()
        self._fishing()
        if anchored:
            self._anchors()
        self.process_rows = self.size
        self.rows_of = {fleet.name: self._observations(fleet) for fleet in self.fleets}
        self._gather()
        self._check_support()

    def _add(self, shape: int | tuple[int, ...], rows: _Rows) -> Integers:
        numbers = np.arange(self.size, self.size + np.prod(shape)).reshape(shape)
        self.size += numbers.size
        self._rows.append((numbers, rows))
        return numbers

    def _recruitment(self) -> Integers:
        states, at, kind = self.states, self.parameters, self.settings.recruitment
        year = np.arange(1, len(self.stock.years))
        rows = self._add(len(year), _Rows(year, states.n[1:, 0], at.n_sd[0], at.recruitment[1:], at.beta))
        if at.beta == NONE:
            self._terms.append(Terms(rows, states.n[:-1, 0] if kind == "random walk" else states.size, states.size))
        else:
            self._terms.append(states.total("ssb", rows, np.maximum(year - self.stock.ages[0], 0)))
        return rows

    def _survival(self) -> None:
        states, (years, ages) = self.states, self.states.n.shape
        before = np.arange(years - 1)[:, None]
        rows = self._add((years - 1, ages - 1), _Rows(before + 1, states.n[1:, 1:], self.parameters.n_sd[1:]))
        self._terms.append(states.alive(rows, before, np.arange(ages - 1), 1.0))
        if self.settings.plus_group:
            self._terms.append(states.alive(rows[:, -1:], before, ages - 1, 1.0))

    def _fishing(self) -> None:
        """Correlation by distance needs links between neighbours only, as its inverse is tridiagonal."""
        states, kind = self.states, self.settings.f_correlation
        walks, year = states.walks, np.arange(1, len(self.stock.years))[:, None]
        rows = self._add(walks[1:].shape, _Rows(year, walks[1:], self.parameters.f_sd[states.first_of_state]))
        self._terms.append(Terms(rows, walks[:-1], states.size))
        younger = np.arange(0 if kind == "independent" else walks.shape[1] - 1)
        first, second = np.triu_indices(walks.shape[1], 1) if kind == "equal" else (younger, younger + 1)
        self._links.append((rows[:, first].ravel(), rows[:, second].ravel()))
        self.f_links, self.f_partners = self._links[0][0].size, max(walks.shape[1] - 1, 1) if kind == "equal" else 1

    def _anchors(self) -> None:
        """The standard deviation is 1."""
        ages = self.unseen_ages
        is_plus_group = (ages == len(self.stock.ages) - 1) & self.settings.plus_group
        ln_dying = np.log(-np.expm1(-USUAL_F - self.stock.natural_mortality[0, ages]))
        rows = self._add(len(ages), _Rows(0, self.states.n[0, ages], NONE, known=ln_dying * is_plus_group))
        self._terms.append(self.states.alive(rows, 0, ages - 1, 1.0))

    def _observations(self, fleet: Fleet) -> Integers:
        """A missing one has no row."""
        states, at, (year, age) = self.states, self.parameters, np.nonzero(fleet.used)
        sd = np.where(fleet.has_variance[year, age], NONE, at.observation_sd[fleet.name][age])
        new = _Rows(
            year, states.size, sd, known=np.log(fleet.observed[year, age]), ln_spread=fleet.ln_spread[year, age]
        )
        if fleet.name == CATCH:
            new = new._replace(offset=at.scale[year, age], sign=-1.0)
        else:
            new = new._replace(offset=at.catchability[fleet.name][age], shape=at.power[fleet.name][age])
        rows = self._add(len(year), new)
        if not fleet.is_by_age:
            self._terms.append(states.total(fleet.measures, rows, year, fleet.ages, fleet.time))
            return rows
        pools = np.flatnonzero(fleet.pools[year, age])
        pool, older = np.nonzero(np.arange(len(fleet.ages)) > age[pools, None])
        cells = np.append(rows, rows[pools[pool]]), np.append(year, year[pools[pool]]), np.append(age, older)
        self._terms.append(states.caught(*cells) if fleet.name == CATCH else states.alive(*cells, fleet.time))
        if np.any(at.distance[fleet.name] != NONE):  # each is linked to the next that is observed in its year
            pairs = np.flatnonzero(year[1:] == year[:-1])
            along = np.cumsum(np.append(NONE, at.distance[fleet.name])[:, None] == self.distances, axis=0)
            self._links.append((rows[pairs], rows[pairs + 1]))
            self._gaps.append(along[age[pairs + 1]] - along[age[pairs]])
        return rows

    def _gather(self) -> None:
        table = np.empty((len(_Rows._fields), self.size))
        for numbers, rows in self._rows:
            for line, values in zip(table, rows, strict=True):
                line[numbers] = values
        self.year, self.own = table[:2].astype(np.int64)
        self.sd, self.offset, self.shape = table[2:5].astype(np.int64) % (len(self.parameters.labels) + 1)
        self.known, self.sign, self.ln_spread = table[5:]
        self.shaped = np.flatnonzero(table[4] != NONE)
        self.powered = self.shaped[self.shaped >= self.process_rows]
        self.first, self.second = map(np.concatenate, zip(*self._links, strict=True))
        self.gaps, self.sums = np.concatenate(self._gaps), Sums(self._terms, self.size, self.states.size)
        is_curved = (table[4] != NONE) & (np.arange(self.size) < self.process_rows)
        self.pattern = Pattern(self.sums, self.own, self.first, self.second, is_curved, self.states)

    def _check_f_states(self) -> None:
        catch, state_of_age = self.fleets[0], self.states.state_of_age
        for state in range(len(self.states.first_of_state)):
            if not catch.used[:, state_of_age == state].any():
                ages = span(self.stock.ages[state_of_age == state].tolist(), "age")
                raise XlfishError(
                    f"There is no catch at {ages} from which to estimate F. Among the F states, give the label "
                    "of the next age, or a blank if there is no fishing."
                )

    def _check_support(self) -> None:
        is_empty = np.bincount(self.sums.row, minlength=self.size) == 0
        if is_empty[self.recruit_rows].any():
            raise XlfishError("SSB is zero in some year, so recruitment cannot follow it. Check maturity and weights.")
        for fleet in self.fleets:
            if len(empty := self.rows_of[fleet.name][is_empty[self.rows_of[fleet.name]]]):
                years = span(self.stock.years[self.year[empty]].tolist())
                raise XlfishError(
                    f"{fleet.name} has a value in {years}, when the {fleet.measures} that it measures is zero. "
                    "Check its ages, or clear those values."
                )
        observations, unknowns = self.size - self.process_rows, len(self.parameters.labels) + self.states.each_year
        if observations <= unknowns:
            raise XlfishError(
                f"There are {observations} observations for {unknowns} parameters and states of the first year. "
                "Add years, or give neighbouring ages one label among the F states and the catchabilities."
            )
