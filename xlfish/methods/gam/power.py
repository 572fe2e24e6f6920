"""The restricted likelihood of a Tweedie model, in which the power is chosen along with the smoothness.

Wood, Pya and Säfken (2016), JASA 111:1548-1563. The last parameter is the logit of the power's place in its range.
"""

import math
from dataclasses import replace

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.gam.coefficients import Problem
from xlfish.methods.gam.reml import Criterion, Point
from xlfish.methods.gam.tweedie import HIGHEST_POWER, LOWEST_POWER, Tweedie

NUDGE = 2e-4  # of the logit, for central differences


class PowerCriterion(Criterion):
    def __init__(self, problem: Problem, penalties: Floats, ridge: Floats) -> None:
        assert isinstance(problem.family, Tweedie)
        self.family = replace(problem.family, unit=float(np.average(problem.response, weights=problem.weights)))
        super().__init__(replace(problem, family=self.family), penalties, ridge)

    def start(self, information: Floats) -> Floats:
        power = self.family.power
        return np.append(super().start(information), math.log((power - LOWEST_POWER) / (HIGHEST_POWER - power)))

    def problem_at(self, parameters: Floats) -> Problem:
        return replace(self.problem, family=self._family(parameters[-1]))

    def derivatives(self, point: Point) -> tuple[Floats, Floats, Floats]:
        problem, solution, scale = point.problem, point.solution, point.scale
        gradient, hessian, movement, leverage = self.at_fixed_scale(point)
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
        weight_slope = (up.weight - down.weight) / (2 * NUDGE) + here.weight_slope * (problem.matrix @ shift)
        gradient = np.append(gradient, slope + leverage @ weight_slope / 2)
        across = -push @ movement / scale
        hessian = np.block([[hessian, across[:, None]], [across, curvature - push @ shift / scale]])

        with_scale = np.append(-self.roughness(point) / 2, slope_with_scale)
        of_scale = misfit[1, 2] + (solution.objective + self.least_loss - here.loss) / (2 * scale)
        return gradient, hessian - np.outer(with_scale, with_scale) / of_scale, np.column_stack([movement, shift])

    def _family(self, logit: float) -> Tweedie:
        return replace(self.family, power=LOWEST_POWER + (HIGHEST_POWER - LOWEST_POWER) / (1 + math.exp(-logit)))
