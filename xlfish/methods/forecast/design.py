"""From terms to the columns of a regression."""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.methods.forecast.series import Column, DataError, Series
from xlfish.methods.forecast.terms import Factor, Parser, Term
from xlfish.report import XlfishError, listing

INTERCEPT = "(Intercept)"
MOST_COLUMNS = 100


class Design(NamedTuple):
    matrix: Floats  # years by columns; a row that cannot be made has NaN in it
    labels: list[str]
    has_intercept: bool
    lacking: dict[int, str]  # for each row to forecast that cannot be made, why
    factors: dict[Factor, Column]

    @property
    def is_null(self) -> bool:
        """Whether the model has no predictor."""
        return self.labels == [INTERCEPT]


class Designer:
    """Makes the designs of many models on one table, working each factor out once."""

    def __init__(self, series: Series, response: str, observed: Flags, ahead: Flags) -> None:
        self._series, self._response, self._observed, self._ahead = series, response, observed, ahead
        self._parser = Parser([*series.columns, *series.unreadable])
        self._values = cache(self._evaluate)

    def design(self, text: str) -> Design:
        terms = self._parser.parse(text)
        factors = list(dict.fromkeys(factor for term in terms for factor in term))
        missing = {factor: is_missing(self._values(factor)) for factor in factors}
        training = self._observed & ~np.any([np.zeros_like(self._observed), *missing.values()], axis=0)
        lacking = {
            int(row): f"it has no {factor}"
            for factor in factors
            for row in np.flatnonzero(self._ahead & missing[factor])
        }
        levels = {f: sorted(set(self._values(f)[training])) for f in factors if self._values(f).dtype.kind == "U"}
        unusable = ~self._ahead & ~training
        for factor, seen in levels.items():
            for row in np.flatnonzero(self._ahead & ~missing[factor] & ~np.isin(self._values(factor), seen)):
                lacking[int(row)] = f'its {factor} is "{self._values(factor)[row]}", which no earlier year has'
        unusable[list(lacking)] = True

        columns: list[Floats] = []
        labels, spanned = [], {frozenset(term) for term in terms}
        for term in terms:
            parts = [self._coded(factor, term, levels, spanned) for factor in term]
            if len(columns) + np.prod([len(part) for part in parts]) > MOST_COLUMNS:
                raise XlfishError(f"The terms make over {MOST_COLUMNS} coefficients.")
            for combination in product(*parts):
                labels.append(":".join(label for label, _ in combination) or INTERCEPT)
                columns.append(np.prod([np.ones(len(unusable)), *(values for _, values in combination)], axis=0))
        matrix = np.column_stack(columns) if columns else np.zeros((len(unusable), 0))
        matrix[unusable] = np.nan
        return Design(matrix, labels, () in terms, lacking, {factor: self._values(factor) for factor in factors})

    def _coded(
        self, factor: Factor, term: Term, levels: dict[Factor, list[str]], spanned: set[frozenset[Factor]]
    ) -> list[tuple[str, Floats]]:
        """A category's first level is left out where a lower term already stands for it, as in R."""
        values = self._values(factor)
        if factor not in levels:
            return [(str(factor), values)]
        lower = frozenset(term) - {factor}
        is_spanned = lower in spanned
        spanned.add(lower)
        if is_spanned and len(levels[factor]) < 2:
            raise XlfishError(f"{factor} has only one category in the years that can be used.")
        coded = levels[factor][1:] if is_spanned else levels[factor]
        return [(f"{factor}={level}", (values == level).astype(float)) for level in coded]

    def _evaluate(self, factor: Factor) -> Column:
        series, years = self._series, self._series.years
        if factor.column in series.unreadable:
            raise series.unreadable[factor.column]
        lag = factor.lag
        if factor.column == self._response and not lag:
            raise XlfishError(
                f"{factor.column} is the response, so it can be a predictor only as lag({factor.column}, 1)."
            )
        if not factor.column:
            return np.asarray((years - lag) % 2 == (factor.steps[0][0] == "odd"), dtype=float)
        # Lags commute with the other steps. They go by calendar year, and not by row.
        source = np.searchsorted(years, years - lag)
        values = series.columns[factor.column][source]
        values[(years[source] != years - lag) | ~(self._observed | self._ahead)] = (
            "" if values.dtype.kind == "U" else np.nan
        )
        for step, amount in factor.steps:
            if step == "category" and values.dtype.kind != "U":
                values = np.array(["" if np.isnan(value) else f"{value:g}" for value in values])
            elif step not in ("lag", "category"):
                values = self._transformed(factor, values, step, amount, lag)
        return values

    def _transformed(self, factor: Factor, values: Column, step: str, amount: int, lag: int) -> Floats:
        if values.dtype.kind == "U":
            raise DataError(f"{factor} cannot be worked out, because {factor.column} holds categories.", factor.column)
        if step == "power":
            return np.asarray(values**amount)
        if (bad := values <= 0 if step == "log" else values < 0).any():
            years = (self._series.years[bad] - lag).tolist()
            text = (
                f"{factor} cannot be worked out for {listing(years)}: the value is {values[bad][0]:g}. No "
                "constant is added."
            )
            raise DataError(text, factor.column, years[0])
        return np.asarray(np.log(values) if step == "log" else np.sqrt(values))


def is_missing(values: Column) -> Flags:
    return np.asarray(values == "" if values.dtype.kind == "U" else np.isnan(values))
