"""A stock's data, as any model of it is given them."""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.population import catches
from xlfish.report import XlfishError

FEWEST_YEARS, MOST_YEARS = 4, 150
FEWEST_AGES, MOST_AGES = 3, 60
MOST_SURVEYS = 20

MEASURES = ("numbers", "biomass", "ssb", "abundance")

AgeRange = tuple[int, int]


def within(ages: Integers, limits: AgeRange) -> Flags:
    return (ages >= limits[0]) & (ages <= limits[1])


def check_table(name: str, table: Floats, shape: tuple[int, ...]) -> None:
    if table.shape != shape:
        raise XlfishError(f"{name} has shape {table.shape}; the years and ages call for {shape}.")
    if np.any(table < 0) or np.any(np.isinf(table)):
        raise XlfishError(f"{name} holds a negative or infinite value.")


@dataclass(frozen=True)
class Survey:
    name: str
    index: Floats  # the stock's years by its ages, NaN where missing; for biomass, one column
    ages: AgeRange  # the ages that it has, or that count in the biomass
    time: float = 0.0  # the part of the year gone when it is taken
    weight: float = 1.0  # how much it counts in the fit
    measures: str = "numbers"  # or, with no ages: biomass or ssb, from the stock weights; or abundance
    rho: float = np.nan  # for those three, the standard deviation of ln index
    plus_age: int | None = None  # the age whose index includes all older fish

    @property
    def is_by_age(self) -> bool:
        return self.measures == "numbers"


@dataclass(frozen=True)
class Tables:
    """They are years by ages. Catch and landings may end a year before the rest.

    Observations are NaN where missing, and a year of zeros is a closed fishery.
    Weights, maturity and mortality have no gaps.
    """

    years: Integers
    ages: Integers
    catch: Floats  # thousands
    landings: Floats  # tonnes, one a catch year
    catch_weight: Floats  # kg
    stock_weight: Floats  # kg
    maturity: Floats
    natural_mortality: Floats
    surveys: tuple[Survey, ...]


@dataclass(frozen=True)
class Stock(Tables):
    f_before_spawning: Floats | float = 0.0  # the share of the year's F, and of its M
    m_before_spawning: Floats | float = 0.0
    catch_plus_age: Floats | None = None  # one a catch year: the age that includes all older fish, or NaN

    @property
    def closed(self) -> Flags:
        """By catch year: nothing was caught, so F is 0."""
        return catches.closed_years(self.catch, self.landings)

    @property
    def plus_ages(self) -> Floats:
        return np.full(len(self.catch), np.nan) if self.catch_plus_age is None else self.catch_plus_age

    @property
    def pooled(self) -> Flags:
        """The cells of the catch whose fish are counted at a younger age."""
        return catches.above_plus_age(self.ages, self.plus_ages)

    def __post_init__(self) -> None:
        years, ages, catch_years = len(self.years), len(self.ages), len(self.catch)
        if np.any(np.diff(self.years) != 1) or np.any(np.diff(self.ages) != 1):
            raise XlfishError("Years and ages must each rise in steps of one.")
        if years - catch_years not in (0, 1):
            raise XlfishError("The catch must cover every year, or every year but the last.")
        observations = [
            ("catch", self.catch, (catch_years, ages)),
            ("landings", self.landings, (catch_years,)),
            ("catch_plus_age", self.plus_ages, (catch_years,)),
            *(
                (f"survey {survey.name}", survey.index, (years, ages if survey.is_by_age else 1))
                for survey in self.surveys
            ),
        ]
        biology = [
            (name, getattr(self, name), (years, ages))
            for name in ("catch_weight", "stock_weight", "maturity", "natural_mortality")
        ]
        for name, table, shape in observations + biology:
            check_table(name, table, shape)
        for name, table, _ in biology:
            if np.any(np.isnan(table)):
                raise XlfishError(f"{name} has a missing value; give one for every year and age.")
        if np.any(self.natural_mortality == 0):
            raise XlfishError("natural_mortality must be above zero.")
        for share in (self.f_before_spawning, self.m_before_spawning):
            if np.shape(share) not in ((), (years, ages)) or not np.all(
                (np.asarray(share) >= 0) & (np.asarray(share) <= 1)
            ):
                raise XlfishError("F and M before spawning must each be a share from 0 to 1, or a table of them.")
        if np.any(self.plus_ages % 1 > 0):
            raise XlfishError("The catch's plus ages must be whole numbers.")
        if (beyond := (self.pooled & (self.catch > 0)).any(axis=1)).any():
            raise XlfishError(f"The catch of {self.years[np.argmax(beyond)]} has fish above that year's plus age.")
        for survey in self.surveys:
            if survey.plus_age is not None and (
                not survey.is_by_age or np.any(survey.index[:, self.ages > survey.plus_age] > 0)
            ):
                raise XlfishError(f"Survey {survey.name} has a plus age, so it must be by age and have no older index.")
            if survey.measures not in MEASURES or not survey.weight >= 0:
                raise XlfishError(
                    f"Survey {survey.name} must measure one of {', '.join(MEASURES)}, with a weight of 0 or more."
                )
            if not self.ages[0] <= survey.ages[0] <= survey.ages[1] <= self.ages[-1]:
                raise XlfishError(f"The ages of survey {survey.name} must lie within the stock's ages.")
            if not 0 <= survey.time <= 1:
                raise XlfishError(f"The time of survey {survey.name} must be from 0 to 1.")
