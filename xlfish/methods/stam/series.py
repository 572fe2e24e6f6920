"""The surveys as series: one survey at one age, or one index without ages."""

from typing import NamedTuple

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.population.stock import Survey, within
from xlfish.methods.stam.stock import Settings, Stock
from xlfish.report import XlfishError


class Sum(NamedTuple):
    ages: slice
    weights: Floats | float  # what N is multiplied by: those ages by years by 1


class Series:
    """`every` lists all that have parameters. The arrays are of those in use."""

    def __init__(self, stock: Stock, settings: Settings) -> None:
        listed = [
            (number, age)
            for number, survey in enumerate(stock.surveys)
            for age in (range(survey.ages[0], survey.ages[1] + 1) if survey.is_by_age else [None])
        ]
        self.every = [(stock.surveys[number].name, age) for number, age in listed]
        survey = np.array([number for number, _ in listed], dtype=np.int64)
        is_total = np.array([age is None for _, age in listed], dtype=bool)
        age = np.array([stock.ages[0] if age is None else age for _, age in listed], dtype=np.int64)
        columns = [stock.surveys[s].index[:, a - stock.ages[0]] for s, a in zip(survey, age, strict=True)]
        index = np.array(columns).reshape(len(listed), len(stock.years))
        self.used = np.asarray((index > 0).any(axis=1))
        if settings.survey_ages:
            self.used &= is_total | within(age, settings.survey_ages)
        self.survey, self.age, self.index = survey[self.used], age[self.used] - stock.ages[0], index[self.used]
        surveys = [stock.surveys[number] for number in self.survey]
        self.weight = np.array([one.weight for one in surveys]) * settings.survey_factor
        if not np.any(self.weight > 0):
            raise XlfishError(
                "There is no survey index at the ages in use. Catches alone cannot tell a large, lightly "
                "fished stock from a small, heavily fished one: add a survey."
            )
        self.time = np.array([one.time for one in surveys], dtype=float)[:, None, None]
        self.power = within(age[self.used], settings.power_ages or (0, -1)) & ~is_total[self.used]
        self.shares_alpha = self._sharing(age[self.used], settings)  # with the series before
        self.rho = np.where(is_total[self.used], [one.rho for one in surveys], stock.rho[self.age])
        self.totals: list[int] = np.flatnonzero(is_total[self.used]).tolist()  # the indices of biomass
        self.sums = {row: _biomass(stock, surveys[row]) for row in self.totals}  # the series that see several ages
        for row, (one, at) in enumerate(zip(surveys, self.age.tolist(), strict=True)):
            if one.plus_age == stock.ages[at] < stock.ages[-1]:
                self.sums[row] = Sum(slice(at, None), 1.0)

    def _sharing(self, ages: Integers, settings: Settings) -> Flags:
        if settings.catchability_age is None:
            return np.zeros(len(ages), dtype=bool)
        is_old = ages >= settings.catchability_age
        if np.any(is_old & self.power):
            raise XlfishError(
                f"Catchability is shared from age {settings.catchability_age}, but a power age needs its own. "
                f"End the power ages below that, or share it from age {ages[self.power].max() + 1}."
            )
        return np.append(False, is_old[:-1] & (np.diff(self.survey) == 0))


def _biomass(stock: Stock, survey: Survey) -> Sum:
    ages = slice(survey.ages[0] - stock.ages[0], survey.ages[1] - stock.ages[0] + 1)
    if survey.measures == "abundance":
        return Sum(ages, 1.0)
    weights = (stock.stock_weight * (stock.maturity if survey.measures == "ssb" else 1))[:, ages]
    if not np.all(weights.sum(axis=1) > 0):
        raise XlfishError(f"The {survey.measures} that {survey.name} measures is zero in some year. Check its ages.")
    return Sum(ages, weights.T[:, :, None])
