"""Fit a GAM, and predict from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.gam.coefficients import Problem, cholesky, solve
from xlfish.methods.gam.design import Design, build
from xlfish.methods.gam.families import BINOMIAL, GAMMA, Family
from xlfish.methods.gam.power import PowerCriterion
from xlfish.methods.gam.reml import Criterion, Optimum, optimise
from xlfish.methods.gam.terms import Data, Term
from xlfish.methods.gam.tweedie import Tweedie
from xlfish.methods.memory import reuse_freed_memory
from xlfish.report import XlfishError

# Standard deviations of normal priors on what a column adds to the linear predictor, as a root mean square.
VAGUE, FIRM = 1e4, 100.0
HELD_BY_PRIOR = 1e-3  # a coefficient with this share of the vague prior's variance is not bounded by the data


@dataclass(frozen=True)
class Fit:
    coefficients: Floats
    covariance: Floats  # Bayesian, given the smoothing parameters
    scale: float
    degrees_of_freedom: Mapping[str, float]  # effective, by term
    deviance: float
    log_likelihood: float
    criterion: float  # minus the log restricted likelihood
    predictor: Floats  # of the rows fitted, with the offset
    residuals: Floats  # deviance residuals over the root of the scale
    converged: bool
    separated: bool  # the outcomes can be told apart without error, so a prior holds the coefficients finite
    family: Family = field(repr=False)
    design: Design = field(repr=False)
    penalty: Floats = field(repr=False)
    shifts: Floats = field(repr=False)  # times its transpose, what the smoothing and the power add to the covariance

    @property
    def parameters(self) -> float:
        """Their effective number, with the scale and the power if they were estimated."""
        estimated = 0 if self.family is BINOMIAL else 2 if isinstance(self.family, Tweedie) else 1
        return sum(self.degrees_of_freedom.values()) + estimated

    @property
    def power(self) -> float:
        """Of a Tweedie; NaN for another family."""
        return self.family.power if isinstance(self.family, Tweedie) else np.nan

    def predict(self, data: Data) -> Floats:
        """The linear predictor, without offset."""
        return self.design.matrix(data) @ self.coefficients

    def standard_errors(self, rows: Floats) -> Floats:
        """Of these combinations of the coefficients."""
        return np.asarray(np.sqrt(np.maximum(((rows @ self.covariance) * rows).sum(axis=-1), 0)))

    def effect(self, name: str, data: Data, reference: Data) -> tuple[Floats, Floats]:
        """A term's value less its mean over the reference data, and the standard error of that."""
        contrast = self.design.block(name, data) - self.design.block(name, reference).mean(axis=0)
        rows = np.zeros((len(contrast), len(self.coefficients)))
        rows[:, self.design.columns(name)] = contrast
        return rows @ self.coefficients, self.standard_errors(rows)


@np.errstate(all="ignore")
def fit(
    terms: Mapping[str, Term],
    data: Data,
    response: Floats,
    family: Family,
    weights: Floats | None = None,
    offset: Floats | None = None,
) -> Fit:
    """Terms that come first keep the columns that they share with later ones."""
    reuse_freed_memory()
    design, matrix = build(terms, data)
    weights = np.ones(len(response)) if weights is None else weights
    problem = Problem(matrix, response, weights, np.zeros(len(response)) if offset is None else offset, family)
    _check(problem, design)
    (point, converged, shifts), separated = _optimum(problem, design.penalties)

    solution, family = point.solution, point.problem.family
    predictor = matrix @ solution.coefficients + problem.offset
    if (weight := family.expected_weight(weights, predictor)) is not None:  # the search used the observed
        expected = problem.information(weight)
        solution = replace(solution, information=expected, root=cholesky(expected, solution.penalty))
    freedom = 1 - solution.inverse.diagonal() * solution.penalty
    scale = family.scale(response, weights, predictor, max(weights.sum() - freedom.sum(), 1e-8), point.scale)
    deviances = weights * np.maximum(family.deviances(response, predictor), 0)
    return Fit(
        solution.coefficients,
        solution.inverse * scale,
        scale,
        {name: float(freedom[design.columns(name)].sum()) for name in terms},
        deviance=float(deviances.sum()),
        log_likelihood=family.saturated(response, weights, point.scale) - solution.slopes.loss / (2 * point.scale),
        criterion=point.criterion,
        predictor=predictor,
        residuals=np.sign(response - family.mean(predictor)) * np.sqrt(deviances / (scale or 1)),
        converged=converged,
        separated=separated,
        family=family,
        design=design,
        penalty=solution.penalty,
        shifts=shifts,
    )


@np.errstate(all="ignore")
def refit(base: Fit, matrix: Floats, response: Floats, weights: Floats, offset: Floats) -> tuple[Floats, bool]:
    """The coefficients for other rows of the design at the same smoothness and power, and whether they converged."""
    problem = Problem(matrix, response, weights, offset, base.family)
    # The new rows may say nothing of some coefficient; a vague prior keeps it finite.
    penalty = base.penalty + 1 / VAGUE**2 * ~base.design.penalties.any(axis=1)
    information = problem.information(problem.slopes(base.coefficients).weight)
    solution = solve(problem, penalty, base.coefficients, information, exact=False)
    return solution.coefficients, solution.converged


def _check(problem: Problem, design: Design) -> None:
    response, family = problem.response, problem.family
    if not all(np.isfinite(values).all() for values in (problem.matrix, response, problem.weights, problem.offset)):
        raise XlfishError("A model cannot be fitted to missing or infinite values.")
    if not len(response) or np.any(problem.weights <= 0):
        raise XlfishError("A model needs observations, each with a weight above zero.")
    if (family is GAMMA and response.min() <= 0) or (family is BINOMIAL and np.abs(response - 0.5).max() > 0.5):
        raise XlfishError("A Gamma response must be above zero, and a binomial one from 0 to 1.")
    if isinstance(family, Tweedie) and not response.max() > 0 <= response.min():
        raise XlfishError("A Tweedie response must be zero or more, and not all zero.")
    if family is not BINOMIAL and problem.weights.sum() <= np.count_nonzero(~design.penalties.any(axis=1)):
        raise XlfishError("There are no more observations than unpenalised coefficients. Simplify the model.")


def _optimum(problem: Problem, penalties: Floats) -> tuple[Optimum, bool]:
    """The optimum, and whether the outcomes are separated.

    Under separation the likelihood rises for ever, as it does for a Tweedie's level with only zeros. A vague
    prior, too weak to move any other fit, shows it; a firm one then gives a steep but finite curve.
    """
    kind = PowerCriterion if isinstance(problem.family, Tweedie) else Criterion
    if kind is Criterion and problem.family is not BINOMIAL:
        return optimise(Criterion(problem, penalties, np.zeros(len(penalties)))), False
    mean_squares = np.einsum("i,ij,ij->j", problem.weights, problem.matrix, problem.matrix) / problem.weights.sum()
    vague = mean_squares / VAGUE**2
    found = optimise(kind(problem, penalties, vague))
    if np.max(found.point.solution.inverse.diagonal() * vague) < HELD_BY_PRIOR:
        return found, False
    return optimise(kind(problem, penalties, mean_squares / FIRM**2)), True
