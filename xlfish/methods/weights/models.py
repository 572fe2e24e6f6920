"""The two regressions. cW is a catch weight, cWlast its cohort's a year earlier, and sW its survey weight.

Model 8:  ln cW = b0 + b1 ln cWlast + b2 ln sW
Model 5:     cW = b0 + b1 cWlast + b2 sW + alpha(year)
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from xlfish.methods import Floats, Integers
from xlfish.report import XlfishError

TERMS = ("intercept", "last_year", "survey")


@dataclass(frozen=True)
class Regression:
    """Of the three coefficients in TERMS."""

    coefficients: Floats
    covariance: Floats
    p_values: Floats
    sigma: float
    degrees_of_freedom: int
    r_squared: float
    rows: int

    @property
    def standard_errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))


@dataclass(frozen=True)
class Model8(Regression):
    def predict(self, last_year: Floats, survey: Floats) -> Floats:
        """The median weight. The paper makes no correction towards the mean."""
        return np.exp(_terms(np.log(last_year), np.log(survey)) @ self.coefficients)

    def limits(self, last_year: Floats, survey: Floats, level: float) -> tuple[Floats, Floats]:
        """The prediction interval of a new weight."""
        terms = _terms(np.log(last_year), np.log(survey))
        variance = self.sigma**2 + ((terms @ self.covariance) * terms).sum(axis=-1)
        factor = np.exp(stdtrit(self.degrees_of_freedom, (1 + level) / 2) * np.sqrt(variance))
        median = self.predict(last_year, survey)
        return median / factor, median * factor


@dataclass(frozen=True)
class Model5(Regression):
    years: Integers
    year_effects: Floats  # relative to the first year

    def predict(self, year: Integers, last_year: Floats, survey: Floats) -> Floats:
        """A year's own effect is not known in time, so it takes the one before. The first takes its own."""
        before = np.maximum(np.searchsorted(self.years, year) - 1, 0)
        return np.asarray(_terms(last_year, survey) @ self.coefficients + self.year_effects[before])


def _terms(last_year: Floats, survey: Floats) -> Floats:
    return np.stack([np.ones_like(last_year), last_year, survey], axis=-1)


def _regress(name: str, response: Floats, design: Floats) -> tuple[Regression, Floats]:
    if len(response) <= design.shape[1]:
        raise XlfishError(
            f"{name} has {design.shape[1]} coefficients but only {len(response)} weights with both a survey weight "
            "and their cohort's weight of the year before. Add years or regression ages."
        )
    if np.linalg.matrix_rank(design / np.linalg.norm(design, axis=0)) < design.shape[1]:
        raise XlfishError(f"{name} cannot be fitted: its predictors are constant, or repeat each other.")
    from statsmodels.regression.linear_model import OLS  # it takes a second, which an import of data is spared

    fit = OLS(response, design, hasconst=True).fit()
    main = slice(len(TERMS))
    summary = (float(np.sqrt(fit.scale)), int(fit.df_resid), float(fit.rsquared), len(response))
    regression = Regression(fit.params[main], fit.cov_params()[main, main], fit.pvalues[main], *summary)
    return regression, fit.params[main.stop :]


def fit_model8(catch: Floats, last_year: Floats, survey: Floats) -> Model8:
    regression, _ = _regress("Model 8", np.log(catch), _terms(np.log(last_year), np.log(survey)))
    return Model8(**vars(regression))


def fit_model5(year: Integers, catch: Floats, last_year: Floats, survey: Floats) -> Model5:
    years = np.unique(year)
    regression, effects = _regress("Model 5", catch, np.hstack([_terms(last_year, survey), year[:, None] == years[1:]]))
    return Model5(**vars(regression), years=years, year_effects=np.concatenate([[0], effects]))
