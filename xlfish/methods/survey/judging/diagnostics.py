"""A fitted age's smooth effects and residuals, for charts."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri  # type: ignore[import-untyped, unused-ignore]

from xlfish.methods import Floats, Integers, gam
from xlfish.methods.survey.indexing.delta import Delta
from xlfish.methods.survey.indexing.indices import NORMAL_975, Index
from xlfish.report import XlfishError

PARTS, SMOOTHS = ("presence", "positive"), ("depth", "hour")
LEAST_TAIL = 1e-15  # so that a quantile residual is within 8 of zero


@dataclass(frozen=True)
class Effect:
    """On the logit or log scale, relative to its mean over the hauls fitted, with a 95% band."""

    at: Floats
    value: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class Residuals:
    hauls: Integers  # positions among the kept hauls
    observed: Floats  # 0 or 1, or fish
    expected: Floats
    residual: Floats  # deviance residuals over the root of the scale; for the Tweedie, quantile residuals


def effect(index: Index, age: int, part: str, term: str, points: int = 49) -> Effect | None:
    """Of depth or hour, at the same points for every age; NaN beyond the depths fitted. None if it was not fitted."""
    if term not in SMOOTHS:
        raise XlfishError(f"The effect must be that of {' or '.join(SMOOTHS)}, not {term}.")
    delta, hauls = _fitted(index, age, part)
    fit, values = delta.parts.get(part), index.model.hauls.columns[term]
    if fit is None or term not in fit.design.terms:
        return None
    at = np.linspace(0, 24, points) if term == "hour" else np.linspace(values.min(), values.max(), points)
    value, error = fit.effect(term, {term: at}, {term: values[hauls]})
    if term == "depth":
        value[(at < values[hauls].min()) | (at > values[hauls].max())] = np.nan
    return Effect(at, value, value - NORMAL_975 * error, value + NORMAL_975 * error)


def residuals(index: Index, age: int, part: str) -> Residuals | None:
    """None if that part was not fitted."""
    delta, hauls = _fitted(index, age, part)
    if (fit := delta.parts.get(part)) is None:
        return None
    if part == "presence":
        return Residuals(hauls, delta.present[hauls].astype(float), fit.family.mean(fit.predictor), fit.residuals)
    observed, expected = index.numbers[hauls, age - index.ages[0]], np.exp(fit.predictor + delta.lift)
    if not isinstance(fit.family, gam.Tweedie):
        return Residuals(hauls, observed, expected, fit.residuals)
    # Zeros make deviance residuals far from normal, even if the model is right. Among the hauls with the age,
    # the normal quantile of each one's chance is exactly so (Dunn and Smyth 1996).
    kept = delta.present[hauls]
    hauls, observed, expected = hauls[kept], observed[kept], expected[kept]
    least = np.full(len(hauls), index.model.settings.least_catch)
    present, more = (fit.family.chance_above(level, expected, fit.scale) for level in (least, observed))
    tail = np.clip(more / np.maximum(present, np.finfo(float).tiny), LEAST_TAIL, 1 - LEAST_TAIL)
    return Residuals(hauls, observed, expected / np.maximum(present, LEAST_TAIL), -ndtri(tail))


def _fitted(index: Index, age: int, part: str) -> tuple[Delta, Integers]:
    if age not in index.ages or part not in PARTS:
        raise XlfishError(f"Choose an age from {index.ages[0]} to {index.ages[-1]}, and {' or '.join(PARTS)}.")
    delta = index.deltas[age - index.ages[0]]
    return delta, np.flatnonzero(delta.rows(part))
