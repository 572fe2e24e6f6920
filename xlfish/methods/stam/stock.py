"""What STAM is given: a stock's data with their standard deviations, and the choices that shape the model."""

from dataclasses import dataclass

from xlfish.methods import Floats
from xlfish.methods.population import stock
from xlfish.methods.population.stock import AgeRange, Tables, check_table


@dataclass(frozen=True)
class _Spreads(Tables):
    sigma: Floats  # standard deviation of ln catch, one an age
    rho: Floats  # standard deviation of ln index, one an age


@dataclass(frozen=True)
class Stock(stock.Stock, _Spreads):
    """Its arguments are the tables, then sigma and rho, then the shares before spawning."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_table("sigma", self.sigma, self.ages.shape)
        check_table("rho", self.rho, self.ages.shape)


@dataclass(frozen=True)
class Settings:
    """None means every age, except where a comment says otherwise."""

    plus_group: bool = False
    first_fished_age: int | None = None  # None: the youngest age with a catch
    survey_ages: AgeRange | None = None
    power_ages: AgeRange | None = None  # None: no power model
    fbar_ages: AgeRange | None = None
    biomass_age: int | None = None
    catch_factor: float = 1.0  # the paper's a_C
    survey_factor: float = 1.0  # a_I
    yield_weight: float = 1000.0  # a_Y
    selectivity: str = "logistic"  # or free
    period_starts: tuple[int, ...] = ()  # the years, after the first, in which a new selectivity begins
    flat_age: int | None = None  # from which a free selectivity is 1. None: the oldest age but one
    catchability_age: int | None = None  # from which the ages of a survey share one alpha. None: they never do
