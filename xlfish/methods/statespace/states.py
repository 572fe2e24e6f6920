"""Where ln N and ln F are in the vector of states, and the sums of them that have a meaning."""

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.population.stock import Stock, within
from xlfish.methods.statespace.settings import Settings
from xlfish.methods.statespace.sums import Terms


class States:
    """Year follows year, each with its N and then its F, so that only near states are linked."""

    def __init__(self, stock: Stock, settings: Settings) -> None:
        self.stock, self.settings = stock, settings
        labels = list(settings.f_states or ())
        distinct = [label for label in dict.fromkeys(labels) if label]
        self.state_of_age = np.array([distinct.index(label) if label else -1 for label in labels])
        self.first_of_state = np.array([labels.index(label) for label in distinct], dtype=np.int64)
        years, ages = stock.maturity.shape
        self.each_year = ages + len(distinct)
        self.size = years * self.each_year  # also the place of no state
        places = np.arange(self.size).reshape(years, self.each_year)
        self.n, self.walks = places[:, :ages], places[:, ages:]
        self.closed = np.zeros(years, dtype=bool)  # F is 0 then, while its walk goes on unseen
        self.closed[: len(stock.catch)] = stock.closed & (not settings.closed_as_missing)
        self.closed[len(stock.catch) :] = self.closed[len(stock.catch) - 1]  # as STAM and the advice take it
        is_fished = (self.state_of_age >= 0) & ~self.closed[:, None]
        self.f = np.where(is_fished, places[:, ages + self.state_of_age], self.size)

    def alive(self, row: Integers, year: Integers | int, age: Integers | int, time: float) -> Terms:
        """N exp(-time Z)"""
        return Terms(row, self.n[year, age], self.f[year, age], -time * self.stock.natural_mortality[year, age], time)

    def caught(self, row: Integers, year: Integers, age: Integers) -> Terms:
        return Terms(row, self.n[year, age], self.f[year, age], 0.0, 0.0, self.stock.natural_mortality[year, age])

    @np.errstate(divide="ignore")
    def total(self, measure: str, row: Integers, year: Integers, ages: Flags | bool = True, time: float = 0.0) -> Terms:
        """A sum over ages: one of INDEX_MEASURES, or of the summary's quantities."""
        stock, row = self.stock, row[:, None]
        n, f, natural = self.n[year], self.f[year], stock.natural_mortality[year]

        def of_years(table: Floats | float) -> Floats:
            return table[year] if isinstance(table, np.ndarray) and table.ndim else np.asarray(table)

        if measure == "ssb":
            weight = np.log(stock.stock_weight[year] * stock.maturity[year] * ages)
            before = of_years(stock.m_before_spawning) * natural
            return Terms(row, n, f, weight - before, of_years(stock.f_before_spawning))
        if measure == "yield":
            return Terms(row, n, f, np.log(stock.catch_weight[year] * ages), 0.0, natural)
        if measure == "fbar":
            counted = within(stock.ages, self.settings.fbar_ages or (0, 0))
            return Terms(row, f, self.size, np.log(counted * (f < self.size) / counted.sum()))
        weights = {"biomass": stock.stock_weight[year], "catch biomass": stock.catch_weight[year], "abundance": 1.0}
        return Terms(row, n, f, np.log(weights[measure] * np.asarray(ages)) - time * natural, time)
