"""The distributions of the response, each with its link. A weight is a count of like observations."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from scipy.special import digamma, xlogy  # type: ignore[import-untyped, unused-ignore]

from xlfish.methods import Floats


def expit(predictor: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(np.minimum(-predictor, 700))))


class Slopes(NamedTuple):
    """The loss, which is the deviance but for a constant, and derivatives of half of it by each linear predictor."""

    loss: float
    score: Floats  # minus the first
    weight: Floats  # the second
    weight_slope: Floats  # the third


class Family(ABC):
    @abstractmethod
    def start(self, response: Floats, weights: Floats) -> Floats:
        """A first linear predictor."""

    @abstractmethod
    def mean(self, predictor: Floats) -> Floats: ...

    @abstractmethod
    def slopes(self, response: Floats, weights: Floats, predictor: Floats) -> Slopes: ...

    @abstractmethod
    def deviances(self, response: Floats, predictor: Floats) -> Floats:
        """Of each row, at weight one."""

    @abstractmethod
    def likeliest_scale(self, response: Floats, weights: Floats, loss: float, unpenalised: int) -> float:
        """The scale that maximises the restricted likelihood, given the penalised loss."""

    @abstractmethod
    def saturated(self, response: Floats, weights: Floats, scale: float) -> float:
        """The log likelihood is this less loss / (2 scale)."""

    @abstractmethod
    def scale(self, response: Floats, weights: Floats, predictor: Floats, spare: float, likeliest: float) -> float:
        """The scale for standard errors, with so many residual degrees of freedom."""

    def expected_weight(self, weights: Floats, predictor: Floats) -> Floats | None:
        """The mean of the slopes' weight, for standard errors. None if that does not depend on the response."""
        return None


class Binomial(Family):
    """Logit link. The response is the share of successes, and the weight the number of trials."""

    def start(self, response: Floats, weights: Floats) -> Floats:
        return np.log((response + 0.5) / (1.5 - response))

    def mean(self, predictor: Floats) -> Floats:
        return expit(predictor)

    def slopes(self, response: Floats, weights: Floats, predictor: Floats) -> Slopes:
        odds = np.exp(-np.abs(predictor))  # of the rarer outcome, so that nothing overflows or cancels
        rarer, above = odds / (1 + odds), predictor > 0
        miss = above - response
        signed = np.copysign(rarer, predictor)
        weight = weights * rarer * (1 - rarer)
        loss = 2 * weights @ (np.log1p(odds) + miss * predictor)
        return Slopes(float(loss), weights * (signed - miss), weight, weight * (2 * signed - 2 * above + 1))

    def deviances(self, response: Floats, predictor: Floats) -> Floats:
        best = xlogy(response, response) + xlogy(1 - response, 1 - response)
        return np.asarray(2 * (best + np.logaddexp(0, predictor) - response * predictor))

    def likeliest_scale(self, response: Floats, weights: Floats, loss: float, unpenalised: int) -> float:
        return 1.0

    def saturated(self, response: Floats, weights: Floats, scale: float) -> float:
        return 0.0

    def scale(self, response: Floats, weights: Floats, predictor: Floats, spare: float, likeliest: float) -> float:
        return 1.0


class Gamma(Family):
    """Log link. The scale is the squared coefficient of variation."""

    def start(self, response: Floats, weights: Floats) -> Floats:
        return np.full(len(response), np.log(np.average(response, weights=weights)))

    def mean(self, predictor: Floats) -> Floats:
        return np.exp(predictor)

    def slopes(self, response: Floats, weights: Floats, predictor: Floats) -> Slopes:
        log_ratio = np.log(response) - predictor
        ratio = np.exp(log_ratio)
        weight = weights * ratio
        return Slopes(float(2 * weights @ (ratio - 1 - log_ratio)), weight - weights, weight, -weight)

    def deviances(self, response: Floats, predictor: Floats) -> Floats:
        log_ratio = np.log(response) - predictor
        return np.asarray(2 * (np.expm1(log_ratio) - log_ratio))

    def expected_weight(self, weights: Floats, predictor: Floats) -> Floats:
        return weights

    def likeliest_scale(self, response: Floats, weights: Floats, loss: float, unpenalised: int) -> float:
        count = float(weights.sum())
        scale = loss / (count - unpenalised)
        if not scale > 1e-6:
            return scale
        for _ in range(50):  # the loss to be expected is nearly proportional to the scale
            ratio = loss / (2 * count * (-math.log(scale) - float(digamma(1 / scale))) - unpenalised * scale)
            scale *= ratio
            if abs(ratio - 1) < 1e-9:
                break
        return scale

    def saturated(self, response: Floats, weights: Floats, scale: float) -> float:
        shape = 1 / scale
        return float(weights @ (shape * math.log(shape) - shape - math.lgamma(shape) - np.log(response)))

    def scale(self, response: Floats, weights: Floats, predictor: Floats, spare: float, likeliest: float) -> float:
        """Pearson's estimate with the correction of Fletcher (2012), Biometrika 99:230-237."""
        residuals = response * np.exp(-predictor) - 1
        skew = max(-0.9, 2 * float(np.average(residuals, weights=weights)))
        return float(weights @ residuals**2) / spare / (1 + skew)


class Gaussian(Family):
    """Identity link. The scale is the variance."""

    def start(self, response: Floats, weights: Floats) -> Floats:
        return response

    def mean(self, predictor: Floats) -> Floats:
        return predictor

    def slopes(self, response: Floats, weights: Floats, predictor: Floats) -> Slopes:
        residuals = response - predictor
        return Slopes(float(weights @ residuals**2), weights * residuals, weights, np.zeros(len(weights)))

    def deviances(self, response: Floats, predictor: Floats) -> Floats:
        return (response - predictor) ** 2

    def likeliest_scale(self, response: Floats, weights: Floats, loss: float, unpenalised: int) -> float:
        return loss / (float(weights.sum()) - unpenalised)

    def saturated(self, response: Floats, weights: Floats, scale: float) -> float:
        return float(-weights.sum() * math.log(2 * math.pi * scale) / 2)

    def scale(self, response: Floats, weights: Floats, predictor: Floats, spare: float, likeliest: float) -> float:
        return float(weights @ self.deviances(response, predictor)) / spare


BINOMIAL, GAMMA, GAUSSIAN = Binomial(), Gamma(), Gaussian()
