"""What a forecast is given: a table by year, and the choices."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlfish.methods import Flags, Integers
from xlfish.report import XlfishError, listing

MOST_YEARS, MOST_MODELS = 500, 2000
FEWEST_YEARS = 5
Column = NDArray[Any]
"""Numbers with NaN where missing, or text with "" where missing."""


class DataError(XlfishError):
    """A fault in the table. Whoever knows where the table came from can name the cell."""

    def __init__(self, text: str, column: str, year: int | None = None) -> None:
        super().__init__(text)
        self.column, self.year = column, year


@dataclass(frozen=True)
class Series:
    years: Integers  # rising; gaps are allowed
    columns: Mapping[str, Column]
    unreadable: Mapping[str, XlfishError] = field(default_factory=dict)  # columns that no model may use, and why

    def __post_init__(self) -> None:
        if len(self.years) > MOST_YEARS:
            raise XlfishError(f"There are {len(self.years):,} years; the limit is {MOST_YEARS}.")
        if np.any(np.diff(self.years) <= 0):
            raise XlfishError("The years must rise, each given once.")


@dataclass(frozen=True)
class Settings:
    response: str
    logged: bool = True
    left_out: frozenset[int] = frozenset()
    level: float = 0.8
    window: int = 5  # the last years, over which one-step errors are taken
    mape_cutoff: float | None = None  # None: the paper's 0.14, or under `recommended` 1.3 times the lowest
    aicc_cutoff: float = 4.0
    backtest_years: int = 10
    convention: str = "recommended"
    averages_null: bool = True  # False: a model with no predictor is in no average, unless no other has a forecast

    @property
    def is_paper(self) -> bool:
        return self.convention == "paper"


def observed_and_ahead(series: Series, settings: Settings) -> tuple[Flags, Flags]:
    """The rows to learn from, and the rows to forecast: those after the last response."""
    response = series.columns[settings.response]
    known = ~np.isnan(response)
    observed = known & ~np.isin(series.years, list(settings.left_out))
    if settings.logged and (bad := observed & (response <= 0)).any():
        raise DataError(
            f"{settings.response} is zero or negative in {listing(series.years[bad].tolist())}, and cannot be logged. "
            "Leave those years out, or do not log the response; no constant is added.",
            settings.response,
            int(series.years[bad][0]),
        )
    if observed.sum() < FEWEST_YEARS:
        raise DataError(
            f"Too few years: {settings.response} has {observed.sum()}, and a forecast needs {FEWEST_YEARS}.",
            settings.response,
        )
    return observed, series.years > series.years[known][-1]
