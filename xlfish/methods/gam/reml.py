"""Smoothing parameters by the Laplace approximation to the restricted likelihood.

With H = X'WX + S and M unpenalised coefficients, the criterion to minimise is

    (deviance + β'Sβ) / 2φ − saturated log likelihood + log|H| / 2 − log|S|₊ / 2 − M log(2πφ) / 2
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.gam.coefficients import Problem, Solution, cholesky, divide, first_guess, solve
from xlfish.methods.gam.families import BINOMIAL, GAUSSIAN

MOST_STEPS, MOST_HALVINGS = 100, 12
FLAT, FLAT_ENOUGH = 1e-4, 1e-2  # slopes of the criterion: the aim, and what will do if rounding stops the search
FLAT_BY_ROW, FLAT_AT_MOST = 2e-7, 1e-3  # the aim widens with the data, as the criterion does
LONGEST_STEP, REACH = 4.0, 25.0  # in log smoothing parameters
LEAST_CURVATURE = 0.1  # where the criterion is flat, a parameter's variance is 10, as in mgcv


@dataclass(frozen=True)
class Point:
    parameters: Floats  # the log smoothing parameters, then any of the family's own
    problem: Problem
    solution: Solution
    scale: float
    criterion: float


class Optimum(NamedTuple):
    point: Point
    converged: bool
    shifts: Floats  # of the coefficients, for a standard error along each axis of the parameters' covariance


class Criterion:
    """S is the diagonal `penalties @ smoothing + ridge`."""

    def __init__(self, problem: Problem, penalties: Floats, ridge: Floats) -> None:
        self.problem, self.penalties, self.ridge = problem, penalties, ridge
        self.penalised = penalties.any(axis=1)
        self.count, self.unpenalised = float(problem.weights.sum()), int(np.count_nonzero(~self.penalised))
        # Added to the loss, so that data which the model fits exactly still have a scale.
        squares = float(problem.weights @ problem.response**2) / 1e4 if problem.family is GAUSSIAN else self.count
        self.least_loss = 1e-10 * (squares or 1)

    def start(self, information: Floats) -> Floats:
        """Where a term's middling coefficient is shrunk by about an eighth."""
        sizes = [np.median(information.diagonal()[column > 0] / column[column > 0]) for column in self.penalties.T]
        return np.asarray(np.log(np.maximum(sizes, 1e-100)) - 2)

    def steepest(self, gradient: Floats, hessian: Floats) -> float:
        return float(np.abs(gradient).max())

    def problem_at(self, parameters: Floats) -> Problem:
        return self.problem

    def parts(self, parameters: Floats) -> Floats:
        """Coefficients by smoothing parameters: what each adds to S."""
        return np.asarray(self.penalties * np.exp(parameters[: self.penalties.shape[1]]))

    def penalty(self, parameters: Floats) -> Floats:
        return np.asarray(self.parts(parameters).sum(axis=1) + self.ridge)

    def roughness(self, point: Point) -> Floats:
        """β'Sβ / φ, by smoothing parameter."""
        return point.solution.coefficients**2 @ self.parts(point.parameters) / point.scale

    def at(self, parameters: Floats, coefficients: Floats, information: Floats) -> Point:
        problem, penalty = self.problem_at(parameters), self.penalty(parameters)
        solution = solve(problem, penalty, coefficients, information)
        loss = solution.objective + self.least_loss
        scale = problem.family.likeliest_scale(problem.response, problem.weights, loss, self.unpenalised)
        misfit = loss / (2 * scale) - problem.family.saturated(problem.response, problem.weights, scale)
        complexity = np.log(solution.root.diagonal()).sum() - np.log(penalty[self.penalised]).sum() / 2
        criterion = misfit + complexity - self.unpenalised * np.log(2 * np.pi * scale) / 2
        return Point(parameters, problem, solution, scale, float(criterion))

    def derivatives(self, point: Point) -> tuple[Floats, Floats, Floats]:
        """By the parameters: the gradient, the Hessian as if W were fixed, and the slopes of the coefficients."""
        gradient, hessian, movement = self.at_fixed_weights(point)
        if self.problem.family is not GAUSSIAN:  # the weights move with the smoothing
            solution = point.solution
            through_weights = self.problem.variances(solution.inverse_root) * solution.slopes.weight_slope
            gradient = gradient + through_weights @ self.problem.matrix @ movement / 2
        if self.problem.family is not BINOMIAL:  # and so does the scale
            roughness = self.roughness(point)
            hessian -= np.outer(roughness, roughness) / (2 * (self.count - self.unpenalised))
        return gradient, hessian, movement

    def at_fixed_weights(self, point: Point) -> tuple[Floats, Floats, Floats]:
        """Those derivatives by log smoothing, as if W and the scale were fixed."""
        solution = point.solution
        coefficients, inverse, parts = solution.coefficients, solution.inverse, self.parts(point.parameters)
        shares = parts[self.penalised] / solution.penalty[self.penalised, None]
        pull = parts * coefficients[:, None]
        movement = -inverse @ pull
        gradient = (self.roughness(point) + inverse.diagonal() @ parts - shares.sum(axis=0)) / 2
        hessian = np.diag(gradient) + pull.T @ movement / point.scale
        hessian += (shares.T @ shares - parts.T @ inverse**2 @ parts) / 2
        return gradient, hessian, movement


