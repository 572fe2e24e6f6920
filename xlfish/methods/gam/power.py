"""The restricted likelihood of a Tweedie model, in which the power is chosen along with the smoothness.

Wood, Pya and Säfken (2016), JASA 111:1548-1563. The last parameter is the logit of the power's place in its range.
"""

import math
from dataclasses import replace

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.gam.coefficients import Problem
from xlfish.methods.gam.reml import LONGEST_STEP, Criterion, Point
from xlfish.methods.gam.tweedie import HIGHEST_POWER, LOWEST_POWER, Tweedie

NUDGE = 2e-4  # of the logit, for central differences
SLIVER = 3.0  # standard errors, as a multiple of the slope that counts as flat
VANISHING = 0.5  # effective coefficients


class PowerCriterion(Criterion):
    def __init__(self, problem: Problem, penalties: Floats, ridge: Floats) -> None:
        assert isinstance(problem.family, Tweedie)
        self.family = replace(problem.family, unit=float(np.average(problem.response, weights=problem.weights)))
        super().__init__(replace(problem, family=self.family), penalties, ridge)
        self._single = replace(problem, matrix=problem.matrix.astype(np.float32))  # twice as fast, for the leverages

    def start(self, information: Floats) -> Floats:
        """Less smooth than for other families, since the weights of a flat first guess overstate the information."""
        power = self.family.power
        return np.append(super().start(information) - 2, math.log((power - LOWEST_POWER) / (HIGHEST_POWER - power)))

    def steepest(self, gradient: Floats, hessian: Floats) -> float:
        """A sharply curved parameter, as the power is, has arrived once it is within a sliver of a standard error."""
        return float(np.max(np.abs(gradient) / np.maximum(SLIVER * np.sqrt(np.abs(hessian.diagonal())), 1)))

    def problem_at(self, parameters: Floats) -> Problem:
        return replace(self.problem, family=self._family(parameters[-1]))

    def derivatives(self, point: Point) -> tuple[Floats, Floats, Floats]:
        problem, solution, scale = point.problem, point.solution, point.scale
        gradient, hessian, movement = self.at_fixed_weights(point)
        predictor = problem.matrix @ solution.coefficients + problem.offset
        families = [self._family(point.parameters[-1] + side * NUDGE) for side in (-1, 0, 1)]
        down, here, up = (one.slopes(problem.response, problem.weights, predictor) for one in families)
        # Minus the log likelihood, with its first two derivatives by the log scale, at each of the three powers.
        misfit = np.outer([down.loss, here.loss, up.loss], [1, -1, 1]) / (2 * scale)
        misfit -= [one.saturated_slopes(problem.response, problem.weights, scale) for one in families]
        slope, slope_with_scale, _ = (misfit[2] - misfit[0]) / (2 * NUDGE)
        curvature = (misfit[0, 0] - 2 * misfit[1, 0] + misfit[2, 0]) / NUDGE**2

        push = (up.score - down.score) / (2 * NUDGE) @ problem.matrix
        shift = solution.inverse @ push  # of the coefficients, with the power
        across = -push @ movement / scale
        gradient, movement = np.append(gradient, slope), np.column_stack([movement, shift])
        hessian = np.block([[hessian, across[:, None]], [across, curvature - push @ shift / scale]])
        with_scale = np.append(-self.roughness(point) / 2, slope_with_scale)
        of_scale = misfit[1, 2] + (solution.objective + self.least_loss - here.loss) / (2 * scale)
        hessian -= np.outer(with_scale, with_scale) / of_scale

        leverage = self._single.variances(solution.inverse_root.astype(np.float32))  # the weights move too
        gradient += (leverage * here.weight_slope) @ problem.matrix @ movement / 2
        gradient[-1] += leverage @ (up.weight - down.weight) / (4 * NUDGE)
        return gradient, self._hastened(point, gradient, hessian), movement

    def _hastened(self, point: Point, gradient: Floats, hessian: Floats) -> Floats:
        """The Hessian that takes a long step for each term that is vanishing, where Newton's steps are about 1.

        There the criterion is a u + b u² in u = 1 / smoothing, and falls all the way to u = 0 if a is positive.
        """
        solution = point.solution
        freedom = (1 - solution.inverse.diagonal() * solution.penalty) @ (self.penalties > 0)
        for term in np.flatnonzero(freedom < VANISHING):
            if gradient[term] < 0 and hessian[term, term] < -2 * gradient[term]:
                hessian[term] = hessian[:, term] = 0
                hessian[term, term] = -gradient[term] / LONGEST_STEP
        return hessian

    def _family(self, logit: float) -> Tweedie:
        return replace(self.family, power=LOWEST_POWER + (HIGHEST_POWER - LOWEST_POWER) / (1 + math.exp(-logit)))