def optimise(criterion: Criterion) -> Optimum:
    """Newton's method on the parameters."""
    information, target = first_guess(criterion.problem)
    start = criterion.start(information)
    point = criterion.at(start, divide(cholesky(information, criterion.penalty(start)), target), information)
    if not len(start):
        return Optimum(point, point.solution.converged, np.empty((len(target), 0)))

    steepest, flat = np.inf, np.clip(FLAT_BY_ROW * len(criterion.problem.response), FLAT, FLAT_AT_MOST)
    for _ in range(MOST_STEPS):
        gradient, hessian, movement = criterion.derivatives(point)
        beyond = -np.sign(gradient) * (point.parameters - start) >= REACH - 1e-9
        gradient[beyond] = 0
        steepest = criterion.steepest(gradient, hessian)
        if steepest < flat:
            break
        better = _search(criterion, point, _newton_step(gradient, hessian), movement, start)
        if better is None:
            break
        point = better
    curvatures, axes = np.linalg.eigh(hessian)
    shifts = movement @ axes / np.sqrt(np.maximum(curvatures, LEAST_CURVATURE))
    return Optimum(point, bool(steepest < FLAT_ENOUGH and point.solution.converged), shifts)


def _newton_step(gradient: Floats, hessian: Floats) -> Floats:
    """Downhill whatever the curvature. A parameter that has arrived stays, lest its flatness spoil the step."""
    moving = np.abs(gradient) > FLAT / 10
    curvatures, axes = np.linalg.eigh(hessian[np.ix_(moving, moving)])
    step = np.zeros(len(gradient))
    step[moving] = -axes @ (axes.T @ gradient[moving] / np.maximum(np.abs(curvatures), 1e-7))
    clipped = np.clip(step, -LONGEST_STEP, LONGEST_STEP)
    return clipped if clipped @ gradient < 0 else step * LONGEST_STEP / np.abs(step).max()


def _search(criterion: Criterion, point: Point, step: Floats, movement: Floats, start: Floats) -> Point | None:
    for _ in range(MOST_HALVINGS):
        target = np.clip(point.parameters + step, start - REACH, start + REACH)
        guess = point.solution.coefficients
        if np.abs(step).max() < 2:
            guess = guess + movement @ (target - point.parameters)
        trial = criterion.at(target, guess, point.solution.information)
        if trial.criterion <= point.criterion + 1e-7:
            return trial
        step = step / 2
    return None
